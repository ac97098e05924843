"""Finds the names and units of a table's columns in the lines above its numbers."""

import re
from dataclasses import dataclass

from .dialect import COMMENT, Dialect, bare
from .table import Table

_UNIT_WORDS = {
    "s": "s sec secs second seconds",
    "ms": "ms msec millis millisecond milliseconds",
    "us": "us µs μs usec micros microsecond microseconds",
    "ns": "ns nsec nsecs nanos nanosec nanosecond nanoseconds",
    "rad": "rad radian radians rad/s rad/sec rads-1 rad_s radps",
    "deg": "deg degree degrees ° º deg/s deg/sec degrees/s °/s º/s degs-1 deg_s dps",
    "m": "m meter meters metre metres",
    "cm": "cm centimeters centimetres",
    "mm": "mm millimeters millimetres",
    "km": "km",
    "min": "minute minutes min",
    "ticks": "ticks",
    "ft": "ft feet",
    "in": "in inch inches",
}
UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_UNIT_SUFFIX = re.compile(rf"(?<=.)(?:[\s_./]|(?<=[a-z])(?=[A-Z]))(?i:({'|'.join(UNITS)}))$")
_ANY_SEPARATOR = [Dialect(each) for each in (",", ";", "\t", None)]
# A header is sought in this many lines above the numbers.
_HEADER_LINES = 30


@dataclass(frozen=True)
class Name:
    """A heading in lower-case words. `context` holds the headings above it, if there are more rows.

    `unit` is a key of the known units, or else the heading's own spelling.
    """

    label: str
    words: tuple[str, ...]
    unit: str | None = None
    context: tuple[str, ...] = ()


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()))


def _unit(text: str) -> str:
    key = re.sub(r"[\s^()\[\]]", "", text.lower())
    return UNITS.get(key, key)


def is_unit(cell: str) -> bool:
    return _unit(cell) in _UNIT_WORDS


def parse_name(label: str, context: list[str]) -> Name:
    text, unit = label, None
    if bracket := re.search(r"\s*[(\[]([^\d()\[\]][^()\[\]]*|)[)\]]\s*$", text):
        text, unit = text[: bracket.start()], _unit(bracket[1]) or None
    elif len(text) > 2 and text.lower() in UNITS:
        text, unit = "", _unit(text)
    elif suffix := _UNIT_SUFFIX.search(text):
        text, unit = text[: suffix.start()], _unit(suffix[1])
    words = _words(text)
    if unit is None and (
        inner := next((w for w in words[1:] if w in UNITS and len(w) > 1 and w != "in"), None)
    ):
        words, unit = tuple(word for word in words if word != inner), UNITS[inner]
    return Name(label, words, unit, tuple(row.lower() for row in context if row))


def _cells(line: str, table: Table) -> list[str]:
    """The line cut into as nearly one heading for each column as any separator gives."""
    if comment := COMMENT.match(line):
        line = re.sub(r"^\s*\w+( \w+)?:\s", "", line[comment.end() :].lstrip("#/%"))
    # "t [s]" is one heading, also where spaces separate them.
    joined = re.sub(r"\s*([(\[][^()\[\]]*[)\]])", lambda unit: unit[1].replace(" ", ""), line)
    options = []
    for dialect in [table.dialect, *_ANY_SEPARATOR]:
        cells = [bare(cell) for cell in dialect.split(line if dialect.separator else joined)]
        while len(cells) > table.width and not cells[-1]:
            cells.pop()
        options.append(cells)
    return min(options, key=lambda cells: (not _fits(cells, table), abs(len(cells) - table.width)))


def _fits(cells: list[str], table: Table) -> bool:
    return table.numeric[-1] < len(cells) <= table.width


def _rows(table: Table) -> list[tuple[str, list[str]]]:
    lines = [line for line in table.preamble if line.strip(' \t\r\n,;|"')][-_HEADER_LINES:]
    return [(line, _cells(line, table)) for line in lines]


def candidates(table: Table) -> list[tuple[list[Name], bool]]:
    """Each way to read the lines above the data as a header, and whether its width fits.

    The fitting ones come first, nearest first. Each other line is tried flush left and flush right.
    """
    rows, blank = [cells for _, cells in _rows(table)], [""] * table.width
    found = []
    for at in reversed(range(len(rows))):
        labels, below = rows[at], rows[at + 1] if at + 1 < len(rows) else []
        if any(map(is_unit, below)):
            units = (unit.strip("()[]") for unit in below + blank)
            labels = [
                f"{label} [{unit}]" if is_unit(unit) else label
                for label, unit in zip(labels, units, strict=False)
            ]
        # Rows above tell apart the columns that share a heading, as motion capture exports do.
        repeats = len({label for label in labels if label}) < sum(map(bool, labels))
        above = [row + blank for row in rows[:at] if repeats and _fits(row, table)]
        fits = _fits(labels, table)
        for placed in [(labels + blank)[: table.width], (blank + labels)[-table.width :]][
            : 2 - fits
        ]:
            names = [parse_name(label, [row[k] for row in above]) for k, label in enumerate(placed)]
            found.append((names, fits))
    return sorted(found, key=lambda each: not each[1])


def may_name_an_order(table: Table) -> bool:
    """Whether a header that was not understood, or a comment, could be about the quaternion."""
    for line, cells in _rows(table):
        words = [cell for cell in cells if cell and not cell.isdecimal()]
        headed = not COMMENT.match(line) and len(words) >= len(table.numeric) - 1
        if headed or re.search(r"\bq_?[w0-4]\b|scalar|\bw\b", line, re.IGNORECASE):
            return True
    return False


def stated_rate(table: Table) -> float | None:
    found = re.search(r"rate\W*(\d+(?:\.\d+)?)\s*hz", "".join(table.preamble), re.IGNORECASE)
    return float(found[1]) or None if found else None


def stated_length_unit(table: Table) -> str | None:
    found = re.search(r"length units?\W+(\w+)", "".join(table.preamble), re.IGNORECASE)
    return UNITS.get(found[1].lower()) if found else None


def stated_order(table: Table) -> str | None:
    """A quaternion order that a comment mentions."""
    text = re.sub(r"[\W_]|q(uat)?", "", " ".join(filter(COMMENT.match, table.preamble)).lower())
    first, last = "wxyz" in text, "xyzw" in text.replace("xyzwxyz", "")
    return None if first == last else "wxyz" if first else "xyzw"
