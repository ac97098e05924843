"""Attitude from gyro samples."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ..kernels import codes
from ..kernels import integration as kernels
from .items import Array, Codes, all_ok, code_where, screened
from .rotations import Rotations
from .timeline import Times, elapsed, is_gap, refuse_where, ticks_per_second

Kind: TypeAlias = Literal["rate", "increment"]
Frame: TypeAlias = Literal["body", "world"]


@dataclass(frozen=True)
class Settings:
    kind: Kind
    frame: Frame
    bias: Array
    max_gap: float | None = None


@dataclass(frozen=True)
class State:
    """The attitude (xyzw), and the last sample as it came, its time and the seconds before it.

    `time` holds one stamp, or none before the first sample. A span of zero is unknown.
    """

    attitude: Array
    time: Times
    sample: Array
    span: float = 0.0


@dataclass(frozen=True)
class Integration:
    rotation: Rotations
    status: Codes
    state: State


def integrate(times: Times, samples: Array, settings: Settings, state: State) -> Integration:
    """The attitude at each time. Any split of the samples over calls gives the same bits."""
    attitudes, status = np.empty((len(times), 4)), all_ok(len(times))
    if not len(times):
        return Integration(Rotations(attitudes, 3), status, state)
    # The very first sample only starts the clock.
    fresh = 0 if len(state.time) else 1
    attitudes[:fresh] = state.attitude
    if not fresh:
        times, samples = np.concatenate([state.time, times]), np.vstack([state.sample, samples])
    refuse_where(times[1:] <= times[:-1], "times", "is not later than the time before it", fresh)
    spans = np.empty(len(times))
    spans[0] = state.span
    np.divide(elapsed(times[1:], times[:-1]), ticks_per_second(times), out=spans[1:])

    steps, world = attitudes[fresh:], settings.frame == "world"
    kernels.steps(samples, spans, settings.bias, settings.kind == "increment", world, steps)
    checked, faults = screened(steps)
    if checked is not steps:
        refuse_where(faults != codes.OK, "samples", "turns by an angle too large to resolve", fresh)
    kernels.chain(state.attitude, world, steps)
    if settings.max_gap is not None:
        status[fresh:] = code_where(is_gap(times, spans[1:], settings.max_gap), codes.GAP)
    last = attitudes[-1].copy(), times[-1:].copy(), samples[-1].copy()
    return Integration(Rotations(attitudes, 3), status, State(*last, float(spans[-1])))
