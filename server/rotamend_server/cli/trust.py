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
}


def say_trust(
    report: Report, fit: rotamend.Alignment | rotamend.Calibration, remarks: dict[Status, str]
) -> None:
    bound, status, diagnosis = (
        np.degrees(fit.uncertainty),
        Status(int(fit.status)),
        str(fit.diagnosis or ""),
    )
    report.say(
        f"uncertainty: {bound:.3g} deg (95% bound)" + ": nothing is known" * int(bound >= 180),
        uncertainty=fit.uncertainty,
        uncertainty_deg=bound,
    )
    offset = getattr(fit, "suggested_offset", None) or 0.0
    remark = _DIAGNOSES.get(diagnosis) or remarks.get(status, "")
    remark = remark.format(offset=offset, reach=math.ceil(abs(offset) + 1))
    report.say(
        f"status: {status.name}" + f": {remark}" * bool(remark),
        status=status.name,
        diagnosis=diagnosis or None,
        weak_axis=fit.weak_axis,
    )
    if status == Status.AMBIGUOUS and fit.weak_axis is not None and not diagnosis:
        report.say(f"least certain about the axis {format_numbers(fit.weak_axis, '.3f')}")


def in_radians(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)
