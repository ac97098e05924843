"""A file's rows as stamps, positions, rotations and rates, in SI units."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rotamend import Format

from .columns.layout import Layout
from .errors import FileError
from .hints import Needs, Part
from .tables.table import Array, Table
from .values import stamps
from .values.clock import UNKNOWN, Clock
from .values.restarts import restarts
from .values.stamps import Stamps

Lack = Part | Literal["stamps", "time_unit"]


class Axes(NamedTuple):
    """The names of a file's axes, such as "ned" and "frd", where its format fixes them."""

    world: str | None = None
    body: str | None = None


@dataclass(frozen=True)
class Fixes:
    """GNSS velocities in time order: east, north and up in m/s, and their sigmas. NaN is unknown.

    `declination` is in radians, if the file states it.
    """

    stamps: Stamps
    velocities: Array
    sigmas: Array
    declination: float | None = None

    def along(self, world: Literal["enu", "ned"]) -> Array:
        return self.velocities if world == "enu" else self.velocities[:, [1, 0, 2]] * (1, 1, -1)


@dataclass(frozen=True)
class Recording:
    """The rows that are complete. `rows` gives each one's place among all of the file's.

    `stamps` are nanoseconds, unless `reading` says that their unit is unknown. `numbering` has the
    line of every row, or in a log the number of its message. `stated` names the `Hints` that the
    file answers for itself. `explain` gives the error for something that is lacking. `inverted`
    says that the file held the inverses of these poses. `magnetic_fields` are in any unit, and NaN
    where a row has none. `geodetic` has the latitudes, longitudes and heights that the positions
    were made from, and `reset_lines` the lines at which an estimator has reset itself. `frame` is
    that which a log names for the sensor.
    """

    name: str
    reading: dict[str, Any]
    stated: set[str]
    explain: Callable[[Lack], FileError]
    numbering: NDArray[np.int64]
    rows: NDArray[np.int64]
    stamps: Stamps | None
    axes: Axes
    notes: list[str] = field(default_factory=list)
    format: Format = "quat_xyzw"
    positions: Array | None = None
    rotations: Array | None = None
    rates: Array | None = None
    inverted: bool = False
    table: Table | None = None
    layout: Layout | None = None
    clock: Clock | None = None
    accelerations: Array | None = None
    magnetic_fields: Array | None = None
    fixes: Fixes | None = None
    geodetic: Array | None = None
    reset_lines: NDArray[np.int64] | None = None
    frame: str = ""

    @property
    def velocities(self) -> Array | None:
        return self.fixes.velocities if self.fixes else None

    @property
    def lines(self) -> NDArray[np.int64]:
        return self.numbering[self.rows]

    @property
    def missing_lines(self) -> NDArray[np.int64]:
        return np.delete(self.numbering, self.rows)

    @property
    def place(self) -> str:
        """What `lines` counts."""
        return "line" if self.table else "message"

    @property
    def has_times(self) -> bool:
        """Whether it has stamps, and their unit is known."""
        return self.stamps is not None and self.reading["time_unit"] != UNKNOWN

    @property
    def is_all_read(self) -> bool:
        return not {"unused_columns", "empty_columns"} & set(self.reading)

    @property
    def is_understood(self) -> bool:
        """Whether its header or its format leaves no doubt of what it is."""
        if self.layout is None or self.geodetic is not None:
            return True
        is_stated = self.layout.by_names or self.stamps is not None
        return is_stated and (self.is_all_read or bool(self.layout.signature.marks))

    def take(self, chosen: NDArray[Any]) -> "Recording":
        names = (
            "rows",
            "stamps",
            "positions",
            "rotations",
            "rates",
            "accelerations",
            "magnetic_fields",
            "geodetic",
        )
        return replace(
            self, **{n: getattr(self, n)[chosen] for n in names if getattr(self, n) is not None}
        )

    def without_missing(self) -> "Recording":
        complete = np.ones(len(self.rows), np.bool_)
        for part in (self.positions, self.rotations, self.rates, self.accelerations):
            if part is not None:
                complete &= ~np.isnan(part.reshape(len(part), -1)).any(axis=1)
        if self.stamps is not None:
            complete &= self.stamps != stamps.ABSENT
        if not complete.any():
            raise FileError(self.name, "has no row without missing values")
        return self if complete.all() else self.take(np.flatnonzero(complete))

    def in_time_order(self) -> "Recording":
        """Sorted, with the first row of each stamp."""
        self.refuse_restarts()
        return self.take(np.unique(self.times(), return_index=True)[1])

    def restarts(self) -> NDArray[np.intp]:
        parts = self.rates, self.accelerations, self.rotations, self.positions, self.magnetic_fields
        values = next((part for part in parts if part is not None), None)
        return np.empty(0, np.intp) if self.stamps is None else restarts(self.stamps, values)

    def refuse_restarts(self) -> None:
        """Stamps of two runs cannot be compared."""
        if len(rows := self.restarts()):
            before, after = map(stamps.as_seconds, self.times()[rows[0] - 1 : rows[0] + 1].tolist())
            cause = f"its clock restarts, from {before} s to {after} s, as after a reboot"
            advice = "; split it there, join the runs with --sample-rate HZ, or sort a single run"
            raise FileError(self.name, cause + advice * bool(self.table), int(self.lines[rows[0]]))

    def times(self) -> Stamps:
        if self.stamps is None:
            raise self.explain("stamps")
        if self.clock and self.clock.fault:
            raise FileError(self.name, self.clock.fault)
        if self.reading["time_unit"] == UNKNOWN:
            raise self.explain("time_unit")
        return self.stamps

    def span(self) -> str:
        first, last = (stamps.as_seconds(int(end(self.times()))) for end in (np.min, np.max))
        return f"{first} to {last} s"

    def require(self, part: Part) -> Array:
        values: Array | None = getattr(self, part)
        if values is None:
            raise self.explain(part)
        return values

    def meeting(self, needs: Needs) -> "Recording":
        for part in needs.parts:
            self.require(part)
        if needs.times == "yes" or (needs.times == "if_any" and self.stamps is not None):
            self.times()
        return self
