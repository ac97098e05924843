"""The samples of an average, which are unit quaternions, as its centre sees them."""

import math
from typing import TypeAlias

from ..foundations.blocks import load_quaternion
from ..foundations.jit import Numbers, Rows, helper
from ..foundations.lanes import Real, any_lane, select
from ..foundations.quaternions import Quaternion, conjugate, log, multiply, vector_part
from ..foundations.trigonometry import ARCTANGENT_REACH, arctan_ratio
from ..foundations.vectors import Vector, dot, scale
from .points import load_weights

# Samples, their shares, and the group's first and last-plus-one index. The shares of a group add
# up to one. If there are none, its samples all weigh the same.
Group: TypeAlias = tuple[Rows, Numbers, int, int]


@helper
def load_shares(group: Group, start: int) -> Real:
    _, shares, first, stop = group
    return load_weights(shares, 1.0, start, stop) * (1.0 if len(shares) else 1.0 / (stop - first))


@helper
def load_offsets(group: Group, centre: Quaternion, start: int) -> tuple[Quaternion, Vector]:
    """From the centre to eight samples, as quaternions and as rotation vectors.

    Up to a quarter turn, the tangent of a quarter of the angle gives the vector without a root.
    """
    q = multiply(conjugate(centre), load_quaternion(group[0], start))
    v, shrink = vector_part(q), 1.0 / (1.0 + abs(q[3]))
    tt = dot(v, v) * (shrink * shrink)
    offset = scale(math.copysign(4.0 * shrink, q[3]) * arctan_ratio(tt), v)
    is_wide = tt > ARCTANGENT_REACH**2
    if any_lane(is_wide):
        offset = select(is_wide, log(q), offset)
    return q, offset
