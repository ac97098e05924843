"""Preintegration: each sample turns the attitude, and adds to the sums of its block."""

import math

from ..foundations.jit import View, helper, routine
from ..foundations.quaternions import (
    ONE,
    Quaternion,
    join,
    multiply,
    read_quaternion,
    to_matrix,
    write_quaternion,
)
from ..foundations.trigonometry import polynomial
from ..foundations.vectors import (
    Matrix,
    Vector,
    add,
    component_sum,
    cross,
    dot,
    norm,
    read_matrix,
    read_vector,
    scale,
    scale_add,
    subtract,
    transform,
    write_vector,
)
from . import ranges
from .frames import turned
from .state import ACCEL_BIAS, BIAS, IRON, MISALIGNMENT, State
from .tuning import Tuning

# After these seconds, even a vehicle may point anywhere.
_LONGEST_GAP = 1000.0
# A weaker field is none. Its square, and the variances that go with it, must stay in range.
WEAKEST_FIELD = 1e-30
_SMALL_TURN = 0.2  # rad. The next terms of the two series are then under 1e-16.
# Of sin(θ/2)/θ and cos(θ/2) in θ², highest first.
_HALF_SINC = tuple((-1) ** k / (2 * 4**k * math.factorial(2 * k + 1)) for k in range(4, -1, -1))
_HALF_COSINE = tuple((-1) ** k / (4**k * math.factorial(2 * k)) for k in range(4, -1, -1))


@routine
def _add_gap_noise(
    state: State, tuning: Tuning, rate: Vector, change: float, missing: float
) -> None:
    """Samples are missing for these seconds, over which the rate has changed by so much."""
    missing = min(missing, _LONGEST_GAP)
    unknown = norm(rate) + change + tuning.unseen_rate * min(missing / tuning.waking_time, 1.0)
    angle = 0.5 * unknown * missing * min(missing / tuning.rate_time, 1.0)
    state.block.angle_variance += angle * angle
    state.block.velocity_variance += (0.5 * state.health.force_norm * missing) ** 2


@helper
def _step(rotvec: Vector) -> Quaternion:
    """The exponential. A sample's turn is mostly so small that its series is exact, and quicker."""
    squared = dot(rotvec, rotvec)
    if squared > _SMALL_TURN**2:
        return turned(rotvec, ONE)
    return join(scale(polynomial(_HALF_SINC, squared), rotvec), polynomial(_HALF_COSINE, squared))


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


@helper
def calibrated(state: State, mag: Vector) -> Vector:
    if not state.iron.source:
        return mag
    return transform(read_matrix(state.iron.matrix), subtract(mag, read_vector(state.iron.offset)))


@helper
def preintegrate(
    state: State, tuning: Tuning, span: float, gyro: Vector, accel: Vector, mag: Vector
) -> None:
    """Both samples are means over the `span` seconds before them. The field is that at its end."""
    block, estimate = state.block, state.estimate
    earlier, covered = read_vector(state.gyro.last), span
    change, mean = subtract(gyro, earlier), gyro
    if span > tuning.gap_factor * state.step:
        covered = state.step
        _add_gap_noise(state, tuning, gyro, norm(change), span - covered)
        mean = scale_add(-0.5 * (1.0 - covered / span), change, gyro)
    turning = min(span, _LONGEST_GAP)
    # A sample says ever less of its step as that nears the time in which the rate changes.
    unsure = 0.5 * covered * min(covered / tuning.rate_time, 1.0)
    block.angle_variance += dot(change, change) * unsure**2

    ranges.check(state, tuning, covered, gyro, accel)

    unbiased = subtract(mean, read_vector(estimate, BIAS))
    misalignment = (
        read_vector(estimate, MISALIGNMENT),
        read_vector(estimate, MISALIGNMENT + 3),
        read_vector(estimate, MISALIGNMENT + 6),
    )
    rate = add(unbiased, transform(misalignment, unbiased))
    coning = scale(covered * covered / 12.0, cross(rate, change))
    attitude = multiply(read_quaternion(state.attitude), _step(scale_add(turning, rate, coning)))
    write_quaternion(state.attitude, attitude)
    axes = to_matrix(attitude)

    force = subtract(accel, read_vector(estimate, ACCEL_BIAS))
    # The force belongs to the attitude in the middle of the step.
    force = scale_add(-0.5 * covered, cross(rate, force), force)
    block.span += span
    block.covered += covered
    _accumulate_rows(block.rotation, turning, axes)
    _accumulate_rows(block.rotation_by_rate[0], turning * unbiased[0], axes)
    _accumulate_rows(block.rotation_by_rate[1], turning * unbiased[1], axes)
    _accumulate_rows(block.rotation_by_rate[2], turning * unbiased[2], axes)
    _accumulate(block.delta_velocity, covered, transform(axes, force))
    _accumulate(block.gyro, covered, gyro)
    _accumulate(block.accel, covered, accel)
    block.rate_squared += covered * dot(rate, rate)
    block.force_norm += covered * min(math.sqrt(dot(accel, accel)), tuning.largest_force)

    if has_reading(mag):
        mag = calibrated(state, mag)
        field = subtract(mag, read_vector(estimate, IRON))
        block.readings += 1.0
        block.reading_time += block.span
        block.mag_squared += dot(mag, mag)
        _accumulate_rows(block.reading_rotation, 1.0, axes)
        _accumulate(block.mag, 1.0, mag)
        _accumulate(block.field, 1.0, transform(axes, field))
        _accumulate(block.field_lag, 1.0, transform(axes, cross(rate, field)))


@routine
def clear(state: State) -> None:
    block = state.block
    block.span = block.covered = block.rate_squared = block.force_norm = 0.0
    block.angle_variance = block.velocity_variance = block.out_of_range = 0.0
    block.readings = block.reading_time = block.mag_squared = 0.0
    for i in range(3):
        block.delta_velocity[i] = block.gyro[i] = block.accel[i] = block.clipped_variance[i] = 0.0
        block.mag[i] = block.field[i] = block.field_lag[i] = 0.0
        for j in range(3):
            block.rotation[i, j] = block.reading_rotation[i, j] = 0.0
            for k in range(3):
                block.rotation_by_rate[i, j, k] = 0.0


@helper
def yaw_of(state: State) -> float:
    """The block's turn about the vertical."""
    sums = state.block.rotation_by_rate
    found: float = sums[0, 2, 0] + sums[1, 2, 1] + sums[2, 2, 2]
    return found


@helper
def missed_speed(state: State) -> float:
    clipped = component_sum(read_vector(state.block.clipped_variance))
    return math.sqrt(state.block.velocity_variance + clipped)


@helper
def activity(state: State, tuning: Tuning) -> float:
    """Near 0 for a body that hardly turns, and near 1 for one that turns at over 0.1 rad/s."""
    squared = state.block.rate_squared / state.block.covered
    return squared / (squared + tuning.active_rate**2)


@helper
def low_pass(mean: float, value: float, span: float, time: float) -> float:
    """One step of a running mean over about `time` seconds."""
    return mean + (value - mean) * min(span / time, 1.0)
