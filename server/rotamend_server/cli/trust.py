"""What the commands that fit say of their bound, their status and its diagnosis."""

import math

import numpy as np

import rotamend
from rotamend import Status

from .report import Report, format_numbers

_DIAGNOSES = {
    "body_turned": "the orientations differ by a constant turn of the body, so they were left out; "
    "`rotamend calibrate` finds that turn",
    "inverted": "inverting B fits, as would inverting A: either one file's --quaternion-order is "
    "wrong, so check that first, or it runs from world to body, which `rotamend convert --inverse` "
    "undoes",
    "offset_beyond_search": "the data fit at an offset of {offset:.3f} s; widen the search with "
    "--max-offset {reach:g}",
    "stretch_dropped": "a long stretch does not fit; did a clock step, or the mount slip?",
    "too_few_inliers": "so few pairs fit that they could do so by chance",
    "wrong_scale": "the data fit if {scaled} are multiplied by {scale:.4g}; {unit_advice}",
    "rows_shifted": "the data fit if row k of B goes with row k{shift:+d} of A",
    "misread_rotations": "the data fit if {reading}; convert them, or name their --columns",
    "quaternion_order": "the data fit if {reading}; see --quaternion-order",
    "one_axis": "the body turns about {axis} alone, so the lever arm along that axis is unknown, "
    "and so is the turn about it unless the uncertainty above is small",
    "no_turns": "the body does not turn, so the lever arm is unknown",
}
_OF_POINTS = {
    "wrong_scale": "the points fit if the estimate's are multiplied by {scale:.4g}, or divided by "
    "{divisor:.4g}; give --length-unit for each file, or --model similarity",
    "rows_shifted": "the points fit if pair k of the reference goes with pair k{shift:+d} of the "
    "estimate; one clock is late, and --max-offset finds by how much",
    "rows_reversed": "the points fit in reverse order; turn one file's rows around",
    "geodetic": "one file holds latitudes and longitudes; name their --columns lat, lon and alt",
}


def say_trust(
    report: Report, fit: rotamend.Alignment | rotamend.Calibration, remarks: dict[Status, str]
) -> None:
    bound = np.degrees(fit.uncertainty)
    status = Status(int(fit.status))
    diagnosis = str(fit.diagnosis or "")
    report.say(
        f"uncertainty: {bound:.3g} deg (95% bound)" + ": nothing is known" * int(bound >= 180),
        uncertainty=fit.uncertainty,
        uncertainty_deg=bound,
    )
    offset = getattr(fit, "suggested_offset", None) or 0.0
    advice = _DIAGNOSES | (_OF_POINTS if isinstance(fit, rotamend.Alignment) else {})
    remark = advice.get(diagnosis) or remarks.get(status, "")
    scale = getattr(fit, "suggested_scale", None) or 1.0
    is_gyro = getattr(fit, "bias", None) is not None
    remark = remark.format(
        offset=offset,
        reach=math.ceil(abs(offset) + 1),
        scale=scale,
        divisor=1 / scale,
        scaled="the gyro's rates" if is_gyro else "B's positions",
        unit_advice="see --gyro-unit" if is_gyro else "see --length-unit, or --model similarity",
        shift=getattr(fit, "suggested_shift", None),
        reading=getattr(fit, "suggested_reading", None),
        axis=None if fit.weak_axis is None else format_numbers(fit.weak_axis, ".3f"),
    )
    report.say(
        f"status: {status.name}" + f": {remark}" * bool(remark),
        status=status.name,
        diagnosis=diagnosis or None,
        weak_axis=fit.weak_axis,
    )
    if status == Status.AMBIGUOUS and fit.weak_axis is not None and not diagnosis:
        report.say(f"least certain about the axis {format_numbers(fit.weak_axis, '.3f')}")


def warn_of_output(report: Report, fit: rotamend.Alignment | rotamend.Calibration) -> None:
    """A file of poses has no place for the status of the fit that moved them."""
    if (status := Status(int(fit.status))) != Status.OK:
        report.say(
            f"warning: these rows were moved by a fit that is {status.name}, and may be wrong"
        )


def in_radians(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)
