"""Outlier rejection for a graph: which edges to keep.

It seeds clusters by cycle consistency (Zach, Klopschitz and Pollefeys 2010), and grows them by
data snooping (Baarda 1968): it drops the edges with the largest studentised residuals, and
admits those that fit. A larger consensus among the rejected edges may then take over.
"""

from dataclasses import dataclass

import numpy as np

from ..foundations.items import Array, Flags
from . import model_selection
from .budget import Afford
from .consensus import ConsensusSet, consensus_sets
from .graph import Graph, maxima, product
from .lbfgs import minimize
from .leave_one_out import Fit
from .noise import above_noise, loses_most_cycles
from .optimum import optimum
from .systems import System
from .tuning import TUNING


@dataclass(frozen=True)
class Inliers:
    """`disputed` has the nodes that another choice, nearly as good, places elsewhere.

    `scores` are the graph's `cycle_scores`. `is_noisy` marks the nodes of the components whose
    noise comes near the threshold, and `is_too_tight` those where that then rejects most cycles.
    """

    fit: Fit
    alternatives: list[ConsensusSet]
    disputed: Flags
    scores: Array
    is_noisy: Flags
    is_too_tight: Flags


class OutlierRejection:
    """`blame_ranks`, from 0 to 1, say which edge to blame where the cycles cannot."""

    def __init__(
        self, graph: Graph, trusted: Flags, blame_ranks: Array, threshold: float, afford: Afford
    ) -> None:
        self.graph, self.trusted, self.blame_ranks = graph, trusted, blame_ranks
        self.threshold, self.afford, self.scores = threshold, afford, graph.cycle_scores()
        # For each edge, the threshold of the search. It grows where a fit shows more noise.
        self.widened = np.full(len(graph), threshold)

    @property
    def p_values(self) -> tuple[float, ...]:
        return TUNING.plane_p_values if self.graph.is_planar else TUNING.space_p_values

    def run(self) -> Inliers:
        fit, disputed = self._seed()
        fit, scores = self._merge_clusters(fit)
        joins = self.graph.joining(fit.kept, self.blame_ranks)
        fit = self._joined(fit, fit.kept, joins) if joins.any() else fit
        searched, fit = fit, self._thresholded(fit)
        is_too_tight = loses_most_cycles(searched, fit) & self._is_widened()
        scores[(scores > self.p_values[-1]) | is_too_tight[self.graph.tails]] = np.inf
        for rounds_left in range(TUNING.consensus_rounds, -1, -1):
            found = list(consensus_sets(fit, self.trusted, scores, self.threshold))
            if not rounds_left or (better := self._with_larger_consensus(fit, found)) is fit:
                break
            scores[fit.kept & ~better.kept] = 0.0
            fit = self._thresholded(better)
        return Inliers(fit, found, disputed, self.scores, self._is_widened(), is_too_tight)

    def _is_widened(self) -> Flags:
        """For each node, whether the search has had to widen its component's threshold."""
        components = self.graph.forest.components
        return np.isin(components, components[self.graph.tails[self.widened > self.threshold]])

    def _seed(self) -> tuple[Fit, Flags]:
        """From the trusted edges and the surest cycles. Also gives the disputed nodes."""
        seeds = self.trusted | (self.scores <= self.p_values[0])
        fit = self._fit_from_scratch(seeds)
        ends = self.graph.take(self.trusted).forest.components[self.graph.ends].reshape(-1, 2)
        is_judged = seeds & ~self.trusted & (ends[:, 0] == ends[:, 1])
        if not is_judged.any():
            return fit, np.zeros(self.graph.size, np.bool_)
        # Wrong edges may agree, and bend the trusted ones. So those get to judge them first, too.
        from_trusted = self._fit_from_scratch(seeds & ~is_judged)
        disputed = model_selection.disputed(fit, from_trusted, self.threshold)
        return self._better(fit, from_trusted), disputed

    def _merge_clusters(self, fit: Fit) -> tuple[Fit, Array]:
        """Join the clusters by the cycles among them. Also gives each edge's best score."""
        graph, p_values, scores = self.graph, self.p_values, self.scores.copy()
        for p_value in p_values[1:]:
            # A bridge is only a guess, which the cycles between the clusters may now correct.
            verified = fit.kept & (fit.is_redundant | self.trusted)
            chains = graph.joining(verified, self.blame_ranks, only_chains=True)
            attitudes, clusters = (
                self._moved(fit, verified, chains),
                graph.take(verified | chains).forest,
            )
            between = graph.contracted(clusters.components, attitudes)
            rows = np.flatnonzero(between.tails != between.heads)
            own = between.take(rows).cycle_scores()
            scores[rows] = np.minimum(scores[rows], own)
            chains[rows[own <= p_value]] = True
            if (verified | chains != fit.kept).any():
                fit = self._joined(fit, verified, chains)
        return fit, scores

    def _fit_from_scratch(self, kept: Flags) -> Fit:
        system = System(self.graph.take(kept), self.afford)
        attitudes = optimum(system, system.graph.forest.attitudes).attitudes
        return self._reject_and_admit(Fit(self.graph, kept, system, attitudes))

    def _better(self, first: Fit, second: Fit) -> Fit:
        is_second = model_selection.second_wins(first, second, self.threshold)
        if not is_second.any():
            return first
        attitudes = np.where(is_second[:, None], second.attitudes, first.attitudes)
        kept = np.where(is_second[self.graph.tails], second.kept, first.kept)
        return self._refitted(kept, attitudes)

    def _joined(self, fit: Fit, verified: Flags, joins: Flags) -> Fit:
        return self._reject_and_admit(
            self._refitted(verified | joins, self._moved(fit, verified, joins))
        )

    def _moved(self, fit: Fit, verified: Flags, joins: Flags) -> Array:
        """The attitudes, with each cluster of the `verified` edges turned to suit the `joins`."""
        clusters = self.graph.take(verified).forest.components
        turns = self.graph.take(joins).contracted(clusters, fit.attitudes).forest.attitudes
        return product(turns[clusters], fit.attitudes)

    def _refitted(self, kept: Flags, start: Array) -> Fit:
        system = System(self.graph.take(kept), self.afford)
        return Fit(self.graph, kept, system, minimize(system, start, TUNING.rough_step))

    def _reject_and_admit(self, fit: Fit) -> Fit:
        """Drop the edges that do not fit, and take in those that do. Clusters stay as they are."""
        steps, admissions = 0, np.zeros(len(self.graph), np.int64)
        while True:
            self.widened = above_noise(self.widened, fit)
            kept = self._without_worst_outliers(fit)
            if steps < TUNING.admitting_steps and (kept == fit.kept).all():
                # An edge that has been dropped again gets one more chance.
                reach = TUNING.loop_reach * TUNING.loop_growth**steps
                admitted = self._admissible(fit, ~kept & (admissions < 2), reach)
                kept, admissions, steps = kept | admitted, admissions + admitted, steps + 1
            if (kept == fit.kept).all():
                return fit
            fit = self._refitted(kept, fit.attitudes)

    def _thresholded(self, fit: Fit) -> Fit:
        """So that the threshold alone tells the kept edges from the others."""
        for _ in range(TUNING.admitting_steps):
            kept = self.trusted | (fit.residuals <= self.threshold)
            kept |= self.graph.joining(kept, fit.residuals)
            if (kept == fit.kept).all():
                break
            fit = self._refitted(kept, fit.attitudes)
        return fit

    def _admissible(self, fit: Fit, candidates: Flags, reach: float) -> Flags:
        """An edge may be off by more than the threshold, where the others' errors explain that."""
        is_explained = fit.studentized <= np.minimum(fit.gates, self.widened)
        fits = (fit.deleted_residuals <= self.widened) | is_explained | self._shows_bias(fit)
        fits &= candidates & fit.is_redundant
        # Short loops come first, as they leave a wrong edge the least room.
        clusters = fit.edge_clusters
        shortest = maxima(fit.redundancies[fits], clusters[fits], fit.cluster_count)
        return np.asarray(fits & (reach * fit.redundancies >= shortest[clusters]))

    def _shows_bias(self, fit: Fit) -> Flags:
        """A bias adds up faster along a loop than noise does. Edges that agree may show that."""
        is_near = fit.deleted_residuals <= TUNING.confirming_angle
        is_sure = self.scores <= self.p_values[0]
        return np.asarray(is_near & is_sure & (fit.studentized <= self.widened))

    def _without_worst_outliers(self, fit: Fit) -> Flags:
        is_wrong = fit.studentized > TUNING.hysteresis * np.minimum(fit.gates, self.widened)
        is_wrong &= fit.deleted_residuals > TUNING.hysteresis * self.widened
        is_wrong |= fit.residuals > self.widened
        is_wrong &= fit.kept & fit.is_redundant & ~self.trusted
        clusters = fit.edge_clusters
        worst = maxima(fit.studentized[is_wrong], clusters[is_wrong], fit.cluster_count)
        is_wrong &= fit.studentized >= TUNING.worst_share * worst[clusters]
        # All edges of a chain have the studentised residual of its wrong one.
        ranks = np.where(is_wrong, fit.studentized * (1 + TUNING.tie * self.blame_ranks), np.inf)
        kept = fit.kept & ~is_wrong
        return np.asarray(kept | self.graph.joining(kept, ranks) if is_wrong.any() else kept)

    def _with_larger_consensus(self, fit: Fit, found: list[ConsensusSet]) -> Fit:
        """With the sets that have more edges than they break, if that is better in the end."""
        kept, attitudes = fit.kept.copy(), fit.attitudes.copy()
        is_claimed = np.zeros(self.graph.size, np.bool_)
        for other in sorted(found, key=lambda each: len(each.lost) - len(each.gained)):
            border = self.graph.take(np.concatenate([other.gained, other.lost])).ends
            if len(other.gained) > len(other.lost) and not is_claimed[border].any():
                kept[other.gained], kept[other.lost], is_claimed[border] = True, False, True
                attitudes[other.nodes] = product(other.turn[None], attitudes[other.nodes])
        if not is_claimed.any():
            return fit
        kept |= self.graph.joining(kept, self.blame_ranks)
        return self._better(fit, self._reject_and_admit(self._refitted(kept, attitudes)))
