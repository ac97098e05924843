"""What the user has said about a file, and what a command wants from it."""

from dataclasses import dataclass, replace
from typing import Literal

Part = Literal["rotations", "positions", "rates", "accelerations", "magnetic_fields"]


@dataclass(frozen=True)
class Hints:
    """Each overrides the file."""

    topic: str | None = None
    format: str | None = None
    columns: str | None = None
    body: str | None = None
    quaternion_order: str | None = None
    time_unit: str | None = None
    angle_unit: str | None = None
    length_unit: str | None = None
    times: str | None = None
    sample_rate: float | None = None
    accel_unit: str | None = None
    mag_topic: str | None = None
    with_mag: bool = True
    gnss_topic: str | None = None
    with_gnss: bool = True


@dataclass(frozen=True)
class Needs:
    """With `as_stored`, the command writes the file back, so poses are not inverted.

    Accelerations go with rates, and bring the magnetometer and GNSS with them if there are any. A
    magnetometer brings the gyro and the accelerometer in the same way.
    """

    parts: tuple[Part, ...] = ()
    times: Literal["no", "if_any", "yes"] = "no"
    as_stored: bool = False

    def and_to_write(self, layout: str | None) -> "Needs":
        """The needs of a command that goes on to write this layout; None if it is left open."""
        parts: tuple[Part, ...] = ("rotations",) if layout in ("tum", "euroc", "kitti") else ()
        needs = replace(self, parts=self.parts + parts)
        if layout in ("tum", "euroc"):
            return replace(needs, times="yes")
        return needs if layout == "kitti" or self.times == "yes" else replace(needs, times="if_any")
