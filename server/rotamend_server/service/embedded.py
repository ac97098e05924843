"""A client transport that hands requests straight to the handlers."""

import math
import sys
import time
from functools import partial

from rotamend._shared.errors import LimitError, closed, timed_out
from rotamend._shared.field_types import Request, Response, Rpc
from rotamend._shared.transport import Pending, Policy
from rotamend._shared.wire import Parcel

from .. import machine
from ..core.foundations import parallel
from ..core.foundations.costs import surely_outlasts
from ..core.foundations.items import Array
from ..limits import MEBIBYTE, Limits
from .dispatch import TOPICS, Handler, dispatch, handler_of


class _Caller:
    # The caller's own process needs no guarding, except against a count typed by mistake.
    limits = Limits(max_reply_bytes=2048 * MEBIBYTE, max_items=sys.maxsize, max_work=sys.maxsize)

    def __init__(self, timeout: float | None) -> None:
        self._deadline = math.inf if timeout is None else time.monotonic() + timeout

    def reserve(self, size: int, work: int) -> None:
        """Memory and time are the caller's own affair."""

    def extend(self, size: int, work: int) -> None:
        """A small graph can need more than there is, and the system would then end the caller."""
        if size > (memory := machine.memory()):
            raise LimitError("max_bytes_in_flight", memory, size)
        if surely_outlasts(work, self._deadline - time.monotonic()):
            raise timed_out()

    def keep(self, devices: int, size: int) -> None:
        """So are the filters of a fleet."""

    def observe_drift(self, drifts: Array) -> None:
        """There are no metrics."""

    def interrupt(self) -> None:
        if time.monotonic() > self._deadline:
            raise timed_out()


class InProcess:
    policy = Policy(piece_bytes=256 * MEBIBYTE, window=1, timeout=None)

    def __init__(self, threads: int) -> None:
        self._threads, self.closed = threads, False
        self._patient = _Caller(None)
        self._fleet: Handler | None = None

    def start(
        self,
        rpc: Rpc[Request, Response],
        request: Parcel[Request],
        timeout: float | None,
        alone: bool,
    ) -> Pending[Response]:
        if self.closed:
            raise closed("client")
        host = self._patient if timeout is None else _Caller(timeout)
        return Pending(partial(self._call, rpc, request, host))

    def _call(
        self, rpc: Rpc[Request, Response], request: Parcel[Request], host: _Caller
    ) -> Parcel[Response]:
        token = parallel.threads.set(self._threads)
        try:
            return dispatch(self._handler(rpc), request, host)
        finally:
            parallel.threads.reset(token)

    def _handler(self, rpc: str) -> Handler:
        if rpc in TOPICS:
            return handler_of(rpc)
        from .fleet import FleetHandler  # Slow to import, and most programs have no fleet.

        self._fleet = self._fleet or FleetHandler()
        return self._fleet

    def stream(self) -> "InProcess":
        return InProcess(self._threads)

    def close(self) -> None:
        self.closed, self._fleet = True, None
