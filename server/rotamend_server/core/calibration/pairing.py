"""Two streams of rotations on different clocks, read at common instants."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...kernels.foundations import codes
from ..algebra.operations import invert, relative_rotvecs
from ..foundations.items import Argument, Array, BadInputError, Flags, Integers, norms
from ..foundations.rotations import Rotations
from ..foundations.timeline import Times, describe_span, elapsed, require_order, ticks_per_second
from ..series.interpolation import Curve

# Two turns about different axes fix the mount, and they need three poses.
MIN_PAIRS = 3
# A gap is a step over this many median steps, and also this many times a long one: the step at this
# quantile.
_GAP_MEDIANS, _GAP_LONG_STEPS, _LONG_QUANTILE = 5, 1.5, 0.95
# A speed is measured over this many seconds, lest noise pass for it. A steady speed is a low one
# among its neighbours, lest glitches do.
_SPEED_SECONDS, _NEIGHBOURS, _LOW_RANK = 0.1, 15, 3
# As weights, speeds are capped at one quantile, so that a jolt does not outvote the rest. The speed
# that sets the search's grid is at another, as fast motion needs the finer one.
_CAP_QUANTILE, _BRISK_QUANTILE = 0.98, 0.75
# Added to speeds, so that at rest all samples weigh the same.
LEAST_SPEED = 1e-30
# B counts as the denser only if its step is under this share of A's, so that jitter does not
# decide.
_DENSER = 0.99
# An angular velocity is measured over at least this many seconds each way, against noise.
_RATE_SECONDS = 0.01
# Two estimates of it agree if they differ by at most this many times a difference at a low
# quantile, plus this share of the speed.
_RATE_SPREAD, _RATE_QUANTILE, _RATE_SHARE = 8, 0.1, 0.5


@dataclass(frozen=True)
class Pairs:
    """`speeds` says how fast the sensors turn at each pair."""

    times: Array
    dense: Rotations
    sparse: Rotations
    speeds: Array


@dataclass(frozen=True)
class Stream:
    """`rows` says which of the given samples these are."""

    times: Array
    quaternions: Array
    rows: Integers = field(default_factory=lambda: np.empty(0, np.int64))

    def pace(self) -> tuple[float, float]:
        """The mean step outside gaps, and the longest step that is no gap.

        Stamps that come in bunches have a tiny median step, so the long ones count too.
        """
        steps = np.diff(self.times)
        median, long = np.quantile(steps, [0.5, _LONG_QUANTILE], method="lower")
        longest = float(max(_GAP_MEDIANS * median, _GAP_LONG_STEPS * long))
        return float(steps[steps <= longest].mean()), longest

    def raw_speeds(self) -> Array:
        lag = int(np.clip(_SPEED_SECONDS / self.pace()[0], 1, len(self.times) // 2))
        turned = norms(relative_rotvecs(self.quaternions[:-lag], self.quaternions[lag:]))
        speeds = turned / (self.times[lag:] - self.times[:-lag])
        return np.pad(speeds, (lag // 2, (lag + 1) // 2), "reflect")

    def speeds(self) -> Array:
        """The steady ones."""
        speeds = np.pad(self.raw_speeds(), _NEIGHBOURS // 2, "reflect")
        return np.partition(
            np.lib.stride_tricks.sliding_window_view(speeds, _NEIGHBOURS), _LOW_RANK
        )[:, _LOW_RANK].copy()


def quantile_in_motion(values: Array, speeds: Array, share: float) -> float:
    """A quantile with each value weighted by its speed, so that rest cannot outvote motion."""
    order = np.argsort(values)
    weights = np.cumsum(
        np.minimum(speeds, np.quantile(speeds, _CAP_QUANTILE))[order] ** 2 + LEAST_SPEED
    )
    return float(values[order[np.searchsorted(weights, weights[-1] * share)]])


@dataclass(frozen=True)
class Pairing:
    """The denser stream is interpolated at the other's times, plus an offset.

    Times are seconds from the earlier start. `swapped` says that the denser stream is B. With a
    `limit`, about that many pairs are taken, evenly from the overlap.
    """

    curve: Curve
    period: float
    dense: Stream
    sparse: Stream
    times_b: Array
    speeds: Array
    typical_speed: float
    swapped: bool
    ranges: str
    limit: int | None = None

    @classmethod
    def of(cls, times_a: Times, a: Rotations, times_b: Times, b: Rotations) -> "Pairing":
        distinct = distinct_seconds({"times_a": times_a, "times_b": times_b})
        streams = [
            Stream(seconds, each.quaternions[rows], rows)
            for (seconds, rows), each in zip(distinct, (a, b), strict=True)
        ]
        seconds_b = np.repeat(streams[1].times, np.diff(streams[1].rows, append=len(b)))
        ranges = f"times_a spans {describe_span(times_a)}, and times_b {describe_span(times_b)}"
        swapped = streams[1].pace()[0] < _DENSER * streams[0].pace()[0]
        dense, sparse = streams[::-1] if swapped else streams
        period, longest = dense.pace()
        curve = Curve(dense.times, Rotations(dense.quaternions, 3), "slerp", "clamp", longest)
        speeds = sparse.speeds()
        typical = quantile_in_motion(speeds, speeds, _BRISK_QUANTILE)
        return cls(curve, period, dense, sparse, seconds_b, speeds, typical, swapped, ranges)

    def inverted(self) -> "Pairing":
        quaternions = invert(Rotations(self.sparse.quaternions, 3)).values
        return replace(self, sparse=replace(self.sparse, quaternions=quaternions))

    def between(self, start: float, stop: float) -> "Pairing":
        """With only these of the sparser stream's times."""
        rows, whole = slice(*np.searchsorted(self.sparse.times, [start, stop])), self.sparse
        sparse = Stream(whole.times[rows], whole.quaternions[rows], whole.rows[rows])
        return replace(self, sparse=sparse, speeds=self.speeds[rows])

    def for_samples_of_b(self, times: Array, flags: Flags) -> Flags:
        """The flag of the pair at each of B's samples, or of the nearest if B is the denser.

        The pairs' `times` are on B's clock.
        """
        after = np.searchsorted(times, self.times_b).clip(1, len(times) - 1)
        nearest = after - (self.times_b - times[after - 1] <= times[after] - self.times_b)
        reach = self.sparse.pace()[0] * self.swapped
        return np.asarray(flags[nearest] & (np.abs(times[nearest] - self.times_b) <= reach))

    def refusal(self, fault: str) -> BadInputError:
        return BadInputError(
            "no_overlap",
            "times_b",
            f"the streams {fault} at any offset within max_offset: {self.ranges}",
        )

    def offset_range(self, low: float, high: float) -> tuple[float, float]:
        """The allowed offsets at which the streams overlap at all."""
        (first, last), times = self.curve.times[[0, -1]], self.sparse.times
        low, high = max(low, first - times[-1]), min(high, last - times[0])
        if low > high:
            raise self.refusal("do not overlap")
        return low, high

    def at(self, offset: float) -> Pairs:
        first, last = np.searchsorted(self.sparse.times, self.curve.times[[0, -1]] - offset)
        # Whole multiples of the stride, so that a slight change of offset keeps the same pairs.
        stride = 1 + (last - first) // self.limit if self.limit else 1
        rows = np.arange(first - first % stride, min(last + 1, len(self.speeds)), stride)
        dense, usable = self._read(self.sparse.times[rows] + offset)
        rows = rows[usable]
        sparse = Rotations(self.sparse.quaternions[rows], 3)
        return Pairs(
            self.sparse.times[rows], Rotations(dense[usable], 3), sparse, self.speeds[rows]
        )

    def world_rates(self, pairs: Pairs, offset: float) -> tuple[Array, Array]:
        """Two estimates of the dense stream's angular velocity, from different samples.

        Where they disagree, as they do beside a glitch, or cannot be had, each takes its own mean.
        """
        usable, rates = np.ones(len(pairs.times), np.bool_), []
        for reach in max(2 * self.period, _RATE_SECONDS) * np.array([1, 2]):
            (before, early), (after, late) = (
                self._read(pairs.times + offset + d) for d in (-reach, reach)
            )
            rates.append(relative_rotvecs(before, after) / (2 * reach))
            usable &= early & late
        if usable.any():
            differences = norms(rates[0] - rates[1])
            usable &= (
                differences
                <= _RATE_SPREAD * np.quantile(differences[usable], _RATE_QUANTILE)
                + _RATE_SHARE * pairs.speeds
            )
        attitudes = pairs.dense.matrices
        near, far = (np.einsum("nij,nj->ni", attitudes, rate) for rate in rates)
        for rate in (near, far):
            rate[~usable] = rate[usable].mean(axis=0) if usable.any() else 0.0
        return near, far

    def _read(self, times: Array) -> tuple[Array, Flags]:
        found = self.curve.at(times)
        return found.rotation.values, found.status == codes.OK


def distinct_seconds(streams: dict[Argument, Times]) -> list[tuple[Array, Integers]]:
    """Each stream's times in seconds from the earliest start, and the first row at each of them."""
    starts = np.concatenate([times[:1] for times in streams.values()])
    for name, times in streams.items():
        require_order(times, name)
    found = []
    for name, times in streams.items():
        ticks = elapsed(times, starts.min(keepdims=True)) if len(times) else np.empty(0)
        seconds, rows = np.unique(ticks / ticks_per_second(times), return_index=True)
        if len(rows) < MIN_PAIRS:
            raise BadInputError(
                "too_few_samples", name, f"needs at least {MIN_PAIRS} different times"
            )
        found.append((seconds, rows))
    return found
