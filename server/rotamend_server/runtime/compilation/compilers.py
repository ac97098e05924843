"""Compiles all kernels for one instruction-set level, in processes of their own.

Numba compiles on one core and for one target in each process, and keeps the memory that it used.
"""

import gc
import importlib
import multiprocessing
import os
import signal
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import cast

from ... import kernels, machine
from ...kernels.foundations import cache
from ...limits import MEBIBYTE

# What one compiler may need. The server beside them counts as one more.
_COMPILER_BYTES = 384 * MEBIBYTE
# Numba keeps most of what it allocates, so frequent collections find little.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class CompilerError(Exception):
    """A compiler could not start, or has failed."""


def _modules() -> list[str]:
    """Those with kernels, the longest last. A module's kernels share helpers, so stay together."""
    root, texts = Path(kernels.__file__).parent, {each: each.read_bytes() for each in cache.SOURCES}
    return [
        ".".join([kernels.__name__, *source.relative_to(root).with_suffix("").parts])
        for source in sorted(texts, key=lambda each: len(texts[each]))
        if b"\n@kernel" in texts[source]
    ]


class Compilation:
    """Call `advance` until `finished`, and `close` in any case. Progress is `done` of `total`."""

    def __init__(self, level: str) -> None:
        self.bundle: cache.Bundle = {}
        self._level, self._modules = level, _modules()
        self.done, self.total = 0, len(self._modules)
        self._compilers: dict[Connection, BaseProcess] = {}

    @property
    def finished(self) -> bool:
        return self.done == self.total

    def advance(self, seconds: float | None) -> None:
        """Wait this long at most for a module."""
        try:
            if not self._compilers:
                self._start()
            for pipe in cast("list[Connection]", wait(list(self._compilers), seconds)):
                if isinstance(outcome := pipe.recv(), str):
                    raise CompilerError(outcome)
                self.bundle |= outcome
                self.done += 1
                if self._modules:
                    pipe.send(self._modules.pop())
                else:
                    self._dismiss(pipe)
        except (EOFError, ConnectionError):
            raise CompilerError("a compiler has died, perhaps for want of memory") from None
        except OSError as error:
            raise CompilerError(f"a compiler cannot start: {error}") from None

    def close(self) -> None:
        for pipe in list(self._compilers):
            self._dismiss(pipe)

    def _start(self) -> None:
        count = min(machine.cores(), self.total)
        if limit := machine.memory_limit():
            count = min(count, max(limit // _COMPILER_BYTES - 1, 1))
        for _ in range(count):
            ours, theirs = multiprocessing.Pipe()
            with theirs:
                process = multiprocessing.get_context("spawn").Process(
                    target=_compile, args=(self._level, theirs), daemon=True
                )
                process.start()
            self._compilers[ours] = process
            ours.send(self._modules.pop())

    def _dismiss(self, pipe: Connection) -> None:
        process = self._compilers.pop(pipe)
        process.kill()
        process.join()
        pipe.close()


def _compile(level: str, pipe: Connection) -> None:
    """Answer each module's name with its kernels, until the parent has gone."""
    for name in {"SIGINT", "SIGHUP"} & vars(signal).keys():
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    os.environ.update(NUMBA_CPU_NAME=level, NUMBA_CPU_FEATURES="", NUMBA_DISABLE_JIT="0")
    _spare_needless_work()
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(_machine_code(pipe.recv()))


def _spare_needless_work() -> None:
    """Numba writes out messages that nobody reads: in colour, and with every field of a record."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    os.environ["NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING"] = "1"
    from numba import types

    types.Record.__repr__ = lambda record: record.name


def _machine_code(module: str) -> cache.Bundle | str:
    try:
        from ...kernels.foundations.jit import KERNELS

        importlib.import_module(module)
        return {each.name: each.machine_code() for each in KERNELS if each.module == module}
    except Exception as error:
        return f"cannot compile {module}: {error!r}"
