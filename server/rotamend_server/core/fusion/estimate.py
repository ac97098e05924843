"""An attitude and heading reference system (AHRS): an error-state Kalman filter (Solà 2017).

It finds the attitude, bias and sensor errors that are likeliest given a gyro, an accelerometer and
perhaps a magnetometer. The smoother is the modified Bryson–Frazier one (Bierman 1973).
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any, Literal, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...kernels.foundations import codes
from ...kernels.foundations.records import dtype_of
from ...kernels.fusion import filtering, smoothing, tuning
from ...kernels.fusion import state as records
from ..foundations.cancellation import SLICE_WORK, checkpoint
from ..foundations.costs import NUMBER_BYTES, Cost
from ..foundations.items import Array, Codes, Flags, Integers, are_finite
from ..foundations.timeline import Times, is_gap
from ..series.steps import checked_spans, is_leap_ahead

World: TypeAlias = Literal["enu", "ned"]
Motion: TypeAlias = Literal["free", "vehicle"]

FILTER = dtype_of(records.State)
_UPDATE, _SMOOTHER = dtype_of(records.Update), dtype_of(smoothing.Smoother)
TUNINGS = {
    motion: np.array([astuple(each)], dtype_of(tuning.Tuning))
    for motion, each in (("free", tuning.FREE), ("vehicle", tuning.VEHICLE))
}
_SAMPLE_WORK = 300  # ns, with room for a slow processor.
_UPDATE_WORK = 10_000  # ns, likewise.
# Beside its result, a sample has a quaternion, a span, and a copy of its nine numbers and stamp.
_SAMPLE_BYTES = 15 * NUMBER_BYTES
_SLICE = SLICE_WORK // _SAMPLE_WORK
# The seconds that stand for a step of unknown length, after a stamp that proved wrong.
_UNKNOWN_SPAN = 10.0
_STATUSES = bytes([codes.OK, codes.GAP, *range(codes.CONVERGING, codes.AXES_DISAGREE + 1)])


@dataclass(slots=True)
class Settings:
    world: World
    motion: Motion
    max_gap: float | None = None
    smooth: bool = False


@dataclass(slots=True)
class Samples:
    """`mag` is empty, or has a row for each time. A row with a NaN is no reading."""

    times: Times
    gyro: Array
    accel: Array
    mag: Array

    def take(self, rows: Integers) -> "Samples":
        mag = self.mag[rows] if len(self.mag) else self.mag
        return Samples(self.times[rows], self.gyro[rows], self.accel[rows], mag)


@dataclass(slots=True)
class State:
    """`numbers` are one `FILTER` record, and `span` is the seconds before the last stamp.

    `stamps` holds that stamp, or none before the first sample. If it leapt, the stamp before it
    follows, as a later call may still go on from there.
    """

    numbers: Array
    stamps: Times
    span: float = 0.0


@dataclass(slots=True)
class Fusion:
    """`attitudes` are xyzw quaternions."""

    attitudes: Array
    bias: Array
    tilt_uncertainty: Array
    heading_uncertainty: Array
    status: Codes

    @classmethod
    def blank(cls, count: int) -> "Fusion":
        bounds = np.empty(count), np.empty(count)
        return cls(np.empty((count, 4)), np.empty((count, 3)), *bounds, np.empty(count, np.uint8))

    def arrays(self) -> tuple[Array, Array, Array, Array, Codes]:
        bounds = self.tilt_uncertainty, self.heading_uncertainty
        return self.attitudes, self.bias, *bounds, self.status

    def is_sound(self) -> bool:
        """It always is, unless the state was forged."""
        is_finite = all(map(are_finite, self.arrays()[:4]))
        return is_finite and not self.status.tobytes().translate(None, _STATUSES)

    def spread_to(self, rows: Integers, count: int) -> "Fusion":
        """These results as some rows of more. The others hold something harmless."""

        def spread(values: NDArray[Any], filling: ArrayLike = 0) -> NDArray[Any]:
            found = np.full((count, *values.shape[1:]), filling, values.dtype)
            found[rows] = values
            return found

        attitudes, *others = cast("tuple[NDArray[Any], ...]", self.arrays())
        return Fusion(spread(attitudes, (0, 0, 0, 1)), *map(spread, others))


@dataclass(slots=True)
class Schedule:
    """The seconds before each sample, and the samples that leapt.

    `gaps` marks those after more than `max_gap`, if that is given. `updates` is an upper bound.
    """

    spans: Array
    leaps: set[int]
    gaps: Flags | None
    updates: int

    def cost(self, settings: Settings, states: int) -> Cost:
        work = len(self.spans) * _SAMPLE_WORK + self.updates * _UPDATE_WORK
        kept = self.updates * _UPDATE.itemsize * settings.smooth + states * FILTER.itemsize
        return Cost(work * (1 + settings.smooth), len(self.spans) * _SAMPLE_BYTES + kept)


def fresh_state(world: World, initial: Array | None = None) -> State:
    numbers = np.zeros(FILTER.itemsize // NUMBER_BYTES)
    numbers.view(FILTER)["is_ned"] = world == "ned"
    if initial is not None:
        numbers.view(FILTER)["output"] = initial
    return State(numbers, np.empty(0))


def schedule(times: Times, settings: Settings, state: State) -> Schedule:
    """Raises unless the times advance."""
    if not len(times):
        return Schedule(np.empty(0), set(), None, 0)
    last = state.stamps[:1]
    was_suspect = state.stamps[1] < times[0] if len(state.stamps) > 1 else not state.span
    is_withdrawn = bool(was_suspect) and is_leap_ahead(last, times)
    fresh = int(is_withdrawn or not len(last))
    times = times if fresh else np.concatenate((last, times))
    spans, _, leaps = checked_spans(times, 0.0 if fresh else state.span, settings.max_gap, fresh)
    gaps = None
    if settings.max_gap is not None:
        first = np.full(fresh, is_withdrawn)
        gaps = np.concatenate((first, is_gap(times, spans[1:], settings.max_gap)))
    spans = spans[1 - fresh :]
    if is_withdrawn:
        spans[0] = _UNKNOWN_SPAN
    updates = filtering.most_updates(state.numbers.view(FILTER), TUNINGS[settings.motion], spans)
    return Schedule(spans, set((leaps + fresh).tolist()) if len(leaps) else set(), gaps, updates)


def fuse(
    samples: Samples, plan: Schedule, settings: Settings, state: State, stops: Sequence[int] = ()
) -> tuple[Fusion, list[State]]:
    """The result for each sample, and the states after so many samples as `stops` lists, and all.

    The filter's results have the same bits however the samples are split over calls.
    """
    count, numbers, tunings = len(plan.spans), state.numbers.copy(), TUNINGS[settings.motion]
    found, record = Fusion.blank(count), numbers.view(FILTER)
    updates = np.empty(plan.updates if settings.smooth else 1, _UPDATE)
    given = plan.spans, samples.gyro, samples.accel, samples.mag, plan.gaps is None
    results = found.arrays()
    states, done, made = [], 0, 0
    for stop in (*stops, count):
        while done < stop:
            if done:
                checkpoint()
            end = min(stop, done + _SLICE)
            made = filtering.run(record, tunings, *given, done, end, updates, made, *results)
            done = end
        states.append(_state_after(stop, numbers, samples.times, plan, state))

    if settings.smooth and made:
        checkpoint()
        smoother = np.zeros(1, _SMOOTHER)
        is_ned = record["is_ned"].item()
        step = record["step"].item()
        smoothing.smooth(
            smoother, tunings, updates[:made], is_ned, step, plan.spans, samples.gyro, *results
        )
    if plan.gaps is not None:
        found.status[plan.gaps] = codes.GAP
    return found, states


def _state_after(count: int, numbers: Array, times: Times, plan: Schedule, first: State) -> State:
    if not count:
        return first
    stamps = times[count - 1 : count]
    if count - 1 in plan.leaps:
        before = times[count - 2 : count - 1] if count > 1 else first.stamps[:1]
        stamps = np.concatenate((stamps, before))
    return State(numbers.copy(), stamps, plan.spans.item(count - 1))
