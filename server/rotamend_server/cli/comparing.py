"""The commands that fit one file to another: `align` and `calibrate`."""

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
from .options import File, Json, Plot, Reading, Remote, To, positive
from .report import Report, counted, spelled

MovedOutput = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="OUT", help="Write the moved trajectory here."),
]

_ALIGN_REMARKS = {
    Status.AMBIGUOUS: "the points lie on a line, or match too poorly to fix the rotation",
    Status.REFLECTED: "a mirror image fits clearly better; is one file's frame left-handed?",
    Status.NOT_CONVERGED: "no set of points agrees on one transform; this is only the best attempt",
}
_CALIBRATE_REMARKS = {
    Status.AMBIGUOUS: "the motion must turn about two axes, at a changing rate, to fix the result",
    Status.NOT_CONVERGED: "no offset in the search explains the data; try a larger --max-offset",
}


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


def _say_status(
    report: Report, code: Any, remarks: dict[Status, str], weak_axis: Array | None
) -> None:
    status = Status(int(code))
    report.say(
        f"status: {status.name}" + (f": {remarks[status]}" if status in remarks else ""),
        status=status.name,
    )
    report.say(weak_axis=weak_axis)
    if status == Status.AMBIGUOUS and weak_axis is not None:
        report.say(f"least certain about the axis {spelled(weak_axis, '.3f')}")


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
        return each.require("positions"), each.stamps is None or by_row or each.times()

    ours, theirs = loading.read([estimate, reference], reading, needs)
    for each in (ours, theirs):
        loading.describe(report, each)
    left, right, how = _pairs(ours, theirs, max_diff, by_row)
    source, target = ours.require("positions"), theirs.require("positions")[right]
    with remote.client() as client:
        fit = client.align(
            source[left],
            target,
            model=model,
            inlier_threshold=inlier_threshold,
            normalize=normalize,
        )
        inliers = np.ones(len(left), np.bool_) if fit.inliers is None else np.asarray(fit.inliers)
        rejected = f", of which {inliers.sum()} are inliers" * (fit.inliers is not None)
        report.say(
            f"{counted(len(left), 'pair*')} {how}{rejected}",
            matched=len(left),
            inliers=inliers.sum(),
            model=model,
        )
        report.say(outlier_lines=ours.lines[left[~inliers]], rotation=fit.rotation, rmsd=fit.rmsd)
        report.matrix(
            f"rotation ({model}; reference = scale * rotation * estimate + translation)",
            fit.rotation,
        )
        report.say(f"translation: {spelled(fit.translation, '.9g')}", translation=fit.translation)
        report.say(f"scale: {fit.scale:.9g}", scale=fit.scale)

        moved = fit.scale * client.apply(fit.rotation, source).vectors + fit.translation
        counted_pairs = inliers if inliers.any() else ~inliers
        errors = np.linalg.norm(moved[left] - target, axis=1)
        _say_errors(report, "position", "position_error", errors[counted_pairs])
        turned = angles = None
        if ours.rotations is not None and source.shape[1] == 3:
            turn = client.convert(fit.rotation, output="quat_xyzw").rotation
            turned = client.compose(
                turn, loading.quaternions(client, ours), format="quat_xyzw"
            ).rotation
            if theirs.rotations is not None:
                wanted = loading.quaternions(client, theirs)[right]
                angles = np.degrees(client.distance(turned[left], wanted, format="quat_xyzw").angle)
                _say_errors(report, "rotation", "rotation_error_deg", angles[counted_pairs], " deg")
        _say_status(report, fit.status, _ALIGN_REMARKS, fit.weak_axis)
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
                format="quat_xyzw",
            )
        for key, title, xyzw in (
            ("rotation", "mount X (B's body frame to A's)", fit.rotation),
            ("world_rotation", "world W (B's world frame to A's)", fit.world_rotation),
        ):
            matrix = client.convert(xyzw, format="quat_xyzw", output="matrix").rotation
            report.matrix(title, matrix)
            report.say(f"  as xyzw: {spelled(xyzw, '.9f')}", **{key: matrix, f"{key}_xyzw": xyzw})
        report.say(
            f"time offset: {fit.time_offset:.6f} s (add it to B's stamps)",
            time_offset=fit.time_offset,
        )
        report.say(f"rms error: {np.degrees(fit.rms_error):.4g} deg", rms_error=fit.rms_error)
        deviations = np.degrees(np.sqrt(np.diag(fit.covariance)))
        report.say(
            f"standard deviation of X: {spelled(deviations, '.2g')} deg", covariance=fit.covariance
        )
        _say_status(report, fit.status, _CALIBRATE_REMARKS, fit.weak_axis)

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


def _in_frames_of_a(client: rotamend.Client, fit: rotamend.Calibration, turns_b: Array) -> Array:
    """W·R_b·X⁻¹."""
    unmount = client.convert(fit.rotation, format="quat_xyzw", inverse=True).rotation
    in_world = client.compose(fit.world_rotation, turns_b, format="quat_xyzw").rotation
    return loading.continuous(
        client, client.compose(in_world, unmount, format="quat_xyzw").rotation
    )
