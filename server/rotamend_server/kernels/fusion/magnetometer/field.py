"""A block's mean field, the earth's as the filter knows it, and the innovation between them."""

import math

from ...foundations.jit import helper, routine
from ...foundations.vectors import (
    Vector,
    read_matrix,
    read_vector,
    scale,
    scale_add,
    transform,
)
from ..frames import azimuth, north, rotated, to_world
from ..state import DELAY, DEVIATION, FIELD, HEADING, IRON, State
from ..tuning import Tuning


@helper
def earth_field(state: State, tuning: Tuning) -> tuple[float, float]:
    """The strength of the earth's field, and its horizontal part."""
    horizontal, up = state.estimate[FIELD], state.estimate[FIELD + 1]
    strength = math.sqrt(horizontal * horizontal + up * up)
    return strength, max(horizontal, tuning.least_horizontal * strength)


@helper
def mean_field(state: State) -> Vector:
    """In the level frame."""
    block, delay = state.block, state.estimate[DELAY]
    field = scale_add(-delay, read_vector(block.field_lag), read_vector(block.field))
    return scale(1.0 / block.readings, field)


@helper
def with_hard_iron(state: State, field: Vector) -> Vector:
    """The mean field as it was read."""
    sums = transform(read_matrix(state.block.reading_rotation), read_vector(state.estimate, IRON))
    return scale_add(1.0 / state.block.readings, sums, field)


@helper
def field_azimuth(state: State) -> float:
    """Where the compass should point."""
    return float(north(state.is_ned) - state.declination + state.estimate[DEVIATION])


@routine
def to_northward(state: State, field: Vector) -> Vector:
    """In the frame whose x is where the filter takes north to be."""
    return rotated(to_world(state.heading - field_azimuth(state), 0.0), field)


@routine
def field_innovations(state: State, field: Vector) -> Vector:
    """Of a field in that frame: the turn that would put it north, and its excess there and up."""
    horizontal = math.sqrt(field[0] * field[0] + field[1] * field[1])
    return (
        -azimuth(field[0], field[1]),
        horizontal - state.estimate[FIELD],
        field[2] - state.estimate[FIELD + 1],
    )


@routine
def squared_innovations(state: State, tuning: Tuning, field: Vector) -> tuple[float, float]:
    """In strength and dip, and in heading as far as the heading's variance does not explain it."""
    turn, outward, upward = field_innovations(state, field)
    excess = max(turn * turn - tuning.heading_gate**2 * state.covariance[HEADING, HEADING], 0.0)
    return outward * outward + upward * upward, excess * earth_field(state, tuning)[1] ** 2
