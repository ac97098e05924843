"""Newton's polar iteration for matrices of any size, one at a time.

The lanes run along a row. So each working matrix has its rows padded with zeros to whole blocks.
"""

import math

from ..foundations import codes
from ..foundations.blocks import load_padded, store_padded
from ..foundations.jit import (
    CodesOut,
    IntegersOut,
    NumbersOut,
    RowsOut,
    StackOut,
    helper,
    kernel,
    routine,
)
from ..foundations.lanes import WIDTH, Real, counting, fma, largest, select, splat, total
from ..foundations.vectors import EPSILON

# The scaled iteration needs about ten at any condition; this only bounds the loop.
_MAX_NEWTON_STEPS = 40


@helper
def _block(m: RowsOut, row: int, start: int) -> Real:
    return load_padded(m, row * m.shape[1] + start)


@helper
def _set_block(m: RowsOut, row: int, start: int, value: Real) -> None:
    store_padded(m, row * m.shape[1] + start, value)


@helper
def _size(m: RowsOut) -> float:
    squares = splat(0.0)
    for at in range(0, m.size, WIDTH):
        block = load_padded(m, at)
        squares = fma(block, block, squares)
    return math.sqrt(total(squares))


@helper
def _swap_rows(m: RowsOut, a: int, b: int) -> None:
    for start in range(0, m.shape[1], WIDTH):
        first, second = _block(m, a, start), _block(m, b, start)
        _set_block(m, a, start, second)
        _set_block(m, b, start, first)


@helper
def _eliminate(m: RowsOut, result: RowsOut, k: int, row: int) -> Real:
    """Clear column k of a later row. Returns the largest magnitudes that are left in it."""
    factor, peaks = -m[row, k] / m[k, k], splat(0.0)
    for start in range((k + 1) // WIDTH * WIDTH, m.shape[1], WIDTH):
        left = fma(factor, _block(m, k, start), _block(m, row, start))
        _set_block(m, row, start, left)
        peaks = max(peaks, select(counting(start) > k, abs(left), 0.0))
    for start in range(0, m.shape[1], WIDTH):
        moved = fma(factor, _block(result, k, start), _block(result, row, start))
        _set_block(result, row, start, moved)
    return peaks


@helper
def _place_pivot(m: RowsOut, result: RowsOut, k: int, peaks: Real, rows: Real) -> int:
    """`peaks` are the largest candidates, and `rows` hold them. Returns the pivot's column."""
    row = int(largest(select(peaks == largest(peaks), rows, float(k))))
    _swap_rows(m, k, row)
    _swap_rows(result, k, row)
    column, peak = k, 0.0
    for j in range(k, len(m)):
        if abs(m[k, j]) > peak:
            column, peak = j, abs(m[k, j])
    for i in range(len(m)):
        m[i, k], m[i, column] = m[i, column], m[i, k]
    return column


@helper
def _substitute_back(m: RowsOut, result: RowsOut) -> None:
    for k in range(len(m) - 1, -1, -1):
        for start in range(0, m.shape[1], WIDTH):
            block = _block(result, k, start)
            for i in range(len(m) - 1, k, -1):
                block = fma(-m[k, i], _block(result, i, start), block)
            _set_block(result, k, start, block / m[k, k])


@routine
def _invert(m: RowsOut, columns: IntegersOut, result: RowsOut) -> None:
    """Gaussian elimination with complete pivoting, which overwrites m.

    A pivot below rounding level is raised to it. That inverts a matrix within rounding of m, so a
    singular m needs no special case.
    """
    n, peaks, rows = len(m), splat(0.0), splat(0.0)
    smallest = EPSILON * _size(m) / n
    for i in range(n):
        for start in range(0, m.shape[1], WIDTH):
            _set_block(result, i, start, select(counting(start) == i, 1.0, 0.0))
            own = abs(_block(m, i, start))
            peaks, rows = select(own > peaks, (own, float(i)), (peaks, rows))
    for k in range(n):
        columns[k] = _place_pivot(m, result, k, peaks, rows)
        m[k, k] = math.copysign(max(abs(m[k, k]), smallest), m[k, k])
        peaks, rows = splat(0.0), splat(k + 1.0)
        for i in range(k + 1, n):
            own = _eliminate(m, result, k, i)
            peaks, rows = select(own > peaks, (own, float(i)), (peaks, rows))
    _substitute_back(m, result)
    for k in range(n - 1, -1, -1):
        _swap_rows(result, k, columns[k])


@helper
def _step(x: RowsOut, inverse: RowsOut, gamma: float) -> float:
    """Returns the square of the change."""
    own, other, change = 0.5 * gamma, 0.5 / gamma, splat(0.0)
    for at in range(0, x.size, WIDTH):
        before = load_padded(x, at)
        after = fma(own, before, other * load_padded(inverse, at))
        change = fma(after - before, after - before, change)
        store_padded(x, at, after)
    return float(total(change))


@kernel
def newton_polar(
    matrices: StackOut,
    work: StackOut,
    columns: IntegersOut,
    conditions: NumbersOut,
    status: CodesOut,
) -> None:
    """Replace each non-zero matrix by its orthogonal polar factor.

    X ← (γX + X⁻ᵀ/γ)/2 with the Frobenius-norm scaling γ (Higham, Functions of Matrices, §8.6).
    `work` holds three padded matrices, and `conditions` gets ‖M‖_F·‖M⁻¹‖_F.
    """
    n, x, transpose, inverse = matrices.shape[1], work[0], work[1], work[2]
    for item in range(len(matrices)):
        status[item] = codes.NOT_CONVERGED
        for i in range(n):
            for j in range(x.shape[1]):
                x[i, j] = matrices[item, i, j] if j < n else 0.0
                transpose[i, j] = 0.0
        for step in range(_MAX_NEWTON_STEPS):
            for i in range(n):
                for j in range(n):
                    transpose[i, j] = x[j, i]
            _invert(transpose, columns, inverse)
            size, inverse_size = _size(x), _size(inverse)
            if step == 0:
                conditions[item] = inverse_size * size
            if _step(x, inverse, math.sqrt(inverse_size / size)) < EPSILON:
                status[item] = codes.OK
                break
        for i in range(n):
            for j in range(n):
                matrices[item, i, j] = x[i, j]
