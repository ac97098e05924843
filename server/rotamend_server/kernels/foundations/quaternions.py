"""Hamilton quaternions as (x, y, z, w) tuples."""

import math
from typing import TypeAlias

from .jit import View, helper
from .lanes import Mask, Real, fma, select
from .trigonometry import arctan2, sincos
from .vectors import EPSILON, Matrix, Vector, add, cross, dot, norm, scale

Quaternion: TypeAlias = tuple[Real, Real, Real, Real]
ONE = (0.0, 0.0, 0.0, 1.0)
# A rotation this close to a half turn cannot be told from one, in radians.
HALF_TURN_MARGIN = 16 * EPSILON


@helper
def read_quaternion(row: View) -> Quaternion:
    return row[0], row[1], row[2], row[3]


@helper
def write_quaternion(row: View, q: Quaternion) -> None:
    row[0], row[1], row[2], row[3] = q


@helper
def vector_part(q: Quaternion) -> Vector:
    return q[0], q[1], q[2]


@helper
def join(v: Vector, w: Real) -> Quaternion:
    return v[0], v[1], v[2], w


@helper
def inner(a: Quaternion, b: Quaternion) -> Real:
    return fma(a[3], b[3], dot(vector_part(a), vector_part(b)))


@helper
def times(k: Real, q: Quaternion) -> Quaternion:
    return k * q[0], k * q[1], k * q[2], k * q[3]


@helper
def conjugate(q: Quaternion) -> Quaternion:
    return -q[0], -q[1], -q[2], q[3]


@helper
def multiply(a: Quaternion, b: Quaternion) -> Quaternion:
    """a after b. The terms pair up so that conjugate(q)·q has a vector part of exactly zero."""
    u, v = vector_part(a), vector_part(b)
    return join(add(add(scale(a[3], v), scale(b[3], u)), cross(u, v)), fma(a[3], b[3], -dot(u, v)))


@helper
def renormalized(q: Quaternion) -> Quaternion:
    """Remove rounding from the length of a nearly unit quaternion, by one Newton step."""
    k = fma(-0.5, inner(q, q), 0.5)
    return fma(k, q[0], q[0]), fma(k, q[1], q[1]), fma(k, q[2], q[2]), fma(k, q[3], q[3])


@helper
def canonical(q: Quaternion) -> Quaternion:
    """The one of ±q in which the first non-zero of w, x, y, z is positive."""
    lead = select(q[3] == 0.0, select(q[0] == 0.0, select(q[1] == 0.0, q[2], q[1]), q[0]), q[3])
    k = math.copysign(1.0, lead)
    return fma(k, q[0], 0.0), fma(k, q[1], 0.0), fma(k, q[2], 0.0), fma(k, q[3], 0.0)


@helper
def is_half_turn(q: Quaternion) -> Mask:
    return abs(q[3]) <= HALF_TURN_MARGIN / 2


@helper
def exp(rotvec: Vector) -> Quaternion:
    angle = norm(rotvec)
    sine, cosine = sincos(0.5 * angle)
    return join(scale(select(angle == 0.0, 0.5, sine / angle), rotvec), cosine)


@helper
def log(q: Quaternion) -> Vector:
    """The rotation vector that takes the short way, whatever the sign of q."""
    q = canonical(q)
    sine = norm(vector_part(q))
    return scale(select(sine == 0.0, 2.0, 2.0 * arctan2(sine, q[3]) / sine), vector_part(q))


@helper
def to_matrix(q: Quaternion) -> Matrix:
    """Homogeneous in q, so rounding in its length does not reach the matrix."""
    x, y, z, w = q
    xx, yy, zz, ww = x * x, y * y, z * z, w * w
    size = (xx + yy) + (zz + ww)
    k = 2.0 / size
    return (
        (((ww + xx) - (yy + zz)) / size, k * (x * y - z * w), k * (x * z + y * w)),
        (k * (x * y + z * w), ((ww + yy) - (xx + zz)) / size, k * (y * z - x * w)),
        (k * (x * z - y * w), k * (y * z + x * w), ((ww + zz) - (xx + yy)) / size),
    )


@helper
def from_matrix(m: Matrix) -> Quaternion:
    """The row of 4·q·qᵀ with the largest diagonal entry, normalised (Shepperd 1978)."""
    xy, xz, yz = m[0][1] + m[1][0], m[0][2] + m[2][0], m[1][2] + m[2][1]
    wx, wy, wz = m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]
    both, either = m[0][0] + m[1][1], m[0][0] - m[1][1]
    above, below = 1.0 + m[2][2], 1.0 - m[2][2]
    q = select(
        m[2][2] < 0.0,
        select(either >= 0.0, (below + either, xy, xz, wx), (xy, below - either, yz, wy)),
        select(both < 0.0, (xz, yz, above - both, wz), (wx, wy, wz, above + both)),
    )
    return canonical(renormalized(times(1.0 / math.sqrt(inner(q, q)), q)))
