"""Which mistake in the input, or which circumstance, explains a status."""

from ..foundations import codes
from ..foundations.jit import helper, routine
from . import agreement
from .health import has_wrong_accel_unit, misleading_tilt
from .magnetometer.mistakes import has_other_axes
from .priors import scale
from .state import State
from .stuck import ACCEL, GYRO, MAG, is_stuck
from .tuning import AIDED, UNAIDED, Tuning, Tunings


@routine
def find_fault(state: State, tuning: Tuning, is_out_of_range: bool) -> tuple[int, int]:
    """The status and the diagnosis of a mistake in the input, or else OK and zero.

    A mistake can cause the signs of those after it.
    """
    if has_wrong_accel_unit(state, tuning):
        return codes.WRONG_ACCEL_UNIT, 0
    if is_stuck(state, tuning, GYRO):
        return codes.AXES_DISAGREE, codes.STUCK_GYRO
    if is_stuck(state, tuning, ACCEL):
        return codes.AXES_DISAGREE, codes.STUCK_ACCEL
    is_lost = state.health.divergences > tuning.most_divergences
    if is_lost and (is_out_of_range or agreement.gyro_overstates(state, tuning)):
        return codes.WRONG_GYRO_UNIT, codes.WRONG_SCALE
    if state.faults.wrapping:
        return codes.DISTURBED, codes.GYRO_WRAPS
    is_far_off = scale.is_far_off(state, tuning)
    # An aircraft does not fit even with the supposed error undone.
    fits = state.health.innovation < tuning.fitting_innovation
    if is_far_off and fits and scale.is_tilted_enough(state, tuning):
        least = min(scale.errors(state))
        if least < tuning.most_scale_error - 2.0:
            return codes.AXES_DISAGREE, codes.REVERSED_AXIS
        if least > tuning.most_scale_error:
            return codes.WRONG_GYRO_UNIT, codes.WRONG_SCALE
    if agreement.disagree(state, tuning):
        return codes.AXES_DISAGREE, codes.SENSORS_DISAGREE
    if is_far_off:
        return codes.DISTURBED, 0
    # With north from GNSS, a bad compass is only left out.
    gives_north = state.compass.known and not state.gnss.is_aligned
    if gives_north and is_stuck(state, tuning, MAG):
        return codes.DISTURBED, codes.STUCK_MAG
    if has_other_axes(state, tuning):
        return codes.AXES_DISAGREE, codes.OTHER_AXES
    if gives_north and state.iron.is_wrong:
        return codes.DISTURBED, codes.UNCALIBRATED_MAG
    return codes.OK, 0


@helper
def is_of_magnetometer(cause: int) -> bool:
    """Such a mistake spares the tilt."""
    return cause in (codes.STUCK_MAG, codes.OTHER_AXES, codes.UNCALIBRATED_MAG)


@routine
def diagnosis(state: State, tunings: Tunings) -> int:
    """What explains the last update's status. It reads nothing that changes within a block."""
    health, gnss = state.health, state.gnss
    tuning: Tuning = tunings[AIDED if gnss.is_aiding else UNAIDED]
    if health.status == codes.OK:
        return 0
    if health.status == codes.WRONG_GYRO_UNIT:
        return codes.WRONG_SCALE
    fault, cause = find_fault(state, tuning, False)
    if cause or fault == codes.WRONG_ACCEL_UNIT:
        return cause
    is_misled = misleading_tilt(state, tuning) > tuning.suspect_tilt
    if gnss.expected and gnss.since_fix > tuning.outage:
        return codes.NO_GNSS
    if state.faults.clipping:
        return codes.CLIPPING
    if gnss.is_aiding and (is_misled or gnss.has_jumped):
        return codes.GNSS_DISAGREES
    if state.iron.is_wrong:
        return codes.UNCALIBRATED_MAG
    if is_misled:
        return codes.SUSTAINED_ACCELERATION
    if state.faults.disturbed_field and health.status == codes.DISTURBED:
        return codes.DISTURBED_FIELD
    is_sought = gnss.expected or state.iron.uncertainty > tuning.good_heading
    is_tilt_good = health.squared_tilt_bound <= tuning.good_tilt**2
    if is_sought and is_tilt_good and health.squared_heading_bound > tuning.good_heading**2:
        return codes.NO_NORTH
    return 0
