"""A fit to some of a graph's edges, and each edge's leave-one-out residual, kept or not.

A long loop absorbs a wrong edge, so that its residual is small. What tells is the deleted
residual: the one that the edge has, or would have, when it is left out.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..foundations.items import Array, Flags, Integers
from .graph import Graph, medians
from .systems import System
from .tuning import TUNING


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
    def is_redundant(self) -> Flags:
        """Whether other kept edges join an edge's ends."""
        found = np.asarray(self.edge_clusters == self.clusters[self.graph.heads])
        found[self.kept] = ~self.system.graph.bridges()
        return found

    @cached_property
    def redundancies(self) -> Array:
        """The share of its deleted residual that an edge shows once it is kept.

        That is one minus its leverage, which random errors on the edges reveal (Spielman and
        Srivastava 2011).
        """
        kept, (leverages, left) = self.kept, self.system.laplacian.probed(self.graph, self.kept)
        found = 1 / (1 + leverages)
        own = left[kept].clip(1e-300, 1)
        # Each estimate has a relative error, so the smaller is used. Edges in a chain get the same.
        found[kept] = np.where(leverages[kept] < TUNING.low_leverage, 1 - leverages[kept], own)
        return np.where(self.is_redundant, found, 1.0)

    @cached_property
    def deleted_residuals(self) -> Array:
        return np.where(self.kept, self.residuals / self.redundancies, self.residuals)

    @cached_property
    def studentized(self) -> Array:
        """The studentised residual: the noise that would give this deleted one by chance."""
        return np.asarray(self.deleted_residuals * np.sqrt(self.redundancies))

    @cached_property
    def gates(self) -> Array:
        """The studentised residual beyond which an edge is an outlier among the kept ones."""
        roots, clusters = np.sqrt(self.graph.weights), self.edge_clusters

        def usual(rows: Flags) -> Array:
            weighted = (self.studentized * roots)[rows]
            return medians(weighted, clusters[rows], self.cluster_count)[clusters]

        found = usual(self.kept & self.is_redundant)
        if np.isinf(found).any():  # No cycle is kept yet.
            found = np.where(np.isinf(found), usual(self.is_redundant), found)
        return np.asarray(TUNING.outlier_gate * found / roots)
