"""A result's rotations as 3×3 matrices, with NumPy alone, so that no server is needed for it."""

import functools

import numpy as np
from numpy.typing import NDArray

from ._formats import Euler, Format
from ._shared.errors import invalid_input

Array = NDArray[np.float64]


def as_matrices(values: Array, format: Format) -> Array:
    """A rotation of the plane becomes one about z."""
    if isinstance(format, Euler):
        angles = np.moveaxis(np.radians(values) if format.degrees else values, -1, 0)
        axes = np.eye(3)[["xyz".index(each) for each in format.axes]]
        turns = [_exp(angle[..., None] * axis) for angle, axis in zip(angles, axes, strict=True)]
        return functools.reduce(np.matmul, turns if format.intrinsic else turns[::-1])
    match format:
        case "pose":
            return values[..., :3, :3]
        case "matrix":
            return _in_space(values, corner=1.0)
        case "quat_xyzw":
            return _of_quaternions(values[..., :3], values[..., 3])
        case "quat_wxyz":
            return _of_quaternions(values[..., 1:], values[..., 0])
        case "axis_angle":
            return _exp(values[..., :3] * values[..., 3:])
        case "mrp":
            squared = np.sum(values * values, axis=-1)
            return _of_quaternions(
                2 * values / (1 + squared[..., None]), (1 - squared) / (1 + squared)
            )
        case "angle":
            return _exp(values[..., None] * np.eye(3)[2])
        case "log" | "cayley":
            values = _in_space(values, corner=0.0)[..., [2, 0, 1], [1, 2, 0]]
    if format in ("rotvec", "log"):
        return _exp(values)
    cosine = 1 / np.hypot(1, np.linalg.norm(values, axis=-1))
    return _of_quaternions(values * cosine[..., None], cosine)


def _in_space(matrices: Array, corner: float) -> Array:
    if (n := matrices.shape[-1]) > 3:
        raise invalid_input("unsupported_dimension", "rotation", f"is {n}-D, and not 2-D or 3-D")
    found = np.zeros((*matrices.shape[:-2], 3, 3))
    found[..., 2, 2], found[..., :n, :n] = corner, matrices
    return found


def _exp(rotvecs: Array) -> Array:
    half = np.linalg.norm(rotvecs, axis=-1) / 2
    return _of_quaternions(rotvecs * (np.sinc(half / np.pi) / 2)[..., None], np.cos(half))


def _of_quaternions(vectors: Array, scalars: Array) -> Array:
    cross = np.cross(np.eye(3), vectors[..., None, :])
    return np.asarray(np.eye(3) + 2 * (scalars[..., None, None] * cross + cross @ cross))
