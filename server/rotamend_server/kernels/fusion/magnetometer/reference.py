"""Which field is the earth's, and how far the heading that it gives may be off."""

import math

from ...foundations.jit import helper, routine
from ...foundations.vectors import (
    ZERO,
    Vector,
    norm,
    read_vector,
    scale_add,
    subtract,
    write_vector,
)
from ..frames import azimuth, wrapped
from ..gnss.alignment import begin_alignment, contradiction, is_level
from ..gnss.propagation import tilt_variance
from ..inertial import gauss_markov
from ..kalman import reset_states
from ..preintegration import activity, has_reading, low_pass
from ..state import BIAS, DELAY, DEVIATION, ESTIMATED, FIELD, HEADING, IRON, State, Update
from ..stuck import MAG, is_stuck
from ..tuning import Tuning
from . import iron
from .field import (
    earth_field,
    field_azimuth,
    field_innovations,
    mean_field,
    squared_innovations,
    to_northward,
    with_hard_iron,
)
from .mistakes import check_calibration, compare_axes, has_other_axes, iron_turn


@helper
def _deviation_variance(state: State, tuning: Tuning) -> float:
    return tuning.deviation_sigma**2 + (1.0 - state.has_declination) * tuning.declination_sigma**2


@helper
def _adopt_deviation(state: State, tuning: Tuning, update: Update, seen: float) -> None:
    """GNSS has given north. A compass that points elsewhere can still keep the heading steady."""
    variance = _deviation_variance(state, tuning)
    variance += (state.iron.uncertainty / tuning.heading_factor) ** 2
    expected = state.covariance[HEADING, HEADING] + variance
    is_wrong = seen * seen > tuning.heading_gate**2 * expected
    state.estimate[DEVIATION] = seen if is_wrong else 0.0
    sigma = tuning.first_heading_sigma if is_wrong else math.sqrt(variance)
    reset_states(state.covariance, update, DEVIATION, 1, sigma)


@routine
def adopt(state: State, tuning: Tuning, update: Update, field: Vector) -> None:
    """Take this field, in the level frame, for the earth's."""
    compass, estimate, strength = state.compass, state.estimate, norm(field)
    turn = wrapped(field_azimuth(state) - azimuth(field[0], field[1]) - state.heading)
    if state.gnss.is_aligned:
        _adopt_deviation(state, tuning, update, wrapped(estimate[DEVIATION] - turn))
    else:
        state.heading += turn
        reset_states(state.covariance, update, HEADING, 1, tuning.first_heading_sigma)
        reset_states(state.covariance, update, DEVIATION, 1, 0.0)
        update.north_found = compass.support < tuning.most_support or not compass.known
    estimate[FIELD] = math.sqrt(field[0] * field[0] + field[1] * field[1])
    estimate[FIELD + 1] = field[2]
    reset_states(state.covariance, update, FIELD, 2, tuning.field_sigma * strength)
    reset_states(state.covariance, update, IRON, 3, tuning.hard_iron_sigma * strength)
    reset_states(state.covariance, update, DELAY, 1, tuning.delay_sigma)
    compass.known, compass.support, compass.candidate_support = 1.0, compass.candidate_support, 0.0
    if state.gnss.is_aiding and not state.gnss.is_aligned:
        begin_alignment(state, tuning, update)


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
    strength = earth_field(state, tuning)[0]
    gauss_markov(state, update, IRON, tuning.hard_iron_sigma * strength, tuning.hard_iron_time)
    if state.gnss.is_aligned:
        state.covariance[DEVIATION, DEVIATION] += tuning.deviation_walk**2 * state.block.covered
    for at in range(FIELD, FIELD + 2):
        state.covariance[at, at] += (tuning.field_walk * strength) ** 2 * state.block.covered


@helper
def _allow_for(state: State, tuning: Tuning, change: Vector) -> None:
    """The calibration has changed the field that the filter knows by this much."""
    horizontal = change[0] ** 2 + change[1] ** 2
    at = DEVIATION if state.gnss.is_aligned else HEADING
    state.covariance[at, at] += min(horizontal / earth_field(state, tuning)[1] ** 2, 1.0)
    state.covariance[FIELD, FIELD] += horizontal
    state.covariance[FIELD + 1, FIELD + 1] += change[2] ** 2


@helper
def _is_usable(state: State, tuning: Tuning) -> bool:
    """With GNSS the heading has another source, so it can wait for a good tilt, or do without."""
    left = state.iron.uncertainty if state.iron.source == ESTIMATED else 0.0
    if not state.gnss.is_aiding:
        return bool(state.compass.known or left < math.pi)
    is_ready = left < tuning.good_heading and is_level(state, tuning)
    return bool(not state.iron.is_wrong and (state.compass.known or is_ready))


@routine
def detect_disturbance(state: State, tuning: Tuning, update: Update) -> bool:
    """Decide which field is the earth's. Returns whether to measure this block's."""
    block, compass = state.block, state.compass
    compass.since_reading += block.span
    state.faults.disturbed_field = max(state.faults.disturbed_field - block.span, 0.0)
    if compass.known:
        _predict_field(state, tuning, update)
    if not block.readings or is_stuck(state, tuning, MAG) or not has_reading(mean_field(state)):
        return False
    level_field, span = mean_field(state), min(compass.since_reading, tuning.longest_reading)
    if not update.levelled:
        as_read = with_hard_iron(state, level_field)
        compare_axes(state, tuning, as_read)
        learnt = iron.measure(state, tuning, update, as_read)
        if compass.known and state.iron.source == ESTIMATED:
            _allow_for(state, tuning, learnt)
        check_calibration(state, tuning)
    compass.since_reading = 0.0
    if not _is_usable(state, tuning):
        compass.known = 0.0
        return False
    if not compass.known or (update.levelled and compass.support < tuning.unconfirmed):
        adopt(state, tuning, update, level_field)
    if update.levelled or update.north_found or has_other_axes(state, tuning):
        return False
    # The field is not linear in a large tilt, which GNSS finds better.
    if state.gnss.is_aiding and tilt_variance(state) > tuning.linear_tilt**2:
        return False

    field, (strength, horizontal) = to_northward(state, level_field), earth_field(state, tuning)
    norm_and_dip, heading_error = squared_innovations(state, tuning, field)
    share = min((norm_and_dip + heading_error) / (horizontal * horizontal), 1.0)
    compass.mean_innovation = low_pass(compass.mean_innovation, share, span, tuning.memory)
    scatter = min(field_innovations(state, field)[0] ** 2, tuning.largest_scatter**2)
    compass.heading_scatter = low_pass(compass.heading_scatter, scatter, span, tuning.memory)
    # The innovation gate is soft: a field outside it is DISTURBED, and weighs next to nothing.
    if norm_and_dip + heading_error < (tuning.field_gate * strength) ** 2:
        weight = max(activity(state, tuning), tuning.support_at_rest)
        compass.support = min(compass.support + weight * span, tuning.most_support)
        compass.candidate_support = max(compass.candidate_support - 2.0 * span, 0.0)
    elif _candidate_wins(state, tuning, field, span):
        adopt(state, tuning, update, with_hard_iron(state, level_field))
        write_vector(state.estimate, ZERO, IRON)
        for at in range(BIAS, BIAS + 3):
            state.covariance[at, at] += tuning.misled_bias**2
        return False
    else:
        state.health.disturbed, state.faults.disturbed_field = 1.0, tuning.fault_time
    unexplained = min(norm_and_dip, strength**2)
    for at in range(IRON, IRON + 3):
        state.covariance[at, at] += tuning.hard_iron_of_innovation**2 * unexplained * span
    return True


@routine
def heading_margin(state: State, tuning: Tuning) -> float:
    """The square of what the field may be off: by distortion, by iron, or as the wrong one."""
    compass = state.compass
    if not compass.known or state.gnss.is_aligned:
        return 0.0
    turn = azimuth(compass.candidate[0], compass.candidate[1])
    share = min(2.0 * compass.candidate_support / max(compass.support, tuning.unconfirmed), 1.0)
    distortion = (
        tuning.field_distortion**2 + tuning.distortion_of_scatter**2 * compass.heading_scatter
    )
    # With GNSS the result counts from true north, which has yet to be found.
    if state.gnss.expected:
        distortion += tuning.heading_factor**2 * _deviation_variance(state, tuning)
        distortion += contradiction(state, tuning) ** 2
    left = iron_turn(state, tuning) ** 2 + state.iron.uncertainty**2
    return distortion + (share * turn) ** 2 + left
