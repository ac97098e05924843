"""Whether a threshold lies within the noise of the edges.

Edges would then go in and out by chance, and the search for the inliers would hardly end.
"""

import numpy as np

from ..foundations.items import Array, Flags
from .graph import maxima, sums
from .leave_one_out import Fit
from .tuning import TUNING


def above_noise(thresholds: Array, fit: Fit) -> Array:
    """Each edge's threshold, widened in the components where the fit shows it to be in the noise.

    There most cycles are kept, and their residuals are alike and come near the threshold. The
    redundancies of the kept edges add up to their number of cycles.
    """
    graph, is_judged = fit.graph, fit.kept & fit.is_redundant
    nodes, count = graph.forest.components, len(graph.forest.roots)
    components, cycles = nodes[graph.tails], fit.redundancies * is_judged
    worst = maxima(fit.studentized[is_judged], components[is_judged], count)[components]
    is_large = fit.studentized > np.maximum(
        thresholds / TUNING.least_threshold, worst / TUNING.noise_spread
    )
    kept, large = (sums(each, components, count) for each in (cycles, cycles * is_large))
    possible = np.bincount(components, minlength=count) - np.bincount(nodes) + 1
    is_tight = (kept >= np.maximum(possible / 2, TUNING.telling_cycles)) & (large > kept / 2)
    return np.where(is_tight[components], 2 * np.maximum(thresholds, worst), thresholds)


def loses_most_cycles(before: Fit, after: Fit) -> Flags:
    """For each node's component. Both fits must span all of it."""
    graph, nodes = before.graph, before.graph.forest.components
    sizes = np.bincount(nodes)
    had, has = (
        sums(each.kept.astype(np.float64), nodes[graph.tails], len(sizes)) - sizes + 1
        for each in (before, after)
    )
    return np.asarray(has < had / 2)[nodes]
