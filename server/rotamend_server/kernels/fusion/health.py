"""Running means of how well the filter fits, and whether it has diverged."""

import math

from ..foundations.jit import helper, routine
from ..foundations.vectors import (
    dot,
    norm,
    read_vector,
    scale,
    write_vector,
)
from . import agreement
from .preintegration import activity, low_pass, missed_speed, yaw_of
from .state import HEADING, State, Update
from .tuning import GRAVITY, Tuning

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
    memory = tuning.recent if is_standing(state, tuning) else tuning.memory
    faded = low_pass(health.peak_innovation, 0.0, span, memory)
    health.peak_innovation = max(health.innovation, faded)
    moving = span * activity(state, tuning)
    health.divergences = low_pass(health.divergences, 0.0, moving, tuning.memory)
    _update_ride_margin(state, tuning, recent)
    is_misled = misleading_tilt(state, tuning) > tuning.suspect_tilt
    has_just_diverged = health.divergences > tuning.fresh_divergence
    agreement.follow_mean_force(state, tuning, is_misled or has_just_diverged)
    agreement.follow_steps(state, tuning)


@helper
def is_standing(state: State, tuning: Tuning) -> bool:
    """Stiller than a car that moves, so that the acceleration is gravity."""
    rest = state.rest
    return rest.span >= 2.0 * tuning.rest_time and rest.gyro_variance < tuning.standing_rate**2


@helper
def smoothness(state: State, rate: float) -> float:
    return 1.0 / (1.0 + (state.health.tilt_rate_squared / rate**2) ** 2)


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
    margin = min(margin, tuning.largest_ride_tilt) * smoothness(state, tuning.smooth_ride)
    memory = tuning.recent if is_standing(state, tuning) else tuning.ride_memory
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
def misleading_tilt(state: State, tuning: Tuning) -> float:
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
