"""Look-alike poses, and the distances between them.

`group` holds the quaternions g for which q·g looks like q, the identity first. `axis` is zero, or a
body axis about which any turn looks alike. Distances are chords, which are near the angles.
"""

import math

from ...gaps import GAP_FACTOR
from ..foundations.jit import (
    IntegersOut,
    Numbers,
    NumbersOut,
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
    renormalized,
    times,
    vector_part,
    write_quaternion,
)
from ..foundations.vectors import dot, plus_times, read_vector, scale, write_vector

_LEAD = 4.0  # Turning on must explain a gap so many times better, or it may do so by chance.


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


@helper
def _carried_on(stamps: Numbers, copies: Rows, k: int) -> Quaternion:
    """Where the body is at row k, if it turns as it did in as long a time before the last."""
    first = k - 1
    while first and stamps[k - 1] - stamps[first] < stamps[k] - stamps[k - 1]:
        first -= 1
    last = read_quaternion(copies[k - 1])
    return renormalized(multiply(multiply(last, conjugate(read_quaternion(copies[first]))), last))


@kernel
def unflip_in_turn(
    stamps: Numbers,
    samples: Rows,
    group: Rows,
    axis: Numbers,
    copies: RowsOut,
    used: IntegersOut,
    misses: NumbersOut,
) -> None:
    """Each sample's copy that follows the one before, its element of the group, and its distance
    from where it was expected. Across a gap, the body may have stayed or have turned on."""
    expected = canonical(read_quaternion(samples[0]))
    for k in range(len(samples)):
        q = read_quaternion(samples[k])
        if k and len(group) > 1 and stamps[k] - stamps[k - 1] > GAP_FACTOR:
            ahead = _carried_on(stamps, copies, k)
            if _LEAD * distance(q, ahead, group, axis) < distance(q, expected, group, axis):
                expected = ahead
        used[k], copy = closest_copy(q, expected, group, axis)
        miss = plus_times(copy, -1.0, expected)
        misses[k], expected = 2.0 * math.sqrt(inner(miss, miss)), copy
        write_quaternion(copies[k], copy)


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
