"""How calls end: their gRPC status, their line in the log and their count in the metrics."""

import logging
import random
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import grpc
import numpy as np
from google.protobuf.message import Message
from numpy.typing import NDArray

from rotamend import (
    AuthenticationError,
    DeadlineError,
    InvalidInputError,
    LimitError,
    UnavailableError,
)
from rotamend._shared.errors import pushback_of
from rotamend._shared.field_types import named
from rotamend._shared.wire import Parcel

from ..admission.request_host import CancelledError, RequestHost
from ..telemetry import logs
from ..telemetry.metrics import Recorder
from .trailers import trailers_of

_CODES: dict[type[Exception], grpc.StatusCode] = {
    InvalidInputError: grpc.StatusCode.INVALID_ARGUMENT,
    LimitError: grpc.StatusCode.RESOURCE_EXHAUSTED,
    UnavailableError: grpc.StatusCode.UNAVAILABLE,
    AuthenticationError: grpc.StatusCode.UNAUTHENTICATED,
    DeadlineError: grpc.StatusCode.DEADLINE_EXCEEDED,
    CancelledError: grpc.StatusCode.CANCELLED,
    grpc.RpcError: grpc.StatusCode.CANCELLED,
}
_TRACES = {"x-request-id": "request_id", "traceparent": "traceparent"}
_LOGGED_LENGTH = 128  # Characters. A caller chooses these headers and the method's name.
_LEAST_PUSHBACK = 0.05  # s. A shed caller should come back after about one call's time,
_MOST_PUSHBACK = 1.0  # s. within these.
_LATEST_SHARE = 0.125  # Of the last call, in the running mean of that time.
_ATTEMPTS_HEADER = "grpc-previous-rpc-attempts"
_GROWTH = 4  # For each attempt, as gRPC's retries stop at five and take that time as back-off.
_MOST_GROWN = 5.0  # s.
# Each is told a different time, lest all come back together.
_JITTER = 0.5


def _statuses(reply: Parcel[Message]) -> NDArray[np.uint8]:
    """A calibration has one status, and any other reply a list of them."""
    for inner in "response", "fusion":  # A stream's reply wraps that of a unary call.
        if hasattr(reply.message, inner):
            reply = reply.child(named(inner))
    if isinstance(status := getattr(reply.message, "status", None), int):
        return np.array([status], np.uint8)
    return reply.array(named("status"))


def _log(level: int, message: str, rpc: str, context: grpc.ServicerContext, **fields: Any) -> None:
    if logs.shows(level):
        for key, value in context.invocation_metadata():
            if key in _TRACES:
                fields[_TRACES[key]] = value[:_LOGGED_LENGTH]
        logs.event(level, message, rpc=rpc[:_LOGGED_LENGTH], **fields)


class Outcomes:
    def __init__(self, recorder: Recorder | None) -> None:
        self._recorder, self._usual_seconds = recorder, 0.0
        # The open streams, and the calls whose request is still on its way.
        self.senders: set[RequestHost] = set()
        self._lock = threading.Lock()

    @contextmanager
    def sending(self, host: RequestHost) -> Iterator[None]:
        """Only within this can a call be cut off, and it then fails whatever it has done."""
        self.senders.add(host)
        try:
            yield
        finally:
            with self._lock:
                self.senders.remove(host)
        if host.ended:
            raise CancelledError("the call was cut off")

    def served(self, host: RequestHost, reply: Parcel[Message]) -> None:
        seconds = time.perf_counter() - host.started
        self._usual_seconds += _LATEST_SHARE * (seconds - self._usual_seconds)
        _log(logging.DEBUG, "served", host.rpc, host.context, seconds=seconds)
        if self._recorder:
            self._recorder.items(host.rpc, _statuses(reply))
            self._recorder.call(host.rpc, "OK", seconds)

    def failed(self, host: RequestHost, error: Exception) -> grpc.StatusCode:
        code = _CODES.get(type(error), grpc.StatusCode.INTERNAL)
        if host.ended:
            return code
        if code == grpc.StatusCode.INTERNAL:
            _log(logging.ERROR, "failed", host.rpc, host.context, exc_info=True)
        else:
            # Under overload, a line for each shed call would add to the load.
            level = logging.DEBUG if code == grpc.StatusCode.UNAVAILABLE else logging.INFO
            _log(level, "refused", host.rpc, host.context, code=code.name, cause=str(error))
        if self._recorder:
            self._recorder.call(host.rpc, code.name, time.perf_counter() - host.started)
        return code

    def abort(self, host: RequestHost, error: Exception) -> NoReturn:
        """End a call from its own thread."""
        if host.ended:
            # This thread may get here before `cut_off` has sent its status, so both say the same.
            error.__traceback__, error = None, host.ended
        elif isinstance(error, MemoryError):
            error = UnavailableError("the server has run out of memory")
            _log(logging.WARNING, str(error), host.rpc, host.context)
        code, context = self.failed(host, error), host.context
        is_internal = code == grpc.StatusCode.INTERNAL
        text = "internal error; the server's log has the cause" if is_internal else str(error)
        pushback = None if pushback_of(error) is None else self._pushback(context)
        context.set_trailing_metadata(trailers_of(error, code, text, pushback))
        # The traceback would keep the request's arrays alive until a garbage collection.
        error.__traceback__ = error.__context__ = None
        context.abort(code, text)

    def _pushback(self, context: grpc.ServicerContext) -> float:
        said = str(dict(context.invocation_metadata()).get(_ATTEMPTS_HEADER, ""))
        attempts = int(said) if len(said) == 1 and said.isdecimal() else 0
        seconds = min(max(self._usual_seconds, _LEAST_PUSHBACK), _MOST_PUSHBACK)
        seconds = min(seconds * _GROWTH**attempts, _MOST_GROWN)
        return seconds * random.uniform(1 - _JITTER, 1 + _JITTER)

    def cut_off(self, host: RequestHost, error: Exception) -> None:
        """End a call from another thread, while its own may be waiting for the caller."""
        with self._lock:
            if host.ended or host not in self.senders:
                return
            code = self.failed(host, error)
            host.ended = error
        # The public `cancel` says only CANCELLED, while the call beneath it takes a status.
        if event := getattr(host.context, "_rpc_event", None):
            event.call.cancel(code.value[0], str(error).encode())
        else:
            host.context.cancel()
