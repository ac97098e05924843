"""What `align` says of its result."""

import numpy as np
from numpy.typing import NDArray

import rotamend
from rotamend import Status

from ..files.recording import Recording
from ..files.tables.table import Array
from .clock_offset import Offset
from .report import Report, count_of, format_numbers
from .trust import say_trust

_REMARKS = {
    Status.AMBIGUOUS: "the points lie on a line, nearly so, or match too poorly to fix the turn",
    Status.REFLECTED: "a mirror image fits clearly better; is one file's frame left-handed?",
    Status.NOT_CONVERGED: "no set of points agrees on one transform; this is only the best attempt",
}
_HARM_DEGREES = 3.0  # A fit has harmed the orientations if their error is over this,
_HARM_FACTOR = 3.0  # and this many times what the best turn for them leaves.


def say_offset(report: Report, offset: Offset, reach: float) -> None:
    report.say(
        f"time offset: {offset.best:.6f} s (add it to the estimate's stamps); those from "
        f"{offset.low:.4f} to {offset.high:.4f} s fit nearly as well",
        time_offset=offset.best,
        time_offset_range=[offset.low, offset.high],
    )
    if max(-offset.low, offset.high) >= reach:
        warning = "the offset may lie beyond --max-offset, or the track be too even to show it"
        report.say(f"warning: {warning}", time_offset_warning=warning)


def say_fit(
    report: Report, fit: rotamend.Alignment, source: Recording, how: str, model: str
) -> None:
    count = len(source.rows)
    inliers = np.ones(count, np.bool_) if fit.inliers is None else np.asarray(fit.inliers)
    rejected = f", of which {inliers.sum()} are inliers" * (fit.inliers is not None)
    report.say(
        f"{count_of(count, 'pair*')} {how}{rejected}",
        matched=count,
        inliers=inliers.sum(),
        model=model,
    )
    report.say(outlier_lines=source.lines[~inliers], rotation=fit.rotation, rmsd=fit.rmsd)
    report.matrix(
        f"rotation ({model}; reference = scale * rotation * estimate + translation)", fit.rotation
    )
    report.say(
        f"translation: {format_numbers(fit.translation, '.9g')}", translation=fit.translation
    )
    report.say(f"scale: {fit.scale:.9g}", scale=fit.scale)


def _counted(fit: rotamend.Alignment) -> NDArray[np.bool_] | slice:
    """The pairs whose errors count: the inliers, if there are any."""
    return (
        np.asarray(fit.inliers) if fit.inliers is not None and np.any(fit.inliers) else slice(None)
    )


def say_errors(
    report: Report,
    client: rotamend.Client,
    fit: rotamend.Alignment,
    moved: Recording,
    target: Recording,
) -> tuple[Array, Array | None]:
    """Returns each pair's distance, and its angle in degrees if both have orientations."""

    def say(what: str, key: str, errors: Array, unit: str = "") -> None:
        kept = errors[_counted(fit)]
        figures = {"rms": np.sqrt(np.mean(kept**2)), "median": np.median(kept), "max": kept.max()}
        text = ", ".join(f"{name} {value:.6g}{unit}" for name, value in figures.items())
        report.say(f"{what} error: {text}", **{key: figures})

    errors = np.linalg.norm(moved.require("positions") - target.require("positions"), axis=1)
    say("position", "position_error", errors)
    if moved.rotations is None or target.rotations is None:
        return errors, None
    angles = np.degrees(
        client.distance(moved.rotations, target.rotations, format="quat_xyzw").angle
    )
    say("rotation", "rotation_error_deg", angles, " deg")
    return errors, angles


def warn_of_harm(
    report: Report,
    client: rotamend.Client,
    fit: rotamend.Alignment,
    source: Recording,
    target: Recording,
    angles: Array,
) -> None:
    """`angles` are the orientations' errors, in degrees, after a fit to the positions alone."""
    ours, theirs = (each.require("rotations")[_counted(fit)] for each in (source, target))
    back = client.convert(ours, format="quat_xyzw", inverse=True).rotation
    turns = client.compose(theirs, back, format="quat_xyzw").rotation
    best = np.degrees(client.average(turns, format="quat_xyzw").spread)
    left = np.sqrt(np.mean(angles[_counted(fit)] ** 2))
    if left > max(_HARM_DEGREES, _HARM_FACTOR * best):
        warning = (
            f"this fit leaves the orientations {left:.3g} deg off, where another turn would leave "
            f"{best:.3g} deg; --orientations fits them too"
        )
        report.say(f"warning: {warning}", warning=warning)


def say_status(report: Report, fit: rotamend.Alignment) -> None:
    say_trust(report, fit, _REMARKS)
    report.say(suggested_scale=fit.suggested_scale, suggested_shift=fit.suggested_shift)
