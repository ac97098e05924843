"""Runs the filter over samples: each turns the attitude, and each block ends in an update."""

import math

from ..foundations import codes
from ..foundations.jit import (
    CodesOut,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    helper,
    kernel,
    routine,
)
from ..foundations.quaternions import (
    ONE,
    Quaternion,
    conjugate,
    inner,
    multiply,
    read_quaternion,
    renormalized,
    times,
    write_quaternion,
)
from ..foundations.vectors import ZERO, Vector, read_vector, write_vector
from . import compass, health, inertial, samples, small_bias
from .frames import heading_of_zero_yaw, levelling, rotated, to_world, turned
from .kalman import filled, load, save
from .records import BIAS, HEADING, UNKNOWNS, VELOCITY, State, States, Update, Updates
from .tuning import GRAVITY, Tuning, Tunings

# Seconds. Stamps in floating point must not decide by their rounding whether a block is full.
_SLACK = 1e-5
# A shorter step would overflow what is divided by it.
_SHORTEST_STEP = 1e-9
# A block is disturbed if its samples have missed this many radians, or metres a second.
_NOTABLE_SLIP, _NOTABLE_SKID = 0.02, 0.5


@helper
def _open(state: State, update: Update) -> None:
    save(update.kept, 0, filled(1.0))
    save(update.correction, 0, load(state.undoing))
    update.measurements = update.levelled = update.restarted = update.north_found = 0.0


@routine
def _correct(state: State, update: Update) -> None:
    correction = update.correction
    attitude = turned((correction[0], correction[1], 0.0), read_quaternion(state.attitude))
    write_quaternion(state.attitude, renormalized(attitude))
    state.heading += correction[HEADING]
    for at in range(VELOCITY, UNKNOWNS):
        state.estimate[at] += correction[at]
    for axis in range(3):
        save(update.attitude_rows, axis, load(state.covariance, axis))
        save(update.bias_rows, axis, load(state.covariance, BIAS + axis))
    write_quaternion(update.attitude, read_quaternion(state.attitude))
    write_vector(update.bias, read_vector(state.estimate, BIAS))
    write_vector(update.attitude_undoing, read_vector(state.undoing))
    write_vector(update.bias_undoing, read_vector(state.undoing, BIAS))
    update.heading = state.heading


@routine
def _update(state: State, tuning: Tuning, update: Update) -> None:
    """Every `shrink` comes before the first measurement, as the smoother expects."""
    block = state.block
    _open(state, update)
    frame = to_world(state.heading, state.is_ned)
    write_quaternion(update.before, multiply(frame, read_quaternion(state.attitude)))
    update.span = block.span
    state.health.disturbed = (
        block.slip > _NOTABLE_SLIP**2 or samples.missed_speed(state) > _NOTABLE_SKID
    )
    inertial.predict(state, tuning, update)
    health.watch(state, tuning)

    is_lost = health.is_lost(state, tuning)
    if is_lost:
        inertial.forget_calibration(state, tuning, update)
    if is_lost or block.slip > tuning.largest_slip**2:
        health.start_again(state, update, is_lost)
    is_levelling = state.health.settled - block.covered < tuning.levelling_time - _SLACK
    if is_levelling or health.has_wrong_accel_unit(state):
        inertial.level(state, tuning, update)
    has_field = compass.review(state, tuning, update)
    if not update.levelled:
        inertial.measure_velocity(state, tuning, update)
        inertial.measure_rest(state, tuning, update)
        if has_field:
            compass.measure_field(state, tuning, update)
    small_bias.weigh(state, tuning, update)
    _correct(state, update)
    health.judge(state, tuning, update)
    samples.clear(state)


@routine
def _begin(
    state: State, tuning: Tuning, update: Update, gyro: Vector, accel: Vector, mag: Vector
) -> None:
    """The first sample starts the clock. `shown` holds the caller's attitude, or else zeros."""
    _open(state, update)
    inertial.forget_calibration(state, tuning, update)
    inertial.forget_motion(state, tuning, update, tuning.initial_spread)
    write_vector(state.gyro.last, gyro)
    write_vector(state.accel.last, accel)
    state.health.converging, state.health.status = 1.0, codes.CONVERGING
    state.health.tilt_bound = health.UNKNOWN
    given = read_quaternion(state.shown)
    if inner(given, given):
        attitude = multiply(conjugate(to_world(0.0, state.is_ned)), given)
        state.health.settled = tuning.levelling_time
        state.health.load = state.health.push[2] = GRAVITY
    else:
        attitude = turned(levelling(accel), ONE)
        state.heading = heading_of_zero_yaw(attitude)
        if samples.has_reading(mag):
            compass.adopt(state, tuning, update, rotated(attitude, mag))
            state.health.heading_bound = health.UNKNOWN
    write_quaternion(state.attitude, attitude)


@helper
def _show(state: State, frame: Quaternion) -> Quaternion:
    q = multiply(frame, read_quaternion(state.attitude))
    q = times(-1.0 if inner(q, read_quaternion(state.shown)) < 0.0 else 1.0, q)
    write_quaternion(state.shown, q)
    return q


@kernel
def most_updates(states: States, tunings: Tunings, spans: Numbers) -> int:
    """At least as many as `run` will make."""
    step, seconds, dropouts = states[0].step, 0.0, 0
    for span in spans:
        if span:
            span = max(span, _SHORTEST_STEP)
            step = samples.usual_step(step, span)
            dropouts += samples.is_dropout(step, span)
            step, seconds = samples.next_step(step, span), seconds + min(span, tunings[0].block)
    return int(seconds / (tunings[0].block - 2 * _SLACK)) + 2 * dropouts + 2


@kernel
def run(
    states: States,
    tunings: Tunings,
    spans: Numbers,
    gyro: Rows,
    accel: Rows,
    mag: Rows,
    marks_gaps: bool,
    start: int,
    stop: int,
    updates: Updates,
    count: int,
    attitudes: RowsOut,
    bias: RowsOut,
    tilt_bounds: NumbersOut,
    heading_bounds: NumbersOut,
    status: CodesOut,
) -> int:
    """Take these samples, and return the `count` of updates after them.

    Each span is the seconds before its sample, or zero for the very first. `mag` may be empty.
    Updates beyond the length of `updates` overwrite its last one.
    With `marks_gaps`, the status after a dropout is GAP.
    """
    state: State = states[0]
    tuning: Tuning = tunings[0]
    block, last = state.block, len(updates) - 1
    if len(mag):
        state.compass.expected = 1.0
    frame = to_world(state.heading, state.is_ned)
    for k in range(start, stop):
        rate, force, is_dropout = read_vector(gyro[k]), read_vector(accel[k]), False
        field = read_vector(mag[k]) if len(mag) else ZERO
        if spans[k]:
            span = max(spans[k], _SHORTEST_STEP)
            state.step = samples.usual_step(state.step, span)
            is_dropout = samples.is_dropout(state.step, span)
            # A dropout is a block of its own, so that what it has missed spoils no other sample.
            if is_dropout and block.span:
                updates[min(count, last)].sample = k
                _update(state, tuning, updates[min(count, last)])
                count += 1
            samples.take(state, tuning, span, rate, force, field)
            state.step = samples.next_step(state.step, span)
            if is_dropout or block.span >= tuning.block - _SLACK:
                updates[min(count, last)].sample = k
                _update(state, tuning, updates[min(count, last)])
                count += 1
                frame = to_world(state.heading, state.is_ned)
        else:
            _begin(state, tuning, updates[last], rate, force, field)
            frame = to_world(state.heading, state.is_ned)

        write_quaternion(attitudes[k], _show(state, frame))
        offset = read_vector(state.estimate, BIAS)
        write_vector(bias[k], offset)
        extra = health.lag_squared(tuning, rate, offset, state.step)
        extra += 4.0 * block.slip + health.UNKNOWN * block.impossible
        lacks_north = state.compass.expected > state.compass.known
        heading = health.UNKNOWN if lacks_north else state.health.heading_bound + extra
        tilt_bounds[k] = min(math.sqrt(state.health.tilt_bound + extra), math.pi)
        heading_bounds[k] = min(math.sqrt(heading), math.pi)
        status[k] = codes.GAP if is_dropout and marks_gaps else int(state.health.status)
        if status[k] == codes.OK and (block.impossible or block.slip > _NOTABLE_SLIP**2):
            status[k] = codes.DISTURBED
    return count
