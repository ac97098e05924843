"""The closest rotations to 2×2 and 3×3 matrices, and to those of poses."""

from ..foundations import codes
from ..foundations.blocks import load_matrix, store
from ..foundations.jit import CodesOut, NumbersOut, Stack, StackOut, helper, kernel, routine
from ..foundations.lanes import WIDTH, Real, any_lane, select, splat
from ..foundations.squares import exact_last_row, load_as_pose, store_as_given, store_small
from ..foundations.svd import NEGLIGIBLE, SERIES_REACH, from_series, from_svd, gram_error
from ..foundations.vectors import (
    IDENTITY,
    ZERO,
    Matrix,
    Vector,
    determinant,
    frobenius,
    matrix_is_finite,
    matrix_peak,
    matrix_scale,
    matrix_scale_add,
    product,
    transpose,
    unit_of,
)
from .methods import by_newton, by_quaternion, in_plane, symmetric_part

AUTO, SVD, POLAR, QUATERNION = range(4)


@helper
def _scaled(m: Matrix, planar: bool) -> tuple[Matrix, Real]:
    """The matrix at about unit size, and its unit. The z that a 2×2 one was given has no say."""
    m = m[0], m[1], select(planar, ZERO, m[2])
    unit = unit_of(matrix_peak(m))
    return matrix_scale(1.0 / unit, m), unit


@helper
def _judged(m: Matrix, rotation: Matrix, singular: Vector) -> tuple[Matrix, Real, Real]:
    level = NEGLIGIBLE * singular[0]
    code = select(singular[2] < -level, codes.REFLECTED, codes.OK)
    code = select(singular[1] + singular[2] <= level, codes.AMBIGUOUS, code)
    difference, unit = _scaled(matrix_scale_add(-1.0, rotation, m), False)
    return rotation, unit * frobenius(difference), code


@helper
def project_in_plane(m: Matrix) -> tuple[Matrix, Real, Real]:
    """The closest rotation, its distance and its code, for any finite input."""
    rotation, singular = in_plane(_scaled(m, True)[0])
    return _judged(m, rotation, singular)


@routine
def project_by_svd(m: Matrix) -> tuple[Matrix, Real, Real]:
    """The same in space, for any input at all."""
    finite = matrix_is_finite(m)
    m = select(finite, m, IDENTITY)
    rotation, singular, _, _ = from_svd(_scaled(m, False)[0], splat(0.0))
    rotation, distance, code = _judged(m, rotation, singular)
    return rotation, distance, select(finite, code, codes.NOT_FINITE)


@routine
def _project_otherwise(m: Matrix, planar: bool, method: int) -> tuple[Matrix, Real, Real]:
    finite = matrix_is_finite(m)
    m = select(finite, m, IDENTITY)
    if planar:
        found = project_in_plane(m)
    else:
        scaled = _scaled(m, False)[0]
        rotation, singular = by_newton(scaled) if method == POLAR else by_quaternion(scaled)
        found = _judged(m, rotation, singular)
    return found[0], found[1], select(finite, found[2], codes.NOT_FINITE)


@helper
def _closest(m: Matrix, planar: bool, method: int) -> tuple[Matrix, Real, Real]:
    if planar or method >= POLAR:
        return _project_otherwise(m, planar, method)
    error = gram_error(m)
    near = (frobenius(error) <= SERIES_REACH) & (determinant(m) > 0.0) & (method == AUTO)
    rotation, distance, code = m, splat(0.0), splat(codes.OK)
    if any_lane(near):
        rotation = from_series(m, error)
        distance = frobenius(matrix_scale_add(-1.0, rotation, m))
    if any_lane(~near):
        rotation, distance, code = select(near, (rotation, distance, code), project_by_svd(m))
    return rotation, distance, code


@kernel
def project(
    items: Stack,
    method: int,
    results: StackOut,
    distances: NumbersOut,
    stretches: StackOut,
    status: CodesOut,
) -> None:
    """`stretches` may be empty."""
    planar = items.shape[2] == 2
    if items.shape[2] == 3 and method < POLAR and not len(stretches):
        # The usual call is a sixth quicker in a loop that has nothing else to allow for.
        for start in range(0, len(items), WIDTH):
            rotation, distance, code = _closest(load_matrix(items, start), False, min(method, SVD))
            store(results, start, rotation)
            store(distances, start, distance)
            store(status, start, code)
        return
    for start in range(0, len(items), WIDTH):
        m, _, _ = pose = load_as_pose(items, start)
        rotation, distance, code = _closest(m, planar, method)
        if len(stretches):
            scaled, unit = _scaled(m, planar)
            stretch = symmetric_part(product(transpose(rotation), scaled))
            store_small(stretches, start, matrix_scale(unit, stretch))
        store(distances, start, distance)
        store(status, start, store_as_given(results, start, pose, rotation, exact_last_row(), code))
