"""What a graph costs: a part that its size gives, and a part that only its fill-in shows."""

from collections.abc import Callable
from typing import TypeAlias

from ..foundations.costs import Cost

# Is told the most that a factorisation is known to need so far. Raises if that is too much.
Afford: TypeAlias = Callable[[Cost], None]

# Nanoseconds and bytes for each edge, and nanoseconds again if edges may be rejected.
_EDGE_WORK, _EDGE_BYTES, _REJECTION_WORK = 5_000, 1_500, 50_000
# SuperLU's nanoseconds for a product in a dense block and for an entry, and the entry's bytes in
# both factors and in the copy from which the pivots are read.
_PRODUCT_WORK, _ENTRY_WORK, _ENTRY_BYTES = 0.3, 80, 56


def cost(edges: int, *, rejects: bool) -> Cost:
    return Cost(edges * (_EDGE_WORK + rejects * _REJECTION_WORK), edges * _EDGE_BYTES)


def factor_cost(entries: float, products: float, dimension: int) -> Cost:
    """Of the proof, from the sums of a scalar factor's column lengths and of their squares."""
    # A block is a complex number in the plane, and a 3×3 matrix in space.
    numbers, operations = (2, 4) if dimension == 2 else (9, 27)
    work = _PRODUCT_WORK * operations * products + _ENTRY_WORK * numbers * entries
    return Cost(int(work), int(_ENTRY_BYTES * numbers * entries))
