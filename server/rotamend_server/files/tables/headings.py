"""A column's heading, as words and a unit, and the size of each unit."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

_UNIT_WORDS = {
    "s": "s sec secs second seconds",
    "ms": "ms msec millis millisecond milliseconds",
    "us": "us µs μs usec micros microsecond microseconds",
    "ns": "ns nsec nsecs nanos nanosec nanosecond nanoseconds",
    "min": "minute minutes min",
    "ticks": "ticks",
    "rad": "rad radian radians rad/s rad/sec rads-1 rad_s radps",
    "mrad": "mrad mrad/s",
    "deg": "deg degree degrees ° º deg/s deg/sec degrees/s °/s º/s degs-1 deg_s dps degps",
    "mdeg": "mdeg mdeg/s mdps",
    "rpm": "rpm",
    "m": "m meter meters metre metres",
    "dm": "dm",
    "cm": "cm centimeter centimeters centimetre centimetres",
    "mm": "mm millimeter millimeters millimetre millimetres",
    "um": "um µm μm micron microns micrometers micrometres",
    "km": "km kilometers kilometres",
    "ft": "ft feet",
    "in": "in inch inches",
}
METRES = {
    "m": 1.0,
    "dm": 0.1,
    "cm": 0.01,
    "mm": 0.001,
    "um": 1e-6,
    "km": 1000.0,
    "ft": 0.3048,
    "in": 0.0254,
}
RADIANS = {
    "rad": 1.0,
    "deg": math.pi / 180,
    "mrad": 1e-3,
    "mdeg": math.pi / 180_000,
    "rpm": math.tau / 60,
}
UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_UNIT_SUFFIX = re.compile(rf"(?<=.)(?:[\s_./]|(?<=[a-z])(?=[A-Z]))(?i:({'|'.join(UNITS)}))$")
# Inside a heading, these are more likely a word or a name than a unit.
_ALSO_WORDS = ("in", "dm", "um")
_BRACKET = re.compile(r"\s*[(\[]([^\d()\[\]][^()\[\]]*|)[)\]]\s*$")


@dataclass(frozen=True)
class Name:
    """A heading in lower-case words. `context` holds the headings above it, if there are more rows.

    `unit` is a key of the known units, or else the heading's own spelling. `alias` is the heading
    in our own terms, if its format has others.
    """

    label: str
    words: tuple[str, ...]
    unit: str | None = None
    context: tuple[str, ...] = ()
    alias: str | None = None

    @property
    def heading(self) -> str:
        return self.label if self.alias is None else self.alias


def words_of(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()))


def _unit(text: str) -> str:
    key = re.sub(r"[\s^()\[\]]", "", text.lower())
    return UNITS.get(key, key)


def is_unit(cell: str) -> bool:
    return _unit(cell) in _UNIT_WORDS


def unit_in_brackets(text: str) -> str | None:
    bracket = _BRACKET.search(text)
    return _unit(bracket[1]) if bracket and is_unit(bracket[1]) else None


def parse_name(label: str, context: Sequence[str] = ()) -> Name:
    text, unit = re.sub(r"/\((s\^?2)\)", r"/\1", label), None
    if bracket := _BRACKET.search(text):
        text, unit = text[: bracket.start()], _unit(bracket[1]) or None
        if (suffix := _UNIT_SUFFIX.search(text)) and _unit(suffix[1]) == unit:
            text = text[: suffix.start()]
    elif (len(text) > 2 and text.lower() in UNITS) or text in ("mm", "cm"):
        text, unit = "", _unit(text)
    elif suffix := _UNIT_SUFFIX.search(text):
        text, unit = text[: suffix.start()], _unit(suffix[1])
    words = words_of(text)
    if unit is None and (
        inner := next(
            (w for w in words[1:] if w in UNITS and len(w) > 1 and w not in _ALSO_WORDS), None
        )
    ):
        per = re.search(rf"\b{inner} per (\w+)", " ".join(words))
        unit = UNITS[inner] + (f"/{per[1]}" if per and UNITS.get(per[1]) != "s" else "")
        words = tuple(word for word in words if word != inner)
    unit = unit or next(filter(None, map(unit_in_brackets, reversed(context))), None)
    return Name(label, words, unit, tuple(filter(None, context)))


def column_title(names: Sequence[Name], column: int) -> str:
    """How a message refers to a column."""
    label = names[column].label if names else ""
    return label if any(map(str.isalpha, label)) else f"column {column + 1}"


def column_titles(names: Sequence[Name], columns: Sequence[int]) -> str:
    titles = [column_title(names, column) for column in columns]
    if len(titles) > 1 and all(title.startswith("column ") for title in titles):
        return "columns " + ", ".join(str(column + 1) for column in columns)
    return ", ".join(titles)
