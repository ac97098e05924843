import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import Euler, InvalidInputError, Status
from tests.support import (
    EPS,
    Q,
    close,
    exact_projection,
    orthogonality,
    poses,
    projection_error,
    qz,
    random_rotations,
    rz,
    same_bits,
    transposed,
)

METHODS = ["closest", "gram_schmidt", "bjorck"]


def drifted(count, n=3, most=0.05):
    rng = np.random.default_rng(n)
    sizes = np.geomspace(1e-15, most / n, count)[:, None, None]
    return random_rotations(count, n) + sizes * rng.normal(size=(count, n, n))


def test_known_answers(client):
    close(
        client.repair([[0.866, -0.5, 0], [0.5, 0.866, 0], [0, 0, 1]]).rotation, rz(30.0007278), 1e-9
    )
    fit = client.repair([0, 0, 0.71, 0.71], **Q)
    close(fit.rotation, qz(90))
    close([fit.drift, fit.correction], 0.71 * 2**0.5 - 1)


@pytest.mark.parametrize("method", ["closest", "bjorck"])
def test_the_result_is_the_closest_rotation(local, method):
    matrices = drifted(40, most=0.15)
    fit = local.repair(matrices, method=method, tolerance=0)
    assert (
        max(
            projection_error(r, exact_projection(m))
            for r, m in zip(fit.rotation, matrices, strict=True)
        )
        <= 8
    )
    close(fit.drift, np.linalg.norm(transposed(matrices) @ matrices - np.eye(3), axis=(1, 2)))
    close(fit.correction, np.linalg.norm(fit.rotation - matrices, axis=(1, 2)))


@pytest.mark.parametrize("n", [2, 3, 6])
def test_gram_schmidt_is_the_q_of_qr(local, n):
    matrices = drifted(20, n)
    q, r = np.linalg.qr(matrices)
    close(
        local.repair(matrices, method="gram_schmidt").rotation,
        q * np.sign(r.diagonal(0, 1, 2))[:, None],
        2e-15,
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("n", "count"), [(2, 5000), (3, 50_000), (4, 2000), (64, 5)])
def test_repairing_twice_changes_nothing(local, method, n, count):
    once = local.repair(drifted(count, n), method=method)
    twice = local.repair(once.rotation, method=method)
    same_bits(twice.rotation, once.rotation)
    assert (once.status == Status.OK).all()
    assert not twice.correction.any()


def test_quaternions_keep_their_signs_and_settle(client):
    given = Rotation.random(20_000, 0).as_quat() * np.linspace(0.6, 1.4, 20_000)[:, None]
    once = client.repair(given, format="quat_wxyz").rotation
    close(once, given / np.linalg.norm(given, axis=1, keepdims=True), 2 * EPS)
    same_bits(client.repair(once, format="quat_wxyz").rotation, once)
    same_bits(
        client.repair(given, format="quat_wxyz", output="quat_xyzw").rotation, np.roll(once, -1, 1)
    )


def test_tolerance_spares_items_bit_for_bit(client):
    matrices = drifted(50)
    fit = client.repair(matrices, tolerance=1e-6)
    spared = fit.drift <= 1e-6
    assert 0 < spared.sum() < 50
    same_bits(fit.rotation[spared], matrices[spared])
    assert orthogonality(fit.rotation[~spared]) <= 4 * EPS


@pytest.mark.parametrize("rows", [3, 4])
def test_translations_are_untouched(client, rows):
    given = poses(drifted(9), np.random.default_rng(0).normal(size=(9, 3)) * 1e7)[:, :rows]
    repaired = client.repair(given, format="pose").rotation
    same_bits(repaired[:, :, 3], given[:, :, 3])
    same_bits(repaired[:, :3, :3], client.repair(given[:, :3, :3]).rotation)


@pytest.mark.parametrize(
    ("value", "format", "cause"),
    [
        (np.diag([1, 1, -1]), "matrix", "mirror image.*project"),
        (np.diag([1, 1, 1, -1]), "matrix", "mirror image.*project"),
        (2 * np.eye(3), "matrix", r"drift of 5\.2, beyond max_drift = 0\.5; project"),
        (1e200 * np.eye(4), "matrix", "drift of inf"),
        ([0, 0, 0, 0], "quat_xyzw", "zero quaternion"),
        ([0, 0, 0, 2], "quat_xyzw", "drift of 1"),
        ([0, 0, np.nan, 1], "quat_wxyz", "NaN"),
        ([0, 0, 0, 1], "axis_angle", "zero vector"),
        (poses(np.eye(3), [1, 2, 3]).T, "pose", "stored by columns"),
        (poses(np.eye(3), [1, np.inf, 3]), "pose", "NaN or infinity"),
    ],
)
@pytest.mark.parametrize("method", METHODS)
def test_what_is_not_drift_is_invalid(client, value, format, cause, method):
    with pytest.raises(InvalidInputError, match=rf"rotations\[0\]: .*{cause}"):
        client.repair([value], format=format, method=method)
    fit = client.repair(value, format=format, method=method, on_invalid="flag")
    assert fit.status == Status.INVALID
    assert np.isnan(fit.rotation).all()


@pytest.mark.parametrize("method", METHODS)
def test_a_large_max_drift_admits_scaled_input(local, method):
    close(local.repair(40 * rz(25), method=method, max_drift=np.inf).rotation, rz(25))
    with pytest.raises(InvalidInputError, match="singular"):
        local.repair(np.diag([1, 1, 0]), method=method, max_drift=np.inf)


def test_an_unstable_recurrence_stays_on_course(client):
    a, b = np.eye(3), rz(1)
    for _ in range(50):
        a, b = b, client.repair(b @ a.T @ b).rotation
    close(b, rz(51), 1e-12)


@pytest.mark.parametrize("shape", [(30_000,), (3, 10_000), (6000, 5)])
def test_continuous_follows_the_last_axis_across_pieces(client, shape):
    smooth = qz(np.arange(30_000) * 7.0).reshape(*shape, 4)
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (*shape, 1))
    fit = client.repair(smooth * signs, continuous=True, **Q)
    close(fit.rotation, smooth * signs[..., :1, :], 0)
    assert not fit.correction.any()


def test_continuous_steps_over_invalid_items_and_serves_matrices(client):
    fit = client.repair([qz(0), np.zeros(4), -qz(2)], continuous=True, on_invalid="flag", **Q)
    close(fit.rotation[2], qz(2))
    angles = np.arange(0, 720, 30.0)
    close(
        client.repair(rz(angles), output="quat_xyzw", continuous=True).rotation, qz(angles), 2e-15
    )


def test_formats_that_cannot_drift_come_back_as_a_copy(client):
    angles = np.array([[400.0, 100, -200]])
    fit = client.repair(angles, format=Euler("zyx", intrinsic=True, degrees=True))
    same_bits(fit.rotation, angles)
    assert not np.shares_memory(fit.rotation, angles)
    close(client.repair([0, 0, 1.1, 4], format="axis_angle").rotation, [0, 0, 1, 4])


@pytest.mark.parametrize("n", [2, 3, 4, 7])
@pytest.mark.parametrize("method", ["closest", "gram_schmidt", "bjorck"])
def test_equal_columns_are_singular_whatever_rounding_does(local, n, method):
    matrices = np.random.default_rng(n).normal(size=(200, n, n))
    matrices[:, :, -1] = matrices[:, :, 0]
    assert (local.inspect(matrices).determinant == 0).all()
    with pytest.raises(InvalidInputError) as refusal:
        local.repair(matrices, method=method, max_drift=1e9)
    assert (refusal.value.reason, refusal.value.count) == ("singular", 200)


@pytest.mark.parametrize("n", [2, 3, 4])
def test_a_tiny_matrix_keeps_its_handedness(local, n):
    tiny = 1e-170 * np.eye(n)
    close(local.repair(tiny, max_drift=9).rotation, np.eye(n))
    tiny[0] *= -1
    with pytest.raises(InvalidInputError, match="mirror"):
        local.repair(tiny)
