"""Look-alike poses, and the distances between them.

`group` holds the quaternions g for which q·g looks like q, the identity first. `axis` is zero, or a
body axis about which any turn looks alike. Distances are chords, which are near the angles.
"""

import math

from ..foundations.jit import (
    IntegersOut,
    Numbers,
    Rows,
    RowsOut,
    helper,
    kernel,
)
from ..foundations.quaternions import (
    Quaternion,
    canonical,
    conjugate,
    inner,
    join,
    multiply,
    read_quaternion,
    times,
    vector_part,
    write_quaternion,
)
from ..foundations.vectors import dot, read_vector, scale, write_vector


@helper
def _closest(
    q: Quaternion, target: Quaternion, group: Rows, axis: Numbers
) -> tuple[int, float, Quaternion]:
    """The element whose copy of q is closest, the cosine of half their angle, and the spin left."""
    wanted, spin = multiply(conjugate(q), target), read_vector(axis)
    best, largest, turn = 0, -1.0, (0.0, 0.0, 0.0, 1.0)
    for at in range(len(group)):
        rest = multiply(conjugate(read_quaternion(group[at])), wanted)
        along = dot(vector_part(rest), spin)
        size = rest[3] * rest[3] + along * along
        if size > largest:
            best, largest, turn = at, size, join(scale(along, spin), rest[3])
    return best, math.sqrt(largest), turn


@helper
def closest_copy(
    q: Quaternion, target: Quaternion, group: Rows, axis: Numbers
) -> tuple[int, Quaternion]:
    at, cosine, turn = _closest(q, target, group, axis)
    q = multiply(q, read_quaternion(group[at]))
    if cosine == abs(turn[3]):
        return at, times(math.copysign(1.0, turn[3]), q)
    return at, multiply(q, times(1.0 / cosine, turn))


@helper
def distance(a: Quaternion, b: Quaternion, group: Rows, axis: Numbers) -> float:
    return 2.0 * math.sqrt(max(2.0 - 2.0 * _closest(a, b, group, axis)[1], 0.0))


@kernel
def unflip_in_turn(
    samples: Rows, group: Rows, axis: Numbers, copies: RowsOut, used: IntegersOut
) -> None:
    """Each sample's copy that follows the one before, and its element of the group."""
    last = canonical(read_quaternion(samples[0]))
    for k in range(len(samples)):
        used[k], last = closest_copy(read_quaternion(samples[k]), last, group, axis)
        write_quaternion(copies[k], last)


@kernel
def unflip_towards(
    samples: Rows, targets: Rows, group: Rows, axis: Numbers, copies: RowsOut
) -> None:
    for k in range(len(samples)):
        copy = closest_copy(read_quaternion(samples[k]), read_quaternion(targets[k]), group, axis)[
            1
        ]
        write_quaternion(copies[k], copy)


@kernel
def body_rates(values: Rows, rates: Rows, attitudes: RowsOut, velocities: RowsOut) -> None:
    """The unit quaternions along a curve in four dimensions, and their angular velocities."""
    for k in range(len(values)):
        q = read_quaternion(values[k])
        q, size = (q, inner(q, q)) if inner(q, q) else ((0.0, 0.0, 0.0, 1.0), 1.0)
        write_quaternion(attitudes[k], times(1.0 / math.sqrt(size), q))
        turning = multiply(conjugate(q), read_quaternion(rates[k]))
        write_vector(velocities[k], scale(2.0 / size, vector_part(turning)))
