"""An attitude and heading reference system (AHRS): an error-state Kalman filter (Solà 2017).

It finds the attitude, bias and sensor errors that are likeliest given a gyro, an accelerometer, and
perhaps a magnetometer and GNSS velocities. The smoother is the modified Bryson–Frazier one
(Bierman 1973).
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...kernels.foundations import codes
from ...kernels.foundations.records import dtype_of
from ...kernels.fusion import filtering, smoothing, tuning
from ...kernels.fusion import state as records
from ...kernels.fusion.gnss.measurement import FIX_COLUMNS, SAMPLE
from ..algebra.operations import apply
from ..foundations.cancellation import SLICE_WORK, checkpoint
from ..foundations.costs import NUMBER_BYTES, Cost
from ..foundations.items import Array, Codes, Flags, Integers, are_finite
from ..foundations.rotations import Rotations
from ..foundations.timeline import Times, is_gap
from ..series.steps import checked_spans, is_leap_ahead
from .fixes import EMPTY_QUEUE, Fixes, Queue, kernel_rows, turns
from .settings import Record, Settings, World, calibrate, calibration_of, configure

FILTER = dtype_of(records.State)
_UPDATE, _SMOOTHER = dtype_of(records.Update), dtype_of(smoothing.Smoother)
TUNINGS = {
    motion: np.array([astuple(each), astuple(tuning.WITH_GNSS)], dtype_of(tuning.Tuning))
    for motion, each in (("free", tuning.FREE), ("vehicle", tuning.VEHICLE))
}
_SAMPLE_WORK = 300  # ns, with room for a slow processor.
_UPDATE_WORK = 10_000  # ns, likewise.
# Beside its result, a sample has a quaternion, a span, two copies of its acceleration, and one of
# its nine numbers and stamp.
_SAMPLE_BYTES = 21 * NUMBER_BYTES
_SLICE = SLICE_WORK // _SAMPLE_WORK
# The seconds that stand for a step of unknown length, after a stamp that proved wrong.
_UNKNOWN_SPAN = 10.0
_NO_FIX_ROWS = np.empty((0, FIX_COLUMNS))
_STATUSES = bytes([codes.OK, codes.GAP, *range(codes.CONVERGING, codes.AXES_DISAGREE + 1)])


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
    fixes: Queue = field(default_factory=lambda: EMPTY_QUEUE)

    @property
    def clock(self) -> Times:
        """Stamps in the unit that later ones must have, or none."""
        return self.stamps if len(self.stamps) else self.fixes.waiting.times


@dataclass(slots=True)
class Fusion:
    """`attitudes` are xyzw quaternions. `acceleration` is empty unless it was asked for."""

    attitudes: Array
    bias: Array
    tilt_uncertainty: Array
    heading_uncertainty: Array
    status: Codes
    diagnosis: Codes
    acceleration: Array

    @classmethod
    def blank(cls, count: int, has_acceleration: bool) -> "Fusion":
        numbers = np.empty((count, 4)), np.empty((count, 3)), np.empty(count), np.empty(count)
        verdicts = np.empty(count, np.uint8), np.empty(count, np.uint8)
        return cls(*numbers, *verdicts, np.empty((count * has_acceleration, 3)))

    def arrays(self) -> tuple[Array, Array, Array, Array, Codes, Codes]:
        bounds = self.tilt_uncertainty, self.heading_uncertainty
        return self.attitudes, self.bias, *bounds, self.status, self.diagnosis

    def is_sound(self) -> bool:
        """It always is, unless the state was forged."""
        numbers = *self.arrays()[:4], self.acceleration
        is_finite = all(are_finite(each) for each in numbers if len(each))
        return is_finite and not self.status.tobytes().translate(None, _STATUSES)

    def spread_to(self, rows: Integers, count: int) -> "Fusion":
        """These results as some rows of more. The others hold something harmless."""

        def spread(values: NDArray[Any], filling: ArrayLike = 0) -> NDArray[Any]:
            found = np.full((count, *values.shape[1:]), filling, values.dtype)
            found[rows[: len(values)]] = values
            return found

        others: tuple[NDArray[Any], ...] = (*self.arrays()[1:], self.acceleration)
        return Fusion(spread(self.attitudes, (0, 0, 0, 1)), *map(spread, others))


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
        passes = 1 + settings.smooth + _learns_first(settings)
        return Cost(work * passes, len(self.spans) * _SAMPLE_BYTES + kept)


def record_of(numbers: Array) -> Record:
    """A view of them. This way is several times quicker than `view`."""
    return np.frombuffer(numbers, FILTER)


def fresh_state(world: World, initial: Array | None = None) -> State:
    numbers = np.zeros(FILTER.itemsize // NUMBER_BYTES)
    record_of(numbers)["is_ned"] = world == "ned"
    if initial is not None:
        record_of(numbers)["output"] = initial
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
    updates = filtering.most_updates(record_of(state.numbers), TUNINGS[settings.motion], spans)
    return Schedule(spans, set((leaps + fresh).tolist()) if len(leaps) else set(), gaps, updates)


def fuse(
    samples: Samples,
    fixes: Fixes,
    plan: Schedule,
    settings: Settings,
    state: State,
    stops: Sequence[int] = (),
) -> tuple[Fusion, list[State]]:
    """The result for each sample, and the states after so many samples as `stops` lists, and all.

    The filter's results have the same bits however the samples are split over calls.
    """
    state = State(state.numbers.copy(), state.stamps, state.span, state.fixes.extended(fixes))
    configure(record_of(state.numbers), settings)
    run = _Run(samples, plan, settings, state)
    states = [run.until(stop) for stop in (*stops, len(plan.spans))]
    if _learns_first(settings):
        calibrate(record_of(state.numbers), records.GIVEN, calibration_of(run.record))
        run = _Run(samples, plan, settings, state)
        run.until(len(plan.spans))
    return run.result(), states


def _learns_first(settings: Settings) -> bool:
    """The smoother has no states for the iron, so it follows a second run with what was learnt."""
    return settings.smooth and settings.mag_calibration == "estimate"


class _Run:
    """One pass of the filter over a call's samples."""

    def __init__(self, samples: Samples, plan: Schedule, settings: Settings, state: State) -> None:
        self._samples, self._plan, self._settings, self._first = samples, plan, settings, state
        self._numbers = state.numbers.copy()
        self.record: Record = record_of(self._numbers)
        self._found = Fusion.blank(len(plan.spans), settings.acceleration)
        self._updates = np.empty(plan.updates if settings.smooth else 1, _UPDATE)
        self._done = self._made = 0
        self._turns, self._fixes = None, _NO_FIX_ROWS
        if len(waiting := state.fixes.waiting):
            self._turns = turns(waiting, samples.times)
            self._fixes = kernel_rows(waiting, self._turns, samples.times, settings.world == "ned")

    def until(self, stop: int) -> State:
        samples, plan, found = self._samples, self._plan, self._found
        while self._done < stop:
            if self._done:
                checkpoint()
            end, fixes = min(stop, self._done + _SLICE), self._fixes
            if len(fixes):
                fixes = fixes[np.searchsorted(fixes[:, SAMPLE], self._done) :]
            self._made = filtering.run(
                self.record,
                TUNINGS[self._settings.motion],
                plan.spans,
                samples.gyro,
                samples.accel,
                samples.mag,
                fixes,
                plan.gaps is None,
                self._done,
                end,
                self._updates,
                self._made,
                *found.arrays(),
                found.acceleration,
            )
            self._done = end
        return self._state()

    def _state(self) -> State:
        count, first, times, plan = self._done, self._first, self._samples.times, self._plan
        queue = first.fixes
        if self._turns is not None:
            queue = queue.after(int(np.searchsorted(self._turns, count)))
        if not count:
            return State(first.numbers.copy(), first.stamps, first.span, queue)
        stamps = times[count - 1 : count]
        if count - 1 in plan.leaps:
            before = times[count - 2 : count - 1] if count > 1 else first.stamps[:1]
            stamps = np.concatenate((stamps, before))
        return State(self._numbers.copy(), stamps, plan.spans.item(count - 1), queue)

    def result(self) -> Fusion:
        settings, plan, found = self._settings, self._plan, self._found
        if settings.smooth and self._made:
            checkpoint()
            smoothing.smooth(
                np.zeros(1, _SMOOTHER),
                TUNINGS[settings.motion],
                self._updates[: self._made],
                self.record,
                plan.spans,
                self._samples.gyro,
                *found.arrays(),
            )
        if plan.gaps is not None:
            found.status[plan.gaps] = codes.GAP
        if len(found.acceleration):
            found.acceleration = apply(Rotations(found.attitudes, 3), found.acceleration)
            found.acceleration[:, 2] -= tuning.GRAVITY * (-1 if settings.world == "ned" else 1)
        return found
