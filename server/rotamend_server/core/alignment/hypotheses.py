"""The usual mistakes with two sets of points. One is named if undoing it fits clearly better."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...kernels.alignment.tuning import ALIGNMENT
from ...kernels.foundations import codes
from ..foundations.cancellation import checkpoint
from ..foundations.diagnoses import Cause
from ..foundations.groups import for_each_row, group_means, group_reduce, shares_of
from ..foundations.items import Array, Flags, Integers, all_ok
from . import least_squares
from .problems import Alignment, Mistakes, Model, Problems, Settings

_METRES_IN_A_DEGREE = 111_200.0
_LEAST_SHRINKING = 0.01  # Share. It leaves room for the poles, and for an upright track.


@dataclass(frozen=True)
class _Hypothesis:
    cause: Cause
    misfit: float
    shift: int = 0


def diagnose(problems: Problems, settings: Settings, fit: Alignment, chosen: Integers) -> None:
    """Look at these problems, and void the fits that a mistake explains."""
    some, model = replace(problems, orientations=None).take(chosen), settings.model
    own = _misfits(some, model)[0]
    scaled, scales = _misfits(some, "similarity")
    sizes = group_reduce(np.add, (some.all_weights > 0).astype(np.float64), some.offsets)
    # What a hypothesis must stay under.
    gains = ALIGNMENT.clear_gain * np.exp(ALIGNMENT.chance_gain / sizes)
    limits = np.minimum(own / gains, ALIGNMENT.sound_misfit)
    is_scaled = (scaled < limits) & (np.abs(np.log(scales)) > math.log(ALIGNMENT.scale_slack))
    limits = np.where(is_scaled, np.minimum(limits, scaled / ALIGNMENT.least_gain), limits)

    found = fit.mistakes = Mistakes.none(len(fit.status))
    found.name(chosen[is_scaled], "wrong_scale")
    found.scale[chosen[is_scaled]] = scales[is_scaled]
    for k in np.flatnonzero((own > ALIGNMENT.notable_misfit) & _are_tracks(some)):
        checkpoint()
        best = min(_of_track(some.take(np.array([k])), model), key=lambda each: each.misfit)
        if best.misfit < limits[k]:
            found.name(chosen[k], best.cause)
            found.shift[chosen[k]], found.scale[chosen[k]] = best.shift, math.nan
            fit.uncertainty[chosen[k]] = math.pi
    named = chosen[found.causes[chosen] != ""]
    fit.status[named[fit.status[named] != codes.NOT_CONVERGED]] = codes.AMBIGUOUS


def _variances(points: Array, shares: Array, offsets: Integers) -> Array:
    centred = points - for_each_row(group_means(points, shares, offsets), offsets)
    return np.asarray(group_means(centred**2, shares, offsets).sum(axis=1))


def _misfits(problems: Problems, model: Model) -> tuple[Array, Array]:
    """Each RMS residual over the extent of the target, and each scale."""
    fit = least_squares.solve(problems, Settings(model), all_ok(len(problems.offsets) - 1))[0]
    shares = shares_of(problems.weights, problems.offsets)
    misfits = fit.rmsd / np.sqrt(_variances(problems.target, shares, problems.offsets))
    return np.where(np.isfinite(misfits), misfits, np.inf), fit.scale


def _are_tracks(problems: Problems) -> Flags:
    """Whether the rows follow each other in time, as they are close in space."""
    offsets, shares = problems.offsets, shares_of(None, problems.offsets)
    steps = np.diff(problems.source, axis=0, prepend=problems.source[:1])
    steps[offsets[:-1]] = 0.0
    squares = group_means(steps**2, shares, offsets).sum(axis=1)
    is_smooth = squares < ALIGNMENT.track_step**2 * _variances(problems.source, shares, offsets)
    return np.asarray(is_smooth & (np.diff(offsets) >= ALIGNMENT.least_track))


def _of_track(track: Problems, model: Model) -> Iterator[_Hypothesis]:
    rows = np.arange(0, len(track.source), 1 + len(track.source) // ALIGNMENT.track_rows)
    backwards = _paired(track, rows[None], len(track.source) - 1 - rows[None], model)
    yield _Hypothesis("rows_reversed", float(backwards[0]))
    yield _best_shift(track, model)
    source, target = track.source[rows], track.target[rows]
    # Numbers in degrees span far less than those in metres do.
    ours, theirs = (np.ptp(each[:, :2], axis=0).max() for each in (source, target))
    if ours < _LEAST_SHRINKING * theirs:
        yield from (_in_degrees(each, target) for each in _in_metres(source))
    if theirs < _LEAST_SHRINKING * ours:
        yield from (_in_degrees(source, each) for each in _in_metres(target))


def _paired(track: Problems, ours: Integers, theirs: Integers, model: Model) -> Array:
    """The misfit of each row of pairings of the source's and the target's points."""
    offsets, ours, theirs = np.arange(len(ours) + 1) * ours.shape[1], ours.ravel(), theirs.ravel()
    weights = None
    if track.weights is not None:
        weights = np.minimum(track.weights[ours], track.weights[theirs])
    return _misfits(Problems(track.source[ours], track.target[theirs], weights, offsets), model)[0]


def _best_shift(track: Problems, model: Model) -> _Hypothesis:
    """By a grid that narrows around its best point."""
    count, half = len(track.source), ALIGNMENT.shifts_tried // 2
    most, places = int(ALIGNMENT.largest_shift * count), np.linspace(0, 1, ALIGNMENT.track_rows)
    best, reach = 0, most
    while True:
        step = math.ceil(reach / half)
        shifts = np.unique((best + step * np.arange(-half, half + 1)).clip(-most, most))[:, None]
        theirs = np.maximum(-shifts, 0) + (places * (count - 1 - np.abs(shifts))).astype(np.int64)
        misfits = _paired(track, theirs + shifts, theirs, model)
        best, reach = int(shifts[misfits.argmin(), 0]), step
        if step == 1:
            return _Hypothesis("rows_shifted", float(misfits.min()) if best else math.inf, best)


def _in_metres(points: Array) -> Iterator[Array]:
    """If the first two columns can be a latitude and a longitude, in each order and handedness."""
    middle = points[len(points) // 2]
    for at in range(2):
        if np.abs(points[:, at]).max() <= 90 and np.abs(points[:, 1 - at]).max() <= 360:
            metres = points - middle
            metres[:, :2] *= _METRES_IN_A_DEGREE
            metres[:, 1 - at] *= np.cos(np.radians(points[:, at]))
            yield from (metres, metres * [-1, 1, 1][: points.shape[1]])


def _in_degrees(source: Array, target: Array) -> _Hypothesis:
    misfits = _misfits(Problems(source, target, None, np.array([0, len(source)])), "rigid")[0]
    return _Hypothesis("geodetic", float(misfits[0]))
