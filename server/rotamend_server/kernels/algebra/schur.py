"""Reads the planes of a rotation off its real Schur form."""

import math

from ..foundations.jit import IntegersOut, RowsOut, Stack, StackOut, View, helper, kernel


@helper
def _insert(
    order: IntegersOut, angles: View, count: int, angle: float, first: int, second: int
) -> None:
    """Among `count` turns in ascending order."""
    while count and (angles[count - 1], order[2 * count - 2]) > (angle, first):
        angles[count] = angles[count - 1]
        order[2 * count], order[2 * count + 1] = order[2 * count - 2], order[2 * count - 1]
        count -= 1
    angles[count], order[2 * count], order[2 * count + 1] = angle, first, second


@kernel
def pair_columns(
    forms: Stack, vectors: Stack, order: IntegersOut, bases: StackOut, angles: RowsOut
) -> None:
    """A 2×2 block is a turn. Kept axes pair up, and so do reversed ones. `order` is scratch."""
    n = len(order)
    for item in range(len(forms)):
        form, turns, count, i, kept, reversed_ = forms[item], angles[item], 0, 0, -1, -1
        while i < n:
            if i + 1 < n and form[i + 1, i] != 0.0:
                sine, cosine = form[i + 1, i] - form[i, i + 1], form[i, i] + form[i + 1, i + 1]
                first, second = (i, i + 1) if sine > 0.0 else (i + 1, i)
                _insert(order, turns, count, math.atan2(abs(sine), cosine), first, second)
                count, i = count + 1, i + 2
                continue
            is_kept = form[i, i] > 0.0
            partner = kept if is_kept else reversed_
            if partner >= 0:
                _insert(order, turns, count, 0.0 if is_kept else math.pi, partner, i)
                count += 1
            waiting = -1 if partner >= 0 else i
            kept, reversed_ = (waiting, reversed_) if is_kept else (kept, waiting)
            i += 1
        if n % 2:
            order[n - 1] = max(kept, reversed_)
        for row in range(n):
            for column in range(n):
                bases[item, row, column] = vectors[item, row, order[column]]
