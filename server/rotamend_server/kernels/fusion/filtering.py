"""Runs the filter over samples: each turns the attitude, and each block ends in an update."""

import math

from ..foundations import codes
from ..foundations.jit import (
    Codes,
    CodesOut,
    Integers,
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
    exp,
    inner,
    multiply,
    read_quaternion,
    renormalized,
    times,
    write_quaternion,
)
from ..foundations.vectors import ZERO, Vector, read_vector, subtract, write_vector
from . import bounds, diagnoses, drift, health, inertial, pacing, preintegration, ranges, stuck
from .clocks import Packet, Packets, row_at
from .frames import heading_of_zero_yaw, levelling, rotated, to_world, turned
from .gnss import alignment
from .gnss import measurement as gnss
from .kalman import filled, load, save
from .magnetometer import reference
from .magnetometer.measurement import measure_field
from .pacing import SHORTEST_STEP
from .priors import bias as bias_prior
from .priors import scale as scale_prior
from .state import (
    ACCEL_BIAS,
    BIAS,
    ESTIMATED,
    HEADING,
    MOST_MEASUREMENTS,
    STATES,
    VELOCITY,
    State,
    States,
    Update,
    Updates,
)
from .tuning import AIDED, GRAVITY, UNAIDED, Tuning, Tunings

# Seconds. Stamps in floating point must not decide by their rounding whether a block is full.
_SLACK = 1e-5


@helper
def _open(state: State, update: Update) -> None:
    save(update.decay, 0, filled(1.0))
    save(update.correction, 0, load(state.prior_shift))
    save(state.prior_shift, 0, filled(0.0))
    update.measurements = update.levelled = update.restarted = update.north_found = 0.0


@routine
def _correct(state: State, update: Update) -> None:
    correction = update.correction
    tilt = correction[0], correction[1], 0.0
    turn = exp(tilt)
    write_quaternion(state.attitude, renormalized(multiply(turn, read_quaternion(state.attitude))))
    inertial.turn_memories(state, turn)
    if state.gnss.is_aiding:
        write_vector(state.gnss.tilt_correction, tilt)
    state.heading += correction[HEADING]
    for at in range(VELOCITY, STATES):
        state.estimate[at] += correction[at]
    for axis in range(3):
        save(update.attitude_rows, axis, load(state.covariance, axis))
        save(update.bias_rows, axis, load(state.covariance, BIAS + axis))
    write_quaternion(update.attitude, read_quaternion(state.attitude))
    write_vector(update.bias, read_vector(state.estimate, BIAS))
    write_vector(update.attitude_prior_shift, read_vector(state.prior_shift))
    write_vector(update.bias_prior_shift, read_vector(state.prior_shift, BIAS))
    update.heading = state.heading


@routine
def _update(state: State, tunings: Tunings, update: Update) -> None:
    """Every `decay_state` comes before the first measurement, as the smoother expects."""
    block = state.block
    tuning: Tuning = tunings[AIDED if state.gnss.is_aiding else UNAIDED]
    _open(state, update)
    frame = to_world(state.heading, state.is_ned)
    write_quaternion(update.before, multiply(frame, read_quaternion(state.attitude)))
    update.span = block.span
    update.active_span = block.span * preintegration.activity(state, tuning)
    state.health.disturbed = (
        block.angle_variance > tuning.disturbing_angle**2
        or preintegration.missed_speed(state) > tuning.disturbing_speed
    )
    inertial.predict(state, tuning, update)
    health.update_means(state, tuning)
    ranges.end_block(state, tuning)
    stuck.count(state, tuning)
    was_misled = health.fixes_find_it_misled(state, tuning)
    if state.gnss.expected:
        alignment.advance(state, tunings, update)
        tuning = tunings[AIDED if state.gnss.is_aiding else UNAIDED]

    has_diverged = health.has_diverged(state, tuning)
    if was_misled:
        write_vector(state.estimate, ZERO, BIAS)
    if has_diverged or was_misled:
        inertial.reset_calibration(state, tuning, update)
    if has_diverged or was_misled or block.angle_variance > tuning.largest_missed_angle**2:
        health.restart(state, tuning, update, has_diverged)
    is_levelling = state.health.since_reset - block.covered < tuning.levelling_time - _SLACK
    if is_levelling or health.has_wrong_accel_unit(state, tuning):
        inertial.level(state, tuning, update)
    has_field = reference.detect_disturbance(state, tuning, update)
    if not update.levelled:
        if not state.gnss.is_aiding:
            inertial.measure_velocity(state, tuning, update)
        elif state.gnss.fixes:
            gnss.measure_velocity(state, tuning, update)
        inertial.measure_rest(state, tuning, update)
        # The alignment seldom takes the field's room, and one block of it is not missed.
        if has_field and update.measurements + 3 <= MOST_MEASUREMENTS:
            measure_field(state, tuning, update)
    drift.follow_corrections(state, tuning, update)
    scale_prior.apply(state, tuning, update)
    bias_prior.apply(state, tuning, update)
    _correct(state, update)
    bounds.set_bounds_and_status(state, tuning, update)
    preintegration.clear(state)
    if state.gnss.fixes:
        gnss.clear(state)
    # Last, as a later call finds it again from the state alone.
    update.diagnosis = diagnoses.diagnosis(state, tunings)


@routine
def _begin(
    state: State, tuning: Tuning, update: Update, gyro: Vector, accel: Vector, mag: Vector
) -> None:
    """The first sample starts the clock. `output` holds the caller's attitude, or else zeros."""
    _open(state, update)
    inertial.reset_calibration(state, tuning, update)
    inertial.reset_motion(state, tuning, update, tuning.initial_sigma)
    write_vector(state.gyro.last, gyro)
    write_vector(state.accel.last, accel)
    state.health.converging, state.health.status = 1.0, codes.CONVERGING
    state.health.squared_tilt_bound = health.UNKNOWN
    given = read_quaternion(state.output)
    if inner(given, given):
        attitude = multiply(conjugate(to_world(0.0, state.is_ned)), given)
        state.health.since_reset = tuning.levelling_time
        state.health.force_norm = state.health.mean_force[2] = GRAVITY
    else:
        attitude = turned(levelling(accel), ONE)
        state.heading = heading_of_zero_yaw(attitude)
        if preintegration.has_reading(mag) and state.iron.source != ESTIMATED:
            mag = preintegration.calibrated(state, mag)
            reference.adopt(state, tuning, update, rotated(attitude, mag))
            state.health.squared_heading_bound = health.UNKNOWN
    write_quaternion(state.attitude, attitude)


@helper
def _output(state: State, frame: Quaternion) -> Quaternion:
    q = multiply(frame, read_quaternion(state.attitude))
    q = times(-1.0 if inner(q, read_quaternion(state.output)) < 0.0 else 1.0, q)
    write_quaternion(state.output, q)
    return q


@kernel
def most_updates(states: States, tunings: Tunings, spans: Numbers) -> int:
    """At least as many as `run` will make."""
    tuning: Tuning = tunings[UNAIDED]
    step, pace = states[0].step, pacing.read_pace(states[0].bursts)
    seconds, gaps, shortest, longest = 0.0, 0, step or math.inf, step
    for span in spans:
        seconds += min(max(span, SHORTEST_STEP), tuning.block)
        shortest, longest = min(shortest, span or math.inf), max(longest, span)
    # Following the steps is slow, and even ones that are short hold neither gaps nor bursts.
    if longest > tuning.shortest_gap or pacing.is_uneven(tuning, pace[0], shortest, longest):
        seconds = 0.0
        for span in spans:
            if span:
                span, step, pace = pacing.take(tuning, pace, step, span)
                seconds += min(span, tuning.block)
                gaps += pacing.is_gap(tuning, step, span)
                step = pacing.next_step(tuning, step, span)
    return int(seconds / (tuning.block - 2 * _SLACK)) + 2 * gaps + 2


@helper
def _take(
    state: State,
    tunings: Tunings,
    packet: Packet,
    rows: Integers,
    samples: tuple[Numbers, Codes, Rows, Rows, Rows],
    fixes: Rows,
    marks_gaps: bool,
    updates: Updates,
    count: int,
    results: tuple[RowsOut, RowsOut, NumbersOut, NumbersOut, CodesOut, CodesOut, RowsOut],
) -> int:
    spans, marks, gyro, accel, mag = samples
    attitudes, bias, tilt_bounds, heading_bounds, status, diagnosis, forces = results
    tuning: Tuning = tunings[UNAIDED]
    block, last, fix = state.block, len(updates) - 1, packet.first_due
    pace = pacing.read_pace(state.bursts)
    frame, cause = to_world(state.heading, state.is_ned), diagnoses.diagnosis(state, tunings)
    for k in range(packet.start, packet.end):
        row = row_at(rows, k)
        if marks[row] == codes.SKIPPED:
            continue
        rate, force, is_gap = read_vector(gyro[row]), read_vector(accel[row]), False
        field = read_vector(mag[row]) if len(mag) else ZERO
        if spans[row]:
            span, state.step, pace = pacing.take(tuning, pace, state.step, spans[row])
            is_gap = pacing.is_gap(tuning, state.step, span)
            # A dropout is a block of its own, so that what it has missed spoils no other sample.
            if is_gap and block.span:
                updates[min(count, last)].sample = k
                _update(state, tunings, updates[min(count, last)])
                count += 1
            preintegration.preintegrate(state, tuning, span, rate, force, field)
            state.step = pacing.next_step(tuning, state.step, span)
            while fix < packet.due_stop and fixes[fix, gnss.SAMPLE] <= k:
                gnss.add_fix(state, tunings[AIDED], fixes[fix])
                fix += 1
            if is_gap or block.span >= tuning.block - _SLACK:
                updates[min(count, last)].sample = k
                _update(state, tunings, updates[min(count, last)])
                count += 1
                frame = to_world(state.heading, state.is_ned)
                cause = int(updates[min(count - 1, last)].diagnosis)
        else:
            _begin(state, tuning, updates[last], rate, force, field)
            # No acceleration is known for the time of these.
            while fix < packet.due_stop and fixes[fix, gnss.SAMPLE] <= k:
                fix += 1
            frame = to_world(state.heading, state.is_ned)
            cause = diagnoses.diagnosis(state, tunings)

        write_quaternion(attitudes[row], _output(state, frame))
        offset = read_vector(state.estimate, BIAS)
        write_vector(bias[row], offset)
        extra = bounds.lag_squared(tuning, rate, offset, state.step)
        extra += 4.0 * block.angle_variance + health.UNKNOWN * block.out_of_range
        heading = (
            health.UNKNOWN
            if bounds.lacks_north(state)
            else state.health.squared_heading_bound + extra
        )
        tilt_bounds[row] = min(math.sqrt(state.health.squared_tilt_bound + extra), math.pi)
        heading_bounds[row] = min(math.sqrt(heading), math.pi)
        status[row] = codes.GAP if is_gap and marks_gaps else int(state.health.status)
        is_disturbed = block.out_of_range or block.angle_variance > tuning.disturbing_angle**2
        if status[row] == codes.OK and is_disturbed:
            status[row] = codes.DISTURBED
        diagnosis[row] = cause
        if len(forces):
            write_vector(forces[row], subtract(force, read_vector(state.estimate, ACCEL_BIAS)))
    pacing.write_pace(state.bursts, pace)
    return count


@kernel
def run(
    states: States,
    tunings: Tunings,
    packets: Packets,
    rows: Integers,
    spans: Numbers,
    marks: Codes,
    gyro: Rows,
    accel: Rows,
    mag: Rows,
    fixes: Rows,
    has_gnss: bool,
    marks_gaps: bool,
    updates: Updates,
    count: int,
    attitudes: RowsOut,
    bias: RowsOut,
    tilt_bounds: NumbersOut,
    heading_bounds: NumbersOut,
    status: CodesOut,
    diagnosis: CodesOut,
    forces: RowsOut,
) -> int:
    """Take the samples that `clocks.follow` has passed, and return the `count` of updates after.

    `states` is the page that holds these packets' slots. Each span is the seconds before its
    sample, or zero for the very first. `mag` may be empty, and so may `forces`, which get the
    accelerometer's readings without its bias. Updates beyond the length of `updates` overwrite its
    last one. With `marks_gaps`, the status after a dropout is GAP.
    """
    samples = spans, marks, gyro, accel, mag
    results = attitudes, bias, tilt_bounds, heading_bounds, status, diagnosis, forces
    for packet in packets:
        state: State = states[packet.slot % len(states)]
        if has_gnss:
            state.gnss.expected = 1.0
        if len(mag) and packet.end > packet.start:
            state.compass.expected = 1.0
        count = _take(
            state, tunings, packet, rows, samples, fixes, marks_gaps, updates, count, results
        )
    return count
