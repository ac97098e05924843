"""Likely offsets at any distance, by cross-correlation of the angular speeds."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from ...foundations.items import Array
from ..tuning import TUNING
from .stream import Stream

# The lowest and the highest offset allowed. If they are equal, the offset is fixed.
Window: TypeAlias = tuple[float, float]
# A variance under this share of the largest is the rounding of the Fourier transform.
_ROUNDING = 1e-9


def likely_windows(a: Stream, b: Stream) -> Iterator[Window]:
    longest = max(float(np.ptp(each.times)) for each in (a, b))
    step = max(min(a.clock.period, b.clock.period), longest / TUNING.correlation_samples)
    reach = max(TUNING.peak_reach, 3 * step)

    def resampled(stream: Stream, speeds: Array) -> Array:
        times = np.arange(stream.times[0], stream.times[-1] + step / 2, step)
        return np.asarray(np.interp(times, stream.times, speeds))

    # Filtered speeds survive glitches, but are smoothed unlike in streams of different rates.
    for ours, theirs in ((a.raw_speeds, b.raw_speeds), (a.speeds, b.speeds)):
        for lag in _best_lags(resampled(a, ours), resampled(b, theirs)):
            offset = float(a.times[0] - b.times[0] + lag * step)
            yield offset - reach, offset + reach


def _best_lags(a: Array, b: Array) -> list[int]:
    """The highest peaks of the normalised cross-correlation."""

    def overlap_sums(u: Array, v: Array) -> Array:
        size = len(u) + len(v) - 1
        return np.fft.irfft(np.fft.rfft(u, size) * np.fft.rfft(v[::-1], size), size)

    ones_a, ones_b = np.ones(len(a)), np.ones(len(b))
    count = overlap_sums(ones_a, ones_b)
    sum_a, sum_b = overlap_sums(a, ones_b), overlap_sums(ones_a, b)
    variances = overlap_sums(a * a, ones_b) - sum_a**2 / count
    variances *= overlap_sums(ones_a, b * b) - sum_b**2 / count
    correlation = (overlap_sums(a, b) - sum_a * sum_b / count) / np.sqrt(variances)
    usable = count >= TUNING.least_overlap * min(len(a), len(b))
    usable &= variances > _ROUNDING * variances.max()
    # Fisher's z, so that a long overlap beats a short one that matches about as well.
    z = np.arctanh(correlation.clip(0, 1 - _ROUNDING)) * np.sqrt(count)
    padded = np.pad(z := np.where(usable, z, 0.0), 1)
    peaks = np.flatnonzero((z > padded[:-2]) & (z >= padded[2:]))
    return [int(each) - len(b) + 1 for each in peaks[np.argsort(-z[peaks])[: TUNING.peaks]]]
