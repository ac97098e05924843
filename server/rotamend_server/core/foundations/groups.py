"""Batches whose items are groups of rows: point sets to align, rotations to average."""

import numpy as np

from ...kernels.foundations import codes
from .items import (
    Array,
    Codes,
    Integers,
    all_ok,
    code_where,
    first_of,
    has_faults,
    offsets_of,
    screened,
)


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


def for_each_row(values: Array, offsets: Integers) -> Array:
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


def chosen_groups(offsets: Integers, chosen: Integers) -> tuple[Integers, Integers]:
    """The rows of these groups, and the groups' offsets among those rows."""
    counts = offsets[chosen + 1] - offsets[chosen]
    within = offsets_of(counts)
    return np.arange(within[-1]) + np.repeat(offsets[chosen] - within[:-1], counts), within
