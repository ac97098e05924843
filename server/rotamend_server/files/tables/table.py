"""What the rest of the reader sees of a file: rows and columns of cells."""

import copy
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..errors import FileError
from .dialect import Dialect
from .headings import Name

Array = NDArray[np.float64]
# Wraps the chunks of a long job, given its description, to show progress.
Track = Callable[[Sequence[int], str], Iterable[int]]

# Few enough rows for their cells to stay in the cache.
CHUNK = 1000


def untracked(chunks: Sequence[int], _: str) -> Iterable[int]:
    return chunks


class Table(Protocol):
    """`lines` numbers the rows as an editor does. `numeric` lists the columns that hold numbers.

    `names` are given where the structure of the file names the columns, and `kind` says what
    structure that is.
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

    def head(self, rows: int) -> "Table":
        """The same table, with no more than these first rows."""

    def read(
        self, columns: Sequence[int], texts: Sequence[int] = (), limit: int | None = None
    ) -> tuple[Array, list[list[str]]]:
        """The numbers of `columns` (NaN where missing), and the cleaned cells of `texts`."""

    def rewritten(
        self, columns: Sequence[int], rows: NDArray[np.int64], values: Array
    ) -> Iterator[bytes]:
        """The file again, with these cells replaced where the new value is not NaN."""


class ArrayTable:
    """A .npy file, each item of whose first axis is a row."""

    def __init__(self, name: str, data: bytes) -> None:
        try:
            self._array = np.load(io.BytesIO(data), allow_pickle=False)
        except (ValueError, EOFError) as error:
            raise FileError(name, f"is not a readable .npy file: {error}") from None
        if self._array.dtype.kind not in "fiu" or not self._array.ndim or not self._array.size:
            raise FileError(
                name, f"holds no rows of numbers ({self._array.dtype}, shape {self._array.shape})"
            )
        self.name, self.dialect, self.kind, self.shape = name, Dialect(None), "", self._array.shape
        self.names: list[Name] | None = None
        self.preamble: list[str] = []
        self.ignored: list[int] = []
        self._set_rows(self._array.reshape(len(self._array), -1))

    def _set_rows(self, rows: NDArray[Any]) -> None:
        self._rows, self.width = rows, rows.shape[1]
        self.lines, self.numeric = np.arange(1, len(rows) + 1), list(range(self.width))

    def head(self, rows: int) -> "ArrayTable":
        first = copy.copy(self)
        first._set_rows(self._rows[:rows])
        return first

    def as_one_row(self, names: list[Name]) -> "ArrayTable":
        whole = copy.copy(self)
        whole.kind, whole.names = "one matrix", names
        whole._set_rows(self._rows.reshape(1, -1))
        return whole

    def narrow_column(self, column: int) -> NDArray[np.floating] | None:
        """The column in its own type, if that is a float of fewer than 64 bits."""
        is_narrow = self._rows.dtype.kind == "f" and self._rows.itemsize < 8
        return self._rows[:, column] if is_narrow else None

    def read(
        self, columns: Sequence[int], texts: Sequence[int] = (), limit: int | None = None
    ) -> tuple[Array, list[list[str]]]:
        rows = self._rows[:limit]
        return rows[:, list(columns)].astype(np.float64), [
            list(map(repr, rows[:, k].tolist())) for k in texts
        ]

    def rewritten(
        self, columns: Sequence[int], rows: NDArray[np.int64], values: Array
    ) -> Iterator[bytes]:
        """As float64: narrower numbers would drift again as they were saved."""
        changed, output = self._rows.astype(np.float64), io.BytesIO()
        cells = np.ix_(rows, np.array(columns))
        changed[cells] = np.where(np.isnan(values), changed[cells], values)
        np.save(output, changed.reshape(self._array.shape))
        yield output.getvalue()
