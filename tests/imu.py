"""A simulated IMU whose truth is known, made with SciPy alone."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

GRAVITY = 9.81
UP = np.array([0, 0, GRAVITY])
# In µT, in east, north, up.
FIELD = np.array([0.0, 20.0, -44.0])
HARD_IRON = np.array([100.0, -250.0, 350.0])
SOFT_IRON = np.array([[1.08, 0.04, -0.03], [0.04, 0.94, 0.05], [-0.03, 0.05, 1.0]])
ENU_TO_NED = Rotation.from_matrix([[0, 1, 0], [1, 0, 0], [0, 0, -1]])


@dataclass
class Imu:
    """`truth` takes the body's frame to east, north, up."""

    times: np.ndarray
    gyro: np.ndarray
    accel: np.ndarray
    mag: np.ndarray | None
    truth: Rotation

    def __getitem__(self, rows):
        mag = None if self.mag is None else self.mag[rows]
        return Imu(self.times[rows], self.gyro[rows], self.accel[rows], mag, self.truth[rows])

    def but(self, **changes):
        return replace(self, **changes)

    def during(self, start, stop):
        return (start <= self.times) & (self.times < stop)

    def with_iron(self, soft=SOFT_IRON):
        return self.but(mag=self.mag @ soft.T + HARD_IRON)

    def mag_calibration(self, client):
        return client.calibrate_mag(self.mag, times=self.times, gyro=self.gyro, accel=self.accel)

    def fused(self, client, **options):
        options = {"world": "enu", "output": "quat_xyzw", "mag": self.mag, **options}
        return client.fuse(self.times, self.gyro, self.accel, **options)


def waves(rng, size, slowest, fastest):
    """A smooth function of time with three components, and its second derivative."""
    speed, phase = rng.uniform(slowest, fastest, (3, 3)), rng.uniform(0, 2 * np.pi, (3, 3))

    def at(t, order=0):
        return size * (speed**order * np.sin(speed * t[:, None, None] + phase)).sum(axis=2)

    return at, lambda t: -at(t, 2)


def sense(times, attitude, acceleration, rng, bias=0.0, noise=1.0):
    """Of two functions of time. Gyro and accelerometer give their means over each step."""
    steps = np.diff(times, prepend=2 * times[0] - times[1])
    gyro = accel = 0.0
    for node in (0.5 - 12**-0.5, 0.5 + 12**-0.5):
        t = times - node * steps
        gyro = gyro + (attitude(t - 1e-5).inv() * attitude(t + 1e-5)).as_rotvec() / 4e-5
        accel = accel + attitude(t).inv().apply(acceleration(t) + UP) / 2
    truth = attitude(times)
    gyro = gyro + bias + noise * rng.normal(0, 0.003, gyro.shape)
    accel = accel + noise * rng.normal(0, 0.03, accel.shape)
    mag = truth.inv().apply(FIELD) + noise * rng.normal(0, 0.3, accel.shape)
    return Imu(times, gyro, accel, mag, truth)


def waved(seed=0, seconds=60, rate=100, turn=0.6, reach=0.1, **sensor):
    """Held in a hand, at uneven stamps. It starts in a random attitude, and in motion."""
    rng = np.random.default_rng(seed)
    times = np.cumsum(rng.uniform(0.7, 1.3, int(seconds * rate))) / rate
    start, (angles, _) = Rotation.random(rng=rng), waves(rng, turn, 0.2, 2.0)
    acceleration = waves(rng, reach, 1.0, 4.0)[1]
    return sense(
        times, lambda t: start * Rotation.from_rotvec(angles(t)), acceleration, rng, **sensor
    )


def on_turntable(speed=0.0, seconds=60, rate=100, start=None, **sensor):
    times, start = np.arange(int(seconds * rate)) / rate, start or Rotation.identity()

    def attitude(t):
        return Rotation.from_rotvec(np.outer(speed * t, [0, 0, 1])) * start

    rng = np.random.default_rng(0)
    return sense(times, attitude, lambda t: np.zeros((len(t), 3)), rng, **sensor)


def errors(quaternions, truth, from_start=False):
    """The total, heading and tilt errors in radians, as the BROAD benchmark defines them."""
    error = Rotation.from_quat(quaternions) * truth.inv()
    if from_start:
        _, _, z, w = error[0].as_quat()
        error = Rotation.from_quat([0, 0, -z, w]) * error
    x, y, z, w = np.abs(error.as_quat()).T
    tilt = 2 * np.arctan2(np.hypot(x, y), np.hypot(z, w))
    return error.magnitude(), 2 * np.arctan2(z, w), tilt
