"""Counts, ranks and repeats within groups. Group k owns rows offsets[k] to offsets[k + 1]."""

import numpy as np

from .jit import Codes, Integers, IntegersOut, Numbers, NumbersOut, Rows, View, helper, kernel

# 2⁶⁴ over the golden ratio. A product with it depends on all of the other factor's lower bits.
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_HALF = np.uint64(32)
SLOTS = 4  # Of a hash table, for each row. Collisions are then rare.


@kernel
def count_flags(flags: Codes, firsts: Integers, stops: Integers, counts: IntegersOut) -> None:
    for k in range(len(counts)):
        own, count = flags[firsts[k] : stops[k]], 0
        for row in range(len(own)):
            count += own[row]
        counts[k] = count


@helper
def _mixed(bits: np.uint64) -> np.uint64:
    return (bits ^ (bits >> _HALF)) * _MIXER


@helper
def _below(bits: np.uint64, count: int) -> int:
    """A number under `count`, from the upper bits."""
    return int(np.int64((bits >> _HALF) * np.uint64(count) >> _HALF))


@helper
def _quickselect(values: View, rank: int) -> float:
    """Hoare's, with scattered pivots, as the values may be sorted or periodic."""
    low, high, bits = 0, len(values) - 1, _MIXER
    while low < high:
        bits = _mixed(bits)
        pivot, i, j = values[low + _below(bits, high + 1 - low)], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j], i, j = values[j], values[i], i + 1, j - 1
        low, high = i if j < rank else low, j if rank < i else high
    return float(values[rank])


@kernel
def select_ranks(values: NumbersOut, offsets: Integers, ranks: Integers, found: NumbersOut) -> None:
    """It reorders each group's values, and passes over a group that has none of its rank."""
    for k in range(len(found)):
        if 0 <= ranks[k] < offsets[k + 1] - offsets[k]:
            found[k] = _quickselect(values[offsets[k] : offsets[k + 1]], ranks[k])


@helper
def _are_equal(a: View, b: View) -> bool:
    differences = 0
    for k in range(len(a)):
        differences += a[k] != b[k]
    return not differences


@kernel
def merge_repeats(
    rows: Rows,
    weights: Numbers,
    offsets: Integers,
    seed: int,
    table: IntegersOut,
    merged: NumbersOut,
) -> None:
    """Give the first of equal rows their largest weight. `merged` comes as zeros.

    The hash `table` has `SLOTS` for each row of a group. The result does not depend on the `seed`.
    """
    for k in range(len(offsets) - 1):
        slots = table[: SLOTS * (offsets[k + 1] - offsets[k])]
        slots[:] = -1
        for row in range(offsets[k], offsets[k + 1]):
            if not weights[row] > 0.0:
                continue
            bits = np.uint64(seed)
            for column in range(rows.shape[1]):
                bits = _mixed(bits ^ np.float64(rows[row, column] + 0.0).view(np.uint64))
            at = _below(_mixed(bits), len(slots))
            while slots[at] >= 0 and not _are_equal(rows[slots[at]], rows[row]):
                at = at + 1 if at + 1 < len(slots) else 0
            if slots[at] < 0:
                slots[at] = row
            merged[slots[at]] = max(merged[slots[at]], weights[row])
