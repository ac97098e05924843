"""The search for a consensus: seeded RANSAC with local optimisation (Chum et al. 2003)."""

import math
from functools import cached_property

import numpy as np

from ...kernels.alignment import ransac as kernels
from ...kernels.foundations import codes
from ..foundations.cancellation import checkpoint
from ..foundations.items import Array, Flags, Integers, all_ok, norms
from . import least_squares
from .problems import Alignment, Model, Problems, Settings

# Enough for some 95% outliers.
MAX_TRIALS = 131_072
# Candidates are compared on at most this many points, so a trial's cost does not grow with the set.
PREVIEW_POINTS = 1024
# The search ends once the chance of having missed a better set is this small.
_MISS_CHANCE = 1e-6
# Rounds of trials double: an easy problem ends soon, and a hard one pays for few rounds.
_FIRST_ROUND, _LARGEST_ROUND = 64, 4096
# Inliers settle in a few refits, or else swing between two sets for ever.
_MAX_REFITS = 20
# A refit also starts from the pairs within this many thresholds, as a minimal sample fits loosely.
_GENEROUS = 3
# A second set of this share of the best one's size is its rival.
_RIVAL_SHARE = 0.9
# A consensus is believed if unrelated points give one with less than this chance, which this many
# random pairings measure well enough.
_FALSE_CHANCE, _PAIRINGS = 1e-3, 20_000
# A search that would need over this many times its trials has seen too little to vouch for
# anything.
_MOST_SHORTFALL = 3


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
        self.best = self.runner_up = np.zeros(self.count, np.bool_)
        self.preview = np.argsort(self.random.random_raw(self.count))[:PREVIEW_POINTS]

    @cached_property
    def least_scale(self) -> float:
        """A smaller one shrinks the source to a dot, which fits any targets that coincide."""
        extent = _extent(self.source[self.preview])
        return self.threshold / extent if self.model == "similarity" and extent else 0.0

    def run(self) -> int:
        """Find `best`, and give a status for it."""
        whole = self._fit(~self.best)
        if (self._misses(whole, 0, self.source, self.target) <= 1).all():
            self.best = ~self.best
            return codes.OK
        self._consider(self._settle(whole))
        trials, size = 0, _FIRST_ROUND
        while self.count > self.sample_size and trials < min(self._trials_needed(), MAX_TRIALS):
            checkpoint()
            fits = self._sample(size)
            self._try_best_of(fits, self.preview)
            self._try_best_of(fits, self.preview[~self.best[self.preview]])
            trials, size = trials + size, min(2 * size, _LARGEST_ROUND)
        if not self._is_consensus(trials):
            return codes.NOT_CONVERGED
        rivalled = (self.runner_up & ~self.best).sum() >= _RIVAL_SHARE * self.best.sum()
        return codes.AMBIGUOUS if rivalled else codes.OK

    def crowd(self) -> Flags | None:
        """The best set's pairs in one place, if they are most of it and fix no rotation."""
        if self.best.sum() < 2 * self.sample_size:
            return None
        middle = np.median(self.target[self.best], axis=0)
        crowd = self.best & (norms(self.target - middle) <= self.threshold)
        is_most = crowd.sum() > self.best.sum() / 2
        return crowd if is_most and self._fit(crowd).uncertainty[0] == np.pi else None

    def squared_misses(self, source: Array, target: Array) -> Array:
        """Of any pairs under the best set's fit, in units of the threshold."""
        return self._misses(self._fit(self.best), 0, source, target)

    def _try_best_of(self, fits: Alignment, rows: Integers) -> None:
        """A minimal sample fits loosely, so half the best support is worth a refit."""
        wanted, scores = self.best[self.preview].sum() / 2, np.empty(len(fits.scale))
        if len(rows) > wanted:
            transforms = fits.rotation, fits.translation, fits.scale
            kernels.support(
                self.source[rows], self.target[rows], *transforms, self.threshold, scores
            )
            scores[fits.scale < self.least_scale] = 0
            if scores.max() > wanted:
                self._consider(self._settle(fits, int(scores.argmax())))

    def _consider(self, candidate: Flags) -> None:
        if candidate.sum() > self.best.sum():
            self.best, candidate = candidate, self.best
        if (candidate & ~self.best).sum() > (self.runner_up & ~self.best).sum():
            self.runner_up = candidate

    def _draw(self, count: int, below: int) -> Integers:
        return (self.random.random_raw(count) % np.uint64(below)).astype(np.int64)

    def _sample(self, size: int) -> Alignment:
        rows = self._draw(size * self.sample_size, self.count)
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
        tight, generous = misses <= 1, misses <= _GENEROUS**2
        starts = [tight] if np.array_equal(tight, generous) else [tight, generous]
        return max(map(self._fixed_point, starts), key=lambda chosen: int(chosen.sum()))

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
        clean = math.perm(int(self.best.sum()), self.sample_size) / self.count**self.sample_size
        needed = math.log(_MISS_CHANCE) / math.log1p(-clean) if clean else math.inf
        # By then every possible sample has been drawn, but for the same small chance.
        exhausted = (
            -math.log(_MISS_CHANCE)
            * self.count**self.sample_size
            / math.factorial(self.sample_size)
        )
        return min(needed, exhausted)

    def _is_consensus(self, trials: int) -> bool:
        """A majority, or more than unrelated points would give in so many trials."""
        from scipy.special import betainc  # Slow to import, and most calls never come here.

        size, inliers = self.sample_size, np.flatnonzero(self.best)
        if len(inliers) <= size or self._trials_needed() > _MOST_SHORTFALL * MAX_TRIALS:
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
        tried = min(trials, math.comb(self.count, size))
        return independent > size and bool(
            tried * betainc(independent - size, outliers + 1, chance) < _FALSE_CHANCE
        )

    def _chance(self, fit: Alignment, rows: Integers) -> float:
        """How often one of these points fits the target of another."""
        ours = self._draw(_PAIRINGS, len(rows))
        theirs = (ours + 1 + self._draw(len(ours), len(rows) - 1)) % len(rows)
        return float(
            np.mean(self._misses(fit, 0, self.source[rows[ours]], self.target[rows[theirs]]) <= 1)
        )
