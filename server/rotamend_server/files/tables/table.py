"""What the rest of the reader sees of a file: rows and columns of cells."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from .dialect import Dialect
from .headings import Name

Array = NDArray[np.float64]
Rows = slice | NDArray[np.intp]
# Wraps the chunks of a long job, given its description, to show progress.
Track = Callable[[Sequence[int], str], Iterable[int]]

# Few enough rows for their cells to stay in the cache.
CHUNK = 1000


def untracked(chunks: Sequence[int], _: str) -> Iterable[int]:
    return chunks


class Table(Protocol):
    """`lines` numbers the rows as an editor does. `numeric` lists the columns that hold numbers.

    `names` are given where the structure of the file names the columns, and `kind` says what
    structure that is. `units` has the columns whose cells state a unit themselves. `notes`
    are for the summary.
    """

    name: str
    kind: str
    names: list[Name] | None
    lines: NDArray[np.int64]
    width: int
    numeric: list[int]
    preamble: list[str]
    dialect: Dialect
    ignored: list[int]
    units: dict[int, str]
    notes: list[str]

    def take(self, rows: Rows) -> "Table":
        """The same table, with only these rows."""

    def read(
        self, columns: Sequence[int], texts: Sequence[int] = (), limit: int | None = None
    ) -> tuple[Array, list[list[str]]]:
        """The numbers of `columns` (NaN where missing), and the cleaned cells of `texts`."""

    def rewritten(
        self, columns: Sequence[int], rows: NDArray[np.int64], values: Array
    ) -> Iterator[bytes]:
        """The file again, with these cells replaced where the new value is not NaN."""
