"""Keeps a command from replacing the files that it reads."""

import os
from collections.abc import Iterable

from ..files.errors import FileError
from ..files.recording import Recording
from ..files.tables.text import TextTable


def _is_same_file(a: str, b: str) -> bool:
    """Also through a link. A device, such as /dev/null, holds nothing that could be lost."""
    return "-" not in (a, b) and os.path.isfile(a) and os.path.isfile(b) and os.path.samefile(a, b)


def refuse(inputs: Iterable[str | None], *outputs: str | None) -> None:
    for path in filter(None, inputs):
        for output in filter(None, outputs):
            if _is_same_file(path, output):
                raise FileError(output, "is an input, and would be lost; write to another file")


def refuse_loss(source: Recording, output: str) -> None:
    """A trajectory may be written over its own file, if that holds nothing else."""
    if _is_same_file(source.reading["file"], output) and not _is_all_kept(source):
        cause = "is the input, and holds more than would be written; write to another file"
        raise FileError(output, cause)


def _is_all_kept(source: Recording) -> bool:
    """A table has notes if some of its rows were not chosen."""
    table, layout = source.table, source.layout
    if not (isinstance(table, TextTable) and layout) or table.notes or source.geodetic is not None:
        return False
    others = [k for k in range(table.width) if k not in layout.roles.values()]
    return not any(map(any, table.read([], others)[1])) if others else True
