"""Latency, throughput and memory of the server and the client."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import rotamend
from tests.graphs import trajectory
from tests.imu import waved
from tests.servers import Server, memory_of

from .harness import figure, table, timed

SPAWN = multiprocessing.get_context("spawn")


def drifted(count):
    matrices = np.empty((count, 3, 3))
    matrices[:] = np.eye(3) + np.random.default_rng(0).normal(0, 1e-3, (3, 3))
    return matrices


def in_processes(function, *arguments, count=1):
    with ProcessPoolExecutor(count, SPAWN) as pool:
        return [job.result() for job in [pool.submit(function, *arguments) for _ in range(count)]]


def latency_table(remote, echo, targets):
    rows = []
    for count, calls in ((1, 10_000), (1000, 2000), (100_000, 100)):
        matrices = drifted(count)
        contenders, timings = [lambda m=matrices: remote.project(m), echo.of(matrices)], ([], [])
        for _ in range(50):
            for call, seconds in zip(contenders, timings, strict=True):
                seconds += [timed(call) for _ in range(calls // 50)]
        ours, bare = (np.percentile(seconds, [50, 99]) for seconds in timings)
        rows.append([f"{count:,}", *(figure(p99 / p50) + "×" for p50, p99 in (ours, bare))])
        if count == 1:
            targets.at_most(
                "project one matrix: median remote time over the echo's", ours[0] / bare[0], 1.5
            )
    return table(["Matrices", "Remote", "gRPC echo"], rows)


def _keep_calling(address, operation, together, seconds):
    imu = waved(seconds=4000)
    matrices = np.random.default_rng(0).normal(size=(200, 64, 64))
    points = np.random.default_rng(0).normal(size=(2, 500_000, 3))
    stream, graph = (imu.times[:20_000], imu.truth[:20_000]), trajectory(3000)[1].spoilt(0.1, 0)[0]
    calls = {
        "fuse": lambda: imu.fused(client, smooth=True),
        "smooth": lambda: client.smooth(imu.times, imu.truth),
        "align": lambda: client.align(*points),
        "project": lambda: client.project(matrices),
        "calibrate": lambda: client.calibrate(*stream, *stream, max_offset=1),
        "reconcile": lambda: graph.reconciled(client, 10),
        None: lambda: sum(range(10_000)),
    }
    with rotamend.Client(address) as client:
        together.wait()
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            calls[operation]()


def _p99(client, seconds):
    matrix, timings, end = drifted(1), [], time.monotonic() + seconds
    while time.monotonic() < end:
        timings.append(timed(lambda: client.project(matrix)))
        time.sleep(0.005)
    return np.percentile(timings, 99)


def p99_beside(server, operation, seconds=10):
    """The p99 of a one-item call alone, and beside two callers of a long one.

    Without an `operation`, they only keep their cores busy, which shows what the system adds.
    """
    with (
        server.client() as client,
        SPAWN.Manager() as manager,
        ProcessPoolExecutor(2, SPAWN) as pool,
    ):
        idle, together = _p99(client, seconds), manager.Barrier(3)
        arguments = server.address, operation, together, seconds
        jobs = [pool.submit(_keep_calling, *arguments) for _ in range(2)]
        together.wait(120)
        busy = _p99(client, seconds)
        for job in jobs:
            job.result()
    return idle, busy


def check_long_calls(targets):
    with Server() as server:
        for operation in ("fuse", "smooth", "align", "project", "calibrate", "reconcile"):
            idle, busy = p99_beside(server, operation)
            what = f"p99 of a one-item call beside two long calls of `{operation}`, over that alone"
            targets.at_most(what, busy / idle, 3, published=operation == "fuse")
        idle, busy = p99_beside(server, None)
        what = "p99 of a one-item call beside two busy processes that make none, over that alone"
        targets.note(what, busy / idle)


def _drive(address, count, method, together, seconds):
    matrices, done = drifted(count), 0
    # The kernel shares out connections, not calls, so several are opened.
    with rotamend.Client([address] * 4) as client:
        together.wait()
        start = time.time()
        while time.time() < start + seconds:
            client.project(matrices, method=method)
            done += count
    return done / (time.time() - start)


def throughput_table():
    loads = {
        "1 matrix a call": (1, "auto"),
        "10,000 a call": (10_000, "auto"),
        "10,000 a call, `polar`": (10_000, "polar"),
    }
    rows = []
    for workers in (1, 2):
        with Server(workers=workers) as server, SPAWN.Manager() as manager:
            rates = [
                sum(in_processes(_drive, server.address, *load, manager.Barrier(4), 3, count=4))
                for load in loads.values()
            ]
        rows.append([workers, *(figure(float(f"{rate:.2g}")) for rate in rates)])
    return table(["Workers", *loads], rows)


def _client_memory(address, count):
    with rotamend.Client(address) as client:
        client.project(drifted(1))
        before, matrices = memory_of("self", "VmRSS"), drifted(count)
        fit = client.project(matrices)
    return memory_of("self") - before, sum(
        each.nbytes for each in (matrices, fit.rotation, fit.distance, fit.status)
    )


def check_resources(targets):
    with Server() as server:
        idle = memory_of(server.process.pid)
        ((used, needed),) = in_processes(_client_memory, server.address, 1_000_000)
        busy = memory_of(server.process.pid)
    targets.at_most(
        "project 1,000,000 matrices: client memory over input plus output", used / needed, 3
    )
    sizes = {
        "Idle server": idle,
        "Server, projecting 1,000,000 matrices": busy,
        "Client, for the same call": used,
    }
    return table(
        ["Process", "Peak memory"],
        [[name, f"{size / 2**20:.0f} MiB"] for name, size in sizes.items()],
    )
