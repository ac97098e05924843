"""Each step of a track beside its two neighbours.

Even at a corner, a body's velocity lies between that before and that after. A jump's does not, and
that shows it also where the motion is faster than the jump is large.
"""

import math

from ..foundations.jit import Numbers, NumbersOut, Rows, helper, kernel
from ..foundations.quaternions import (
    ONE,
    Quaternion,
    conjugate,
    inner,
    multiply,
    read_quaternion,
    times,
    vector_part,
)
from ..foundations.vectors import norm, plus_times

_MOST_FRAMES = 3.0  # Frames get lost or repeated, so a step may hold the motion of up to so many.


@helper
def _step(attitudes: Rows, j: int) -> Quaternion:
    return plus_times(read_quaternion(attitudes[j]), -1.0, read_quaternion(attitudes[j - 1]))


@helper
def _neighbours(stamps: Numbers, attitudes: Rows, j: int) -> tuple[Quaternion, Quaternion]:
    """The step before that to row j, and the change to the one after, if they had taken as long."""
    span = stamps[j] - stamps[j - 1]
    before = times(span / (stamps[j - 1] - stamps[j - 2]), _step(attitudes, j - 1))
    after = times(span / (stamps[j + 1] - stamps[j]), _step(attitudes, j + 1))
    return before, plus_times(after, -1.0, before)


@helper
def _share(v: Quaternion, direction: Quaternion, most: float) -> float:
    size = inner(direction, direction)
    return min(max(inner(v, direction) / size, 0.0), most) if size else 0.0


@helper
def likely_end(stamps: Numbers, attitudes: Rows, j: int) -> tuple[Quaternion, float]:
    """Where the step to row j would end without its excess, and by what angle that may be off."""
    before, change = _neighbours(stamps, attitudes, j)
    end = plus_times(read_quaternion(attitudes[j - 1]), 1.0, plus_times(before, 0.5, change))
    return times(1.0 / math.sqrt(inner(end, end)), end), math.sqrt(inner(change, change))


@kernel
def excesses(stamps: Numbers, attitudes: Rows, angles: NumbersOut) -> None:
    """How far the step to each row is from any that lies between its neighbours, if it has two."""
    for j in range(2, len(stamps) - 1):
        if stamps[j - 2] < stamps[j - 1] < stamps[j] < stamps[j + 1]:
            own, (before, change) = _step(attitudes, j), _neighbours(stamps, attitudes, j)
            nearest = plus_times(before, _share(plus_times(own, -1.0, before), change, 1.0), change)
            rest = plus_times(own, -_share(own, nearest, _MOST_FRAMES), nearest)
            angles[j] = 2.0 * math.sqrt(inner(rest, rest))


@helper
def _undoes(first: Quaternion, second: Quaternion, share: float) -> bool:
    return bool(norm(vector_part(multiply(first, second))) < share * norm(vector_part(second)))


@kernel
def keep_pairs(
    stamps: Numbers, attitudes: Rows, surprises: Numbers, share: float, paired: NumbersOut
) -> None:
    """The surprises of the jumps that undo the one before, or that the next one undoes, in the
    body's frame or the world's, to within this share. A lone jump shows no wrong side."""
    last, in_body, in_world = 0, ONE, ONE
    for j in range(len(stamps)):
        if surprises[j]:
            back, end = (
                conjugate(likely_end(stamps, attitudes, j)[0]),
                read_quaternion(attitudes[j]),
            )
            body, world = multiply(back, end), multiply(end, back)
            if last and (_undoes(in_body, body, share) or _undoes(in_world, world, share)):
                paired[last], paired[j] = surprises[last], surprises[j]
            last, in_body, in_world = j, body, world
