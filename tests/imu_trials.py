"""The public IMU recordings with a reference attitude, and their scores."""

import functools
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

from tests.imu import Imu, errors
from tests.support import data

TOTAL, HEADING, TILT = range(3)
# For each set: its title, the error that counts, and the motion.
SETS = {
    "broad": ("BROAD", TOTAL, "free"),
    "phone": ("phones", TOTAL, "free"),
    "tumvi": ("TUM-VI", TILT, "free"),
    "euroc": ("EuRoC", TILT, "free"),
    "kitti": ("KITTI", TILT, "vehicle"),
}
# The search for the filter's constants did not see these.
HELD_OUT = (
    *(f"broad_{number}" for number in ("03", "09", "15", "28", "35")),
    *(f"phone_Nexus5_Dist_{way}" for way in ("BackPocket", "Swinging")),
    *(f"phone_Nexus5_NoDist_{way}" for way in ("Phoning", "Swinging")),
    *(f"phone_iPhone5_Dist_{way}" for way in ("AR", "Phoning")),
    *(f"phone_iPhone5_NoDist_{way}" for way in ("FrontPocket", "RunningPocket")),
    "tumvi_room5",
    "euroc_MH_03",
    "kitti_09_30_drive_0020",
)


@dataclass
class Trial:
    """Only the `scored` samples have a truth."""

    name: str
    imu: Imu
    scored: np.ndarray
    motion: str

    @property
    def is_held_out(self):
        return self.name.startswith(HELD_OUT)

    def but(self, **changes):
        return replace(self, imu=self.imu.but(**changes))

    def take(self, rows):
        return replace(self, imu=self.imu[rows], scored=self.scored[rows])

    def scored_from(self, seconds):
        return replace(self, scored=self.scored & (self.imu.times >= self.imu.times[0] + seconds))

    def errors(self, quaternions):
        """In degrees: a row each for the total, the heading and the tilt."""
        truth = self.imu.truth[self.scored]
        return np.degrees(errors(quaternions[self.scored], truth, self.imu.mag is None))

    def judged(self, client, **options):
        found = self.imu.fused(client, **{"motion": self.motion, **options})
        heading, tilt = found.heading_uncertainty, found.tilt_uncertainty
        bounds = np.degrees([np.hypot(heading, tilt), heading, tilt])[:, self.scored]
        return Judged(self.errors(found.rotation), bounds, found.status[self.scored])


@dataclass
class Judged:
    errors: np.ndarray
    bounds: np.ndarray
    status: np.ndarray

    @classmethod
    def joined(cls, parts):
        columns = zip(*((each.errors, each.bounds, each.status) for each in parts), strict=True)
        return cls(*(np.concatenate(column, axis=-1) for column in columns))

    @property
    def held(self):
        return (self.errors <= self.bounds).mean(axis=1)


def mean_rms(errors_of_trials):
    return np.mean([np.sqrt((each**2).mean(axis=1)) for each in errors_of_trials], axis=0)


@functools.cache
def trials(name):
    """Those whose names start so."""
    return [_load(path) for path in sorted(data("attitude").glob(f"{name}*.npz"))]


@functools.cache
def raw_phones():
    """With their magnetometers as the sensors gave them."""
    with np.load(data("attitude/raw_magnetometers.npz")) as raw:
        return [each.but(mag=raw[each.name].astype(float)) for each in trials("phone")]


def _load(path):
    with np.load(path) as stored:
        found = {key: stored[key].astype(float) for key in stored}
    scored = np.isfinite(found["ref_wxyz"]).all(axis=1) & (found["movement"] > 0)
    truth = Rotation.from_quat(np.where(scored[:, None], found["ref_wxyz"], 1.0), scalar_first=True)
    imu = Imu(found["t"], found["gyr"], found["acc"], found.get("mag"), truth)
    return Trial(path.stem, imu, scored, SETS[path.stem.split("_")[0]][2])
