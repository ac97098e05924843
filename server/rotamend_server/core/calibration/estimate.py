"""A calibration of rotations alone: the fit, its status, and what explains a failure."""

import math
from dataclasses import replace

import numpy as np

from ...kernels.foundations import codes
from ..algebra.operations import invert
from ..alignment.least_squares import with_canonical_signs
from ..foundations.costs import Cost
from ..foundations.evidence import DEFAULT_MAX_UNCERTAINTY
from ..foundations.rotations import Rotations
from ..foundations.timeline import Times
from . import mistakes, verdict
from .fitting import Fit, Window, best_fit
from .loss import Guess
from .pairing import Pairing
from .result import Calibration
from .streams import offset_uncertainty
from .verdict import Diagnosis

# Nanoseconds for the search at its widest, repeated for the usual mistakes; and a sample's share of
# the refinement, in nanoseconds and in bytes.
_SEARCH_WORK, _SAMPLE_WORK, _SAMPLE_BYTES = 7_000_000_000, 20_000, 800


def calibrate(
    times_a: Times,
    a: Rotations,
    times_b: Times,
    b: Rotations,
    max_offset: float,
    max_uncertainty: float | None = None,
) -> Calibration:
    """Solve R_a(t + offset)·X = W·R_b(t) for X, W and an offset within ±max_offset seconds."""
    pairing, window = Pairing.of(times_a, a, times_b, b), (-max_offset, max_offset)
    fit = best_fit(pairing, window)
    diagnosis, suggested = _diagnose(pairing, window, fit)
    if diagnosis or verdict.has_failed(fit, window):
        status, uncertainty = codes.NOT_CONVERGED, np.pi
    elif verdict.is_undetermined(fit, window):
        status, uncertainty = codes.AMBIGUOUS, np.pi
    else:
        uncertainty = verdict.mount_uncertainty(fit)
        limit = DEFAULT_MAX_UNCERTAINTY if max_uncertainty is None else max_uncertainty
        status = codes.AMBIGUOUS if uncertainty > limit else codes.OK

    guess, axis, covariance = fit.guess, fit.axes[:, 0], fit.covariance
    if pairing.swapped:
        guess = Guess(invert(guess.mount), invert(guess.world), -guess.offset)
        into_a = guess.mount.matrices[0]
        axis, covariance = into_a @ axis, into_a @ covariance @ into_a.T
        suggested = suggested and -suggested
    times = fit.pairs.times + fit.guess.offset * pairing.swapped
    found = Calibration(
        guess.mount,
        guess.world,
        guess.offset + 0.0,
        fit.loss.rms,
        with_canonical_signs(axis[None].copy())[0],
        (covariance + covariance.T) / 2,
        uncertainty,
        pairing.for_samples_of_b(times, fit.loss.inliers),
        status,
        diagnosis,
        suggested,
    )
    if not max_offset:
        return found
    is_known = status != codes.NOT_CONVERGED and fit.offset_known and not fit.rivalled
    bound = offset_uncertainty(pairing, a, b, found) if is_known else math.inf
    return replace(found, time_offset_uncertainty=bound)


def _diagnose(pairing: Pairing, window: Window, fit: Fit) -> tuple[Diagnosis | None, float | None]:
    dropped = verdict.judge_inliers(fit.loss.inliers, fit.pairs.speeds)
    is_poor = dropped or verdict.has_failed(fit, window) or not verdict.is_explained(fit)
    is_suspect = is_poor or mistakes.hints_at_inversion(pairing, fit)
    if is_suspect and mistakes.inversion_explains(pairing, window, fit):
        return "inverted", None
    if is_poor and (offset := mistakes.explaining_offset(pairing, window, fit)) is not None:
        return "offset_beyond_search", offset
    return dropped, None


def cost(samples: int) -> Cost:
    return Cost(_SEARCH_WORK + samples * _SAMPLE_WORK, samples * _SAMPLE_BYTES)
