"""Simulated pairs of poses with a known X and W, made with SciPy alone."""

import numpy as np
from scipy.spatial.transform import RigidTransform, Rotation


def pose(translation, rotation):
    return RigidTransform.from_components(translation, rotation)


X = pose([0.1, -0.05, 0.2], Rotation.from_euler("xyz", [40, -70, 110], degrees=True))
W = pose([1.5, -2, 0.3], Rotation.from_euler("xyz", [-20, 35, 160], degrees=True))


def arm(count, seed=0, turn=(0.5, 0.5, 0.5), move=(0.3, 0.3, 0.3)):
    rng = np.random.default_rng(seed)
    home = pose([0.5, 0, 0.8], Rotation.from_rotvec([0, 0, 0.7]))
    turns = Rotation.from_rotvec(rng.normal(0, turn, (count, 3)))
    return home * pose(rng.normal(0, move, (count, 3)), turns)


def noisy(poses, angle, length, seed=0):
    rng = np.random.default_rng(1000 + seed)
    turns = Rotation.from_rotvec(rng.normal(0, angle, (len(poses), 3)))
    return poses * pose(rng.normal(0, length, (len(poses), 3)), turns)


def seen(a, angle=0.0, length=0.0, seed=0, mount=X):
    return noisy(W.inv() * a * mount, angle, length, seed)


def scaled(poses, factor):
    return pose(factor * poses.translation, poses.rotation)


def motion(times, axes=(1, 1, 1)):
    """It never repeats."""
    t = np.asarray(times)[:, None]
    angles = np.sin(t * [1.3, 2.9, 0.7] + [0, 1, 0]) * [0.6, 0.5, 1] + 0.3 * np.sin(
        t * [3.1, 0.43, 3.7]
    )
    return pose(
        np.sin(t * [0.9, 0.57, 1.7]) * [1, 1, 0.3 * axes[0]],
        Rotation.from_euler("xyz", angles * axes),
    )


def errors(fit, mount=X):
    """Of the mount's angle, and of the lever arm."""
    turn = Rotation.from_matrix(fit.rotation[:3, :3]) * mount.rotation.inv()
    return turn.magnitude(), np.linalg.norm(fit.translation - mount.translation)
