"""The entry point."""

import os
import signal
import sys


def main() -> None:
    # Set before NumPy loads. Calls already run side by side; LAPACK's own threads would fight them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.argv[1:2] == ["serve"]:
        # A reload may be asked for before the imports are done, and must not be fatal.
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
    from .app import run

    run()
