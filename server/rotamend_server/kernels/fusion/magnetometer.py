"""The magnetometer's measurement update, and which field is the earth's."""

import math

from ..foundations.jit import helper, routine
from ..foundations.vectors import (
    ZERO,
    Vector,
    combine_rows,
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
from .frames import azimuth, north, rotated, to_world
from .inertial import gauss_markov
from .kalman import filled, load, measure, plus_times, reset_states, save
from .preintegration import activity, has_reading, low_pass
from .state import BIAS, DELAY, FIELD, HEADING, IRON, State, Update
from .tuning import Tuning


@helper
def _earth(state: State, tuning: Tuning) -> tuple[float, float]:
    """The strength of the earth's field, and its horizontal part."""
    horizontal, up = state.estimate[FIELD], state.estimate[FIELD + 1]
    strength = math.sqrt(horizontal * horizontal + up * up)
    return strength, max(horizontal, tuning.least_horizontal * strength)


@helper
def _mean_field(state: State) -> Vector:
    """In the level frame."""
    block, delay = state.block, state.estimate[DELAY]
    field = scale_add(-delay, read_vector(block.field_lag), read_vector(block.field))
    return scale(1.0 / block.readings, field)


@helper
def _with_hard_iron(state: State, field: Vector) -> Vector:
    """The mean field as it was read."""
    iron = transform(read_matrix(state.block.reading_rotation), read_vector(state.estimate, IRON))
    return scale_add(1.0 / state.block.readings, iron, field)


@routine
def _northward(state: State, field: Vector) -> Vector:
    """In the frame whose x is where the filter takes north to be."""
    return rotated(to_world(state.heading - north(state.is_ned), 0.0), field)


@routine
def _innovations(state: State, field: Vector) -> Vector:
    """Of a field in that frame: the turn that would put it north, and its excess there and up."""
    horizontal = math.sqrt(field[0] * field[0] + field[1] * field[1])
    return (
        -azimuth(field[0], field[1]),
        horizontal - state.estimate[FIELD],
        field[2] - state.estimate[FIELD + 1],
    )


@routine
def _squared_innovations(state: State, tuning: Tuning, field: Vector) -> tuple[float, float]:
    """In strength and dip, and in heading as far as the heading's variance does not explain it."""
    turn, outward, upward = _innovations(state, field)
    excess = max(turn * turn - tuning.heading_gate**2 * state.covariance[HEADING, HEADING], 0.0)
    return outward * outward + upward * upward, excess * _earth(state, tuning)[1] ** 2


@routine
def adopt(state: State, tuning: Tuning, update: Update, field: Vector) -> None:
    """Take this field, in the level frame, for the earth's."""
    compass, estimate, strength = state.compass, state.estimate, norm(field)
    wanted = north(state.is_ned) - azimuth(field[0], field[1]) - state.heading
    state.heading += wanted - 2.0 * math.pi * math.floor(wanted / (2.0 * math.pi) + 0.5)
    estimate[FIELD] = math.sqrt(field[0] * field[0] + field[1] * field[1])
    estimate[FIELD + 1] = field[2]
    reset_states(state.covariance, update, HEADING, 1, tuning.first_heading_sigma)
    reset_states(state.covariance, update, FIELD, 2, tuning.field_sigma * strength)
    reset_states(state.covariance, update, IRON, 3, tuning.hard_iron_sigma * strength)
    reset_states(state.covariance, update, DELAY, 1, tuning.delay_sigma)
    update.north_found = compass.support < tuning.most_support
    compass.known, compass.support, compass.candidate_support = 1.0, compass.candidate_support, 0.0


@helper
def _compare_axes(state: State, tuning: Tuning, field: Vector) -> None:
    """With wrong axes, the field moves in the world as it does in the body, at one strength."""
    block, compass = state.block, state.compass
    mag = scale(1.0 / block.readings, read_vector(block.mag))
    strength = math.sqrt(block.mag_squared / block.readings)
    in_body = norm(subtract(mag, read_vector(compass.mag)))
    in_world = norm(subtract(field, read_vector(compass.field)))
    resized = abs(strength - compass.strength)
    vote = in_world > max(tuning.moves_with_body * in_body, resized / tuning.keeps_strength)
    vote = vote and in_world < tuning.outweighed * in_body
    span = min(compass.since_reading, tuning.longest_reading) * activity(state, tuning)
    compass.disagreement = low_pass(compass.disagreement, 1.0 * vote, span, tuning.field_axes_time)
    write_vector(compass.mag, mag)
    write_vector(compass.field, field)
    compass.strength = strength


@helper
def has_other_axes(state: State, tuning: Tuning) -> bool:
    return state.compass.disagreement > tuning.field_disagreement


@helper
def _candidate_wins(state: State, tuning: Tuning, field: Vector, span: float) -> bool:
    """Follow a field that is not the earth's, for as long as it stays the same."""
    compass, moving = state.compass, activity(state, tuning)
    candidate = read_vector(compass.candidate)
    step = subtract(field, candidate)
    if norm(step) > tuning.field_gate * norm(candidate):
        write_vector(compass.candidate, field)
        compass.candidate_support = 0.0
        return False
    write_vector(compass.candidate, scale_add(span / tuning.candidate_time, step, candidate))
    needed = max(compass.support, tuning.least_support)
    if compass.support < tuning.unconfirmed:
        moving = 1.0
    # Lying beside a magnet widens the bound, but never wins.
    at_rest = tuning.support_at_rest * (compass.candidate_support < 0.5 * needed)
    compass.candidate_support += span * max(moving, at_rest)
    return compass.candidate_support > needed


@helper
def _predict_field(state: State, tuning: Tuning, update: Update) -> None:
    strength = _earth(state, tuning)[0]
    gauss_markov(state, update, IRON, tuning.hard_iron_sigma * strength, tuning.hard_iron_time)
    for at in range(FIELD, FIELD + 2):
        state.covariance[at, at] += (tuning.field_walk * strength) ** 2 * state.block.covered


@routine
def detect_disturbance(state: State, tuning: Tuning, update: Update) -> bool:
    """Decide which field is the earth's. Returns whether to measure this block's."""
    block, compass = state.block, state.compass
    compass.since_reading += block.span
    if compass.known:
        _predict_field(state, tuning, update)
    if not block.readings or not has_reading(_mean_field(state)):
        return False
    level_field, span = _mean_field(state), min(compass.since_reading, tuning.longest_reading)
    if not update.levelled:
        _compare_axes(state, tuning, _with_hard_iron(state, level_field))
    compass.since_reading = 0.0
    if not compass.known or (update.levelled and compass.support < tuning.unconfirmed):
        adopt(state, tuning, update, level_field)
    if update.levelled or update.north_found or has_other_axes(state, tuning):
        return False

    field, (strength, horizontal) = _northward(state, level_field), _earth(state, tuning)
    norm_and_dip, heading_error = _squared_innovations(state, tuning, field)
    share = min((norm_and_dip + heading_error) / (horizontal * horizontal), 1.0)
    compass.mean_innovation = low_pass(compass.mean_innovation, share, span, tuning.memory)
    scatter = min(_innovations(state, field)[0] ** 2, tuning.largest_scatter**2)
    compass.heading_scatter = low_pass(compass.heading_scatter, scatter, span, tuning.memory)
    # The innovation gate is soft: a field outside it is DISTURBED, and weighs next to nothing.
    if norm_and_dip + heading_error < (tuning.field_gate * strength) ** 2:
        weight = max(activity(state, tuning), tuning.support_at_rest)
        compass.support = min(compass.support + weight * span, tuning.most_support)
        compass.candidate_support = max(compass.candidate_support - 2.0 * span, 0.0)
    elif _candidate_wins(state, tuning, field, span):
        adopt(state, tuning, update, _with_hard_iron(state, level_field))
        write_vector(state.estimate, ZERO, IRON)
        for at in range(BIAS, BIAS + 3):
            state.covariance[at, at] += tuning.misled_bias**2
        return False
    else:
        state.health.disturbed = 1.0
    unexplained = min(norm_and_dip, strength**2)
    for at in range(IRON, IRON + 3):
        state.covariance[at, at] += tuning.hard_iron_of_innovation**2 * unexplained * span
    return True


@routine
def measure_field(state: State, tuning: Tuning, update: Update) -> None:
    """Measure the field across, along and above its own horizontal direction.

    The worse it fits, the less it counts, so that a magnet has hardly any weight.
    """
    block, field = state.block, _mean_field(state)
    northward, (strength, horizontal) = _northward(state, field), _earth(state, tuning)
    innovations = _innovations(state, northward)
    norm_and_dip, heading_error = _squared_innovations(state, tuning, northward)
    noise = tuning.field_noise**2
    noise += tuning.field_noise_of_rate**2 * block.rate_squared / block.covered
    noise = noise * strength**2 + tuning.noise_of_norm_and_dip**2 * norm_and_dip
    noise += (tuning.noise_of_history * horizontal) ** 2 * state.compass.mean_innovation
    noise = (noise + tuning.noise_of_heading**2 * heading_error) / block.covered

    reach = math.sqrt(field[0] * field[0] + field[1] * field[1])
    x, y = (field[0] / reach, field[1] / reach) if reach else (1.0, 0.0)
    earth = horizontal * x, horizontal * y, state.estimate[FIELD + 1]
    # The samples were taken, on average, this share of the block ago.
    age = 1.0 - block.reading_time / (block.readings * block.span)
    directions = (y, -x, 0.0), (x, y, 0.0), (0.0, 0.0, 1.0)
    for row in range(3):
        along = directions[row]
        by_attitude, wide = cross(along, earth), filled(0.0)
        for axis in range(3):
            wide = plus_times(wide, -age * by_attitude[axis], load(update.transition, axis))
        jacobian = update.row
        save(jacobian, 0, wide)
        write_vector(jacobian, by_attitude)
        along = scale(1.0 / block.readings, along)
        write_vector(jacobian, combine_rows(along, read_matrix(block.reading_rotation)), IRON)
        jacobian[DELAY] = dot(along, read_vector(block.field_lag))
        innovation, variance = innovations[0] * horizontal, noise
        if row:
            jacobian[FIELD + row - 1] = 1.0
            innovation, variance = innovations[row], noise * tuning.norm_and_dip_factor**2
        measure(state.covariance, update, innovation, variance)


@routine
def heading_margin(state: State, tuning: Tuning) -> float:
    """The square of what the field itself may be off: by distortion, or by being the wrong one."""
    compass = state.compass
    if not compass.known:
        return 0.0
    turn = azimuth(compass.candidate[0], compass.candidate[1])
    share = min(2.0 * compass.candidate_support / max(compass.support, tuning.unconfirmed), 1.0)
    distortion = (
        tuning.field_distortion**2 + tuning.distortion_of_scatter**2 * compass.heading_scatter
    )
    return distortion + (share * turn) ** 2
