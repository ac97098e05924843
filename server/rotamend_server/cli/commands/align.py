"""`align`: fit one trajectory or set of points to another."""

from typing import Annotated, Any, Literal

import numpy as np
import typer
from numpy.typing import NDArray

import rotamend
from rotamend import Status

from ...files.errors import FileError
from ...files.hints import Needs, Part
from ...files.recording import Recording
from ...files.tables.table import Array
from ...files.values import stamps
from .. import describing, loading, questions
from ..options import File, Json, MaxUncertainty, Plot, Reading, Remote, To, positive
from ..report import Report, count_of, format_numbers
from ..trust import in_radians, say_trust, warn_of_output

MovedOutput = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="OUT", help="Write the moved trajectory here."),
]
_REMARKS = {
    Status.AMBIGUOUS: "the points lie on a line, nearly so, or match too poorly to fix the turn",
    Status.REFLECTED: "a mirror image fits clearly better; is one file's frame left-handed?",
    Status.NOT_CONVERGED: "no set of points agrees on one transform; this is only the best attempt",
}
_HARM_DEGREES = 3.0  # A fit has harmed the orientations if their error is over this,
_HARM_FACTOR = 3.0  # and this many times what the best turn for them leaves.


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


def _say_errors(report: Report, what: str, key: str, errors: Array, unit: str = "") -> None:
    figures = {"rms": np.sqrt(np.mean(errors**2)), "median": np.median(errors), "max": errors.max()}
    text = ", ".join(f"{name} {value:.6g}{unit}" for name, value in figures.items())
    report.say(f"{what} error: {text}", **{key: figures})


def _pairs(
    estimate: Recording, reference: Recording, max_diff: float, by_row: bool
) -> tuple[NDArray[Any], NDArray[Any], str]:
    if by_row or estimate.stamps is None or reference.stamps is None:
        ours, theirs = len(estimate.numbering), len(reference.numbering)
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
    parts: tuple[Part, ...] = ("positions", "rotations") if orientations else ("positions",)
    needs = Needs(parts, "no" if by_row else "if_any")
    ours, theirs = questions.read(
        [estimate, reference], reading, needs.and_to_write(to) if output else needs, needs
    )
    for each in (ours, theirs):
        describing.describe(report, each)
    describing.warn_of_axes(report, ours, theirs)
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
            max_uncertainty=in_radians(max_uncertainty),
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
        say_trust(report, fit, _REMARKS)
        report.say(suggested_scale=fit.suggested_scale, suggested_shift=fit.suggested_shift)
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
            warn_of_output(report, fit)
    if plot:
        from .. import plots

        plots.alignment(plot, ours.take(left), theirs.name, moved[left], target, errors, angles)
    report.finish()
