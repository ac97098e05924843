"""The residuals and the Jacobian of a gyro against attitudes: in each window, both turn alike."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...algebra.operations import compose, invert, relative_rotvecs
from ...foundations.items import Array, BadInputError, Flags, Integers
from ...foundations.rotations import Rotations
from ...foundations.timeline import refuse_where
from ...projection.closest import closest_rotation
from ...series import integration
from ...series.interpolation import Curve
from ..clock.problem import Candidate, TimedProblem
from ..clock.stream import Clock
from ..engine.loss import Loss
from ..engine.problem import Linearization, Parameter, Parameters, Residuals
from ..tuning import MIN_PAIRS, TUNING

# In rad/s. No gyro reads this in any unit, and its steps would lose their angles to rounding.
LARGEST_RATE = 1e7


@dataclass(frozen=True)
class Gyro:
    clock: Clock
    rates: Array

    @classmethod
    def checked(cls, clock: Clock, rates: Array) -> "Gyro":
        """From the rates of all given rows."""
        is_absurd = np.abs(rates).max(axis=1) > LARGEST_RATE
        refuse_where(is_absurd, "out_of_range", "gyro", "is too large to compute with")
        return cls(clock, rates[clock.firsts])

    @cached_property
    def _gaps_before(self) -> Integers:
        return np.append(0, np.cumsum(np.diff(self.clock.times) > self.clock.longest_step))

    @cached_property
    def angles(self) -> Array:
        return self.integrals(self.rates)

    def covers(self, starts: Array, stops: Array) -> Flags:
        times, gaps = self.clock.times, self._gaps_before
        first, last = np.searchsorted(times, starts, "right") - 1, np.searchsorted(times, stops)
        inside = (first >= 0) & (last < len(times))
        return np.asarray(inside & (gaps[first] == gaps.take(last, mode="clip")))

    def integrals(self, values: Array) -> Array:
        """From the first time to each, by the trapezoidal rule."""
        flat = values.reshape(len(values), -1)
        areas = (flat[1:] + flat[:-1]) / 2 * np.diff(self.clock.times)[:, None]
        return np.asfortranarray(np.vstack([np.zeros_like(flat[:1]), np.cumsum(areas, axis=0)]))

    def between(self, integrals: Array, starts: Array, stops: Array) -> Array:
        columns = (np.interp([stops, starts], self.clock.times, each) for each in integrals.T)
        return np.column_stack([later - earlier for later, earlier in columns])

    def attitudes(self, bias: Array) -> Rotations:
        start = integration.State(np.eye(4)[3], np.empty(0), np.zeros(3))
        settings = integration.Settings("rate", "body", bias, np.inf)
        try:
            return integration.integrate(self.clock.times, self.rates, settings, start).rotation
        except BadInputError as error:
            raise BadInputError("out_of_range", "gyro", "is too large to compute with") from error


@dataclass(frozen=True)
class GyroWindows(TimedProblem):
    """The window of row k runs from B's sample k to its sample k + `lag`."""

    gyro: Gyro
    lag: int

    def _edges(self, parameters: Parameters, rows: Integers) -> tuple[Array, Array]:
        starts, stops = self.b.times[rows], self.b.times[rows + self.lag]
        return self.on_clock_of_a(starts, parameters), self.on_clock_of_a(stops, parameters)

    def _errors(self, curve: Curve, parameters: Parameters, rows: Integers) -> Array:
        """The turn between the worlds at a window's end, against that at its start."""
        ends = zip((rows, rows + self.lag), self._edges(parameters, rows), strict=True)
        first, last = (
            compose(self.b.poses[own], invert(compose(curve.at(times).rotation, parameters.mount)))
            for own, times in ends
        )
        return relative_rotvecs(last.values, first.values)[:, None]

    def _residuals(self, parameters: Parameters) -> tuple[Residuals, Curve, Rotations]:
        attitudes = self.gyro.attitudes(parameters.bias)
        curve = Curve(self.a.times, attitudes, "slerp", "clamp")
        rows = self.rows[self.gyro.covers(*self._edges(parameters, self.rows))]
        errors = self._errors(curve, parameters, rows)
        return Residuals(errors, rows, np.ones(1), self.b.motion[rows]), curve, attitudes

    def residuals(self, parameters: Parameters) -> Residuals:
        return self._residuals(parameters)[0]

    def linearize(self, parameters: Parameters) -> Linearization:
        residuals, curve, attitudes = self._residuals(parameters)
        starts, stops = self._edges(parameters, rows := residuals.rows)
        change = curve.at(stops).rotation.matrices - curve.at(starts).rotation.matrices
        swept = self.gyro.between(self.gyro.integrals(attitudes.matrices), starts, stops)
        jacobians: dict[Parameter, Array] = {
            "mount": change[:, None],
            "bias": -swept.reshape(-1, 1, 3, 3),
        }

        def shifted(seconds: float) -> tuple[Array, Flags]:
            later = replace(parameters, offset=parameters.offset + seconds)
            usable = self.gyro.covers(starts + seconds, stops + seconds)
            return self._errors(curve, later, rows), usable

        found = Linearization(residuals, jacobians)
        return self.with_clock_jacobian(found, shifted, self.b.times[rows], self.a.clock.period)

    def closed_form(self, offset: float) -> Candidate | None:
        """Kabsch's fit of the mean rates, reweighted. It also finds the gyro's `scale`."""
        found = Parameters(offset=offset)
        rows = self.rows[self.gyro.covers(*self._edges(found, self.rows))]
        if len(rows) < MIN_PAIRS:
            return None
        (starts, stops), attitudes = self._edges(found, rows), self.b.poses.values
        seconds, weights = (stops - starts)[:, None], np.ones(len(rows))
        ours = self.gyro.between(self.gyro.angles, starts, stops) / seconds
        theirs = relative_rotvecs(attitudes[rows], attitudes[rows + self.lag]) / seconds
        for _ in range(1 + TUNING.local_refits):
            shares = weights / weights.sum()
            a, b = ((each - shares @ each) * seconds for each in (ours, theirs))
            mount = closest_rotation(((a.T * shares) @ b)[None]).rotation
            own, excitation = (float(shares @ np.sum(each**2, axis=1)) for each in (a, b))
            scale = math.sqrt(excitation / own) if own and excitation else 1.0
            errors = (scale * a - b @ mount[0].T)[:, None]
            residuals = Residuals(errors, rows, np.ones(1), self.b.motion[rows])
            weights = Loss.of(residuals).weights
        bias = shares @ (ours - theirs @ mount[0].T)
        found = replace(found, mount=Rotations(mount, 3), bias=bias, scale=scale)
        return Candidate(found, residuals, excitation)
