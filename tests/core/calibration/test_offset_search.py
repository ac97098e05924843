import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, Status
from tests.support import Q, close, data, data_json


def motion(seed, scale=(1, 1, 1)):
    rng = np.random.default_rng(seed)
    paces, phases = rng.uniform(0.3, 3, (4, 3)), rng.uniform(0, 7, (4, 3))
    return lambda t: Rotation.from_rotvec(
        0.4 * np.sin(t[:, None, None] * paces + phases).sum(axis=1) * scale
    )


def streams(path, mount, offset, rates=(200, 30), seconds=60, noise=0.2, glitches=0.05, seed=0):
    """The arguments of `calibrate`, and the true W."""
    rng = np.random.default_rng(seed)
    world = Rotation.random(rng=rng)
    times_a, times_b = (np.arange(int(seconds * rate)) / rate for rate in rates)
    seen = []
    for turns in (path(times_a), world.inv() * path(times_b + offset) * mount):
        errors = rng.normal(0, np.radians(noise), (len(turns), 3))
        errors += (rng.random((len(turns), 1)) < glitches) * rng.normal(0, 0.7, errors.shape)
        seen.append(
            (turns * Rotation.from_rotvec(errors)).as_quat() * rng.choice([-1, 1], (len(turns), 1))
        )
    return [times_a, seen[0], times_b, seen[1]], world


def error(found, truth):
    return np.degrees((Rotation.from_quat(found) * truth.inv()).magnitude())


@pytest.mark.parametrize("seed", range(12))
def test_random_mounts_and_offsets(local, seed):
    mount, offset = Rotation.random(rng=seed), np.random.default_rng(seed).uniform(-0.95, 0.95)
    rates = [(200, 30), (30, 200), (200, 30), (100, 100)][seed % 4]
    given, world = streams(motion(seed), mount, offset, rates, seed=seed)
    fit = local.calibrate(*given, **Q)
    assert fit.status == Status.OK
    assert max(error(fit.rotation, mount), error(fit.world_rotation, world)) < 0.1
    assert abs(fit.time_offset - offset) < 1e-3
    assert 0.35 < np.degrees(fit.rms_error) < 0.6


def test_a_half_turn_mount_without_noise(client):
    mount = Rotation.from_matrix(np.diag([1, -1, -1]))
    given, _ = streams(motion(0), mount, 0, (20, 20), seconds=10, noise=0, glitches=0)
    for max_offset in (0, 1):
        fit = client.calibrate(*given, max_offset=max_offset, output="matrix", **Q)
        close(fit.rotation, mount.as_matrix(), 1e-9)
        close(fit.time_offset, 0, 1e-9)
        assert fit.status == Status.OK


def test_gaps_duplicates_partial_overlap_and_nanoseconds(client):
    mount = Rotation.random(rng=1)
    (times_a, a, times_b, b), _ = streams(motion(1), mount, 0.4)
    rows_a = np.flatnonzero((times_a < 45) & (times_a % 10 > 2)).repeat(2)
    rows_b = np.flatnonzero((times_b > 15) & (times_b % 7 > 1))
    times_a, times_b = (
        np.round(t * 1e9).astype(np.int64) + 17 * 10**17 for t in (times_a[rows_a], times_b[rows_b])
    )
    fit = client.calibrate(times_a, a[rows_a], times_b, b[rows_b], time_unit="ns", **Q)
    assert fit.status == Status.OK
    assert error(fit.rotation, mount) < 0.15
    assert abs(fit.time_offset - 0.4) < 1e-3


@pytest.mark.parametrize("noise", [0, 0.2])
@pytest.mark.parametrize("rates", [(100, 30), (30, 100)])
def test_one_axis_is_ambiguous_and_named(client, noise, rates):
    given, _ = streams(
        motion(2, (0, 1, 0)), Rotation.random(rng=2), 0.2, rates, 20, noise, noise / 4
    )
    fit = client.calibrate(*given, **Q)
    assert fit.status == Status.AMBIGUOUS
    close(fit.weak_axis, [0, 1, 0], 2e-3)
    close(fit.covariance[1, 1], np.pi**2 / 3, 1e-3)
    assert np.degrees(fit.rms_error) < 0.6


def coning(t):
    return Rotation.from_rotvec(np.outer(t, [0, 0, 1])) * Rotation.from_rotvec(
        np.outer(t, [0.7, 0, 0.2])
    )


def periodic(t):
    return Rotation.from_rotvec(
        0.3 * np.column_stack([np.sin(10 * t), np.cos(20 * t), np.sin(10 * t + 1)])
    )


@pytest.mark.parametrize("noise", [0, 0.2])
@pytest.mark.parametrize("path", [motion(0, (0, 0, 0)), coning, periodic])
def test_motion_that_does_not_fix_the_offset_is_ambiguous(local, path, noise):
    given, _ = streams(path, Rotation.random(rng=3), 0.1, seconds=20, noise=noise, glitches=0)
    assert local.calibrate(*given, **Q).status == Status.AMBIGUOUS


@pytest.mark.sweep
@pytest.mark.parametrize("offset", [1.02, -1.3, 4])
def test_an_offset_beyond_the_search_is_not_ok(local, offset):
    given, _ = streams(motion(4), Rotation.random(rng=4), offset, seconds=30)
    assert local.calibrate(*given, **Q).status != Status.OK
    assert abs(local.calibrate(*given, max_offset=5, **Q).time_offset - offset) < 1e-3


def test_covariance_describes_the_error(local):
    mount, scores = Rotation.random(rng=5), []
    for seed in range(60):
        given, _ = streams(motion(5), mount, 0, (30, 50), seconds=10, glitches=0, seed=seed)
        fit = local.calibrate(*given, max_offset=0, **Q)
        miss = (Rotation.from_quat(fit.rotation) * mount.inv()).as_rotvec()
        scores.append(miss @ np.linalg.solve(fit.covariance, miss))
    assert 2 < np.mean(scores) < 4


def test_streams_that_do_not_overlap(client):
    turns = Rotation.random(5, 0)
    with pytest.raises(
        InvalidInputError, match=r"do not overlap.*0\.0 to 4\.0 s.*100\.0 to 104\.0 s"
    ):
        client.calibrate(np.arange(5), turns, np.arange(5) + 100, turns)


def test_robot_arm(client):
    hand, eye = (
        np.loadtxt(data(f"hand_eye/robot_arm_{name}.csv"), delimiter=",")
        for name in ("hand", "eye")
    )
    expected = data_json("expected.json")["hand_eye"]["robot_arm"]
    fit, shifted = (
        client.calibrate(hand[:, 0] + shift, hand[:, 4:], eye[:, 0], eye[:, 4:], **Q)
        for shift in (0, 0.3)
    )
    assert fit.status == Status.OK
    assert error(fit.rotation, Rotation.from_quat(expected["mount_xyzw"])) < 0.3
    assert abs(fit.time_offset - expected["time_offset_s"]) < 5e-3
    assert np.degrees(fit.rms_error) <= 0.65
    close(shifted.time_offset - fit.time_offset, 0.3, 1e-4)


def resting(path):
    return lambda t: path(np.clip(t, 20, 40))


@pytest.mark.parametrize("seed", range(4))
def test_a_long_rest_does_not_outvote_the_motion(local, seed):
    mount = Rotation.random(rng=seed)
    for scale, status in (((1, 1, 1), Status.OK), ((0, 0, 1), Status.AMBIGUOUS)):
        (times_a, a, times_b, b), _ = streams(
            resting(motion(seed, scale)), mount, 0.1, noise=0, glitches=0, seed=seed
        )
        fit = local.calibrate(times_a, a.round(3), times_b, b.round(3), **Q)
        assert fit.status == status
        assert abs(fit.time_offset - 0.1) < 1e-3
        # Three decimals are steps of 0.11°, and at rest their error does not average out.
        assert status != Status.OK or error(fit.rotation, mount) < 0.11


def test_a_wide_search_finds_a_short_overlap(local):
    mount, path = Rotation.random(rng=0), motion(0)
    times_a, times_b = np.arange(0, 60, 0.005), np.arange(50, 110, 1 / 30)
    fit = local.calibrate(
        times_a, path(times_a), times_b, path(times_b + 3) * mount, max_offset=10, **Q
    )
    assert fit.status == Status.OK
    close(fit.time_offset, 3, 1e-4)


@pytest.mark.parametrize("steps", [[0.0001, 0.0099], [0.001, 0.001, 0.013]])
def test_stamps_that_come_in_bunches(local, steps):
    mount, path = Rotation.random(rng=0), motion(0)
    times_a, times_b = np.cumsum(steps * 3000), np.arange(0.005, 30, 0.05)
    fit = local.calibrate(times_a, path(times_a), times_b, path(times_b + 0.1) * mount, **Q)
    assert fit.status == Status.OK
    close(fit.time_offset, 0.1, 1e-4)


@pytest.mark.parametrize(
    ("scale", "status"), [((1, 1, 1), Status.OK), ((1, 0, 0), Status.AMBIGUOUS)]
)
def test_many_glitches(local, scale, status):
    given, _ = streams(motion(6, scale), Rotation.random(rng=6), 0.3, glitches=0.15)
    fit = local.calibrate(*given, **Q)
    assert fit.status == status
    close(fit.time_offset, 0.3, 2e-3)
