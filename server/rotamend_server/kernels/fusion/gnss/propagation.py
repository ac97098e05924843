"""Carries the velocity over a block, and keeps the last accelerations for a fix that lags."""

from ...foundations.jit import helper, routine
from ...foundations.trigonometry import sincos
from ...foundations.vectors import (
    ZERO,
    Matrix,
    Vector,
    combine_rows,
    component_sum,
    cross,
    dot,
    plus_times,
    read_matrix,
    read_vector,
    scale,
    scale_add,
    subtract,
    write_vector,
)
from ..kalman import (
    filled,
    load,
    save,
)
from ..preintegration import low_pass
from ..state import (
    ACCEL_BIAS,
    HEADING,
    HISTORY,
    PHASOR,
    TILT,
    VELOCITY,
    State,
    Update,
)
from ..tuning import GRAVITY, Tuning


@helper
def heading_matrix(state: State) -> Matrix:
    sine, cosine = sincos(state.heading)
    return (cosine, -sine, 0.0), (sine, cosine, 0.0), (0.0, 0.0, 1.0)


@helper
def tilt_variance(state: State) -> float:
    return float(state.covariance[TILT, TILT] + state.covariance[TILT + 1, TILT + 1])


@routine
def couple_velocity(state: State, update: Update) -> None:
    """The velocity gains the block's acceleration, and its error that of the attitude."""
    block, gnss, transition = state.block, state.gnss, update.transition
    # An error about the old vertical is partly one of tilt about the corrected vertical. Without
    # this reset Jacobian, each correction would pass for a manoeuvre that shows the heading.
    transition[TILT, HEADING] = gnss.tilt_correction[1]
    transition[TILT + 1, HEADING] = -gnss.tilt_correction[0]
    force = scale(1.0 / block.covered, read_vector(block.delta_velocity))
    for at in range(HISTORY - 1, 0, -1):
        gnss.spans[at] = gnss.spans[at - 1]
        write_vector(gnss.forces[at], read_vector(gnss.forces[at - 1]))
    gnss.spans[0] = block.span
    write_vector(gnss.forces[0], force)

    axes, gained = heading_matrix(state), scale(block.span, force)
    for row in range(3):
        by_attitude, wide = cross(gained, axes[row]), filled(0.0)
        for axis in range(3):
            wide = plus_times(wide, 0.5 * by_attitude[axis], load(transition, axis))
        save(transition, VELOCITY + row, wide)
        own = transition[VELOCITY + row]
        write_vector(own, by_attitude)
        own[HEADING] += dot(by_attitude, (gnss.tilt_correction[1], -gnss.tilt_correction[0], 0.0))
        by_bias = combine_rows(axes[row], read_matrix(block.rotation))
        write_vector(own, scale(-1.0, by_bias), ACCEL_BIAS)
        state.estimate[VELOCITY + row] += dot(axes[row], gained)
    state.estimate[VELOCITY + 2] -= GRAVITY * block.span
    if gnss.has_found_north:
        x, y = state.estimate[PHASOR], state.estimate[PHASOR + 1]
        transition[HEADING, PHASOR] = y / (x * x + y * y)
        transition[HEADING, PHASOR + 1] = -x / (x * x + y * y)


@routine
def add_process_noise(state: State, tuning: Tuning) -> None:
    """A large error of the attitude is not linear, and what that leaves out counts as noise."""
    block, covariance, force = state.block, state.covariance, read_vector(state.gnss.forces[0])
    horizontal = force[0] ** 2 + force[1] ** 2
    tilt = tilt_variance(state)
    left_out = dot(force, force) * tilt**2 + horizontal * covariance[HEADING, HEADING] ** 2
    manoeuvre = horizontal + (force[2] - GRAVITY) ** 2
    state.health.manoeuvre = low_pass(
        state.health.manoeuvre, manoeuvre, block.covered, tuning.manoeuvre_time
    )
    noise = tuning.accel_noise**2 + tuning.accel_noise_of_force**2 * manoeuvre
    noise = (noise + tuning.nonlinear_time * left_out) * block.covered + block.velocity_variance
    noise += component_sum(read_vector(block.clipped_variance))
    for at in range(VELOCITY, VELOCITY + 3):
        covariance[at, at] += noise


@routine
def force_since(state: State, age: float) -> tuple[Vector, Vector]:
    """The integral of the specific force over the last `age` seconds, and the force back then."""
    gnss, gained, at = state.gnss, ZERO, 0
    while at < HISTORY - 1 and age > gnss.spans[at]:
        gained = scale_add(gnss.spans[at], read_vector(gnss.forces[at]), gained)
        age -= gnss.spans[at]
        at += 1
    # Within a block, the force changes as it does between that block's neighbours.
    newer, older, span = max(at - 1, 0), min(at + 1, HISTORY - 1), gnss.spans[at]
    change = subtract(read_vector(gnss.forces[older]), read_vector(gnss.forces[newer]))
    slope, force = scale(1.0 / (older - newer), change), read_vector(gnss.forces[at])
    share = min(max(age / span, 0.0), 1.0)
    gained = scale_add(age, scale_add(0.5 * (share - 1.0), slope, force), gained)
    return gained, scale_add(share - 0.5, slope, force)
