"""What `calibrate` says of its result."""

import numpy as np
from numpy.typing import NDArray

import rotamend
from rotamend import Status

from ..files.recording import Recording
from .report import Report, at_lines, count_of, format_numbers
from .trust import say_trust

_REMARKS = {
    Status.AMBIGUOUS: "the motion must turn about two axes, at a changing rate, to fix the result",
    Status.NOT_CONVERGED: "no offset in the search explains the data; try a larger --max-offset",
}
_REMARKS_ON_PAIRS = {
    Status.AMBIGUOUS: "the poses must turn widely, about two axes, to fix the result",
    Status.NOT_CONVERGED: "no mount explains the data; are the rows of both files in one order?",
}
_ROLL_PITCH_YAW = rotamend.Euler("xyz", intrinsic=False)


def say_calibration(
    client: rotamend.Client, report: Report, fit: rotamend.Calibration, b: Recording, *, timed: bool
) -> None:
    """The fit's rotations are xyzw, and `b` has the rows that its inliers count."""
    turns = [("rotation", "mount X (B's body frame to A's)", fit.rotation)]
    if fit.bias is None:
        turns.append(("world_rotation", "world W (B's world frame to A's)", fit.world_rotation))
    for key, title, xyzw in turns:
        matrix = client.convert(xyzw, format="quat_xyzw", output="matrix").rotation
        report.matrix(title, matrix)
        report.say(
            f"  as xyzw: {format_numbers(xyzw, '.9f')}", **{key: matrix, f"{key}_xyzw": xyzw}
        )
    _say_lever(report, fit)
    _say_for_ros(client, report, fit)
    if fit.bias is not None:
        report.say(f"gyro bias: {format_numbers(fit.bias)} rad/s", bias=fit.bias)
    if timed:
        _say_clock(report, fit)
    report.say(f"rms error: {np.degrees(fit.rms_error):.4g} deg", rms_error=fit.rms_error)
    deviations = format_numbers(np.degrees(np.sqrt(np.diag(fit.covariance))), ".2g")
    text = f"standard deviation of X, for independent errors: {deviations} deg"
    report.say(text, covariance=fit.covariance)
    if fit.inliers is not None:
        _say_left_out(report, b, fit.inliers)
    report.say(
        suggested_offset=fit.suggested_offset,
        suggested_scale=fit.suggested_scale,
        suggested_shift=fit.suggested_shift,
    )
    say_trust(report, fit, _REMARKS if timed else _REMARKS_ON_PAIRS)


def _bound(value: float | None, unit: str) -> str:
    is_known = value is not None and np.isfinite(value)
    return f"{value:.3g} {unit} (95% bound)" if is_known else "unknown"


def _say_lever(report: Report, fit: rotamend.Calibration) -> None:
    if (
        fit.translation is None
        or fit.world_translation is None
        or fit.weak_translation_axis is None
    ):
        return
    report.say(
        f"lever arm (B's origin in A's body frame): {format_numbers(fit.translation, '.6f')} m\n"
        f"  its uncertainty: {_bound(fit.translation_uncertainty, 'm')}, "
        f"most of it along {format_numbers(fit.weak_translation_axis, '.3f')}\n"
        f"origin of B's world in A's: {format_numbers(fit.world_translation, '.6f')} m\n"
        f"rms error of the positions: {fit.translation_rms_error:.4g} m",
        translation=fit.translation,
        translation_uncertainty=fit.translation_uncertainty,
        weak_translation_axis=fit.weak_translation_axis,
        world_translation=fit.world_translation,
        translation_rms_error=fit.translation_rms_error,
    )
    report.say(None if fit.scale == 1 else f"scale of B: {fit.scale:.6g}", scale=fit.scale)


def _say_for_ros(client: rotamend.Client, report: Report, fit: rotamend.Calibration) -> None:
    """A failed fit gets no line that could be pasted into a robot."""
    if fit.status == Status.NOT_CONVERGED:
        report.say(urdf_origin=None, static_transform_publisher=None)
        return
    lever = np.zeros(3) if fit.translation is None else fit.translation
    angles = client.convert(fit.rotation, format="quat_xyzw", output=_ROLL_PITCH_YAW).rotation
    origin = f'<origin xyz="{format_numbers(lever, ".6f")}" rpy="{format_numbers(angles, ".9f")}"/>'
    flags = [f"--{axis} {value:.6f}" for axis, value in zip("xyz", lever, strict=True)]
    flags += [f"--q{axis} {value:.9f}" for axis, value in zip("xyzw", fit.rotation, strict=True)]
    frames = "--frame-id a --child-frame-id b"
    command = " ".join(["ros2 run tf2_ros static_transform_publisher", *flags, frames])
    note = ", with no lever arm" * (fit.translation is None)
    report.say(
        f"X for ROS, with A as the parent{note}:\n  {origin}\n  {command}",
        urdf_origin=origin,
        static_transform_publisher=command,
    )


def _say_clock(report: Report, fit: rotamend.Calibration) -> None:
    stamps = "B's stamps" if fit.clock_drift is None else "B's first stamp"
    report.say(
        f"time offset: {fit.time_offset:.6f} s (add it to {stamps})", time_offset=fit.time_offset
    )
    if (bound := fit.time_offset_uncertainty) is not None:
        report.say(f"  its uncertainty: {_bound(bound, 's')}", time_offset_uncertainty=bound)
    if fit.clock_drift is not None:
        text = f"clock drift: {fit.clock_drift * 1e6:.1f} ppm (by which the offset grows)"
        report.say(text, clock_drift=fit.clock_drift)


def _say_left_out(report: Report, b: Recording, inliers: NDArray[np.bool_]) -> None:
    lines = b.lines[~inliers]
    text = f"{inliers.sum()} of B's {count_of(len(inliers), 'row*')} are inliers"
    if len(lines):
        edges = np.flatnonzero(np.diff(~inliers, prepend=False, append=False)).reshape(-1, 2)
        first, stop = edges[np.diff(edges).argmax()]
        longest = f"{b.place}s {b.lines[first]} to {b.lines[stop - 1]}"
        text += (
            f"; the longest run left out is {longest}"
            if stop > first + 1
            else f"; left out: {at_lines(lines, b.place)}"
        )
    report.say(text, inliers=inliers.sum(), outlier_lines=lines)
