"""Whether the filter has diverged, why, and the bounds and the status that follow."""

import math

from ..foundations import codes
from ..foundations.jit import helper, routine
from ..foundations.vectors import (
    Vector,
    add,
    cross,
    dot,
    norm,
    read_vector,
    scale,
    scale_add,
    subtract,
    write_vector,
)
from .bias_prior import variance_of
from .magnetometer import has_other_axes, heading_margin
from .preintegration import activity, low_pass, missed_speed, yaw_of
from .state import HEADING, TILT, State, Update
from .tuning import GRAVITY, Tuning

# The square of a bound that says nothing.
UNKNOWN = math.pi**2


@routine
def update_means(state: State, tuning: Tuning) -> None:
    block, health, span = state.block, state.health, state.block.covered
    health.age += span
    health.since_reset += span
    recent, long = min(health.since_reset, tuning.recent), min(health.age, tuning.fault_time)
    for axis in range(3):
        force = block.delta_velocity[axis] / span
        health.mean_force[axis] = low_pass(health.mean_force[axis], force, span, recent)
    health.force_norm = low_pass(health.force_norm, block.force_norm / span, span, recent)
    health.long_force_norm = low_pass(health.long_force_norm, block.force_norm / span, span, long)

    missed = min(missed_speed(state) / span, tuning.most_force)
    health.missed_force = low_pass(health.missed_force, missed, span, recent)
    memory = tuning.recent if _is_standing(state, tuning) else tuning.memory
    faded = low_pass(health.peak_innovation, 0.0, span, memory)
    health.peak_innovation = max(health.innovation, faded)
    moving = span * activity(state, tuning)
    health.divergences = low_pass(health.divergences, 0.0, moving, tuning.memory)
    _update_ride_margin(state, tuning, recent)
    _compare_axes(state, tuning, long)


@helper
def _is_standing(state: State, tuning: Tuning) -> bool:
    """Stiller than a car that moves, so that the acceleration is gravity."""
    rest = state.rest
    return rest.span >= 2.0 * tuning.rest_time and rest.gyro_variance < tuning.standing_rate**2


@helper
def _smoothness(state: State, rate: float) -> float:
    return 1.0 / (1.0 + (state.health.tilt_rate_squared / rate**2) ** 2)


@helper
def _start_margin(state: State, tuning: Tuning) -> float:
    """A car that has been braking since the start looks like a tilted one, unless it has stood."""
    health = state.health
    if _is_standing(state, tuning):
        health.has_stood = 1.0
    if health.has_stood:
        return 0.0
    # While the tilt is wrong, part of a bend passes for rocking.
    smoothness = _smoothness(state, 2.0 * tuning.smooth_ride)
    return min(tuning.unseen_speed / (GRAVITY * health.since_reset), 1.0) * smoothness


@helper
def _update_ride_margin(state: State, tuning: Tuning, recent: float) -> None:
    """What gains speed without rocking is on wheels, where a slight innovation hides much."""
    block, health = state.block, state.health
    yaw_rate = min(abs(yaw_of(state)) / block.covered, tuning.sharpest_bend)
    tilt_rate_squared = block.rate_squared / block.covered - yaw_rate * yaw_rate
    health.tilt_rate_squared = low_pass(
        health.tilt_rate_squared, max(tilt_rate_squared, 0.0), block.covered, recent
    )
    margin = tuning.ride_tilt_of_innovation * health.innovation
    margin = min(margin, tuning.largest_ride_tilt) * _smoothness(state, tuning.smooth_ride)
    memory = tuning.recent if _is_standing(state, tuning) else tuning.ride_memory
    health.ride_margin = max(margin, low_pass(health.ride_margin, 0.0, block.covered, memory))


@helper
def _compare_axes(state: State, tuning: Tuning, long: float) -> None:
    """Compare the step of the acceleration's direction with the one that the gyro predicts."""
    block, health = state.block, state.health
    span, size = block.covered, norm(read_vector(block.accel))
    up = scale(1.0 / size if size else 0.0, read_vector(block.accel))
    turn = scale(0.5, add(read_vector(block.gyro), read_vector(health.turn)))
    predicted, observed = cross(up, turn), subtract(up, read_vector(health.up))
    write_vector(health.up, up)
    write_vector(health.turn, read_vector(block.gyro))
    if health.age == span:
        return
    health.predicted_step = low_pass(health.predicted_step, dot(predicted, predicted), span, long)
    health.observed_step = low_pass(health.observed_step, dot(observed, observed), span, long)
    is_calm = abs(size / span / GRAVITY - 1.0) < tuning.calm_force
    if is_calm and norm(turn) < tuning.most_axes_step:
        step, seen = norm(predicted), norm(observed)
        is_askew = dot(predicted, observed) < tuning.askew_cosine * step * seen
        are_similar = seen / tuning.similar_step < step < tuning.similar_step * seen
        vote = 1.0 * (is_askew and are_similar and health.tilt_rate_squared > tuning.smooth_ride**2)
        health.disagreement = low_pass(health.disagreement, vote, span, tuning.accel_axes_time)


@helper
def has_wrong_accel_unit(state: State, tuning: Tuning) -> bool:
    health = state.health
    is_heavy = min(health.long_force_norm, norm(read_vector(health.mean_force))) > tuning.most_force
    return bool(is_heavy or health.long_force_norm < tuning.least_force)


@routine
def has_diverged(state: State, tuning: Tuning) -> bool:
    """Whether the recent acceleration is too far from gravity for any motion to explain."""
    health = state.health
    if state.block.out_of_range:
        return True
    if health.since_reset <= tuning.levelling_time or has_wrong_accel_unit(state, tuning):
        return False
    x, y, z = read_vector(health.mean_force)
    is_sideways = x * x + y * y > (tuning.largest_horizontal * GRAVITY + health.missed_force) ** 2
    least_upward = tuning.least_upward * min(health.force_norm, GRAVITY) - health.missed_force
    return bool(is_sideways or not least_upward <= z <= tuning.most_force)


@routine
def restart(state: State, tuning: Tuning, update: Update, is_divergence: bool) -> None:
    """The attitude so far is worth nothing. This block is the first of a new levelling."""
    block, health = state.block, state.health
    health.divergences = min(health.divergences + is_divergence, 2 * tuning.most_divergences)
    health.has_stood = 0.0
    health.since_reset, health.converging, update.restarted = block.covered, 1.0, 1.0
    write_vector(health.mean_force, scale(1.0 / block.covered, read_vector(block.delta_velocity)))
    state.covariance[HEADING, HEADING] += UNKNOWN


@helper
def _fault(state: State, tuning: Tuning) -> int:
    health = state.health
    if has_wrong_accel_unit(state, tuning):
        return codes.WRONG_ACCEL_UNIT
    if health.divergences <= tuning.most_divergences:
        is_misled = tuning.tilt_of_innovation * health.peak_innovation > tuning.good_tilt
        disagree = is_misled and health.disagreement > tuning.accel_disagreement
        return codes.AXES_DISAGREE if disagree else codes.OK
    is_overstated = health.predicted_step > tuning.overstatement**2 * health.observed_step
    is_overstated |= state.block.out_of_range > 0.0
    return codes.WRONG_GYRO_UNIT if is_overstated else codes.AXES_DISAGREE


@helper
def is_fault(status: float) -> bool:
    return status >= codes.WRONG_ACCEL_UNIT


@helper
def squared_bounds(
    tuning: Tuning, variances: Vector, tilt_margin: float, heading_margin: float
) -> tuple[float, float]:
    tilt = tuning.tilt_factor**2 * max(variances[0] + variances[1], 0.0)
    tilt += tuning.least_tilt**2 + tilt_margin
    heading = tuning.heading_factor**2 * max(variances[2], 0.0) + heading_margin
    return min(tilt, UNKNOWN), min(heading, UNKNOWN)


@helper
def is_good(tuning: Tuning, has_north: float, tilt: float, heading: float) -> bool:
    """Without north, the heading's bound grows for ever, and says so by itself."""
    is_heading_good = heading <= tuning.good_heading**2 or not has_north
    return tilt <= tuning.good_tilt**2 and is_heading_good


@routine
def set_bounds_and_status(state: State, tuning: Tuning, update: Update) -> None:
    """Set the bounds and the status that hold until the next update."""
    health, fault = state.health, _fault(state, tuning)
    misled = max(tuning.tilt_of_innovation * health.peak_innovation, health.ride_margin)
    update.tilt_margin = misled * misled
    update.heading_margin = heading_margin(state, tuning)
    update.is_north_known = state.compass.known
    update.is_tilt_valid = fault == codes.OK
    if fault == codes.OK and has_other_axes(state, tuning):
        fault = codes.AXES_DISAGREE
    variances = (
        variance_of(state, update, TILT),
        variance_of(state, update, TILT + 1),
        variance_of(state, update, HEADING),
    )
    margin = max(update.tilt_margin, _start_margin(state, tuning) ** 2)
    tilt, heading = squared_bounds(tuning, variances, margin, update.heading_margin)
    if fault != codes.OK:
        tilt, heading = tilt if update.is_tilt_valid else UNKNOWN, UNKNOWN
    if update.levelled:
        # One shove can point the mean of a moment anywhere.
        tilt = min(tilt * (tuning.levelling_time / health.since_reset + 1.0) ** 2, UNKNOWN)
    health.squared_tilt_bound, health.squared_heading_bound = tilt, heading

    if is_good(tuning, state.compass.known, tilt, heading):
        health.converging = 0.0
        status = codes.DISTURBED if health.disturbed else codes.OK
    else:
        is_misled = update.tilt_margin > tuning.good_tilt**2
        status = codes.CONVERGING if health.converging and not is_misled else codes.DISTURBED
    update.status = health.status = status if fault == codes.OK else fault
    update.disturbed = health.disturbed


@helper
def lag_squared(tuning: Tuning, gyro: Vector, bias: Vector, step: float) -> float:
    """What the square of each bound gains from the rate.

    If a sample is the rate at its stamp, and no mean, the result leads by half a step.
    """
    rate = scale_add(-1.0, bias, gyro)
    found: float = dot(rate, rate) * max(tuning.latency, 0.5 * step) ** 2
    return found
