"""The objects that a sensor loop drives. Each `send` waits for its reply, so nothing piles up."""

import asyncio
import threading
import weakref
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from numpy.typing import ArrayLike

from . import _asyncio, _blocking, _forks
from ._arguments import RotationsLike
from ._operations.streams import Feed
from ._plans import Plan, Result
from ._results import Integration, Repair
from ._shared.errors import closed
from ._shared.transport import Transport

_Self = TypeVar("_Self")


class _Stream(Generic[Result]):
    def __init__(self, feed: Feed[Result], hang_up: Callable[[], None]) -> None:
        # A stream that is dropped unclosed must not keep its place on the server.
        self._feed, self._hang_up = feed, weakref.finalize(self, hang_up)

    def _plan(self, *data: object) -> Plan[Any, Any, Result]:
        if not self._hang_up.alive:
            raise closed("stream")
        return self._feed.plan(*data)


class BlockingStream(_Stream[Result], _forks.Holder):
    def __init__(self, feed: Feed[Result], transport: Transport) -> None:
        super().__init__(feed, transport.close)
        self._transport, self._turn = transport, threading.Lock()
        _forks.register(self)

    def _send(self, *data: object) -> Result:
        with self._turn:
            return _blocking.run(self._plan(*data), self._transport)

    def _in_child(self) -> None:
        # The thread that may have held it is not there.
        self._turn = threading.Lock()

    def close(self) -> None:
        self._hang_up()

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class AsyncStream(_Stream[Result]):
    def __init__(self, feed: Feed[Result], transport: _asyncio.Stream) -> None:
        super().__init__(feed, transport.abandon)
        self._transport, self._turn = transport, asyncio.Lock()

    async def _send(self, *data: object) -> Result:
        async with self._turn:
            return await _asyncio.run(self._plan(*data), self._transport)

    async def close(self) -> None:
        self._hang_up()

    async def __aenter__(self: _Self) -> _Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()


class _Resumable(_Stream[Integration]):
    @property
    def state(self) -> bytes | None:
        """Where the last good message ended. It may be stored, and passed as `state=` later."""
        return self._feed.state


class Integrator(BlockingStream[Integration], _Resumable):
    """From `Client.integrator`."""

    def send(self, times: "ArrayLike", samples: "ArrayLike") -> Integration:
        """Integrate one sample or several, as `integrate` does with its `times` and `samples`.

        After an error, the state is as it was.
        """
        return self._send(times, samples)


class AsyncIntegrator(AsyncStream[Integration], _Resumable):
    """From `AsyncClient.integrator`."""

    async def send(self, times: "ArrayLike", samples: "ArrayLike") -> Integration:
        """Integrate one sample or several, as `integrate` does with its `times` and `samples`.

        After an error, the state is as it was.
        """
        return await self._send(times, samples)


class Repairer(BlockingStream[Repair]):
    """From `Client.repairer`."""

    def send(self, rotations: "RotationsLike") -> Repair:
        """Repair one rotation or several, as `repair` does with its `rotations`.

        After an error, the state is as it was.
        """
        return self._send(rotations)


class AsyncRepairer(AsyncStream[Repair]):
    """From `AsyncClient.repairer`."""

    async def send(self, rotations: "RotationsLike") -> Repair:
        """Repair one rotation or several, as `repair` does with its `rotations`.

        After an error, the state is as it was.
        """
        return await self._send(rotations)
