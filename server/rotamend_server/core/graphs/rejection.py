"""Chooses the edges to keep. It starts from the surest cycles, and grows clusters from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..foundations.items import Array, Flags
from . import contest
from .budget import Afford
from .checks import CONFIRMING, Fit
from .descent import ROUGH, descended
from .graph import Graph, peaks, product
from .optimum import optimum
from .rivals import Rival, rivals
from .systems import System

# In each round, a cycle counts if a wrong edge would close it so well with at most this chance.
# Chance is far more generous in the plane.
_SPACE_CHANCES = 1e-4, 1e-3, 1e-3, 0.01, 0.01, 0.1
_PLANE_CHANCES = 0.01, 0.01, 0.03, 0.03, 0.1
# Each step drops the edges with this share of the worst surprise, as the others may only echo it.
_WORST_SHARE = 0.7
# A kept edge must be this much worse than one that is taken in, lest it go in and out.
_RELUCTANCE = 1.25
# Each step takes in the edges whose loops are at most this many times as long as the shortest.
# That grows by a factor with each step, so that the longest get their turn.
_LONGER_LOOP, _IMPATIENCE = 4.0, 1.25
# After this many steps, edges are only dropped. Rivals take over in at most this many rounds.
_ADMITTING_STEPS, _RIVAL_ROUNDS = 30, 4
# Surprises within this share of each other are a tie.
_TIE = 1e-3


@dataclass(frozen=True)
class Choice:
    """`disputed` has the nodes that another choice, nearly as good, places elsewhere."""

    fit: Fit
    rivals: list[Rival]
    disputed: Flags


@dataclass(frozen=True)
class Rejection:
    """`doubts`, from 0 to 1, say which edge to blame where the cycles cannot."""

    graph: Graph
    trusted: Flags
    doubts: Array
    threshold: float
    afford: Afford

    @property
    def chances(self) -> tuple[float, ...]:
        return _PLANE_CHANCES if self.graph.is_planar else _SPACE_CHANCES

    @cached_property
    def scores(self) -> Array:
        return self.graph.cycle_scores()

    def choose(self) -> Choice:
        fit, disputed = self._first()
        fit, scores = self._grown(fit)
        joins = self.graph.joining(fit.kept, self.doubts)
        fit = self._cleaned(self._refitted(fit.kept | joins, self._moved(fit, fit.kept, joins)))
        scores[scores > self.chances[-1]] = np.inf
        for rounds_left in range(_RIVAL_ROUNDS, -1, -1):
            fit = self._completed(fit)
            found = list(rivals(fit, self.trusted, scores, self.threshold))
            if not rounds_left or (better := self._overturned(fit, found)) is fit:
                break
            scores[fit.kept & ~better.kept] = 0.0
            fit = better
        return Choice(fit, found, disputed)

    def _first(self) -> tuple[Fit, Flags]:
        """From the trusted edges and the surest cycles. Also gives the disputed nodes."""
        seeds = self.trusted | (self.scores <= self.chances[0])
        fit = self._seeded(seeds)
        ends = self.graph.take(self.trusted).forest.components[self.graph.ends].reshape(-1, 2)
        is_judged = seeds & ~self.trusted & (ends[:, 0] == ends[:, 1])
        if not is_judged.any():
            return fit, np.zeros(self.graph.size, np.bool_)
        # Wrong edges may agree, and bend the trusted ones. So those get to judge them first, too.
        wary = self._seeded(seeds & ~is_judged)
        return self._better(fit, wary), contest.disputed(fit, wary, self.threshold)

    def _grown(self, fit: Fit) -> tuple[Fit, Array]:
        """Join the clusters by the cycles among them. Also gives each edge's best score."""
        graph, chances, scores = self.graph, self.chances, self.scores.copy()
        for chance in chances[1:]:
            # A bridge is only a guess, which the cycles between the clusters may now correct.
            firm = fit.kept & (fit.is_checked | self.trusted)
            chains = graph.joining(firm, self.doubts, only_chains=True)
            attitudes, clusters = self._moved(fit, firm, chains), graph.take(firm | chains).forest
            between = graph.contracted(clusters.components, attitudes)
            rows = np.flatnonzero(between.tails != between.heads)
            own = between.take(rows).cycle_scores()
            scores[rows] = np.minimum(scores[rows], own)
            chains[rows[own <= chance]] = True
            if (firm | chains != fit.kept).any():
                fit = self._cleaned(self._refitted(firm | chains, self._moved(fit, firm, chains)))
        return fit, scores

    def _seeded(self, kept: Flags) -> Fit:
        system = System(self.graph.take(kept), self.afford)
        attitudes = optimum(system, system.graph.forest.attitudes).attitudes
        return self._cleaned(Fit(self.graph, kept, system, attitudes))

    def _better(self, first: Fit, second: Fit) -> Fit:
        is_second = contest.second_wins(first, second, self.threshold)
        if not is_second.any():
            return first
        attitudes = np.where(is_second[:, None], second.attitudes, first.attitudes)
        return self._refitted(
            np.where(is_second[self.graph.tails], second.kept, first.kept), attitudes
        )

    def _moved(self, fit: Fit, firm: Flags, joins: Flags) -> Array:
        """The attitudes, with each cluster of the `firm` edges turned to suit the `joins`."""
        clusters = self.graph.take(firm).forest.components
        turns = self.graph.take(joins).contracted(clusters, fit.attitudes).forest.attitudes
        return product(turns[clusters], fit.attitudes)

    def _refitted(self, kept: Flags, start: Array) -> Fit:
        system = System(self.graph.take(kept), self.afford)
        return Fit(self.graph, kept, system, descended(system, start, ROUGH))

    def _cleaned(self, fit: Fit) -> Fit:
        """Drop the edges that do not fit, and take in those that do. Clusters stay as they are."""
        steps, admissions = 0, np.zeros(len(self.graph), np.int64)
        while True:
            kept = self._without_the_worst(fit)
            if steps < _ADMITTING_STEPS and (kept == fit.kept).all():
                # An edge that has been dropped again gets one more chance.
                admitted = self._fitting(
                    fit, ~kept & (admissions < 2), _LONGER_LOOP * _IMPATIENCE**steps
                )
                kept, admissions, steps = kept | admitted, admissions + admitted, steps + 1
            if (kept == fit.kept).all():
                return fit
            fit = self._refitted(kept, fit.attitudes)

    def _completed(self, fit: Fit) -> Fit:
        """So that the threshold alone tells the kept edges from the others."""
        for _ in range(_ADMITTING_STEPS):
            kept = self.trusted | (fit.residuals <= self.threshold)
            kept |= self.graph.joining(kept, fit.residuals)
            if (kept == fit.kept).all():
                break
            fit = self._refitted(kept, fit.attitudes)
        return fit

    def _fitting(self, fit: Fit, candidates: Flags, reach: float) -> Flags:
        """An edge may miss by more than the threshold, where the others' errors explain that."""
        is_explained = fit.surprises <= np.minimum(fit.tolerances, self.threshold)
        fits = (fit.misses <= self.threshold) | is_explained | self._is_drift(fit)
        fits &= candidates & fit.is_checked
        # Short loops come first, as they leave a wrong edge the least room.
        clusters = fit.edge_clusters
        shortest = peaks(fit.shares[fits], clusters[fits], fit.cluster_count)
        return np.asarray(fits & (reach * fit.shares >= shortest[clusters]))

    def _is_drift(self, fit: Fit) -> Flags:
        """A biased sensor drifts further than noise does. Edges that agree may show that."""
        is_plausible = (fit.misses <= CONFIRMING) & (fit.surprises <= self.threshold)
        return is_plausible & (self.scores <= self.chances[0])

    def _without_the_worst(self, fit: Fit) -> Flags:
        is_wrong = fit.surprises > _RELUCTANCE * np.minimum(fit.tolerances, self.threshold)
        is_wrong &= fit.misses > _RELUCTANCE * self.threshold
        is_wrong |= fit.residuals > self.threshold
        is_wrong &= fit.kept & fit.is_checked & ~self.trusted
        clusters = fit.edge_clusters
        worst = peaks(fit.surprises[is_wrong], clusters[is_wrong], fit.cluster_count)
        is_wrong &= fit.surprises >= _WORST_SHARE * worst[clusters]
        # All edges of a chain are as surprising as its wrong one.
        doubts = np.where(is_wrong, fit.surprises * (1 + _TIE * self.doubts), np.inf)
        kept = fit.kept & ~is_wrong
        return kept | self.graph.joining(kept, doubts) if is_wrong.any() else kept

    def _overturned(self, fit: Fit, found: list[Rival]) -> Fit:
        """With the rivals that have more edges than they break, if that is better in the end."""
        kept, attitudes = fit.kept.copy(), fit.attitudes.copy()
        is_settled = np.zeros(self.graph.size, np.bool_)
        for rival in sorted(found, key=lambda each: len(each.lost) - len(each.gained)):
            border = self.graph.take(np.concatenate([rival.gained, rival.lost])).ends
            if len(rival.gained) > len(rival.lost) and not is_settled[border].any():
                kept[rival.gained], kept[rival.lost], is_settled[border] = True, False, True
                attitudes[rival.nodes] = product(rival.turn[None], attitudes[rival.nodes])
        if not is_settled.any():
            return fit
        better = self._cleaned(
            self._refitted(kept | self.graph.joining(kept, self.doubts), attitudes)
        )
        return self._better(fit, better)
