"""Whether the cycles close clearly better if the edges are read in another way."""

import numpy as np

from ..foundations.diagnoses import Cause
from ..foundations.items import Array, Integers
from .graph import Graph
from .tuning import TUNING

# Each undoes a mistake: the new order of a quaternion's parts, and their signs.
_READINGS: list[tuple[Cause, list[int], list[int]]] = [
    ("inverted", [0, 1, 2, 3], [-1, -1, -1, 1]),
    ("quaternion_order", [1, 2, 3, 0], [1, 1, 1, 1]),
    ("quaternion_order", [3, 0, 1, 2], [1, 1, 1, 1]),
]


def better_reading(graph: Graph) -> Cause | None:
    """Turns about one axis commute, so their cycles close as well however they are read."""
    cycles = len(graph) - graph.size + len(graph.forest.roots)
    if graph.is_planar or not cycles:
        return None
    closing = np.ones(len(graph), np.bool_)
    closing[graph.forest.arrivals[graph.forest.arrivals >= 0] >> 1] = False
    sample = np.flatnonzero(closing)[:: 1 + (cycles - 1) // TUNING.reading_edges]
    own = _costs(graph, sample)
    if not (is_on_cycle := np.isfinite(own)).any():
        return None
    best, least = None, own[is_on_cycle].mean() - TUNING.clear_gain
    least -= TUNING.chance_gain / is_on_cycle.sum()
    for cause, order, signs in _READINGS:
        other = graph.with_turns(np.ascontiguousarray(graph.turns[:, order] * signs))
        if (cost := _costs(other, sample)[is_on_cycle].mean()) < least:
            best, least = cause, cost
    return best


def _costs(graph: Graph, edges: Integers) -> Array:
    """The logarithm of each edge's least squared misclosure, but for a constant."""
    floor = TUNING.reading_resolution**3
    return np.asarray(2 / 3 * np.log(graph.spatial_cycle_scores(edges) + floor))
