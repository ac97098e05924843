"""The gyro's scale, as a mixture of hypotheses about the error d in: rate = (1 + d)·reading.

Most gyros are nearly right, as the filter assumes. Others are off by one factor on all axes, which
is also what a wrong clock does, or have one axis reversed.

The remaining hypotheses blame the motion, and only take weight from those. A vehicle tilts its
acceleration with it, which hides its turns about one or two axes, and an aircraft's about all.
So a gyro that reads twice too much is left to `agreement.py`. So are two reversed axes, which to a
magnetometer look like one of its own.
"""

import math
from typing import TypeAlias

from ...foundations.jit import helper, routine
from ...foundations.vectors import (
    IDENTITY,
    ZERO,
    Matrix,
    Vector,
    dot,
    matrix_scale,
    matrix_scale_add,
    outer_add,
    peak,
    scale,
    scale_add,
    transform,
    write_matrix,
    write_vector,
)
from ..state import LAG, State, Update
from ..tuning import Tuning
from .mixture import SCALES, covariance_of, mean_of, nearly_exp, pick, shift

# The axes that share one error, its mean and its sigma, and the prior odds against no error.
Hypothesis: TypeAlias = tuple[Vector, float, float, float]
# Its posterior odds, as a factor and an exponent, and the mean and the variance of its error.
Fit: TypeAlias = tuple[float, float, float, float]
# The first are the three reversed axes, and the last the six sets of axes that a vehicle can hide.
_POOR, _UNDERSTATED, _AIRCRAFT, _VEHICLE, _COUNT = 3, 4, 5, 6, 12
_ALL_AXES = 1.0, 1.0, 1.0


@helper
def _axes(bits: int) -> Vector:
    return float(bits & 1), float(bits >> 1 & 1), float(bits >> 2 & 1)


@helper
def _hypothesis(tuning: Tuning, index: int, vehicle_odds: float) -> Hypothesis:
    if index < _POOR:
        return _axes(1 << index), -2.0, 0.0, tuning.reversed_odds
    if index == _POOR:
        return _ALL_AXES, 0.0, tuning.poor_scale_sigma, tuning.poor_scale_odds
    if index == _UNDERSTATED:
        return _ALL_AXES, 1.0, tuning.understated_sigma, tuning.understated_odds
    if index == _AIRCRAFT:
        return _ALL_AXES, tuning.aircraft_error, tuning.aircraft_sigma, tuning.aircraft_odds
    return _axes(index - _VEHICLE + 1), tuning.vehicle_error, tuning.vehicle_sigma, vehicle_odds


@helper
def _fit(hypothesis: Hypothesis, score: Vector, information: Matrix) -> Fit:
    axes, mean, sigma, odds = hypothesis
    slope, curvature = dot(axes, score), max(dot(axes, transform(information, axes)), 0.0)
    narrowing = 1.0 / (1.0 + sigma * sigma * curvature)
    variance, residual = sigma * sigma * narrowing, slope - mean * curvature
    exponent = mean * (slope - 0.5 * mean * curvature) + 0.5 * variance * residual * residual
    return odds * math.sqrt(narrowing), exponent, mean + variance * residual, variance


@helper
def _best_exponent(
    tuning: Tuning, score: Vector, information: Matrix, start: int, stop: int
) -> float:
    best = 0.0
    for index in range(start, stop):
        best = max(best, _fit(_hypothesis(tuning, index, 0.0), score, information)[1])
    return best


@routine
def _estimate(
    state: State, tuning: Tuning, update: Update, precision: float
) -> tuple[Vector, Matrix]:
    """An estimate of d and its mean square error.

    The filter's own prior, of this precision, lets it find a small share of any error. That gives
    the likelihood of d.
    """
    # A body whose acceleration sweeps through its own axes is hardly a vehicle.
    sweep = state.health.observed_step / tuning.vehicle_step**2
    vehicle_odds, own = tuning.vehicle_odds / (1.0 + sweep**3), covariance_of(state, SCALES)
    may_be_far = is_tilted_enough(state, tuning) or is_far_off(state, tuning)
    score = scale(precision, mean_of(state, update, SCALES))
    information = matrix_scale(precision, matrix_scale_add(-precision, own, IDENTITY))
    best = _best_exponent(tuning, score, information, 0, _AIRCRAFT)
    # Mostly even the likeliest error is far from mattering.
    most_odds = max(tuning.poor_scale_odds, tuning.understated_odds, tuning.reversed_odds)
    if most_odds < tuning.doubting_odds * nearly_exp(-best):
        return ZERO, (ZERO, ZERO, ZERO)
    best = max(best, _best_exponent(tuning, score, information, _AIRCRAFT, _COUNT))
    others, total, first, second = nearly_exp(-best), 0.0, ZERO, (ZERO, ZERO, ZERO)
    # Backwards, so that those which blame the motion come first.
    for index in range(_COUNT - 1, -1, -1):
        hypothesis = _hypothesis(tuning, index, vehicle_odds)
        odds, exponent, mean, variance = _fit(hypothesis, score, information)
        axes, odds = hypothesis[0], odds * nearly_exp(exponent - best)
        if index >= _AIRCRAFT:
            others += odds
        elif odds > tuning.doubting_odds * others and (may_be_far or index == _POOR):
            total, first = total + odds, scale_add(odds * mean, axes, first)
            second = outer_add(scale(odds * (mean * mean + variance), axes), axes, second)
    weight = 1.0 / (total + others)
    found = scale(weight * (total > tuning.believing_odds * others), first)
    return found, outer_add(scale(-1.0, found), found, matrix_scale(weight, second))


@helper
def prior_variance(state: State, tuning: Tuning) -> float:
    """The filter's own, which the first GNSS fix widens."""
    return (tuning.scale_sigma if state.covariance[LAG, LAG] else tuning.misalignment_sigma) ** 2


@helper
def is_tilted_enough(state: State, tuning: Tuning) -> bool:
    """In slighter turns, a car's lean or a wrong bias can pass for any scale."""
    return bool(state.health.predicted_step > tuning.least_tilting**2)


@routine
def apply(state: State, tuning: Tuning, update: Update) -> None:
    precision = 1.0 / prior_variance(state, tuning)
    mean, covariance = _estimate(state, tuning, update, precision)
    write_vector(update.scale_prior.adjoint, scale(precision, mean))
    write_matrix(update.scale_prior.information, matrix_scale(-(precision**2), covariance))
    if peak(mean):
        shift(state, update, update.scale_prior, SCALES)


@helper
def errors(state: State) -> Vector:
    """The d that the filter runs with."""
    return pick(state.estimate, SCALES)


@helper
def is_far_off(state: State, tuning: Tuning) -> bool:
    """Whether that is a mistake, and no tolerance of the sensor."""
    return bool(peak(errors(state)) > tuning.most_scale_error)
