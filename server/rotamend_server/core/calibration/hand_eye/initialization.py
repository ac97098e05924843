"""The start of a hand-eye fit: the best closed form, on all pairs and on RANSAC's subsets."""

import functools
from dataclasses import replace

import numpy as np

from ...foundations.cancellation import checkpoint
from ...foundations.items import Array
from ..engine.loss import Loss, cost, costs
from ..engine.problem import Parameters, Residuals
from ..tuning import TUNING
from .closed_form import closed_forms, kronecker_sums, shah
from .model import Guesses, PosePairs


def initial_estimate(pairs: PosePairs, subsets: int = TUNING.subsets) -> Parameters:
    """The same for the same pairs."""
    pairs = pairs.thinned(TUNING.start_pairs)
    return best_closed_form(pairs, subsets, TUNING.local_refits)[0]


def best_closed_form(pairs: PosePairs, subsets: int, refits: int) -> tuple[Parameters, Residuals]:
    """The best is fitted again, with the weights that it gives, until those settle."""
    weights = np.ones((1, len(pairs)))
    if subsets and len(pairs) > TUNING.subset_size:
        weights = np.vstack([weights, _subsets(len(pairs), subsets)])
    best = _best_of(pairs, closed_forms(pairs, weights))
    for _ in range(refits):
        checkpoint()
        used, weights = weights, Loss.of(best[1]).weights[None]
        if np.abs(weights - used).max() < TUNING.settled_weights:
            break
        best = _best_of(pairs, closed_forms(pairs, weights))
    return best


@functools.lru_cache(TUNING.start_pairs)
def _subsets(size: int, count: int) -> Array:
    """As rows of weights."""
    generator, weights = np.random.default_rng(0), np.zeros((count, size))
    for row in weights:
        row[generator.choice(size, TUNING.subset_size, replace=False)] = 1.0
    return weights


def _best_of(pairs: PosePairs, guesses: Guesses) -> tuple[Parameters, Residuals]:
    best = 0
    if len(guesses.scales) > 1:
        errors, floors = pairs.errors(guesses), TUNING.resolution * pairs.sizes(guesses.one(0))
        squares = np.einsum("knbi,knbi->knb", errors, errors)
        best = int(np.nan_to_num(costs(squares, floors), nan=np.inf).argmin())
    return guesses.one(best), pairs.residuals(guesses.one(best))


def rotation_costs(pairings: list[PosePairs]) -> list[float]:
    """How well the rotations alone fit in each, by the closed form and one robust refit."""
    pairings = [replace(each, model="rotation").thinned(TUNING.start_pairs) for each in pairings]

    def fitted(weights: list[Array]) -> list[Residuals]:
        checkpoint()
        sums = [
            kronecker_sums(each, own[None]) for each, own in zip(pairings, weights, strict=True)
        ]
        guesses = shah(np.concatenate(sums))
        return [each.residuals(guesses.one(k)) for k, each in enumerate(pairings)]

    first = fitted([np.ones(len(each)) for each in pairings])
    second = fitted([Loss.of(each).weights for each in first])
    return [cost(each, TUNING.resolution * each.sizes) for each in second]
