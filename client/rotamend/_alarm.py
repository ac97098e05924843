"""A timeout that costs next to nothing to set again, as a feed does for each message."""

import math
import threading
import time
from collections.abc import Callable


class Alarm:
    """Its thread sleeps until the deadline that it last saw, and only then looks for a new one."""

    def __init__(self, ring: Callable[[], object]) -> None:
        self._ring, self._wake = ring, threading.Event()
        self._lock = threading.Lock()
        self._deadline = self._sleeps_until = math.inf
        self._closed = self.has_rung = False
        threading.Thread(target=self._watch, daemon=True).start()

    def set(self, seconds: float | None) -> None:
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        with self._lock:
            if self._deadline < self._sleeps_until:
                self._sleeps_until = self._deadline
                self._wake.set()

    def close(self) -> None:
        self._closed = True
        self._wake.set()

    def _watch(self) -> None:
        while not self._closed:
            left = self._sleeps_until - time.monotonic()
            if self._wake.wait(None if left == math.inf else left):
                self._wake.clear()
                continue
            with self._lock:
                self._sleeps_until = self._deadline
            if self._sleeps_until <= time.monotonic():
                self.has_rung = True
                self._ring()
                return
