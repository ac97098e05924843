"""The commands that fit one file to another: `align` and `calibrate`."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal

import numpy as np
import typer
from numpy.typing import NDArray

import rotamend
from rotamend import Status

from ..files import stamps
from ..files.errors import FileError
from ..files.recording import Recording
from ..files.table import Array
from . import loading
from .options import File, Json, MaxUncertainty, Plot, Reading, Remote, To, positive
from .report import Report, at_lines, count_of, format_numbers

MovedOutput = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="OUT", help="Write the moved trajectory here."),
]

_ALIGN_REMARKS = {
    Status.AMBIGUOUS: "the points lie on a line, nearly so, or match too poorly to fix the turn",
    Status.REFLECTED: "a mirror image fits clearly better; is one file's frame left-handed?",
    Status.NOT_CONVERGED: "no set of points agrees on one transform; this is only the best attempt",
}
_CALIBRATE_REMARKS = {
    Status.AMBIGUOUS: "the motion must turn about two axes, at a changing rate, to fix the result",
    Status.NOT_CONVERGED: "no offset in the search explains the data; try a larger --max-offset",
}
_DIAGNOSES = {
    "body_turned": "the orientations differ by a constant turn of the body, so they were left out; "
    "`rotamend calibrate` finds that turn",
    "inverted": "inverting B fits, as would inverting A: one file runs from world to body, which "
    "`rotamend convert --inverse` undoes",
    "offset_beyond_search": "the data fit at an offset of {offset:.3f} s; widen the search with "
    "--max-offset {reach:g}",
    "stretch_dropped": "a long stretch does not fit; did a clock step, or the mount slip?",
    "too_few_inliers": "so few pairs fit that they could do so by chance",
}
# A fit has harmed the orientations if their error is over this many degrees, and this many times
# what the best turn for them leaves.
_HARM_DEGREES, _HARM_FACTOR = 3.0, 3.0


@contextmanager
def _naming(**files: str) -> Iterator[None]:
    """Speak of files where an error speaks of arguments."""
    try:
        yield
    except rotamend.InvalidInputError as error:
        if error.field not in files:
            raise
        cause = re.sub("|".join(files), lambda field: files[field[0]], error.cause)
        raise FileError(files[error.field], cause.replace("max_offset", "--max-offset")) from None


def _say_trust(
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


def _warn_of_harm(
    report: Report, client: rotamend.Client, ours: Array, theirs: Array, angles: Array
) -> None:
    """`angles` are the orientations' errors, in degrees, after a fit to the positions alone."""
    back = client.convert(ours, format="quat_xyzw", inverse=True).rotation
    turns = client.compose(theirs, back, format="quat_xyzw").rotation
    best = np.degrees(client.average(turns, format="quat_xyzw").spread)
    left = np.sqrt(np.mean(angles**2))
    if left > max(_HARM_DEGREES, _HARM_FACTOR * best):
        warning = (
            f"this fit leaves the orientations {left:.3g} deg off, where another turn would leave "
            f"{best:.3g} deg; --orientations fits them too"
        )
        report.say(f"warning: {warning}", warning=warning)


def _radians(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)


def _say_errors(report: Report, what: str, key: str, errors: Array, unit: str = "") -> None:
    figures = {"rms": np.sqrt(np.mean(errors**2)), "median": np.median(errors), "max": errors.max()}
    text = ", ".join(f"{name} {value:.6g}{unit}" for name, value in figures.items())
    report.say(f"{what} error: {text}", **{key: figures})


def _pairs(
    estimate: Recording, reference: Recording, max_diff: float, by_row: bool
) -> tuple[NDArray[Any], NDArray[Any], str]:
    if by_row or estimate.stamps is None or reference.stamps is None:
        ours, theirs = len(estimate.table.lines), len(reference.table.lines)
        if ours != theirs:
            cause = f"has {ours} rows and {reference.name} has {theirs}, so they cannot pair by row"
            raise FileError(estimate.name, f"{cause}; --times gives stamps to a file without them")
        _, left, right = np.intersect1d(estimate.rows, reference.rows, return_indices=True)
        how = "by row"
    else:
        left, right = stamps.nearest_pairs(estimate.times(), reference.times(), max_diff)
        how = f"by nearest stamp within {max_diff:g} s"
    if not len(left):
        spans = (
            f"{each.name} spans {each.span()}"
            for each in (estimate, reference)
            if each.stamps is not None and not by_row
        )
        raise FileError(
            estimate.name, f"no row pairs with {reference.name} {how}; " + ", and ".join(spans)
        )
    return left, right, how


def align(
    estimate: File,
    reference: File,
    reading: Reading,
    remote: Remote,
    model: Annotated[
        Literal["rigid", "similarity", "rotation", "yaw"], typer.Option(help="What may change.")
    ] = "rigid",
    max_diff: Annotated[
        float,
        typer.Option(metavar="SECONDS", min=0, help="Pair stamps no further apart than this."),
    ] = 0.01,
    by_row: Annotated[
        bool, typer.Option("--by-row", help="Pair by row, even if both files have stamps.")
    ] = False,
    inlier_threshold: Annotated[
        float | None, typer.Option(callback=positive, help="Reject pairs with a larger residual.")
    ] = None,
    normalize: Annotated[
        bool, typer.Option("--normalize", help="For the rotation model, use directions only.")
    ] = False,
    orientations: Annotated[
        bool, typer.Option("--orientations", help="Fit the orientations as well as the positions.")
    ] = False,
    max_uncertainty: MaxUncertainty = None,
    output: MovedOutput = None,
    to: To = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Fit the positions of ESTIMATE to those of REFERENCE, and report the errors that remain.

    Example: rotamend align estimate.txt groundtruth.csv --model similarity --plot fit.png
    """
    report = Report(as_json, output)

    def needs(each: Recording) -> object:
        if orientations:
            each.require("rotations")
        return each.require("positions"), each.stamps is None or by_row or each.times()

    ours, theirs = loading.read([estimate, reference], reading, needs)
    for each in (ours, theirs):
        loading.describe(report, each)
    left, right, how = _pairs(ours, theirs, max_diff, by_row)
    source, target = ours.require("positions"), theirs.require("positions")[right]
    with remote.client() as client:
        has_turns = ours.rotations is not None and source.shape[1] == 3
        given = loading.quaternions(client, ours) if has_turns or orientations else None
        wanted = None
        if given is not None and theirs.rotations is not None:
            wanted = loading.quaternions(client, theirs)[right]
        fit = client.align(
            source[left],
            target,
            model=model,
            inlier_threshold=inlier_threshold,
            normalize=normalize,
            source_rotations=given[left] if orientations and given is not None else None,
            target_rotations=wanted if orientations else None,
            max_uncertainty=_radians(max_uncertainty),
            format="quat_xyzw",
        )
        inliers = np.ones(len(left), np.bool_) if fit.inliers is None else np.asarray(fit.inliers)
        rejected = f", of which {inliers.sum()} are inliers" * (fit.inliers is not None)
        report.say(
            f"{count_of(len(left), 'pair*')} {how}{rejected}",
            matched=len(left),
            inliers=inliers.sum(),
            model=model,
        )
        report.say(outlier_lines=ours.lines[left[~inliers]], rotation=fit.rotation, rmsd=fit.rmsd)
        report.matrix(
            f"rotation ({model}; reference = scale * rotation * estimate + translation)",
            fit.rotation,
        )
        report.say(
            f"translation: {format_numbers(fit.translation, '.9g')}", translation=fit.translation
        )
        report.say(f"scale: {fit.scale:.9g}", scale=fit.scale)

        moved = fit.scale * client.apply(fit.rotation, source).vectors + fit.translation
        counted_pairs = inliers if inliers.any() else ~inliers
        errors = np.linalg.norm(moved[left] - target, axis=1)
        _say_errors(report, "position", "position_error", errors[counted_pairs])
        turned = angles = None
        if given is not None:
            turn = client.convert(fit.rotation, output="quat_xyzw").rotation
            turned = client.compose(turn, given, format="quat_xyzw").rotation
            if wanted is not None:
                angles = np.degrees(client.distance(turned[left], wanted, format="quat_xyzw").angle)
                _say_errors(report, "rotation", "rotation_error_deg", angles[counted_pairs], " deg")
                if not orientations:
                    pairs = given[left][counted_pairs], wanted[counted_pairs]
                    _warn_of_harm(report, client, *pairs, angles[counted_pairs])
        _say_trust(report, fit, _ALIGN_REMARKS)
        if output:
            loading.write(
                client,
                report,
                output,
                to,
                ours,
                None,
                moved,
                None if turned is None else loading.continuous(client, turned),
            )
    if plot:
        from . import plots

        plots.alignment(plot, ours.take(left), theirs.name, moved[left], target, errors, angles)
    report.finish()


def calibrate(
    file_a: File,
    file_b: File,
    reading: Reading,
    remote: Remote,
    max_offset: Annotated[
        float,
        typer.Option(
            metavar="SECONDS", min=0, help="Seek the clock offset within this; 0 fixes it."
        ),
    ] = 1.0,
    max_uncertainty: MaxUncertainty = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="OUT", help="Write B in A's frames and on A's clock."
        ),
    ] = None,
    to: To = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Find the mounting rotation X and the clock offset of two rigidly joined sensors.

    It solves R_a(t + offset) X = W R_b(t).

    Example: rotamend calibrate hand.csv eye.csv --plot residuals.png
    """
    report = Report(as_json, output)
    recordings = loading.read(
        [file_a, file_b], reading, lambda each: (each.require("rotations"), each.times())
    )
    for each in recordings:
        loading.describe(report, each, stamp_faults=loading.SORTED)
    a, b = (each.in_time_order() for each in recordings)
    with remote.client() as client:
        turns_a, turns_b = loading.quaternions(client, a), loading.quaternions(client, b)
        with _naming(times_a=a.name, times_b=b.name):
            fit = client.calibrate(
                a.times(),
                turns_a,
                b.times(),
                turns_b,
                time_unit="ns",
                max_offset=max_offset,
                max_uncertainty=_radians(max_uncertainty),
                format="quat_xyzw",
            )
        for key, title, xyzw in (
            ("rotation", "mount X (B's body frame to A's)", fit.rotation),
            ("world_rotation", "world W (B's world frame to A's)", fit.world_rotation),
        ):
            matrix = client.convert(xyzw, format="quat_xyzw", output="matrix").rotation
            report.matrix(title, matrix)
            report.say(
                f"  as xyzw: {format_numbers(xyzw, '.9f')}", **{key: matrix, f"{key}_xyzw": xyzw}
            )
        report.say(
            f"time offset: {fit.time_offset:.6f} s (add it to B's stamps)",
            time_offset=fit.time_offset,
        )
        report.say(f"rms error: {np.degrees(fit.rms_error):.4g} deg", rms_error=fit.rms_error)
        deviations = np.degrees(np.sqrt(np.diag(fit.covariance)))
        report.say(
            f"standard deviation of X, for independent errors: {format_numbers(deviations, '.2g')} deg",
            covariance=fit.covariance,
        )
        if fit.inliers is not None:
            _say_left_out(report, b, fit.inliers)
        report.say(suggested_offset=fit.suggested_offset)
        _say_trust(report, fit, _CALIBRATE_REMARKS)

        times, turns = (
            b.times() + round(fit.time_offset * 1e9),
            _in_frames_of_a(client, fit, turns_b),
        )
        if output:
            positions = b.positions
            if positions is not None:
                positions = client.apply(fit.world_rotation, positions, format="quat_xyzw").vectors
            loading.write(client, report, output, to, b, times, positions, turns)
        if plot:
            from . import plots

            seen = client.interpolate(
                a.times(), turns_a, times, time_unit="ns", outside="clamp", format="quat_xyzw"
            )
            inside = seen.status != Status.EXTRAPOLATED
            angles = client.distance(seen.rotation, turns, format="quat_xyzw").angle
            plots.calibration(
                plot, times[inside], np.degrees(angles[inside]), float(np.degrees(fit.rms_error))
            )
    report.finish()


def _say_left_out(report: Report, b: Recording, inliers: NDArray[np.bool_]) -> None:
    lines = b.lines[~inliers]
    text = f"{inliers.sum()} of B's {count_of(len(inliers), 'row*')} are inliers"
    if len(lines):
        edges = np.flatnonzero(np.diff(~inliers, prepend=False, append=False)).reshape(-1, 2)
        first, stop = edges[np.diff(edges).argmax()]
        longest = f"lines {b.lines[first]} to {b.lines[stop - 1]}"
        text += (
            f"; the longest run left out is {longest}"
            if stop > first + 1
            else f"; left out: {at_lines(lines)}"
        )
    report.say(text, inliers=inliers.sum(), outlier_lines=lines)


def _in_frames_of_a(client: rotamend.Client, fit: rotamend.Calibration, turns_b: Array) -> Array:
    """W·R_b·X⁻¹."""
    unmount = client.convert(fit.rotation, format="quat_xyzw", inverse=True).rotation
    in_world = client.compose(fit.world_rotation, turns_b, format="quat_xyzw").rotation
    return loading.continuous(
        client, client.compose(in_world, unmount, format="quat_xyzw").rotation
    )
