"""Opens a path as a table, by what its first bytes say it is."""

import sys
from pathlib import Path

from .errors import FileError
from .table import ArrayTable, Table, Track, untracked
from .text_table import TextTable


def open_table(path: str, track: Track = untracked) -> Table:
    name = "standard input" if path == "-" else path
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise FileError(name, f"cannot be read: {error.strerror}") from None
    if data.startswith(b"\x93NUMPY"):
        return ArrayTable(name, data)
    for magic, kind in (
        (b"PK\x03\x04", "a zip archive or workbook"),
        (b"\x1f\x8b", "gzip data"),
        (b"#ROSBAG", "a ROS bag"),
    ):
        if data.startswith(magic):
            raise FileError(name, f"is {kind}; export or unpack it to a text table or .npy first")
    return TextTable(name, data, track)
