"""Threads for calls. When the system will start no more, calls are shed, and the server lives."""

import logging
import os
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, NoReturn, TypeAlias

from rotamend._shared.errors import overloaded

from ..telemetry import logs

_IDLE_SECONDS = 10.0  # An idle thread then gives its stack and its task back,
_KEPT = 2  # but so many stay, in case the system will start no more.
# Python waits for ever for a thread that ran out of memory before its first line.
_START_SECONDS = 20.0
# EX_SOFTWARE of sysexits.h.
_BROKEN = 70

_Job: TypeAlias = tuple[Future[None], Callable[..., object], tuple[object, ...]]


def give_up(cause: str, *, exc_info: Any = False) -> NoReturn:
    """End a process that can no longer serve, so that it is replaced."""
    try:
        logs.event(logging.CRITICAL, f"exiting: {cause}", exc_info=exc_info)
    finally:
        os._exit(_BROKEN)


def exit_if_a_thread_dies() -> None:
    """Without the thread that accepts calls, gRPC neither answers nor stops."""
    threading.excepthook = lambda death: give_up("a thread has died", exc_info=death.exc_value)


class Threads:
    """An executor, as far as gRPC needs one.

    The standard one raises in gRPC's own thread when it cannot grow. This one gives that call to
    a thread kept for the purpose, where `require_own` refuses it.
    """

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._jobs: queue.SimpleQueue[_Job] = queue.SimpleQueue()
        self._refused: queue.SimpleQueue[_Job] = queue.SimpleQueue()
        # `_idle` is negative while jobs wait for a thread.
        self._count = self._idle = 0
        self._starting_since: float | None = None
        self._warned = False
        self._refuser = threading.Thread(target=self._refuse, name="refuse", daemon=True)
        self._refuser.start()
        for _ in range(_KEPT):
            self._grow()

    @property
    def busy(self) -> bool:
        return self._idle < self._count

    def submit(self, function: Callable[..., object], *arguments: object) -> Future[None]:
        job: _Job = Future(), function, arguments
        with self._lock:
            try:
                if self._idle <= 0 and self._count < self._most:
                    self._grow()
            except (RuntimeError, MemoryError):
                self._refused.put(job)
            else:
                self._idle -= 1
                self._jobs.put(job)
        return job[0]

    def require_own(self) -> None:
        if threading.get_ident() == self._refuser.ident:
            raise overloaded("overloaded: the system lets the server start no more threads")

    def tend(self) -> None:
        since = self._starting_since
        if since is not None and time.monotonic() - since > _START_SECONDS:
            give_up("a thread is stuck in starting")

    def _grow(self) -> None:
        self._starting_since = time.monotonic()
        try:
            threading.Thread(target=self._work, name="call", daemon=True).start()
        finally:
            self._starting_since = None
        self._count += 1
        self._idle += 1

    def _work(self) -> None:
        while True:
            try:
                _run(self._jobs.get(timeout=_IDLE_SECONDS))
            except queue.Empty:
                with self._lock:
                    if self._idle > 0 and self._count > _KEPT:
                        self._count -= 1
                        self._idle -= 1
                        return
            else:
                with self._lock:
                    self._idle += 1

    def _refuse(self) -> None:
        while True:
            _run(self._refused.get())
            if not self._warned:
                self._warned = True
                advice = "raise its limit on tasks or address space, or lower --max-streams"
                logs.event(logging.WARNING, f"cannot start a thread, so calls are shed; {advice}")


def _run(job: _Job) -> None:
    future, function, arguments = job
    function(*arguments)
    future.set_result(None)
