"""The grid search for the clock offset, which needs no initial guess."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...foundations.cancellation import checkpoint
from ..engine.loss import cost
from ..engine.problem import Parameters, Residuals
from ..engine.solver import Fit, solve
from ..tuning import TUNING
from .cross_correlation import Window, likely_windows
from .problem import TimedProblem


@dataclass(frozen=True)
class Minimum:
    """With `has_second`, another offset in the window fits as well."""

    fit: Fit
    has_second: bool


def search(problem: TimedProblem, window: Window) -> Minimum | None:
    """Refine the best local minima of a grid of closed forms. None if the streams never overlap."""
    low = max(window[0], problem.a.times[0] - problem.b.times[-1])
    high = min(window[1], problem.a.times[-1] - problem.b.times[0])
    if low > high:
        return None
    step = TUNING.grid_turn / max(problem.sampled.brisk_speed, TUNING.grid_turn / TUNING.grid_time)
    size = int(np.clip((high - low) / step, TUNING.least_grid, TUNING.largest_grid))
    offsets = np.linspace(low, high, size if high > low else 1)
    if size == TUNING.largest_grid:
        # The grid is too coarse to hit a minimum, so it is finer where the speeds correlate.
        windows = likely_windows(problem.a, problem.b)
        fine = [np.linspace(*each, TUNING.least_grid) for each in windows]
        offsets = np.unique(np.concatenate([offsets, *fine]).clip(low, high))
    step = (high - low) / (size - 1)
    starts = _local_minima(problem, offsets.tolist(), step * problem.sampled.brisk_speed)
    fits = [_refined(problem, start, window) for start in starts]
    if not fits:
        return None
    best, *others = sorted(fits, key=_score_of_fit)
    return Minimum(best, any(_is_second_minimum(each, best, 2 * step) for each in others))


def _local_minima(problem: TimedProblem, offsets: list[float], turn: float) -> list[Parameters]:
    """Those that may be the best, if residuals under the `turn` of one step are the grid's own."""
    found, scores = {}, np.full(len(offsets) + 2, np.inf)
    for k, offset in enumerate(offsets):
        checkpoint()
        if each := problem.thinned(offset, TUNING.search_pairs).closed_form(offset):
            scores[k + 1] = _score(each.residuals, each.excitation)
            found[k] = each.parameters, _score(each.residuals, each.excitation, turn)
    minima = [k for k in found if scores[k + 1] <= min(scores[k], scores[k + 2])]
    # Of minima that tie but for rounding, the smallest offset is the likeliest.
    minima.sort(key=lambda k: (round(scores[k + 1], 9), abs(offsets[k])))
    best = [found[k] for k in minima[: TUNING.most_minima]]
    return [start for start, score in best if score < best[0][1] + TUNING.score_margin]


def _refined(problem: TimedProblem, start: Parameters, window: Window) -> Fit:
    """One that leaves the window is held where it started."""
    problem = problem.thinned(start.offset, TUNING.search_pairs)
    if window[0] < window[1]:
        fit = solve(replace(problem, free=("offset",)), start, TUNING.trial_iterations)
        if window[0] <= fit.parameters.offset <= window[1]:
            return fit
    return solve(replace(problem, free=()), start, TUNING.trial_iterations)


def _cost(residuals: Residuals, floor: float = 0.0) -> float:
    return cost(residuals, max(floor, TUNING.search_resolution) * residuals.sizes)


def _score(residuals: Residuals, excitation: float, floor: float = 0.0) -> float:
    """Lower is better. An overlap that is brief or still fits anything, so it scores badly."""
    motion = math.log(excitation + TUNING.search_resolution**2)
    return _cost(residuals, floor) - motion + TUNING.brief_overlap / len(residuals)


def _score_of_fit(fit: Fit) -> float:
    return _score(fit.residuals, abs(float(fit.excitation.sum())))


def _is_second_minimum(other: Fit, best: Fit, apart: float) -> bool:
    # The cost of N pairs varies by about 1/√N. The score rules out brief or still overlaps.
    margin = TUNING.tie_margin + 3 / math.sqrt(len(best.residuals))
    return (
        abs(other.parameters.offset - best.parameters.offset) > apart
        and _cost(other.residuals) < _cost(best.residuals) + margin
        and _score_of_fit(other) < _score_of_fit(best) + TUNING.score_margin
    )
