"""Local statistics of a sequence, in linear time."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..foundations.items import Array


def local_median(times: Array, values: Array, size: int, at: Array) -> Array:
    """Over windows of `size` values that overlap by half, and linear between their middles."""
    size = min(size, len(values))
    starts = np.append(np.arange(0, len(values) - size, max(size // 2, 1)), len(values) - size)
    windows = sliding_window_view(values, size)[starts]
    windows.sort()
    return np.asarray(np.interp(at, times[starts + size // 2], windows[:, size // 2]))


def local_mean(values: Array, size: int) -> Array:
    """Over `size` values around each, or those nearest to it at the ends."""
    size = min(size, len(values))
    sums = np.concatenate(([0.0], np.cumsum(values)))
    return np.pad((sums[size:] - sums[:-size]) / size, ((size - 1) // 2, size // 2), "edge")


def lengths(vectors: Array) -> Array:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)))


def local_maximum(values: Array, width: int) -> Array:
    """Of the values, which are not negative, within half of this odd width of each."""
    found, reach = np.pad(values, width // 2), 1
    while reach < width:
        shift = min(reach, width - reach)
        found, reach = np.maximum(found[shift:], found[:-shift]), reach + shift
    return found
