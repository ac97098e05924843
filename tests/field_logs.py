"""The public flights and drives with GNSS velocities, and their scores."""

import functools
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

from rotamend import Status
from tests.imu import Imu, errors
from tests.support import data

NAMES = "x8", "quad106", "quad122a", "comma", "px4_66", "px4_30", "px4_28"
# No constant was chosen with these in view.
HELD_OUT = "quad122a", "px4_28"
MISTAKES = Status.WRONG_ACCEL_UNIT, Status.WRONG_GYRO_UNIT, Status.AXES_DISAGREE


def rms(values):
    return float(np.sqrt(np.mean(values**2))) if len(values) else np.nan


@dataclass
class Log:
    """In NED. The tilt counts where the body is `moving`, and the heading where it is `trusted`."""

    imu: Imu
    compasses: dict
    gnss_times: np.ndarray
    gnss_velocity: np.ndarray
    declination: float
    moving: np.ndarray
    trusted: np.ndarray

    def during(self, start, stop, scored_from=-np.inf):
        rows, fixes = (
            self.imu.during(start, stop),
            (start < self.gnss_times) & (self.gnss_times < stop),
        )
        is_late = self.imu.times[rows] >= scored_from
        return replace(
            self.with_fixes(fixes),
            imu=self.imu[rows],
            compasses={name: each[rows] for name, each in self.compasses.items()},
            moving=self.moving[rows] & is_late,
            trusted=self.trusted[rows] & is_late,
        )

    def with_fixes(self, rows):
        return replace(
            self, gnss_times=self.gnss_times[rows], gnss_velocity=self.gnss_velocity[rows]
        )

    def fused(self, client, compass=None, *, aided=True, **options):
        if aided:
            options = {
                "gnss_times": self.gnss_times,
                "gnss_velocity": self.gnss_velocity,
                **options,
            }
        if compass:
            options = {"mag": self.compasses[compass], "declination": self.declination, **options}
        return self.imu.fused(client, world="ned", **options)

    def judged(self, client, compass=None, **options):
        found, rows = self.fused(client, compass, **options), self.moving
        _, heading, tilt = np.degrees(errors(found.rotation[rows], self.imu.truth[rows]))
        bounds = np.degrees([found.tilt_uncertainty[rows], found.heading_uncertainty[rows]])
        trusted = self.trusted[rows] & bool(compass or options.get("aided", True))
        return Score(tilt, heading, *bounds, trusted, found.status[rows], found.diagnosis[rows])


@dataclass
class Score:
    """For each sample in motion, in degrees."""

    tilt: np.ndarray
    heading: np.ndarray
    tilt_bound: np.ndarray
    heading_bound: np.ndarray
    trusted: np.ndarray
    status: np.ndarray
    diagnosis: np.ndarray

    @property
    def ok(self):
        return self.status == Status.OK

    @property
    def tilt_rms(self):
        return rms(self.tilt)

    @property
    def heading_rms(self):
        return rms(self.heading[self.trusted])

    @property
    def tilt_held(self):
        return np.mean(self.tilt <= self.tilt_bound)

    @property
    def heading_held(self):
        return np.mean((self.heading <= self.heading_bound)[self.trusted])

    @property
    def silent(self):
        """The share of samples that are OK, and off by both 5° and twice their bound."""
        is_tilted = self.tilt > np.maximum(5, 2 * self.tilt_bound)
        is_turned = self.trusted & (self.heading > np.maximum(5, 2 * self.heading_bound))
        return np.mean(self.ok & (is_tilted | is_turned))

    @property
    def accused(self):
        return np.mean(np.isin(self.status, MISTAKES))


@functools.cache
def log(name):
    with np.load(data(f"field/{name}.npz")) as stored:
        found = {key: stored[key].astype(float) for key in stored}
    is_known = np.isfinite(found["ref_wxyz"]).all(axis=1)
    truth = Rotation.from_quat(np.where(is_known[:, None], found["ref_wxyz"], 1), scalar_first=True)
    return Log(
        Imu(found["t"], found["gyr"], found["acc"], None, truth),
        {key: each for key, each in found.items() if key.startswith("mag")},
        found["gnss_t"],
        found["gnss_vel"],
        float(found["declination"]),
        is_known & (found["movement"] > 0),
        is_known & (found["heading_trusted"] > 0),
    )


def cold_starts(name, step=15):
    """Stretches of 40 s that begin in mid-motion, each scored in its second half."""
    whole = log(name)
    first, last = whole.imu.times[whole.moving][[0, -1]]
    return [whole.during(at, at + 40, at + 20) for at in np.arange(first, last - 40, step)]
