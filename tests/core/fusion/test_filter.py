"""The filter and the smoother on a simulated IMU, whose truth is known."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import Status
from tests.imu import ENU_TO_NED, FIELD, UP, errors, on_turntable, sense, waved
from tests.support import close, same_bits

BIAS = np.radians([3.0, -3.5, 4.0])
MODES = pytest.mark.parametrize("smooth", [False, True], ids=["causal", "smoothed"])
WORLDS = {"enu": Rotation.identity(), "ned": ENU_TO_NED}


def held(imu, found, **options):
    """The shares of the heading's and the tilt's errors that their bounds hold."""
    _, heading, tilt = errors(found.rotation, imu.truth, **options)
    return (heading <= found.heading_uncertainty).mean(), (tilt <= found.tilt_uncertainty).mean()


def worst(imu, found, rows):
    return np.degrees(errors(found.rotation[rows], imu.truth[rows])[0].max())


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("seed", range(3))
def test_attitude_and_bias_are_recovered_from_any_start(client, world, seed):
    imu = waved(seed, seconds=90, bias=BIAS)
    imu = imu.but(truth=WORLDS[world] * imu.truth)
    causal, smoothed = (imu.fused(client, world=world, smooth=each) for each in (False, True))
    assert worst(imu, causal, imu.during(45, 90)) < 1
    assert np.degrees(np.sqrt(np.mean(errors(smoothed.rotation, imu.truth)[0] ** 2))) < 0.4
    close(causal.bias[-1], BIAS, 5e-4)
    close(smoothed.bias, np.broadcast_to(BIAS, smoothed.bias.shape), 5e-4)
    assert min(*held(imu, causal), *held(imu, smoothed)) > 0.95
    assert causal.status[0] == Status.CONVERGING
    assert (causal.status[imu.during(30, 90)] == Status.OK).all()
    assert (smoothed.status == Status.OK).all()
    assert (smoothed.tilt_uncertainty <= causal.tilt_uncertainty)[imu.during(0, 30)].all()
    for each in (causal, smoothed):
        close(np.linalg.norm(each.rotation, axis=1), 1, 1e-14)
        assert (np.sum(each.rotation[1:] * each.rotation[:-1], axis=1) > 0).all()


def test_the_two_worlds_differ_only_by_their_axes(local):
    imu = waved(bias=BIAS)
    enu, ned = (imu.fused(local, world=world) for world in WORLDS)
    assert errors(ned.rotation, ENU_TO_NED * Rotation.from_quat(enu.rotation))[0].max() < 1e-9
    close(enu.bias, ned.bias, 1e-12)


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("angles", [(0, 0), (20, -35), (0, 180), (89.9, 0), (-60, 170)])
def test_without_a_magnetometer_the_yaw_starts_at_zero_and_its_bound_grows(local, world, angles):
    truth = Rotation.from_euler("ZYX", [0, *angles], degrees=True)
    imu = on_turntable(start=WORLDS[world].inv() * truth, noise=0).but(mag=None)
    found = imu.fused(local, world=world)
    assert (Rotation.from_quat(found.rotation) * truth.inv()).magnitude().max() < 1e-9
    assert (np.diff(found.heading_uncertainty[[0, 1000, 3000, -1]]) > 0).all()
    assert found.status[-1] == Status.OK


@pytest.mark.parametrize("unit", [1e-9, 1e-6, 1e3])
def test_the_magnetometer_may_have_any_unit(local, unit):
    imu = waved(bias=BIAS)
    close(imu.fused(local, mag=unit * imu.mag).rotation, imu.fused(local).rotation, 1e-9)


@MODES
def test_a_slow_magnetometer_that_starts_late_still_gives_north(local, smooth):
    imu = waved(seconds=90)
    imu.mag[(np.arange(len(imu.times)) % 10 > 0) | imu.during(0, 20)] = np.nan
    found = imu.fused(local, smooth=smooth)
    assert worst(imu, found, imu.during(0 if smooth else 40, 90)) < 1.5
    assert smooth or (found.heading_uncertainty[imu.during(0, 20)] == np.pi).all()
    assert min(held(imu, found)) > 0.95


def test_a_magnetometer_without_readings_changes_no_attitude(local):
    imu = waved(seconds=10)
    for blank in (np.nan, 0.0):
        found = imu.fused(local, mag=np.full_like(imu.mag, blank))
        same_bits(found.rotation, imu.fused(local, mag=None).rotation)


@pytest.mark.parametrize("speed", [0, 0.01, 0.05, 0.5])
def test_a_steady_turn_is_not_taken_for_a_bias(local, speed):
    imu = on_turntable(speed, seconds=90, bias=BIAS)
    found = imu.fused(local)
    assert worst(imu, found, imu.during(60, 90)) < 1.5
    close(found.bias[-1], BIAS, 1e-3)


def test_a_rest_shows_the_bias_about_the_vertical(local):
    imu = on_turntable(bias=BIAS).but(mag=None)
    found = imu.fused(local)
    close(found.bias[-1], BIAS, 3e-4)
    assert worst(imu, found, imu.during(20, 60)) < 1


def test_a_bias_that_shows_late_undoes_the_belief_in_a_calibrated_gyro(local):
    """Level at first, so that nothing speaks against a bias of zero. Then it is tipped over."""

    def attitude(t):
        tip = np.clip((t - 40) / 20, 0, 1)
        return Rotation.from_euler("ZX", np.column_stack([np.sin(t), tip * tip * (3 - 2 * tip)]))

    times, rng = np.arange(10_000) / 100, np.random.default_rng(0)
    imu = sense(times, attitude, lambda t: np.zeros((len(t), 3)), rng, bias=[0, 0, 0.02])
    found = imu.fused(local, mag=None)
    assert abs(found.bias[3900, 2]) < 0.005
    close(found.bias[-1], [0, 0, 0.02], 1e-3)


@MODES
@pytest.mark.parametrize("moving", [False, True])
@pytest.mark.parametrize("attached", [False, True])
def test_a_magnet_is_ignored_and_reported(local, smooth, moving, attached):
    imu = waved(seconds=90, bias=BIAS) if moving else on_turntable(seconds=90, bias=BIAS)
    near = imu.during(50, 62)
    imu.mag[near] += [40, 10, 30] if attached else imu.truth[near].inv().apply([40, 10, 30])
    found = imu.fused(local, smooth=smooth)
    assert worst(imu, found, imu.during(45, 90)) < 2.5
    assert (found.status[imu.during(50.5, 61.5)] == Status.DISTURBED).all()
    assert min(held(imu, found)) > 0.95


@MODES
def test_a_wrong_field_at_the_start_gives_way_to_the_one_that_lasts(local, smooth):
    imu = waved(seconds=90)
    early = imu.during(0, 6)
    imu.mag[early] = imu.truth[early].inv().apply(FIELD + np.array([30, -10, 10]))
    found = imu.fused(local, smooth=smooth)
    assert worst(imu, found, imu.during(0 if smooth else 30, 90)) < 3
    assert smooth or (found.status[imu.during(6.5, 10)] != Status.OK).all()


@MODES
@pytest.mark.parametrize("seconds", [0.1, 0.5, 3, 1e4])
def test_a_dropout_is_marked_and_outlived(local, smooth, seconds):
    imu = waved(seconds=120, bias=BIAS)
    imu = imu[~imu.during(60, 60 + min(seconds, 10))]
    after = np.searchsorted(imu.times, 60)
    late = imu.during(100, 120)
    imu.times[after:] += seconds * (seconds > 10)
    found = imu.fused(local, smooth=smooth)
    assert np.flatnonzero(found.status == Status.GAP).tolist() == [after]
    assert worst(imu, found, late) < 1
    assert worst(imu, found, slice(after - 100, after)) < 1
    assert min(held(imu[after:][:500], found_part(found, slice(after, after + 500)))) > 0.95
    assert found.status[-1] == Status.OK


def found_part(found, rows):
    arrays = ("status", "rotation", "bias", "tilt_uncertainty", "heading_uncertainty")
    return type(found)(*(getattr(found, each)[rows] for each in arrays), found.state)


def test_max_gap_decides_only_the_status(local):
    imu = on_turntable(seconds=20)
    imu = imu[~(imu.during(5, 5.025) | imu.during(10, 10.2))]
    usual, strict, lax = (imu.fused(local, max_gap=each) for each in (None, 0.02, 1))
    assert [np.sum(each.status == Status.GAP) for each in (usual, strict, lax)] == [1, 2, 0]
    same_bits(usual.tilt_uncertainty, lax.tilt_uncertainty)
    same_bits(usual.rotation, strict.rotation)


def test_without_north_a_long_dropout_loses_the_heading_for_good(local):
    imu = waved().but(mag=None)
    found = imu[~imu.during(30, 35)].fused(local)
    assert found.heading_uncertainty[-1] == np.pi
    assert found.tilt_uncertainty[-1] < 0.1


@MODES
def test_a_gyro_that_clips_widens_the_bounds(local, smooth):
    def attitude(t):
        return Rotation.from_rotvec(np.outer(0.9 * (1 + np.tanh(8 * (t - 40))), [0.8, 0, 0.6]))

    times, rng = np.arange(18_000) / 200, np.random.default_rng(0)
    imu = sense(times, attitude, lambda t: np.zeros((len(t), 3)), rng)
    found = imu.but(gyro=imu.gyro.clip(-4.36, 4.36)).fused(local, smooth=smooth)
    assert min(held(imu, found)) > 0.99
    assert (found.status[imu.during(40, 40.2)] != Status.OK).all()
    assert worst(imu, found, imu.during(70, 90)) < 1


@pytest.mark.parametrize(
    ("sensor", "value"), [("gyro", 1e3), ("gyro", 1e9), ("accel", 1e6), ("mag", 1e30)]
)
@pytest.mark.parametrize("row", [0, 3000])
def test_one_absurd_sample_is_outlived(local, sensor, value, row):
    imu = waved(seconds=120, bias=BIAS)
    getattr(imu, sensor)[row] = value
    found = imu.fused(local)
    assert worst(imu, found, imu.during(100, 120)) < 1.5
    assert min(held(imu, found)) > 0.95


def test_a_free_fall_does_not_lose_the_tilt(local):
    imu = waved()
    imu.accel[imu.during(40, 42)] = 0
    found = imu.fused(local)
    assert np.degrees(errors(found.rotation, imu.truth)[2][imu.during(40, 60)].max()) < 2


def test_an_initial_attitude_sets_the_heading_and_is_corrected_in_tilt(client):
    imu = waved().but(mag=None)
    for world, turn in WORLDS.items():
        initial = Rotation.from_rotvec([0.1, 0, 0]) * turn * imu.truth[0]
        found = imu.fused(client, world=world, initial=initial)
        close(found.rotation[0], initial.as_quat())
        total, _, tilt = errors(found.rotation, turn * imu.truth)
        assert tilt[-1] < 0.005
        assert total[-1] < 0.03


@MODES
def test_a_vehicle_is_level_in_a_long_bend(local, smooth):
    """It speeds up and slows down, and then circles at 0.25 g."""

    def yaw(t):
        return 0.2 * np.logaddexp(0, t - 60)

    def velocity(t):
        speed = 12 + 3 * np.sin(t / 4)
        return speed[:, None] * np.column_stack([np.cos(yaw(t)), np.sin(yaw(t)), 0 * t])

    def attitude(t):
        return Rotation.from_rotvec(np.outer(yaw(t), UP / UP[2]))

    times, rng = np.arange(15_000) / 100, np.random.default_rng(0)
    imu = sense(times, attitude, lambda t: (velocity(t + 1e-4) - velocity(t - 1e-4)) / 2e-4, rng)
    found, careless = (imu.fused(local, motion=m, smooth=smooth) for m in ("vehicle", "free"))
    assert np.degrees(errors(found.rotation, imu.truth)[2][imu.during(40, 150)].max()) < 2.5
    assert (careless.status[imu.during(20, 150)] != Status.OK).all()


def test_the_bounds_stay_sound_for_a_day_at_rest(local):
    count = 24 * 3600 * 5
    rng = np.random.default_rng(0)
    gyro, accel = rng.normal(BIAS, 1e-3, (count, 3)), rng.normal(UP, 0.01, (count, 3))
    found = local.fuse(np.arange(count) / 5, gyro, accel, world="enu", output="rotvec")
    assert (found.status[1000:] == Status.OK).all()
    assert np.abs(found.rotation[1000:, :2]).max() < 0.01


def test_a_sensor_that_stands_still_is_ok_within_seconds(local):
    imu = on_turntable(seconds=10).but(mag=None)
    assert imu.fused(local).ok[imu.during(4, 10)].all()


def test_a_body_at_rest_may_turn_unseen_in_a_gap(local):
    def attitude(t):
        return Rotation.from_rotvec(np.outer(np.clip(t - 30.2, 0, 0.5) / 2, [0, 0, 1]))

    times = np.arange(4000) / 100
    imu = sense(times, attitude, lambda t: np.zeros((len(t), 3)), np.random.default_rng(0))
    assert imu[~imu.during(30, 31)].fused(local, mag=None).heading_uncertainty[-1] > 0.25


def test_stamps_in_milliseconds_are_all_gaps(local):
    imu = on_turntable(seconds=5)
    assert (imu.but(times=1000 * imu.times).fused(local).status[1:] == Status.GAP).all()


def test_an_accelerometer_that_clips_is_disturbed(local):
    imu = on_turntable(seconds=40)
    imu.accel[imu.during(30, 30.1), 0], imu.accel[imu.during(30.1, 30.2), 0] = 19.6, -19.6
    assert (imu.fused(local).status[imu.during(30.25, 30.35)] == Status.DISTURBED).all()


def test_a_vertical_field_gives_no_heading_and_spoils_no_tilt(local):
    imu = on_turntable(seconds=20, noise=0)
    found = imu.fused(local, mag=imu.mag * [0, 0, 1])
    assert found.tilt_uncertainty[-1] < 0.1
    assert found.heading_uncertainty[-1] > 0.35


@pytest.mark.parametrize(("seconds", "is_outlived"), [(1.1, True), (10, False)])
def test_a_magnet_at_the_start_of_a_rest_is_outlived_or_bounded(local, seconds, is_outlived):
    imu = on_turntable(seconds=10 if is_outlived else 60)
    imu.mag[imu.during(0, seconds)] += [30, -10, 10]
    found = imu.fused(local)
    heading = errors(found.rotation, imu.truth)[1][-1]
    # A field that was seen for long stays, but the bound grows to the angle between the two.
    close(heading, 0 if is_outlived else found.heading_uncertainty[-1], 0.05)
