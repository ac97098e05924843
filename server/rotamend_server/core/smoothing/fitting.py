"""A robust smoothing spline, by iteratively reweighted least squares with Student's t."""

from dataclasses import dataclass

import numpy as np

from ...kernels.smoothing import spline as kernels
from ...kernels.smoothing.tuning import Tuning
from ..foundations.cancellation import checkpoint
from ..foundations.items import Array, Flags
from . import bandwidth
from .bandwidth import AXES, FEWEST, LEAST_VARIANCE, Given, Series
from .corners import corners
from .symmetry import NO_SYMMETRY, Symmetry
from .windows import lengths, local_maximum, local_median

_MEDIAN_SQUARE = 2.366  # Of a normal vector on three axes.
_LEAST_RESIDUAL = 1e-9  # Of the track's size. Rounding makes no glitch.
_SPREAD_SAMPLES = 1000  # So many show the size of a track.
_LONGEST_STEP = 1000.0  # Usual steps. Nothing carries over a longer gap, and digits would be lost.
_IMPULSE = 1e8  # Of a sample's variance. It parts the two sides of a corner, and leaves digits.
_WORK_COLUMNS = 10


@dataclass(slots=True)
class Spline:
    """The fit to the `kept` samples. `variances` are of one channel's noise at each of those."""

    kept: Flags
    series: Series
    is_quintic: bool
    bandwidths: Array
    states: Array
    misfits: Array
    precisions: Array
    variances: Array
    spread: float

    def at(self, times: Array) -> tuple[Array, Array, Array]:
        """The values, their rates for each step, and the variance that bridging a gap adds."""
        knots, count = self.series.times, len(times)
        found = np.empty((count, 4)), np.empty((count, 4)), np.empty(count)
        densities = _densities(self.bandwidths, self.is_quintic) * self.variances
        pieces = np.searchsorted(knots, times, "right") - 1
        kernels.evaluate(
            knots, self.states, densities, self.is_quintic, self.spread, pieces, times, *found
        )
        return found


def fit(
    times: Array,
    values: Array,
    plausible: Flags,
    given: Given,
    tuning: Tuning,
    symmetry: Symmetry | None = None,
) -> Spline:
    """It starts from the `plausible` samples, and takes back others that turn out to fit.

    The values are quaternions with a `symmetry`, and otherwise positions.
    """
    if symmetry:
        values = values.copy()
        values[plausible] = symmetry.unflipped(times[plausible], values.compress(plausible, 0))
    sharp = corners(times[plausible], values.compress(plausible, 0), tuning)
    noises, is_quintic, bandwidths, spline = np.where(plausible, 1.0, np.inf), False, times, None
    # The second round gives back the neighbours that a glitch has dragged out in the first.
    for is_first, is_last in (True, False), (False, False), (False, True):
        checkpoint()
        if spline:
            noises = _reweighted(spline, times, values, plausible, tuning, symmetry)
        kept = np.isfinite(noises)
        series = _series(times, values, noises, kept, sharp)
        if symmetry and spline:
            # A glitch that was kept at first may have changed all the signs after it.
            series.values = NO_SYMMETRY.unflipped(series.times, series.values)
        if is_first or is_last:
            is_quintic = bandwidth.prefers_quintic(series, given, tuning)
            bandwidths = bandwidth.along(series, is_quintic, given, tuning, times)
        spline = _solved(series, kept, is_quintic, bandwidths[kept], given, tuning)
        if len(series.times) < FEWEST:
            break
    assert spline
    return spline


def _series(times: Array, values: Array, noises: Array, kept: Flags, sharp: Array) -> Series:
    if not kept.all():
        times, values, noises = times[kept], values.compress(kept, 0), noises[kept]
    steps = np.minimum(np.diff(times, prepend=times[0]), _LONGEST_STEP)
    impulses = np.zeros(len(times))
    impulses[np.searchsorted(times, sharp[sharp <= times[-1]])] = _IMPULSE
    return Series(times, steps, values, noises, impulses)


def _densities(bandwidths: Array, is_quintic: bool) -> Array:
    squares = bandwidths * bandwidths
    return np.asarray(squares * squares * (squares if is_quintic else 1.0))


def _solved(
    series: Series,
    kept: Flags,
    is_quintic: bool,
    bandwidths: Array,
    given: Given,
    tuning: Tuning,
) -> Spline:
    times, count = series.times, len(series.times)
    states, misfits, precisions = np.empty((count, 3, 4)), np.empty(count), np.empty(count)
    kernels.smooth(
        series.steps,
        series.values,
        series.noises,
        _densities(bandwidths, is_quintic) + series.impulses,
        is_quintic,
        np.empty((count, _WORK_COLUMNS)),
        states,
        misfits,
        precisions,
    )
    # The misfits as they would be at full weight, or a low weight would confirm itself.
    variances = np.maximum(1 / precisions - series.noises, 0.0) + 1
    misfits /= precisions * variances
    scales = local_median(times, misfits, tuning.scale_window, times) / _MEDIAN_SQUARE
    scales = np.full(count, given.variance) if given.variance else scales + LEAST_VARIANCE
    spread = float(np.var(series.values[:: count // _SPREAD_SAMPLES + 1], axis=0).sum())
    return Spline(
        kept, series, is_quintic, bandwidths, states, misfits, 1 / variances, scales, spread
    )


def _reweighted(
    spline: Spline,
    times: Array,
    values: Array,
    plausible: Flags,
    tuning: Tuning,
    symmetry: Symmetry | None,
) -> Array:
    """Each sample's relative variance, which is infinite if it is dropped.

    The `values` of those that were dropped become their copies that are closest to the spline.
    """
    kept, squares = spline.kept, np.empty(len(times))
    squares[kept] = spline.misfits / spline.variances / AXES
    rounding = _LEAST_RESIDUAL * np.sqrt(spline.spread)
    speeds = lengths(spline.states[:, 1])
    least = tuning.least_share_of_step * local_maximum(speeds, tuning.ringing) + rounding
    is_slight = np.zeros(len(times), np.bool_)
    is_slight[kept] = spline.misfits < least * least * spline.precisions
    # Beyond Nyquist's frequency, the spline has found no noise by which to judge the samples.
    is_slight[kept] |= spline.bandwidths > np.pi
    gates = np.where(plausible, tuning.gate, tuning.readmission)
    if len(rows := np.flatnonzero(~kept)):
        curve, rates, bridged = spline.at(times[rows])
        if symmetry:
            values[rows] = symmetry.towards(values[rows], curve)
        residuals = lengths(values[rows] - curve)
        variances = np.interp(times[rows], spline.series.times, spline.variances)
        # A gap is no excuse for a sample that the chain has dropped.
        squares[rows] = residuals**2 / (variances + bridged * plausible[rows]) / AXES
        is_slight[rows] = residuals <= tuning.least_share_of_step * lengths(rates) + rounding
    freedom = tuning.degrees_of_freedom
    capped = np.minimum(squares, tuning.gate**2)
    noises = np.maximum((freedom + AXES * capped) / (freedom + AXES), 1.0)
    is_dropped = (squares > gates * gates) & ~is_slight
    return np.where(is_dropped & ~is_dropped.all(), np.inf, noises)
