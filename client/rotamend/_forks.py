"""Lets clients and feeds go on in both processes after a fork, or fail at once in the child.

gRPC prepares for a fork only if no thread is inside it, and an open stream keeps one there. So
calls are held back and streams are hung up for the moment of the fork. A feed loses nothing by
that, as it holds its own state. A call that takes too long is cut off, and sent again afterwards.

The hooks are installed with the first client, and do nothing once gRPC has let go of the last.
"""

import ctypes
import functools
import gc
import os
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ._shared.errors import UnavailableError, forked

_PATIENCE = 1.0  # s. A fork waits this long for each thing, as most calls end sooner.
_POLL = 0.001  # s between two looks.
_WIND_DOWN = 0.01  # s. gRPC's own threads finish with a call a little after its caller.


class CutOffError(UnavailableError):
    """A fork has ended this attempt, which says nothing of the server."""


class Holder:
    """Something that holds objects of gRPC, or a lock, and has been given to `register`."""

    def _is_open(self) -> bool:
        return False

    def _before_fork(self, *, cut_off: bool) -> None:
        """Hang up streams, and with `cut_off` end the calls that are running."""

    def _in_child(self) -> object:
        """Start afresh, and return what belongs to the parent."""


class _Gate:
    """The blocking calls that are running. A fork holds the lock, so that no more begin."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.running: list[None] = []
        self.holders: weakref.WeakSet[Holder] = weakref.WeakSet()
        # Whether there was a call since the last fork, and our closed channels of grpc.aio.
        self.used, self.closed = False, list[weakref.ref[object]]()
        # What kept gRPC from preparing for the fork that made this process, and for the next one.
        self.inherited = self.obstacle = ""

    def __enter__(self) -> None:
        require_usable()
        with self.lock:
            self.used = True
            self.running.append(None)

    def __exit__(self, *_: object) -> None:
        self.running.pop()

    def sleep_outside(self, seconds: float) -> None:
        self.__exit__()
        try:
            time.sleep(seconds)
        finally:
            self.__enter__()


gate = _Gate()


def register(holder: Holder) -> None:
    with gate.lock:
        _install_hooks()
        gate.holders.add(holder)


def require_usable() -> None:
    """In a child for which gRPC did not prepare, it hangs or crashes, and so may the parent."""
    if gate.inherited:
        raise forked(gate.inherited)


@functools.cache
def _install_hooks() -> None:
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(
            before=_before, after_in_parent=lambda: gate.lock.release(), after_in_child=_in_child
        )


def _before() -> None:
    gate.lock.acquire()
    gate.obstacle, is_open = "", any(each._is_open() for each in list(gate.holders))
    if not (is_open or gate.used or gate.closed):
        return
    if not (_wait_while(lambda: gate.running) or _wait_while(_cut_off_calls)):
        gate.obstacle = "a call would not end"
    if gate.closed:
        # An error that was raised and caught keeps a closed client's objects in a cycle.
        gc.collect()
        gate.closed = [each for each in gate.closed if each()]
        _wait_while(lambda: is_open and not gate.closed and _is_asyncio_polling())
    if (is_open or gate.closed) and _is_asyncio_polling():
        gate.obstacle = "an AsyncClient, or something else of grpc.aio, was open"
    if gate.used:
        for holder in list(gate.holders):
            holder._before_fork(cut_off=False)
        gate.used = False
        time.sleep(_WIND_DOWN)
    if not _wait_while(_is_shutting_down):
        gate.obstacle = "gRPC would not finish shutting down"


def _wait_while(condition: Callable[[], object]) -> bool:
    """False if it still holds in the end."""
    end = time.monotonic() + _PATIENCE
    while (holds := condition()) and time.monotonic() < end:
        time.sleep(_POLL)
    return not holds


def _cut_off_calls() -> bool:
    """Returns whether any are still running."""
    for holder in list(gate.holders):
        holder._before_fork(cut_off=True)
    return bool(gate.running)


def _is_asyncio_polling() -> bool:
    """One thread polls for all of grpc.aio, until a moment after its last object is freed."""
    return any("(_poll_wrapper)" in each.name for each in threading.enumerate())


def _is_shutting_down() -> bool:
    """Without channels, gRPC winds down in a thread that holds a lock, which a child needs."""
    with suppress(OSError):  # Only Linux lists native threads.
        for thread in list(Path("/proc/self/task").iterdir()):
            with suppress(OSError):
                if (thread / "comm").read_bytes() == b"grpc_shutdown\n":
                    return True
    return False


def _in_child() -> None:
    gate.lock, gate.running = threading.RLock(), []
    gate.inherited = gate.inherited or gate.obstacle
    # Freeing these, even at exit, would cancel the parent's calls on the sockets that both share.
    parents = [holder._in_child() for holder in list(gate.holders)]
    # Freeing grpc.aio's last object would wait for its polling thread, which a child lacks.
    parents += [channel() for channel in gate.closed]
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(parents))
