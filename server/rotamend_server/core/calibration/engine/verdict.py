"""From a fit to a result: its status, its diagnosis and its bounds."""

import math
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from ....kernels.foundations import codes
from ...alignment.least_squares import with_canonical_signs
from ...foundations.error_bounds import DEFAULT_MAX_UNCERTAINTY
from ...foundations.items import Array, Flags
from ..tuning import TUNING
from .loss import cost
from .problem import ROTATION, TRANSLATION, Residuals
from .result import Calibration, Diagnosis, Lever
from .solver import Fit
from .uncertainty import Bounds, independent_covariance

# A usual mistake, and the fit with that mistake undone.
Hypothesis: TypeAlias = tuple[Diagnosis, Fit]


def verdict(
    fit: Fit,
    inliers: Flags,
    max_uncertainty: float | None,
    mistake: Diagnosis | None,
    *,
    has_second_minimum: bool = False,
    overshoot: float | None = None,
    start: float = 0.0,
) -> Calibration:
    """`overshoot` is the seconds by which the offset has left its search, if it has.

    The offset is given at `start`, which is B's first time on the clock of the drift.
    """
    found, bounds = fit.parameters, Bounds.of(fit)
    has_clock = "offset" in fit.columns or "clock_drift" in fit.columns
    offset = found.offset + found.clock_drift * start + 0.0
    offset_bound = bounds.offset_at(start) if has_clock else math.inf
    diagnosis = mistake or _outlier_diagnosis(fit)
    if not diagnosis and (overshoot or 0.0) > offset_bound and _is_noise_left(fit):
        diagnosis = Diagnosis("offset_beyond_search", offset=offset)
    is_unobservable = any(map(fit.is_unobservable, fit.columns))
    has_failed = bool(diagnosis) or overshoot is not None or not _is_noise_left(fit)
    has_failed |= not (fit.converged or is_unobservable or has_second_minimum)
    if is_unobservable and not has_failed:
        diagnosis = _excitation_diagnosis(fit)

    is_void = has_failed or has_second_minimum
    limit = DEFAULT_MAX_UNCERTAINTY if max_uncertainty is None else max_uncertainty
    uncertainty = math.pi if is_void else bounds.angle("mount")
    is_ambiguous = is_unobservable or has_second_minimum or uncertainty > limit
    mount, world, weak_axis, lever = found.mount, found.world, bounds.weak_axis("mount"), None
    if "lever" in fit.columns:
        size, rms = math.inf if is_void else bounds.lever(), float(fit.rms[TRANSLATION])
        is_ambiguous |= size > max(limit * _travel(fit), TUNING.lever_errors * rms)
        lever = Lever(size, _canonical(bounds.weak_axis("lever")), rms, found.scale)
        mount, world = mount.moved_to(found.lever[None]), world.moved_to(found.origin[None])
        if len(fit.unobservable_directions("lever")) == 1:
            weak_axis = lever.weak_axis
    return Calibration(
        mount,
        world,
        float(fit.rms[ROTATION]),
        _canonical(weak_axis),
        independent_covariance(fit),
        uncertainty,
        inliers,
        codes.NOT_CONVERGED if has_failed else codes.AMBIGUOUS if is_ambiguous else codes.OK,
        diagnosis,
        offset,
        (math.inf if is_void else offset_bound) if has_clock else None,
        found.clock_drift if "clock_drift" in fit.columns else None,
        lever,
        found.bias if "bias" in fit.columns else None,
    )


def best_explanation(own: Fit, hypotheses: Iterable[Hypothesis]) -> Diagnosis | None:
    """The mistake under which the data fit best, if they then fit well, and clearly better."""
    floors = TUNING.resolution * own.residuals.sizes
    best, least = None, math.inf
    for diagnosis, fit in hypotheses:
        found = cost(fit.residuals, floors)
        if found < least and fits_clearly_better(fit.residuals, own.residuals) and is_sound(fit):
            best, least = diagnosis, found
    return best


def fits_clearly_better(other: Residuals, own: Residuals) -> bool:
    floors = TUNING.resolution * own.sizes
    margin = TUNING.clear_gain + TUNING.chance_gain / len(other)
    return cost(other, floors) < cost(own, floors) - margin


def is_sound(fit: Fit) -> bool:
    return _is_noise_left(fit) and not _outlier_diagnosis(fit)


def explains_motion(fit: Fit) -> bool:
    return bool(fit.rms[ROTATION] ** 2 <= TUNING.unexplained_share * fit.excitation[-1])


def _is_noise_left(fit: Fit) -> bool:
    """Whether the residuals are small beside the motion, or as small as a sensor's noise."""
    if not explains_motion(fit) and fit.rms[ROTATION] > TUNING.largest_noise:
        return False
    if "lever" not in fit.columns:
        return True
    allowed = max(math.sqrt(TUNING.unexplained_share) * _travel(fit), TUNING.largest_position_noise)
    return bool(fit.parameters.scale > 0 and fit.rms[TRANSLATION] <= allowed)


def _travel(fit: Fit) -> float:
    """The RMS distance of B's positions from their mean, in A's unit."""
    crossed, shares = fit.jacobian[:, TRANSLATION, :, fit.columns["world"]], fit.loss.shares
    crossed = crossed - np.tensordot(shares, crossed, 1)
    return math.sqrt(np.einsum("n,nij,nij", shares, crossed, crossed) / 2)


def _outlier_diagnosis(fit: Fit) -> Diagnosis | None:
    """Whether the outliers are more than scattered glitches."""
    inliers, motion = fit.loss.inliers, fit.residuals.motion
    if inliers.all():
        return None
    if inliers.sum() < max(TUNING.least_inliers, min(len(inliers) / 2, TUNING.ample_inliers)):
        return Diagnosis("too_few_inliers")
    # A CUSUM finds the stretch in which the outliers most exceed twice the inliers.
    cusum = np.append(0, np.cumsum(np.where(inliers, -2, 1)))
    excess = cusum - np.minimum.accumulate(cusum)
    stop = int(excess.argmax())
    start = int(cusum[: stop + 1].argmin())
    share = max((stop - start) / len(inliers), motion[start:stop].sum() / motion.sum())
    is_long = excess[stop] >= TUNING.stretch_excess and share >= TUNING.long_stretch
    return Diagnosis("stretch_dropped") if is_long else None


def _excitation_diagnosis(fit: Fit) -> Diagnosis | None:
    noise = TUNING.least_excitation * fit.rms[ROTATION] ** 2 + TUNING.resolution**2
    still_axes = np.sum(fit.excitation <= noise)
    return Diagnosis("no_turns" if still_axes > 1 else "one_axis") if still_axes else None


def _canonical(axis: Array) -> Array:
    return np.asarray(with_canonical_signs(axis[None].copy())[0])
