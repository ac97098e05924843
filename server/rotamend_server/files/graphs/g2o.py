"""The pose graphs of g2o."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import FileError
from ..tables.table import Array
from .edges import Edges, Integers, node_id


@dataclass(frozen=True)
class _Kind:
    """Where the rotation stands in a pose, and its information's diagonal among `width` numbers."""

    edge: str
    vertex: str
    rotation: slice
    information: tuple[int, ...]
    width: int


_PLANE = _Kind("EDGE_SE2", "VERTEX_SE2", slice(2, 3), (8,), 9)
_SPACE = _Kind("EDGE_SE3:QUAT", "VERTEX_SE3:QUAT", slice(3, 7), (22, 25, 27), 28)


def is_g2o(text: Sequence[str]) -> bool:
    first = next((line for line in map(str.strip, text) if line[:1] not in ("", "#")), "")
    return first.startswith(("VERTEX", "EDGE", "FIX", "PARAMS_"))


class G2o:
    def __init__(self, name: str, text: Sequence[str]) -> None:
        self.name, self._text = name, text
        self._rows = [line.partition("#")[0].split() for line in text]
        self._tags = Counter(row[0] for row in self._rows if row)
        kinds = [each for each in (_PLANE, _SPACE) if each.edge in self._tags]
        if len(kinds) != 1:
            cause = "has both {} and {} lines" if kinds else "has no {} or {} lines"
            raise FileError(name, cause.format(_PLANE.edge, _SPACE.edge))
        self._kind = kinds[0]

    def _records(self, tag: str, ids: int, width: int) -> tuple[Integers, Integers, Array]:
        """The lines with this tag, their ids and their numbers."""
        lines = [line for line, row in enumerate(self._rows, 1) if row[:1] == [tag]]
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
        lines, ends, numbers = self._records(kind.edge, 2, kind.width)
        if with_information:
            diagonals = numbers[:, kind.information]
            with np.errstate(all="ignore"):
                weights = 1 / np.mean(1 / diagonals, axis=1)
            weights = np.where((diagonals < 0).any(axis=1), diagonals.min(axis=1), weights)
        notes = [
            f"{count} of {tag}: not read"
            for tag, count in self._tags.items()
            if tag not in (kind.edge, kind.vertex, "FIX")
        ]
        turns = numbers[:, kind.rotation]
        if kind is _PLANE:
            return Edges(self.name, "g2o", lines, ends, turns[:, 0], "angle", weights, None, notes)
        return Edges(self.name, "g2o", lines, ends, turns, "quat_xyzw", weights, None, notes)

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
            if np.isfinite(given[node]).all() and (self._kind is _PLANE or given[node].any())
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
            if text or line < len(self._text):
                yield f"{'# rejected: ' * (line in rejected)}{text.rstrip()}\n".encode()
