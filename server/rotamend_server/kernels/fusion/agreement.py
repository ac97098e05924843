"""Whether the gyro and the accelerometer can belong to one body, however it moves.

Speeds are bounded, so in a frame that the raw gyro holds still, the mean specific force is gravity.
An aircraft's turn only lengthens that mean for a while. A wrong gyro scatters it, and shortens it.
"""

from ..foundations.jit import helper, routine
from ..foundations.quaternions import exp
from ..foundations.vectors import (
    ZERO,
    add,
    cross,
    dot,
    norm,
    peak,
    read_matrix,
    read_vector,
    scale,
    scale_add,
    subtract,
    transform,
    write_vector,
)
from .frames import rotated
from .preintegration import activity, low_pass
from .priors.scale import errors as scale_errors
from .state import BIAS, State
from .tuning import GRAVITY, Tuning


@routine
def follow_mean_force(state: State, tuning: Tuning, is_suspect: bool) -> None:
    """This runs only while something is wrong."""
    block, agreement = state.block, state.agreement
    if not (is_suspect or agreement.shortfall > tuning.suspect_shortfall):
        write_vector(agreement.force, ZERO)
        agreement.shortfall = 0.0
        return
    # While the filter tries another scale, its frame is not the raw gyro's.
    if peak(scale_errors(state)) > tuning.poor_scale_sigma:
        write_vector(agreement.force, ZERO)
        return
    mean = read_vector(agreement.force if agreement.force[2] else state.health.mean_force)
    # The bias of a filter that has diverged is worse than none.
    bias_turn = transform(read_matrix(block.rotation), read_vector(state.estimate, BIAS))
    mean = rotated(exp(scale(-1.0, bias_turn)), mean)
    step = subtract(scale(1.0 / block.covered, read_vector(block.delta_velocity)), mean)
    mean = scale_add(min(block.covered / tuning.mean_force_time, 1.0), step, mean)
    write_vector(agreement.force, mean)
    missed = tuning.missed_force_factor * state.health.missed_force
    shortfall = max(1.0 - (norm(mean) + missed) / GRAVITY, -1.0)
    span = block.covered * activity(state, tuning)
    agreement.shortfall = low_pass(agreement.shortfall, shortfall, span, tuning.fault_time)


@helper
def disagree(state: State, tuning: Tuning) -> bool:
    return bool(state.agreement.shortfall > tuning.most_shortfall)


@helper
def follow_steps(state: State, tuning: Tuning) -> None:
    """Of the acceleration's direction: as the gyro predicts them, and as they are observed."""
    block, health = state.block, state.health
    span, size = block.covered, norm(read_vector(block.accel))
    up = scale(1.0 / size if size else 0.0, read_vector(block.accel))
    turn = scale(0.5, add(read_vector(block.gyro), read_vector(health.turn)))
    predicted, observed = cross(up, turn), subtract(up, read_vector(health.up))
    write_vector(health.up, up)
    write_vector(health.turn, read_vector(block.gyro))
    if health.age > span:
        time = min(health.age, tuning.fault_time)
        health.predicted_step = low_pass(
            health.predicted_step, dot(predicted, predicted), span, time
        )
        health.observed_step = low_pass(health.observed_step, dot(observed, observed), span, time)


@helper
def gyro_overstates(state: State, tuning: Tuning) -> bool:
    """Whether it turns far more than the acceleration does, and than an aircraft would."""
    least = max(tuning.overstatement**2 * state.health.observed_step, tuning.aerobatic_step**2)
    return bool(state.health.predicted_step > least)
