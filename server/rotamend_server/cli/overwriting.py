"""Keeps a command from replacing the files that it reads."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from ..files.errors import FileError
from ..files.logs.kinds import METADATA
from ..files.recording import Recording
from ..files.tables.text import TextTable


def _would_replace(output: str, path: str) -> bool:
    """Also through a link, or as a part of a bag. A device holds nothing that could be lost."""
    target = Path(os.path.realpath(output))
    if output == "-" or not target.is_file():
        return False
    try:
        given = os.fstat(sys.stdin.fileno()) if path == "-" else os.stat(path)
    except (OSError, ValueError):
        return False
    # The other parts of a bag are named like logs, and those are never written.
    owner = target.parent if target.name == METADATA and os.path.isdir(path) else target
    return os.path.samestat(given, owner.stat())


def refuse(inputs: Iterable[str | None], *outputs: str | None) -> None:
    for path in filter(None, inputs):
        for output in filter(None, outputs):
            if _would_replace(output, path):
                raise FileError(output, "is an input, and would be lost; write to another file")


def refuse_loss(source: Recording, output: str) -> None:
    """A trajectory may be written over its own file, if that holds nothing else."""
    if _would_replace(output, source.reading["file"]) and not _is_all_kept(source):
        cause = "is the input, and holds more than would be written; write to another file"
        raise FileError(output, cause)


def _is_all_kept(source: Recording) -> bool:
    """A table has notes if some of its rows were not chosen."""
    table, layout = source.table, source.layout
    if not (isinstance(table, TextTable) and layout) or table.notes or source.geodetic is not None:
        return False
    others = [k for k in range(table.width) if k not in layout.roles.values()]
    return not any(map(any, table.read([], others)[1])) if others else True
