"""Calibration of two timed streams with a lever arm, or with clocks that drift."""

import math
from dataclasses import replace

import numpy as np

from ..foundations.cancellation import checkpoint
from ..foundations.items import Flags
from ..foundations.rotations import Rotations
from ..foundations.timeline import Times
from ..series.interpolation import Curve
from . import fitting, mistakes, verdict
from .fitting import Window
from .joint.bounds import Bounds
from .joint.judging import Mistake, is_sound, result_of, uncentred
from .joint.model import Guess, Model, Unknown
from .joint.poses import PoseStreams, taken
from .joint.solver import Fit, refined
from .joint.starts import START_PAIRS, best_start
from .joint.stretches import Search, free_clock, grown, origin_of
from .pairing import MIN_PAIRS, Pairing
from .pairs import MOST_PAIRS, centred, explaining_mistake
from .result import Calibration

# If the turns leave the offset open, the positions are tried at this many offsets.
_POSITION_GRID = 41


def _problem(
    pairing: Pairing, a: Rotations, b: Rotations, model: Model, free: tuple[Unknown, ...]
) -> PoseStreams:
    origin = origin_of(pairing.times_b, free)
    dense, sparse = (b, a) if pairing.swapped else (a, b)
    dense, sparse = taken(dense, pairing.dense.rows), taken(sparse, pairing.sparse.rows)
    curve = Curve(pairing.dense.times, dense, "slerp", "clamp", pairing.dense.pace()[1])
    times, rows = pairing.sparse.times, np.arange(len(sparse))
    return PoseStreams(
        curve,
        pairing.period,
        times,
        sparse,
        pairing.speeds,
        pairing.swapped,
        model,
        free,
        origin,
        rows,
    )


def offset_uncertainty(pairing: Pairing, a: Rotations, b: Rotations, found: Calibration) -> float:
    """For a calibration of the rotations alone, which has found this."""
    sides = Rotations(a.quaternions, 3), Rotations(b.quaternions, 3)
    problem = _problem(pairing, *sides, "rotation", ("offset",))
    guess = Guess(found.rotation, found.world_rotation, offset=found.time_offset)
    problem = problem.within(-math.inf, math.inf, 10 * MOST_PAIRS)
    if len(problem.residuals(guess).rows) < MIN_PAIRS:
        return math.inf
    return Bounds.of(refined(problem, guess, 1)).offset_at(0.0)


def calibrate_streams(
    times_a: Times,
    a: Rotations,
    times_b: Times,
    b: Rotations,
    model: Model,
    max_offset: float,
    clock_drift: bool,
    max_uncertainty: float | None = None,
) -> Calibration:
    """Solve A(t + offset + drift·t)·X = W·B(t), where t counts from B's first time."""
    pairing = Pairing.of(times_a, a, times_b, b)
    (a, middle_a), (b, middle_b) = (
        centred(a, model, "rotations_a"),
        centred(b, model, "rotations_b"),
    )
    problem = _problem(pairing, a, b, model, free_clock(max_offset, clock_drift))
    search = Search.of(problem, pairing.times_b[0], max_offset)
    near, window = pairing.between(search.first, search.last), search.window
    turns = fitting.best_fit(replace(near, limit=fitting.SEARCH_PAIRS), window)
    guess = _start(problem.within(search.first, search.last, START_PAIRS), turns, window)
    fit = grown(problem, guess, search, MOST_PAIRS)

    is_outside = search.is_left_by(fit.guess)
    mistake = explaining_mistake(problem.pairs(fit.guess), fit, middle_b, may_shift=False)
    if not mistake and (is_outside or not is_sound(fit) or not verdict.is_explained(turns)):
        mistake = _explaining_turns(near, window, turns)
    found = result_of(
        fit,
        _for_samples_of_b(pairing, problem, fit),
        max_uncertainty,
        mistake=mistake,
        has_failed=is_outside,
        is_rivalled=turns.rivalled and turns.offset_known and model == "rotation",
        start=search.start - search.origin,
    )
    return uncentred(found, middle_a, middle_b)


def _start(problem: PoseStreams, turns: fitting.Fit, window: Window) -> Guess:
    def at(offset: float, **search: int) -> tuple[float, Guess | None]:
        checkpoint()
        pairs = problem.pairs(Guess(turns.guess.mount, turns.guess.world, offset=offset))
        if len(pairs) < MIN_PAIRS:
            return math.inf, None
        guess, loss = best_start(pairs, **search)
        return loss.score + len(problem.rows) / len(pairs), replace(guess, offset=offset)

    offset = -turns.guess.offset if problem.swapped else turns.guess.offset
    if window[0] < window[1] and (turns.rivalled or not turns.offset_known):
        others = np.linspace(*window, _POSITION_GRID).tolist()
        offset = min([offset, *others], key=lambda each: at(each, subsets=0)[0])
    guess = at(offset)[1]
    return guess or Guess(turns.guess.mount, turns.guess.world, offset=offset)


def _explaining_turns(pairing: Pairing, window: Window, turns: fitting.Fit) -> Mistake | None:
    """The mistakes that keep the search from the right offset."""
    if mistakes.inversion_explains(pairing, window, turns):
        return Mistake("inverted")
    offset = mistakes.explaining_offset(pairing, window, turns)
    if offset is None:
        return None
    return Mistake("offset_beyond_search", offset=-offset if pairing.swapped else offset)


def _for_samples_of_b(pairing: Pairing, problem: PoseStreams, fit: Fit) -> Flags:
    times = problem.times_of_b(fit.guess, fit.residuals.rows)
    return pairing.for_samples_of_b(times, fit.loss.inliers)
