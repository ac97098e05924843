"""The usual mistakes with two sets of points, and the matches of real scans."""

import numpy as np
import pytest

from rotamend import Status
from tests import scans
from tests.imu import waves
from tests.support import close, rz

RNG = np.random.default_rng(0)
TRACK = waves(RNG, 5, 0.1, 0.9)[0](np.arange(600) / 10)
TARGET = TRACK @ rz(40).T + RNG.normal(3, 0.02, TRACK.shape)


@pytest.mark.parametrize("options", [{}, {"model": "yaw"}, {"inlier_threshold": 0.2}], ids=str)
@pytest.mark.parametrize("factor", [1000, 0.3048])
def test_another_unit_is_named_with_its_factor(client, factor, options):
    fit = client.align(factor * TRACK, TARGET, **options)
    assert (fit.ok, fit.diagnosis, fit.suggested_shift) == (False, "wrong_scale", None)
    close(fit.suggested_scale * factor, 1, 1e-3)


def test_a_free_scale_or_a_slight_one_is_no_mistake(local):
    assert local.align(1000 * TRACK, TARGET, model="similarity").ok
    assert local.align(1000 * TRACK, TRACK, model="rotation").ok
    assert local.align(1.05 * TRACK, TARGET).ok


def test_each_problem_of_a_batch_has_its_own_diagnosis(client):
    sources = [TRACK, TRACK[::-1], 2 * TRACK, TRACK[:-37], TRACK[21:], TRACK * np.nan]
    targets = [TARGET, TARGET, TARGET, TARGET[37:], TARGET[:-21], TARGET]
    fit = client.align(sources, targets, on_invalid="flag")
    shifted = ["rows_shifted"] * 2
    assert fit.diagnosis.tolist() == ["", "rows_reversed", "wrong_scale", *shifted, ""]
    assert fit.status.tolist() == [Status.OK, *[Status.AMBIGUOUS] * 4, Status.INVALID]
    assert fit.suggested_shift.tolist() == [0, 0, 0, 37, -21, 0]
    assert np.isnan(fit.suggested_scale).tolist() == [True, True, False, True, True, True]


def test_a_track_in_degrees_is_named_in_the_plane_too(local):
    degrees = [8.4, 49] + TRACK[:, :2] / [111_200 * np.cos(np.radians(49)), 111_200]
    assert local.align(degrees, TARGET[:, :2]).diagnosis == "geodetic"


@pytest.mark.sweep
def test_real_scans_are_registered_or_flagged(local):
    right, ok = np.transpose([scans.registered(local, path) for path in scans.paths("pair")])
    assert right.sum() >= 19
    assert (right & ok).sum() >= 16
    assert (ok & ~right).sum() <= 1


@pytest.mark.sweep
def test_scans_of_different_places_are_never_ok(local):
    assert {scans.registered(local, path) for path in scans.paths("apart")} == {(False, False)}
