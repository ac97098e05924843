import numpy as np
import pytest

from rotamend import InvalidInputError, Status
from tests.support import (
    EPS,
    Q,
    close,
    data_json,
    exact_projection,
    hard_matrices,
    orthogonality,
    poses,
    projection_error,
    qz,
    random_rotations,
    rz,
    same_bits,
    transposed,
)

METHODS = ["auto", "svd", "polar", "quaternion"]
# In units of ε·max(κ, 1), as docs/algorithms.md states them.
BOUNDS = {"auto": 8, "svd": 8, "polar": 16, "quaternion": 32}


@pytest.mark.parametrize("kind", hard_matrices(1))
def test_accuracy_against_mpmath_at_all_scales(local, kind):
    matrices = hard_matrices(60)[kind]
    matrices[30:] *= 10.0 ** np.linspace(-300, 300, 30)[:, None, None]
    exact = [exact_projection(m) for m in matrices]
    for method, bound in BOUNDS.items():
        rotations = local.project(matrices, method=method).rotation
        assert max(map(projection_error, rotations, exact)) <= bound, method
        assert orthogonality(rotations) <= 4 * EPS, method


@pytest.mark.parametrize("method", METHODS)
def test_higham_noferini_matrices(local, method):
    paper = data_json("papers/higham_noferini_polar.json")
    for case in [paper["eq_5_1"], *paper["eq_5_2"]["cases"]]:
        fit = local.project(case["A"], method=method)
        assert projection_error(fit.rotation, exact_projection(case["A"])) <= BOUNDS[method]
        assert fit.status == (Status.OK if case["computed_det_sign"] > 0 else Status.REFLECTED)


@pytest.mark.parametrize("n", [2, 4, 7])
def test_other_dimensions_against_mpmath(local, n):
    rng = np.random.default_rng(n)
    matrices = np.concatenate(
        [rng.normal(size=(8, n, n)), random_rotations(4, n) + rng.normal(0, 2e-3, (4, n, n))]
    )
    matrices[:2] *= np.array([1e-300, 1e300])[:, None, None]
    matrices[2, :, 0] = matrices[2, :, 1]
    exact = [exact_projection(m) for m in matrices]
    for method in METHODS[:3]:
        assert (
            max(map(projection_error, local.project(matrices, method=method).rotation, exact))
            <= 16 * n
        )


@pytest.mark.parametrize("n", [4, 7, 8, 9, 16, 17, 33])
def test_polar_leaves_a_symmetric_factor_at_any_condition(local, n):
    """The sizes lie on both sides of whole blocks of lanes."""
    u, v = random_rotations(6, n, 1), random_rotations(6, n, 2)
    graded, steps = np.geomspace(1, 1e-13, n), np.arange(n)
    spectra = graded, np.where(steps < n - 1, 1, 1e-14), np.where(steps < 1, 1.0, 0)
    matrices = np.concatenate([*(u * each @ v for each in spectra), u * graded, [np.eye(n)[::-1]]])
    rotations = local.project(matrices, method="polar").rotation
    factors = transposed(rotations) @ matrices
    close(factors[:-1], transposed(factors[:-1]), 8 * EPS)
    close(np.linalg.norm(rotations[-1] - matrices[-1]), 1 - np.linalg.det(matrices[-1]))
    same_bits(local.project(matrices[::-1], method="polar").rotation[::-1], rotations)


@pytest.mark.parametrize("method", METHODS[:3])
def test_largest_dimension_recovers_a_known_factor(local, method):
    u, v = random_rotations(2, 64)
    for last, status in (
        (0.5, Status.OK),
        (0, Status.OK),
        (-0.5, Status.REFLECTED),
        (-1, Status.AMBIGUOUS),
    ):
        singular = np.append(np.linspace(3, 1, 63), last)
        fit = local.project(u * singular @ v, method=method)
        assert fit.status == status
        close(fit.distance, np.linalg.norm(singular - 1), 1e-12)
        assert status == Status.AMBIGUOUS or np.abs(fit.rotation - u @ v).max() < 1e-13


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("matrix", "rotation", "status"),
    [
        ([[1, 0.5, 0], [0, 1, 0], [0, 0, 1]], rz(-np.degrees(np.arctan(0.25))), Status.OK),
        (rz(90) * 1.000004, rz(90), Status.OK),
        (np.diag([-1, -1, 1]), np.diag([-1, -1, 1]), Status.OK),
        (np.diag([3, 2, -1]), np.eye(3), Status.REFLECTED),
        (np.diag([1, 1, 0]), np.eye(3), Status.OK),
        (np.eye(3) * 5e-324, np.eye(3), Status.OK),
    ],
)
def test_known_answers(client, method, matrix, rotation, status):
    fit = client.project(matrix, method=method)
    close(fit.rotation, rotation)
    assert fit.status == status


@pytest.mark.parametrize("method", METHODS)
def test_determinant_one_is_not_yet_a_rotation(client, method):
    fit = client.project([[3, -4, 1], [5, 3, -7], [-9, 2, 6]], method=method)
    close(fit.rotation[0], [0.7128836039540177, -0.2418076292218215, 0.6582750471221382])
    close(fit.distance, 13.877142835272453, 1e-14)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("diagonal", "distance"),
    [([1, 1, -1], 2), ([1, 0, 0], 2**0.5), ([0, 0, 0], 3**0.5), ([-1, -1, -1], 2)],
)
def test_ambiguous_input_still_gets_a_closest_rotation(client, method, diagonal, distance):
    u, v = random_rotations(100, seed=1), random_rotations(100, seed=2)
    u[0] = v[0] = np.eye(3)
    fit = client.project(u * diagonal @ v, method=method)
    assert (fit.status == Status.AMBIGUOUS).all()
    close(fit.distance, distance, 1e-14)
    close(np.linalg.det(fit.rotation), 1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("small", [30, 40, 60, 70])
def test_at_the_edge_of_rank_one_a_rotation_is_right_or_ambiguous(local, method, small):
    turns = random_rotations(100)
    fit = local.project(turns * [1, small * EPS, small * EPS], method=method)
    is_ok = fit.status == Status.OK
    assert (fit.status[~is_ok] == Status.AMBIGUOUS).all()
    close(fit.rotation[is_ok], turns[is_ok], BOUNDS[method] / (2 * small))
    assert is_ok.all() or small < 64


@pytest.mark.parametrize("method", METHODS[:3])
def test_a_plane_reflection_is_ambiguous(client, method):
    fit = client.project([[0.936, 0.352], [0.352, -0.936]], method=method)
    assert fit.status == Status.AMBIGUOUS
    close([fit.distance, np.linalg.det(fit.rotation)], [2, 1])


@pytest.mark.parametrize("n", [2, 3, 5])
def test_stretch_is_symmetric_and_rebuilds_the_input(client, n):
    matrices = np.random.default_rng(0).normal(size=(2, 9, n, n))
    fit = client.project(matrices, stretch=True)
    same_bits(fit.stretch, transposed(fit.stretch))
    close(fit.rotation @ fit.stretch, matrices, 1e-13)
    assert client.project(matrices).stretch is None


@pytest.mark.parametrize("method", METHODS)
def test_an_item_does_not_depend_on_its_neighbours(local, remote, method):
    matrices = np.concatenate(
        [*hard_matrices(20).values(), [np.zeros((3, 3)), np.diag([1.0, 0, -0.0])]]
    )
    order = np.random.default_rng(0).permutation(len(matrices))
    together = remote.project(matrices[order], method=method, stretch=True)
    alone = [local.project(m, method=method, stretch=True) for m in matrices[order]]
    for field in ("rotation", "distance", "stretch", "status"):
        same_bits(getattr(together, field), [getattr(fit, field) for fit in alone])


@pytest.mark.parametrize("n", [2, 5, 20])
def test_neighbours_do_not_matter_in_other_dimensions(local, n):
    matrices = (
        random_rotations(9, n)
        + np.random.default_rng(0).normal(size=(9, n, n)) * np.logspace(-9, 0, 9)[:, None, None]
    )
    same_bits(local.project(matrices).rotation, [local.project(m).rotation for m in matrices])


@pytest.mark.parametrize("method", METHODS)
def test_non_finite_items_are_refused_or_flagged(client, method):
    matrices = np.tile(rz(10) * 1.1, (20, 1, 1))
    matrices[7], matrices[11, 1, 1] = np.diag([np.inf, 1, 1]), np.nan
    with pytest.raises(InvalidInputError, match=r"matrices\[7\]: holds NaN or infinity \(2 items"):
        client.project(matrices, method=method)
    fit = client.project(matrices, method=method, on_invalid="flag", stretch=True)
    flagged = fit.status == Status.INVALID
    assert np.flatnonzero(flagged).tolist() == [7, 11]
    assert np.isnan([fit.rotation[flagged], fit.stretch[flagged]]).all()
    same_bits(fit.rotation[~flagged], client.project(matrices[~flagged], method=method).rotation)


def test_poses_and_other_outputs(client):
    fit = client.project(poses(2 * rz(30), [1, 2, 3])[:3], format="pose")
    close(fit.rotation, poses(rz(30), [1, 2, 3])[:3])
    close(client.project(2 * rz(30), output="quat_wxyz").rotation, np.roll(qz(30), 1))
    with pytest.raises(InvalidInputError, match="method: quaternion needs 3×3"):
        client.project(np.eye(4), method="quaternion")
    with pytest.raises(InvalidInputError, match="must be matrices or poses"):
        client.project(qz(30), **Q)


def test_inspect(client):
    found = client.inspect([rz(10), 2 * rz(10), np.diag([1, 1, -1]), np.zeros((3, 3))])
    close(found.drift, [0, 3 * 3**0.5, 0, 3**0.5], 1e-14)
    close(found.determinant, [1, 8, -1, 0], 1e-14)
    assert found.is_rotation.tolist() == [True, False, False, False]
    assert found.status.tolist() == [Status.OK, Status.OK, Status.REFLECTED, Status.OK]
    assert client.inspect(random_rotations(3, 64)).is_rotation.all()
    assert client.inspect(np.diag([1e-200, 1e-200, -1e-200])).status == Status.REFLECTED
    assert client.inspect(rz(10).round(4), tolerance=1e-3).is_rotation
    assert not client.inspect(np.full((3, 3), np.nan), on_invalid="flag").is_rotation
