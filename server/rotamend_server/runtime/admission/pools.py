"""Counts the calls, streams, devices and memory in use, and sheds what does not fit."""

import threading
from collections import deque
from collections.abc import Callable

from rotamend import LimitError, UnavailableError
from rotamend._shared.errors import overloaded, setting_names

from ... import machine

# How soon a waiting stream notices that its caller has gone.
_PATIENCE_SECONDS = 0.1


def at_limit(setting: str, size: int) -> UnavailableError:
    return overloaded(
        f"overloaded: at the limit {setting} = {size}; "
        f"retry, add replicas, or raise {setting_names(setting)}"
    )


class Pool:
    """A quantity that calls share, bounded by one setting."""

    def __init__(self, setting: str, size: int) -> None:
        self._setting, self._size = setting, size
        self._lock = threading.Lock()
        self._released = threading.Condition(self._lock)
        self._waiters = 0
        # Of what is used, `kept` is not given back when a message has been served.
        self.used = self.kept = 0

    def require(self, amount: int) -> None:
        """Refuse what could never fit."""
        if amount > self._size:
            raise LimitError(self._setting, self._size, amount)

    def take(self, amount: int, patience: Callable[[], None] | None = None) -> None:
        """Refuse at once if there is no room; or, with `patience`, wait until it raises."""
        self.require(amount)
        with self._lock:
            while self.used + amount > self._size:
                if patience is None:
                    raise at_limit(self._setting, self._size)
                self.require(self.kept + amount)
                patience()
                self._waiters += 1
                self._released.wait(_PATIENCE_SECONDS)
                self._waiters -= 1
            self.used += amount

    def keep(self, change: int) -> None:
        """Take this much more for as long as a stream lasts, or give it back if it is negative."""
        if change > 0:
            self.take(change)
        elif change:
            self.give_back(-change)
        with self._lock:
            self.kept += change

    def give_back(self, amount: int) -> None:
        with self._lock:
            self.used -= amount
            if self._waiters:
                self._released.notify_all()


class Cores:
    """Lets as many calls compute as there are cores; the others wait their turn, in order.

    With more running, the one thread that accepts calls gets too little time even to shed them.
    """

    def __init__(self) -> None:
        self._free = machine.cores()
        self._lock = threading.Lock()
        self._waiting: deque[threading.Event] = deque()

    def take(self) -> None:
        with self._lock:
            if self._free:
                self._free -= 1
                return
            self._waiting.append(turn := threading.Event())
        turn.wait()

    def give_back(self) -> None:
        with self._lock:
            if self._waiting:
                self._waiting.popleft().set()
            else:
                self._free += 1
