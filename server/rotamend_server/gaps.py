"""The one rule for which steps between stamps are gaps, and the one for which are leaps."""

import numpy as np
from numpy.typing import ArrayLike

GAP_FACTOR = 2.5  # Usual steps. One lost sample makes two, which jitter can too.
LEAP_SECONDS = 10.0  # s. A longer step may be a wrong stamp, and not a pause,
LEAP_FACTOR = 100.0  # if it is also this many times the step before it.
JUMP_MEMORY = 10.0  # s of samples. A feed can go back on a leap this long, which no packet lasts.
SETTLING_TIME = 1.0  # s of those. A further leap then replaces it, and until then is part of it.


def usual_step(steps: ArrayLike) -> float:
    """The median of those that advance. A live filter takes a running mean instead."""
    steps = np.asarray(steps)
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0


def longest_usual_step(steps: ArrayLike) -> float:
    """In the steps' own unit. A longer step is a gap."""
    return GAP_FACTOR * usual_step(steps)
