"""A magnetometer's calibration, on simulated iron and on the phones' own."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, Status
from tests.imu import FIELD, HARD_IRON, SOFT_IRON, on_turntable, waved
from tests.imu_trials import HEADING, raw_phones
from tests.support import close

RAW = waved(bias=0.08).with_iron()
TUMBLE = Rotation.random(500, 0).apply(FIELD) @ SOFT_IRON.T + HARD_IRON
CORRECTION = np.linalg.inv(SOFT_IRON) * np.cbrt(np.linalg.det(SOFT_IRON))


def heading_errors(imu, fit):
    east, north, _ = imu.truth.apply((imu.mag - fit.offset) @ fit.matrix.T).T
    return np.abs(np.arctan2(east, north))


@pytest.mark.parametrize("unit", [1e-200, 1e-6, 1, 1e200])
def test_an_exact_ellipsoid_is_found_exactly(client, unit):
    fit = client.calibrate_mag(unit * TUMBLE)
    assert (fit.status, fit.diagnosis) == (Status.OK, "")
    close(fit.offset / unit, HARD_IRON, 1e-6)
    close(fit.matrix, CORRECTION, 1e-7)
    close(
        fit.field_strength / unit, np.linalg.norm(FIELD) * np.cbrt(np.linalg.det(SOFT_IRON)), 1e-6
    )


@pytest.mark.parametrize("seed", range(3))
def test_with_a_gyro_ordinary_motion_is_enough(client, seed):
    imu = waved(seed, turn=0.25, bias=0.08).with_iron()
    fit = imu.mag_calibration(client)
    assert fit.ok
    close(fit.offset, HARD_IRON, 1)
    close(fit.matrix, CORRECTION, 0.01)
    assert np.mean(heading_errors(imu, fit) < fit.uncertainty) > 0.95
    assert fit.uncertainty < 0.06


def test_a_delay_and_a_small_turn_against_the_gyro_are_allowed_for(local):
    turn = Rotation.from_rotvec([0.02, -0.03, 0.03]).as_matrix()
    imu = waved().with_iron(turn)
    fit = imu.but(mag=np.roll(imu.mag, 5, axis=0)).mag_calibration(local)
    close(fit.matrix, turn.T, 0.005)
    close(fit.offset, HARD_IRON, 0.5)


@pytest.mark.parametrize("has_gyro", [False, True])
@pytest.mark.parametrize("fault", ["glitches", "magnet", "slow", "held", "rest"])
def test_it_stands_up_to(local, fault, has_gyro):
    imu, rng = waved(turn=1.2).with_iron(), np.random.default_rng(0)
    if fault == "glitches":
        imu.mag[::23] += rng.normal(0, 100, imu.mag[::23].shape)
        imu.mag[100] = 1e300
    elif fault == "magnet":
        imu.mag[imu.during(20, 24)] += [30, -20, 10]
    elif fault == "slow":
        imu.mag[np.arange(6000) % 50 > 0] = np.nan
    elif fault == "held":
        imu.mag[:] = imu.mag[np.arange(6000) // 10 * 10]
    else:
        imu = imu[np.append(np.zeros(60_000, int), np.arange(6000))]
        imu.times[:60_000], imu.gyro[:60_000] = np.linspace(-600, 0, 60_000), 0
        imu.mag[:60_000] += rng.normal(0, 0.3, (60_000, 3))
    fit = imu.mag_calibration(local) if has_gyro else local.calibrate_mag(imu.mag)
    assert fit.ok
    close(fit.offset, HARD_IRON, 1.5)


@pytest.mark.parametrize("has_gyro", [False, True])
@pytest.mark.parametrize("noise", [0, 1])
def test_what_the_motion_leaves_open_is_named(local, has_gyro, noise):
    def calibrated(speed):
        imu = on_turntable(speed, noise=noise, bias=0.02).with_iron(np.eye(3))
        return imu, imu.mag_calibration(local) if has_gyro else local.calibrate_mag(imu.mag)

    _, still = calibrated(0)
    assert (still.status, still.diagnosis, still.uncertainty) == (
        Status.AMBIGUOUS,
        "no_turns",
        np.pi,
    )
    imu, turning = calibrated(0.4)
    assert (turning.status, turning.diagnosis) == (Status.AMBIGUOUS, "one_axis")
    close(turning.weak_axis, [0, 0, 1], 0.06)
    close(turning.offset[:2], HARD_IRON[:2], 0.5)
    assert np.mean(heading_errors(imu, turning) < turning.uncertainty) > 0.95


@pytest.mark.parametrize(
    ("order", "signs", "axes"),
    [
        ([1, 0, 2], [1, 1, -1], "y,x,-z"),
        ([2, 0, 1], 1, "y,z,x"),
        ([0, 1, 2], [1, -1, -1], "x,-y,-z"),
    ],
)
def test_other_axes_are_named(client, order, signs, axes):
    fit = RAW.but(mag=RAW.mag[:, order] * signs).mag_calibration(client)
    assert (fit.status, fit.diagnosis) == (Status.NOT_CONVERGED, "other_axes")
    assert (fit.suggested_axes, fit.uncertainty) == (axes, np.pi)
    close(fit.offset, HARD_IRON[order] * signs, 1)


def test_a_gyro_in_degrees_fits_nothing(local):
    fit = RAW.but(gyro=np.degrees(RAW.gyro)).mag_calibration(local)
    assert (fit.status, fit.diagnosis, fit.uncertainty) == (Status.NOT_CONVERGED, "", np.pi)


@pytest.mark.parametrize(
    ("mag", "options", "message"),
    [
        (TUMBLE[:5], {}, "mag: has 5 readings"),
        (np.nan * TUMBLE, {}, "mag: has 0 readings"),
        (np.where(np.arange(500)[:, None] == 7, np.inf, TUMBLE), {}, r"mag\[7\]"),
        (RAW.mag, {"gyro": RAW.gyro}, "times: is required beside gyro"),
        (RAW.mag, {"accel": RAW.accel[1:]}, "accel: has 5999 items"),
        (RAW.mag, {"times": RAW.times[::-1], "gyro": RAW.gyro}, r"times\[1\]: is earlier"),
    ],
)
def test_bad_input_is_named(client, mag, options, message):
    with pytest.raises(InvalidInputError, match=message):
        client.calibrate_mag(mag, **options)


@pytest.mark.sweep
def test_the_phones_have_their_published_iron_and_the_bound_holds(local):
    held = []
    for trial in raw_phones():
        fit = trial.imu.mag_calibration(local)
        close(fit.offset, (62, -58, 411) if "Nexus" in trial.name else (101, 288, 63), 7)
        found = trial.judged(local, mag_calibration=fit, smooth=True)
        held.append(np.mean(found.errors[HEADING] < np.degrees(fit.uncertainty)))
    assert np.mean(held) > 0.93


def test_an_ellipsoid_from_a_walk_is_right_or_not_ok(local):
    for trial in raw_phones():
        fit = local.calibrate_mag(trial.imu.mag)
        errors = trial.judged(local, mag_calibration=fit, smooth=True).errors[HEADING]
        assert np.mean(errors < np.degrees(fit.uncertainty)) > 0.95
