"""Sparse matrices with a block for each node and each edge of a graph, and their factors."""

from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from ..foundations.cancellation import checkpoint
from ..foundations.items import EPSILON, Array, offsets_of, transposed
from ..foundations.rotations import Rotations
from .budget import Afford
from .graph import Graph
from .ordering import elimination_order

# A rotation of space is a 3×3 block, and one of the plane a single complex number.
Blocks: TypeAlias = NDArray[Any]
# Of a diagonal entry: more than the rounding in a factorisation amounts to.
MARGIN = 32 * EPSILON
_RELAX = 1  # Columns. By default SuperLU pads small supernodes, and takes four times as long.
_PANEL = 8  # Columns. Narrow panels suit such small supernodes.


def adjoint(blocks: Blocks) -> Blocks:
    return transposed(blocks).conj()


class System:
    """The matrices of one graph. The roots are held fixed, and so have no rows."""

    def __init__(self, graph: Graph, afford: Afford) -> None:
        self.graph, self.nodes = graph, elimination_order(graph, afford)
        count, places = len(self.nodes), np.full(graph.size, -1)
        places[self.nodes] = diagonal = np.arange(count)
        tails, heads = places[graph.tails], places[graph.heads]
        self._inner = np.flatnonzero((tails >= 0) & (heads >= 0))
        tails, heads = tails[self._inner], heads[self._inner]
        keys = [diagonal * (count + 1), tails * count + heads, heads * count + tails]
        entries, slots = np.unique(np.concatenate(keys), return_inverse=True)
        rows, self._columns = np.divmod(entries, max(count, 1))
        self._starts = offsets_of(np.bincount(rows, minlength=count))
        self._into_slots = _adder(slots, len(entries))
        self._into_tails = _adder(graph.tails, graph.size)
        self._into_heads = _adder(graph.heads, graph.size)

    def at_nodes(self, at_tails: Blocks, at_heads: Blocks) -> Blocks:
        """The sum for each node of what its edges give it."""
        return _added(self._into_tails, at_tails) + _added(self._into_heads, at_heads)

    @cached_property
    def weighted_degrees(self) -> Array:
        """The weight of all of each node's edges."""
        return self.at_nodes(self.graph.weights, self.graph.weights)

    def blocks(self, turns: Array) -> Blocks:
        """Each edge's rotation as a block, times its weight."""
        weights = self.graph.weights[:, None, None]
        if self.graph.dimension == 2:
            return np.asarray(weights * ((turns[:, 3] - 1j * turns[:, 2]) ** 2)[:, None, None])
        return weights * Rotations(turns, 3).matrices

    def factor(self, diagonal: Blocks, blocks: Blocks) -> "SuperLU[Any]":
        """Of the Hermitian matrix that has −blocks[k] at (tail, head). It is not pivoted."""
        inner, size = -blocks[self._inner], len(self.nodes) * blocks.shape[1]
        values = np.concatenate([diagonal[self.nodes], inner, adjoint(inner)])
        parts = _added(self._into_slots, values).conj(), self._columns, self._starts
        # The conjugate, stored by rows, is the matrix itself stored by columns.
        matrix = sparse.bsr_array(parts, (size, size)).tocsr().T
        checkpoint()
        return splu(matrix, "NATURAL", 0.0, _RELAX, _PANEL, {"SymmetricMode": True})

    def solve(self, factor: "SuperLU[Any]", right: Blocks) -> Blocks:
        """Both sides have a row or a block for each node. The roots get zero."""
        found, own = np.zeros_like(right), right[self.nodes]
        found[self.nodes] = factor.solve(own.reshape(-1, right.shape[-1])).reshape(own.shape)
        return found

    @cached_property
    def laplacian(self) -> "SuperLU[Any]":
        diagonal = (1 + MARGIN) * self.weighted_degrees[:, None, None]
        return self.factor(diagonal, self.graph.weights[:, None, None])

    def solve_laplacian(self, sources: Array) -> Array:
        """How far the nodes yield to these torques, if the edges are springs."""
        return self.solve(self.laplacian, sources)


def _adder(places: NDArray[np.integer], count: int) -> "sparse.csc_array[np.float64]":
    parts = np.ones(len(places)), places, np.arange(len(places) + 1)
    return sparse.csc_array(parts, (count, len(places)))


def _added(adder: "sparse.csc_array[np.float64]", values: Blocks) -> Blocks:
    rows = values.reshape(len(values), int(np.prod(values.shape[1:])))
    return np.asarray(adder @ rows).reshape(adder.shape[0], *values.shape[1:])
