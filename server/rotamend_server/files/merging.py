"""Adds sensors that have stamps of their own to a gyro's recording."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..gaps import GAP_FACTOR, usual_step
from .errors import FileError
from .hints import Part
from .recording import Fixes, Recording
from .tables.table import Array
from .values.stamps import ABSENT, Stamps

_SECOND = 10**9
_AT_ONCE = _SECOND // 10  # ns. A slow compass has its first sample within this of the gyro's.
_BURST = 32  # Samples. A packet holds no more, and its stamps lie far closer than their pace.
_FASTEST = 1e4  # m/s. Receivers write more for "unknown".


def joined(recording: Recording, other: Recording, parts: tuple[Part, ...]) -> Recording:
    """With those of the parts that the other has. Both are in time order."""
    ours, theirs = recording.times(), other.times()
    if theirs[0] > ours[-1] or theirs[-1] < ours[0]:
        spans = f"it spans {other.span()}, and the gyro {recording.span()}"
        raise FileError(other.name, f"shares no time with {recording.name}: {spans}")
    _refuse_other_frame(recording, other, parts)
    if "magnetic_fields" in parts and other.magnetic_fields is not None:
        fields = at_nearest(ours, theirs, other.magnetic_fields)
        if np.isnan(fields).all():
            raise FileError(other.name, "has no field while the gyro ran")
        recording = replace(recording, magnetic_fields=fields)
    if "accelerations" in parts and other.accelerations is not None:
        found = _interpolated(ours, theirs, other.accelerations)
        recording = replace(recording, accelerations=found).without_missing()
        if lost := len(ours) - len(recording.rows):
            other.notes.append(
                f"warning: it has no sample near {lost} of the gyro's, which are left out"
            )
    if "velocities" in parts and other.fixes:
        recording = with_fixes(recording, other.fixes, other.name)
    return recording


def _refuse_other_frame(recording: Recording, other: Recording, parts: tuple[Part, ...]) -> None:
    """A fix is in the world's frame, and a flag for the axes settles the matter."""
    flag = "accel" if "accelerations" in parts else "mag" if "magnetic_fields" in parts else ""
    is_settled = not flag or f"{flag}_axes" in other.reading or "gyro_axes" in recording.reading
    if recording.frame and other.frame not in ("", recording.frame) and not is_settled:
        cause = f"is in {other.frame}, and the gyro in {recording.frame}"
        advice = f"give one bag without --{flag}, so that /tf_static is used, or give --{flag}-axes"
        raise FileError(other.name, f"{cause}; {advice}")


def _usual_wait(times: Stamps) -> float:
    """The usual step, or if the samples come in bursts, the usual wait for the next of those."""
    steps = np.diff(times)
    whole = len(steps) // _BURST * _BURST
    step, wait = usual_step(steps), usual_step(steps[:whole].reshape(-1, _BURST).max(axis=1))
    return wait if wait > _BURST * step else step


def _interpolated(stamps: Stamps, times: Stamps, values: Array) -> Array:
    """NaN where no sample is near. A faster sensor is averaged first, against aliasing."""
    ours, theirs = usual_step(np.diff(stamps)), _usual_wait(times)
    if (reach := int(ours / theirs / 2) if theirs else 0) > 0:
        window = np.ones(2 * reach + 1) / (2 * reach + 1)
        padded = np.pad(values, ((reach, reach), (0, 0)), "edge")
        values = np.column_stack([np.convolve(each, window, "valid") for each in padded.T])
    found = np.column_stack([np.interp(stamps - times[0], times - times[0], v) for v in values.T])
    distances = np.abs(times[_nearest(times, stamps)] - stamps)
    found[distances > GAP_FACTOR * max(ours, theirs)] = np.nan
    return found


def _nearest(ordered: Stamps, times: Stamps) -> NDArray[np.intp]:
    after = np.searchsorted(ordered, times).clip(max=len(ordered) - 1)
    before = np.maximum(after - 1, 0)
    return np.where(times - ordered[before] < ordered[after] - times, before, after)


def at_nearest(stamps: Stamps, times: Stamps, values: Array) -> Array:
    """Each value in the row whose stamp is nearest, if within a usual step. Other rows are NaN."""
    ordered, rows = np.unique(stamps, return_index=True)
    nearest = _nearest(ordered, times)
    kept = np.abs(ordered[nearest] - times) <= _usual_wait(ordered)
    kept &= np.isfinite(values).all(axis=1)
    found = np.full((len(stamps), 3), np.nan)
    # The filter takes its first heading from the first row.
    first = np.flatnonzero(kept)[:1]
    found[rows[0]] = values[first[0]] if (times[first] - ordered[0] < _AT_ONCE).any() else np.nan
    found[rows[nearest[kept]]] = values[kept]
    return found


def _are_fresh(stamps: NDArray[np.int64], velocities: NDArray[np.float64]) -> NDArray[np.bool_]:
    """A logger repeats the last fix in every row, but a receiver that stands repeats itself too.

    So of a run of equal fixes, one is kept for each second.
    """
    begins_run = np.diff(velocities[:, :2], axis=0, prepend=np.inf).any(axis=1)
    start_of_run = stamps[begins_run][np.cumsum(begins_run) - 1]
    whole_seconds = (stamps - start_of_run) // _SECOND
    return np.asarray(begins_run | (np.diff(whole_seconds, prepend=0) > 0))


def with_fixes(recording: Recording, given: Fixes, source: str) -> Recording:
    """Those that are fixes, are new, and fall within the recording."""
    times = recording.times()
    is_fix = (np.abs(given.velocities[:, :2]) < _FASTEST).all(axis=1) & (given.stamps != ABSENT)
    is_fix &= (times.min() <= given.stamps) & (given.stamps <= times.max())
    rows = np.flatnonzero(is_fix)
    rows = rows[np.unique(given.stamps[rows], return_index=True)[1]]
    rows = rows[_are_fresh(given.stamps[rows], given.velocities[rows])]
    velocities = given.velocities[rows]
    if len(rows) < 2 or not velocities[:, :2].any():
        recording.notes.append(f"warning: {source} has no valid GNSS velocity while the IMU ran")
        return recording
    # A receiver that gives only a speed and a course leaves the vertical at zero.
    velocities[~(np.abs(velocities[:, 2]) < _FASTEST) | ~velocities[:, 2].any(), 2] = np.nan
    sigmas = np.where(given.sigmas[rows] > 0, given.sigmas[rows], np.nan)
    recording.reading.update({"gnss": f"from {source}", "fixes": len(rows)})
    return replace(
        recording, fixes=Fixes(given.stamps[rows], velocities, sigmas, given.declination)
    )
