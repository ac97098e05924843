import numpy as np
import pytest

from rotamend_server.core.graphs import laplacian
from rotamend_server.core.graphs.graph import Graph
from rotamend_server.core.graphs.systems import System
from tests.support import close


def random_graph(count):
    """With parallel edges, and where they are few, with several components."""
    rng = np.random.default_rng(count)
    tails, heads = np.transpose([rng.choice(40, 2, replace=False) for _ in range(count)]).copy()
    return Graph(40, tails, heads, np.eye(4)[[3] * count], rng.uniform(0.1, 1, count), 3)


def incidence_and_inverse(graph):
    incidence = (np.eye(40)[graph.heads] - np.eye(40)[graph.tails]) * graph.weights[:, None] ** 0.5
    incidence[:, graph.forest.roots] = 0
    return incidence, np.linalg.pinv(incidence.T @ incidence)


@pytest.mark.parametrize("count", [1, 25, 60, 900])
@pytest.mark.parametrize("effort", [1, 10**6])
def test_it_solves_as_a_dense_inverse_does(monkeypatch, count, effort):
    monkeypatch.setattr(laplacian, "SLICE_WORK", effort)
    graph, torques = random_graph(count), np.random.default_rng(0).normal(size=(40, 3))
    found = System(graph, lambda _: None).laplacian.solve(torques)
    close(found, incidence_and_inverse(graph)[1] @ torques, 1e-9)


def test_probes_find_the_leverages():
    graph = random_graph(200)
    incidence, inverse = incidence_and_inverse(graph)
    leverages = np.diag(incidence @ inverse @ incidence.T)
    found = System(graph, lambda _: None).laplacian.probed(graph, np.ones(200, bool))
    # Each is the mean of 48 squares.
    for estimate, exact in zip(found, (leverages, 1 - leverages), strict=True):
        assert np.std(estimate / exact) < 1.2 * np.sqrt(2 / 48)
        assert abs(np.mean(estimate / exact) - 1) < 0.05
