"""Mistakes with the edges of a graph."""

import functools
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

import rotamend_server
from tests import graphs
from tests.graphs import Edges

from .outcomes import SMALL_ANGLE, Mistake, outcome_of


@dataclass(frozen=True)
class Measured:
    """`truth` is the fit before any mistake, and `threshold` is in degrees."""

    edges: Edges
    truth: Rotation
    threshold: float | None


def ring(seed=0, threshold=None):
    """Six nodes and one chord."""
    truth = Rotation.random(6, rng=seed)
    ends = [*((k, (k + 1) % 6) for k in range(6)), (0, 3)]
    return Measured(Edges.measuring(truth, ends, 0.003, seed), truth, threshold)


@functools.cache
def recordings():
    client, found = rotamend_server.embedded(), [ring(0), ring(1), ring(2, 5)]
    for name, threshold in (("parking-garage", None), ("lu_sphinx", None), ("lu_sphinx", 5)):
        edges = graphs.public(name)
        truth = Rotation.from_quat(edges.reconciled(client, threshold).rotation)
        found.append(Measured(edges, truth, threshold))
    return found


def judge(client, graph, names):
    """Silent if any node is, and right if most are."""
    found = graph.edges.reconciled(client, graph.threshold)
    errors = np.radians(graphs.errors(found.rotation, graph.truth.as_quat()))
    is_wrong = (errors[found.ok] > SMALL_ANGLE).any()
    is_ok = is_wrong or found.ok.mean() > 0.5
    return outcome_of(is_ok, is_wrong, found.diagnosis in names)


def _with_turns(graph, turns):
    return replace(graph, edges=replace(graph.edges, turns=turns))


def _inverted(graph):
    return _with_turns(graph, graph.edges.turns * [-1, -1, -1, 1])


def _in_world_axes(graph):
    """The turn from one node to the next, in the world's axes."""
    tails, heads = (graph.truth[each] for each in graph.edges.ends.T)
    errors = (tails.inv() * heads).inv() * Rotation.from_quat(graph.edges.turns)
    return _with_turns(graph, (heads * errors * tails.inv()).as_quat())


def _reordered(graph, shift):
    return _with_turns(graph, np.roll(graph.edges.turns, shift, axis=1))


MISTAKES = [
    Mistake("all edges inverted", _inverted, ("inverted",)),
    Mistake("edges as R_j·R_iᵀ", _in_world_axes, ("inverted",)),
    Mistake("quaternion order", _reordered, ("quaternion_order",), (-1, 1)),
]
