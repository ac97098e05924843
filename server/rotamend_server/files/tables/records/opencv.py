"""The matrices in a YAML file of OpenCV's FileStorage."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import FileError
from ..arrays import MATRIX_SHAPES
from ..dialect import Dialect, Encoding
from ..headings import parse_name, words_of
from .table import Cell, RecordTable, Spans

_TAG = "!!opencv-matrix"
# A matrix in a list has no key of its own, and goes by the list's.
_MATRIX_OR_LIST = re.compile(
    rf"(?:\b(?P<key>[\w-]+)\"?\s*:|-)\s*{_TAG}\W+rows\W+(?P<rows>\d+)\W+cols\W+(?P<columns>\d+)"
    r"\W+dt\W+\w+\W+data\W+?\[(?P<data>[^\]]*)\]|^(?P<list>[\w-]+):[ \r]*$",
    re.IGNORECASE | re.MULTILINE,
)
_CELL = re.compile(r"[^\s,;\"]+")
# What a vector of three is, by the words of its key.
_VECTORS = {
    "rotvec": {"r", "rvec", "rvecs", "rot", "rotation"},
    "position": {"t", "tvec", "tvecs", "trans", "translation", "position"},
}


def _labels(stem: str, shape: tuple[int, int]) -> list[str]:
    """Empty for what is no part of a pose."""
    if "extrinsic" in stem.lower() and shape[1] == 6:
        return [f"{kind} {axis}" for kind in _VECTORS for axis in "xyz"]
    if re.search(r"(?i)intrinsic|camera_?matrix", stem):
        return []
    if shape in MATRIX_SHAPES:
        return [f"m{i + 1}{j + 1}" for i in range(shape[0]) for j in range(shape[1])]
    kinds = [kind for kind, words in _VECTORS.items() if words & set(words_of(stem))]
    return [f"{kinds[0]} {axis}" for axis in "xyz"] if kinds and sorted(shape) == [1, 3] else []


class _Matrix(NamedTuple):
    """Those that differ only in their `number` form a series."""

    stem: str
    number: int | None
    line: int
    labels: tuple[str, ...]
    cells: list[Cell]


def _matrices(name: str, spans: Spans) -> Iterator[_Matrix]:
    """Those that can be part of a pose, with one for each row of extrinsic parameters."""
    key = ""
    for found in _MATRIX_OR_LIST.finditer(spans.whole):
        key = found["list"] or found["key"] or key
        if found["list"] or not (
            labels := _labels(key, shape := (int(found["rows"]), int(found["columns"])))
        ):
            continue
        line = spans.cell(*found.span()).line + 1
        cells = [
            spans.cell(*each.span()) for each in _CELL.finditer(spans.whole, *found.span("data"))
        ]
        if len(cells) != shape[0] * shape[1]:
            raise FileError(
                name, f"{key} is {shape[0]}×{shape[1]}, but has {len(cells)} numbers", line
            )
        stem = key.rstrip("0123456789")
        number = int(key[len(stem) :]) if found["key"] and stem != key else None
        for start in range(0, len(cells), len(labels)):
            yield _Matrix(
                stem.rstrip("_-"), number, line, tuple(labels), cells[start : start + len(labels)]
            )


def from_yaml(name: str, text: list[str], encoding: Encoding) -> RecordTable | None:
    """A row for each number. A single matrix beside long series is none of theirs."""
    if not any(_TAG in line.lower() for line in text if "!!" in line):
        return None
    spans, series = Spans(text), defaultdict[tuple[str, tuple[str, ...]], dict[int, _Matrix]](dict)
    for matrix in _matrices(name, spans):
        known = series[matrix.stem, matrix.labels]
        number = len(known) if matrix.number is None else matrix.number
        known[max(known) + 1 if number in known else number] = matrix
    if not series:
        raise FileError(name, "has no matrix of OpenCV that is 3×3, 3×4 or 4×4, and no rvec")
    longest = max(map(len, series.values()))
    read = {key: known for key, known in series.items() if 2 * len(known) > longest}
    names = [
        parse_name(label, ["_".join(word for word in stem.split("_") if not _is_kind(word))])
        for stem, labels in read
        for label in labels
    ]
    records: list[list[Cell | None]] = []
    for number in sorted({number for known in read.values() for number in known}):
        parts = (
            known[number].cells if number in known else [None] * len(labels)
            for (_, labels), known in read.items()
        )
        records.append([cell for part in parts for cell in part])
    table = RecordTable(name, text, encoding, Dialect(","), "OpenCV matrices", names, records, [])
    tagged = {k + 1 for k, line in enumerate(text) if _TAG in line.lower()}
    table.ignored = sorted(
        tagged - {each.line for known in read.values() for each in known.values()}
    )
    return table


def _is_kind(word: str) -> bool:
    """R_hand and t_hand are of one body."""
    return any(word.lower() in words for words in _VECTORS.values())
