"""A simulated magnetometer with hard and soft iron, in `fuse`."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import Status
from tests.imu import ENU_TO_NED, HARD_IRON, SOFT_IRON, errors, on_turntable, waved
from tests.support import close

MODES = pytest.mark.parametrize("smooth", [False, True], ids=["causal", "smoothed"])
CLEAN = waved(seconds=90, bias=0.03)
RAW = CLEAN.with_iron()


def heading_errors(imu, found):
    return errors(found.rotation, imu.truth)[1]


def test_a_calibration_may_come_in_several_forms(client):
    matrix, expected = np.linalg.inv(SOFT_IRON), CLEAN.fused(client)
    for given in ((HARD_IRON, matrix), {"offset": list(HARD_IRON), "matrix": matrix.tolist()}):
        close(RAW.fused(client, mag_calibration=given).rotation, expected.rotation, 1e-9)
    shifted = CLEAN.but(mag=CLEAN.mag + HARD_IRON)
    close(
        shifted.fused(client, mag_calibration={"offset": HARD_IRON}).rotation,
        expected.rotation,
        1e-9,
    )


def test_a_calibration_leaves_a_row_of_zeros_no_reading(local):
    mag, given = RAW.mag.copy(), (HARD_IRON, np.linalg.inv(SOFT_IRON))
    mag[::2] = 0
    assert heading_errors(RAW, RAW.fused(local, mag=mag, mag_calibration=given))[-1] < 0.02


def test_the_bound_of_a_calibration_widens_the_heading(local):
    found = CLEAN.fused(local, mag_calibration={"offset": [0, 0, 0], "uncertainty": 0.5})
    assert found.heading_uncertainty.min() >= 0.5
    assert not found.ok.any()


@pytest.mark.parametrize("unit", [1e-6, 1, 1e3])
def test_the_iron_is_learnt_on_the_way(local, unit):
    options = {"mag": unit * RAW.mag, "mag_calibration": "estimate"}
    causal, smoothed = (RAW.fused(local, smooth=each, **options) for each in (False, True))
    assert causal.heading_uncertainty[0] == np.pi
    assert np.degrees(heading_errors(RAW, causal)[RAW.during(45, 90)].max()) < 3
    assert np.degrees(heading_errors(RAW, smoothed).max()) < 3
    assert causal.ok[RAW.during(45, 90)].all()
    for each in (causal, smoothed):
        assert np.mean(heading_errors(RAW, each) <= each.heading_uncertainty) > 0.99


@MODES
def test_without_a_turn_the_iron_and_the_heading_stay_unknown(local, smooth):
    imu = on_turntable(seconds=120, bias=0.03).with_iron()
    found = imu.fused(local, mag_calibration="estimate", smooth=smooth)
    assert (found.heading_uncertainty == np.pi).all()
    assert (found.status[-1], found.diagnosis[-1]) == (Status.CONVERGING, "no_north")


def test_turns_about_the_vertical_are_enough_for_a_level_body(local):
    imu = on_turntable(0.3, seconds=120).with_iron(np.eye(3))
    found = imu.fused(local, mag_calibration="estimate")
    assert np.degrees(heading_errors(imu, found)[imu.during(60, 120)].max()) < 3
    assert found.ok[-1]


@MODES
@pytest.mark.parametrize("size", [0.03, 0.1, 1])
def test_an_iron_that_nobody_has_removed_is_named(local, size, smooth):
    imu = CLEAN.but(mag=CLEAN.mag + size * HARD_IRON)
    found, late = imu.fused(local, smooth=smooth), imu.during(15, 90)
    assert not found.ok[late].any()
    assert (found.diagnosis[late] == "uncalibrated_mag").all()
    assert (found.heading_uncertainty[late] == np.pi).all()


def test_a_feed_can_take_up_a_calibration_on_the_way(local):
    state = RAW[:3000].fused(local).state
    given = HARD_IRON, np.linalg.inv(SOFT_IRON)
    found = RAW[3000:].fused(local, state=state, mag_calibration=given)
    assert found.ok[-1]
    assert heading_errors(RAW[3000:], found)[-1] < 0.03


@pytest.mark.parametrize("world", ["enu", "ned"])
def test_a_declination_turns_the_heading_east(client, world):
    """With magnetic north 0.2 rad east of true north, every true bearing is 0.2 rad greater."""
    magnetic, true = (CLEAN.fused(client, world=world, declination=each) for each in (None, 0.2))
    east = Rotation.from_rotvec([0, 0, -0.2])
    east = ENU_TO_NED * east * ENU_TO_NED.inv() if world == "ned" else east
    assert errors(true.rotation, east * Rotation.from_quat(magnetic.rotation))[0].max() < 1e-9
    state = CLEAN[:3000].fused(client, world=world).state
    later = CLEAN[3000:].fused(client, world=world, state=state, declination=0.2)
    assert errors(later.rotation, Rotation.from_quat(true.rotation[3000:]))[0].max() < 1e-9
