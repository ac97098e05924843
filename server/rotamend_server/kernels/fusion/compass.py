"""What the magnetometer says at the end of a block, and which field is the earth's."""

import math

from ..foundations.jit import helper, routine
from ..foundations.vectors import (
    ZERO,
    Vector,
    combine_rows,
    cross,
    dot,
    norm,
    read_matrix,
    read_vector,
    scale,
    scale_add,
    subtract,
    transform,
    write_vector,
)
from .frames import azimuth, north, rotated, to_world
from .inertial import fade
from .kalman import filled, forget, load, measure, plus_times, save
from .records import BIAS, DELAY, FIELD, HEADING, IRON, State, Update
from .samples import activity, follow, has_reading
from .tuning import Tuning

# A field that is seen at rest proves little: it counts with this weight. One with less trust than
# these seconds has never been confirmed.
_WEIGHT_AT_REST, _UNCONFIRMED = 0.2, 0.15
# Seconds: over which a rival field is averaged, and for which one sample vouches at most.
_RIVAL_TIME, _LONGEST_VOUCHING = 3.0, 1.0
# In rad/s. A wrong field has misled the bias by about this much.
_MISLED_BIAS = 0.003
# Near the magnetic poles, the horizontal field counts as this share of the whole.
_LEAST_HORIZONTAL = 0.02
# A heading is known to no better than this many radians from the first block's field.
_FIRST_HEADING = 0.5
# With the right axes, the field stands still in the world. With wrong ones it moves by over the
# first share of its change in the body. Unlike a disturbed field, it has under the second share of
# that change in its strength. Changes under the third share of the field say nothing.
_MOVES_WITH_BODY, _KEEPS_STRENGTH, _LEAST_CHANGE = 0.6, 0.2, 0.03
# With wrong axes it does not move by over this many times its change in the body.
_OUTWEIGHED = 3.0
# The axes are wrong if that is so in this share of the blocks, over this many seconds.
_MOST_DISAGREEMENT, _AXES_TIME = 0.55, 6.0


@helper
def _earth(state: State) -> tuple[float, float]:
    """The strength of the earth's field, and its horizontal part."""
    horizontal, up = state.estimate[FIELD], state.estimate[FIELD + 1]
    strength = math.sqrt(horizontal * horizontal + up * up)
    return strength, max(horizontal, _LEAST_HORIZONTAL * strength)


@helper
def _mean_field(state: State) -> Vector:
    """In the level frame."""
    block, delay = state.block, state.estimate[DELAY]
    field = scale_add(-delay, read_vector(block.field_lag), read_vector(block.field))
    return scale(1.0 / block.readings, field)


@helper
def _with_iron(state: State, field: Vector) -> Vector:
    """The mean field as it was read."""
    iron = transform(read_matrix(state.block.reading_axes), read_vector(state.estimate, IRON))
    return scale_add(1.0 / state.block.readings, iron, field)


@routine
def _northward(state: State, field: Vector) -> Vector:
    """In the frame whose x is where the filter takes north to be."""
    return rotated(to_world(state.heading - north(state.is_ned), 0.0), field)


@routine
def _residuals(state: State, field: Vector) -> Vector:
    """Of a field in that frame: the turn that would put it north, and its excess there and up."""
    horizontal = math.sqrt(field[0] * field[0] + field[1] * field[1])
    return (
        -azimuth(field[0], field[1]),
        horizontal - state.estimate[FIELD],
        field[2] - state.estimate[FIELD + 1],
    )


@routine
def _misfits(state: State, field: Vector) -> tuple[float, float]:
    """The squares of the misfit in strength and dip, and of a swing beyond the heading's doubt."""
    turn, outward, upward = _residuals(state, field)
    swing = max(turn * turn - 4.0 * state.covariance[HEADING, HEADING], 0.0)
    return outward * outward + upward * upward, swing * _earth(state)[1] ** 2


@routine
def adopt(state: State, tuning: Tuning, update: Update, field: Vector) -> None:
    """Take this field, in the level frame, for the earth's."""
    compass, estimate, strength = state.compass, state.estimate, norm(field)
    wanted = north(state.is_ned) - azimuth(field[0], field[1]) - state.heading
    state.heading += wanted - 2.0 * math.pi * math.floor(wanted / (2.0 * math.pi) + 0.5)
    estimate[FIELD] = math.sqrt(field[0] * field[0] + field[1] * field[1])
    estimate[FIELD + 1] = field[2]
    forget(state.covariance, update, HEADING, 1, _FIRST_HEADING)
    forget(state.covariance, update, FIELD, 2, tuning.field_spread * strength)
    forget(state.covariance, update, IRON, 3, tuning.iron_spread * strength)
    forget(state.covariance, update, DELAY, 1, tuning.delay_spread)
    update.north_found = compass.trust < tuning.most_trust
    compass.known, compass.trust, compass.rival_trust = 1.0, compass.rival_trust, 0.0


@helper
def _watch_axes(state: State, field: Vector) -> None:
    block, compass = state.block, state.compass
    mag = scale(1.0 / block.readings, read_vector(block.mag))
    strength = math.sqrt(block.mag_squared / block.readings)
    in_body = norm(subtract(mag, read_vector(compass.mag)))
    in_world = norm(subtract(field, read_vector(compass.field)))
    if max(in_body, in_world) > _LEAST_CHANGE * strength:
        resized = abs(strength - compass.strength)
        vote = in_world > max(_MOVES_WITH_BODY * in_body, resized / _KEEPS_STRENGTH)
        # A magnet on the body outweighs the earth's field, and so hardly changes there.
        vote = vote and in_world < _OUTWEIGHED * in_body
        span = min(compass.unseen, _LONGEST_VOUCHING) * activity(state)
        compass.disagreement = follow(compass.disagreement, 1.0 * vote, span, _AXES_TIME)
    write_vector(compass.mag, mag)
    write_vector(compass.field, field)
    compass.strength = strength


@helper
def has_other_axes(state: State) -> bool:
    return state.compass.disagreement > _MOST_DISAGREEMENT


@helper
def _rival_wins(state: State, tuning: Tuning, field: Vector, span: float) -> bool:
    """Follow a field that is not the earth's, for as long as it stays the same."""
    compass, moving = state.compass, activity(state)
    rival = read_vector(compass.rival)
    step = subtract(field, rival)
    if norm(step) > tuning.field_tolerance * norm(rival):
        write_vector(compass.rival, field)
        compass.rival_trust = 0.0
        return False
    write_vector(compass.rival, scale_add(span / _RIVAL_TIME, step, rival))
    needed = max(compass.trust, tuning.least_trust)
    if compass.trust < _UNCONFIRMED:
        moving = 1.0
    # Lying beside a magnet raises a doubt, but never wins.
    at_rest = _WEIGHT_AT_REST * (compass.rival_trust < 0.5 * needed)
    compass.rival_trust += span * max(moving, at_rest)
    return compass.rival_trust > needed


@routine
def review(state: State, tuning: Tuning, update: Update) -> bool:
    """Before any measurement: decide which field is the earth's, and whether to use this one."""
    block, compass = state.block, state.compass
    compass.unseen += block.span
    if compass.known:
        strength = _earth(state)[0]
        fade(state, update, IRON, tuning.iron_spread * strength, tuning.iron_time)
        for at in range(FIELD, FIELD + 2):
            state.covariance[at, at] += (tuning.field_walk * strength) ** 2 * block.covered
    if not block.readings or not has_reading(_mean_field(state)):
        return False
    level_field, span = _mean_field(state), min(compass.unseen, _LONGEST_VOUCHING)
    if not update.levelled:
        _watch_axes(state, _with_iron(state, level_field))
    compass.unseen = 0.0
    if not compass.known or (update.levelled and compass.trust < _UNCONFIRMED):
        adopt(state, tuning, update, level_field)
    if update.levelled or update.north_found or has_other_axes(state):
        return False

    field, (strength, horizontal) = _northward(state, level_field), _earth(state)
    misfit, swing = _misfits(state, field)
    share = min((misfit + swing) / (horizontal * horizontal), 1.0)
    compass.misfit = follow(compass.misfit, share, span, tuning.memory)
    scatter = min(_residuals(state, field)[0] ** 2, tuning.largest_scatter**2)
    compass.scatter = follow(compass.scatter, scatter, span, tuning.memory)
    if misfit + swing < (tuning.field_tolerance * strength) ** 2:
        weight = max(activity(state), _WEIGHT_AT_REST)
        compass.trust = min(compass.trust + weight * span, tuning.most_trust)
        compass.rival_trust = max(compass.rival_trust - 2.0 * span, 0.0)
    elif _rival_wins(state, tuning, field, span):
        adopt(state, tuning, update, _with_iron(state, level_field))
        write_vector(state.estimate, ZERO, IRON)
        for at in range(BIAS, BIAS + 3):
            state.covariance[at, at] += _MISLED_BIAS**2
        return False
    else:
        state.health.disturbed = 1.0
    for at in range(IRON, IRON + 3):
        state.covariance[at, at] += tuning.iron_of_misfit**2 * min(misfit, strength**2) * span
    return True


@routine
def measure_field(state: State, tuning: Tuning, update: Update) -> None:
    """Measure the field across, along and above its own horizontal direction.

    The worse it fits, the less it counts, so that a magnet has hardly any weight.
    """
    block, field = state.block, _mean_field(state)
    northward, (strength, horizontal) = _northward(state, field), _earth(state)
    residuals, (misfit, swing) = _residuals(state, northward), _misfits(state, northward)
    noise = tuning.field_noise**2
    noise += tuning.field_noise_of_rate**2 * block.rate_squared / block.covered
    noise = noise * strength**2 + tuning.noise_of_misfit**2 * misfit
    noise += (tuning.noise_of_memory * horizontal) ** 2 * state.compass.misfit
    noise = (noise + tuning.noise_of_swing**2 * swing) / block.covered

    reach = math.sqrt(field[0] * field[0] + field[1] * field[1])
    x, y = (field[0] / reach, field[1] / reach) if reach else (1.0, 0.0)
    earth = horizontal * x, horizontal * y, state.estimate[FIELD + 1]
    # The samples were taken, on average, this share of the block ago.
    age = 1.0 - block.reading_time / (block.readings * block.span)
    directions = (y, -x, 0.0), (x, y, 0.0), (0.0, 0.0, 1.0)
    for row in range(3):
        along = directions[row]
        lever, wide = cross(along, earth), filled(0.0)
        for axis in range(3):
            wide = plus_times(wide, -age * lever[axis], load(update.coupling, axis))
        jacobian = update.row
        save(jacobian, 0, wide)
        write_vector(jacobian, lever)
        along = scale(1.0 / block.readings, along)
        write_vector(jacobian, combine_rows(along, read_matrix(block.reading_axes)), IRON)
        jacobian[DELAY] = dot(along, read_vector(block.field_lag))
        residual, variance = residuals[0] * horizontal, noise
        if row:
            jacobian[FIELD + row - 1] = 1.0
            residual, variance = residuals[row], noise * tuning.strength_noise_factor**2
        measure(state.covariance, update, residual, variance)


@routine
def heading_doubt(state: State, tuning: Tuning) -> float:
    """The square of what the field itself may be off: by its bend, or by being the wrong one."""
    compass = state.compass
    if not compass.known:
        return 0.0
    turn = azimuth(compass.rival[0], compass.rival[1])
    share = min(2.0 * compass.rival_trust / max(compass.trust, _UNCONFIRMED), 1.0)
    return tuning.bend**2 + tuning.bend_of_scatter**2 * compass.scatter + (share * turn) ** 2
