"""Rejected edges that agree with each other, and would turn a part of the graph elsewhere."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from ..foundations.cancellation import checkpoint
from ..foundations.items import Array, Flags, Integers, offsets_of
from .checks import Fit

# A rival counts if it has over two thirds as many edges as it would break.
_KEPT_VOTES, _RIVAL_VOTES = 2, 3
# In each component, the search takes this many rivals, or more while they read this many edges.
_LEAST_TRIES, _EDGES_READ = 32, 2_000_000
# In thresholds. Edges that miss by less only give the same answer a little turned.
_DISTINCT = 2.0


@dataclass(frozen=True)
class Rival:
    """If these `nodes` took the `turn`, the edges `gained` would hold and those `lost` not."""

    nodes: Integers
    turn: Array
    gained: Integers
    lost: Integers


def rivals(fit: Fit, trusted: Flags, scores: Array, threshold: float) -> Iterator[Rival]:
    """Each starts from a rejected edge that has a finite score, the lowest first."""
    graph, clusters = fit.graph, fit.edge_clusters
    is_far = ~fit.kept & (fit.residuals > _DISTINCT * threshold)
    turns, by_cluster = graph.errors(fit.attitudes).turns, np.argsort(clusters, kind="stable")
    offsets = offsets_of(np.bincount(clusters))
    for cluster in np.unique(clusters[is_far & np.isfinite(scores)]):
        rows = by_cluster[offsets[cluster] : offsets[cluster + 1]]
        kept, far = rows[fit.kept[rows]], rows[is_far[rows]]
        nodes, waiting = np.union1d(graph.tails[kept], graph.heads[kept]), scores[far]
        ends = np.searchsorted(nodes, [graph.tails[rows], graph.heads[rows]])
        kept_ends, far_ends = ends[:, fit.kept[rows]], ends[:, is_far[rows]]
        votes = np.where(trusted[kept], _RIVAL_VOTES * len(far), _KEPT_VOTES)
        for _ in range(max(_LEAST_TRIES, _EDGES_READ // len(rows))):
            checkpoint()
            if not np.isfinite(waiting[first := waiting.argmin()]):
                break
            turn, least = turns[far[first]], np.cos(_DISTINCT * threshold / 2)
            is_along = np.abs(turns[far] @ turn) >= least
            is_against = np.abs(turns[far] @ (turn * [-1, -1, -1, 1])) >= least
            waiting[is_along | is_against], waiting[first] = np.inf, np.inf
            ways = np.hstack([far_ends[:, is_along], far_ends[::-1, is_against]])
            if ways.shape[1] < 2:
                continue
            moves = _cheapest_part(len(nodes), kept_ends, votes, ways)
            if moves.any():
                gains = moves[ways[1]] & ~moves[ways[0]]
                gained = np.concatenate([far[is_along], far[is_against]])[gains]
                lost = kept[moves[kept_ends[0]] != moves[kept_ends[1]]]
                yield Rival(nodes[moves], turn, gained, lost)


def _cheapest_part(size: int, ends: Integers, votes: Integers, ways: Integers) -> Flags:
    """The nodes whose turn wins the most votes, by a minimum cut. There are none if no turn wins.

    Each of the `ways` votes for it if its head turns and its tail stays.
    """
    source, sink, count = size, size + 1, ways.shape[1]
    starts = np.concatenate([ends[0], ends[1], np.full(count, source), ways[0]])
    stops = np.concatenate([ends[1], ends[0], ways[1], np.full(count, sink)])
    capacities = np.concatenate([votes, votes, np.full(2 * count, _RIVAL_VOTES)])
    network = sparse.csr_array((capacities, (starts, stops)), (size + 2, size + 2))
    network.data = network.data.clip(max=_RIVAL_VOTES * count)
    network = network.astype(np.int32)
    spare = network - maximum_flow(network, source, sink).flow
    moves = np.zeros(size + 2, np.bool_)
    moves[breadth_first_order(spare > 0, source, return_predecessors=False)] = True
    return moves[:size]
