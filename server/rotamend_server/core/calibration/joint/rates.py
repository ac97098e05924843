"""A gyro against attitudes: over each short window, both must have turned alike."""

from dataclasses import dataclass, replace

import numpy as np

from ...algebra.operations import compose, invert, relative_rotvecs
from ...foundations.items import Array, BadInputError, Flags, Integers
from ...foundations.rotations import Rotations
from ...series import integration
from ...series.interpolation import Curve
from .clocks import clock_slopes
from .model import Guess, Linearized, Residuals, Unknown


@dataclass(frozen=True)
class Gyro:
    """`breaks` counts the gaps before each time."""

    times: Array
    rates: Array
    period: float
    breaks: Integers

    def covers(self, starts: Array, stops: Array) -> Flags:
        first = np.searchsorted(self.times, starts, "right") - 1
        last = np.searchsorted(self.times, stops)
        inside = (first >= 0) & (last < len(self.times))
        return np.asarray(inside & (self.breaks[first] == self.breaks.take(last, mode="clip")))

    def integrals(self, values: Array) -> Array:
        """From the first time to each, of something that changes linearly between the times."""
        flat = values.reshape(len(values), -1)
        areas = (flat[1:] + flat[:-1]) / 2 * np.diff(self.times)[:, None]
        return np.vstack([np.zeros_like(flat[:1]), np.cumsum(areas, axis=0)])

    def between(self, integrals: Array, starts: Array, stops: Array) -> Array:
        columns = (np.interp([stops, starts], self.times, each) for each in integrals.T)
        return np.column_stack([later - earlier for later, earlier in columns])

    def attitudes(self, bias: Array) -> Rotations:
        start = integration.State(np.eye(4)[3], self.times[:0], np.zeros(3))
        settings = integration.Settings("rate", "body", bias, np.inf)
        try:
            return integration.integrate(self.times, self.rates, settings, start).rotation
        except BadInputError as error:
            raise BadInputError("out_of_range", "gyro", "is too large to compute with") from error


@dataclass(frozen=True)
class RateWindows:
    """Window k runs from B's sample k to its sample `ends[k]`. Drift counts from `origin`."""

    gyro: Gyro
    stamps: Array
    b: Rotations
    ends: Integers
    speeds: Array
    free: tuple[Unknown, ...]
    origin: float
    rows: Integers

    @property
    def times(self) -> Array:
        return self.stamps[: len(self.ends)]

    def within(self, start: float, stop: float, count: int) -> "RateWindows":
        rows = self.rows[(start <= self.stamps[self.rows]) & (self.stamps[self.rows] < stop)]
        return replace(self, rows=rows[:: 1 + len(rows) // count])

    def edges(self, rows: Integers, offset: float, drift: float = 0.0) -> tuple[Array, Array]:
        """On the gyro's clock."""
        first, last = (
            t + offset + drift * (t - self.origin)
            for t in (self.stamps[rows], self.stamps[self.ends[rows]])
        )
        return first, last

    def durations(self) -> Array:
        first, last = self.edges(self.rows, 0.0)
        return last - first

    def turns(self, rows: Integers) -> Array:
        """B's own, as rotation vectors."""
        return relative_rotvecs(self.b.values[rows], self.b.values[self.ends[rows]])

    def _differences(self, curve: Curve, guess: Guess, rows: Integers) -> Array:
        """The turn between the worlds at a window's end, against that at its start."""
        edges = self.edges(rows, guess.offset, guess.drift)
        first, last = (
            compose(
                Rotations(self.b.values[own], 3),
                invert(compose(curve.at(times).rotation, guess.mount)),
            )
            for own, times in zip((rows, self.ends[rows]), edges, strict=True)
        )
        return relative_rotvecs(last.values, first.values)[:, None]

    def _residuals(self, guess: Guess) -> tuple[Residuals, Curve, Rotations]:
        attitudes = self.gyro.attitudes(guess.bias)
        curve = Curve(self.gyro.times, attitudes, "slerp", "clamp")
        rows = self.rows[self.gyro.covers(*self.edges(self.rows, guess.offset, guess.drift))]
        values = self._differences(curve, guess, rows)
        return Residuals(values, rows, np.ones(1), self.speeds[rows]), curve, attitudes

    def residuals(self, guess: Guess) -> Residuals:
        return self._residuals(guess)[0]

    def linearized(self, guess: Guess) -> Linearized:
        residuals, curve, attitudes = self._residuals(guess)
        rows = residuals.rows
        starts, stops = self.edges(rows, guess.offset, guess.drift)
        swung = curve.at(stops).rotation.matrices - curve.at(starts).rotation.matrices
        swept = self.gyro.between(self.gyro.integrals(attitudes.matrices), starts, stops)
        slopes: dict[Unknown, Array] = {
            "mount": swung[:, None],
            "bias": -swept.reshape(-1, 1, 3, 3),
        }

        def later(seconds: float) -> tuple[Array, Flags]:
            shifted = replace(guess, offset=guess.offset + seconds)
            usable = self.gyro.covers(starts + seconds, stops + seconds)
            return self._differences(curve, shifted, rows), usable

        linear, times = Linearized(residuals, slopes), self.stamps[rows] - self.origin
        return clock_slopes(linear, later, times, self.gyro.period, self.free)
