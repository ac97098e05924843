from itertools import combinations

import numpy as np
import pytest
from scipy.linalg import block_diag, expm

from rotamend import InvalidInputError, Status
from tests.core.algebra.support import DIMENSIONS, sample, turns
from tests.support import EPS, close, random_rotations, transposed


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
