"""Calibration from poses that were taken in pairs, with no clock."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..algebra.operations import invert
from ..foundations.costs import Cost
from ..foundations.evidence import without_repeats
from ..foundations.items import Argument, Array, BadInputError, Integers
from ..foundations.rotations import Rotations
from ..foundations.timeline import refuse_where
from .joint.judging import Mistake, is_clearly_better, is_sound, misfit, result_of, uncentred
from .joint.model import Model
from .joint.poses import PosePairs, positions, taken
from .joint.solver import Fit, finished, refined
from .joint.starts import START_PAIRS, best_start
from .pairing import MIN_PAIRS
from .result import Calibration

# Nanoseconds for the starts and the usual mistakes; and a pair's share of the refinement, in
# nanoseconds and in bytes.
_START_WORK, _PAIR_WORK, PAIR_BYTES = 1_000_000_000, 60_000, 5000
# Beyond this many pairs, all but the last steps are taken on about so many.
MOST_PAIRS = 2000
# A mistake is tried with this many steps, and for rows that are up to this many out of step.
_TRIAL_STEPS, _LARGEST_SHIFT = 6, 2
# A scale within this share of 1 is no mistake of units.
_SCALE_SLACK = 0.02
# The squares of larger positions, and their products, would overflow.
_LARGEST_POSITION = 1e30


def centred(poses: Rotations, model: Model, field: Argument) -> tuple[Rotations, Array]:
    """As quaternions, and with positions about their middle if the model has any."""
    if model == "rotation":
        return Rotations(poses.quaternions, 3), np.zeros(3)
    points = positions(poses)
    is_far = np.abs(points).max(axis=1) > _LARGEST_POSITION
    refuse_where(is_far, "out_of_range", field, "has a position too large to compute with")
    middle = np.median(points, axis=0) if len(points) else np.zeros(3)
    return Rotations(poses.quaternions, 3, points - middle), middle


def calibrate_pairs(
    a: Rotations, b: Rotations, model: Model, max_uncertainty: float | None = None
) -> Calibration:
    """Solve A·X = W·B, where row k of A goes with row k of B."""
    if len(a) < MIN_PAIRS:
        cause = f"has {len(a)} poses, and at least {MIN_PAIRS} pairs are needed"
        raise BadInputError("too_few_samples", "a", cause)
    (near_a, middle_a), (near_b, middle_b) = centred(a, model, "a"), centred(b, model, "b")
    pairs, copies = _distinct(PosePairs.of(near_a, near_b, model))
    fit = refined(pairs.thinned(MOST_PAIRS), best_start(pairs)[0])
    if len(pairs) >= MOST_PAIRS:
        fit = finished(pairs, fit)
    mistake = explaining_mistake(pairs, fit, middle_b, may_shift=True)
    found = result_of(fit, fit.loss.inliers[copies], max_uncertainty, mistake=mistake)
    return uncentred(found, middle_a, middle_b)


def _distinct(pairs: PosePairs) -> tuple[PosePairs, Integers]:
    """A pair that is repeated exactly is one piece of evidence. Also gives each pair's new row."""
    parts = (part for each in (pairs.a, pairs.b) for part in (each.values, each.translations))
    numbers = np.hstack([part for part in parts if part is not None])
    if without_repeats(numbers, np.ones(len(pairs)), np.array([0, len(pairs)])).all():
        return pairs, pairs.rows
    _, firsts, copies = np.unique(numbers, return_index=True, return_inverse=True, axis=0)
    if len(firsts) < MIN_PAIRS:
        return pairs, pairs.rows
    return pairs.take(np.sort(firsts)), np.argsort(np.argsort(firsts))[copies.ravel()].astype(
        np.int64
    )


def explaining_mistake(
    pairs: PosePairs, own: Fit, middle_b: Array, *, may_shift: bool
) -> Mistake | None:
    """They are tried on a good fit too, as a mistake can nearly fit if the motion is slight."""
    found, search = [], {"subsets": 0} if is_sound(own) else {}
    for mistake, other in _undoings(pairs, middle_b, may_shift):
        other = other.thinned(START_PAIRS)
        fit = refined(other, best_start(other, **search)[0], _TRIAL_STEPS)
        if mistake.diagnosis == "wrong_scale":
            if fit.is_open("scale") or abs(fit.guess.scale - 1) < _SCALE_SLACK:
                continue
            mistake = replace(mistake, scale=fit.guess.scale)
        if is_clearly_better(fit, own):
            found.append((misfit(fit, own.residuals.sizes), mistake))
    return min(found, key=lambda each: each[0])[1] if found else None


def _undoings(
    pairs: PosePairs, middle_b: Array, may_shift: bool
) -> Iterator[tuple[Mistake, PosePairs]]:
    b = pairs.b if pairs.model == "rotation" else pairs.b.moved_to(positions(pairs.b) + middle_b)
    # A·X = W·B⁻¹ is A⁻¹·W = X·B, so it does not matter which side is inverted.
    # Any three pairs that fit do so both ways.
    if len(pairs) > MIN_PAIRS:
        yield Mistake("inverted"), replace(pairs, b=centred(invert(b), pairs.model, "b")[0])
    if pairs.model == "rigid":
        yield Mistake("wrong_scale"), replace(pairs, model="similarity")
    for shift in range(-_LARGEST_SHIFT, _LARGEST_SHIFT + 1) if may_shift else ():
        rows = np.arange(max(-shift, 0), len(pairs) - max(shift, 0))
        if shift and len(rows) >= MIN_PAIRS:
            shifted = replace(pairs.take(rows), a=taken(pairs.a, rows + shift))
            yield Mistake("rows_shifted", shift=shift), shifted


def cost(pairs: int) -> Cost:
    return Cost(_START_WORK + pairs * _PAIR_WORK, pairs * PAIR_BYTES)
