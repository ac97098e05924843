"""Tells a robot log by its first bytes, which needs no library."""

import re
from pathlib import Path

from ..errors import FileError

ROS1, SQLITE, MCAP, ULOG = "ROS 1 bag", "ROS 2 bag", "ROS 2 bag in MCAP", "PX4 ULog"
COMPRESSED, ROS2_FOLDER = "compressed ROS 2 bag", "ROS 2 bag folder"
ZSTD_MAGIC, MCAP_MAGIC = b"\x28\xb5\x2f\xfd", b"\x89MCAP0\r\n"
MAGIC_BYTES = 16
SUFFIXES = (".bag", ".db3", ".mcap", ".ulg")

_MAGIC = {b"#ROSBAG": ROS1, b"SQLite format 3": SQLITE, MCAP_MAGIC: MCAP, b"ULog\x01\x12\x35": ULOG}
_PART = re.compile(r"(.*?)(?:_(\d+))?\.(?:db3|mcap)(?:\.zstd)?")
_METADATA = "metadata.yaml"


def kind_of(start: bytes, name: str) -> str | None:
    if start.startswith(ZSTD_MAGIC) and _PART.fullmatch(name):
        return COMPRESSED
    return next((kind for magic, kind in _MAGIC.items() if start.startswith(magic)), None)


def bag_folder(path: Path) -> Path | None:
    """The folder of a ROS 2 bag, if this is one or its metadata."""
    folder = path.parent if path.name == _METADATA else path
    is_bag = folder.is_dir() and any(_PART.fullmatch(each.name) for each in folder.glob("*"))
    return folder if is_bag else None


def parts_of(name: str, folder: Path) -> tuple[list[Path], list[str]]:
    """A folder's files in order, and the names of those that its metadata lists in vain.

    A recorder that has crashed leaves no metadata, so the files are found without it.
    """
    found = {}
    for path in sorted(folder.iterdir(), reverse=True):
        if part := _PART.fullmatch(path.name):
            found[part[1], int(part[2] or 0)] = path
    if len(stems := sorted({stem for stem, _ in found})) > 1:
        raise FileError(name, f"holds several bags ({', '.join(stems)}); give the path of one")
    metadata = folder / _METADATA
    text = metadata.read_text(errors="replace") if metadata.is_file() else ""
    listed = {each.rpartition("/")[2] for each in re.findall(r"[^\s'\"]+\.(?:db3|mcap)\b", text)}
    present = {path.name.removesuffix(".zstd") for path in found.values()}
    return [found[key] for key in sorted(found)], sorted(listed - present)
