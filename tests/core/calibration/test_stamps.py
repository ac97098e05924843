"""Recordings whose stamps have a hole."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.imu import waved

EPOCH, OFFSET = 1.7e9, 0.2
IMU, MOUNT = waved(seconds=40, rate=50), Rotation.from_rotvec([0.3, -0.5, 1.0])
SEEN = IMU.truth * MOUNT


def calibrated(client, kind, times, times_b, **options):
    if kind == "gyro":
        return client.calibrate_gyro(times, IMU.gyro, times_b, SEEN, **options)
    return client.calibrate(times, IMU.truth, times_b, SEEN, **options)


def assert_right(fit):
    assert fit.ok
    assert abs(fit.time_offset - OFFSET) < 0.02
    assert np.degrees((fit.as_scipy() * MOUNT.inv()).magnitude()) < 0.5


@pytest.mark.sweep
@pytest.mark.parametrize("kind", ["poses", "gyro"])
@pytest.mark.parametrize("options", [{}, {"clock_drift": True}, {"max_offset": 1000}], ids=str)
@pytest.mark.parametrize(("side", "row", "stamp"), [(0, 0, 0), (1, 0, 0), (1, -1, 4e9)])
def test_a_stray_stamp_is_left_out(local, kind, options, side, row, stamp):
    stamps = [EPOCH + IMU.times, EPOCH + IMU.times - OFFSET]
    stamps[side][row] = stamp
    fit = calibrated(local, kind, *stamps, **options)
    assert_right(fit)
    assert len(fit.inliers) == len(SEEN)
    assert not (side and fit.inliers[row])


@pytest.mark.sweep
@pytest.mark.parametrize("kind", ["poses", "gyro"])
@pytest.mark.parametrize("pause", [600, 5000])
def test_a_pause_does_not_mislead_a_wide_search(local, kind, pause):
    times = IMU.times + pause * (IMU.times > 18)
    assert_right(calibrated(local, kind, times, times - OFFSET, max_offset=1.7 * pause))
