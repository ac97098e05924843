"""Batches whose items are groups of rows: point sets to align, rotations to average."""

import os
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ...kernels.foundations import codes
from ...kernels.foundations import groups as kernels
from .items import (
    Array,
    Codes,
    Flags,
    Integers,
    all_ok,
    code_where,
    first_of,
    has_faults,
    offsets_of,
    screened,
)

_Element = TypeVar("_Element", bound=np.generic)
# No input makes the hashes collide in every process.
_HASH_SEED = int.from_bytes(os.urandom(7))


def group_faults(status: Codes, offsets: Integers) -> Codes:
    """For each group, the fault of its first invalid row."""
    result = all_ok(len(offsets) - 1)
    if has_faults(status):
        rows = np.flatnonzero(status >= codes.FAULT)[::-1]
        result[np.searchsorted(offsets, rows, side="right") - 1] = status[rows]
    return result


def group_reduce(operation: np.ufunc, values: Array, offsets: Integers) -> Array:
    """One value for each group; zero for an empty one."""
    filled = offsets[1:] > offsets[:-1]
    result = np.zeros((len(filled), *values.shape[1:]))
    if filled.any():
        result[filled] = operation.reduceat(values, offsets[:-1][filled], axis=0)
    return result


def checked_weights(weights: Array, offsets: Integers) -> tuple[Array, Codes]:
    """The weights with unusable ones set to zero, and each group's fault."""
    weights, status = screened(weights)
    status = group_faults(first_of(status, code_where(weights < 0, codes.NEGATIVE_WEIGHT)), offsets)
    weights = np.maximum(weights, 0.0)
    weightless = (group_reduce(np.maximum, weights, offsets) == 0) & (offsets[1:] > offsets[:-1])
    return weights, first_of(status, code_where(weightless, codes.NO_WEIGHT))


def for_each_row(values: NDArray[_Element], offsets: Integers) -> NDArray[_Element]:
    """Each group's value, repeated for its rows."""
    return np.repeat(values, np.diff(offsets), axis=0)


def shares_of(weights: Array | None, offsets: Integers) -> Array:
    """The weights, scaled to add up to one in each group that has any."""
    shares = np.ones(offsets[-1]) if weights is None else weights
    for combine in (np.maximum, np.add):
        size = group_reduce(combine, shares, offsets)
        shares = shares / for_each_row(np.where(size > 0, size, 1.0), offsets)
    return shares


def group_means(values: Array, shares: Array, offsets: Integers) -> Array:
    return group_reduce(np.add, values * shares.reshape(-1, *[1] * (values.ndim - 1)), offsets)


def group_counts(flags: Flags, offsets: Integers, most: int | None = None) -> Integers:
    """How many of each group's rows are marked, or of its first `most`."""
    stops = offsets[1:] if most is None else np.minimum(offsets[1:], offsets[:-1] + most)
    counts = np.empty(len(stops), np.int64)
    kernels.count_flags(flags.view(np.uint8), offsets, stops, counts)
    return counts


def group_ranked(values: Array, offsets: Integers, ranks: Integers) -> Array:
    """The value of this rank in each group, counted from zero; infinite if there is none."""
    found = np.full(len(ranks), np.inf)
    kernels.select_ranks(values.copy(), offsets, ranks, found)
    return found


def group_medians(values: Array, offsets: Integers) -> Array:
    counts, values = np.diff(offsets), values.copy()
    middles = np.full((2, len(counts)), np.inf)
    for ranks, found in zip(((counts - 1) // 2, counts // 2), middles, strict=True):
        kernels.select_ranks(values, offsets, ranks, found)
    return np.asarray(middles[0] / 2 + middles[1] / 2)


def rows_from(firsts: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """So many rows from each of these, and the offsets of those runs among them."""
    within = offsets_of(counts)
    return np.arange(within[-1]) + np.repeat(firsts - within[:-1], counts), within


def chosen_groups(offsets: Integers, chosen: Integers) -> tuple[Integers, Integers]:
    """The rows of these groups, and the groups' offsets among those rows."""
    return rows_from(offsets[chosen], offsets[chosen + 1] - offsets[chosen])


def without_repeats(rows: Array, weights: Array, offsets: Integers) -> Array:
    """Weights under which the equal rows of a group count once, as the heaviest of them."""
    table = np.empty(kernels.SLOTS * np.diff(offsets).max(initial=0), np.int64)
    merged = np.zeros(len(weights))
    kernels.merge_repeats(np.ascontiguousarray(rows), weights, offsets, _HASH_SEED, table, merged)
    return merged


def distinct_rows(rows: Array, offsets: Integers) -> Integers:
    """The first of each set of equal rows in a group."""
    return np.flatnonzero(without_repeats(rows, np.ones(len(rows)), offsets))
