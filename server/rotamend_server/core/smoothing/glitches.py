"""Drops wrong poses, and whole runs of them, before any fit: robust weights alone keep a run.

The kept samples are the cheapest chain. Dropping one costs 1, and a step costs by how far it goes
beyond what the track itself shows to be usual, or beyond what the two steps beside it allow.
"""

from collections.abc import Callable
from dataclasses import astuple

import numpy as np

from ...kernels.foundations.records import dtype_of
from ...kernels.smoothing import chain as kernels
from ...kernels.smoothing.chain import ALLOWANCE, CONTINUED
from ...kernels.smoothing.steps import excesses, keep_pairs
from ...kernels.smoothing.tuning import Tuning
from ..foundations.cancellation import slices_with_checkpoints
from ..foundations.items import EPSILON, Array, Codes
from .symmetry import Symmetry
from .windows import lengths, local_maximum, local_mean, local_median

_PAIRS = 2000  # So many show a quantile well enough.
_LONGEST_LAG = 4096  # Steps. The track is taken to move no further in more.
_EVERY_LAG = 24  # Rows. Longer lags are tried ever more sparsely, and the residuals mend the edges.
_LINK_WORK = 50  # ns to try one link with one element of the group.
_NONE = np.empty((0, 2))


def chain(
    times: Array, attitudes: Array, positions: Array | None, symmetry: Symmetry, tuning: Tuning
) -> Codes:
    """0 for a dropped sample, 1 for a kept one, and 2 for one that a jump leads to."""

    def turns(a: Array, b: Array) -> Array:
        return 2 * lengths(symmetry.towards(a, b) - b)

    attitudes = symmetry.unflipped(times, attitudes)
    limits, surprises = _limits(times, 2 * attitudes, tuning), _surprises(times, attitudes, tuning)
    limits[:, ALLOWANCE] = (
        np.minimum(limits[:, ALLOWANCE], tuning.largest_allowance) + tuning.least_glitch
    )
    limits[:, CONTINUED] = np.minimum(limits[:, CONTINUED], tuning.largest_continued)
    by_lag = _by_lag(times, attitudes, turns, tuning.least_glitch, tuning)
    move_limits = moves_by_lag = _NONE
    if positions is not None:
        steps = lengths(np.diff(positions, axis=0))
        # Rounded positions may stand still for most steps, and then move by one unit.
        least = np.quantile(steps[steps > 0], tuning.usual_quantile) if steps.any() else 1.0
        move_limits = _limits(times, positions, tuning)
        move_limits[:, ALLOWANCE] = np.minimum(
            move_limits[:, ALLOWANCE], tuning.largest_move * np.median(steps)
        )
        move_limits[:, ALLOWANCE] += least
        moves_by_lag = _by_lag(times, positions, lambda a, b: lengths(a - b), least, tuning)
    lags = [1]
    while lags[-1] < 2 * tuning.jump_cost:
        lags.append(lags[-1] + 1 + lags[-1] // _EVERY_LAG)
    count, record = len(times), np.array([astuple(tuning)], dtype_of(Tuning))
    work, links = np.empty((count, kernels.WORK_COLUMNS)), np.zeros(count, np.uint8)
    for part in slices_with_checkpoints(count, _LINK_WORK * len(lags) * len(symmetry.group)):
        kernels.extend_chains(
            times,
            attitudes,
            symmetry.group,
            symmetry.axis,
            limits,
            by_lag,
            surprises,
            _NONE if positions is None else positions,
            move_limits,
            moves_by_lag,
            record,
            np.array(lags),
            part.start,
            min(part.stop, count),
            work,
        )
    kernels.mark_cheapest(work, links)
    return links


def _limits(times: Array, points: Array, tuning: Tuning) -> Array:
    """For each sample: what its jitter allows, its steady speed, and what may lead to it."""
    steps, spans = np.diff(points, axis=0), np.maximum(np.diff(times), EPSILON)
    sizes = lengths(steps)
    allowance = tuning.allowed_steps * local_median(times, sizes, tuning.neighbours, times)
    # Motion keeps its direction and size from step to step, while glitches turn back.
    products = np.einsum("ij,ij->i", steps[1:], steps[:-1])
    is_steady = np.pad(
        products > tuning.steady_overlap * np.maximum(sizes[1:], sizes[:-1]) ** 2, 1, "edge"
    )
    speeds = np.pad(np.minimum(sizes[1:] / spans[1:], sizes[:-1] / spans[:-1]), 1, "edge")
    speeds *= is_steady & (
        local_mean(is_steady.astype(np.float64), tuning.steady_window) > tuning.steady_share
    )
    fastest = local_maximum(speeds, tuning.steady_window)
    products *= products > tuning.continuing_cosine * sizes[1:] * sizes[:-1]
    overlaps = np.maximum(np.append(0.0, products), np.append(products, 0.0))
    continued = np.append(0.0, np.divide(overlaps, sizes, np.zeros_like(sizes), where=sizes > 0))
    return np.column_stack(
        (allowance, tuning.speed_factor * fastest, tuning.growth_factor * continued)
    )


def _surprises(times: Array, attitudes: Array, tuning: Tuning) -> Array:
    """For the step to each sample: by how far its excess over its neighbours is beyond jitter.

    It is zero unless the step is one of two jumps that cancel.
    """
    excesses(times, attitudes, found := np.zeros(len(times)))
    jitter = tuning.excess_factor * local_median(times, found, tuning.excess_window, times)
    # Over a longer time, the velocity can change more, and has longer to act.
    spans = local_maximum(np.maximum(np.diff(times, prepend=0), 1), 3)
    beyond = np.maximum(found / ((jitter + tuning.least_glitch) * spans * spans) - 1, 0)
    beyond *= found > tuning.echo_share * local_maximum(found, 3)
    surprises = np.minimum(tuning.excess_weight * beyond, tuning.most_surprise)
    keep_pairs(times, attitudes, surprises, tuning.undone_share, paired := np.zeros(len(times)))
    return paired


def _by_lag(
    times: Array,
    points: Array,
    distances: Callable[[Array, Array], Array],
    least: float,
    tuning: Tuning,
) -> Array:
    """For each whole number of steps: the usual distance, and that which costs nothing."""
    spans, usual = [], []
    for lag in 2 ** np.arange(int(np.log2(min(len(times) / 2, _LONGEST_LAG))) + 1):
        rows = np.arange(0, len(times) - lag, len(times) // _PAIRS + 1)
        spans.append(np.median(times[rows + lag] - times[rows]))
        usual.append(
            np.quantile(distances(points[rows], points[rows + lag]), tuning.usual_quantile)
        )
    found = np.interp(np.arange(_LONGEST_LAG), spans, np.maximum.accumulate(usual))
    return np.column_stack((np.maximum(found, least), tuning.free_moves * found))
