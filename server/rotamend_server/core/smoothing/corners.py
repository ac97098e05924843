"""Finds where the velocity changes at a stroke, as at an impact or a stepper motor's reversal.

A spline would take the samples there for noise. An impulse of process noise lets it follow them.
"""

import numpy as np

from ...kernels.smoothing.tuning import Tuning
from ..foundations.items import Array, Integers
from .windows import lengths, local_maximum

_ROUNDING = 1e-9  # Of the track's size.
_SHORTEST_STEP = 1e-6  # Usual steps. Repeated stamps then give a velocity that is finite.
_TIE = 1 + 1e-6  # A corner at a sample suits both of its steps, and rounding must not choose.


def corners(times: Array, values: Array, tuning: Tuning) -> Array:
    """The times at which the steps end that hold one."""
    reach = tuning.corner_reach
    if len(times) < 2 * reach + 4:
        return np.empty(0)
    spans = np.maximum(np.diff(times), _SHORTEST_STEP)
    velocities = np.diff(values, axis=0)
    velocities /= spans[:, None]
    changes = lengths(np.diff(velocities, axis=0))
    usual = local_maximum(changes, reach)[reach // 2 : -(reach // 2)]
    least = tuning.corner_factor * np.maximum(usual[: -reach - 2], usual[reach + 2 :]) + _ROUNDING
    is_sharp = (changes[:-1] + changes[1:])[reach:-reach] > least
    rows = reach + 1 + np.flatnonzero(is_sharp)

    def across(rows: Integers) -> Array:
        """A jump changes the velocity and changes it back, and a gap gives it time to change."""
        span = (spans[rows - 1] + spans[rows] + spans[rows + 1]) / 3
        return np.asarray(
            lengths(velocities[rows + 1] - velocities[rows - 1]) / np.maximum(span, 1)
        )

    own = across(rows)
    is_peak = (own > _TIE * across(rows - 1)) & (_TIE * own >= across(rows + 1))
    return np.asarray(times[rows[is_peak & (own > least[is_sharp])] + 1])
