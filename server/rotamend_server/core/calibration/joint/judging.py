"""From a fit to a result: its status, its bounds, and what the motion has left open."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....kernels.foundations import codes
from ...algebra.operations import apply
from ...alignment.least_squares import with_canonical_signs
from ...foundations.evidence import DEFAULT_MAX_UNCERTAINTY
from ...foundations.items import Array, Flags
from ..fitting import LEAST_SWING
from ..result import Calibration, Lever
from ..verdict import EXPLAINED_SHARE, MOST_NOISE, Diagnosis, judge_inliers
from .bounds import Bounds, plain_covariance
from .model import MOVES, TURNS
from .poses import positions
from .solver import Fit, squares_of

# In metres. Positions that differ by less may both be noise about a fixed point.
_MOST_POSITION_NOISE = 0.05
# Undoing a mistake must divide a kind's squared error by e to this power, and among N pairs by e to
# this power over N as well, since few pairs fit well by chance.
_CLEAR_GAIN, _CHANCE_GAIN = 1.0, 8.0
# Errors under this share of the numbers' size are all as good.
_EXACT = 1e-6
# A lever arm whose bound is within this many RMS errors is as good as the positions are.
_PLAIN_LEVER = 3.0


@dataclass(frozen=True)
class Mistake:
    """What explains the data better than they were given."""

    diagnosis: Diagnosis
    offset: float | None = None
    scale: float | None = None
    shift: int | None = None


def _swings(fit: Fit) -> Array:
    """How far the axes of A's body swing, as variances in ascending order."""
    slopes, weights = fit.jacobian[:, TURNS, :, fit.places["mount"]], fit.loss.weights
    if "world" in fit.places:
        slopes = slopes - np.tensordot(weights / weights.sum(), slopes, 1)
    return np.linalg.eigvalsh(np.einsum("n,nij,nik->jk", weights / weights.sum(), slopes, slopes))


def _travel(fit: Fit) -> float:
    """The RMS distance of B's positions from their mean, in A's unit."""
    crossed, shares = fit.jacobian[:, MOVES, :, fit.places["world"]], fit.loss.weights
    crossed = crossed - np.tensordot(shares / shares.sum(), crossed, 1)
    return math.sqrt(np.einsum("n,nij,nij", shares / shares.sum(), crossed, crossed) / 2)


def is_explained(fit: Fit) -> bool:
    """Whether the errors are small beside the motion. Without motion, they must be small anyway."""
    rms = fit.rms
    is_noise = rms[TURNS] <= MOST_NOISE
    if rms[TURNS] ** 2 > EXPLAINED_SHARE * _swings(fit)[-1] and not is_noise:
        return False
    if len(rms) == 1:
        return True
    is_small = rms[MOVES] ** 2 <= EXPLAINED_SHARE * _travel(fit) ** 2
    return bool(fit.guess.scale > 0 and (is_small or rms[MOVES] <= _MOST_POSITION_NOISE))


def is_sound(fit: Fit) -> bool:
    return is_explained(fit) and not judge_inliers(fit.loss.inliers, fit.residuals.speeds)


def misfit(fit: Fit, sizes: Array) -> float:
    """The mean logarithm of the squared errors, summed over the kinds."""
    return float(np.log(squares_of(fit.residuals) + (_EXACT * sizes) ** 2).mean(axis=0).sum())


def is_clearly_better(other: Fit, own: Fit) -> bool:
    margin, sizes = _CLEAR_GAIN + _CHANCE_GAIN / len(other.residuals.rows), own.residuals.sizes
    return misfit(other, sizes) < misfit(own, sizes) - margin and is_sound(other)


def result_of(
    fit: Fit,
    inliers: Flags,
    max_uncertainty: float | None,
    *,
    mistake: Mistake | None = None,
    has_failed: bool = False,
    is_rivalled: bool = False,
    start: float = 0.0,
) -> Calibration:
    """`start` is B's first time, counted from the drift's origin, at which the offset is given."""
    guess, bounds = fit.guess, Bounds.of(fit)
    diagnosis = (
        mistake.diagnosis if mistake else judge_inliers(fit.loss.inliers, fit.residuals.speeds)
    )
    is_open = any(map(fit.is_open, fit.places))
    has_failed |= bool(diagnosis) or not is_explained(fit) or not (fit.converged or is_open)
    is_void = has_failed or is_rivalled
    limit = DEFAULT_MAX_UNCERTAINTY if max_uncertainty is None else max_uncertainty
    uncertainty, weak_axis = (
        math.pi if is_void else bounds.angle("mount"),
        bounds.weak_axis("mount"),
    )
    is_wide, lever = uncertainty > limit, None
    mount, world = guess.mount, guess.world
    if "lever" in fit.places:
        size, rms = math.inf if is_void else bounds.size("lever"), float(fit.rms[MOVES])
        is_wide |= size > max(limit * _travel(fit), _PLAIN_LEVER * rms)
        lever = Lever(size, _canonical(bounds.weak_axis("lever")), rms, guess.scale)
        mount, world = mount.moved_to(guess.lever[None]), world.moved_to(guess.origin[None])
        if len(fit.openness("lever")) == 1:
            weak_axis = lever.weak_axis
    if is_open and not has_failed:
        still = np.sum(_swings(fit) <= LEAST_SWING * fit.rms[TURNS] ** 2 + _EXACT**2)
        diagnosis = "no_turns" if still > 1 else "one_axis" if still else None

    is_ambiguous = is_open or is_rivalled or is_wide
    status = codes.NOT_CONVERGED if has_failed else codes.AMBIGUOUS if is_ambiguous else codes.OK
    has_clock = "offset" in fit.places or "drift" in fit.places
    return Calibration(
        mount,
        world,
        guess.offset + guess.drift * start + 0.0,
        float(fit.rms[TURNS]),
        _canonical(weak_axis),
        plain_covariance(fit),
        uncertainty,
        inliers,
        status,
        diagnosis,
        suggested_offset=mistake.offset if mistake else None,
        suggested_scale=mistake.scale if mistake else None,
        suggested_shift=mistake.shift if mistake else None,
        time_offset_uncertainty=(math.inf if is_void else bounds.offset_at(start))
        if has_clock
        else None,
        clock_drift=guess.drift if "drift" in fit.places else None,
        lever=lever,
        bias=guess.bias if "bias" in fit.places else None,
    )


def _canonical(axis: Array) -> Array:
    return np.asarray(with_canonical_signs(axis[None].copy())[0])


def uncentred(found: Calibration, middle_a: Array, middle_b: Array) -> Calibration:
    """For poses from whose positions these were subtracted."""
    if found.lever is None:
        return found
    world = found.world_rotation
    moved = found.lever.scale * apply(world.moved_to(None), middle_b[None])
    return replace(found, world_rotation=world.moved_to(positions(world) + middle_a - moved))
