"""The factor L·D·Lᵀ of a graph's Laplacian, found row by row (Davis 2005), and solves with it.

Step k eliminates `nodes[k]`, and `places` has each node's step. A root is held fixed, and has the
place after the last step. Right-hand sides come eight at a time, as a row of lanes for each place.
"""

from typing import TypeAlias

from ..foundations.blocks import load_padded, store_padded
from ..foundations.jit import (
    Codes,
    Integers,
    IntegersOut,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    TableOut,
    helper,
    kernel,
)
from ..foundations.lanes import WIDTH, fma, splat, totals

# The rows of the notes, with a column for each step: its parent in the elimination tree, the last
# row that has reached it, the entries in its column so far, and a stack.
PARENT, MARK, LENGTH, STACK = range(4)
NOTES = 4

# Where each column of L starts; the step and the value of each entry; and D.
_Factor: TypeAlias = tuple[Integers, Integers, Numbers, Numbers]


@kernel
def count_entries(
    starts: Integers,
    arcs: Integers,
    ends: Integers,
    nodes: Integers,
    places: Integers,
    notes: TableOut,
) -> None:
    """Row k has an entry for each step on the tree's paths from its earlier neighbours up to k."""
    for k, node in enumerate(nodes):
        notes[PARENT, k], notes[MARK, k], notes[LENGTH, k] = -1, k, 0
        for arc in arcs[starts[node] : starts[node + 1]]:
            step = places[ends[arc ^ 1]]
            while step < k and notes[MARK, step] != k:
                if notes[PARENT, step] < 0:
                    notes[PARENT, step] = k
                notes[MARK, step] = k
                notes[LENGTH, step] += 1
                step = notes[PARENT, step]


@kernel
def factor_rows(
    starts: Integers,
    arcs: Integers,
    ends: Integers,
    nodes: Integers,
    places: Integers,
    notes: TableOut,
    weights: Numbers,
    columns: Integers,
    steps: IntegersOut,
    values: NumbersOut,
    pivots: NumbersOut,
    row: NumbersOut,
    first: int,
    effort: int,
) -> int:
    """From row `first`, until about `effort` products are done. Returns the next row.

    `pivots` comes with the diagonal, and `row` as zeros.
    """
    stack = notes[STACK]
    for k in range(first, len(nodes)):
        if effort <= 0:
            return k
        top, notes[MARK, k], notes[LENGTH, k] = len(nodes), k, 0
        for arc in arcs[starts[nodes[k]] : starts[nodes[k] + 1]]:
            step, depth = places[ends[arc ^ 1]], 0
            if step < k:
                row[step] -= weights[arc >> 1]
            while step < k and notes[MARK, step] != k:
                stack[depth], notes[MARK, step] = step, k
                step, depth = notes[PARENT, step], depth + 1
            while depth:
                top, depth = top - 1, depth - 1
                stack[top] = stack[depth]
        for step in stack[top:]:
            entry, row[step], end = row[step], 0.0, columns[step] + notes[LENGTH, step]
            below, factors = steps[columns[step] : end], values[columns[step] : end]
            for at in range(len(below)):
                row[below[at]] -= factors[at] * entry
            steps[end], values[end] = k, entry / pivots[step]
            pivots[k] -= values[end] * entry
            notes[LENGTH, step] += 1
            effort -= len(below) + 1
    return len(nodes)


@helper
def _solve(factor: _Factor, lanes: NumbersOut) -> None:
    """In place, with a row for each place. The one of the roots gets zero."""
    columns, steps, values, pivots = factor
    for k in range(len(pivots)):
        own = load_padded(lanes, WIDTH * k)
        for at in range(columns[k], columns[k + 1]):
            below = WIDTH * steps[at]
            store_padded(lanes, below, fma(-values[at], own, load_padded(lanes, below)))
    for k in range(len(pivots) - 1, -1, -1):
        own = load_padded(lanes, WIDTH * k) * (1.0 / pivots[k])
        for at in range(columns[k], columns[k + 1]):
            own = fma(-values[at], load_padded(lanes, WIDTH * steps[at]), own)
        store_padded(lanes, WIDTH * k, own)
    store_padded(lanes, WIDTH * len(pivots), splat(0.0))


@kernel
def solve(
    places: Integers,
    columns: Integers,
    steps: Integers,
    values: Numbers,
    pivots: Numbers,
    lanes: NumbersOut,
    right: Rows,
    found: RowsOut,
) -> None:
    for node, place in enumerate(places):
        store_padded(lanes, WIDTH * place, splat(0.0))
        for k in range(right.shape[1]):
            lanes[WIDTH * place + k] = right[node, k]
    _solve((columns, steps, values, pivots), lanes)
    for node, place in enumerate(places):
        for k in range(right.shape[1]):
            found[node, k] = lanes[WIDTH * place + k]


@kernel
def probe(
    places: Integers,
    columns: Integers,
    steps: Integers,
    values: Numbers,
    pivots: Numbers,
    lanes: NumbersOut,
    ends: Integers,
    roots: Numbers,
    kept: Codes,
    errors: Numbers,
    absorbed: NumbersOut,
    left: NumbersOut,
) -> None:
    """Give each kept edge eight `errors`. Add up the squares of what the nodes then absorb across
    each edge, and of what they leave. `roots` are those of the weights."""
    lanes[:], at = 0.0, 0
    for edge in range(len(kept)):
        if kept[edge]:
            tail, head = WIDTH * places[ends[2 * edge]], WIDTH * places[ends[2 * edge + 1]]
            torque, at = roots[edge] * load_padded(errors, at), at + WIDTH
            store_padded(lanes, tail, load_padded(lanes, tail) - torque)
            store_padded(lanes, head, load_padded(lanes, head) + torque)
    _solve((columns, steps, values, pivots), lanes)
    at = 0
    for edge in range(len(kept)):
        tail, head = WIDTH * places[ends[2 * edge]], WIDTH * places[ends[2 * edge + 1]]
        across = roots[edge] * (load_padded(lanes, head) - load_padded(lanes, tail))
        rest, at = load_padded(errors, at) - across, at + WIDTH * kept[edge]
        sums = totals(across * across, rest * rest, 0.0, 0.0)
        absorbed[edge] += sums[0]
        left[edge] += sums[1] if kept[edge] else 0.0
