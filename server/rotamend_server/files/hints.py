"""What the user has said about a file, and what a command wants from it."""

from dataclasses import dataclass, replace
from typing import Literal

Part = Literal["rotations", "positions", "rates", "accelerations", "magnetic_fields", "velocities"]
INERTIAL: tuple[Part, ...] = "rates", "accelerations"


@dataclass(frozen=True)
class Hints:
    """Each overrides the file. With `force`, a sensor's values need not bear out its unit."""

    topic: str | None = None
    format: str | None = None
    columns: str | None = None
    body: str | None = None
    robot: str | None = None
    quaternion_order: str | None = None
    time_unit: str | None = None
    angle_unit: str | None = None
    length_unit: str | None = None
    times: str | None = None
    sample_rate: float | None = None
    resets: str | None = None
    gyro_unit: str | None = None
    accel_unit: str | None = None
    gyro_axes: str | None = None
    accel_axes: str | None = None
    mag_axes: str | None = None
    mag_topic: str | None = None
    gnss_topic: str | None = None
    force: bool = False


@dataclass(frozen=True)
class Needs:
    """A file must have the `parts`, and gives the `extras` if it has them.

    With `as_stored`, the command writes the file back, so poses are not inverted. A file that
    `is_one_sensor` was given as that of its one part, so its columns need not name the sensor.
    With `pads_positions`, the command will write zeros if there are none.
    """

    parts: tuple[Part, ...] = ()
    times: Literal["no", "if_any", "yes"] = "no"
    extras: tuple[Part, ...] = ()
    as_stored: bool = False
    is_one_sensor: bool = False
    pads_positions: bool = False

    @property
    def is_for_sensors(self) -> bool:
        return not set(self.parts) <= {"rotations", "positions"}

    @property
    def wanted(self) -> tuple[Part, ...]:
        return self.parts + self.extras

    def and_to_write(self, layout: str | None) -> "Needs":
        """The needs of a command that goes on to write this layout; None if it is left open."""
        parts: tuple[Part, ...] = ("rotations",) if layout in ("tum", "euroc", "kitti") else ()
        needs = replace(self, parts=self.parts + parts, pads_positions=layout != "csv")
        if layout in ("tum", "euroc"):
            return replace(needs, times="yes")
        return needs if layout == "kitti" or self.times == "yes" else replace(needs, times="if_any")
