"""Learns a magnetometer's hard and soft iron on the way, or checks those that it was given.

A small Kalman filter fits R·m = f + R·b + R·S·Rᵀ·f, where R takes the body to the level frame. The
field f there is a random walk, which makes the fit blind to a drift of the heading and to a field
that changes from place to place. It needs no heading, so a raw magnetometer cannot mislead it.
"""

import math
from typing import TypeAlias

from ...foundations.blocks import load_padded, store_padded
from ...foundations.jit import View, helper, routine
from ...foundations.lanes import WIDTH, Real, fma, splat, total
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
    IRON_PADDED,
    IRON_STATES,
    LEVEL_FIELD,
    SOFT_IRON,
    State,
    Update,
)
from ..tuning import Tuning

Pair: TypeAlias = tuple[Real, Real]
# The rows of the working memory after the three of the Jacobian.
_CORRECTION, _SCRATCH = 3, 4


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
    _save(row, 0, (splat(0.0), splat(0.0)))
    write_vector(row, along, LEVEL_FIELD)
    write_vector(row, (x, y, z), HARD_IRON)
    # S is symmetric, and has no trace, which would only change the field's unit.
    row[SOFT_IRON], row[SOFT_IRON + 1] = x * u - z * w, y * v - z * w
    write_vector(row, (x * v + y * u, x * w + z * u, y * w + z * v), SOFT_IRON + 2)


@helper
def _load(rows: View, row: int = 0) -> Pair:
    return load_padded(rows, row * IRON_PADDED), load_padded(rows, row * IRON_PADDED + WIDTH)


@helper
def _save(rows: View, row: int, pair: Pair) -> None:
    store_padded(rows, row * IRON_PADDED, pair)


@helper
def _plus_times(base: Pair, k: float, a: Pair) -> Pair:
    return fma(k, a[0], base[0]), fma(k, a[1], base[1])


@helper
def _dot(a: Pair, b: Pair) -> float:
    return float(total(fma(a[0], b[0], a[1] * b[1])))


@helper
def _cross_covariance(state: State, row: View) -> Pair:
    found = splat(0.0), splat(0.0)
    for j in range(_size(state)):
        found = _plus_times(found, row[j], _load(state.iron.covariance, j))
    return found


@helper
def _variance(state: State, row: View) -> float:
    return max(_dot(_load(row), _cross_covariance(state, row)), 0.0)


@routine
def _measure(state: State, rows: View, axis: int, residual: float, noise: float) -> None:
    """As `kalman.measure` does, on this filter's shorter rows."""
    jacobian, cross = _load(rows, axis), _cross_covariance(state, rows[axis])
    precision = 1.0 / (max(_dot(jacobian, cross), 0.0) + noise)
    correction, covariance = _load(rows, _CORRECTION), state.iron.covariance
    innovation = residual - _dot(jacobian, correction)
    _save(rows, _CORRECTION, _plus_times(correction, precision * innovation, cross))
    root = _plus_times((splat(0.0), splat(0.0)), math.sqrt(precision), cross)
    _save(rows, _SCRATCH, root)
    for i in range(_size(state)):
        _save(covariance, i, _plus_times(_load(covariance, i), -rows[_SCRATCH, i], root))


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
        variance += _variance(state, row)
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
    rows, correction, squares = update.iron_rows, update.iron_rows[_CORRECTION], 0.0
    _save(rows, _CORRECTION, (splat(0.0), splat(0.0)))
    for axis in range(3):
        _linearize(state, rows[axis], IDENTITY[axis], axes)
        squares += residual[axis] ** 2 / (_variance(state, rows[axis]) + noise) / 3.0
    # What does not fit is most likely a change of the field, as near steel.
    jump = tuning.field_jump * squares + tuning.field_unrest * iron.mean_innovation
    jump = min(jump * noise / iron.scale**2, 1.0)
    for axis in range(3):
        iron.covariance[LEVEL_FIELD + axis, LEVEL_FIELD + axis] += jump
    for axis in range(3):
        _measure(state, rows, axis, residual[axis], noise)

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
