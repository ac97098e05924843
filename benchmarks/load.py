"""Failover, overload and soak, on loopback, for docs/operations.md. Takes about twelve minutes."""

import itertools
import statistics
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import grpc
import numpy as np

import rotamend
from rotamend._shared.wire import SERVICE
from rotamend.v1 import projection_pb2
from tests.failover import run_failover, run_fleet_failover, run_freeze
from tests.flood import flood, manifest
from tests.servers import Server, memory_of

from . import fleets
from .harness import duration, publish, table, timed
from .service import drifted

MEBIBYTE = 2**20
OVERLOAD_BOUND = 1024 * MEBIBYTE
SOAK_SECONDS, RESUME_SECONDS = 300, 20


def offer(server, request, rate, seconds):
    """Send at a fixed rate, whatever comes back. Returns the outcomes, and the rate reached."""
    outcomes, pending = Counter(), threading.Semaphore(2000)

    def count(call):
        outcomes[call.code().name] += 1
        pending.release()

    with server.channel() as channel:
        method, start = channel.unary_unary(f"/{SERVICE}/Project"), time.monotonic()
        for sent in itertools.count():
            if time.monotonic() - start > seconds:
                break
            time.sleep(max(start + sent / rate - time.monotonic(), 0))
            pending.acquire()
            method.future(request, timeout=30).add_done_callback(count)
        for _ in range(2000):
            pending.acquire()
    return outcomes, sent / seconds


def overload():
    # Slow enough that the callers, on the same two cores, can offer ten times what is served.
    values = np.random.default_rng(0).normal(size=700 * 16 * 16)
    matrices = {"format": {"kind": "KIND_MATRIX", "dimension": 16}, "values": values}
    request = projection_pb2.ProjectRequest(
        matrices=matrices, method="PROJECT_METHOD_POLAR"
    ).SerializeToString()
    with (
        Server() as server,
        server.client() as client,
        server.channel() as channel,
        ThreadPoolExecutor(4) as pool,
    ):
        project, check = (
            channel.unary_unary(path)
            for path in (f"/{SERVICE}/Project", "/grpc.health.v1.Health/Check")
        )

        def small_call():
            return statistics.median(timed(lambda: client.project(np.eye(3))) for _ in range(1000))

        before = small_call()
        capacity = 100 / timed(lambda: list(pool.map(project, [request] * 100)))
        offered, probes = pool.submit(offer, server, request, 10 * capacity, 20), []
        while not offered.done():
            probes.append(timed(lambda: check(b"", timeout=10)))
            time.sleep(0.2)
        (outcomes, rate), peak, after = (
            offered.result(),
            memory_of(server.process.pid),
            small_call(),
        )
    assert set(outcomes) == {"OK", grpc.StatusCode.UNAVAILABLE.name}, outcomes
    assert peak < OVERLOAD_BOUND, peak
    return (
        f"{outcomes['OK']:,} served and {outcomes['UNAVAILABLE']:,} shed, "
        f"at {rate / capacity:.1f}× the {capacity:.0f} calls/s "
        f"that saturate it. Peak memory {peak / MEBIBYTE:.0f} MiB (bound: 1 GiB). "
        f"Slowest health check {duration(max(probes))}. "
        f"A small call took {duration(before)} before and {duration(after)} after."
    )


def large_messages():
    env, limit = manifest()
    with Server(env=env) as server:
        outcomes = Counter(call.code().name for call in flood(server, 40, 60_000_000))
        peak = memory_of(server.process.pid)
    assert set(outcomes) <= {"OK", "UNAVAILABLE"}, outcomes
    assert peak < limit, peak
    return (
        f"{outcomes['OK']} served and {outcomes['UNAVAILABLE']} shed. "
        f"Peak memory {peak / 2**30:.1f} GiB (limit: {limit // 2**30} GiB)."
    )


def soak():
    matrices, times = drifted(20_000), np.arange(100.0)
    points = np.random.default_rng(0).normal(size=(500, 16, 3))

    def work(server, end):
        rounds = 0
        while time.monotonic() < end:
            with server.client() as client, client.integrator() as imu:
                keys = client.project(matrices).rotation[:100]
                client.align(points, points)
                client.interpolate(times, keys, times / 2, method="spline")
                imu.send(times, points[:100, 0])
                try:
                    client.repair(2 * matrices[:1000])
                except rotamend.InvalidInputError:
                    rounds += 1
        return rounds

    with Server(metrics_listen="127.0.0.1:0") as server, ThreadPoolExecutor(3) as pool:
        end, samples = time.monotonic() + SOAK_SECONDS, []
        jobs = [pool.submit(work, server, end) for _ in range(3)]
        while time.monotonic() < end:
            time.sleep(1)
            samples.append(memory_of(server.process.pid, "VmRSS") / MEBIBYTE)
        rounds = sum(job.result() for job in jobs)
    minutes = [np.median(each) for each in np.array_split(samples, SOAK_SECONDS // 60)]
    assert minutes[-1] < 1.02 * minutes[1], minutes
    sizes = ", ".join(f"{each:.0f}" for each in minutes)
    return f"{rounds:,} rounds. Memory, minute by minute: {sizes} MiB."


def main():
    calls, messages, longest = run_failover(10)
    frozen = run_freeze()
    assert frozen < RESUME_SECONDS, frozen
    rows = [
        [
            "Three replicas behind Envoy, and callers without retries. "
            "Two are killed at once, and the third is restarted later.",
            f"{calls:,} calls and {messages:,} stream messages; none failed or changed a bit. "
            f"Slowest call {duration(longest)}.",
        ],
        ["A feed's replica freezes, behind Envoy", f"It resumes on another in {duration(frozen)}."],
        [
            "The replica of a fleet of 200 devices is killed during a message, twice, behind Envoy",
            f"No bit changed. Slowest `send` {duration(run_fleet_failover())}.",
        ],
        [
            "One worker, and one fleet that grows by 1,000 devices for as long as 99% of its "
            "packets are answered within 100 ms. Each has 200 Hz, in packets of 10.",
            fleets.capacity(),
        ],
        ["40 streams send 60 MB each, with the Kubernetes settings", large_messages()],
        ["20 s of overload with 1.4 MB requests, default settings", overload()],
        ["Five minutes of new connections, calls, streams and refusals", soak()],
    ]
    publish("operations.md", load=table(["Test", "Result"], rows))


if __name__ == "__main__":
    main()
