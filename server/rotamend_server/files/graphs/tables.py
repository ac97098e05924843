"""A table with a row for each edge. Its rotations are read as those of any other table."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..columns import by_name, header, roles
from ..errors import FileError
from ..hints import Hints, Needs
from ..tables.headings import RADIANS, Name
from ..tables.table import CHUNK, Array, Table
from ..values.trajectory import load
from .edges import Edges, node_id

# Headings without their marks, and without the words that only say that they are ids.
_ENDS = ["i j", "from to", "source target", "src dst", "tail head", "parent child", "a b", "u v"]
_ENDS += ["0 1", "1 2"]
_ID_WORDS = re.compile(r"node|vertex|image|camera|cam|frame|key|index|idx|id")
_HEADINGS = {
    "weight": ("weight", "weights"),
    "trusted": ("trusted",),
    "angle": ("angle", "theta", "dtheta"),
}
_OWN_ROLES = ("i", "j", *_HEADINGS)
# Beside a column of angles, these headings show that the turn is not about z alone.
_OF_SPACE = re.compile(r"axis|phi|psi|roll|pitch|alpha|beta|gamma|^.?z$")
_FLAGS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False, "": False}
_HOW = "say what the columns hold, as in --columns i,j,qx,qy,qz,qw or --columns i,j,angle,weight"


def read(table: Table, hints: Hints) -> Edges:
    names = header.fullest(header.candidates(table))
    own, others = _from_flag(table, hints.columns) if hints.columns else _from_names(table, names)
    if "i" not in own or "j" not in own:
        raise FileError(table.name, f"nothing in it says which columns are the two nodes; {_HOW}")
    _, cells = table.read([], [own["i"], own["j"]])
    ends = [
        [node_id(cell, table.name, line) for cell in pair]
        for line, *pair in zip(table.lines.tolist(), *cells, strict=True)
    ]
    edges = Edges(table.name, "table", table.lines, np.array(ends, np.int64), np.empty(0), "angle")
    if table.ignored:
        edges.notes.append(
            f"lines of text among the rows, the first at {table.ignored[0]}: ignored"
        )
    if not hints.columns:
        _account_for_the_rest(table, names, own, others, edges)
    if "weight" in own:
        edges = replace(edges, weights=table.read([own["weight"]])[0][:, 0])
    if "trusted" in own:
        edges = replace(edges, trusted=_flags(table, own["trusted"]))
    if others is None and "angle" in own:
        return replace(edges, rotations=_angles(table, names, own["angle"], hints))
    if others is None:
        raise FileError(table.name, f"nothing in it says which columns are the rotation; {_HOW}")
    found = load(table, replace(hints, columns=others), Needs())
    if len(found.missing_lines):
        raise FileError(table.name, "the rotation has a missing value", int(found.missing_lines[0]))
    return replace(edges, rotations=found.require("rotations"), format=found.format)


def _from_flag(table: Table, flag: str) -> tuple[roles.Roles, str | None]:
    """The columns that only a graph has, and the flag for the others."""
    own, others = {}, []
    for position, entry in enumerate(re.split(r"[\s,]+", flag.strip())):
        role, _, number = entry.lower().partition("=")
        others.append("_" if role in _OWN_ROLES else entry)
        if role in _OWN_ROLES:
            own[role] = int(number) - 1 if number.isdecimal() else -1 if number else position
            if not 0 <= own[role] < table.width:
                cause = f"--columns: {entry!r} is not among the file's {table.width} columns"
                raise FileError(table.name, cause)
    if "angle" in own:
        for entry in others:
            if entry.lower().partition("=")[0] not in ("_", "-", "", "x", "y"):
                cause = f"--columns: {entry!r} does not go with an angle in the plane; _ skips it"
                raise FileError(table.name, cause)
    return own, None if "angle" in own or set(others) == {"_"} else ",".join(others)


def _from_names(table: Table, names: list[Name]) -> tuple[roles.Roles, str | None]:
    plain = ["".join(name.words) for name in names]
    own = {
        role: plain.index(each)
        for role, known in _HEADINGS.items()
        for each in known
        if each in plain
    }
    stems = [_ID_WORDS.sub("", each) for each in plain]
    for first, second in map(str.split, _ENDS):
        if first in stems and second in stems:
            own |= {"i": stems.index(first), "j": stems.index(second)}
            break
    usable = [k for k in table.numeric if names and k not in own.values()]
    found = [each.roles for each in by_name.offers(names, usable)["rotation"]]
    if len(found) > 1:
        raise FileError(table.name, f"has several sets of columns with rotations; {_HOW}")
    if not found and "yaw" in plain and not {"pitch", "roll"} & set(plain):
        own.setdefault("angle", plain.index("yaw"))
    return own, roles.as_flag(found[0]) if found else None


def _account_for_the_rest(
    table: Table, names: list[Name], own: roles.Roles, others: str | None, edges: Edges
) -> None:
    """A column that is passed over may be a weight, or the rest of the rotation."""
    used = {*own.values(), *(roles.from_flag(others, table.width).values() if others else ())}
    unread = ["_".join(names[k].words) or str(k + 1) for k in table.numeric if k not in used]
    if others is None and "angle" in own and any(map(_OF_SPACE.search, unread)):
        cause = f"has an angle as if in the plane, but also {', '.join(unread)}; {_HOW}"
        raise FileError(table.name, cause)
    if unread:
        edges.notes.append(f"columns not read: {', '.join(unread)}")


def _angles(table: Table, names: list[Name], column: int, hints: Hints) -> Array:
    angles, unit = table.read([column])[0][:, 0], names[column].unit if names else None
    unit = hints.angle_unit or unit
    if unit not in RADIANS:
        size = np.abs(np.nan_to_num(angles)).max()
        likely = "rad" if size <= math.tau else "deg"
        cause = f"its angles have no known unit, and reach {size:.3g}; try --angle-unit {likely}"
        raise FileError(table.name, cause)
    return angles * RADIANS[unit]


def _flags(table: Table, column: int) -> NDArray[np.bool_]:
    numbers, (cells,) = table.read([column] * (column in table.numeric), [column])
    if numbers.size and np.isin(numbers, (0, 1)).all():
        return np.asarray(numbers[:, 0] == 1)
    for line, cell in zip(table.lines.tolist(), cells, strict=True):
        if cell.lower() not in _FLAGS:
            raise FileError(table.name, f"trusted must be 1, 0, true or false, not {cell!r}", line)
    return np.array([_FLAGS[cell.lower()] for cell in cells])


def written(columns: Mapping[str, NDArray[Any]]) -> Iterator[bytes]:
    """As CSV, under these headings."""
    yield f"{','.join(columns)}\n".encode()
    for start in range(0, len(next(iter(columns.values()))), CHUNK):
        cells = (map(str, each[start : start + CHUNK].tolist()) for each in columns.values())
        yield "".join(f"{','.join(row)}\n" for row in zip(*cells, strict=True)).encode()
