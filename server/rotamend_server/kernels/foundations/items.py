"""Checks and sizes that any batch needs."""

import math

from .blocks import load_number, load_padded
from .jit import Numbers, NumbersOut, Rows, View, helper, kernel
from .lanes import WIDTH, any_lane, fma, largest, select, splat, total
from .vectors import unit_of


@kernel
def all_within(numbers: Numbers, bound: float) -> bool:
    """Whether every magnitude is at most `bound`, which no NaN is."""
    beyond = splat(0.0)
    for start in range(0, len(numbers), WIDTH):
        beyond = select(abs(load_number(numbers, start)) <= bound, beyond, 1.0)
    return not any_lane(beyond > 0.0)


@helper
def _unit(row: View) -> float:
    peak, whole = 0.0, len(row) // WIDTH * WIDTH
    if whole:
        peaks = splat(0.0)
        for start in range(0, whole, WIDTH):
            peaks = max(peaks, abs(load_padded(row, start)))
        peak = largest(peaks)
    for number in row[whole:]:
        peak = max(peak, abs(number))
    return float(unit_of(peak if peak > 0.0 else 0.5))


@helper
def _scaled_squares(row: View, shrink: float) -> float:
    squares, whole = 0.0, len(row) // WIDTH * WIDTH
    if whole:
        sums = splat(0.0)
        for start in range(0, whole, WIDTH):
            scaled = shrink * load_padded(row, start)
            sums = fma(scaled, scaled, sums)
        squares = total(sums)
    for number in row[whole:]:
        squares += (shrink * number) ** 2
    return squares


@kernel
def units(rows: Rows, result: NumbersOut) -> None:
    for k in range(len(rows)):
        result[k] = _unit(rows[k])


@kernel
def norms(rows: Rows, result: NumbersOut) -> None:
    for k in range(len(rows)):
        unit = _unit(rows[k])
        result[k] = unit * math.sqrt(_scaled_squares(rows[k], 1.0 / unit))
