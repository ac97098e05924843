"""Measures drift and removes it. An invalid item comes out as the identity, with its fault."""

import math

from ..foundations import codes
from ..foundations.blocks import load_matrix, load_quaternion, store
from ..foundations.jit import (
    Codes,
    CodesOut,
    Integers,
    NumbersOut,
    Rows,
    RowsOut,
    Stack,
    StackOut,
    helper,
    kernel,
    routine,
)
from ..foundations.lanes import WIDTH, Real, any_lane, select, splat
from ..foundations.quaternions import (
    ONE,
    inner,
    read_quaternion,
    renormalized,
    times,
    vector_part,
    write_quaternion,
)
from ..foundations.squares import load_as_pose, pose_fault, store_as_given
from ..foundations.svd import SERIES_REACH, from_series, gram_error
from ..foundations.vectors import (
    EPSILON,
    IDENTITY,
    Matrix,
    Vector,
    determinant,
    frobenius,
    matrix_is_finite,
    matrix_scale_add,
    peak,
    scale,
    unit_of,
)
from .closest import project_by_svd, project_in_plane
from .orthogonal import by_bjorck, by_gram_schmidt

CLOSEST, GRAM_SCHMIDT, BJORCK = range(3)
# With less drift, no singular value is near zero.
_REGULAR = 0.9
# One item in this many is rare.
_RARELY = 64


@helper
def _in_own_unit(v: Vector) -> Vector:
    return scale(1.0 / unit_of(peak(v)), v)


@routine
def _handedness(m: Matrix) -> Real:
    """The determinant's sign at any scale, or zero if rounding could have made it."""
    x, y, z = m = _in_own_unit(m[0]), _in_own_unit(m[1]), _in_own_unit(m[2])
    terms = (
        abs(x[0]) * (abs(y[1] * z[2]) + abs(y[2] * z[1]))
        + abs(x[1]) * (abs(y[2] * z[0]) + abs(y[0] * z[2]))
        + abs(x[2]) * (abs(y[0] * z[1]) + abs(y[1] * z[0]))
    )
    return select(abs(determinant(m)) > 2.0 * EPSILON * terms, determinant(m), 0.0)


@helper
def _repaired(
    m: Matrix, planar: bool, method: int, tolerance: float, max_drift: float
) -> tuple[Matrix, Real, Real, Real]:
    """The rotation, the drift, the correction and the code."""
    error = gram_error(m)
    drift, volume = frobenius(error), determinant(m)
    if any_lane(~(drift <= _REGULAR)):
        volume = select(drift <= _REGULAR, volume, _handedness(m))
    valid = (drift <= max_drift) & (volume > 0.0)
    moving = valid & (drift > tolerance)
    rotation, correction, code = m, splat(0.0), splat(codes.OK)
    if any_lane(moving):
        rotation = from_series(m, error) if method == CLOSEST else m
        far = moving & (drift > (SERIES_REACH if method == CLOSEST else _REGULAR))
        if any_lane(far):
            safe = select(far, m, IDENTITY)
            found = project_in_plane(safe) if planar else project_by_svd(safe)
            rotation, code = select(far, (found[0], found[2]), (rotation, code))
        if method != CLOSEST:
            rotation, own = (
                by_gram_schmidt(m)
                if method == GRAM_SCHMIDT
                else by_bjorck(m, error, select(moving, drift, 0.0))
            )
            # With a very large max_drift, columns can be dependent to within rounding.
            lost = ~(determinant(rotation) > 0.5) & (own == codes.OK)
            rotation, own = select(lost, (IDENTITY, codes.SINGULAR), (rotation, own))
            code = select(moving & ~(own == codes.OK), own, code)
        rotation = select(moving, rotation, m)
        correction = frobenius(matrix_scale_add(-1.0, rotation, m))
    if any_lane(~valid):
        fault = select(drift <= max_drift, codes.SINGULAR, codes.DRIFTED)
        fault = select(volume < 0.0, codes.MIRRORED, fault)
        fault = select(matrix_is_finite(m), fault, codes.NOT_FINITE)
        rotation, code = select(valid, (rotation, code), (IDENTITY, fault))
    return rotation, drift, correction, code


@helper
def _repair_bare(
    matrices: Stack,
    method: int,
    limits: tuple[float, float],
    outputs: tuple[StackOut, NumbersOut, NumbersOut, CodesOut],
) -> None:
    for start in range(0, len(matrices), WIDTH):
        found = _repaired(load_matrix(matrices, start), False, method, limits[0], limits[1])
        store(outputs[0], start, found[0])
        store(outputs[1], start, found[1])
        store(outputs[2], start, found[2])
        store(outputs[3], start, found[3])


@kernel
def repair_matrices(
    items: Stack,
    method: int,
    tolerance: float,
    max_drift: float,
    repaired: StackOut,
    drifts: NumbersOut,
    corrections: NumbersOut,
    status: CodesOut,
) -> None:
    """For 2×2 and 3×3 matrices, and poses."""
    # As in `project`, bare matrices have a loop of their own, compiled once for each method.
    limits, found = (tolerance, max_drift), (repaired, drifts, corrections, status)
    if items.shape[2] == 3:
        if method == CLOSEST:
            _repair_bare(items, CLOSEST, limits, found)
        elif method == GRAM_SCHMIDT:
            _repair_bare(items, GRAM_SCHMIDT, limits, found)
        else:
            _repair_bare(items, BJORCK, limits, found)
        return
    for start in range(0, len(items), WIDTH):
        pose, planar = load_as_pose(items, start), items.shape[2] == 2
        rotation, drift, correction, code = _repaired(pose[0], planar, method, tolerance, max_drift)
        store(drifts, start, drift)
        store(corrections, start, correction)
        store(status, start, store_as_given(repaired, start, pose, rotation, pose[2], code))


@kernel
def count_inexact(items: Stack, tolerance: float, max_drift: float, drifts: NumbersOut) -> int:
    """How many blocks `repair_matrices` would change. It gives up, with −1, unless all items are
    valid and those blocks are rare."""
    inexact = 0
    for start in range(0, len(items), WIDTH):
        pose = load_as_pose(items, start)
        drift, is_sound = frobenius(gram_error(pose[0])), pose_fault(pose, 0.0) == 0.0
        valid = (drift <= max_drift) & (determinant(pose[0]) > 0.0) & is_sound
        inexact += any_lane(drift > tolerance)
        if any_lane(~valid) or inexact * _RARELY > start + _RARELY * (len(items) > _RARELY):
            return -1
        store(drifts, start, drift)
    return inexact


@kernel
def are_exact_quaternions(quaternions: Rows, tolerance: float, drifts: NumbersOut) -> bool:
    for start in range(0, len(quaternions), WIDTH):
        q = load_quaternion(quaternions, start)
        drift = abs(math.sqrt(inner(q, q)) - 1.0)
        if any_lane(~(drift <= tolerance)):
            return False
        store(drifts, start, drift)
    return True


@kernel
def repair_quaternions(
    quaternions: Rows,
    tolerance: float,
    max_drift: float,
    repaired: RowsOut,
    drifts: NumbersOut,
    corrections: NumbersOut,
    status: CodesOut,
) -> None:
    """Works on either component order."""
    for start in range(0, len(quaternions), WIDTH):
        q = load_quaternion(quaternions, start)
        drift, code = abs(math.sqrt(inner(q, q)) - 1.0), splat(codes.OK)
        if any_lane(~(drift <= min(tolerance, max_drift, 0.5))):
            unit = unit_of(max(peak(vector_part(q)), abs(q[3])))
            scaled = times(1.0 / unit, q)
            size = math.sqrt(inner(scaled, scaled))
            drift = abs(unit * size - 1.0)
            code = select(drift <= max_drift, codes.OK, codes.DRIFTED)
            code = select(size == 0.0, codes.ZERO_QUATERNION, code)
            code = select(size < math.inf, code, codes.NOT_FINITE)
            scaled = scaled[0] / size, scaled[1] / size, scaled[2] / size, scaled[3] / size
            q = select(code == codes.OK, select(drift <= tolerance, q, renormalized(scaled)), ONE)
        store(repaired, start, q)
        store(corrections, start, select(drift <= tolerance, 0.0, drift))
        store(drifts, start, drift)
        store(status, start, code)


@kernel
def remove_sign_flips(
    quaternions: RowsOut, counts: Integers, previous: NumbersOut, status: Codes
) -> None:
    """Negate quaternions as needed along each sequence. `previous` precedes the first, and
    becomes the last valid one of the last, or zeros."""
    last, first = read_quaternion(previous), 0
    for count in counts:
        for item in range(first, first + count):
            if status[item] < codes.FAULT:
                q = read_quaternion(quaternions[item])
                last = times(-1.0, q) if inner(q, last) < 0.0 else q
                for k in range(4):
                    quaternions[item, k] = last[k]
        write_quaternion(previous, last)
        last, first = (0.0, 0.0, 0.0, 0.0), first + count
