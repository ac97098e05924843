"""Where a table's stamps come from, and in what unit."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotamend._shared.resolution import too_coarse

from . import dates, evidence, header, naming, stamps, statements
from .dialect import ISO_TIME, MISSING
from .errors import Answer, FileError, UnsettledError
from .hints import Hints
from .layout import Layout, decide
from .names import column_title
from .signatures import signature_of
from .stamps import ABSENT, Stamps
from .table import ArrayTable, Table
from .wraps import Wraps, unwrapped

UNKNOWN = "unknown"
# The unit is inferred from this many stamps, and their size from every fiftieth of those.
_SAMPLE, _SIZE_STRIDE = 1000, 50
# Stamps of unknown unit are held as microseconds, or beyond this as nanoseconds, lest they
# overflow. A sample counter is cut to a size that float64 holds exactly.
_LARGE_STAMP, _LARGEST_COUNT = 1e11, 1e15
# A unit is offered if it gives a rate in this range, in Hz. The nearest to the usual comes first.
_SLOWEST_RATE, _USUAL_RATE, _FASTEST_RATE = 0.01, 60.0, 20_000.0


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
    rate = layout.signature.stated_rate(table) or statements.sample_rate(table)
    if hints.sample_rate:
        return _counted(np.arange(len(table.lines)), hints.sample_rate)
    if cells and (written := _from_written_times(table, layout, cells)):
        return written
    if cells:
        return _from_cells(table, layout, hints.time_unit, cells, rate)
    column = naming.clock_of(layout.names, table.numeric).get("counter") if layout.names else None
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


def open_time_unit(table: Table, layout: Layout) -> UnsettledError:
    doubt = f"the unit of its stamps ({_source(layout)}) is not clear"
    if rate := statements.sample_rate(table):
        answers = [Answer("sample_rate", rate, "the rate that it states, if no row is missing")]
        return UnsettledError(table.name, doubt, "time_unit", answers, "or --sample-rate")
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
    return UnsettledError(table.name, doubt, "time_unit", answers)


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
        stated = stated or statements.time_unit(table)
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
    is_stated, fault = bool(stated) or shown not in (None, "s"), None
    if isinstance(table, ArrayTable) and (narrow := table.narrow_column(column)) is not None:
        fault = too_coarse(narrow, narrow, unit or "")
    times, wraps = unwrapped(times)
    return Clock(
        times, unit or UNKNOWN, _source(layout), is_stated, wraps, fault and f"its clock {fault}"
    )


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
        first = table.numeric[0]
        rising = {"t": first} if evidence.looks_like_stamps(table, first, strictly=True) else {}
        layout = Layout("", evidence.written_clock(table, []) or rising)
    layout.signature = signature_of(table)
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
