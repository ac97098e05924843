import numpy as np
import pytest
from scipy import stats

from rotamend import InvalidInputError, LimitError
from tests.support import close, same_bits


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
