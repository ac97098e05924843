"""Faults of the sensors and the stamps of a simulated IMU, and sound input that resembles them."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import Status
from tests.imu import errors, on_turntable, sense, waved
from tests.support import close, same_bits

IMU = waved(seconds=120, turn=1.0)
LATE = IMU.during(60, 120)
EVEN = IMU.but(times=np.arange(len(IMU.times)) / 100)
MODES = pytest.mark.parametrize("smooth", [False, True], ids=["causal", "smoothed"])
STUCK = "stuck_gyro", "stuck_accel", "stuck_mag"


def worst(imu, found, rows=LATE):
    return np.degrees(errors(found.rotation[rows], imu.truth[rows])[0].max())


def simulated(rotvecs, acceleration=lambda t: np.zeros((len(t), 3)), times=EVEN.times, **sensor):
    def attitude(t):
        return Rotation.from_rotvec(rotvecs(t))

    return sense(times, attitude, acceleration, np.random.default_rng(0), **sensor)


def swaying(rate=200):
    times = np.arange(120 * rate) / rate
    return simulated(lambda t: np.sin(np.outer(t, [1.3, 2.1, 0.7]) + np.arange(3)), times=times)


def in_bursts(imu, sizes, spacing):
    """Each sample is stamped as its packet is read."""
    rows = np.arange(len(imu.times))
    ends = np.cumsum(np.random.default_rng(0).choice(sizes, len(rows))) - 1
    last = np.minimum(ends[np.searchsorted(ends, rows)], rows[-1])
    return imu.but(times=imu.times[last] - spacing * (last - rows))


def frozen(imu, sensor, axes, start=40, stop=np.inf):
    values, rows = getattr(imu, sensor).copy(), np.flatnonzero(imu.during(start, stop))
    values[np.ix_(rows, axes)] = values[rows[0], axes]
    return imu.but(**{sensor: values})


def wrapped(imu, limit=2.18):
    return imu.but(gyro=(imu.gyro + limit) % (2 * limit) - limit)


def warming(imu):
    return imu.but(gyro=imu.gyro + np.outer(imu.times / 60, np.radians([2, -1.5, 1.5])))


@MODES
@pytest.mark.parametrize("factor", [0.85, 0.95, 1.03, 1.12])
def test_a_poor_scale_is_learnt(local, factor, smooth):
    found = IMU.but(gyro=factor * IMU.gyro).fused(local, smooth=smooth)
    assert found.ok[LATE].all()
    assert worst(IMU, found) < 1.5


def test_half_the_rate_is_a_wrong_scale(local):
    found = IMU.but(gyro=IMU.gyro / 2).fused(local)
    assert not found.ok[IMU.during(5, 120)].any()
    assert (found.status[-1], found.diagnosis[-1]) == (Status.WRONG_GYRO_UNIT, "wrong_scale")


@pytest.mark.parametrize("signs", [[-1, 1, 1], [1, -1, 1], [1, 1, -1], [1, -1, -1], [-1, -1, -1]])
def test_reversed_axes_are_named(local, signs):
    found = IMU.but(gyro=IMU.gyro * signs).fused(local)
    assert not found.ok[IMU.during(5, 120)].any()
    assert np.mean(found.status[LATE] == Status.AXES_DISAGREE) > 0.9
    assert np.isin(found.diagnosis[LATE], ["reversed_axis", "sensors_disagree"]).mean() > 0.9


@MODES
def test_a_bias_that_moves_is_followed_at_rest(local, smooth):
    still = on_turntable(seconds=120)
    imu = warming(still)
    found = imu.fused(local, smooth=smooth)
    assert found.ok[imu.during(5, 120)].all()
    assert worst(imu, found, imu.during(5, 120)) < 3
    close(found.bias[-1], (imu.gyro - still.gyro)[-1], 3e-3)


@pytest.mark.parametrize("axes", [[0], [2], [0, 1, 2]])
@pytest.mark.parametrize("sensor", ["gyro", "accel", "mag"])
def test_a_stuck_axis_is_named_until_it_moves_again(local, sensor, axes):
    found = frozen(IMU, sensor, axes, stop=60).fused(local)
    assert (found.diagnosis[IMU.during(45, 60)] == f"stuck_{sensor}").all()
    assert not np.isin(found.diagnosis[~IMU.during(40, 60.5)], STUCK).any()
    assert sensor != "mag" or np.degrees(found.tilt_uncertainty[IMU.during(45, 60)]).max() < 3


def test_a_magnetometer_that_is_being_calibrated_can_stick_too(local):
    found = frozen(IMU.with_iron(), "mag", [0, 1, 2]).fused(local, mag_calibration="estimate")
    assert (found.diagnosis[LATE] == "stuck_mag").all()


def test_a_slow_magnetometer_may_repeat_its_readings(local):
    held = IMU.mag[np.arange(len(IMU.times)) // 100 * 100]
    assert not np.isin(IMU.fused(local, mag=held).diagnosis, STUCK).any()


@pytest.mark.parametrize("motion", ["free", "vehicle"])
def test_a_body_on_a_plane_may_have_a_gyro_with_one_axis(local, motion):
    def acceleration(t):
        return np.sin(np.outer(t, [0.5, 0.8, 0]))

    imu = simulated(lambda t: np.outer(2 * np.sin(t / 3), [0, 0, 1]), acceleration, noise=0)
    assert not np.isin(imu.fused(local, motion=motion).diagnosis, STUCK).any()


def test_exact_turns_about_one_axis_after_another_are_ok(local):
    def rotvecs(t):
        angles = 1 - np.cos(np.clip(t[:, None] - [10, 30, 50], 0, 6 * np.pi))
        return Rotation.from_euler("XYZ", angles).as_rotvec()

    imu = simulated(rotvecs, noise=0)
    assert imu.fused(local).ok[imu.during(5, 120)].all()


@MODES
def test_a_gyro_that_wraps_is_named_and_outlived(local, smooth):
    is_brisk = IMU.during(0, 40)[:, None]
    found = IMU.but(gyro=np.where(is_brisk, wrapped(IMU).gyro, IMU.gyro)).fused(
        local, smooth=smooth
    )
    assert (found.diagnosis[IMU.during(5, 40)] == "gyro_wraps").mean() > 0.9
    assert found.ok[-1]
    assert worst(IMU, found, found.ok) < 5


def test_a_rate_that_steps_to_its_opposite_has_not_wrapped(local):
    imu = simulated(lambda t: np.outer(2 * np.abs(t % 2 - 1), [0, 0, 1]), noise=0)
    assert "gyro_wraps" not in imu.fused(local).diagnosis


def test_clipping_is_named(local):
    found = IMU.but(gyro=IMU.gyro.clip(-2.18, 2.18)).fused(local)
    # A diagnosis follows at the end of the block in which the clipping begins.
    assert set(found.diagnosis[LATE & ~found.ok]) == {"", "clipping"}


@MODES
@pytest.mark.parametrize(
    ("sizes", "spacing"), [([2], 1e-6), ([5], 1e-3), ([3, 4, 5], 1e-5), ([20], 1e-4), ([60], 1e-7)]
)
def test_stamps_in_bursts_cost_little(local, sizes, spacing, smooth):
    imu = swaying()
    found, late = in_bursts(imu, sizes, spacing).fused(local, smooth=smooth), imu.during(60, 119)
    assert found.ok[late].all()
    assert worst(imu, found, late) < 1.5


def test_a_dropout_among_bursts_is_a_gap(local):
    imu = in_bursts(swaying(), [10], 1e-5)
    imu = imu[~imu.during(60, 60.3)]
    gaps = imu.times[imu.fused(local).status == Status.GAP]
    close(gaps[gaps > 1], [60.345], 1e-3)


def test_dropouts_in_a_row_are_no_bursts(local):
    imu = swaying(1000)[:20_000]
    imu = imu[~(imu.during(10, 10.3) | imu.during(10.4, 10.7) | imu.during(10.8, 11.1))]
    assert np.sum(imu.fused(local).status == Status.GAP) == 3


@pytest.mark.parametrize(
    "imu",
    [
        in_bursts(EVEN, [3, 8], 1e-5),
        warming(on_turntable(seconds=120)),
        frozen(IMU, "gyro", [1]),
        wrapped(IMU),
        IMU.but(gyro=IMU.gyro.clip(-2.18, 2.18)),
        IMU.but(gyro=IMU.gyro * [1.1, -1.1, 1.1]),
    ],
    ids=["bursts", "warming", "stuck", "wrapped", "clipped", "reversed"],
)
def test_any_split_gives_the_same_bits_and_diagnoses(local, imu):
    whole, state = imu.fused(local), None
    for start in range(0, len(imu.times), 97):
        rows = slice(start, start + 97)
        part = imu[rows].fused(local, state=state)
        same_bits(part.rotation, whole.rotation[rows])
        assert part.diagnosis.tolist() == whole.diagnosis[rows].tolist()
        state = part.state


@pytest.mark.parametrize("step", [0, np.radians(1)], ids=["exact", "coarse"])
def test_a_body_that_rolls_on_a_hinge_while_it_is_carried_is_ok(local, step):
    def acceleration(t):
        return np.column_stack([0 * t, 2 * np.sin(1.3 * t), np.sin(2 * t)])

    imu = simulated(lambda t: np.outer(np.sin(t) / 2, [1, 0, 0]), acceleration, noise=step > 0)
    imu = imu.but(gyro=np.round(imu.gyro / step) * step) if step else imu
    assert imu.fused(local).ok[imu.during(10, 120)].all()


@MODES
def test_a_creep_after_a_rest_is_no_wrong_scale(local, smooth):
    imu = simulated(lambda t: np.outer(0.005 * np.maximum(t - 30, 0), [0, 0, 1]))
    assert imu.fused(local, smooth=smooth).ok[imu.during(5, 120)].all()


def test_random_stamps_and_a_lossy_link_are_no_bursts(local):
    """Their stamps are right, so a gyro with a steady rate gives the exact angle."""
    poisson = np.cumsum(np.random.default_rng(0).exponential(0.02, 3000))
    even = np.arange(12_000) / 200
    for times in (poisson, even[even % 0.2 < 0.05]):
        gyro, accel = (np.tile(each, (len(times), 1)) for each in ([0, 0, 0.5], [0, 0, 9.81]))
        found = local.fuse(times, gyro, accel, world="enu", output="quat_xyzw")
        truth = Rotation.from_rotvec(np.outer(0.5 * (times - times[0]), [0, 0, 1]))
        assert errors(found.rotation, truth)[0].max() < 1e-6
