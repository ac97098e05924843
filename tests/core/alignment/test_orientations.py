"""Alignment with orientations."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, Status
from tests import recordings
from tests.support import Q, close, degrees_between, random_rotations, rz

ROAD = np.outer(np.arange(50.0), [1, 0, 0])
WORLD = random_rotations(1)[0]


def drive(world=WORLD, mount=None, width=0.0, swing=0.0, seed=0):
    rng = np.random.default_rng(seed)
    source, turns = (
        ROAD + rng.normal(0, width, ROAD.shape),
        Rotation.from_rotvec(rng.normal(0, swing, (50, 3))),
    )
    seen = Rotation.from_matrix(world) * turns * Rotation.from_rotvec(rng.normal(0, 0.002, (50, 3)))
    return {
        "source": source,
        "target": source @ world.T + rng.normal(7, 0.02, ROAD.shape),
        "source_rotations": turns,
        "target_rotations": seen * mount if mount else seen,
    }


@pytest.mark.parametrize("name", recordings.TRAJECTORIES)
def test_real_windows_are_ok_and_close(local, name):
    found = recordings.aligned_windows(local, name, orientations=True)
    assert np.mean(found.ok & (found.errors <= 3)) >= 0.98


@pytest.mark.parametrize("model", ["rigid", "similarity", "yaw"])
def test_a_straight_road_has_an_answer(client, model):
    world = rz(50) if model == "yaw" else WORLD
    given = drive(world)
    fit = client.align(**given, model=model)
    assert (fit.status, fit.diagnosis) == (Status.OK, "")
    assert degrees_between(fit.rotation, world) < np.degrees(fit.uncertainty) < 0.2
    misses = given["target"] - fit.scale * given["source"] @ fit.rotation.T - fit.translation
    close([*misses.mean(axis=0), np.sqrt(np.mean(misses**2) * 3)], [0, 0, 0, fit.rmsd], 1e-13)
    assert (fit.scale == 1) != (model == "similarity")
    assert model != "yaw" or fit.rotation[2].tolist() == [0, 0, 1]


@pytest.mark.parametrize("size", [1e-200, 0, 1, 1e200])
def test_exact_poses_give_an_exact_answer(local, size):
    turns = random_rotations(50)
    fit = local.align(
        size * ROAD, size * ROAD @ WORLD.T, source_rotations=turns, target_rotations=WORLD @ turns
    )
    close(fit.rotation, WORLD, 1e-14)
    assert (fit.status, fit.rmsd <= 1e-13 * size) == (Status.OK, True)


@pytest.mark.parametrize(
    ("position_noise", "turn_noise"), [(0.003, 0.1), (0.1, 0.003), (0.004, 0.003)]
)
def test_each_kind_is_weighed_by_its_own_noise(local, position_noise, turn_noise):
    rng = np.random.default_rng(0)
    source = rng.normal(size=(2000, 20, 3))
    target, seen = rng.normal(source, position_noise), rng.normal(0, turn_noise, source.shape)
    fit = local.align(
        source,
        target,
        source_rotations=0 * seen,
        target_rotations=seen,
        format="rotvec",
        covariance=True,
    )
    errors = Rotation.from_matrix(fit.rotation).magnitude()
    best = 3 / (2 * 19 / position_noise**2 + 20 / turn_noise**2)
    np.testing.assert_allclose(np.mean(errors**2), best, rtol=0.12)
    np.testing.assert_allclose(np.trace(fit.covariance.mean(axis=0)), best, rtol=0.12)
    assert 0.93 <= np.mean(errors <= fit.uncertainty) <= 0.99
    assert (fit.status == Status.OK).all()


@pytest.mark.parametrize("swing", [0, 0.05, 1])
@pytest.mark.parametrize("degrees", [10, 90, 180])
def test_a_turned_body_is_named(client, swing, degrees):
    mount = Rotation.from_rotvec(np.array([1, 2, 2]) / 3 * degrees, degrees=True)
    fit = client.align(**drive(mount=mount, width=3, swing=swing))
    assert (fit.status, fit.diagnosis) == (Status.AMBIGUOUS, "body_turned")
    assert degrees_between(fit.rotation, WORLD) < 0.2


@pytest.mark.parametrize("axis", np.eye(3))
@pytest.mark.parametrize("degrees", [90, 180])
def test_orientations_never_overrule_real_positions_that_are_ok(local, axis, degrees):
    estimate, reference = recordings.trajectory("KITTI 00")
    windows = recordings.half_overlapping(len(estimate.times), [60])
    pairs = [[each.positions[rows] for rows in windows] for each in (estimate, reference)]
    turned = reference.turns * Rotation.from_rotvec(axis * degrees, degrees=True)
    fit = local.align(
        *pairs,
        source_rotations=[estimate.turns[rows] for rows in windows],
        target_rotations=[turned[rows] for rows in windows],
    )
    assert (fit.diagnosis[local.align(*pairs).status == Status.OK] == "body_turned").all()


def test_positions_at_rest_contradict_nothing(local):
    source, target = np.random.default_rng(0).normal(0, 0.01, (2, 30, 10_000, 3))
    turns = random_rotations(10_000)
    fit = local.align(source, target, source_rotations=turns, target_rotations=WORLD @ turns)
    assert (fit.status == Status.OK).all()
    assert degrees_between(fit.rotation, WORLD).max() < 1e-6


def test_unrelated_orientations_are_flagged_but_do_no_harm(local):
    fit = local.align(**drive(width=3) | {"target_rotations": Rotation.random(50, 0)})
    assert (fit.status, fit.diagnosis) == (Status.AMBIGUOUS, "")
    assert degrees_between(fit.rotation, WORLD) < 0.2


def test_outliers_take_their_orientations_with_them(local):
    given = drive(width=3)
    given["target"][::5] += 9
    turns = given["target_rotations"].as_matrix()
    turns[::5] = rz(90)
    fit = local.align(**given | {"target_rotations": turns}, inlier_threshold=0.2)
    assert (fit.status, fit.inliers.sum()) == (Status.OK, 40)
    assert degrees_between(fit.rotation, WORLD) < 0.1


def test_ragged_problems_with_faulty_orientations(client):
    given = {k: v.as_quat() if isinstance(v, Rotation) else v for k, v in drive().items()}
    both = {field: [value[:9].copy(), value] for field, value in given.items()}
    both["target_rotations"][0][4] = 0
    with pytest.raises(InvalidInputError, match=r"target_rotations\[0\]: its item 4 is the zero"):
        client.align(**both, **Q)
    fit = client.align(**both, **Q, on_invalid="flag")
    assert fit.status.tolist() == [Status.INVALID, Status.OK]
    close(fit.rotation[1], client.align(**given, **Q).rotation, 0)
    with pytest.raises(InvalidInputError, match="target_rotations: is required with source_rot"):
        client.align(**given | {"target_rotations": None}, **Q)
    with pytest.raises(InvalidInputError, match="needs 3-D points"):
        client.align(**given | {"source": ROAD[:, :2], "target": ROAD[:, :2]}, **Q)
