"""The search for a consensus: LO-RANSAC (Chum, Matas and Kittler 2003), seeded by cliques.

All problems take each step together, and drop out as they finish. They share the random numbers,
so a problem's result does not depend on the others.
"""

import math
from dataclasses import replace

import numpy as np

from ...kernels.alignment import ransac as kernels
from ...kernels.alignment.tuning import ALIGNMENT
from ...kernels.foundations.blocks import aligned_scratch, padded
from ..foundations.cancellation import checkpoint, slices_with_checkpoints
from ..foundations.groups import for_each_row, group_counts
from ..foundations.items import Array, Flags, Integers, offsets_of
from .pairs import Pairs, Transforms

_TRIAL_WORK = 300  # ns to draw and fit a sample. Each pair that scores it adds about one.


def uniform(generator: np.random.PCG64, *shape: int) -> Array:
    """Numbers under one. Only the generator's raw bits are the same in every NumPy."""
    return np.asarray((generator.random_raw(shape) >> np.uint64(11)) * 2.0**-53)


class Search:
    """Finds the `best` set of each problem's pairs, and notes the `rivals` that lost to it.

    The first pairs of a large problem stand for all, so they must come in random order.
    """

    def __init__(self, pairs: Pairs) -> None:
        self.pairs, count, rows = pairs, len(pairs.counts), len(pairs.source)
        self.rivals: list[Flags] = []
        self.trials = np.zeros(count, np.int64)
        self._errors, self._rows = np.empty(rows), np.empty(rows, np.int64)
        # A smaller scale shrinks the source to a dot, which fits any targets that coincide.
        self._least_scales = np.zeros(count)
        self.best, self.sizes = np.zeros(rows, np.bool_), np.zeros(count, np.int64)
        # Whether one fit to all pairs leaves no outlier.
        self.is_clean = np.zeros(count, np.bool_)

    def run(self) -> None:
        pairs, whole = self.pairs, Transforms.of(self.pairs.fit())
        self.is_clean = group_counts(pairs.errors(whole) <= 1, pairs.offsets) == pairs.counts
        self.best = for_each_row(self.is_clean, pairs.offsets)
        self.sizes = pairs.counts * self.is_clean
        if len(active := np.flatnonzero(~self.is_clean)):
            if pairs.model == "similarity":
                extents = pairs.extents(pairs.source)
                np.divide(pairs.threshold, extents, out=self._least_scales, where=extents > 0)
            self._consider(self._locally_optimized(active, whole.take(active)))
            self._sample(active)

    def _sample(self, active: Integers) -> None:
        generator, draws, cliques = np.random.PCG64(0), 1, np.zeros_like(self.trials)
        while True:
            goes_on = (self.trials < self._trials_needed()) & (cliques < ALIGNMENT.max_cliques)
            if not len(active := active[goes_on[active]]):
                return
            counts = self._round(active, uniform(generator, ALIGNMENT.anchors, draws, 3))
            cliques[active] += counts * (self.pairs.model != "similarity")
            self.trials[active] += draws * ALIGNMENT.anchors
            draws = min(2 * draws, ALIGNMENT.most_draws)

    def _round(self, active: Integers, shares: Array) -> Integers:
        """Refit the best candidate, and the best among the outliers, which may be a rival.

        Returns how many candidates each problem had.
        """
        pairs, count = self.pairs, len(active)
        counts, scores = np.empty(count, np.int64), np.empty((2, count))
        winners = Transforms(
            np.empty((2, count, 3, 3)), np.empty((2, count, 3)), np.empty((2, count))
        )
        previewed = min(int(pairs.counts[active].max()), ALIGNMENT.preview_points)
        inliers = self.best.astype(np.float64)
        for part in slices_with_checkpoints(count, shares[..., 0].size * (_TRIAL_WORK + previewed)):
            samples, counts[part] = self._cliques(active[part], shares)
            candidates = Transforms.of(samples.fit())
            own = np.zeros((2, len(active[part])))
            indices = np.zeros(own.shape, np.int64)
            given = offsets_of(counts[part]), self._least_scales, inliers
            kernels.best_supported(
                *pairs.for_kernels, active[part], *candidates, *given, own, indices
            )
            scores[:, part] = own
            if own.any():
                for whole, some in zip(winners, candidates, strict=True):
                    whole[:, part] = some[indices]
        for kind, score in enumerate(scores):
            # A minimal sample fits loosely, so half the best support is worth a refit.
            support = group_counts(self.best, pairs.offsets, ALIGNMENT.preview_points)
            if len(worthy := np.flatnonzero(score > support[active] / 2)):
                starts = Transforms(*(each[kind, worthy] for each in winners))
                self._consider(self._locally_optimized(active[worthy], starts))
        return counts

    def _cliques(self, chosen: Integers, shares: Array) -> tuple[Pairs, Integers]:
        """Early rounds use a part of the pool. With a free scale, any sample is a clique."""
        pairs, size = self.pairs, self.pairs.sample_size
        pool = min(ALIGNMENT.pool_points, shares.shape[1] * ALIGNMENT.preview_points)
        tolerance = math.inf if pairs.model == "similarity" else 2.0
        scratch = aligned_scratch(padded(pool)), np.empty(pool, np.int64)
        samples = np.empty((len(chosen) * shares[..., 0].size, size), np.int64)
        counts = np.empty(len(chosen), np.int64)
        total = kernels.draw_cliques(
            *pairs.for_kernels, chosen, pool, tolerance, shares, *scratch, samples, counts
        )
        unweighted = replace(pairs, weights=None)
        return unweighted.take(samples[:total].ravel(), np.arange(total + 1) * size), counts

    def _locally_optimized(self, chosen: Integers, starts: Transforms) -> Flags:
        """Refit until the inliers stand still, from a tight start and from a loose one."""
        tight = np.zeros_like(self.best)
        first = self._mark(chosen, starts, 1.0, tight)
        loose = tight.copy()
        self._fixed_point(*first, tight)
        wider, inliers = self._mark(chosen, starts, ALIGNMENT.loose_threshold**2, loose)
        self._fixed_point(wider, inliers, loose)
        offsets, is_larger = self.pairs.offsets, np.zeros(len(self.sizes), np.bool_)
        is_larger[wider] = (group_counts(loose, offsets) > group_counts(tight, offsets))[wider]
        return np.where(for_each_row(is_larger, offsets), loose, tight)

    def _mark(
        self, chosen: Integers, transforms: Transforms, limit: float, marks: Flags
    ) -> tuple[Integers, Pairs]:
        """Mark the inliers. Gives the problems whose marks have changed, and their inliers."""
        pairs, counts = self.pairs, np.empty(len(chosen), np.int64)
        kernels.squared_residuals(*pairs.for_kernels, chosen, *transforms, self._errors)
        total = kernels.mark_inliers(
            self._errors, pairs.offsets, chosen, limit, marks.view(np.uint8), self._rows, counts
        )
        return chosen[counts > 0], pairs.take(self._rows[:total], offsets_of(counts[counts > 0]))

    def _fixed_point(self, chosen: Integers, inliers: Pairs, marks: Flags) -> None:
        for _ in range(ALIGNMENT.max_refits):
            if not len(chosen):
                return
            checkpoint()
            fits = Transforms.of(inliers.fit())
            fits.scale[fits.scale < self._least_scales[chosen]] = np.nan  # So nothing fits it.
            chosen, inliers = self._mark(chosen, fits, 1.0, marks)

    def _consider(self, candidates: Flags) -> None:
        sizes = group_counts(candidates, self.pairs.offsets)
        wins = for_each_row(sizes > self.sizes, self.pairs.offsets)
        self.rivals.append(np.where(wins, self.best, candidates))
        self.best, self.sizes = np.where(wins, candidates, self.best), np.maximum(sizes, self.sizes)

    def _trials_needed(self) -> Array:
        counts, size = self.pairs.counts.astype(np.float64), self.pairs.sample_size
        clean = np.prod([(self.sizes - k).clip(0) / counts for k in range(size)], axis=0)
        # After so many for each, every possible sample has been drawn, but for a small chance.
        repeats, samples = -math.log(ALIGNMENT.failure_chance), counts**size / math.factorial(size)
        needed = repeats / np.maximum(-np.log1p(-clean), 1 / samples)
        return np.where(counts > size, np.minimum(needed, ALIGNMENT.max_trials), 0.0)
