"""Times that are written for people: a time of day, with or without a date."""

import re
from datetime import date

import numpy as np
from numpy.typing import NDArray

from ...gaps import GAP_FACTOR
from ..errors import FileError
from ..tables.dialect import MISSING
from ..tables.table import Table

DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d\d?)([-/.])(\d\d?)[-/.](\d{4})")
# Three digits after a third colon are milliseconds. Two would be the frames of a timecode.
WRITTEN = re.compile(
    rf"(?:(?P<date>{DATE.pattern})[T ]+)?(?P<hour>\d\d?):(?P<minute>\d\d?):(?P<second>\d\d?)"
    r"(?:(?:[.,]|:(?=\d{3}\b))(?P<fraction>\d+))? ?(?P<half>[AP]M)?",
    re.IGNORECASE,
)
WITH_DATE, TIME_OF_DAY, PACKED = "a date with hh:mm:ss", "hh:mm:ss", "hhmmss"
_DAY = 86_400 * 10**9
_MONTHS = 12


def _time_of_day(found: re.Match[str]) -> int:
    hour, minute, second = (int(found[part]) for part in ("hour", "minute", "second"))
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"].upper() == "PM")
    fraction = int((found["fraction"] or "")[:9].ljust(9, "0"))
    return (3600 * hour + 60 * minute + second) * 10**9 + fraction


def _days(written: set[str]) -> dict[str, int] | None:
    """Days since 1970. None if a date is absent or wrong, or its day and month could be swapped."""
    matches = {text: found for text in written if (found := DATE.fullmatch(text))}
    year_last = [found for found in matches.values() if found[7]]
    day_first = any(found[5] == "." or int(found[4]) > _MONTHS for found in year_last)
    month_first = any(int(found[6]) > _MONTHS for found in year_last)
    if len(matches) < len(written) or (year_last and day_first == month_first):
        return None
    order = (7, 6, 4) if day_first else (7, 4, 6)
    try:
        return {
            text: (
                date(*map(int, found.group(*(order if found[7] else (1, 2, 3))))) - date(1970, 1, 1)
            ).days
            for text, found in matches.items()
        }
    except ValueError:
        return None


def parse(table: Table, cells: list[str], absent: int) -> tuple[NDArray[np.int64], str]:
    """Nanoseconds, and which of the two forms they come from."""
    rows = [k for k, cell in enumerate(cells) if cell.lower() not in MISSING]
    matches = []
    for row in rows:
        if not (found := WRITTEN.fullmatch(cells[row])):
            cause = f"{cells[row][:40]!r} is no time like those of the other rows"
            raise FileError(table.name, cause, int(table.lines[row]))
        matches.append(found)
    times = np.array(list(map(_time_of_day, matches)), np.int64)
    if days := _days({found["date"] or "" for found in matches}):
        times += _DAY * np.array([days[found["date"]] for found in matches])
    else:
        times = _across_midnight(times)
    stamps = np.full(len(cells), absent)
    stamps[rows] = times
    return stamps, WITH_DATE if days else TIME_OF_DAY


def unpacked(stamps: NDArray[np.int64], absent: int) -> NDArray[np.int64] | None:
    """Times of day, if the seconds were NMEA's hhmmss, which leap from 59 to 100 at each minute."""
    present = stamps != absent
    hhmm, nanoseconds = np.divmod(stamps[present], 100 * 10**9)
    if (nanoseconds >= 60 * 10**9).any():
        return None
    hours, minutes = np.divmod(hhmm, 100)
    times = (3600 * hours + 60 * minutes) * 10**9 + nanoseconds
    steps, is_new_minute = np.diff(times) % _DAY, np.diff(hhmm) != 0
    are_in_range = ((hours >= 0) & (hours < 24) & (minutes < 60)).all()
    if not (are_in_range and 0 < is_new_minute.sum() < len(steps) / 2):
        return None
    if np.median(steps[is_new_minute]) > GAP_FACTOR * np.median(steps[~is_new_minute]):
        return None
    found = stamps.copy()
    found[present] = _across_midnight(times)
    return found


def _across_midnight(times: NDArray[np.int64]) -> NDArray[np.int64]:
    """A fall of over half a day is midnight."""
    return times - _DAY * np.cumsum(
        np.round(np.diff(times, prepend=times[0]) / _DAY).astype(np.int64)
    )
