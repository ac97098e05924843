"""Follows files that may be replaced while the server runs."""

import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from ..settings import StartupError
from ..telemetry import logs

_T = TypeVar("_T")


class Watched(Generic[_T]):
    """The last good `value` that `read` has made of some files."""

    def __init__(self, what: str, read: Callable[[], _T], *files: Path | None) -> None:
        self._what, self._read, self._files = what, read, [each for each in files if each]
        # A pipe can be read only once.
        if not all(map(os.path.isfile, self._files)):
            self._files = []
        self._seen = self._judged = self._contents()
        self.value, self.stale = read(), False

    def check(self, *, forced: bool) -> None:
        """Unless `forced`, a change counts when it is seen twice, as a file may be half written."""
        earlier, self._seen = self._seen, self._contents()
        if not self._files or not (forced or earlier == self._seen != self._judged):
            return
        try:
            value = self._read()
        except (StartupError, OSError) as error:
            self._judged, self.stale = self._seen, True
            logs.event(logging.ERROR, f"keeping the old {self._what}", cause=str(error))
            return
        if self._contents() == self._seen:
            self._judged, self.value, self.stale = self._seen, value, False
            logs.event(logging.INFO, f"reloaded the {self._what}")

    def _contents(self) -> list[bytes | None]:
        """Not dates: Kubernetes swaps a link, and a copy may keep its date."""
        return [_content(each) for each in self._files]


def _content(file: Path) -> bytes | None:
    try:
        return file.read_bytes()
    except OSError:
        return None
