"""Alignment that rejects outliers: seeded RANSAC with local optimisation (Chum et al. 2003)."""

import math
from functools import cached_property

import numpy as np

from ...kernels import codes
from ...kernels import consensus as kernels
from ..evidence import row_keys, without_repeats
from ..items import Array, Codes, Flags, Integers, all_ok, norms
from ..pacing import checkpoint
from . import least_squares
from .problems import Alignment, Model, Problems, Settings
from .review import reviewed_fit

MAX_TRIALS = 131_072
# Candidates are compared on at most this many points, so a trial's cost does not grow with the set.
PREVIEW_POINTS = 1024
_MISS_CHANCE = 1e-6
_LARGEST_ROUND = 4096
_MAX_REFITS = 20
# A pair has no vote if its weight is under this share of that of the few heaviest.
_LEAST_WEIGHT = 1e-6
# Pairs that share a cube this many thresholds wide, in both sets, are one piece of evidence.
_CELL_WIDTH = 2.0


def align_robustly(problems: Problems, settings: Settings, status: Codes) -> Alignment:
    """Fit the best-supported set of points that one transform brings within the threshold.

    Without such a set, clearly beyond chance, the best fit found is NOT_CONVERGED. Another set with
    nearly the same support makes it AMBIGUOUS.
    """
    assert settings.inlier_threshold is not None
    source, target, weights = problems.source, problems.target, problems.all_weights
    votes = without_repeats(np.hstack([source, target]), weights, problems.offsets)
    inliers, verdicts = np.zeros(len(weights), np.bool_), all_ok(len(status))
    fitted = weights.copy()
    for k in np.flatnonzero(status == codes.OK):
        rows = slice(*problems.offsets[k : k + 2])
        ordinary = np.sort(votes[rows][votes[rows] > 0])[-4:][0]
        voters = rows.start + np.flatnonzero(votes[rows] > _LEAST_WEIGHT * ordinary)
        search = _Search(
            source[voters], target[voters], votes[voters], settings.model, settings.inlier_threshold
        )
        chosen, verdicts[k] = search.run()
        if chosen.any():
            if len(voters) < np.count_nonzero(weights[rows]):
                inliers[rows] = search.agreeing(chosen, source[rows], target[rows])
            inliers[voters] = chosen
            inliers[rows] &= weights[rows] > 0
            fitted[rows] *= inliers[rows]
    fit = reviewed_fit(problems.weighted(fitted), settings, status)
    doubted = (verdicts != codes.OK) & (fit.status < codes.INVALID)
    fit.status[doubted], fit.uncertainty[doubted] = verdicts[doubted], np.pi
    fit.inliers = inliers
    return fit


def _extent(points: Array) -> float:
    """The median distance from the middle, among distinct points."""
    distinct = np.unique(points, axis=0)
    return float(np.median(norms(distinct - np.median(distinct, axis=0))))


class _Search:
    def __init__(
        self, source: Array, target: Array, weights: Array, model: Model, threshold: float
    ) -> None:
        self.source, self.target, self.weights = source, target, weights
        self.model, self.threshold = model, threshold
        self.count = len(source)
        self.sample_size = 2 if model in ("rotation", "yaw") else 3
        self.random = np.random.PCG64(0)
        self.best = self.runner_up = np.zeros(self.count, np.bool_)

    @cached_property
    def _shuffled(self) -> Integers:
        return np.argsort(self.random.random_raw(self.count))

    @cached_property
    def cells(self) -> Integers:
        """A number for each pair, which it shares with those too close to tell apart."""
        shrink = np.float64(1.0)
        if self.model == "similarity":
            shrink = np.ptp(self.target, axis=0).max() / np.ptp(self.source, axis=0).max()
        both = np.hstack([self.source * shrink, self.target])
        # Centred on the median, so that a cluster that holds most pairs is not cut by the walls.
        corners = np.round((both - np.median(both, axis=0)) / (_CELL_WIDTH * self.threshold))
        if not np.isfinite(corners).all():
            return np.arange(self.count)
        return np.unique(row_keys(corners), return_inverse=True)[1]

    @cached_property
    def spread_out(self) -> Integers:
        """One pair from each cell, in random order."""
        firsts = np.unique(self.cells[self._shuffled], return_index=True)[1]
        return self._shuffled[np.sort(firsts)]

    @cached_property
    def least_scale(self) -> float:
        """A smaller one shrinks the source to a dot, which fits any targets that coincide."""
        extent = _extent(self.source[self.spread_out[:PREVIEW_POINTS]])
        return self.threshold / extent if self.model == "similarity" and extent else 0.0

    def run(self) -> tuple[Flags, int]:
        """The inliers, and a status for them."""
        whole = self._fit(~self.best)
        if (self._misses(whole, 0, self.source, self.target) <= 1).all():
            return ~self.best, codes.OK
        self._consider(self._settle(whole))
        trials, size = 0, 64
        # Where pairs crowd together, the crowd may be the answer or may hide it. So both are tried.
        pools = [self._shuffled] + [self.spread_out] * (len(self.spread_out) < self.count)
        while self.count > self.sample_size and trials < min(self._trials_needed(), MAX_TRIALS):
            checkpoint()
            for pool in pools:
                fits, preview = self._sample(size, pool), pool[:PREVIEW_POINTS]
                self._try_best_of(fits, preview, preview)
                self._try_best_of(fits, preview, preview[~self.best[preview]])
            trials, size = trials + size, min(2 * size, _LARGEST_ROUND)
        if not self._is_consensus(trials * len(pools)):
            return self.best, codes.NOT_CONVERGED
        rivalled = self._support(self.runner_up & ~self.best) >= 0.9 * self._support(self.best)
        return self.best, codes.AMBIGUOUS if rivalled else codes.OK

    def agreeing(self, chosen: Flags, source: Array, target: Array) -> Flags:
        """Which of any pairs are within the threshold of the fit to the chosen ones."""
        return self._misses(self._fit(chosen), 0, source, target) <= 1

    def _support(self, chosen: Flags) -> float:
        """The number of cells, and a fraction for that of pairs."""
        return float(np.count_nonzero(np.bincount(self.cells[chosen])) + chosen.mean() / 2)

    def _try_best_of(self, fits: Alignment, preview: Integers, rows: Integers) -> None:
        """A minimal sample fits loosely, so half the best support is worth a refit."""
        wanted, scores = self.best[preview].sum() / 2, np.empty(len(fits.scale))
        if len(rows) > wanted:
            transforms = fits.rotation, fits.translation, fits.scale
            kernels.support(
                self.source[rows], self.target[rows], *transforms, self.threshold, scores
            )
            scores[fits.scale < self.least_scale] = 0
            if scores.max() > wanted:
                self._consider(self._settle(fits, int(scores.argmax())))

    def _consider(self, candidate: Flags) -> None:
        if self._support(candidate) > self._support(self.best):
            self.best, candidate = candidate, self.best
        if self._support(candidate & ~self.best) > self._support(self.runner_up & ~self.best):
            self.runner_up = candidate

    def _draw(self, count: int, below: int) -> Integers:
        return (self.random.random_raw(count) % np.uint64(below)).astype(np.int64)

    def _sample(self, size: int, pool: Integers) -> Alignment:
        rows = pool[self._draw(size * self.sample_size, len(pool))]
        offsets = np.arange(size + 1) * self.sample_size
        return self._solve(Problems(self.source[rows], self.target[rows], None, offsets))

    def _fit(self, chosen: Flags) -> Alignment:
        offsets = np.array([0, self.count])
        return self._solve(Problems(self.source, self.target, self.weights * chosen, offsets))

    def _solve(self, problems: Problems) -> Alignment:
        status = all_ok(len(problems.offsets) - 1)
        return least_squares.solve(problems, Settings(self.model), status)[0]

    def _misses(self, fit: Alignment, k: int, source: Array, target: Array) -> Array:
        misses = np.empty(len(source))
        transform = fit.rotation[k], fit.translation[k], fit.scale[k]
        kernels.squared_misses(source, target, *transform, self.threshold, misses)
        return misses

    def _settle(self, fit: Alignment, k: int = 0) -> Flags:
        """Refit until the inliers stand still, from a tight start and from a generous one."""
        misses = self._misses(fit, k, self.source, self.target)
        tight, generous = misses <= 1, misses <= 9
        starts = [tight] if np.array_equal(tight, generous) else [tight, generous]
        return max(map(self._fixed_point, starts), key=self._support)

    def _fixed_point(self, chosen: Flags) -> Flags:
        for _ in range(_MAX_REFITS):
            checkpoint()
            if not chosen.any() or (fit := self._fit(chosen)).scale[0] < self.least_scale:
                return np.zeros_like(chosen)
            previous, chosen = chosen, self._misses(fit, 0, self.source, self.target) <= 1
            if np.array_equal(chosen, previous):
                break
        return chosen

    def _trials_needed(self) -> float:
        """To find a set with as many cells as the best, among pairs that are spread out."""
        return self._trials_to_find(int(self._support(self.best)), len(self.spread_out))

    def _trials_to_find(self, good: int, count: int) -> float:
        size = self.sample_size
        clean = math.perm(good, size) / count**size
        needed = math.log(_MISS_CHANCE) / math.log1p(-clean) if clean else math.inf
        # By then every possible sample has been drawn, but for the same small chance.
        return min(needed, -math.log(_MISS_CHANCE) * count**size / math.factorial(size))

    def _is_consensus(self, trials: int) -> bool:
        """A majority, or more than unrelated points would give in so many trials."""
        from scipy.special import betainc  # Slow to import, and most calls never come here.

        size, inliers = self.sample_size, np.flatnonzero(self.best)
        cells = int(self._support(self.best))
        needed = min(self._trials_needed(), self._trials_to_find(len(inliers), self.count))
        if cells <= size or needed > 3 * MAX_TRIALS:
            return False
        if cells >= size + 2 and cells > len(self.spread_out) / 2:
            return True
        # A crowd says nothing about chance, so each cell is represented by one pair.
        inliers = inliers[np.unique(self.cells[inliers], return_index=True)[1]]
        others = self.spread_out[~self.best[self.spread_out]]
        fit, everyone = self._fit(self.best), np.concatenate([inliers, others])
        # Inliers that fit each other's targets, as neighbours on a trajectory do, count as one.
        independent = 1 / (1 / cells + self._chance(fit, inliers))
        outliers = len(others) * independent / cells
        # A small set has too few wrong pairs to count, so its extent gives a second estimate.
        extent = _extent(self.target[self.spread_out[:PREVIEW_POINTS]])
        ratio = self.threshold / max(extent, self.threshold)
        chance = max(
            self._chance(fit, everyone), ratio ** (2 if self.model == "rotation" else 3) / 2
        )
        tried = min(trials, math.comb(len(everyone), size))
        return independent > size and bool(
            tried * betainc(independent - size, outliers + 1, chance) < 1e-3
        )

    def _chance(self, fit: Alignment, rows: Integers) -> float:
        """How often one of these points fits the target of another."""
        ours = self._draw(20_000, len(rows))
        theirs = (ours + 1 + self._draw(len(ours), len(rows) - 1)) % len(rows)
        return float(
            np.mean(self._misses(fit, 0, self.source[rows[ours]], self.target[rows[theirs]]) <= 1)
        )
