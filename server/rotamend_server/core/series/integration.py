"""Strapdown integration of Ṙ = R·[ω]×, with a coning correction (Bortz 1971, Savage 1998)."""

import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...gaps import JUMP_MEMORY, LEAP_SECONDS, SETTLING_TIME
from ...kernels.foundations import codes
from ...kernels.series import integration as kernels
from ..foundations.items import Array, Codes, all_ok, are_all_ok, are_finite, screened
from ..foundations.rotations import Rotations
from ..foundations.timeline import Times, is_gap, refuse_where
from .steps import checked_spans, is_leap_ahead

Kind: TypeAlias = Literal["rate", "increment"]
Frame: TypeAlias = Literal["body", "world"]

# A first step has none before it. It is suspect like any leap, but a gap only beyond this.
_LONGEST_FIRST_STEP = 10_000.0


@dataclass(slots=True)
class Settings:
    kind: Kind
    frame: Frame
    bias: Array
    max_gap: float | None = None


@dataclass(slots=True)
class State:
    """The attitude (xyzw), and the last sample as it came, its time and the seconds before it.

    `time` holds one stamp, or none before the first sample. A span of zero is unknown.
    """

    attitude: Array
    time: Times
    sample: Array
    span: float = 0.0
    segment: int = 0
    leap: "Leap | None" = None


@dataclass(slots=True)
class Leap:
    """The state to which a later call can still go back, and what has come since.

    `since` holds the sum of those samples, and then their seconds without the leap's.
    """

    before: State
    since: Array


@dataclass(slots=True)
class Integration:
    rotation: Rotations
    status: Codes
    segment: NDArray[np.uint32]
    state: State
    inner_states: list[State]


def integrate(
    times: Times, samples: Array, settings: Settings, state: State, stops: Sequence[int] = ()
) -> Integration:
    """The attitude at each time. Any split of the samples over calls gives the same bits.

    The `inner_states` are those after the samples that `stops` lists.
    """
    attitudes, status = np.empty((len(times), 4)), all_ok(len(times))
    segment = np.empty(len(times), np.uint32)
    if not len(times):
        return Integration(Rotations(attitudes, 3), status, segment, state, [])
    if state.leap and _goes_back(state, state.leap, times):
        state, samples = _withdraw(state.leap, samples, settings)
    elif _started_far_ahead(state, times):
        state = replace(state, time=times[:0])
    # The very first sample only starts the clock.
    fresh = 0 if len(state.time) else 1
    if fresh:
        attitudes[0] = state.attitude
    else:
        times = np.concatenate((state.time, times))
        samples = np.concatenate((state.sample[None], samples))
    spans, longest, leaps = checked_spans(times, state.span, settings.max_gap, fresh)

    steps, world = attitudes[fresh:], settings.frame == "world"
    increments = settings.kind == "increment"
    kernels.steps(samples, spans, settings.bias, increments, world, steps, status[fresh:])
    if not are_finite(steps):
        refuse_where(
            screened(steps)[1] != codes.OK,
            "out_of_range",
            "samples",
            "turns by an angle too large to resolve",
            fresh,
        )
    kernels.chain(state.attitude, world, steps)
    if settings.max_gap is not None and longest > settings.max_gap:
        status[fresh:][is_gap(times, spans[1:], settings.max_gap)] = codes.GAP
    elif settings.max_gap is None and len(leaps):
        are_gaps = (spans[leaps] > 0) | (spans[leaps + 1] > _LONGEST_FIRST_STEP)
        status[fresh + leaps[are_gaps]] = codes.GAP
    segment.fill(state.segment)
    if not are_all_ok(status):
        segment += np.cumsum(status != codes.OK, dtype=np.uint32)

    def state_at(k: int, leap: Leap | None = None) -> State:
        if k < 0:
            return replace(state, leap=None)
        at = k + 1 - fresh
        return State(
            attitudes[k], times[at : at + 1], samples[at], spans.item(at), segment.item(k), leap
        )

    ends = (*stops, len(status) - 1)
    held: Iterable[Leap | None] = [None] * len(ends)
    if len(leaps) or state.leap:
        rows = np.column_stack((samples, spans))[1 - fresh :]
        rows[leaps + fresh, -1] = 0.0
        held = _leaps_at(ends, rows, (leaps + fresh).tolist(), state.leap, state_at)
    *inner, last = map(state_at, ends, held)
    return Integration(Rotations(attitudes, 3), status, segment, last, inner)


def _leaps_at(
    ends: Sequence[int],
    rows: Array,
    leaps: list[int],
    leap: Leap | None,
    state_at: Callable[[int], State],
) -> Iterator[Leap | None]:
    """The leap that is remembered after each of these samples. `rows` add up to its `since`."""
    done = 0
    for end in ends:
        while done <= end:
            upcoming = bisect.bisect_left(leaps, done)
            if leaps[upcoming : upcoming + 1] == [done]:
                upcoming += 1
                if leap is None or leap.since[-1] >= SETTLING_TIME:
                    leap = Leap(state_at(done - 1), np.zeros(4))
            stop = min([end + 1, *leaps[upcoming : upcoming + 1]])
            if leap:
                # Summed in order, so that any split gives the same bits.
                since = np.cumsum(np.vstack((leap.since, rows[done:stop])), axis=0)[-1]
                leap = Leap(leap.before, since) if since[-1] < JUMP_MEMORY else None
            done = stop
        yield leap


def _goes_back(state: State, leap: Leap, times: Times) -> bool:
    """Whether these times go on from before the leap, and do not just repeat some after it."""
    is_between = leap.before.time[0] < times[0] < state.time[0]
    return bool(is_between) and (state.span > LEAP_SECONDS or is_leap_ahead(state.time, times))


def _started_far_ahead(state: State, times: Times) -> bool:
    """Whether the only stamp so far lies a leap ahead of the next. Dropping it loses nothing."""
    return not state.span and is_leap_ahead(state.time, times)


def _withdraw(leap: Leap, samples: Array, settings: Settings) -> tuple[State, Array]:
    """Go on as if the samples with wrong stamps had not come. Their increments still count."""
    if settings.kind == "increment":
        samples = samples.copy()
        samples[0] += leap.since[:3]
    return leap.before, samples
