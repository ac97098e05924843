"""What the rest of the reader sees of a file: rows and columns of cells."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from .dialect import Dialect
from .errors import FileError

Array = NDArray[np.float64]
# Wraps the chunks of a long job, given its description, to show progress.
Track = Callable[[Sequence[int], str], Iterable[int]]

# Few enough rows for their cells to stay in the cache.
CHUNK = 1000


def untracked(chunks: Sequence[int], _: str) -> Iterable[int]:
    return chunks


class Table(Protocol):
    """`lines` numbers the rows as an editor does. `numeric` lists the columns that hold numbers."""

    name: str
    lines: NDArray[np.int64]
    width: int
    numeric: list[int]
    preamble: list[str]
    dialect: Dialect
    ignored: list[int]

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
        self._rows = self._array.reshape(len(self._array), -1)
        self.name, self.dialect, self.width = name, Dialect(None), self._rows.shape[1]
        self.lines, self.numeric = np.arange(1, len(self._rows) + 1), list(range(self.width))
        self.preamble: list[str] = []
        self.ignored: list[int] = []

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
