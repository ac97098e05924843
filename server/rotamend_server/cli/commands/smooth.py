"""`smooth`: drop a track's glitches, and smooth the rest."""

import math
import re
from typing import Annotated, Any

import numpy as np
import typer
from numpy.typing import NDArray

import rotamend
from rotamend import Status

from ...files.hints import Needs
from ...files.recording import Recording
from ...files.tables.table import Array
from .. import describing, loading, overwriting, questions
from ..options import File, Json, Output, Plot, Reading, Remote, To, positive
from ..report import Report, at_lines, count_of

_REMARKS = {
    Status.AMBIGUOUS: "where other poses than the kept ones may be right (see --plot)",
    Status.GAP: "far from any kept row",
    Status.EXTRAPOLATED: "beyond the kept rows, where the nearest pose is held",
}


def smooth(
    file: File,
    output: Output,
    reading: Reading,
    remote: Remote,
    symmetry: Annotated[
        str | None,
        typer.Option(
            metavar="TURNS",
            help="Body axes about which poses look alike: z for any turn, z4 for quarter turns, "
            "x2,y2 for a box.",
        ),
    ] = None,
    noise: Annotated[
        float | None,
        typer.Option(metavar="DEGREES", callback=positive, help="About each axis. Default: found."),
    ] = None,
    bandwidth: Annotated[
        float | None,
        typer.Option(metavar="HZ", callback=positive, help="Where half is kept. Default: found."),
    ] = None,
    to: To = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Drop the glitches of a noisy track, smooth the rest, and give its velocities.

    Example: rotamend smooth detections.csv -o clean.csv --plot clean.png
    """
    alike = None if symmetry is None else _look_alikes(symmetry)
    overwriting.refuse(reading.inputs(file), output)
    report = Report(as_json, output)
    needs = Needs(("rotations",), "yes", pads_positions=not loading.is_csv(output, to))
    (recording,) = questions.read([file], reading, needs)
    describing.describe(report, recording, stamp_faults=describing.SORTED)
    recording = recording.in_time_order()
    times, positions = recording.times(), recording.positions
    with remote.client() as client:
        given = recording.require("rotations")
        samples = client.convert(
            given, format=recording.format, output="quat_xyzw", on_invalid="flag"
        ).rotation
        if np.isnan(samples).all():
            loading.quaternions(client, recording)
        with loading.errors_with_lines(recording):
            found = client.smooth(
                times,
                samples,
                positions=None
                if positions is None
                else np.pad(positions, ((0, 0), (0, 3 - positions.shape[1]))),
                symmetry=alike,
                noise=noise and math.radians(noise),
                bandwidth=bandwidth,
                time_unit="ns",
                format="quat_xyzw",
            )
        _say(report, recording, found, np.isnan(samples[:, 0]))
        if plot:
            from .. import plots

            plots.smoothing(plot, recording, samples, found, alike is not None)
        moved = (
            None
            if positions is None or found.position is None
            else found.position[:, : positions.shape[1]]
        )
        loading.write(
            client, report, output, to, recording, times, moved, found.rotation, _columns(found)
        )
    report.finish()


def _look_alikes(text: str) -> Array:
    """An axis, or the quaternions that generate a group."""
    parts = [
        re.fullmatch(r"([xyz])([1-9]\d{0,2})?", each.strip()) for each in text.lower().split(",")
    ]
    turns = [(np.eye(3)["xyz".index(each[1])], each[2]) for each in parts if each]
    if len(turns) < len(parts) or (len(turns) > 1 and not all(count for _, count in turns)):
        raise typer.BadParameter(
            "must be one axis, or axes with counts such as x2,y2", param_hint="--symmetry"
        )
    if not turns[0][1]:
        return np.asarray(turns[0][0])
    halves = [(axis, math.pi / int(count)) for axis, count in turns]
    return np.array([[*(math.sin(half) * axis), math.cos(half)] for axis, half in halves])


def _say(
    report: Report, recording: Recording, found: rotamend.Smoothing, is_invalid: NDArray[np.bool_]
) -> None:
    report.say(
        f"noise {math.degrees(found.noise):.3g} deg, bandwidth {found.bandwidth:.3g} Hz, "
        f"95% bound {math.degrees(np.median(found.uncertainty)):.3g} deg (medians)",
        noise=found.noise,
        bandwidth=found.bandwidth,
        uncertainty=np.median(found.uncertainty),
    )
    kinds = {
        "invalid": (is_invalid, "without a rotation, filled in"),
        "dropped": (~found.inliers & ~is_invalid, "dropped as glitches, and filled in"),
    }
    kinds |= {each.name.lower(): (found.status == each, text) for each, text in _REMARKS.items()}
    for key, (rows, text) in kinds.items():
        lines = recording.lines[rows]
        said = (
            f"{count_of(len(lines), 'row*')} {text}: {at_lines(lines, recording.place)}"
            if len(lines)
            else None
        )
        report.say(said, **{key: lines})


def _columns(found: rotamend.Smoothing) -> dict[str, NDArray[Any]]:
    columns: dict[str, NDArray[Any]] = {}
    for name, vectors in ("w", found.angular_velocity), ("v", found.velocity):
        if vectors is not None:
            columns |= {name + axis: each for axis, each in zip("xyz", vectors.T, strict=True)}
    return columns | {
        "uncertainty": found.uncertainty,
        "inlier": found.inliers.astype(np.int64),
        "status": loading.status_names(found.status),
    }
