"""From the body's frame to the level one, and from there to the world's."""

import math

from ..foundations.jit import helper, routine
from ..foundations.quaternions import Quaternion, exp, multiply, to_matrix
from ..foundations.trigonometry import arctan2, sincos
from ..foundations.vectors import Vector, transform

# Below this share, the body's x axis is too near the vertical to point anywhere.
_LEAST_HORIZONTAL = 1e-6


@routine
def turned(rotvec: Vector, q: Quaternion) -> Quaternion:
    return multiply(exp(rotvec), q)


@routine
def azimuth(x: float, y: float) -> float:
    angle: float = arctan2(y, x)
    return angle


@helper
def wrapped(angle: float) -> float:
    """Between −π and π."""
    return angle - 2.0 * math.pi * math.floor(angle / (2.0 * math.pi) + 0.5)


@routine
def to_world(heading: float, is_ned: float) -> Quaternion:
    """North, east, down is a half turn about x from a frame with x to the north and z up."""
    sine, cosine = sincos(0.5 * heading)
    return (cosine, -sine, 0.0, 0.0) if is_ned else (0.0, 0.0, sine, cosine)


@helper
def north(is_ned: float) -> float:
    """The azimuth of north, before that half turn."""
    return 0.0 if is_ned else 0.5 * math.pi


@routine
def levelling(up: Vector) -> Vector:
    """The shortest turn that takes this vector to z."""
    across = math.sqrt(up[0] * up[0] + up[1] * up[1])
    angle = azimuth(up[2], across)
    if across == 0.0:
        return angle, 0.0, 0.0
    return up[1] / across * angle, -up[0] / across * angle, 0.0


@routine
def rotated(q: Quaternion, v: Vector) -> Vector:
    return transform(to_matrix(q), v)


@routine
def heading_of_zero_yaw(attitude: Quaternion) -> float:
    """The heading that puts the body's x axis over the world's."""
    x, y, _ = rotated(attitude, (1.0, 0.0, 0.0))
    return -azimuth(x, y) if abs(x) + abs(y) > _LEAST_HORIZONTAL else 0.0
