"""Corrects the filter's results with what came after them, from the last update to the first."""

import math
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ..foundations import codes
from ..foundations.jit import (
    CodesOut,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    View,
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
    times,
    write_quaternion,
)
from ..foundations.records import array_of
from ..foundations.vectors import Vector, add, dot, read_vector, subtract, write_vector
from . import bounds, health
from .frames import to_world, turned
from .kalman import combination, load, step_back, wide_dot
from .preintegration import low_pass
from .priors.mixture import BIASES, SCALES, add_to_smoother
from .state import (
    BIAS,
    DYNAMIC,
    HEADING,
    PADDED,
    Attitude,
    Row,
    Square,
    State,
    States,
    Triple,
    Update,
    Updates,
)
from .tuning import UNAIDED, Tuning, Tunings


class Knot:
    """The smoothed result at one update."""

    attitude: Attitude
    bias: Triple
    variances: Triple
    # Of the filter's tilt. The smoother is linear, so it misses a share of this square.
    squared_correction: float
    tilt_margin: float
    heading_margin: float
    # A fault that is found here or later, and for how many more seconds of motion back it holds.
    fault: float
    fault_reach: float
    fault_diagnosis: float
    is_tilt_valid: float
    # The diagnosis here, or else the next one.
    diagnosis: float


class Smoother:
    """What the later samples say. See `step_back`."""

    information: Square
    adjoint: Row
    scratch: Annotated[View, DYNAMIC, PADDED]
    # Before north was found, the heading is off by this turn, with this variance.
    twist: Attitude
    twist_variance: float
    needs_north: float
    knot: Knot
    later: Knot


Smoothers = Annotated[NDArray[np.void], array_of(Smoother)]


@helper
def _unit(q: Quaternion) -> Quaternion:
    return times(1.0 / math.sqrt(inner(q, q)), q)


@routine
def _between(q: Quaternion, start: Quaternion) -> Quaternion:
    """The turn in the world that takes `start` to q."""
    return multiply(q, conjugate(start))


@routine
def _in_world(update: Update, is_ned: float, error: Vector) -> Quaternion:
    attitude = turned((error[0], error[1], 0.0), read_quaternion(update.attitude))
    return multiply(to_world(update.heading + error[2], is_ned), attitude)


@helper
def _errors(rows: View, adjoint: View) -> Vector:
    wide = load(adjoint)
    return (
        wide_dot(load(rows, 0), wide),
        wide_dot(load(rows, 1), wide),
        wide_dot(load(rows, 2), wide),
    )


@routine
def _add_mixtures(smoother: Smoother, update: Update) -> None:
    """They count once for each estimate of the gyro's errors, at its end."""
    add_to_smoother(update.bias_prior, BIASES, smoother.adjoint, smoother.information)
    add_to_smoother(update.scale_prior, SCALES, smoother.adjoint, smoother.information)


@helper
def _begin_stretch(smoother: Smoother, last: Update) -> None:
    """No later update says where north is for this one."""
    write_quaternion(smoother.twist, ONE)
    smoother.twist_variance = 0.0 if last.is_north_known else health.UNKNOWN


@routine
def _smooth(smoother: Smoother, update: Update, is_ned: float) -> None:
    knot, rows = smoother.knot, update.attitude_rows
    error = add(read_vector(update.attitude_prior_shift), _errors(rows, smoother.adjoint))
    attitude = _in_world(update, is_ned, error)
    knot.squared_correction = error[0] ** 2 + error[1] ** 2
    write_quaternion(knot.attitude, multiply(read_quaternion(smoother.twist), attitude))
    error = add(read_vector(update.bias_prior_shift), _errors(update.bias_rows, smoother.adjoint))
    write_vector(knot.bias, add(read_vector(update.bias), error))
    for axis in range(3):
        learnt = wide_dot(combination(rows[axis], smoother.information), load(rows, axis))
        knot.variances[axis] = rows[axis, axis] - learnt
    knot.variances[HEADING] += smoother.twist_variance


@routine
def _carry_back(smoother: Smoother, update: Update, later: Update, is_ned: float) -> None:
    """Where the filter set the attitude outright, only the gyro links it to the update before."""
    knot, variances = smoother.knot, smoother.later.variances
    error = subtract(read_vector(smoother.later.bias), read_vector(update.bias))
    bias_turn = (
        -dot(read_vector(later.transition[0], BIAS), error),
        -dot(read_vector(later.transition[1], BIAS), error),
        -dot(read_vector(later.transition[2], BIAS), error),
    )
    correction = _between(read_quaternion(smoother.later.attitude), read_quaternion(later.before))
    carried = multiply(correction, _in_world(update, is_ned, bias_turn))
    if later.north_found:
        _, _, z, w = _between(carried, read_quaternion(knot.attitude))
        twist = _unit((0.0, 0.0, z, w)) if z or w else ONE
        write_quaternion(smoother.twist, multiply(twist, read_quaternion(smoother.twist)))
        write_quaternion(knot.attitude, multiply(twist, read_quaternion(knot.attitude)))
        own = knot.variances[HEADING] - smoother.twist_variance
        # A heading that counted from the start is now as uncertain there as it was here.
        smoother.twist_variance = variances[HEADING] + own * (1 - update.is_north_known)
        knot.variances[HEADING] = variances[HEADING]
    if update.levelled:
        write_quaternion(knot.attitude, carried)
        knot.variances[0], knot.variances[1] = variances[0], variances[1]


@helper
def _carry_margins_back(smoother: Smoother, tuning: Tuning, update: Update, span: float) -> None:
    """A cause is at work for a while before it shows."""
    knot, later = smoother.knot, smoother.later
    missed = tuning.second_order_share * knot.squared_correction
    tilt_margin = low_pass(later.tilt_margin, 0.0, span, tuning.smoothed_margin_time)
    knot.tilt_margin = max(update.tilt_margin, tilt_margin, missed * missed)
    heading_margin = low_pass(later.heading_margin, 0.0, span, tuning.recent)
    knot.heading_margin = max(update.heading_margin, heading_margin)
    if update.diagnosis or max(knot.tilt_margin, knot.heading_margin) < tuning.good_tilt**2:
        knot.diagnosis = update.diagnosis
    knot.fault_reach = later.fault_reach - update.active_span
    if update.fault != codes.OK:
        knot.fault, knot.fault_diagnosis = update.fault, update.diagnosis
        # An iron is the slowest to show.
        is_iron = update.diagnosis == codes.UNCALIBRATED_MAG
        knot.fault_reach = tuning.memory if is_iron else tuning.fault_time
        knot.is_tilt_valid = update.is_tilt_valid


@helper
def _keep(smoother: Smoother) -> None:
    knot, later = smoother.knot, smoother.later
    write_quaternion(later.attitude, read_quaternion(knot.attitude))
    write_vector(later.bias, read_vector(knot.bias))
    write_vector(later.variances, read_vector(knot.variances))
    later.tilt_margin, later.heading_margin = knot.tilt_margin, knot.heading_margin
    later.fault_reach = knot.fault_reach


@routine
def _verdict(smoother: Smoother, tuning: Tuning, update: Update) -> tuple[float, float, int]:
    """The squares of the bounds, and the status, of the samples between the two knots."""
    knot, later = smoother.knot, smoother.later
    variances = (
        max(knot.variances[0], later.variances[0]),
        max(knot.variances[1], later.variances[1]),
        max(knot.variances[2], later.variances[2]),
    )
    tilt, heading = bounds.squared_bounds(tuning, variances, knot.tilt_margin, knot.heading_margin)
    if knot.fault_reach > 0.0:
        return tilt if knot.is_tilt_valid else health.UNKNOWN, health.UNKNOWN, int(knot.fault)
    if bounds.is_good(tuning, smoother.needs_north, tilt, heading):
        return tilt, heading, codes.DISTURBED if update.disturbed else codes.OK
    return tilt, heading, codes.CONVERGING if update.status == codes.CONVERGING else codes.DISTURBED


@kernel
def smooth(
    smoothers: Smoothers,
    tunings: Tunings,
    updates: Updates,
    states: States,
    spans: Numbers,
    gyro: Rows,
    attitudes: RowsOut,
    bias: RowsOut,
    tilt_bounds: NumbersOut,
    heading_bounds: NumbersOut,
    status: CodesOut,
    diagnosis: CodesOut,
) -> None:
    """Rewrite what `run` gave. `smoothers` holds zeros, and there is at least one update.

    Between two updates, the correction goes evenly from one to the other. The samples after the
    last update stay as they are.
    """
    smoother: Smoother = smoothers[0]
    state: State = states[0]
    tuning: Tuning = tunings[UNAIDED]
    is_ned, step = state.is_ned, state.step
    write_quaternion(smoother.twist, ONE)
    smoother.needs_north = bounds.needs_north(state)
    if state.gnss.expected:
        _begin_stretch(smoother, updates[-1])
    _add_mixtures(smoother, updates[-1])
    _smooth(smoother, updates[-1], is_ned)
    _carry_margins_back(smoother, tuning, updates[-1], 0.0)
    for at in range(len(updates) - 1, -1, -1):
        later: Update = updates[at]
        _keep(smoother)
        start = end = _between(
            read_quaternion(smoother.later.attitude), read_quaternion(later.before)
        )
        first = 0
        if at:
            update: Update = updates[at - 1]
            step_back(later, smoother.adjoint, smoother.information, smoother.scratch)
            if not later.decay[BIAS]:
                _add_mixtures(smoother, update)
            has_lost_north = update.is_aligned > later.is_aligned
            if has_lost_north or (later.restarted and state.gnss.expected):
                _begin_stretch(smoother, update)
            _smooth(smoother, update, is_ned)
            if not (later.restarted or has_lost_north) and (update.levelled or later.north_found):
                _carry_back(smoother, update, later, is_ned)
            _carry_margins_back(smoother, tuning, update, later.span)
            filtered = _in_world(update, is_ned, (0.0, 0.0, 0.0))
            start = _between(read_quaternion(smoother.knot.attitude), filtered)
            first = int(update.sample)
        if later.restarted:
            # These samples are the ones that lost the attitude, and the filter has said so.
            continue
        end = times(-1.0 if inner(start, end) < 0.0 else 1.0, end)
        tilt, heading, verdict = _verdict(smoother, tuning, later)
        knot = smoother.knot
        cause = knot.fault_diagnosis if knot.fault_reach > 0.0 else knot.diagnosis
        cause = 0 if verdict == codes.OK else int(cause)
        offset, passed = read_vector(smoother.knot.bias), 0.0
        for k in range(first, int(later.sample)):
            passed = min(passed + spans[k], later.span) if k > first else 0.0
            a, b = times(1.0 - passed / later.span, start), times(passed / later.span, end)
            correction = _unit((a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]))
            write_quaternion(attitudes[k], multiply(correction, read_quaternion(attitudes[k])))
            write_vector(bias[k], offset)
            lag = bounds.lag_squared(tuning, read_vector(gyro[k]), offset, step)
            tilt_bounds[k] = min(math.sqrt(tilt + lag), math.pi)
            heading_bounds[k] = min(math.sqrt(heading + lag), math.pi)
            status[k] = codes.GAP if status[k] == codes.GAP else verdict
            diagnosis[k] = cause

    for k in range(1, len(attitudes)):
        q = read_quaternion(attitudes[k])
        if inner(q, read_quaternion(attitudes[k - 1])) < 0.0:
            write_quaternion(attitudes[k], times(-1.0, q))
