"""Mistakes with the poses of an arm, A, and of its camera, B."""

import functools
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import RigidTransform, Rotation

import rotamend_server
from tests import hand_eye

from .outcomes import SMALL_ANGLE, Mistake, outcome_of

_SMALL_LENGTH = 0.003


@dataclass(frozen=True)
class Pairs:
    """The `mount` is the fit before any mistake."""

    a: RigidTransform
    b: RigidTransform
    mount: RigidTransform


@functools.cache
def recordings():
    client = rotamend_server.embedded()
    return [
        Pairs(*map(RigidTransform.from_matrix, (a, b, client.calibrate_pairs(a, b).rotation)))
        for a, b in map(hand_eye.pairs, hand_eye.SETS)
    ]


def judge(client, pairs, names):
    fit = client.calibrate_pairs(pairs.a.as_matrix(), pairs.b.as_matrix())
    angle = (Rotation.from_matrix(fit.rotation[:3, :3]) * pairs.mount.rotation.inv()).magnitude()
    length = np.linalg.norm(fit.translation - pairs.mount.translation)
    is_wrong = angle > max(2 * fit.uncertainty, SMALL_ANGLE)
    is_wrong |= length > max(2 * fit.translation_uncertainty, _SMALL_LENGTH)
    return outcome_of(fit.ok, is_wrong, fit.diagnosis in names)


def _turned(side, change):
    def spoil(pairs, *size):
        poses = getattr(pairs, side)
        turns = change(poses.rotation, *size)
        return replace(pairs, **{side: RigidTransform.from_components(poses.translation, turns)})

    return spoil


def _scaled(pairs, factor):
    b = RigidTransform.from_components(factor * pairs.b.translation, pairs.b.rotation)
    return replace(pairs, b=b)


def _at_constant_range(pairs, factor):
    """The same attitudes and residuals, with the camera looking at the target from half a metre."""
    turns, worlds = pairs.b.rotation, pairs.a * pairs.mount * pairs.b.inv()
    world = RigidTransform.from_components(worlds.translation.mean(axis=0), worlds.rotation.mean())
    b = RigidTransform.from_components(turns.apply([0, 0, -0.5]), turns)
    errors = (world * pairs.b).inv() * pairs.a * pairs.mount
    return _scaled(replace(pairs, a=world * b * errors * pairs.mount.inv(), b=b), factor)


def _inverted(pairs, side):
    return replace(pairs, **{side: getattr(pairs, side).inv()})


def _reordered(turns, shift):
    return Rotation.from_quat(np.roll(turns.as_quat(), shift, axis=1))


def _misread(written, read):
    return lambda turns: Rotation.from_euler(read, turns.as_euler(written))


def _rotvec_as_angles(turns):
    return Rotation.from_euler("xyz", turns.as_rotvec())


def _upside_down(pairs, share):
    is_flipped = np.random.default_rng(0).permutation(len(pairs.b)) < share * len(pairs.b)
    flips = Rotation.from_rotvec(np.outer(is_flipped, [0, 0, np.pi]))
    return replace(pairs, b=RigidTransform.from_rotation(flips) * pairs.b)


def _shifted(pairs, rows):
    return replace(pairs, a=pairs.a[rows:], b=pairs.b[:-rows])


_SCALE, _READING, _ORDER = ("wrong_scale",), ("misread_rotations",), ("quaternion_order",)
MISTAKES = [
    Mistake("a target of another size", _scaled, _SCALE, (0.96, 1.04, 1.1)),
    Mistake("the same, at constant range", _at_constant_range, _SCALE, (1.04, 1.1)),
    Mistake("mm against m", _scaled, _SCALE, (1e-3, 1e3)),
    Mistake("one side inverted", _inverted, ("inverted",), ("a", "b")),
    Mistake("A's rotations transposed", _turned("a", Rotation.inv), _READING),
    Mistake("B's rotations transposed", _turned("b", Rotation.inv), _READING),
    Mistake("A's quaternion order", _turned("a", _reordered), _ORDER, (-1, 1)),
    Mistake("B's quaternion order", _turned("b", _reordered), _ORDER, (-1, 1)),
    Mistake("KUKA's A, B, C as roll, pitch, yaw", _turned("a", _misread("ZYX", "xyz")), _READING),
    Mistake("extrinsic angles as intrinsic", _turned("a", _misread("xyz", "XYZ")), _READING),
    Mistake("a rotation vector as angles", _turned("a", _rotvec_as_angles), _READING),
    Mistake("boards upside down", _upside_down, ("too_few_inliers",), (0.3, 0.45)),
    Mistake("rows shifted", _shifted, ("rows_shifted",), (1,)),
]
