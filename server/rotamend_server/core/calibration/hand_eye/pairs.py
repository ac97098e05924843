"""Hand-eye calibration from poses that were taken in pairs, with no clock."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...algebra.operations import invert
from ...foundations.costs import Cost
from ...foundations.items import Array, BadInputError
from ...foundations.rotations import Rotations
from ..engine.loss import costs
from ..engine.problem import Parameters
from ..engine.result import Calibration, Diagnosis
from ..engine.solver import Fit, extend, solve
from ..engine.verdict import Hypothesis, best_explanation, is_sound, verdict
from ..tuning import MIN_PAIRS, TUNING
from .initialization import initial_estimate, rotation_costs
from .model import Model, PosePairs, centred, positions, uncentred
from .readings import likely_readings

_FIXED_WORK = 1_000_000_000  # ns, for the starts and the usual mistakes.
_PAIR_COST = Cost(work=60_000, memory=5000)


def calibrate_pairs(
    a: Rotations, b: Rotations, model: Model, max_uncertainty: float | None = None
) -> Calibration:
    """Solve A·X = W·B, where row k of A goes with row k of B."""
    if len(a) < MIN_PAIRS:
        cause = f"has {len(a)} poses, and at least {MIN_PAIRS} pairs are needed"
        raise BadInputError("too_few_samples", "a", cause)
    (a, centre_a), (b, centre_b) = centred(a, model, "a"), centred(b, model, "b")
    pairs = PosePairs(a, b, model, np.arange(len(a)), np.ones(len(a)))
    distinct, places = np.unique(pairs.originals(), return_inverse=True)
    pairs = pairs.take(distinct)
    fit = solve(pairs.thinned(TUNING.max_pairs), initial_estimate(pairs))
    if len(pairs) >= TUNING.max_pairs:
        fit = extend(pairs, fit)
    mistake = best_explanation(fit, hypotheses(pairs, fit, centre_b, TUNING.largest_shift))
    found = verdict(fit, fit.loss.inliers[places], max_uncertainty, mistake)
    return uncentred(found, centre_a, centre_b)


def hypotheses(pairs: PosePairs, own: Fit, centre_b: Array, shifts: int) -> Iterator[Hypothesis]:
    """They are tried on a good fit too, as a mistake can nearly fit if the motion is slight."""
    has_fitted, others = is_sound(own), list(_other_pairings(pairs, centre_b, shifts))

    def start_of(other: PosePairs) -> Parameters:
        return initial_estimate(other, 0 if has_fitted else TUNING.subsets)

    def fitted(other: PosePairs, start: Parameters) -> Fit:
        return solve(other.thinned(TUNING.start_pairs), start, TUNING.trial_iterations)

    if has_fitted and others:
        floor = TUNING.resolution * own.residuals.sizes[:1]
        limit = costs(own.residuals.squares[:, :1], floor) + TUNING.hopeless_loss
        found = rotation_costs([other for _, other in others])
        others = [each for each, cost in zip(others, found, strict=True) if cost < limit]
    elif len(pairs) > MIN_PAIRS:
        others += likely_readings(pairs)
    if pairs.model == "rigid":
        start = start_of(scaled := replace(pairs, model="similarity"))
        # The scale is linear, so the closed form of a good fit has nearly found it.
        if not has_fitted or abs(start.scale - 1) >= TUNING.target_scale_slack / 2:
            scale = (fit := fitted(scaled, start)).parameters.scale
            if abs(scale - 1) >= TUNING.target_scale_slack and not fit.is_unobservable("scale"):
                yield Diagnosis("wrong_scale", scale=scale), fit
    for diagnosis, other in others:
        yield diagnosis, fitted(other, start_of(other))


def _other_pairings(
    pairs: PosePairs, centre_b: Array, shifts: int
) -> Iterator[tuple[Diagnosis, PosePairs]]:
    # A·X = W·B⁻¹ is A⁻¹·W = X·B, so it does not matter which side is inverted.
    # Any three pairs that fit do so both ways.
    if len(pairs) > MIN_PAIRS:
        b = (
            pairs.b
            if pairs.model == "rotation"
            else pairs.b.moved_to(positions(pairs.b) + centre_b)
        )
        yield Diagnosis("inverted"), replace(pairs, b=centred(invert(b), pairs.model, "b")[0])
    for shift in range(-shifts, shifts + 1):
        rows = np.arange(max(-shift, 0), len(pairs) - max(shift, 0))
        if shift and len(rows) >= MIN_PAIRS:
            yield (
                Diagnosis("rows_shifted", shift=shift),
                replace(pairs.take(rows), a=pairs.a[rows + shift]),
            )


def cost(pairs: int) -> Cost:
    return Cost(_FIXED_WORK) + _PAIR_COST * pairs
