"""The offset between two trajectories' clocks at which their positions fit best.

Each trial offset gets a fit of its own, so the frames need not agree. A grid covers the search, and
finer ones close in on its best point.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

import rotamend

from ..files.recording import Recording
from ..files.tables.table import Array
from ..gaps import longest_usual_step
from .pairing import no_pairs

_POINTS = 400  # Of the estimate, spread over it. More would hardly change the offset.
_COARSE_STEP = 0.05  # s. A track's misfit has no dip that is narrower than a few of these.
_MOST_TRIALS = 4001  # On the first grid, which beyond 100 s then becomes coarser.
_FINE_TRIALS = 21  # On each later one, which is then ten times as fine,
_RESOLUTION = 1e-6  # s. down to this.
_LEAST_OVERLAP = 0.5  # Share of the most that any offset has. A short stretch fits anywhere.
_FEWEST_PAIRS = 4  # Three points fit almost any others.
_AS_GOOD = 1.1  # A misfit within this factor of the least cannot be told from it.
_ROBUST_FITS = 5  # Each reweighs the next. A search for consensus would be slow at wrong offsets.
_CAUCHY_SCALE = 2.0  # Median errors. A pair with more has less than half of its weight.


@dataclass(frozen=True)
class Offset:
    """In seconds, to be added to the estimate's stamps. Those from `low` to `high` fit as well."""

    best: float
    low: float
    high: float


@dataclass(frozen=True)
class _Tracks:
    """The estimate's times and points, and the reference's. `options` are those of the fit."""

    client: rotamend.Client
    ours: Array
    source: Array
    theirs: Array
    target: Array
    options: dict[str, Any]

    def covered(self, offsets: Array) -> Array:
        """For each offset and point, 1 if the reference is known there."""
        steps = np.concatenate([[np.inf], np.diff(self.theirs), [np.inf]])
        around = steps[np.searchsorted(self.theirs, self.ours + offsets[:, None])]
        return (around <= longest_usual_step(steps[1:-1])).astype(np.float64)

    def misfits(self, offsets: Array, fewest: float) -> Array:
        """The rms error at each offset, as a share of the size of the stretch that is compared."""
        covered, misfits = self.covered(offsets), np.full(len(offsets), np.inf)
        is_tried = covered.sum(axis=1) >= fewest
        at, weights = self.ours + offsets[is_tried, None], covered[is_tried]
        target = np.stack([np.interp(at, self.theirs, axis) for axis in self.target.T], axis=-1)
        errors = self._errors(target, weights)
        for _ in range(_ROBUST_FITS if self.options["inlier_threshold"] else 0):
            known = np.where(covered[is_tried], errors, np.nan)
            scales = _CAUCHY_SCALE * np.nanmedian(known, axis=1, keepdims=True)
            weights = covered[is_tried] / (1 + (errors / np.where(scales, scales, 1)) ** 2)
            errors = self._errors(target, weights)
        weights = weights / weights.sum(axis=1, keepdims=True)
        centred = target - np.sum(weights[..., None] * target, axis=1, keepdims=True)
        sizes = np.sum(weights * np.sum(centred**2, axis=2), axis=1)
        misfits[is_tried] = np.sqrt(np.sum(weights * errors**2, axis=1) / np.where(sizes, sizes, 1))
        return misfits

    def _errors(self, target: Array, weights: Array) -> Array:
        options: dict[str, Any] = self.options | {"inlier_threshold": None}
        fit = self.client.align(self.source, target, weights=weights, **options)
        turned = self.source @ fit.rotation.swapaxes(1, 2)
        moved = fit.scale[:, None, None] * turned + fit.translation[:, None]
        return np.asarray(np.linalg.norm(moved - target, axis=2))

    def interpolation_error(self) -> float:
        """As a share of the track's size. A chord is an eighth of a second difference off."""
        bend = np.median(np.linalg.norm(np.diff(self.target, 2, axis=0), axis=1))
        return float(bend / 8 / (np.linalg.norm(self.target.std(axis=0)) or 1))


def find(
    client: rotamend.Client,
    estimate: Recording,
    reference: Recording,
    reach: float,
    options: dict[str, Any],
) -> Offset:
    estimate, reference = estimate.in_time_order(), reference.in_time_order()
    estimate = estimate.take(np.unique(np.linspace(0, len(estimate.rows) - 1, _POINTS).astype(int)))
    ours, theirs = ((each.times() - reference.times()[0]) / 1e9 for each in (estimate, reference))
    source, target = (each.require("positions") for each in (estimate, reference))
    tracks = _Tracks(client, ours, source, theirs, target, options)

    # Beyond these the tracks do not overlap at all.
    first, last = max(-reach, theirs[0] - ours[-1]), min(reach, theirs[-1] - ours[0])
    trials = int(np.clip((last - first) / _COARSE_STEP, _FINE_TRIALS, _MOST_TRIALS))
    offsets, step = np.linspace(first, last, trials, retstep=True)
    most = tracks.covered(offsets).sum(axis=1).max()
    if first > last or min(most, len(theirs)) < _FEWEST_PAIRS:
        raise no_pairs(estimate, reference, "at any offset within --max-offset")
    fewest = max(_FEWEST_PAIRS, _LEAST_OVERLAP * most)
    misfits = tracks.misfits(offsets, fewest)
    while step > _RESOLUTION:
        finer = offsets[misfits.argmin()] + step * np.linspace(-1, 1, _FINE_TRIALS)
        finer, step = finer.clip(first, last), 2 * step / (_FINE_TRIALS - 1)
        offsets, misfits = (
            np.append(offsets, finer),
            np.append(misfits, tracks.misfits(finer, fewest)),
        )
    as_good = offsets[misfits <= _AS_GOOD * misfits.min() + tracks.interpolation_error()]
    return Offset(offsets[misfits.argmin()], as_good.min(), as_good.max())
