"""Opens a path as a table or a robot log, by what its first bytes say it is."""

import sys
from contextlib import nullcontext
from functools import cached_property
from pathlib import Path

from .errors import FileError
from .hints import Hints, Needs
from .logs import kinds
from .logs.log import Log
from .tables import arrays
from .tables.dialect import decode
from .tables.records import blocks, frames, grouped, labelled, lists, opencv, programs
from .tables.table import Table, Track, untracked
from .tables.text import TextTable

_UNREADABLE = {b"PK\x03\x04": "a zip archive or workbook", b"\x1f\x8b": "gzip data"}
# Each gives None for a text that is not of its format.
_RECORD_READERS = (
    opencv.from_yaml,
    programs.from_program,
    frames.from_json,
    lists.from_lists,
    grouped.from_colmap_images,
    grouped.from_colmap_frames,
    grouped.from_opensim,
    labelled.from_labels,
)


class TableFile:
    """A file of text, or an array."""

    def __init__(self, name: str, data: bytes, track: Track) -> None:
        self.name, self._track = name, track
        self._array = arrays.from_bytes(name, data)
        self._has_quotes = b'"' in data
        try:
            self.text, self._encoding = decode(b"" if self._array else data)
        except UnicodeDecodeError as error:
            cause = f"is not text: it starts as {error.encoding} but does not go on so"
            raise FileError(name, cause) from None

    @cached_property
    def _rows(self) -> Table:
        text = self.name, self.text, self._encoding
        return (
            self._array
            or self._records
            or TextTable(*text, self._track, has_quotes=self._has_quotes)
        )

    @cached_property
    def _records(self) -> Table | None:
        found = (read(self.name, self.text, self._encoding) for read in _RECORD_READERS)
        return next(filter(None, found), None)

    @cached_property
    def _blocks(self) -> blocks.Blocks | None:
        if self._array:
            return blocks.from_array(self._array)
        return None if self._records else blocks.from_text(self.name, self.text, self._encoding)

    def table(self, hints: Hints, needs: Needs) -> Table:
        """Each row is a record, unless the rows form matrices."""
        found = self._blocks
        return found.table if found and found.are_meant(hints, needs) else self._rows


def open_file(path: str, track: Track = untracked) -> TableFile | Log:
    name = "standard input" if path == "-" else path
    if path != "-" and (folder := kinds.bag_folder(Path(path))):
        return Log(name, folder, kinds.ROS2_FOLDER, track)
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb") as file:
            start = file.read(kinds.MAGIC_BYTES)
            kind = kinds.kind_of(start, name)
            data = b"" if kind else start + file.read()
    except OSError as error:
        raise FileError(name, f"cannot be read: {error.strerror}") from None
    if kind:
        if not Path(path).is_file():
            raise FileError(name, f"is a {kind}, which cannot be read from a pipe; give its path")
        return Log(name, Path(path), kind, track)
    for magic, what in _UNREADABLE.items():
        if data.startswith(magic):
            raise FileError(name, f"is {what}; export or unpack it to a text table or .npy first")
    return TableFile(name, data, track)
