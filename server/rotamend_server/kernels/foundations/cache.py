"""Machine code on disk. No fault here is fatal: what cannot be read is compiled again.

Numba's own cache would not do. Its key holds the processor's name and the sources' dates, but
misses an edit to a helper in another module. It also fails on a damaged file or a full disk.
"""

import functools
import hashlib
import logging
import os
import pickle
import sys
import uuid
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import TypeAlias

from ... import gaps

# The machine code of kernels, by their names.
Bundle: TypeAlias = dict[str, bytes]

# Kernels hold the constants of `gaps` too.
SOURCES = [*sorted(Path(__file__).parent.parent.rglob("*.py")), Path(gaps.__file__)]
# Numba's settings that change the code for a given processor.
_SETTINGS = "NUMBA_BOUNDSCHECK", "NUMBA_DEBUGINFO", "NUMBA_OPT"
_CHECKSUM_BYTES = hashlib.sha256().digest_size

_log = logging.getLogger(__name__)
_said: set[str] = set()


def say_once(message: str, *details: object) -> None:
    if message not in _said:
        _said.add(message)
        _log.warning(message, *details)


def folder() -> Path:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("ROTAMEND_CACHE_DIR") or Path(user_cache, "rotamend"), _key())


@functools.cache
def _key() -> str:
    """A digest of all that the code depends on, apart from the processor."""
    tools = sys.implementation.cache_tag, version("numba"), version("llvmlite"), sys.platform
    digest = hashlib.sha256(repr([*tools, *map(os.environ.get, _SETTINGS)]).encode())
    for source in SOURCES:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def read(name: str) -> Bundle:
    """Empty if the file is absent, unreadable or damaged."""
    path = folder() / f"{name}.kernels"
    try:
        stored = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        say_once("cannot read the kernel cache (%s); going on without it", error)
        return {}
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    if hashlib.sha256(content).digest() != checksum:
        say_once("the kernel cache is damaged (%s); compiling again", path)
        return {}
    bundle: Bundle = pickle.loads(content)
    return bundle


def write(name: str, bundle: Bundle) -> None:
    """Replace the file at one stroke, or raise OSError and leave nothing behind."""
    content, draft = pickle.dumps(bundle), folder() / f"{uuid.uuid4().hex}.draft"
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(hashlib.sha256(content).digest() + content)
        draft.replace(folder() / f"{name}.kernels")
    finally:
        with suppress(OSError):
            draft.unlink()


def write_if_possible(name: str, bundle: Bundle) -> None:
    try:
        write(name, bundle)
    except OSError as error:
        say_once("cannot cache kernels (%s); set ROTAMEND_CACHE_DIR to a writable place", error)
