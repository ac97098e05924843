import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, Status
from tests.support import Q, close, poses, qz, random_rotations, rz

METHODS = ["chordal", "geodesic", "median"]


def test_known_averages(client):
    angles = np.array([0, 0, 0, 0, 90.0])
    for method, expected in zip(METHODS, (np.degrees(np.arctan(0.25)), 18, 0), strict=True):
        found = client.average(rz(angles), method=method)
        close(found.rotation, rz(expected))
        close(found.spread, np.radians(np.sqrt(np.mean((angles - expected) ** 2))))
        assert found.status == Status.OK
        close(
            client.average(np.radians(angles), format="angle", method=method).rotation,
            np.radians(expected),
        )


@pytest.mark.parametrize("method", METHODS[:2])
def test_signs_do_not_matter(client, method):
    close(client.average([qz(10), -qz(20)], method=method, **Q).rotation, qz(15))


@pytest.mark.parametrize(
    ("angles", "methods"),
    [
        ([0, 120, 240], METHODS),
        ([0, 180], METHODS),
        ([10, 20], ["median"]),
        ([0, 1, 5, 9], ["median"]),
        ([0, 0, 180], ["geodesic"]),
    ],
)
def test_an_average_that_is_not_unique_says_so(client, angles, methods):
    frame = random_rotations(1)[0]
    for method in methods:
        assert (
            client.average(frame @ rz(np.array(angles, float)), method=method).status
            == Status.AMBIGUOUS
        )


def test_a_vanishing_mean_is_ambiguous(client):
    assert (
        client.average(Rotation.create_group("I") * Rotation.random(rng=0)).status
        == Status.AMBIGUOUS
    )


def test_the_chordal_spread_is_exact_at_every_angle(local):
    """Samples at the identity hold the mean there, against a pair at ±angle."""
    angles = np.concatenate([np.geomspace(1e-150, 1, 30), np.linspace(1, np.pi, 60), [np.pi / 2]])
    halves = angles[:, None] * [0.5, -0.5, 0, 0, 0, 0, 0, 0]
    groups = np.stack([0 * halves, 0 * halves, np.sin(halves), np.cos(halves)], axis=-1)
    close(local.average(groups, **Q).spread / angles, 0.5, 1e-15)


def test_chordal_mean_agrees_with_scipy(client):
    groups = [Rotation.random(count, count) for count in (1, 5, 40)]
    weights = [np.arange(1.0, len(each) + 1) for each in groups]
    expected = [each.mean(w).as_matrix() for each, w in zip(groups, weights, strict=True)]
    close(client.average(groups, weights=weights).rotation, expected, 1e-13)


@pytest.mark.parametrize(("method", "power"), [("geodesic", 2), ("median", 1)])
@pytest.mark.parametrize("spread", [0.3, 1.2])
def test_no_optimiser_finds_a_lower_cost(local, method, power, spread):
    rng = np.random.default_rng(0)
    for count in (3, 4, 9, 30):
        samples, weights = (
            Rotation.from_rotvec(rng.normal(0, spread, (count, 3))),
            rng.uniform(0.1, 1, count),
        )

        def cost(rotvec, samples=samples, weights=weights):
            return weights @ (Rotation.from_rotvec(rotvec).inv() * samples).magnitude() ** power

        found = local.average(samples, weights=weights, method=method, output="rotvec")
        assert found.status == Status.OK
        best = min(
            minimize(cost, start, method="Nelder-Mead", tol=1e-9).fun
            for start in (np.zeros(3), found.rotation)
        )
        assert cost(found.rotation) <= best + 1e-12


@pytest.mark.parametrize("count", [3, 4, 7, 50])
@pytest.mark.parametrize("spread", [1e-9, 1e-3, 0.5])
def test_medians_converge(local, count, spread):
    rotvecs = np.random.default_rng(count).normal(0, spread, (500, count, 3)) * [1, 0.3, 0.01] + [
        1,
        2,
        0,
    ]
    assert (local.average(rotvecs, format="rotvec", method="median").status == Status.OK).all()


def test_median_about_one_axis_is_the_middle_sample(local):
    angles = np.random.default_rng(0).uniform(-40, 40, 1001)
    found = local.average(rz(angles), method="median")
    close(found.rotation, rz(np.median(angles)))
    assert found.status == Status.OK


def test_poses_and_more_dimensions(client):
    given = poses(rz(np.array([10.0, 30])), [[0, 0, 0], [2, 4, 6]])
    close(client.average(given, format="pose").rotation, poses(rz(20), [1, 2, 3]))
    a, b = random_rotations(2, 5)
    close(client.average([a, b]).rotation, client.slerp(a, b, 0.5).rotation, 1e-13)
    with pytest.raises(InvalidInputError, match="chordal takes 5-D"):
        client.average([a, b], method="median")


@pytest.mark.parametrize("method", METHODS)
def test_invalid_groups_are_named_or_fail_alone(client, method):
    groups = [[qz(10)], [qz(10), np.zeros(4)], [], [qz(30)] * 3]
    with pytest.raises(
        InvalidInputError, match=r"rotations\[1\]: its item 1 is the zero quaternion"
    ):
        client.average(groups[:2], method=method, **Q)
    with pytest.raises(InvalidInputError, match=r"weights\[0\]: has only zero weights"):
        client.average(groups[:1], weights=[[0]], method=method, **Q)
    found = client.average(groups, method=method, on_invalid="flag", **Q)
    assert found.status.tolist() == [Status.OK, Status.INVALID, Status.INVALID, Status.OK]
    close(found.rotation[3], qz(30))


def test_a_wide_group_reaches_the_lowest_of_many_minima(local):
    groups, everywhere = (
        Rotation.random(160, 0).as_quat().reshape(40, 4, 4),
        Rotation.random(20_000, 1).as_quat(),
    )
    angles = 2 * np.arccos(np.abs(groups @ everywhere.T).clip(max=1))
    lowest = np.sqrt(np.mean(angles**2, axis=1)).min(axis=1)
    assert (local.average(groups, method="geodesic", **Q).spread <= lowest).all()


def test_rounded_input_is_still_ambiguous(local):
    assert local.average(rz(np.array([0, 120, 240])).astype("f4")).status == Status.AMBIGUOUS


def test_a_large_group_converges_in_stages(local):
    angles = np.random.default_rng(0).uniform(-60, 60, 300_001)
    for method, expected in (("geodesic", angles.mean()), ("median", np.median(angles))):
        close(local.average(qz(angles), method=method, **Q).rotation, qz(expected), 1e-13)
