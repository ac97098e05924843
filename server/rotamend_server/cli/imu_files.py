"""The files of `fuse`: one for all sensors, one for each, or a mixture."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from ..files.hints import INERTIAL, Needs, Part
from ..files.merging import joined
from ..files.recording import Recording
from . import describing, questions
from .options import Reading
from .report import Report


def _file_of(sensor: str) -> Any:
    return typer.Option(metavar="FILE", help=f"A file of the {sensor} alone, on its own stamps.")


@dataclass(frozen=True)
class SensorFiles:
    gyro: Annotated[str | None, _file_of("gyro")] = None
    accel: Annotated[str | None, _file_of("accelerometer")] = None
    mag: Annotated[str | None, _file_of("magnetometer")] = None
    gnss: Annotated[str | None, _file_of("GNSS velocities")] = None

    def by_part(self) -> dict[Part, str]:
        parts: tuple[Part, ...] = *INERTIAL, "magnetic_fields", "velocities"
        paths = self.gyro, self.accel, self.mag, self.gnss
        return {part: path for part, path in zip(parts, paths, strict=True) if path}


def read(
    report: Report,
    imu_file: str | None,
    files: SensorFiles,
    aids: tuple[Part, ...],
    reading: Reading,
    own: questions.Given,
) -> Recording:
    """In time order, at the gyro's stamps. The IMU's file gives what has no file of its own."""
    apart = files.by_part()
    paths = list(apart.values())
    needs = [Needs((part,), "yes", is_one_sensor=True) for part in apart]
    inertial, aids = (tuple(p for p in parts if p not in apart) for parts in (INERTIAL, aids))
    if inertial and not imu_file:
        raise typer.BadParameter("give the IMU's file, or --gyro FILE with --accel FILE")
    if imu_file and not inertial:
        raise typer.BadParameter(
            f"--gyro and --accel leave {imu_file} unused; see --mag and --gnss"
        )
    if imu_file:
        paths, needs = [imu_file, *paths], [Needs(inertial, "yes", extras=aids), *needs]
    recordings = questions.read(paths, reading, *needs, own=own)
    try:
        found = next(each for each in recordings if each.rates is not None)
        others = [
            (each, wants)
            for each, wants in zip(recordings, needs, strict=True)
            if each is not found
        ]
        found = found.in_time_order()
        for other, wants in others:
            found = joined(found, other.in_time_order(), wants.wanted)
    finally:
        # Joining adds notes, and an error is easier to follow after the summary.
        for each in recordings:
            describing.describe(report, each, stamp_faults=describing.SORTED)
    return found
