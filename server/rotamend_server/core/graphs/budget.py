"""What a graph costs: a part that its size gives, and a part that only its fill-in shows."""

from collections.abc import Callable
from typing import TypeAlias

from ..foundations.costs import Cost

# Is told the most that a factorisation is known to need so far. Raises if that is too much.
Afford: TypeAlias = Callable[[Cost], None]

_EDGE_COST = Cost(work=5_000, memory=1_500)
_REJECTION_COST = Cost(work=50_000)  # For each edge, if edges may be rejected.
_PRODUCT_WORK = 0.3  # ns for a product in one of SuperLU's dense blocks.
_ENTRY_WORK = 80  # ns for an entry of the factor.
_ENTRY_BYTES = 56  # In both factors, and in the copy from which the pivots are read.


def cost(edges: int, *, rejects: bool) -> Cost:
    return (_EDGE_COST + _REJECTION_COST * rejects) * edges


def factor_cost(entries: float, products: float, dimension: int) -> Cost:
    """Of the proof, from the sums of a scalar factor's column lengths and of their squares."""
    # A block is a complex number in the plane, and a 3×3 matrix in space.
    numbers, operations = (2, 4) if dimension == 2 else (9, 27)
    work = _PRODUCT_WORK * operations * products + _ENTRY_WORK * numbers * entries
    return Cost(int(work), int(_ENTRY_BYTES * numbers * entries))
