"""Time stamps: float64 seconds, or int64 nanoseconds that stay exact until they are subtracted."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...kernels.foundations import codes
from ...kernels.foundations import timeline as kernels
from .items import (
    EPSILON,
    Argument,
    Array,
    BadInputError,
    Codes,
    Flags,
    Integers,
    Reason,
    all_ok,
    screened,
)

Times: TypeAlias = NDArray[Any]

# As seconds this is 300 million years; as nanoseconds, April 1970.
_IMPLAUSIBLE_SECONDS = 1e16


def is_nanoseconds(times: Times) -> bool:
    return bool(times.dtype == np.int64)


def ticks_per_second(times: Times) -> float:
    return 1e9 if is_nanoseconds(times) else 1.0


def screened_times(times: Times) -> tuple[Times, Codes]:
    if is_nanoseconds(times):
        return times, all_ok(len(times))
    checked, status = screened(times, _IMPLAUSIBLE_SECONDS)
    if checked is not times:
        status[status == codes.OUT_OF_RANGE] = codes.EPOCH_NANOSECONDS
    return checked, status


def elapsed(later: Times, earlier: Times) -> Array:
    """later − earlier in the times' own unit, where that is not negative."""
    if is_nanoseconds(later):
        return (later.view(np.uint64) - earlier.view(np.uint64)).astype(np.float64)
    return np.asarray(later - earlier)


def is_gap(times: Times, spans: Array, max_gap: float) -> Flags:
    """Which spans are longer than `max_gap` by more than the rounding of their two times."""
    slack = 0.0 if is_nanoseconds(times) else EPSILON * (np.abs(times[1:]) + np.abs(times[:-1]))
    return np.asarray(spans > max_gap + slack)


def describe_span(times: Times) -> str:
    return f"{times[0]} to {times[-1]} {'ns' if is_nanoseconds(times) else 's'}"


def refuse_where(
    bad: Flags, reason: Reason, field: Argument, cause: str, first_index: int = 0
) -> None:
    if bad.any():
        raise BadInputError(reason, field, cause, first_index + int(bad.argmax()), int(bad.sum()))


def require_order(times: Times, field: Argument) -> None:
    refuse_where(
        times[1:] < times[:-1], "times_out_of_order", field, "is earlier than the time before it", 1
    )


def locate(times: Times, spans: Array, at: Times) -> tuple[Integers, Array]:
    pieces, fractions = np.empty(len(at), np.int64), np.empty(len(at))
    kernel = kernels.locate_nanoseconds if is_nanoseconds(times) else kernels.locate_seconds
    buckets = np.empty(2 * min(len(times), len(at)) + 2, np.int64)
    kernel(times, spans, at, buckets, pieces, fractions)
    return pieces, fractions
