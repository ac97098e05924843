"""`fuse`: attitudes from an IMU log, with their bounds."""

import math
from dataclasses import asdict, astuple
from typing import Annotated, Any, Literal

import typer
from numpy.typing import NDArray

import rotamend

from ...files import mag_calibration as calibration_file
from ...files.errors import FileError
from ...files.hints import Part
from ...files.recording import Recording
from .. import fusion_report, imu_files, loading, overwriting
from ..imu_files import SensorFiles
from ..options import (
    Imu,
    InitialXyzw,
    Json,
    Output,
    Plot,
    Reading,
    Remote,
    To,
    numbers,
    positive,
)
from ..report import Report


def fuse(
    output: Output,
    files: SensorFiles,
    sensors: Imu,
    reading: Reading,
    remote: Remote,
    world: Annotated[Literal["enu", "ned"], typer.Option(help="The world's axes.")],
    imu_file: Annotated[
        str | None, typer.Argument(help="A table or a robot log, unless each sensor has a file.")
    ] = None,
    smooth: Annotated[
        bool, typer.Option("--smooth", help="Use the whole recording for each attitude.")
    ] = False,
    motion: Annotated[
        Literal["free", "vehicle"], typer.Option(help="A vehicle has sustained acceleration.")
    ] = "free",
    no_mag: Annotated[bool, typer.Option("--no-mag", help="Ignore the magnetometer.")] = False,
    mag_calibration: Annotated[
        str | None,
        typer.Option(
            metavar="FILE|estimate", help="What calibrate-mag wrote, or learn it on the way."
        ),
    ] = None,
    declination: Annotated[
        float | None,
        typer.Option(
            metavar="DEGREES", min=-180, max=180, help="East positive. It gives true north."
        ),
    ] = None,
    gnss_topic: Annotated[
        str | None, typer.Option(metavar="NAME", help="The GNSS velocities, in a log.")
    ] = None,
    no_gnss: Annotated[bool, typer.Option("--no-gnss", help="Ignore GNSS velocities.")] = False,
    acceleration: Annotated[
        bool, typer.Option("--acceleration", help="Also write it, without gravity, to a csv.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Write the result although it names a mistake.")
    ] = False,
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
    """Estimate attitudes from a gyro, an accelerometer and perhaps a magnetometer and GNSS.

    Example: rotamend fuse imu.csv --world enu --smooth -o attitude.csv

    Example: rotamend fuse --gyro Gyroscope.csv --accel Accelerometer.csv --world enu -o out.csv
    """
    for flag, is_ignored, given in (
        (
            "mag",
            no_mag,
            {
                "mag": files.mag,
                "mag-topic": sensors.mag_topic,
                "mag-axes": sensors.mag_axes,
                "mag-calibration": mag_calibration,
            },
        ),
        ("gnss", no_gnss, {"gnss": files.gnss, "gnss-topic": gnss_topic}),
    ):
        if is_ignored and (name := next((name for name in given if given[name]), None)):
            raise typer.BadParameter(f"--{name} cannot go with --no-{flag}")
    if acceleration and not loading.is_csv(output, to):
        raise typer.BadParameter("--acceleration needs the layout csv; see --to")
    overwriting.refuse(reading.inputs(imu_file, mag_calibration, *astuple(files)), output)
    initial, report = numbers(initial_xyzw, 4, "--initial-xyzw"), Report(as_json, output)
    own = asdict(sensors) | {"gnss_topic": gnss_topic, "force": force}
    ignored: dict[Part, bool] = {"magnetic_fields": no_mag, "velocities": no_gnss}
    wanted = tuple(part for part in ignored if not ignored[part])
    recording = imu_files.read(report, imu_file, files, wanted, reading, own)
    if sensors.mag_axes and recording.magnetic_fields is None:
        raise FileError(recording.name, "has no magnetometer, which --mag-axes is for")
    aids = _compass(report, recording, mag_calibration, declination) | _gnss(recording, world)
    with remote.client() as client:
        with loading.errors_with_lines(recording):
            found = client.fuse(
                recording.times(),
                recording.require("rates"),
                recording.require("accelerations"),
                world=world,
                smooth=smooth,
                motion=motion,
                initial=initial,
                acceleration=acceleration,
                time_unit="ns",
                max_gap=max_gap,
                format="quat_xyzw",
                **aids,
            )
        if not force:
            fusion_report.refuse_mistakes(recording, found)
        fusion_report.say_statuses(report, recording, found)
        is_true = recording.fixes or aids.get("declination") is not None
        origin = "true north" if is_true else "magnetic north" if aids else "the start"
        fusion_report.say_estimates(report, found, origin)
        if plot:
            from .. import plots

            euler = rotamend.Euler("zyx", intrinsic=True, degrees=True)
            angles = client.convert(found.rotation, format="quat_xyzw", output=euler).rotation
            plots.fusion(plot, recording, angles, found)
        times, columns = recording.times(), _columns(found)
        loading.write(client, report, output, to, recording, times, None, found.rotation, columns)
    report.finish()


def _compass(
    report: Report, recording: Recording, calibration: str | None, degrees: float | None
) -> dict[str, Any]:
    """Without GNSS, a log's own declination is left aside, and north stays magnetic."""
    if recording.magnetic_fields is None:
        if calibration or (degrees is not None and not recording.fixes):
            flag = "--mag-calibration" if calibration else "--declination"
            raise FileError(recording.name, f"has no magnetometer, which {flag} is for")
        return {}
    declination = None if degrees is None else math.radians(degrees)
    if declination is None and recording.fixes and (declination := recording.fixes.declination):
        report.say(f"  declination {math.degrees(declination):.3g} deg, from the log")
    report.say(declination=declination)
    is_file = calibration not in (None, "estimate")
    return {
        "mag": recording.magnetic_fields,
        "mag_calibration": calibration_file.read(str(calibration)) if is_file else calibration,
        "declination": declination,
    }


def _gnss(recording: Recording, world: Literal["enu", "ned"]) -> dict[str, Any]:
    if not (fixes := recording.fixes):
        return {}
    return {
        "gnss_times": fixes.stamps,
        "gnss_velocity": fixes.along(world),
        "gnss_sigma": fixes.sigmas,
    }


def _columns(found: rotamend.Fusion) -> dict[str, NDArray[Any]]:
    columns: dict[str, NDArray[Any]] = {
        **{f"bias_{axis} [rad/s]": found.bias[:, k] for k, axis in enumerate("xyz")},
        "tilt_uncertainty [rad]": found.tilt_uncertainty,
        "heading_uncertainty [rad]": found.heading_uncertainty,
        "status": loading.status_names(found.status),
    }
    if found.diagnosis is not None:
        columns["diagnosis"] = found.diagnosis
    if found.acceleration is not None:
        for k, axis in enumerate("xyz"):
            columns[f"acceleration_{axis} [m/s2]"] = found.acceleration[:, k]
    return columns
