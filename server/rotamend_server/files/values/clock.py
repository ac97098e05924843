"""Where a table's stamps come from, and in what unit."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotamend._shared.resolution import too_coarse

from ..columns import by_name, by_value, header, preamble
from ..columns.layout import Layout, complete_clock, decide
from ..columns.signatures import signature_of
from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints
from ..tables.arrays import ArrayTable
from ..tables.dialect import ISO_TIME, MISSING
from ..tables.headings import column_title
from ..tables.table import Table
from . import dates, stamps
from .stamps import ABSENT, Stamps
from .wraps import Wraps, unwrapped

UNKNOWN = "unknown"
_SAMPLE = 1000  # Stamps. Enough to infer their unit,
_SIZE_STRIDE = 50  # and every so many of those give their size.
_LARGE_STAMP = 1e11  # Of unknown unit. Held as microseconds, a larger one could overflow.
_LARGEST_COUNT = 1e15  # Of a sample counter. float64 holds it exactly.
_SLOWEST_RATE = 0.01  # Hz. A unit is offered if it gives a rate from this
_FASTEST_RATE = 20_000.0  # Hz. to this, which covers common sensors.
_USUAL_RATE = 60.0  # Hz. The unit that comes nearest to it is offered first.


@dataclass(frozen=True)
class Clock:
    """Nanoseconds, unless the `unit` is UNKNOWN. `stated` says that the file leaves no doubt.

    `fault` says why the stamps cannot serve as times, if so. `lines` numbers them, if they were
    read alone from a table.
    """

    stamps: Stamps
    unit: str
    source: str
    stated: bool = False
    wraps: Wraps | None = None
    fault: str | None = None
    lines: NDArray[np.int64] | None = None


def columns_of(layout: Layout) -> list[int]:
    return [
        layout.roles[role]
        for role in ("t", "date" if "date" in layout.roles else "t_nsec")
        if role in layout.roles
    ]


def read_clock(table: Table, layout: Layout, hints: Hints, cells: list[list[str]]) -> Clock | None:
    """`cells` holds the text of the layout's time columns."""
    rate = layout.signature.stated_rate(table) or preamble.sample_rate(table)
    if hints.sample_rate:
        return _counted(np.arange(len(table.lines)), hints.sample_rate)
    if cells and (written := _from_written_times(table, layout, cells)):
        return written
    if cells:
        return _from_cells(table, layout, hints.time_unit, cells, rate)
    column = by_name.clock_of(layout.names, table.numeric).get("counter")
    if rate and column is not None and (layout.by_names or layout.signature.rate):
        counter = table.read([column])[0][:, 0]
        counts, wraps = unwrapped(
            np.nan_to_num(counter.clip(-_LARGEST_COUNT, _LARGEST_COUNT), nan=ABSENT).astype(
                np.int64
            )
        )
        # Where a counter falls for another reason, it is taken to have lost no sample.
        steps = np.nan_to_num(np.diff(np.where(np.isnan(counter), np.nan, counts)), nan=1).clip(1)
        return replace(_counted(np.cumsum(np.append(0, steps)), rate), wraps=wraps)
    return _counted(np.arange(len(table.lines)), rate) if rate and layout.signature.rate else None


def _counted(ticks: NDArray[Any], rate: float) -> Clock:
    return Clock(
        np.round(ticks * (1e9 / rate)).astype(np.int64), "samples", f"a rate of {rate:g} Hz"
    )


def _source(layout: Layout) -> str:
    title = column_title(layout.names, layout.roles["t"])
    return title if title.startswith("column ") else repr(title)


def _from_written_times(table: Table, layout: Layout, cells: list[list[str]]) -> Clock | None:
    times = cells[0]
    first = next((cell for cell in times if cell.lower() not in MISSING), "")
    if ISO_TIME.fullmatch(first) or not dates.WRITTEN.fullmatch(first):
        return None
    if "date" in layout.roles:
        times = [
            time if time.lower() in MISSING else f"{day} {time}".strip()
            for time, day in zip(*cells, strict=True)
        ]
    return Clock(*dates.parse(table, times, ABSENT), _source(layout), stated=True)


def open_time_unit(table: Table, layout: Layout) -> AmbiguousFileError:
    ambiguity = f"the unit of its stamps ({_source(layout)}) is not clear"
    if rate := preamble.sample_rate(table):
        answers = [Answer("sample_rate", rate, "the rate that it states, if no row is missing")]
        return AmbiguousFileError(table.name, ambiguity, "time_unit", answers, "or --sample-rate")
    (cells,) = table.read([], [layout.roles["t"]], _SAMPLE)[1]
    values = np.array([table.dialect.number(cell) or np.nan for cell in cells])
    steps = np.abs(np.diff(values))
    step = np.median(steps[steps > 0]) if (steps > 0).any() else np.nan
    largest = np.abs(np.nan_to_num(values)).max()
    rates = {
        unit: 10.0 ** (9 - digits) / step
        for unit, digits in stamps.DIGITS.items()
        if largest * 10.0**digits < np.iinfo(np.int64).max
    }
    likely = [unit for unit, rate in rates.items() if _SLOWEST_RATE <= rate <= _FASTEST_RATE]
    likely.sort(key=lambda unit: abs(np.log(rates[unit] / _USUAL_RATE)))
    answers = [
        Answer("time_unit", unit, f"{rates[unit]:.3g} Hz" if step > 0 else "")
        for unit in likely or rates
    ]
    return AmbiguousFileError(table.name, ambiguity, "time_unit", answers)


def _from_cells(
    table: Table, layout: Layout, hint: str | None, cells: list[list[str]], rate: float | None
) -> Clock:
    stated = layout.unit("t") or ("s" if len(cells) == 2 else None)
    first = cells[0][:_SAMPLE]
    if stated == "min" and not hint:
        seconds = stamps.parse(table, cells[0], "s")
        return Clock(
            np.where(seconds == ABSENT, ABSENT, seconds * 60), stated, _source(layout), True
        )
    # TUM's layout and its header mean seconds, even if the stamps only count the rows.
    is_tum = layout.name == "tum" or [name.label for name in layout.names[:2]] == [
        "timestamp",
        "tx",
    ]
    shown = stamps.infer_unit(first, rate, usually_seconds=is_tum or not layout.names)
    # A format's unit gives way to what the stamps show, as they may have been rescaled since.
    stated = stated or (None if shown else layout.signature.time_unit)
    if shown is None or (shown == "s" and not stamps.are_dates(first)):
        stated = stated or preamble.time_unit(table)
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
        # Over a second, or beside seconds with decimals, it is no fraction but a clock of its own.
        has_decimals = layout.by_names and not hint and (times[times != ABSENT] % 10**9).any()
        if finer.max() >= 10**9 or has_decimals:
            layout.roles["t"] = layout.roles.pop("t_nsec")
            return _from_cells(table, layout, layout.unit("t") or "ns", cells[1:], rate)
        times = np.where((times == ABSENT) | (finer == ABSENT), ABSENT, times + finer)
    column = layout.roles["t"]
    is_stated, fault = bool(stated) or shown not in (None, "s"), None
    if isinstance(table, ArrayTable) and (narrow := table.narrow_column(column)) is not None:
        fault = too_coarse(narrow, narrow, unit or "")
    if (
        unit == "s"
        and not (stated or hint)
        and (packed := dates.unpacked(times, ABSENT)) is not None
    ):
        times, unit = packed, dates.PACKED
    times, wraps = unwrapped(times)
    return Clock(
        times, unit or UNKNOWN, _source(layout), is_stated, wraps, fault and f"its clock {fault}"
    )


def clock_alone(table: Table, unit: str | None) -> Clock:
    """The stamps of a file whose other columns do not matter."""
    named = [
        Layout("", by_name.clock_of(names, table.numeric), names)
        for names, fits in header.candidates(table)
        if fits
    ]
    try:
        layout = next((each for each in named if "t" in each.roles), None) or decide(
            table, Hints(quaternion_order="xyzw")
        )
    except AmbiguousFileError:
        first = table.numeric[0]
        rising = {"t": first} if by_value.looks_like_stamps(table, first, strictly=True) else {}
        layout = Layout("", by_value.written_clock(table, []) or rising)
    layout.signature, layout.cell_units = signature_of(table), table.units
    complete_clock(table, layout)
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
    return replace(clock, lines=table.lines)
