"""The order in which nodes are eliminated. Its cost is known before anything is factorised."""

import math

import numpy as np

from ...kernels.graphs import ordering as kernels
from ..foundations.cancellation import SLICE_WORK, checkpoint
from ..foundations.items import Integers
from .budget import Afford, factor_cost
from .graph import Graph

# A node with this many times √n neighbours is left to the end, as each of them would read its list.
_HUB = 10
# Nanoseconds for each entry that the ordering reads.
_READ_WORK = 10


def elimination_order(graph: Graph, afford: Afford) -> Integers:
    """Of all nodes but the roots, which stay where they are."""
    is_free = graph.forest.arrivals >= 0
    neighbours = _lists(graph, np.arange(graph.size))[0][kernels.LENGTH]
    is_hub = is_free & (neighbours > _HUB * math.sqrt(graph.size))
    hubs, others = np.flatnonzero(is_hub), np.flatnonzero(is_free & ~is_hub)
    (state, lists), counters = _lists(graph, others), np.zeros(3, np.int64)
    pool, done = np.empty(2 * (len(lists) + len(others)), np.int64), 0
    entries, products = len(hubs) * (len(hubs) + 1) / 2, len(hubs) ** 3 / 3
    afford(factor_cost(entries, products, graph.dimension))
    while done < len(others):
        checkpoint()
        if counters[kernels.USED] + len(others) > len(pool):
            pool = np.concatenate([pool, np.empty_like(pool)])
        kernels.eliminate(state, lists, pool, counters, SLICE_WORK // _READ_WORK)
        lengths = state[kernels.COLUMN, done : counters[kernels.DONE]] + (len(hubs) + 1.0)
        entries += float(lengths.sum())
        products += float(np.square(lengths).sum())
        done += len(lengths)
        # The last column's nodes are a clique, so a dense factor of that size is still to come.
        clique = lengths[-1] - len(hubs) - 1
        afford(factor_cost(entries + clique**2 / 2, products + clique**3 / 3, graph.dimension))
    return np.concatenate([others[state[kernels.ORDER]], hubs])


def _lists(graph: Graph, nodes: Integers) -> tuple[Integers, Integers]:
    """The first state of an elimination of these nodes, and their neighbours among them."""
    numbers, state = np.full(graph.size, -1), np.zeros((kernels.ROWS, len(nodes)), np.int64)
    numbers[nodes], lists = np.arange(len(nodes)), np.empty(2 * len(graph), np.int64)
    return state, lists[: kernels.list_neighbours(*graph.arcs, nodes, numbers, state, lists)]
