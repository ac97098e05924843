"""Whether a threshold lies within the noise of the edges.

Edges would then go in and out by chance, and the search for the inliers would hardly end.
"""

import numpy as np

from ..foundations.items import Array, Flags, Integers
from .graph import Graph, maxima, sums
from .leave_one_out import Fit
from .tuning import TUNING


def above_noise(thresholds: Array, fit: Fit) -> Array:
    """Each edge's threshold, widened in the components where the fit shows it to be in the noise.

    There most cycles are kept, and their residuals are alike and come near the threshold. The
    redundancies of the kept edges add up to their number of cycles.
    """
    graph, is_judged = fit.graph, fit.kept & fit.is_redundant
    components, count = graph.forest.components[graph.tails], len(graph.forest.roots)
    cycles = fit.redundancies * is_judged
    worst = maxima(fit.studentized[is_judged], components[is_judged], count)[components]
    is_large = fit.studentized > np.maximum(
        thresholds / TUNING.least_threshold, worst / TUNING.noise_spread
    )
    kept, large = (sums(each, components, count) for each in (cycles, cycles * is_large))
    possible = _cycle_counts(graph, graph.tails)
    is_tight = (kept >= np.maximum(possible / 2, TUNING.telling_cycles)) & (large > kept / 2)
    return np.where(is_tight[components], 2 * np.maximum(thresholds, worst), thresholds)


def loses_most_cycles(before: Fit, after: Fit) -> Flags:
    """For each node's component. Both fits must span all of it."""
    graph = before.graph
    had, has = (_cycle_counts(graph, graph.tails[each.kept]) for each in (before, after))
    return np.asarray(has < had / 2)[graph.forest.components]


def _cycle_counts(graph: Graph, tails: Integers) -> Integers:
    """In each component, of the edges that have these tails and span it."""
    components = graph.forest.components
    sizes = np.bincount(components)
    return np.bincount(components[tails], minlength=len(sizes)) - sizes + 1
