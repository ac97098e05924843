"""Many IMUs in small packets: a fleet beside a VQF for each device, and what a worker sustains."""

import gc
import itertools
import time
import tracemalloc

import numpy as np
from scipy.spatial.transform import Rotation
from vqf import VQF

import rotamend_server
from tests.imu import sense
from tests.servers import Server, memory_of

from .harness import Targets, duration, figure, publish, race, table
from .messages import SUSTAINED_SECONDS

RATE, PACKET, DEVICES = 200, 10, 2000
TICK = PACKET / RATE
SETTINGS = {"world": "enu", "output": "quat_xyzw"}
MEBIBYTE = 2**20
# The motion repeats, as making new readings would take longer than fusing them.
PERIOD_TICKS = 40


def _swaying():
    def phases(t):
        return np.outer(2 * np.pi * t / (PERIOD_TICKS * TICK), [1, 2, 1]) + np.array([0, 1, 2])

    def attitude(t):
        return Rotation.from_rotvec(0.3 * np.sin(phases(t)))

    times, rng = np.arange(60 * RATE) / RATE, np.random.default_rng(0)
    return sense(times, attitude, lambda t: 0.5 * np.cos(phases(t)), rng, bias=0.02)


class Traffic:
    """One packet from each device at each tick. Their filters do not update in step."""

    def __init__(self, count, *, mag=False, names=False, mixed=False):
        self._count, self._ticks = count, itertools.count()
        rng = np.random.default_rng(0)
        order = np.arange(count * PACKET).reshape(count, PACKET)[rng.permutation(count)]
        device, self._sample = np.divmod((order.T if mixed else order).ravel(), PACKET)
        self._device = device
        self.devices = np.array([f"imu-{k:06}" for k in device], object) if names else device
        imu = _swaying()
        starts = rng.integers(len(imu.times) - PERIOD_TICKS * PACKET, size=count)
        rows, sensors = (
            starts[device] + self._sample,
            (imu.gyro, imu.accel, imu.mag if mag else None),
        )
        self._readings = [
            [each if each is None else each[rows + PACKET * k] for each in sensors]
            for k in range(PERIOD_TICKS)
        ]

    def warm_up(self, fleet, ticks=40):
        for tick in range(ticks):
            self.send(fleet, None if tick > 3 else self._device % 4 <= tick)

    def send(self, fleet, rows=None):
        tick = next(self._ticks)
        gyro, accel, mag = self._readings[tick % len(self._readings)]
        columns = self.devices, tick * TICK + self._sample / RATE, gyro, accel, mag
        if rows is not None:
            columns = [each if each is None else each[rows] for each in columns]
        return fleet.send(*columns[:4], mag=columns[4])

    def peer(self):
        """A dictionary of filters, with each packet already cut out."""
        filters, ticks = {k: VQF(1 / RATE) for k in range(self._count)}, itertools.count()
        order = np.argsort(self._device, kind="stable").reshape(-1, PACKET)
        packets = [
            list(zip(*(list(each[order]) for each in readings if each is not None), strict=True))
            for readings in self._readings
        ]
        return lambda: [
            filters[device].updateBatch(*packet)
            for device, packet in enumerate(packets[next(ticks) % len(packets)])
        ]


def speed_table(embedded, remote, targets):
    rows = []
    for name, kind in {
        "6 axes": {},
        "9 axes": {"mag": True},
        "6 axes, with strings as devices": {"names": True},
        "The same, with each row from another device": {"names": True, "mixed": True},
    }.items():
        near, far = Traffic(DEVICES, **kind), Traffic(DEVICES, **kind)
        with embedded.fleet(**SETTINGS) as own, remote.fleet(**SETTINGS) as served:
            near.warm_up(own)
            far.warm_up(served)
            ticks = {"embedded": lambda: near.send(own), "remote": lambda: far.send(served)}  # noqa: B023
            ticks["VQF"] = near.peer()
            # Eight ticks at once, so that a median cannot miss the updates or the saved states.
            seconds = race({k: lambda f=f: [f() for _ in range(8)] for k, f in ticks.items()}, 9)
        ratios = [seconds["VQF"] / seconds[each] for each in ("embedded", "remote")]
        for way, ratio, wanted in zip(("embedded", "remote"), ratios, (1.5, 0.8), strict=True):
            if "mixed" not in kind:
                targets.at_least(f"fleet, {name}, {way}: against VQF", ratio, wanted)
        each = duration(seconds["embedded"] / 8 / DEVICES)
        rows.append([name, each, *(figure(ratio) + "×" for ratio in ratios)])
    return table(["Table", "Our time for a packet", "Embedded", "Over loopback"], rows)


def memory_table():
    rows = []
    for count in DEVICES, 10 * DEVICES:
        traffic = Traffic(count)
        with Server() as server, server.client() as client, client.fleet(**SETTINGS) as fleet:
            fleet.send([], [], [], [])
            idle = memory_of(server.process.pid, "VmRSS")
            tracemalloc.start()
            traffic.warm_up(fleet, 100)
            gc.collect()
            kept = tracemalloc.get_traced_memory()[0]
            tracemalloc.stop()
            sizes = memory_of(server.process.pid) - idle, kept
        cells = (
            f"{each / MEBIBYTE:.0f} MiB, or {each / count / 1000:.0f} kB each" for each in sizes
        )
        rows.append([f"{count:,}", *cells])
    return table(["Devices", "Server: peak beyond idle", "Client: kept to resume"], rows)


def delay(client, count, seconds=20):
    """The 99th percentile, from when a tick's packets are due until their results are back."""
    traffic, delays = Traffic(count), []
    with client.fleet(**SETTINGS) as fleet:
        traffic.warm_up(fleet)
        start = time.perf_counter()
        for due in start + TICK * np.arange(round(seconds / TICK)):
            time.sleep(max(due - time.perf_counter(), 0))
            traffic.send(fleet)
            delays.append(time.perf_counter() - due)
            if delays[-1] > 10 * SUSTAINED_SECONDS:
                return delays[-1]
    return np.percentile(delays, 99)


def capacity():
    """In steps of a thousand devices, until one worker or its one client falls behind."""
    delays = {}
    with Server() as server, server.client() as client:
        for count in range(1000, 20_000, 1000):
            if (found := delay(client, count)) > SUSTAINED_SECONDS:
                break
            delays[count] = found
    if not delays:
        return "Under 1,000 devices."
    aim = f" With {DEVICES:,}, it is {duration(delays[DEVICES])}." if max(delays) > DEVICES else ""
    return f"{max(delays):,} devices, at a p99 delay of {duration(delays[max(delays)])}.{aim}"


def measure(targets):
    with Server() as server, server.client() as remote:
        speed = speed_table(rotamend_server.embedded(threads=1), remote, targets)
    publish("performance.md", fleet=speed, fleet_memory=memory_table())


if __name__ == "__main__":
    measure(found := Targets())
    print("", found.table(), sep="\n")
