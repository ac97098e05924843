"""Adds the accelerometer, and a magnetometer from another topic, to a log's gyro."""

from dataclasses import replace

import numpy as np

from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints
from ..recording import Recording
from ..tables.table import Array
from ..values.imu import ACCELERATIONS
from ..values.stamps import Stamps
from .series import Series

_FIELDS = "magnetic_fields"


def only_magnetometer(name: str, imu: Series, found: list[Series]) -> Series | None:
    able = [imu] if _FIELDS in imu.parts else [each for each in found if _FIELDS in each.parts]
    if len(able) > 1:
        answers = [Answer("mag_topic", each.topic) for each in able]
        ambiguity = f"it holds {len(able)} magnetometers"
        raise AmbiguousFileError(name, ambiguity, "mag_topic", answers, "NAME, or --no-mag")
    return able[0] if able else None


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
