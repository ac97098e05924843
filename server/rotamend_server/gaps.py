"""The one rule for what a gap is: a step between two stamps that is over 2.5 usual steps."""

import numpy as np
from numpy.typing import ArrayLike

GAP_FACTOR = 2.5  # Usual steps. One lost sample makes two, which jitter can too.
SHORTEST_GAP = 0.05  # s. Estimators bridge a shorter one, as no body turns unexpectedly in it.
_LONG_STEP = 0.95  # Quantile. Longer steps are too rare to be a sensor's rhythm.


def longest_usual_step(steps: ArrayLike) -> float:
    """In the steps' own unit. A longer step is a gap.

    The usual step is the median over time, and not over samples, so that stamps which come in
    bursts have the step between the bursts.
    """
    steps = np.sort(np.asarray(steps, np.float64))
    if not len(steps := steps[steps > 0]):
        return 0.0
    elapsed = np.cumsum(np.minimum(steps, steps[int(_LONG_STEP * (len(steps) - 1))]))
    return GAP_FACTOR * float(steps[np.searchsorted(elapsed, elapsed[-1] / 2)])
