"""Chooses between two sets of inliers by truncated least squares, and finds the close calls."""

import numpy as np

from ..algebra.operations import invert, relative_rotvecs
from ..foundations.items import Array, Flags, norms
from ..foundations.rotations import Rotations
from .graph import medians, product
from .leave_one_out import Fit
from .tuning import TUNING


def second_wins(first: Fit, second: Fit, threshold: float, inflation: float = 1.0) -> Flags:
    """For each node's component. A few more edges are not worth bending all the others."""
    graph, components = first.graph, first.graph.forest.components
    truncations = TUNING.truncation * np.minimum(first.gates, second.gates)
    truncations = inflation * np.minimum(truncations, threshold)
    costs = [np.where(each.kept, each.residuals, truncations) ** 2 for each in (first, second)]
    gains = np.bincount(components[graph.tails], graph.weights * (costs[0] - costs[1]), graph.size)
    return np.asarray(gains[components] > 0)


def disputed(first: Fit, second: Fit, threshold: float) -> Flags:
    """The nodes that the two place apart by more than the threshold, where the call is close."""
    cheap = second_wins(first, second, threshold, 1 / TUNING.truncation_margin)
    dear = second_wins(first, second, threshold, TUNING.truncation_margin)
    forest = first.graph.take(first.kept & second.kept).forest
    turns = product(first.attitudes, invert(Rotations(second.attitudes, 3)).values)
    parts, count = forest.components, len(forest.roots)
    moves: Array = relative_rotvecs(turns[forest.roots[parts]], turns)
    middles = np.column_stack([medians(each, parts, count) for each in moves.T])
    found = (cheap != dear) & (norms(moves - middles[parts]) > threshold)
    return np.asarray(
        found | (np.bincount(parts, found) > TUNING.most_disputed * np.bincount(parts))[parts]
    )
