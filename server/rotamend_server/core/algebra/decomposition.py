"""Factors of a rotation."""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal, TypeAlias

import numpy as np

from ...kernels.foundations import codes
from ...kernels.foundations.quaternions import HALF_TURN_MARGIN
from ..foundations.cancellation import checkpoint
from ..foundations.costs import Cost, matrix_work
from ..foundations.items import (
    EPSILON,
    Array,
    BadInputError,
    Codes,
    all_ok,
    code_where,
    first_of,
    norms,
)
from ..foundations.rotations import Rotations
from .formats import Format
from .operations import compose
from .planes import plane_work, planes_of

Method: TypeAlias = Literal["planes", "givens", "log", "cayley", "shears", "swing_twist"]


@dataclass(frozen=True)
class Decomposition:
    status: Codes
    angles: Array | None = None
    basis: Array | None = None
    skew: Array | None = None
    shears: Array | None = None
    swing: Array | None = None
    twist: Array | None = None


def decompose(rotations: Rotations, method: Method, axis: Array) -> Decomposition:
    """`axis` is one unit vector for "swing_twist", and otherwise none."""
    if method == "swing_twist":
        return _swing_and_twist(rotations, axis[0])
    if method == "planes":
        return _planes(rotations)
    if method == "givens":
        return _givens(rotations)
    if method == "shears":
        return _shears(rotations)
    skew, status = Format(method, rotations.dimension).write(rotations)
    return Decomposition(first_of(all_ok(len(rotations)), status), skew=skew)


def _planes(rotations: Rotations) -> Decomposition:
    """The planes are not unique where two turn equally, or one stands as still as the axis."""
    planes = planes_of(rotations)
    steps = np.diff(planes.angles, prepend=0.0 if rotations.dimension % 2 else -np.inf)
    status = code_where(steps.min(axis=1) <= planes.margin, codes.AMBIGUOUS)
    return Decomposition(status, angles=planes.angles, basis=planes.basis)


def _givens(rotations: Rotations) -> Decomposition:
    """R = G(0,1)·G(0,2)·…·G(n−2,n−1), where G(i,j) turns axis i towards axis j."""
    n, rest = rotations.dimension, rotations.matrices.copy()
    angles, status = np.empty((len(rest), n * (n - 1) // 2)), all_ok(len(rest))
    for k, (i, j) in enumerate(combinations(range(n), 2)):
        checkpoint()
        x, y = rest[:, i, i] + 0.0, rest[:, j, i] + 0.0
        # Nothing to clear and nothing to clear it with: the n-dimensional gimbal lock.
        locked = np.hypot(x, y) <= 2 * EPSILON
        angles[:, k], status[locked] = np.where(locked, 0.0, np.arctan2(y, x)), codes.AMBIGUOUS
        c, s = np.cos(angles[:, k : k + 1]), np.sin(angles[:, k : k + 1])
        rest[:, i], rest[:, j] = c * rest[:, i] + s * rest[:, j], c * rest[:, j] - s * rest[:, i]
    return Decomposition(status, angles=angles)


def _shears(rotations: Rotations) -> Decomposition:
    """R = [[1, a], [0, 1]]·[[1, 0], [b, 1]]·[[1, a], [0, 1]] (Paeth 1986)."""
    if rotations.dimension != 2:
        raise BadInputError(
            "unsupported_dimension",
            "method",
            f"shears needs 2-D rotations, not {rotations.dimension}-D",
        )
    _, _, z, w = rotations.quaternions.T
    status = code_where(np.abs(w) <= HALF_TURN_MARGIN / 2, codes.HALF_TURN)
    return Decomposition(status, shears=np.stack([-z / w, 2 * z * w, -z / w], axis=1) + 0.0)


def _swing_and_twist(rotations: Rotations, axis: Array) -> Decomposition:
    """The twist is the quaternion's part along the axis, normalised."""
    q = rotations.quaternions
    q = q * np.copysign(1.0, q[:, 3:])
    along = np.sum(q[:, :3] * axis, axis=1)
    is_reversed = np.hypot(along, q[:, 3]) <= HALF_TURN_MARGIN / 2
    half = np.where(is_reversed, 0.0, np.arctan2(along, q[:, 3]))
    undone = np.column_stack((np.outer(-np.sin(half), axis), np.cos(half)))
    swing = Format("rotvec").write(compose(Rotations(q, 3), Rotations(undone, 3)))[0]
    return Decomposition(
        code_where(is_reversed, codes.AMBIGUOUS),
        angles=np.column_stack((norms(swing), 2 * half)),
        swing=swing,
        twist=np.outer(2 * half, axis) + 0.0,
    )


def cost(count: int, n: int, method: Method) -> Cost:
    return Cost(count * (plane_work(n) if n > 3 else matrix_work(n)))
