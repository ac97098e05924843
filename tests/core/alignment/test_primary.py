import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, Status
from tests.support import close, random_rotations, rz, transposed

WORLD = random_rotations(1)[0]


@pytest.mark.parametrize("count", [2, 3, 9])
def test_an_infinite_weight_is_an_exact_primary_as_in_scipy(client, count):
    rng = np.random.default_rng(count)
    source = rng.normal(size=(6, count, 3))
    target, weights = rng.normal(source @ WORLD, 0.003), rng.uniform(1, 3, (6, count))
    weights[np.arange(5), np.arange(5) % count] = np.inf
    fit = client.align(source, target, weights=weights, model="rotation", covariance=True)
    for k in range(6):
        expected = Rotation.align_vectors(target[k], source[k], weights[k])[0]
        close(fit.rotation[k], expected.as_matrix(), 1e-13)
        finite = np.isfinite(weights[k])
        squares = np.sum((target[k] - expected.apply(source[k])) ** 2, axis=1)
        close(fit.rmsd[k] ** 2, np.average(squares[finite], weights=weights[k, finite]), 1e-15)
    close(np.cross(fit.weak_axis[0], target[0, 0]), 0, 1e-15)
    assert np.linalg.matrix_rank(fit.covariance[0]) == 1
    assert (fit.status == Status.OK).all()


@pytest.mark.parametrize("n", [2, 3, 5])
def test_a_primary_in_any_dimension(local, n):
    rng = np.random.default_rng(n)
    source, weights = rng.normal(size=(1000, 8, n)), np.append(np.inf, np.ones(7))
    target = source + rng.normal(0, 0.01, source.shape) * np.isfinite(weights)[:, None]
    fit = local.align(source, target, weights=weights, model="rotation")
    close((source[:, :1] @ transposed(fit.rotation)), source[:, :1], 1e-14)
    heavy = local.align(source, target, weights=np.minimum(weights, 1e9), model="rotation")
    close(fit.rotation, heavy.rotation, 1e-6)
    held = np.mean(local.distance(fit.rotation, np.eye(n)).angle <= fit.uncertainty)
    assert n == 2 or 0.93 <= held <= 0.99


@pytest.mark.parametrize("others", [[], [[3, 0, 0]]])
def test_a_primary_without_a_second_direction_gets_the_smallest_rotation(client, others):
    source = np.array([[1, 0, 0], *others]) @ WORLD
    turn = WORLD.T @ rz(40) @ WORLD
    weights = [np.inf, 1][: len(source)]
    fit = client.align(source, source @ turn.T, weights=weights, model="rotation")
    close(fit.rotation, turn, 1e-14)
    assert (fit.status, fit.uncertainty) == (Status.AMBIGUOUS, np.pi)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weights": [np.inf, np.inf, 1]}, "several infinite weights"),
        ({"source": np.diag([0, 1, 1])}, "its item 0 holds a zero vector"),
        ({"model": "rigid"}, "holds NaN or infinity"),
        ({"inlier_threshold": 1}, "goes with neither"),
    ],
)
def test_a_primary_that_cannot_be_is_refused(client, change, message):
    given = {
        "source": np.eye(3),
        "target": np.eye(3),
        "weights": [np.inf, 1, 1],
        "model": "rotation",
    }
    with pytest.raises(InvalidInputError, match=message):
        client.align(**given | change)
