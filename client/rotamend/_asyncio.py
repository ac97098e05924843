"""Carries exchanges over asyncio gRPC calls and streams."""

import asyncio
import dataclasses
from collections import deque
from collections.abc import AsyncIterator
from typing import Any

import grpc

from ._connection import Connection, read_reply, read_stream_reply, stream_request
from ._errors import DeadlineError, RotamendError, UnavailableError, from_rpc
from ._exchange import Exchange, Piece, Plan, R
from ._wire import SERVICE, Parcel, encode


class Calls:
    """One unary call for each piece."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self.policy = connection, connection.policy

    async def call(self, rpc: str, request: Parcel[Any], timeout: float | None) -> Parcel[Any]:
        method, address = self._connection.method(f"/{SERVICE}/{rpc}")
        try:
            data = await method(
                encode(request), timeout=timeout, metadata=self._connection.metadata
            )
        except grpc.RpcError as error:
            raise from_rpc(error, address) from None
        return read_reply(rpc, data)

    def stream(self) -> "Stream":
        return Stream(self._connection)

    async def close(self) -> None:
        self._connection.closed = True
        for channel in self._connection.channels.values():
            await channel.close()


class Stream(Calls):
    """One message for each piece, on a stream that reopens after any failure."""

    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self.policy = dataclasses.replace(self.policy, window=1, retries=None)
        self._call: Any = None
        self._address = ""

    async def call(self, rpc: str, request: Parcel[Any], timeout: float | None) -> Parcel[Any]:
        if self._call is None:
            method, self._address = self._connection.method(
                f"/{SERVICE}/{rpc}Stream", streaming=True
            )
            self._requests: asyncio.Queue[bytes] = asyncio.Queue()
            self._call = method(_drain(self._requests), metadata=self._connection.metadata)
        self._requests.put_nowait(stream_request(rpc, request))
        data = None
        try:
            data = await asyncio.wait_for(self._call.read(), timeout)
        except grpc.RpcError as error:
            raise from_rpc(error, self._address) from None
        except asyncio.TimeoutError:
            raise DeadlineError(f"{self._address} did not answer in time") from None
        finally:
            # A late reply must not pass for the next message's.
            if not isinstance(data, bytes):
                await self.close()
        if not isinstance(data, bytes):
            raise UnavailableError(f"{self._address} ended the stream")
        return read_stream_reply(rpc, data)

    async def close(self) -> None:
        if self._call is not None:
            self._requests.put_nowait(b"")
            self._call.cancel()
        self._call = None


async def _drain(requests: asyncio.Queue[bytes]) -> AsyncIterator[bytes]:
    while request := await requests.get():
        yield request


async def run(plan: Plan[R], transport: Calls) -> R:
    exchange = Exchange(plan, transport.policy)
    flying: deque[tuple[Piece, asyncio.Task[Parcel[Any]]]] = deque()
    try:
        while exchange.waiting or flying:
            while exchange.waiting and len(flying) < exchange.window:
                piece, timeout = exchange.take(), exchange.time_left()
                flying.append(
                    (piece, asyncio.create_task(transport.call(plan.rpc, piece.request, timeout)))
                )
            piece, task = flying.popleft()
            try:
                exchange.accept(piece, await task)
            except RotamendError as error:
                await asyncio.sleep(exchange.recover(piece, error))
    finally:
        for _, task in flying:
            if not task.cancel() and not task.cancelled():
                task.exception()  # Marks it as seen, so that asyncio does not log it.
    return exchange.result()
