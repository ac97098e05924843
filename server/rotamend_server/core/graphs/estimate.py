"""Rotation averaging, or synchronisation on SO(3): attitudes from a graph of relative rotations.

It minimises the chordal cost Σ w·‖R_j − R_i·R_ij‖² (Hartley, Trumpf, Dai and Li 2013), and
certifies the optimum by Lagrangian duality (Eriksson, Olsson, Kahl and Chin 2018).
"""

from dataclasses import dataclass, replace

import numpy as np

from ...kernels.foundations import codes
from ..algebra.operations import invert
from ..foundations.diagnoses import Cause
from ..foundations.items import Array, Codes, Flags, Integers, all_ok, code_where
from ..foundations.rotations import Rotations
from . import verdict
from .budget import Afford
from .graph import Graph, maxima, product, sums
from .optimum import optimum
from .outlier_rejection import Inliers, OutlierRejection
from .readings import better_reading
from .systems import System

# Against its component's heaviest. A lighter edge has no more effect, and could underflow.
_LEAST_WEIGHT = 1e-100
# Two edges between the same nodes are one measurement if their matrices agree to this many places.
_REPEAT_DECIMALS = 9


@dataclass(frozen=True)
class Reconciliation:
    """`residual` and `inliers` have an item for each edge, and the other arrays for each node."""

    nodes: Integers
    rotation: Rotations
    component: Integers
    status: Codes
    residual: Array
    inliers: Flags
    cost: float
    certified: bool
    diagnosis: Cause | None = None


def reconcile(
    edges: Integers,
    rotations: Rotations,
    weights: Array,
    trusted: Flags,
    threshold: float | None,
    afford: Afford,
) -> Reconciliation:
    """Minimise Σ w·‖R_j − R_i·R_ij‖² over the edges (i, j) that are kept."""
    if not len(edges):
        nothing, flags = np.empty(0, np.int64), np.empty(0, np.bool_)
        none = Rotations(np.empty((0, 4)), rotations.dimension)
        return Reconciliation(nothing, none, nothing, all_ok(0), np.empty(0), flags, 0.0, True)
    nodes, ends = np.unique(edges.T, return_inverse=True)
    tails, heads = ends.reshape(2, -1)
    whole = Graph(len(nodes), tails, heads, rotations.quaternions, weights, rotations.dimension)
    inliers = weights > 0
    graph = _evenly_weighted(whole.take(inliers))
    cause: Cause | None = None
    if threshold is None:
        system = System(graph, afford)
        found = optimum(system, graph.forest.attitudes)
        is_doubted = verdict.doubted_without_rejection(system, found.attitudes)
    else:
        kept, selection, is_doubted = _reject_outliers(graph, trusted[inliers], threshold, afford)
        inliers[inliers], fit = kept, selection.fit
        # Copies may differ in their last digits, so each counts for itself again.
        system = fit.system if len(fit.graph) == len(graph) else System(graph.take(kept), afford)
        found = optimum(system, fit.attitudes)
        if is_doubted.all():
            cause = "threshold_too_tight" if selection.is_noisy.any() else "too_few_inliers"

    forest = system.graph.forest
    back = invert(Rotations(found.attitudes[forest.roots], 3)).values
    attitudes = product(back[forest.components], found.attitudes)
    attitudes[forest.roots] = np.eye(4)[3]
    diagnosis = better_reading(graph) or cause
    status = code_where(is_doubted | bool(diagnosis), codes.AMBIGUOUS)
    return Reconciliation(
        nodes,
        Rotations(attitudes, rotations.dimension),
        forest.components,
        code_where(~found.certified[forest.components], codes.NOT_CONVERGED, status),
        whole.errors(attitudes).angles,
        inliers,
        whole.take(inliers).errors(attitudes).cost,
        bool(found.certified.all()),
        diagnosis,
    )


def _evenly_weighted(graph: Graph) -> Graph:
    """With a heaviest weight of one in each component."""
    components = graph.forest.components[graph.tails]
    weights = graph.weights / maxima(graph.weights, components, graph.size)[components]
    return replace(graph, weights=np.maximum(weights, _LEAST_WEIGHT))


def _reject_outliers(
    graph: Graph, trusted: Flags, threshold: float, afford: Afford
) -> tuple[Flags, Inliers, Flags]:
    """The edges to keep, the search's result for the distinct ones, and the nodes in doubt."""
    rows, copies = _distinct(graph)
    distinct = replace(graph.take(rows), weights=sums(graph.weights, copies, len(rows)))
    trusted = np.bincount(copies, trusted) > 0
    # Where the cycles cannot tell, blame the lightest edge, and then the one of the furthest ids.
    order = np.lexsort((np.abs(distinct.heads - distinct.tails), -distinct.weights))
    blame_ranks = np.argsort(order) / len(order)
    selection = OutlierRejection(distinct, trusted, blame_ranks, threshold, afford).run()
    return selection.fit.kept[copies], selection, verdict.doubted(selection, trusted, threshold)


def _distinct(graph: Graph) -> tuple[Integers, Integers]:
    """One of each set of copies, which must not confirm each other; and which one each edge is.

    They come in an order of their own, so that the caller's does not sway the choice.
    """
    is_back = (graph.tails > graph.heads)[:, None]
    turns = Rotations(np.where(is_back, graph.turns * [-1, -1, -1, 1], graph.turns), 3)
    ends = np.sort(graph.ends.reshape(-1, 2), axis=1)
    pairs = ends[:, 0] * graph.size + ends[:, 1]
    _, rows, copies = np.unique(pairs, return_index=True, return_inverse=True)
    if len(rows) < len(graph):
        keys = np.hstack([ends, turns.matrices.reshape(-1, 9).round(_REPEAT_DECIMALS) + 0.0])
        _, rows, copies = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return rows, copies.ravel()
