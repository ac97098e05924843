"""A graph as it was read."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from rotamend import Format

from ..errors import FileError
from ..tables.table import Array

Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Edges:
    """Edge k stands on `lines[k]`, and says that R_j ≈ R_i·rotations[k] for its `ends` i and j."""

    name: str
    layout: str
    lines: Integers
    ends: Integers
    rotations: Array
    format: Format
    weights: Array | None = None
    trusted: NDArray[np.bool_] | None = None
    notes: list[str] = field(default_factory=list)


def node_id(cell: str, name: str, line: int) -> int:
    """Exact, as GTSAM's keys use all 64 bits. NumPy writes whole numbers as 1.0e+00."""
    try:
        found = int(cell)
    except ValueError:
        try:
            number = float(cell)
        except ValueError:
            number = np.nan
        if not (number.is_integer() and abs(number) <= 2**53):
            raise FileError(name, f"the node id {cell!r} is not an integer", line) from None
        found = int(number)
    if not -(2**63) <= found < 2**63:
        raise FileError(name, f"the node id {cell} does not fit in 64 bits", line)
    return found
