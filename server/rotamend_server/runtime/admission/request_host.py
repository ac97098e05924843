"""What one request holds of the server, and its checks on whether to go on."""

import math
import time
from dataclasses import dataclass

import grpc

from rotamend import DeadlineError, RotamendError

from ...core.foundations.costs import surely_outlasts
from ...core.foundations.items import Array
from ...limits import Limits
from ..telemetry.metrics import Recorder
from .pools import Cores, Pool

# A request exists in gRPC, as bytes and as arrays.
_REQUEST_COPIES = 3
# A call with less work than this, in nanoseconds, never waits for a core.
_BRIEF = 1_000_000


class CancelledError(RotamendError):
    pass


@dataclass(slots=True, eq=False)
class RequestHost:
    """The host of one request: a core while it computes, and memory until its reply has left."""

    rpc: str
    context: grpc.ServicerContext
    limits: Limits
    memory: Pool
    devices: Pool
    cores: Cores
    recorder: Recorder | None
    started: float
    request_bytes: int = 0
    held: int = 0
    extension: int = 0
    # What a fleet holds between its messages.
    kept_devices: int = 0
    kept: int = 0
    computing_since: int | None = None
    # Why another thread has cut the call off. That thread has logged and counted it.
    ended: Exception | None = None

    def observe_drift(self, drifts: Array) -> None:
        if self.recorder:
            self.recorder.drift(self.rpc, drifts)

    def reserve(self, size: int, work: int) -> None:
        size += _REQUEST_COPIES * self.request_bytes
        # A stream that is short of memory waits for it, which slows its sender.
        self.memory.take(size, self.interrupt if self.rpc.endswith("Stream") else None)
        self.held = size
        if work >= _BRIEF:
            self.cores.take()
            self.computing_since = time.thread_time_ns()
            self._require_caller()

    def extend(self, size: int, work: int) -> None:
        if size > self.extension:
            self.memory.require(self.held - self.extension + size)
            self.memory.take(size - self.extension)
            self.held, self.extension = self.held - self.extension + size, size
        # A call without a deadline has None, or a huge number.
        if surely_outlasts(work, self.context.time_remaining() or math.inf):
            raise DeadlineError("the next step would not end before the deadline")

    def keep(self, devices: int, size: int) -> None:
        self.devices.require(devices)
        self.memory.require(self.held + size)
        self.devices.keep(devices - self.kept_devices)
        try:
            self.memory.keep(size - self.kept)
        except RotamendError:
            self.devices.keep(self.kept_devices - devices)
            raise
        self.kept_devices, self.kept = devices, size

    def interrupt(self) -> None:
        if self.computing_since is not None:
            # Searches and iterations can take far longer than their estimate.
            self.limits.require("max_work", time.thread_time_ns() - self.computing_since)
            self.cores.give_back()
            self.cores.take()
        self._require_caller()

    def _require_caller(self) -> None:
        if self.context.time_remaining() == 0:
            raise DeadlineError("the deadline has passed")
        if self.ended or not self.context.is_active():
            raise CancelledError("the call was cancelled")

    def stop_computing(self) -> None:
        if self.computing_since is not None:
            self.computing_since = None
            self.cores.give_back()

    def release(self) -> None:
        self.memory.give_back(self.held)
        self.held = 0
