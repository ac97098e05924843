"""What a calibration says of its own fit."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import Status
from tests import recordings
from tests.support import close, data

TIMES, MOUNT = np.arange(2500) / 50, Rotation.random(rng=1)


def motion(t):
    angles = (
        0.6 * np.sin(1.3 * t),
        0.5 * np.sin(2.9 * t + 1),
        np.sin(0.7 * t) + 0.4 * np.sin(3.7 * t),
    )
    return Rotation.from_euler("xyz", np.column_stack(angles))


def seen(t, noise=0.002):
    errors = np.random.default_rng(0).normal(0, noise, (len(t), 3))
    return motion(t) * MOUNT * Rotation.from_rotvec(errors)


def untimed(client, a, b, **options):
    return client.calibrate(np.arange(len(a)), a, np.arange(len(b)), b, max_offset=0, **options)


def error(fit, mount):
    return (Rotation.from_matrix(fit.rotation) * mount.inv()).magnitude()


@pytest.mark.sweep
@pytest.mark.parametrize("count", [4, 10, 40])
def test_gaussian_noise_is_held_as_often_as_promised(local, count):
    rng, held = np.random.default_rng(count), []
    for _ in range(500):
        a, noise = (Rotation.from_rotvec(rng.normal(0, s, (count, 3))) for s in (0.5, 0.005))
        fit = untimed(local, a, a * MOUNT * noise)
        assert fit.status == Status.OK
        held.append(error(fit, MOUNT) <= fit.uncertainty)
    assert 0.93 <= np.mean(held) <= 0.99


def test_the_limit_decides_the_status(client):
    a, b = motion(TIMES[::50]), seen(TIMES[::50])
    bound = untimed(client, a, b).uncertainty
    assert untimed(client, a, b, max_uncertainty=1.01 * bound).status == Status.OK
    assert untimed(client, a, b, max_uncertainty=0.99 * bound).status == Status.AMBIGUOUS


@pytest.mark.parametrize("order", [np.repeat, np.tile])
def test_repeating_each_pose_adds_no_evidence(local, order):
    a, b, rows = motion(TIMES[::250]), seen(TIMES[::250]), order(np.arange(10), 50)
    again, once = untimed(local, a[rows], b[rows]), untimed(local, a, b)
    np.testing.assert_allclose(again.uncertainty, once.uncertainty, rtol=0.05)


def test_an_inverted_arm_is_named(client):
    angles = [(20, 30, 30), (0, 30, 30), (30, -30, 0), (10, -20, -10), (10, 20, 10), (-20, 10, 30)]
    a = Rotation.from_euler("xyz", angles, degrees=True)
    fit = untimed(client, a, (a * Rotation.from_euler("z", 90, degrees=True)).inv())
    assert (fit.status, fit.diagnosis, fit.uncertainty) == (Status.NOT_CONVERGED, "inverted", np.pi)


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["kuka_1", "kuka_2", "eth_robot_arm", "wise_tag_0_cam_0"])
def test_real_pairs_are_ok_unless_inverted(local, name):
    rows = np.loadtxt(data(f"hand_eye/{name}_pairs.csv"), delimiter=",", skiprows=1)
    a, b = Rotation.from_quat(rows[:, 3:7]), Rotation.from_quat(rows[:, 10:])
    fit = untimed(local, a, b)
    assert (fit.status, fit.diagnosis) == (Status.OK, "")
    assert (
        untimed(local, a, b.inv()).diagnosis == untimed(local, a.inv(), b).diagnosis == "inverted"
    )


def test_an_inverted_pan_and_tilt_is_named_although_it_nearly_fits(local):
    angles = np.random.default_rng(0).normal(0, 0.05, (50, 2))
    a = Rotation.from_euler("ZY", angles)
    assert untimed(local, a, (a * MOUNT).inv()).diagnosis == "inverted"


@pytest.mark.sweep
@pytest.mark.parametrize("name", recordings.HAND_EYE)
def test_mistakes_in_real_streams_are_named(local, name):
    hand, eye, reference = recordings.hand_and_eye(name)
    fit = local.calibrate(hand.times, hand.turns, eye.times, eye.turns)
    assert (fit.status, fit.inliers.mean() > 0.95) == (Status.OK, True)
    assert error(fit, Rotation.from_quat(reference["X"][3:])) < fit.uncertainty < np.radians(2)
    assert (
        local.calibrate(hand.times, hand.turns, eye.times, eye.turns.inv()).diagnosis == "inverted"
    )
    late = local.calibrate(hand.times, hand.turns, eye.times + 4, eye.turns)
    close(late.suggested_offset, reference["time_offset_s"] - 4, 0.01)


@pytest.mark.sweep
@pytest.mark.parametrize("noise", [0, 0.002])
@pytest.mark.parametrize("stride", [1, 3])
def test_a_clock_step_shows_in_the_inliers(client, noise, stride):
    b = seen(TIMES + 0.3 * (TIMES > 30), noise)
    fit = client.calibrate(TIMES[::stride], motion(TIMES[::stride]), TIMES, b)
    assert (fit.status, fit.diagnosis) == (Status.NOT_CONVERGED, "stretch_dropped")
    assert fit.inliers[(TIMES > 0.1) & (TIMES < 29.9)].all()
    assert not fit.inliers[TIMES > 30.1].any()


def test_inliers_are_the_samples_of_b_that_were_used(client):
    b, glitches = seen(TIMES).as_quat(), [7, 500, 501]
    b[glitches] = [0, 0, 0, 1]
    fit = client.calibrate(
        TIMES[:2000], motion(TIMES[:2000]), TIMES, b, max_offset=0, format="quat_xyzw"
    )
    assert (fit.status, fit.diagnosis, fit.suggested_offset) == (Status.OK, "", None)
    assert np.flatnonzero(~fit.inliers).tolist() == [*glitches, *range(2000, 2500)]


def test_four_pairs_that_fit_among_five_are_too_few(local):
    a = motion(TIMES[:250:50])
    b = Rotation.concatenate([(a * MOUNT)[:4], a[4] * MOUNT * Rotation.from_rotvec([0.3, 0, 0])])
    fit = untimed(local, a, b)
    assert (fit.status, fit.diagnosis) == (Status.NOT_CONVERGED, "too_few_inliers")
    assert fit.inliers.tolist() == [True] * 4 + [False]


@pytest.mark.sweep
@pytest.mark.parametrize(("offset", "max_offset"), [(3, 1), (-25, 1), (1.05, 1), (0.3, 0)])
@pytest.mark.parametrize("stride", [1, 3])
def test_an_offset_beyond_the_search_is_found(local, offset, max_offset, stride):
    a = TIMES[::stride], motion(TIMES[::stride])
    fit = local.calibrate(*a, TIMES, seen(TIMES + offset), max_offset=max_offset)
    assert (fit.status, fit.diagnosis) == (Status.NOT_CONVERGED, "offset_beyond_search")
    close(fit.suggested_offset, offset, 1e-3)


def test_unrelated_streams_fail_without_a_diagnosis(local):
    fit = local.calibrate(TIMES, motion(TIMES), TIMES, motion(TIMES**1.3 / 2))
    assert (fit.status, fit.diagnosis) == (Status.NOT_CONVERGED, "")


def slight_motion(seed):
    """3° about three axes, seen with 0.6° of noise on each."""
    rng, times = np.random.default_rng(seed), TIMES[:500]
    angles = np.sin(np.outer(times, [1.3, 2.9, 0.7]) + rng.uniform(0, 7, 3))
    a = Rotation.from_rotvec(3 * angles, degrees=True)
    return times, a, times, a * MOUNT * Rotation.from_rotvec(rng.normal(0, 0.6, (500, 3)), True)


@pytest.mark.sweep
@pytest.mark.parametrize("clock_drift", [False, True])
def test_slight_motion_in_noise_is_ok_with_or_without_a_clock_drift(local, clock_drift):
    fits = [local.calibrate(*slight_motion(seed), clock_drift=clock_drift) for seed in range(10)]
    assert all(fit.status == Status.OK and error(fit, MOUNT) < np.radians(2) for fit in fits)
    assert sum(error(fit, MOUNT) < fit.uncertainty for fit in fits) >= 9


def test_over_half_of_the_samples_may_be_wrong(local):
    b, wrong = seen(TIMES).as_quat(), np.arange(len(TIMES)) % 5 < 3
    b[wrong] = Rotation.random(wrong.sum(), 0).as_quat()
    fit = local.calibrate(TIMES, motion(TIMES), TIMES, Rotation.from_quat(b))
    assert (fit.status, fit.inliers[wrong].any()) == (Status.OK, False)
    assert error(fit, MOUNT) < 1e-3


@pytest.mark.parametrize(("axes", "diagnosis"), [([0, 0, 1], "one_axis"), ([0, 0, 0], "no_turns")])
@pytest.mark.parametrize("clock_drift", [False, True])
def test_the_rotation_model_names_a_motion_that_is_too_poor(client, axes, diagnosis, clock_drift):
    a = Rotation.from_rotvec(motion(TIMES).as_rotvec() * axes)
    b = a * motion(TIMES).inv() * seen(TIMES)
    fit = client.calibrate(TIMES, a, TIMES, b, clock_drift=clock_drift)
    assert (fit.status, fit.diagnosis, fit.uncertainty) == (Status.AMBIGUOUS, diagnosis, np.pi)


@pytest.mark.parametrize("seed", range(3))
def test_unrelated_slight_motions_are_neither_ok_nor_blamed_on_the_offset(local, seed):
    times, rng = TIMES[:500], np.random.default_rng(seed)
    a, b = (np.sin(np.outer(times, rng.uniform(0.3, 3, 3))) / 40 for _ in range(2))
    fit = local.calibrate(times, a, times, b, format="rotvec")
    assert fit.status != Status.OK
    assert fit.suggested_offset is None


def test_the_weak_axis_is_the_one_that_the_motion_moves_least(local):
    a = motion(TIMES[::50])
    *_, directions = np.linalg.svd(a.as_matrix().mean(axis=0))
    fit = untimed(local, a, seen(TIMES[::50]))
    close(np.cross(fit.weak_axis, directions[0]), 0, 1e-3)
