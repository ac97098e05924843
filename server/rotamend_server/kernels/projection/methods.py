"""The ways to the closest rotation of eight matrices of about unit size.

Each also gives the singular values, the last with the determinant's sign.
"""

import math

from ..foundations.eigen import eigen_of_four, eigen_of_three
from ..foundations.jit import helper, routine
from ..foundations.lanes import Real, any_lane, fma, select, splat
from ..foundations.quaternions import to_matrix
from ..foundations.svd import polished
from ..foundations.vectors import (
    EPSILON,
    IDENTITY,
    Matrix,
    Vector,
    determinant,
    dot,
    frobenius,
    matrix_scale,
    matrix_scale_add,
    outer_add,
    product,
    scale,
    transform,
    transpose,
)

# The scaled iteration needs at most eight at any condition; this only bounds the loop.
_MAX_NEWTON_STEPS = 16
# A step that changes less than this leaves an error that the final polish removes.
_CONVERGED = 1e-5


@helper
def symmetric_part(m: Matrix) -> Matrix:
    xy, xz, yz = 0.5 * (m[0][1] + m[1][0]), 0.5 * (m[0][2] + m[2][0]), 0.5 * (m[1][2] + m[2][1])
    return (m[0][0], xy, xz), (xy, m[1][1], yz), (xz, yz, m[2][2])


@helper
def _minor(a: Real, b: Real, c: Real, d: Real) -> Real:
    """a·b − c·d to full relative accuracy, however much cancels (Kahan)."""
    rounded = c * d
    return fma(a, b, -rounded) - fma(c, d, -rounded)


@helper
def _exact_cross(a: Vector, b: Vector) -> Vector:
    x, y = _minor(a[1], b[2], a[2], b[1]), _minor(a[2], b[0], a[0], b[2])
    return x, y, _minor(a[0], b[1], a[1], b[0])


@helper
def _cofactors(m: Matrix) -> Matrix:
    return _exact_cross(m[1], m[2]), _exact_cross(m[2], m[0]), _exact_cross(m[0], m[1])


@routine
def _polar_factor(x: Matrix) -> Matrix:
    """X ← (γX + X⁻ᵀ/γ)/2 with the Frobenius-norm scaling γ (Higham, Functions of Matrices, §8.6).

    The scaling leaves only the direction of X⁻ᵀ, which is that of the cofactors. Those are accurate
    at any condition, and a singular X needs no special case.
    """
    # Below rank two there are no cofactors. A nudge within rounding picks one of the answers.
    nudge = select(frobenius(_cofactors(x)) < EPSILON, 8.0 * EPSILON, 0.0)
    x, moving = matrix_scale_add(nudge, IDENTITY, x), splat(1.0) > 0.0
    for _ in range(_MAX_NEWTON_STEPS):
        cofactors = _cofactors(x)
        size, cofactor_size = frobenius(x), frobenius(cofactors)
        volume = dot(x[0], cofactors[0]) + dot(x[1], cofactors[1]) + dot(x[2], cofactors[2])
        # A sign that rounding may have made counts as positive; the caller's reflection mends that.
        half = select(volume < -4.0 * EPSILON * size * cofactor_size, -0.5, 0.5) * math.sqrt(3.0)
        updated = matrix_scale_add(
            half / cofactor_size, cofactors, matrix_scale(0.5 * math.sqrt(3.0) / size, x)
        )
        change = frobenius(matrix_scale_add(-1.0, x, updated))
        x, moving = select(moving, updated, x), moving & (change > _CONVERGED)
        if not any_lane(moving):
            break
    return polished(x)


@routine
def by_newton(m: Matrix) -> tuple[Matrix, Vector]:
    """The polar factor; where that is a reflection, reflected back along the weakest direction."""
    factor = _polar_factor(m)
    (major, middle, minor), axes = eigen_of_three(symmetric_part(product(transpose(factor), m)))
    mirrored, weakest = determinant(factor) < 0.0, axes[2]
    back = outer_add(scale(-2.0, transform(factor, weakest)), weakest, factor)
    rotation, minor = select(mirrored, (polished(back), -minor), (factor, minor))
    return rotation, (major, max(middle, minor), min(middle, minor))


@routine
def by_quaternion(m: Matrix) -> tuple[Matrix, Vector]:
    """The eigenvector of Bar-Itzhack's (2000) matrix for its algebraically largest eigenvalue."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = m
    top, second, third, last = eigen_of_four(
        (xx - yy - zz, yy - xx - zz, zz - xx - yy, xx + yy + zz),
        (xy + yx, xz + zx, yz + zy),
        (zy - yz, xz - zx, yx - xy),
    )
    # The top eigenvalue plus each other one is twice a signed singular value.
    doubled = top[0] + second[0], top[0] + third[0], top[0] + last[0]
    return polished(to_matrix(top[1])), scale(0.5, doubled)


@helper
def in_plane(m: Matrix) -> tuple[Matrix, Vector]:
    """A 2×2 matrix is a scaled rotation plus a scaled reflection, and the two are orthogonal.

    This is its SVD in closed form, and also Newton's iteration, which ends after one step.
    """
    (a, b, _), (c, d, _), _ = m
    x, y, u, v = a + d, c - b, a - d, c + b
    turn, mirror = math.sqrt(fma(x, x, y * y)), math.sqrt(fma(u, u, v * v))
    x, y = select(turn > EPSILON**2, (x / turn, y / turn), (1.0, 0.0))
    excess = -0.5 * fma(y, y, fma(x, x, -1.0))
    x, y, zero = fma(excess, x, x) + 0.0, fma(excess, y, y) + 0.0, splat(0.0)
    major = 0.5 * (turn + mirror)
    rotation = (x, zero - y, zero), (y, x, zero), (zero, zero, splat(1.0))
    return rotation, (major, major, 0.5 * (turn - mirror))
