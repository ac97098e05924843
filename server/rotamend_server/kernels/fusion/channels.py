"""Faults of one axis of one sensor: it clips, it wraps at its range, or it is stuck."""

from ..foundations.jit import View, helper, routine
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
from .state import BIAS, Channel, State
from .tuning import Tuning

GYRO, ACCEL, MAG = range(3)
# The mean of equal numbers differs from them by less than this share.
_ROUNDING = 1e-11


@helper
def _wraps(tuning: Tuning, channel: Channel, axis: int, value: float, span: float) -> bool:
    """Whether the signal is far smoother if it has left its range at one end, and come in again."""
    jump = abs(value - channel.last[axis])
    unwrapped = 2.0 * max(channel.peak[axis], abs(value)) - jump
    roughness = max(unwrapped, channel.slope[axis] * span)
    is_high = channel.peak[axis] > tuning.least_gyro_range and not channel.flat[axis]
    return bool(is_high and span < tuning.wrap_step and roughness < tuning.wrap_roughness * jump)


@routine
def _clipping_loss(tuning: Tuning, channel: Channel, axis: int, value: float, span: float) -> float:
    """The growth in the square of the integral that clipping has cut off.

    A signal that rose with slope s and has been flat for t has lost about s·t²/6, as a parabola
    would. A smooth peak is flat too, but it rose too slowly to count.
    """
    size, change = abs(value), abs(value - channel.last[axis])
    channel.peak[axis] = max(channel.peak[axis], size)
    if size < tuning.clip_level * channel.peak[axis] or change > tuning.clip_flatness * size:
        # The step on to the flat part is itself cut short, so the one before counts too.
        channel.slope[axis] = max(change / span, 0.5 * channel.slope[axis])
        channel.flat[axis] = 0.0
        return 0.0
    before = channel.flat[axis]
    after = channel.flat[axis] = before + (span if before else 2.0 * span)
    lost: float = (channel.slope[axis] / 6.0) ** 2 * (after**4 - before**4)
    return lost


@helper
def check_ranges(state: State, tuning: Tuning, span: float, gyro: Vector, accel: Vector) -> None:
    """Add what a sample has missed to the variances of its block."""
    block, faults = state.block, state.faults
    if peak(gyro) > tuning.least_gyro_range:
        for axis in range(3):
            if _wraps(tuning, state.gyro, axis, gyro[axis], span):
                block.angle_variance += (state.gyro.peak[axis] * tuning.wrap_time) ** 2
                faults.wrapping = tuning.fault_time
            lost = _clipping_loss(tuning, state.gyro, axis, gyro[axis], span)
            if lost:
                block.angle_variance += lost * tuning.clip_factor**2
                if block.angle_variance > tuning.disturbing_angle**2:
                    faults.clipping = tuning.fault_time
        if peak(gyro) > tuning.largest_rate:
            block.out_of_range = 1.0
    if peak(accel) > tuning.least_accel_range:
        for axis in range(3):
            lost = _clipping_loss(tuning, state.accel, axis, accel[axis], span)
            if lost:
                block.clipped_variance[axis] += lost
                if block.clipped_variance[axis] > tuning.disturbing_speed**2:
                    faults.clipping = tuning.fault_time
        if peak(accel) > tuning.shock:
            block.velocity_variance += dot(accel, accel) * span * span
    write_vector(state.gyro.last, gyro)
    write_vector(state.accel.last, accel)


@routine
def _count(stuck: View, mean: Vector, last: Vector, spans: Vector) -> None:
    for axis in range(3):
        has_changed = abs(mean[axis] - last[axis]) > _ROUNDING * peak(last)
        stuck[axis] = 0.0 if has_changed else stuck[axis] + spans[axis]


@helper
def _while_turning(tuning: Tuning, v: Vector, rate: Vector, span: float) -> Vector:
    """The span, for each axis along which a vector that is still in the world has changed."""
    (x, y, z), least = cross(v, rate), tuning.active_rate**2 * dot(v, v)
    return span * (x * x > least), span * (y * y > least), span * (z * z > least)


@helper
def _unless_clipped(tuning: Tuning, channel: Channel, least_range: float, spans: Vector) -> Vector:
    def kept(axis: int) -> bool:
        limit = max(tuning.clip_level * channel.peak[axis], least_range)
        return bool(abs(channel.last[axis]) < limit)

    return spans[0] * kept(0), spans[1] * kept(1), spans[2] * kept(2)


@helper
def _raw_field(state: State) -> Vector:
    mean = scale(1.0 / state.block.readings, read_vector(state.block.mag))
    if not state.iron.source:
        return mean
    mean = transform(inverse(read_matrix(state.iron.matrix)), mean)
    return add(mean, read_vector(state.iron.offset))


@routine
def _count_stuck(state: State, tuning: Tuning) -> None:
    """Count the seconds in which an axis has not changed, although it should have.

    Exact constants are usual in simulations and on a plane, so only a misfit counts against them.
    """
    block, faults, health = state.block, state.faults, state.health
    is_misfit = health.innovation > tuning.stuck_innovation or faults.disturbed_field > 0.0
    span, gyro = block.covered * is_misfit, scale(1.0 / block.covered, read_vector(block.gyro))
    # A gyro that froze at rest shows no tilting, but the accelerometer does.
    is_swept = health.observed_step > tuning.swept_step**2
    is_tilting = is_swept or health.tilt_rate_squared > tuning.active_rate**2
    # Both outlast the motion, after which a coarse gyro is rightly constant.
    tilting = span * (is_tilting and not state.rest.span)
    spans = _unless_clipped(
        tuning, state.gyro, tuning.least_gyro_range, (tilting, tilting, tilting)
    )
    _count(faults.stuck[GYRO], gyro, read_vector(state.gyro.last), spans)

    rate = subtract(gyro, read_vector(state.estimate, BIAS))
    accel = scale(1.0 / block.covered, read_vector(block.accel))
    spans = _while_turning(tuning, accel, rate, span)
    spans = _unless_clipped(tuning, state.accel, tuning.least_accel_range, spans)
    _count(faults.stuck[ACCEL], accel, read_vector(state.accel.last), spans)
    if block.readings:
        field = _raw_field(state)
        spans = _while_turning(tuning, field, rate, span)
        _count(faults.stuck[MAG], field, read_vector(faults.mag), spans)
        write_vector(faults.mag, field)


@helper
def watch(state: State, tuning: Tuning) -> None:
    block, faults = state.block, state.faults
    faults.wrapping = max(faults.wrapping - block.span, 0.0)
    faults.clipping = max(faults.clipping - block.span, 0.0)
    faults.disturbed_field = max(faults.disturbed_field - block.span, 0.0)
    # One sample always equals its own mean.
    if block.covered > 1.5 * state.step:
        _count_stuck(state, tuning)


@helper
def is_stuck(state: State, tuning: Tuning, sensor: int) -> bool:
    """A slow magnetometer's readings may be repeated until the next one comes."""
    least = tuning.stuck_time + tuning.longest_reading * (sensor == MAG)
    return bool(peak(read_vector(state.faults.stuck[sensor])) > least)
