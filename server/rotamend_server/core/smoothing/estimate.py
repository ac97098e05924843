"""Repairs a noisy track of attitudes, and perhaps of positions.

The cheapest chain of samples drops the glitches. A robust smoothing spline (Wahba 1978) is then
fitted to the quaternions as vectors in four dimensions, and normalised. That needs no
linearisation, and turning the world or the body turns the result with it.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...gaps import GAP_FACTOR, usual_step
from ...kernels.foundations import codes
from ...kernels.smoothing.poses import body_rates
from ...kernels.smoothing.tuning import TUNING, Tuning
from ..foundations.costs import NUMBER_BYTES, Cost
from ..foundations.items import Array, BadInputError, Codes, Flags, all_ok
from ..foundations.rotations import Rotations
from ..foundations.timeline import Times, elapsed, ticks_per_second
from . import glitches
from .bandwidth import FEWEST, Given
from .fitting import Spline, fit
from .symmetry import Symmetry
from .windows import lengths, local_mean, local_median

_SAMPLE_COST = Cost(work=5000, memory=100 * NUMBER_BYTES)
COPY_WORK = 200  # ns for each sample and each element of a group.
_QUERY_COST = Cost(work=300, memory=30 * NUMBER_BYTES)
_LONGEST_GAP = 1e10  # Usual steps. A longer one would leave too few digits for the times after it.
_SIZE_SAMPLES = 1000  # So many show where a track is, and how large.
_FARTHEST = 1e50  # Sizes of the track. Squares of this stay in range.
_BURST = 64  # Samples. No packet holds more.
_BURST_FACTOR = 10.0  # Missing rows alone do not slow the pace by so much.
_ROUNDING = 1e-12  # rad. No bound, and no noise, is smaller.
_LEAST_BANDWIDTH = 1e-4  # rad for each step. A lower one is lost to rounding.


@dataclass(slots=True)
class Settings:
    """`noise` is in radians about each axis, and `bandwidth` in hertz. None finds them."""

    symmetry: Symmetry
    noise: float | None = None
    bandwidth: float | None = None


@dataclass(slots=True)
class Smoothing:
    """`inliers` has a row for each sample, and the other arrays one for each query."""

    rotation: Rotations
    angular_velocity: Array
    velocity: Array | None
    uncertainty: Array
    status: Codes
    inliers: Flags
    noise: float
    bandwidth: float


def cost(samples: int, queries: int) -> Cost:
    return _SAMPLE_COST * samples + _QUERY_COST * queries


def smooth(
    times: Times, samples: Rotations, at: Times, settings: Settings, tuning: Tuning = TUNING
) -> Smoothing:
    """The times must not decrease."""
    is_new = _are_new(samples, tuning)
    if not is_new.all():
        times, samples = times[is_new], samples[np.flatnonzero(is_new)]
    steps, queries, second = _in_steps(times, at)
    symmetry, attitudes = settings.symmetry, samples.quaternions
    positions, origin, unit = _centred(samples.translations)
    links = np.ones(len(steps), np.uint8)
    if len(steps) >= FEWEST:
        links = glitches.chain(steps, attitudes, positions, symmetry, tuning)
    plausible, given = links > 0, Given()
    if settings.bandwidth:
        wanted = 2 * math.pi * settings.bandwidth / second
        given.bandwidth = min(max(wanted, _LEAST_BANDWIDTH), tuning.highest)
    # A quaternion moves by half the angle.
    of_turns = Given(
        settings.noise and (min(max(settings.noise, _ROUNDING), math.pi) / 2) ** 2, given.bandwidth
    )
    spline = fit(steps, attitudes, plausible, of_turns, tuning, symmetry)

    curve, rates, bridged = spline.at(queries)
    rotation, turning = Rotations(np.empty_like(curve), 3), np.empty((len(queries), 3))
    body_rates(curve, rates, rotation.values, turning)
    velocity = None
    if positions is not None:
        moved, speeds, _ = fit(steps, positions, plausible, given, tuning).at(queries)
        rotation.translations, velocity = (
            origin + unit * moved[:, :3],
            speeds[:, :3] * (unit * second),
        )
    is_doubtful = _doubts(spline, steps, attitudes, links, symmetry, tuning)
    doubts = np.interp(queries, steps, is_doubtful.astype(np.float64)) > 0
    bounds, status = _verdict(spline, queries, bridged, doubts, tuning)
    is_new[is_new] = spline.kept
    noise = 2 * math.sqrt(np.median(spline.variances))
    hertz = float(np.median(spline.bandwidths)) * second / (2 * math.pi)
    return Smoothing(rotation, turning * second, velocity, bounds, status, is_new, noise, hertz)


def _are_new(samples: Rotations, tuning: Tuning) -> Flags:
    """False for the samples that a logger has merely repeated."""
    values = samples.values.reshape(len(samples), math.prod(samples.values.shape[1:]))
    is_new = np.ones(len(values), np.bool_)
    if np.count_nonzero(values[1:, 0] == values[:-1, 0]) < tuning.held_share * len(values):
        return is_new
    is_new[1:] = (values[1:] != values[:-1]).any(axis=1)
    runs = np.cumsum(is_new)
    is_new |= np.bincount(runs)[runs] > tuning.longest_hold
    is_held = np.count_nonzero(is_new) >= FEWEST and 1 - is_new.mean() >= tuning.held_share
    return is_new if is_held else np.ones_like(is_new)


def _in_steps(times: Times, at: Times) -> tuple[Array, Array, float]:
    """Both in usual steps from the first sample, and the steps in a second."""
    ticks = elapsed(times[1:], times[:-1])
    if not (step := usual_step(ticks)):
        raise BadInputError("too_few_samples", "times", "needs samples at two different times")
    # Stamps that come in bursts have a median step far below their pace.
    reach = min(_BURST, len(ticks))
    pace = float(np.median(elapsed(times[reach:], times[:-reach]))) / reach
    step = pace if pace > _BURST_FACTOR * step and len(ticks) > _BURST else step
    steps = np.concatenate(([0.0], np.cumsum(np.minimum(ticks / step, _LONGEST_GAP))))
    rows = np.clip(np.searchsorted(times, at, "right") - 1, 0, len(times) - 1)
    beyond = elapsed(np.maximum(at, times[0]), times[rows]) / step
    queries = np.where(at < times[0], -1.0, steps[rows] + np.minimum(beyond, _LONGEST_GAP / 2))
    return steps, queries, ticks_per_second(times) / step


def _centred(positions: Array | None) -> tuple[Array | None, Array, float]:
    """In four channels, about their middle, and in a unit of their own size that no glitch sets."""
    if positions is None:
        return None, np.zeros(3), 1.0
    some = positions[:: len(positions) // _SIZE_SAMPLES + 1]
    centred, origin = np.zeros((len(positions), 4)), np.median(some, axis=0)
    centred[:, :3] = positions - origin
    size = np.median(np.abs(some - origin).max(axis=1)) or np.abs(centred).max()
    unit = 2.0 ** math.frexp(size)[1]
    return np.clip(centred / unit, -_FARTHEST, _FARTHEST), origin, unit


def _doubts(
    spline: Spline, steps: Array, attitudes: Array, links: Codes, symmetry: Symmetry, tuning: Tuning
) -> Flags:
    """The samples near which other poses than the kept ones may be right."""
    is_far, rows = np.zeros(len(steps)), np.flatnonzero(~spline.kept)
    curve = spline.at(steps[rows])[0]
    curve /= lengths(curve)[:, None]
    is_far[rows] = 2 * lengths(symmetry.towards(attitudes[rows], curve) - curve) > tuning.far_angle
    is_doubtful = local_mean(is_far, tuning.far_window) > tuning.far_share
    is_doubtful |= local_mean((~spline.kept).astype(np.float64), tuning.far_window) >= 0.5
    # Either side of a jump may be the wrong one, however far it reaches.
    stretches = np.cumsum(links > 1)
    is_doubtful |= np.bincount(stretches)[stretches] < tuning.main_share * len(steps)
    return np.asarray(is_doubtful | (len(spline.series.times) < FEWEST))


def _verdict(
    spline: Spline, queries: Array, bridged: Array, doubts: Flags, tuning: Tuning
) -> tuple[Array, Codes]:
    knots = spline.series.times
    # How well the others predict a sample shows its error even where the spline passes through it.
    scatter = local_median(knots, spline.misfits / spline.precisions, tuning.scale_window, queries)
    noise = 2 * tuning.bound_factor * np.sqrt(scatter) + _ROUNDING
    bridge = 2 * tuning.bridge_factor * np.sqrt(bridged)
    bounds, status = np.hypot(noise, bridge), all_ok(len(queries))
    rows = np.flatnonzero(bridge > np.maximum(noise, tuning.harmless_gap))
    ends = np.searchsorted(knots, queries[rows])
    status[rows[knots[ends] - knots[ends - 1] > GAP_FACTOR]] = codes.GAP
    doubts = doubts | (noise > tuning.largest_bound)
    status[doubts] = codes.AMBIGUOUS
    is_outside = (queries < knots[0]) | (queries > knots[-1])
    status[is_outside] = codes.EXTRAPOLATED
    return np.where(doubts | is_outside, math.pi, np.minimum(bounds, math.pi)), status
