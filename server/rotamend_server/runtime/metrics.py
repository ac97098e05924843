"""Prometheus metrics. Each worker counts into its own block of memory, which the parent sums.

The blocks outlive their workers, so counters never fall. The library's multiprocess mode would
need a directory, and cannot take a batch of observations at once.
"""

import bisect
import multiprocessing
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from prometheus_client import CollectorRegistry, start_http_server
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from rotamend import Status
from rotamend._shared.rpcs import METHODS

from . import addresses

_RPCS = {name: row for row, name in enumerate(METHODS)}
_CODES = [
    "OK",
    "INVALID_ARGUMENT",
    "RESOURCE_EXHAUSTED",
    "UNAVAILABLE",
    "UNAUTHENTICATED",
    "CANCELLED",
    "DEADLINE_EXCEEDED",
    "INTERNAL",
]
_SECONDS = [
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
_DRIFTS = [1e-15, 1e-12, 1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.5, np.inf]
_GAUGES = {
    "calls_in_flight": "Unary calls being served.",
    "open_streams": "Streams that are open.",
    "bytes_in_flight": "Memory reserved by the calls and stream messages being served.",
}
# A histogram's last column is its sum.
_BLOCK = np.dtype(
    [
        ("calls", "f8", (len(_RPCS), len(_CODES))),
        ("seconds", "f8", (len(_RPCS), len(_SECONDS) + 1)),
        ("items", "f8", (len(_RPCS), len(Status) + 1)),
        ("drift", "f8", (len(_RPCS), len(_DRIFTS) + 1)),
        ("gauges", "f8", len(_GAUGES)),
    ]
)

# One wild item must not spoil the sum for good, so it counts as no more than this.
_LARGEST_DRIFT = 10.0


def allocate() -> Any:
    """A block that a spawned worker can inherit."""
    return multiprocessing.get_context("spawn").RawArray("b", _BLOCK.itemsize)


class Recorder:
    """Counts into one worker's block."""

    def __init__(self, memory: Any) -> None:
        block = np.frombuffer(memory, _BLOCK)[0]
        self._calls, self._seconds, self._items, self._drift, self._gauges = block.item()
        self._lock = threading.Lock()

    def call(self, rpc: str, code: str, seconds: float) -> None:
        if (row := _RPCS.get(rpc)) is not None:
            with self._lock:
                self._calls[row, _CODES.index(code)] += 1
                self._seconds[row, bisect.bisect_left(_SECONDS, seconds)] += 1
                self._seconds[row, -1] += seconds

    def items(self, rpc: str, status: NDArray[Any]) -> None:
        counts = np.bincount(status, minlength=len(Status) + 1)
        with self._lock:
            self._items[_RPCS[rpc]] += counts

    def drift(self, rpc: str, drifts: NDArray[np.float64]) -> None:
        # NaN has no drift at all.
        drifts = np.minimum(drifts[drifts >= 0], _LARGEST_DRIFT)
        within = [np.count_nonzero(drifts <= bound) for bound in _DRIFTS]
        with self._lock:
            self._drift[_RPCS[rpc]] += [*np.diff(within, prepend=0), drifts.sum()]

    def load(self, calls: int, streams: int, size: int) -> None:
        self._gauges[:] = calls, streams, size


class _Totals(Collector):
    def __init__(self, memories: list[Any]) -> None:
        self._blocks = [np.frombuffer(memory, _BLOCK)[0] for memory in memories]

    def _sum(self, part: str) -> Any:
        return sum(block[part] for block in self._blocks)

    def _counter(self, part: str, text: str, label: str, names: list[str]) -> Metric:
        family = CounterMetricFamily(f"rotamend_{part}", text, labels=["rpc", label])
        for rpc, row in zip(_RPCS, self._sum(part), strict=True):
            for name, count in zip(names, row[-len(names) :], strict=True):
                if count or name == "OK":
                    family.add_metric([rpc, name], count)
        return family

    def _histogram(self, part: str, name: str, text: str, bounds: list[float]) -> Metric:
        family = HistogramMetricFamily(name, text, labels=["rpc"])
        labels = [floatToGoString(bound) for bound in bounds]  # type: ignore[no-untyped-call]
        for rpc, row in zip(_RPCS, self._sum(part), strict=True):
            if row.any():
                family.add_metric(
                    [rpc], list(zip(labels, np.cumsum(row[:-1]), strict=True)), row[-1]
                )
        return family

    def collect(self) -> Iterator[Metric]:
        yield self._counter("calls", "Calls and stream messages, by gRPC code.", "code", _CODES)
        yield self._counter("items", "Items in replies.", "status", [each.name for each in Status])
        yield self._histogram("seconds", "rotamend_call_seconds", "Time in the handler.", _SECONDS)
        yield self._histogram(
            "drift", "rotamend_input_drift", "Drift of the rotations received.", _DRIFTS
        )
        for (name, text), value in zip(_GAUGES.items(), self._sum("gauges"), strict=True):
            yield GaugeMetricFamily(f"rotamend_{name}", text, value)


def expose(address: str, memories: list[Any]) -> str:
    """Serve /metrics from a background thread. Returns the address with its real port."""
    registry = CollectorRegistry()
    registry.register(_Totals(memories))
    host, port = addresses.split(address, "--metrics-listen")
    try:
        server, _ = start_http_server(port, host, registry)
    except OSError as error:
        raise addresses.explain(error, address, "--metrics-listen") from None
    return f"{address.rpartition(':')[0]}:{server.server_port}"
