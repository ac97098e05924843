"""Alignment that rejects outliers, and that gives no weight to repeats or to pairs in one place."""

from dataclasses import dataclass

import numpy as np

from ...kernels.alignment.tuning import ALIGNMENT
from ...kernels.foundations import codes
from ..foundations.costs import Cost
from ..foundations.groups import for_each_row, group_counts, group_ranked, without_repeats
from ..foundations.items import Array, Codes, Flags, Integers
from . import significance
from .degeneracies import checked_fit
from .pairs import Pairs, Transforms, distances_from_middle
from .problems import Alignment, Problems, Settings
from .ransac import Search

_SEARCH_WORK = 2_000_000  # ns for the trials of a usual search,
_PAIR_WORK = 20_000  # and for each pair in its refits.
_PAIR_BYTES = 300  # Copies of the voters and of the inliers, and a flag for each rival.
_SEARCH_BYTES = 3_000_000  # For the samples of a round,
_MOST_SEARCHES = 10  # which are drawn for about so many problems at a time.


@dataclass(frozen=True)
class _Consensus:
    """`inliers` are among the `voters`. All pairs have `errors`, under the fit of the inliers."""

    voters: Flags
    inliers: Flags
    errors: Array
    status: Codes


def align_robustly(problems: Problems, settings: Settings, status: Codes) -> Alignment:
    """Fit the largest set of points that one transform brings within the threshold.

    Without such a set, clearly beyond chance, the best fit found is NOT_CONVERGED. Another set of
    nearly the same size makes it AMBIGUOUS.
    """
    assert settings.inlier_threshold is not None
    source, target, offsets = problems.source, problems.target, problems.offsets
    weights = problems.all_weights * for_each_row(status == codes.OK, offsets)
    votes = without_repeats(np.hstack([source, target]), weights, offsets)
    voters = votes > 0 if problems.weights is None else _have_a_say(votes, offsets)
    given = None if problems.weights is None else votes
    pairs = Pairs(source, target, given, offsets, settings.model, settings.inlier_threshold)
    found = _search_past_clusters(pairs, voters)

    has_inliers = for_each_row(group_counts(found.inliers, offsets) > 0, offsets)
    inliers = np.where(found.voters, found.inliers, (found.errors <= 1) & (weights > 0))
    inliers &= has_inliers
    fitted = problems.all_weights * (inliers | ~has_inliers)
    fit = checked_fit(problems.weighted(fitted), settings, status)
    was_within = fit.uncertainty <= settings.limit
    fit.uncertainty = np.fmin(fit.uncertainty / _sensitivities(pairs, found), np.pi)
    fit.inliers, is_valid = inliers, fit.status < codes.INVALID
    fit.status[is_valid & was_within & (fit.uncertainty > settings.limit)] = codes.AMBIGUOUS
    doubted = is_valid & (found.status != codes.OK)
    fit.status[doubted], fit.uncertainty[doubted] = found.status[doubted], np.pi
    return fit


def _have_a_say(votes: Array, offsets: Integers) -> Flags:
    heavier = np.minimum(group_counts(votes > 0, offsets), ALIGNMENT.ordinary_rank)
    ordinary = group_ranked(votes, offsets, np.diff(offsets) - heavier)
    return np.asarray(votes > ALIGNMENT.least_vote * for_each_row(ordinary, offsets))


def _search(pairs: Pairs, voters: Flags) -> _Consensus:
    rows = np.flatnonzero(voters)
    offsets = np.searchsorted(rows, pairs.offsets)
    for k in np.flatnonzero(np.diff(offsets) > ALIGNMENT.preview_points):
        own = rows[offsets[k] : offsets[k + 1]]
        own[:] = own[np.argsort(np.random.PCG64(0).random_raw(len(own)))]
    search, inliers = Search(pairs.take(rows, offsets)), np.zeros_like(voters)
    search.run()
    inliers[rows] = search.best
    fits = Transforms.of(pairs.among(np.flatnonzero(inliers)).fit())
    return _Consensus(voters, inliers, pairs.errors(fits), significance.verdicts(search, fits))


def _search_past_clusters(pairs: Pairs, voters: Flags) -> _Consensus:
    """A cluster, such as a rest, is one piece of evidence. So if one carries the consensus, one of
    its pairs stands for it in a new search."""
    found, offsets = _search(pairs, voters), pairs.offsets
    is_open = np.ones(len(found.status), np.bool_)
    for _ in range(ALIGNMENT.most_clusters):
        is_open &= group_counts(found.voters & ~found.inliers, offsets) > 0
        clusters = _clusters(pairs, found.inliers & for_each_row(is_open, offsets))
        if not (is_open := group_counts(clusters, offsets) > 0).any():
            break
        voters = found.voters & ~clusters & for_each_row(is_open, offsets)
        rows = np.flatnonzero(clusters)
        voters[rows[np.searchsorted(rows, offsets[:-1][is_open])]] = True
        other = _search(pairs, voters)
        has_failed = other.status == codes.NOT_CONVERGED
        has_failed |= group_counts(other.inliers, offsets) <= pairs.sample_size
        # The few pairs beside the cluster would fix the rotation, but may fit by chance.
        has_others = group_counts(found.inliers & ~clusters, offsets) > 0
        found.status[is_open & has_failed & has_others] = codes.NOT_CONVERGED
        is_open &= ~has_failed
        taken = for_each_row(is_open, offsets)
        found = _Consensus(
            np.where(taken, other.voters, found.voters),
            np.where(taken, other.inliers, found.inliers),
            np.where(taken, other.errors, found.errors),
            np.where(is_open, other.status, found.status),
        )
    return found


def _clusters(pairs: Pairs, inliers: Flags) -> Flags:
    """Each problem's inliers in one place, if they are most of them and fix no rotation."""
    clusters, sizes = np.zeros_like(inliers), group_counts(inliers, pairs.offsets)
    is_open = sizes >= 2 * pairs.sample_size
    # One coordinate rules out most problems, for a third of the work.
    for points in (pairs.target[:, :1], pairs.target):
        rows, near = np.flatnonzero(inliers & for_each_row(is_open, pairs.offsets)), clusters.copy()
        distances = distances_from_middle(points[rows], np.searchsorted(rows, pairs.offsets))
        near[rows] = distances <= pairs.threshold
        is_open &= group_counts(near, pairs.offsets) > sizes / 2
        if not is_open.any():
            return clusters
    some = pairs.among(rows := np.flatnonzero(near & for_each_row(is_open, pairs.offsets)))
    clusters[rows] = for_each_row(some.fit().uncertainty == np.pi, some.offsets)
    return clusters


def _sensitivities(pairs: Pairs, found: _Consensus) -> Array:
    """The share of a change in the fit that its inliers resist.

    A threshold that cuts into the noise trades pairs on one side for pairs on the other.
    """
    in_shell = found.voters & (np.abs(np.sqrt(found.errors) - 1) <= ALIGNMENT.shell)
    traded, kept, voters = (
        group_counts(each, pairs.offsets) for each in (in_shell, found.inliers, found.voters)
    )
    size = 2 if pairs.model == "rotation" else 3
    shares = 1 - traded / (2 * ALIGNMENT.shell * size * np.maximum(kept, 1))
    return np.where((kept > 0) & (kept < voters), np.maximum(shares, 0.0), 1.0)


def cost(count: int, rows: int) -> Cost:
    memory = min(count, _MOST_SEARCHES) * _SEARCH_BYTES + rows * _PAIR_BYTES
    return Cost(count * _SEARCH_WORK + rows * _PAIR_WORK, memory)
