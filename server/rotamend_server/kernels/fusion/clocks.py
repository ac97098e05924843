"""Follows each device's stamps: the span of each sample, those to skip, and the fixes that are due.

A stamp can be late, far ahead, or from a clock that has started again. After a jump either way, the
filter from before it is kept for a while, and a stamp that goes on from there returns to it. Each
decision here rests on the samples before it alone, so no split into messages changes one.

Stamps travel as 64 bits, which are nanoseconds or a float64 of seconds.
"""

import sys
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ...gaps import GAP_FACTOR, JUMP_MEMORY, LEAP_FACTOR, LEAP_SECONDS, SETTLING_TIME
from ..foundations import codes
from ..foundations.jit import CodesOut, Integers, NumbersOut, Rows, RowsOut, View, helper, kernel
from ..foundations.records import array_of
from .gnss.measurement import AGE, FIX_COLUMNS, FIX_VELOCITY, SAMPLE

LONGEST_DELAY = 60.0  # s. A queue may repeat this much when its consumer fails.
BOOT_SHARE = 0.1  # Of the last stamp. One that is nearer to zero may count from a new boot,
SHORTEST_UPTIME = 5.0  # s. unless the device is so young that all of its packets may still repeat.
CONFIRMING_TIME = 0.5  # s. A new clock runs on for this long, and one stray packet does not.
COUNTED_STEP = 0.05  # s. No step adds more to such a time, so that a few wild stamps prove nothing.
RESTART_SPAN = 10.0  # s. It stands for a step of unknown length, after which no attitude is known.
MOST_WAITING = 16  # Fixes: over 1.5 s at 10 Hz. It keeps the state small if all come at once.
OLDEST_FIX = 1.0  # s. The filter keeps the acceleration for about this long.
FIX_NUMBERS = FIX_COLUMNS - FIX_VELOCITY
_EPSILON = sys.float_info.epsilon
# What the caller must do before the next sample: keep a copy of the filter, return to that copy, or
# decide whether the clock is new.
KEEP, RETURN, RESTART = 1, 2, 3


class Clock:
    is_nanoseconds: int
    # The last stamp that counted, the seconds before it, and the sum of its sample's readings.
    has_stamp: int
    stamp: int
    span: float
    checksum: float
    # The last stamp before a jump, and the seconds of samples since.
    has_earlier: int
    earlier: int
    since_jump: float
    # A run of skipped samples, which may be from another clock: its last stamp, the step before
    # that, and its seconds.
    has_stray: int
    stray: int
    stray_step: float
    stray_seconds: float
    # 1 from the caller's decision that the clock is new until the next sample.
    is_new: int
    # The last fix that has had its turn, and those that wait for their sample.
    has_used: int
    used: int
    waiting: int
    fix_stamps: Annotated[NDArray[np.int64], MOST_WAITING]
    fixes: Annotated[View, MOST_WAITING, FIX_NUMBERS]


class Packet:
    """One device's samples and fixes, as ranges of those that are sorted by device."""

    slot: int
    start: int
    stop: int
    next_fix: int
    fix_stop: int
    # From `follow`: how far it came, what must happen there, and the range of its due fixes.
    end: int
    action: int
    first_due: int
    due_stop: int


Clocks = Annotated[NDArray[np.void], array_of(Clock)]
Packets = Annotated[NDArray[np.void], array_of(Packet)]


@helper
def row_at(rows: Integers, k: int) -> int:
    """`rows` sorts the samples by device, or is empty if they need no sorting."""
    return int(rows[k]) if len(rows) else k


@helper
def _as_float(stamp: int) -> float:
    return float(np.int64(stamp).view(np.float64))


@helper
def _seconds(clock: Clock, stamp: int, since: int) -> float:
    """Unsigned differences are exact over the whole range of int64."""
    if not clock.is_nanoseconds:
        return _as_float(stamp) - _as_float(since)
    size = float(np.uint64(max(stamp, since)) - np.uint64(min(stamp, since))) / 1e9
    return size if stamp >= since else -size


@helper
def _is_gap(clock: Clock, stamp: int, span: float, max_gap: float) -> bool:
    """Longer by more than the rounding of its two stamps."""
    size = 0.0 if clock.is_nanoseconds else abs(_as_float(stamp)) + abs(_as_float(clock.stamp))
    return span > max_gap + _EPSILON * size


@helper
def _belongs_earlier(clock: Clock, stamp: int, span: float) -> bool:
    if not clock.has_earlier or abs(span) <= LEAP_SECONDS:
        return False
    other = _seconds(clock, stamp, clock.earlier)
    return abs(other) < abs(span) or span < 0.0 < other


@helper
def _suggests_reboot(clock: Clock, stamp: int, last: int) -> bool:
    """Whether it lies further behind than a late or a repeated sample would."""
    behind, uptime = _seconds(clock, last, stamp), _seconds(clock, last, 0)
    is_near_boot = uptime > SHORTEST_UPTIME and behind > (1.0 - BOOT_SHARE) * uptime
    return behind > LONGEST_DELAY or is_near_boot


@helper
def _extend_run(clock: Clock, stamp: int) -> None:
    """A repetition within the run leaves it as it is."""
    step = _seconds(clock, stamp, clock.stray)
    if not (clock.has_stray and -CONFIRMING_TIME <= step <= LEAP_SECONDS):
        clock.has_stray, clock.stray, clock.stray_step, clock.stray_seconds = 1, stamp, 0.0, 0.0
    elif step > 0.0:
        clock.stray, clock.stray_step = stamp, step
        clock.stray_seconds += min(step, COUNTED_STEP)


@helper
def _missed(clock: Clock, stamp: int) -> float:
    """The seconds of a run that has caught up, as after a step back. Late packets do not."""
    if not clock.has_stray or clock.stray_seconds <= COUNTED_STEP:
        return 0.0
    is_next = 0.0 < _seconds(clock, stamp, clock.stray) <= GAP_FACTOR * clock.stray_step
    return clock.stray_seconds if is_next else 0.0


@helper
def _refill(clock: Clock, stamps: Integers, fixes: Rows, at: int, stop: int) -> int:
    while at < stop and clock.waiting < MOST_WAITING:
        last = clock.fix_stamps[clock.waiting - 1] if clock.waiting else clock.used
        if not (clock.waiting or clock.has_used) or _seconds(clock, stamps[at], last) > 0.0:
            clock.fix_stamps[clock.waiting] = stamps[at]
            for column in range(FIX_NUMBERS):
                clock.fixes[clock.waiting, column] = fixes[at, column]
            clock.waiting += 1
        at += 1
    return at


@helper
def _offer(clock: Clock, packet: Packet, stamps: Integers, fixes: Rows) -> int:
    """New fixes replace those that wait from their first stamp on, so no wrong stamp blocks."""
    at, beyond = packet.next_fix, packet.fix_stop if clock.has_used else packet.next_fix
    while at < beyond:
        middle = (at + beyond) // 2
        is_used = _seconds(clock, stamps[middle], clock.used) <= 0.0
        at, beyond = (middle + 1, beyond) if is_used else (at, middle)
    while at < packet.fix_stop and clock.waiting:
        if _seconds(clock, clock.fix_stamps[clock.waiting - 1], stamps[at]) < 0.0:
            break
        clock.waiting -= 1
    return _refill(clock, stamps, fixes, at, packet.fix_stop)


@helper
def _use_fix(clock: Clock, k: int, due: View) -> bool:
    """Move the first fix that waits into this row. Returns whether it is young enough to count."""
    clock.has_used, clock.used = 1, clock.fix_stamps[0]
    due[SAMPLE], due[AGE] = k, _seconds(clock, clock.stamp, clock.used)
    for column in range(FIX_NUMBERS):
        due[FIX_VELOCITY + column] = clock.fixes[0, column]
    clock.waiting -= 1
    for at in range(clock.waiting):
        clock.fix_stamps[at] = clock.fix_stamps[at + 1]
        for column in range(FIX_NUMBERS):
            clock.fixes[at, column] = clock.fixes[at + 1, column]
    return bool(due[AGE] <= OLDEST_FIX)


@helper
def _judge(clock: Clock, stamp: int, checksum: float, max_gap: float) -> tuple[float, int, int]:
    """A sample's span, its status or zero, and the action that must come first or zero."""
    if not clock.has_stamp:
        return 0.0, 0, 0
    if clock.is_new:
        return RESTART_SPAN, codes.RESTARTED, 0
    span = _seconds(clock, stamp, clock.stamp)
    is_earlier = _belongs_earlier(clock, stamp, span)
    if span > 0.0 and not is_earlier:
        is_leap = span > max(LEAP_SECONDS, LEAP_FACTOR * clock.span) and not span <= max_gap
        is_settled = not clock.has_earlier or clock.since_jump >= SETTLING_TIME
        span += _missed(clock, stamp)
        mark = codes.GAP if _is_gap(clock, stamp, span, max_gap) else 0
        return span, mark, KEEP if is_leap and is_settled else 0
    if is_earlier and _seconds(clock, stamp, clock.earlier) > 0.0:
        return 0.0, 0, RETURN
    _extend_run(clock, stamp)
    nearer = clock.earlier if is_earlier else clock.stamp
    if span == 0.0 and checksum == clock.checksum:
        # The run has ended in the last sample itself, so it was a repetition.
        clock.has_stray = 0
    elif clock.stray_seconds >= CONFIRMING_TIME and _suggests_reboot(clock, stamp, nearer):
        return 0.0, 0, RESTART
    return 0.0, codes.SKIPPED, 0


@helper
def _advance(clock: Clock, stamp: int, span: float, checksum: float) -> None:
    clock.has_stamp, clock.stamp, clock.span, clock.checksum = 1, stamp, span, checksum
    clock.has_stray = clock.is_new = 0
    if clock.has_earlier:
        clock.since_jump += min(span, COUNTED_STEP)
        clock.has_earlier = clock.since_jump < JUMP_MEMORY


def checksum_of(gyro: View, accel: View) -> float:
    """It tells a sample that has come again from another with its stamp."""
    return float(gyro[0] + gyro[1] + gyro[2] + accel[0] + accel[1] + accel[2])


_checksum_of = helper(checksum_of)


@kernel
def follow(
    clocks: Clocks,
    packets: Packets,
    rows: Integers,
    stamps: Integers,
    gyro: Rows,
    accel: Rows,
    fix_stamps: Integers,
    fixes: Rows,
    max_gap: float,
    most: int,
    spans: NumbersOut,
    marks: CodesOut,
    due: RowsOut,
) -> None:
    """Take up to `most` samples of each packet, or those before its next jump.

    A mark is a status that outranks the filter's, or zero. `max_gap` is NaN if there is none.
    `due` needs a row for each fix that is given or waits.
    """
    count = 0
    for packet in packets:
        clock: Clock = clocks[packet.slot]
        fix, k = _offer(clock, packet, fix_stamps, fixes), packet.start
        packet.action, packet.first_due = 0, count
        while k < min(packet.stop, packet.start + most):
            row = row_at(rows, k)
            checksum = _checksum_of(gyro[row], accel[row])
            span, mark, packet.action = _judge(clock, stamps[row], checksum, max_gap)
            if packet.action:
                break
            spans[row], marks[row] = span, mark
            if mark != codes.SKIPPED:
                _advance(clock, stamps[row], span, checksum)
                while clock.waiting and _seconds(clock, clock.stamp, clock.fix_stamps[0]) >= 0.0:
                    count += _use_fix(clock, k, due[count])
                    fix = _refill(clock, fix_stamps, fixes, fix, packet.fix_stop)
            k += 1
        packet.end, packet.due_stop = k, count
