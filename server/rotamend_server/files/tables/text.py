"""Finds the rows of numbers in a text file, and can write it back with some cells changed."""

import copy
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import FileError
from .dialect import COMMENT, Encoding, bare, sniff, unit_in
from .headings import Name, is_unit
from .table import CHUNK, Array, Rows, Track

_SAMPLE = 120  # Lines from all over the file, which are enough to show its dialect,
_FIRST_LINES = 20  # and lines from its start, where a header would be.
_STARTS_LIKE_DATA = frozenset("0123456789-+.")
# A quote that is not closed within this many lines is a stray one.
_LONGEST_CELL_LINES = 20


class TextTable:
    def __init__(
        self, name: str, text: list[str], encoding: Encoding, track: Track, *, has_quotes: bool
    ) -> None:
        self.name, self._text, self._encoding, self._track = name, list(text), encoding, track
        self.kind, self.notes = "", list[str]()
        self.names: list[Name] | None = None
        if has_quotes:
            self._join_quoted_lines()
        sample = self._sample()
        self.dialect = sniff(sample)
        shapes = [kinds for line in sample if "n" in (kinds := self._kinds(line))]
        if not shapes:
            raise FileError(name, "holds no rows of numbers")
        # The shape of most numbers in the file. Empty cells at the end of a row do not count.
        votes = Counter[str]()
        for kinds in shapes:
            votes[kinds.rstrip("-")] += kinds.count("n") ** 2
        self._usual = votes.most_common(1)[0][0]
        first = next((k for k, line in enumerate(self._text) if self._is_first_row(k, line)), None)
        if first is None:
            raise FileError(name, "holds no rows of numbers")
        self.preamble, self.ignored = self._text[:first], list[int]()
        self._rows = np.array(
            [k for k in range(first, len(self._text)) if self._is_row(k)], np.int64
        )
        self.lines = self._rows + 1
        spread = [self._cells(self._text[k]) for k in self._rows[:: len(self._rows) // _SAMPLE + 1]]
        alike = list(map(self.dialect.kinds, spread))
        if self.dialect.separator is None:
            self.width = len(self._usual)
        else:
            self.width = max(len(self._usual), int(np.median([len(kinds) for kinds in alike])))
        columns = ["".join(kinds[k : k + 1] for kinds in alike) for k in range(self.width)]
        self.numeric = [k for k, kinds in enumerate(columns) if kinds.count("n") > kinds.count("t")]
        if not self.numeric:
            raise FileError(name, "has no column that holds numbers")
        self.units = {
            k: unit for row in spread for k, cell in enumerate(row) if (unit := unit_in(cell))
        }

    def take(self, rows: Rows) -> "TextTable":
        part = copy.copy(self)
        part._rows, part.lines = self._rows[rows], self.lines[rows]
        return part

    def _join_quoted_lines(self) -> None:
        """A quoted cell may hold line breaks. Emptied lines stay, to keep the numbering."""
        unclosed = re.compile(r'(?:^|[,;\t|])"(?:[^"]|"")*$')
        for k, line in enumerate(self._text):
            if line.count('"') % 2 and unclosed.search(line):
                ends = (
                    j
                    for j in range(k + 1, min(k + _LONGEST_CELL_LINES, len(self._text)))
                    if self._text[j].count('"') % 2
                )
                if (end := next(ends, None)) and re.match(
                    r'(?:[^"]|"")*"\s*(?:[,;\t|]|$)', self._text[end]
                ):
                    self._text[k : end + 1] = ["".join(self._text[k : end + 1])] + [""] * (end - k)

    def _sample(self) -> list[str]:
        spread = (
            self._text[:_FIRST_LINES]
            + self._text[_FIRST_LINES :: len(self._text) // _SAMPLE + 1]
            + self._text[_FIRST_LINES:][-3:]
        )
        return [line for line in spread if line.strip() and not COMMENT.match(line)]

    def _kinds(self, line: str) -> str:
        return self.dialect.kinds(self._cells(line))

    def _cells(self, line: str) -> list[str]:
        cells = self.dialect.split(line)
        if self.dialect.separator is None and ("#" in line or "//" in line):
            return cells[: next((k for k, cell in enumerate(cells) if COMMENT.match(cell)), None)]
        return cells

    def _is_first_row(self, k: int, line: str) -> bool:
        """A lone number above a header is a setting, even if a spreadsheet has padded its line."""
        if not self._starts_data(line):
            return False
        if self._kinds(line).rstrip("-") != "n" or self._usual.count("n") < 3:
            return True
        below = (each for each in self._text[k + 1 : k + _FIRST_LINES] if not COMMENT.match(each))
        return "n" in next(
            (kinds for each in below if (kinds := self._kinds(each).strip("-"))), "n"
        )

    def _starts_data(self, line: str) -> bool:
        """A damaged first row must count as data, or it would pass for a title without a word."""
        if COMMENT.match(line):
            return False
        cells = [bare(cell) for cell in self._cells(line)]
        kinds, usual = self.dialect.kinds(cells), self._usual
        if len(usual) > 3 and [cell for cell in cells if cell] == [
            str(k) for k in range(kinds.count("n"))
        ]:
            return False  # The column numbers that pandas writes.
        enough = 1 if len(kinds) >= len(usual) else min(2, usual.count("n"))
        # Units where rows have numbers belong to the header, and so does text with few numbers.
        strays = [
            cell
            for cell, kind, wanted in zip(cells, kinds, usual, strict=False)
            if kind + wanted == "tn"
        ]
        if any(map(is_unit, strays)):
            return False
        sparse_text = "t" in kinds and kinds.count("n") <= usual.count("n") / 2
        plain = not strays and not sparse_text and kinds.count("n") >= enough
        return plain or kinds.count("n") > usual.count("n") / 2 + (len(kinds) != len(usual))

    def _is_row(self, k: int) -> bool:
        line = self._text[k]
        if line[:1] in _STARTS_LIKE_DATA and line[1:2] != "-":
            return True
        if COMMENT.match(line) or not line.strip(' \t\r\n,;|"\x1a'):
            return False
        kinds = self._kinds(line)
        if "t" in kinds and "n" not in kinds:
            self.ignored.append(k + 1)
            return False
        return True

    def _chunks(self, rows: NDArray[np.int64], doing: str) -> Iterator[tuple[int, list[int]]]:
        for start in self._track(range(0, len(rows), CHUNK), f"{doing} {self.name}"):
            yield start, rows[start : start + CHUNK].tolist()

    def read(
        self, columns: Sequence[int], texts: Sequence[int] = (), limit: int | None = None
    ) -> tuple[Array, list[list[str]]]:
        rows = self._rows[:limit]
        numbers, strings = np.empty((len(rows), len(columns))), [list[str]() for _ in texts]
        for start, chunk in self._chunks(rows, "reading"):
            cells, _ = self._plain_columns(chunk) or (
                self._any_columns(chunk, max([0, *columns, *texts]) + 1),
                "",
            )
            for at, column in enumerate(columns):
                numbers[start : start + len(chunk), at] = self._numbers(
                    chunk, cells[column], column
                )
            for found, column in zip(strings, texts, strict=True):
                raw = cells[column]
                if not self.dialect.thousands and re.fullmatch(r"[\d.e+-]*", "".join(raw)):
                    found += raw
                else:
                    self._check_units(chunk, raw, column)
                    found += map(self.dialect.clean, raw)
        return numbers, strings

    def _plain_columns(self, chunk: list[int]) -> tuple[list[Sequence[str]], str] | None:
        """The columns and the line ending, if the rows are bare cells between single separators.

        Most large files are, and they can be cut up and put together with no loop in Python.
        """
        lines, separator = [self._text[k] for k in chunk], self.dialect.separator or " "
        text, ending = "".join(lines), lines[0][len(lines[0].rstrip("\r\n")) :]
        is_ended = bool(ending) and text.endswith(ending)
        if not is_ended or set(map(str.count, lines, repeat(separator))) != {self.width - 1}:
            return None
        text = text.replace(ending, separator)
        unusual = set(' \t\r\n"#/:') - {separator}
        if self.dialect.decimal_comma or any(each in text for each in unusual):
            return None
        *cells, rest = text.split(separator)
        if rest or (self.dialect.separator is None and "" in cells):
            return None
        return [cells[column :: self.width] for column in range(self.width)], ending

    def _any_columns(self, chunk: list[int], needed: int) -> list[Sequence[str]]:
        # Tuples of strings drop out of the garbage collector's sight; lists would not.
        cells = [tuple(self._cells(self._text[k])) for k in chunk]
        # A lost or an added cell would shift the others into the wrong columns.
        for k, row in zip(chunk, cells, strict=True):
            if len(row) != self.width:
                numbers = len(self.dialect.kinds(row).rstrip("t-"))
                shifted = self.dialect.separator is None and numbers != len(self._usual.rstrip("t"))
                if len(row) < needed or numbers > self.width or shifted:
                    raise FileError(
                        self.name, f"has {len(row)} cells, but other rows have {self.width}", k + 1
                    )
        return list(zip(*cells, strict=False))

    def _numbers(self, chunk: list[int], raw: Sequence[str], column: int) -> Any:
        if not self.dialect.thousands:
            with suppress(ValueError):
                return np.fromiter(map(float, raw), np.float64, len(raw))
        values = list(map(self.dialect.number, raw))
        if None in values:
            at = values.index(None)
            cause = f"column {column + 1} holds {bare(raw[at])[:40]!r}, which is not a number"
            raise FileError(self.name, cause, chunk[at] + 1)
        self._check_units(chunk, raw, column)
        return values

    def _check_units(self, chunk: list[int], raw: Sequence[str], column: int) -> None:
        if column not in self.numeric or not re.search(r"[^\d\s.,eE+\-\"]", "".join(raw)):
            return
        for k, cell in zip(chunk, raw, strict=True):
            if unit_in(cell) not in (None, self.units.get(column)):
                cause = f"column {column + 1} holds {bare(cell)!r}, but other rows another unit"
                raise FileError(self.name, cause, k + 1)

    def rewritten(
        self, columns: Sequence[int], rows: NDArray[np.int64], values: Array
    ) -> Iterator[bytes]:
        yield self._encoding.mark
        done = 0
        for start, chunk in self._chunks(self._rows[rows], "writing"):
            lines = self._text[done : chunk[-1] + 1]
            for k, line in zip(
                chunk,
                self._changed_lines(chunk, columns, values[start : start + len(chunk)]),
                strict=True,
            ):
                lines[k - done] = line
            yield "".join(lines).encode(self._encoding.name)
            done = chunk[-1] + 1
        yield "".join(self._text[done:]).encode(self._encoding.name)

    def _changed_lines(self, chunk: list[int], columns: Sequence[int], values: Array) -> list[str]:
        if not (plain := self._plain_columns(chunk)):
            changes = (dict(zip(columns, row, strict=True)) for row in values.tolist())
            return list(map(self.dialect.replaced, (self._text[k] for k in chunk), changes))
        cells, ending = plain
        for column, numbers in zip(columns, values.T, strict=True):
            texts = list(map(repr, numbers.tolist()))
            for row in np.flatnonzero(np.isnan(numbers)).tolist():
                texts[row] = cells[column][row]
            cells[column] = texts
        return [
            line + ending
            for line in map((self.dialect.separator or " ").join, zip(*cells, strict=True))
        ]
