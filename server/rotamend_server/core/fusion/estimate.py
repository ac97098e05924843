"""An attitude and heading reference system (AHRS): an error-state Kalman filter (Solà 2017).

It finds the attitude, bias and sensor errors that are likeliest given a gyro, an accelerometer, and
perhaps a magnetometer and GNSS velocities. The smoother is the modified Bryson–Frazier one
(Bierman 1973).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...gaps import JUMP_MEMORY, LEAP_SECONDS
from ...kernels.foundations.records import dtype_of
from ...kernels.fusion import filtering, smoothing
from ...kernels.fusion.clocks import RESTART_SPAN
from ...kernels.fusion.state import GIVEN
from ..foundations.cancellation import checkpoint
from ..foundations.costs import Cost
from ..foundations.timeline import Times, is_nanoseconds, ticks_per_second
from ..series.steps import checked_spans, is_leap_ahead
from .filters import FILTER, FilterBank, State, record_of
from .passes import PACKET, SAMPLE_COST, TUNINGS, UPDATE, UPDATE_WORK, Pass
from .samples import Fixes, Fusion, Samples
from .settings import Settings, calibrate, calibration_of, require_given_again

_SMOOTHER = dtype_of(smoothing.Smoother)


@dataclass(slots=True)
class Schedule:
    """The state that a call goes on from, and bounds on its updates and on each state's filters."""

    state: State
    samples: int
    updates: int = 0
    filters: int = 2

    def cost(self, settings: Settings, states: int) -> Cost:
        cost = SAMPLE_COST * self.samples + Cost(self.updates * UPDATE_WORK)
        kept = self.updates * UPDATE.itemsize * settings.smooth
        kept += states * self.filters * FILTER.itemsize
        return Cost(cost.work * (1 + settings.smooth + _learns_first(settings)), cost.memory + kept)


def schedule(times: Times, settings: Settings, state: State) -> Schedule:
    """Raises unless the times advance."""
    if not len(times):
        return Schedule(state, 0)
    state = _continued_by(times, state)
    clock = state.clock[0]
    fresh = 1 - int(clock["has_stamp"])
    stamps = times if fresh else np.concatenate((state.stamp(), times))
    spans, _, leaps = checked_spans(stamps, clock["span"], settings.max_gap, fresh)
    record, tunings = record_of(state.numbers), TUNINGS[settings.motion]
    updates = filtering.most_updates(record, tunings, spans[1 - fresh :])
    return Schedule(state, len(times), updates, 1 + bool(len(leaps) or state.earlier))


def _continued_by(times: Times, state: State) -> State:
    """The state with a leap withdrawn, if these times show that its stamps were wrong."""
    earlier, last = state.earlier, state.stamp()
    # Only a fleet follows a run of skipped samples, or goes back to the clock before a reboot.
    if earlier and earlier.stamp() >= last:
        earlier = None
    state = State(state.numbers, state.clock.copy(), earlier)
    state.clock[0]["has_stray"], state.clock[0]["has_earlier"] = 0, earlier is not None
    if not (state.clock[0]["has_stamp"] and is_leap_ahead(last, times)):
        return state
    if earlier:
        return earlier if earlier.stamp()[0] < times[0] else state
    if (
        record_of(state.numbers)["health"]["age"] >= JUMP_MEMORY
        or state.clock["span"] > LEAP_SECONDS
    ):
        return state
    # The first stamps were the wrong ones, so there is no earlier state, and a step is made up.
    step = round(RESTART_SPAN * ticks_per_second(times))
    state.stamp()[0] = max(times.item(0) - step, np.iinfo(np.int64).min)
    state.clock[["span", "has_used", "waiting"]] = RESTART_SPAN, 0, 0
    return state


def fuse(
    samples: Samples,
    fixes: Fixes | None,
    plan: Schedule,
    settings: Settings,
    stops: Sequence[int] = (),
) -> tuple[Fusion, list[State]]:
    """The result for each sample, and the states after so many samples as `stops` lists, and all.

    The filter's results have the same bits however the samples are split over calls.
    """
    require_given_again(record_of(plan.state.numbers), settings)
    first = plan.state.configured(settings)
    if plan.samples or fixes:
        first.clock["is_nanoseconds"] = is_nanoseconds(fixes.times if fixes else samples.times)

    def run_from(state: State, stops: Sequence[int]) -> tuple[Pass, list[State]]:
        bank, states = FilterBank.of(state), list[State]()
        run = Pass(bank, settings, samples, fixes, updates=max(plan.updates * settings.smooth, 1))
        for start, stop in zip((0, *stops), (*stops, plan.samples), strict=True):
            run.take(np.array([(0, start, stop, 0, len(fixes or ()), 0, 0, 0, 0)], PACKET))
            states.append(bank[0].copy())
        return run, states

    run, states = run_from(first.copy() if _learns_first(settings) else first, stops)
    last = states[-1]
    if _learns_first(settings):
        calibrate(record_of(first.numbers), GIVEN, calibration_of(record_of(last.numbers)))
        run, (last,) = run_from(first, ())
    if settings.smooth and run.made:
        checkpoint()
        smoothing.smooth(
            np.zeros(1, _SMOOTHER),
            TUNINGS[settings.motion],
            run.updates[: run.made],
            record_of(last.numbers.copy()),
            run.spans,
            samples.gyro,
            *run.found.arrays(),
        )
    return run.result(), states


def _learns_first(settings: Settings) -> bool:
    """The smoother has no states for the iron, so it follows a second run with what was learnt."""
    return settings.smooth and settings.mag_calibration == "estimate"
