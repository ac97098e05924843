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
    "ft": "ft feet",
    "in": "in inch inches",
}
UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_UNIT_SUFFIX = re.compile(rf"(?<=.)(?:[\s_./]|(?<=[a-z])(?=[A-Z]))(?i:({'|'.join(UNITS)}))$")
_ANY_SEPARATOR = [Dialect(each) for each in (",", ";", "\t", None)]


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


def parse_name(label: str, context: tuple[str, ...] = ()) -> Name:
    text, unit = label, None
    if bracket := re.search(r"\s*[(\[]([^\d()\[\]][^()\[\]]*|)[)\]]\s*$", text):
        text, unit = text[: bracket.start()], _unit(bracket[1]) or None
    elif len(text) > 2 and text.lower() in UNITS:
        text, unit = "", _unit(text)
    elif suffix := _UNIT_SUFFIX.search(text):
        text, unit = text[: suffix.start()], _unit(suffix[1])
    return Name(label, _words(text), unit, tuple(row.lower() for row in context if row))


def _headings(line: str, table: Table) -> list[str] | None:
    """The line as one heading for each column, if it can be that."""
    comment = COMMENT.match(line)
    text = (
        re.sub(r"^\s*\w+( \w+)?:\s", "", line[comment.end() :].lstrip("#/%")) if comment else line
    )
    needed = table.numeric[-1] + 1
    for dialect in [table.dialect, *_ANY_SEPARATOR]:
        # "t [s]" is one heading, also where spaces separate them.
        joined = re.sub(r"\s*([(\[][^()\[\]]*[)\]])", lambda m: m[1].replace(" ", ""), text)
        cells = [bare(cell) for cell in dialect.split(text if dialect.separator else joined)]
        while len(cells) > table.width and not cells[-1]:
            cells.pop()
        if needed <= len(cells) <= table.width:
            return cells + [""] * (table.width - len(cells))
    return None


def candidates(table: Table) -> list[list[Name]]:
    """Each way to read the lines above the data as a header, nearest first."""
    lines = [line for line in table.preamble if line.strip(' \t\r\n,;|"')][-30:]
    rows = [_headings(line, table) for line in lines]
    found = []
    for at in reversed(range(len(rows))):
        if (labels := rows[at]) is None:
            continue
        below = rows[at + 1] if at + 1 < len(rows) else None
        if below and any(_unit(cell) in _UNIT_WORDS for cell in below):
            labels = [
                f"{label} [{unit.strip('()[]')}]" for label, unit in zip(labels, below, strict=True)
            ]
        # Rows above tell apart the columns that share a heading, as motion capture exports do.
        repeats = len({label for label in labels if label}) < sum(map(bool, labels))
        above = [row for row in rows[:at] if row] if repeats else []
        found.append(
            [parse_name(label, tuple(row[k] for row in above)) for k, label in enumerate(labels)]
        )
    return found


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
