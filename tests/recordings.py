"""The public recordings, cut into many problems whose answers are known."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation, Slerp

from tests.support import data, data_json

WINDOW_SIZES = 30, 60, 100, 200
HAND_EYE = {
    "robot arm": ("robot_arm", "eth_robot_arm"),
    "PrimeSense": ("eth_primesense_1", "eth_primesense_1"),
}
TRAJECTORIES = ["KITTI 00", "TUM fr1/xyz", "EuRoC V102", *HAND_EYE]


@dataclass(frozen=True)
class Poses:
    times: np.ndarray
    positions: np.ndarray
    turns: Rotation

    @classmethod
    def of(cls, rows):
        """From rows of t, x, y, z, qx, qy, qz, qw."""
        rows = rows[np.unique(rows[:, 0], return_index=True)[1]]
        return cls(rows[:, 0], rows[:, 1:4], Rotation.from_quat(rows[:, 4:8]))

    def __getitem__(self, rows):
        return Poses(self.times[rows], self.positions[rows], self.turns[rows])

    def between(self, start, stop):
        return self[(self.times >= start) & (self.times <= stop)]

    def at(self, times):
        positions = [np.interp(times, self.times, each) for each in self.positions.T]
        return Poses(times, np.column_stack(positions), Slerp(self.times, self.turns)(times))


def _kitti(name):
    rows = np.loadtxt(data(f"trajectories/kitti/KITTI_00_{name}.txt")).reshape(-1, 3, 4)
    return Poses(np.arange(len(rows)) / 10, rows[:, :, 3], Rotation.from_matrix(rows[:, :, :3]))


def hand_and_eye(name):
    """Both streams, and the reference fit to all of them."""
    stem, key = HAND_EYE[name]
    streams = (data(f"hand_eye/{stem}_{side}.csv") for side in ("hand", "eye"))
    hand, eye = (Poses.of(np.loadtxt(path, delimiter=",")) for path in streams)
    return hand, eye, data_json("hand_eye/expected.json")[key]["timed"]["fit"]


def trajectory(name):
    """An estimate, and its reference at the same times."""
    if name == "KITTI 00":
        return _kitti("ORB"), _kitti("gt")
    if name == "TUM fr1/xyz":
        files = (
            f"trajectories/tum/freiburg1_xyz-{each}.txt" for each in ("rgbdslam", "groundtruth")
        )
        estimate, reference = (Poses.of(np.loadtxt(data(each))) for each in files)
    elif name == "EuRoC V102":
        rows = np.loadtxt(data("trajectories/euroc/V102_groundtruth.csv"), delimiter=",")
        reference = Poses.of(np.column_stack([rows[:, 0] / 1e9, rows[:, [1, 2, 3, 5, 6, 7, 4]]]))
        estimate = Poses.of(np.loadtxt(data("trajectories/euroc/V102.txt")))
    else:
        hand, eye, fit = hand_and_eye(name)
        lever, mount = fit["X"][:3], Rotation.from_quat(fit["X"][3:])
        reference = Poses(hand.times, hand.positions + hand.turns.apply(lever), hand.turns * mount)
        estimate = Poses(eye.times + fit["time_offset_s"], eye.positions, eye.turns)
    estimate = estimate.between(*reference.times[[0, -1]])
    return estimate, reference.at(estimate.times)


def half_overlapping(count, sizes):
    return [slice(k, k + size) for size in sizes for k in range(0, count - size + 1, size // 2)]


def aligned_windows(client, name, orientations=False, **options):
    """Each window's error, bound and status. The truth is its mean relative orientation."""
    estimate, reference = trajectory(name)
    windows = half_overlapping(len(estimate.times), WINDOW_SIZES)
    ours, theirs = ([each[rows] for rows in windows] for each in (estimate, reference))
    if orientations:
        options["source_rotations"] = [each.turns for each in ours]
        options["target_rotations"] = [each.turns for each in theirs]
    fit = client.align(
        [each.positions for each in ours], [each.positions for each in theirs], **options
    )
    relative = reference.turns * estimate.turns.inv()
    return Outcomes.of(fit, Rotation.concatenate([relative[rows].mean() for rows in windows]))


@dataclass(frozen=True)
class Outcomes:
    """Errors and bounds in degrees, and which results are OK."""

    errors: np.ndarray
    bounds: np.ndarray
    ok: np.ndarray

    @classmethod
    def of(cls, result, truth):
        errors = (Rotation.from_matrix(result.rotation) * truth.inv()).magnitude()
        return cls(
            *np.atleast_1d(np.degrees(errors), np.degrees(result.uncertainty), result.status == 1)
        )

    @classmethod
    def joined(cls, parts):
        columns = zip(*((each.errors, each.bounds, each.ok) for each in parts), strict=True)
        return cls(*map(np.concatenate, columns))

    @property
    def badly_wrong(self):
        """For each OK result."""
        return self.errors[self.ok] > 10

    @property
    def needlessly_flagged(self):
        """For each good result."""
        return ~self.ok[self.errors <= 2]

    def held(self, over=0):
        """For each error over this many degrees."""
        return (self.errors <= self.bounds)[self.errors > over]
