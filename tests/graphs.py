"""The public rotation graphs, simulated ones, and the ways in which they are spoilt and scored."""

import functools
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

from rotamend import Status
from tests.support import data, data_json

TRAJECTORIES = [
    "parking-garage",
    "sphere2500",
    "torus3D",
    "intel",
    "manhattan",
    "CSAIL",
    "kitti_00",
]
PLANAR = ["intel", "manhattan", "CSAIL", "kitti_00"]
NAMES = ["smallGrid3D", *TRAJECTORIES, "lu_sphinx", "madrid"]
# In degrees, as for the peers in the data's own table of results.
THRESHOLDS = dict.fromkeys(NAMES, 10) | {
    "manhattan": 15,
    "torus3D": 20,
    "lu_sphinx": 5,
    "madrid": 5,
}


@dataclass(frozen=True)
class Edges:
    """`turns` are xyzw quaternions."""

    ends: np.ndarray
    turns: np.ndarray

    def __getitem__(self, rows):
        return Edges(self.ends[rows], self.turns[rows])

    def __add__(self, other):
        return Edges(np.vstack([self.ends, other.ends]), np.vstack([self.turns, other.turns]))

    @classmethod
    def measuring(cls, truth, ends, noise=0.0, seed=0):
        ends = np.asarray(ends)
        errors = noise * np.random.default_rng(seed).normal(size=(len(ends), 3))
        turns = truth[ends[:, 0]].inv() * truth[ends[:, 1]] * Rotation.from_rotvec(errors)
        return cls(ends, turns.as_quat())

    @property
    def is_odometry(self):
        return np.abs(np.diff(self.ends)[:, 0]) == 1

    @property
    def angles(self):
        return 2 * np.arctan2(self.turns[:, 2], self.turns[:, 3])

    def spoilt(self, share, seed, planar=False):
        """With this share of the loop closures made random; and which those are."""
        generator, loops = np.random.default_rng(seed), np.flatnonzero(~self.is_odometry)
        rows, turns = generator.permutation(loops)[: round(share * len(loops))], self.turns.copy()
        wrong = generator.normal(size=(len(rows), 4)) * ([0, 0, 1, 1] if planar else 1)
        turns[rows] = wrong / np.linalg.norm(wrong, axis=1, keepdims=True)
        return replace(self, turns=turns), np.isin(np.arange(len(turns)), rows)

    def aliased(self, truth, groups, seed, size=5):
        """With runs of wrong closures that agree, as when one place is taken for another."""
        generator, found = np.random.default_rng(seed), self
        for _ in range(groups):
            ends = generator.integers(0, len(truth) - size, 2) + np.arange(size)[:, None]
            tails, heads = (Rotation.from_quat(truth[each]) for each in ends.T)
            found += Edges(ends, (tails.inv() * Rotation.random(rng=generator) * heads).as_quat())
        return found, np.arange(len(found.ends)) >= len(self.ends)

    def reconciled(self, client, degrees=None, planar=False, **options):
        options |= {"inlier_threshold": degrees and np.radians(degrees), "output": "quat_xyzw"}
        if planar:
            found = client.reconcile(
                self.ends, self.angles, format="angle", **options | {"output": None}
            )
            turns = Rotation.from_rotvec(np.outer(found.rotation, [0, 0, 1]))
            return replace(found, rotation=turns.as_quat())
        return client.reconcile(self.ends, self.turns, format="quat_xyzw", **options)


def expected(name):
    return data_json("graphs/expected.json")[name]


@functools.cache
def public(name):
    path = data(expected(name)["file"])
    if path.suffix == ".csv":
        rows = np.loadtxt(path, delimiter=",", skiprows=1)
        return Edges(rows[:, :2].astype(int), Rotation.from_quat(rows[:, 2:]).as_quat())
    lines = [line.split()[1:10] for line in path.read_text().splitlines() if line[:4] == "EDGE"]
    rows = np.array(lines, float)
    if name in PLANAR:
        turns = Rotation.from_rotvec(np.outer(rows[:, 4], [0, 0, 1]))
    else:
        turns = Rotation.from_quat(rows[:, 5:])
    return Edges(rows[:, :2].astype(int), turns.as_quat())


def sphinx_reference():
    rows = np.loadtxt(data("graphs/lu_sphinx_reference.csv"), delimiter=",", skiprows=1)
    return rows[:, 1:]


def trajectory(count, noise=0.01, seed=0):
    """Poses in a row, of which one in three closes a loop with one of the last thirty."""
    generator, nodes = np.random.default_rng(seed), np.arange(count)
    truth, closing = Rotation.random(count, generator), nodes[30::3]
    loops = np.column_stack([closing - generator.integers(2, 31, len(closing)), closing])
    ends = np.vstack([np.column_stack([nodes[:-1], nodes[1:]]), loops])
    return truth, Edges.measuring(truth, ends, noise, seed)


def held_out(edges):
    """Every other edge, if both its ends have twenty or more."""
    degrees = np.bincount(edges.ends.ravel())
    return (np.arange(len(edges.ends)) % 2 == 1) & (degrees[edges.ends] >= 20).all(axis=1)


def trial(client, name, share, seed, trusts_odometry):
    """Each node's error against the optimum of the edges that are right, and whether it is OK."""
    edges, is_wrong = public(name).spoilt(share, seed)
    found = edges.reconciled(client, THRESHOLDS[name], trusted=edges.is_odometry & trusts_odometry)
    best = edges[~is_wrong].reconciled(client)
    return errors(found.rotation, best.rotation), found.status == Status.OK


def errors(found, reference):
    """Each node's in degrees, after the turn of all that makes their sum least (Weiszfeld)."""
    offsets = Rotation.from_quat(reference) * Rotation.from_quat(found).inv()
    middle = offsets.mean()
    for _ in range(50):
        rest = (middle.inv() * offsets).as_rotvec()
        weights = 1 / np.maximum(np.linalg.norm(rest, axis=1), 1e-9)
        middle = middle * Rotation.from_rotvec(weights @ rest / weights.sum())
    return np.degrees((middle.inv() * offsets).magnitude())
