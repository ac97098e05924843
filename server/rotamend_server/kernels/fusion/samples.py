"""Turns the attitude by each sample, and adds the sample to the block's sums."""

import math

from ..foundations.jit import View, helper, routine
from ..foundations.quaternions import exp, multiply, read_quaternion, to_matrix, write_quaternion
from ..foundations.vectors import (
    Matrix,
    Vector,
    add,
    component_sum,
    cross,
    dot,
    norm,
    peak,
    read_vector,
    scale,
    scale_add,
    subtract,
    transform,
    write_vector,
)
from .records import ACCEL_BIAS, BIAS, DISTORTION, IRON, Channel, State
from .tuning import GRAVITY, Tuning

# A step this many times the usual one has lost samples, and is a dropout if it takes this many
# seconds too. No step is usual beyond the last figure.
_LOSS_FACTOR, _SHORTEST_DROPOUT, _LONGEST_STEP = 2.5, 0.05, 0.5
# The usual step follows by this share, and starts at no more than these seconds.
_STEP_GAIN, _LONGEST_FIRST_STEP = 0.125, 0.1
# Seconds: over which a rate changes wholly, in which a body at rest gets going, and beyond which
# the rates around a dropout say nothing of it.
_RATE_TIME, _WAKING_TIME, _LONGEST_BRIDGE = 0.3, 1.0, 3.0
# After these seconds, even a vehicle may point anywhere.
_LONGEST_LOSS = 1000.0
# The narrowest ranges of common sensors are 125°/s and 2 g, so nothing clips below these.
_LEAST_GYRO_RANGE, _LEAST_ACCEL_RANGE = 1.5, 1.4 * GRAVITY
# A clipped axis is within this share of its peak, and changes by less than this one.
_NEAR_PEAK, _FLAT = 0.98, 5e-4
# Its mean over a flat part is at most this many times the range above it.
_LARGEST_EXCESS = 2.0
# The angles that one flat part after another has lost tend to add up.
_CLIPPING_FACTOR = 1.5
# A single blow must not weigh on the usual length of the acceleration.
_LARGEST_LOAD = 4 * GRAVITY
# A weaker field is none. Its square, and the variances that go with it, must stay in range.
WEAKEST_FIELD = 1e-30


@helper
def usual_step(step: float, span: float) -> float:
    return step if step else min(span, _LONGEST_FIRST_STEP)


@helper
def next_step(step: float, span: float) -> float:
    return min(step + _STEP_GAIN * (min(span, 2 * _LOSS_FACTOR * step) - step), _LONGEST_STEP)


@helper
def is_dropout(step: float, span: float) -> bool:
    return span > max(_LOSS_FACTOR * step, _SHORTEST_DROPOUT)


@routine
def _cut_off(channel: Channel, axis: int, value: float, span: float) -> float:
    """The growth in the square of the integral that clipping has cut off.

    A signal that rose with slope s and has been flat for t has lost about s·t²/6, as a parabola
    would. A smooth peak is flat too, but it rose too slowly to count.
    """
    size, change = abs(value), abs(value - channel.last[axis])
    channel.peak[axis] = max(channel.peak[axis], size)
    if size < _NEAR_PEAK * channel.peak[axis] or change > _FLAT * size:
        # The step on to the flat part is itself cut short, so the one before counts too.
        channel.slope[axis] = max(change / span, 0.5 * channel.slope[axis])
        channel.flat[axis] = 0.0
        return 0.0
    before = channel.flat[axis]
    after = channel.flat[axis] = before + (span if before else 2.0 * span)
    slope, most = channel.slope[axis] / 6.0, _LARGEST_EXCESS * size
    lost: float = (min(slope * after, most) * after) ** 2 - (
        min(slope * before, most) * before
    ) ** 2
    return lost


@routine
def _note_loss(state: State, tuning: Tuning, rate: Vector, change: float, missing: float) -> None:
    """Samples are missing for these seconds, over which the rate has changed by so much."""
    missing = min(missing, _LONGEST_LOSS)
    unknown = norm(rate) + change + tuning.unseen_rate * min(missing / _WAKING_TIME, 1.0)
    state.block.slip += (0.5 * unknown * missing * min(missing / _RATE_TIME, 1.0)) ** 2
    state.block.jolt += (0.5 * state.health.load * missing) ** 2


@helper
def _accumulate(sums: View, k: float, v: Vector) -> None:
    write_vector(sums, scale_add(k, v, read_vector(sums)))


@helper
def _accumulate_rows(sums: View, k: float, m: Matrix) -> None:
    _accumulate(sums[0], k, m[0])
    _accumulate(sums[1], k, m[1])
    _accumulate(sums[2], k, m[2])


@helper
def has_reading(mag: Vector) -> bool:
    return bool(dot(mag, mag) > WEAKEST_FIELD**2)


@routine
def take(
    state: State, tuning: Tuning, span: float, gyro: Vector, accel: Vector, mag: Vector
) -> None:
    """Both samples are means over the `span` seconds before them. The field is that at its end."""
    block, estimate = state.block, state.estimate
    earlier, covered = read_vector(state.gyro.last), span
    change, mean = subtract(gyro, earlier), gyro
    if span > _LOSS_FACTOR * state.step:
        covered = state.step
        _note_loss(state, tuning, gyro, norm(change), span - covered)
        mean = scale_add(-0.5 * (1.0 - covered / span), change, gyro)
    turning = span if span <= _LONGEST_BRIDGE else covered
    # A sample says ever less of its step as that nears the time in which the rate changes.
    block.slip += dot(change, change) * (0.5 * covered * min(covered / _RATE_TIME, 1.0)) ** 2

    if peak(gyro) > _LEAST_GYRO_RANGE:
        for axis in range(3):
            block.slip += _cut_off(state.gyro, axis, gyro[axis], covered) * _CLIPPING_FACTOR**2
        if peak(gyro) > tuning.largest_rate:
            block.impossible = 1.0
    if peak(accel) > _LEAST_ACCEL_RANGE:
        for axis in range(3):
            block.skid[axis] += _cut_off(state.accel, axis, accel[axis], covered)
        if peak(accel) > tuning.shock:
            block.jolt += dot(accel, accel) * covered * covered
    write_vector(state.gyro.last, gyro)
    write_vector(state.accel.last, accel)

    unbiased = subtract(mean, read_vector(estimate, BIAS))
    distortion = (
        read_vector(estimate, DISTORTION),
        read_vector(estimate, DISTORTION + 3),
        read_vector(estimate, DISTORTION + 6),
    )
    rate = add(unbiased, transform(distortion, unbiased))
    coning = scale(covered * covered / 12.0, cross(rate, change))
    attitude = multiply(read_quaternion(state.attitude), exp(scale_add(turning, rate, coning)))
    write_quaternion(state.attitude, attitude)
    axes = to_matrix(attitude)

    force = subtract(accel, read_vector(estimate, ACCEL_BIAS))
    # The force belongs to the attitude in the middle of the step.
    force = scale_add(-0.5 * covered, cross(rate, force), force)
    block.span += span
    block.covered += covered
    _accumulate_rows(block.axes, turning, axes)
    _accumulate_rows(block.axes_by_rate[0], turning * unbiased[0], axes)
    _accumulate_rows(block.axes_by_rate[1], turning * unbiased[1], axes)
    _accumulate_rows(block.axes_by_rate[2], turning * unbiased[2], axes)
    _accumulate(block.push, covered, transform(axes, force))
    _accumulate(block.gyro, covered, gyro)
    _accumulate(block.accel, covered, accel)
    block.rate_squared += covered * dot(rate, rate)
    block.load += covered * min(math.sqrt(dot(accel, accel)), _LARGEST_LOAD)

    if has_reading(mag):
        field = subtract(mag, read_vector(estimate, IRON))
        block.readings += 1.0
        block.reading_time += block.span
        block.mag_squared += dot(mag, mag)
        _accumulate_rows(block.reading_axes, 1.0, axes)
        _accumulate(block.mag, 1.0, mag)
        _accumulate(block.field, 1.0, transform(axes, field))
        _accumulate(block.field_lag, 1.0, transform(axes, cross(rate, field)))


@routine
def clear(state: State) -> None:
    block = state.block
    block.span = block.covered = block.rate_squared = block.load = 0.0
    block.slip = block.jolt = block.impossible = 0.0
    block.readings = block.reading_time = block.mag_squared = 0.0
    for i in range(3):
        block.push[i] = block.gyro[i] = block.accel[i] = block.skid[i] = 0.0
        block.mag[i] = block.field[i] = block.field_lag[i] = 0.0
        for j in range(3):
            block.axes[i, j] = block.reading_axes[i, j] = 0.0
            for k in range(3):
                block.axes_by_rate[i, j, k] = 0.0


@helper
def yaw_of(state: State) -> float:
    """The block's turn about the vertical."""
    sums = state.block.axes_by_rate
    found: float = sums[0, 2, 0] + sums[1, 2, 1] + sums[2, 2, 2]
    return found


@helper
def missed_speed(state: State) -> float:
    return math.sqrt(state.block.jolt + component_sum(read_vector(state.block.skid)))


@helper
def activity(state: State) -> float:
    """Near 0 for a body that hardly turns, and near 1 for one that turns at over 0.1 rad/s."""
    squared = state.block.rate_squared / state.block.covered
    return squared / (squared + 0.01)


@helper
def follow(mean: float, value: float, span: float, time: float) -> float:
    """One step of a running mean over about `time` seconds."""
    return mean + (value - mean) * min(span / time, 1.0)
