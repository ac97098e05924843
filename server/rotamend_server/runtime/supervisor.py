"""Starts the server: in this process, or as several workers that share one port."""

import logging
import multiprocessing
import os
import sys
import time
from dataclasses import replace
from multiprocessing.process import BaseProcess
from typing import Any

from . import addresses, logs, metrics, security, worker
from .settings import Settings, StartupError

# A worker's exit status when starting it again would not help: EX_CONFIG of sysexits.h.
_CANNOT_START = 78
# A worker that keeps dying is not restarted more often than this.
_RESTART_SECONDS = 1.0
# How soon a signal or a dead worker is noticed.
_POLL_SECONDS = 0.1


def serve(settings: Settings) -> None:
    """Returns after a clean shutdown. Raises StartupError for settings that cannot work."""
    logs.configure(settings.log_level)
    stop = worker.StopSignal()
    if settings.cache_dir:
        os.environ["ROTAMEND_CACHE_DIR"] = str(settings.cache_dir)
    # Each worker reads these for itself; a mistake should stop the start at once.
    security.credentials(settings)
    security.tokens(settings.token_file)
    if settings.workers > 1 and settings.listen.startswith("unix:"):
        raise StartupError("workers can share a TCP port but not a Unix socket; use --workers 1")
    settings = replace(settings, listen=addresses.claim(settings.listen))
    for warning in security.exposure_warnings(settings):
        logs.event(logging.WARNING, warning)

    counters: list[Any] = [None] * settings.workers
    if settings.metrics_listen:
        counters = [metrics.allocate() for _ in counters]
        logs.event(
            logging.INFO, "metrics", address=metrics.expose(settings.metrics_listen, counters)
        )
    if settings.workers == 1:
        worker.run(settings, counters[0], stop)
    else:
        _supervise(settings, counters, stop)


def _supervise(settings: Settings, counters: list[Any], stop: worker.StopSignal) -> None:
    def start(slot: int) -> tuple[BaseProcess, float]:
        if counters[slot]:
            metrics.Recorder(counters[slot]).load(0, 0, 0)
        # gRPC does not survive a fork.
        process = multiprocessing.get_context("spawn").Process(
            target=_work, args=(settings, counters[slot])
        )
        process.start()
        return process, time.monotonic()

    workers = [start(slot) for slot in range(settings.workers)]
    try:
        while not stop:
            for slot, (process, started) in enumerate(workers):
                if process.exitcode == _CANNOT_START:
                    raise StartupError("a worker cannot start; the log has the cause")
                if (
                    process.exitcode is not None
                    and time.monotonic() - started > _RESTART_SECONDS
                    and not stop
                ):
                    logs.event(
                        logging.ERROR,
                        "replacing a worker",
                        worker=process.pid,
                        exit=process.exitcode,
                    )
                    workers[slot] = start(slot)
            time.sleep(_POLL_SECONDS)
    finally:
        for process, _ in workers:
            process.terminate()
        deadline = time.monotonic() + settings.drain_seconds + settings.grace_seconds + 2
        for process, _ in workers:
            process.join(max(deadline - time.monotonic(), 0))
            process.kill()


def _work(settings: Settings, counters: Any) -> None:
    logs.configure(settings.log_level)
    parent = multiprocessing.parent_process()
    assert parent is not None
    try:
        worker.run(settings, counters, worker.StopSignal(), parent.is_alive)
    except StartupError as error:
        logs.event(logging.ERROR, str(error))
        sys.exit(_CANNOT_START)
