"""Modified Rodrigues parameters, swing and twist, and angles that run on."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import Euler, InvalidInputError, Status
from tests.support import EPS, close, rz

TURNS = Rotation.random(500, rng=0)


def test_modified_rodrigues_parameters_are_scipys(client):
    found = client.convert(TURNS, output="mrp")
    close(found.rotation, TURNS.as_mrp())
    close(found.as_scipy().as_matrix(), TURNS.as_matrix(), 16 * EPS)
    long = 5 * TURNS.as_rotvec()
    close(
        client.convert(long, format="mrp", output="matrix").rotation,
        Rotation.from_mrp(long).as_matrix(),
        16 * EPS,
    )
    close(client.convert([1e300, 0, 0], format="mrp", output="matrix").rotation, np.eye(3))
    close(client.convert(rz(90), output="mrp").rotation, [0, 0, np.tan(np.pi / 8)])


def test_swing_and_twist_rebuild_the_rotation(client):
    axis = np.array([2, -1, 2]) / 3
    found = client.decompose(TURNS, method="swing_twist", axis=7 * axis)
    swing, twist = Rotation.from_rotvec(found.swing), Rotation.from_rotvec(found.twist)
    close((swing * twist).as_matrix(), TURNS.as_matrix(), 16 * EPS)
    close(found.swing @ axis, 0, 16 * EPS)
    close(found.twist, np.outer(found.angles[:, 1], axis))
    close(np.cos(found.angles[:, 0]), TURNS.apply(axis) @ axis)
    assert abs(found.angles).max() <= np.pi


def test_a_swing_of_a_half_turn_leaves_the_twist_open(client):
    found = client.decompose([np.diag([1, -1, -1]), rz(-30)], method="swing_twist", axis=[0, 0, 1])
    assert found.status.tolist() == [Status.AMBIGUOUS, Status.OK]
    close(found.angles, [[np.pi, 0], [0, -np.pi / 6]])
    with pytest.raises(InvalidInputError, match="axis: must be three numbers"):
        client.decompose(rz(1), method="swing_twist")
    with pytest.raises(InvalidInputError, match="axis: goes only with"):
        client.decompose(rz(1), method="log", axis=[0, 0, 1])


@pytest.mark.parametrize("axes", ["zyx", "xyz", "zxz"])
@pytest.mark.parametrize("intrinsic", [False, True])
def test_euler_angles_run_on_also_through_gimbal_lock(client, axes, intrinsic):
    """The middle angle meets each lock exactly, where the last keeps its earlier value."""
    angles = np.array([10, 20, -30]) + np.outer(np.arange(400), [3, 2, -5])
    format = Euler(axes, intrinsic=intrinsic, degrees=True)
    turns = Rotation.from_euler(axes.upper() if intrinsic else axes, angles, degrees=True)
    found = client.convert(turns, output=format, unwrap=True)
    close(found.rotation[found.ok], angles[found.ok], 1e-10)
    assert 4 <= np.sum(~found.ok) <= 5
    close(found.rotation, angles, 5 + 1e-6)
    close(found.as_scipy().as_matrix(), turns.as_matrix(), 1e-13)


def test_euler_angles_run_on_through_a_lock_that_rounding_has_missed(local):
    angles = np.array([0.3, 0, 0.4]) + np.outer(np.arange(5, 500), [0, np.pi / 50, 0])
    turns = Rotation.from_euler("ZYX", angles).as_matrix()
    found = local.convert(turns, output=Euler("zyx", intrinsic=True), unwrap=True)
    close(found.rotation, angles, 1e-12)


def test_a_long_series_of_plane_angles_runs_on_past_invalid_rows(client):
    angles = np.arange(200_000.0)
    angles[5] = np.nan
    found = client.convert(angles, format="angle", unwrap=True, on_invalid="flag").rotation
    close(np.delete(found, 5), np.delete(angles, 5), 1e-9)
    assert np.isnan(found[5])
    assert client.convert([], output=Euler("zyx", intrinsic=True), unwrap=True).rotation.shape == (
        0,
        3,
    )
    with pytest.raises(InvalidInputError, match="unwrap: needs Euler angles"):
        client.convert([rz(1)], unwrap=True)
