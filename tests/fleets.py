"""Long tables of many simulated devices, and what `fuse` gives each of them alone."""

from dataclasses import dataclass, replace

import numpy as np

from tests.imu import waved
from tests.support import same_bits

FIELDS = "status", "rotation", "bias", "tilt_uncertainty", "heading_uncertainty"
SETTINGS = {"world": "enu", "output": "quat_xyzw"}


@dataclass
class Table:
    devices: np.ndarray
    times: np.ndarray
    gyro: np.ndarray
    accel: np.ndarray
    mag: np.ndarray | None

    @classmethod
    def of(cls, device, imu):
        return cls(np.full(len(imu.times), device), imu.times, imu.gyro, imu.accel, imu.mag)

    def __len__(self):
        return len(self.times)

    def __getitem__(self, rows):
        return Table(*(each if each is None else each[rows] for each in vars(self).values()))

    def but(self, **changes):
        return replace(self, **changes)

    def cut(self, size):
        return [self[k : k + size] for k in range(0, len(self), size)]

    def sent(self, fleet, **fixes):
        return fleet.send(self.devices, self.times, self.gyro, self.accel, mag=self.mag, **fixes)

    def fused(self, client, **options):
        return client.fuse(self.times, self.gyro, self.accel, mag=self.mag, **SETTINGS | options)


def joined(tables):
    columns = zip(*(vars(each).values() for each in tables), strict=True)
    return Table(*(None if each[0] is None else np.concatenate(each) for each in columns))


def interleaved(tables, seed=0):
    """In a random order that keeps that of each table."""
    rng = np.random.default_rng(seed)
    arrivals = np.concatenate([np.sort(rng.uniform(size=len(each))) for each in tables])
    return joined(tables)[np.argsort(arrivals)]


def devices(names, seconds=4, **sensor):
    """Each with its own motion, rate and clock."""
    imus = [waved(k, seconds, 100 + 10 * (k % 5), bias=0.03, **sensor) for k in range(len(names))]
    return [
        Table.of(name, imu.but(times=imu.times + 1000 * k))
        for k, (name, imu) in enumerate(zip(names, imus, strict=True))
    ]


def column(results, name):
    return np.concatenate([getattr(each, name) for each in results])


def assert_as_alone(results, rows, alone):
    """These rows of a fleet's results have the bits of a result of `fuse`."""
    for name in FIELDS + ("acceleration",) * (alone.acceleration is not None):
        same_bits(column(results, name)[rows], getattr(alone, name))
    assert column(results, "diagnosis")[rows].tolist() == alone.diagnosis.tolist()


def assert_each_as_alone(client, table, results, states=None, **options):
    names = set(table.devices.tolist())
    for name in names:
        alone = table[table.devices == name].fused(client, **options)
        assert_as_alone(results, table.devices == name, alone)
        assert states is None or states[name] == alone.state
    assert states is None or states.keys() == names
