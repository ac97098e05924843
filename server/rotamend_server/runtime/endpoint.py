"""The gRPC face of the handlers: admission, decoding, errors, streams and bookkeeping."""

import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NoReturn

import grpc
import numpy as np
from google.protobuf.message import DecodeError

from rotamend import DeadlineError, InvalidInputError, LimitError, RotamendError, UnavailableError
from rotamend._errors import to_detail
from rotamend._rpcs import METHODS
from rotamend._wire import ERROR_TRAILER, Parcel, decode, encode

from ..core.items import Array
from ..limits import Limits
from ..service.dispatch import HANDLERS, dispatch
from . import logs
from .admission import Pool
from .metrics import Recorder
from .settings import Settings

# A request exists in gRPC, as bytes and as arrays.
_REQUEST_COPIES = 3


class _CancelledError(RotamendError):
    pass


_CODES: dict[type[Exception], grpc.StatusCode] = {
    InvalidInputError: grpc.StatusCode.INVALID_ARGUMENT,
    LimitError: grpc.StatusCode.RESOURCE_EXHAUSTED,
    UnavailableError: grpc.StatusCode.UNAVAILABLE,
    DeadlineError: grpc.StatusCode.DEADLINE_EXCEEDED,
    _CancelledError: grpc.StatusCode.CANCELLED,
}


@dataclass(slots=True)
class _Visit:
    """The host of one request, and the memory that it holds until its reply has left."""

    rpc: str
    context: grpc.ServicerContext
    limits: Limits
    memory: Pool
    recorder: Recorder | None
    started: float
    request_bytes: int = 0
    held: int = 0

    def observe_drift(self, drifts: Array) -> None:
        if self.recorder:
            self.recorder.drift(self.rpc, drifts)

    def interrupt(self) -> None:
        if self.context.time_remaining() == 0:
            raise DeadlineError("the deadline has passed")
        if not self.context.is_active():
            raise _CancelledError("the call was cancelled")

    def reserve(self, size: int) -> None:
        size += _REQUEST_COPIES * self.request_bytes
        # A stream that is short of memory waits for it, which slows its sender.
        self.memory.take(size, None if self.rpc in HANDLERS else self.interrupt)
        self.held = size

    def release(self) -> None:
        self.memory.give_back(self.held)
        self.held = 0


class Endpoint:
    def __init__(self, settings: Settings, recorder: Recorder | None) -> None:
        self._limits, self._recorder = settings.limits, recorder
        self._calls = Pool("max_calls", settings.max_calls)
        self._streams = Pool("max_streams", settings.max_streams)
        self._memory = Pool("max_bytes_in_flight", settings.max_bytes_in_flight)
        self._idle_streams: set[grpc.ServicerContext] = set()
        self._closing = False

    def handlers(self) -> dict[str, Any]:
        # On the wire, one streamed request is a unary one. Taken this way, it is read only once
        # the call is admitted, so shedding it costs no memory.
        return {
            rpc: grpc.stream_unary_rpc_method_handler(partial(self._unary, rpc))
            if rpc in HANDLERS
            else grpc.stream_stream_rpc_method_handler(partial(self._stream, rpc))
            for rpc in METHODS
        }

    def close_streams(self) -> None:
        """End each stream once it is between messages, so that its client moves on."""
        self._closing = True
        for context in self._idle_streams.copy():
            context.cancel()

    def record_load(self) -> None:
        if self._recorder:
            self._recorder.load(self._calls.used, self._streams.used, self._memory.used)

    def record_refused_token(self, rpc: str) -> None:
        logs.event(logging.INFO, "refused", rpc=rpc[:100], code="UNAUTHENTICATED")
        if self._recorder:
            self._recorder.call(rpc, "UNAUTHENTICATED", 0.0)

    def _visit(self, rpc: str, context: grpc.ServicerContext) -> _Visit:
        return _Visit(rpc, context, self._limits, self._memory, self._recorder, time.perf_counter())

    def _unary(self, rpc: str, requests: Iterator[bytes], context: grpc.ServicerContext) -> bytes:
        visit = self._visit(rpc, context)
        try:
            self._calls.take(1)
            try:
                request = self._decode(rpc, next(requests, None), visit)
                return encode(self._serve(rpc, rpc, request, visit))
            finally:
                self._calls.give_back(1)
                if not (visit.held and context.add_callback(visit.release)):
                    visit.release()
        except Exception as error:
            self._abort(rpc, error, visit, context)

    def _stream(
        self, rpc: str, requests: Iterator[bytes], context: grpc.ServicerContext
    ) -> Iterator[bytes]:
        visit, state = self._visit(rpc, context), b""
        try:
            self._streams.take(1)
            try:
                while (data := self._next_message(requests, context)) is not None:
                    visit.started = time.perf_counter()
                    reply, state = self._stream_reply(rpc, data, state, visit)
                    # gRPC takes the next message only when flow control has let this one go.
                    yield reply
                    del data, reply
                    visit.release()
            finally:
                visit.release()
                self._streams.give_back(1)
        except grpc.RpcError:
            return  # The client has gone, which is how most streams end.
        except Exception as error:
            self._abort(rpc, error, visit, context)

    def _next_message(
        self, requests: Iterator[bytes], context: grpc.ServicerContext
    ) -> bytes | None:
        self._idle_streams.add(context)
        try:
            if self._closing:
                raise UnavailableError("the server is shutting down; resume on another")
            return next(requests, None)
        finally:
            self._idle_streams.discard(context)

    def _stream_reply(
        self, rpc: str, data: bytes, state: bytes, visit: _Visit
    ) -> tuple[bytes, bytes]:
        wrapper = METHODS[rpc][1]
        try:
            request = self._decode(rpc, data, visit).child("request")
            request.message.state = request.message.state or state
            reply = self._serve(rpc, rpc.removesuffix("Stream"), request, visit)
        except (InvalidInputError, LimitError) as error:
            self._record_failure(rpc, error, visit)
            return wrapper(error=to_detail(error)).SerializeToString(), state
        return encode(Parcel(wrapper(), {"response": reply})), reply.message.state or state

    def _decode(self, rpc: str, data: bytes | None, visit: _Visit) -> Parcel[Any]:
        if data is None:
            raise InvalidInputError("request", "is missing")
        visit.request_bytes = len(data)
        self._limits.require("max_message_bytes", len(data))
        try:
            return decode(METHODS[rpc][0], data)
        except DecodeError:
            raise InvalidInputError("request", f"is not a well-formed {rpc}Request") from None

    def _serve(self, rpc: str, operation: str, request: Parcel[Any], visit: _Visit) -> Parcel[Any]:
        reply, recorder = dispatch(operation, request, visit), self._recorder
        if recorder:
            recorder.items(
                rpc,
                reply.parts["status"]
                if "status" in reply.parts
                else np.array([reply.message.status]),
            )
            recorder.call(rpc, "OK", time.perf_counter() - visit.started)
        return reply

    def _record_failure(self, rpc: str, error: Exception, visit: _Visit) -> grpc.StatusCode:
        gone = isinstance(error, grpc.RpcError)
        code = (
            grpc.StatusCode.CANCELLED if gone else _CODES.get(type(error), grpc.StatusCode.INTERNAL)
        )
        if code == grpc.StatusCode.INTERNAL:
            logs.event(logging.ERROR, "failed", exc_info=True, rpc=rpc)
        else:
            # Under overload, a line for each shed call would add to the load.
            level = logging.DEBUG if code == grpc.StatusCode.UNAVAILABLE else logging.INFO
            logs.event(level, "refused", rpc=rpc, code=code.name, cause=str(error))
        if self._recorder:
            self._recorder.call(rpc, code.name, time.perf_counter() - visit.started)
        return code

    def _abort(
        self, rpc: str, error: Exception, visit: _Visit, context: grpc.ServicerContext
    ) -> NoReturn:
        code = self._record_failure(rpc, error, visit)
        if isinstance(error, InvalidInputError | LimitError):
            context.set_trailing_metadata(((ERROR_TRAILER, to_detail(error).SerializeToString()),))
        # The traceback would keep the request's arrays alive until a garbage collection.
        error.__traceback__ = error.__context__ = None
        internal = code == grpc.StatusCode.INTERNAL
        context.abort(
            code, "internal error; the server's log has the cause" if internal else str(error)
        )
