"""A table whose cells may lie anywhere in a text."""

import copy
import math
import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import FileError
from ..dialect import Dialect, Encoding, bare, unit_in
from ..headings import Name
from ..table import Array, Rows


class Cell(NamedTuple):
    """Its line, from 0, and its span in that line."""

    line: int
    start: int
    stop: int


class Spans:
    """The lines as one text, in which a pattern can run across them."""

    def __init__(self, text: Sequence[str]) -> None:
        self.whole, self._starts = "".join(text), [0, *accumulate(map(len, text))]

    def cell(self, start: int, stop: int) -> Cell:
        line = bisect_right(self._starts, start) - 1
        return Cell(line, start - self._starts[line], stop - self._starts[line])


class RecordTable:
    """Each record has a cell for each column, or None. `lines` has the line on which it starts."""

    def __init__(
        self,
        name: str,
        text: list[str],
        encoding: Encoding,
        dialect: Dialect,
        kind: str,
        names: list[Name] | None,
        records: Sequence[Sequence[Cell | None]],
        preamble: list[str] | None = None,
    ) -> None:
        self.name, self.dialect, self.kind, self.names = name, dialect, kind, names
        self._text, self._encoding, self._records = text, encoding, records
        self.lines = np.array([min(filter(None, record)).line + 1 for record in records], np.int64)
        self.width, self.numeric = len(records[0]), list(range(len(records[0])))
        self.preamble = text[: self.lines[0] - 1] if preamble is None else preamble
        self.ignored: list[int] = []
        self.notes: list[str] = []
        self.units = {
            k: unit for k, cell in enumerate(records[0]) if (unit := unit_in(self._written(cell)))
        }

    def take(self, rows: Rows) -> "RecordTable":
        part = copy.copy(self)
        part._records = [self._records[k] for k in np.arange(len(self.lines))[rows]]
        part.lines = self.lines[rows]
        return part

    def labels(self) -> list[str]:
        """For each record, the words before it on its line, or else those of the line above."""

        def words(line: str) -> str:
            return " ".join(re.findall(r"[^\W\d_]{2,}", line))

        starts = (min(filter(None, record)) for record in self._records)
        return [
            words(self._text[k][:start]) or (words(self._text[k - 1]) if k else "")
            for k, start, _ in starts
        ]

    def _written(self, cell: Cell | None) -> str:
        return "" if cell is None else self._text[cell.line][cell.start : cell.stop]

    def _number(self, cell: Cell | None) -> float:
        written = self._written(cell)
        if (number := self.dialect.number(written)) is None:
            assert cell is not None
            cause = f"holds {bare(written)[:40]!r}, which is not a number"
            raise FileError(self.name, cause, cell.line + 1)
        return number

    def read(
        self, columns: Sequence[int], texts: Sequence[int] = (), limit: int | None = None
    ) -> tuple[Array, list[list[str]]]:
        records = self._records[:limit]
        numbers = np.array([[self._number(record[k]) for k in columns] for record in records])
        return numbers, [[self.dialect.clean(self._written(r[k])) for r in records] for k in texts]

    def rewritten(
        self, columns: Sequence[int], rows: NDArray[np.int64], values: Array
    ) -> Iterator[bytes]:
        changes = sorted(
            (cell, number)
            for row, numbers in zip(rows.tolist(), values.tolist(), strict=True)
            for k, number in zip(columns, numbers, strict=True)
            if (cell := self._records[row][k]) and not math.isnan(number)
        )
        whole, starts = "".join(self._text), [0, *accumulate(map(len, self._text))]
        pieces, done = list[str](), 0
        for cell, number in changes:
            pieces += (
                whole[done : starts[cell.line] + cell.start],
                self.dialect.with_number(self._written(cell), number),
            )
            done = starts[cell.line] + cell.stop
        yield self._encoding.mark + "".join([*pieces, whole[done:]]).encode(self._encoding.name)


def cells_of(line: str, number: int, dialect: Dialect) -> list[Cell]:
    """Without their padding, and without the empty ones that a spreadsheet adds to short lines."""
    cells = []
    for start, stop in dialect.spans(line):
        text = line[start:stop]
        start += len(text) - len(text.lstrip())
        cells.append(Cell(number, start, start + len(text.strip())))
    while cells and not bare(line[cells[-1].start : cells[-1].stop]):
        cells.pop()
    return cells
