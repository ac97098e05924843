"""Whether the kept edges are more than wrong edges would give, by chance or by aliasing."""

import math

import numpy as np
from scipy.special import gammaln

from ..foundations.items import Array, Flags
from .connectivity import well_connected
from .graph import sums
from .leave_one_out import Fit
from .tuning import TUNING


def is_by_chance(fit: Fit, used: Flags, trusted: Flags) -> Flags:
    """For each cluster: whether some choice of as many random edges would close its cycles as well.

    This is an a contrario test (Desolneux, Moisan and Morel 2000). The redundancies of the `used`
    edges add up to their number of cycles. To reject a single edge is no search.
    """
    angles = fit.deleted_residuals[used].clip(TUNING.rough_step, math.pi)
    chances = angles / math.pi * (1.0 if fit.graph.is_planar else np.minimum(angles**2 / 6, 1))
    clusters, count = fit.edge_clusters, fit.cluster_count
    cycles = (fit.redundancies * fit.is_redundant)[used]
    log_chances = sums(cycles * np.log(chances), clusters[used], count)
    chosen, others = (
        np.bincount(clusters[each], minlength=count) for each in (used & ~trusted, ~fit.kept)
    )
    log_choices = gammaln(chosen + others + 1) - gammaln(chosen + 1) - gammaln(others + 1)
    return np.asarray((others > 1) & (log_choices + log_chances >= 0))


def may_be_aliased(
    fit: Fit, scores: Array, trusted: Flags, sound: Flags, threshold: float
) -> Flags:
    """The `sound` nodes that hang on so few edges that all of those may be wrong together.

    Places that look alike give wrong edges that close cycles. The rejected ones show their share.
    """
    graph, clusters, count = fit.graph, fit.edge_clusters, fit.cluster_count
    is_far = ~fit.kept & (fit.residuals > TUNING.distinct_turn * threshold)
    closing = sums(
        is_far * ((scores <= TUNING.closing_p_value) - TUNING.lucky_share), clusters, count
    )
    shares = closing / np.maximum(np.bincount(clusters, minlength=count), 1)
    found = np.zeros(graph.size, np.bool_)
    for cluster in np.flatnonzero(shares > TUNING.least_aliasing):
        paths = math.ceil(math.log(TUNING.aliased_cut_chance) / math.log(shares[cluster]))
        rows = np.flatnonzero(fit.kept & (clusters == cluster))
        nodes, ends = np.unique([graph.tails[rows], graph.heads[rows]], return_inverse=True)
        capacities = np.where(trusted[rows], paths, 1)
        found[nodes] = ~well_connected(ends.reshape(2, -1), capacities, sound[nodes], paths)
    return found
