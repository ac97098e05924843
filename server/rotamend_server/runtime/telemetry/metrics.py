"""Counters for Prometheus. Each worker counts into its own block of memory, which the parent sums.

The blocks outlive their workers, so counters never fall. The library's multiprocess mode would
need a directory, and cannot take a batch of observations at once.
"""

import bisect
import multiprocessing
import os
import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotamend import Status
from rotamend._shared.rpcs import METHODS

RPCS = {name: row for row, name in enumerate(METHODS)}
CODES = [
    "OK",
    "INVALID_ARGUMENT",
    "RESOURCE_EXHAUSTED",
    "UNAVAILABLE",
    "UNAUTHENTICATED",
    "CANCELLED",
    "DEADLINE_EXCEEDED",
    "INTERNAL",
]
# These calls were never served. Their times would make an overloaded server look fast.
_UNTIMED = {"UNAVAILABLE", "UNAUTHENTICATED"}
SECONDS = [
    1e-4,
    2.5e-4,
    5e-4,
    1e-3,
    2.5e-3,
    5e-3,
    0.01,
    0.025,
    0.05,
    0.1,
    0.25,
    0.5,
    1,
    2.5,
    5,
    10,
    np.inf,
]
DRIFTS = [1e-15, 1e-12, 1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.5, np.inf]
GAUGES = {
    "calls_in_flight": "Unary calls being served.",
    "open_streams": "Streams that are open.",
    "bytes_in_flight": "Memory reserved by fleets, and by the calls and messages being served.",
    "fleet_devices": "Devices in the fleets that are open.",
}
# A histogram's last column is its sum.
BLOCK = np.dtype(
    [
        ("calls", "f8", (len(RPCS), len(CODES))),
        ("seconds", "f8", (len(RPCS), len(SECONDS) + 1)),
        ("items", "f8", (len(RPCS), len(Status) + 1)),
        ("drift", "f8", (len(RPCS), len(DRIFTS) + 1)),
        ("gauges", "f8", len(GAUGES)),
        ("pid", "i8", (1,)),
    ]
)

# One wild item must not spoil the sum for good, so it counts as no more than this.
_LARGEST_DRIFT = 10.0


def allocate() -> Any:
    """A block that a spawned worker can inherit."""
    return multiprocessing.get_context("spawn").RawArray("b", BLOCK.itemsize)


def forget_worker(memory: Any) -> None:
    """Its counters stay."""
    block = np.frombuffer(memory, BLOCK)
    block["gauges"] = block["pid"] = 0


class Recorder:
    """Counts into one worker's block."""

    def __init__(self, memory: Any) -> None:
        block = np.frombuffer(memory, BLOCK)[0]
        self._calls, self._seconds, self._items, self._drift, self._gauges, pid = block.item()
        pid[:] = os.getpid()
        self._lock = threading.Lock()

    def call(self, rpc: str, code: str, seconds: float) -> None:
        if (row := RPCS.get(rpc)) is not None:
            with self._lock:
                self._calls[row, CODES.index(code)] += 1
                if code not in _UNTIMED:
                    self._seconds[row, bisect.bisect_left(SECONDS, seconds)] += 1
                    self._seconds[row, -1] += seconds

    def items(self, rpc: str, status: NDArray[Any]) -> None:
        counts = np.bincount(status, minlength=len(Status) + 1)
        with self._lock:
            self._items[RPCS[rpc]] += counts

    def drift(self, rpc: str, drifts: NDArray[np.float64]) -> None:
        # NaN has no drift at all.
        drifts = np.minimum(drifts[drifts >= 0], _LARGEST_DRIFT)
        within = [np.count_nonzero(drifts <= bound) for bound in DRIFTS]
        with self._lock:
            self._drift[RPCS[rpc]] += [*np.diff(within, prepend=0), drifts.sum()]

    def load(self, calls: int, streams: int, size: int, devices: int) -> None:
        self._gauges[:] = calls, streams, size, devices
