"""What a table's own numbers say about a reading of its columns."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..errors import FileError
from ..tables.headings import Name
from ..tables.table import Array, Table
from ..values import dates
from . import by_name
from .roles import Roles

# If most rows have more drift than this, the columns do not hold rotations, whatever their names.
PLAUSIBLE_DRIFT = 0.25
# With no more than this, they are hardly rotations by chance.
CONVINCING_DRIFT = 0.01

# Enough for a median, and quick for any size of file.
_SAMPLE_ROWS = 500
# If those are empty, as before a tracker has started, so many are searched.
_FURTHEST_SAMPLE = 20_000
# No rotation has an entry this large, and the squares of larger ones could overflow.
_LARGEST_ENTRY = 10
# Other columns are a better place for a quaternion if their drift is this many times smaller.
_BETTER = 10
# This share of the rows may speak against a reading.
_STRAYS = 0.2
_EPOCH_NANOSECONDS = 1e16  # No epoch in another unit is so large,
_STEP_NANOSECONDS = 1e6  # and no step of a sensor.


def sample(table: Table, columns: Sequence[int]) -> Array:
    """The first rows that are complete and not all zero."""
    found = np.empty((0, len(columns)))
    # The full reading reports a fault, with its line.
    with suppress(FileError):
        for limit in (_SAMPLE_ROWS, _FURTHEST_SAMPLE):
            values, _ = table.read(columns, limit=limit)
            found = values[np.isfinite(values).all(axis=1) & values.any(axis=1)][:_SAMPLE_ROWS]
            if len(found):
                break
    return found


def _drifts(values: Array) -> Array:
    values = np.clip(values, -_LARGEST_ENTRY, _LARGEST_ENTRY)
    if values.shape[1] == 4:
        return np.asarray(np.abs(np.linalg.norm(values, axis=1) - 1))
    matrices = values.reshape(-1, 3, 3)
    errors = matrices @ matrices.transpose(0, 2, 1) - np.eye(3)
    return np.asarray(np.linalg.norm(errors, axis=(1, 2)) / 2)


def typical_drift_of(values: Array) -> float:
    """The lower median, for rows with the four numbers of a quaternion or the nine of a matrix."""
    return float(np.quantile(_drifts(values), 0.5, method="lower")) if len(values) else 0.0


def typical_drift(table: Table, columns: Sequence[int]) -> float:
    return typical_drift_of(sample(table, columns))


def bears_out(table: Table, guess: list[int], columns: list[int], *, exact: bool) -> bool:
    """Whether the numbers support a guess at the rotation's columns, made without names.

    Much drift is believed only of a layout with no columns to spare and no better place for a
    quaternion.
    """
    values = sample(table, guess)
    drift = typical_drift_of(values)
    # Lines of four numbers may be the rows of matrices, of which some have unit length.
    if len(columns) == 4 and np.sum(_drifts(values) > PLAUSIBLE_DRIFT) > max(
        1, len(values) * _STRAYS
    ):
        return False
    if drift <= CONVINCING_DRIFT:
        return True
    if len(guess) == 9:
        return drift <= PLAUSIBLE_DRIFT
    windows = (columns[k : k + 4] for k in range(1, len(columns) - 3))
    alternatives = (typical_drift(table, each) for each in windows if len(sample(table, each)))
    return (
        exact
        and drift <= PLAUSIBLE_DRIFT / 2
        and min(alternatives, default=drift) > drift / _BETTER
    )


def is_nanoseconds(table: Table, column: int) -> bool:
    stamps = sample(table, [column])[:, 0]
    return bool(
        (stamps > _EPOCH_NANOSECONDS).any()
        or (len(stamps) > 1 and np.median(np.diff(stamps)) >= _STEP_NANOSECONDS)
    )


def is_mostly_rows(table: Table) -> bool:
    """A file of another kind may have a few lines that look like rows."""
    return len(table.ignored) <= max(1, len(table.lines) * _STRAYS)


def looks_like_stamps(table: Table, column: int, *, strictly: bool = False) -> bool:
    """Whether the numbers rise. Unless `strictly`, a single one may be a stamp too."""
    try:
        values = table.read([column], limit=_SAMPLE_ROWS)[0]
    except FileError:
        return False
    steps = np.diff(values[np.isfinite(values)])
    if strictly:
        return bool(len(steps) and np.mean(steps > 0) >= 1 - _STRAYS)
    falls = np.sum(steps < 0)
    return column == 0 and bool(falls <= max(1, len(steps) * _STRAYS))


def runs(table: Table, column: int) -> bool:
    """Whether it rises far more often than it falls, as even a coarse clock does."""
    steps = np.diff(sample(table, [column])[:, 0])
    return not len(steps) or bool(np.sum(steps < 0) < _STRAYS * np.sum(steps > 0))


def counts_rows(table: Table, column: int) -> bool:
    values = sample(table, [column])[:, 0]
    return len(values) > 1 and bool(np.median(np.diff(values)) == 1 and not (values % 1).any())


def written_clock(table: Table, names: list[Name]) -> Roles:
    """The column with a time of day, and the one with its date."""
    texts = [k for k in range(table.width) if k not in table.numeric]
    try:
        cells = (
            dict(zip(texts, table.read([], texts, _SAMPLE_ROWS)[1], strict=True)) if texts else {}
        )
    except FileError:
        return {}

    def holding(pattern: re.Pattern[str]) -> list[int]:
        return [k for k in texts if np.mean([bool(pattern.fullmatch(c)) for c in cells[k]]) > 0.5]

    # A clock that is coarser than the rows cannot stamp them.
    timed = [k for k in holding(dates.WRITTEN) if len(set(cells[k])) > len(cells[k]) / 2]
    if not timed:
        return {}
    if names:
        timed.sort(key=lambda k: (not by_name.is_time(names[k]), len(names[k].words)))
    dated = [] if dates.DATE.match(cells[timed[0]][0]) else holding(dates.DATE)
    dated = [k for k in dated if abs(k - timed[0]) == 1 or (names and names[k].words == ("date",))]
    return {"t": timed[0]} | ({"date": dated[0]} if dated else {})
