"""Adds the accelerometer, and a magnetometer and GNSS from other topics, to a log's gyro."""

from dataclasses import replace

import numpy as np

from ..errors import AmbiguousFileError, Answer, FileError
from ..fixes import with_fixes
from ..hints import Hints
from ..recording import Fixes, Recording
from ..tables.table import Array
from ..values.imu import ACCELERATIONS
from ..values.stamps import Stamps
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
    recording.notes.extend(receiver.notes)
    sigmas = receiver.parts.get("velocity_sigmas", np.full((len(receiver), 1), np.nan))[:, 0]
    fixes = Fixes(receiver.times, receiver.parts[_VELOCITIES], sigmas, receiver.declination)
    return with_fixes(recording, fixes, receiver.topic)


def completed(recording: Recording, compass: Series | None, hints: Hints) -> Recording:
    if hints.accel_unit:
        recording.reading["accelerations"] = f"in {hints.accel_unit}"
        scaled = recording.require("accelerations") * ACCELERATIONS[hints.accel_unit]
        recording = replace(recording, accelerations=scaled)
    if compass is None:
        return recording
    if _FIELDS not in compass.parts:
        raise FileError(recording.name, f"{compass.topic} is no magnetometer")
    fields = _at_nearest(recording.times(), compass.times, compass.parts[_FIELDS])
    if np.isnan(fields).all():
        recording.notes.append(f"warning: {compass.topic} has no field while the IMU ran")
        return recording
    recording.notes.extend(compass.notes if compass.is_auxiliary else [])
    recording.reading["magnetometer"] = f"from {compass.topic}"
    return replace(recording, magnetic_fields=fields)


def _at_nearest(stamps: Stamps, times: Stamps, values: Array) -> Array:
    """Each value in the row whose stamp is nearest, if within a usual step. Other rows are NaN."""
    ordered, rows = np.unique(stamps, return_index=True)
    after = np.searchsorted(ordered, times).clip(max=len(ordered) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(times - ordered[before] < ordered[after] - times, before, after)
    step = np.median(np.diff(ordered)) if len(ordered) > 1 else 0
    kept = (np.abs(ordered[nearest] - times) <= step) & np.isfinite(values).all(axis=1)
    found = np.full((len(stamps), 3), np.nan)
    found[rows[nearest[kept]]] = values[kept]
    return found
