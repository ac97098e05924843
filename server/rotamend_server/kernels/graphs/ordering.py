"""An order of elimination with little fill-in, and the size of the factor that it gives.

This is approximate minimum degree (Amestoy, Davis and Duff 1996), without supervariables. SciPy's
own ordering cannot be stopped, and takes minutes on the very graphs that have to be refused.

An eliminated node becomes a clique of its neighbours, whose members stand in a pool. The list of
any other node holds its neighbours and its cliques, and never grows.
"""

from typing import Any

from ..foundations.jit import Integers, IntegersOut, TableOut, helper, kernel

# The rows of the state, with a column for each node. START and LENGTH place a node's list, or a
# clique's members. FIRST, NEXT and PREVIOUS link the nodes of each DEGREE.
START, LENGTH, DEGREE, FIRST, NEXT, PREVIOUS, IS_CLIQUE, SEEN, OUTSIDE, ORDER, COLUMN = range(11)
ROWS = 11
# The counters: nodes eliminated, entries of the pool in use, and a bound on the least degree.
DONE, USED, LEAST = range(3)
_NONE = -1


@kernel
def list_neighbours(
    starts: Integers,
    arcs: Integers,
    ends: Integers,
    nodes: Integers,
    numbers: Integers,
    state: TableOut,
    lists: IntegersOut,
) -> int:
    """Each one once, by its number among the `nodes`. Returns the length of all lists."""
    end = 0
    for k, node in enumerate(nodes):
        state[START, k] = end
        for arc in arcs[starts[node] : starts[node + 1]]:
            other = numbers[ends[arc ^ 1]]
            if other >= 0 and state[SEEN, other] != ~k:
                lists[end], state[SEEN, other], end = other, ~k, end + 1
        state[LENGTH, k] = end - state[START, k]
    return end


@helper
def _link(state: Any, node: int, degree: int) -> None:
    following = state[FIRST, degree]
    state[DEGREE, node], state[NEXT, node], state[PREVIOUS, node] = degree, following, _NONE
    state[FIRST, degree] = node
    if following != _NONE:
        state[PREVIOUS, following] = node


@helper
def _unlink(state: Any, node: int) -> None:
    following, previous = state[NEXT, node], state[PREVIOUS, node]
    if following != _NONE:
        state[PREVIOUS, following] = previous
    if previous == _NONE:
        state[FIRST, state[DEGREE, node]] = following
    else:
        state[NEXT, previous] = following


@helper
def _gather(state: Any, lists: Any, pool: Any, pivot: int, end: int, step: int) -> int:
    """Write the pivot's neighbours to the pool from `end`, and absorb its cliques."""
    state[SEEN, pivot] = step
    for entry in lists[state[START, pivot] : state[START, pivot] + state[LENGTH, pivot]]:
        if state[IS_CLIQUE, entry]:
            for node in pool[state[START, entry] : state[START, entry] + state[LENGTH, entry]]:
                if state[SEEN, node] != step:
                    state[SEEN, node], pool[end], end = step, node, end + 1
            state[LENGTH, entry] = 0
        elif state[SEEN, entry] != step:
            state[SEEN, entry], pool[end], end = step, entry, end + 1
    return end


@helper
def _prune(state: Any, lists: Any, node: int, pivot: int, step: int) -> int:
    """Drop from a list what the pivot's clique covers. Returns a bound on the other neighbours."""
    start = end = state[START, node]
    others = 0
    for entry in lists[start : start + state[LENGTH, node]]:
        if not state[IS_CLIQUE, entry]:
            adds = 0 if state[SEEN, entry] == step else 1
        elif entry == pivot:
            adds = 0
        else:
            adds = state[OUTSIDE, entry]
            if not adds:
                state[LENGTH, entry] = 0
        if adds:
            lists[end], end, others = entry, end + 1, others + adds
    lists[end], state[LENGTH, node] = pivot, end + 1 - start
    return others


@kernel
def eliminate(
    state: TableOut, lists: IntegersOut, pool: IntegersOut, counters: IntegersOut, effort: int
) -> None:
    """Go on until all are eliminated, `effort` entries have been read, or the pool may not suffice.

    Step k writes its node to ORDER, and the number of entries below its pivot to COLUMN.
    """
    count = state.shape[1]
    if not counters[DONE]:
        state[FIRST] = _NONE
        for node in range(count - 1, -1, -1):
            _link(state, node, state[LENGTH, node])
    while counters[DONE] < count and effort > 0 and counters[USED] + count <= len(pool):
        while state[FIRST, counters[LEAST]] == _NONE:
            counters[LEAST] += 1
        pivot, start, step = state[FIRST, counters[LEAST]], counters[USED], counters[DONE] + 1
        _unlink(state, pivot)
        end = _gather(state, lists, pool, pivot, start, step)
        state[START, pivot], state[LENGTH, pivot], state[IS_CLIQUE, pivot] = start, end - start, 1
        state[ORDER, step - 1], state[COLUMN, step - 1] = pivot, end - start
        counters[DONE], counters[USED] = step, end

        for node in pool[start:end]:
            effort -= state[LENGTH, node]
            for entry in lists[state[START, node] : state[START, node] + state[LENGTH, node]]:
                if state[IS_CLIQUE, entry] and entry != pivot:
                    if state[SEEN, entry] != step:
                        state[SEEN, entry], state[OUTSIDE, entry] = step, state[LENGTH, entry]
                    state[OUTSIDE, entry] = max(state[OUTSIDE, entry] - 1, 0)
        for node in pool[start:end]:
            others = min(_prune(state, lists, node, pivot, step), state[DEGREE, node] - 1)
            degree = min(others + end - start - 1, count - step - 1)
            _unlink(state, node)
            _link(state, node, degree)
            counters[LEAST] = min(counters[LEAST], degree)
