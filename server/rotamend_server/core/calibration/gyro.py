"""Calibration of a gyro against a stream of attitudes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..algebra.operations import invert
from ..foundations.cancellation import checkpoint
from ..foundations.costs import Cost
from ..foundations.items import Array, BadInputError, Flags, Integers
from ..foundations.rotations import Rotations
from ..foundations.timeline import Times, describe_span, refuse_where
from ..projection.closest import closest_rotation
from .fitting import Window
from .joint.judging import Mistake, is_clearly_better, is_sound, result_of
from .joint.model import Guess, Residuals, Unknown
from .joint.rates import Gyro, RateWindows
from .joint.solver import Fit, Loss, refined
from .joint.stretches import Search, free_clock, grown, origin_of
from .pairing import MIN_PAIRS, Stream, distinct_seconds, quantile_in_motion
from .pairs import MOST_PAIRS, PAIR_BYTES
from .result import Calibration

# A window takes this many seconds, or less if the body turns by more than this many radians in it.
# Over a longer one the gyro's errors grow, and over a shorter one B's noise weighs more.
_WINDOW_SECONDS, _WINDOW_TURN, _BRISK_QUANTILE = 0.25, 0.7, 0.75
# The search takes this many steps for each window's length, on about this many windows.
_GRID_STEPS, _LEAST_GRID, _LARGEST_GRID, _SEARCH_WINDOWS = 4, 41, 2001, 500
# An overlap of this many windows scores worse by a factor e, as few fit anything.
_BRIEF_OVERLAP = 50
# Another offset fits as well if the logarithm of its squared error is within this.
_RIVAL_MARGIN = 0.1
# The grid can miss a minimum by this much of that.
_WORTH_REFINING = 3.0
# After a failure, the offset is sought within this many seconds.
_WIDER_SEARCH = 60.0
# A gyro's scale is right within this factor, unless it has another unit.
_SCALE_SLACK = 1.1
# In rad/s. No gyro reads this in any unit, and its steps would lose their angles to rounding.
_LARGEST_RATE = 1e7
# Nanoseconds for the searches, and for a sample of the gyro and one of B; and the gyro's bytes.
_SEARCH_WORK, _GYRO_WORK, _WINDOW_WORK, _GYRO_BYTES = 5_000_000_000, 20_000, 40_000, 600
_IDENTITY = Rotations(np.eye(4)[3:], 3)


@dataclass(frozen=True)
class _Match:
    """The mount and the bias with which the gyro's mean rates, times `scale`, best match B's."""

    score: float
    guess: Guess
    scale: float


def calibrate_gyro(
    times: Times,
    rates: Array,
    times_b: Times,
    b: Rotations,
    max_offset: float,
    clock_drift: bool,
    max_uncertainty: float | None = None,
) -> Calibration:
    """Solve rate(t + offset + drift·t) − bias = X·rate_b(t), where t counts from B's first time."""
    is_absurd = np.abs(rates).max(axis=1) > _LARGEST_RATE
    refuse_where(is_absurd, "out_of_range", "gyro", "is too large to compute with")
    (own, own_rows), (stamps, rows) = distinct_seconds({"times": times, "times_b": times_b})
    free = free_clock(max_offset, clock_drift)
    problem = _windows(own, rates[own_rows], stamps, b.quaternions[rows], free)
    search = Search.of(problem, float(problem.stamps[0]), max_offset)
    near = problem.within(search.first, search.last, _SEARCH_WINDOWS)
    if not (matches := _search(near, search.window)):
        spans = f"times spans {describe_span(times)}, and times_b {describe_span(times_b)}"
        cause = f"the streams share fewer than {MIN_PAIRS} steps at any offset within max_offset"
        raise BadInputError("no_overlap", "times_b", f"{cause}: {spans}")
    fit = grown(problem, matches[0].guess, search, MOST_PAIRS)

    is_outside = search.is_left_by(fit.guess)
    is_poor = is_outside or not is_sound(fit)
    mistake = _explaining_mistake(near, fit, matches[0], search.reach, is_poor=is_poor)
    return result_of(
        fit,
        _for_samples(problem, fit)[np.searchsorted(rows, np.arange(len(b)), "right") - 1],
        max_uncertainty,
        mistake=mistake,
        has_failed=is_outside,
        is_rivalled=len(matches) > 1 and _are_rivals(near, matches[0], matches[1]),
        start=search.start - search.origin,
    )


def _windows(
    times: Array, rates: Array, stamps: Array, quaternions: Array, free: tuple[Unknown, ...]
) -> RateWindows:
    period, longest = Stream(times, rates).pace()
    gyro = Gyro(times, rates, period, np.append(0, np.cumsum(np.diff(times) > longest)))
    stream = Stream(stamps, quaternions)
    speeds, (step, longest) = stream.speeds(), stream.pace()
    brisk = quantile_in_motion(speeds, speeds, _BRISK_QUANTILE)
    seconds = min(_WINDOW_SECONDS, _WINDOW_TURN / brisk if brisk else math.inf)
    lag = int(np.clip(round(seconds / step), 1, max(len(stamps) // 4, 1)))
    ends = np.arange(lag, len(stamps))
    rows = np.flatnonzero(stamps[ends] - stamps[:-lag] <= lag * step + longest)
    b, origin = Rotations(quaternions, 3), origin_of(stamps, free)
    return RateWindows(gyro, stamps, b, ends, speeds[:-lag], free, origin, rows)


def _search(problem: RateWindows, window: Window) -> list[_Match]:
    """The best local minima on a grid of offsets, the best first."""
    gyro, rows = problem.gyro, problem.rows
    low = max(window[0], gyro.times[0] - problem.stamps[-1])
    high = min(window[1], gyro.times[-1] - problem.stamps[0])
    if low > high or not len(rows):
        return []
    seconds = problem.durations()
    wanted = _GRID_STEPS * (high - low) / seconds.mean()
    size = int(np.clip(wanted, _LEAST_GRID, _LARGEST_GRID)) if high > low else 1
    theirs, integrals = problem.turns(rows) / seconds[:, None], gyro.integrals(gyro.rates)
    matches: list[_Match | None] = []
    for offset in np.linspace(low, high, size).tolist():
        checkpoint()
        starts, stops = problem.edges(rows, offset)
        usable = gyro.covers(starts, stops)
        ours = gyro.between(integrals, starts[usable], stops[usable]) / seconds[usable, None]
        is_enough = usable.sum() >= MIN_PAIRS
        matches.append(
            _match(ours, theirs[usable], rows[usable], problem.speeds, offset)
            if is_enough
            else None
        )
    scores = [math.inf, *(each.score if each else math.inf for each in matches), math.inf]
    minima = [m for k, m in enumerate(matches) if m and m.score <= min(scores[k], scores[k + 2])]
    return sorted(minima, key=lambda each: (round(each.score, 9), abs(each.guess.offset)))


def _match(ours: Array, theirs: Array, rows: Integers, speeds: Array, offset: float) -> _Match:
    """Kabsch's fit with a scale, and again with the weights that it gives."""
    weights = np.ones(len(rows))
    for _ in range(3):
        shares = weights / weights.sum()
        a, b = ours - shares @ ours, theirs - shares @ theirs
        mount = closest_rotation(((a.T * shares) @ b)[None]).rotation
        motion, own = (float(shares @ np.sum(each**2, axis=1)) for each in (b, a))
        scale = math.sqrt(motion / own) if own and motion else 1.0
        left = scale * a - b @ mount[0].T
        loss = Loss.of(Residuals(left[:, None], rows, np.ones(1), speeds[rows]))
        weights = loss.weights
    score = loss.score - math.log(motion + loss.usual[0]) + _BRIEF_OVERLAP / len(rows)
    bias = shares @ (ours - theirs @ mount[0].T)
    return _Match(score, Guess(Rotations(mount, 3), _IDENTITY, offset=offset, bias=bias), scale)


def _are_rivals(problem: RateWindows, best: _Match, other: _Match) -> bool:
    """The grid is too coarse to say, so both are refined."""
    if other.score > best.score + _WORTH_REFINING:
        return False
    fits = refined(problem, best.guess), refined(problem, other.guess)
    seconds = problem.durations().mean()
    are_apart = abs(fits[0].guess.offset - fits[1].guess.offset) > seconds / _GRID_STEPS
    margin = _RIVAL_MARGIN + 3 / math.sqrt(len(fits[1].residuals.rows))
    return bool(are_apart and fits[1].loss.score < fits[0].loss.score + margin)


def _explaining_mistake(
    problem: RateWindows, own: Fit, match: _Match, reach: float, *, is_poor: bool
) -> Mistake | None:
    def better(other: RateWindows, window: Window) -> Fit | None:
        found = _search(other, window)
        fit = refined(other, found[0].guess) if found else None
        return fit if fit and is_clearly_better(fit, own) else None

    if not 1 / _SCALE_SLACK < match.scale < _SCALE_SLACK:
        scaled = replace(problem.gyro, rates=problem.gyro.rates * match.scale)
        if better(replace(problem, gyro=scaled), (-reach, reach)):
            return Mistake("wrong_scale", scale=match.scale)
    if better(replace(problem, b=invert(problem.b)), (-reach, reach)):
        return Mistake("inverted")
    if is_poor and reach < _WIDER_SEARCH:
        wider = replace(problem, free=("offset",))
        fit = better(wider, (-_WIDER_SEARCH, _WIDER_SEARCH)) or (own if is_sound(own) else None)
        if fit and abs(fit.guess.offset) > reach:
            return Mistake("offset_beyond_search", offset=fit.guess.offset)
    return None


def _for_samples(problem: RateWindows, fit: Fit) -> Flags:
    """A sample of B is used if a window that starts or ends at it is."""
    used, rows = np.zeros(len(problem.stamps), np.bool_), fit.residuals.rows[fit.loss.inliers]
    used[rows] = used[problem.ends[rows]] = True
    return used


def cost(samples: int, samples_b: int) -> Cost:
    work = _SEARCH_WORK + samples * _GYRO_WORK + samples_b * _WINDOW_WORK
    return Cost(work, samples * _GYRO_BYTES + samples_b * PAIR_BYTES // 2)
