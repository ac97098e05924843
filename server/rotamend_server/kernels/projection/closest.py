"""Closest rotations: the tuned 3×3 path, and Newton's polar iteration for any size."""

import math

from ..foundations import codes
from ..foundations.blocks import load_matrix, store
from ..foundations.jit import (
    CodesOut,
    NumbersOut,
    RowsOut,
    Stack,
    StackOut,
    helper,
    kernel,
    routine,
)
from ..foundations.lanes import WIDTH, Real, any_lane, select, splat
from ..foundations.svd import SERIES_REACH, from_series, from_svd, gram_error
from ..foundations.vectors import (
    EPSILON,
    IDENTITY,
    Matrix,
    determinant,
    frobenius,
    matrix_is_finite,
    matrix_peak,
    matrix_scale,
    matrix_scale_add,
    unit_of,
)

# The scaled iteration needs about ten at any condition; this only bounds the loop.
_MAX_NEWTON_STEPS = 40


@routine
def project_by_svd(m: Matrix) -> tuple[Matrix, Real, Real]:
    """The closest rotation, its distance and its code, for any input at all."""
    finite = matrix_is_finite(m)
    m = select(finite, m, IDENTITY)
    unit = unit_of(matrix_peak(m))
    rotation, singular, _, level = from_svd(matrix_scale(1.0 / unit, m), splat(0.0))
    code = select(singular[2] < -level, codes.REFLECTED, codes.OK)
    code = select(singular[1] + singular[2] <= level, codes.AMBIGUOUS, code)
    difference = matrix_scale_add(-1.0, rotation, m)
    unit = unit_of(matrix_peak(difference))
    distance = unit * frobenius(matrix_scale(1.0 / unit, difference))
    return rotation, distance, select(finite, code, codes.NOT_FINITE)


@kernel
def project(
    matrices: Stack, always_svd: bool, rotations: StackOut, distances: NumbersOut, status: CodesOut
) -> None:
    for start in range(0, len(matrices), WIDTH):
        m = load_matrix(matrices, start)
        error = gram_error(m)
        near = (frobenius(error) <= SERIES_REACH) & (determinant(m) > 0.0) & (not always_svd)
        rotation, distance, code = m, splat(0.0), splat(codes.OK)
        if any_lane(near):
            rotation = from_series(m, error)
            distance = frobenius(matrix_scale_add(-1.0, rotation, m))
        if any_lane(~near):
            rotation, distance, code = select(near, (rotation, distance, code), project_by_svd(m))
        store(rotations, start, rotation)
        store(distances, start, distance)
        store(status, start, code)


@helper
def _size(m: RowsOut) -> float:
    squares = 0.0
    for i in range(len(m)):
        for j in range(len(m)):
            squares += m[i, j] * m[i, j]
    return math.sqrt(squares)


@routine
def _invert(m: RowsOut, pivots: RowsOut, result: RowsOut) -> None:
    """Gaussian elimination with complete pivoting, which overwrites m.

    A pivot below rounding level is raised to it. That inverts a matrix within rounding of m, so a
    singular m needs no special case.
    """
    n = len(m)
    smallest = EPSILON * _size(m) / n
    for i in range(n):
        for j in range(n):
            result[i, j] = i == j
    for k in range(n):
        row, column = k, k
        for i in range(k, n):
            for j in range(k, n):
                if abs(m[i, j]) > abs(m[row, column]):
                    row, column = i, j
        pivots[0, k] = column
        for j in range(n):
            m[k, j], m[row, j] = m[row, j], m[k, j]
            result[k, j], result[row, j] = result[row, j], result[k, j]
        for i in range(n):
            m[i, k], m[i, column] = m[i, column], m[i, k]
        m[k, k] = math.copysign(max(abs(m[k, k]), smallest), m[k, k])
        for i in range(k + 1, n):
            factor = m[i, k] / m[k, k]
            for j in range(n):
                m[i, j] -= factor * m[k, j]
                result[i, j] -= factor * result[k, j]
    for k in range(n - 1, -1, -1):
        for i in range(k + 1, n):
            for j in range(n):
                result[k, j] -= m[k, i] * result[i, j]
        for j in range(n):
            result[k, j] /= m[k, k]
    for k in range(n - 1, -1, -1):
        other = int(pivots[0, k])
        for j in range(n):
            result[k, j], result[other, j] = result[other, j], result[k, j]


@kernel
def newton_polar(matrices: StackOut, scratch: StackOut, status: CodesOut) -> None:
    """Replace each non-zero matrix by its orthogonal polar factor. `scratch` holds three matrices.

    X ← (γX + X⁻ᵀ/γ)/2 with the Frobenius-norm scaling γ (Higham, Functions of Matrices, §8.6).
    """
    copy, pivots, inverse = scratch[0], scratch[1], scratch[2]
    for item in range(len(matrices)):
        x = matrices[item]
        status[item] = codes.NOT_CONVERGED
        for _ in range(_MAX_NEWTON_STEPS):
            for i in range(len(x)):
                for j in range(len(x)):
                    copy[i, j] = x[i, j]
            _invert(copy, pivots, inverse)
            gamma = math.sqrt(_size(inverse) / _size(x))
            change = 0.0
            for i in range(len(x)):
                for j in range(len(x)):
                    updated = 0.5 * (gamma * x[i, j] + inverse[j, i] / gamma)
                    change += (updated - x[i, j]) ** 2
                    x[i, j] = updated
            if change < EPSILON:
                status[item] = codes.OK
                break
