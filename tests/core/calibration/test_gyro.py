"""A gyro's raw rates against attitudes."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, Status
from tests import hand_eye
from tests.core.calibration.rigs import X, motion, seen
from tests.support import close, data

BIAS = np.array([0.05, -0.08, 0.02])
EUROC = {"format": "quat_wxyz", "output": "rotvec", "time_unit": "ns"}


def streams(rate_b=30, seconds=20, offset=0.13, drift=0.0, noise=1.0, path=motion):
    times, times_b = np.arange(seconds * 200) / 200, np.arange(int(seconds * rate_b)) / rate_b
    rates = (path(times - 1e-5).rotation.inv() * path(times + 1e-5).rotation).as_rotvec() / 2e-5
    rates += BIAS + noise * np.random.default_rng(0).normal(0, 0.003, rates.shape)
    return [
        times,
        rates,
        times_b,
        seen(path(times_b + offset + drift * times_b), noise * 2e-3).rotation,
    ]


def angle(fit):
    return (Rotation.from_matrix(fit.rotation) * X.rotation.inv()).magnitude()


@pytest.mark.parametrize("rate_b", [5, 30, 400])
@pytest.mark.parametrize("offset", [0.13, -0.871])
def test_mount_offset_and_bias(client, rate_b, offset):
    fit = client.calibrate_gyro(*streams(rate_b, offset=offset))
    assert (fit.status, fit.diagnosis, fit.translation) == (Status.OK, "", None)
    assert angle(fit) < fit.uncertainty < 5e-3
    assert abs(fit.time_offset - offset) < fit.time_offset_uncertainty < 3e-3
    close(fit.bias, BIAS, 1e-3)
    assert fit.inliers.shape == (20 * rate_b,)
    assert fit.inliers.mean() > 0.93


def test_without_noise_only_the_sampling_limits_it(local):
    fit = local.calibrate_gyro(*streams(noise=0))
    close([angle(fit), fit.time_offset, *fit.bias], [0, 0.13, *BIAS], 2e-5)
    assert fit.status == Status.OK


@pytest.mark.sweep
@pytest.mark.parametrize(("seconds", "drift"), [(30, 5e-4), (600, -9e-4)])
def test_a_drift(local, seconds, drift):
    fit = local.calibrate_gyro(
        *streams(seconds=seconds, drift=drift), clock_drift=True, max_offset=0.3
    )
    close([fit.clock_drift, fit.time_offset / 20], [drift, 0.13 / 20], 3e-5)


def test_glitches_repeats_and_gaps_are_left_out(local):
    times, rates, times_b, b = streams()
    b, bad = b.as_matrix(), np.arange(600) % 23 == 5
    b[bad], kept = Rotation.random(bad.sum(), 0).as_matrix(), np.abs(times - 10) > 1
    rows = np.sort(np.r_[np.arange(600), 50, 50])
    fit = local.calibrate_gyro(times[kept], rates[kept], times_b[rows], b[rows])
    assert fit.status == Status.OK
    close([angle(fit), fit.time_offset, *fit.bias], [0, 0.13, *BIAS], 1e-3)
    assert not fit.inliers[(bad | (np.abs(times_b + 0.13 - 10) < 1))[rows]].any()


def test_one_axis_still_gives_the_offset_and_the_bias(local):
    fit = local.calibrate_gyro(*streams(path=lambda t: motion(t, (0, 0, 1))))
    assert (fit.status, fit.diagnosis, fit.uncertainty) == (Status.AMBIGUOUS, "one_axis", np.pi)
    close([*fit.weak_axis, fit.time_offset, *fit.bias], [0, 0, 1, 0.13, *BIAS], 1e-3)


@pytest.mark.sweep
def test_a_rest_gives_only_the_bias(local):
    fit = local.calibrate_gyro(*streams(path=lambda t: motion(0 * t)))
    assert (fit.status, fit.uncertainty, fit.time_offset_uncertainty) == (
        Status.AMBIGUOUS,
        np.pi,
        np.inf,
    )
    close(fit.bias, BIAS, 1e-3)


def test_motion_that_repeats_leaves_the_offset_open(local):
    def swinging(t):
        turns = Rotation.from_rotvec(0.3 * np.sin(np.outer(t, [8, 16, 24]) + np.arange(3)))
        return type(X).from_rotation(turns)

    assert local.calibrate_gyro(*streams(path=swinging)).status == Status.AMBIGUOUS


@pytest.mark.sweep
def test_the_usual_mistakes_are_named(local):
    times, rates, times_b, b = streams()
    for given, diagnosis in [
        ((times, rates, times_b, b.inv()), "inverted"),
        ((times, rates[:, [1, 0, 2]], times_b, b), ""),
        ((times, rates, times_b - 4, b), "offset_beyond_search"),
        ((times, np.degrees(rates), times_b, b), "wrong_scale"),
    ]:
        fit = local.calibrate_gyro(*given)
        assert (fit.status, fit.diagnosis) == (Status.NOT_CONVERGED, diagnosis)
        assert fit.suggested_offset is None or abs(fit.suggested_offset - 4.13) < 1e-3
    close(fit.suggested_scale, np.pi / 180, 2e-4)


def test_bad_input_is_named(client):
    times, rates, times_b, b = streams(seconds=2)
    for given, message in [
        ((times, rates[1:], times_b, b), "gyro: has 399 items, but times has 400"),
        ((times, rates * np.nan, times_b, b), r"gyro\[0\]: holds NaN"),
        ((times, rates * 1e200, times_b, b), r"gyro\[0\]: is too large"),
        ((times[:2], rates[:2], times_b, b), "times: needs at least 3"),
        (([], [], times_b, b), "times: needs at least 3"),
        ((times[::-1], rates, times_b, b), r"times\[1\]: is earlier"),
        ((times, rates, times_b + 100, b), "times_b: the streams share fewer than 3 steps"),
    ]:
        with pytest.raises(InvalidInputError, match=message):
            client.calibrate_gyro(*given)


def test_a_drone_against_its_ground_truth(local):
    times, rates, times_b, wxyz, bias = hand_eye.euroc()
    fit = local.calibrate_gyro(times, rates, times_b, wxyz, **EUROC)
    assert fit.status == Status.OK
    assert np.degrees(np.linalg.norm(fit.rotation)) < 0.3
    assert abs(fit.time_offset) < 1.5e-3
    assert np.linalg.norm(fit.bias - bias) < 3e-4
    # Its own offset moves by 2.4 ms from the first eighth of the flight to the last.
    slower = times_b[0] + ((times_b - times_b[0]) / 1.0005).astype(np.int64)
    own, injected = (
        local.calibrate_gyro(times, rates, each, wxyz, clock_drift=True, **EUROC).clock_drift
        for each in (times_b, slower)
    )
    close(injected - own, 5e-4, 5e-6)


def test_a_hand_held_gyro_that_turns_fast(local):
    rows = np.loadtxt(data("imu/broad_07_fast_rotation.csv"), delimiter=",", skiprows=1)
    known = rows[np.isfinite(rows[:, 10])]
    fit = local.calibrate_gyro(
        rows[:, 0], rows[:, 1:4], known[:, 0], known[:, 10:14], format="quat_wxyz", output="rotvec"
    )
    assert fit.status == Status.OK
    assert np.degrees(np.linalg.norm(fit.rotation)) < 0.3
    close(fit.time_offset, 4.17e-3, 2e-4)


def test_a_scale_that_real_gyros_have_is_no_mistake(local):
    times, rates, times_b, b = streams()
    assert local.calibrate_gyro(times, 1.05 * rates, times_b, b).status == Status.OK


def test_a_wide_search_finds_a_slight_and_quick_motion(local):
    def shaking(t):
        return type(X).from_rotation(Rotation.from_rotvec(motion(3 * t).rotation.as_rotvec() / 200))

    fit = local.calibrate_gyro(*streams(path=shaking, offset=3.33, noise=0.01), max_offset=10)
    close(fit.time_offset, 3.33, 1e-3)


@pytest.mark.parametrize("frequency", [0.8, 1.5])
@pytest.mark.parametrize("offset", [0.55, -0.456])
def test_no_twin_of_a_periodic_motion_is_ok(local, frequency, offset):
    def swinging(t):
        phases = 2 * np.pi * frequency * np.outer(t, [1, 2, 1]) + np.arange(3)
        return type(X).from_rotation(Rotation.from_euler("xyz", 0.5 * np.sin(phases)))

    fit = local.calibrate_gyro(*streams(20, 12, offset, path=swinging))
    assert fit.status == Status.AMBIGUOUS


def test_a_few_samples_between_two_of_the_gyro_are_no_error(local):
    times, rates, times_b, b = streams(rate_b=200, offset=0)
    fit = local.calibrate_gyro(times[::100], rates[::100], times_b[1020:1024], b[1020:1024])
    assert fit.status != Status.OK
