"""The effective noise of a fit, from the batch means of its residuals, and its 95% bound.

The blocks' scatter is the noise that did not average out. If neighbouring blocks still agree, the
error is a trend as long as the data, most of which the fit has absorbed, and all the blocks
together count as less than one sample.
"""

import math

from .batch_means import BLOCK_COUNT, BLOCK_SCATTER, LAG, SAMPLES, SCATTER
from .blocks import load_number, load_padded, load_vector, store
from .eigen import eigen_of_three
from .jit import Numbers, NumbersOut, Rows, RowsOut, StackOut, View, helper, kernel
from .lanes import WIDTH, Real, fma, select
from .vectors import (
    IDENTITY,
    Matrix,
    Vector,
    add,
    component_sum,
    dot,
    matrix_is_finite,
    matrix_peak,
    matrix_scale,
    matrix_scale_add,
    scale,
    subtract,
    transform,
    unit_of,
)

# How many times the residuals' trend the fit is taken to have absorbed, as a variance. It was
# set on the trajectories of `make trust`.
_ABSORBED_TREND = 2.0
# Each axis's noise leans towards the mean of all axes, as if by this many more samples.
_POOLING = 2.0
# Blocks with fewer degrees of freedom than this judge the noise worse than the samples do.
_LEAST_BLOCK_FREEDOM = 2.0
# A first-order bound beyond this many radians means nothing, and becomes π.
LINEAR_REACH = 1.0
# The variance of an angle about which nothing is known.
UNKNOWN_VARIANCE = math.pi**2 / 3
# The share of errors that a bound holds. `bound_of` is fitted to it.
CONFIDENCE = 0.95
_QUANTILE_FIT = 2.84  # For k axes, the quantile of χ²/k is about 1 plus this over √k.
_FREEDOM_FIT = 0.5, 0.646  # The degrees of freedom count as this line in 1/√k times themselves.
# The 99th percentile of χ² lies about this many times √freedom + 1 above its mean.
_IMPLAUSIBLE_EXCESS = 3.3


@helper
def _load_scatter(statistics: View, at: int, start: int) -> Matrix:
    xx, yy = load_padded(statistics[at], start), load_padded(statistics[at + 1], start)
    zz, xy = load_padded(statistics[at + 2], start), load_padded(statistics[at + 3], start)
    xz, yz = load_padded(statistics[at + 4], start), load_padded(statistics[at + 5], start)
    return (xx, xy, xz), (xy, yy, yz), (xz, yz, zz)


@helper
def _trace(m: Matrix) -> Real:
    return m[0][0] + m[1][1] + m[2][2]


@helper
def noise_of(
    statistics: View, start: int, axes: Matrix, sizes: Vector, absorbed: Vector, stated: Real
) -> tuple[Vector, Real, Real]:
    """The variance along each axis that independent samples of weight one would need to have, to
    cause this fit's error; its degrees of freedom; and the residuals' plain variance.

    An axis stands for `sizes` numbers of each residual, and has lost `absorbed` degrees of freedom
    to the fit. Unless its size is 0 or 1, all axes get the same variance. `stated` is the caller's
    own variance, or zero. It is believed unless the residuals are clearly larger.
    """
    samples = load_padded(statistics[SAMPLES], start)
    blocks = load_padded(statistics[BLOCK_COUNT], start)
    scatter = _load_scatter(statistics, SCATTER, start)
    block_scatter = _load_scatter(statistics, BLOCK_SCATTER, start)
    size = component_sum(sizes)
    unknowns = component_sum(absorbed)
    block_squares = _trace(block_scatter)
    freedom, block_freedom = fma(size, samples, -unknowns), fma(size, blocks, -unknowns)
    plain = select(freedom > 0.5, _trace(scatter) / freedom, 0.0)
    # Errors that oscillate within a block cancel in it, so the blocks alone could flatter them.
    count, freedom, pooled, scatter = select(
        (block_freedom >= _LEAST_BLOCK_FREEDOM) & (block_squares > plain * block_freedom),
        (blocks, block_freedom, block_squares / block_freedom, block_scatter),
        (samples, freedom, plain, scatter),
    )
    x, y, z = axes
    along = (
        dot(x, transform(scatter, x)),
        dot(y, transform(scatter, y)),
        dot(z, transform(scatter, z)),
    )
    prior, left = _POOLING * pooled, subtract(scale(count, sizes), absorbed)
    variances = (
        sizes[0] * (along[0] + prior) / (left[0] + _POOLING),
        sizes[1] * (along[1] + prior) / (left[1] + _POOLING),
        sizes[2] * (along[2] + prior) / (left[2] + _POOLING),
    )
    # Noise that keeps to one axis has shown itself in a third as many numbers.
    evenness = (
        component_sum(variances) * component_sum(variances) / (size * dot(variances, variances))
    )
    variances, evenness = select(
        (pooled > 0.0) & (sizes[2] == 1.0), (variances, evenness), ((pooled, pooled, pooled), 1.0)
    )
    believed = pooled * freedom < stated * (
        freedom + _IMPLAUSIBLE_EXCESS * (math.sqrt(abs(freedom)) + 1.0)
    )
    variances, freedom = select(
        believed | ((stated > 0.0) & (freedom < 0.5)),
        ((stated, stated, stated), math.inf),
        (variances, select(freedom > 0.5, max(freedom * evenness, min(freedom, 2.0)), 0.0)),
    )
    # Independent noise gives a correlation of this size by chance, so only the excess counts.
    chance = 1.0 / math.sqrt(size * blocks)
    correlation = load_padded(statistics[LAG], start) * blocks / (block_squares * (blocks - 1.0))
    shared = min((correlation - chance) / (1.0 - chance), 1.0)
    trend = select(
        (shared > 0.0) & (block_freedom > 0.5),
        _ABSORBED_TREND * blocks * shared * shared * pooled,
        0.0,
    )
    return add(variances, (trend, trend, trend)), freedom, plain


@helper
def bound_of(variances: Vector, freedom: Real) -> Real:
    """The length that an error with these variances, themselves estimated, stays under 95% of the
    time.

    It takes the error as spread evenly over k axes (Satterthwaite 1946). The quantile of
    F(k, freedom) has a closed form for k = 2, and two lines in 1/√k fit it to k = 1 and 3.
    """
    variance = component_sum(variances)
    inverse_root_k = math.sqrt(dot(variances, variances)) / variance
    # (eˣ − 1)/x: a series for x/8, and three doublings.
    x = (
        -math.log(1.0 - CONFIDENCE)
        / 4.0
        / (freedom * fma(_FREEDOM_FIT[0], inverse_root_k, _FREEDOM_FIT[1]))
    )
    correction = fma(x, fma(x, fma(x, 1.0 / 24.0, 1.0 / 6.0), 0.5), 1.0)
    for _ in range(3):
        correction, x = correction * fma(0.5 * x, correction, 1.0), x + x
    bound = math.sqrt(variance * fma(_QUANTILE_FIT, inverse_root_k, 1.0) * correction)
    bound = select(variance == 0.0, 0.0, bound)
    return select((bound < LINEAR_REACH) & (freedom > 0.0), bound, math.pi)


@kernel
def noises(
    statistics: Rows,
    has_axes: bool,
    size: float,
    unknowns: float,
    stated: Numbers,
    axes: StackOut,
    variances: RowsOut,
    freedom: NumbersOut,
    plain: NumbersOut,
) -> None:
    """With `has_axes`, the variances lie along the principal axes of the residuals."""
    sizes, absorbed = (size / 3, size / 3, size / 3), (unknowns / 3, unknowns / 3, unknowns / 3)
    for start in range(0, len(freedom), WIDTH):
        scatter = matrix_scale_add(
            1.0,
            _load_scatter(statistics, SCATTER, start),
            _load_scatter(statistics, BLOCK_SCATTER, start),
        )
        scatter = select(matrix_is_finite(scatter) & has_axes, scatter, IDENTITY)
        frame = eigen_of_three(matrix_scale(1.0 / unit_of(matrix_peak(scatter)), scatter))[1]
        found = noise_of(statistics, start, frame, sizes, absorbed, load_number(stated, start))
        store(axes, start, frame)
        store(variances, start, found[0])
        store(freedom, start, found[1])
        store(plain, start, found[2])


@kernel
def bounds(variances: Rows, freedom: Numbers, result: NumbersOut) -> None:
    for start in range(0, len(result), WIDTH):
        store(result, start, bound_of(load_vector(variances, start), load_number(freedom, start)))
