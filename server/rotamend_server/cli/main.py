"""The entry point."""

import os


def main() -> None:
    # Set before NumPy loads. Calls already run side by side; LAPACK's own threads would fight them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from .app import run

    run()
