"""The messages of a ROS 1 or ROS 2 bag, however it is stored."""

import math
import shutil
import struct
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import apsw
from rosbags import rosbag1, rosbag2
from rosbags.rosbag2.storage_mcap import McapReader
from rosbags.rosbag2.storage_sqlite3 import Sqlite3Reader

from ..errors import FileError
from ..tables.table import Track
from . import kinds
from .bag_parts import parts_of

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

# Each layer under rosbags has its own way to fail on damaged bytes. LZ4's is RuntimeError.
DAMAGE = (
    rosbag1.ReaderError,
    rosbag2.ReaderError,
    apsw.Error,
    zstd.ZstdError,
    struct.error,
    AssertionError,
    EOFError,
    LookupError,
    MemoryError,
    OSError,
    OverflowError,
    RuntimeError,
    TypeError,
    ValueError,
)
_RECOVERY = {
    kinds.ROS1: "rosbag reindex {0}",
    kinds.MCAP: "mcap recover {0} -o recovered.mcap",
    kinds.SQLITE: "sqlite3 {0} .recover | sqlite3 recovered.db3",
    kinds.COMPRESSED: "zstd -dc {0} > recovered",
}
_WORTH_A_BAR = 50_000_000  # Bytes. A smaller bag is read before a progress bar would help.
_STEPS = 100  # Of that bar.

# The topic, its type, the time of logging, and the bytes.
Message = tuple[str, str, int, bytes]


class Bag:
    """`types` has the type of each topic, once the bag has been read."""

    def __init__(self, name: str, path: Path, kind: str, track: Track) -> None:
        self._name, self._track, self.is_ros1 = name, track, kind == kinds.ROS1
        self._paths, self.warnings = parts_of(name, path) if path.is_dir() else ([path], [])
        self.types: dict[str, str] = {}

    def warn(self, text: str) -> None:
        self.warnings += [text] * (text not in self.warnings)

    def messages(self, is_wanted: Callable[[str, str], bool]) -> Iterator[Message]:
        """`is_wanted` takes a topic and its type. What can be read of a damaged bag is given."""
        has_given = False
        for path in self._paths:
            kind = _kind_of(path)
            try:
                with self._opened(path, kind) as storage:
                    for message in self._from_storage(path, storage, is_wanted):
                        has_given = True
                        yield message
            except DAMAGE as error:
                if isinstance(error, PermissionError):
                    raise FileError(str(path), f"cannot be read: {error.strerror}") from None
                cause = f"is cut short or damaged ({str(error).rstrip('.') or 'it ends early'})"
                advice = f"; to recover it, run: {_RECOVERY[kind].format(path)}" if kind else ""
                if "Profile is not" in cause or "not supported" in cause:
                    cause, advice = f"is of a kind that cannot be read ({error})", ""
                if not has_given and path == self._paths[-1]:
                    raise FileError(str(path), cause + advice) from None
                self.warn(f"{path} {cause}, so messages are missing{advice}")

    @contextmanager
    def _opened(self, path: Path, kind: str | None) -> Iterator[Any]:
        with ExitStack() as stack:
            if kind in (kinds.COMPRESSED, kinds.SQLITE):
                # SQLite is opened by a URI, in which some characters of a path mean other things.
                plain = Path(stack.enter_context(tempfile.TemporaryDirectory()), "bag")
                if kind == kinds.SQLITE:
                    self._warn_of_journal(path)
                    try:
                        plain.symlink_to(path.resolve())
                    except (OSError, NotImplementedError):  # Windows lets few users make links.
                        shutil.copyfile(path, plain)
                else:
                    with zstd.open(path, "rb") as packed, plain.open("wb") as unpacked:
                        shutil.copyfileobj(packed, unpacked)
                path, kind = plain, _kind_of(plain)
            readers: dict[str | None, Any] = {kinds.ROS1: rosbag1.Reader, kinds.MCAP: McapReader}
            storage = readers.get(kind, Sqlite3Reader)(path)
            storage.open()
            stack.callback(storage.close)
            yield storage

    def _warn_of_journal(self, path: Path) -> None:
        journal = path.with_name(f"{path.name}-wal")
        if journal.is_file() and journal.stat().st_size:
            merge = f"sqlite3 {path} 'PRAGMA wal_checkpoint'"
            self.warn(f"the last messages are still in {journal}; to recover them, run: {merge}")

    def _from_storage(
        self, path: Path, storage: Any, is_wanted: Callable[[str, str], bool]
    ) -> Iterator[Message]:
        self.types |= {each.topic: each.msgtype for each in storage.connections}
        wanted = [each for each in storage.connections if is_wanted(each.topic, each.msgtype)]
        if not wanted:
            return
        found = storage.messages(wanted)
        steps = _STEPS if path.stat().st_size > _WORTH_A_BAR else 1
        size = math.ceil(sum(each.msgcount for each in wanted) / steps)
        for step in self._track(range(steps), f"reading {self._name}"):
            for connection, logged, data in islice(found, size if step < steps - 1 else None):
                is_packed = data[:4] == kinds.ZSTD_MAGIC and not self.is_ros1
                plain = zstd.decompress(data) if is_packed else data
                yield connection.topic, connection.msgtype, logged, plain


def _kind_of(path: Path) -> str | None:
    with path.open("rb") as file:
        return kinds.kind_of(file.read(kinds.MAGIC_BYTES), path.name)
