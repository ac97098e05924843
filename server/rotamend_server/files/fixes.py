"""Adds GNSS velocities to an IMU's recording."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .recording import Fixes, Recording
from .values.stamps import ABSENT

_SECOND = 10**9
_FASTEST = 1e4  # m/s. Receivers write more for "unknown".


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
        recording.notes.append(f"warning: {source} has no GNSS velocity while the IMU ran")
        return recording
    # A receiver that gives only a speed and a course leaves the vertical at zero.
    velocities[~(np.abs(velocities[:, 2]) < _FASTEST) | ~velocities[:, 2].any(), 2] = np.nan
    sigmas = np.where(given.sigmas[rows] > 0, given.sigmas[rows], np.nan)
    recording.reading.update({"gnss": f"from {source}", "fixes": len(rows)})
    return replace(
        recording, fixes=Fixes(given.stamps[rows], velocities, sigmas, given.declination)
    )
