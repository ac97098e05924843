"""The one rule for what a gap is: a step between two stamps that is over 2.5 usual steps."""

import numpy as np
from numpy.typing import ArrayLike

GAP_FACTOR = 2.5  # Usual steps. One lost sample makes two, which jitter can too.


def usual_step(steps: ArrayLike) -> float:
    """The median of those that advance. A live filter takes a running mean instead."""
    steps = np.asarray(steps)
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0


def longest_usual_step(steps: ArrayLike) -> float:
    """In the steps' own unit. A longer step is a gap."""
    return GAP_FACTOR * usual_step(steps)
