"""Eigenvalues and eigenvectors of symmetric 4×4 and 3×3 matrices, by Jacobi's method."""

import math
from typing import TypeAlias

from .blocks import load_matrix, store
from .jacobi import annulling, turned
from .jit import RowsOut, Stack, StackOut, helper, kernel, routine
from .lanes import WIDTH, Real, any_lane, fma, select, splat
from .quaternions import Quaternion, inner, times, vector_part
from .vectors import EPSILON, Matrix, Vector, matrix_peak, matrix_scale, unit_of

# Sweeps converge quadratically, and four or five are usual; this only bounds the loop.
_MAX_SWEEPS = 12
# An entry under this share of the matrix's norm moves no eigenvector by more than rounding does.
_NEGLIGIBLE = EPSILON / 16

Four: TypeAlias = tuple[Real, Real, Real, Real]
# An eigenvalue and its vector.
Pair: TypeAlias = tuple[Real, Quaternion]


@helper
def _annul(a: Pair, b: Pair, between: Real, least: Real) -> tuple[Pair, Pair, Real, Real]:
    """Turn two axes so that the entry between them vanishes. Also gives the cosine and sine."""
    c, s, shift = annulling(a[0], b[0], between, abs(between) > least)
    u, v = a[1], b[1]
    x, y = turned(c, s, u[0], v[0]), turned(c, s, u[1], v[1])
    z, w = turned(c, s, u[2], v[2]), turned(c, s, u[3], v[3])
    first, second = (x[0], y[0], z[0], w[0]), (x[1], y[1], z[1], w[1])
    return (a[0] - shift, first), (b[0] + shift, second), c, s


@helper
def _ordered(a: Pair, b: Pair) -> tuple[Pair, Pair]:
    return select(a[0] >= b[0], (a, b), (b, a))


@helper
def _unit(pair: Pair) -> Pair:
    return pair[0], times(1.0 / math.sqrt(inner(pair[1], pair[1])), pair[1])


@routine
def eigen_of_four(diagonal: Four, above: Vector, last_column: Vector) -> tuple[Pair, ...]:
    """In descending order, for a matrix of about unit size. `above` holds xy, xz and yz.

    Two pairs of axes turn at once, and three such rounds make a sweep.
    """
    (ab, ac, bc), (ad, bd, cd), zero, one = above, last_column, splat(0.0), splat(1.0)
    a, b = (diagonal[0], (one, zero, zero, zero)), (diagonal[1], (zero, one, zero, zero))
    c, d = (diagonal[2], (zero, zero, one, zero)), (diagonal[3], (zero, zero, zero, one))
    outside = inner((ab, ac, bc, ad), (ab, ac, bc, ad)) + fma(bd, bd, cd * cd)
    least = _NEGLIGIBLE * math.sqrt(fma(2.0, outside, inner(diagonal, diagonal)))
    for _ in range(_MAX_SWEEPS):
        for _ in range(3):
            a, b, cosine, sine = _annul(a, b, ab, least)
            (ac, bc), (ad, bd) = turned(cosine, sine, ac, bc), turned(cosine, sine, ad, bd)
            c, d, cosine, sine = _annul(c, d, cd, least)
            (ac, ad), (bc, bd) = turned(cosine, sine, ac, ad), turned(cosine, sine, bc, bd)
            b, c, d = c, d, b
            ab, ac, ad, bc, bd, cd = ac, ad, zero, zero, bc, bd
        if not any_lane(max(max(abs(ab), abs(ac)), max(abs(bd), abs(cd))) > least):
            break
    (a, b), (c, d) = _ordered(a, b), _ordered(c, d)
    (a, c), (b, d) = _ordered(a, c), _ordered(b, d)
    b, c = _ordered(b, c)
    return _unit(a), _unit(b), _unit(c), _unit(d)


@helper
def eigen_of_three(m: Matrix) -> tuple[Vector, Matrix]:
    """The values in descending order, and their vectors as rows."""
    # A fourth axis stands apart, with a value below any of the three.
    zero, below = splat(0.0), -3.5 * matrix_peak(m) - 2.0**-200
    a, b, c, _ = eigen_of_four(
        (m[0][0], m[1][1], m[2][2], below), (m[0][1], m[0][2], m[1][2]), (zero, zero, zero)
    )
    return (a[0], b[0], c[0]), (vector_part(a[1]), vector_part(b[1]), vector_part(c[1]))


@kernel
def principal_axes(matrices: Stack, values: RowsOut, axes: StackOut) -> None:
    """Of finite, symmetric 3×3 matrices: the values in descending order, and the axes as rows."""
    for start in range(0, len(matrices), WIDTH):
        m = load_matrix(matrices, start)
        unit = unit_of(matrix_peak(m))
        (x, y, z), vectors = eigen_of_three(matrix_scale(1.0 / unit, m))
        store(values, start, (unit * x, unit * y, unit * z))
        store(axes, start, vectors)
