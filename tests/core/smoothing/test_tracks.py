"""The public tracks."""

import numpy as np
import pytest

from tests import tracks


@pytest.mark.parametrize("prefix", tracks.SETS)
def test_real_tracks_reach_their_accuracy_and_none_gets_worse(local, prefix):
    (_, score, reach), found = tracks.SETS[prefix], tracks.scored(local, prefix).values()
    assert np.median([each.scores[score] for each in found]) <= reach
    assert max(each.over_raw() for each in found) <= 1.2


@pytest.mark.parametrize("prefix", ["ycbv", "board"])
def test_ok_and_the_bound_hold_on_real_tracks(local, prefix):
    ok, far, held, _ = tracks.pooled(tracks.scored(local, prefix).values())
    assert (ok >= 0.5, far <= 0.08, held >= 0.9) == (True, True, True)


@pytest.mark.sweep
def test_no_track_that_was_kept_out_of_the_tuning_gets_worse(local):
    assert tracks.unseen_over_raw(local).max() <= 1.2
