"""Vectors and 3×3 matrices as tuples, which stay in registers. A matrix is a tuple of rows."""

import math
import sys
from typing import TypeAlias

from .jit import View, helper
from .lanes import Mask, Real, binade, fma, select

EPSILON = sys.float_info.epsilon
Vector: TypeAlias = tuple[Real, Real, Real]
Four: TypeAlias = tuple[Real, Real, Real, Real]
Matrix: TypeAlias = tuple[Vector, Vector, Vector]
ZERO = (0.0, 0.0, 0.0)
X_AXIS, _, Z_AXIS = IDENTITY = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


@helper
def unit_of(magnitude: Real) -> Real:
    """A power of two near the magnitude. Dividing by it is exact, and keeps squares in range."""
    return min(max(binade(magnitude), 2.0**-1022), 2.0**1022)


@helper
def read_vector(row: View, at: int = 0) -> Vector:
    return row[at], row[at + 1], row[at + 2]


@helper
def write_vector(row: View, v: Vector, at: int = 0) -> None:
    row[at], row[at + 1], row[at + 2] = v


@helper
def read_matrix(rows: View) -> Matrix:
    return read_vector(rows[0]), read_vector(rows[1]), read_vector(rows[2])


@helper
def write_matrix(rows: View, m: Matrix) -> None:
    for i in range(3):
        write_vector(rows[i], m[i])


@helper
def add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@helper
def subtract(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@helper
def scale(k: Real, v: Vector) -> Vector:
    return k * v[0], k * v[1], k * v[2]


@helper
def scale_add(k: Real, v: Vector, base: Vector) -> Vector:
    return fma(k, v[0], base[0]), fma(k, v[1], base[1]), fma(k, v[2], base[2])


@helper
def dot(a: Vector, b: Vector) -> Real:
    return fma(a[2], b[2], fma(a[1], b[1], a[0] * b[0]))


@helper
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@helper
def peak(v: Vector) -> Real:
    return max(max(abs(v[0]), abs(v[1])), abs(v[2]))


@helper
def poison(v: Vector) -> Real:
    """Zero if every component is finite, and NaN otherwise."""
    return dot(v, ZERO)


@helper
def norm(v: Vector) -> Real:
    """The length of a vector whose squares are in range."""
    return math.sqrt(dot(v, v))


@helper
def length(v: Vector) -> Real:
    """The length of a vector of any magnitude."""
    unit = unit_of(peak(v))
    return unit * norm(scale(1.0 / unit, v))


@helper
def normalized(v: Vector) -> Vector:
    size = norm(v)
    return v[0] / size, v[1] / size, v[2] / size


@helper
def direction(v: Vector) -> Vector:
    """The unit vector along a non-zero vector of any magnitude."""
    return normalized(scale(1.0 / unit_of(peak(v)), v))


@helper
def common_normal(a: Vector, b: Vector) -> Vector:
    """A unit vector perpendicular to two unit vectors, along a × b unless they are parallel."""
    # The short one of b ± a is exact, so the product keeps its accuracy as the angle vanishes.
    normal = cross(a, scale_add(-math.copysign(1.0, dot(a, b)), a, b))
    normal = scale_add(-dot(normal, a), a, normal)
    arbitrary = cross(a, select(abs(a[2]) < 0.75, cross(Z_AXIS, a), cross(X_AXIS, a)))
    return normalized(select(peak(normal) > 2.0 * EPSILON, normal, arbitrary))


@helper
def transpose(m: Matrix) -> Matrix:
    return (m[0][0], m[1][0], m[2][0]), (m[0][1], m[1][1], m[2][1]), (m[0][2], m[1][2], m[2][2])


@helper
def transform(m: Matrix, v: Vector) -> Vector:
    return dot(m[0], v), dot(m[1], v), dot(m[2], v)


@helper
def combine_rows(weights: Vector, m: Matrix) -> Vector:
    return scale_add(weights[2], m[2], scale_add(weights[1], m[1], scale(weights[0], m[0])))


@helper
def product(a: Matrix, b: Matrix) -> Matrix:
    return combine_rows(a[0], b), combine_rows(a[1], b), combine_rows(a[2], b)


@helper
def matrix_scale(k: Real, m: Matrix) -> Matrix:
    return scale(k, m[0]), scale(k, m[1]), scale(k, m[2])


@helper
def matrix_scale_add(k: Real, m: Matrix, base: Matrix) -> Matrix:
    return scale_add(k, m[0], base[0]), scale_add(k, m[1], base[1]), scale_add(k, m[2], base[2])


@helper
def outer_add(a: Vector, b: Vector, base: Matrix) -> Matrix:
    """base + a·bᵀ."""
    return scale_add(a[0], b, base[0]), scale_add(a[1], b, base[1]), scale_add(a[2], b, base[2])


@helper
def determinant(m: Matrix) -> Real:
    return dot(m[0], cross(m[1], m[2]))


@helper
def inverse(m: Matrix) -> Matrix:
    cofactors = cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])
    return matrix_scale(1.0 / dot(m[0], cofactors[0]), transpose(cofactors))


@helper
def frobenius(m: Matrix) -> Real:
    return math.sqrt(dot(m[0], m[0]) + dot(m[1], m[1]) + dot(m[2], m[2]))


@helper
def matrix_peak(m: Matrix) -> Real:
    return peak((peak(m[0]), peak(m[1]), peak(m[2])))


@helper
def matrix_is_finite(m: Matrix) -> Mask:
    return poison(m[0]) + poison(m[1]) + poison(m[2]) == 0.0


@helper
def component_sum(v: Vector) -> Real:
    return v[0] + v[1] + v[2]


@helper
def plus_times(base: Four, k: Real, a: Four) -> Four:
    return (
        fma(k, a[0], base[0]),
        fma(k, a[1], base[1]),
        fma(k, a[2], base[2]),
        fma(k, a[3], base[3]),
    )
