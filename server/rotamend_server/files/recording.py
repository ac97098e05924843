"""A file's rows as stamps, positions, rotations and rates, in SI units."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotamend import Euler, Format

from . import header, stamps
from .clock import UNKNOWN, Clock, columns_of, read_clock
from .errors import FileError, UnsettledError
from .layout import NAMED, Hints, Layout, decide
from .roles import EULER, GYRO, LAST_ROW, MATRIX, POSITION, QUATERNION
from .stamps import Stamps
from .table import Array, Table

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "in": 0.0254}
# Faster than the usual gyro's range of 2000°/s, if the unit were rad/s.
_IMPLAUSIBLE_RATE = 35.0
# The same as the service allows in a pose's last row.
_LAST_ROW_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Recording:
    """The rows that are complete. `rows` gives each one's place in the table.

    `stamps` are nanoseconds, unless `reading` says that their unit is unknown. `stated` names the
    `Hints` that the file answers for itself.
    """

    table: Table
    layout: Layout
    reading: dict[str, Any]
    stated: set[str]
    format: Format
    rows: NDArray[np.int64]
    stamps: Stamps | None
    positions: Array | None
    rotations: Array | None
    rates: Array | None
    clock: Clock | None

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def lines(self) -> NDArray[np.int64]:
        return self.table.lines[self.rows]

    @property
    def missing_lines(self) -> NDArray[np.int64]:
        return np.delete(self.table.lines, self.rows)

    def take(self, chosen: NDArray[Any]) -> "Recording":
        names = ("rows", "stamps", "positions", "rotations", "rates")
        return replace(
            self, **{n: getattr(self, n)[chosen] for n in names if getattr(self, n) is not None}
        )

    def in_time_order(self) -> "Recording":
        """Sorted, with the first row of each stamp."""
        return self.take(np.unique(self.times(), return_index=True)[1])

    def times(self) -> Stamps:
        if self.stamps is None:
            raise UnsettledError(
                self.name, "it has no time stamps", "times", "FILE, or --sample-rate HZ"
            )
        if self.clock and self.clock.fault:
            raise FileError(self.name, self.clock.fault)
        if self.reading["time_unit"] == UNKNOWN:
            raise UnsettledError(
                self.name, "the unit of its stamps is not clear", "time_unit", "s, ms, us or ns"
            )
        return self.stamps

    def span(self) -> str:
        first, last = (stamps.as_seconds(int(end(self.times()))) for end in (np.min, np.max))
        return f"{first} to {last} s"

    def require(self, what: str) -> Array:
        values: Array | None = getattr(self, what)
        if values is None:
            example = {"positions": POSITION, "rotations": QUATERNION, "rates": GYRO}[what]
            raise UnsettledError(
                self.name,
                f"no columns of {what} were recognised in it",
                "columns",
                f"(such as t,{','.join(example)})",
            )
        return values


def load(table: Table, hints: Hints, *, rates: bool = False) -> Recording:
    """With `rates`, read the gyro columns in place of the poses."""
    layout = decide(table, hints, rates=rates)
    reading: dict[str, Any] = {"file": table.name, "layout": layout.name, "rows": len(table.lines)}
    place = POSITION if "z" in layout.roles else POSITION[:2]
    groups = [GYRO] if rates else [layout.rotation, place, LAST_ROW]
    columns = [layout.columns(group) for group in groups]
    numbers, cells = table.read(
        [column for group in columns for column in group], columns_of(layout)
    )
    if np.isinf(numbers).any():
        raise FileError(
            table.name,
            "holds an infinite value",
            int(table.lines[np.isinf(numbers).any(axis=1).argmax()]),
        )
    parts = [
        part if part.size else None
        for part in np.split(numbers, np.cumsum([len(each) for each in columns]), axis=1)
    ]
    clock, times = read_clock(table, layout, hints, cells), None
    stated = {"format", "columns", "quaternion_order"} if layout.name == NAMED else set()
    if clock:
        times, reading["time_unit"], reading["time_source"] = clock.stamps, clock.unit, clock.source
        stated |= {"times", "sample_rate"} | ({"time_unit"} if clock.stated else set())
    if any(layout.unit(role) for role in (*GYRO, *EULER) if role in layout.roles):
        stated.add("angle_unit")

    form: Format = "quat_xyzw"
    rotations = positions = gyro = None
    if rates and parts[0] is not None:
        gyro = parts[0] * _radians_per_unit(table, layout, hints, parts[0], reading)
    elif not rates:
        rotations, positions, last_rows = parts[:3]
        _check_last_rows(table, last_rows)
        if positions is not None:
            positions = positions * _metres_per_unit(table, layout, place, reading)
        if layout.rotation == QUATERNION:
            reading["quaternion_order"] = layout.quaternion_order
        elif layout.rotation == MATRIX and rotations is not None:
            form, rotations = "matrix", rotations.reshape(-1, 3, 3)
        elif layout.rotation == EULER:
            form = Euler(
                "zyx", intrinsic=True, degrees=_angle_unit(table, layout, hints, EULER) == "deg"
            )
            reading["angles"] = f"intrinsic z-y-x, in {'degrees' if form.degrees else 'radians'}"

    complete = ~np.isnan(numbers).any(axis=1) & (True if times is None else times != stamps.ABSENT)
    if not complete.any():
        raise FileError(table.name, "has no row without missing values")
    whole = Recording(
        table,
        layout,
        reading,
        stated,
        form,
        np.arange(len(numbers)),
        times,
        positions,
        rotations,
        gyro,
        clock,
    )
    return whole if complete.all() else whole.take(np.flatnonzero(complete))


def _check_last_rows(table: Table, last_rows: Array | None) -> None:
    if (
        last_rows is not None
        and (odd := (np.abs(last_rows - (0, 0, 0, 1)) > _LAST_ROW_TOLERANCE).any(axis=1)).any()
    ):
        cause = (
            "does not end in 0 0 0 1; if its poses are stored by columns, name them with --columns"
        )
        raise FileError(table.name, cause, int(table.lines[odd.argmax()]))


def _metres_per_unit(
    table: Table, layout: Layout, place: tuple[str, ...], reading: dict[str, Any]
) -> Array:
    units = [layout.unit(role) or header.stated_length_unit(table) or "m" for role in place]
    if set(units) - {"m"}:
        known = set(units) <= set(_METRES)
        reading["positions"] = f"in {'/'.join(sorted(set(units)))}" + ", converted to m" * known
    return np.array([_METRES.get(unit, 1.0) for unit in units])


def _angle_unit(
    table: Table, layout: Layout, hints: Hints, group: tuple[str, ...], default: str | None = None
) -> str:
    stated = {layout.unit(role) for role in group} - {None}
    unit = hints.angle_unit or (stated.pop() if len(stated) == 1 else None if stated else default)
    if unit not in ("rad", "deg"):
        raise UnsettledError(
            table.name, "its angles may be in radians or degrees", "angle_unit", "rad or deg"
        )
    return unit


def _radians_per_unit(
    table: Table, layout: Layout, hints: Hints, rates: Array, reading: dict[str, Any]
) -> float:
    plausible = not (np.abs(rates) > _IMPLAUSIBLE_RATE).any()
    unit = _angle_unit(table, layout, hints, GYRO, "rad" if plausible else None)
    assumed = not hints.angle_unit and not any(map(layout.unit, GYRO))
    reading["rates"] = f"in {unit}/s" + " (assumed; see --angle-unit)" * assumed
    return math.pi / 180 if unit == "deg" else 1.0
