import numpy as np
import pytest
from scipy.linalg import block_diag, expm, logm
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, Status
from tests.core.algebra.support import DIMENSIONS, sample
from tests.support import EPS, HARD, Q, close, poses, random_rotations, rz, same_bits


@pytest.mark.parametrize("n", DIMENSIONS)
def test_group_laws(local, n):
    a = sample(n)
    b, c = np.roll(a, 3, axis=0), np.roll(a, 11, axis=0)
    tolerance = 8 * n * EPS

    def times(x, y):
        return local.compose(x, y).rotation

    close(times(a, b), a @ b, tolerance)
    close(times(times(a, b), c), times(a, times(b, c)), tolerance)
    close(times(a, local.convert(a, inverse=True).rotation) - np.eye(n), 0, tolerance)
    close(local.power(a, 3).rotation, a @ a @ a, 3 * tolerance)
    close(times(local.power(a, 0.3).rotation, local.power(a, 0.7).rotation), a, tolerance)
    close(local.distance(times(c, a), times(c, b)).angle, local.distance(a, b).angle, tolerance)
    vectors = np.random.default_rng(0).uniform(-1, 1, (len(a), n))
    close(local.apply(a, vectors).vectors, np.einsum("kij,kj->ki", a, vectors), tolerance)


@pytest.mark.parametrize("n", DIMENSIONS)
def test_paths_follow_the_matrix_logarithm(client, n):
    start, end = random_rotations(2, n, seed=3)
    log, fractions = logm(start.T @ end).real, np.array([0, 0.25, 1, -0.5, 2])
    path = expm(fractions[:, None, None] * log)
    close(client.slerp(start, end, fractions).rotation, start @ path, 1e-13)
    close(client.power(start.T @ end, fractions).rotation, path, 1e-13)
    close(client.distance(start, end).angle, np.linalg.norm(log) / 2**0.5, 1e-13)


def test_composing_rotation_vectors_is_the_bch_product(client):
    a, b = np.array([1e-3, 2e-3, 0]), np.array([0, 1e-3, -3e-3])
    series = a + b + np.cross(a, b) / 2 + np.cross(a - b, np.cross(a, b)) / 12
    close(client.compose(a, b, format="rotvec").rotation, series, 1e-11)


def test_distance_is_exact_at_both_ends(client):
    assert not client.distance(HARD, HARD).angle.any()
    angles = np.array([1e-200, 1e-9, np.pi - 1e-9])
    found = client.distance([0, 0, 0], np.outer(angles, [0, 1, 0]), format="rotvec").angle
    np.testing.assert_allclose(found, angles, rtol=2 * EPS)


@pytest.mark.parametrize("n", [2, 3, 4])
def test_half_turns_have_no_unique_path(client, n):
    half = block_diag(-np.eye(2), np.eye(n - 2))
    assert client.power(half, [0.5, 3]).status.tolist() == [Status.AMBIGUOUS, Status.OK]
    assert client.slerp(np.eye(n), half, 0.5).status == Status.AMBIGUOUS
    with pytest.raises(InvalidInputError, match="too large"):
        client.power(half, 1e300)


def test_slerp_of_equal_rotations_with_either_sign(client):
    q = -Rotation.random(rng=4).as_quat(canonical=True)
    close(client.slerp(q, [q, -q], 0.5, **Q).rotation, [q, q], EPS)


def test_poses_act_as_poses(client):
    a, b = poses(random_rotations(2), [[1, 2, 3], [-4, 5, 6]])
    pose = {"format": "pose"}
    close(client.compose(a, b[:3], **pose).rotation, a @ b, 1e-14)
    close(client.convert(a, inverse=True, **pose).rotation, np.linalg.inv(a), 1e-14)
    close(client.apply(a, [1, 1, 1], **pose).vectors, (a @ np.ones(4))[:3], 1e-14)
    close(
        client.power(a, [0.4, -2], **pose).rotation,
        expm(np.multiply.outer([0.4, -2], logm(a).real)),
        1e-13,
    )
    close(client.slerp(a, b, 0.25, **pose).rotation[:3, 3], 0.75 * a[:3, 3] + 0.25 * b[:3, 3])


@pytest.mark.parametrize("n", DIMENSIONS)
def test_between_is_the_shortest_turn(local, n):
    rng = np.random.default_rng(n)
    u = rng.normal(size=(60, n))
    v = (
        u * np.tile([1, -1], 30)[:, None]
        + rng.normal(size=(60, n)) * np.geomspace(1e-18, 10, 60)[:, None]
    )
    found = local.between(u * 1e-200, v * 1e200).rotation
    u, v = (each / np.linalg.norm(each, axis=1, keepdims=True) for each in (u, v))
    close(np.einsum("kij,kj->ki", found, u), v)
    close(np.trace(found, axis1=1, axis2=2), n - 2 + 2 * np.sum(u * v, axis=1), 16 * EPS)
    assert local.between(u[0], -u[0]).status == (Status.OK if n == 2 else Status.AMBIGUOUS)
    with pytest.raises(InvalidInputError, match=r"v\[1\]: holds a zero vector"):
        local.between(u[0], [v[0], 0 * v[0]])


def test_broadcasting_and_the_index_of_an_error(client):
    a, b = rz(np.array([[10.0], [20], [30]])), rz(np.array([1.0, 2]))
    close(client.compose(a, b).rotation, a @ b)
    a[2, 0, 0, 0] = np.nan
    with pytest.raises(InvalidInputError) as refusal:
        client.compose(a, b)
    assert (refusal.value.field, refusal.value.index, refusal.value.count) == ("a", (2, 0), 1)
    assert (client.compose(a[2, 0], b, on_invalid="flag").status == Status.INVALID).all()
    with pytest.raises(InvalidInputError, match="does not broadcast"):
        client.compose(a[:, 0], b)
    with pytest.raises(InvalidInputError, match="b: is 2-D, but a is 3-D"):
        client.distance(np.eye(3), np.eye(2))


@pytest.mark.parametrize("shape", [(3, 3), (3, 4), (4, 4)])
def test_an_invalid_neighbour_changes_no_bit_of_a_product(local, shape):
    """Valid batches take one fused pass, and the others the general way."""
    turns = random_rotations(42).reshape(2, 21, 3, 3)
    turns[:, ::3] = turns[:, ::3].round(4)
    a, b = poses(turns, turns[::-1, :, 0])[..., : shape[0], : shape[1]]
    options = {"format": "pose" if shape[1] == 4 else "matrix", "on_invalid": "flag"}
    for other in (b, b[3]):
        spoiled = a.copy()
        spoiled[-1, -1, -1] = np.nan
        found = local.compose(spoiled, other, **options)
        same_bits(found.rotation[:-1], local.compose(a, other, **options).rotation[:-1])
        assert found.status[-1] == Status.INVALID
        moved = [local.apply(each, other[..., 0, :3], **options).vectors for each in (spoiled, a)]
        same_bits(moved[0][:-1], moved[1][:-1])
