"""The public hand-eye data, and the way in which its published scores were made."""

import math

import numpy as np
from scipy.spatial.transform import RigidTransform, Rotation

from tests.support import data, data_json

SETS = "kuka_1", "kuka_2", "eth_robot_arm", "eth_primesense_1", "wise_tag_0_cam_0"
OPENCV = "TSAI", "PARK", "HORAUD", "ANDREFF", "DANIILIDIS", "SHAH", "LI"


def transforms(rows):
    """From rows of x, y, z, qx, qy, qz, qw."""
    rows = np.asarray(rows)
    return RigidTransform.from_components(rows[..., :3], Rotation.from_quat(rows[..., 3:]))


def pairs(name):
    rows = np.loadtxt(data(f"hand_eye/{name}_pairs.csv"), delimiter=",", skiprows=1)
    return transforms(rows[:, :7]).as_matrix(), transforms(rows[:, 7:]).as_matrix()


def as_poses(stream):
    return RigidTransform.from_components(stream.positions, stream.turns).as_matrix()


def best_of_opencv(name):
    """The least RMS errors of its seven methods, in degrees and millimetres."""
    scores = data_json("hand_eye/expected.json")[name]["scores"]
    return np.min([[scores[m]["clean"][k] for k in ("rms_deg", "rms_mm")] for m in OPENCV], axis=0)


def corrupted(b, seed, share=0.1):
    """With some poses turned by 30° and moved by 0.1 m, and which those are."""
    rng, b = np.random.default_rng(seed), b.copy()
    rows = rng.permutation(len(b))[: math.ceil(share * len(b))]
    turn, move = (
        each / np.linalg.norm(each, axis=1)[:, None] for each in rng.normal(size=(2, len(rows), 3))
    )
    error = RigidTransform.from_components(0.1 * move, Rotation.from_rotvec(np.radians(30) * turn))
    b[rows] = b[rows] @ error.as_matrix()
    return b, rows


def held_out_errors(client, name, seed=None):
    """Fitted on alternate rows, which a seed corrupts, and scored on the others."""
    a, b = pairs(name)
    fit = client.calibrate_pairs(a[::2], b[::2] if seed is None else corrupted(b[::2], seed)[0])
    seen, expected = a[1::2] @ fit.rotation, fit.world_rotation @ b[1::2]
    angles = Rotation.from_matrix(seen[:, :3, :3].swapaxes(1, 2) @ expected[:, :3, :3]).magnitude()
    distances = np.linalg.norm((seen - expected)[:, :3, 3], axis=1)
    return np.sqrt(np.mean([np.degrees(angles) ** 2, (1000 * distances) ** 2], axis=1))


def corrupted_errors(client, name):
    return np.median([held_out_errors(client, name, seed) for seed in range(9)], axis=0)


def halves(client, name):
    """The fits to the first half of the rows and to the second."""
    a, b = pairs(name)
    return [
        client.calibrate_pairs(a[rows], b[rows]) for rows in np.array_split(np.arange(len(a)), 2)
    ]


def euroc():
    """The gyro's stamps and rates, the ground truth's stamps and wxyz, and its mean bias."""
    paths = data("imu/euroc_V102_imu0.csv"), data("trajectories/euroc/V102_groundtruth.csv")
    imu, truth = (np.loadtxt(path, delimiter=",") for path in paths)
    times, times_b = (np.loadtxt(path, np.int64, delimiter=",", usecols=0) for path in paths)
    return times, imu[:, 1:4], times_b, truth[:, 4:8], truth[:, 11:14].mean(axis=0)
