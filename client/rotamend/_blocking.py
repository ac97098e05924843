"""Carries exchanges over blocking gRPC calls and streams."""

import dataclasses
import queue
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import grpc

from . import _forks
from ._alarm import Alarm
from ._envelopes import read_reply, read_stream_reply, stream_of, stream_request
from ._exchange import Exchange, Opener, Piece
from ._plans import Plan, Result
from ._shared.connection import Connection
from ._shared.errors import DeadlineError, RotamendError, UnavailableError, closed, from_rpc
from ._shared.field_types import Request, Response, Rpc
from ._shared.transport import Pending, Transport
from ._shared.wire import SERVICE, Parcel, encode


def run(
    plan: Plan[Request, Response, Result], transport: Transport, opener: Opener = Exchange
) -> Result:
    exchange: Exchange[Request, Response, Result] = opener(plan, transport.policy)
    if not isinstance(transport, Calls):
        return _drive(plan.rpc, exchange, transport, time.sleep)
    with _forks.gate:
        return _drive(plan.rpc, exchange, transport, _forks.gate.sleep_outside)


def _drive(
    rpc: Rpc[Request, Response],
    exchange: Exchange[Request, Response, Result],
    transport: Transport,
    sleep: Callable[[float], None],
) -> Result:
    flying: deque[tuple[Piece[Request], Pending[Response]]] = deque()
    try:
        while exchange.waiting or flying:
            while exchange.waiting and len(flying) < exchange.window:
                piece = exchange.take()
                alone = not flying and (exchange.window == 1 or not exchange.waiting)
                flying.append(
                    (piece, transport.start(rpc, piece.request, exchange.time_left(), alone))
                )
            piece, pending = flying[0]
            try:
                exchange.accept(piece, pending.result())
            except RotamendError as error:
                sleep(exchange.recover(piece, error))
            flying.popleft()
    finally:
        for _, pending in flying:
            pending.cancel()
    return exchange.result()


class Calls(_forks.Holder):
    """One unary call for each piece."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self.policy = connection, connection.policy
        _forks.register(self)

    def start(
        self,
        rpc: Rpc[Request, Response],
        request: Parcel[Request],
        timeout: float | None,
        alone: bool,
    ) -> Pending[Response]:
        generation = self._connection.generation
        method, address = self._connection.method(f"/{SERVICE}/{rpc}")
        call = encode(request), timeout, self._connection.metadata
        way = self._connection, generation, address
        future = None
        # A future needs a second thread, which adds to the latency of a small call.
        if not alone:
            with suppress(_forks.CutOffError):
                future = _attempt(*way, method.future, *call)

        def result() -> Parcel[Response]:
            wait = (method, *call) if future is None else (future.result,)
            return read_reply(rpc, _attempt(*way, *wait))

        return Pending(result) if future is None else Pending(result, future.cancel)

    def stream(self) -> Transport:
        return Stream(self._connection)

    def close(self) -> None:
        self._connection.closed = True
        self._close_channels()

    def _is_open(self) -> bool:
        return not self._connection.closed

    def _before_fork(self, *, cut_off: bool) -> None:
        if cut_off:
            self._close_channels()

    def _close_channels(self) -> None:
        for channel in self._connection.forget_channels():
            channel.close()

    def _in_child(self) -> object:
        return self._connection.forget_channels()


def _attempt(
    connection: Connection, generation: int, address: str, action: Any, *arguments: Any
) -> Any:
    try:
        return action(*arguments)
    except (grpc.RpcError, ValueError) as error:
        # gRPC raises ValueError for a channel that another thread has just closed.
        if connection.closed:
            raise closed("client") from None
        if connection.generation != generation:
            raise _forks.CutOffError from None
        if isinstance(error, ValueError):
            raise
        raise from_rpc(error, address) from None


class Stream(Calls):
    """One message for each piece, on a stream that reopens after any failure."""

    def __init__(self, connection: Connection) -> None:
        self._open: _OpenStream | None = None
        self._closed = False
        super().__init__(connection)
        self.policy = dataclasses.replace(self.policy, window=1, retries=None)

    def start(
        self,
        rpc: Rpc[Request, Response],
        request: Parcel[Request],
        timeout: float | None,
        alone: bool,
    ) -> Pending[Response]:
        def result() -> Parcel[Response]:
            stream = self._open = self._open or _OpenStream(self._connection, rpc)
            try:
                if self._closed:
                    raise closed("stream")
                data = stream.exchange(stream_request(rpc, request), timeout)
            except BaseException:
                # A late reply must not pass for the next message's.
                stream.close()
                self._open = None
                raise
            return read_stream_reply(rpc, data)

        return Pending(result)

    def close(self) -> None:
        self._closed = True
        if stream := self._open:
            stream.close()

    def _before_fork(self, *, cut_off: bool) -> None:
        stream, self._open = self._open, None
        if stream:
            stream.close()
        super()._before_fork(cut_off=cut_off)

    def _in_child(self) -> object:
        stream, self._open = self._open, None
        return stream, super()._in_child()


class _OpenStream:
    def __init__(self, connection: Connection, rpc: str) -> None:
        generation = connection.generation
        method, self._address = connection.method(f"/{SERVICE}/{stream_of(rpc)}", streaming=True)
        self._requests: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        requests = iter(self._requests.get, None)
        self._call = _attempt(
            connection, generation, self._address, method, requests, None, connection.metadata
        )
        self._alarm = Alarm(self._call.cancel)

    def exchange(self, request: bytes, timeout: float | None) -> bytes:
        if self._alarm.has_rung:
            raise UnavailableError(f"the stream to {self._address} ended just as it answered")
        self._requests.put(request)
        # gRPC has no timeout for a single message.
        self._alarm.set(timeout)
        try:
            reply: bytes = next(self._call)
        except StopIteration:
            raise UnavailableError(f"{self._address} ended the stream") from None
        except grpc.RpcError as error:
            if self._alarm.has_rung:
                raise DeadlineError(f"{self._address} did not answer in time") from None
            raise from_rpc(error, self._address) from None
        self._alarm.set(None)
        return reply

    def close(self) -> None:
        self._requests.put(None)
        self._call.cancel()
        self._alarm.close()
