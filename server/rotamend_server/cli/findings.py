"""The faults in a recording's rotations and stamps."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rotamend

from ..files.recording import Recording
from ..files.tables.table import Array
from ..files.values import stamps
from ..files.values.clock import UNKNOWN
from . import describing, loading
from .options import Remote
from .report import Report, at_lines, count_of

FINDINGS = {
    "drift": "row* with drift over the tolerance",
    "mirrored": "mirror image*",
    "invalid": "row* that no repair can mend",
    "sign_flips": "quaternion sign flip*",
    "jumps": "jump*",
    "resets": "reset* of the estimator",
    "gaps": "gap*",
    "duplicate_stamps": "duplicate stamp*",
    "backward_stamps": "backward stamp*",
    "missing": "row* with missing values",
}
_JUMP_ANGLE = math.radians(5)  # rad. A jump turns by more than noise does,
_JUMP_FACTOR = 10  # and this many times faster than the rows around it,
_JUMP_WINDOW = 11  # which are so many that a few jumps do not move their median.


def find_faults(
    report: Report,
    recording: Recording,
    gyros: list[Recording],
    remote: Remote,
    tolerance: float,
    plot: str | None,
) -> dict[str, NDArray[Any]]:
    """The lines of each kind of finding. They are reported too."""
    only_gyro = gyros and recording.rotations is None and recording.positions is None
    describing.describe(report, gyros[0] if only_gyro else recording, missing="", stamp_faults="")
    rows: dict[str, NDArray[Any]] = {}
    if recording.stamps is not None:
        faults = stamps.faults(recording.stamps)
        rows |= {
            "gaps": faults.gap,
            "duplicate_stamps": faults.duplicate,
            "backward_stamps": faults.backward,
        }
        if recording.reading["time_unit"] != UNKNOWN:
            span, step = float(np.ptp(recording.stamps)) / 1e9, faults.step / 1e9
            report.say(
                f"time: {span:.6g} s, median step {step:.4g} s", duration=span, median_step=step
            )
    if recording.rotations is not None:
        with remote.client() as client:
            drift, turns, found = _examine(client, recording, recording.rotations)
        rows |= found | {"drift": np.flatnonzero(drift > tolerance)}
        worst, median = int(drift.argmax()), np.median(drift)
        text = f"drift: at most {drift[worst]:.3g} ({recording.place} {recording.lines[worst]})"
        report.say(f"{text}, median {median:.3g}", max_drift=drift[worst], median_drift=median)
        if plot:
            from . import plots

            plots.inspection(plot, recording, drift, turns, tolerance, rows)
    elif recording.table and not gyros:
        report.say("no rotations were found; --columns can name them")
    report.say(f"{count_of(len(gyros), 'gyro*')} checked" if gyros else None, gyros=len(gyros))

    lines = {kind: recording.lines[each] for kind, each in rows.items()}
    lines["missing"] = np.unique(
        np.concatenate([each.missing_lines for each in (recording, *gyros)])
    )
    if recording.reset_lines is not None and "resets" not in recording.reading:
        lines["resets"] = recording.reset_lines
        lines["jumps"] = np.setdiff1d(lines.get("jumps", recording.reset_lines), lines["resets"])
    findings = {kind: lines[kind] for kind in FINDINGS if len(lines.get(kind, ()))}
    for kind, where in findings.items():
        report.say(f"{count_of(len(where), FINDINGS[kind])}: {at_lines(where, recording.place)}")
    if "jumps" in findings and recording.stamps is not None:
        report.say("`rotamend smooth` drops glitches, and fills them in")
    report.say(None if findings else "nothing found", findings=findings)
    return findings


def _examine(
    client: rotamend.Client, recording: Recording, values: Array
) -> tuple[Array, Array, dict[str, NDArray[Any]]]:
    """Each row's drift and its turn from the last valid row, and the rows of each finding."""
    mended = client.repair(values, format=recording.format, output="quat_xyzw", on_invalid="flag")
    invalid = mended.status == rotamend.Status.INVALID
    mirrored = np.zeros(len(values), np.bool_)
    if recording.format == "matrix":
        mirrored = client.inspect(values).status == rotamend.Status.REFLECTED
    valid = np.flatnonzero(~invalid)
    before, after = mended.rotation[valid[:-1]], mended.rotation[valid[1:]]
    turns = np.full(len(values), np.nan)
    turns[valid[1:]] = angles = client.distance(before, after, format="quat_xyzw").angle
    found = {"mirrored": np.flatnonzero(mirrored), "invalid": np.flatnonzero(invalid & ~mirrored)}
    if recording.format == "quat_xyzw":
        found["sign_flips"] = valid[1:][np.sum(before * after, axis=1) < 0]
    if len(angles):
        steps = np.abs(np.diff(valid if recording.stamps is None else recording.stamps[valid]))
        steps = np.maximum(steps, max(np.median(steps), 1))
        found["jumps"] = valid[1:][_are_jumps(client, mended.rotation[valid], steps, angles)]
    return loading.drift_of(client, recording, values), turns, found


def _are_jumps(
    client: rotamend.Client, rotations: Array, steps: Array, angles: Array
) -> NDArray[np.bool_]:
    """Steps that are far quicker than those around them, or that lead to or from a glitch."""
    if not (is_large := angles > _JUMP_ANGLE).any():
        return is_large
    rates = angles / steps
    around = np.lib.stride_tricks.sliding_window_view(
        np.pad(rates, _JUMP_WINDOW // 2, "reflect"), _JUMP_WINDOW
    )
    is_sudden = rates > _JUMP_FACTOR * np.median(around, axis=1)
    # Among many glitches the neighbours are no measure, but the smoothed track is.
    times = np.append(0.0, np.cumsum(steps / steps.min()))
    try:
        fit = client.smooth(times, rotations, format="quat_xyzw")
    except rotamend.RotamendError as error:
        if error.reason not in ("server_too_old", "limit_exceeded"):
            raise
        return np.asarray(is_large & is_sudden)
    smoothed = client.distance(fit.rotation[:-1], fit.rotation[1:], format="quat_xyzw").angle
    # Beyond its ends the fit stands still, and explains no motion.
    is_beyond = fit.status == rotamend.Status.EXTRAPOLATED
    is_unexplained = (angles > smoothed + _JUMP_ANGLE) & ~(is_beyond[:-1] & is_beyond[1:])
    return np.asarray(is_large & is_sudden | is_unexplained & ~(fit.inliers[:-1] & fit.inliers[1:]))
