"""Carries exchanges over asyncio gRPC calls and streams."""

import asyncio
import dataclasses
import weakref
from collections import deque
from collections.abc import AsyncIterator, Awaitable
from typing import Any

import grpc

from . import _forks
from ._envelopes import read_reply, read_stream_reply, stream_of, stream_request
from ._exchange import Exchange, Opener, Piece
from ._plans import Plan, Result
from ._shared.connection import Connection
from ._shared.errors import DeadlineError, RotamendError, UnavailableError, closed, from_rpc
from ._shared.field_types import Request, Response, Rpc
from ._shared.wire import SERVICE, Parcel, encode


class Calls(_forks.Holder):
    """One unary call for each piece."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self.policy = connection, connection.policy
        _forks.register(self)

    async def call(
        self, rpc: Rpc[Request, Response], request: Parcel[Request], timeout: float | None
    ) -> Parcel[Response]:
        method, address = self._method(rpc)
        call = method(encode(request), timeout=timeout, metadata=self._connection.metadata)
        return read_reply(rpc, await self._outcome(call, address))

    def _method(self, rpc: str) -> tuple[Any, str]:
        _forks.require_usable()
        _forks.gate.used = True
        # A channel belongs to the event loop that opened it.
        if self._connection.loop is not (loop := asyncio.get_running_loop()):
            self._connection.loop = loop
            self._connection.forget_channels()
        return self._connection.method(f"/{SERVICE}/{rpc}", streaming=rpc.endswith("Stream"))

    def _require_open(self) -> None:
        if self._connection.closed:
            raise closed("client") from None

    async def _outcome(self, pending: Awaitable[Any], address: str) -> Any:
        try:
            return await pending
        except grpc.RpcError as error:
            raise from_rpc(error, address) from None
        except asyncio.TimeoutError:
            raise DeadlineError(f"{address} did not answer in time") from None
        except asyncio.CancelledError:
            # Closing cancels gRPC's calls. A cancellation of the caller's task is raised by `run`.
            self._require_open()
            raise

    def stream(self) -> "Stream":
        return Stream(self._connection)

    async def close(self) -> None:
        self._connection.closed = True
        for channel in self._connection.forget_channels():
            await channel.close()
            alive = [each for each in _forks.gate.closed if each()]
            _forks.gate.closed = [*alive, weakref.ref(channel)]

    def _is_open(self) -> bool:
        return not self._connection.closed

    def _in_child(self) -> object:
        return self._connection.forget_channels()


class Stream(Calls):
    """One message for each piece, on a stream that reopens after any failure."""

    def __init__(self, connection: Connection) -> None:
        self._call: Any = None
        self._address, self._closed = "", False
        super().__init__(connection)
        self.policy = dataclasses.replace(self.policy, window=1, retries=None)

    async def call(
        self, rpc: Rpc[Request, Response], request: Parcel[Request], timeout: float | None
    ) -> Parcel[Response]:
        self._require_open()
        if self._call is None:
            method, self._address = self._method(stream_of(rpc))
            self._requests: asyncio.Queue[bytes] = asyncio.Queue()
            self._call = method(_drain(self._requests), metadata=self._connection.metadata)
        self._requests.put_nowait(stream_request(rpc, request))
        try:
            data = await self._outcome(asyncio.wait_for(self._call.read(), timeout), self._address)
            if not isinstance(data, bytes):
                raise UnavailableError(f"{self._address} ended the stream")
        except BaseException:
            # A late reply must not pass for the next message's.
            self._hang_up()
            raise
        return read_stream_reply(rpc, data)

    def _require_open(self) -> None:
        super()._require_open()
        if self._closed:
            raise closed("stream") from None

    def _hang_up(self) -> None:
        call, self._call = self._call, None
        if call is not None and not self._connection.loop.is_closed():
            self._connection.loop.call_soon_threadsafe(call.cancel)

    def abandon(self) -> None:
        """Close from any thread, as the garbage collector may."""
        self._closed = True
        self._hang_up()

    def _in_child(self) -> object:
        call, self._call = self._call, None
        return call, super()._in_child()


async def _drain(requests: asyncio.Queue[bytes]) -> AsyncIterator[bytes]:
    while True:
        yield await requests.get()


async def run(
    plan: Plan[Request, Response, Result], transport: Calls, opener: Opener = Exchange
) -> Result:
    exchange: Exchange[Request, Response, Result] = opener(plan, transport.policy)
    flying: deque[tuple[Piece[Request], asyncio.Task[Parcel[Response]]]] = deque()
    try:
        while exchange.waiting or flying:
            while exchange.waiting and len(flying) < exchange.window:
                piece, timeout = exchange.take(), exchange.time_left()
                flying.append(
                    (piece, asyncio.create_task(transport.call(plan.rpc, piece.request, timeout)))
                )
            piece, task = flying[0]
            # Awaiting the task itself would hand it our cancellation, which it might mistake.
            await asyncio.wait([task])
            flying.popleft()
            try:
                exchange.accept(piece, task.result())
            except RotamendError as error:
                await asyncio.sleep(exchange.recover(piece, error))
    finally:
        for _, task in flying:
            task.cancel()
        if flying:
            # A stream must have hung up before its next message.
            await asyncio.gather(*(task for _, task in flying), return_exceptions=True)
    return exchange.result()
