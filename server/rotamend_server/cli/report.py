"""What a command tells its user: lines for people, or one JSON object."""

import copy
import json
import math
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..files.output import printing

# Enough to find the fault, and few enough for one line.
_LINES_SHOWN = 5
# Fewer chunks are done before a bar could be read.
_CHUNKS_WORTH_A_BAR = 100


def track(chunks: Sequence[int], description: str) -> Iterable[int]:
    """A progress bar for long work, on a terminal."""
    if len(chunks) < _CHUNKS_WORTH_A_BAR or not sys.stderr.isatty():
        return chunks
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import track as with_bar

    return with_bar(chunks, escape(description), console=Console(stderr=True), transient=True)


def count_of(count: int, noun: str) -> str:
    """`noun` marks the place of its plural s with a star."""
    return f"{count} {noun.replace('*', '' if count == 1 else 's')}"


def at_lines(lines: NDArray[Any], place: str = "line") -> str:
    shown = ", ".join(map(str, lines[:_LINES_SHOWN]))
    return f"{place}{'s' * (len(lines) > 1)} {shown}{', ...' * (len(lines) > _LINES_SHOWN)}"


def format_numbers(values: NDArray[Any], digits: str = ".6g") -> str:
    return " ".join(format(value, digits) for value in np.ravel(values))


def _plain(value: Any) -> Any:
    """Arrays as lists, and NaN, which JSON lacks, as null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


class Report:
    def __init__(self, as_json: bool, output: str | None = None) -> None:
        self._as_json, self._stream = as_json, sys.stderr if output == "-" else sys.stdout
        self.facts: dict[str, Any] = {"read": []}
        self._indent = ""

    def part(self, indent: str) -> "Report":
        """A report with facts of its own, whose lines are set in among this one's."""
        found = copy.copy(self)
        found.facts, found._indent = {"read": []}, self._indent + indent
        return found

    def say(self, text: str | None = None, **facts: Any) -> None:
        self.facts.update(facts)
        if text and not self._as_json:
            self._print(self._indent + text)

    def matrix(self, title: str, matrix: NDArray[Any]) -> None:
        rows = ("  " + format_numbers(row, "14.9f") for row in matrix)
        self.say("\n".join([f"{title}:", *rows]))

    def finish(self) -> None:
        if self._as_json:
            self._print(json.dumps(_plain(self.facts)))

    def _print(self, text: str) -> None:
        with printing():
            print(text, file=self._stream)
