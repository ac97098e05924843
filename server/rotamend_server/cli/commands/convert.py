"""`convert`: write a trajectory in another layout."""

from functools import partial
from typing import Annotated

import numpy as np
import typer

import rotamend

from ...files.errors import FileError, flag_of
from ...files.hints import Needs
from ...files.opening import open_file
from ...files.poses import in_space
from ...files.recording import Recording
from ...files.sources import Source, recording_of
from ...files.tables.table import Array
from .. import describing, loading, overwriting, questions
from ..options import File, Json, Output, OutputLayout, Reading, Remote
from ..report import Report, track


def convert(
    file: File,
    to: Annotated[OutputLayout, typer.Option(help="The output's layout.")],
    output: Output,
    reading: Reading,
    remote: Remote,
    inverse: Annotated[
        bool, typer.Option("--inverse", help="The file holds world-to-body poses: invert them.")
    ] = False,
    world_axes: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="FROM TO", help="Change the world's axes, such as: ned enu."),
    ] = None,
    body_axes: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="FROM TO", help="Change the body's axes, such as: frd flu."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Write a trajectory in another layout, or on other axes.

    Example: rotamend convert groundtruth.csv --to tum -o groundtruth.txt
    """
    overwriting.refuse(reading.inputs(), output)
    report = Report(as_json, output)
    recording = _read(file, reading, to, is_turned=inverse or bool(world_axes or body_axes))
    describing.describe(report, recording)
    with remote.client() as client:
        xyzw = None if recording.rotations is None else loading.quaternions(client, recording)
        positions = recording.positions
        if positions is not None and (inverse or world_axes):
            positions = in_space(positions)
        if xyzw is not None and inverse and not recording.inverted:
            xyzw = loading.continuous(
                client, client.convert(xyzw, format="quat_xyzw", inverse=True).rotation
            )
            if positions is not None:
                positions = 0.0 - client.apply(xyzw, positions, format="quat_xyzw").vectors
        if xyzw is not None and (world_axes or body_axes):
            _say_changes(report, recording, world_axes, body_axes)
            xyzw, positions = _on_other_axes(client, xyzw, positions, world_axes, body_axes)
        loading.write(client, report, output, to, recording, None, positions, xyzw)
    report.finish()


def _read(file: str, reading: Reading, layout: str, *, is_turned: bool) -> Recording:
    source, (given, _) = open_file(file, track), questions.given_for_each(reading, 1)
    is_track = layout == "csv" and not is_turned and _has_only_positions(source, given[0])
    needs = Needs(("positions",) if is_track else ("rotations",)).and_to_write(layout)
    return questions.read_or_ask([source], given, {}, [needs])[0]


def _has_only_positions(source: Source, given: questions.Given) -> bool:
    """And no column that could be a rotation that was not recognised."""
    try:
        found = recording_of(source, questions.hints_of(given), Needs(), trial=True)
    except FileError:
        return False
    is_clear = found.is_understood or "columns" in given or "format" in given
    return is_clear and found.rotations is None and found.positions is not None


def _say_changes(report: Report, recording: Recording, *changes: tuple[str, str] | None) -> None:
    for frame, known, change in zip(recording.axes._fields, recording.axes, changes, strict=True):
        if change:
            report.say(
                f"{frame} axes: from {change[0]} to {change[1]}", **{f"{frame}_axes": change}
            )
            if known and known != change[0].lower():
                warning = f"by its format, the file's {frame} axes are {known}, and not {change[0]}"
                report.say(f"warning: {warning}", axes_warning=warning)


def _on_other_axes(
    client: rotamend.Client,
    xyzw: Array,
    positions: Array | None,
    world: tuple[str, str] | None,
    body: tuple[str, str] | None,
) -> tuple[Array, Array | None]:
    change = partial(client.convert, world_axes=world, body_axes=body)
    try:
        xyzw = loading.continuous(client, change(xyzw, format="quat_xyzw").rotation)
    except rotamend.InvalidInputError as error:
        raise typer.BadParameter(error.cause, param_hint=flag_of(error.field)) from None
    if positions is None or not world:
        return xyzw, positions
    shifts = np.dstack([np.broadcast_to(np.eye(3), (len(positions), 3, 3)), positions])
    return xyzw, change(shifts, format="pose").rotation[:, :, 3]
