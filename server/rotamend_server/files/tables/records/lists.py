"""Lists of numbers in brackets, as programs print a pose, perhaps after a label."""

import re

from ..dialect import Dialect, Encoding
from .table import RecordTable, Spans

# Fewer numbers are a row of a matrix.
_LIST = re.compile(
    r"^[ \t-]*(?:[a-z][\w ]*[:=]\s*)?\[((?:\s*[-+.\d][-+.\de]*\s*,){5,}[-+.\de\s]+)\][\s,;]*$",
    re.I | re.M,
)
_NUMBER = re.compile(r"[^\s,]+")
# The first list starts within this many lines.
_FIRST_LINES = 30


def from_lists(name: str, text: list[str], encoding: Encoding) -> RecordTable | None:
    """None unless they all have one length, and most of the lines with numbers are theirs."""
    if not any("[" in line for line in text[:_FIRST_LINES]) or not any(
        "]" in line for line in text[-_FIRST_LINES:]
    ):
        return None
    spans = Spans(text)
    records = [
        [spans.cell(*each.span()) for each in _NUMBER.finditer(spans.whole, *found.span(1))]
        for found in _LIST.finditer(spans.whole)
    ]
    if len({len(record) for record in records}) != 1:
        return None
    read = {cell.line for record in records for cell in record}
    later = range(records[0][0].line, len(text))
    others = [k + 1 for k in later if k not in read and re.search(r"\d", text[k])]
    if len(others) > len(read):
        return None
    table = RecordTable(name, text, encoding, Dialect(","), "lists", None, records)
    table.ignored = others
    return table
