"""Finds the order of the spline, and its bandwidth along the track, by marginal likelihood.

Each block of samples has its own noise, which is profiled out, and its own bandwidth, which changes
only where that pays. So a rest is smoothed hard, and a burst of motion beside it is not.
"""

from dataclasses import dataclass

import numpy as np

from ...kernels.foundations.lanes import WIDTH
from ...kernels.smoothing import spline as kernels
from ...kernels.smoothing.tuning import Tuning
from ..foundations.cancellation import checkpoint
from ..foundations.items import EPSILON, Array

AXES = 3  # Four channels hold a unit quaternion or a position, so the noise is in three.
LEAST_VARIANCE = EPSILON**2  # Exact samples still have their rounding.
FEWEST = kernels.STARTING_SAMPLES + kernels.GROUP  # With fewer, noise cannot be told from motion.
_CANDIDATES = 3 * WIDTH
_STRETCHES, _STRETCH = 16, 1024  # The order is chosen on so many stretches of so many samples.


@dataclass(slots=True)
class Series:
    """Samples in four channels, the step before each, and their relative variances.

    `impulses` add to the process noise of the steps that hold a corner.
    """

    times: Array
    steps: Array
    values: Array
    noises: Array
    impulses: Array

    def __getitem__(self, rows: slice) -> "Series":
        return Series(
            self.times[rows],
            self.steps[rows],
            self.values[rows],
            self.noises[rows],
            self.impulses[rows],
        )


@dataclass(slots=True)
class Given:
    """What the caller has fixed: the variance of one channel, and the radians for each step."""

    variance: float | None = None
    bandwidth: float | None = None


def prefers_quintic(series: Series, given: Given, tuning: Tuning) -> bool:
    count = len(series.times)
    if count < FEWEST:
        return False
    parts = [series]
    if count > _STRETCHES * _STRETCH:
        starts = np.linspace(0, count - _STRETCH, _STRETCHES).astype(int)
        parts = [series[start : start + _STRETCH] for start in starts]
    cubic, quintic = (
        sum(_likeliest(part, is_quintic, given, tuning)[0] for part in parts)
        for is_quintic in (False, True)
    )
    return quintic < cubic + tuning.cubic_margin * sum(len(part.times) for part in parts)


def along(series: Series, is_quintic: bool, given: Given, tuning: Tuning, at: Array) -> Array:
    """The bandwidth at these times."""
    if given.bandwidth or len(series.times) < FEWEST:
        return np.full(len(at), given.bandwidth or tuning.highest)
    _, found, edges = _likeliest(series, is_quintic, given, tuning)
    share = tuning.cubic_share * found**tuning.share_exponent
    shared = found * (tuning.quintic_share if is_quintic else np.minimum(share, 1.0))
    logarithms = np.log(np.where(found < tuning.highest, shared, found))
    # At its edges a block has the wider of its own and its neighbour's, lest an onset be blurred.
    at_edges = np.maximum(
        np.append(logarithms[0], logarithms), np.append(logarithms, logarithms[-1])
    )
    knots = np.column_stack((edges[:-1], (edges[:-1] + edges[1:]) / 2)).ravel()
    values = np.column_stack((at_edges[:-1], logarithms)).ravel()
    return np.asarray(np.exp(np.interp(at, knots, values)))


def _likeliest(
    series: Series, is_quintic: bool, given: Given, tuning: Tuning
) -> tuple[float, Array, Array]:
    """The negative log-likelihood, each block's bandwidth, and the times of the blocks' edges."""
    candidates = np.append(tuning.lowest * 2 ** (np.arange(_CANDIDATES - 1) / 2), tuning.highest)
    if given.bandwidth:
        candidates = np.full(WIDTH, given.bandwidth)
    groups = (len(series.times) - kernels.STARTING_SAMPLES) // kernels.GROUP
    edges = np.linspace(0, groups, max(groups * kernels.GROUP // tuning.block, 1) + 1).astype(int)
    counts = AXES * kernels.GROUP * np.diff(edges)[:, None]
    energies, precisions, costs = *np.empty((2, groups, WIDTH)), []
    for each in candidates.reshape(-1, WIDTH):
        checkpoint()
        densities = each ** (6 if is_quintic else 4)
        kernels.innovations(
            series.steps,
            series.values,
            series.noises,
            series.impulses,
            densities,
            is_quintic,
            energies,
            precisions,
        )
        energy = np.add.reduceat(energies, edges[:-1])
        variance = given.variance or np.maximum(energy / counts, LEAST_VARIANCE)
        volume = np.add.reduceat(np.log(precisions, out=precisions), edges[:-1])
        costs.append((counts * np.log(variance) + energy / variance - AXES * volume) / 2)
    table = np.nan_to_num(np.hstack(costs), nan=np.inf)
    path = np.empty(len(table))
    cost = kernels.cheapest_path(
        table, tuning.change_cost, tuning.largest_change, np.empty_like(table), path
    )
    rows = kernels.STARTING_SAMPLES - 1 + kernels.GROUP * edges
    return cost, candidates[path.astype(int)], series.times[rows]
