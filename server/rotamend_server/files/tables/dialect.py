"""How a text table is written: its encoding, its separator, and its numbers."""

import codecs
import io
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from .headings import UNITS

COMMENT = re.compile(r"""[\s"]*(#(?!N/A)|//|%)""")
MISSING = frozenset(["", "-", "--", "?", "na", "n/a", "#n/a", "nan", "-nan", "none", "null", "\\n"])
ISO_TIME = re.compile(
    r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)(?:[.,](\d+))?\s*(Z|UTC|[+-]\d\d(:?\d\d)?)?", re.I
)
_NUMBER = re.compile(
    r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?inf(inity)?", re.IGNORECASE | re.ASCII
)
_DIGITS = re.compile(r"[-+\u2212]?[\d.,]+([eE][-+]?\d+)?")
_UNIT = "|".join(sorted(UNITS, key=len, reverse=True))
_WITH_UNIT = re.compile(rf"([-+]?[\d.,]*\d(?:e[-+]?\d+)?)\s*({_UNIT})", re.IGNORECASE)
_UNIT_APART = rf"[-+\u2212]?[\d.,]*\d (?i:{_UNIT})(?!\S)"
# Groups of thousands, by whether a comma is the decimal mark. The decimals tell the marks apart.
_THOUSANDS = {
    comma: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}'’ \u00a0\u202f]\d{{3}})+({point}\d*)?")
    for comma, mark, point in ((False, ",", r"\."), (True, ".", ","))
}
_DECIMAL_POINT = re.compile(r"[-+]?[\d,]+\.\d+")
_FEWEST_GROUPED = 10  # Cells. So many do not all have three decimals by chance.
_REMARK = re.compile(r"\s(#|//).*", re.DOTALL)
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
    """A separator of None stands for any run of white space.

    With `thousands`, 1,500 is a whole number. A form such as 1,500.0 is read in any dialect.
    """

    separator: str | None
    decimal_comma: bool = False
    thousands: bool = False

    def spans(self, line: str) -> list[tuple[int, int]]:
        """Where each cell lies, with its quotes and padding."""
        if self.separator is None:
            stamp = r"\d{4}-\d\d-\d\d \d\d:\S+"
            measure = f"{_UNIT_APART}|" * _has_units(line)
            cells = re.finditer(rf'"[^"]*"|{stamp}|{measure}\S+', line)
            return [cell.span() for cell in cells]
        mark = re.escape(self.separator)
        cells = re.finditer(
            rf'(?:^|(?<={mark}))(?: *"(?:[^"]|"")*")?[^{mark}\r\n]*', line.rstrip("\r\n")
        )
        return [cell.span() for cell in cells]

    def split(self, line: str) -> list[str]:
        if '"' in line or (self.separator is None and (":" in line or _has_units(line))):
            return [line[start:stop] for start, stop in self.spans(line)]
        return line.split(self.separator)

    def clean(self, cell: str) -> str:
        """The cell without padding, a comment or a unit, and with a plain minus and point."""
        text = _unpadded(cell)
        if not text[-1:].isdigit() and (measure := _WITH_UNIT.fullmatch(text)):
            text = measure[1]
        if groups := _THOUSANDS[self.decimal_comma].fullmatch(text):
            text = self._ungrouped(text, groups[1] or "")
        return text.replace(",", ".") if self.decimal_comma else text

    def _ungrouped(self, text: str, decimals: str) -> str:
        whole = text.removesuffix(decimals)
        is_clear = decimals or self.thousands or not re.search("[.,]", whole)
        return re.sub(r"[^-+\d]", "", whole) + decimals if is_clear else text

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

    dialects = (
        Dialect(separator, comma, thousands)
        for separator in separators
        for thousands in (True, False)
        for comma in (False, True)
    )
    return max((d for d in dialects if not d.thousands or _shows_thousands(sample, d)), key=score)


def _shows_thousands(sample: list[str], dialect: Dialect) -> bool:
    """1,500 could have decimals. It has none if all such cells are alike, and something else tells.

    That is a second group, or whole numbers in the same column, or decimal points beside commas.
    """
    mark = "." if dialect.decimal_comma else ","
    rows = [list(map(_unpadded, dialect.split(line))) for line in sample if mark in line]
    marked = [
        (k, cell)
        for row in rows
        for k, cell in enumerate(row)
        if mark in cell and _DIGITS.fullmatch(cell)
    ]
    if not marked or not all(
        _THOUSANDS[dialect.decimal_comma].fullmatch(cell) for _, cell in marked
    ):
        return False
    whole = {k for row in rows for k, cell in enumerate(row) if re.fullmatch(r"-?\d{1,3}", cell)}
    data = [row for row in rows if any(mark in cell and _DIGITS.fullmatch(cell) for cell in row)]
    return (
        any(cell.count(mark) > 1 for _, cell in marked)
        or sum(k in whole for k, _ in marked) >= _FEWEST_GROUPED
        or (mark == "," and any(_DECIMAL_POINT.fullmatch(cell) for row in data for cell in row))
    )


def _unpadded(cell: str) -> str:
    return _REMARK.sub("", cell).strip(_PADDING).removeprefix('="').replace("\u2212", "-")


def _has_units(line: str) -> bool:
    """A single word such as m is more likely a flag."""
    return sum(word in UNITS for word in line.lower().split()) > 1


def unit_in(cell: str) -> str | None:
    """That of a cell such as "12.5 mm"."""
    measure = _WITH_UNIT.fullmatch(_unpadded(cell))
    return UNITS.get(measure[2].lower()) if measure else None


def bare(cell: str) -> str:
    return cell.strip(_PADDING)
