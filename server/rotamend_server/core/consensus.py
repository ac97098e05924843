"""Alignment that rejects outliers: seeded RANSAC with local optimisation (Chum et al. 2003)."""

import math
from dataclasses import replace

import numpy as np

from ..kernels import codes
from ..kernels import consensus as kernels
from .alignment import Alignment, Model, Problems, align
from .items import Array, Codes, Flags, Integers, all_ok, norms
from .pacing import checkpoint

MAX_TRIALS = 131_072
# Candidates are compared on at most this many points, so a trial's cost does not grow with the set.
PREVIEW_POINTS = 1024
_MISS_CHANCE = 1e-6
_LARGEST_ROUND = 4096
_MAX_REFITS = 20


def align_robustly(
    problems: Problems,
    model: Model,
    status: Codes,
    threshold: float,
    *,
    covariance: bool = False,
    sigma: float | None = None,
) -> Alignment:
    """Fit the largest set of points that one transform brings within `threshold` of their targets.

    Without such a set, clearly beyond chance, the best fit found is NOT_CONVERGED.
    """
    weights = np.ones(len(problems.source)) if problems.weights is None else problems.weights
    inliers, agreed = np.zeros(len(weights), np.bool_), np.ones(len(status), np.bool_)
    fitted = weights.copy()
    for k in np.flatnonzero(status == codes.OK):
        first, stop = problems.offsets[k : k + 2]
        rows = first + np.flatnonzero(weights[first:stop] > 0)
        search = _Search(
            problems.source[rows], problems.target[rows], weights[rows], model, threshold
        )
        inliers[rows], agreed[k] = search.run()
        if inliers[rows].any():
            fitted[rows] *= inliers[rows]
    fit = align(
        replace(problems, weights=fitted), model, status, covariance=covariance, sigma=sigma
    )
    fit.status[~agreed & (fit.status < codes.INVALID)] = codes.NOT_CONVERGED
    return replace(fit, inliers=inliers)


class _Search:
    def __init__(
        self, source: Array, target: Array, weights: Array, model: Model, threshold: float
    ) -> None:
        self.source, self.target, self.weights = source, target, weights
        self.model, self.threshold = model, threshold
        self.count = len(source)
        self.sample_size = 2 if model in ("rotation", "yaw") else 3
        self.random = np.random.PCG64(0)

    def run(self) -> tuple[Flags, bool]:
        """The inliers, and whether they are a consensus."""
        best = self._settle(self._fit(np.ones(self.count, np.bool_)))
        if best.all() or self.count <= self.sample_size:
            return best, bool(best.all())
        preview = np.argsort(self.random.random_raw(self.count))[:PREVIEW_POINTS]
        seen = self.source[preview], self.target[preview]
        trials, size = 0, 64
        while trials < min(self._trials_needed(int(best.sum())), MAX_TRIALS):
            checkpoint()
            fits, scores = self._sample(size), np.empty(size)
            kernels.support(
                *seen, fits.rotation, fits.translation, fits.scale, self.threshold, scores
            )
            # A minimal sample fits loosely, so half the best support is worth a refit.
            if scores.max() > best[preview].sum() / 2:
                candidate = self._settle(fits, int(scores.argmax()))
                best = candidate if candidate.sum() > best.sum() else best
            trials, size = trials + size, min(2 * size, _LARGEST_ROUND)
        return best, self._is_consensus(best, trials)

    def _draw(self, count: int, below: int) -> Integers:
        return (self.random.random_raw(count) % np.uint64(below)).astype(np.int64)

    def _sample(self, size: int) -> Alignment:
        rows = self._draw(size * self.sample_size, self.count)
        offsets = np.arange(size + 1) * self.sample_size
        return align(
            Problems(self.source[rows], self.target[rows], None, offsets), self.model, all_ok(size)
        )

    def _fit(self, chosen: Flags) -> Alignment:
        whole = Problems(self.source, self.target, self.weights * chosen, np.array([0, self.count]))
        return align(whole, self.model, all_ok(1))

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
        return max(map(self._fixed_point, starts), key=lambda chosen: int(chosen.sum()))

    def _fixed_point(self, chosen: Flags) -> Flags:
        for _ in range(_MAX_REFITS):
            checkpoint()
            if not chosen.any():
                break
            previous, chosen = (
                chosen,
                self._misses(self._fit(chosen), 0, self.source, self.target) <= 1,
            )
            if np.array_equal(chosen, previous):
                break
        return chosen

    def _trials_needed(self, inliers: int) -> float:
        clean = math.perm(inliers, self.sample_size) / self.count**self.sample_size
        needed = math.log(_MISS_CHANCE) / math.log1p(-clean) if clean else math.inf
        # By then every possible sample has been drawn, but for the same small chance.
        exhausted = (
            -math.log(_MISS_CHANCE)
            * self.count**self.sample_size
            / math.factorial(self.sample_size)
        )
        return min(needed, exhausted)

    def _is_consensus(self, chosen: Flags, trials: int) -> bool:
        """A majority, or more than unrelated points would give in so many trials."""
        from scipy.special import bdtrc  # Slow to import, and most calls never come here.

        extra, others = int(chosen.sum()) - self.sample_size, self.count - self.sample_size
        if extra < 1 or self._trials_needed(int(chosen.sum())) > 3 * MAX_TRIALS:
            return False
        if extra >= 2 and chosen.sum() > self.count / 2:
            return True
        rows = self._draw(20_000, self.count)
        strangers = (rows + 1 + self._draw(len(rows), self.count - 1)) % self.count
        misses = self._misses(self._fit(chosen), 0, self.source[rows], self.target[strangers])
        # A small set has too few wrong pairs to count, so its extent gives a second estimate.
        extent = float(np.median(norms(self.target - np.median(self.target, axis=0))))
        ratio = self.threshold / max(extent, self.threshold)
        chance = max(
            float(np.mean(misses <= 1)), ratio ** (2 if self.model == "rotation" else 3) / 2
        )
        tried = min(trials, math.comb(self.count, self.sample_size))
        return bool(tried * bdtrc(extra - 1, others, chance) < 1e-3)
