"""Finds the names and units of a table's columns in the lines above its numbers."""

import re
from itertools import pairwise

from ..errors import FileError
from ..tables.dialect import COMMENT, Dialect, bare
from ..tables.headings import METRES, Name, is_unit, parse_name, unit_in_brackets, words_of
from ..tables.table import Table
from . import vocabulary

_ANY_SEPARATOR = [Dialect(each) for each in (",", ";", "\t", None)]
# A header is sought in this many lines above the numbers.
_HEADER_LINES = 30
# In a row of units, this share of the cells look like one, or like its absence.
_UNIT_SHARE = 0.75
_LIKE_A_UNIT = re.compile(r".{0,3}|.*[\d/^°%:()\[\]].*|none|unitless|degc|gauss", re.IGNORECASE)


def _cells(line: str, table: Table) -> list[str]:
    """The line cut into as nearly one heading for each column as any separator gives."""
    if comment := COMMENT.match(line):
        line = re.sub(r"^\s*\w+( \w+)?:\s", "", line[comment.end() :].lstrip("#/%"))
    # "t [s]" is one heading, also where spaces separate them.
    joined = re.sub(r"[(\[][^()\[\]]*[)\]]", lambda unit: unit[0].replace(" ", ""), line)
    if not joined.lstrip().startswith(("(", "[")):
        joined = re.sub(r"\s+(?=[(\[][^()\[\]]*[)\]])", "", joined)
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


def _spread(upper: list[str], labels: list[str]) -> list[str]:
    """Each heading over all of its columns. A merged cell is saved in its first column alone."""
    spread, last = [], ""
    for cell, label in zip(upper + [""] * len(labels), labels, strict=False):
        spread.append(cell or (last if label else ""))
        is_clock = (vocabulary.TIME | vocabulary.COUNTER) & set(words_of(label))
        last = spread[-1] if label and not is_clock else ""
    return spread


def _upper_rows(
    table: Table, rows: list[tuple[str, list[str]]], labels: list[str]
) -> list[list[str]]:
    """The rows above a header that group its columns, as motion capture exports have them."""
    repeats = len({label for label in labels if label}) < sum(map(bool, labels))
    found = []
    for line, cells in rows:
        if table.dialect.separator and not COMMENT.match(line):
            cells = [bare(cell) for cell in table.dialect.split(line)]
        elif not (repeats and _fits(cells, table)):
            continue
        spread = _spread(cells, labels)
        splits_a_vector = any(
            above != next_above and (label + next_label).lower() in ("xy", "yz")
            for (above, label), (next_above, next_label) in pairwise(
                zip(spread, labels, strict=True)
            )
        )
        is_title = not any(cells[1:]) and not unit_in_brackets(cells[0])
        has_merged_cells = "" in cells[: len(labels)] and any(map(str.isalpha, line))
        if (repeats or has_merged_cells) and not (splits_a_vector or is_title):
            found.append(spread)
    return found


def _is_row_of_units(table: Table, line: str, cells: list[str]) -> bool:
    """Prose has words that are units too, such as "in" and "min"."""
    filled = list(filter(None, cells))
    alike = sum(is_unit(cell) or bool(_LIKE_A_UNIT.fullmatch(cell)) for cell in filled)
    is_tabular = _fits(cells, table) or bool(table.dialect.separator and not COMMENT.match(line))
    is_whole = is_tabular or (len(filled) > 3 and all(map(is_unit, filled)))
    has_rates = sum("/" in cell and is_unit(cell) for cell in filled) >= 3
    return (
        is_whole and any(map(is_unit, filled)) and (has_rates or alike >= _UNIT_SHARE * len(filled))
    )


def candidates(table: Table) -> list[tuple[list[Name], bool]]:
    """Each way to read the lines above the data as a header, and whether its width fits.

    The fitting ones come first, nearest first. Each other line is tried flush left and flush right.
    """
    if table.names is not None:
        return [(table.names, True)]
    rows, blank = _rows(table), [""] * table.width
    unit_rows = [k for k, row in enumerate(rows) if _is_row_of_units(table, *row)]
    found = []
    for at in reversed(range(len(rows))):
        labels = rows[at][1]
        fits = _fits(labels, table)
        above = (
            _upper_rows(
                table,
                [rows[k] for k in range(at) if k not in unit_rows],
                (labels + blank)[: table.width],
            )
            if fits
            else []
        )
        if above:
            labels = [label or upper for label, upper in zip(labels, above[-1], strict=False)]
        if others := [k for k in unit_rows if k > at or k == at - 1]:
            units = (re.sub(r"[()\[\]]", "", unit) for unit in rows[others[-1]][1] + blank)
            labels = [
                f"{label} [{unit}]"
                if (is_unit(unit) or re.search(r"\w/\w", unit.replace("n/a", "")))
                and not unit_in_brackets(label)
                else label
                for label, unit in zip(labels, units, strict=False)
            ]
        placings = [(labels + blank)[: table.width], (blank + labels)[-table.width :]]
        for placed in placings[: 1 if fits else 2]:
            names = [parse_name(label, [row[k] for row in above]) for k, label in enumerate(placed)]
            found.append((names, fits))
    found += [(names, True) for names in [_labels_in_rows(table)] if names]
    return sorted(found, key=lambda each: not each[1])


def _labels_in_rows(table: Table) -> list[Name]:
    """As in "ax = 12 | ay = 34", which programs print to a serial port."""
    if table.width < 2 * len(table.numeric) - 1 or len(table.numeric) < 3:
        return []
    try:
        cells = [each[0] for each in table.read([], range(table.width), limit=1)[1]]
    except FileError:
        return []
    labels, last = [""] * table.width, ""
    for k, cell in enumerate(cells):
        if k in table.numeric:
            labels[k], last = last, ""
        elif any(map(str.isalpha, cell)):
            last = cell.strip(" :=")
    is_labelled = len(set(labels) - {""}) >= max(3, len(table.numeric) - 1)
    return list(map(parse_name, labels)) if is_labelled else []


def fullest(headers: list[tuple[list[Name], bool]]) -> list[Name]:
    """Of the headers that fit, the one that says most, for columns whose meaning is known."""

    def statements(names: list[Name]) -> tuple[int, int]:
        with_units = [name for name in names if name.unit]
        return len(with_units), sum(bool(name.words) for name in with_units)

    return max((names for names, fits in headers if fits), key=statements, default=[])


def may_name_an_order(table: Table) -> bool:
    """Whether a header that was not understood, or a comment, could be about the quaternion."""
    for line, cells in _rows(table):
        words = [cell for cell in cells if cell and not cell.isdecimal()]
        headed = not COMMENT.match(line) and len(words) >= len(table.numeric) - 1
        if headed or re.search(r"\bq_?[w0-4]\b|scalar|\bw\b", line, re.IGNORECASE):
            return True
    return table.names is not None


def length_unit_anywhere(table: Table) -> str | None:
    """The one unit of length in a header whose names cannot be matched with the columns."""
    units = {
        name.unit for names, _ in candidates(table) for name in names if "x" in name.label.lower()
    }
    lengths = [unit for unit in METRES if unit in units]
    return lengths[0] if len(lengths) == 1 else None
