"""Matrices that are written as blocks: a row to a line, and perhaps a line before each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...columns import by_value, roles
from ...errors import FileError
from ...hints import Hints, Needs
from ..arrays import MATRIX_SHAPES, ArrayTable
from ..dialect import COMMENT, Dialect, Encoding, sniff
from ..headings import Name, parse_name
from ..table import Array, Table
from .table import Cell, RecordTable, cells_of

# The shape is judged by this many lines at the start.
_FIRST_LINES = 200
# What NumPy, MATLAB and OpenCV print around the numbers.
_DECORATION = re.compile(r"^\s*[A-Za-z][\w ]*[=:(]\s*(?=\[)|[\[\]]|[;,)\]]+\s*$")
# Rows that are this near to unit length are quaternions as much as they are a pose.
_UNIT_LENGTH = 1e-7
_NAMES_A_ROTATION = re.compile(r"\bq_?[wxyz0-4]\b|\bw\b", re.IGNORECASE)


@dataclass(frozen=True)
class Blocks:
    """`rows` holds the numbers of the first blocks, line by line."""

    table: Table
    rows: Array
    has_leading_lines: bool = False

    def are_meant(self, hints: Hints, needs: Needs) -> bool:
        """Whether the lines are not asked for as points or quaternions, which they may also be."""
        width = self.rows.shape[1]
        try:
            given = roles.from_flag(hints.columns, width) if hints.columns else {}
        except ValueError:
            return True
        if hints.quaternion_order or {"qx", "q1"} & set(given):
            lengths = np.hypot.reduce(self.rows, axis=1)
            if width == 4 and np.abs(lengths - 1).max() < _UNIT_LENGTH:
                return False
            cause = "holds matrices, a row to a line, and no quaternions; it needs no flags"
            raise FileError(self.table.name, cause)
        as_points = hints.format == "points" or (width == 3 and "positions" in needs.parts)
        return self.has_leading_lines or not (given or as_points)


def _names(height: int, width: int) -> list[Name]:
    return [parse_name(f"m{i + 1}{j + 1}") for i in range(height) for j in range(width)]


def _are_matrices(blocks: Array) -> bool:
    """A 4×4 block may have drifted far, as its last row or column is evidence too."""
    blocks = blocks[np.isfinite(blocks).all(axis=(1, 2))]
    if not len(blocks):
        return False
    drift = by_value.typical_drift_of(blocks[:, :3, :3].reshape(-1, 9))
    if blocks.shape[1] == 3:
        return drift <= by_value.PLAUSIBLE_DRIFT / 2
    ends = (np.abs(edge - (0, 0, 0, 1)).max(axis=1) for edge in (blocks[:, 3], blocks[:, :, 3]))
    return (
        drift <= by_value.PLAUSIBLE_DRIFT and min(map(np.median, ends)) <= by_value.CONVINCING_DRIFT
    )


def from_array(table: ArrayTable) -> Blocks | None:
    """An array that is one matrix."""
    if table.array is None or table.array.shape not in MATRIX_SHAPES:
        return None
    rows = table.read(range(table.width))[0]
    return (
        Blocks(table.as_one_row(_names(*rows.shape)), rows) if _are_matrices(rows[None]) else None
    )


def _bare(line: str) -> str:
    return _DECORATION.sub(lambda found: " " * len(found[0]), line.rstrip("\r\n"))


def _lines_of_numbers(text: list[str], dialect: Dialect) -> Iterator[list[Cell]]:
    """A line that starts with text is a label."""
    for number, line in enumerate(map(_bare, text)):
        cells = [] if COMMENT.match(line) else cells_of(line, number, dialect)
        if cells and dialect.number(line[cells[0].start : cells[0].stop]) is not None:
            yield cells


def from_text(name: str, text: list[str], encoding: Encoding) -> Blocks | None:
    head = [_bare(line) for line in text[:_FIRST_LINES]]
    dialect = sniff([line for line in head if line.strip() and not COMMENT.match(line)])
    lines = list(_lines_of_numbers(head, dialect))
    if not lines or _NAMES_A_ROTATION.search(" ".join(head[: lines[0][0].line])):
        return None
    for lead in (0, 1):
        for height, width in MATRIX_SHAPES:
            period = lead + height
            blocks = [
                lines[k + lead : k + period] for k in range(0, len(lines) - period + 1, period)
            ]
            if not blocks or any(len(line) != width for block in blocks for line in block):
                continue
            if lead and len(lines[0]) == width and len(blocks) < 2:
                continue
            values = np.array(
                [
                    [[dialect.number(head[k][a:b]) for k, a, b in line] for line in block]
                    for block in blocks
                ],
                np.float64,
            )
            if _are_matrices(values):
                table = _table(name, text, encoding, dialect, (lead, height, width))
                return Blocks(table, values.reshape(-1, width), bool(lead))
    return None


def _table(
    name: str, text: list[str], encoding: Encoding, dialect: Dialect, shape: tuple[int, int, int]
) -> RecordTable:
    lead, height, width = shape
    lines, records, is_stamped = _lines_of_numbers(text, dialect), [], None
    while block := list(islice(lines, lead + height)):
        odd = next((line for line in block[lead:] if len(line) != width), None)
        if odd or len(block) < lead + height:
            cause = f"breaks off a matrix, where the others have {height} lines of {width} numbers"
            raise FileError(name, cause, (odd or block[-1])[0].line + 1)
        # One number before each block is its stamp. Several, as in Redwood's logs, are indices.
        is_stamped = lead and len(block[0]) == 1 if is_stamped is None else is_stamped
        records.append(
            [cell for line in block[lead:] for cell in line] + block[0][: bool(is_stamped)]
        )
    names = _names(height, width) + [parse_name("time")] * bool(is_stamped)
    return RecordTable(name, text, encoding, dialect, f"{height}×{width} blocks", names, records)
