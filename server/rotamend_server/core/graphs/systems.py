"""Sparse matrices with a block for each node and each edge of a graph, and their factors."""

from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from ..foundations.cancellation import checkpoint
from ..foundations.items import EPSILON, Array, Integers, offsets_of, transposed
from ..foundations.rotations import Rotations
from .budget import Afford
from .graph import Graph, sums
from .laplacian import Laplacian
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

    def at_nodes(self, at_tails: Blocks, at_heads: Blocks) -> Blocks:
        """The sum for each node of what its edges give it."""
        graph = self.graph
        return _added(at_tails, graph.tails, graph.size) + _added(at_heads, graph.heads, graph.size)

    @cached_property
    def weighted_degrees(self) -> Array:
        """The weight of all of each node's edges."""
        return sums(self.graph.weights.repeat(2), self.graph.ends, self.graph.size)

    def blocks(self, turns: Array) -> Blocks:
        """Each edge's rotation as a block, times its weight."""
        weights = self.graph.weights[:, None, None]
        if self.graph.dimension == 2:
            return np.asarray(weights * ((turns[:, 3] - 1j * turns[:, 2]) ** 2)[:, None, None])
        return weights * Rotations(turns, 3).matrices

    def factor(self, diagonal: Blocks, blocks: Blocks) -> "SuperLU[Any]":
        """Of the Hermitian matrix that has −blocks[k] at (tail, head). It is not pivoted."""
        count, places = len(self.nodes), np.full(self.graph.size, -1)
        places[self.nodes] = steps = np.arange(count)
        tails, heads = places[self.graph.tails], places[self.graph.heads]
        is_inner = (tails >= 0) & (heads >= 0)
        tails, heads, inner = tails[is_inner], heads[is_inner], -blocks[is_inner]
        keys = [steps * (count + 1), tails * count + heads, heads * count + tails]
        entries, slots = np.unique(np.concatenate(keys), return_inverse=True)
        rows, columns = np.divmod(entries, max(count, 1))
        values = np.concatenate([diagonal[self.nodes], inner, adjoint(inner)])
        starts, size = offsets_of(np.bincount(rows, minlength=count)), count * blocks.shape[1]
        parts = _added(values, slots, len(entries)).conj(), columns, starts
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
    def laplacian(self) -> Laplacian:
        return Laplacian(self.graph, self.nodes, (1 + MARGIN) * self.weighted_degrees)


def _added(values: Blocks, places: Integers, count: int) -> Blocks:
    parts = np.ones(len(places)), places, np.arange(len(places) + 1)
    rows = values.reshape(len(values), int(np.prod(values.shape[1:])))
    found = sparse.csc_array(parts, (count, len(places))) @ rows
    return np.asarray(found).reshape(count, *values.shape[1:])
