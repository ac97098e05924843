import mpmath
import numpy as np
import pytest
from scipy.stats import special_ortho_group

from rotamend_server.core.foundations.items import EPSILON
from rotamend_server.core.projection.factors import polished


def nearly_rotations(count, n):
    noise = np.random.default_rng(n).normal(size=(count, n, n))
    return special_ortho_group.rvs(n, count, n) + 1e-11 * noise


@pytest.mark.parametrize("n", [3, 4, 5, 9, 32, 33])
def test_the_polish_is_a_schulz_step_to_rounding(n):
    matrices = nearly_rotations(9, n)
    with mpmath.workdps(40):
        m = mpmath.matrix(matrices[-1].tolist())
        exact = np.array((m * (3 * mpmath.eye(n) - m.T * m) / 2).tolist(), float)
    assert np.abs(polished(matrices)[-1] - exact).max() <= EPSILON


@pytest.mark.parametrize("n", [4, 5, 32])
def test_the_polish_of_a_matrix_does_not_depend_on_its_neighbours(n):
    matrices = nearly_rotations(11, n)
    alone = np.concatenate([polished(each[None]) for each in matrices])
    matrices[::2] = np.nan
    assert np.array_equal(polished(matrices)[1::2], alone[1::2])
