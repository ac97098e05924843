"""Small messages: single samples and single matrices, beside a bare grpcio echo."""

import itertools
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import numpy as np

from rotamend._shared.wire import SERVICE
from rotamend.v1 import projection_pb2, streams_pb2
from tests.servers import Server

from . import peers
from .harness import Targets, duration, figure, race, table
from .service import drifted

RATE, FEED_SECONDS = 200, 4
# A feed keeps up if its samples are answered this soon after they were due.
SUSTAINED_SECONDS = 0.1
GYRO, QUATERNION = np.array([0.1, -0.2, 0.3]), np.array([0, 0, 0, 1.001])
ACCEL, FIELD = 9.81 * GYRO / np.linalg.norm(GYRO), np.array([20.0, 0, -44])


def _sample_messages():
    """Ready-made, as from a caller whose own work is negligible."""
    for k in itertools.count():
        request = {"times": {"seconds": [k / RATE]}, "samples": GYRO.tolist()}
        yield streams_pb2.IntegrateStreamRequest(request=request).SerializeToString()


def rate_table(server, remote, echo, targets):
    (matrix,), clock, ticks = drifted(1), itertools.count(), itertools.count()
    request = projection_pb2.ProjectRequest(
        matrices={"format": {"kind": "KIND_MATRIX"}, "values": matrix.ravel()}
    ).SerializeToString()
    samples = iter(list(itertools.islice(_sample_messages(), 100_000)))
    with (
        server.channel() as channel,
        remote.integrator() as imu,
        remote.fuser(world="enu") as fuser,
        remote.repairer(format="quat_xyzw", continuous=True) as repairer,
        peers.ping_pong(channel.stream_stream(f"/{SERVICE}/IntegrateStream")) as bare_feed,
        peers.ping_pong(echo.stream) as bare_echo,
    ):
        unary = {
            "`project`, bare stub": partial(channel.unary_unary(f"/{SERVICE}/Project"), request),
            "`project`, Python client": partial(remote.project, matrix),
        }
        streams = {
            "gyro feed, bare stub": lambda: bare_feed(next(samples)),
            "gyro feed, Python client": lambda: imu.send(next(clock) / RATE, GYRO),
            "IMU feed, Python client": lambda: fuser.send(next(ticks) / RATE, GYRO, ACCEL, FIELD),
            "repair feed, Python client": partial(repairer.send, QUATERNION),
        }
        rows = []
        for ours, bare, wanted in (
            (unary, partial(echo.whole, request), 0.75),
            (streams, partial(bare_echo, request), 0.6),
        ):
            seconds = race(ours | {"echo": bare}, 6, 40)
            for name in ours:
                ratio = seconds["echo"] / seconds[name]
                if "bare" in name:
                    targets.at_least(f"{name}: rate against the echo's", ratio, wanted)
                rows.append([name, _per_second(seconds[name]), figure(ratio) + "×"])
        ratio = seconds["IMU feed, Python client"] / seconds["gyro feed, Python client"]
        targets.at_most("IMU feed: time for a message over the gyro feed's", ratio, 1.25)

        def submit_many(count=5000):
            futures = [imu.submit(next(clock) / RATE, GYRO) for _ in range(count)]
            futures[-1].result()

        each = race({"submit": submit_many, "send": streams["gyro feed, Python client"]}, 3, 10)
    ratio = each["send"] / (each["submit"] / 5000)
    name = "one gyro feed: samples a second with `submit` over those with `send`"
    targets.at_least(name, ratio, 10)
    return table(["One item a message", "Messages a second", "Share of the echo's rate"], rows)


def _per_second(seconds):
    return figure(float(f"{1 / seconds:.2g}"))


def _ticks():
    """The times at which samples are due. Nobody waits for one that is late."""
    start = time.perf_counter()
    for k in range(RATE * FEED_SECONDS):
        time.sleep(max(start + k / RATE - time.perf_counter(), 0))
        yield start + k / RATE


def _sending(feeds):
    def drive(feed):
        return [(feed.send(due, GYRO), time.perf_counter() - due)[1] for due in _ticks()]

    with ThreadPoolExecutor(len(feeds)) as pool:
        return np.concatenate(list(pool.map(drive, feeds)))


def _submitting(feeds):
    delays = []

    def note(due, future):
        future.result()
        delays.append(time.perf_counter() - due)

    for due in _ticks():
        for feed in feeds:
            feed.submit(due, GYRO).add_done_callback(partial(note, due))
    for feed in feeds:
        feed.close()
    assert len(delays) == len(feeds) * RATE * FEED_SECONDS
    return delays


def feed_table(remote):
    """For each way, ever more feeds until one worker, or their one client, falls behind."""
    rows = []
    for name, drive in (("`send`", _sending), ("`submit`", _submitting)):
        for count in (1, 4, 8, 12, 16, 24, 32, 48, 64, 96, 128):
            with ExitStack() as stack:
                feeds = [stack.enter_context(remote.integrator()) for _ in range(count)]
                for feed in feeds:
                    feed.send(time.perf_counter() - 1 / RATE, GYRO)
                delay = np.percentile(drive(feeds), 99)
            if delay > SUSTAINED_SECONDS:
                break
            rows.append([name, count, duration(delay)])
    return table(["With", f"Feeds of {RATE} Hz", "p99 delay"], rows)


if __name__ == "__main__":
    with Server() as running, running.client() as client, peers.echo() as bare_server:
        found = Targets()
        print(rate_table(running, client, bare_server, found), found.table(), sep="\n\n")
