"""Lets clients and feeds go on in both processes after a fork, or fail at once in the child.

gRPC prepares for a fork only if no thread is inside it, and an open stream keeps one there. So
calls are held back and streams are hung up for the moment of the fork. A feed loses nothing by
that, as it holds its own state. A call that takes too long is cut off, and sent again afterwards.
"""

import ctypes
import gc
import os
import threading
import time
import weakref
from contextlib import suppress
from pathlib import Path

from ._shared.errors import UnavailableError, forked

# A fork waits this many seconds for the calls of other threads, and looks this often.
_PATIENCE, _POLL = 1.0, 0.001
# gRPC's own threads finish with a stream or a call a little after its caller.
_SETTLING = 0.01


class CutOffError(UnavailableError):
    """A fork has ended this attempt, which says nothing of the server."""


class Holder:
    """Something that holds objects of gRPC, or a lock, and has been given to `register`."""

    def _before_fork(self, *, cut_off: bool) -> None:
        """Hang up streams, and with `cut_off` end the calls that are running."""

    def _uses_asyncio(self) -> bool:
        """Whether it has a channel of grpc.aio open."""
        return False

    def _in_child(self) -> object:
        """Start afresh, and return what belongs to the parent."""


class _Gate:
    """The blocking calls that are running. A fork holds the lock, so that no more begin."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.running: list[None] = []
        self.holders: weakref.WeakSet[Holder] = weakref.WeakSet()
        self.used = False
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
        self.running.pop()
        try:
            time.sleep(seconds)
        finally:
            with self.lock:
                self.used = True
                self.running.append(None)


gate = _Gate()


def register(holder: Holder) -> None:
    with gate.lock:
        gate.holders.add(holder)


def require_usable() -> None:
    """In a child for which gRPC did not prepare, it hangs or crashes, and so may the parent."""
    if gate.inherited:
        raise forked(gate.inherited)


def _asyncio_is_open() -> bool:
    """One thread polls for all of grpc.aio, for as long as any of its objects is alive."""
    pollers = [each for each in threading.enumerate() if "(_poll_wrapper)" in each.name]
    if pollers and not any(each._uses_asyncio() for each in list(gate.holders)):
        # An error that was raised and caught keeps a closed client's objects in a cycle.
        gc.collect()
        # The thread ends a moment after the last of them, which on a busy machine is long enough.
        for each in pollers:
            each.join(_PATIENCE)
    return any(each.is_alive() for each in pollers)


def _is_shutting_down() -> bool:
    """Once its last channel is gone, gRPC winds down in a native thread, which only Linux lists."""
    with suppress(OSError):
        for thread in list(Path("/proc/self/task").iterdir()):
            with suppress(OSError):
                if (thread / "comm").read_bytes() == b"grpc_shutdown\n":
                    return True
    return False


def _before() -> None:
    gate.lock.acquire()
    start = time.monotonic()
    while gate.running and (waited := time.monotonic() - start) < 2 * _PATIENCE:
        if waited > _PATIENCE:
            _tell_holders(cut_off=True)
        time.sleep(_POLL)
    gate.obstacle = "a call would not end" if gate.running else ""
    if _asyncio_is_open():
        gate.obstacle = "an AsyncClient, or something else of grpc.aio, was open"
    if gate.used:
        gate.used = False
        _tell_holders(cut_off=False)
        time.sleep(_SETTLING)
    # That thread holds a lock, which a child would wait for at its first call.
    end = time.monotonic() + 2 * _PATIENCE
    while _is_shutting_down():
        if time.monotonic() > end:
            gate.obstacle = "gRPC would not finish shutting down"
            break
        time.sleep(_POLL)


def _tell_holders(*, cut_off: bool) -> None:
    for holder in list(gate.holders):
        holder._before_fork(cut_off=cut_off)


def _in_child() -> None:
    gate.lock, gate.running = threading.RLock(), []
    gate.inherited = gate.inherited or gate.obstacle
    # Freeing these, even at exit, would cancel the parent's calls on the sockets that both share.
    parents = [holder._in_child() for holder in list(gate.holders)]
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(parents))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before, after_in_parent=lambda: gate.lock.release(), after_in_child=_in_child
    )
