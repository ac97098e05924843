"""The entry point."""

import os
import signal
import sys

from ..runtime.processes.huge_pages import restart_with_huge_pages

# Windows has no SIGHUP.
_HANGUP = [signal.SIGHUP] if hasattr(signal, "SIGHUP") else []


class _Terminated(BaseException):
    """Unwinds the command, as Ctrl-C does, so that it leaves no temporary file or process."""


def _terminate(number: int, _: object) -> None:
    signal.signal(number, signal.SIG_DFL)
    raise _Terminated(number)


def main() -> None:
    # Set before NumPy loads. Calls already run side by side; LAPACK's own threads would fight them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.argv[1:2] == ["serve"]:
        # A reload may be asked for before the imports are done, and must not be fatal.
        for number in _HANGUP:
            signal.signal(number, signal.SIG_IGN)
        restart_with_huge_pages()
    else:
        for number in (signal.SIGTERM, *_HANGUP):
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, _terminate)
    try:
        from .app import run

        run()
    except _Terminated as terminated:
        signal.raise_signal(terminated.args[0])
