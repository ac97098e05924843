"""Numbers that each follow a label, as programs print them and as `ros2 topic echo` does."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from ...errors import FileError
from ..dialect import COMMENT, Dialect, Encoding
from ..headings import parse_name
from ..table import untracked
from ..text import TextTable
from .table import Cell, RecordTable

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan\b"
_PAIR = re.compile(
    rf"(?P<label>[^\W\d][\w .]{{0,40}}?(?:[(\[][^()\[\]]{{1,12}}[)\]])?)\s*[:=]\s*"
    rf"(?P<number>{_NUMBER})(?![\d.:-]|,\d)"
    r"(?: ?(?P<unit>[^\W\d][\w/^²°]*+|°\S*+)(?=\s*(?:[,;|]|$)))?",
    re.IGNORECASE,
)
# A logger, or a serial monitor, may put the time in front.
_STAMP = re.compile(r"\W*(\d\d:\d\d:\d\d\.\d+|\d+\.?\d*)")
_NESTING_KEY = re.compile(r"([\s-]*)(\w+):")
# In YAML, these are a covariance or a name.
_LIST_OR_TEXT = re.compile(r"\s*(- [-\d]|\w+: [\[\"'a-z])")
_AXIS = re.compile(r"(.*?)\b([xyzw])", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d]\w*")
_TIME = "time"
_LINES_SAMPLED = 200  # From the middle of the file, as a program may first print a banner.
_LEAST_SHARE = 0.8  # Of the lines with digits. The others may be messages, or be cut short.
_FEWEST_LABELS = 3  # A vector has so many,
_FEWEST_NUMBERS = 6  # and a pose so many. Fewer are a program's settings.


@dataclass
class _Number:
    label: str
    cell: Cell
    unit: str | None = None


def _on_line(line: str, row: int) -> list[_Number]:
    """In "left: Gyro X: 1, Y: 2, Z: 3 deg/s", the names and the unit hold for all three."""
    found, vector, title, stem, end = [], list[_Number](), "", "", 0
    for pair in _PAIR.finditer(line):
        label, between = pair["label"].strip(), _WORD.findall(line, end, pair.start())
        axis, end = _AXIS.fullmatch(label), pair.end()
        if between or not axis or axis[1] not in ("", stem):
            vector, title, stem = [], " ".join(between) or title, axis[1] if axis else ""
        label = f"{title} {stem + axis[2] if axis else label}".strip()
        vector.append(_Number(label, Cell(row, *pair.span("number"))))
        found.append(vector[-1])
        for each in vector:
            each.unit = each.unit or pair["unit"]
    return found


def _lines(text: list[str]) -> Iterator[list[_Number]]:
    """A label includes those that it is indented under."""
    parents: list[tuple[int, str]] = []
    for row, line in enumerate(text):
        if COMMENT.match(line):
            continue
        if key := _NESTING_KEY.match(line):
            parents = [each for each in parents if each[0] < len(key[1])]
        numbers = _on_line(line, row)
        for number in numbers:
            number.label = ".".join([*(name for _, name in parents), number.label])
        if numbers and (stamp := _STAMP.match(line)):
            numbers.insert(0, _Number(_TIME, Cell(row, *stamp.span(1))))
        yield numbers
        if key and not line[key.end() :].strip():
            parents.append((len(key[1]), key[2]))


def _is_labelled(lines: list[str]) -> bool:
    rests = [_STAMP.sub("", _PAIR.sub("", line), 1) for line in lines if _PAIR.search(line)]
    others = [line for line in lines if not (_PAIR.search(line) or _LIST_OR_TEXT.match(line))]
    explained = sum(not re.search(r"\d", rest) for rest in rests)
    return explained > _LEAST_SHARE * (len(rests) + len(others))


def _is_plain_table(lines: list[str], encoding: Encoding) -> bool:
    """Where lines are alike and each number is a cell of its own, --columns counts those cells."""
    shapes = Counter(tuple(each.label for each in numbers) for numbers in _lines(lines) if numbers)
    usual, count = shapes.most_common(1)[0] if shapes else ((), 0)
    try:
        table = TextTable("", lines, encoding, untracked, has_quotes=False)
    except FileError:
        return False
    return count > _LEAST_SHARE * shapes.total() and len(table.numeric) >= len(usual)


def _records(text: list[str]) -> tuple[list[dict[str, Cell]], dict[str, str | None]]:
    """And each label's unit. A record ends before the line in which a label comes again."""
    records: list[dict[str, Cell]] = [{}]
    units: dict[str, str | None] = {}
    for numbers in _lines(text):
        for number in numbers:
            coming = numbers if number is numbers[0] else [number]
            if any(each.label in records[-1] for each in coming):
                records.append({})
            records[-1][number.label] = number.cell
            units.setdefault(number.label, number.unit)
    # A line that was cut short leaves a label that no other has.
    counts = Counter(label for record in records for label in record)
    units = {label: units[label] for label in units if counts[label] > 1 or len(records) < 3}
    return [record for record in records if not units.keys().isdisjoint(record)], units


def from_labels(name: str, text: list[str], encoding: Encoding) -> RecordTable | None:
    start = max(len(text) - _LINES_SAMPLED, 0) // 2
    sample = [line for line in text[start : start + _LINES_SAMPLED] if re.search(r"\d", line)]
    if not _is_labelled(sample) or _is_plain_table(sample, encoding):
        return None
    if len(bodies := set(re.findall(r"child_frame_id: (.*\S)", "".join(text)))) > 1:
        raise FileError(name, f"holds several bodies ({', '.join(sorted(bodies))}); echo only one")
    records, units = _records(text)
    if len(units) < _FEWEST_LABELS or sum(map(len, records)) < _FEWEST_NUMBERS:
        return None
    return RecordTable(
        name,
        text,
        encoding,
        Dialect(None),
        "labelled numbers",
        [parse_name(f"{label} [{unit}]" if unit else label) for label, unit in units.items()],
        [[record.get(label) for label in units] for record in records],
        [],
    )
