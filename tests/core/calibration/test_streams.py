"""Timed poses, with a lever arm or a drifting clock."""

import numpy as np
import pytest

from rotamend import InvalidInputError, Status
from tests.core.calibration.rigs import W, X, errors, motion, noisy, pose, scaled, seen
from tests.hand_eye import as_poses
from tests.recordings import HAND_EYE, hand_and_eye, trajectory
from tests.support import close


def streams(rates=(200, 30), seconds=20, offset=0.13, drift=0.0, noise=1.0, path=motion):
    times_a, times_b = (np.arange(int(seconds * rate)) / rate for rate in rates)
    a = noisy(path(times_a), noise * 5e-4, noise * 5e-4, 1)
    b = seen(path(times_b + offset + drift * times_b), noise * 2e-3, noise * 2e-3)
    return [times_a + 1000, a, times_b + 1000, b]


@pytest.mark.parametrize("rates", [(200, 30), (30, 200), (100, 100)])
@pytest.mark.parametrize("model", ["rigid", "similarity"])
def test_the_lever_arm_and_the_offset_lie_within_their_bounds(client, rates, model):
    given = streams(rates)
    given[3] = scaled(given[3], 1 if model == "rigid" else 0.2)
    fit = client.calibrate(*given, model=model)
    assert fit.status == Status.OK
    angle, length = errors(fit)
    assert angle < fit.uncertainty < 1e-3
    assert length < fit.translation_uncertainty < 1e-3
    assert abs(fit.time_offset - 0.13) < fit.time_offset_uncertainty < 5e-4
    close(fit.world_rotation, W.as_matrix(), 2e-3)
    close(fit.scale, 1 if model == "rigid" else 5, 2e-3)
    assert fit.inliers.shape == given[2].shape
    assert fit.inliers[:-40].mean() > 0.99


def test_rotations_alone_now_bound_their_offset_too(client):
    fit = client.calibrate(*streams())
    assert abs(fit.time_offset - 0.13) < fit.time_offset_uncertainty < 5e-4
    assert fit.translation is fit.clock_drift is None
    assert client.calibrate(*streams(offset=0), max_offset=0).time_offset_uncertainty is None


@pytest.mark.sweep
@pytest.mark.parametrize("model", ["rotation", "rigid"])
@pytest.mark.parametrize("rates", [(100, 20), (20, 100)])
@pytest.mark.parametrize(("seconds", "drift"), [(30, 5e-4), (1500, -9e-4)])
def test_a_drift_is_found_even_where_it_outgrows_the_search(local, model, rates, seconds, drift):
    fit = local.calibrate(
        *streams(rates, seconds, drift=drift), model=model, clock_drift=True, max_offset=0.3
    )
    assert fit.status == Status.OK
    close(fit.clock_drift, drift, 2e-5)
    close(fit.time_offset, 0.13, 4e-4)


def test_a_fixed_offset_holds_at_the_start(local):
    fit = local.calibrate(
        *streams(offset=0, drift=5e-4), model="rigid", clock_drift=True, max_offset=0
    )
    assert fit.time_offset == 0
    close(fit.clock_drift, 5e-4, 1e-5)


def test_glitches_and_gaps_are_left_out(local):
    times_a, a, times_b, b = streams()
    a, b, bad = a.as_matrix(), b.as_matrix(), np.arange(600) % 10 == 5
    b[bad, :3, 3] += 0.3
    a[::97, :3, 3] -= 1
    kept = np.abs(times_a - 1010) > 1
    fit = local.calibrate(times_a[kept], a[kept], times_b, b, model="rigid", format="pose")
    assert fit.status == Status.OK
    assert max(*errors(fit), abs(fit.time_offset - 0.13)) < 1e-3
    assert not fit.inliers[bad | (np.abs(times_b + 0.13 - 1010) < 1)].any()


def test_a_car_gives_all_but_the_height(local):
    fit = local.calibrate(*streams(path=lambda t: motion(t, (0, 0, 1))), model="rigid")
    assert (fit.status, fit.diagnosis) == (Status.AMBIGUOUS, "one_axis")
    close(fit.translation, X.translation * [1, 1, 0], 1e-3)
    assert errors(fit)[0] < fit.uncertainty < 1e-3
    assert abs(fit.time_offset - 0.13) < fit.time_offset_uncertainty < 1e-3


def test_without_turns_the_positions_give_the_offset(local):
    def sliding(t):
        return pose(motion(t).translation, motion(0 * t).rotation)

    fit = local.calibrate(*streams(path=sliding, offset=-0.6), model="rigid")
    assert (fit.status, fit.diagnosis) == (Status.AMBIGUOUS, "no_turns")
    close([errors(fit)[0], fit.time_offset], [0, -0.6], 1e-3)


def test_a_steady_circle_fixes_no_clock(local):
    def circling(t):
        turn = type(X.rotation).from_rotvec(np.outer(t, [0, 0, 0.5]))
        return pose(turn.apply([3, 0, 0]), turn)

    fit = local.calibrate(*streams(path=circling), model="rigid")
    assert (fit.status, fit.uncertainty, fit.time_offset_uncertainty) == (
        Status.AMBIGUOUS,
        np.pi,
        np.inf,
    )


@pytest.mark.sweep
@pytest.mark.parametrize("rates", [(200, 30), (30, 200)])
def test_the_usual_mistakes_are_named(local, rates):
    *rest, b = streams(rates)
    for other, diagnosis in [(b.inv(), "inverted"), (scaled(b, 1000), "wrong_scale")]:
        fit = local.calibrate(*rest, other, model="rigid")
        assert (fit.status, fit.diagnosis) == (Status.NOT_CONVERGED, diagnosis)
    fit = local.calibrate(*streams(rates, offset=3), model="rigid")
    assert (fit.status, fit.diagnosis) == (Status.NOT_CONVERGED, "offset_beyond_search")
    close(fit.suggested_offset, 3, 1e-3)


def test_a_lever_arm_needs_poses(client):
    times_a, a, times_b, b = streams(seconds=2)
    with pytest.raises(InvalidInputError, match='rotations_b: must have the format "pose"'):
        client.calibrate(times_a, a, times_b, b.rotation, model="rigid")


@pytest.mark.parametrize("name", HAND_EYE)
def test_the_public_recordings(local, name):
    hand, eye, known = hand_and_eye(name)

    def fitted(times, **options):
        poses = hand.times, as_poses(hand), times, as_poses(eye)
        return local.calibrate(*poses, model="rigid", format="pose", **options)

    fit = fitted(eye.times)
    assert fit.status == Status.OK
    assert np.linalg.norm(fit.translation - known["X"][:3]) < 0.01
    close(fit.time_offset, known["time_offset_s"], 3e-3)
    slower = eye.times[0] + (eye.times - eye.times[0]) / 1.0005
    own, injected = (fitted(each, clock_drift=True).clock_drift for each in (eye.times, slower))
    close(injected - own, 5e-4, 5e-6)


def test_a_drone_against_its_ground_truth_has_no_lever_arm(local):
    estimate, truth = trajectory("EuRoC V102")
    poses = truth.times, as_poses(truth), estimate.times, as_poses(estimate)
    fit = local.calibrate(*poses, model="similarity", format="pose")
    assert np.linalg.norm(fit.translation) < fit.translation_uncertainty
    close(fit.scale, 1, 0.05)


def test_a_drift_is_found_from_a_pose_every_half_minute(local):
    given = streams((20, 1 / 30), seconds=1500, drift=2e-5)
    close(local.calibrate(*given, clock_drift=True).clock_drift, 2e-5, 2e-6)


def test_an_exact_sensor_at_a_steady_rate_fixes_no_clock(local):
    def coning(t):
        first, second = (type(X.rotation).from_rotvec(np.outer(t, v)) for v in np.eye(3)[1:])
        return pose(np.zeros((len(t), 3)), first * second)

    times = np.arange(2000) / 100
    fit = local.calibrate(times, coning(times), times[::3], seen(coning(times[::3]), 0.002))
    assert (fit.status, fit.time_offset_uncertainty) == (Status.AMBIGUOUS, np.inf)


def test_a_sensor_that_slows_down_leaves_no_gaps(local):
    times_a, times_b = np.r_[0 : 20 : 1 / 30, 20:30:0.1], np.arange(21, 29, 0.1)
    fit = local.calibrate(times_a, motion(times_a), times_b, seen(motion(times_b + 0.2), 0.002))
    assert (fit.status, fit.inliers.all()) == (Status.OK, True)


def test_a_clock_drift_is_sought_where_the_streams_overlap(local):
    times_a, times_b = np.arange(200, 205, 0.01), np.arange(0, 300, 0.05)
    given = times_a, motion(times_a), times_b, seen(motion(times_b + 0.2), 0.002)
    fit = local.calibrate(*given, clock_drift=True)
    close(fit.time_offset + 202.5 * fit.clock_drift, 0.2, 1e-3)
