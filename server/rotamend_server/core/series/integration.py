"""Strapdown integration of Ṙ = R·[ω]×, with a coning correction (Bortz 1971, Savage 1998)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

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

    `time` holds one stamp, or none before the first sample. A span of zero is unknown. If the last
    step was a leap, `before_leap` is the state to which a later call can still go back.
    """

    attitude: Array
    time: Times
    sample: Array
    span: float = 0.0
    segment: int = 0
    before_leap: "State | None" = None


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
    if state.before_leap and state.before_leap.time[0] < times[0] < state.time[0]:
        state, samples = _withdraw_leap(state, state.before_leap, samples, settings)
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

    after_leaps = set((leaps + fresh).tolist()) if len(leaps) else set()

    def state_at(k: int, before: State | None = None) -> State:
        if k < 0:
            return replace(state, before_leap=None)
        at = k + 1 - fresh
        return State(
            attitudes[k], times[at : at + 1], samples[at], spans.item(at), segment.item(k), before
        )

    def state_after(k: int) -> State:
        return state_at(k, state_at(k - 1) if k in after_leaps else None)

    last, inner = state_after(len(status) - 1), list(map(state_after, stops))
    return Integration(Rotations(attitudes, 3), status, segment, last, inner)


def _started_far_ahead(state: State, times: Times) -> bool:
    """Whether the only stamp so far lies a leap ahead of the next. Dropping it loses nothing."""
    return not state.span and is_leap_ahead(state.time, times)


def _withdraw_leap(
    leapt: State, before: State, samples: Array, settings: Settings
) -> tuple[State, Array]:
    """Go on as if the sample with the wrong stamp had not come. Its increment still counts."""
    if settings.kind == "increment":
        samples = samples.copy()
        samples[0] += leapt.sample
    return before, samples
