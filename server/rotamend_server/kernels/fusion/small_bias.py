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
from .records import BIAS, State, Update
from .tuning import Tuning

# Each prior is this many times narrower than the last. Together they weigh as much as the widest.
_NARROWING, _NARROW_PRIORS = 4.0, 4


@routine
def weigh(state: State, tuning: Tuning, update: Update) -> None:
    """Add the mixture's effect to the correction, and note it so that the next update can undo it.

    A narrower prior is a measurement of zero. Its odds are the ratio of the posterior density of
    that measurement to its prior density (Dickey 1971).
    """
    rows, wide = state.covariance, tuning.bias_spread**2
    own: Matrix = (
        read_vector(rows[BIAS], BIAS),
        read_vector(rows[BIAS + 1], BIAS),
        read_vector(rows[BIAS + 2], BIAS),
    )
    bias = add(read_vector(state.estimate, BIAS), read_vector(update.correction, BIAS))
    total, pull, information, narrow = 1.0, ZERO, (ZERO, ZERO, ZERO), wide
    for _ in range(_NARROW_PRIORS):
        narrow /= _NARROWING**2
        variance = narrow * wide / (wide - narrow)
        spread = matrix_scale_add(variance, IDENTITY, own)
        precision = inverse(spread)
        back = scale(-1.0, transform(precision, bias))
        odds = math.sqrt((wide + variance) ** 3 / determinant(spread)) / _NARROW_PRIORS
        # Nearly the exponential, without the C library, whose last bit depends on the machine.
        odds /= (1.0 - dot(back, bias) / 128.0) ** 64
        total, pull = total + odds, scale_add(odds, back, pull)
        information = matrix_scale_add(odds, precision, information)
        information = outer_add(scale(-odds, back), back, information)
    pull = scale(1.0 / total, pull)
    write_vector(update.bias_pull, pull)
    information = outer_add(pull, pull, matrix_scale(1.0 / total, information))
    write_matrix(update.bias_information, information)

    undoing = filled(0.0)
    for axis in range(3):
        undoing = plus_times(undoing, -pull[axis], load(rows, BIAS + axis))
    save(state.undoing, 0, undoing)
    save(update.correction, 0, plus_times(load(update.correction), -1.0, undoing))


@helper
def variance_of(state: State, update: Update, at: int) -> float:
    """Of one unknown, under the mixture."""
    shared = read_vector(state.covariance[at], BIAS)
    learnt = dot(shared, transform(read_matrix(update.bias_information), shared))
    found: float = state.covariance[at, at] - learnt
    return found
