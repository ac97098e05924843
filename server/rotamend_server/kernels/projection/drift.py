"""Measures drift and removes it. An invalid item comes out as the identity, with its fault."""

import math

from ..foundations import codes
from ..foundations.blocks import load_quaternion, store
from ..foundations.jit import (
    Codes,
    CodesOut,
    Integers,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    Stack,
    StackOut,
    helper,
    kernel,
    routine,
)
from ..foundations.lanes import WIDTH, Real, any_lane, select, splat
from ..foundations.quaternions import ONE, inner, read_quaternion, renormalized, times, vector_part
from ..foundations.squares import load_pose, load_small, load_square, pose_fault, replace_square
from ..foundations.svd import SERIES_REACH, from_series, gram_error, schulz_step
from ..foundations.vectors import (
    EPSILON,
    IDENTITY,
    Matrix,
    Vector,
    determinant,
    dot,
    frobenius,
    matrix_is_finite,
    matrix_scale,
    matrix_scale_add,
    norm,
    peak,
    scale,
    scale_add,
    transpose,
    unit_of,
)
from .closest import project_by_svd, project_in_plane

CLOSEST, GRAM_SCHMIDT, BJORCK = range(3)
# Each step lifts a small singular value by half, so this many reach one from rounding level.
MAX_BJORCK_STEPS = 100
# After a step from less squared drift than this, only rounding is left.
SETTLED_SQUARES = EPSILON / 8
# With less drift, no singular value is near zero.
_REGULAR = 0.9


@helper
def _without(v: Vector, unit: Vector) -> Vector:
    return scale_add(-dot(v, unit), unit, v)


@helper
def _unit(v: Vector) -> Vector:
    return scale(1.0 / norm(v), v)


@helper
def _nearly_unit(v: Vector) -> Vector:
    return scale_add(-0.5 * (dot(v, v) - 1.0), v, v)


@routine
def _by_gram_schmidt(m: Matrix) -> tuple[Matrix, Real]:
    """Orthonormalise columns in order. The second pass removes the rounding of the first."""
    x, y, z = transpose(m)
    x = _unit(x)
    y = _unit(_without(y, x))
    z = _unit(_without(_without(z, x), y))
    x = _nearly_unit(x)
    y = _nearly_unit(_unit(_without(y, x)))
    z = _nearly_unit(_unit(_without(_without(z, x), y)))
    return transpose((x, y, z)), splat(codes.OK)


@routine
def _by_bjorck(m: Matrix, error: Matrix, drift: Real) -> tuple[Matrix, Real]:
    """X ← X·(I − E/2) with E = XᵀX − I (Björck and Bowie 1971)."""
    # The iteration needs singular values under √3; ‖X‖₂² ≤ 1 + ‖E‖_F.
    if any_lane(drift > 1.0):
        m = matrix_scale(select(drift > 1.0, 1.0 / math.sqrt(1.0 + drift), 1.0), m)
        error = gram_error(m)
    moving = drift > 0.0
    for _ in range(MAX_BJORCK_STEPS):
        m = select(moving, schulz_step(m, error), m)
        squares = dot(error[0], error[0]) + dot(error[1], error[1]) + dot(error[2], error[2])
        moving = moving & (squares >= SETTLED_SQUARES)
        if not any_lane(moving):
            break
        error = gram_error(m)
    return m, select(moving, codes.NOT_CONVERGED, codes.OK)


@kernel
def repair_matrices(
    items: Stack,
    method: int,
    tolerance: float,
    max_drift: float,
    repaired: StackOut,
    drifts: NumbersOut,
    corrections: NumbersOut,
    status: CodesOut,
) -> None:
    """For 2×2 and 3×3 matrices, and poses."""
    for start in range(0, len(items), WIDTH):
        m = load_square(items, start)
        error = gram_error(m)
        drift, volume = frobenius(error), determinant(m)
        valid = (drift <= max_drift) & (volume > 0.0)
        moving = valid & (drift > tolerance)
        rotation, correction, code = m, splat(0.0), splat(codes.OK)
        if any_lane(moving):
            rotation = from_series(m, error) if method == CLOSEST else m
            far = moving & (drift > (SERIES_REACH if method == CLOSEST else _REGULAR))
            if any_lane(far):
                safe = select(far, m, IDENTITY)
                found = project_in_plane(safe) if items.shape[2] == 2 else project_by_svd(safe)
                rotation, code = select(far, (found[0], found[2]), (rotation, code))
            if method != CLOSEST:
                rotation, own = (
                    _by_gram_schmidt(m)
                    if method == GRAM_SCHMIDT
                    else _by_bjorck(m, error, select(moving, drift, 0.0))
                )
                # With a very large max_drift, columns can be dependent to within rounding.
                lost = ~(determinant(rotation) > 0.5) & (own == codes.OK)
                rotation, own = select(lost, (IDENTITY, codes.SINGULAR), (rotation, own))
                code = select(moving & ~(own == codes.OK), own, code)
            rotation = select(moving, rotation, m)
            correction = frobenius(matrix_scale_add(-1.0, rotation, m))
        if any_lane(~valid):
            fault = select(drift <= max_drift, codes.SINGULAR, codes.DRIFTED)
            fault = select(volume < 0.0, codes.MIRRORED, fault)
            fault = select(matrix_is_finite(m), fault, codes.NOT_FINITE)
            rotation, code = select(valid, (rotation, code), (IDENTITY, fault))
        store(drifts, start, drift)
        store(corrections, start, correction)
        store(status, start, replace_square(items, repaired, start, rotation, code, True))


@kernel
def are_exact_matrices(items: Stack, tolerance: float, drifts: NumbersOut) -> bool:
    """Whether `repair_matrices` would leave all as they are. If so, it also gives their drifts."""
    for start in range(0, len(items), WIDTH):
        if items.shape[2] == 4:
            pose = load_pose(items, start)
            m, code = pose[0], pose_fault(pose, codes.OK)
        else:
            m, code = load_small(items, start), splat(codes.OK)
        drift = frobenius(gram_error(m))
        if any_lane(~((drift <= tolerance) & (determinant(m) > 0.0) & (code == codes.OK))):
            return False
        store(drifts, start, drift)
    return True


@kernel
def are_exact_quaternions(quaternions: Rows, tolerance: float, drifts: NumbersOut) -> bool:
    for start in range(0, len(quaternions), WIDTH):
        q = load_quaternion(quaternions, start)
        drift = abs(math.sqrt(inner(q, q)) - 1.0)
        if any_lane(~(drift <= tolerance)):
            return False
        store(drifts, start, drift)
    return True


@kernel
def repair_quaternions(
    quaternions: Rows,
    tolerance: float,
    max_drift: float,
    repaired: RowsOut,
    drifts: NumbersOut,
    status: CodesOut,
) -> None:
    """Works on either component order."""
    for start in range(0, len(quaternions), WIDTH):
        q = load_quaternion(quaternions, start)
        drift, code = abs(math.sqrt(inner(q, q)) - 1.0), splat(codes.OK)
        if any_lane(~(drift <= min(tolerance, max_drift, 0.5))):
            unit = unit_of(max(peak(vector_part(q)), abs(q[3])))
            scaled = times(1.0 / unit, q)
            size = math.sqrt(inner(scaled, scaled))
            drift = abs(unit * size - 1.0)
            code = select(drift <= max_drift, codes.OK, codes.DRIFTED)
            code = select(size == 0.0, codes.ZERO_QUATERNION, code)
            code = select(size < math.inf, code, codes.NOT_FINITE)
            scaled = scaled[0] / size, scaled[1] / size, scaled[2] / size, scaled[3] / size
            q = select(code == codes.OK, select(drift <= tolerance, q, renormalized(scaled)), ONE)
        store(repaired, start, q)
        store(drifts, start, drift)
        store(status, start, code)


@kernel
def remove_sign_flips(
    quaternions: RowsOut, counts: Integers, previous: Numbers, status: Codes
) -> None:
    """Negate quaternions as needed along each sequence. `previous` precedes the first."""
    last, first = read_quaternion(previous), 0
    for count in counts:
        for item in range(first, first + count):
            if status[item] < codes.FAULT:
                q = read_quaternion(quaternions[item])
                last = times(-1.0, q) if inner(q, last) < 0.0 else q
                for k in range(4):
                    quaternions[item, k] = last[k]
        last, first = (0.0, 0.0, 0.0, 0.0), first + count


@helper
def _column_dot(m: RowsOut, a: int, b: int) -> float:
    total = 0.0
    for i in range(len(m)):
        total += m[i, a] * m[i, b]
    return total


@kernel
def gram_schmidt(matrices: StackOut) -> None:
    """As `_by_gram_schmidt`, in place and for any size."""
    for m in matrices:
        for column in range(len(m)):
            for _ in range(2):
                for earlier in range(column):
                    overlap = _column_dot(m, earlier, column)
                    for i in range(len(m)):
                        m[i, column] -= overlap * m[i, earlier]
                size = math.sqrt(_column_dot(m, column, column))
                for i in range(len(m)):
                    m[i, column] /= size
