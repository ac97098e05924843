"""A graph's Laplacian, with the roots held fixed: how the nodes yield, if edges are springs."""

import numpy as np

from ...kernels.foundations.blocks import aligned_scratch
from ...kernels.foundations.lanes import WIDTH
from ...kernels.graphs import laplacian as kernels
from ..foundations.cancellation import SLICE_WORK, checkpoint
from ..foundations.items import Array, Flags, Integers, offsets_of
from .graph import Graph
from .tuning import TUNING


class Laplacian:
    """It is factorised in the order of `nodes`, in which the `pivots` come too."""

    def __init__(self, graph: Graph, nodes: Integers, diagonal: Array) -> None:
        count, places = len(nodes), np.full(graph.size, len(nodes))
        places[nodes], notes = np.arange(count), np.empty((kernels.NOTES, count), np.int64)
        given = *graph.arcs, nodes, places, notes
        kernels.count_entries(*given)
        columns, self.pivots = offsets_of(notes[kernels.LENGTH]), diagonal[nodes]
        factor = columns, np.empty(columns[-1], np.int64), np.empty(columns[-1]), self.pivots
        row, done = np.zeros(count), 0
        while done < count:
            checkpoint()
            done = kernels.factor_rows(*given, graph.weights, *factor, row, done, SLICE_WORK)
        self._factor = places, *factor, aligned_scratch(WIDTH * (count + 1))

    def solve(self, torques: Array) -> Array:
        """For up to eight columns. The roots get zero."""
        found = np.empty(torques.shape)
        kernels.solve(*self._factor, torques, found)
        return found

    def probed(self, whole: Graph, kept: Flags) -> tuple[Array, Array]:
        """With random errors of one on its own edges, which are the `kept` ones of the `whole`: the
        mean squares of what the nodes absorb across each edge, and of what they leave."""
        squares, roots, size = np.zeros((2, len(whole))), np.sqrt(whole.weights), WIDTH * kept.sum()
        for turn in range(TUNING.probe_rounds):
            checkpoint()
            errors = whole.probes[turn * size : (turn + 1) * size]
            kernels.probe(*self._factor, whole.ends, roots, kept.view(np.uint8), errors, *squares)
        absorbed, left = squares / (TUNING.probe_rounds * WIDTH)
        return absorbed, left
