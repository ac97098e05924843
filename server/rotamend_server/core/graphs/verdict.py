"""Which nodes are in doubt. A proof of optimality says nothing about that."""

import math

import numpy as np

from ..foundations.cancellation import checkpoint
from ..foundations.items import Array, Flags, Integers, norms, offsets_of
from .checks import CONFIRMING, Fit
from .graph import peaks, quantiles
from .rejection import Choice
from .systems import System

# A rejected edge may be right if its loop is so long that it would take under this share of the
# threshold from each edge, as a slight bias does.
_SLIGHT_BIAS = 0.125
# No noise gives an edge the first of these errors. It matters if it moves a node by the second.
_GROSS, _NOTICEABLE = math.radians(60), math.radians(1)
# This many cycles show the noise. A surprise within this share of its tolerance is then usual.
_MANY_CYCLES, _USUAL = 10, 0.5
# If more edges than this are in doubt, their whole component is.
_MOST_DOUBTED = 64


def doubted_without_rejection(system: System, attitudes: Array) -> Flags:
    """The caller vouches for every edge, so only those that are plainly wrong cast doubt."""
    graph, errors = system.graph, system.graph.errors(attitudes)
    is_gross = errors.angles > _GROSS
    if not is_gross.any():
        return np.zeros(graph.size, np.bool_)
    # An edge at a half turn pulls nowhere, but says no less that its nodes are wrong.
    axes = errors.turns[:, :3] * np.copysign(1.0, errors.turns[:, 3:])
    pulls = 2 * axes * (graph.weights * is_gross)[:, None]
    moves = norms(system.potentials(system.at_nodes(-pulls, pulls)))
    components = graph.forest.components
    return np.asarray(peaks(moves, components, components.max() + 1)[components] > _NOTICEABLE)


def doubted(choice: Choice, trusted: Flags, threshold: float) -> Flags:
    """Against the largest part of each component that holds together."""
    fit, graph = choice.fit, choice.fit.graph
    is_confirmed, holds = _is_confirmed(fit, threshold), fit.kept & (fit.residuals <= threshold)
    if (holds != fit.kept).any():
        # A cycle through a trusted edge that has given way confirms nothing.
        is_confirmed[holds] &= ~graph.take(holds).bridges()
    is_firm = holds & (trusted | is_confirmed)
    for rival in choice.rivals:
        is_firm[rival.lost] = False
    found = choice.disputed | ~_in_largest(graph.take(is_firm).forest.components, fit.clusters)

    # These could as well be on the other side of the decision.
    is_plausible = (fit.surprises <= threshold) | (
        fit.misses * fit.shares <= _SLIGHT_BIAS * threshold
    )
    is_open = np.where(fit.kept, ~trusted & ~is_confirmed, is_plausible)
    is_open |= fit.kept & trusted & (fit.surprises > threshold) & ~is_confirmed
    is_open &= fit.is_checked & (fit.misses * (1 - fit.shares) > threshold)
    found |= _moved_by_any(fit, np.flatnonzero(is_open), threshold)
    found[graph.take(fit.kept & ~holds).ends] = True
    return found


def _is_confirmed(fit: Fit, threshold: float) -> Flags:
    """A cycle that closes worse than noise explains may be the luckiest of many that were tried."""
    clusters, sizes = fit.edge_clusters, np.bincount(fit.clusters)
    rejected = np.bincount(clusters, ~fit.kept)[clusters]
    cycles = np.bincount(clusters, fit.kept)[clusters] - sizes[clusters] + 1
    # Any two wrong edges may close one, and the chance of a miss grows as its cube.
    beyond_luck = CONFIRMING / np.cbrt(1 + rejected) ** 2
    is_usual = (cycles >= _MANY_CYCLES) & (fit.surprises <= _USUAL * fit.tolerances)
    allowed = np.maximum(np.where(is_usual, CONFIRMING, beyond_luck), threshold)
    return np.asarray(fit.is_checked & (fit.misses <= allowed))


def _in_largest(parts: Integers, components: Integers) -> Flags:
    """Of two parts of one size, that with the lowest node wins."""
    ranks = np.bincount(parts)[parts] - parts / len(parts) / 2
    return np.asarray(ranks == peaks(ranks, components, components.max() + 1)[components])


def _moved_by_any(fit: Fit, edges: Integers, threshold: float) -> Flags:
    """The nodes that move further than the threshold, if one edge is dropped or taken in."""
    graph, count = fit.graph, fit.cluster_count
    edges = edges[np.argsort(fit.edge_clusters[edges], kind="stable")]
    clusters = fit.edge_clusters[edges]
    sizes = np.bincount(clusters, minlength=count)
    found, turns = (sizes > _MOST_DOUBTED)[fit.clusters], np.arange(len(edges))
    turns -= offsets_of(sizes)[clusters]
    # Components do not move each other, so one solution serves an edge of each.
    for turn in range(sizes[sizes <= _MOST_DOUBTED].max(initial=0)):
        checkpoint()
        rows, pulls = edges[turns == turn], np.zeros((graph.size, 1))
        size = (
            graph.weights[rows] * fit.misses[rows] * np.where(fit.kept[rows], 1, fit.shares[rows])
        )
        pulls[graph.heads[rows], 0], pulls[graph.tails[rows], 0] = size, -size
        moves = fit.system.potentials(pulls)[:, 0]
        found |= (
            np.abs(moves - quantiles(moves, fit.clusters, count, 0.5)[fit.clusters]) > threshold
        )
    return np.asarray(found)
