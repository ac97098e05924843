"""Measures drift and removes it. An invalid item comes out as the identity, with its fault."""

import math

from ..foundations import codes
from ..foundations.blocks import load_matrix, load_quaternion, store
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
)
from ..foundations.lanes import WIDTH, any_lane, select, splat
from ..foundations.quaternions import ONE, inner, read_quaternion, renormalized, times, vector_part
from ..foundations.svd import SERIES_REACH, from_series, gram_error
from ..foundations.vectors import (
    EPSILON,
    IDENTITY,
    determinant,
    frobenius,
    matrix_is_finite,
    matrix_scale_add,
    peak,
    unit_of,
)
from .closest import project_by_svd

# Each step lifts a small singular value by half, so this many reach one from rounding level.
_MAX_BJORCK_STEPS = 100


@kernel
def repair_matrices(
    matrices: Stack,
    tolerance: float,
    max_drift: float,
    repaired: StackOut,
    drifts: NumbersOut,
    corrections: NumbersOut,
    status: CodesOut,
) -> None:
    for start in range(0, len(matrices), WIDTH):
        m = load_matrix(matrices, start)
        error = gram_error(m)
        drift, volume = frobenius(error), determinant(m)
        valid = (drift <= max_drift) & (volume > 0.0)
        moving = valid & (drift > tolerance)
        rotation, correction, code = m, splat(0.0), splat(codes.OK)
        if any_lane(moving):
            rotation = from_series(m, error)
            far = moving & (drift > SERIES_REACH)
            if any_lane(far):
                projected, _, projected_code = project_by_svd(m)
                rotation, code = select(far, (projected, projected_code), (rotation, code))
            rotation = select(moving, rotation, m)
            correction = frobenius(matrix_scale_add(-1.0, rotation, m))
        if any_lane(~valid):
            fault = select(drift <= max_drift, codes.SINGULAR, codes.DRIFTED)
            fault = select(volume < 0.0, codes.MIRRORED, fault)
            fault = select(matrix_is_finite(m), fault, codes.NOT_FINITE)
            rotation, code = select(valid, (rotation, code), (IDENTITY, fault))
        store(repaired, start, rotation)
        store(drifts, start, drift)
        store(corrections, start, correction)
        store(status, start, code)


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
def _column_dot(m: RowsOut, a: int, b: int, start: float) -> float:
    for i in range(len(m)):
        start += m[i, a] * m[i, b]
    return start


@kernel
def gram_schmidt(matrices: StackOut) -> None:
    """Orthonormalise columns in order. The second pass removes the rounding of the first."""
    for m in matrices:
        for column in range(len(m)):
            for _ in range(2):
                for earlier in range(column):
                    overlap = _column_dot(m, earlier, column, 0.0)
                    for i in range(len(m)):
                        m[i, column] -= overlap * m[i, earlier]
                size = math.sqrt(_column_dot(m, column, column, 0.0))
                for i in range(len(m)):
                    m[i, column] /= size


@kernel
def bjorck(matrices: StackOut, scratch: StackOut, status: CodesOut) -> None:
    """X ← X·(I − E/2) with E = XᵀX − I (Björck and Bowie 1971). `scratch` holds two matrices."""
    error, change = scratch[0], scratch[1]
    for item in range(len(matrices)):
        x, n = matrices[item], len(error)
        status[item] = codes.NOT_CONVERGED
        for step in range(_MAX_BJORCK_STEPS):
            squares = 0.0
            for i in range(n):
                for j in range(n):
                    error[i, j] = _column_dot(x, i, j, -1.0 if i == j else 0.0)
                    squares += error[i, j] ** 2
            # The iteration needs singular values under √3; ‖X‖₂² ≤ 1 + ‖E‖_F.
            shrinking = step == 0 and squares > 1.0
            for i in range(n):
                for j in range(n):
                    change[i, j] = 0.0
                    for k in range(n):
                        change[i, j] += x[i, k] * error[k, j]
            for i in range(n):
                for j in range(n):
                    if shrinking:
                        x[i, j] /= math.sqrt(1.0 + math.sqrt(squares))
                    else:
                        x[i, j] -= 0.5 * change[i, j]
            if squares < EPSILON / 8:
                status[item] = codes.OK
                break
