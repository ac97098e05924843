"""A JSON list of frames, as a table with a column for each number's path."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ...errors import FileError
from ..arrays import MATRIX_SHAPES
from ..dialect import ISO_TIME, Dialect, Encoding
from ..headings import parse_name
from .table import Cell, RecordTable, Spans

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|(-?\d[\d.eE+-]*|NaN|-?Infinity)')
# A stamp in quotes, unless it is a key.
_QUOTED_STAMP = re.compile(rf'"(?:{ISO_TIME.pattern}|\d{{9,}}(?:\.\d+)?)"(?!\s*:)')
_STATED_UNIT = re.compile(r'"(\w*units?)"\s*:\s*"([^"]*)"', re.IGNORECASE)
_SPACE = re.compile(r"\s*")


def _documents(text: list[str]) -> list[Any]:
    """One, or one for each line. Each number is replaced by its cell."""
    spans = Spans(text)
    whole = _QUOTED_STAMP.sub(lambda stamp: "0." + "0" * (len(stamp[0]) - 2), spans.whole)
    numbers = (token.span() for token in _TOKEN.finditer(whole) if token[1])

    def next_cell(_: str) -> Cell:
        return spans.cell(*next(numbers))

    decoder = json.JSONDecoder(parse_float=next_cell, parse_int=next_cell, parse_constant=next_cell)
    found, at = [], 0
    while (space := _SPACE.match(whole, at)) and space.end() < len(whole):
        document, at = decoder.raw_decode(whole, space.end())
        found.append(document)
    return found


def _cells(value: Any, path: str = "") -> Iterator[tuple[str, Cell]]:
    if isinstance(value, Cell):
        yield path, value
    elif isinstance(value, dict):
        for key, each in value.items():
            yield from _cells(each, f"{path}.{key}" if path else key)
    elif isinstance(value, list):
        for k, each in enumerate(value):
            yield from _cells(each, f"{path}[{k}]")


def _is_matrix(value: Any) -> bool:
    return isinstance(value, list) and any(
        len(value) == height
        and all(
            isinstance(row, list) and len(row) == width and isinstance(row[0], Cell)
            for row in value
        )
        for height, width in MATRIX_SHAPES
    )


def _frames(name: str, document: Any) -> list[Any]:
    if isinstance(document, list):
        return [document] if _is_matrix(document) else document
    lists = {
        key: value
        for key, value in document.items()
        if isinstance(value, list)
        and value
        and (isinstance(value[0], dict) or _is_matrix(value[0]))
    }
    if len(lists) > 1 and "frames" not in lists:
        raise FileError(name, f"has several lists ({', '.join(lists)}); save one of them alone")
    if lists:
        return lists.get("frames") or lists.popitem()[1]
    # Frames may also be keyed, by a name or a number.
    values = list(document.values())
    shapes = {tuple(path for path, _ in _cells(value)) for value in values}
    is_keyed = len(values) > 1 and len(shapes) == 1 and not isinstance(values[0], Cell)
    return values if is_keyed and all(re.search(r"\d", key) for key in document) else [document]


def from_json(name: str, text: list[str], encoding: Encoding) -> RecordTable | None:
    first = next((line.lstrip() for line in text if line.strip()), "")
    if not first.startswith(("{", "[")):
        return None
    try:
        documents = _documents(text)
    except (json.JSONDecodeError, RecursionError) as error:
        is_title = first.rstrip().endswith("}") and not any("{" in line for line in text[-2:])
        if is_title or not any("{" in line for line in text):
            return None
        cause = f"is not valid JSON: {getattr(error, 'msg', 'it is nested too deeply')}"
        raise FileError(name, cause, getattr(error, "lineno", None)) from None
    if len(documents) == 1 and isinstance(documents[0], list | dict):
        documents = _frames(name, documents[0])
    frames = [cells for frame in documents if (cells := dict(_cells(frame)))]
    if not frames:
        raise FileError(name, "holds no frames with numbers")
    paths = list(dict.fromkeys(path for frame in frames for path in frame))
    is_plain = all(re.fullmatch(r"(\[\d+\])?", path) for path in paths)
    names = None if is_plain else list(map(parse_name, paths))
    keys = " ".join(documents[0]) if isinstance(documents[0], dict) else ""
    units = [f"{key}: {unit}" for key, unit in dict.fromkeys(_STATED_UNIT.findall("".join(text)))]
    records = [[frame.get(path) for path in paths] for frame in frames]
    return RecordTable(
        name, text, encoding, Dialect(","), "JSON frames", names, records, [keys, *units]
    )
