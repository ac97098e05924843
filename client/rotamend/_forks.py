"""Lets clients and feeds go on in both processes after a fork, or fail at once in the child.

gRPC prepares for a fork only if no thread is inside it, and an open stream keeps one there. So
calls are held back and streams are hung up for the moment of the fork. A feed loses nothing by
that, as it holds its own state.
"""

import ctypes
import os
import threading
import time
import weakref

import grpc

from ._shared.errors import forked

# A fork waits this many seconds for the calls of other threads, and looks this often.
_PATIENCE, _POLL = 0.5, 0.001
# gRPC's own threads finish with a stream or a call a little after its caller.
_SETTLING = 0.01
# From this release on, new blocking channels work in a child that gRPC could not prepare for.
_TOLERANT = tuple(map(int, grpc.__version__.split(".")[:2])) >= (1, 80)


class Holder:
    """Something that holds objects of gRPC, or a lock, and has been given to `register`."""

    def _before_fork(self) -> None:
        """No call is running."""

    def _in_child(self) -> object:
        """Start afresh, and return what belongs to the parent."""


class _Gate:
    """The blocking calls that are running. A fork holds the lock, so that no more begin."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.running: list[None] = []
        self.holders: weakref.WeakSet[Holder] = weakref.WeakSet()
        self.used = False
        # What was still going on at a fork that made this process, or that is making a child.
        self.inherited: set[str] = set()
        self.going_on: set[str] = set()

    def __enter__(self) -> None:
        if self.inherited and not _TOLERANT:
            raise forked(min(self.inherited))
        with self.lock:
            self.used = True
            self.running.append(None)

    def __exit__(self, *_: object) -> None:
        self.running.pop()


_ASYNCIO, _CALL = "an AsyncClient was open", "another thread was in a call"
gate = _Gate()


def register(holder: Holder) -> None:
    with gate.lock:
        gate.holders.add(holder)


def require_asyncio() -> None:
    """The one thread that serves all asyncio channels is not there in a child."""
    if _ASYNCIO in gate.inherited or (gate.inherited and not _TOLERANT):
        raise forked(min(gate.inherited))


def _before() -> None:
    gate.lock.acquire()
    patience_ends = time.monotonic() + _PATIENCE
    while gate.running and time.monotonic() < patience_ends:
        time.sleep(_POLL)
    gate.going_on = {_CALL} if gate.running else set()
    if any("(_poll_wrapper)" in each.name for each in threading.enumerate()):
        gate.going_on.add(_ASYNCIO)
    if gate.used and not gate.running:
        for holder in list(gate.holders):
            holder._before_fork()
        gate.used = False
        time.sleep(_SETTLING)


def _in_child() -> None:
    gate.lock, gate.running = threading.RLock(), []
    gate.inherited |= gate.going_on
    # Freeing these, even at exit, would cancel the parent's calls on the sockets that both share.
    parents = [holder._in_child() for holder in list(gate.holders)]
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(parents))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before, after_in_parent=lambda: gate.lock.release(), after_in_child=_in_child
    )
