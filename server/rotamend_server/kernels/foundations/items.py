"""Checks that any batch needs."""

from .blocks import load_number
from .jit import Numbers, kernel
from .lanes import WIDTH, any_lane, select, splat


@kernel
def all_within(numbers: Numbers, bound: float) -> bool:
    """Whether every magnitude is at most `bound`, which no NaN is."""
    beyond = splat(0.0)
    for start in range(0, len(numbers), WIDTH):
        beyond = select(abs(load_number(numbers, start)) <= bound, beyond, 1.0)
    return not any_lane(beyond > 0.0)
