"""Tables in which the rows of several bodies or sensors take turns, each under its label."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..errors import AmbiguousFileError, Answer, FileError
from ..hints import Hints, Needs
from ..tables.dialect import MISSING
from ..tables.headings import words_of
from ..tables.records.table import RecordTable
from ..tables.table import Table
from ..tables.text import TextTable
from . import header, vocabulary

_SAMPLE_ROWS = 200  # Enough to show a pattern.
_MOST_STREAMS = 16  # A column with more values is no label.
_LEAST_TURNS = 0.3  # Share of the rows. A status changes less often, and streams at odd rates not.
_STRICT = 0.9  # Share of the rows. Under a heading that says nothing, so many must keep the order.
_APART = 2.0  # Factor. In one series, noise alone makes steps of one row and of several alike.
_NO_LABELS = MISSING | {"true", "false", "yes", "no"}

# Gives the labels of a table's rows.
_Labels = Callable[[Table], list[str]]


def _column(column: int, table: Table) -> list[str]:
    return table.read([], [column])[1][0]


def _candidates(table: Table) -> Iterator[tuple[_Labels, bool]]:
    """And whether a heading says that they tell sources apart."""
    if isinstance(table, RecordTable) and table.kind.endswith(("blocks", "lists")):
        yield (lambda part: part.labels() if isinstance(part, RecordTable) else []), False
    if isinstance(table, TextTable):
        names = header.fullest(header.candidates(table))
        for k in range(table.width):
            words = set(names[k].words) if names else set()
            is_named = bool(words) and words <= vocabulary.SOURCE
            if is_named or k not in table.numeric:
                yield partial(_column, k), is_named


def _take_turns(labels: list[str], *, is_named: bool) -> bool:
    counts, cells = Counter(labels), np.array(labels)
    if not 1 < len(counts) <= _MOST_STREAMS or min(counts.values()) < 2:
        return False
    if any(label.lower() in _NO_LABELS for label in counts):
        return False
    is_cycle = np.mean(cells[len(counts) :] == cells[: -len(counts)]) >= _STRICT
    return bool(np.mean(cells[1:] != cells[:-1]) >= _LEAST_TURNS and (is_named or is_cycle))


def _labels(table: Table) -> list[str]:
    first = table.take(slice(_SAMPLE_ROWS))
    for labels_of, is_named in _candidates(first):
        try:
            if _take_turns(labels_of(first), is_named=is_named):
                return labels_of(table)
        except FileError:
            continue  # Some rows are too short for this column.
    return []


def _differ(table: Table, labels: list[str]) -> bool:
    """Whether the numbers bear out that these are not the rows of one series.

    A row is then further from the next than from the next of its label, or shares its stamp.
    """
    values, cells = (
        table.take(slice(_SAMPLE_ROWS)).read(table.numeric)[0],
        np.array(labels[:_SAMPLE_ROWS]),
    )
    values = np.nan_to_num(values)
    steps = np.abs(np.diff(values, axis=0))
    own = np.concatenate([np.diff(values[cells == each], axis=0) for each in set(cells)])
    usual, rises = np.median(np.abs(own), axis=0), (own > 0).mean(axis=0) >= _STRICT
    is_label = [
        len(set(zip(cells, each, strict=True))) == len(set(each)) == len(set(cells))
        for each in values.T
    ]
    are_apart = (np.median(steps, axis=0) > _APART * usual) & ~np.array(is_label)
    are_shared = rises & (
        np.quantile(steps, _LEAST_TURNS, axis=0) < usual / (_APART * _MOST_STREAMS)
    )
    return bool(are_apart.any() or are_shared.any())


def one_stream(table: Table, hints: Hints, needs: Needs) -> tuple[Table, Hints]:
    """The rows that --body names, and the hints without it. Else all rows, if they may be mixed."""
    if not (labels := _labels(table)):
        return table, hints
    known, wanted = list(dict.fromkeys(labels)), set(words_of(hints.body or ""))
    found = [each for each in known if each == hints.body] or [
        each for each in known if wanted and wanted <= set(words_of(each))
    ]
    ambiguity = f"the rows of {len(known)} bodies or sensors take turns ({', '.join(known)})"
    is_our_choice = not (needs.as_stored or hints.columns or hints.format or hints.body)
    if needs.parts and is_our_choice and _differ(table, labels):
        # Of an autopilot's numbered sensors the first is meant, as in its log.
        if not (needs.is_for_sensors and "0" in known):
            answers = [Answer("body", each) for each in known]
            raise AmbiguousFileError(table.name, ambiguity, "body", answers)
        found = ["0"]
    if len(found) != 1:
        mixed = table.take(slice(None))
        mixed.notes = [*table.notes, f"warning: {ambiguity}; --body chooses one"]
        return mixed, hints
    part = table.take(np.flatnonzero(np.array(labels) == found[0]))
    part.notes = [*table.notes, f"{ambiguity}, and those of {found[0]} are read; see --body"]
    return part, replace(hints, body=None)
