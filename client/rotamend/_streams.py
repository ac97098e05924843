"""The objects that a sensor loop drives. `send` waits for its reply, and `submit` does not."""

import asyncio
from concurrent.futures import Future

from numpy.typing import ArrayLike

from ._arguments import RotationsLike
from ._plans import Result
from ._results import Fusion, Integration, Repair
from ._senders import AsyncStream, BlockingStream, Stream


class _Resumable(Stream[Result]):
    @property
    def state(self) -> bytes | None:
        """Where the last good message ended. It may be stored, and passed as `state=` later."""
        return self._feed.state


class Integrator(BlockingStream[Integration], _Resumable[Integration]):
    """From `Client.integrator`."""

    def send(self, times: "ArrayLike", samples: "ArrayLike") -> Integration:
        """Integrate one sample or several, as `integrate` does with its `times` and `samples`.

        After an error, the state is as it was.
        """
        return self._send(times, samples)

    def submit(self, times: "ArrayLike", samples: "ArrayLike") -> "Future[Integration]":
        """As `send`, but it returns at once. Samples that wait go together in the next message.

        If 100,000 are waiting, it waits for room.
        """
        return self._submit(times, samples)


class AsyncIntegrator(AsyncStream[Integration], _Resumable[Integration]):
    """From `AsyncClient.integrator`."""

    async def send(self, times: "ArrayLike", samples: "ArrayLike") -> Integration:
        """Integrate one sample or several, as `integrate` does with its `times` and `samples`.

        After an error, the state is as it was.
        """
        return await self._send(times, samples)

    def submit(self, times: "ArrayLike", samples: "ArrayLike") -> "asyncio.Future[Integration]":
        """As `send`, but it returns at once. Samples that wait go together in the next message.

        If 100,000 are waiting, it raises an error.
        """
        return self._submit(times, samples)


class Fuser(BlockingStream[Fusion], _Resumable[Fusion]):
    """From `Client.fuser`."""

    def send(
        self,
        times: "ArrayLike",
        gyro: "ArrayLike",
        accel: "ArrayLike",
        mag: "ArrayLike | None" = None,
        *,
        gnss_times: "ArrayLike | None" = None,
        gnss_velocity: "ArrayLike | None" = None,
        gnss_sigma: "ArrayLike | None" = None,
    ) -> Fusion:
        """Fuse one sample or several, as `fuse` does with the same arguments.

        After an error, the state is as it was.
        """
        return self._send(times, gyro, accel, mag, gnss_times, gnss_velocity, gnss_sigma)

    def submit(
        self,
        times: "ArrayLike",
        gyro: "ArrayLike",
        accel: "ArrayLike",
        mag: "ArrayLike | None" = None,
        *,
        gnss_times: "ArrayLike | None" = None,
        gnss_velocity: "ArrayLike | None" = None,
        gnss_sigma: "ArrayLike | None" = None,
    ) -> "Future[Fusion]":
        """As `send`, but it returns at once. Samples that wait go together in the next message.

        If 100,000 are waiting, it waits for room.
        """
        return self._submit(times, gyro, accel, mag, gnss_times, gnss_velocity, gnss_sigma)


class AsyncFuser(AsyncStream[Fusion], _Resumable[Fusion]):
    """From `AsyncClient.fuser`."""

    async def send(
        self,
        times: "ArrayLike",
        gyro: "ArrayLike",
        accel: "ArrayLike",
        mag: "ArrayLike | None" = None,
        *,
        gnss_times: "ArrayLike | None" = None,
        gnss_velocity: "ArrayLike | None" = None,
        gnss_sigma: "ArrayLike | None" = None,
    ) -> Fusion:
        """Fuse one sample or several, as `fuse` does with the same arguments.

        After an error, the state is as it was.
        """
        return await self._send(times, gyro, accel, mag, gnss_times, gnss_velocity, gnss_sigma)

    def submit(
        self,
        times: "ArrayLike",
        gyro: "ArrayLike",
        accel: "ArrayLike",
        mag: "ArrayLike | None" = None,
        *,
        gnss_times: "ArrayLike | None" = None,
        gnss_velocity: "ArrayLike | None" = None,
        gnss_sigma: "ArrayLike | None" = None,
    ) -> "asyncio.Future[Fusion]":
        """As `send`, but it returns at once. Samples that wait go together in the next message.

        If 100,000 are waiting, it raises an error.
        """
        return self._submit(times, gyro, accel, mag, gnss_times, gnss_velocity, gnss_sigma)


class Repairer(BlockingStream[Repair]):
    """From `Client.repairer`."""

    def send(self, rotations: "RotationsLike") -> Repair:
        """Repair one rotation or several, as `repair` does with its `rotations`.

        After an error, the state is as it was.
        """
        return self._send(rotations)

    def submit(self, rotations: "RotationsLike") -> "Future[Repair]":
        """As `send`, but it returns at once. Samples that wait go together in the next message.

        If 100,000 are waiting, it waits for room.
        """
        return self._submit(rotations)


class AsyncRepairer(AsyncStream[Repair]):
    """From `AsyncClient.repairer`."""

    async def send(self, rotations: "RotationsLike") -> Repair:
        """Repair one rotation or several, as `repair` does with its `rotations`.

        After an error, the state is as it was.
        """
        return await self._send(rotations)

    def submit(self, rotations: "RotationsLike") -> "asyncio.Future[Repair]":
        """As `send`, but it returns at once. Samples that wait go together in the next message.

        If 100,000 are waiting, it raises an error.
        """
        return self._submit(rotations)
