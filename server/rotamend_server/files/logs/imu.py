"""Adds a magnetometer and GNSS from other topics to a log's IMU."""

from dataclasses import replace
from typing import Any

import numpy as np

from .. import poses
from ..columns.sensors import ACCEL, GYRO
from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints
from ..merging import at_nearest, with_fixes
from ..recording import Fixes, Recording
from ..scales import ACCELERATIONS, RATES, factor, on_axes
from ..tables.table import Array
from .series import Series

_FIELDS, _VELOCITIES = "magnetic_fields", "velocities"


def only_magnetometer(name: str, imu: Series | None, found: list[Series]) -> Series | None:
    own = [imu] if imu and _FIELDS in imu.parts else None
    able = own or [each for each in found if _FIELDS in each.parts]
    return _preferred(name, able, "magnetometers", "mag")


def only_receiver(name: str, found: list[Series]) -> Series | None:
    able = [each for each in found if _VELOCITIES in set(each.parts) - each.on_request]
    return _preferred(name, able, "GNSS velocities", "gnss")


def _preferred(name: str, able: list[Series], what: str, flag: str) -> Series | None:
    best = [each for each in able if each.priority == max(other.priority for other in able)]
    if len(best) > 1:
        answers = [Answer(f"{flag}_topic", each.topic) for each in best]
        ambiguity = f"it holds {len(best)} {what}"
        raise AmbiguousFileError(name, ambiguity, f"{flag}_topic", answers, f"NAME, or --no-{flag}")
    return best[0] if best else None


def with_receiver(recording: Recording, receiver: Series | None) -> Recording:
    if receiver is None:
        return recording
    if _VELOCITIES not in receiver.parts:
        raise FileError(recording.name, f"{receiver.topic} holds no velocities")
    recording.notes.extend(note for note in receiver.notes if note not in recording.notes)
    sigmas = receiver.parts.get("velocity_sigmas", np.full((len(receiver), 1), np.nan))[:, 0]
    fixes = Fixes(receiver.times, receiver.parts[_VELOCITIES], sigmas, receiver.declination)
    return with_fixes(recording, fixes, receiver.topic)


def adjusted(recording: Recording, hints: Hints) -> Recording:
    """For a driver that did not keep to the log's units, or to one set of axes."""
    for sensor, known in ((GYRO, RATES), (ACCEL, ACCELERATIONS)):
        unit, axes = (getattr(hints, f"{sensor.flag}_{each}") for each in ("unit", "axes"))
        if (values := getattr(recording, sensor.part)) is None:
            continue
        if unit:
            recording.reading[sensor.part], values = f"in {unit}", values * factor(unit, known)
        if axes:
            recording.reading[f"{sensor.flag}_axes"], values = axes, on_axes(values, axes)
        changed: dict[str, Any] = {sensor.part: values}
        recording = replace(recording, **changed)
    return recording


def turned_along(name: str, links: list[Series], compass: Series, imu: Series) -> Array:
    """The fields in the IMU's frame. `links` has the compass's pose in that, if it is known."""
    turns = links[0].parts.get("rotations", np.empty((0, 4))) if links else np.empty((0, 4))
    if not len(turns) or not np.allclose(np.abs(turns @ turns[0]), turns[0] @ turns[0]):
        ambiguity = (
            f"{compass.topic} is in {compass.frame} and {imu.topic} in {imu.frame}, which no fixed "
            "link in /tf_static joins"
        )
        answer = Answer("mag_axes", "x,y,z", "if the two frames have the same axes")
        raise AmbiguousFileError(name, ambiguity, "mag_axes", [answer], "or --no-mag")
    compass.notes.append(f"{compass.topic} is turned from {compass.frame} to {imu.frame}")
    return poses.turned(turns[:1], compass.parts[_FIELDS])


def with_compass(recording: Recording, compass: Series, values: Array, hints: Hints) -> Recording:
    fields = at_nearest(recording.times(), compass.times, values)
    if np.isnan(fields).all():
        recording.notes.append(f"warning: {compass.topic} has no field while the IMU ran")
        return recording
    recording.notes.extend(note for note in compass.notes if note not in recording.notes)
    recording.reading["magnetometer"] = f"from {compass.topic}"
    if hints.mag_axes:
        recording.reading["mag_axes"] = hints.mag_axes
    return replace(recording, magnetic_fields=fields)
