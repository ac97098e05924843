"""What all operations share: per-item codes, and the error for input that has no items to blame."""

import math
import sys
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...kernels.foundations import codes
from ...kernels.foundations import items as kernels

Array: TypeAlias = NDArray[np.float64]
Codes: TypeAlias = NDArray[np.uint8]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

EPSILON = sys.float_info.epsilon
_OK = bytes([codes.OK])


# The mathematics knows no wire, so it lists the few reasons and fields that it can name. The
# service passes them on, and there mypy checks that the reasons are among the API's.
Reason: TypeAlias = Literal[
    "bad_option",
    "duplicate_time",
    "no_overlap",
    "out_of_range",
    "state_mismatch",
    "time_leap",
    "times_out_of_order",
    "too_few_samples",
    "unsupported_dimension",
]
Argument: TypeAlias = Literal[
    "a",
    "b",
    "body_axes",
    "gnss_sigma",
    "gnss_times",
    "gyro",
    "mag",
    "method",
    "rotations_a",
    "rotations_b",
    "samples",
    "state",
    "symmetry",
    "times",
    "times_a",
    "times_b",
    "world_axes",
]


class BadInputError(ValueError):
    """Input that leaves the whole call without an answer."""

    def __init__(
        self, reason: Reason, field: Argument, cause: str, index: int | None = None, count: int = 0
    ) -> None:
        super().__init__(f"{field}: {cause}")
        self.reason = reason
        self.field = field
        self.cause = cause
        self.index = index
        self.count = count


def blank_codes(count: int) -> Codes:
    return np.empty(count, np.uint8)


def all_ok(count: int) -> Codes:
    status = np.empty(count, np.uint8)
    status.fill(codes.OK)
    return status


def code_where(condition: Flags, code: int, otherwise: Codes | int = codes.OK) -> Codes:
    status = np.empty(condition.shape, np.uint8)
    status[...] = otherwise
    status[condition] = code
    return status


def has_faults(status: Codes) -> bool:
    # Faults have the high bit set. This is far quicker than a NumPy reduction on a small batch.
    return not status.tobytes().isascii()


def are_all_ok(status: Codes) -> bool:
    return status.tobytes() == _OK * len(status)


def first_of(status: Codes, other: Codes | None) -> Codes:
    """Combine two verdicts on the same items: a fault wins, and otherwise the first remark."""
    if other is None or are_all_ok(other):
        return status
    replaced = (status == codes.OK) | ((other >= codes.FAULT) & (status < codes.FAULT))
    return np.where(replaced, other, status)


def are_finite(values: Array) -> bool:
    return kernels.all_within(values.ravel(), sys.float_info.max)


def screened(values: Array, bound: float = sys.float_info.max) -> tuple[Array, Codes]:
    """Find the items with a NaN or a magnitude beyond `bound`, and put zeros in their place."""
    status = all_ok(len(values))
    if kernels.all_within(values.reshape(-1), bound):
        return values, status
    rows = values.reshape(len(values), -1)
    status[~(np.abs(rows) <= bound).all(axis=1)] = codes.OUT_OF_RANGE
    status[~np.isfinite(rows).all(axis=1)] = codes.NOT_FINITE
    return np.where((status == codes.OK)[:, None], rows, 0.0).reshape(values.shape), status


def overflows(results: Array) -> Codes:
    """OUT_OF_RANGE for the results, of finite input, that are not finite."""
    checked, status = screened(results)
    return status if checked is results else code_where(status != codes.OK, codes.OUT_OF_RANGE)


def units(values: Array) -> Array:
    """For each item, a power of two near its largest magnitude, shaped to divide it."""
    result = np.empty(len(values))
    kernels.units(_as_rows(values), result)
    return result.reshape(-1, *[1] * (values.ndim - 1))


def norms(values: Array) -> Array:
    """The Euclidean or Frobenius norm of each item, at any scale."""
    result = np.empty(len(values))
    kernels.norms(_as_rows(values), result)
    return result


def _as_rows(values: Array) -> Array:
    return np.ascontiguousarray(values).reshape(len(values), math.prod(values.shape[1:]))


def transposed(matrices: Array) -> Array:
    return np.swapaxes(matrices, -1, -2)


def offsets_of(counts: Integers) -> Integers:
    """Where each group starts, and then where the last one ends."""
    offsets = np.zeros(len(counts) + 1, np.int64)
    np.add.accumulate(counts, dtype=np.int64, out=offsets[1:])
    return offsets
