"""Clocks and sample counters that run out of bits, and start again."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .stamps import ABSENT, Stamps

# A counter may have been written in any decimal unit: microseconds as seconds, say.
_COUNTERS = [(bits, 10**power) for bits in (16, 32) for power in range(10)]
# A fall is a wrap if one period more makes it at most this many usual steps, and a quarter of the
# period. A clock that was reset falls by any amount.
_LONGEST_STEP = 20
_MANY_STAMPS = 20  # A counter that wraps every few samples must show that over so many,
_JITTER = 1.5  # and its steps may then vary by this factor.
# Stamps that were written from floats miss their tick by less than one part in this many.
_PARTS = 100


@dataclass(frozen=True)
class Wraps:
    """`rows` are the first after each wrap."""

    bits: int
    rows: NDArray[np.intp]


def _are_whole(stamps: Stamps, tick: int) -> bool:
    return bool(((stamps + tick // _PARTS) % tick <= 2 * tick // _PARTS).all())


def unwrapped(stamps: Stamps) -> tuple[Stamps, Wraps | None]:
    present = np.flatnonzero(stamps != ABSENT)
    steps = np.diff(stamps[present])
    if not ((steps < 0).any() and (steps > 0).any()):
        return stamps, None
    low, high, fall = int(stamps[present].min()), int(stamps[present].max()), -int(steps.min())
    usual = float(np.median(steps[steps > 0]))
    for bits, tick in _COUNTERS:
        period = 2**bits * tick
        longest = min(_LONGEST_STEP * usual, period / 4)
        if len(present) >= _MANY_STAMPS:
            longest = min(max(longest, _JITTER * usual), period / 2)
        in_range = (low >= 0 and high < period) or (-period <= 2 * low and 2 * high < period)
        if in_range and period - fall <= longest and _are_whole(stamps[present], tick):
            # Two samples that are out of order across a wrap undo it, and then repeat it.
            turns = (steps < -period // 2).astype(np.int64) - (steps > period - longest)
            if high + period * int(np.abs(turns).sum()) >= 2**63:
                continue
            result = stamps.copy()
            result[present[1:]] += period * np.cumsum(turns)
            return result, Wraps(bits, present[1:][turns > 0])
    return stamps, None
