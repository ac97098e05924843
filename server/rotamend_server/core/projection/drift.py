"""Measures how far stored values have drifted from a rotation, and brings them back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ...kernels.foundations import codes
from ...kernels.foundations.trigonometry import LARGEST_ANGLE
from ...kernels.projection import drift as kernels
from ...kernels.projection import orthogonal
from ..foundations.costs import FREE, PASS_WORK, Cost, matrix_work
from ..foundations.items import (
    EPSILON,
    Array,
    Codes,
    Flags,
    Integers,
    all_ok,
    blank_codes,
    code_where,
    first_of,
    norms,
    screened,
    transposed,
)
from ..foundations.parallel import itemwise, share_out
from .closest import closest_rotation
from .factors import gram_error, measures_of

Method: TypeAlias = Literal["closest", "gram_schmidt", "bjorck"]

# The squares of a larger drift overflow.
_LARGEST_DRIFT = 1e150
# Nanoseconds for a determinant, beyond reading the matrix.
_INSPECTION_WORK = 500
_ACCEPTED_DRIFT = 0.01  # Rounding to three decimals gives a drift of at most 0.001·n,
_DIMENSIONS_PER_UNIT_DRIFT = 300  # and this leaves room for three times that.
MATRIX_ROUNDING = 8 * EPSILON  # Up to this drift, a 3×3 matrix is exact to rounding,
_QUATERNION_ROUNDING = 4 * EPSILON  # and up to this a quaternion.
_METHODS: dict[Method, int] = {
    "closest": kernels.CLOSEST,
    "gram_schmidt": kernels.GRAM_SCHMIDT,
    "bjorck": kernels.BJORCK,
}


@dataclass(slots=True)
class Policy:
    """Leave drift up to `tolerance` (by default, rounding), and refuse drift beyond `max_drift`."""

    max_drift: float
    tolerance: float | None = None
    method: Method = "closest"


@dataclass(slots=True)
class Repair:
    """Values in the format they came in. An invalid item holds some harmless rotation."""

    values: Array
    drift: Array
    correction: Array
    status: Codes


@dataclass(frozen=True)
class Inspection:
    drift: Array
    determinant: Array
    is_rotation: Flags
    status: Codes


def accepted_drift(dimension: int) -> float:
    """The most drift that an operation takes silently."""
    return max(_ACCEPTED_DRIFT, dimension / _DIMENSIONS_PER_UNIT_DRIFT)


def inspect_matrices(matrices: Array, tolerance: float) -> Inspection:
    drift, determinant, sign, status = _measure(matrices)
    status = first_of(status, code_where(sign < 0, codes.REFLECTED))
    return Inspection(drift, determinant, (drift <= tolerance) & (sign > 0), status)


def _measure(matrices: Array) -> tuple[Array, Array, Array, Codes]:
    """‖MᵀM − I‖_F, the determinant, its sign (which survives underflow), and faults."""
    matrices, status = screened(matrices)
    count, n, _ = matrices.shape
    drift, determinant, sign = np.empty((3, count))

    def measure(part: slice) -> None:
        found = measures_of(matrices[part])
        drift[part], determinant[part], sign[part] = found.drift, found.determinant, found.sign

    share_out(count, matrix_work(n), measure)
    return drift, determinant, sign, status


def quickly_accepted(values: Array, *, are_poses: bool = False) -> tuple[Array, Array] | None:
    """The repaired quaternions, small matrices or poses and their drifts, if nearly all are exact.

    That is the usual input, and mostly needs no copy. The values are then a read-only view.
    """
    drifts = np.empty(len(values))
    if values.ndim == 2:
        inexact = 0 if kernels.are_exact_quaternions(values, _QUATERNION_ROUNDING, drifts) else -1
    elif are_poses or values.shape[1] <= 3:
        inexact = kernels.count_inexact(values, MATRIX_ROUNDING, _ACCEPTED_DRIFT, drifts)
    else:
        return None
    if inexact < 0:
        return None
    if inexact:
        values, loose = values.copy(), np.flatnonzero(drifts > MATRIX_ROUNDING)
        values[loose] = repair_matrices(
            values[loose], Policy(_ACCEPTED_DRIFT), are_poses=are_poses
        ).values
    else:
        values = values.view()
        values.setflags(write=False)
    return values, drifts


def repair_matrices(matrices: Array, policy: Policy, *, are_poses: bool = False) -> Repair:
    count, n = len(matrices), 3 if are_poses else matrices.shape[1]
    tolerance = MATRIX_ROUNDING * max(1, n / 3) if policy.tolerance is None else policy.tolerance
    max_drift = min(policy.max_drift, _LARGEST_DRIFT)
    if n <= 3:
        fit = Repair(np.empty(matrices.shape), np.empty(count), np.empty(count), blank_codes(count))
        given = matrices, _METHODS[policy.method], tolerance, max_drift
        found = fit.values, fit.drift, fit.correction, fit.status
        itemwise(count, PASS_WORK, kernels.repair_matrices, *given, *found)
        return fit
    fit = _unrepaired(matrices, max_drift)
    moving = np.flatnonzero((fit.status < codes.FAULT) & (fit.drift > tolerance))

    def repair(part: slice) -> None:
        items = moving[part]
        fit.values[items], status = _orthogonalized(matrices[items], policy.method)
        fit.status[items] = first_of(status, fit.status[items])
        fit.correction[items] = norms(fit.values[items] - matrices[items])

    share_out(len(moving), matrix_work(n), repair)
    return fit


def _unrepaired(matrices: Array, max_drift: float) -> Repair:
    drift, _, sign, status = _measure(matrices)
    faults = code_where(drift > max_drift, codes.DRIFTED, code_where(sign == 0, codes.SINGULAR))
    status = first_of(status, code_where(sign < 0, codes.MIRRORED, faults))
    values = matrices.copy()
    values[status != codes.OK] = np.eye(matrices.shape[1])
    return Repair(values, drift, np.zeros(len(matrices)), status)


def _orthogonalized(matrices: Array, method: Method) -> tuple[Array, Codes]:
    """May overwrite its argument."""
    count, n, _ = matrices.shape
    if method == "closest":
        fit = closest_rotation(matrices)
        return fit.rotation, fit.status
    status = all_ok(count)
    if method == "bjorck":
        status[_bjorck(matrices)] = codes.NOT_CONVERGED
    else:
        orthogonal.gram_schmidt(matrices)
    # With a very large max_drift, columns can be dependent to within rounding.
    lost = ~(measures_of(matrices).determinant > 0.5) & (status == codes.OK)
    matrices[lost], status[lost] = np.eye(n), codes.SINGULAR
    return matrices, status


def _bjorck(matrices: Array) -> Integers:
    """As the kernels' iteration, in place. Returns the items that have not settled."""
    drift, moving = norms(gram_error(matrices)), np.arange(len(matrices))
    matrices[drift > 1] /= np.sqrt(1 + drift[drift > 1, None, None])
    for _ in range(orthogonal.MAX_BJORCK_STEPS):
        some = matrices[moving]
        error = gram_error(some)
        matrices[moving] = some - some @ error / 2
        if not len(moving := moving[norms(error) ** 2 >= orthogonal.CONVERGED_SQUARES]):
            break
    return moving


def repair_quaternions(quaternions: Array, policy: Policy) -> Repair:
    count = len(quaternions)
    tolerance = _QUATERNION_ROUNDING if policy.tolerance is None else policy.tolerance
    values, status = np.empty((count, 4)), blank_codes(count)
    drift, correction = np.empty(count), np.empty(count)
    found = values, drift, correction, status
    kernels.repair_quaternions(quaternions, tolerance, policy.max_drift, *found)
    return Repair(values, drift, correction, status)


def continue_signs(
    quaternions: Array, offsets: Integers, previous: Sequence[float], status: Codes
) -> list[float]:
    """Remove sign flips in place, skipping invalid items. Returns where the last sequence ended.

    `previous` precedes the first sequence; zeros stand for nothing.
    """
    last = np.array(previous)
    kernels.remove_sign_flips(quaternions, offsets[1:] - offsets[:-1], last, status)
    return list(last.tolist())


def repair_axis_angles(values: Array, policy: Policy) -> Repair:
    """The axis drifts as a quaternion does."""
    angles, status = screened(np.ascontiguousarray(values[:, 3]), LARGEST_ANGLE)
    axes = values.copy()
    axes[:, 3] = 0
    fit = repair_quaternions(axes, policy)
    fit.status[fit.status == codes.ZERO_QUATERNION] = codes.ZERO_VECTOR
    fit.values[:, 3] = angles
    fit.values[fit.status != codes.OK] = 1, 0, 0, 0
    return Repair(fit.values, fit.drift, fit.correction, first_of(status, fit.status))


def repair_skew(matrices: Array, policy: Policy, bound: float) -> Repair:
    """The drift of a matrix that should be skew-symmetric is ‖S + Sᵀ‖_F."""
    matrices, status = screened(matrices, bound)
    drift = norms(matrices + transposed(matrices))
    moving = drift > (policy.tolerance or 0.0)
    values = np.where(moving[:, None, None], (matrices - transposed(matrices)) / 2, matrices)
    status = first_of(status, code_where(drift > policy.max_drift, codes.NOT_SKEW))
    return Repair(values, drift, moving * drift / 2, status)


def repair_free(values: Array, bound: float) -> Repair:
    """For formats in which any numbers make a rotation, so that nothing can drift."""
    values, status = screened(values, bound)
    return Repair(values, np.zeros(len(values)), np.zeros(len(values)), status)


def repair_cost(count: int, n: int, method: Method) -> Cost:
    return FREE if method == "closest" or n <= 3 else Cost(count * matrix_work(n))


def inspection_cost(count: int) -> Cost:
    return Cost(count * _INSPECTION_WORK)
