"""A fit to some of a graph's edges, and what it says of each edge, kept or not.

A long loop absorbs a wrong edge, so that its residual is small. What tells is the miss: the
residual that the edge has, or would have, when it is left out.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..foundations.cancellation import checkpoint
from ..foundations.items import Array, Flags, Integers
from .graph import Graph, quantiles
from .systems import System

# Under 1% of random rotations are smaller than this, so such a miss still speaks for an edge.
CONFIRMING = math.radians(30)
# This many rounds of random errors on the edges give each `share` within about a fifth.
_PROBE_ROUNDS, _PROBES = 6, 8
# Well under a half, which is the least that an edge in a chain has.
_LOW_LEVERAGE = 0.25
# An edge is out of line at this many times the median surprise of its component's.
_OUT_OF_LINE = 6.0
# Until a cycle is kept, the surprise at this quantile of the other edges stands in for the median.
_SURELY_RIGHT = 0.25


@dataclass(frozen=True)
class Fit:
    """`system` is that of the `kept` edges, whose components are the clusters."""

    graph: Graph
    kept: Flags
    system: System
    attitudes: Array

    @property
    def clusters(self) -> Integers:
        return self.system.graph.forest.components

    @cached_property
    def edge_clusters(self) -> Integers:
        """That of each edge's tail."""
        return self.clusters[self.graph.tails]

    @property
    def cluster_count(self) -> int:
        return int(self.clusters.max()) + 1

    @cached_property
    def residuals(self) -> Array:
        return self.graph.errors(self.attitudes).angles

    @cached_property
    def is_checked(self) -> Flags:
        """Whether other kept edges join an edge's ends."""
        found = np.asarray(self.edge_clusters == self.clusters[self.graph.heads])
        found[self.kept] = ~self.system.graph.bridges()
        return found

    @cached_property
    def shares(self) -> Array:
        """How much of its miss an edge has as its residual, once it is kept.

        That is one minus its leverage, which random errors on the edges reveal (Spielman and
        Srivastava 2011).
        """
        graph, kept, generator = self.graph, self.kept, np.random.default_rng(0)
        roots, absorbed, left = np.sqrt(graph.weights)[:, None], np.zeros(len(graph)), 0.0
        for _ in range(_PROBE_ROUNDS):
            checkpoint()
            errors = generator.standard_normal((len(self.system.graph), _PROBES))
            pulls = roots[kept] * errors
            moves = self.system.potentials(self.system.at_nodes(-pulls, pulls))
            across = roots * (moves[graph.heads] - moves[graph.tails])
            absorbed += np.einsum("kp,kp->k", across, across)
            left += np.sum((errors - across[kept]) ** 2, axis=1)
        leverages = absorbed / (_PROBE_ROUNDS * _PROBES)
        found, own = 1 / (1 + leverages), np.clip(left / (_PROBE_ROUNDS * _PROBES), 1e-300, 1)
        # Each estimate has a relative error, so the smaller is used. Edges in a chain get the same.
        found[kept] = np.where(leverages[kept] < _LOW_LEVERAGE, 1 - leverages[kept], own)
        return np.where(self.is_checked, found, 1.0)

    @cached_property
    def misses(self) -> Array:
        return np.where(self.kept, self.residuals / self.shares, self.residuals)

    @cached_property
    def surprises(self) -> Array:
        """The error that edges of this one's weight would need, to give such a miss by chance."""
        return np.asarray(self.misses * np.sqrt(self.shares))

    @cached_property
    def tolerances(self) -> Array:
        """The surprise beyond which an edge is out of line with the kept ones."""
        roots, clusters = np.sqrt(self.graph.weights), self.edge_clusters

        def usual(rows: Flags, share: float) -> Array:
            weighted = (self.surprises * roots)[rows]
            return quantiles(weighted, clusters[rows], self.cluster_count, share)[clusters]

        found = usual(self.kept & self.is_checked, 0.5)
        if np.isinf(found).any():
            found = np.where(np.isinf(found), usual(self.is_checked, _SURELY_RIGHT), found)
        return np.asarray(_OUT_OF_LINE * found / roots)
