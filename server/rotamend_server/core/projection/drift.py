"""Measures how far stored values have drifted from a rotation, and brings them back."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ...kernels.foundations import codes
from ...kernels.foundations.trigonometry import LARGEST_ANGLE
from ...kernels.projection import drift as kernels
from ..foundations.cancellation import slices_with_checkpoints
from ..foundations.costs import FREE, Cost, matrix_work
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
    units,
)
from .closest import closest_rotation, gram_error

Method: TypeAlias = Literal["closest", "gram_schmidt", "bjorck"]

# The squares of a larger drift overflow.
_LARGEST_DRIFT = 1e150
# Nanoseconds for a determinant, beyond reading the matrix.
_INSPECTION_WORK = 500
# Rounding to three decimals gives a drift of at most 0.001·n; this leaves room for three times
# that.
_ACCEPTED_DRIFT, _DIMENSIONS_PER_UNIT_DRIFT = 0.01, 300


@dataclass(frozen=True)
class Policy:
    """Leave drift up to `tolerance` (by default, rounding), and refuse drift beyond `max_drift`."""

    max_drift: float
    tolerance: float | None = None
    method: Method = "closest"


@dataclass(frozen=True)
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
    for part in slices_with_checkpoints(count, matrix_work(n)):
        unit = units(matrices[part])
        drift[part] = np.nan_to_num(norms(gram_error(matrices[part])), nan=np.inf, posinf=np.inf)
        scaled = np.linalg.det(matrices[part] / unit)
        determinant[part] = np.ldexp(scaled, n * (np.frexp(unit.ravel())[1] - 1))
        sign[part] = np.sign(scaled)
    return drift, determinant, sign, status


def repair_matrices(matrices: Array, policy: Policy) -> Repair:
    count, n, _ = matrices.shape
    tolerance = 8 * EPSILON * max(1, n / 3) if policy.tolerance is None else policy.tolerance
    max_drift = min(policy.max_drift, _LARGEST_DRIFT)
    if n == 3:
        fit = Repair(np.empty(matrices.shape), np.empty(count), np.empty(count), blank_codes(count))
        kernels.repair_matrices(
            matrices, tolerance, max_drift, fit.values, fit.drift, fit.correction, fit.status
        )
        if policy.method == "closest":
            return fit
    else:
        fit = _unrepaired(matrices, max_drift)
    moving = np.flatnonzero((fit.status < codes.FAULT) & (fit.drift > tolerance))
    for part in slices_with_checkpoints(len(moving), matrix_work(n)):
        items = moving[part]
        fit.values[items], status = _orthogonalized(matrices[items], policy.method)
        fit.status[items] = first_of(status, fit.status[items])
        fit.correction[items] = norms(fit.values[items] - matrices[items])
    return fit


def _unrepaired(matrices: Array, max_drift: float) -> Repair:
    drift, _, sign, status = _measure(matrices)
    faults = code_where(drift > max_drift, codes.DRIFTED, code_where(sign == 0, codes.SINGULAR))
    status = first_of(status, code_where(sign < 0, codes.MIRRORED, faults))
    values = np.where((status == codes.OK)[:, None, None], matrices, np.eye(matrices.shape[1]))
    return Repair(values, drift, np.zeros(len(matrices)), status)


def _orthogonalized(matrices: Array, method: Method) -> tuple[Array, Codes]:
    """May overwrite its argument."""
    count, n, _ = matrices.shape
    if method == "closest":
        fit = closest_rotation(matrices)
        return fit.rotation, fit.status
    status = all_ok(count)
    if method == "bjorck":
        kernels.bjorck(matrices, np.empty((2, n, n)), status)
    else:
        kernels.gram_schmidt(matrices)
    # With a very large max_drift, columns can be dependent to within rounding.
    lost = ~(np.linalg.det(matrices) > 0.5) & (status == codes.OK)
    matrices[lost], status[lost] = np.eye(n), codes.SINGULAR
    return matrices, status


def repair_quaternions(quaternions: Array, policy: Policy) -> Repair:
    count = len(quaternions)
    tolerance = 4 * EPSILON if policy.tolerance is None else policy.tolerance
    values, drift, status = np.empty((count, 4)), np.empty(count), blank_codes(count)
    kernels.repair_quaternions(quaternions, tolerance, policy.max_drift, values, drift, status)
    return Repair(values, drift, drift * (drift > tolerance), status)


def continue_signs(quaternions: Array, offsets: Integers, previous: Array, status: Codes) -> Array:
    """Remove sign flips in place, skipping invalid items. Returns where the last sequence ended.

    `previous` precedes the first sequence; zeros stand for nothing.
    """
    kernels.remove_sign_flips(quaternions, np.diff(offsets), previous, status)
    start = offsets[max(len(offsets) - 2, 0)]
    valid = np.flatnonzero(status[start:] < codes.FAULT)
    if len(valid):
        return np.asarray(quaternions[start + valid[-1]])
    return previous if len(offsets) <= 2 else np.zeros(4)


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
    return FREE if method == "closest" else Cost(count * matrix_work(n))


def inspection_cost(count: int) -> Cost:
    return Cost(count * _INSPECTION_WORK)
