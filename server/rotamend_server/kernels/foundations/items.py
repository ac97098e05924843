"""Checks and sizes that any batch needs."""

import math

from .blocks import load_number
from .jit import Numbers, NumbersOut, Rows, View, helper, kernel
from .lanes import WIDTH, any_lane, select, splat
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
    largest = 0.0
    for number in row:
        largest = max(largest, abs(number))
    return float(unit_of(largest if largest > 0.0 else 0.5))


@kernel
def units(rows: Rows, result: NumbersOut) -> None:
    for k in range(len(rows)):
        result[k] = _unit(rows[k])


@kernel
def norms(rows: Rows, result: NumbersOut) -> None:
    for k in range(len(rows)):
        unit, squares = _unit(rows[k]), 0.0
        shrink = 1.0 / unit
        for number in rows[k]:
            squares += (shrink * number) ** 2
        result[k] = unit * math.sqrt(squares)
