"""How a text table is written: its encoding, its separator, and its numbers."""

import codecs
import io
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

COMMENT = re.compile(r"""[\s"]*(#(?!N/A)|//|%)""")
MISSING = frozenset(["", "-", "--", "?", "na", "n/a", "#n/a", "nan", "-nan", "none", "null", "\\n"])
ISO_TIME = re.compile(
    r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)(?:[.,](\d+))?\s*(Z|UTC|[+-]\d\d(:?\d\d)?)?", re.I
)
_NUMBER = re.compile(
    r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?inf(inity)?", re.IGNORECASE | re.ASCII
)
_DIGITS = re.compile(r"[-+\u2212]?[\d.,]+([eE][-+]?\d+)?")
_PADDING = " \t\r\n\"'\u00a0\u202f\u200b\ufeff\x1a"
_SEPARATORS = ("\t", ";", ",", "|", None)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# UTF-16 without a mark shows in this many bytes, of which about half are zero.
_SNIFFED = 1000


@dataclass(frozen=True)
class Encoding:
    name: str
    mark: bytes = b""


def decode(data: bytes) -> tuple[list[str], Encoding]:
    """The lines with their endings. Encoding them again gives the same bytes.

    A legacy code page is read as Latin-1: digits are the same in all, and no byte is lost.
    """
    encodings = [Encoding(name, mark) for mark, name in _MARKS.items() if data.startswith(mark)][:1]
    if not encodings and data[:_SNIFFED].count(0) > len(data[:_SNIFFED]) / 4:
        odd = data[1:_SNIFFED:2].count(0) > data[:_SNIFFED:2].count(0)
        encodings = [Encoding("utf-16-le" if odd else "utf-16-be")]
    *likely, last = encodings or [Encoding("utf-8"), Encoding("latin-1")]

    def lines(encoding: Encoding) -> tuple[list[str], Encoding]:
        stream = io.BytesIO(data)
        stream.seek(len(encoding.mark))
        return io.TextIOWrapper(stream, encoding.name, newline="").readlines(), encoding

    try:
        return lines(likely[0] if likely else last)
    except UnicodeDecodeError:
        return lines(last)


@dataclass(frozen=True)
class Dialect:
    """A separator of None stands for any run of white space."""

    separator: str | None
    decimal_comma: bool = False

    def spans(self, line: str) -> list[tuple[int, int]]:
        """Where each cell lies, with its quotes and padding."""
        if self.separator is None:
            stamp = r"\d{4}-\d\d-\d\d \d\d:\S+"
            return [cell.span() for cell in re.finditer(rf'"[^"]*"|{stamp}|\S+', line)]
        mark = re.escape(self.separator)
        cells = re.finditer(
            rf'(?:^|(?<={mark}))(?: *"(?:[^"]|"")*")?[^{mark}\r\n]*', line.rstrip("\r\n")
        )
        return [cell.span() for cell in cells]

    def split(self, line: str) -> list[str]:
        if '"' in line or (self.separator is None and ":" in line):
            return [line[start:stop] for start, stop in self.spans(line)]
        return line.split(self.separator)

    def clean(self, cell: str) -> str:
        """The cell without padding, quotes or a comment, and with a plain minus and point."""
        text = re.sub(r"\s(#|//).*", "", cell, flags=re.DOTALL).strip(_PADDING).removeprefix('="')
        text = text.replace("\u2212", "-")
        return text.replace(",", ".") if self.decimal_comma else text

    def number(self, cell: str) -> float | None:
        """NaN for a missing value, and None for text."""
        text = self.clean(cell)
        if text.lower() in MISSING:
            return math.nan
        return float(text) if _NUMBER.fullmatch(text) else None

    def kinds(self, cells: Sequence[str]) -> str:
        """One letter for each cell: n for a number or a stamp, t for text, - for nothing."""

        def kind(cell: str) -> str:
            value = self.number(cell)
            if value is None:
                return "n" if ISO_TIME.fullmatch(self.clean(cell)) else "t"
            return "-" if math.isnan(value) else "n"

        return "".join(map(kind, cells))

    def with_number(self, cell: str, number: float) -> str:
        text = repr(number).replace(".", "," if self.decimal_comma else ".")
        if self.separator == "," and "," in text and '"' not in cell:
            text = f'"{text}"'
        return _DIGITS.sub(text, cell, count=1)

    def replaced(self, line: str, numbers: dict[int, float]) -> str:
        """The line with other numbers in these columns, in the shortest digits that are exact.

        Padding and quotes stay, and so does a cell whose new number is NaN.
        """
        spans = self.spans(line)
        for column, number in sorted(numbers.items(), reverse=True):
            if math.isnan(number):
                continue
            start, stop = spans[column]
            line = line[:start] + self.with_number(line[start:stop], number) + line[stop:]
        return line


def sniff(sample: list[str]) -> Dialect:
    """The dialect in which most cells of these lines are numbers."""
    declared = re.match(r'"?sep=(.)', sample[0], re.IGNORECASE) if sample else None
    separators = (declared[1],) if declared else _SEPARATORS

    def score(dialect: Dialect) -> float:
        kinds = Counter("".join(dialect.kinds(dialect.split(line)) for line in sample))
        return kinds["n"] - kinds["t"] / 4

    return max((Dialect(each, comma) for each in separators for comma in (False, True)), key=score)


def bare(cell: str) -> str:
    return cell.strip(_PADDING)
