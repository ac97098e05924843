"""`align`: fit one trajectory or set of points to another."""

from dataclasses import replace
from typing import Annotated, Any, Literal

import typer

import rotamend

from ...files import geodesy
from ...files.hints import Needs, Part
from ...files.recording import Recording
from .. import alignment_report, clock_offset, describing, loading, overwriting, pairing, questions
from ..options import File, Json, MaxUncertainty, Plot, Reading, Remote, To, positive
from ..report import Report
from ..trust import in_radians, warn_of_output

MovedOutput = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="OUT", help="Write the moved trajectory here."),
]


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
    interpolate: Annotated[
        bool,
        typer.Option("--interpolate", help="Interpolate the reference at the estimate's stamps."),
    ] = False,
    max_offset: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            callback=positive,
            help="Seek a clock offset within this, and interpolate.",
        ),
    ] = None,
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
    interpolate = interpolate or max_offset is not None
    if by_row and interpolate:
        raise typer.BadParameter("--by-row goes neither with --interpolate nor with --max-offset")
    overwriting.refuse(reading.inputs(reference), output)
    report = Report(as_json, output)
    parts: tuple[Part, ...] = ("positions", "rotations") if orientations else ("positions",)
    needs = Needs(parts, "no" if by_row else "yes" if interpolate else "if_any")
    ours, theirs = questions.read(
        [estimate, reference], reading, needs.and_to_write(to) if output else needs, needs
    )
    ours = geodesy.on_one_origin(ours, theirs)
    for each in (ours, theirs):
        describing.describe(report, each)
    describing.warn_of_axes(report, ours, theirs)
    options: dict[str, Any] = {
        "model": model,
        "inlier_threshold": inlier_threshold,
        "normalize": normalize,
    }
    with remote.client() as client:
        if max_offset:
            offset = clock_offset.find(client, ours, theirs, max_offset, options)
            alignment_report.say_offset(report, offset, max_offset)
            ours = replace(ours, stamps=ours.times() + round(offset.best * 1e9))
        ours = _with_quaternions(client, ours, is_needed=orientations)
        if by_row or ours.stamps is None or theirs.stamps is None:
            source, target, how = pairing.by_row(ours, theirs)
        elif interpolate:
            source, target, how = pairing.by_interpolation(client, ours, theirs)
        else:
            source, target, how = pairing.by_nearest_stamp(ours, theirs, max_diff)
        if source.rotations is not None:
            target = _with_quaternions(client, target, is_needed=orientations)
        fit = client.align(
            source.require("positions"),
            target.require("positions"),
            source_rotations=source.rotations if orientations else None,
            target_rotations=target.rotations if orientations else None,
            max_uncertainty=in_radians(max_uncertainty),
            format="quat_xyzw",
            **options,
        )
        alignment_report.say_fit(report, fit, source, how, model)
        moved = _moved(client, fit, source)
        errors, angles = alignment_report.say_errors(report, client, fit, moved, target)
        if angles is not None and not orientations:
            alignment_report.warn_of_harm(report, client, fit, source, target, angles)
        alignment_report.say_status(report, fit)
        if output:
            whole = _moved(client, fit, ours)
            turns = None if whole.rotations is None else loading.continuous(client, whole.rotations)
            loading.write(client, report, output, to, ours, None, whole.positions, turns)
            warn_of_output(report, fit)
    if plot:
        from .. import plots

        places = moved.require("positions"), target.require("positions")
        plots.alignment(plot, source, theirs.name, *places, errors, angles)
    report.finish()


def _with_quaternions(
    client: rotamend.Client, recording: Recording, *, is_needed: bool
) -> Recording:
    """Positions in the plane go without rotations."""
    has_turns = recording.rotations is not None and recording.require("positions").shape[1] == 3
    xyzw = loading.quaternions(client, recording) if has_turns or is_needed else None
    return replace(recording, format="quat_xyzw", rotations=xyzw)


def _moved(client: rotamend.Client, fit: rotamend.Alignment, recording: Recording) -> Recording:
    turned = client.apply(fit.rotation, recording.require("positions")).vectors
    moved = replace(recording, positions=fit.scale * turned + fit.translation)
    if recording.rotations is None:
        return moved
    turn = client.convert(fit.rotation, output="quat_xyzw").rotation
    turns = client.compose(turn, recording.rotations, format="quat_xyzw").rotation
    return replace(moved, rotations=turns)
