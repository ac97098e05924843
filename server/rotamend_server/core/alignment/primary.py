"""The rotation model with one vector of infinite weight, which is aligned exactly."""

import numpy as np

from ...kernels.alignment.tuning import ALIGNMENT
from ...kernels.foundations import codes
from ..algebra.operations import between, directions
from ..foundations.groups import for_each_row, group_reduce
from ..foundations.items import Array, Codes, Flags, code_where, norms, transposed
from ..projection.factors import polished
from . import least_squares
from .degeneracies import checked_fit
from .problems import Alignment, Problems, Settings, fit_around

# What is left of a parallel vector is under this share of it, and must not decide the turn.
_ROUNDING = 1e-14


def align_with_primaries(
    problems: Problems, settings: Settings, status: Codes, is_primary: Flags
) -> Alignment:
    """A problem has at most one primary row, whose vectors are not zero and whose weight is one.

    The bound is that of a fit in which this row outweighs all others.
    """
    offsets, others = problems.offsets, problems.all_weights * ~is_primary
    sizes = norms(problems.source) * norms(problems.target)
    needed = (
        ALIGNMENT.primary_weight
        * for_each_row(group_reduce(np.add, others * sizes, offsets), offsets)
        / sizes
    )
    heavy = np.where(np.isfinite(needed) & (needed > 0), needed, ALIGNMENT.primary_weight)
    fit = checked_fit(problems.weighted(np.where(is_primary, heavy, others)), settings, status)

    rows = np.flatnonzero(is_primary)
    chosen = np.searchsorted(offsets, rows, side="right") - 1
    solved = fit.status[chosen] < codes.INVALID
    rows, chosen = rows[solved], chosen[solved]
    some, axis = problems.weighted(others).take(chosen), directions(problems.target[rows])
    shortest = between(problems.source[rows], problems.target[rows])[0].matrices
    fit.rotation[chosen] = rotation = _best_turn_about(axis, shortest, some)
    fit.rmsd[chosen] = fit_around(some, rotation, "rotation")[2]
    if fit.covariance is not None:
        along = axis[:, :, None] * axis[:, None]
        variance = np.sum(along * fit.covariance[chosen], axis=(1, 2), keepdims=True)
        fit.covariance[chosen] = variance * along
    if fit.weak_axis is not None:
        fit.weak_axis[chosen] = least_squares.with_canonical_signs(axis)
    return fit


def _best_turn_about(axis: Array, start: Array, problems: Problems) -> Array:
    """`start`, followed by the turn that keeps `axis` and best aligns the parts across it."""
    count, n = axis.shape
    if n == 2:
        return start
    upright = between(axis, np.eye(n)[-1:])[0].matrices

    def across(frames: Array, vectors: Array) -> Array:
        parts = np.einsum("kij,kj->ki", for_each_row(frames, problems.offsets), vectors)[:, :-1]
        return np.asarray(parts * (norms(parts) > _ROUNDING * norms(vectors))[:, None])

    source, target = across(upright @ start, problems.source), across(upright, problems.target)
    flat = Problems(source, target, problems.weights, problems.offsets)
    has_others = group_reduce(np.maximum, problems.all_weights, problems.offsets) > 0
    status = code_where(~has_others, codes.INVALID)
    turn = np.tile(np.eye(n), (count, 1, 1))
    turn[:, :-1, :-1] = least_squares.solve(flat, Settings("rotation"), status)[0].rotation
    return polished(transposed(upright) @ turn @ upright @ start)
