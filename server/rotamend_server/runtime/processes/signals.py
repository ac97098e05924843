"""The signals that a server answers."""

import signal
from typing import Any


class Signals:
    """Plain flags, as a handler must not take locks. Whoever reloads clears `reload`."""

    def __init__(self) -> None:
        self.stop = self.reload = False
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            signal.signal(number, self._receive)

    def _receive(self, number: int, _: Any) -> None:
        if number == signal.SIGHUP:
            self.reload = True
        else:
            self.stop = True
