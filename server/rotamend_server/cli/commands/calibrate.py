"""`calibrate`: the mount and the clock offset between two sensors."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import numpy as np
import typer
from numpy.typing import NDArray

import rotamend
from rotamend import Status

from ...files.errors import FileError
from ...files.hints import Needs
from ...files.recording import Recording
from ...files.table import Array
from .. import describing, loading, settling
from ..options import File, Json, MaxUncertainty, Plot, Reading, Remote, To
from ..report import Report, at_lines, count_of, format_numbers
from ..trust import in_radians, say_trust

_REMARKS = {
    Status.AMBIGUOUS: "the motion must turn about two axes, at a changing rate, to fix the result",
    Status.NOT_CONVERGED: "no offset in the search explains the data; try a larger --max-offset",
}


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
    needs = Needs(("rotations",), "yes")
    recordings = settling.read([file_a, file_b], reading, needs, needs)
    for each in recordings:
        describing.describe(report, each, stamp_faults=describing.SORTED)
    describing.warn_of_axes(report, *recordings)
    a, b = (each.in_time_order() for each in recordings)
    with remote.client() as client:
        turns_a, turns_b = loading.quaternions(client, a), loading.quaternions(client, b)
        with _errors_with_files(a, b):
            fit = client.calibrate(
                a.times(),
                turns_a,
                b.times(),
                turns_b,
                time_unit="ns",
                max_offset=max_offset,
                max_uncertainty=in_radians(max_uncertainty),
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
            f"standard deviation of X, for independent errors: "
            f"{format_numbers(deviations, '.2g')} deg",
            covariance=fit.covariance,
        )
        if fit.inliers is not None:
            _say_left_out(report, b, fit.inliers)
        report.say(suggested_offset=fit.suggested_offset)
        say_trust(report, fit, _REMARKS)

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
            from .. import plots

            seen = client.interpolate(
                a.times(), turns_a, times, time_unit="ns", outside="clamp", format="quat_xyzw"
            )
            inside = seen.status != Status.EXTRAPOLATED
            angles = client.distance(seen.rotation, turns, format="quat_xyzw").angle
            plots.calibration(
                plot, times[inside], np.degrees(angles[inside]), float(np.degrees(fit.rms_error))
            )
    report.finish()


@contextmanager
def _errors_with_files(a: Recording, b: Recording) -> Iterator[None]:
    """Speak of files and flags where an error speaks of arguments."""
    try:
        yield
    except rotamend.InvalidInputError as error:
        if error.reason == "no_overlap":
            cause = "the streams do not overlap enough at any offset within --max-offset"
            spans = f"{a.name} spans {a.span()}, and {b.name} {b.span()}"
            raise FileError(b.name, f"{cause}: {spans}") from None
        if error.reason == "too_few_samples":
            raise FileError((a if error.field == "times_a" else b).name, error.cause) from None
        raise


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


def _in_frames_of_a(client: rotamend.Client, fit: rotamend.Calibration, turns_b: Array) -> Array:
    """W·R_b·X⁻¹."""
    unmount = client.convert(fit.rotation, format="quat_xyzw", inverse=True).rotation
    in_world = client.compose(fit.world_rotation, turns_b, format="quat_xyzw").rotation
    return loading.continuous(
        client, client.compose(in_world, unmount, format="quat_xyzw").rotation
    )
