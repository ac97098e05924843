"""Between unit quaternions and the other forms of a rotation in three dimensions."""

import math

from ..foundations import codes
from ..foundations.blocks import load_matrix, load_quaternion, load_vector, store
from ..foundations.jit import CodesOut, Rows, RowsOut, Stack, StackOut, kernel
from ..foundations.lanes import WIDTH, select
from ..foundations.quaternions import (
    canonical,
    exp,
    from_matrix,
    inner,
    is_half_turn,
    join,
    log,
    times,
    to_matrix,
    vector_part,
)
from ..foundations.trigonometry import arctan2, sincos
from ..foundations.vectors import X_AXIS, ZERO, add, norm, peak, scale, unit_of


@kernel
def from_matrices(matrices: Stack, quaternions: RowsOut) -> None:
    for start in range(0, len(matrices), WIDTH):
        store(quaternions, start, from_matrix(load_matrix(matrices, start)))


@kernel
def to_matrices(quaternions: Rows, matrices: StackOut) -> None:
    for start in range(0, len(quaternions), WIDTH):
        x, y, z = to_matrix(load_quaternion(quaternions, start))
        store(matrices, start, (add(x, ZERO), add(y, ZERO), add(z, ZERO)))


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


@kernel
def to_axis_angles(quaternions: Rows, values: RowsOut) -> None:
    for start in range(0, len(quaternions), WIDTH):
        q = canonical(load_quaternion(quaternions, start))
        unit = unit_of(peak(vector_part(q)))
        x, y, z = scale(1.0 / unit, vector_part(q))
        size = norm((x, y, z))
        axis = select(size == 0.0, X_AXIS, (x / size, y / size, z / size))
        store(values, start, join(axis, 2.0 * arctan2(unit * size, q[3])))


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
