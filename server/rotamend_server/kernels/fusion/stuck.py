"""Finds an axis of a sensor that is dead or frozen."""

from ..foundations.jit import helper, routine
from ..foundations.vectors import (
    Vector,
    add,
    cross,
    dot,
    inverse,
    peak,
    read_matrix,
    read_vector,
    scale,
    subtract,
    transform,
    write_vector,
)
from .priors.mixture import SCALES
from .priors.scale import prior_variance
from .state import BIAS, Channel, State
from .tuning import Tuning

GYRO, ACCEL, MAG = range(3)
# The mean of equal numbers differs from them by less than this share.
_ROUNDING = 1e-11


@helper
def _is_constant(mean: Vector, last: Vector, axis: int) -> bool:
    return bool(abs(mean[axis] - last[axis]) <= _ROUNDING * peak(last))


@helper
def _is_clipped(tuning: Tuning, channel: Channel, least_range: float, axis: int) -> bool:
    return bool(abs(channel.last[axis]) >= max(tuning.clip_level * channel.peak[axis], least_range))


@helper
def _should_change(tuning: Tuning, v: Vector, rate: Vector, axis: int) -> bool:
    """Of a vector that is still in the world."""
    return bool(cross(v, rate)[axis] ** 2 > tuning.active_rate**2 * dot(v, v))


@helper
def _has_turned_about(state: State, tuning: Tuning, axis: int) -> bool:
    """Only then has the filter learnt something of that axis's scale."""
    own, prior = state.covariance[SCALES[axis], SCALES[axis]], prior_variance(state, tuning)
    return bool(prior - own > (prior / tuning.seen_scale) ** 2)


@helper
def _is_tilting(state: State, tuning: Tuning) -> bool:
    """A gyro that froze at rest shows no tilting, but the accelerometer does."""
    is_swept = state.health.observed_step > tuning.swept_step**2
    # Both means outlast the motion, after which a coarse gyro is rightly constant.
    is_rocking = state.health.tilt_rate_squared > tuning.active_rate**2
    return bool((is_swept or is_rocking) and not state.rest.span)


@helper
def _raw_field(state: State) -> Vector:
    mean = scale(1.0 / state.block.readings, read_vector(state.block.mag))
    if not state.iron.source:
        return mean
    mean = transform(inverse(read_matrix(state.iron.matrix)), mean)
    return add(mean, read_vector(state.iron.offset))


@routine
def count(state: State, tuning: Tuning) -> None:
    """Count the seconds in which an axis has not changed, although it should have.

    Constants are usual in simulations and on a hinge, so only a misfit counts against them. One
    that may always have been zero is blamed only once the sensors plainly disagree.
    """
    block, stuck = state.block, state.faults.stuck
    # One sample always equals its own mean.
    if block.covered <= 1.5 * state.step:
        return
    is_misfit = state.health.innovation > tuning.stuck_innovation or state.faults.disturbed_field
    span = block.covered if is_misfit else 0.0
    is_plain = state.agreement.shortfall > tuning.most_shortfall
    gyro = scale(1.0 / block.covered, read_vector(block.gyro))
    accel = scale(1.0 / block.covered, read_vector(block.accel))
    rate, field = subtract(gyro, read_vector(state.estimate, BIAS)), read_vector(state.faults.mag)
    last_field, field = field, _raw_field(state) if block.readings else field
    for axis in range(3):
        if not _is_constant(gyro, read_vector(state.gyro.last), axis):
            stuck[GYRO, axis] = 0.0
        elif not _is_clipped(tuning, state.gyro, tuning.least_gyro_range, axis):
            is_suspect = is_plain or _has_turned_about(state, tuning, axis)
            stuck[GYRO, axis] += span * (is_suspect and _is_tilting(state, tuning))
        if not _is_constant(accel, read_vector(state.accel.last), axis):
            stuck[ACCEL, axis] = 0.0
        elif not _is_clipped(tuning, state.accel, tuning.least_accel_range, axis):
            is_suspect = is_plain or abs(accel[axis]) > _ROUNDING * peak(accel)
            stuck[ACCEL, axis] += span * (is_suspect and _should_change(tuning, accel, rate, axis))
        if not _is_constant(field, last_field, axis):
            stuck[MAG, axis] = 0.0
        elif block.readings:
            stuck[MAG, axis] += span * _should_change(tuning, field, rate, axis)
    write_vector(state.faults.mag, field)


@helper
def is_stuck(state: State, tuning: Tuning, sensor: int) -> bool:
    """A slow magnetometer's readings may be repeated until the next one comes."""
    least = tuning.stuck_time + tuning.longest_reading * (sensor == MAG)
    return bool(peak(read_vector(state.faults.stuck[sensor])) > least)
