"""One serving process, from binding its port to draining its calls."""

import ctypes
import logging
import signal
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc
from grpc_health.v1 import health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2_grpc

from rotamend._shared.wire import SERVICE

from ..limits import MEBIBYTE
from . import logs, security
from .health import Health
from .metrics import Recorder
from .settings import Settings, StartupError

# A message this far over its limit is still read, so that the refusal can name the setting.
_MESSAGE_SLACK = 16 * MEBIBYTE
# Threads for shedding, beyond those that admitted work can hold.
_SPARE_THREADS = 32
# How soon a signal or a stalled request is noticed.
_TICK_SECONDS = 0.1
# glibc keeps this much freed memory and serves blocks up to this size from it, which covers the
# pieces of a few calls. Few arenas keep the many threads from each holding their own.
_KEPT_BYTES, _HEAP_BLOCK_BYTES, _ARENAS = 64 * MEBIBYTE, 16 * MEBIBYTE, 2


class StopSignal:
    """True once SIGTERM or SIGINT has come. A plain flag: a handler must not take locks."""

    def __init__(self) -> None:
        self._received = False
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self._receive)

    def _receive(self, *_: Any) -> None:
        self._received = True

    def __bool__(self) -> bool:
        return self._received


def _tune_process() -> None:
    # Left alone, glibc returns each piece's memory to the system and faults it in again.
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        trim_threshold, mmap_threshold, arena_max = -1, -3, -8
        mallopt(trim_threshold, _KEPT_BYTES)
        mallopt(mmap_threshold, _HEAP_BLOCK_BYTES)
        mallopt(arena_max, _ARENAS)


def _options(settings: Settings) -> list[tuple[str, int]]:
    return [
        ("grpc.so_reuseport", int(settings.workers > 1)),
        (
            "grpc.max_receive_message_length",
            min(settings.limits.max_message_bytes + _MESSAGE_SLACK, 2**31 - 1),
        ),
        ("grpc.keepalive_permit_without_calls", 1),
        ("grpc.http2.min_ping_interval_without_data_ms", 5000),
        # Frees the streams of a peer that has vanished.
        ("grpc.keepalive_time_ms", 60_000),
        ("grpc.keepalive_timeout_ms", 20_000),
    ]


def run(
    settings: Settings, counters: Any, stop: StopSignal, wanted: Callable[[], bool] = lambda: True
) -> None:
    """Serve until told to stop, or no longer `wanted`."""
    _tune_process()
    # Imported here: a supervisor has no use for Numba.
    from ..kernels.foundations.jit import load_all
    from .endpoint import Endpoint
    from .reflection import Reflection

    endpoint = Endpoint(settings, Recorder(counters) if counters else None)
    tokens, credentials = security.tokens(settings.token_file), security.credentials(settings)
    server = grpc.server(
        ThreadPoolExecutor(settings.max_calls + settings.max_streams + _SPARE_THREADS, "call"),
        [grpc.method_handlers_generic_handler(SERVICE, endpoint.handlers())],
        [security.TokenCheck(tokens, endpoint.record_refused_token)] if tokens else None,
        _options(settings),
    )
    health = Health()
    health_pb2_grpc.add_HealthServicer_to_server(health, server)
    reflection_pb2_grpc.add_ServerReflectionServicer_to_server(Reflection(endpoint), server)  # type: ignore[no-untyped-call]
    try:
        if credentials:
            server.add_secure_port(settings.listen, credentials)
        else:
            server.add_insecure_port(settings.listen)
    except RuntimeError:
        raise StartupError(f"cannot listen on {settings.listen}; is it in use?") from None
    server.start()

    load_all(lambda: wanted() and not stop)
    if wanted() and not stop:
        health.report(serving=True)
        logs.event(logging.INFO, "serving", address=settings.listen)
    while wanted() and not stop:
        endpoint.tend()
        time.sleep(_TICK_SECONDS)

    logs.event(logging.INFO, "stopping")
    health.report(serving=False)
    time.sleep(settings.drain_seconds if stop else 0)
    stopped = server.stop(settings.grace_seconds)
    health.end_watches()
    endpoint.close_streams()
    stopped.wait()
