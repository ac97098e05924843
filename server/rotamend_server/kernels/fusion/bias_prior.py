"""A gyro whose bias is small about two axes has been calibrated, and so is good about the third.

The bias about the vertical is the last to show, and until then its estimate would spin the heading.
So the bias's prior is a mixture of ever narrower ones. The filter runs under the widest, and the
mixture is applied afresh to each of its results. A bias that shows late thus undoes the belief.
"""

import math

from ..foundations.jit import helper, routine
from ..foundations.vectors import (
    IDENTITY,
    ZERO,
    Matrix,
    add,
    determinant,
    dot,
    inverse,
    matrix_scale,
    matrix_scale_add,
    outer_add,
    read_matrix,
    read_vector,
    scale,
    scale_add,
    transform,
    write_matrix,
    write_vector,
)
from .kalman import filled, load, plus_times, save
from .state import BIAS, State, Update
from .tuning import Tuning


@routine
def apply_mixture(state: State, tuning: Tuning, update: Update) -> None:
    """Add the mixture's effect to the correction, and note it so that the next update can undo it.

    A narrower prior is a measurement of zero. Its odds are the ratio of the posterior density of
    that measurement to its prior density (Dickey 1971).
    """
    rows, wide = state.covariance, tuning.bias_sigma**2
    own: Matrix = (
        read_vector(rows[BIAS], BIAS),
        read_vector(rows[BIAS + 1], BIAS),
        read_vector(rows[BIAS + 2], BIAS),
    )
    bias = add(read_vector(state.estimate, BIAS), read_vector(update.correction, BIAS))
    total, adjoint, information, narrow = 1.0, ZERO, (ZERO, ZERO, ZERO), wide
    for _ in range(int(tuning.narrow_priors)):
        narrow /= tuning.bias_narrowing**2
        variance = narrow * wide / (wide - narrow)
        covariance = matrix_scale_add(variance, IDENTITY, own)
        precision = inverse(covariance)
        own_adjoint = scale(-1.0, transform(precision, bias))
        odds = math.sqrt((wide + variance) ** 3 / determinant(covariance)) / tuning.narrow_priors
        # Nearly the exponential, without the C library, whose last bit depends on the machine.
        odds /= (1.0 - dot(own_adjoint, bias) / 128.0) ** 64
        total, adjoint = total + odds, scale_add(odds, own_adjoint, adjoint)
        information = matrix_scale_add(odds, precision, information)
        information = outer_add(scale(-odds, own_adjoint), own_adjoint, information)
    adjoint = scale(1.0 / total, adjoint)
    write_vector(update.bias_adjoint, adjoint)
    information = outer_add(adjoint, adjoint, matrix_scale(1.0 / total, information))
    write_matrix(update.bias_information, information)

    prior_shift = filled(0.0)
    for axis in range(3):
        prior_shift = plus_times(prior_shift, -adjoint[axis], load(rows, BIAS + axis))
    save(state.prior_shift, 0, prior_shift)
    save(update.correction, 0, plus_times(load(update.correction), -1.0, prior_shift))


@helper
def variance_of(state: State, update: Update, at: int) -> float:
    """Of one unknown, under the mixture."""
    shared = read_vector(state.covariance[at], BIAS)
    learnt = dot(shared, transform(read_matrix(update.bias_information), shared))
    found: float = state.covariance[at, at] - learnt
    return found
