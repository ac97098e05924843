"""Group operations on unit quaternions and small matrices. An operand of one item broadcasts."""

import math

from ..foundations import codes
from ..foundations.blocks import load_matrix, load_number, load_quaternion, load_vector, store
from ..foundations.jit import (
    CodesOut,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    Stack,
    StackOut,
    helper,
    kernel,
)
from ..foundations.lanes import WIDTH, Mask, Real, any_lane, select
from ..foundations.quaternions import (
    HALF_TURN_MARGIN,
    conjugate,
    exp,
    is_half_turn,
    join,
    log,
    multiply,
    renormalized,
    vector_part,
)
from ..foundations.squares import (
    exact_last_row,
    load_as_pose,
    load_small,
    pose_fault,
    store_pose,
    store_small,
)
from ..foundations.svd import from_series, gram_error, polished
from ..foundations.trigonometry import arctan2
from ..foundations.vectors import (
    Matrix,
    add,
    common_normal,
    determinant,
    direction,
    frobenius,
    length,
    poison,
    product,
    scale,
    subtract,
    transform,
)


@kernel
def compose(a: Rows, b: Rows, result: RowsOut) -> None:
    for start in range(0, len(result), WIDTH):
        q = multiply(load_quaternion(a, start), load_quaternion(b, start))
        store(result, start, renormalized(q))


@kernel
def compose_matrices(a: Stack, b: Stack, result: StackOut) -> None:
    for start in range(0, len(result), WIDTH):
        store_small(result, start, polished(product(load_small(a, start), load_small(b, start))))


@kernel
def apply(matrices: Stack, vectors: Rows, result: RowsOut) -> None:
    m = load_matrix(matrices, 0)
    for start in range(0, len(result), WIDTH):
        if len(matrices) > 1:
            m = load_matrix(matrices, start)
        store(result, start, transform(m, load_vector(vectors, start)))


@kernel
def distance(a: Rows, b: Rows, angles: NumbersOut) -> None:
    for start in range(0, len(angles), WIDTH):
        q = multiply(conjugate(load_quaternion(a, start)), load_quaternion(b, start))
        store(angles, start, 2.0 * arctan2(length(vector_part(q)), abs(q[3])))


@kernel
def slerp(a: Rows, b: Rows, fractions: Numbers, result: RowsOut, status: CodesOut) -> None:
    """a·(a⁻¹b)ᵗ, which is AMBIGUOUS where a and b are a half turn apart."""
    for start in range(0, len(result), WIDTH):
        origin = load_quaternion(a, start)
        step = multiply(conjugate(origin), load_quaternion(b, start))
        q = multiply(origin, exp(scale(load_number(fractions, start), log(step))))
        store(result, start, renormalized(q))
        store(status, start, select(is_half_turn(step), codes.AMBIGUOUS, codes.OK))


@kernel
def between(sources: Rows, targets: Rows, result: RowsOut, status: CodesOut) -> None:
    for start in range(0, len(result), WIDTH):
        u, v = direction(load_vector(sources, start)), direction(load_vector(targets, start))
        # Twice the sine and cosine of half the angle, each accurate where it is small.
        sine, cosine = length(subtract(u, v)), length(add(u, v))
        size = math.sqrt(sine * sine + cosine * cosine)
        store(result, start, join(scale(sine / size, common_normal(u, v)), cosine / size))
        store(status, start, select(cosine <= HALF_TURN_MARGIN, codes.AMBIGUOUS, codes.OK))


@kernel
def relative_rotvecs(a: Rows, b: Rows, rotvecs: RowsOut) -> None:
    """log(a⁻¹b)."""
    for start in range(0, len(rotvecs), WIDTH):
        step = multiply(conjugate(load_quaternion(a, start)), load_quaternion(b, start))
        store(rotvecs, start, log(step))


@helper
def _accepted(m: Matrix, tolerance: float, limit: float) -> tuple[Matrix, Real, Mask]:
    """What `repair_matrices` makes of a small drift, the drift, and whether it is small."""
    error = gram_error(m)
    drift = frobenius(error)
    valid = (drift <= limit) & (determinant(m) > 0.0)
    if any_lane(drift > tolerance):
        m = select(drift > tolerance, from_series(m, error), m)
    return m, drift, valid


@kernel
def check_and_compose(
    a: Stack,
    b: Stack,
    tolerance: float,
    limit: float,
    result: StackOut,
    a_drifts: NumbersOut,
    b_drifts: NumbersOut,
) -> bool:
    """For 3×3 matrices, or for poses. False if an item or a result is invalid."""
    for start in range(0, len(result), WIDTH):
        outer, inner = load_as_pose(a, start), load_as_pose(b, start)
        first, a_drift, a_valid = _accepted(outer[0], tolerance, limit)
        second, b_drift, b_valid = _accepted(inner[0], tolerance, limit)
        rotation, valid = polished(product(first, second)), a_valid & b_valid
        if result.shape[2] == 3:
            store(result, start, rotation)
        else:
            pose = rotation, add(transform(first, inner[1]), outer[1]), exact_last_row()
            store_pose(result, start, pose)
            valid = valid & (pose_fault(pose, pose_fault(outer, pose_fault(inner, 0.0))) == 0.0)
        if any_lane(~valid):
            return False
        store(a_drifts, start, a_drift)
        store(b_drifts, start, b_drift)
    return True


@kernel
def check_and_apply(
    items: Stack, vectors: Rows, tolerance: float, limit: float, result: RowsOut, drifts: NumbersOut
) -> bool:
    for start in range(0, len(result), WIDTH):
        pose = load_as_pose(items, start)
        m, drift, valid = _accepted(pose[0], tolerance, limit)
        moved = transform(m, load_vector(vectors, start))
        if items.shape[2] == 4:
            moved, valid = add(moved, pose[1]), valid & (pose_fault(pose, 0.0) == 0.0)
        if any_lane(~(valid & (poison(moved) == 0.0))):
            return False
        store(result, start, moved)
        store(drifts, start, drift)
    return True
