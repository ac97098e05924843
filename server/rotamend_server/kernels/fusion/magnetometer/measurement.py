"""The magnetometer's measurement update."""

import math

from ...foundations.jit import routine
from ...foundations.vectors import (
    combine_rows,
    cross,
    dot,
    plus_times,
    read_matrix,
    read_vector,
    scale,
    write_vector,
)
from ..kalman import filled, load, measure, save
from ..state import DELAY, DEVIATION, ESTIMATED, FIELD, HEADING, IRON, State, Update
from ..tuning import Tuning
from .field import earth_field, field_innovations, mean_field, squared_innovations, to_northward


@routine
def measure_field(state: State, tuning: Tuning, update: Update) -> None:
    """Measure the field across, along and above its own horizontal direction.

    The worse it fits, the less it counts, so that a magnet has hardly any weight.
    """
    block, field = state.block, mean_field(state)
    northward, (strength, horizontal) = to_northward(state, field), earth_field(state, tuning)
    innovations = field_innovations(state, northward)
    norm_and_dip, heading_error = squared_innovations(state, tuning, northward)
    noise = tuning.field_noise**2
    noise += tuning.field_noise_of_rate**2 * block.rate_squared / block.covered
    noise = noise * strength**2 + tuning.noise_of_norm_and_dip**2 * norm_and_dip
    noise += (tuning.noise_of_history * horizontal) ** 2 * state.compass.mean_innovation
    if state.iron.source == ESTIMATED:
        noise += (tuning.noise_of_iron * horizontal * min(state.iron.uncertainty, 1.0)) ** 2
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
        jacobian[DEVIATION] = -by_attitude[HEADING]
        innovation, variance = innovations[0] * horizontal, noise
        if row:
            jacobian[FIELD + row - 1] = 1.0
            innovation, variance = innovations[row], noise * tuning.norm_and_dip_factor**2
        measure(state.covariance, update, innovation, variance)
