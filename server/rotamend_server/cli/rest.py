"""A gyro's bias, from a rest at the start of its log."""

import math

import numpy as np

from ..files.errors import FileError
from ..files.recording import Recording
from ..files.tables.table import Array
from ..files.values.sensor_units import LARGEST_BIAS

_ROCKING = math.radians(0.5)  # rad. A sensor at rest may rock by this,
_BIAS_WANDER = math.radians(0.05)  # rad/s. and in a long rest its bias moves by this.
# White noise alone wanders by less than this many standard deviations of its sum.
_NOISE_DEVIATIONS = 2.0


def bias_at_rest(recording: Recording, seconds: float) -> Array:
    """The mean rate over the first `seconds`, if the sensor was really at rest."""
    times = (recording.times() - recording.times()[0]) / 1e9
    times, rates = times[times <= seconds], recording.require("rates")[times <= seconds]
    bias: Array = rates.mean(axis=0)
    if len(times) < 2:
        raise FileError(recording.name, f"has only one sample in the {seconds:g} s of --still")
    step = float(np.median(np.diff(times)))
    wander = np.linalg.norm(np.cumsum(rates - bias, axis=0) * step, axis=1).max()
    noise = np.median(np.linalg.norm(np.diff(rates, axis=0), axis=1)) / math.sqrt(2)
    allowed = max(
        _ROCKING, _BIAS_WANDER * times[-1]
    ) + _NOISE_DEVIATIONS * noise * step * math.sqrt(len(times))
    if wander > allowed:
        motion = f"it swung by {math.degrees(wander):.3g} deg"
    elif (speed := np.linalg.norm(bias)) > LARGEST_BIAS:
        motion = f"it turned at {math.degrees(speed):.3g} deg/s, which is more than any bias"
    else:
        return bias
    cause = f"the sensor was moving in the {seconds:g} s of --still: {motion}"
    raise FileError(recording.name, f"{cause}; give a shorter rest, or --bias")
