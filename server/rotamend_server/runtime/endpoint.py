"""The gRPC face of the handlers: admission, decoding, errors, streams and bookkeeping."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NoReturn, cast

import grpc
import numpy as np
from google.protobuf.message import DecodeError, Message
from numpy.typing import NDArray

from rotamend import DeadlineError, InvalidInputError, LimitError, UnavailableError
from rotamend._shared.errors import invalid_input, to_detail
from rotamend._shared.field_types import named
from rotamend._shared.rpcs import METHODS
from rotamend._shared.wire import ERROR_TRAILER, Parcel, decode, encode
from rotamend.v1 import calibration_pb2, projection_pb2, series_pb2, streams_pb2

from ..service.dispatch import HANDLERS, dispatch
from . import logs
from .admission import Cores, Pool
from .metrics import Recorder
from .request_host import CancelledError, RequestHost
from .settings import Settings

_CODES: dict[type[Exception], grpc.StatusCode] = {
    InvalidInputError: grpc.StatusCode.INVALID_ARGUMENT,
    LimitError: grpc.StatusCode.RESOURCE_EXHAUSTED,
    UnavailableError: grpc.StatusCode.UNAVAILABLE,
    DeadlineError: grpc.StatusCode.DEADLINE_EXCEEDED,
    CancelledError: grpc.StatusCode.CANCELLED,
}
_StreamRequest = streams_pb2.RepairStreamRequest | streams_pb2.IntegrateStreamRequest
_StreamResponse = streams_pb2.RepairStreamResponse | streams_pb2.IntegrateStreamResponse
_Resumable = projection_pb2.RepairRequest | series_pb2.IntegrateRequest
_Resumed = projection_pb2.RepairResponse | series_pb2.IntegrateResponse
# A caller chooses the method's name, so only this much of it is logged.
_LOGGED_NAME = 100


def _statuses(reply: Parcel[Message]) -> NDArray[np.uint8]:
    if isinstance(reply.message, calibration_pb2.CalibrateResponse):
        return np.array([reply.message.status], np.uint8)
    return reply.array(named("status"))


class Endpoint:
    def __init__(self, settings: Settings, recorder: Recorder | None) -> None:
        self._limits, self._recorder = settings.limits, recorder
        self._calls = Pool("max_calls", settings.max_calls)
        self._streams = Pool("max_streams", settings.max_streams)
        self._memory = Pool("max_bytes_in_flight", settings.max_bytes_in_flight)
        self._cores = Cores()
        self._idle_streams: set[grpc.ServicerContext] = set()
        self._receiving: dict[grpc.ServicerContext, float] = {}
        self._closing, self._receive_seconds = False, settings.max_receive_seconds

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

    def tend(self) -> None:
        """Called several times a second: end stalled requests, and note the load."""
        for context, since in self._receiving.copy().items():
            if time.perf_counter() - since > self._receive_seconds:
                context.cancel()
        if self._recorder:
            self._recorder.load(self._calls.used, self._streams.used, self._memory.used)

    def record_refused_token(self, rpc: str) -> None:
        logs.event(logging.INFO, "refused", rpc=rpc[:_LOGGED_NAME], code="UNAUTHENTICATED")
        if self._recorder:
            self._recorder.call(rpc, "UNAUTHENTICATED", 0.0)

    def _host(self, rpc: str, context: grpc.ServicerContext) -> RequestHost:
        return RequestHost(
            rpc,
            context,
            self._limits,
            self._memory,
            self._cores,
            self._recorder,
            time.perf_counter(),
        )

    def _unary(self, rpc: str, requests: Iterator[bytes], context: grpc.ServicerContext) -> bytes:
        host = self._host(rpc, context)
        try:
            self._calls.take(1)
            try:
                request = self._decode(rpc, self._receive(requests, host), host)
                return encode(self._serve(rpc, rpc, request, host))
            finally:
                self._calls.give_back(1)
                if not (host.held and context.add_callback(host.release)):
                    host.release()
        except Exception as error:
            self._abort(rpc, error, host, context)

    def _receive(self, requests: Iterator[bytes], host: RequestHost) -> bytes | None:
        self._receiving[host.context] = host.started
        try:
            return next(requests, None)
        finally:
            del self._receiving[host.context]

    @contextmanager
    def admitted(
        self, requests: Iterator[Any], context: grpc.ServicerContext
    ) -> Iterator[Iterator[Any]]:
        """A stream's messages, for as long as it holds its place and the server is not stopping."""
        self._streams.take(1)
        try:
            yield iter(partial(self._next_message, requests, context), None)
        finally:
            self._streams.give_back(1)

    def _stream(
        self, rpc: str, requests: Iterator[bytes], context: grpc.ServicerContext
    ) -> Iterator[bytes]:
        host, state = self._host(rpc, context), b""
        try:
            with self.admitted(requests, context) as messages:
                for data in messages:
                    host.started = time.perf_counter()
                    reply, state = self._stream_reply(rpc, data, state, host)
                    # gRPC takes the next message only when flow control has let this one go.
                    yield reply
                    del data, reply
                    host.release()
        except grpc.RpcError:
            return  # The client has gone, which is how most streams end.
        except Exception as error:
            self._abort(rpc, error, host, context)
        finally:
            host.release()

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
        self, rpc: str, data: bytes, state: bytes, host: RequestHost
    ) -> tuple[bytes, bytes]:
        wrapper = cast("type[_StreamResponse]", METHODS[rpc].response)
        try:
            message = cast("Parcel[_StreamRequest]", self._decode(rpc, data, host))
            request: Parcel[_Resumable] = message.child(named("request"))
            earlier = b"" if message.message.restart else state
            request.message.state = request.message.state or earlier
            reply = cast(
                Parcel[_Resumed], self._serve(rpc, rpc.removesuffix("Stream"), request, host)
            )
        except (InvalidInputError, LimitError) as error:
            self._record_failure(rpc, error, host)
            return wrapper(error=to_detail(error)).SerializeToString(), state
        return encode(Parcel(wrapper(), {"response": reply})), reply.message.state or earlier

    def _decode(self, rpc: str, data: bytes | None, host: RequestHost) -> Parcel[Message]:
        if data is None:
            raise invalid_input("malformed_request", "request", "is missing")
        host.request_bytes = len(data)
        self._limits.require("max_message_bytes", len(data))
        try:
            return decode(METHODS[rpc].request, data)
        except DecodeError:
            raise invalid_input(
                "malformed_request", "request", f"is not a well-formed {rpc}Request"
            ) from None

    def _serve(
        self, rpc: str, operation: str, request: Parcel[Message], host: RequestHost
    ) -> Parcel[Message]:
        try:
            reply: Parcel[Message] = dispatch(named(operation), request, host)
        finally:
            host.stop_computing()
        if recorder := self._recorder:
            recorder.items(rpc, _statuses(reply))
            recorder.call(rpc, "OK", time.perf_counter() - host.started)
        return reply

    def _record_failure(self, rpc: str, error: Exception, host: RequestHost) -> grpc.StatusCode:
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
            self._recorder.call(rpc, code.name, time.perf_counter() - host.started)
        return code

    def _abort(
        self, rpc: str, error: Exception, host: RequestHost, context: grpc.ServicerContext
    ) -> NoReturn:
        code = self._record_failure(rpc, error, host)
        if isinstance(error, InvalidInputError | LimitError):
            context.set_trailing_metadata(((ERROR_TRAILER, to_detail(error).SerializeToString()),))
        # The traceback would keep the request's arrays alive until a garbage collection.
        error.__traceback__ = error.__context__ = None
        internal = code == grpc.StatusCode.INTERNAL
        context.abort(
            code, "internal error; the server's log has the cause" if internal else str(error)
        )
