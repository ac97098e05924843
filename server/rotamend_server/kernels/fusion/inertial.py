"""The prediction over a block, and the updates by the velocity and by a zero rate at rest."""

import math

from ..foundations.jit import helper, routine
from ..foundations.quaternions import (
    ONE,
    Quaternion,
    multiply,
    read_quaternion,
    to_matrix,
    write_quaternion,
)
from ..foundations.trigonometry import sincos
from ..foundations.vectors import (
    ZERO,
    Vector,
    cross,
    dot,
    norm,
    peak,
    plus_times,
    read_vector,
    scale,
    scale_add,
    subtract,
    transform,
    write_vector,
)
from . import drift
from .frames import levelling, rotated, turned
from .gnss import propagation
from .gnss.alignment import begin_alignment
from .gnss.measurement import is_moving
from .kalman import (
    decay_state,
    filled,
    load,
    measure,
    measure_one,
    propagate,
    reset_states,
    save,
)
from .preintegration import low_pass, yaw_of
from .state import (
    ACCEL_BIAS,
    BIAS,
    DYNAMIC,
    HEADING,
    HISTORY,
    MISALIGNMENT,
    TILT,
    VELOCITY,
    State,
    Update,
)
from .tuning import GRAVITY, Tuning

# Seconds after which a sensor's errors have changed as much as they will.
_LONGEST_WALK = 1e5


@routine
def _couple_velocity(state: State, update: Update) -> None:
    """Without GNSS, only the tilt is coupled, or the filter would find a heading in a guess."""
    block, transition = state.block, update.transition
    for row in range(2):
        # Gravity leaks into x by the tilt about y, and the other way round with the other sign.
        leak = (1 - 2 * row) * GRAVITY * block.covered
        halfway = plus_times(filled(0.0), 0.5 * leak, load(transition, 1 - row))
        save(transition, VELOCITY + row, halfway)
        transition[VELOCITY + row, TILT + 1 - row] = leak
        for axis in range(3):
            transition[VELOCITY + row, ACCEL_BIAS + axis] = -block.rotation[row, axis]
        state.estimate[VELOCITY + row] += block.delta_velocity[row]


@helper
def _add_velocity_noise(state: State, tuning: Tuning) -> None:
    block = state.block
    for row in range(2):
        noise = tuning.accel_noise**2 * block.covered
        for axis in range(3):
            noise += block.clipped_variance[axis] * (block.rotation[row, axis] / block.span) ** 2
        state.covariance[VELOCITY + row, VELOCITY + row] += noise + block.velocity_variance


@routine
def predict(state: State, tuning: Tuning, update: Update) -> None:
    """Carry the velocity and the covariance over the block."""
    block, transition, covariance = state.block, update.transition, state.covariance
    for row in range(DYNAMIC):
        save(transition, row, filled(0.0))
    for row in range(3):
        for axis in range(3):
            transition[row, BIAS + axis] = -block.rotation[row, axis]
            for other in range(3):
                column = MISALIGNMENT + 3 * axis + other
                transition[row, column] = block.rotation_by_rate[other, row, axis]
    if state.gnss.is_aiding:
        propagation.couple_velocity(state, update)
    else:
        _couple_velocity(state, update)
    propagate(covariance, update)

    walk = tuning.bias_walk**2 * min(block.span, _LONGEST_WALK)
    walk += drift.walk_variance(state, tuning) * block.covered
    turning = tuning.gyro_noise**2 * block.covered + min(block.angle_variance, math.pi**2)
    turning += tuning.gyro_noise_of_rate**2 * block.rate_squared
    # A speed that no such body reaches shows an error that the model has not foreseen.
    excess = max(state.health.innovation / tuning.excess_innovation - 1.0, 0.0)
    # Unless the accelerometer clips, which explains it.
    excess *= block.covered * (state.health.missed_force < tuning.clipping_force)
    turning += tuning.excess_gyro_noise**2 * excess
    walk += tuning.excess_bias_walk**2 * excess
    for axis in range(3):
        covariance[TILT + axis, TILT + axis] += turning
        covariance[BIAS + axis, BIAS + axis] += walk
    if state.gnss.is_aiding:
        propagation.add_process_noise(state, tuning)
    else:
        _add_velocity_noise(state, tuning)
    gauss_markov(state, update, ACCEL_BIAS, tuning.accel_bias_sigma, tuning.accel_bias_time)


@routine
def gauss_markov(state: State, update: Update, first: int, sigma: float, time: float) -> None:
    """Three states wander about zero, with this sigma and this correlation time."""
    decay = time / (time + state.block.span)
    for at in range(first, first + 3):
        state.estimate[at] *= decay
        decay_state(state.covariance, update, at, decay, (1.0 - decay * decay) * sigma * sigma)


@routine
def reset_calibration(state: State, tuning: Tuning, update: Update) -> None:
    """The bias keeps its value, as a large one takes long to find."""
    for at in range(MISALIGNMENT, ACCEL_BIAS + 3):
        state.estimate[at] = 0.0
    reset_states(state.covariance, update, BIAS, 3, tuning.bias_sigma)
    reset_states(state.covariance, update, MISALIGNMENT, 9, tuning.misalignment_sigma)
    reset_states(state.covariance, update, ACCEL_BIAS, 3, tuning.accel_bias_sigma)


@routine
def reset_motion(state: State, tuning: Tuning, update: Update, tilt_sigma: float) -> None:
    state.estimate[VELOCITY] = state.estimate[VELOCITY + 1] = 0.0
    reset_states(state.covariance, update, TILT, 2, tilt_sigma)
    reset_states(state.covariance, update, VELOCITY, 2, tuning.speed_sigma)


@routine
def turn_memories(state: State, turn: Quaternion) -> None:
    """The attitude was corrected by this turn, and so are the vectors that were seen with it."""
    matrix, forces = to_matrix(turn), state.gnss.forces
    write_vector(state.iron.field, transform(matrix, read_vector(state.iron.field)))
    write_vector(state.agreement.force, transform(matrix, read_vector(state.agreement.force)))
    for at in range(HISTORY if state.gnss.is_aiding else 0):
        write_vector(forces[at], transform(matrix, read_vector(forces[at])))


@routine
def level(state: State, tuning: Tuning, update: Update) -> None:
    """Take the mean acceleration for the vertical. Unlike a measurement, this mends any error."""
    block, force = state.block, read_vector(state.health.mean_force)
    turn = turned(levelling(force), ONE)
    write_quaternion(state.attitude, multiply(turn, read_quaternion(state.attitude)))
    write_vector(state.health.mean_force, rotated(turn, force))
    write_vector(block.field, rotated(turn, read_vector(block.field)))
    reset_motion(state, tuning, update, tuning.tilt_sigma)
    turn_memories(state, turn)
    if state.gnss.is_aiding:
        begin_alignment(state, tuning, update)
    update.levelled = 1.0


@routine
def measure_velocity(state: State, tuning: Tuning, update: Update) -> None:
    """The velocity is what is left of the last one, turned with the body, and noise.

    This takes the place of "the acceleration is gravity", which fails in any brisk motion.
    """
    block, health, estimate, time = state.block, state.health, state.estimate, tuning.speed_time
    decay, (sine, cosine) = time / (time + block.span), sincos(yaw_of(state))
    gained = block.delta_velocity
    earlier = estimate[VELOCITY] - gained[0], estimate[VELOCITY + 1] - gained[1]
    noise = tuning.noise_of_innovation * health.innovation
    if state.rest.span < 0.5 * tuning.rest_time:
        # An unconverged bias can absorb any slow motion, which then leaves no innovation.
        for at in range(BIAS, BIAS + 3):
            noise += tuning.noise_of_bias_sigma**2 * state.covariance[at, at]
    noise = tuning.speed_noise**2 + min(noise, tuning.largest_speed_noise**2)
    squares = 0.0
    for row in range(2):
        x, y = (decay * sine, decay * cosine) if row else (decay * cosine, -decay * sine)
        wide = plus_times(filled(0.0), x, load(update.transition, VELOCITY))
        wide = plus_times(wide, y, load(update.transition, VELOCITY + 1))
        wide = plus_times(wide, x * earlier[1] - y * earlier[0], load(update.transition, HEADING))
        jacobian = update.row
        save(jacobian, 0, wide)
        jacobian[VELOCITY] -= x
        jacobian[VELOCITY + 1] -= y
        jacobian[VELOCITY + row] += 1.0
        innovation = x * earlier[0] + y * earlier[1] - estimate[VELOCITY + row]
        measure(state.covariance, update, innovation, noise * block.span / (block.span + time) ** 2)
        squares += (innovation * (block.span + time) / (block.span * (1.0 + time))) ** 2
    health.innovation = low_pass(health.innovation, squares, block.covered, tuning.recent)


@helper
def _is_steady(state: State, tuning: Tuning) -> bool:
    block, rest = state.block, state.rest
    gyro = scale(1.0 / block.covered, read_vector(block.gyro))
    accel = scale(1.0 / block.covered, read_vector(block.accel))
    wobble = subtract(gyro, read_vector(rest.gyro))
    shift = subtract(accel, read_vector(rest.accel))
    if norm(wobble) < tuning.rest_rate and norm(shift) < tuning.rest_acceleration:
        rest.span += block.covered
        gain = max(block.covered / (rest.span + block.covered), tuning.rest_gain)
        rest.gyro_variance += gain * (dot(wobble, wobble) - rest.gyro_variance)
        write_vector(rest.gyro, scale_add(gain, wobble, read_vector(rest.gyro)))
    else:
        rest.span = rest.gyro_variance = rest.mag_age = rest.was_measured = 0.0
        write_vector(rest.gyro, gyro)
        write_vector(rest.accel, accel)
        write_vector(rest.mag, ZERO)
    return rest.span >= tuning.rest_time


@helper
def _field_has_turned(state: State, tuning: Tuning) -> bool:
    """Only a magnetometer can tell a steady turn about the vertical from a bias."""
    block, rest = state.block, state.rest
    first = read_vector(rest.mag)
    rest.mag_age += block.span
    if peak(first) == 0.0:
        if block.readings:
            write_vector(rest.mag, scale(1.0 / block.readings, read_vector(block.mag)))
            rest.mag_age = 0.0
        return False
    if not block.readings:
        return True
    mean = scale(1.0 / block.readings, read_vector(block.mag))
    moved = subtract(mean, first)
    expected = scale(rest.mag_age, cross(first, read_vector(rest.gyro)))
    is_as_expected = dot(moved, expected) > 0.5 * dot(expected, expected)
    if rest.was_measured:
        _inflate_bias_variance(state, tuning, moved)
    return bool(is_as_expected or norm(moved) > tuning.rest_field * norm(first))


@helper
def _inflate_bias_variance(state: State, tuning: Tuning, moved: Vector) -> None:
    """If the field has plainly turned about the vertical, a slow turn has passed for a bias."""
    first, up = read_vector(state.rest.mag), read_vector(state.health.up)
    sideways, plain = cross(up, first), tuning.rest_field * norm(first)
    least = max(plain, tuning.sideways_share * norm(moved))
    if abs(dot(moved, sideways)) <= least * norm(sideways):
        return
    turn = scale(plain / (norm(sideways) * state.rest.mag_age), up)
    for i in range(3):
        for j in range(3):
            state.covariance[BIAS + i, BIAS + j] += turn[i] * turn[j]
    state.rest.was_measured = 0.0


@helper
def _passes_innovation_gate(state: State, tuning: Tuning, innovation: Vector) -> bool:
    """A rate outside the gate is a steady turn, and no bias."""
    for axis in range(3):
        variance = state.covariance[BIAS + axis, BIAS + axis] + state.rest.gyro_variance
        if innovation[axis] ** 2 > tuning.rest_gate**2 * variance:
            return False
    return True


@routine
def measure_rest(state: State, tuning: Tuning, update: Update) -> None:
    """The zero-rate update: at rest, the gyro reads its bias."""
    is_steady, has_turned = _is_steady(state, tuning), _field_has_turned(state, tuning)
    if has_turned or not is_steady or is_moving(state, tuning):
        return
    block, rest = state.block, state.rest
    mean = scale(1.0 / block.covered, read_vector(block.gyro))
    rate = subtract(mean, read_vector(state.estimate, BIAS))
    innovation = subtract(rate, read_vector(update.correction, BIAS))
    if not _passes_innovation_gate(state, tuning, innovation):
        return
    rest.was_measured = 1.0
    for axis in range(3):
        variance = tuning.rest_noise**2 / block.covered + rest.gyro_variance
        measure_one(state.covariance, update, BIAS + axis, rate[axis], variance)
