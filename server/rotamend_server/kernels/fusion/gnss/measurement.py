"""The measurement update by GNSS velocities, which finds their lag and gates wrong fixes."""

import math

from ...foundations.jit import View, helper, routine
from ...foundations.vectors import (
    ZERO,
    Vector,
    combine_rows,
    cross,
    dot,
    read_matrix,
    read_vector,
    scale,
    subtract,
    write_vector,
)
from ..kalman import (
    filled,
    load,
    measure,
    save,
    variance_along,
    wide_dot,
)
from ..preintegration import low_pass
from ..state import (
    ACCEL_BIAS,
    LAG,
    PHASOR,
    VELOCITY,
    State,
    Update,
)
from ..tuning import GRAVITY, Tuning
from .alignment import forget_velocity, look_for_north, restore_phasor
from .propagation import force_since, heading_matrix

# The columns of a fix: the sample that it precedes, by how many seconds, the velocity with z up,
# and its sigma.
SAMPLE, AGE, FIX_VELOCITY, SIGMA, FIX_COLUMNS = 0, 1, 2, 5, 6


@routine
def add_fix(state: State, tuning: Tuning, fix: View) -> None:
    gnss, (x, y, z) = state.gnss, read_vector(fix, FIX_VELOCITY)
    # A moving receiver that repeats itself to the last digit has frozen, or is logged too often.
    is_repeat = x == gnss.last_fix[0] and y == gnss.last_fix[1] and (x != 0.0 or y != 0.0)
    gnss.last_fix[0], gnss.last_fix[1] = x, y
    sigma = tuning.repeated_fix_sigma if is_repeat else tuning.fix_sigma
    weight = 1.0 / max(fix[SIGMA], sigma) ** 2
    gnss.fixes += 1.0
    gnss.weight += weight
    gnss.time += weight * (state.block.span - fix[AGE])
    gnss.velocity[0] += weight * x
    gnss.velocity[1] += weight * y
    if not math.isnan(z):
        gnss.vertical_weight += weight
        gnss.velocity[2] += weight * z


@helper
def clear(state: State) -> None:
    gnss = state.gnss
    gnss.since_fix = gnss.fixes = gnss.weight = gnss.time = gnss.vertical_weight = 0.0
    write_vector(gnss.velocity, ZERO)


@helper
def is_moving(state: State, tuning: Tuning) -> bool:
    """A car can cruise as steadily as it stands."""
    return bool(state.gnss.is_aiding and state.gnss.speed > tuning.rest_speed)


@routine
def _linearize(state: State, update: Update, row: int, fix: Vector, age: float) -> float:
    """One axis of the velocity as it was `age` seconds ago: its residual, and its Jacobian."""
    estimate, jacobian, axis = state.estimate, update.row, heading_matrix(state)[row]
    gained, force = force_since(state, age)
    save(jacobian, 0, filled(0.0))
    write_vector(jacobian, cross(axis, gained))
    jacobian[VELOCITY + row] = 1.0
    by_bias = combine_rows(axis, read_matrix(state.block.rotation))
    write_vector(jacobian, scale(age / state.block.span, by_bias), ACCEL_BIAS)
    if state.gnss.is_aligned:
        jacobian[LAG] = GRAVITY * axis[2] - dot(axis, force)
    measured = fix[2]
    if row < 2:
        x, y = (fix[1], fix[0]) if row else (fix[0], -fix[1])
        jacobian[PHASOR], jacobian[PHASOR + 1] = -x, -y
        measured = x * estimate[PHASOR] + y * estimate[PHASOR + 1]
    predicted = estimate[VELOCITY + row] - dot(axis, gained) + GRAVITY * axis[2] * age
    return float(measured - predicted)


@routine
def _noise(state: State, tuning: Tuning, age: float) -> float:
    """The variance of a horizontal axis of the block's mean fix.

    A receiver filters its velocity, so more fixes in a second add next to nothing.
    """
    gnss, block = state.gnss, state.block
    x, y, z = force_since(state, age)[1]
    timing = tuning.fix_jitter**2 + (1.0 - gnss.is_aligned) * state.covariance[LAG, LAG]
    noise = gnss.fixes / gnss.weight + timing * (x * x + y * y + (z - GRAVITY) ** 2)
    noise += tuning.antenna_distance**2 * block.rate_squared / block.covered
    noise *= max(tuning.fix_correlation_time / gnss.since_fix, 1.0)
    return max(noise, tuning.scatter_factor * gnss.scatter)


@routine
def _follow_innovation(state: State, tuning: Tuning, innovation: Vector, noise: float) -> None:
    """What changes from fix to fix is the receiver's noise. What lasts is the filter's error."""
    gnss, health, span = state.gnss, state.health, min(state.gnss.since_fix, tuning.longest_reading)
    step = subtract(innovation, read_vector(gnss.innovation))
    most = tuning.fix_gate**2
    scatter = min(0.25 * (step[0] ** 2 + step[1] ** 2), most * noise)
    gnss.scatter = low_pass(gnss.scatter, scatter, span, min(health.age, tuning.scatter_time))
    lasting = min(max(dot(innovation, read_vector(gnss.innovation)) / noise, -most), most)
    health.innovation = max(low_pass(health.innovation, lasting, span, tuning.recent), 0.0)
    write_vector(gnss.innovation, innovation)


@routine
def _normalized_innovation(
    state: State, update: Update, row: int, fix: Vector, age: float, noise: float
) -> float:
    residual = _linearize(state, update, row, fix, age)
    innovation = residual - wide_dot(load(update.row), load(update.correction))
    return innovation / math.sqrt(variance_along(state.covariance, update.row) + noise)


@routine
def measure_velocity(state: State, tuning: Tuning, update: Update) -> None:
    """Measure the mean of the block's fixes, if it passes the innovation gate."""
    gnss, rows = state.gnss, 3 if state.gnss.vertical_weight else 2
    lag = min(max(state.estimate[LAG], -tuning.longest_lag), tuning.longest_lag)
    age = state.block.span - gnss.time / gnss.weight + lag
    x, y, z = read_vector(gnss.velocity)
    fix = x / gnss.weight, y / gnss.weight, z / gnss.vertical_weight if rows == 3 else 0.0
    noise, span = _noise(state, tuning, age), min(gnss.since_fix, tuning.longest_reading)
    noises = noise, noise, noise * tuning.vertical_factor**2
    x = _normalized_innovation(state, update, 0, fix, age, noise)
    y = _normalized_innovation(state, update, 1, fix, age, noise)
    z = _normalized_innovation(state, update, 2, fix, age, noises[2]) if rows == 3 else 0.0
    # Without the share that the filter's own variance explains.
    innovation = scale(math.sqrt(noise), (x, y, 0.0))
    nis = x * x + y * y + z * z
    is_rejected = nis > tuning.fix_gate**2
    # Against a filter that has long fitted, a rejected fix is wrong, and tells nothing.
    if is_rejected and gnss.support >= tuning.least_support:
        innovation = ZERO
    _follow_innovation(state, tuning, innovation, noise)
    if is_rejected:
        gnss.support -= span
        gnss.has_jumped = gnss.has_jumped or gnss.since_accepted - gnss.since_fix > tuning.jump_time
        return
    if gnss.has_jumped:
        forget_velocity(state, tuning, update)
    gnss.support = min(gnss.support + span, tuning.most_support)
    gnss.since_accepted, gnss.has_jumped, gnss.speed = 0.0, 0.0, math.sqrt(dot(fix, fix))
    for row in range(rows):
        residual = _linearize(state, update, row, fix, age)
        measure(state.covariance, update, residual, noises[row] * (1.0 + nis / tuning.half_nis))
    if not gnss.is_aligned:
        restore_phasor(state, tuning, update)
        look_for_north(state, tuning, update)
