"""The one table reader: finds the rows of numbers in a file, and can write it back with changes."""

import io
import math
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .dialect import COMMENT, Dialect, bare, decode, sniff
from .errors import FileError

Array = NDArray[np.float64]
# Wraps the chunks of a long job, given its description, to show progress.
Track = Callable[[Sequence[int], str], Iterable[int]]

CHUNK = 20_000
_SAMPLE = 120
_STARTS_LIKE_DATA = frozenset("0123456789-+.")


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


def open_table(path: str, track: Track = untracked) -> Table:
    name = "standard input" if path == "-" else path
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise FileError(name, f"cannot be read: {error.strerror}") from None
    if data.startswith(b"\x93NUMPY"):
        return ArrayTable(name, data)
    for magic, kind in (
        (b"PK\x03\x04", "a zip archive or workbook"),
        (b"\x1f\x8b", "gzip data"),
        (b"#ROSBAG", "a ROS bag"),
    ):
        if data.startswith(magic):
            raise FileError(name, f"is {kind}; export or unpack it to a text table or .npy first")
    return TextTable(name, data, track)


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


class TextTable:
    def __init__(self, name: str, data: bytes, track: Track) -> None:
        self.name, self._track = name, track
        try:
            self._text, self._encoding = decode(data)
        except UnicodeDecodeError as error:
            raise FileError(
                name, f"is not text: it starts as {error.encoding} but does not go on so"
            ) from None
        if b'"' in data:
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
        first = next(k for k, line in enumerate(self._text) if self._starts_data(line))
        self.preamble, self.ignored = self._text[:first], list[int]()
        self._rows = np.array(
            [k for k in range(first, len(self._text)) if self._is_row(k)], np.int64
        )
        self.lines = self._rows + 1
        alike = [self._kinds(self._text[k]) for k in self._rows[:: len(self._rows) // _SAMPLE + 1]]
        if self.dialect.separator is None:
            self.width = len(self._usual)
        else:
            self.width = max(len(self._usual), int(np.median([len(kinds) for kinds in alike])))
        columns = ["".join(kinds[k : k + 1] for kinds in alike) for k in range(self.width)]
        self.numeric = [k for k, kinds in enumerate(columns) if kinds.count("n") > kinds.count("t")]

    def _join_quoted_lines(self) -> None:
        """A quoted cell may hold line breaks. Emptied lines stay, to keep the numbering."""
        unclosed = re.compile(r'(?:^|[,;\t|])"(?:[^"]|"")*$')
        for k, line in enumerate(self._text):
            if line.count('"') % 2 and unclosed.search(line):
                ends = (
                    j
                    for j in range(k + 1, min(k + 20, len(self._text)))
                    if self._text[j].count('"') % 2
                )
                if (end := next(ends, None)) and re.match(
                    r'(?:[^"]|"")*"\s*(?:[,;\t|]|$)', self._text[end]
                ):
                    self._text[k : end + 1] = ["".join(self._text[k : end + 1])] + [""] * (end - k)

    def _sample(self) -> list[str]:
        spread = (
            self._text[:20]
            + self._text[20 :: len(self._text) // _SAMPLE + 1]
            + self._text[20:][-3:]
        )
        return [line for line in spread if line.strip() and not COMMENT.match(line)]

    def _kinds(self, line: str) -> str:
        return self.dialect.kinds(self._cells(line))

    def _cells(self, line: str) -> list[str]:
        cells = self.dialect.split(line)
        if self.dialect.separator is None and ("#" in line or "//" in line):
            return cells[: next((k for k, cell in enumerate(cells) if COMMENT.match(cell)), None)]
        return cells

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
        plain = kinds.count("t") <= usual.count("t") and kinds.count("n") >= enough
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
            cells = self._split_rows(chunk, max([*columns, *texts]) + 1)
            for at, column in enumerate(columns):
                numbers[start : start + len(chunk), at] = self._numbers(chunk, cells, column)
            for found, column in zip(strings, texts, strict=True):
                raw = list(map(itemgetter(column), cells))
                found += (
                    raw
                    if re.fullmatch(r"[\d.e+-]*", "".join(raw))
                    else map(self.dialect.clean, raw)
                )
        return numbers, strings

    def _split_rows(self, chunk: list[int], needed: int) -> list[tuple[str, ...]]:
        # Tuples of strings drop out of the garbage collector's sight; lists would not.
        cells = [tuple(self._cells(self._text[k])) for k in chunk]
        if set(map(len, cells)) == {self.width}:
            return cells
        # A lost or an added cell would shift the others into the wrong columns.
        for k, row in zip(chunk, cells, strict=True):
            numbers = len(self.dialect.kinds(row).rstrip("t-"))
            shifted = self.dialect.separator is None and numbers != len(self._usual.rstrip("t"))
            if len(row) < needed or numbers > self.width or (shifted and len(row) != self.width):
                raise FileError(
                    self.name, f"has {len(row)} cells, but other rows have {self.width}", k + 1
                )
        return cells

    def _numbers(self, chunk: list[int], cells: list[tuple[str, ...]], column: int) -> Any:
        raw = list(map(itemgetter(column), cells))
        try:
            return np.fromiter(map(float, raw), np.float64, len(raw))
        except ValueError:
            values = list(map(self.dialect.number, raw))
        if None in values:
            at = values.index(None)
            cause = f"column {column + 1} holds {bare(raw[at])[:40]!r}, which is not a number"
            raise FileError(self.name, cause, chunk[at] + 1)
        return values

    def rewritten(
        self, columns: Sequence[int], rows: NDArray[np.int64], values: Array
    ) -> Iterator[bytes]:
        yield self._encoding.mark
        done = 0
        for start, chunk in self._chunks(self._rows[rows], "writing"):
            lines = self._text[done : chunk[-1] + 1]
            for k, numbers in zip(chunk, values[start : start + len(chunk)].tolist(), strict=True):
                lines[k - done] = self._replaced(lines[k - done], columns, numbers)
            yield "".join(lines).encode(self._encoding.name)
            done = chunk[-1] + 1
        yield "".join(self._text[done:]).encode(self._encoding.name)

    def _replaced(self, line: str, columns: Sequence[int], numbers: list[float]) -> str:
        dialect, body = self.dialect, line.rstrip("\r\n")
        changes = [pair for pair in zip(columns, numbers, strict=True) if not math.isnan(pair[1])]
        separator = dialect.separator or " "
        cells = body.split(separator)
        bare_cells = body.split() == (
            cells if separator == " " else body.split(separator if separator == "\t" else "\n")
        )
        if bare_cells and '"' not in body and ":" not in body and not dialect.decimal_comma:
            for column, number in changes:
                cells[column] = repr(number)
            return separator.join(cells) + line[len(body) :]
        spans = dialect.spans(line)
        for column, number in sorted(changes, reverse=True):
            start, stop = spans[column]
            text = dialect.spell(number)
            if separator in text and '"' not in line[start:stop]:
                text = f'"{text}"'
            cell = re.sub(r"[-+\u2212]?[\d.,]+([eE][-+]?\d+)?", text, line[start:stop], count=1)
            line = line[:start] + cell + line[stop:]
        return line
