import itertools

import numpy as np
import pytest

from rotamend_server.core.foundations import groups

OFFSETS = np.cumsum([0, 1, 2, 0, 7, 300, 64])
PARTS = [slice(*each) for each in itertools.pairwise(OFFSETS)]
RNG = np.random.default_rng(0)
ROWS = np.arange(OFFSETS[-1], dtype=float)


@pytest.mark.parametrize("values", [RNG.normal(size=len(ROWS)), ROWS, -ROWS, ROWS % 3, 0 * ROWS])
def test_ranks_and_medians_are_those_of_sorting(values):
    medians = [np.median(values[each]) if len(values[each]) else np.inf for each in PARTS]
    assert groups.group_medians(values, OFFSETS).tolist() == medians
    for rank in (0, 1, 6, 63, 200):
        expected = [[*np.sort(values[each])[rank:], np.inf][0] for each in PARTS]
        assert groups.group_ranked(values, OFFSETS, np.full(6, rank)).tolist() == expected


def test_equal_rows_of_a_group_count_once_as_the_heaviest():
    rows = RNG.integers(-1, 2, (len(ROWS), 3)) * RNG.choice([-1.0, 1.0], (len(ROWS), 3))
    weights, expected = RNG.integers(0, 4, len(ROWS)).astype(float), np.zeros(len(ROWS))
    for part in PARTS:
        firsts = {}
        for row in np.flatnonzero(weights[part]) + part.start:
            first = firsts.setdefault(tuple(rows[row]), row)
            expected[first] = max(expected[first], weights[row])
    assert groups.without_repeats(rows, weights, OFFSETS).tolist() == expected.tolist()
