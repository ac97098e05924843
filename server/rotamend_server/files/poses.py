"""The little algebra that reading takes: a file's poses are inverted, or chained along frames."""

from typing import NamedTuple

import numpy as np

from .tables.table import Array
from .values.stamps import Stamps


class Poses(NamedTuple):
    """`rotations` are xyzw, and keep their drift so that it can still be reported."""

    positions: Array
    rotations: Array


def in_space(positions: Array) -> Array:
    """With zeros for the coordinates that they lack."""
    return np.pad(positions, ((0, 0), (0, 3 - positions.shape[1])))


def turned(xyzw: Array, vectors: Array) -> Array:
    squares = np.sum(xyzw**2, axis=1, keepdims=True)
    twice = 2 * np.cross(xyzw[:, :3], vectors) / np.where(squares > 0, squares, 1)
    return np.asarray(vectors + xyzw[:, 3:] * twice + np.cross(xyzw[:, :3], twice))


def inverted(poses: Poses) -> Poses:
    back = poses.rotations * (-1, -1, -1, 1) + 0.0
    return Poses(0.0 - turned(back, poses.positions), back)


def chained(a: Poses, b: Poses) -> Poses:
    """A·B. A single pose goes with every one of the others."""
    (u, s), (v, t) = (np.split(each.rotations, [3], axis=1) for each in (a, b))
    product = [s * v + t * u + np.cross(u, v), s * t - np.sum(u * v, axis=1, keepdims=True)]
    return Poses(a.positions + turned(a.rotations, b.positions), np.hstack(product))


def interpolated(stamps: Stamps, poses: Poses, at: Stamps) -> Poses:
    """Between the complete samples, and held beyond them."""
    # This takes a third of a second, and most files do not need it.
    from scipy.spatial.transform import Rotation, Slerp

    complete = np.flatnonzero(np.isfinite(np.hstack(poses)).all(axis=1))
    if not len(complete):
        return Poses(np.full((len(at), 3), np.nan), np.full((len(at), 4), np.nan))
    times, first = np.unique(stamps[complete] - stamps[complete[0]], return_index=True)
    positions, rotations = (part[complete[first]] for part in poses)
    wanted = np.clip(at - stamps[complete[0]], times[0], times[-1])
    moved = np.column_stack([np.interp(wanted, times, each) for each in positions.T])
    if len(times) == 1:
        return Poses(moved, np.repeat(rotations, len(at), axis=0))
    return Poses(moved, Slerp(times, Rotation.from_quat(rotations))(wanted).as_quat())
