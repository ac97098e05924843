"""Starts the server: in this process, or as several workers that share one port."""

import logging
import os
from contextlib import closing
from dataclasses import replace
from typing import Any

from ... import machine
from ...limits import MEBIBYTE
from ..security import credentials
from ..settings import Settings
from ..telemetry import exporter, logs, metrics
from . import addresses, platforms, worker, worker_pool
from .resources import ResourceLoader
from .signals import Signals


def serve(settings: Settings) -> None:
    """Returns after a clean shutdown. Raises StartupError for settings that cannot work."""
    signals = Signals()
    logs.configure(settings.log_level)
    if settings.cache_dir:
        os.environ["ROTAMEND_CACHE_DIR"] = str(settings.cache_dir)
    resources = ResourceLoader(settings, signals)
    platforms.require(settings)
    settings = replace(settings, listen=addresses.claim(settings.listen))
    warnings = credentials.exposure_warnings(settings) + platforms.shortcomings(settings)
    for warning in warnings + _memory_warnings(settings):
        logs.event(logging.WARNING, warning)

    counters: list[Any] = [None] * settings.workers
    events = exporter.Events(lambda: resources.stale)
    if settings.metrics_listen:
        counters = [metrics.allocate() for _ in counters]
        address = exporter.expose(settings.metrics_listen, counters, events)
        logs.event(logging.INFO, "metrics", address=address)
    with closing(resources):
        if settings.workers == 1:
            worker.run(settings, counters[0], signals, resources)
        else:
            worker_pool.supervise(settings, counters, signals, resources, events)


def _memory_warnings(settings: Settings) -> list[str]:
    needed, limit, found = settings.most_memory(), machine.memory_limit(), []
    if limit is not None and needed > limit:
        found.append(
            f"the settings allow {needed // MEBIBYTE} MiB, "
            f"but the cgroup only {limit // MEBIBYTE}; "
            "lower --max-bytes-in-flight and --max-unread-bytes"
        )
    # A message exists twice as it is read.
    room = settings.max_bytes_in_flight + settings.max_unread_bytes
    if 2 * settings.limits.max_message_bytes > room:
        found.append(
            "a message of --max-message-bytes would be shed every time; "
            "lower that, or raise --max-unread-bytes"
        )
    return found
