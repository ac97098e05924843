"""`integrate`: attitudes from a gyro log."""

from dataclasses import asdict
from typing import Annotated, Literal

import numpy as np
import typer

from rotamend import Status

from ...files.hints import Needs
from ...files.values import stamps
from .. import describing, loading, overwriting, questions
from ..options import File, Gyro, InitialXyzw, Json, Output, Reading, Remote, To, numbers, positive
from ..report import Report, at_lines, count_of, format_numbers
from ..rest import bias_at_rest

_BREAKS = (
    (Status.GAP, "gaps", "gap*", "integrated across"),
    (
        Status.AMBIGUOUS,
        "ambiguous",
        "AMBIGUOUS step*",
        "too large to integrate; check --gyro-unit and --time-unit",
    ),
)


def integrate(
    imu_file: File,
    output: Output,
    sensor: Gyro,
    reading: Reading,
    remote: Remote,
    kind: Annotated[
        Literal["rate", "increment"], typer.Option(help="Whether rows hold rates or angles turned.")
    ] = "rate",
    frame: Annotated[
        Literal["body", "world"], typer.Option(help="The frame of the samples.")
    ] = "body",
    bias: Annotated[
        str | None, typer.Option(metavar="X,Y,Z", help="The gyro's bias, in rad/s.")
    ] = None,
    still: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            callback=positive,
            help="Take the bias from this long a rest at the start.",
        ),
    ] = None,
    initial_xyzw: InitialXyzw = None,
    max_gap: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            callback=positive,
            help="Report longer steps. Default: 2.5 median steps.",
        ),
    ] = None,
    to: To = None,
    as_json: Json = False,
) -> None:
    """Integrate a gyro log into attitudes, by default from the identity.

    Example: rotamend integrate imu.csv --still 2 -o attitude.txt
    """
    if still and (bias or kind != "rate"):
        raise typer.BadParameter("--still goes with rates, and in place of --bias")
    offset, initial = numbers(bias, 3, "--bias"), numbers(initial_xyzw, 4, "--initial-xyzw")
    overwriting.refuse(reading.inputs(imu_file), output)
    report = Report(as_json, output)
    needs = Needs(("rates",), "yes")
    (recording,) = questions.read([imu_file], reading, needs, own=asdict(sensor))
    describing.describe(report, recording, stamp_faults=describing.SORTED)
    recording = recording.in_time_order()
    times, rates = recording.times(), recording.require("rates")
    if still:
        offset = bias_at_rest(recording, still)
    if offset is not None:
        report.say(f"bias: {format_numbers(offset)} rad/s", bias=offset)
    with remote.client() as client:
        with loading.errors_with_lines(recording):
            found = client.integrate(
                times,
                rates,
                kind=kind,
                frame=frame,
                initial=initial,
                bias=offset,
                time_unit="ns",
                max_gap=max_gap or stamps.longest_usual_step(times),
                format="quat_xyzw",
            )
        for status, key, noun, remark in _BREAKS:
            lines = recording.lines[found.status == status]
            text = f"{count_of(len(lines), noun)} ({at_lines(lines, recording.place)}): {remark}"
            report.say(text if len(lines) else None, **{key: lines})
        segments = 1 + np.count_nonzero(found.status != Status.OK)
        text = f"{segments} segments: the turn from each to the next is not known"
        report.say(text if segments > 1 else None, segments=segments)
        report.say(
            f"final attitude (xyzw): {format_numbers(found.rotation[-1], '.9f')}",
            final_xyzw=found.rotation[-1],
        )
        loading.write(client, report, output, to, recording, times, None, found.rotation)
    report.finish()
