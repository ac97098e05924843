"""One JSON object for each log line, so that no caller's text can forge another."""

import faulthandler
import json
import logging
import os
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

_log = logging.getLogger("rotamend_server")
_handler = logging.StreamHandler(sys.stderr)

_STDERR = 2
# gRPC's lines open with a letter for the level, the date, the time and the thread.
_NATIVE = re.compile(r"([IWEF])\d{4} [\d:.]+ +\d+ (\S+)\] (.*)")
_NATIVE_LEVELS = {"I": logging.INFO, "W": logging.WARNING}
_LONGEST_LINE = 2000
_END = b"\0\n"


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "pid": record.process,
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


def configure(level: str) -> None:
    _handler.setStream(sys.stderr)
    _handler.setFormatter(_JsonLines())
    logging.basicConfig(level=logging.WARNING, handlers=[_handler], force=True)
    logging.captureWarnings(True)
    _log.setLevel(level.upper())


shows = _log.isEnabledFor


def event(level: int, message: str, *, exc_info: Any = False, **fields: Any) -> None:
    _log.log(level, message, extra={"fields": fields}, exc_info=exc_info)


@contextmanager
def capturing_stderr() -> Iterator[None]:
    """Turn what libraries write to standard error, such as failed handshakes, into events."""
    # Before Python 3.12, Windows has no pipes that do not block.
    if _handler.stream is not sys.stderr or not hasattr(os, "set_blocking"):
        yield
        return
    reading, writing = os.pipe()
    # A writer may hold the lock that the reader needs, so it must rather lose a line than wait.
    os.set_blocking(writing, False)
    relay = threading.Thread(target=_relay, args=(reading,), name="stderr", daemon=True)
    relay.start()
    with open(os.dup(_STDERR), "w", encoding="ascii") as real, open(writing, "wb", 0) as pipe:
        _handler.setStream(real)
        # A crash leaves the relay no time.
        faulthandler.enable(real, all_threads=False)
        os.dup2(writing, _STDERR)
        try:
            yield
        finally:
            os.dup2(real.fileno(), _STDERR)
            faulthandler.disable()
            _handler.setStream(sys.stderr)
            pipe.write(b"\n" + _END)
            relay.join(timeout=1)


def _relay(reading: int) -> None:
    with open(reading, "rb") as lines:
        while (line := lines.readline(_LONGEST_LINE)) not in (_END, b""):
            text = line.decode(errors="replace").strip()
            if native := _NATIVE.fullmatch(text):
                event(_NATIVE_LEVELS.get(native[1], logging.ERROR), native[3], source=native[2])
            elif text:
                event(logging.WARNING, text, source="stderr")
