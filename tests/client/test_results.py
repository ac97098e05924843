"""What a result can do by itself, judged by SciPy."""

import dataclasses
import pickle

import numpy as np
import pytest
from scipy.spatial.transform import RigidTransform, Rotation

import rotamend
from rotamend import Euler, InvalidInputError, Status
from tests.core.calibration.rigs import X, arm, motion, seen
from tests.support import close

TURNS = Rotation.concatenate([Rotation.random(20, 0), Rotation.identity(1)])
FORMATS = [
    "matrix",
    "pose",
    "quat_xyzw",
    "quat_wxyz",
    "rotvec",
    "axis_angle",
    "gibbs",
    "mrp",
    "log",
]
FORMATS += ["cayley", Euler("zyx", intrinsic=True, degrees=True), Euler("xzx", intrinsic=False)]


@pytest.fixture
def mixed(client):
    return client.project([np.eye(3), np.diag([3, 2, -1]), np.eye(3) * np.nan], on_invalid="flag")


def test_statuses_print_as_names(client, mixed):
    assert (
        str(mixed.status) == repr(mixed.status) == f"{mixed.status}" == "[OK, REFLECTED, INVALID]"
    )
    assert f"{mixed.status[1]} {list(mixed.status[:1])} {Status.GAP}" == "REFLECTED [OK] GAP"
    one = client.project(np.eye(3)).status
    assert f"{one} {one!r} {one:>3} {one:d} {one:03} {Status.OK:+}" == "OK OK  OK 1 001 +1"


def test_statuses_are_still_integers(client, mixed):
    status, one = mixed.status, client.project(np.eye(3)).status
    assert (status.dtype, status.tolist(), status.tobytes()) == (np.uint8, [1, 2, 8], b"\1\2\10")
    assert type(status == Status.OK) is type(status + 1) is np.ndarray
    assert (str(status.sum()), str(status.astype(float))) == ("11", "[1., 2., 8.]")
    assert np.bincount(status)[[1, 2, 8]].tolist() == [1, 1, 1]
    assert (one.shape, int(one), Status(one), {1: "found"}[one]) == ((), 1, Status.OK, "found")


def test_ok_has_the_shape_of_the_batch(client, mixed):
    assert mixed.ok.tolist() == [True, False, False]
    assert client.distance(np.eye(3), np.eye(3)).ok is np.True_


@pytest.mark.parametrize("output", FORMATS, ids=str)
def test_every_format_becomes_a_scipy_rotation(client, output):
    assert client.convert(TURNS, output=output).as_scipy().approx_equal(TURNS, atol=1e-13).all()
    assert client.convert(TURNS[0], output=output).as_scipy().single


@pytest.mark.parametrize("output", ["angle", "matrix", "log", "cayley"])
def test_a_rotation_of_the_plane_turns_about_z(local, output):
    close(local.convert(0.3, format="angle", output=output).as_scipy().as_rotvec(), [0, 0, 0.3])


def test_what_scipy_cannot_hold_is_refused(local, mixed):
    by_hand = rotamend.RotationResult(np.uint8(1), np.eye(3))
    for result, reason in [
        (mixed, "not_finite"),
        (local.project(np.eye(4)), "unsupported_dimension"),
        (by_hand, "bad_format"),
    ]:
        with pytest.raises(InvalidInputError) as caught:
            result.as_scipy()
        assert caught.value.reason == reason


def test_the_format_outlives_a_copy_and_a_feed_but_is_no_field(client):
    result = client.convert(TURNS, output="quat_wxyz")
    assert (
        [each.name for each in dataclasses.fields(result)]
        == list(vars(result))
        == ["status", "rotation"]
    )
    for copy in (pickle.loads(pickle.dumps(result)), dataclasses.replace(result)):
        assert str(copy.status[0]) == "OK"
        close(copy.as_scipy().as_quat(), TURNS.as_quat(canonical=True))
    with client.integrator(output="quat_wxyz") as feed:
        steps = [feed.submit(k / 100, [0, 0, 1]) for k in range(51)]
    close(steps[-1].result().as_scipy().as_rotvec(), [0, 0, 0.5], 1e-14)
    assert str(steps[-1].result().status) == "OK"


@pytest.mark.parametrize("output", ["matrix", "rotvec"])
@pytest.mark.parametrize(("model", "scale"), [("rigid", 1), ("similarity", 2.5)])
def test_the_pose_of_an_alignment_takes_source_to_target(client, output, model, scale):
    source = np.random.default_rng(0).normal(size=(2, 10, 3))
    target = scale * source @ X.rotation.as_matrix().T + X.translation
    pose = client.align(source, target, model=model, output=output).pose
    close(pose, [X.as_matrix() @ np.diag([scale, scale, scale, 1])] * 2, 1e-13)


def test_poses_of_other_results(client):
    poses, times = arm(4), np.arange(4)
    found = client.interpolate(times, poses.rotation, times, positions=poses.translation)
    close(found.pose, poses.as_matrix(), 1e-14)
    close(client.repair(poses.as_matrix()[:, :3], format="pose").pose, poses.as_matrix(), 1e-14)
    close(client.compose(poses, X).pose, (poses * X).as_matrix(), 1e-14)
    close(client.calibrate_pairs(poses, seen(poses), output="rotvec").pose, X.as_matrix(), 1e-12)
    flat = client.align(np.eye(3)[:, :2], np.eye(3)[:, :2] + [1, 2])
    close(flat.pose, RigidTransform.from_translation([1, 2, 0]).as_matrix(), 1e-14)
    assert (
        client.repair(np.eye(3)).pose is client.interpolate(times, poses.rotation, 1).pose is None
    )


def test_a_lever_arm_that_was_not_estimated_is_no_pose(client):
    times = np.arange(200) / 20
    a, b = motion(times).as_matrix(), seen(motion(times)).as_matrix()
    fit = client.calibrate(times, a, times, b, format="pose")
    assert fit.ok
    assert (fit.pose, fit.translation, fit.translation_uncertainty) == (None, None, np.inf)
    assert "translation=<not estimated>" in repr(fit)
    assert fit.as_scipy().approx_equal(X.rotation)
    close(
        client.calibrate(times, a, times, b, format="pose", model="rigid").pose, X.as_matrix(), 1e-9
    )


def test_pickles_of_statuses_outlive_releases(mixed):
    assert pickle.loads(b"crotamend._results\nStatus\n(I5\ntR.") is Status.GAP
    assert b"rotamend" not in pickle.dumps([mixed.status, mixed.status[0]])
