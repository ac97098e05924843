"""Gram–Schmidt's and Björck's ways to make a matrix orthogonal."""

import math

from ..foundations import codes
from ..foundations.jit import RowsOut, StackOut, helper, kernel
from ..foundations.lanes import Real, any_lane, select, splat
from ..foundations.svd import gram_error, schulz_step
from ..foundations.vectors import (
    EPSILON,
    Matrix,
    Vector,
    dot,
    matrix_scale,
    norm,
    scale,
    scale_add,
    transpose,
)

# Each step lifts a small singular value by half, so this many reach one from rounding level.
MAX_BJORCK_STEPS = 100
# After a step from less squared drift than this, only rounding is left.
CONVERGED_SQUARES = EPSILON / 8


@helper
def _without(v: Vector, unit: Vector) -> Vector:
    return scale_add(-dot(v, unit), unit, v)


@helper
def _unit(v: Vector) -> Vector:
    return scale(1.0 / norm(v), v)


@helper
def _unit_again(v: Vector) -> Vector:
    """A Newton step suffices, unless the second pass has taken much away."""
    shortened = dot(v, v) < 1.0 - math.sqrt(EPSILON)
    if any_lane(shortened):
        v = select(shortened, _unit(v), v)
    return scale_add(-0.5 * (dot(v, v) - 1.0), v, v)


@helper
def by_gram_schmidt(m: Matrix) -> tuple[Matrix, Real]:
    """Orthonormalise columns in order. The second pass removes the rounding of the first."""
    x, y, z = transpose(m)
    # Lengths are taken last, so that the three roots need not wait for each other.
    across_x = -1.0 / dot(x, x)
    y, z = scale_add(across_x * dot(y, x), x, y), scale_add(across_x * dot(z, x), x, z)
    z = scale_add(-dot(z, y) / dot(y, y), y, z)
    x, y, z = _unit(x), _unit(y), _unit(z)
    x = _unit_again(x)
    y = _unit_again(_without(y, x))
    z = _unit_again(_without(_without(z, x), y))
    return transpose((x, y, z)), splat(codes.OK)


@helper
def by_bjorck(m: Matrix, error: Matrix, drift: Real) -> tuple[Matrix, Real]:
    """X ← X·(I − E/2) with E = XᵀX − I (Björck and Bowie 1971)."""
    # The iteration needs singular values under √3; ‖X‖₂² ≤ 1 + ‖E‖_F.
    if any_lane(drift > 1.0):
        m = matrix_scale(select(drift > 1.0, 1.0 / math.sqrt(1.0 + drift), 1.0), m)
        error = gram_error(m)
    moving = drift > 0.0
    for _ in range(MAX_BJORCK_STEPS):
        m = select(moving, schulz_step(m, error), m)
        squares = dot(error[0], error[0]) + dot(error[1], error[1]) + dot(error[2], error[2])
        moving = moving & (squares >= CONVERGED_SQUARES)
        if not any_lane(moving):
            break
        error = gram_error(m)
    return m, select(moving, codes.NOT_CONVERGED, codes.OK)


@helper
def _column_dot(m: RowsOut, a: int, b: int) -> float:
    total = 0.0
    for i in range(len(m)):
        total += m[i, a] * m[i, b]
    return total


@kernel
def gram_schmidt(matrices: StackOut) -> None:
    """As `by_gram_schmidt`, in place and for any size."""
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
