"""Between unit quaternions and Euler angles, for all 24 conventions.

`first`, `second` and `third` are the axes (0, 1, 2) of the intrinsic sequence. An extrinsic one is
the same sequence backwards, so `extrinsic` only reverses the angles. `unit` is 1, or 180/π.
"""

import math

from ..foundations import codes
from ..foundations.blocks import load_quaternion, load_vector, store
from ..foundations.jit import CodesOut, Rows, RowsOut, helper, kernel
from ..foundations.lanes import WIDTH, Real, select
from ..foundations.quaternions import Quaternion, multiply
from ..foundations.trigonometry import arctan2, sincos
from ..foundations.vectors import EPSILON

# Within this of gimbal lock, rounding alone moves the outer angles by more than 1e-9 rad.
_NEAR_LOCK = 1e-7


@helper
def _about(axis: int, angle: Real) -> Quaternion:
    s, c = sincos(0.5 * angle)
    return select(axis == 0, s, 0.0), select(axis == 1, s, 0.0), select(axis == 2, s, 0.0), c


@kernel
def from_euler(
    angles: Rows,
    first: int,
    second: int,
    third: int,
    extrinsic: bool,
    unit: float,
    quaternions: RowsOut,
) -> None:
    for start in range(0, len(angles), WIDTH):
        a, b, c = load_vector(angles, start)
        a, c = (c, a) if extrinsic else (a, c)
        q = multiply(_about(first, a / unit), _about(second, b / unit))
        store(quaternions, start, multiply(q, _about(third, c / unit)))


@kernel
def to_euler(
    quaternions: Rows,
    first: int,
    second: int,
    third: int,
    extrinsic: bool,
    unit: float,
    angles: RowsOut,
    status: CodesOut,
) -> None:
    """After Bernardes and Viollet (2022).

    The quaternion holds two complex numbers, whose arguments are half the sum and half the
    difference of the outer angles. At gimbal lock one of them vanishes; the other is still exact,
    so the angles always rebuild the rotation.
    """
    parity = 1.0 if (second - first) % 3 == 1 else -1.0
    for start in range(0, len(quaternions), WIDTH):
        q = load_quaternion(quaternions, start)
        w, i, j, k = q[3], q[first], q[second], parity * q[3 - first - second]
        if first == third:
            plus, minus = (w, i), (j, k)
        else:
            plus, minus = (w + j, i + k), (w - j, i - k)
        plus_size = math.sqrt(plus[0] * plus[0] + plus[1] * plus[1])
        minus_size = math.sqrt(minus[0] * minus[0] + minus[1] * minus[1])
        if first == third:
            b = 2.0 * arctan2(minus_size, plus_size)
        else:
            b = arctan2(2.0 * (w * j + i * k), plus_size * minus_size)

        # At lock, replace the vanished number so that the caller's last angle is zero.
        flip = -1.0 if extrinsic else 1.0
        minus = select(minus_size <= 3 * EPSILON, (plus[0], flip * plus[1]), minus)
        plus = select(plus_size <= 3 * EPSILON, (minus[0], flip * minus[1]), plus)
        straight, crossed = plus[0] * minus[0], plus[1] * minus[1]
        left, right = plus[1] * minus[0], plus[0] * minus[1]
        a = arctan2(left + right, straight - crossed)
        c = arctan2((1.0 if first == third else parity) * (left - right), straight + crossed)

        a, c = (c, a) if extrinsic else (a, c)
        store(angles, start, (unit * a, unit * b, unit * c))
        locked = plus_size * minus_size <= (_NEAR_LOCK / 2 if first == third else _NEAR_LOCK)
        store(status, start, select(locked, codes.AMBIGUOUS, codes.OK))
