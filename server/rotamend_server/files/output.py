"""Writes trajectories, and replaces files atomically."""

import contextlib
import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import FileError
from .logs.kinds import SUFFIXES
from .tables.table import CHUNK, Array, Track
from .values.stamps import Stamps, as_seconds

_TUM_HEADER = "# timestamp tx ty tz qx qy qz qw"
_EUROC_HEADER = (
    "#timestamp [ns],p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],q_RS_w [],q_RS_x [],q_RS_y [],q_RS_z []"
)


@contextlib.contextmanager
def printing() -> Iterator[None]:
    """Flushes the standard output, whose failure is then an error like that of any file."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except OSError as error:
        # Python would try to write the rest again as it exits, and change the exit status.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise FileError("standard output", f"cannot be written: {error.strerror}") from None


def save(path: str, chunks: Iterable[bytes]) -> None:
    """An existing file stays whole until the new one is complete. "-" is standard output."""
    if path == "-":
        with printing():
            sys.stdout.buffer.writelines(chunks)
        return
    if path.lower().endswith(SUFFIXES):
        raise FileError(path, "is named like a robot log, and those are only read")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:
                device.writelines(chunks)
        else:
            _replace(Path(os.path.realpath(path)), chunks)
    except OSError as error:
        raise FileError(path, f"cannot be written: {error.strerror}") from None


def _replace(target: Path, chunks: Iterable[bytes]) -> None:
    temporary = target.with_name(f".rotamend-{secrets.token_hex(6)}")
    try:
        with temporary.open("xb") as file:
            with contextlib.suppress(FileNotFoundError):
                shutil.copymode(target, temporary)
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def trajectory(
    layout: str,
    stamps: Stamps | None,
    positions: Array | None,
    rotations: Array | None,
    track: Track,
    more: Mapping[str, NDArray[Any]] | None = None,
) -> Iterator[bytes]:
    """`rotations` are matrices for kitti, and otherwise xyzw. Only csv can leave a part out.

    Only csv gets `more` columns, by their headings.
    """
    more = more if more and layout == "csv" else {}
    count = len(next(part for part in (rotations, positions) if part is not None))
    if layout == "csv":
        place = [] if positions is None else list("xyz"[: positions.shape[1]])
        turn = [] if rotations is None else ["qx", "qy", "qz", "qw"]
        heading = ",".join(["t [s]"] * (stamps is not None) + place + turn + list(more))
        numbers = np.hstack([part for part in (positions, rotations) if part is not None])
    else:
        assert rotations is not None
        positions = np.zeros((count, 3)) if positions is None else positions
        heading = {"tum": _TUM_HEADER, "euroc": _EUROC_HEADER}.get(layout, "")
        if layout == "kitti":
            stamps, numbers = None, np.dstack([rotations, positions]).reshape(-1, 12)
        else:
            numbers = np.hstack([positions, np.roll(rotations, int(layout == "euroc"), axis=1)])
    separator = "," if layout in ("csv", "euroc") else " "
    if heading:
        yield f"{heading}\n".encode()
    for start in track(range(0, count, CHUNK), "writing"):
        columns = [map(repr, column) for column in numbers[start : start + CHUNK].T.tolist()]
        columns += [map(str, each[start : start + CHUNK].tolist()) for each in more.values()]
        if stamps is not None:
            columns.insert(
                0,
                map(
                    str if layout == "euroc" else as_seconds, stamps[start : start + CHUNK].tolist()
                ),
            )
        yield ("\n".join(map(separator.join, zip(*columns, strict=True))) + "\n").encode()
