"""Measures everything in docs/performance.md in about half an hour, and prints the targets."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import platform
import re
from importlib.metadata import version
from pathlib import Path

import rotamend_server
from tests.servers import Server

from . import (
    accuracy,
    attitude,
    catalogue,
    fleets,
    graphs,
    hand_eye,
    logs,
    messages,
    methods,
    operations,
    peers,
    scaling,
    service,
    starts,
    tracks,
)
from .harness import Targets, publish
from .workloads import WORKLOADS


def machine():
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Numba", "grpcio")
    )
    name = processor[1] if processor else platform.machine()
    return f"{name}, {os.cpu_count()} cores; Python {platform.python_version()}, {libraries}."


def main():
    targets, embedded = Targets(), rotamend_server.embedded(threads=1)
    with Server() as server, server.client() as remote, peers.echo() as echo:
        arena, timings = operations.Arena(embedded, remote, peers.eigen(), echo), {}
        for count in operations.SIZES:
            for name, workload in WORKLOADS.items():
                print(f"{name}, {count:,} items", flush=True)
                timings[name, count] = arena.measure(workload, count)
        timings = {
            (name, count): timings[name, count] for name in WORKLOADS for count in operations.SIZES
        }
        operations.check_targets(arena, timings, targets)
        latency = service.latency_table(remote, echo, targets)
        rates, feeds = (
            messages.rate_table(server, remote, echo, targets),
            messages.feed_table(remote),
        )
        break_even = operations.break_even_table(arena)
    operations.chart(timings)
    memory = service.check_resources(targets)
    service.check_long_calls(targets)
    estimators = methods.method_table(targets, sections=[catalogue.estimators])
    others = [each for each in catalogue.SECTIONS if each is not catalogue.estimators]
    rest = methods.method_table(targets, sections=others)
    methods.check_threads(targets)
    starts.check(targets)
    scaling.check_files(targets)
    logs.check(targets)
    attitude.measure(targets)
    fleets.measure(targets)
    tracks.measure(embedded, targets)
    hand_eye.measure(targets)
    graphs.measure(targets)
    scaling.check_calibration(embedded, targets)
    publish(
        "performance.md",
        machine=machine(),
        speed=operations.speed_table({k: v for k, v in timings.items() if k[1] in (1, 100_000)}),
        break_even=break_even,
        estimators=estimators,
        feeds=feeds,
        throughput=service.throughput_table(),
        memory=memory,
        accuracy=accuracy.accuracy_table(embedded),
        further=targets.published_table(),
    )
    publish("../README.md", headlines=operations.headline_table(timings))
    print("", operations.speed_table(timings), rest, rates, latency, targets.table(), sep="\n\n")


if __name__ == "__main__":
    main()
