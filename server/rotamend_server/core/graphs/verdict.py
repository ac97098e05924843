"""Which nodes are in doubt. A proof of optimality says nothing about that."""

import numpy as np

from ..foundations.cancellation import checkpoint
from ..foundations.items import Array, Flags, Integers, norms
from . import significance
from .graph import grouped, maxima, medians
from .leave_one_out import Fit
from .outlier_rejection import Inliers
from .systems import System
from .tuning import TUNING


def doubted_without_rejection(system: System, attitudes: Array) -> Flags:
    """The caller vouches for every edge, so only those that are plainly wrong cast doubt."""
    graph, errors = system.graph, system.graph.errors(attitudes)
    is_gross = errors.angles > TUNING.gross_error
    if not is_gross.any():
        return np.zeros(graph.size, np.bool_)
    # An edge at a half turn has no torque, but says no less that its nodes are wrong.
    axes = errors.turns[:, :3] * np.copysign(1.0, errors.turns[:, 3:])
    torques = 2 * axes * (graph.weights * is_gross)[:, None]
    moves = norms(system.laplacian.solve(system.at_nodes(-torques, torques)))
    components = graph.forest.components
    largest = maxima(moves, components, components.max() + 1)
    return np.asarray(largest[components] > TUNING.noticeable_move)


def doubted(selection: Inliers, trusted: Flags, threshold: float) -> Flags:
    if selection.is_too_tight.all():
        return selection.is_too_tight
    found = selection.is_too_tight | _unverified(selection, trusted, threshold)
    # What a threshold within the noise leaves of a component is left by chance.
    components = selection.fit.graph.forest.components
    is_lost = np.bincount(components, found) > np.bincount(components) / 2
    return np.asarray(found | (selection.is_noisy & is_lost[components]))


def _unverified(selection: Inliers, trusted: Flags, threshold: float) -> Flags:
    """Against the largest part of each component that holds together."""
    fit, graph = selection.fit, selection.fit.graph
    is_confirmed, holds = _is_confirmed(fit, threshold), fit.kept & (fit.residuals <= threshold)
    if (holds != fit.kept).any():
        # A cycle through a trusted edge that has given way confirms nothing.
        is_confirmed[holds] &= ~graph.take(holds).bridges()
    is_verified = holds & (trusted | is_confirmed)
    for other in selection.alternatives:
        is_verified[other.lost] = False
    in_largest = _in_largest(graph.take(is_verified).forest.components, fit.clusters)
    used = is_verified & in_largest[graph.tails]
    if (is_luck := significance.is_by_chance(fit, used, trusted)).any():
        is_verified &= trusted | ~is_luck[fit.edge_clusters]
        parts = graph.take(is_verified).forest.components
        is_alone = np.bincount(parts)[parts] == 1
        in_largest = _in_largest(parts, fit.clusters) & ~(is_alone & is_luck[fit.clusters])
    found = selection.disputed | ~in_largest

    # These could as well be on the other side of the decision.
    is_plausible = fit.studentized <= threshold
    is_open = np.where(fit.kept, ~trusted & ~is_confirmed, is_plausible)
    is_open |= fit.kept & trusted & (fit.studentized > threshold) & ~is_confirmed
    is_open &= fit.is_redundant & (fit.deleted_residuals * (1 - fit.redundancies) > threshold)
    found |= _moved_by_any(fit, np.flatnonzero(is_open), threshold)
    found[graph.take(fit.kept & ~holds).ends] = True
    return found | significance.may_be_aliased(fit, selection.scores, trusted, ~found, threshold)


def _is_confirmed(fit: Fit, threshold: float) -> Flags:
    """A cycle that closes worse than noise explains may be the luckiest of many that were tried."""
    clusters, sizes = fit.edge_clusters, np.bincount(fit.clusters)
    rejected = np.bincount(clusters, ~fit.kept)[clusters]
    cycles = np.bincount(clusters, fit.kept)[clusters] - sizes[clusters] + 1
    # Any two wrong edges may close one, and the chance of an angle grows as its cube.
    beyond_luck = TUNING.confirming_angle / np.cbrt(1 + rejected) ** 2
    is_usual = fit.studentized <= TUNING.usual_residual * fit.gates
    is_usual &= cycles >= TUNING.many_cycles
    allowed = np.maximum(np.where(is_usual, TUNING.confirming_angle, beyond_luck), threshold)
    return np.asarray(fit.is_redundant & (fit.deleted_residuals <= allowed))


def _in_largest(parts: Integers, components: Integers) -> Flags:
    """Of two parts of one size, that with the lowest node wins."""
    ranks = np.bincount(parts)[parts] - parts / len(parts) / 2
    return np.asarray(ranks == maxima(ranks, components, components.max() + 1)[components])


def _moved_by_any(fit: Fit, edges: Integers, threshold: float) -> Flags:
    """The nodes that move further than the threshold, if one edge is dropped or taken in."""
    graph, count = fit.graph, fit.cluster_count
    offsets, order = grouped(fit.edge_clusters[edges], count)
    edges, sizes = edges[order], np.diff(offsets)
    found, turns = (sizes > TUNING.most_doubted)[fit.clusters], np.arange(len(edges))
    turns -= offsets[fit.edge_clusters[edges]]
    # Components do not move each other, so one solution serves an edge of each.
    for turn in range(sizes[sizes <= TUNING.most_doubted].max(initial=0)):
        checkpoint()
        rows, torques = edges[turns == turn], np.zeros((graph.size, 1))
        size = graph.weights[rows] * fit.deleted_residuals[rows]
        size *= np.where(fit.kept[rows], 1, fit.redundancies[rows])
        torques[graph.heads[rows], 0], torques[graph.tails[rows], 0] = size, -size
        moves = fit.system.laplacian.solve(torques)[:, 0]
        found |= np.abs(moves - medians(moves, fit.clusters, count)[fit.clusters]) > threshold
    return np.asarray(found)
