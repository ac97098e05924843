"""Tells a 4×4 pose from a 4-D rotation."""

import numpy as np
from numpy.typing import NDArray

# A pose's last row is written, not computed, so it is (0, 0, 0, 1) to within this.
_WRITTEN = 1e-6
# Drift moves the last row and the last column alike; a translation is this many times larger.
_LOPSIDED = 1e3


def look_like_poses(matrices: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Which of these 4×4 matrices hold a translation, whether stored by rows or by columns."""
    # The corner alone rules out nearly all 4-D rotations.
    found = np.abs(matrices[:, 3, 3] - 1) <= _WRITTEN
    some = np.abs(matrices[found])
    row, column = some[:, 3, :3].max(axis=1), some[:, :3, 3].max(axis=1)
    unwritten = np.maximum(np.minimum(row, column), np.abs(matrices[found, 3, 3] - 1))
    moved = np.maximum(row, column)
    is_moved = (moved > _WRITTEN) & (moved / _LOPSIDED > unwritten) & (moved < np.inf)
    found[found] = (unwritten <= _WRITTEN) & is_moved
    return np.asarray(found)
