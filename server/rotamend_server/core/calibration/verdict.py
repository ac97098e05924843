"""How far to trust one fit."""

import math
from typing import Literal, TypeAlias

import numpy as np

from ..foundations import evidence
from ..foundations.items import Array, Flags, Integers, transposed
from .fitting import Fit, Window
from .pairing import LEAST_SPEED

Diagnosis: TypeAlias = Literal[
    "inverted",
    "offset_beyond_search",
    "stretch_dropped",
    "too_few_inliers",
    "wrong_scale",
    "rows_shifted",
    "one_axis",
    "no_turns",
]

# A fit explains the data if its squared error is under this share of the largest swing.
EXPLAINED_SHARE = 0.05
# An error beyond this is no sensor's noise, so it is motion that the fit has not explained.
MOST_NOISE = math.radians(5)
# If pairs are dropped, the rest must be this many, and also a majority or else plenty.
_LEAST_INLIERS, _PLENTY_OF_INLIERS = 5, 20
# A dropped stretch is long if it holds this share of the pairs or of the motion. Its dropped pairs
# must outnumber twice its kept ones by more than scattered glitches would.
_LONG_STRETCH, _LEAST_EXCESS = 0.05, 5


def is_explained(fit: Fit) -> bool:
    return bool(fit.loss.rms**2 <= EXPLAINED_SHARE * fit.swings[-1])


def has_failed(fit: Fit, window: Window) -> bool:
    """Sensors at rest leave their noise unexplained too, but that is no failure of the search."""
    at_edge = window[0] < window[1] and not window[0] < fit.guess.offset < window[1]
    if is_undetermined(fit, window):
        return not is_explained(fit) and fit.loss.rms > MOST_NOISE
    return at_edge or not is_explained(fit) or not fit.converged


def is_undetermined(fit: Fit, window: Window) -> bool:
    has_doubtful_offset = window[0] < window[1] and (fit.rivalled or not fit.offset_known)
    return fit.has_still_axis or has_doubtful_offset


def judge_inliers(inliers: Flags, speeds: Array) -> Diagnosis | None:
    if inliers.all():
        return None
    if inliers.sum() < max(_LEAST_INLIERS, min(len(inliers) / 2, _PLENTY_OF_INLIERS)):
        return "too_few_inliers"
    tally = np.append(0, np.cumsum(np.where(inliers, -2, 1)))
    excess = tally - np.minimum.accumulate(tally)
    stop = int(excess.argmax())
    start, speeds = int(tally[: stop + 1].argmin()), speeds + LEAST_SPEED
    share = max((stop - start) / len(inliers), speeds[start:stop].sum() / speeds.sum())
    return "stretch_dropped" if excess[stop] >= _LEAST_EXCESS and share >= _LONG_STRETCH else None


def mount_uncertainty(fit: Fit) -> float:
    """For a fit that is determined."""
    rows = np.flatnonzero(fit.loss.inliers)
    bound, _, has_repeats = _bound_on(fit, rows)
    if has_repeats:
        pairs = np.hstack(
            [each.matrices[rows].reshape(-1, 9) for each in (fit.pairs.dense, fit.pairs.sparse)]
        )
        distinct = evidence.without_repeats(pairs, np.ones(len(rows)), np.array([0, len(rows)])) > 0
        if not distinct.all():
            bound, apart, _ = _bound_on(fit, rows[distinct])
            return min(bound + apart, math.pi)
    return bound


def _bound_on(fit: Fit, rows: Integers) -> tuple[float, float, bool]:
    """The bound of a fit to these pairs, its angle from the given fit, and whether pairs seem to
    repeat. A residual changes by (A − Ā)·x for a turn x of the mount.
    """
    attitudes, residuals, count = fit.pairs.dense.matrices[rows], fit.residuals[rows], len(rows)
    levers, shares = attitudes - attitudes.mean(axis=0), np.full(count, 1 / count)
    swings, axes = np.linalg.eigh(np.mean(transposed(levers) @ levers, axis=0))
    # Up to a third of the squared error is noise in the attitudes, which passes for swing.
    swings -= fit.loss.rms**2 / 3
    if swings[0] <= 0:
        return math.pi, 0.0, False
    inverse = (axes / swings) @ axes.T
    leverages = np.sum((levers @ inverse) * levers, axis=(1, 2))
    influences, unknowns = (shares + leverages / leverages.sum()) / 2, 6 + fit.offset_known
    noise = evidence.noise_of(
        residuals - residuals.mean(axis=0), shares, influences, np.array([0, count]), unknowns
    )
    torque = np.mean(transposed(levers) @ noise.covariance @ levers, axis=0)
    covariance = inverse @ torque @ inverse
    covariance += noise.pooled[0] * np.outer(fit.offset_lever, fit.offset_lever)
    bound = evidence.bounds(np.linalg.eigvalsh(covariance)[None], noise.freedom)[0]
    apart = np.linalg.norm(inverse @ np.einsum("kij,ki->j", levers, residuals)) / count
    return float(bound), float(apart), bool(noise.has_repeats[0])
