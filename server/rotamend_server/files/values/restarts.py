"""Clocks that start again, as after a reboot.

Rows that are only out of order fit together when they are sorted. Two runs of a clock do not: they
crowd into the same stretch of time, or the second lies far before the first.
"""

import numpy as np
from numpy.typing import NDArray

from ...gaps import usual_step
from ..tables.table import Array
from .stamps import Stamps, nearest_pairs

_LEAST_FALL = 20  # Usual steps. Packets that come in batches overlap by fewer.
_MOST_FALLS = 0.2  # Share of the rows. With more, the file is in some other order than time.
_FEWEST_CLASHES = 3  # Rows. Fewer are stray stamps.


def restarts(stamps: Stamps, values: Array | None) -> NDArray[np.intp]:
    """The first row of each new run. Rows that were written twice start none."""
    steps = np.diff(stamps)
    step = usual_step(steps)
    is_deep = (steps < -_LEAST_FALL * step) | ((steps < 0) & (stamps[1:] <= stamps[0]))
    if not is_deep.any() or np.mean(steps < 0) > _MOST_FALLS:
        return np.empty(0, np.intp)
    edges = [0, *np.flatnonzero(is_deep) + 1, len(stamps)]
    found = []
    for start, fall, stop in zip(edges, edges[1:], edges[2:], strict=False):
        earlier, later = stamps[start:fall], stamps[fall:stop]
        ours, theirs = nearest_pairs(earlier, later, step / 2e9)
        overlap = min(np.sum(earlier >= later.min()), np.sum(later <= earlier.max()))
        is_crowded = len(ours) >= max(_FEWEST_CLASHES, overlap / 2)
        if is_crowded and values is not None:
            is_crowded = not _are_copies(values[start + ours], values[fall + theirs])
        if is_crowded or earlier.min() - later.max() > _LEAST_FALL * step:
            found.append(fall)
    return np.array(found, np.intp)


def _are_copies(first: Array, second: Array) -> bool:
    """Values that never change would agree in any case."""
    return np.array_equal(first, second, equal_nan=True) and bool(np.ptp(first, axis=0).any())
