"""The steps between a sensor's stamps, and the stamps that leap."""

import numpy as np

from ...gaps import LEAP_FACTOR, LEAP_SECONDS
from ...kernels.series import integration as kernels
from ..foundations.items import Array, BadInputError, Integers
from ..foundations.timeline import Times, elapsed, is_nanoseconds, refuse_where, ticks_per_second

_NO_LEAPS = np.empty(0, np.int64)


def checked_spans(
    times: Times, first_span: float, max_gap: float | None, fresh: int
) -> tuple[Array, float, Integers]:
    """The seconds before each time, the longest of those after the first, and the steps that leap.

    The times must advance. Unless they are `fresh`, the first is the last of an earlier call.
    """
    spans, leaps = np.empty(len(times)), _NO_LEAPS
    spans[0] = first_span
    measure = kernels.spans_of_nanoseconds if is_nanoseconds(times) else kernels.spans_of_seconds
    longest = measure(times, spans)
    if longest > LEAP_SECONDS:
        leaps = _leaps(spans, max_gap)
        _require_advance(times, leaps, fresh)
    return spans, longest, leaps


def is_leap_ahead(last: Times, times: Times) -> bool:
    """Whether there is a `last` stamp, and it lies a leap ahead of the first of these times."""
    if not len(last) or times[0] >= last[0]:
        return False
    return bool(elapsed(last, times[:1])[0] > LEAP_SECONDS * ticks_per_second(times))


def _leaps(spans: Array, max_gap: float | None) -> Integers:
    """Step k takes spans[k + 1] seconds. A step that the caller allows is no leap."""
    long = np.flatnonzero(spans[1:] > max(LEAP_SECONDS, max_gap or 0.0))
    return long[spans[long + 1] > LEAP_FACTOR * spans[long]] if len(long) else long


def _require_advance(times: Times, leaps: Integers, fresh: int) -> None:
    backward = times[1:] <= times[:-1]
    if backward.any() and backward.argmax() - 1 in leaps:
        cause = "leaps far ahead of the times before and after it"
        raise BadInputError("time_leap", "times", cause, fresh + int(backward.argmax()) - 1, 1)
    refuse_where(
        backward, "times_out_of_order", "times", "is not later than the time before it", fresh
    )
