"""Looks up the device of each sample, which both ends of a fleet do."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

UNKNOWN = -1


def looked_up(devices: NDArray[Any], numbers: Mapping[Any, int]) -> NDArray[np.int64]:
    """The number of each, or UNKNOWN. The samples of a packet share one look."""
    is_edge = np.ones(len(devices) + 1, np.bool_)
    is_edge[1:-1] = devices[1:] != devices[:-1]
    edges = np.flatnonzero(is_edge)
    found = map(numbers.get, devices[edges[:-1]].tolist(), itertools.repeat(UNKNOWN))
    return np.fromiter(found, np.int64, len(edges) - 1).repeat(edges[1:] - edges[:-1])
