"""Fills the kernel cache ahead of any start, as for an image."""

import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from ...kernels.foundations import cache
from ...kernels.foundations.levels import LEVELS, level
from ..settings import StartupError
from .compilers import Compilation, CompilerError


def levels(*, every: bool) -> list[str]:
    if every:
        return LEVELS
    if not (own := level()):
        raise StartupError(
            "Numba's variables name a processor, but kernels are compiled ahead only for a level; "
            f"unset them, or set NUMBA_CPU_NAME to one of {', '.join(LEVELS)}"
        )
    return [own]


def folder() -> Path:
    return cache.folder()


def fill(name: str) -> Iterator[tuple[int, int]]:
    """Yields the steps done and their total, or nothing if this level is cached already."""
    if cache.read(name):
        return
    try:
        # Better to hear of a read-only folder before the wait.
        folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder()).close()
        with closing(Compilation(name)) as compilation:
            while not compilation.finished:
                yield compilation.done, compilation.total
                compilation.advance(None)
        cache.write(name, compilation.bundle)
    except CompilerError as error:
        raise StartupError(str(error)) from None
    except OSError as error:
        raise StartupError(
            f"cannot write the kernel cache in {folder().parent}: {error.strerror}; "
            "choose another --cache-dir"
        ) from None
