"""The drift, the determinant, the polish and the SVD of matrices of any size, eight at a time.

`work` has a row of `interleaved_size` numbers for each sheet that the kernel uses.
"""

import math

from ..foundations.blocks import store
from ..foundations.interleaved import (
    get,
    load_in_units,
    load_interleaved,
    put,
    row_dot,
    store_interleaved,
    transpose_into,
)
from ..foundations.jacobi import annulling, turned
from ..foundations.jit import (
    CodesOut,
    NumbersOut,
    RowsOut,
    Stack,
    StackOut,
    View,
    helper,
    kernel,
    routine,
)
from ..foundations.lanes import WIDTH, Mask, Real, any_lane, fma, select, splat
from ..foundations.vectors import EPSILON

# Sweeps converge quadratically, and under ten are usual.
_MAX_SWEEPS = 30
# A singular value under this share of the largest has no direction that Jacobi's method can find.
_LEAST_SHARE = 1e-13


@helper
def _swap_rows(packed: View, n: int, a: int, b: int, first: int, swapping: Mask) -> None:
    for k in range(first, n):
        x, y = get(packed, a * n + k), get(packed, b * n + k)
        put(packed, a * n + k, select(swapping, y, x))
        put(packed, b * n + k, select(swapping, x, y))


@routine
def _determinant(packed: View, n: int) -> tuple[Real, Real]:
    """By elimination with partial pivoting, in place. Also its sign, which survives underflow."""
    volume = sign = splat(1.0)
    for k in range(n):
        for i in range(k + 1, n):
            swapping = abs(get(packed, i * n + k)) > abs(get(packed, k * n + k))
            if any_lane(swapping):
                _swap_rows(packed, n, i, k, k, swapping)
                sign = select(swapping, -sign, sign)
        pivot = get(packed, k * n + k)
        volume, sign = volume * abs(pivot), sign * math.copysign(1.0, pivot)
        sign, pivot = select(pivot == 0.0, (0.0, 1.0), (sign, pivot))
        for i in range(k + 1, n):
            factor = -get(packed, i * n + k) / pivot
            for j in range(k + 1, n):
                before = get(packed, i * n + j)
                after = fma(factor, get(packed, k * n + j), before)
                # What cancels down to the factor's own rounding is zero, as with equal columns.
                put(packed, i * n + j, select(abs(after) > EPSILON * abs(before), after, 0.0))
    return sign * volume + 0.0, sign


@kernel
def measure(
    matrices: Stack,
    work: RowsOut,
    drifts: NumbersOut,
    volumes: NumbersOut,
    units: NumbersOut,
    signs: NumbersOut,
) -> None:
    """The determinant is the volume times the n-th power of the unit."""
    n, rows, columns = matrices.shape[1], work[0], work[1]
    for start in range(0, len(matrices), WIDTH):
        unit = load_in_units(matrices, start, rows)
        transpose_into(rows, columns, n)
        # Only a large matrix is measured in its own unit, against an identity shrunk to match.
        outer, inner = max(unit, 1.0), min(unit, 1.0)
        one, shrink, squares = (1.0 / outer) * (1.0 / outer), inner * inner, splat(0.0)
        for i in range(n):
            error = fma(shrink, row_dot(columns, columns, n, i, i), -one)
            squares = fma(error, error, squares)
            for j in range(i):
                error = shrink * row_dot(columns, columns, n, i, j)
                squares = fma(error + error, error, squares)
        volume, sign = _determinant(rows, n)
        store(drifts, start, math.sqrt(squares) * outer * outer)
        store(volumes, start, volume)
        store(units, start, unit)
        store(signs, start, sign)


@kernel
def polish(matrices: Stack, work: RowsOut, result: StackOut) -> None:
    """M − M·(MᵀM − I)/2."""
    n, rows, columns, errors = matrices.shape[1], work[0], work[1], work[2]
    for start in range(0, len(matrices), WIDTH):
        load_interleaved(matrices, start, rows)
        transpose_into(rows, columns, n)
        for i in range(n):
            for j in range(i + 1):
                error = row_dot(columns, columns, n, i, j) - (1.0 if i == j else 0.0)
                put(errors, i * n + j, error)
                put(errors, j * n + i, error)
        polished = columns  # They are no longer needed.
        for i in range(n):
            for j in range(n):
                step = row_dot(rows, errors, n, i, j)
                put(polished, i * n + j, fma(-0.5, step, get(rows, i * n + j)))
        store_interleaved(result, start, polished)


@helper
def _turn_rows(packed: View, n: int, a: int, b: int, c: Real, s: Real) -> None:
    for k in range(n):
        x, y = turned(c, s, get(packed, a * n + k), get(packed, b * n + k))
        put(packed, a * n + k, x)
        put(packed, b * n + k, y)


@routine
def _sweep(rows: View, turns: View, n: int) -> Mask:
    """Make each two rows perpendicular (Hestenes), and say which matrices needed it."""
    needed = splat(0.0) > 1.0
    for a in range(n):
        for b in range(a + 1, n):
            aa = bb = ab = splat(0.0)
            for k in range(n):
                x, y = get(rows, a * n + k), get(rows, b * n + k)
                aa, bb, ab = fma(x, x, aa), fma(y, y, bb), fma(x, y, ab)
            turning = (ab * ab > (n * EPSILON**2) * aa * bb) & (min(aa, bb) > _LEAST_SHARE**4)
            if any_lane(turning):
                c, s, _ = annulling(aa, bb, ab, turning)
                _turn_rows(rows, n, a, b, c, s)
                _turn_rows(turns, n, a, b, c, s)
                needed = needed | turning
    return needed


@helper
def _normalize_row(packed: View, n: int, row: int) -> Real:
    size = math.sqrt(row_dot(packed, packed, n, row, row))
    shrink = 1.0 / size
    for k in range(n):
        put(packed, row * n + k, fma(shrink, get(packed, row * n + k), 0.0))
    return size


@kernel
def jacobi_svd(
    matrices: Stack,
    work: RowsOut,
    left: StackOut,
    values: RowsOut,
    right: StackOut,
    found: CodesOut,
) -> None:
    """M = leftᵀ·diag(values)·right where it is `found`, with the values in no order.

    `values` has a column for each matrix.
    """
    n, rows, turns = matrices.shape[1], work[0], work[1]
    for start in range(0, len(matrices), WIDTH):
        unit = load_in_units(matrices, start, rows)
        for at in range(n * n):
            put(turns, at, splat(0.0 if at % (n + 1) else 1.0))
        moving = splat(1.0) > 0.0
        for _ in range(_MAX_SWEEPS):
            moving = _sweep(rows, turns, n)
            if not any_lane(moving):
                break
        least, most = splat(math.inf), splat(0.0)
        for i in range(n):
            size = _normalize_row(rows, n, i) / _normalize_row(turns, n, i)
            least, most = min(least, size), max(most, size)
            store(values[i], start, unit * size)
        store_interleaved(left, start, turns)
        store_interleaved(right, start, rows)
        store(found, start, select(~moving & (least > _LEAST_SHARE * most), 1.0, 0.0))
