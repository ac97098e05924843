"""Two fits to different edges of one graph: which is better, and where it is a close call."""

import numpy as np

from ..algebra.operations import invert, relative_rotvecs
from ..foundations.items import Array, Flags, norms
from ..foundations.rotations import Rotations
from .checks import Fit
from .graph import product, quantiles

# Rejecting an edge costs as much as a residual of this share of its tolerance; and where the others
# are exact, of this share of the threshold.
_PRICE, _LEAST_PRICE = 0.35, 0.01
# The call is close if a price this many times higher or lower would reverse it.
_MARGIN = 3.0
# If more than this share of the nodes is disputed, the others are no sound majority.
_MOST_DISPUTED = 0.25


def second_wins(first: Fit, second: Fit, threshold: float, inflation: float = 1.0) -> Flags:
    """For each node's component. A few more edges are not worth bending all the others."""
    graph, components = first.graph, first.graph.forest.components
    prices = _PRICE * np.minimum(first.tolerances, second.tolerances)
    prices = inflation * prices.clip(_LEAST_PRICE * threshold, threshold)
    costs = [np.where(each.kept, each.residuals, prices) ** 2 for each in (first, second)]
    gains = np.bincount(components[graph.tails], graph.weights * (costs[0] - costs[1]), graph.size)
    return np.asarray(gains[components] > 0)


def disputed(first: Fit, second: Fit, threshold: float) -> Flags:
    """The nodes that the two place apart by more than the threshold, where the call is close."""
    cheap, dear = (second_wins(first, second, threshold, each) for each in (1 / _MARGIN, _MARGIN))
    forest = first.graph.take(first.kept & second.kept).forest
    turns = product(first.attitudes, invert(Rotations(second.attitudes, 3)).values)
    parts, count = forest.components, len(forest.roots)
    moves: Array = relative_rotvecs(turns[forest.roots[parts]], turns)
    middles = np.column_stack([quantiles(each, parts, count, 0.5) for each in moves.T])
    found = (cheap != dear) & (norms(moves - middles[parts]) > threshold)
    return np.asarray(
        found | (np.bincount(parts, found) > _MOST_DISPUTED * np.bincount(parts))[parts]
    )
