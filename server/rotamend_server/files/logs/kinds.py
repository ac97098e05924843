"""Tells a robot log by its first bytes, which needs no library."""

import re
from pathlib import Path

ROS1, SQLITE, MCAP, ULOG = "ROS 1 bag", "ROS 2 bag", "ROS 2 bag in MCAP", "PX4 ULog"
COMPRESSED, ROS2_FOLDER, ARDUPILOT = "compressed ROS 2 bag", "ROS 2 bag folder", "log of ArduPilot"
ZSTD_MAGIC, MCAP_MAGIC = b"\x28\xb5\x2f\xfd", b"\x89MCAP0\r\n"
MAGIC_BYTES = 16
SUFFIXES = (".bag", ".db3", ".mcap", ".ulg")

_MAGIC = {
    b"#ROSBAG": ROS1,
    b"SQLite format 3": SQLITE,
    MCAP_MAGIC: MCAP,
    b"ULog\x01\x12\x35": ULOG,
    b"\xa3\x95\x80": ARDUPILOT,
}
BAG_PART = re.compile(r"(.*)\.(?:db3|mcap)(?:\.zstd)?")
METADATA = "metadata.yaml"


def kind_of(start: bytes, name: str) -> str | None:
    if start.startswith(ZSTD_MAGIC) and BAG_PART.fullmatch(name):
        return COMPRESSED
    return next((kind for magic, kind in _MAGIC.items() if start.startswith(magic)), None)


def bag_folder(path: Path) -> Path | None:
    """The folder of a ROS 2 bag, if this is one or its metadata."""
    folder = path.parent if path.name == METADATA else path
    is_bag = folder.is_dir() and any(BAG_PART.fullmatch(each.name) for each in folder.glob("*"))
    return folder if is_bag else None
