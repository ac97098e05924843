"""Finds where query times fall among a sequence's times.

Piece 0 lies before the first time, piece k starts at time k − 1, and one more follows the last.
A fraction is the time since the piece's own sample, divided by its span. `buckets` is scratch.
"""

from typing import Any

import numpy as np

from .jit import Integers, IntegersOut, Numbers, NumbersOut, helper, kernel


@helper
def _bucket(t: Any, origin: float, density: float, last: int) -> int:
    """Never decreases with t, which is all that the search needs: rounding does no harm."""
    place = (t - origin) * density
    return int(place if place < last else last) if place > 0 else 0


@helper
def _count_earlier(times: Any, at: Any, buckets: IntegersOut, ranks: IntegersOut) -> None:
    """For each query, how many times are at most it.

    Even buckets over the span leave one comparison for evenly sampled data, in place of the
    mispredicted branches of a binary search. A crowded bucket is still bisected.
    """
    origin, last = float(times[0]), len(buckets) - 2
    density = last / (times[-1] - origin)
    for k in range(len(buckets)):
        buckets[k] = 0
    for t in times:
        buckets[_bucket(t, origin, density, last) + 1] += 1
    for k in range(1, len(buckets)):
        buckets[k] += buckets[k - 1]
    for i in range(len(at)):
        bucket = np.uint64(_bucket(at[i], origin, density, last))
        low, high = buckets[bucket], buckets[bucket + np.uint64(1)]
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if times[middle] <= at[i] else (low, middle)
        low = min(low, len(times) - 1)
        ranks[i] = low + (times[np.uint64(low)] <= at[i])


@kernel
def locate_seconds(
    times: Numbers,
    spans: Numbers,
    at: Numbers,
    buckets: IntegersOut,
    pieces: IntegersOut,
    fractions: NumbersOut,
) -> None:
    _count_earlier(times, at, buckets, pieces)
    end = times[-1]
    for i in range(len(at)):
        rank = pieces[i]
        pieces[i] = rank + (at[i] > end)
        fractions[i] = (at[i] - times[np.uint64(max(rank - 1, 0))]) / spans[np.uint64(rank)]


@kernel
def locate_nanoseconds(
    times: Integers,
    spans: Numbers,
    at: Integers,
    buckets: IntegersOut,
    pieces: IntegersOut,
    fractions: NumbersOut,
) -> None:
    """Unsigned differences are exact over the whole range of int64."""
    _count_earlier(times, at, buckets, pieces)
    end = times[-1]
    for i in range(len(at)):
        rank = pieces[i]
        pieces[i] = rank + (at[i] > end)
        if rank:
            fractions[i] = (np.uint64(at[i]) - np.uint64(times[rank - 1])) / spans[rank]
        else:
            fractions[i] = (np.uint64(times[0]) - np.uint64(at[i])) / -spans[0]
