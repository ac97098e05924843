"""Noise and 95% bounds for any fit, from its residuals. The kernels have the method."""

import math
from dataclasses import dataclass

import numpy as np

from ...kernels.foundations import error_bounds as kernels
from ...kernels.foundations.batch_means import (
    BATCH_STATE_SIZE,
    BLOCK_COUNT,
    REPEATS,
    SAMPLES,
    STATISTICS_SIZE,
    accumulate_groups,
)
from ...kernels.foundations.blocks import aligned_scratch, padded
from .items import Array, Flags, Integers, transposed

# On real trajectories, this limit leaves about 2% of the OK fits over 10° off, and flags about an
# eighth of those within 2°.
DEFAULT_MAX_UNCERTAINTY = math.radians(20)
UNKNOWN_VARIANCE = kernels.UNKNOWN_VARIANCE

# SciPy's quantile needs finite degrees of freedom; this many are as good as infinite.
_MOST_FREEDOM = 1e9


@dataclass(slots=True)
class Noise:
    """For each group, what independent samples of weight one would need to cause its fit's error.

    `variances` lie along the rows of `axes`, and rest on `freedom` degrees of freedom, which are
    zero if the fit leaves no residual. `plain` is the residuals' own variance. `statistics` has the
    kernels' sums.
    """

    variances: Array
    axes: Array
    freedom: Array
    plain: Array
    statistics: Array

    @property
    def pooled(self) -> Array:
        return np.asarray(self.variances.mean(axis=1))

    @property
    def samples(self) -> Array:
        """How many have weight enough to count."""
        return np.asarray(self.statistics[SAMPLES])

    @property
    def covariance(self) -> Array:
        return transposed(self.axes) @ (self.axes * self.variances[:, :, None])

    @property
    def has_repeats(self) -> Flags:
        """Whether samples seem to repeat, and are worth `without_repeats`."""
        return np.asarray(self.statistics[REPEATS] > 0)


def noise_of(
    residuals: Array,
    weights: Array,
    influences: Array,
    offsets: Integers,
    unknowns: float,
    *,
    size: int | None = None,
    stated: Array | float = 0.0,
) -> Noise:
    """`influences` are each sample's share in its group's fit, at least half of it by weight.

    A residual has `size` free numbers, by default as many as it has columns. Only in 3-D do the
    axes get variances of their own. `stated` is a variance that the caller has given.
    """
    count, columns = len(offsets) - 1, residuals.shape[1]
    sums, part = np.zeros((STATISTICS_SIZE, padded(count))), np.empty((STATISTICS_SIZE, count))
    statistics, state = sums[:, :count], aligned_scratch(BATCH_STATE_SIZE)
    for first in range(0, columns, 3):
        three = residuals[:, first : first + 3]
        three = (
            np.ascontiguousarray(three)
            if three.shape[1] == 3
            else np.pad(three, ((0, 0), (0, first + 3 - columns)))
        )
        accumulate_groups(three, weights, influences, offsets, state, part)
        statistics += part
    for shared in (SAMPLES, BLOCK_COUNT):
        statistics[shared] = part[shared]
    return noise_from(sums, count, size or columns, unknowns, stated, has_axes=columns == 3)


def noise_from(
    statistics: Array,
    count: int,
    size: int,
    unknowns: float,
    stated: Array | float,
    *,
    has_axes: bool,
) -> Noise:
    """The same, from padded statistics that a kernel has filled."""
    axes, variances = np.empty((count, 3, 3)), np.empty((count, 3))
    freedom, plain = np.empty(count), np.empty(count)
    given = np.array(stated, np.float64, ndmin=1)
    kernels.noises(statistics, has_axes, size, unknowns, given, axes, variances, freedom, plain)
    return Noise(variances, axes, freedom, plain, statistics[:, :count])


def bounds(variances: Array, freedom: Array) -> Array:
    """The angle that an error stays under 95% of the time, given its principal variances."""
    count, size = variances.shape
    if size <= 3:
        in_space, result = np.zeros((count, 3)), np.empty(count)
        in_space[:, :size] = np.maximum(variances, 0.0)
        kernels.bounds(in_space, freedom, result)
        return result
    from scipy.special import fdtri  # Slow to import, and most calls never come here.

    variance = variances.sum(axis=1)
    evenly = variance**2 / np.sum(variances**2, axis=1)
    result = np.sqrt(
        variance
        * fdtri(
            np.nan_to_num(evenly, nan=1), np.minimum(freedom, _MOST_FREEDOM), kernels.CONFIDENCE
        )
    )
    return np.where(result < kernels.LINEAR_REACH, result, np.pi)
