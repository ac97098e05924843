"""Where a table's stamps come from, and in what unit."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotamend._shared.resolution import too_coarse

from . import header, naming, stamps
from .errors import FileError, UnsettledError
from .layout import Hints, Layout, decide
from .opening import open_table
from .stamps import ABSENT, Stamps
from .table import ArrayTable, Table
from .wraps import Wraps, unwrapped

UNKNOWN = "unknown"
# The unit is inferred from this many stamps, and their size from every fiftieth of those.
_SAMPLE, _SIZE_STRIDE = 1000, 50
# Stamps of unknown unit are held as microseconds, or beyond this as nanoseconds, lest they
# overflow. A sample counter is cut to a size that float64 holds exactly.
_LARGE_STAMP, _LARGEST_COUNT = 1e11, 1e15


@dataclass(frozen=True)
class Clock:
    """Nanoseconds, unless the `unit` is UNKNOWN. `stated` says that the file leaves no doubt.

    `fault` says why the stamps cannot serve as times, if so.
    """

    stamps: Stamps
    unit: str
    source: str
    stated: bool = False
    wraps: Wraps | None = None
    fault: str | None = None


def columns_of(layout: Layout) -> list[int]:
    return [layout.roles[role] for role in ("t", "t_nsec") if role in layout.roles]


def read_clock(table: Table, layout: Layout, hints: Hints, cells: list[list[str]]) -> Clock | None:
    """`cells` holds the text of the layout's time columns."""
    rate = header.stated_rate(table)
    if hints.times:
        other = open_table(hints.times)
        clock = clock_alone(other, hints.time_unit)
        if len(clock.stamps) != len(table.lines):
            cause = f"has {len(clock.stamps)} stamps, but {table.name} has {len(table.lines)} rows"
            raise FileError(other.name, cause)
        return replace(clock, source=other.name, stated=False)
    if hints.sample_rate:
        return _counted(np.arange(len(table.lines)), hints.sample_rate)
    if cells:
        return _from_cells(table, layout, hints.time_unit, cells, rate)
    if rate and "counter" in layout.roles:
        counter = table.read([layout.roles["counter"]])[0][:, 0]
        counts, wraps = unwrapped(
            np.nan_to_num(counter.clip(-_LARGEST_COUNT, _LARGEST_COUNT), nan=ABSENT).astype(
                np.int64
            )
        )
        # Where a counter falls for another reason, it is taken to have lost no sample.
        steps = np.nan_to_num(np.diff(np.where(np.isnan(counter), np.nan, counts)), nan=1).clip(1)
        return replace(_counted(np.cumsum(np.append(0, steps)), rate), wraps=wraps)
    return None


def _counted(ticks: NDArray[Any], rate: float) -> Clock:
    return Clock(
        np.round(ticks * (1e9 / rate)).astype(np.int64), "samples", f"a rate of {rate:g} Hz"
    )


def _from_cells(
    table: Table, layout: Layout, hint: str | None, cells: list[list[str]], rate: float | None
) -> Clock:
    stated, first = layout.unit("t") or ("s" if len(cells) == 2 else None), cells[0][:_SAMPLE]
    # TUM's layout and its header mean seconds, even if the stamps only count the rows.
    is_tum = layout.name == "tum" or [name.label for name in layout.names[:2]] == [
        "timestamp",
        "tx",
    ]
    shown = stamps.infer_unit(first, rate, usually_seconds=is_tum or not layout.names)
    unit = shown if shown == stamps.ISO else hint or stated or shown
    if unit not in (*stamps.DIGITS, stamps.ISO):
        unit = None
    # Stamps of unknown unit still show duplicates and gaps.
    large = any(
        abs(table.dialect.number(cell) or 0.0) > _LARGE_STAMP for cell in first[::_SIZE_STRIDE]
    )
    times = stamps.parse(table, cells[0], unit or ("ns" if large else "us"))
    if len(cells) == 2:
        finer = stamps.parse(table, cells[1], "us" if layout.unit("t_nsec") == "us" else "ns")
        # More than a second is no fraction, but the same time in another unit.
        joined = times + finer if finer.max() < 10**9 else finer
        times = np.where((times == ABSENT) | (finer == ABSENT), ABSENT, joined)
    column = layout.roles["t"]
    label = layout.names[column].label if layout.names else ""
    source = repr(label) if any(map(str.isalpha, label)) else f"column {column + 1}"
    is_stated, fault = bool(stated) or shown not in (None, "s"), None
    if isinstance(table, ArrayTable) and (narrow := table.narrow_column(column)) is not None:
        fault = too_coarse(narrow, narrow, unit or "")
    times, wraps = unwrapped(times)
    return Clock(times, unit or UNKNOWN, source, is_stated, wraps, fault and f"its clock {fault}")


def clock_alone(table: Table, unit: str | None) -> Clock:
    """The stamps of a file whose other columns do not matter."""
    named = [
        Layout("", naming.clock_of(names, table.numeric), names)
        for names, fits in header.candidates(table)
        if fits
    ]
    try:
        layout = next((each for each in named if "t" in each.roles), None) or decide(
            table, Hints(quaternion_order="xyzw")
        )
    except UnsettledError:
        layout = Layout("", {"t": table.numeric[0]})
    columns = columns_of(layout)
    clock = read_clock(
        table, layout, Hints(time_unit=unit), table.read([], columns)[1] if columns else []
    )
    if clock is None:
        raise FileError(table.name, "has no time stamps")
    if clock.fault:
        raise FileError(table.name, clock.fault)
    if (clock.stamps == ABSENT).any():
        raise FileError(
            table.name, "has a row without a stamp", int(table.lines[clock.stamps.argmin()])
        )
    return clock
