"""Whether the filter has lost its way, why, and how far to trust it."""

import math

from ..foundations import codes
from ..foundations.jit import helper, routine
from ..foundations.vectors import (
    Vector,
    add,
    cross,
    dot,
    norm,
    read_vector,
    scale,
    scale_add,
    subtract,
    write_vector,
)
from .compass import has_other_axes, heading_doubt
from .records import HEADING, TILT, State, Update
from .samples import activity, follow, missed_speed, yaw_of
from .small_bias import variance_of
from .tuning import GRAVITY, Tuning

# The square of a bound that says nothing.
UNKNOWN = math.pi**2
# Seconds over which the signs of a wrong unit or axis are averaged. No fall lasts as long.
FAULT_TIME = 10.0
# In m/s² no body's mean acceleration is outside these, which g and ft/s² are.
_LEAST_LOAD, _MOST_LOAD = 0.4 * GRAVITY, 2.5 * GRAVITY
# The mean acceleration points up by at least this share of its length, unless tilt is lost.
_LEAST_LIFT = 0.4
# More losses than this, close together, are no accident. The count stops at twice as many.
_MOST_LOSSES = 2.5
# A gyro in deg/s claims 57 times the turn that is seen; a drone's, up to 7. This is a square.
_OVERSTATEMENT = 100.0
# Axes are compared in blocks that turn by an angle within these, and whose load is within this
# share of gravity. With wrong axes, the step that is seen is within this factor of the claimed one,
# but the cosine between them is under this. A drone's accelerometer sees less, and a car's more.
_LEAST_STEP, _MOST_STEP, _CALM, _SIMILAR, _ASKEW = 0.035, 0.4, 0.15, 2.5, 0.5
# They are wrong if the filter is strained, and that is so in this share of these seconds.
_MOST_DISAGREEMENT, _AXES_TIME = 0.45, 4.0
# In rad/s. A body on wheels rocks by less than the first of these, and at rest by the second.
_SMOOTH_RIDE, _STANDING = 0.08, 0.002
# In rad/s. It takes no bend faster than this.
_SHARPEST_BEND = 1.0
# Such a body has been seen to mislead by up to this many radians, and for this many seconds.
_LARGEST_RIDE_DOUBT, _RIDE_MEMORY = 0.25, 60.0


@routine
def watch(state: State, tuning: Tuning) -> None:
    """Bring the running means up to date."""
    block, health = state.block, state.health
    span = block.covered
    health.age += span
    health.settled += span
    recent, long = min(health.settled, tuning.recent), min(health.age, FAULT_TIME)
    for axis in range(3):
        health.push[axis] = follow(health.push[axis], block.push[axis] / span, span, recent)
    health.load = follow(health.load, block.load / span, span, recent)
    health.usual_load = follow(health.usual_load, block.load / span, span, long)

    health.blur = follow(health.blur, min(missed_speed(state) / span, _MOST_LOAD), span, recent)
    memory = tuning.recent if _is_standing(state, tuning) else tuning.memory
    health.peak_strain = max(health.strain, follow(health.peak_strain, 0.0, span, memory))
    health.losses = follow(health.losses, 0.0, span * activity(state), tuning.memory)
    _watch_ride(state, tuning, recent)
    _compare_sensors(state, long)


@helper
def _is_standing(state: State, tuning: Tuning) -> bool:
    """Stiller than a car that moves, so that the acceleration is gravity."""
    return state.rest.span >= 2.0 * tuning.rest_time and state.rest.gyro_variance < _STANDING**2


@helper
def _smoothness(state: State, rate: float) -> float:
    return 1.0 / (1.0 + (state.health.rocking / rate**2) ** 2)


@helper
def _doubt_of_start(state: State, tuning: Tuning) -> float:
    """A car that has been braking since the start looks like a tilted one, unless it has stood."""
    health = state.health
    if _is_standing(state, tuning):
        health.has_stood = 1.0
    if health.has_stood:
        return 0.0
    # While the tilt is wrong, part of a bend passes for rocking.
    smoothness = _smoothness(state, 2.0 * _SMOOTH_RIDE)
    return min(tuning.unseen_speed / (GRAVITY * health.settled), 1.0) * smoothness


@helper
def _watch_ride(state: State, tuning: Tuning, recent: float) -> None:
    """What gains speed without rocking is on wheels, and even a slight strain then hides much."""
    block, health = state.block, state.health
    bend = min(abs(yaw_of(state)) / block.covered, _SHARPEST_BEND)
    rocking = block.rate_squared / block.covered - bend * bend
    health.rocking = follow(health.rocking, max(rocking, 0.0), block.covered, recent)
    doubt = tuning.tilt_of_smooth_strain * health.strain
    doubt = min(doubt, _LARGEST_RIDE_DOUBT) * _smoothness(state, _SMOOTH_RIDE)
    memory = tuning.recent if _is_standing(state, tuning) else _RIDE_MEMORY
    health.ride_doubt = max(doubt, follow(health.ride_doubt, 0.0, block.covered, memory))


@helper
def _compare_sensors(state: State, long: float) -> None:
    """Compare the step of the acceleration's direction with the one that the gyro claims."""
    block, health = state.block, state.health
    span, size = block.covered, norm(read_vector(block.accel))
    up = scale(1.0 / size if size else 0.0, read_vector(block.accel))
    turn = scale(0.5, add(read_vector(block.gyro), read_vector(health.turn)))
    claimed, seen = cross(up, turn), subtract(up, read_vector(health.up))
    write_vector(health.up, up)
    write_vector(health.turn, read_vector(block.gyro))
    if health.age == span:
        return
    health.claimed = follow(health.claimed, dot(claimed, claimed), span, long)
    health.seen = follow(health.seen, dot(seen, seen), span, long)
    step, seen_step = norm(claimed), norm(seen)
    if step > _LEAST_STEP and norm(turn) < _MOST_STEP and abs(size / span / GRAVITY - 1.0) < _CALM:
        is_askew = dot(claimed, seen) < _ASKEW * step * seen_step
        are_similar = seen_step / _SIMILAR < step < _SIMILAR * seen_step
        vote = is_askew and are_similar and health.rocking > _SMOOTH_RIDE**2
        health.disagreement = follow(health.disagreement, 1.0 * vote, span, _AXES_TIME)


@helper
def has_wrong_accel_unit(state: State) -> bool:
    health = state.health
    is_heavy = min(health.usual_load, norm(read_vector(health.push))) > _MOST_LOAD
    return bool(is_heavy or health.usual_load < _LEAST_LOAD)


@routine
def is_lost(state: State, tuning: Tuning) -> bool:
    """Whether the recent acceleration is too far from gravity for any motion to explain."""
    health = state.health
    if state.block.impossible:
        return True
    if health.settled <= tuning.levelling_time or has_wrong_accel_unit(state):
        return False
    x, y, z = read_vector(health.push)
    is_pushed = x * x + y * y > (tuning.largest_push * GRAVITY + health.blur) ** 2
    least_lift = _LEAST_LIFT * min(health.load, GRAVITY) - health.blur
    return bool(is_pushed or not least_lift <= z <= _MOST_LOAD)


@routine
def start_again(state: State, update: Update, is_loss: bool) -> None:
    """The attitude so far is worth nothing. This block is the first of a new levelling."""
    block, health = state.block, state.health
    health.losses = min(health.losses + is_loss, 2 * _MOST_LOSSES)
    health.has_stood = 0.0
    health.settled, health.converging, update.restarted = block.covered, 1.0, 1.0
    write_vector(health.push, scale(1.0 / block.covered, read_vector(block.push)))
    state.covariance[HEADING, HEADING] += UNKNOWN


@helper
def _fault(state: State, tuning: Tuning) -> int:
    health = state.health
    if has_wrong_accel_unit(state):
        return codes.WRONG_ACCEL_UNIT
    if health.losses <= _MOST_LOSSES:
        is_strained = tuning.tilt_of_strain * health.peak_strain > tuning.good_tilt
        disagree = is_strained and health.disagreement > _MOST_DISAGREEMENT
        return codes.AXES_DISAGREE if disagree else codes.OK
    is_overstated = state.block.impossible or health.claimed > _OVERSTATEMENT * health.seen
    return codes.WRONG_GYRO_UNIT if is_overstated else codes.AXES_DISAGREE


@helper
def is_fault(status: float) -> bool:
    return status >= codes.WRONG_ACCEL_UNIT


@helper
def squared_bounds(
    tuning: Tuning, variances: Vector, tilt_doubt: float, heading_doubt: float
) -> tuple[float, float]:
    tilt = tuning.tilt_factor**2 * max(variances[0] + variances[1], 0.0)
    tilt += tuning.least_tilt**2 + tilt_doubt
    heading = tuning.heading_factor**2 * max(variances[2], 0.0) + heading_doubt
    return min(tilt, UNKNOWN), min(heading, UNKNOWN)


@helper
def is_good(tuning: Tuning, has_north: float, tilt: float, heading: float) -> bool:
    """Without north, the heading's bound grows for ever, and says so by itself."""
    is_heading_good = heading <= tuning.good_heading**2 or not has_north
    return tilt <= tuning.good_tilt**2 and is_heading_good


@routine
def judge(state: State, tuning: Tuning, update: Update) -> None:
    """Set the bounds and the status that hold until the next update."""
    health, fault = state.health, _fault(state, tuning)
    update.tilt_doubt = max(tuning.tilt_of_strain * health.peak_strain, health.ride_doubt) ** 2
    update.heading_doubt = heading_doubt(state, tuning)
    update.is_north_known = state.compass.known
    update.spares_tilt = fault == codes.OK
    if fault == codes.OK and has_other_axes(state):
        fault = codes.AXES_DISAGREE
    variances = (
        variance_of(state, update, TILT),
        variance_of(state, update, TILT + 1),
        variance_of(state, update, HEADING),
    )
    doubt = max(update.tilt_doubt, _doubt_of_start(state, tuning) ** 2)
    tilt, heading = squared_bounds(tuning, variances, doubt, update.heading_doubt)
    if fault != codes.OK:
        tilt, heading = tilt if update.spares_tilt else UNKNOWN, UNKNOWN
    if update.levelled:
        # One shove can point the mean of a moment anywhere.
        tilt = min(tilt * (tuning.levelling_time / health.settled + 1.0) ** 2, UNKNOWN)
    health.tilt_bound, health.heading_bound = tilt, heading

    if is_good(tuning, state.compass.known, tilt, heading):
        health.converging = 0.0
        status = codes.DISTURBED if health.disturbed else codes.OK
    else:
        is_doubted = update.tilt_doubt > tuning.good_tilt**2
        status = codes.CONVERGING if health.converging and not is_doubted else codes.DISTURBED
    update.status = health.status = status if fault == codes.OK else fault
    update.disturbed = health.disturbed


@helper
def lag_squared(tuning: Tuning, gyro: Vector, bias: Vector, step: float) -> float:
    """What the square of each bound gains from the rate.

    If a sample is the rate at its stamp, and no mean, the result leads by half a step.
    """
    rate = scale_add(-1.0, bias, gyro)
    found: float = dot(rate, rate) * max(tuning.latency, 0.5 * step) ** 2
    return found
