"""When GNSS aids the filter, and how it finds north: the in-motion alignment.

The alignment needs no guess of the heading. The filter's velocity is a fix's, turned by an unknown
angle, and so is linear in that angle's cosine and sine. This phasor is two states, free of the unit
circle. On the circle, their Gaussian is a von Mises distribution, and that is the angle's exact
posterior. Once it is narrow, the heading takes the angle over, and the filter is an ordinary one.
"""

import math

from ...foundations.jit import helper, routine
from ...foundations.vectors import (
    ZERO,
    norm,
    read_vector,
    write_vector,
)
from ..frames import azimuth
from ..kalman import (
    filled,
    measure_one,
    reset_states,
    save,
    variance_along,
)
from ..state import (
    ACCEL_BIAS,
    HEADING,
    HISTORY,
    LAG,
    MISALIGNMENT,
    PHASOR,
    TILT,
    VELOCITY,
    State,
    Update,
)
from ..tuning import AIDED, GRAVITY, UNAIDED, Tuning, Tunings
from .propagation import tilt_variance


@helper
def forget_velocity(state: State, tuning: Tuning, update: Update) -> None:
    write_vector(state.estimate, ZERO, VELOCITY)
    reset_states(state.covariance, update, VELOCITY, 3, tuning.unknown_speed)


@routine
def begin_alignment(state: State, tuning: Tuning, update: Update) -> None:
    """Without a compass, the heading's error counts from here."""
    gnss = state.gnss
    gnss.is_aligned = gnss.has_found_north = 0.0
    state.estimate[PHASOR] = state.estimate[PHASOR + 1] = 0.0
    reset_states(state.covariance, update, PHASOR, 2, 1.0)
    forget_velocity(state, tuning, update)
    if not state.compass.known:
        reset_states(state.covariance, update, HEADING, 1, 0.0)
        update.north_found = 1.0


@routine
def _end_alignment(state: State, tuning: Tuning, update: Update) -> None:
    """`couple_velocity` has already given the heading the phasor's error."""
    state.heading -= azimuth(state.estimate[PHASOR], state.estimate[PHASOR + 1])
    state.estimate[PHASOR], state.estimate[PHASOR + 1] = 1.0, 0.0
    reset_states(state.covariance, update, PHASOR, 2, 0.0)
    forget_velocity(state, tuning, update)
    state.gnss.is_aligned = update.north_found = 1.0
    state.gnss.has_found_north = state.compass.known = 0.0


@helper
def is_level(state: State, tuning: Tuning) -> bool:
    """Whether the tilt is good enough to read a compass: it is known, or the body does not bank."""
    is_calm = abs(norm(read_vector(state.health.mean_force)) - GRAVITY) < tuning.banking_force
    return bool(is_calm or tilt_variance(state) < tuning.good_tilt**2)


@routine
def contradiction(state: State, tuning: Tuning) -> float:
    """The turn from the compass's north to the motion's, as far as the motion has shown it yet."""
    x, y = state.estimate[PHASOR], state.estimate[PHASOR + 1]
    trace = state.covariance[PHASOR, PHASOR] + state.covariance[PHASOR + 1, PHASOR + 1]
    log_odds = 2.0 * (math.sqrt(x * x + y * y) - x) / trace if trace else 0.0
    return abs(azimuth(x, y)) * min(max(log_odds / tuning.chance_odds - 1.0, 0.0), 1.0)


@routine
def _begin_aiding(state: State, tuning: Tuning, update: Update) -> None:
    """What the guess of the velocity has told the filter may have misled it."""
    gnss, covariance = state.gnss, state.covariance
    gnss.is_aiding, gnss.since_accepted, gnss.support, gnss.has_jumped = 1.0, 0.0, 0.0, 0.0
    gnss.since_fix = tuning.fix_correlation_time
    for at in range(HISTORY):
        gnss.spans[at] = state.block.span
        write_vector(gnss.forces[at], read_vector(state.health.mean_force))
    for at in range(TILT, TILT + 2):
        covariance[at, at] += min(state.health.squared_tilt_bound, tuning.tilt_sigma**2)
    for at in range(ACCEL_BIAS, ACCEL_BIAS + 3):
        covariance[at, at] += max(tuning.accel_bias_sigma**2 - covariance[at, at], 0.0)
    for at in range(MISALIGNMENT, MISALIGNMENT + 9, 4):
        covariance[at, at] += max(tuning.scale_sigma**2 - covariance[at, at], 0.0)
    if not covariance[LAG, LAG]:
        state.estimate[LAG], covariance[LAG, LAG] = tuning.usual_lag, tuning.lag_sigma**2
    state.health.innovation = state.health.peak_innovation = state.health.ride_margin = 0.0
    if not is_level(state, tuning):
        state.compass.known = 0.0
    if gnss.is_aligned:
        forget_velocity(state, tuning, update)
    else:
        begin_alignment(state, tuning, update)


@helper
def _has_drifted(state: State, tuning: Tuning) -> bool:
    """Whether a guess of the velocity is by now better than none. It is poor for a fast body."""
    most = tuning.coasting_tilt + tuning.coasting_tilt_of_speed * state.gnss.speed
    return tilt_variance(state) > most * most


@routine
def advance(state: State, tunings: Tunings, update: Update) -> None:
    """Begin or end the aiding and the alignment."""
    gnss = state.gnss
    tuning: Tuning = tunings[AIDED]
    gnss.since_fix += state.block.span
    gnss.since_accepted += state.block.span
    if gnss.is_aiding and gnss.since_fix > tuning.outage:
        state.health.innovation = 0.0
    if not gnss.is_aiding:
        if gnss.fixes:
            _begin_aiding(state, tuning, update)
    elif gnss.has_found_north:
        _end_alignment(state, tuning, update)
    elif gnss.since_fix > tuning.outage and _has_drifted(state, tuning):
        gnss.is_aiding = state.health.manoeuvre = 0.0
        write_vector(state.estimate, ZERO, VELOCITY)
        reset_states(state.covariance, update, VELOCITY, 2, tunings[UNAIDED].speed_sigma)
        reset_states(state.covariance, update, VELOCITY + 2, 1, 0.0)
    elif state.covariance[HEADING, HEADING] > tuning.largest_heading_sigma**2:
        state.compass.known = 0.0
        begin_alignment(state, tuning, update)


@helper
def _phasor(state: State, update: Update) -> tuple[float, float]:
    estimate, correction = state.estimate, update.correction
    return estimate[PHASOR] + correction[PHASOR], estimate[PHASOR + 1] + correction[PHASOR + 1]


@routine
def restore_phasor(state: State, tuning: Tuning, update: Update) -> None:
    """Noise in the fixes passes for a measurement of zero, which shortens the phasor.

    That says nothing on the circle, so it is taken back until the mean square is one again.
    """
    (x, y), covariance = _phasor(state, update), state.covariance
    trace = covariance[PHASOR, PHASOR] + covariance[PHASOR + 1, PHASOR + 1]
    growth = 2.0 / (trace + math.sqrt(trace * trace + 4.0 * (x * x + y * y)))
    if growth > tuning.least_phasor_growth:
        half = 0.5 * (covariance[PHASOR, PHASOR] - covariance[PHASOR + 1, PHASOR + 1])
        largest = 0.5 * trace + math.sqrt(half * half + covariance[PHASOR, PHASOR + 1] ** 2)
        variance = largest / (1.0 / min(growth, tuning.most_phasor_growth) - 1.0)
        for at in range(PHASOR, PHASOR + 2):
            measure_one(covariance, update, at, -state.estimate[at], variance)


@routine
def look_for_north(state: State, tuning: Tuning, update: Update) -> None:
    (x, y), row = _phasor(state, update), update.row
    squared = x * x + y * y
    save(row, 0, filled(0.0))
    row[HEADING], row[PHASOR], row[PHASOR + 1] = squared, y, -x
    is_sure = variance_along(state.covariance, row) < (tuning.aligned_sigma * squared) ** 2
    # In a steady circle a wrong heading, a tilt and a bias fit as well as the truth does.
    is_varied = state.rest.span < tuning.steady_time
    state.gnss.has_found_north = is_sure and is_varied and squared < tuning.longest_phasor**2
