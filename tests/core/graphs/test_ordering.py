import numpy as np
import pytest

from rotamend_server.core.graphs import budget
from rotamend_server.core.graphs.graph import Graph
from rotamend_server.core.graphs.ordering import elimination_order


def ordered(size, ends):
    tails, heads = np.ascontiguousarray(np.transpose(ends))
    graph = Graph(size, tails, heads, np.eye(4)[[3] * len(tails)], np.ones(len(tails)), 3)
    costs = []
    return elimination_order(graph, costs.append), costs[-1]


def column_lengths(size, ends, order):
    """By eliminating in a dense matrix."""
    linked = np.eye(size, dtype=bool)
    linked[*np.transpose(ends)] = True
    linked = (linked | linked.T)[np.ix_(order, order)]
    for k in range(len(order)):
        linked[k + 1 :, k + 1 :] |= np.outer(linked[k + 1 :, k], linked[k + 1 :, k])
    return np.tril(linked).sum(axis=0)


@pytest.mark.parametrize("seed", range(20))
def test_the_fill_in_that_is_told_is_that_of_the_order(seed):
    generator, size = np.random.default_rng(seed), 60
    ends = [(k, k + 1) for k in range(size - 1)]
    ends += [generator.choice(size, 2, replace=False) for _ in range(seed * 10)]
    order, cost = ordered(size, ends)
    assert sorted(order) == list(range(1, size))
    lengths = column_lengths(size, ends, order)
    assert cost == budget.factor_cost(lengths.sum(), lengths @ lengths, 3)


def test_a_hub_comes_last_and_fills_nothing_in():
    ends = [(k, k + 1) for k in range(299)] + [(k, 150) for k in range(300) if k != 150]
    order, cost = ordered(300, ends)
    lengths = column_lengths(300, ends, order)
    assert (order[-1], lengths.max()) == (150, 3)
    assert cost.memory >= budget.factor_cost(lengths.sum(), 0, 3).memory
