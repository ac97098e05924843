"""The two clients: how each connects and closes."""

from collections.abc import Sequence
from typing import TypeVar

import grpc
import grpc.aio

from . import _asyncio, _blocking
from ._methods import AsyncClientMethods, ClientMethods
from ._shared.connection import DEFAULT_ADDRESS, Connection, Tls

_S = TypeVar("_S")


class Client(ClientMethods):
    """A connection to Rotamend, which threads may share.

    `address` is HOST:PORT or unix:PATH; a list of them is used in turn. `timeout` is each call's
    default, in seconds. While no server is available, a call waits and tries again `retries` times.
    An overloaded server is tried until the timeout, unless `retries` is 0.
    """

    def __init__(
        self,
        address: str | Sequence[str] = DEFAULT_ADDRESS,
        *,
        tls: Tls | None = None,
        token: str | None = None,
        timeout: float = 60.0,
        retries: int = 5,
    ) -> None:
        connection = Connection(grpc, address, tls, token, timeout, retries)
        self._transport = _blocking.Calls(connection)

    def close(self) -> None:
        self._transport.close()

    def __enter__(self: _S) -> _S:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class AsyncClient(AsyncClientMethods):
    """`Client` for asyncio: the same arguments and the same methods, to be awaited."""

    def __init__(
        self,
        address: str | Sequence[str] = DEFAULT_ADDRESS,
        *,
        tls: Tls | None = None,
        token: str | None = None,
        timeout: float = 60.0,
        retries: int = 5,
    ) -> None:
        self._transport = _asyncio.Calls(
            Connection(grpc.aio, address, tls, token, timeout, retries)
        )

    async def close(self) -> None:
        await self._transport.close()

    async def __aenter__(self: _S) -> _S:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()
