"""Accuracy, bounds and diagnoses on real IMUs."""

import numpy as np
import pytest

from rotamend import Status
from tests.imu_trials import HEADING, SETS, TILT, TOTAL, Judged, mean_rms, trials
from tests.support import data_json

MODES = pytest.mark.parametrize("smooth", [False, True], ids=["causal", "smoothed"])
# The mean RMS error in degrees, causal and smoothed.
MOST = {
    "broad": (1.55, 1.2),
    "phone": (12, 9),
    "tumvi": (0.55, 0.42),
    "euroc": (1, 0.65),
    "kitti": (3, 2.3),
}
MISTAKES = Status.WRONG_ACCEL_UNIT, Status.WRONG_GYRO_UNIT, Status.AXES_DISAGREE
OTHER_AXES = {
    "swapped": np.eye(3)[[1, 0, 2]],
    "rolled": np.eye(3)[[1, 2, 0]],
    "flipped": np.diag([1.0, -1, -1]),
}


def one(name):
    return trials(name)[0]


@pytest.mark.sweep
@MODES
@pytest.mark.parametrize("name", SETS)
def test_each_set_is_accurate_and_its_bounds_hold(local, name, smooth):
    kind, parts = SETS[name][1], [each.judged(local, smooth=smooth) for each in trials(name)]
    found, rms = Judged.joined(parts), mean_rms(each.errors for each in parts)
    assert rms[kind] <= MOST[name][smooth]
    assert found.held.min() >= 0.85
    for each in (HEADING, TILT) if kind == TOTAL else (TILT,):
        assert np.median(found.bounds[each]) <= 4 * rms[each]
    assert not np.isin(found.status, MISTAKES).any()
    assert np.mean(found.status == Status.OK) > 0.6
    if kind == TILT:
        published, peer = (
            data_json("attitude/expected.json"),
            f"vqf_{'off' if smooth else 'on'}line",
        )
        assert rms[HEADING] < np.mean([published[t.name][peer]["heading"] for t in trials(name)])


@MODES
def test_a_car_that_is_not_declared_is_never_ok_and_far_off(local, smooth):
    for trial in trials("kitti"):
        for start in range(0, 9000, 500):
            found = trial.take(slice(start, None)).judged(local, motion="free", smooth=smooth)
            assert (found.errors[TILT, found.status == Status.OK] < 7).all()
            assert not np.isin(found.status, MISTAKES).any()


def test_six_degrees_a_second_of_bias_and_a_start_in_motion(local):
    for trial in trials("broad_0"):
        trial = trial.but(gyro=trial.imu.gyro + np.radians([3.5, -3.5, 3.5]))
        found = trial.take(slice(17_000, None)).judged(local)
        assert mean_rms([found.errors[:, 8000:]])[TOTAL] < 4
        assert found.held.min() > 0.9


@pytest.mark.parametrize(
    ("sensor", "limit"), [("accel", 2 * 9.81), ("gyro", np.radians(500)), ("gyro", np.radians(250))]
)
def test_clipping_is_reported_and_bounded(local, sensor, limit):
    chosen = [one(name) for name in ("broad_09", "broad_15", "broad_18", "broad_28")]
    clipped = [t.but(**{sensor: getattr(t.imu, sensor).clip(-limit, limit)}) for t in chosen]
    found = Judged.joined([each.judged(local) for each in clipped])
    assert found.held.min() > 0.85
    assert found.errors[TILT, found.status == Status.OK].max() < 10
    assert sensor == "gyro" or mean_rms([found.errors])[TILT] < 5


@MODES
@pytest.mark.parametrize(
    "name", ["broad_01", "phone_Nexus5_NoDist_Texting", "tumvi", "euroc", "kitti"]
)
def test_wrong_units_are_named(local, name, smooth):
    trial = one(name)
    for scale in (1 / 9.81, 1000 / 9.81, 1 / 0.3048):
        found = trial.but(accel=scale * trial.imu.accel).judged(local, smooth=smooth)
        assert (found.status == Status.WRONG_ACCEL_UNIT).all()
        assert (found.bounds[1:] == 180).all()
    found = trial.but(gyro=np.degrees(trial.imu.gyro)).judged(local, smooth=smooth)
    assert np.mean(found.status == Status.WRONG_GYRO_UNIT) > (0.3 if name == "kitti" else 0.9)
    assert np.mean(found.status == Status.OK) < 0.02


@pytest.mark.parametrize("axes", OTHER_AXES)
@pytest.mark.parametrize("name", ["broad_01", "broad_06", "phone_Nexus5_NoDist_Swinging"])
def test_sensors_on_other_axes_are_named(local, name, axes):
    trial, turn = one(name), OTHER_AXES[axes]
    for sensor in ("gyro", "accel", "mag"):
        found = trial.but(**{sensor: getattr(trial.imu, sensor) @ turn}).judged(local)
        # Flipped sensors agree for as long as the body turns about x alone, as these long do.
        assert np.mean(found.status == Status.OK) < (0.15 if axes == "flipped" else 0.1)
        if (sensor, axes) != ("accel", "flipped"):
            assert np.mean(found.status == Status.AXES_DISAGREE) > 0.5
    # The magnetometer spoils only the heading.
    assert np.median(found.bounds[TILT]) < 5
    assert mean_rms([found.errors])[TILT] < 2.5


@pytest.mark.parametrize(("size", "most_tilt"), [(1e3, 2.5), (1e6, 10)])
def test_one_blow_costs_little_and_is_no_wrong_unit(local, size, most_tilt):
    trial = one("phone_iPhone5_Dist_AR")
    accel = trial.imu.accel.copy()
    accel[len(accel) // 2, 0] = size
    found = trial.but(accel=accel).judged(local)
    assert mean_rms([found.errors])[TILT] < most_tilt
    assert not np.isin(found.status, MISTAKES).any()


@pytest.mark.parametrize("name", ["broad_01", "broad_09", "broad_28", "phone_iPhone5_Dist_AR"])
def test_a_strong_magnet_or_a_slow_magnetometer_is_not_taken_for_other_axes(local, name):
    trial = one(name)
    attached, slow = trial.imu.mag.copy(), trial.imu.mag.copy()
    attached[len(attached) // 2 :] += 10 * np.linalg.norm(attached[0])
    slow[np.arange(len(slow)) % 600 > 0] = np.nan
    for mag in (attached, slow):
        assert not np.isin(trial.but(mag=mag).judged(local).status, MISTAKES).any()


@pytest.mark.parametrize("name", ["broad_09", "broad_18", "phone_Nexus5_NoDist_RunningHand"])
def test_a_coarse_or_slow_gyro_has_no_fault(local, name):
    imu = one(name).imu
    for each in (imu.but(gyro=np.radians(np.degrees(imu.gyro).round())), imu[::10]):
        assert not np.isin(each.fused(local).diagnosis, ["stuck_gyro", "gyro_wraps"]).any()
