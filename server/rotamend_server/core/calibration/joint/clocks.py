"""How the residuals change with the offset and the drift of a clock."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...foundations.items import Array, Flags
from .model import Linearized, Unknown

# A slope is measured over at least this many seconds each way, against noise.
_LEAST_REACH = 0.04
# Two estimates of it agree if they differ by at most this many times their median difference.
_AGREEMENT = 6.0


def clock_slopes(
    linear: Linearized,
    later: Callable[[float], tuple[Array, Flags]],
    times: Array,
    period: float,
    free: tuple[Unknown, ...],
) -> Linearized:
    """`later` gives the residuals at a greater offset, and which of them can be had.

    The slopes come from other samples than the residuals do. Otherwise noise would pass for motion,
    and pull the offset towards the middle between two samples. A pair whose two estimates disagree,
    as they do beside a glitch, takes the slope of its neighbours.
    """
    if not free:
        return linear
    reach, usable, rates = max(2 * period, _LEAST_REACH), np.ones(len(times), np.bool_), []
    for seconds in (reach / 2, reach):
        (before, early), (after, late) = later(-seconds), later(seconds)
        rates.append((after - before) / (2 * seconds))
        usable &= early & late
    if usable.any():
        differences, speeds = (
            np.linalg.norm(each, axis=2) for each in (rates[0] - rates[1], rates[0])
        )
        allowed = _AGREEMENT * np.median(differences[usable], axis=0) + speeds / 2
        usable &= (differences <= allowed).all(axis=1)
    # The nearer estimate has four times the other's variance.
    noises = np.mean((rates[0] - rates[1])[usable if usable.any() else ...] ** 2, axis=(0, 2)) / 5
    rate = rates[1]
    for column in rate.reshape(len(rate), -1).T:
        known = (times[usable], column[usable]) if usable.any() else ([0.0], [0.0])
        column[~usable] = np.interp(times[~usable], *known)
    slopes: dict[Unknown, Array] = {"offset": rate, "drift": rate * times[:, None, None]}
    added = {name: slopes[name][..., None] for name in free}
    duration = max(float(np.abs(times).max()), reach)
    return replace(linear, slopes=linear.slopes | added, rate_noises=noises, duration=duration)
