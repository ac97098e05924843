"""Two streams of rotations on different clocks, read at common instants."""

from dataclasses import dataclass, replace

import numpy as np

from ..kernels import codes
from .interpolation import Curve, relative_rotvecs
from .items import Array, BadInputError, Flags, norms
from .rotations import Rotations
from .timeline import Times, describe_span, elapsed, require_order, ticks_per_second

MIN_PAIRS = 3
# A step this many times the usual one is a gap, and nothing is read from inside it.
_GAP_FACTOR = 5


@dataclass(frozen=True)
class Pairs:
    times: Array
    dense: Rotations
    sparse: Rotations


@dataclass(frozen=True)
class Pairing:
    """The denser stream is interpolated at the other's times, plus an offset.

    Times are seconds from the earlier start. `swapped` says that the denser stream is B.
    """

    curve: Curve
    period: float
    typical_rate: float
    times: Array
    sparse: Array
    swapped: bool
    ranges: str

    @classmethod
    def of(
        cls, times_a: Times, a: Rotations, times_b: Times, b: Rotations, max_offset: float
    ) -> "Pairing":
        streams = [_distinct(times_a, a, "times_a"), _distinct(times_b, b, "times_b")]
        ranges = f"times_a spans {describe_span(times_a)}, and times_b {describe_span(times_b)}"
        origin, second = np.minimum(times_a[:1], times_b[:1]), ticks_per_second(times_a)
        # Seconds from a distant origin can run together, so they are made distinct again.
        streams = [_distinct(elapsed(t, origin) / second, r, "times_b") for t, r in streams]
        periods = [float(np.median(np.diff(times))) for times, _ in streams]
        swapped = periods[1] < 0.99 * periods[0]
        (times, dense), (sparse_times, sparse) = streams[::-1] if swapped else streams
        period = periods[swapped]
        curve = Curve(times, dense, "slerp", "clamp", _GAP_FACTOR * period)

        # Over at least 50 ms, lest noise pass for speed.
        lag = int(np.clip(0.05 / period, 1, len(times) // 2))
        turned = norms(relative_rotvecs(dense.values[:-lag], dense.values[lag:]))
        rate = float(np.quantile(turned / (times[lag:] - times[:-lag]), 0.75))
        pairing = cls(curve, period, rate, sparse_times, sparse.values, swapped, ranges)
        low, high = pairing.offset_range(max_offset)
        if low > high:
            raise BadInputError("times_b", pairing.describe_ranges("do not overlap"))
        return pairing

    def describe_ranges(self, fault: str) -> str:
        return f"the streams {fault} at any offset within max_offset: {self.ranges}"

    def offset_range(self, max_offset: float) -> tuple[float, float]:
        """The allowed offsets at which the streams overlap at all."""
        first, last = self.curve.times[[0, -1]]
        return max(-max_offset, first - self.times[-1]), min(max_offset, last - self.times[0])

    def thinned(self, count: int) -> "Pairing":
        """At most `count` of the sparse samples, evenly spread over the part that can overlap."""
        first, last = self.curve.times[[0, -1]]
        rows = np.flatnonzero((self.times >= first) & (self.times <= last))
        rows = (
            rows
            if len(rows) >= count
            else np.argsort(np.abs(self.times - (first + last) / 2))[:count]
        )
        rows = np.sort(rows)[np.linspace(0, len(rows) - 1, min(count, len(rows))).astype(np.int64)]
        return replace(self, times=self.times[rows], sparse=self.sparse[rows])

    def count_at(self, offset: float) -> int:
        return int(self._read(self.times + offset)[1].sum())

    def at(self, offset: float) -> Pairs:
        dense, usable = self._read(self.times + offset)
        return Pairs(
            self.times[usable], Rotations(dense[usable], 3), Rotations(self.sparse[usable], 3)
        )

    def world_rates(self, pairs: Pairs, offset: float) -> tuple[Array, Array]:
        """Two estimates of the dense stream's angular velocity, from different samples.

        Where they disagree, as they do beside a glitch, or cannot be had, each takes its own mean.
        """
        usable, rates = np.ones(len(pairs.times), np.bool_), []
        for reach in max(2 * self.period, 0.01) * np.array([1, 2]):
            (before, early), (after, late) = (
                self._read(pairs.times + offset + d) for d in (-reach, reach)
            )
            rates.append(relative_rotvecs(before, after) / (2 * reach))
            usable &= early & late
        if usable.any():
            differences = norms(rates[0] - rates[1])
            usable &= differences <= 5 * np.median(differences[usable]) + 0.3 * norms(rates[1])
        attitudes = pairs.dense.matrices
        near, far = (np.einsum("nij,nj->ni", attitudes, rate) for rate in rates)
        for rate in (near, far):
            rate[~usable] = rate[usable].mean(axis=0) if usable.any() else 0.0
        return near, far

    def _read(self, times: Array) -> tuple[Array, Flags]:
        found = self.curve.at(times)
        return found.rotation.values, found.status == codes.OK


def _distinct(times: Times, samples: Rotations, field: str) -> tuple[Times, Rotations]:
    """The first sample at each time."""
    require_order(times, field)
    kept = np.concatenate([[True], times[1:] != times[:-1]])[: len(times)]
    if kept.sum() < MIN_PAIRS:
        raise BadInputError(field, f"needs at least {MIN_PAIRS} different times")
    return times[kept], Rotations(samples.quaternions[kept], 3)
