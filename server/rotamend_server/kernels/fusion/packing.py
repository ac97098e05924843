"""Gathers the numbers of a filter for its stored state. A fleet saves thousands a second."""

import numpy as np

from ..foundations.jit import CodesOut, Integers, Numbers, NumbersOut, helper, kernel
from .state import PADDED, STATES


@helper
def _stored(numbers: Numbers, at: int) -> float:
    """The covariance is symmetric but for the signs of zeros."""
    value: float = numbers[np.uint64(at)]
    return value + 0.0 if at < STATES * PADDED else value


@kernel
def gather_if_enough(
    numbers: Numbers, wanted: Integers, others: Integers, kept: NumbersOut
) -> bool:
    """Keeps the wanted numbers, if the others are all zero."""
    for at in others:
        if numbers[at]:
            return False
    for k in range(len(wanted)):
        kept[k] = _stored(numbers, wanted[k])
    return True


@kernel
def gather_sparse(numbers: Numbers, wanted: Integers, mask: CodesOut, kept: NumbersOut) -> int:
    """Keeps those with any bit set, marks them in the mask, highest first, and counts them."""
    count = bits = 0
    for k in range(len(wanted)):
        kept[np.uint64(count)] = value = _stored(numbers, wanted[k])
        is_kept = int(np.float64(value).view(np.int64) != 0)
        count, bits = count + is_kept, 2 * bits + is_kept
        mask[k >> 3] = bits << (7 - (k & 7))
    return count
