"""The page that Prometheus reads: the workers' counters, the build and the processes."""

import logging
import os
import platform
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
from prometheus_client import CollectorRegistry, ProcessCollector, start_http_server
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    InfoMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from rotamend import Status, __version__

from ...kernels.foundations.levels import level
from ..processes import addresses
from ..settings import TemporaryStartupError
from . import logs
from .metrics import BLOCK, CODES, DRIFTS, GAUGES, RPCS, SECONDS


class _Totals(Collector):
    def __init__(self, memories: list[Any]) -> None:
        self._blocks = [np.frombuffer(memory, BLOCK)[0] for memory in memories]

    def _sum(self, part: str) -> Any:
        return sum(block[part] for block in self._blocks)

    def _counter(self, part: str, text: str, label: str, names: list[str]) -> Metric:
        family = CounterMetricFamily(f"rotamend_{part}", text, labels=["rpc", label])
        for rpc, row in zip(RPCS, self._sum(part), strict=True):
            for name, count in zip(names, row[-len(names) :], strict=True):
                family.add_metric([rpc, name], count)
        return family

    def _histogram(self, part: str, name: str, text: str, bounds: list[float]) -> Metric:
        family = HistogramMetricFamily(name, text, labels=["rpc"])
        labels = [floatToGoString(bound) for bound in bounds]  # type: ignore[no-untyped-call]
        for rpc, row in zip(RPCS, self._sum(part), strict=True):
            family.add_metric([rpc], list(zip(labels, np.cumsum(row[:-1]), strict=True)), row[-1])
        return family

    def collect(self) -> Iterator[Metric]:
        yield self._counter("calls", "Calls and stream messages, by gRPC code.", "code", CODES)
        yield self._counter("items", "Items in replies.", "status", [each.name for each in Status])
        yield self._histogram("seconds", "rotamend_call_seconds", "Time in the handler.", SECONDS)
        yield self._histogram(
            "drift", "rotamend_input_drift", "Drift of the rotations received.", DRIFTS
        )
        for (name, text), value in zip(GAUGES.items(), self._sum("gauges"), strict=True):
            yield GaugeMetricFamily(f"rotamend_{name}", text, value)


@dataclass
class Events:
    """What the parent knows."""

    has_stale_secrets: Callable[[], bool]
    replaced_workers: int = 0


class _Processes(Collector):
    def __init__(self, memories: list[Any], events: Events) -> None:
        self._pids = [np.frombuffer(memory, BLOCK)[0]["pid"] for memory in memories]
        self._events = events
        self._build = {"version": __version__, "python": platform.python_version()}
        self._build |= {name: version(name) for name in ("grpcio", "numba", "numpy")}
        self._build["level"] = level() or "custom"

    def collect(self) -> Iterator[Metric]:
        yield InfoMetricFamily("rotamend_build", "What is running.", self._build)
        yield CounterMetricFamily(
            "rotamend_replaced_workers", "Workers that were lost.", self._events.replaced_workers
        )
        yield GaugeMetricFamily(
            "rotamend_stale_secrets",
            "1 while old tokens or certificates are kept, as the new files are bad.",
            self._events.has_stale_secrets(),
        )
        yield from self._usage()

    def _usage(self) -> Iterator[Metric]:
        """The standard metrics of each process. A sum would fall when a worker is replaced."""
        pids = {str(slot): int(pid[0]) for slot, pid in enumerate(self._pids)}
        if len(pids) > 1:
            pids["parent"] = os.getpid()
        families: dict[str, Metric] = {}
        for worker, pid in pids.items():
            for found in ProcessCollector(pid=partial(int, pid), registry=None).collect():
                family = families.setdefault(
                    found.name, Metric(found.name, found.documentation, found.type)
                )
                for sample in found.samples:
                    family.add_sample(sample.name, {"worker": worker}, sample.value)
        yield from families.values()


def expose(address: str, memories: list[Any], events: Events) -> str:
    """Serve /metrics from a background thread. Returns the address with its real port."""
    registry = CollectorRegistry()
    registry.register(_Totals(memories))
    registry.register(_Processes(memories, events))
    host, port = addresses.split(address, "--metrics-listen")
    try:
        server, _ = start_http_server(port, host, registry)
    except OSError as error:
        raise addresses.explain(error, address, "--metrics-listen") from None
    except RuntimeError as error:
        raise TemporaryStartupError(f"cannot serve the metrics: {error}") from None
    # By default it prints a plain traceback when a scraper hangs up.
    vars(server)["handle_error"] = lambda *_: logs.event(
        logging.INFO, "a scrape has failed", exc_info=True
    )
    return f"{address.rpartition(':')[0]}:{server.server_port}"
