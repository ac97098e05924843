"""The signals that a server answers."""

import signal
from typing import Any


class Signals:
    """Plain flags, as a handler must not take locks. Whoever reloads clears `reload`."""

    def __init__(self) -> None:
        self.stop = self.reload = False
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self._stop)
        if hasattr(signal, "SIGHUP"):
            signal.signal(signal.SIGHUP, self._reload)

    def _stop(self, *_: Any) -> None:
        self.stop = True

    def _reload(self, *_: Any) -> None:
        self.reload = True
