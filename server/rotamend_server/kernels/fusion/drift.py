"""Detects a bias that moves, as a gyro's does while it warms.

A filter that fits corrects the bias to and fro. If the corrections keep one direction for longer
than chance allows, the bias gets a far quicker random walk for a while.
"""

import math

from ..foundations.jit import helper, routine
from ..foundations.vectors import ZERO, dot, read_vector, scale, scale_add, write_vector
from .state import BIAS, State, Update
from .tuning import Tuning


@routine
def follow_corrections(state: State, tuning: Tuning, update: Update) -> None:
    """This is a CUSUM test: the sum starts again whenever it is slight."""
    drift, span, correction, variance = state.drift, state.block.covered, ZERO, 0.0
    for at in range(int(update.measurements)):
        gain, precision = read_vector(update.gain[at], BIAS), update.precision[at]
        correction = scale_add(update.weighted_innovation[at] / precision, gain, correction)
        variance += dot(gain, gain) / precision
    correction = scale(1.0 / math.sqrt(variance) if variance > 0.0 else 0.0, correction)
    kept = 1.0 - min(span / tuning.drift_window, 1.0)
    total = scale_add(kept, read_vector(drift.total), correction)
    count = kept * kept * drift.count + 1.0
    is_slight = dot(total, total) < tuning.least_drift * count
    write_vector(drift.total, ZERO if is_slight else total)
    drift.count = 0.0 if is_slight else count
    excess = dot(total, total) / max(count, tuning.least_corrections) / tuning.drift_gate - 1.0
    drift.warming = max(drift.warming - span, min(excess, 1.0) * tuning.warming_time, 0.0)


@helper
def walk_variance(state: State, tuning: Tuning) -> float:
    """For each second."""
    return float(tuning.warming_walk**2 * state.drift.warming / tuning.warming_time)
