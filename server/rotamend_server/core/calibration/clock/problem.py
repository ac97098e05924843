"""A calibration between two clocks, and the Jacobian of its offset and drift."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ...foundations.items import Array, Flags, Integers
from ..engine.loss import Loss
from ..engine.problem import Linearization, Parameter, Parameters, Residuals
from ..tuning import TUNING
from .stream import Stream


class Candidate(NamedTuple):
    """`excitation` is the variance of the motion that these residuals are left from."""

    parameters: Parameters
    residuals: Residuals
    excitation: float


@dataclass(frozen=True)
class TimedProblem(ABC):
    """It has a residual at these `rows` of the `sampled` stream, where the other can be read.

    `free` has the clock's parameters that are fitted.
    """

    a: Stream
    b: Stream
    free: tuple[Parameter, ...]
    rows: Integers

    @abstractmethod
    def residuals(self, parameters: Parameters) -> Residuals: ...

    @abstractmethod
    def linearize(self, parameters: Parameters) -> Linearization: ...

    @abstractmethod
    def closed_form(self, offset: float) -> Candidate | None:
        """A quick estimate of the other parameters, or None if too few rows overlap."""

    @property
    def sampled(self) -> Stream:
        return self.b

    @property
    def epoch(self) -> float:
        """The time of B's from which the drift counts. A fixed offset holds at the first."""
        first, last = self.b.times[[0, -1]]
        return float((first + last) / 2 if "offset" in self.free else first)

    def on_clock_of_a(self, times: Array, parameters: Parameters) -> Array:
        return times + parameters.offset + parameters.clock_drift * (times - self.epoch)

    def between(self, start: float, stop: float) -> Self:
        ends = np.searchsorted(self.rows, np.searchsorted(self.sampled.times, [start, stop]))
        return replace(self, rows=self.rows[slice(*ends)])

    def thinned(self, offset: float, count: int) -> Self:
        """With about so many of the rows that overlap at this offset."""
        other, shift = (self.a, -offset) if self.sampled is self.b else (self.b, offset)
        start, stop = other.times[[0, -1]] + shift
        rows = self.between(start, math.nextafter(stop, math.inf)).rows
        return replace(self, rows=rows[:: 1 + len(rows) // count])

    def with_clock_jacobian(
        self,
        linearization: Linearization,
        shifted: Callable[[float], tuple[Array, Flags]],
        times_b: Array,
        period: float,
    ) -> Linearization:
        """`shifted` gives the residuals at a greater offset, and which of them can be had.

        The central differences use other samples than the residuals do. Otherwise noise would pass
        for motion, and pull the offset towards the middle between two samples. Where a short and a
        long difference disagree, as they do beside a glitch, the neighbours' is taken.
        """
        if not self.free or not len(times_b):
            return linearization
        times, reach = times_b - self.epoch, max(2 * period, TUNING.difference_time)
        usable, rates = Loss.of(linearization.residuals).inliers, []
        for seconds in (reach / 2, reach):
            (before, has_before), (after, has_after) = shifted(-seconds), shifted(seconds)
            rates.append((after - before) / (2 * seconds))
            usable &= has_before & has_after
        noise, rate = rates[0] - rates[1], rates[1]
        if usable.any():
            sizes, speeds = np.linalg.norm(noise, axis=2), np.linalg.norm(rates[0], axis=2)
            low = np.quantile(sizes[usable], TUNING.difference_quantile, axis=0)
            usable &= (sizes <= TUNING.difference_gate * low + speeds / 2).all(axis=1)
        # The short difference has four times the variance of the long one.
        variances = np.mean(noise[usable if usable.any() else ...] ** 2, axis=(0, 2)) / 5
        for column in rate.reshape(len(rate), -1).T:
            known = (times[usable], column[usable]) if usable.any() else ([0.0], [0.0])
            column[~usable] = np.interp(times[~usable], *known)
        both = {"offset": rate, "clock_drift": rate * times[:, None, None]}
        jacobians = linearization.jacobians | {name: both[name][..., None] for name in self.free}
        duration = max(float(np.abs(times).max()), reach)
        return replace(
            linearization, jacobians=jacobians, rate_variances=variances, duration=duration
        )


def free_clock(max_offset: float, clock_drift: bool) -> tuple[Parameter, ...]:
    offset: tuple[Parameter, ...] = ("offset",) if max_offset else ()
    return (*offset, "clock_drift") if clock_drift else offset
