"""The gRPC face of the handlers: admission, decoding and streams."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, cast

import grpc
from google.protobuf.message import DecodeError, Message

from rotamend import InvalidInputError, LimitError, UnavailableError
from rotamend._shared.errors import invalid_input, to_detail
from rotamend._shared.rpcs import METHODS, StreamResponse
from rotamend._shared.wire import Parcel, decode, encode

from ...service.dispatch import TOPICS, Handler, dispatch, handler_of
from ...service.streams import stream_handler
from ..admission.load_shedding import LoadShedder
from ..admission.pools import Cores, Pool, at_limit
from ..admission.request_host import CancelledError, RequestHost
from ..admission.threads import Threads
from ..settings import Settings
from ..telemetry import logs
from ..telemetry.metrics import Recorder
from .outcomes import Outcomes

# A reply of these sizes takes a while to leave, yet fits in the buffer of the shipped Envoy. Told
# so, Envoy holds it until it is whole, and can retry the call if we die in the middle.
_WORTH_HOLDING = range(8192, 2_000_000)
_HOLD = (("rotamend-hold", "1"),)


class Endpoint:
    def __init__(self, settings: Settings, threads: Threads, recorder: Recorder | None) -> None:
        self._settings, self._limits = settings, settings.limits
        self._threads, self._recorder = threads, recorder
        self.outcomes, self.shedder = Outcomes(recorder), LoadShedder(settings)
        self._calls = Pool("max_calls", settings.max_calls)
        self._streams = Pool("max_streams", settings.max_streams)
        self._memory = Pool("max_bytes_in_flight", settings.max_bytes_in_flight)
        self._devices = Pool("max_devices", settings.max_devices)
        self._cores = Cores()
        # All topics are imported now, so that their kernels are loaded before the first call.
        self._handlers = {rpc: handler_of(rpc) for rpc in TOPICS}
        self._idle_streams: set[grpc.ServicerContext] = set()
        self._closing = False

    def handlers(self) -> dict[str, Any]:
        # On the wire, one streamed request is a unary one. Taken this way, it is read only once
        # the call is admitted, so shedding it costs no memory.
        return {
            rpc: grpc.stream_unary_rpc_method_handler(partial(self._unary, rpc))
            if rpc in TOPICS
            else grpc.stream_stream_rpc_method_handler(partial(self._stream, rpc))
            for rpc in METHODS
        }

    def close_streams(self) -> None:
        """End each stream once it is between messages, so that its client moves on."""
        self._closing = True
        for context in self._idle_streams.copy():
            context.cancel()

    def tend(self) -> None:
        """Called several times a second: end stalled requests, bound memory, and note the load."""
        senders, now = self.outcomes.senders.copy(), time.perf_counter()
        for host in senders:
            if host.rpc in TOPICS and now - host.started > self._settings.max_receive_seconds:
                cause = "the request did not arrive within --max-receive-seconds"
                self.outcomes.cut_off(host, CancelledError(cause))
        if not (self._calls.used or self._streams.used or self._memory.used):
            self.shedder.measure_baseline()
        if calls_to_shed := self.shedder.calls_to_shed(senders):
            logs.event(logging.WARNING, "shedding for memory", calls=len(calls_to_shed))
            refusal = at_limit("max_unread_bytes", self._settings.max_unread_bytes)
            for host in calls_to_shed:
                self.outcomes.cut_off(host, refusal)
        if self._recorder:
            pools = self._calls, self._streams, self._memory, self._devices
            self._recorder.load(*(each.used for each in pools))

    def host(self, rpc: str, context: grpc.ServicerContext) -> RequestHost:
        return RequestHost(
            rpc,
            context,
            self._limits,
            self._memory,
            self._devices,
            self._cores,
            self._recorder,
            time.perf_counter(),
        )

    def _unary(self, rpc: str, requests: Iterator[bytes], context: grpc.ServicerContext) -> bytes:
        host = self.host(rpc, context)
        try:
            self._threads.require_own()
            self._calls.take(1)
            try:
                request = self._decode(rpc, self._receive(requests, host), host)
                reply = encode(self._serve(self._handlers[rpc], request, host))
                if len(reply) in _WORTH_HOLDING:
                    context.send_initial_metadata(_HOLD)
                return reply
            finally:
                self._calls.give_back(1)
                if not (host.held and context.add_callback(host.release)):
                    host.release()
        except Exception as error:
            self.outcomes.abort(host, error)

    def _receive(self, requests: Iterator[bytes], host: RequestHost) -> bytes | None:
        with self.outcomes.sending(host):
            return next(requests, None)

    @contextmanager
    def admitted(self, requests: Iterator[Any], host: RequestHost) -> Iterator[Iterator[Any]]:
        """A stream's messages, for as long as it holds its place and the server is not stopping."""
        self._threads.require_own()
        self._streams.take(1)
        try:
            with self.outcomes.sending(host):
                yield iter(partial(self._next_message, requests, host.context), None)
        finally:
            self._streams.give_back(1)

    def _stream(
        self, rpc: str, requests: Iterator[bytes], context: grpc.ServicerContext
    ) -> Iterator[bytes]:
        host, handler = self.host(rpc, context), stream_handler(rpc)
        try:
            with self.admitted(requests, host) as messages:
                for data in messages:
                    host.started = time.perf_counter()
                    reply = self._stream_reply(handler, data, host)
                    # gRPC takes the next message only when flow control has let this one go.
                    yield reply
                    del data, reply
                    host.release()
        except grpc.RpcError as error:
            # The client has gone, which is how most streams end. gRPC keeps the error in a cycle.
            error.__traceback__ = None
        except Exception as error:
            self.outcomes.abort(host, error)
        finally:
            # An error's traceback may keep this frame, and must not keep a fleet.
            del handler
            host.release()
            host.keep(0, 0)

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

    def _stream_reply(self, handler: Handler, data: bytes, host: RequestHost) -> bytes:
        try:
            return encode(self._serve(handler, self._decode(host.rpc, data, host), host))
        except (InvalidInputError, LimitError) as error:
            self.outcomes.failed(host, error)
            refusal = cast("type[StreamResponse]", METHODS[host.rpc].response)
            return refusal(error=to_detail(error)).SerializeToString()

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
        self, handler: Handler, request: Parcel[Message], host: RequestHost
    ) -> Parcel[Message]:
        try:
            reply: Parcel[Message] = dispatch(handler, request, host)
        finally:
            host.stop_computing()
        self.outcomes.served(host, reply)
        return reply
