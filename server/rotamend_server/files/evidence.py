"""What a table's own numbers say about a reading of its columns."""

from collections.abc import Sequence

import numpy as np

from .errors import FileError
from .table import Array, Table

# If most rows have more drift than this, the columns do not hold rotations, whatever their names.
PLAUSIBLE = 0.25
# With no more than this, they are hardly rotations by chance.
CONVINCING = 0.01

# Enough for a median, and quick for any size of file.
_SAMPLE_ROWS = 500
# No rotation has an entry this large, and the squares of larger ones could overflow.
_LARGEST_ENTRY = 10
# Other columns are a better place for a quaternion if their drift is this many times smaller.
_BETTER = 10
# Nanoseconds show by an epoch's size, or by steps of a millisecond or more.
_EPOCH_NANOSECONDS, _STEP_NANOSECONDS = 1e16, 1e6


def sample(table: Table, columns: Sequence[int]) -> Array:
    """Early rows that are complete and not all zero."""
    try:
        values, _ = table.read(columns, limit=_SAMPLE_ROWS)
    except FileError:
        return np.empty((0, len(columns)))  # The full reading reports it, with its line.
    return np.asarray(values[np.isfinite(values).all(axis=1) & values.any(axis=1)])


def typical_drift(table: Table, columns: Sequence[int]) -> float:
    """The lower median, for the four columns of a quaternion or the nine of a matrix."""
    values = np.clip(sample(table, columns), -_LARGEST_ENTRY, _LARGEST_ENTRY)
    if len(columns) == 9:
        matrices = values.reshape(-1, 3, 3)
        drift = np.linalg.norm(matrices @ matrices.transpose(0, 2, 1) - np.eye(3), axis=(1, 2)) / 2
    else:
        drift = np.abs(np.linalg.norm(values, axis=1) - 1)
    return float(np.quantile(drift, 0.5, method="lower")) if len(drift) else 0.0


def bears_out(table: Table, guess: list[int], columns: list[int], *, exact: bool) -> bool:
    """Whether the numbers support a guess at the rotation's columns, made without names.

    Much drift is believed only of a layout with no columns to spare and no better place for a
    quaternion.
    """
    drift = typical_drift(table, guess)
    if drift <= CONVINCING:
        return True
    if len(guess) == 9:
        return drift <= PLAUSIBLE
    windows = (columns[k : k + 4] for k in range(1, len(columns) - 3))
    rivals = (typical_drift(table, each) for each in windows if len(sample(table, each)))
    return exact and drift <= PLAUSIBLE / 2 and min(rivals, default=drift) > drift / _BETTER


def is_nanoseconds(table: Table, column: int) -> bool:
    stamps = sample(table, [column])[:, 0]
    return bool(
        (stamps > _EPOCH_NANOSECONDS).any()
        or (len(stamps) > 1 and np.median(np.diff(stamps)) >= _STEP_NANOSECONDS)
    )
