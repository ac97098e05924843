"""Simulated aircraft and cars, with GNSS velocities."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

from tests.imu import UP, Imu, errors, sense


@dataclass
class Flight:
    """In east, north, up."""

    imu: Imu
    fix_times: np.ndarray
    velocities: np.ndarray

    def but(self, **changes):
        return replace(self, **changes)

    def with_fixes(self, rows):
        return self.but(fix_times=self.fix_times[rows], velocities=self.velocities[rows])

    def fused(self, client, **options):
        fixes = {"gnss_times": self.fix_times, "gnss_velocity": self.velocities}
        return self.imu.fused(client, **{"mag": None, **fixes, **options})

    def worst(self, found, start, stop=np.inf):
        """The largest errors of the heading and of the tilt, in degrees."""
        rows = self.imu.during(start, stop)
        return np.degrees(errors(found.rotation[rows], self.imu.truth[rows])[1:]).max(axis=1)

    def held(self, found):
        _, heading, tilt = errors(found.rotation, self.imu.truth)
        return min(
            np.mean(heading <= found.heading_uncertainty), np.mean(tilt <= found.tilt_uncertainty)
        )


def _travel(velocity, course, seconds, *, banks, lag=0.2, rate=5, seed=0, bias=(0.02, -0.03, 0.04)):
    def acceleration(t):
        return (velocity(t + 1e-3) - velocity(t - 1e-3)) / 2e-3

    def attitude(t):
        forward = np.column_stack([np.cos(course(t)), np.sin(course(t)), 0 * t])
        up = UP + banks * acceleration(t)
        left = np.cross(up, forward)
        axes = np.stack([np.cross(left, up), left, up], axis=2)
        return Rotation.from_matrix(axes / np.linalg.norm(axes, axis=1, keepdims=True))

    rng, stamps = np.random.default_rng(seed), np.arange(0.013, seconds, 1 / rate)
    imu = sense(np.arange(50 * seconds) / 50, attitude, acceleration, rng, bias=np.array(bias))
    return Flight(imu, stamps, velocity(stamps - lag) + rng.normal(0, 0.05, (len(stamps), 3)))


def _along(course, speed, climb=0.0):
    def velocity(t):
        heading = course(t)
        return np.column_stack(
            [speed(t) * np.cos(heading), speed(t) * np.sin(heading), climb * np.sin(t / 3)]
        )

    return velocity


def aircraft(seconds=90, start=0.0, speed=22, **options):
    """It is in flight from the start, and at that speed banks by up to 50° in long turns."""

    def course(t):
        return start + 4 * np.sin(t / 8 + start)

    velocity = _along(course, lambda t: speed + 2 * np.sin(t / 5), climb=2)
    return _travel(velocity, course, seconds, banks=True, **options)


def car(seconds=90, turn_rate=0.0, **options):
    """At a steady speed."""

    def course(t):
        return 2 + turn_rate * t

    return _travel(_along(course, lambda t: 20 + 0 * t), course, seconds, banks=False, **options)


def loiter(seconds=300, speed=22.0, turn_rate=0.14, **options):
    """An aircraft in one steady circle."""

    def course(t):
        return 1 + turn_rate * t

    velocity = _along(course, lambda t: speed + 0 * t)
    return _travel(velocity, course, seconds, banks=True, **options)


def multirotor(seconds=120, dashes=(), **options):
    """It hovers, but for a dash of some seconds at each of these times."""

    def velocity(t):
        speed = sum((5 * np.exp(-((t - at) ** 2) / 4) for at in dashes), 0 * t)
        return np.outer(speed, [0.6, 0.8, 0])

    return _travel(velocity, lambda t: 2.5 + 0 * t, seconds, banks=True, **options)
