"""Other consensus sets: rejected edges that agree, and would turn a part of the graph elsewhere."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..foundations.cancellation import checkpoint
from ..foundations.items import Array, Flags, Integers
from .connectivity import minimum_cut
from .graph import grouped
from .leave_one_out import Fit
from .tuning import TUNING


@dataclass(frozen=True)
class ConsensusSet:
    """If these `nodes` took the `turn`, the edges `gained` would hold and those `lost` not."""

    nodes: Integers
    turn: Array
    gained: Integers
    lost: Integers


def consensus_sets(
    fit: Fit, trusted: Flags, scores: Array, threshold: float
) -> Iterator[ConsensusSet]:
    """Each starts from a rejected edge that has a finite score, the lowest first."""
    graph, clusters = fit.graph, fit.edge_clusters
    is_far = ~fit.kept & (fit.residuals > TUNING.distinct_turn * threshold)
    turns = graph.errors(fit.attitudes).turns
    offsets, by_cluster = grouped(clusters, fit.cluster_count)
    for cluster in np.unique(clusters[is_far & np.isfinite(scores)]):
        rows = by_cluster[offsets[cluster] : offsets[cluster + 1]]
        kept, far = rows[fit.kept[rows]], rows[is_far[rows]]
        nodes, waiting = np.union1d(graph.tails[kept], graph.heads[kept]), scores[far]
        ends = np.searchsorted(nodes, [graph.tails[rows], graph.heads[rows]])
        kept_ends, far_ends = ends[:, fit.kept[rows]], ends[:, is_far[rows]]
        votes = np.where(trusted[kept], TUNING.rejected_votes * len(far), TUNING.kept_votes)
        for _ in range(TUNING.sets_tried):
            checkpoint()
            if not np.isfinite(waiting[first := waiting.argmin()]):
                break
            turn, least = turns[far[first]], np.cos(TUNING.distinct_turn * threshold / 2)
            is_along = np.abs(turns[far] @ turn) >= least
            is_against = np.abs(turns[far] @ (turn * [-1, -1, -1, 1])) >= least
            waiting[is_along | is_against], waiting[first] = np.inf, np.inf
            arcs = np.hstack([far_ends[:, is_along], far_ends[::-1, is_against]])
            if arcs.shape[1] < 2:
                continue
            moves = _turning(len(nodes), kept_ends, votes, arcs)
            if moves.any():
                gains = moves[arcs[1]] & ~moves[arcs[0]]
                gained = np.concatenate([far[is_along], far[is_against]])[gains]
                lost = kept[moves[kept_ends[0]] != moves[kept_ends[1]]]
                yield ConsensusSet(nodes[moves], turn, gained, lost)


def _turning(size: int, ends: Integers, votes: Integers, arcs: Integers) -> Flags:
    """The nodes whose turn wins the most votes, by a minimum cut. There are none if no turn wins.

    Each of the `arcs` votes for it if its head turns and its tail stays.
    """
    source, sink, count = size, size + 1, arcs.shape[1]
    starts = np.concatenate([ends[0], ends[1], np.full(count, source), arcs[0]])
    stops = np.concatenate([ends[1], ends[0], arcs[1], np.full(count, sink)])
    capacities = np.concatenate([votes, votes, np.full(2 * count, TUNING.rejected_votes)])
    return minimum_cut(size, np.array([starts, stops]), capacities, TUNING.rejected_votes * count)[
        1
    ]
