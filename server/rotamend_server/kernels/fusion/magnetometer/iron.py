"""Learns a magnetometer's hard and soft iron on the way, or checks those that it was given.

A small Kalman filter fits R·m = f + R·b + R·S·Rᵀ·f, where R takes the body to the level frame. The
field f there is a random walk, which makes the fit blind to a drift of the heading and to a field
that changes from place to place. It needs no heading, so a raw magnetometer cannot mislead it.
"""

import math

from ...foundations.jit import View, helper, routine
from ...foundations.vectors import (
    IDENTITY,
    Matrix,
    Vector,
    add,
    combine_rows,
    inverse,
    matrix_scale,
    matrix_scale_add,
    norm,
    product,
    read_matrix,
    read_vector,
    scale,
    subtract,
    transform,
    transpose,
    write_matrix,
    write_vector,
)
from ..preintegration import low_pass
from ..state import (
    BIAS,
    ESTIMATED,
    HARD_IRON,
    IRON_STATES,
    LEVEL_FIELD,
    SOFT_IRON,
    State,
    Update,
)
from ..tuning import Tuning


@helper
def _size(state: State) -> int:
    return IRON_STATES if state.iron.source == ESTIMATED else SOFT_IRON


@helper
def _begin(state: State, tuning: Tuning, field: Vector) -> None:
    """A calibration that is only checked is likely right. A raw reading may be mostly iron."""
    iron, is_raw = state.iron, state.iron.source == ESTIMATED
    for at in range(3):
        iron.covariance[LEVEL_FIELD + at, LEVEL_FIELD + at] = 1.0
        sigma = tuning.raw_iron_sigma if is_raw else tuning.left_iron_sigma
        iron.covariance[HARD_IRON + at, HARD_IRON + at] = sigma**2
    for at in range(SOFT_IRON, _size(state)):
        iron.covariance[at, at] = tuning.soft_iron_sigma**2
    write_vector(iron.field, scale(1.0 - is_raw, field))
    iron.scale = norm(field)
    iron.mean_innovation = is_raw * iron.scale**2


@helper
def _predict(state: State, tuning: Tuning, span: float) -> None:
    iron, block, covariance = state.iron, state.block, state.covariance
    bias = covariance[BIAS, BIAS] + covariance[BIAS + 1, BIAS + 1] + covariance[BIAS + 2, BIAS + 2]
    walk = (tuning.level_field_walk**2 + tuning.drift_time * bias) * span + block.angle_variance
    for at in range(3):
        iron.covariance[LEVEL_FIELD + at, LEVEL_FIELD + at] += min(walk, 1.0)
        iron.covariance[HARD_IRON + at, HARD_IRON + at] += tuning.iron_walk**2 * min(span, 1.0)


@routine
def _linearize(state: State, row: View, along: Vector, axes: Matrix) -> None:
    """The Jacobian of the field along one direction of the level frame."""
    x, y, z = combine_rows(along, axes)
    u, v, w = combine_rows(scale(1.0 / state.iron.scale, read_vector(state.iron.field)), axes)
    write_vector(row, along, LEVEL_FIELD)
    write_vector(row, (x, y, z), HARD_IRON)
    # S is symmetric, and has no trace, which would only change the field's unit.
    row[SOFT_IRON], row[SOFT_IRON + 1] = x * u - z * w, y * v - z * w
    write_vector(row, (x * v + y * u, x * w + z * u, y * w + z * v), SOFT_IRON + 2)


@routine
def _variance(state: State, row: View, cross: View) -> float:
    """Along the row. `cross` gets its covariance with each state."""
    covariance, size, found = state.iron.covariance, _size(state), 0.0
    for i in range(size):
        cross[i] = 0.0
    for j in range(size):
        for i in range(size):
            cross[i] += row[j] * covariance[j, i]
    for i in range(size):
        found += row[i] * cross[i]
    return max(found, 0.0)


@routine
def _measure(state: State, update: Update, residual: float, noise: float) -> None:
    row, cross, correction = update.iron_rows[0], update.iron_rows[1], update.iron_rows[2]
    covariance, size = state.iron.covariance, _size(state)
    precision = 1.0 / (_variance(state, row, cross) + noise)
    for i in range(size):
        residual -= row[i] * correction[i]
    for i in range(size):
        correction[i] += cross[i] * precision * residual
        for j in range(size):
            covariance[i, j] -= cross[i] * cross[j] * precision


@helper
def _feed_back(state: State, correction: View) -> None:
    """Move what has been found into the calibration."""
    iron, matrix = state.iron, read_matrix(state.iron.matrix)
    step = transform(inverse(matrix), read_vector(correction, HARD_IRON))
    write_vector(iron.offset, add(read_vector(iron.offset), step))
    xx, yy = correction[SOFT_IRON], correction[SOFT_IRON + 1]
    xy, xz, yz = read_vector(correction, SOFT_IRON + 2)
    change = product(((xx, xy, xz), (xy, yy, yz), (xz, yz, -xx - yy)), matrix)
    change = matrix_scale_add(1.0, change, transpose(change))
    write_matrix(iron.matrix, matrix_scale_add(-0.5 / iron.scale, change, matrix))


@routine
def _heading_bound(state: State, tuning: Tuning, update: Update, axes: Matrix) -> float:
    """What the errors of the calibration may do to the heading, in this attitude."""
    iron, row = state.iron, update.iron_rows[0]
    x, y, _ = read_vector(iron.field)
    variance = 0.0
    for axis in range(2):
        _linearize(state, row, IDENTITY[axis], axes)
        row[LEVEL_FIELD + axis] = 0.0
        variance += _variance(state, row, update.iron_rows[1])
    error = tuning.iron_factor * iron.scale * math.sqrt(0.5 * variance)
    horizontal = math.sqrt(x * x + y * y)
    return error / horizontal if error < horizontal else math.pi


@routine
def measure(state: State, tuning: Tuning, update: Update, field: Vector) -> Vector:
    """Take the block's mean field, in the level frame. Returns what learning has changed of it."""
    iron, block, span = state.iron, state.block, state.compass.since_reading
    if not iron.scale:
        _begin(state, tuning, field)
    _predict(state, tuning, span)
    axes = matrix_scale(1.0 / block.readings, read_matrix(block.reading_rotation))
    predicted = add(read_vector(iron.field), transform(axes, read_vector(iron.hard_iron)))
    residual = subtract(field, predicted)
    noise = tuning.iron_noise**2 + tuning.iron_noise_of_rate**2 * block.rate_squared / block.covered
    row, correction, squares = update.iron_rows[0], update.iron_rows[2], 0.0
    for axis in range(3):
        _linearize(state, row, IDENTITY[axis], axes)
        squares += residual[axis] ** 2 / (_variance(state, row, update.iron_rows[1]) + noise) / 3.0
    nis = squares / iron.scale**2
    for at in range(IRON_STATES):
        correction[at] = 0.0
    # What does not fit is most likely a change of the field, as near steel.
    jump = tuning.field_jump * nis + tuning.field_unrest * iron.mean_innovation / iron.scale**2
    jump = min(jump * noise, 1.0)
    for axis in range(3):
        iron.covariance[LEVEL_FIELD + axis, LEVEL_FIELD + axis] += jump
    for axis in range(3):
        _linearize(state, row, IDENTITY[axis], axes)
        _measure(state, update, residual[axis], noise)

    write_vector(iron.field, add(read_vector(iron.field), read_vector(correction, LEVEL_FIELD)))
    squares = min(squares, tuning.iron_gate**2 * iron.scale**2)
    iron.mean_innovation = low_pass(iron.mean_innovation, squares, min(span, 1.0), tuning.iron_time)
    found = read_vector(correction, HARD_IRON)
    if iron.source == ESTIMATED:
        _feed_back(state, correction)
    else:
        write_vector(iron.hard_iron, add(read_vector(iron.hard_iron), found))
    strength = norm(read_vector(iron.field))
    iron.scale = max(strength, math.sqrt(iron.mean_innovation), 0.5 * iron.scale)
    if iron.source == ESTIMATED:
        iron.uncertainty = _heading_bound(state, tuning, update, axes)
        return transform(axes, found)
    return 0.0, 0.0, 0.0


@helper
def share(state: State) -> float:
    """The hard iron that the calibration lacks, over the earth's field."""
    return float(norm(read_vector(state.iron.hard_iron)) / (state.iron.scale or 1.0))


@helper
def fits(state: State, tuning: Tuning) -> bool:
    """Whether a hard iron explains the readings, as it does not those on other axes."""
    return bool(state.iron.mean_innovation < (tuning.iron_misfit * state.iron.scale) ** 2)
