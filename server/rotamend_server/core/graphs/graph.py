"""A graph of relative rotations, and what follows from its edges without any solving."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...kernels.foundations.lanes import WIDTH
from ...kernels.graphs import edges, traversal
from ..algebra.operations import compose
from ..foundations.cancellation import slices_with_checkpoints
from ..foundations.groups import group_ranked
from ..foundations.items import Array, Flags, Integers, norms, offsets_of
from ..foundations.rotations import Rotations
from .tuning import TUNING

# Nanoseconds for each arc that the search for cycles takes.
_ARC_WORK = 10


@dataclass(frozen=True)
class Forest:
    """A spanning tree of each component, whose root is its lowest node and has the identity.

    `arrivals` has the arc by which each node is reached, and `order` has parents before children.
    """

    order: Integers
    arrivals: Integers
    components: Integers
    attitudes: Array

    @property
    def roots(self) -> Integers:
        return np.flatnonzero(self.arrivals < 0)


@dataclass(frozen=True)
class Errors:
    """`turns` has each edge's R_i·R_ij·R_jᵀ. A node's torque is −1/4 of the cost's gradient."""

    turns: Array
    torques: Array
    cost: float

    @property
    def angles(self) -> Array:
        return np.asarray(2 * np.arctan2(norms(self.turns[:, :3]), np.abs(self.turns[:, 3])))


@dataclass(frozen=True)
class Graph:
    """Edge k says that R_head ≈ R_tail·turns[k]. Rotations are quaternions, in 2-D too."""

    size: int
    tails: Integers
    heads: Integers
    turns: Array
    weights: Array
    dimension: int

    def __len__(self) -> int:
        return len(self.tails)

    def take(self, chosen: Flags | Integers) -> "Graph":
        """These edges, and all the nodes."""
        rows = np.flatnonzero(chosen) if chosen.dtype == np.bool_ else chosen
        parts = self.tails[rows], self.heads[rows], self.turns.take(rows, 0), self.weights[rows]
        return Graph(self.size, *parts, self.dimension)

    def with_turns(self, turns: Array) -> "Graph":
        other = replace(self, turns=turns)
        vars(other).update(ends=self.ends, arcs=self.arcs)
        return other

    def contracted(self, clusters: Integers, attitudes: Array) -> "Graph":
        """With a node for each cluster, which turns the attitudes of its members as one."""
        return replace(
            self,
            size=int(clusters.max()) + 1,
            tails=clusters[self.tails],
            heads=clusters[self.heads],
            turns=self.errors(attitudes).turns,
        )

    def errors(self, attitudes: Array) -> Errors:
        turns, torques = np.empty((len(self), 4)), np.empty((self.size, 3))
        given = self.tails, self.heads, self.turns, self.weights, attitudes
        return Errors(turns, torques, edges.errors(*given, turns, torques))

    @cached_property
    def ends(self) -> Integers:
        """Each edge's tail and then its head."""
        return np.column_stack([self.tails, self.heads]).ravel()

    @cached_property
    def is_planar(self) -> bool:
        """Graphs of the plane also come in 3-D, with all their turns about z."""
        return not self.turns[:, :2].any()

    @cached_property
    def arcs(self) -> tuple[Integers, Integers, Integers]:
        """As the kernels of `traversal` take them."""
        return *grouped(self.ends, self.size), self.ends

    @cached_property
    def probes(self) -> Array:
        """Standard normal numbers, enough for all rounds of probes on all edges."""
        return np.random.default_rng(0).standard_normal(TUNING.probe_rounds * WIDTH * len(self))

    @cached_property
    def forest(self) -> Forest:
        order, arrivals, components = np.empty((3, self.size), np.int64)
        attitudes = np.empty((self.size, 4))
        traversal.span(*self.arcs, self.turns, order, arrivals, components, attitudes)
        return Forest(order, arrivals, components, attitudes)

    def bridges(self) -> Flags:
        """The edges that lie on no cycle. Another passes for one with a chance of 2⁻⁶²."""
        forest, tags = self.forest, np.random.default_rng(0).integers(1, 2**62, len(self))
        tags[forest.arrivals[forest.arrivals >= 0] >> 1] = 0
        at_nodes = np.empty(self.size, np.int64)
        traversal.sum_cycles(forest.order, forest.arrivals, self.ends, at_nodes, tags)
        return np.asarray(tags == 0)

    def cycle_scores(self) -> Array:
        """For each edge, roughly the chance that a wrong one would close a short cycle as well."""
        parts = slices_with_checkpoints(len(self), _ARC_WORK * traversal.MOST_ARCS)
        return self._scores((part.indices(len(self))[:2] for part in parts), self.is_planar)

    def spatial_cycle_scores(self, edges: Integers) -> Array:
        """Of these edges alone, and as if the graph were not planar."""
        return self._scores(((k, k + 1) for k in edges.tolist()), False)[edges]

    def _scores(self, ranges: Iterable[tuple[int, int]], is_planar: bool) -> Array:
        notes = np.full((traversal.NOTES, self.size), 2 * len(self))
        attitudes, scores = np.empty((self.size, 4)), np.full(len(self), np.inf)
        for first, last in ranges:
            traversal.score_cycles(
                *self.arcs, self.turns, is_planar, first, last, notes, attitudes, scores
            )
        return scores

    def joining(self, kept: Flags, blame_ranks: Array, *, only_chains: bool = False) -> Flags:
        """The edges that join what `kept` leaves apart, where the least suspect is taken first.

        With `only_chains`, an edge is taken only if one side of it has at most one other.
        """
        clusters = self.take(kept).forest.components
        ends = clusters[self.ends].reshape(-1, 2)
        rows = np.flatnonzero((ends[:, 0] != ends[:, 1]) & np.isfinite(blame_ranks))
        rows = rows[np.argsort(blame_ranks[rows], kind="stable")]
        arcs, taken = ends[rows].ravel(), np.empty(len(rows), np.uint8)
        degrees, most = np.bincount(arcs, minlength=self.size), 2 if only_chains else len(arcs)
        traversal.join(arcs, most, degrees, np.arange(self.size), taken)
        found = np.zeros(len(self), np.bool_)
        found[rows] = taken
        return found


def product(a: Array, b: Array) -> Array:
    """Of quaternions."""
    return compose(Rotations(a, 3), Rotations(b, 3)).values


def sums(values: Array, groups: Integers, count: int) -> Array:
    return np.asarray(np.bincount(groups, values, count), np.float64)


def maxima(values: Array, groups: Integers, count: int) -> Array:
    """The largest of each group's values, or zero."""
    found = np.zeros(count)
    np.maximum.at(found, groups, values)
    return found


def grouped(groups: Integers, count: int) -> tuple[Integers, Integers]:
    """The offsets of the groups, and the rows in the order of their groups."""
    offsets, rows = offsets_of(np.bincount(groups, minlength=count)), np.empty_like(groups)
    traversal.sort_by_group(groups, offsets.copy(), rows)
    return offsets, rows


def medians(values: Array, groups: Integers, count: int) -> Array:
    """The upper one of each group's values. That of an empty group is infinite."""
    offsets, rows = grouped(groups, count)
    return group_ranked(values[rows], offsets, np.diff(offsets) // 2)
