"""What each type of ROS message holds, and how a topic's messages become a series."""

import re
from array import array
from collections.abc import Callable
from operator import attrgetter
from typing import Any

import numpy as np

from ..recording import Axes
from ..values.stamps import Stamps
from .series import Series

IMU, PATH = "sensor_msgs/msg/Imu", "nav_msgs/msg/Path"
POSE, TRANSFORM = "geometry_msgs/msg/PoseStamped", "geometry_msgs/msg/TransformStamped"
_POSE_WITH_COVARIANCE = {"positions": "pose.pose.position", "rotations": "pose.pose.orientation"}
_TWIST_WITH_COVARIANCE = "geometry_msgs/msg/TwistWithCovarianceStamped"
# For each type, the path of each part in a message.
FIELDS = {
    IMU: {
        "rotations": "orientation",
        "rates": "angular_velocity",
        "accelerations": "linear_acceleration",
    },
    "sensor_msgs/msg/MagneticField": {"magnetic_fields": "magnetic_field"},
    "nav_msgs/msg/Odometry": _POSE_WITH_COVARIANCE,
    "geometry_msgs/msg/PoseWithCovarianceStamped": _POSE_WITH_COVARIANCE,
    POSE: {"positions": "pose.position", "rotations": "pose.orientation"},
    TRANSFORM: {"positions": "transform.translation", "rotations": "transform.rotation"},
    "geometry_msgs/msg/QuaternionStamped": {"rotations": "quaternion"},
    "geometry_msgs/msg/PointStamped": {"positions": "point"},
    "geometry_msgs/msg/TwistStamped": {"velocities": "twist.linear"},
    _TWIST_WITH_COVARIANCE: {"velocities": "twist.twist.linear"},
    "geometry_msgs/msg/Vector3Stamped": {"velocities": "vector"},
}
# These types serve for any vector, so only its topic and its frame show a receiver's velocity.
_RECEIVER = re.compile(r"(?i)^(?!.*(cmd|ecef|body)).*(gps|gnss|navsat|ublox|fix).*vel|^/?vel$")
_BODY_FRAME = re.compile(r"imu|base|body")
_NUMBERS = {"rotations": "xyzw"}
_SECOND = 10**9
_HEADER_STAMPS, _LOG_TIME = "header stamps", "the log's own time, as the header stamps are unset"


class Collector:
    """Keeps only the numbers of a topic's messages."""

    def __init__(self, kind: str) -> None:
        self._kind, self._fields = kind, FIELDS[kind]
        paths = [
            f"{path}.{k}" for part, path in self._fields.items() for k in _NUMBERS.get(part, "xyz")
        ]
        self._numbers_of: Callable[[Any], Any] = attrgetter(*paths)
        self._numbers, self._stamps, self._logged = array("d"), array("q"), array("q")
        self._variances = array("d")
        self._last: Any = None

    def add(self, message: Any, logged: int) -> None:
        stamp = message.header.stamp
        self._stamps.append(stamp.sec * _SECOND + stamp.nanosec)
        self._logged.append(logged)
        self._numbers.extend(self._numbers_of(message))
        self._last = message
        if self._kind == _TWIST_WITH_COVARIANCE:
            self._variances.append(message.twist.covariance[0])
        elif self._kind == IMU:
            self._variances.append(message.orientation_covariance[0])
            self._variances.append(message.angular_velocity_covariance[0])
            self._variances.append(message.linear_acceleration_covariance[0])

    def series(self, topic: str, shown_type: str | None = None) -> Series:
        numbers = np.array(self._numbers).reshape(len(self._stamps), -1)
        edges = np.cumsum([len(_NUMBERS.get(part, "xyz")) for part in self._fields])
        parts = dict(zip(self._fields, np.split(numbers, edges[:-1], axis=1), strict=True))
        stamps, source, notes = _times(np.array(self._stamps), np.array(self._logged))
        frame = self._last.header.frame_id
        # A pose's header has the world's frame. An IMU's has its own, whose suffix by REP 145
        # names the world too.
        frames = frame, frame if self._kind == IMU else getattr(self._last, "child_frame_id", "")
        kind = (shown_type or self._kind).replace("/msg/", "/")
        found = Series(topic, kind, stamps, source, parts, axes_of(*frames), notes)
        found.frame = frame.strip("/")
        if "velocities" in parts:
            return self._as_receiver(found, frame)
        for k, (part, values) in enumerate(list(parts.items())):
            unset = ~values.any(axis=1) if part == "rotations" else np.zeros(len(values), np.bool_)
            if self._kind != IMU:
                found.drop_unset(part, unset, "its orientation is never set")
                continue
            absent = np.array(self._variances)[k::3] == -1
            default = (0, 0, 0, 1) if part == "rotations" else 0
            if absent.all():
                found.drop_unset(part, absent, f"its {self._fields[part]} is marked absent")
            else:
                is_default = (values[~unset & ~absent] == default).all()
                found.drop_unset(
                    part, unset | absent | is_default, f"its {self._fields[part]} is never set"
                )
        return found

    def _as_receiver(self, series: Series, frame: str) -> Series:
        series.is_auxiliary = True
        if not _RECEIVER.search(series.topic) or _BODY_FRAME.search(frame):
            series.on_request = frozenset(["velocities"])
        if series.axes.world == "ned":
            series.parts["velocities"] = series.parts["velocities"][:, [1, 0, 2]] * (1, 1, -1)
        if self._variances:
            series.parts["velocity_sigmas"] = np.sqrt(np.array(self._variances).clip(0))[:, None]
        series.notes.append(f"{series.topic} is taken to be in {series.axes.world}")
        return series


def axes_of(world: str, body: str) -> Axes:
    """REP 103 has ENU and FLU, and marks the frames that differ by a suffix."""
    optical = body.endswith(("_optical", "_optical_frame"))
    return Axes(
        "ned" if world.endswith("_ned") or world == "ned" else "enu",
        "rdf" if optical else "frd" if body.endswith(("_frd", "_ned")) else "flu",
    )


def _times(stamps: Stamps, logged: Stamps) -> tuple[Stamps, str, list[str]]:
    unset = stamps == 0
    if unset.all() or (len(stamps) > 1 and not np.ptp(stamps) and np.ptp(logged)):
        return logged, _LOG_TIME, []
    delay = int(np.sort((logged - stamps)[~unset])[np.count_nonzero(~unset) // 2])
    # A simulation does start at zero.
    unset &= ~((np.arange(len(stamps)) == 0) & (np.abs(logged - delay) < _SECOND))
    if not unset.any():
        return stamps, _HEADER_STAMPS, []
    shift = delay if abs(delay) > _SECOND else 0
    note = f"{unset.sum()} header stamps are unset: the log's own time is used for them"
    moved = ", moved onto the headers' clock" * bool(shift)
    return np.where(unset, logged - shift, stamps), _HEADER_STAMPS, [note + moved]
