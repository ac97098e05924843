"""The public tracks."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests import tracks
from tests.support import close, data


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


def test_turning_a_real_track_turns_the_result_although_chains_tie(local):
    track = np.load(data("tracks/ycbv_0033_sugar_box.npz"))
    turns = Rotation.from_quat(track["wxyz"], scalar_first=True)
    world, body = Rotation.random(2, rng=2)
    plain, turned = (local.smooth(track["t"], each) for each in (turns, world * turns * body))
    close(turned.rotation, (world * plain.as_scipy() * body).as_matrix(), 1e-8)
