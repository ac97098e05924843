"""Tries the usual mistakes on a fit, to name the one that explains the data."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..algebra.operations import invert
from ..foundations.items import Array, BadInputError
from .fitting import SEARCH_PAIRS, Fit, Window, best_fit, quick_fit
from .pairing import MIN_PAIRS, Pairing, Stream
from .verdict import has_failed, is_explained, judge_inliers

# Undoing a mistake must divide the squared error by e to this power, and among N pairs by e to
# this power over N as well, since few pairs fit well by chance.
_CLEAR_GAIN, _CHANCE_GAIN = 1.0, 8.0
# Errors under this many radians are all as good.
_EXACT = 1e-6
# The streams' speeds are compared on at most this many instants each.
_MOST_INSTANTS = 2**16
# An offset is only proposed if it leaves this share of the shorter stream in the overlap.
_LEAST_OVERLAP = 0.25
# Nearly periodic motion has several matches, so this many of the best are tried.
_PROPOSALS = 3
# Speeds are smoothed, so their best match may miss the offset by this many seconds.
_PROPOSAL_REACH = 0.25
# A variance under this share of the largest is the transform's rounding; and a correlation is
# capped at this, lest a brief overlap win by being perfect.
_ROUNDING, _BEST_MATCH = 1e-9, 0.999


def _misfit(residuals: Array) -> float:
    """The mean logarithm of the squared errors."""
    return float(np.mean(np.log(np.sum(residuals**2, axis=1) + _EXACT**2)))


def _is_clearly_better(other: Fit, own: Fit) -> bool:
    margin = _CLEAR_GAIN + _CHANCE_GAIN / len(other.residuals)
    return _misfit(other.residuals) < _misfit(own.residuals) - margin


def _explaining_fit(pairing: Pairing, window: Window, own: Fit) -> Fit | None:
    try:
        fit = best_fit(replace(pairing, limit=SEARCH_PAIRS), window)
    except BadInputError:
        return None
    dropped = judge_inliers(fit.loss.inliers, fit.pairs.speeds)
    is_sound = is_explained(fit) and not has_failed(fit, window) and not dropped
    return fit if is_sound and _is_clearly_better(fit, own) else None


def hints_at_inversion(pairing: Pairing, fit: Fit) -> bool:
    """A cheap test for a fit that seems good: an inverted stream that swings little nearly fits."""
    pairs = replace(pairing, limit=SEARCH_PAIRS).at(fit.guess.offset)
    if len(pairs.times) < MIN_PAIRS:
        pairs = fit.pairs
    pairs = replace(pairs, sparse=invert(pairs.sparse))
    return _misfit(quick_fit(pairs, fit.guess.offset)[0].residuals(pairs)) < _misfit(fit.residuals)


def inversion_explains(pairing: Pairing, window: Window, fit: Fit) -> bool:
    """A·X = W·B⁻¹ is A⁻¹·W = X·B, so it does not matter which stream is inverted."""
    return _explaining_fit(pairing.inverted(), window, fit) is not None


def explaining_offset(pairing: Pairing, window: Window, fit: Fit) -> float | None:
    """An offset outside the window at which the data fit."""
    longest = max(np.ptp(each.times) for each in (pairing.dense, pairing.sparse))
    step = max(pairing.period, float(longest) / _MOST_INSTANTS)
    # Steady speeds survive glitches, but are smoothed unlike in streams of different rates.
    proposals = [
        at
        for speeds in (Stream.raw_speeds, Stream.speeds)
        for at in _matches(pairing, speeds, step)
    ]
    reach = max(_PROPOSAL_REACH, 3 * step)
    others = (_explaining_fit(pairing, (at - reach, at + reach), fit) for at in proposals)
    found = [each for each in others if each and not window[0] <= each.guess.offset <= window[1]]
    return min(found, key=lambda each: each.loss.score).guess.offset if found else None


def _matches(pairing: Pairing, speeds: Callable[[Stream], Array], step: float) -> list[float]:
    """The offsets at which the angular speeds, which no mount changes, correlate best."""
    streams = pairing.dense, pairing.sparse
    a, b = (
        np.interp(
            np.arange(each.times[0], each.times[-1] + step / 2, step), each.times, speeds(each)
        )
        for each in streams
    )

    def overlap_sums(u: Array, v: Array) -> Array:
        size = len(u) + len(v) - 1
        return np.fft.irfft(np.fft.rfft(u, size) * np.fft.rfft(v[::-1], size), size)

    ones_a, ones_b = np.ones(len(a)), np.ones(len(b))
    count, sum_a, sum_b = (
        overlap_sums(*pair) for pair in ((ones_a, ones_b), (a, ones_b), (ones_a, b))
    )
    variances = (overlap_sums(a * a, ones_b) - sum_a**2 / count) * (
        overlap_sums(ones_a, b * b) - sum_b**2 / count
    )
    match = (overlap_sums(a, b) - sum_a * sum_b / count) / np.sqrt(variances)
    usable = (count >= _LEAST_OVERLAP * min(len(a), len(b))) & (
        variances > _ROUNDING * variances.max()
    )
    # Fisher's z, so that a long overlap beats a short one that matches about as well.
    scores = np.pad(
        np.where(usable, np.arctanh(match.clip(0, _BEST_MATCH)) * np.sqrt(count), 0.0), 1
    )
    peaks = np.flatnonzero((scores[1:-1] > scores[:-2]) & (scores[1:-1] >= scores[2:]))
    best = peaks[np.argsort(-scores[1:-1][peaks])[:_PROPOSALS]]
    offsets = streams[0].times[0] - streams[1].times[0] + (best - len(b) + 1) * step
    return [float(each) for each in offsets]
