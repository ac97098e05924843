"""What the text above a table says about all of its columns."""

import re
from collections.abc import Collection

from ..tables.dialect import COMMENT
from ..tables.headings import METRES, RADIANS, UNITS
from ..tables.table import Table
from ..values.stamps import DIGITS

# A unit follows its quantity in one of three ways: after "units", after "in", or in brackets.
_AFTER = (
    r"(?:[\s_.]*units?\b(?P<list>.*)|(?: are| is)? in (?P<word>\S+)|\s*[(\[](?P<bracket>\S+)[)\]])"
)
_LENGTHS = re.compile(
    r"(?:(?:position|translation|length|distance|coordinate|transformation|pose)s?(?: matrix)?"
    r"|\b(?=unit))" + _AFTER,
    re.IGNORECASE,
)
_TIMES = re.compile(r"(?:^\W*|[,;]\s*)time(?: ?stamps?)?" + _AFTER, re.IGNORECASE)
_RATES = re.compile(r"\b(?:gyro\w*|angular \w+|rates)" + _AFTER, re.IGNORECASE)


def _unit(table: Table, statement: re.Pattern[str], kinds: Collection[str]) -> str | None:
    """The first that is stated. "in" is the preposition, unless nothing else is said."""
    for line in table.preamble:
        for found in statement.finditer(line):
            said = found["list"] or found["word"] or found["bracket"] or ""
            words = re.findall(r"[\w°/]+", said.lower())
            words = [word for word in words if word != "in"] or words
            if units := [UNITS[word] for word in words if UNITS.get(word) in kinds]:
                return units[0]
    return None


def length_unit(table: Table) -> str | None:
    return _unit(table, _LENGTHS, METRES)


def time_unit(table: Table) -> str | None:
    return _unit(table, _TIMES, DIGITS)


def rate_unit(table: Table) -> str | None:
    return _unit(table, _RATES, RADIANS)


def sample_rate(table: Table) -> float | None:
    found = re.search(r"rate\W*(\d+(?:\.\d+)?)\s*hz", "".join(table.preamble), re.IGNORECASE)
    return float(found[1]) or None if found else None


def quaternion_order(table: Table) -> str | None:
    text = re.sub(r"[\W_]|q(uat)?", "", " ".join(filter(COMMENT.match, table.preamble)).lower())
    first, last = "wxyz" in text, "xyzw" in text.replace("xyzwxyz", "")
    return None if first == last else "wxyz" if first else "xyzw"
