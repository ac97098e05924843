"""Whether the magnetometer is uncalibrated, or on other axes than the gyro."""

import math

from ...foundations.jit import helper, routine
from ...foundations.vectors import (
    Vector,
    norm,
    read_vector,
    scale,
    subtract,
    write_vector,
)
from ..frames import azimuth
from ..preintegration import activity, low_pass
from ..state import State
from ..tuning import Tuning
from . import iron
from .field import to_northward


@helper
def compare_axes(state: State, tuning: Tuning, field: Vector) -> None:
    """With wrong axes, the field moves in the world as it does in the body, at one strength."""
    block, compass = state.block, state.compass
    mag = scale(1.0 / block.readings, read_vector(block.mag))
    strength = math.sqrt(block.mag_squared / block.readings)
    in_body = norm(subtract(mag, read_vector(compass.mag)))
    in_world = norm(subtract(field, read_vector(compass.field)))
    resized = abs(strength - compass.strength)
    vote = in_world > max(tuning.moves_with_body * in_body, resized / tuning.keeps_strength)
    # If the attitude itself is lost, any field moves in the world.
    is_level = state.health.squared_tilt_bound < tuning.tilt_sigma**2
    is_iron = iron.share(state) > tuning.largest_iron and iron.fits(state, tuning)
    vote = vote and is_level and not is_iron and in_world < tuning.outweighed * in_body
    span = min(compass.since_reading, tuning.longest_reading) * activity(state, tuning)
    compass.disagreement = low_pass(compass.disagreement, 1.0 * vote, span, tuning.field_axes_time)
    write_vector(compass.mag, mag)
    write_vector(compass.field, field)
    compass.strength = strength


@helper
def has_other_axes(state: State, tuning: Tuning) -> bool:
    return state.compass.disagreement > tuning.field_disagreement


@routine
def iron_turn(state: State, tuning: Tuning) -> float:
    """How far a hard iron has turned the heading. One that came after the heading may not have."""
    if iron.share(state) <= tuning.iron_slack:
        return 0.0
    x, y, _ = to_northward(state, read_vector(state.iron.field))
    most = (iron.share(state) - tuning.iron_slack) * state.iron.scale / math.sqrt(x * x + y * y)
    return min(abs(azimuth(x, y)), most) if state.compass.known else math.pi


@helper
def _may_be_banked(state: State, tuning: Tuning) -> bool:
    """In an aircraft's turn, a wrong bank moves the field just as a hard iron does."""
    return bool(state.gnss.is_aiding and state.health.squared_tilt_bound > tuning.good_tilt**2)


@helper
def check_calibration(state: State, tuning: Tuning) -> None:
    if state.iron.is_wrong:
        state.iron.is_wrong = iron.share(state) > tuning.least_iron
    elif iron.share(state) > tuning.largest_iron and not _may_be_banked(state, tuning):
        state.iron.is_wrong = iron_turn(state, tuning) > tuning.misleading_iron
