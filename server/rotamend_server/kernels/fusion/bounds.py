"""The bounds on the tilt and the heading, and the status that follows from them."""

from ..foundations import codes
from ..foundations.jit import helper, routine
from ..foundations.vectors import Vector, dot, scale_add
from .diagnoses import find_fault, is_of_magnetometer
from .health import UNKNOWN, is_standing, misleading_tilt, smoothness
from .magnetometer.reference import heading_margin
from .priors.mixture import variance_of
from .state import ESTIMATED, HEADING, TILT, State, Update
from .tuning import GRAVITY, Tuning


@helper
def _start_margin(state: State, tuning: Tuning) -> float:
    """A car that has been braking since the start looks like a tilted one, unless it has stood."""
    health = state.health
    if is_standing(state, tuning):
        health.has_stood = 1.0
    if health.has_stood:
        return 0.0
    # While the tilt is wrong, part of a bend passes for rocking.
    smooth = smoothness(state, 2.0 * tuning.smooth_ride)
    return min(tuning.unseen_speed / (GRAVITY * health.since_reset), 1.0) * smooth


@helper
def has_north(state: State) -> bool:
    return bool(state.compass.known or state.gnss.is_aligned)


@helper
def needs_north(state: State) -> bool:
    """Whether a result is OK only with a good heading. A compass may simply have no readings."""
    return bool(state.compass.known or state.gnss.expected or state.iron.source == ESTIMATED)


@helper
def lacks_north(state: State) -> bool:
    return bool(state.compass.expected or state.gnss.expected) and not has_north(state)


@helper
def squared_bounds(
    tuning: Tuning, variances: Vector, tilt_margin: float, heading_margin: float
) -> tuple[float, float]:
    tilt = tuning.tilt_factor**2 * max(variances[0] + variances[1], 0.0)
    tilt += tuning.least_tilt**2 + tilt_margin
    heading = tuning.heading_factor**2 * max(variances[2], 0.0) + heading_margin
    return min(tilt, UNKNOWN), min(heading, UNKNOWN)


@helper
def is_good(tuning: Tuning, is_north_needed: float, tilt: float, heading: float) -> bool:
    """Without north, the heading's bound grows for ever, and says so by itself."""
    is_heading_good = heading <= tuning.good_heading**2 or not is_north_needed
    return tilt <= tuning.good_tilt**2 and is_heading_good


@routine
def set_bounds_and_status(state: State, tuning: Tuning, update: Update) -> None:
    """Set the bounds and the status that hold until the next update."""
    health = state.health
    fault, cause = find_fault(state, tuning, state.block.out_of_range > 0.0)
    misled = misleading_tilt(state, tuning) ** 2
    manoeuvre = min(tuning.angle_of_manoeuvre**2 * health.manoeuvre, tuning.largest_manoeuvre**2)
    update.tilt_margin = misled + manoeuvre + tuning.aided_tilt**2
    update.heading_margin = heading_margin(state, tuning)
    # Both the motion and the field give the heading about the vertical that the filter has.
    if state.gnss.is_aligned:
        update.heading_margin += (
            tuning.aided_heading**2 + tuning.heading_of_tilt**2 * update.tilt_margin
        )
    elif misled > tuning.good_tilt**2:
        update.heading_margin += misled
    update.is_north_known, update.is_aligned = has_north(state), state.gnss.is_aligned
    update.is_tilt_valid = fault == codes.OK or is_of_magnetometer(cause)
    update.fault = fault
    variances = (
        variance_of(state, update, TILT),
        variance_of(state, update, TILT + 1),
        variance_of(state, update, HEADING),
    )
    margin = max(update.tilt_margin, _start_margin(state, tuning) ** 2)
    tilt, heading = squared_bounds(tuning, variances, margin, update.heading_margin)
    if fault != codes.OK:
        tilt, heading = tilt if update.is_tilt_valid else UNKNOWN, UNKNOWN
    if needs_north(state) and not has_north(state):
        heading = UNKNOWN
    if update.levelled:
        # One shove can point the mean of a moment anywhere.
        tilt = min(tilt * (tuning.levelling_time / health.since_reset + 1.0) ** 2, UNKNOWN)
    health.squared_tilt_bound, health.squared_heading_bound = tilt, heading

    if is_good(tuning, needs_north(state), tilt, heading):
        health.converging = 0.0
        status = codes.DISTURBED if health.disturbed else codes.OK
    else:
        is_misled = update.tilt_margin > tuning.good_tilt**2
        status = codes.CONVERGING if health.converging and not is_misled else codes.DISTURBED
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
