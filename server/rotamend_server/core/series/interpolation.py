"""Interpolation on SO(3): a curve through timed rotations.

Slerp is the shortest (Shoemake 1985). The cubic is a Hermite curve with limited rates (Fritsch and
Carlson 1980), and the spline has a continuous angular acceleration (Kang and Park 1999).
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ...kernels.foundations import codes
from ...kernels.foundations.quaternions import HALF_TURN_MARGIN
from ...kernels.projection.drift import remove_sign_flips
from ...kernels.series import interpolation as kernels
from ..algebra.operations import relative_rotvecs
from ..foundations.costs import Cost
from ..foundations.items import (
    EPSILON,
    Array,
    BadInputError,
    Codes,
    Flags,
    all_ok,
    code_where,
    first_of,
    norms,
)
from ..foundations.rotations import Rotations, in_space
from ..foundations.timeline import (
    Times,
    elapsed,
    is_gap,
    locate,
    refuse_where,
    require_order,
    ticks_per_second,
)

Method: TypeAlias = Literal["slerp", "cubic", "spline"]
Outside: TypeAlias = Literal["raise", "clamp", "extrapolate"]

# A swing below this is no overshoot: radians, or a share of the positions' extent.
_SLIGHT = 2e-3
_SAMPLE_WORK = 5000  # ns for each sample of a spline, the costliest curve.
_SAMPLE_BYTES = 800
# Two samples at one time are the same if they differ by no more than rounding, in radians.
_SAME = 16 * EPSILON


@dataclass(frozen=True)
class Interpolation:
    rotation: Rotations
    status: Codes
    angular_velocity: Array | None = None
    angular_acceleration: Array | None = None


class Curve:
    """One cubic between each two samples, and three more pieces: before, at and after the ends."""

    def __init__(
        self,
        times: Times,
        samples: Rotations,
        method: Method = "slerp",
        outside: Outside = "raise",
        max_gap: float | None = None,
    ) -> None:
        times, samples = _without_duplicates(times, samples)
        self.times, self.dimension, self.linear = times, samples.dimension, method == "slerp"
        quaternions = samples.values.copy()
        remove_sign_flips(quaternions, np.array([len(times)]), np.zeros(4), all_ok(len(times)))
        second = ticks_per_second(times)
        self.ticks = np.concatenate([[second], elapsed(times[1:], times[:-1]), [second, second]])
        self.spans = self.ticks / second
        spans, owners = self.spans[1:-2], np.clip(np.arange(-1, len(times) + 1), 0, len(times) - 1)

        steps = relative_rotvecs(quaternions[:-1], quaternions[1:])
        self.origins = quaternions[owners]
        self.turns, inner = _fit(steps, spans, method, outside, _SLIGHT, curved=True)
        half_turn = np.einsum("ij,ij->i", steps, steps) >= (np.pi - HALF_TURN_MARGIN) ** 2
        inner = first_of(inner, code_where(half_turn, codes.AMBIGUOUS))
        self.positions: tuple[Array, Array] | None = None
        if samples.translations is not None:
            points = in_space(samples.translations)
            slight = _SLIGHT * np.ptp(points, axis=0).max()
            moves, overshoots = _fit(
                np.diff(points, axis=0), spans, method, outside, slight, curved=False
            )
            self.positions, inner = (points[owners], moves), first_of(inner, overshoots)
        if max_gap is not None:
            inner = code_where(is_gap(times, spans, max_gap), codes.GAP, inner)
        beyond = codes.OUTSIDE if outside == "raise" else codes.EXTRAPOLATED
        self.status = np.concatenate([[beyond], inner, [codes.OK, beyond]]).astype(np.uint8)

    def at(self, times: Times, *, derivatives: bool = False) -> Interpolation:
        pieces, fractions = locate(self.times, self.ticks, times)
        result = Rotations(np.empty((len(times), 4)), self.dimension)
        turns = np.ascontiguousarray(self.turns[:, :1]) if self.linear else self.turns
        kernels.rotations_at(self.origins, turns, pieces, fractions, result.values)
        # At a sample itself there is nothing to doubt.
        status = self.status.take(pieces)
        status[(fractions == 0) & (status < codes.FAULT) & (status != codes.EXTRAPOLATED)] = (
            codes.OK
        )
        if self.positions is not None:
            moved = np.empty((len(times), 3))
            kernels.positions_at(*self.positions, pieces, fractions, moved)
            result.translations = np.ascontiguousarray(moved[:, : self.dimension])
        if not derivatives:
            return Interpolation(result, status)
        velocity, acceleration = np.empty((2, len(times), 3))
        kernels.derivatives_at(self.turns, self.spans, pieces, fractions, velocity, acceleration)
        return Interpolation(result, status, velocity, acceleration)


def _without_duplicates(times: Times, samples: Rotations) -> tuple[Times, Rotations]:
    """The samples as quaternions, with repeats of a time merged."""
    if not len(times):
        raise BadInputError("too_few_samples", "times", "needs at least one sample")
    require_order(times, "times")
    quaternions, positions = samples.quaternions, samples.translations
    repeated = times[1:] == times[:-1]
    if repeated.any():
        differs = norms(relative_rotvecs(quaternions[:-1], quaternions[1:])) > _SAME
        if positions is not None:
            differs |= (positions[1:] != positions[:-1]).any(axis=1)
        refuse_where(
            repeated & differs,
            "duplicate_time",
            "times",
            "repeats the time before it with another value",
            1,
        )
        kept = np.concatenate([[True], ~repeated])
        times, quaternions = times[kept], quaternions[kept]
        positions = None if positions is None else positions[kept]
    return times, Rotations(quaternions, samples.dimension, positions)


def _fit(
    steps: Array, spans: Array, method: Method, outside: Outside, slight: float, *, curved: bool
) -> tuple[Array, Codes]:
    """The coefficients of every piece, and the status of the inner ones."""
    count = len(steps)
    coefficients, status = np.zeros((count + 3, 3, 3)), all_ok(count)
    if not count:
        return coefficients, status
    inner, rates = coefficients[1:-2], steps / spans[:, None]
    if method == "slerp" or count == 1:
        inner[:, 0] = steps
    else:
        if method == "cubic":
            rates = _limited_rates(rates, spans)
        else:
            rates, status = _spline_rates(steps, spans, curved)
        kernels.hermite(steps, spans, rates, curved, inner)
        if method == "spline":
            status = code_where(_overshoots(steps, inner, slight), codes.OVERSHOOT, status)
        if curved:
            coefficients[-2, 1] = _final_acceleration(inner, spans) / 2
    coefficients[-2, 0] = rates[-1]
    if outside == "extrapolate":
        coefficients[0, 0], coefficients[-1, 0] = rates[0], rates[-1]
    return coefficients, status


def _final_acceleration(inner: Array, spans: Array) -> Array:
    velocity, acceleration = np.empty((2, 1, 3))
    kernels.derivatives_at(
        inner, spans, np.array([len(inner) - 1]), np.ones(1), velocity, acceleration
    )
    return np.asarray(acceleration[0])


def _limited_rates(slopes: Array, spans: Array) -> Array:
    """At each sample, the rate of the parabola through three, limited so as not to overshoot.

    This is Hyman's (1983) filter for vectors: stop where the rate opposes a neighbouring step, and
    never exceed three times the slower one. A much shorter step also has less say, as its
    direction would otherwise swing the longer one sideways.
    """
    early, late = spans[:-1, None], spans[1:, None]
    share = np.clip(early / (early + late), 1 - 3 * early / late, 3 * late / early)
    change = np.diff(slopes, axis=0)
    first, last = slopes[0] - share[0] * change[0], slopes[-1] + (1 - share[-1]) * change[-1]
    rates = np.vstack([first, slopes[:-1] + share * change, last])
    before, after = np.vstack([slopes[:1], slopes]), np.vstack([slopes, slopes[-1:]])
    size, limit = norms(rates), 3 * np.minimum(norms(before), norms(after))
    heading = rates / np.where(size > 0, size, 1.0)[:, None]
    forward = (np.sum(heading * before, axis=1) > 0) & (np.sum(heading * after, axis=1) > 0)
    return np.asarray(heading * (forward * np.minimum(size, limit))[:, None])


def _spline_rates(steps: Array, spans: Array, curved: bool) -> tuple[Array, Codes]:
    """Each end keeps the mean rate of its own step, as SciPy's RotationSpline does."""
    count = len(steps)
    rates, knots = np.zeros((count + 1, 3)), all_ok(count + 1)
    rates[0], rates[-1] = steps[0] / spans[0], steps[-1] / spans[-1]
    scratch = np.empty((3 * count, 3, 3)), np.empty((count + 1, 7))
    kernels.spline_rates(steps, spans, curved, rates, *scratch, knots)
    return rates, np.maximum(knots[:-1], knots[1:])


def _overshoots(steps: Array, coefficients: Array, slight: float) -> Flags:
    """Which pieces stray from their chord by over half of the longest step nearby."""
    strays = [norms(np.array([u, u**2, u**3]) @ coefficients - u * steps) for u in (1 / 3, 2 / 3)]
    sizes = np.pad(norms(steps), 1)
    allowed = np.maximum.reduce([sizes[:-2], sizes[1:-1], sizes[2:]])
    return np.asarray(np.maximum(*strays) > np.maximum(allowed / 2, slight))


def cost(samples: int) -> Cost:
    return Cost(samples * _SAMPLE_WORK, samples * _SAMPLE_BYTES)
