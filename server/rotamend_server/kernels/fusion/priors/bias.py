"""A gyro whose bias is small about two axes has been calibrated, and so is good about the third.

The bias about the vertical is the last to show, and until then its estimate would spin the heading.
So the bias's prior is a mixture of ever narrower ones, and the filter runs under the widest.
"""

import math

from ...foundations.jit import routine
from ...foundations.vectors import (
    IDENTITY,
    ZERO,
    determinant,
    dot,
    inverse,
    matrix_scale,
    matrix_scale_add,
    outer_add,
    scale,
    scale_add,
    transform,
    write_matrix,
    write_vector,
)
from ..state import State, Update
from ..tuning import Tuning
from .mixture import BIASES, covariance_of, mean_of, nearly_exp, shift


@routine
def apply(state: State, tuning: Tuning, update: Update) -> None:
    """A narrower prior is a measurement of zero.

    Its odds are the ratio of the posterior density of that measurement to its prior density.
    """
    bias, own = mean_of(state, update, BIASES), covariance_of(state, BIASES)
    wide = tuning.bias_sigma**2
    total, adjoint, information, narrow = 1.0, ZERO, (ZERO, ZERO, ZERO), wide
    for _ in range(int(tuning.narrow_priors)):
        narrow /= tuning.bias_narrowing**2
        variance = narrow * wide / (wide - narrow)
        covariance = matrix_scale_add(variance, IDENTITY, own)
        precision = inverse(covariance)
        own_adjoint = scale(-1.0, transform(precision, bias))
        odds = math.sqrt((wide + variance) ** 3 / determinant(covariance)) / tuning.narrow_priors
        odds *= nearly_exp(0.5 * dot(own_adjoint, bias))
        total, adjoint = total + odds, scale_add(odds, own_adjoint, adjoint)
        information = matrix_scale_add(odds, precision, information)
        information = outer_add(scale(-odds, own_adjoint), own_adjoint, information)
    adjoint = scale(1.0 / total, adjoint)
    write_vector(update.bias_prior.adjoint, adjoint)
    information = outer_add(adjoint, adjoint, matrix_scale(1.0 / total, information))
    write_matrix(update.bias_prior.information, information)
    shift(state, update, update.bias_prior, BIASES)
