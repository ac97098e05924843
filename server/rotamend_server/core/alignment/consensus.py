"""Alignment that rejects outliers, and that gives no weight to repeats or to pairs in one place."""

import numpy as np

from ...kernels.alignment.tuning import ALIGNMENT
from ...kernels.foundations import codes
from ..foundations.costs import Cost
from ..foundations.error_bounds import without_repeats
from ..foundations.items import Array, Codes, Flags, Integers, all_ok
from .degeneracies import checked_fit
from .problems import Alignment, Problems, Settings
from .ransac import Search

_SEARCH_WORK = 2_000_000  # ns for the trials of a usual search,
_PAIR_WORK = 20_000  # and for each pair in its refits.


def align_robustly(problems: Problems, settings: Settings, status: Codes) -> Alignment:
    """Fit the largest set of points that one transform brings within the threshold.

    Without such a set, clearly beyond chance, the best fit found is NOT_CONVERGED. Another set of
    nearly the same size makes it AMBIGUOUS.
    """
    source, target, weights = problems.source, problems.target, problems.all_weights
    votes = without_repeats(np.hstack([source, target]), weights, problems.offsets)
    inliers, verdicts = np.zeros(len(weights), np.bool_), all_ok(len(status))
    fitted, sensitivities = weights.copy(), np.ones(len(status))
    for k in np.flatnonzero(status == codes.OK):
        rows = slice(*problems.offsets[k : k + 2])
        pairs = source[rows], target[rows]
        search, voters, verdicts[k] = _search_past_clusters(*pairs, votes[rows], settings)
        if search.best.any():
            errors = search.squared_residuals(*pairs)
            chosen = (errors <= 1) & (weights[rows] > 0)
            chosen[voters] = search.best
            inliers[rows], fitted[rows] = chosen, weights[rows] * chosen
            if not search.best.all():
                size = 2 if settings.model == "rotation" else 3
                sensitivities[k] = _sensitivity(errors[voters], search.best, size)
    fit = checked_fit(problems.weighted(fitted), settings, status)
    was_within = fit.uncertainty <= settings.limit
    fit.uncertainty, fit.inliers = np.fmin(fit.uncertainty / sensitivities, np.pi), inliers
    is_valid = fit.status < codes.INVALID
    fit.status[is_valid & was_within & (fit.uncertainty > settings.limit)] = codes.AMBIGUOUS
    doubted = is_valid & (verdicts != codes.OK)
    fit.status[doubted], fit.uncertainty[doubted] = verdicts[doubted], np.pi
    return fit


def _search_past_clusters(
    source: Array, target: Array, votes: Array, settings: Settings
) -> tuple[Search, Integers, int]:
    """The search that decides, the rows that it saw, and its status.

    A cluster, such as a rest, is one piece of evidence. So if one carries the consensus, one of
    its pairs stands for it in a new search.
    """

    def search_among(voters: Integers) -> tuple[Search, Integers, int]:
        assert settings.inlier_threshold is not None
        pairs = source[voters], target[voters], votes[voters]
        search = Search(*pairs, settings.model, settings.inlier_threshold)
        return search, voters, search.run()

    ordinary = np.sort(votes[votes > 0])[-ALIGNMENT.ordinary_rank :][0]
    search, voters, verdict = search_among(np.flatnonzero(votes > ALIGNMENT.least_vote * ordinary))
    for _ in range(ALIGNMENT.most_clusters):
        if search.best.all() or (cluster := search.cluster()) is None:
            break
        other, others, outcome = search_among(np.delete(voters, np.flatnonzero(cluster)[1:]))
        if outcome == codes.NOT_CONVERGED or other.best.sum() <= other.sample_size:
            # The few pairs beside the cluster would fix the rotation, but may fit by chance.
            has_others = (search.best & ~cluster).any()
            return search, voters, codes.NOT_CONVERGED if has_others else verdict
        search, voters, verdict = other, others, outcome
    return search, voters, verdict


def _sensitivity(squared_residuals: Array, inliers: Flags, size: int) -> float:
    """The share of a change in the fit that its inliers resist.

    A threshold that cuts into the noise trades pairs on one side for pairs on the other.
    """
    in_shell = np.abs(np.sqrt(squared_residuals) - 1) <= ALIGNMENT.shell
    return float(max(1 - in_shell.sum() / (2 * ALIGNMENT.shell * size * inliers.sum()), 0.0))


def cost(count: int, rows: int) -> Cost:
    return Cost(count * _SEARCH_WORK + rows * _PAIR_WORK)
