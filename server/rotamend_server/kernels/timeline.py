"""Finds where query times fall among a sequence's times."""

from typing import Any

import numpy as np

from .jit import Integers, IntegersOut, Numbers, NumbersOut, helper, kernel


@helper
def _rank(times: Any, t: Any, guess: int) -> int:
    """How many times are at most t. The guess is the last answer: queries tend to be in order."""
    if 0 < guess < len(times) and (times[guess - 1] <= t) & (t < times[guess]):
        return guess
    low, size = np.uint64(0), np.uint64(len(times))
    while size > 1:
        half = size >> np.uint64(1)
        low += half * np.uint64(times[low + half] <= t)
        size -= half
    return int(np.int64(low) + (times[low] <= t))


@kernel
def locate_seconds(
    times: Numbers, spans: Numbers, at: Numbers, pieces: IntegersOut, fractions: NumbersOut
) -> None:
    """Piece 0 lies before the first time, piece k starts at time k − 1, and one more follows the
    last time. A fraction is the time since the piece's own sample, divided by its span."""
    rank = 0
    for i in range(len(at)):
        rank = _rank(times, at[i], rank)
        pieces[i] = rank + (at[i] > times[-1])
        fractions[i] = (at[i] - times[max(rank - 1, 0)]) / spans[rank]


@kernel
def locate_nanoseconds(
    times: Integers, spans: Numbers, at: Integers, pieces: IntegersOut, fractions: NumbersOut
) -> None:
    """As `locate_seconds`. Unsigned differences are exact over the whole range of int64."""
    rank = 0
    for i in range(len(at)):
        rank = _rank(times, at[i], rank)
        pieces[i] = rank + (at[i] > times[-1])
        if rank:
            fractions[i] = (np.uint64(at[i]) - np.uint64(times[rank - 1])) / spans[rank]
        else:
            fractions[i] = (np.uint64(times[0]) - np.uint64(at[i])) / -spans[0]
