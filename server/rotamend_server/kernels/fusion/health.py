"""Whether the filter has diverged, why, and the bounds and the status that follow."""

import math

from ..foundations import codes
from ..foundations.jit import helper, routine
from ..foundations.vectors import (
    Vector,
    dot,
    norm,
    read_vector,
    scale,
    scale_add,
    write_vector,
)
from . import agreement
from .bias_prior import variance_of
from .magnetometer.mistakes import has_other_axes
from .magnetometer.reference import heading_margin
from .preintegration import activity, low_pass, missed_speed, yaw_of
from .state import ESTIMATED, HEADING, TILT, State, Update
from .tuning import AIDED, GRAVITY, UNAIDED, Tuning, Tunings

# The square of a bound that says nothing.
UNKNOWN = math.pi**2


@routine
def update_means(state: State, tuning: Tuning) -> None:
    block, health, span = state.block, state.health, state.block.covered
    health.age += span
    health.since_reset += span
    recent, long = min(health.since_reset, tuning.recent), min(health.age, tuning.unit_time)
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
    is_misled = _misleading(state, tuning) > tuning.suspect_tilt
    has_just_diverged = health.divergences > tuning.fresh_divergence
    agreement.follow_mean_force(state, tuning, is_misled or has_just_diverged)
    agreement.follow_steps(state, tuning)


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
def has_wrong_accel_unit(state: State, tuning: Tuning) -> bool:
    health = state.health
    is_heavy = min(health.long_force_norm, norm(read_vector(health.mean_force))) > tuning.most_force
    is_confirmed = state.gnss.is_aiding and state.gnss.support > tuning.least_support
    return bool(is_heavy or health.long_force_norm < tuning.least_force) and not is_confirmed


@routine
def has_diverged(state: State, tuning: Tuning) -> bool:
    """Whether the recent acceleration is too far from gravity for any motion to explain."""
    health = state.health
    if state.block.out_of_range:
        return True
    if health.since_reset <= tuning.levelling_time or has_wrong_accel_unit(state, tuning):
        return False
    if state.gnss.is_aiding:
        return state.gnss.support < -tuning.least_fix_support
    x, y, z = read_vector(health.mean_force)
    is_sideways = x * x + y * y > (tuning.largest_horizontal * GRAVITY + health.missed_force) ** 2
    least_upward = tuning.least_upward * min(health.force_norm, GRAVITY) - health.missed_force
    return bool(is_sideways or not least_upward <= z <= tuning.most_force)


@helper
def fixes_find_it_misled(state: State, tuning: Tuning) -> bool:
    """Whether fixes begin after turns have passed for a tilt and a bias, beyond linear repair."""
    is_lost = state.health.squared_tilt_bound > tuning.tilt_sigma**2
    is_first = state.gnss.fixes and not state.gnss.is_aiding
    return bool(is_first and is_lost and state.health.age > tuning.recent)


@routine
def restart(state: State, tuning: Tuning, update: Update, is_divergence: bool) -> None:
    """The attitude so far is worth nothing. This block is the first of a new levelling."""
    block, health = state.block, state.health
    health.divergences = min(health.divergences + is_divergence, 2 * tuning.most_divergences)
    health.has_stood = 0.0
    health.since_reset, health.converging, update.restarted = block.covered, 1.0, 1.0
    write_vector(health.mean_force, scale(1.0 / block.covered, read_vector(block.delta_velocity)))
    state.covariance[HEADING, HEADING] += UNKNOWN
    if state.gnss.is_aiding:
        state.gnss.support = state.compass.known = 0.0


@helper
def has_north(state: State) -> bool:
    return bool(state.compass.known or state.gnss.is_aligned)


@helper
def needs_north(state: State) -> bool:
    """Whether a result is OK only with a good heading. A compass may simply have no readings."""
    return bool(state.compass.known or state.gnss.expected or state.iron.source == ESTIMATED)


@helper
def lacks_north(state: State) -> bool:
    return bool(state.compass.expected or state.gnss.expected) and not has_north(state)


@helper
def _fault(state: State, tuning: Tuning) -> int:
    health = state.health
    if has_wrong_accel_unit(state, tuning):
        return codes.WRONG_ACCEL_UNIT
    is_lost = health.divergences > tuning.most_divergences
    if is_lost and (state.block.out_of_range or agreement.gyro_overstates(state, tuning)):
        return codes.WRONG_GYRO_UNIT
    return codes.AXES_DISAGREE if agreement.disagree(state, tuning) else codes.OK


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
def is_good(tuning: Tuning, is_north_needed: float, tilt: float, heading: float) -> bool:
    """Without north, the heading's bound grows for ever, and says so by itself."""
    is_heading_good = heading <= tuning.good_heading**2 or not is_north_needed
    return tilt <= tuning.good_tilt**2 and is_heading_good


@helper
def _misleading(state: State, tuning: Tuning) -> float:
    """The tilt that an acceleration may have passed for."""
    health = state.health
    angle = max(tuning.tilt_of_innovation * health.peak_innovation, health.ride_margin)
    if angle > tuning.suspect_tilt and health.divergences > tuning.fresh_divergence:
        return math.pi
    if angle > tuning.good_tilt and not state.gnss.is_aiding:
        # In a steady turn the filter follows the force, whose length then shows the bank.
        force = read_vector(health.mean_force)
        angle += (
            math.sqrt(max(dot(force, force) - (GRAVITY + tuning.banking_force) ** 2, 0.0)) / GRAVITY
        )
    return angle


@routine
def set_bounds_and_status(state: State, tuning: Tuning, update: Update) -> None:
    """Set the bounds and the status that hold until the next update."""
    health, fault = state.health, _fault(state, tuning)
    misled = _misleading(state, tuning) ** 2
    manoeuvre = min(tuning.angle_of_manoeuvre**2 * health.manoeuvre, tuning.largest_manoeuvre**2)
    update.tilt_margin = misled + manoeuvre + tuning.aided_tilt**2
    update.heading_margin = heading_margin(state, tuning)
    # Both the motion and the field give the heading about the vertical that the filter has.
    if state.gnss.is_aligned:
        update.heading_margin += (
            tuning.aided_heading**2 + tuning.heading_of_tilt**2 * update.tilt_margin
        )
    elif misled > tuning.good_tilt**2:
        update.heading_margin += misled
    update.is_north_known, update.is_aligned = has_north(state), state.gnss.is_aligned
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
    if needs_north(state) and not has_north(state):
        heading = UNKNOWN
    if update.levelled:
        # One shove can point the mean of a moment anywhere.
        tilt = min(tilt * (tuning.levelling_time / health.since_reset + 1.0) ** 2, UNKNOWN)
    health.squared_tilt_bound, health.squared_heading_bound = tilt, heading

    if is_good(tuning, needs_north(state), tilt, heading):
        health.converging = 0.0
        status = codes.DISTURBED if health.disturbed else codes.OK
    else:
        is_misled = update.tilt_margin > tuning.good_tilt**2
        status = codes.CONVERGING if health.converging and not is_misled else codes.DISTURBED
    update.status = health.status = status if fault == codes.OK else fault
    update.disturbed = health.disturbed


@routine
def diagnosis(state: State, tunings: Tunings) -> int:
    """What explains the last update's status."""
    health, gnss = state.health, state.gnss
    tuning: Tuning = tunings[AIDED if gnss.is_aiding else UNAIDED]
    if health.status == codes.AXES_DISAGREE and has_other_axes(state, tuning):
        return codes.OTHER_AXES
    if health.status == codes.OK or is_fault(health.status):
        return 0
    is_misled = _misleading(state, tuning) > tuning.suspect_tilt
    if gnss.expected and gnss.since_fix > tuning.outage:
        return codes.NO_GNSS
    if gnss.is_aiding and (is_misled or gnss.has_jumped):
        return codes.GNSS_DISAGREES
    if state.iron.is_wrong:
        return codes.UNCALIBRATED_MAG
    if is_misled:
        return codes.SUSTAINED_ACCELERATION
    is_sought = gnss.expected or state.iron.uncertainty > tuning.good_heading
    is_tilt_good = health.squared_tilt_bound <= tuning.good_tilt**2
    if is_sought and is_tilt_good and health.squared_heading_bound > tuning.good_heading**2:
        return codes.NO_NORTH
    return 0


@helper
def lag_squared(tuning: Tuning, gyro: Vector, bias: Vector, step: float) -> float:
    """What the square of each bound gains from the rate.

    If a sample is the rate at its stamp, and no mean, the result leads by half a step.
    """
    rate = scale_add(-1.0, bias, gyro)
    found: float = dot(rate, rate) * max(tuning.latency, 0.5 * step) ** 2
    return found
