"""`fuse`: attitudes from an IMU log, with their bounds."""

from typing import Annotated, Literal

import numpy as np
import typer

import rotamend
from rotamend import Status

from ...files.errors import FileError
from ...files.hints import Needs
from ...files.recording import Recording
from .. import describing, loading, questions
from ..options import File, InitialXyzw, Json, Output, Plot, Reading, Remote, To, numbers, positive
from ..report import Report, at_lines, count_of, format_numbers

_REMARKS = {
    Status.CONVERGING: "the filter has just started",
    Status.GAP: "after a dropout",
    Status.DISTURBED: "by a magnet, clipping or lasting acceleration (see --motion vehicle)",
}
_MISTAKES = {
    Status.WRONG_ACCEL_UNIT: "the accelerometer does not read gravity in m/s²; give --accel-unit "
    "if it is in g or mg, and the raw readings if gravity was taken out",
    Status.WRONG_GYRO_UNIT: "the gyro turns far more than the accelerometer; if it is in deg/s, "
    "give --angle-unit deg",
    Status.AXES_DISAGREE: "the sensors do not turn together; put all on the same axes, or give "
    "--no-mag if only the magnetometer differs",
}
# A mistake that shows in a greater share of the rows spoils the whole result.
_MOST_MISTAKEN = 0.2


def fuse(
    imu_file: File,
    output: Output,
    reading: Reading,
    remote: Remote,
    world: Annotated[
        Literal["enu", "ned"], typer.Option(help="The world's axes. North is magnetic north.")
    ],
    smooth: Annotated[
        bool, typer.Option("--smooth", help="Use the whole recording for each attitude.")
    ] = False,
    motion: Annotated[
        Literal["free", "vehicle"], typer.Option(help="A vehicle has sustained acceleration.")
    ] = "free",
    accel_unit: Annotated[
        Literal["m/s2", "g", "mg"] | None,
        typer.Option(help="The accelerometer's unit. Default: the file's, or else m/s2."),
    ] = None,
    mag_topic: Annotated[
        str | None, typer.Option(metavar="NAME", help="The magnetometer, in a log with several.")
    ] = None,
    no_mag: Annotated[bool, typer.Option("--no-mag", help="Ignore the magnetometer.")] = False,
    initial_xyzw: InitialXyzw = None,
    max_gap: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            callback=positive,
            help="Report longer steps. Default: 2.5 usual steps, and at least 0.05 s.",
        ),
    ] = None,
    to: To = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Estimate attitudes from a gyro, an accelerometer and perhaps a magnetometer.

    Example: rotamend fuse imu.csv --world enu --smooth -o attitude.csv
    """
    if no_mag and mag_topic:
        raise typer.BadParameter("--mag-topic cannot go with --no-mag")
    initial, report = numbers(initial_xyzw, 4, "--initial-xyzw"), Report(as_json, output)
    needs = Needs(("rates", "accelerations"), "yes")
    own = {"accel_unit": accel_unit, "mag_topic": mag_topic, "with_mag": not no_mag}
    (recording,) = questions.read([imu_file], reading, needs, own=own)
    describing.describe(report, recording, stamp_faults=describing.SORTED)
    recording = recording.in_time_order()
    with remote.client() as client:
        with loading.errors_with_lines(recording):
            found = client.fuse(
                recording.times(),
                recording.require("rates"),
                recording.require("accelerations"),
                mag=recording.magnetic_fields,
                world=world,
                smooth=smooth,
                motion=motion,
                initial=initial,
                time_unit="ns",
                max_gap=max_gap,
                format="quat_xyzw",
            )
        _say_statuses(report, recording, found)
        _say_estimates(report, found, has_north=recording.magnetic_fields is not None)
        if plot:
            from .. import plots

            euler = rotamend.Euler("zyx", intrinsic=True, degrees=True)
            angles = client.convert(found.rotation, format="quat_xyzw", output=euler).rotation
            plots.fusion(plot, recording, angles, found)
        columns = {
            **{f"bias_{axis} [rad/s]": found.bias[:, k] for k, axis in enumerate("xyz")},
            "tilt_uncertainty [rad]": found.tilt_uncertainty,
            "heading_uncertainty [rad]": found.heading_uncertainty,
            "status": loading.status_names(found.status),
        }
        times = recording.times()
        loading.write(client, report, output, to, recording, times, None, found.rotation, columns)
    report.finish()


def _say_statuses(report: Report, recording: Recording, found: rotamend.Fusion) -> None:
    rows = {each: found.status == each for each in Status if (found.status == each).any()}
    if sum(rows[each].mean() for each in _MISTAKES if each in rows) > _MOST_MISTAKEN:
        worst = max((each for each in _MISTAKES if each in rows), key=lambda each: rows[each].sum())
        raise FileError(recording.name, f"{worst.name}: {_MISTAKES[worst]}")
    for status, chosen in rows.items():
        text = f"{status.name}: {count_of(int(chosen.sum()), 'row*')}"
        if remark := (_REMARKS | _MISTAKES).get(status):
            starts = recording.lines[chosen & ~np.concatenate(([False], chosen[:-1]))]
            text += f", from {at_lines(starts, recording.place)}: {remark}"
        report.say(text)
    report.say(statuses={each.name: chosen.sum() for each, chosen in rows.items()})


def _say_estimates(report: Report, found: rotamend.Fusion, *, has_north: bool) -> None:
    origin = "magnetic north" if has_north else "the start"
    for key, title, bounds in (
        ("tilt_uncertainty", "tilt", found.tilt_uncertainty),
        ("heading_uncertainty", f"heading from {origin}", found.heading_uncertainty),
    ):
        median, final = np.median(bounds), bounds[-1]
        report.say(
            f"{title}: within {np.degrees(median):.3g} deg as a rule, and "
            f"{np.degrees(final):.3g} deg at the end (95% bounds)",
            **{f"median_{key}": median, f"final_{key}": final},
        )
    report.say(f"final bias: {format_numbers(found.bias[-1], '.3g')} rad/s", bias=found.bias[-1])
    report.say(
        f"final attitude (xyzw): {format_numbers(found.rotation[-1], '.9f')}",
        final_xyzw=found.rotation[-1],
    )
