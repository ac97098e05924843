"""Alignment that rejects outliers, and that gives no weight to repeats or crowds of pairs."""

import numpy as np

from ...kernels.foundations import codes
from ..foundations.costs import Cost
from ..foundations.evidence import without_repeats
from ..foundations.items import Array, Codes, Flags, Integers, all_ok
from .problems import Alignment, Problems, Settings
from .ransac import Search
from .review import reviewed_fit

# A pair has no vote if its weight is under this share of that of the few heaviest.
_LEAST_WEIGHT, _FEW_HEAVIEST = 1e-6, 4
# The search is repeated without each of at most this many crowds.
_MOST_CROWDS = 4
# Residuals within this share of the threshold, on either side, show how much noise it cuts off.
_SHELL = 0.2
# Nanoseconds for the trials of a usual search, and for each pair in its refits.
_SEARCH_WORK, _PAIR_WORK = 2_000_000, 20_000


def align_robustly(problems: Problems, settings: Settings, status: Codes) -> Alignment:
    """Fit the largest set of points that one transform brings within the threshold.

    Without such a set, clearly beyond chance, the best fit found is NOT_CONVERGED. Another set of
    nearly the same size makes it AMBIGUOUS.
    """
    source, target, weights = problems.source, problems.target, problems.all_weights
    votes = without_repeats(np.hstack([source, target]), weights, problems.offsets)
    inliers, verdicts = np.zeros(len(weights), np.bool_), all_ok(len(status))
    fitted, slopes = weights.copy(), np.ones(len(status))
    for k in np.flatnonzero(status == codes.OK):
        rows = slice(*problems.offsets[k : k + 2])
        pairs = source[rows], target[rows]
        search, voters, verdicts[k] = _search_past_crowds(*pairs, votes[rows], settings)
        if search.best.any():
            misses = search.squared_misses(*pairs)
            chosen = (misses <= 1) & (weights[rows] > 0)
            chosen[voters] = search.best
            inliers[rows], fitted[rows] = chosen, weights[rows] * chosen
            if not search.best.all():
                slopes[k] = _slope(
                    misses[voters], search.best, 2 if settings.model == "rotation" else 3
                )
    fit = reviewed_fit(problems.weighted(fitted), settings, status)
    was_within = fit.uncertainty <= settings.limit
    fit.uncertainty, fit.inliers = np.fmin(fit.uncertainty / slopes, np.pi), inliers
    fit.status[was_within & (fit.uncertainty > settings.limit) & (fit.status < codes.INVALID)] = (
        codes.AMBIGUOUS
    )
    doubted = (verdicts != codes.OK) & (fit.status < codes.INVALID)
    fit.status[doubted], fit.uncertainty[doubted] = verdicts[doubted], np.pi
    return fit


def _search_past_crowds(
    source: Array, target: Array, votes: Array, settings: Settings
) -> tuple[Search, Integers, int]:
    """The search that decides, the rows that it saw, and its status.

    A crowd, such as a rest, is one piece of evidence. So if a crowd carries the consensus, one of
    its pairs stands for it in a new search.
    """

    def search_among(voters: Integers) -> tuple[Search, Integers, int]:
        assert settings.inlier_threshold is not None
        pairs = source[voters], target[voters], votes[voters]
        search = Search(*pairs, settings.model, settings.inlier_threshold)
        return search, voters, search.run()

    ordinary = np.sort(votes[votes > 0])[-_FEW_HEAVIEST:][0]
    search, voters, verdict = search_among(np.flatnonzero(votes > _LEAST_WEIGHT * ordinary))
    for _ in range(_MOST_CROWDS):
        if search.best.all() or (crowd := search.crowd()) is None:
            break
        other, others, outcome = search_among(np.delete(voters, np.flatnonzero(crowd)[1:]))
        if outcome == codes.NOT_CONVERGED or other.best.sum() <= other.sample_size:
            # The few pairs beside the crowd would fix the rotation, but may fit by chance.
            return search, voters, codes.NOT_CONVERGED if (search.best & ~crowd).any() else verdict
        search, voters, verdict = other, others, outcome
    return search, voters, verdict


def _slope(squared_misses: Array, inliers: Flags, size: int) -> float:
    """The share of a change in the fit that its inliers resist.

    A threshold that cuts into the noise trades pairs on one side for pairs on the other.
    """
    in_shell = np.abs(np.sqrt(squared_misses) - 1) <= _SHELL
    return float(max(1 - in_shell.sum() / (2 * _SHELL * size * inliers.sum()), 0.0))


def cost(count: int, rows: int) -> Cost:
    return Cost(count * _SEARCH_WORK + rows * _PAIR_WORK)
