"""The pose graphs of g2o, and of TORO before it."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from rotamend import Euler, Format

from ..errors import FileError
from ..tables.dialect import Dialect, bare, sniff
from ..tables.table import Array
from .edges import Edges, Integers, node_id

# The first record stands within this many lines, and so many show the dialect.
_FIRST_LINES = 30
_RECORD = re.compile(r"(?i)(?:VERTEX|EDGE|FIX|PARAMS_)[\w:]*\W+\d")


@dataclass(frozen=True)
class _Kind:
    """Where the rotation stands in a pose, and its information's diagonal among `width` numbers."""

    layout: str
    edge: str
    vertex: str
    format: Format
    rotation: slice
    information: tuple[int, ...]
    width: int


_ROLL_PITCH_YAW = Euler("xyz", intrinsic=False)
_KINDS = (
    _Kind("g2o", "EDGE_SE2", "VERTEX_SE2", "angle", slice(2, 3), (8,), 9),
    _Kind("g2o", "EDGE_SE3:QUAT", "VERTEX_SE3:QUAT", "quat_xyzw", slice(3, 7), (22, 25, 27), 28),
    _Kind("TORO", "EDGE2", "VERTEX2", "angle", slice(2, 3), (6,), 9),
    _Kind("TORO", "EDGE", "VERTEX", "angle", slice(2, 3), (6,), 9),
    _Kind("TORO", "EDGE3", "VERTEX3", _ROLL_PITCH_YAW, slice(3, 6), (21, 24, 26), 27),
)


def is_g2o(text: Sequence[str]) -> bool:
    lines = (line for line in map(bare, text) if line[:1] not in ("", "#"))
    return any(_RECORD.match(line) for line in islice(lines, _FIRST_LINES))


def _cells(line: str, dialect: Dialect) -> list[str]:
    """With the tag in capitals, and the numbers with decimal points."""
    tag, *rest = [cell for cell in map(bare, dialect.split(line.partition("#")[0])) if cell] or [""]
    is_plain = dialect == Dialect(None) and "," not in line
    return [tag.upper(), *(rest if is_plain else map(dialect.clean, rest))] if tag else []


class G2o:
    def __init__(self, name: str, text: Sequence[str]) -> None:
        self.name, self._text = name, text
        records = [line for line in text if _RECORD.match(bare(line))]
        self._dialect = sniff(records[:: len(records) // _FIRST_LINES + 1] + records[-1:])
        self._rows = [_cells(line, self._dialect) for line in text]
        self._tags = Counter(row[0] for row in self._rows if row)
        kinds = [each for each in _KINDS if each.edge in self._tags]
        if len(kinds) != 1:
            edges = [each.edge for each in kinds or _KINDS]
            cause = f"both {' and '.join(edges)}" if kinds else f"no {' or '.join(edges)}"
            raise FileError(name, f"has {cause} lines")
        self._kind = kinds[0]

    def _records(self, tag: str, ids: int, *widths: int) -> tuple[Integers, Integers, Array]:
        """The lines with this tag, their ids and their numbers. The first has the width of all."""
        lines = [line for line, row in enumerate(self._rows, 1) if row[:1] == [tag]]
        first = len(self._rows[lines[0] - 1]) - 1 - ids if lines else 0
        width = first if first in widths else widths[0]
        nodes, numbers = np.empty((len(lines), ids), np.int64), np.empty((len(lines), width))
        for k, line in enumerate(lines):
            cells = self._rows[line - 1][1:]
            if len(cells) != ids + width:
                raise FileError(
                    self.name, f"{tag} needs {ids + width} numbers, not {len(cells)}", line
                )
            nodes[k] = [node_id(cell, self.name, line) for cell in cells[:ids]]
            try:
                numbers[k] = list(map(float, cells[ids:]))
            except ValueError as error:
                raise FileError(self.name, str(error), line) from None
        return np.array(lines, np.int64), nodes, numbers

    def edges(self, *, with_information: bool) -> Edges:
        """A weight is the harmonic mean of the diagonal of the rotation's information."""
        kind, weights = self._kind, None
        lines, ends, numbers = self._records(kind.edge, 2, kind.width, kind.rotation.stop)
        if with_information:
            if numbers.shape[1] < kind.width:
                raise FileError(self.name, "has no information matrices for --information")
            diagonals = numbers[:, kind.information]
            with np.errstate(all="ignore"):
                weights = 1 / np.mean(1 / diagonals, axis=1)
            weights = np.where((diagonals < 0).any(axis=1), diagonals.min(axis=1), weights)
        notes = [
            f"{count} of {tag}: not read"
            for tag, count in self._tags.items()
            if tag not in (kind.edge, kind.vertex, "FIX")
        ]
        turns = numbers[:, kind.rotation.start if kind.format == "angle" else kind.rotation]
        return Edges(self.name, kind.layout, lines, ends, turns, kind.format, weights, None, notes)

    @cached_property
    def _vertices(self) -> dict[int, Array]:
        """The rotation of each that has a line, as an angle or a quaternion."""
        kind = self._kind
        _, nodes, poses = self._records(kind.vertex, 1, kind.rotation.stop)
        return dict(zip(nodes[:, 0].tolist(), poses[:, kind.rotation], strict=True))

    def anchors(self) -> dict[int, Array]:
        """The vertices that hold a rotation: first the fixed ones, and then the lowest."""
        fixed = {
            node_id(cell, self.name, line)
            for line, row in enumerate(self._rows, 1)
            if row[:1] == ["FIX"]
            for cell in row[1:]
        }
        given = self._vertices
        return {
            node: given[node]
            for node in sorted(given, key=lambda node: (node not in fixed, node))
            if np.isfinite(given[node]).all() and (len(given[node]) == 1 or given[node].any())
        }

    def rewritten(
        self, rotations: Mapping[int, list[float]], rejected: set[int]
    ) -> Iterator[bytes]:
        """With these rotations for the vertices, and the `rejected` lines turned into comments."""
        kind, known = self._kind, self._vertices
        for node in (node for node in rotations if node not in known):
            cells = [kind.vertex, node, *[0] * kind.rotation.start, *rotations[node]]
            yield f"{' '.join(map(str, cells))}\n".encode()
        for line, (text, row) in enumerate(zip(self._text, self._rows, strict=True), 1):
            if row[:1] == [kind.vertex] and (
                turn := rotations.get(node_id(row[1], self.name, line))
            ):
                text = " ".join([*row[: 2 + kind.rotation.start], *map(repr, turn)])
            elif row and self._dialect != Dialect(None):
                text = " ".join(row)  # As g2o itself can read it.
            if text or line < len(self._text):
                yield f"{'# rejected: ' * (line in rejected)}{text.rstrip()}\n".encode()
