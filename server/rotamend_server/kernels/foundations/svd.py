"""The closest rotation to 3×3 matrices, eight at a time: by series, and by Jacobi's SVD."""

import math

from .jacobi import annulling
from .jit import helper, routine
from .lanes import Mask, Real, any_lane, fma, select
from .vectors import (
    EPSILON,
    X_AXIS,
    ZERO,
    Matrix,
    Vector,
    add,
    common_normal,
    cross,
    dot,
    matrix_scale,
    matrix_scale_add,
    norm,
    product,
    scale,
    scale_add,
    transform,
    transpose,
)

# Up to this drift, the two series steps of `from_series` leave an error far below ε.
SERIES_REACH = 0.04
# A singular value, or a sum of two, below this share of the largest is rounding noise.
NEGLIGIBLE = 64 * EPSILON
# Sweeps converge quadratically, and two or three are usual; this only bounds the loop.
_MAX_SWEEPS = 12
# With a trace of one, the leading eigenvalue's 256th power can still be squared.
_SQUARINGS = 8
# A column with a smaller squared length is far below rounding, and turning it could underflow.
_VANISHED = 1e-40


@helper
def gram_error(m: Matrix) -> Matrix:
    """MᵀM − I. Each diagonal sum starts from −1, which keeps its partial sums small."""
    x, y, z = transpose(m)
    xx = fma(x[2], x[2], fma(x[1], x[1], fma(x[0], x[0], -1.0)))
    yy = fma(y[2], y[2], fma(y[1], y[1], fma(y[0], y[0], -1.0)))
    zz = fma(z[2], z[2], fma(z[1], z[1], fma(z[0], z[0], -1.0)))
    xy, xz, yz = dot(x, y), dot(x, z), dot(y, z)
    return (xx, xy, xz), (xy, yy, yz), (xz, yz, zz)


@helper
def _symmetric_product(a: Matrix, b: Matrix) -> Matrix:
    """The product of two symmetric matrices that commute."""
    xy, xz, yz = dot(a[0], b[1]), dot(a[0], b[2]), dot(a[1], b[2])
    return (dot(a[0], b[0]), xy, xz), (xy, dot(a[1], b[1]), yz), (xz, yz, dot(a[2], b[2]))


@helper
def _corrected(m: Matrix, small: Matrix) -> Matrix:
    """M·(I + small), with one rounding at the size of M. A zero comes out positive."""
    change = product(m, small)
    rows = add(m[0], change[0]), add(m[1], change[1]), add(m[2], change[2])
    return add(rows[0], ZERO), add(rows[1], ZERO), add(rows[2], ZERO)


@helper
def schulz_step(m: Matrix, error: Matrix) -> Matrix:
    return _corrected(m, matrix_scale(-0.5, error))


@helper
def polished(m: Matrix) -> Matrix:
    """One Newton–Schulz step, which takes a few ε of drift down to rounding."""
    return schulz_step(m, gram_error(m))


@helper
def from_series(m: Matrix, error: Matrix) -> Matrix:
    """M·(I + E)^(−1/2) for E = MᵀM − I: the binomial series to E³, then again to E²."""
    squared = _symmetric_product(error, error)
    series = matrix_scale_add(0.375, squared, matrix_scale(-0.5, error))
    m = _corrected(m, matrix_scale_add(-0.3125, _symmetric_product(squared, error), series))
    error = gram_error(m)
    squared = _symmetric_product(error, error)
    return _corrected(m, matrix_scale_add(0.375, squared, matrix_scale(-0.5, error)))


@helper
def _orthogonalize(
    a: Vector, b: Vector, v: Vector, w: Vector
) -> tuple[Vector, Vector, Vector, Vector, Mask]:
    """Turn columns a and b until they are perpendicular, and v and w with them (Hestenes)."""
    aa, bb, ab = dot(a, a), dot(b, b), dot(a, b)
    turning = (ab * ab > (1.5 * EPSILON) ** 2 * aa * bb) & (min(aa, bb) > _VANISHED)
    if not any_lane(turning):
        return a, b, v, w, turning
    c, s, _ = annulling(aa, bb, ab, turning)
    return (
        scale_add(-s, b, scale(c, a)),
        scale_add(s, a, scale(c, b)),
        scale_add(-s, w, scale(c, v)),
        scale_add(s, v, scale(c, w)),
        turning,
    )


@helper
def _longer_first(a: Vector, b: Vector, v: Vector, w: Vector) -> tuple[Vector, ...]:
    return select(dot(a, a) >= dot(b, b), (a, b, v, w), (b, a, w, v))


@helper
def _split(v: Vector) -> tuple[Vector, Real]:
    """Direction and length, with one division."""
    size = norm(v)
    return scale(1.0 / size, v), size


@helper
def _starting_frame(m: Matrix) -> Matrix:
    """Perpendicular unit vectors, of which the first is near M's leading right singular vector.

    Any frame gives the same answer; this one, from a high power of MᵀM, saves half the sweeps.
    """
    columns = transpose(m)
    power = _symmetric_product(columns, columns)
    power = matrix_scale(1.0 / (power[0][0] + power[1][1] + power[2][2]), power)
    for _ in range(_SQUARINGS):
        power = _symmetric_product(power, power)
    size, lead = select(
        power[0][0] >= power[1][1], (power[0][0], power[0]), (power[1][1], power[1])
    )
    size, lead = select(size >= power[2][2], (size, lead), (power[2][2], power[2]))
    x, y, z = lead = select(size > 0.0, _split(lead)[0], X_AXIS)
    # The other two, without a branch (Duff et al. 2017).
    sign = math.copysign(1.0, z)
    k = -1.0 / (sign + z)
    return (
        lead,
        (fma(sign * x * x, k, 1.0), sign * x * y * k, -sign * x),
        (x * y * k, fma(y * y, k, sign), -y),
    )


@routine
def from_svd(m: Matrix, noise: Real) -> tuple[Matrix, Vector, Matrix, Real]:
    """The closest rotation to a matrix of about unit size, by one-sided Jacobi.

    Also returns the singular values (the last one has the determinant's sign), the left singular
    vectors as rows, and the level below which a singular value counts as zero: `noise` plus
    rounding. Where fewer than two rise above it, the rotation is the smallest of those that fit.
    """
    u, v, w = _starting_frame(m)
    a, b, c = transform(m, u), transform(m, v), transform(m, w)
    for _ in range(_MAX_SWEEPS):
        b, c, v, w, first = _orthogonalize(b, c, v, w)
        a, b, u, v, second = _orthogonalize(a, b, u, v)
        a, c, u, w, third = _orthogonalize(a, c, u, w)
        if not any_lane(first | second | third):
            break
    a, b, u, v = _longer_first(a, b, u, v)
    a, c, u, w = _longer_first(a, c, u, w)
    b, c, v, w = _longer_first(b, c, v, w)

    (a, a_size), (b, b_size), (u, u_size), (v, v_size) = _split(a), _split(b), _split(u), _split(v)
    # u and v are of unit length to rounding, so that 2 − x serves for 1/x.
    major, middle = a_size * (2.0 - u_size), b_size * (2.0 - v_size)
    level = fma(NEGLIGIBLE, major, noise)
    a, u = select(major > level, (a, u), (X_AXIS, X_AXIS))
    if any_lane(middle <= level):
        pivot = common_normal(u, a)
        b, v = select(middle <= level, (pivot, pivot), (b, v))
    left, right = (a, b, cross(a, b)), (u, v, cross(u, v))
    rotation = polished(product(transpose(left), right))
    minor = dot(left[2], transform(m, right[2]))
    # Along axes that were only chosen, it must not lift the sum of the last two over the level.
    minor = select(middle <= level, min(minor, 0.0), minor)
    return rotation, (major, middle, minor), left, level
