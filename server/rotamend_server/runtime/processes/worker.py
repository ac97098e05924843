"""One serving process, from binding its port to draining its calls."""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, cast

import grpc
from grpc_health.v1 import health_pb2_grpc

from rotamend._shared.wire import SERVICE

from ...limits import MEBIBYTE
from ..admission import heap
from ..admission.threads import Threads, exit_if_a_thread_dies
from ..rpc.health import Health
from ..settings import Settings, TemporaryStartupError
from ..telemetry import logs
from ..telemetry.metrics import Recorder
from .resources import Resources
from .signals import Signals

# A message this far over its limit is still read, so that the refusal can name the setting.
_MESSAGE_SLACK = 16 * MEBIBYTE
# Threads for shedding, beyond those that admitted work can hold.
_SPARE_THREADS = 32
# gRPC's own number of calls that may wait to be accepted.
_LEAST_WAITING = 1000
_LEAST_WINDOW = 65_535  # Bytes. HTTP/2's own first window.
_MOST_WINDOW = 4 * MEBIBYTE  # A larger one gains no speed.
# A thread may keep the interpreter lock so long from another. A brief call asks for it many times.
_TURN_SECONDS = 0.0005
_TICK_SECONDS = 0.1  # How soon a signal or a stalled request is noticed,
_SHORT_TICK_SECONDS = 0.02  # and how soon while memory is filling up.


def _options(settings: Settings) -> list[tuple[str, int]]:
    # Calls that gRPC holds for us to accept cannot be shed, so together they must fit the limit.
    waiting = max(settings.max_calls + settings.max_streams, _LEAST_WAITING)
    window = min(max(settings.max_unread_bytes // waiting, _LEAST_WINDOW), _MOST_WINDOW)
    return [
        ("grpc.so_reuseport", int(settings.workers > 1)),
        (
            "grpc.max_receive_message_length",
            min(settings.limits.max_message_bytes + _MESSAGE_SLACK, 2**31 - 1),
        ),
        # Left to itself, gRPC lets each call send some megabytes before we have even seen it.
        ("grpc.http2.bdp_probe", 0),
        ("grpc.http2.lookahead_bytes", window),
        ("grpc.http2.max_frame_size", MEBIBYTE),
        ("grpc.server.max_pending_requests", waiting),
        ("grpc.server.max_pending_requests_hard_limit", waiting),
        ("grpc.keepalive_permit_without_calls", 1),
        ("grpc.http2.min_ping_interval_without_data_ms", 5000),
        # Frees the streams of a peer that has vanished.
        ("grpc.keepalive_time_ms", 60_000),
        ("grpc.keepalive_timeout_ms", 20_000),
    ]


def run(settings: Settings, counters: Any, signals: Signals, resources: Resources) -> None:
    """Serve until told to stop, or until the resources end."""
    heap.tune()
    sys.setswitchinterval(_TURN_SECONDS)
    exit_if_a_thread_dies()
    with ExitStack() as stack:
        try:
            stack.enter_context(logs.capturing_stderr())
            worker = _Worker(settings, Recorder(counters) if counters else None, resources)
        except RuntimeError as error:
            raise TemporaryStartupError(f"cannot start: {error}") from None
        worker.serve(signals)
        worker.stop(drain=signals.stop)


class _Worker:
    def __init__(self, settings: Settings, recorder: Recorder | None, resources: Resources) -> None:
        # Imported here: a supervisor has no use for Numba.
        from ..rpc.endpoint import Endpoint
        from ..rpc.reflection import Reflection
        from ..security.authentication import Authenticator

        self._settings, self._resources = settings, resources
        self._threads = Threads(settings.max_calls + settings.max_streams + _SPARE_THREADS)
        self._endpoint = Endpoint(settings, self._threads, recorder)
        self._authenticator = Authenticator(resources.secrets, self._endpoint)
        self._health = Health()
        self._server = grpc.server(
            cast(Any, self._threads),
            [grpc.method_handlers_generic_handler(SERVICE, self._endpoint.handlers())],
            [self._authenticator] if resources.secrets.tokens else None,
            _options(settings),
        )
        health_pb2_grpc.add_HealthServicer_to_server(self._health, self._server)
        self._server.add_generic_rpc_handlers(Reflection(self._endpoint).handlers())
        try:
            if credentials := self._authenticator.credentials():
                self._server.add_secure_port(settings.listen, credentials)
            else:
                self._server.add_insecure_port(settings.listen)
        except RuntimeError:
            cause = f"cannot listen on {settings.listen}; is it in use?"
            raise TemporaryStartupError(cause) from None
        self._server.start()

    def serve(self, signals: Signals) -> None:
        from ...kernels.foundations.jit import KERNELS

        unloaded = KERNELS.copy()
        while not signals.stop and self._resources.refresh():
            self._authenticator.use(self._resources.secrets)
            if not unloaded or (bundle := self._resources.bundle) is None:
                self._tick()
                continue
            # One at a time, as a kernel that the bundle lacks takes seconds.
            unloaded.pop().load(bundle)
            self._endpoint.tend()
            if not unloaded:
                self._health.report(serving=True)
                logs.event(logging.INFO, "serving", address=self._settings.listen)

    def stop(self, *, drain: bool) -> None:
        logs.event(logging.INFO, "stopping")
        self._health.report(serving=False)
        self._tick_while(lambda: drain, self._settings.drain_seconds)
        # With a grace period, gRPC starts a thread to end it, and that may fail. So we end it.
        with suppress(RuntimeError):
            self._server.stop(threading.TIMEOUT_MAX)
        self._health.end_watches()
        self._endpoint.close_streams()
        if self._tick_while(self._has_calls, self._settings.grace_seconds):
            logs.event(logging.WARNING, "the grace period is over; cutting off the calls in flight")
            # Work that cannot be interrupted must not hold up the exit, nor see Python torn down.
            os._exit(0)

    def _has_calls(self) -> bool:
        return self._server.wait_for_termination(0) or self._threads.busy

    def _tick_while(self, condition: Callable[[], bool], seconds: float) -> bool:
        """Whether the condition still holds after these seconds."""
        end = time.monotonic() + seconds
        while condition() and time.monotonic() < end:
            self._tick()
        return condition()

    def _tick(self) -> None:
        self._threads.tend()
        self._endpoint.tend()
        time.sleep(_SHORT_TICK_SECONDS if self._endpoint.shedder.near else _TICK_SECONDS)
