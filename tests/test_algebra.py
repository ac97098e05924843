from itertools import combinations

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import block_diag, expm, logm
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, LimitError, Status
from tests.support import EPS, HARD, Q, close, poses, random_rotations, rz, same_bits, transposed

DIMENSIONS = [2, 3, 4, 7]


def turns(*degrees):
    return block_diag(*(rz(each)[:2, :2] for each in degrees))


def sample(n):
    if n == 3:
        return HARD.as_matrix()
    special = [
        block_diag(turns(*[a] * (n // 2)), np.eye(n % 2)) for a in (0, 1e-9, 90, 180 - 1e-7, 180)
    ]
    frames = random_rotations(5, n, seed=9)
    return np.concatenate([special, frames @ special @ transposed(frames), random_rotations(20, n)])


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


@pytest.mark.parametrize("n", DIMENSIONS)
def test_planes_rebuild_the_rotation(local, n):
    found = local.decompose(sample(n), method="planes")
    blocks = np.array(
        [block_diag(turns(*np.degrees(each)), np.eye(n % 2)) for each in found.angles]
    )
    close(found.basis @ blocks @ transposed(found.basis), sample(n), 8 * n * EPS)
    assert (np.diff(found.angles, prepend=0, append=np.pi) >= 0).all()


def test_known_planes(client):
    opposite = client.decompose(-np.eye(4), method="planes")
    close(opposite.angles, [np.pi, np.pi])
    assert opposite.status == Status.AMBIGUOUS
    frame = random_rotations(1, 5)[0]
    found = client.decompose(frame @ block_diag(turns(180, 90), 1) @ frame.T, method="planes")
    close(found.angles, [np.pi / 2, np.pi])
    close(abs(found.basis[:, 4] @ frame[:, 4]), 1)
    assert found.status == Status.OK


@pytest.mark.parametrize("n", DIMENSIONS)
def test_givens_angles_rebuild_the_rotation(local, n):
    for matrix, angles in zip(
        sample(n), local.decompose(sample(n), method="givens").angles, strict=True
    ):
        product = np.eye(n)
        for pair, angle in zip(combinations(range(n), 2), angles, strict=True):
            product[:, pair] = product[:, pair] @ turns(np.degrees(angle))
        close(product, matrix, 8 * n * EPS)


@pytest.mark.parametrize("n", DIMENSIONS)
def test_skew_matrices_rebuild_the_rotation(client, n):
    log = client.decompose(sample(n), method="log").skew
    close(log, -transposed(log), 0)
    close(expm(log), sample(n), 1e-13)
    close(client.convert(log, format="log", output="matrix").rotation, sample(n), 8 * n * EPS)
    ordinary = random_rotations(9, n)
    cayley = client.decompose(ordinary, method="cayley").skew
    close((np.eye(n) + cayley) @ np.linalg.inv(np.eye(n) - cayley), ordinary, 1e-12)
    with pytest.raises(InvalidInputError, match="half turn"):
        client.decompose(block_diag(-np.eye(2), np.eye(n - 2)), method="cayley")


def test_shears_rebuild_the_rotation(client):
    for degrees in (0, 30, -100, 170):
        a, b, c = client.decompose(turns(degrees), method="shears").shears
        close(
            np.array([[1, a], [0, 1]]) @ [[1, 0], [b, 1]] @ [[1, c], [0, 1]], turns(degrees), 1e-14
        )
    assert client.decompose(turns(180), method="shears", on_invalid="flag").status == Status.INVALID
    with pytest.raises(InvalidInputError, match="shears needs 2-D"):
        client.decompose(np.eye(3), method="shears")


def test_random_angles_and_axes_are_uniform(local):
    drawn = local.random(20_000, seed=1, output="axis_angle").rotation
    assert stats.kstest(drawn[:, 3], lambda angle: (angle - np.sin(angle)) / np.pi).pvalue > 0.01
    assert stats.kstest(drawn[:, 2], stats.uniform(-1, 2).cdf).pvalue > 0.01


@pytest.mark.parametrize("n", [2, 4, 9])
def test_random_entries_follow_the_haar_measure(local, n):
    drawn = local.random(5000, dimension=n, seed=1).rotation
    close(np.linalg.det(drawn), 1, 1e-14)
    for entry in (drawn[:, 0, 0], drawn[:, -1, 0], drawn[:, -1, -1]):
        assert (
            stats.kstest((entry + 1) / 2, stats.beta((n - 1) / 2, (n - 1) / 2).cdf).pvalue > 0.001
        )


def test_a_seed_repeats_everywhere(local, remote):
    same_bits(local.random(9, seed=0).rotation, remote.random(200, seed=0).rotation[:9])
    assert (local.random(1).rotation != local.random(1).rotation).any()


def test_a_huge_count_is_refused(client):
    with pytest.raises(LimitError):
        client.random(10**12)
    with pytest.raises(LimitError, match="max_reply_bytes"):
        client.random(10**6, dimension=64)
    with pytest.raises(InvalidInputError, match="count"):
        client.random(-1)
