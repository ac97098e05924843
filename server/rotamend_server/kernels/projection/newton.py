"""Newton's polar iteration for matrices of any size, one at a time."""

import math

from ..foundations import codes
from ..foundations.jit import CodesOut, NumbersOut, RowsOut, StackOut, View, helper, kernel, routine
from ..foundations.vectors import EPSILON

# The scaled iteration needs about ten at any condition; this only bounds the loop.
_MAX_NEWTON_STEPS = 40


@helper
def _size(m: RowsOut) -> float:
    squares = 0.0
    for i in range(len(m)):
        for j in range(len(m)):
            squares += m[i, j] * m[i, j]
    return math.sqrt(squares)


@helper
def _subtract(row: View, factor: float, other: View) -> None:
    for j in range(len(row)):
        row[j] -= factor * other[j]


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
        row, column, largest = k, k, 0.0
        for i in range(k, n):
            for j in range(k, n):
                if abs(m[i, j]) > largest:
                    row, column, largest = i, j, abs(m[i, j])
        pivots[0, k] = column
        for j in range(n):
            m[k, j], m[row, j] = m[row, j], m[k, j]
            result[k, j], result[row, j] = result[row, j], result[k, j]
        for i in range(n):
            m[i, k], m[i, column] = m[i, column], m[i, k]
        m[k, k] = math.copysign(max(abs(m[k, k]), smallest), m[k, k])
        for i in range(k + 1, n):
            factor = m[i, k] / m[k, k]
            _subtract(m[i, k:], factor, m[k, k:])
            _subtract(result[i], factor, result[k])
    for k in range(n - 1, -1, -1):
        for i in range(k + 1, n):
            _subtract(result[k], m[k, i], result[i])
        for j in range(n):
            result[k, j] /= m[k, k]
    for k in range(n - 1, -1, -1):
        other = int(pivots[0, k])
        for j in range(n):
            result[k, j], result[other, j] = result[other, j], result[k, j]


@kernel
def newton_polar(
    matrices: StackOut, scratch: StackOut, conditions: NumbersOut, status: CodesOut
) -> None:
    """Replace each non-zero matrix by its orthogonal polar factor. `scratch` holds three matrices.

    X ← (γX + X⁻ᵀ/γ)/2 with the Frobenius-norm scaling γ (Higham, Functions of Matrices, §8.6).
    `conditions` gets ‖M‖_F·‖M⁻¹‖_F.
    """
    copy, pivots, inverse = scratch[0], scratch[1], scratch[2]
    for item in range(len(matrices)):
        x = matrices[item]
        status[item] = codes.NOT_CONVERGED
        for step in range(_MAX_NEWTON_STEPS):
            for i in range(len(x)):
                for j in range(len(x)):
                    copy[i, j] = x[i, j]
            _invert(copy, pivots, inverse)
            gamma = math.sqrt(_size(inverse) / _size(x))
            if step == 0:
                conditions[item] = _size(inverse) * _size(x)
            change = 0.0
            for i in range(len(x)):
                for j in range(len(x)):
                    updated = 0.5 * (gamma * x[i, j] + inverse[j, i] / gamma)
                    change += (updated - x[i, j]) ** 2
                    x[i, j] = updated
            if change < EPSILON:
                status[item] = codes.OK
                break
