"""The search for a consensus: LO-RANSAC (Chum, Matas and Kittler 2003), seeded by cliques."""

import math
from functools import cached_property

import numpy as np

from ...kernels.alignment import ransac as kernels
from ...kernels.alignment.tuning import ALIGNMENT
from ...kernels.foundations import codes
from ..foundations.cancellation import checkpoint
from ..foundations.items import Array, Flags, Integers, all_ok, norms
from . import least_squares
from .problems import Alignment, Model, Problems, Settings


def _extent(points: Array) -> float:
    """The median distance from the middle, among distinct points."""
    distinct = np.unique(points, axis=0)
    return float(np.median(norms(distinct - np.median(distinct, axis=0))))


class Search:
    def __init__(
        self, source: Array, target: Array, weights: Array, model: Model, threshold: float
    ) -> None:
        self.source, self.target, self.weights = source, target, weights
        self.model, self.threshold = model, threshold
        self.count = len(source)
        self.sample_size = 2 if model in ("rotation", "yaw") else 3
        self.random = np.random.PCG64(0)
        self.best = np.zeros(self.count, np.bool_)
        self.rivals: list[Integers] = []
        self.pool = np.argsort(self.random.random_raw(self.count))[: ALIGNMENT.pool_points]
        self.preview = self.pool[: ALIGNMENT.preview_points]

    @cached_property
    def least_scale(self) -> float:
        """A smaller one shrinks the source to a dot, which fits any targets that coincide."""
        extent = _extent(self.source[self.preview])
        return self.threshold / extent if self.model == "similarity" and extent else 0.0

    def run(self) -> int:
        """Find `best`, and give a status for it."""
        whole = self._fit(~self.best)
        if (self._errors(whole, 0, self.source, self.target) <= 1).all():
            self.best = ~self.best
            return codes.OK
        self._consider(self._locally_optimize(whole))
        trials, draws, cliques = 0, 1, 0
        while trials < self._trials_needed() and cliques < ALIGNMENT.max_cliques:
            checkpoint()
            if len(samples := self._cliques(draws)):
                self._try_best_of(self._fit_each(samples))
            cliques += len(samples) * (self.model != "similarity")
            trials, draws = trials + draws * ALIGNMENT.anchors, min(2 * draws, ALIGNMENT.most_draws)
        if not self._is_consensus(trials):
            return codes.NOT_CONVERGED
        return codes.OK if self._leads() else codes.AMBIGUOUS

    def _leads(self) -> bool:
        """Whether the best set is clearly larger than any other.

        Where most pairs fit neither, they are matches of look-alike places, which agree in
        patches. So each cell then counts once.
        """
        size = self.best.sum()
        second = max((np.count_nonzero(~self.best[each]) for each in self.rivals), default=0)
        if second >= ALIGNMENT.second_share * size:
            return False
        if size + second > self.count / 2:
            return True
        cells, rival_cells = self._cell_counts
        return cells >= ALIGNMENT.least_lead * rival_cells

    @cached_property
    def _cell_counts(self) -> tuple[int, int]:
        """Of the best set, and of its strongest rival where that differs clearly."""
        is_far = self.squared_residuals(self.source, self.target) > ALIGNMENT.loose_threshold**2
        rival = max((self._cells(each[is_far[each]]) for each in self.rivals), default=0)
        return self._cells(np.flatnonzero(self.best)), rival

    def _stands_out(self) -> bool:
        """Whether it has more cells than the rivals by more than Poisson counts differ."""
        cells, rival = self._cell_counts
        # A rival of under half the support is not recorded.
        least = max(rival, cells / 2)
        return cells - least > ALIGNMENT.lead_sigmas * math.sqrt(cells + least)

    def _cells(self, rows: Integers) -> int:
        """How many cubes, as wide as the threshold, these targets occupy."""
        return len(np.unique(np.floor(self.target[rows] / self.threshold), axis=0))

    def cluster(self) -> Flags | None:
        """The best set's pairs in one place, if they are most of it and fix no rotation."""
        if self.best.sum() < 2 * self.sample_size:
            return None
        middle = np.median(self.target[self.best], axis=0)
        cluster = self.best & (norms(self.target - middle) <= self.threshold)
        is_most = cluster.sum() > self.best.sum() / 2
        return cluster if is_most and self._fit(cluster).uncertainty[0] == np.pi else None

    def squared_residuals(self, source: Array, target: Array) -> Array:
        """Of any pairs, under the best set's fit."""
        return self._errors(self._fit(self.best), 0, source, target)

    def _try_best_of(self, fits: Alignment) -> None:
        """Refit the best overall, and the best among the outliers, which may be a rival."""
        is_inlier = self.best[self.preview]
        outside = self._support(fits, self.preview[~is_inlier])
        for scores in (outside + self._support(fits, self.preview[is_inlier]), outside):
            # A minimal sample fits loosely, so half the best support is worth a refit.
            if scores.max() > self.best[self.preview].sum() / 2:
                self._consider(self._locally_optimize(fits, int(scores.argmax())))

    def _support(self, fits: Alignment, rows: Integers) -> Array:
        scores = np.zeros(len(fits.scale))
        transforms = fits.rotation, fits.translation, fits.scale
        if len(rows):
            kernels.support(
                self.source[rows], self.target[rows], *transforms, self.threshold, scores
            )
        return np.where(fits.scale < self.least_scale, 0.0, scores)

    def _consider(self, candidate: Flags) -> None:
        if candidate.sum() > self.best.sum():
            self.best, candidate = candidate, self.best
        self.rivals.append(np.flatnonzero(candidate))

    def _draw(self, count: int, below: int) -> Integers:
        return (self.random.random_raw(count) % np.uint64(below)).astype(np.int64)

    @cached_property
    def _pool_in_thresholds(self) -> tuple[Array, Array]:
        return self.source[self.pool] / self.threshold, self.target[self.pool] / self.threshold

    def _cliques(self, draws: int) -> Integers:
        """Early rounds use a part of the pool. With a free scale, any sample is a clique."""
        count = min(len(self.pool), draws * ALIGNMENT.preview_points)
        tolerance = math.inf if self.model == "similarity" else 2.0
        samples = self._draw(ALIGNMENT.anchors * draws * self.sample_size, 2**62)
        samples = samples.reshape(-1, self.sample_size)
        source, target = self._pool_in_thresholds
        found = kernels.draw_cliques(
            source[:count],
            target[:count],
            tolerance,
            self._draw(ALIGNMENT.anchors, count),
            np.empty(count, np.int64),
            samples,
        )
        return np.asarray(self.pool[samples[:found]])

    def _fit_each(self, samples: Integers) -> Alignment:
        rows, offsets = samples.ravel(), np.arange(len(samples) + 1) * self.sample_size
        return self._solve(Problems(self.source[rows], self.target[rows], None, offsets))

    def _fit(self, chosen: Flags) -> Alignment:
        rows = np.flatnonzero(chosen)
        source, target = self.source.take(rows, axis=0), self.target.take(rows, axis=0)
        return self._solve(Problems(source, target, self.weights[rows], np.array([0, len(rows)])))

    def _solve(self, problems: Problems) -> Alignment:
        status = all_ok(len(problems.offsets) - 1)
        return least_squares.solve(problems, Settings(self.model), status)[0]

    def _errors(self, fit: Alignment, k: int, source: Array, target: Array) -> Array:
        """The squared residuals under fit k, in units of the threshold."""
        errors = np.empty(len(source))
        transform = fit.rotation[k], fit.translation[k], fit.scale[k]
        kernels.squared_residuals(source, target, *transform, self.threshold, errors)
        return errors

    def _locally_optimize(self, fit: Alignment, k: int = 0) -> Flags:
        """Refit until the inliers stand still, from a tight start and from a loose one."""
        errors = self._errors(fit, k, self.source, self.target)
        tight, loose = errors <= 1, errors <= ALIGNMENT.loose_threshold**2
        starts = [tight] if np.array_equal(tight, loose) else [tight, loose]
        return max(map(self._fixed_point, starts), key=lambda chosen: int(chosen.sum()))

    def _fixed_point(self, chosen: Flags) -> Flags:
        for _ in range(ALIGNMENT.max_refits):
            checkpoint()
            if not chosen.any() or (fit := self._fit(chosen)).scale[0] < self.least_scale:
                return np.zeros_like(chosen)
            previous = chosen
            chosen = self._errors(fit, 0, self.source, self.target) <= 1
            if np.array_equal(chosen, previous):
                break
        return chosen

    def _trials_needed(self) -> float:
        if self.count <= self.sample_size:
            return 0.0
        clean = math.perm(int(self.best.sum()), self.sample_size) / self.count**self.sample_size
        needed = math.log(ALIGNMENT.failure_chance) / math.log1p(-clean) if clean else math.inf
        # By then every possible sample has been drawn, but for the same small chance.
        samples = self.count**self.sample_size / math.factorial(self.sample_size)
        return min(needed, -math.log(ALIGNMENT.failure_chance) * samples, ALIGNMENT.max_trials)

    def _is_consensus(self, trials: int) -> bool:
        """A majority, or more than unrelated points would give in so many trials."""
        from scipy.special import betainc  # Slow to import, and most calls never come here.

        size, inliers = self.sample_size, np.flatnonzero(self.best)
        if len(inliers) <= size:
            return False
        if len(inliers) >= size + 2 and len(inliers) > self.count / 2:
            return True
        fit = self._fit(self.best)
        # Inliers that fit each other's targets, as neighbours on a trajectory do, count as one.
        independent = 1 / (1 / len(inliers) + self._chance(fit, inliers))
        outliers = (self.count - len(inliers)) * independent / len(inliers)
        # A small set has too few wrong pairs to count, so its extent gives a second estimate.
        ratio = self.threshold / max(_extent(self.target[self.preview]), self.threshold)
        chance = max(
            self._chance(fit, np.arange(self.count)),
            ratio ** (2 if self.model == "rotation" else 3) / 2,
        )
        # The rivals show what many trials gain by chance, so a set far beyond them counts as one.
        tried = 1 if self._stands_out() else min(trials, math.comb(self.count, size))
        return independent > size and bool(
            tried * betainc(independent - size, outliers + 1, chance) < ALIGNMENT.false_alarm
        )

    def _chance(self, fit: Alignment, rows: Integers) -> float:
        """How often one of these points fits the target of another."""
        ours = self._draw(ALIGNMENT.pairings, len(rows))
        theirs = (ours + 1 + self._draw(len(ours), len(rows) - 1)) % len(rows)
        errors = self._errors(fit, 0, self.source[rows[ours]], self.target[rows[theirs]])
        return float(np.mean(errors <= 1))
