"""Time stamps as exact int64 nanoseconds, from their digits."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal, InvalidOperation

import numpy as np
from numpy.typing import NDArray

from ... import gaps
from ..errors import FileError
from ..tables.dialect import ISO_TIME, MISSING
from ..tables.table import Table

Stamps = NDArray[np.int64]

DIGITS = {"s": 9, "ms": 6, "us": 3, "ns": 0}
ISO = "ISO 8601"
ABSENT = np.iinfo(np.int64).min
# Steps bear out a stated rate if they are within this share of it.
_RATE_TOLERANCE = 0.1
_DATES = 8e8, 2.5e9  # s since the epoch, from 1995 to 2049.
_LONGEST_STEP = 2  # s. Whole stamps with longer steps are more likely an uptime in a finer unit.
_NEARLY_ONE = 0.9  # s. The same limit, for stamps that are taken as ms or µs.
# As seconds, more than this would not fit into int64 nanoseconds.
_MOST_SECONDS = 1e10


def infer_unit(cells: list[str], rate: float | None, *, usually_seconds: bool) -> str | None:
    """The unit that a sample of stamps shows, if any: by a stated rate, an epoch or a fine step."""
    if any(ISO_TIME.fullmatch(cell) for cell in cells):
        return ISO
    values = np.array([value for cell in cells if math.isfinite(value := _float(cell))])
    if not len(values):
        return "s"
    size, steps = np.median(np.abs(values)), np.abs(np.diff(values))
    step = np.median(steps[steps > 0]) if steps.any() else 0.0
    fractional = any("." in cell.rstrip("0").rstrip(".") for cell in cells)
    for unit, digits in DIGITS.items():
        seconds = 10.0 ** (digits - 9)
        if rate and 1 - _RATE_TOLERANCE < step * seconds * rate < 1 + _RATE_TOLERANCE:
            return unit
        longest = (
            math.inf
            if fractional or unit == "ns"
            else _LONGEST_STEP
            if unit == "s"
            else _NEARLY_ONE
        )
        if _DATES[0] < size * seconds < _DATES[1] and step * seconds < longest:
            return unit
    return (
        "s"
        if size < _MOST_SECONDS and step <= _LONGEST_STEP and (fractional or usually_seconds)
        else None
    )


def are_dates(seconds: list[str]) -> bool:
    return any(_DATES[0] < _float(cell) < _DATES[1] for cell in seconds)


def _float(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def parse(table: Table, cells: list[str], unit: str) -> Stamps:
    """ABSENT stands for a missing stamp."""
    digits, stamps = DIGITS.get(unit, 9), np.empty(len(cells), np.int64)
    # The usual file has the same number of decimals in every row, and needs no loop in Python.
    decimals, text = len(cells[0].partition(".")[2]), " ".join(cells)
    one = rf"(?:[0-8]\d{{{18 - digits}}}|\d{{1,{18 - digits}}})" + rf"\.\d{{{decimals}}}" * bool(
        decimals
    )
    is_one_each = text.count(" ") == len(cells) - 1
    if decimals <= digits and is_one_each and re.fullmatch(rf"(?:{one} )*+{one}", text, re.ASCII):
        stamps[:] = list(map(int, text.replace(".", "").split()))
        return np.asarray(stamps * 10 ** (digits - decimals))
    for row, cell in enumerate(cells):
        try:
            stamps[row] = _nanoseconds(cell, digits)
        except (ValueError, InvalidOperation):
            cause = f"{cell[:40]!r} is neither a number nor an ISO 8601 time"
            raise FileError(table.name, cause, int(table.lines[row])) from None
        except ArithmeticError:
            cause = f"the stamp {cell[:40]} is too large to be in {unit}; see --time-unit"
            raise FileError(table.name, cause, int(table.lines[row])) from None
    return stamps


def _nanoseconds(cell: str, digits: int) -> int:
    if cell.lower() in MISSING:
        return ABSENT
    if iso := ISO_TIME.fullmatch(cell):
        zone = (iso[4] or "Z").upper().replace("UTC", "Z")
        moment = datetime.fromisoformat(cell[: iso.end(1)].upper() + zone).astimezone(UTC)
        return int(moment.timestamp()) * 10**9 + int((iso[3] or "")[:9].ljust(9, "0"))
    return round(min(max(Decimal(cell), Decimal("-1e30")), Decimal("1e30")).scaleb(digits))


def as_seconds(stamp: int) -> str:
    whole, fraction = divmod(abs(stamp), 10**9)
    return f"{'-' * (stamp < 0)}{whole}.{f'{fraction:09d}'.rstrip('0') or '0'}"


@dataclass(frozen=True)
class Faults:
    """Rows whose stamp repeats the last one, runs backwards, or follows a gap."""

    duplicate: NDArray[np.intp]
    backward: NDArray[np.intp]
    gap: NDArray[np.intp]
    step: float


def faults(stamps: Stamps) -> Faults:
    steps = np.diff(stamps)
    is_gap = steps > gaps.longest_usual_step(steps)
    rows = (np.flatnonzero(found) + 1 for found in (steps == 0, steps < 0, is_gap))
    return Faults(next(rows), next(rows), next(rows), gaps.usual_step(steps))


def longest_usual_step(stamps: Stamps) -> float:
    """In seconds. A longer one is a gap."""
    return gaps.longest_usual_step(np.diff(stamps)) / 1e9


def nearest_pairs(
    a: Stamps, b: Stamps, max_diff: float
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Pair each stamp of the shorter list with the other's nearest, within max_diff seconds."""
    if len(a) > len(b):
        return nearest_pairs(b, a, max_diff)[::-1]
    distinct, first = np.unique(b, return_index=True)
    after = np.minimum(np.searchsorted(distinct, a), len(distinct) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(np.abs(a - distinct[before]) <= np.abs(distinct[after] - a), before, after)
    close = np.flatnonzero(np.abs(a - distinct[nearest]) <= np.round(max_diff * 1e9))
    return close, first[nearest[close]]
