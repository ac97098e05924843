"""A gyro's calibration from start to end."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...foundations.costs import Cost
from ...foundations.items import Array
from ...foundations.rotations import Rotations
from ...foundations.timeline import Times
from ..clock.acquisition import Acquisition
from ..clock.problem import free_clock
from ..clock.stream import Stream, clocks_of
from ..engine.result import Calibration, Diagnosis
from ..engine.verdict import Hypothesis, best_explanation
from ..tuning import TUNING
from .model import LARGEST_RATE, Gyro, GyroWindows

_SEARCH_WORK = 5_000_000_000  # ns, at its widest and repeated for the usual mistakes.
_RATE_COST = Cost(work=20_000, memory=600)
_WINDOW_COST = Cost(work=40_000, memory=2500)


def calibrate_gyro(
    times: Times,
    rates: Array,
    times_b: Times,
    b: Rotations,
    max_offset: float,
    clock_drift: bool,
    max_uncertainty: float | None = None,
) -> Calibration:
    """Solve rate(t + offset + clock_drift·t) − bias = X·rate_b(t), with t from B's first time."""
    clock, clock_b = clocks_of({"times": times, "times_b": times_b})
    gyro = Gyro.checked(clock, rates)
    stream = Stream(clock_b, Rotations(b.quaternions[clock_b.firsts], 3))
    seconds = TUNING.window_turn / max(stream.brisk_speed, TUNING.window_turn / TUNING.window_time)
    lag = int(np.clip(round(seconds / clock_b.period), 1, max(len(stream.times) // 4, 1)))
    lengths = stream.times[lag:] - stream.times[:-lag]
    rows = np.flatnonzero(lengths <= lag * clock_b.period + clock_b.longest_step)
    integrated = Stream(clock, gyro.attitudes(np.zeros(3)))
    free = free_clock(max_offset, clock_drift)
    problem = GyroWindows(integrated, stream, free, rows, gyro, lag)

    acquisition = Acquisition.of(problem, max_offset)
    minimum = acquisition.search(problem)
    fit = acquisition.track(problem, minimum.fit.parameters)
    hypotheses = itertools.chain(
        _wrong_scale(problem, acquisition, minimum.fit.parameters.scale),
        acquisition.hypotheses(problem, minimum.fit, acquisition.is_poor(problem, fit)),
    )
    mistake = best_explanation(minimum.fit, hypotheses)
    # A sample of B is used if a window that starts or ends at it is.
    inliers, used = np.zeros(len(stream.times), np.bool_), fit.residuals.rows[fit.loss.inliers]
    inliers[used] = inliers[used + lag] = True
    return acquisition.verdict(problem, minimum, fit, inliers, max_uncertainty, mistake)


def _wrong_scale(
    problem: GyroWindows, acquisition: Acquisition, scale: float
) -> Iterator[Hypothesis]:
    if TUNING.gyro_scale_slack <= max(scale, 1 / scale) < LARGEST_RATE:
        scaled = replace(problem, gyro=Gyro(problem.a.clock, scale * problem.gyro.rates))
        yield Diagnosis("wrong_scale", scale=scale), acquisition.search(scaled).fit


def cost(samples: int, samples_b: int) -> Cost:
    return Cost(_SEARCH_WORK) + _RATE_COST * samples + _WINDOW_COST * samples_b
