"""The objects that a backend drives, with a thread or with a task."""

import asyncio
import threading
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from .. import _asyncio, _blocking, _forks
from .._plans import Plan, Result
from .._results import Fusion
from .._shared.errors import closed
from .._shared.transport import Transport
from .plans import Device, Devices, FleetPlans, States

_Self = TypeVar("_Self")


class _Open:
    def __init__(self, plans: FleetPlans, hang_up: Callable[[], None]) -> None:
        # A fleet that is dropped unclosed must not keep its filters on the server.
        self._plans, self._hang_up = plans, weakref.finalize(self, hang_up)

    def _require_open(self) -> None:
        if not self._hang_up.alive:
            raise closed("stream")


class Fleet(_Open, _forks.Holder):
    """From `Client.fleet`. Threads may share it. After an error, every device is as it was."""

    def __init__(self, plans: FleetPlans, transport: Transport) -> None:
        super().__init__(plans, transport.close)
        self._transport, self._turn = transport, threading.Lock()
        _forks.register(self)

    def send(
        self,
        devices: "Devices",
        times: "ArrayLike",
        gyro: "ArrayLike",
        accel: "ArrayLike",
        *,
        mag: "ArrayLike | None" = None,
        gnss_devices: "Devices | None" = None,
        gnss_times: "ArrayLike | None" = None,
        gnss_velocity: "ArrayLike | None" = None,
        gnss_sigma: "ArrayLike | None" = None,
    ) -> Fusion:
        """Fuse a table of samples, each as `fuse` would for its device alone.

        `devices` has an integer or a string for each sample, or one for all, and `gnss_devices`
        the same for the fixes. The results are in the order of the samples, and their `state` is
        empty. A repeated or late sample is SKIPPED, and the first of a new clock is RESTARTED.
        """
        fixes = gnss_devices, gnss_times, gnss_velocity, gnss_sigma
        return self._run(self._plans.send, devices, times, gyro, accel, mag, *fixes)

    def states(self) -> dict[Device, bytes]:
        """Each device's state, which `fuse`, `fleet` and `join` take. It may be stored."""
        return self._run(self._plans.states)

    def join(self, states: "States") -> None:
        """Let these devices go on from these states, in place of any that they have."""
        self._run(self._plans.join, states)

    def drop(self, devices: "Devices") -> None:
        """Forget these devices, if they are known. One that sends again starts afresh."""
        self._run(self._plans.drop, devices)

    def close(self) -> None:
        """End the stream, and with it the filters."""
        self._hang_up()

    def _run(self, plan: Callable[..., Plan[Any, Any, Result]], *arguments: object) -> Result:
        with self._turn, self._plans.transaction():
            self._require_open()
            return _blocking.run(plan(*arguments), self._transport, self._plans.exchange)

    def _in_child(self) -> None:
        if self._turn.locked():
            # The call that was under way is the parent's.
            self._turn = threading.Lock()
            self._plans.abandon_call()

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class AsyncFleet(_Open):
    """From `AsyncClient.fleet`. After an error or a cancellation, every device is as it was."""

    def __init__(self, plans: FleetPlans, transport: _asyncio.Stream) -> None:
        super().__init__(plans, transport.abandon)
        self._transport, self._turn = transport, asyncio.Lock()

    async def send(
        self,
        devices: "Devices",
        times: "ArrayLike",
        gyro: "ArrayLike",
        accel: "ArrayLike",
        *,
        mag: "ArrayLike | None" = None,
        gnss_devices: "Devices | None" = None,
        gnss_times: "ArrayLike | None" = None,
        gnss_velocity: "ArrayLike | None" = None,
        gnss_sigma: "ArrayLike | None" = None,
    ) -> Fusion:
        """Fuse a table of samples, as `Fleet.send` does."""
        fixes = gnss_devices, gnss_times, gnss_velocity, gnss_sigma
        return await self._run(self._plans.send, devices, times, gyro, accel, mag, *fixes)

    async def states(self) -> dict[Device, bytes]:
        """Each device's state, which `fuse`, `fleet` and `join` take. It may be stored."""
        return await self._run(self._plans.states)

    async def join(self, states: "States") -> None:
        """Let these devices go on from these states, in place of any that they have."""
        await self._run(self._plans.join, states)

    async def drop(self, devices: "Devices") -> None:
        """Forget these devices, if they are known. One that sends again starts afresh."""
        await self._run(self._plans.drop, devices)

    async def close(self) -> None:
        """End the stream, and with it the filters."""
        self._hang_up()

    async def _run(self, plan: Callable[..., Plan[Any, Any, Result]], *arguments: object) -> Result:
        async with self._turn:
            with self._plans.transaction():
                self._require_open()
                return await _asyncio.run(plan(*arguments), self._transport, self._plans.exchange)

    async def __aenter__(self: _Self) -> _Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()
