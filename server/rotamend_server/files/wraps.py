"""Clocks and sample counters that run out of bits, and start again."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .stamps import ABSENT, Stamps

# A counter may have been written in any decimal unit: microseconds as seconds, say.
_PERIODS = [(bits, 2**bits * 10**power) for bits in (16, 32) for power in range(10)]
# A fall is a wrap if one period more makes it at most this many usual steps. A clock that was reset
# falls by any amount.
_LONGEST_STEP = 20


@dataclass(frozen=True)
class Wraps:
    """`rows` are the first after each wrap."""

    bits: int
    rows: NDArray[np.intp]


def unwrapped(stamps: Stamps) -> tuple[Stamps, Wraps | None]:
    present = np.flatnonzero(stamps != ABSENT)
    steps = np.diff(stamps[present])
    if not ((steps < 0).any() and (steps > 0).any()):
        return stamps, None
    low, high, fall = int(stamps[present].min()), int(stamps[present].max()), -int(steps.min())
    longest = _LONGEST_STEP * float(np.median(steps[steps > 0]))
    for bits, period in _PERIODS:
        in_range = (low >= 0 and high < period) or (-period <= 2 * low and 2 * high < period)
        if in_range and period - fall <= min(longest, period / 4):
            turns = (steps < -period // 2).astype(np.int64) - (steps > period - longest)
            if high + period * int(np.abs(turns).sum()) >= 2**63:
                continue
            result = stamps.copy()
            result[present[1:]] += period * np.cumsum(turns)
            return result, Wraps(bits, present[1:][turns > 0])
    return stamps, None
