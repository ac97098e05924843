"""Between unit quaternions and the other forms of a rotation in three dimensions."""

import math

from ..foundations import codes
from ..foundations.blocks import load_matrix, load_quaternion, load_vector, store
from ..foundations.jit import CodesOut, Rows, RowsOut, Stack, StackOut, helper, kernel
from ..foundations.lanes import WIDTH, Real, select
from ..foundations.quaternions import (
    Quaternion,
    canonical,
    exp,
    from_matrix,
    inner,
    is_half_turn,
    join,
    log,
    renormalized,
    times,
    to_matrix,
    vector_part,
)
from ..foundations.squares import (
    exact_last_row,
    load_pose,
    load_small,
    pose_fault,
    store_pose,
    store_small,
)
from ..foundations.trigonometry import arctan2, sincos
from ..foundations.vectors import (
    X_AXIS,
    Z_AXIS,
    ZERO,
    Vector,
    add,
    common_normal,
    cross,
    dot,
    norm,
    peak,
    scale,
    transpose,
    unit_of,
)


@kernel
def from_matrices(matrices: Stack, quaternions: RowsOut) -> None:
    for start in range(0, len(matrices), WIDTH):
        store(quaternions, start, from_matrix(load_small(matrices, start)))


@kernel
def to_matrices(quaternions: Rows, matrices: StackOut) -> None:
    for start in range(0, len(quaternions), WIDTH):
        x, y, z = to_matrix(load_quaternion(quaternions, start))
        store_small(matrices, start, (add(x, ZERO), add(y, ZERO), add(z, ZERO)))


@kernel
def split_poses(poses: Stack, matrices: StackOut, translations: RowsOut, status: CodesOut) -> None:
    for start in range(0, len(poses), WIDTH):
        pose = load_pose(poses, start)
        store(matrices, start, pose[0])
        store(translations, start, pose[1])
        store(status, start, pose_fault(pose, codes.OK))


@kernel
def join_poses(matrices: Stack, translations: Rows, poses: StackOut) -> None:
    for start in range(0, len(poses), WIDTH):
        pose = load_matrix(matrices, start), load_vector(translations, start), exact_last_row()
        store_pose(poses, start, pose)


@kernel
def from_scalar_first(values: Rows, quaternions: RowsOut) -> None:
    for start in range(0, len(values), WIDTH):
        w, x, y, z = load_quaternion(values, start)
        store(quaternions, start, (x, y, z, w))


@kernel
def to_components(quaternions: Rows, scalar_first: bool, keep_signs: bool, values: RowsOut) -> None:
    for start in range(0, len(quaternions), WIDTH):
        q = load_quaternion(quaternions, start)
        x, y, z, w = q if keep_signs else canonical(q)
        store(values, start, (w, x, y, z) if scalar_first else (x, y, z, w))


@kernel
def from_rotvecs(rotvecs: Rows, quaternions: RowsOut) -> None:
    for start in range(0, len(rotvecs), WIDTH):
        store(quaternions, start, exp(load_vector(rotvecs, start)))


@kernel
def to_rotvecs(quaternions: Rows, rotvecs: RowsOut) -> None:
    for start in range(0, len(quaternions), WIDTH):
        store(rotvecs, start, log(load_quaternion(quaternions, start)))


@kernel
def from_axis_angles(values: Rows, quaternions: RowsOut) -> None:
    for start in range(0, len(values), WIDTH):
        x, y, z, angle = load_quaternion(values, start)
        sine, cosine = sincos(0.5 * angle)
        store(quaternions, start, join(scale(sine, (x, y, z)), cosine))


@helper
def _axis_and_angle(q: Quaternion) -> tuple[Vector, Real]:
    q = canonical(q)
    unit = unit_of(peak(vector_part(q)))
    x, y, z = scale(1.0 / unit, vector_part(q))
    size = norm((x, y, z))
    axis = select(size == 0.0, X_AXIS, (x / size, y / size, z / size))
    return axis, 2.0 * arctan2(unit * size, q[3])


@kernel
def to_axis_angles(quaternions: Rows, values: RowsOut) -> None:
    for start in range(0, len(quaternions), WIDTH):
        axis, angle = _axis_and_angle(load_quaternion(quaternions, start))
        store(values, start, join(axis, angle))


@kernel
def from_gibbs(vectors: Rows, quaternions: RowsOut) -> None:
    for start in range(0, len(vectors), WIDTH):
        g = load_vector(vectors, start)
        shrink = 1.0 / unit_of(max(peak(g), 1.0))
        q = join(scale(shrink, g), shrink)
        store(quaternions, start, times(1.0 / math.sqrt(inner(q, q)), q))


@kernel
def to_gibbs(quaternions: Rows, vectors: RowsOut, status: CodesOut) -> None:
    for start in range(0, len(quaternions), WIDTH):
        q = canonical(load_quaternion(quaternions, start))
        store(vectors, start, (q[0] / q[3], q[1] / q[3], q[2] / q[3]))
        store(status, start, select(is_half_turn(q), codes.HALF_TURN, codes.OK))


@kernel
def from_mrps(vectors: Rows, quaternions: RowsOut) -> None:
    for start in range(0, len(vectors), WIDTH):
        p = load_vector(vectors, start)
        shrink = 1.0 / unit_of(max(peak(p), 1.0))
        p = scale(shrink, p)
        squared, one = dot(p, p), shrink * shrink
        q = times(1.0 / (one + squared), join(scale(2.0 * shrink, p), one - squared))
        store(quaternions, start, renormalized(q))


@kernel
def to_mrps(quaternions: Rows, vectors: RowsOut) -> None:
    for start in range(0, len(quaternions), WIDTH):
        q = canonical(load_quaternion(quaternions, start))
        store(vectors, start, (q[0] / (1.0 + q[3]), q[1] / (1.0 + q[3]), q[2] / (1.0 + q[3])))


@kernel
def to_planes(quaternions: Rows, planar: bool, bases: StackOut, angles: RowsOut) -> None:
    """A right-handed basis whose last column is the axis; in the plane, one that turns forwards."""
    for start in range(0, len(quaternions), WIDTH):
        axis, angle = _axis_and_angle(load_quaternion(quaternions, start))
        axis = select(angle == 0.0, Z_AXIS, axis)
        first = select(planar, X_AXIS, common_normal(axis, axis))
        store_small(bases, start, transpose((first, add(cross(axis, first), ZERO), axis)))
        store(angles, start, angle)
