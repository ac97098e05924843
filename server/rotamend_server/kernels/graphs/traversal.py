"""Traversals of a graph: spanning trees, bridges and short cycles.

Node i leaves by the `arcs` from `starts[i]` to `starts[i + 1]`. Arc 2k follows edge k from its
tail to its head, and arc 2k + 1 goes back. So arc x leads from `ends[x]` to `ends[x ^ 1]`.
"""

import math
from typing import Any

from ..foundations.jit import (
    CodesOut,
    Integers,
    IntegersOut,
    NumbersOut,
    Rows,
    RowsOut,
    TableOut,
    View,
    helper,
    kernel,
)
from ..foundations.quaternions import (
    ONE,
    Quaternion,
    conjugate,
    multiply,
    read_quaternion,
    renormalized,
    vector_part,
    write_quaternion,
)
from ..foundations.vectors import norm

_NONE = -1
_MOST_CYCLES = 32  # The search from one edge ends then, as each further one lowers the evidence,
MOST_ARCS = 2048  # or after so many arcs, to keep its cost even.
_MOST_FROM_ONE = 512  # Arcs. A hub must not use them all.
# The rows of its notes, with a column for each node.
_MARK, _ARRIVAL, _QUEUE = range(3)
NOTES = 3


@kernel
def sort_by_group(groups: Integers, next_places: IntegersOut, rows: IntegersOut) -> None:
    for row, group in enumerate(groups):
        rows[next_places[group]] = row
        next_places[group] += 1


@helper
def _onward(attitude: View, turns: Rows, arc: int) -> Quaternion:
    turn = read_quaternion(turns[arc >> 1])
    return multiply(read_quaternion(attitude), conjugate(turn) if arc & 1 else turn)


@kernel
def span(
    starts: Integers,
    arcs: Integers,
    ends: Integers,
    turns: Rows,
    order: IntegersOut,
    arrivals: IntegersOut,
    components: IntegersOut,
    attitudes: RowsOut,
) -> None:
    """Go breadth first from the lowest node of each component, and chain the rotations."""
    components[:] = _NONE
    read = written = count = 0
    for root in range(len(order)):
        if components[root] != _NONE:
            continue
        order[written], arrivals[root], components[root] = root, _NONE, count
        write_quaternion(attitudes[root], ONE)
        written, count = written + 1, count + 1
        while read < written:
            node, read = order[read], read + 1
            for arc in arcs[starts[node] : starts[node + 1]]:
                other = ends[arc ^ 1]
                if components[other] == _NONE:
                    order[written], arrivals[other], components[other] = other, arc, count - 1
                    reached = renormalized(_onward(attitudes[node], turns, arc))
                    write_quaternion(attitudes[other], reached)
                    written += 1


@kernel
def sum_cycles(
    order: Integers, arrivals: Integers, ends: Integers, sums: IntegersOut, tags: IntegersOut
) -> None:
    """Give each edge of the tree the XOR of the tags of the edges whose cycles pass through it.

    The tree's own tags must come as zero.
    """
    sums[:] = 0
    for arc in range(len(ends)):
        sums[ends[arc]] ^= tags[arc >> 1]
    for node in order[::-1]:
        if arrivals[node] != _NONE:
            tags[arrivals[node] >> 1] = sums[node]
            sums[ends[arrivals[node]]] ^= sums[node]


@helper
def _lower_back_to_root(scores: Any, notes: Any, ends: Any, node: int, score: float) -> None:
    arc = notes[_ARRIVAL, node]
    while arc != _NONE:
        scores[arc >> 1] = min(scores[arc >> 1], score)
        arc = notes[_ARRIVAL, ends[arc]]


@kernel
def score_cycles(
    starts: Integers,
    arcs: Integers,
    ends: Integers,
    turns: Rows,
    is_planar: bool,
    first: int,
    last: int,
    notes: TableOut,
    attitudes: RowsOut,
    scores: NumbersOut,
) -> None:
    """Search from both ends of each of these edges, for the cycle that closes best.

    A cycle's score is the chance that a random rotation closes as well, times the number of cycles
    tried so far. It lowers the scores of all its edges.
    """
    for edge in range(first, last):
        for side in range(2):
            node = ends[2 * edge + side]
            notes[_MARK, node], notes[_ARRIVAL, node] = 2 * edge + side, _NONE
            notes[_QUEUE, side] = node
            write_quaternion(attitudes[node], read_quaternion(turns[edge]) if side else ONE)
        read, written, taken, tried, best, closing = 0, 2, 0, 0, math.inf, _NONE
        while read < written and taken < MOST_ARCS and tried < _MOST_CYCLES:
            node, read = notes[_QUEUE, read], read + 1
            mark, count = notes[_MARK, node], min(starts[node + 1] - starts[node], _MOST_FROM_ONE)
            # From here on, the other side takes no cycle that ends at this node.
            notes[_MARK, node], taken = ~mark, taken + count
            for arc in arcs[starts[node] : starts[node] + count]:
                other = ends[arc ^ 1]
                if notes[_MARK, other] == mark ^ 1 and arc >> 1 != edge:
                    reached = _onward(attitudes[node], turns, arc)
                    left = multiply(reached, conjugate(read_quaternion(attitudes[other])))
                    angle, tried = 2.0 * norm(vector_part(left)), tried + 1
                    score = tried * angle / math.pi * (1.0 if is_planar else angle * angle / 6.0)
                    if score < best:
                        best, closing = score, arc
                elif notes[_MARK, other] >> 1 not in (edge, ~edge):
                    notes[_MARK, other], notes[_ARRIVAL, other] = mark, arc
                    notes[_QUEUE, written], written = other, written + 1
                    write_quaternion(attitudes[other], _onward(attitudes[node], turns, arc))
        if closing != _NONE:
            scores[edge] = min(scores[edge], best)
            scores[closing >> 1] = min(scores[closing >> 1], best)
            _lower_back_to_root(scores, notes, ends, ends[closing], best)
            _lower_back_to_root(scores, notes, ends, ends[closing ^ 1], best)


@helper
def _root(parents: Any, node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@kernel
def join(
    ends: Integers, most_degree: int, degrees: IntegersOut, parents: IntegersOut, taken: CodesOut
) -> None:
    """Take each edge in turn that joins two sets, one of which has at most `most_degree` edges."""
    for k in range(len(taken)):
        a, b = _root(parents, ends[2 * k]), _root(parents, ends[2 * k + 1])
        taken[k] = a != b and min(degrees[a], degrees[b]) <= most_degree
        if taken[k]:
            parents[max(a, b)], degrees[min(a, b)] = min(a, b), degrees[a] + degrees[b] - 2
