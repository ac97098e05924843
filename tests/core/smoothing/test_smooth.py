"""Made-up tracks, whose truth is known."""

import numpy as np
import pytest
from scipy.interpolate import make_smoothing_spline
from scipy.spatial.transform import RigidTransform, Rotation

from rotamend import InvalidInputError, Status
from tests.support import Q, close, same_bits
from tests.tracks import jittered, rates_of, rms_degrees, swaying

TIMES = np.arange(900) / 30
UNEVEN = np.cumsum(np.random.default_rng(0).uniform(0.3, 1.7, 900)) / 30
MOTION, FAST = swaying(), swaying(5, 15)
TRUTH = MOTION(TIMES)
PATH = np.sin(np.outer(TIMES, [0.5, 0.9, 1.3]))


def burst(t):
    return Rotation.from_rotvec(FAST(t).as_rotvec() * np.exp(-((t - 15) ** 2))[:, None])


def spin(t):
    return Rotation.from_rotvec(np.outer(t, [3.6, 0, 4.8]))


def errors(fit, truth):
    return (truth.inv() * fit.as_scipy()).magnitude()


def spoilt(seed=0, degrees=1.0):
    """With a tenth of the samples anywhere, and three runs of wrong poses."""
    rng, samples = np.random.default_rng(seed), jittered(TRUTH, degrees, seed)
    is_bad = (rng.random(900) < 0.1) & (abs(np.arange(900) - 450) < 440)
    samples[is_bad] = Rotation.random(is_bad.sum(), rng=rng)
    for rows in slice(100, 108), slice(400, 415), slice(700, 720):
        samples[rows], is_bad[rows] = samples[rows] * Rotation.from_rotvec([0, 1.6, 0]), True
    return samples, is_bad


@pytest.mark.parametrize("times", [TIMES, UNEVEN, TIMES[abs(TIMES - 12) > 2]])
@pytest.mark.parametrize("motion", [MOTION, FAST, spin, lambda t: spin(0 * t + 1)])
def test_exact_input_comes_back(client, times, motion):
    path = np.sin(np.outer(times, [0.5, 0.9, 1.3])) + 4e6
    fit = client.smooth(times, motion(times), positions=path)
    assert (fit.ok.all(), fit.inliers.all()) == (True, True)
    assert errors(fit, motion(times)).max() < 1e-9
    close(fit.position, path, 1e-8)
    assert np.median(abs(fit.angular_velocity - rates_of(motion, times))) < 2e-3
    assert (
        np.median(abs(fit.velocity - [0.5, 0.9, 1.3] * np.cos(np.outer(times, [0.5, 0.9, 1.3]))))
        < 1e-6
    )


@pytest.mark.parametrize("degrees", [0.01, 0.3, 3])
@pytest.mark.parametrize("motion", [MOTION, burst, spin])
def test_noise_is_found_and_reduced(local, degrees, motion):
    fit = local.smooth(UNEVEN, samples := jittered(motion(UNEVEN), degrees))
    assert 0.85 < np.degrees(fit.noise) / degrees < 1.15
    assert rms_degrees(errors(fit, motion(UNEVEN))) < 0.7 * np.sqrt(3) * degrees
    differences = (samples[:-2].inv() * samples[2:]).as_rotvec() / (UNEVEN[2:] - UNEVEN[:-2])[
        :, None
    ]
    rates = rates_of(motion, UNEVEN)
    assert rms_degrees(fit.angular_velocity - rates) < rms_degrees(differences - rates[1:-1])
    assert (errors(fit, motion(UNEVEN)) <= fit.uncertainty).all()


def test_a_given_bandwidth_gives_scipys_smoothing_spline(local):
    """A random walk makes the spline a cubic one, whose penalty is the bandwidth's fourth power."""
    walk = np.cumsum(np.random.default_rng(0).normal(size=(900, 3)), axis=0)
    fit = local.smooth(TIMES, TRUTH, positions=walk, bandwidth=6, at=TIMES[5:-5] + 0.01)
    peer = make_smoothing_spline(TIMES, walk, lam=30 / (2 * np.pi * 6) ** 4)
    # The robust weights move it a little.
    assert np.median(abs(fit.position - peer(TIMES[5:-5] + 0.01))) < 0.04
    assert fit.bandwidth == pytest.approx(6)


def test_a_given_noise_is_used(local):
    samples = jittered(TRUTH, 1)
    loose, tight = (local.smooth(TIMES, samples, noise=np.radians(each)) for each in (5, 0.5))
    assert loose.noise == pytest.approx(np.radians(5))
    assert loose.bandwidth < 0.8 * tight.bandwidth


@pytest.mark.parametrize("seed", range(4))
def test_glitches_and_runs_of_them_are_dropped(client, seed):
    samples, is_bad = spoilt(seed)
    fit = client.smooth(TIMES, samples)
    assert not fit.inliers[is_bad].any()
    assert fit.inliers[~is_bad].mean() > 0.98
    assert rms_degrees(errors(fit, TRUTH)) < 1.7
    assert (errors(fit, TRUTH) <= fit.uncertainty).all()


def test_a_glitch_in_exact_input_or_in_its_positions_is_dropped(local):
    """The glitch is half of a step."""
    samples, path = MOTION(TIMES), PATH.copy()
    samples[300], path[600] = samples[300] * Rotation.from_rotvec([0, 0.05, 0]), 50
    fit = local.smooth(TIMES, samples, positions=path)
    assert not fit.inliers[300]
    assert errors(fit, TRUTH).max() < 1e-5
    close(fit.position, PATH, 1e-6)


@pytest.mark.parametrize("degrees", [0.3, 1, 10])
def test_a_glitch_in_exact_input_is_never_amplified(local, degrees):
    for row in range(40, 300, 13):
        samples = TRUTH[:340]
        samples[row] = samples[row] * Rotation.from_rotvec([0, degrees, 0], degrees=True)
        found = np.degrees(errors(local.smooth(TIMES[:340], samples), TRUTH[:340]))
        assert found.max() < min(degrees, 1) + 1e-6


@pytest.mark.parametrize(("motion", "degrees"), [(MOTION, 10), (swaying(2, 6), 30)])
@pytest.mark.parametrize("start", [100, 333, 700])
def test_a_run_is_dropped_whose_jumps_are_only_a_few_steps_long(local, motion, degrees, start):
    is_bad = (np.arange(900) >= start) & (np.arange(900) < start + 40)
    offsets = Rotation.from_rotvec(np.outer(is_bad, [0.6, 0, 0.8]) * degrees, degrees=True)
    fit = local.smooth(TIMES, jittered(motion(TIMES), 0.1) * offsets)
    assert not fit.inliers[is_bad].any()
    assert (errors(fit, motion(TIMES)) <= fit.uncertainty)[fit.ok].all()


@pytest.mark.parametrize("length", [4, 12])
def test_a_frozen_wrong_pose_is_dropped_and_casts_no_doubt(local, length):
    samples = jittered(TRUTH[:80], 0.1)
    samples[30 : 30 + length] = samples[30] * Rotation.from_rotvec([0, 0.8, 0])
    fit = local.smooth(TIMES[:80], samples)
    assert np.flatnonzero(~fit.inliers).tolist() == list(range(30, 30 + length))
    assert fit.ok[fit.inliers].all()


@pytest.mark.parametrize("degrees", [7, 15])
def test_a_glitch_with_a_repeated_stamp_costs_no_good_samples(local, degrees):
    rows = np.insert(np.arange(400), 153, 153)
    is_bad = np.isin(rows, np.r_[150:154, 210:214])
    for seed in range(20):
        truth, axis = swaying(seed=seed)(TIMES[rows]), Rotation.random(rng=seed).apply([1, 0, 0])
        offsets = Rotation.from_rotvec(np.outer(is_bad, axis) * degrees, degrees=True)
        fit = local.smooth(TIMES[rows], jittered(truth, 0.1, seed) * offsets)
        assert np.sum(~fit.inliers & ~is_bad) < 16
        assert np.degrees(errors(fit, truth).max()) < degrees


def test_lost_frames_under_even_stamps_are_no_jumps(local):
    truth = MOTION(TIMES + (TIMES > 10) / 30 + (TIMES > 20) / 15)
    fit = local.smooth(TIMES, jittered(truth, 0.05))
    assert (fit.ok.mean() > 0.99, fit.inliers.mean() > 0.97) == (True, True)


@pytest.mark.parametrize("degrees", [0, 0.001, 0.02])
@pytest.mark.parametrize("hertz", [1, 1.037])
def test_sharp_reversals_are_followed(local, degrees, hertz):
    """They fall on samples, or between them."""
    times = np.arange(950) / 100
    sweep = np.outer(abs(hertz * times % 2 - 1), [0, 0, 1.5])
    truth = Rotation.from_rotvec(sweep)
    fit = local.smooth(times, jittered(truth, degrees), positions=sweep)
    assert fit.inliers.all()
    assert rms_degrees(errors(fit, truth)) < degrees + 2e-4
    close(fit.position, sweep, 1e-4)


@pytest.mark.parametrize("degrees", [0, 0.005, 0.1])
@pytest.mark.parametrize(("seconds", "end"), [(0.3, 1.0), (0.5, 1.0), (0.5, 0.5)])
def test_a_short_motion_between_rests_is_no_glitch(local, degrees, seconds, end):
    """A nod, or a quarter turn."""
    phase = np.pi * end * np.clip((TIMES - 10) / seconds, 0, 1)
    truth = Rotation.from_rotvec(np.outer(np.sin(phase) ** 2, [0, 0, 0.5 if end == 1 else 1.57]))
    fit = local.smooth(TIMES, jittered(truth, degrees))
    assert np.degrees(errors(fit, truth).max()) < 1


@pytest.mark.parametrize("hold", [2, 3, 10])
def test_samples_that_a_logger_repeats_count_once(local, hold):
    fit = local.smooth(TIMES, TRUTH[np.arange(900) // hold * hold])
    assert np.flatnonzero(fit.inliers).tolist() == list(range(0, 900, hold))
    assert np.degrees(np.median(errors(fit, TRUTH))) < 0.5


@pytest.mark.parametrize("burst", [2, 5])
def test_stamps_may_come_in_bursts(local, burst):
    times = TIMES[np.arange(900) // burst * burst] + np.arange(900) % burst * 1e-5
    fit = local.smooth(times, jittered(MOTION(times), 0.5))
    assert rms_degrees(errors(fit, MOTION(times))) < 0.6


@pytest.mark.parametrize("row", [0, 450])
def test_a_sentinel_among_the_positions_spoils_no_other(local, row):
    path = PATH + np.random.default_rng(0).normal(0, 1e-3, PATH.shape)
    path[row] = 3e38
    close(local.smooth(TIMES, TRUTH, positions=path).position[1:], PATH[1:], 4e-3)


@pytest.mark.parametrize("noise", [1e-300, 1e160])
def test_an_extreme_noise_gives_finite_results(local, noise):
    assert np.isfinite(local.smooth(TIMES, jittered(TRUTH, 1), noise=noise).rotation).all()


def test_turning_the_world_or_the_body_turns_the_result_and_signs_do_not_matter(local):
    samples, (world, body) = spoilt()[0], Rotation.random(2, rng=1)
    path = PATH + np.random.default_rng(0).normal(0, 0.01, PATH.shape)
    fit = local.smooth(TIMES, samples.as_quat(), positions=path, **Q)
    turned = local.smooth(TIMES, world * samples * body, positions=1000 * world.apply(path) + 5)
    assert errors(turned, world * fit.as_scipy() * body).max() < 1e-8
    close(turned.angular_velocity, body.inv().apply(fit.angular_velocity), 1e-7)
    close(turned.velocity / 1000, world.apply(fit.velocity), 1e-7)
    signs = np.random.default_rng(0).choice([-1, 1], (900, 1))
    flipped = local.smooth(TIMES, samples.as_quat() * signs, positions=path, **Q)
    same_bits(flipped.rotation, fit.rotation)
    assert (np.sum(fit.rotation[1:] * fit.rotation[:-1], axis=1) > 0).all()


@pytest.mark.parametrize("name", ["C2", "D2", "O"])
@pytest.mark.parametrize("run", [1, 150])
def test_flips_within_a_group_are_undone(client, name, run):
    group, rng = Rotation.create_group(name), np.random.default_rng(1)
    is_flipped = (np.arange(900) // run % 3 == 0) if run > 1 else rng.random(900) < 0.4
    samples = jittered(TRUTH, 1)
    flips = group[rng.integers(len(group), size=900 // run).repeat(run)]
    samples[is_flipped] = (samples * flips)[is_flipped]
    fit = client.smooth(TIMES, samples, symmetry=group)
    assert (fit.inliers.all(), fit.ok.all()) == (True, True)
    assert rms_degrees(errors(fit, TRUTH)) < 1


@pytest.mark.parametrize("name", ["C2", "D2", "O"])
@pytest.mark.parametrize("gap", [15, 30])
def test_a_body_that_turns_on_through_a_gap_is_unflipped_after_it(local, name, gap):
    rows = np.r_[: 165 - gap, 165:300]
    truth = Rotation.from_rotvec(np.outer(TIMES[rows], [1, 0, 0]))
    flips = Rotation.from_rotvec(np.outer((rows >= 165) & (rows < 260), [0, 0, np.pi]))
    samples = jittered(truth, 0.3) * flips
    fit = local.smooth(TIMES[rows], samples, symmetry=Rotation.create_group(name))
    assert np.degrees(errors(fit, truth).max()) < 0.5


def test_a_group_is_completed_from_its_generators(local):
    samples = TRUTH * Rotation.from_rotvec(np.outer(np.arange(900) % 5 % 4, [0, 0, np.pi / 2]))
    fit = local.smooth(TIMES, samples.as_quat(), symmetry=[[0, 0, 0.5**0.5, 0.5**0.5]], **Q)
    assert errors(fit, TRUTH).max() < 1e-9
    with pytest.raises(InvalidInputError, match="symmetry: makes no group"):
        local.smooth(TIMES, samples, symmetry=Rotation.random(2, rng=0))


def test_any_turn_about_an_axis_is_undone(client):
    axis, spins = np.array([0, 0.6, 0.8]), np.random.default_rng(0).uniform(-3, 3, 900)
    samples = jittered(TRUTH, 1) * Rotation.from_rotvec(np.outer(spins, axis))
    fit = client.smooth(TIMES, samples, symmetry=5 * axis)
    assert rms_degrees(np.linalg.norm(fit.as_scipy().apply(axis) - TRUTH.apply(axis), axis=1)) < 0.8
    assert abs(fit.angular_velocity @ axis).mean() < 0.02
    assert fit.ok.all()


@pytest.mark.parametrize("kind", ["a lasting jump", "two poses in turn", "no pose", "too few"])
def test_it_says_where_it_cannot_tell(local, kind):
    is_other = np.arange(900) >= 450 if "jump" in kind else np.arange(900) // 20 % 2 > 0
    samples = jittered(TRUTH, 1) * Rotation.from_rotvec(np.outer(is_other, [0, 2, 0]))
    samples = Rotation.random(900, rng=0) if kind == "no pose" else samples
    count = 5 if kind == "too few" else 900
    fit = local.smooth(TIMES[:count], samples[:count])
    assert not fit.ok.any()
    assert (fit.uncertainty == np.pi).all()


def test_it_answers_at_other_stamps_and_marks_gaps(client):
    samples = jittered(TRUTH, 0.3).as_quat()
    samples[300:390], samples[500] = np.nan, np.nan
    at = np.array([[31, 11.5, 5.01], [-1, TIMES[500], 20.02]])
    fit = client.smooth(
        (TIMES * 1e9).round().astype(int) + 10**18,
        samples,
        positions=PATH,
        at=(at * 1e9).astype(int) + 10**18,
        time_unit="ns",
        **Q,
    )
    assert fit.status.T.tolist() == [
        [Status.EXTRAPOLATED] * 2,
        [Status.GAP, Status.OK],
        [Status.OK] * 2,
    ]
    assert np.flatnonzero(~fit.inliers).tolist() == [*range(300, 390), 500]
    off = (MOTION(at.ravel()).inv() * Rotation.from_quat(fit.rotation.reshape(-1, 4))).magnitude()
    assert (off <= fit.uncertainty.ravel()).all()
    assert off[[2, 4, 5]].max() < np.radians(0.5)
    close(fit.pose[1, 2, :3, 3], np.sin(20.02 * np.array([0.5, 0.9, 1.3])), 1e-7)
    assert client.smooth(TIMES, TRUTH, at=[]).rotation.shape == (0, 3, 3)


def test_the_velocities_are_those_of_the_curve(local):
    at, path = (
        np.add.outer([-1e-6, 0, 1e-6], np.linspace(1, 29, 200)),
        PATH + jittered(TRUTH, 1).as_rotvec() / 9,
    )
    fit = local.smooth(TIMES, spoilt()[0], positions=path, at=at, output="quat_xyzw")
    before, _, after = map(Rotation.from_quat, fit.rotation)
    close((before.inv() * after).as_rotvec() / 2e-6, fit.angular_velocity[1], 1e-6)
    close((fit.position[2] - fit.position[0]) / 2e-6, fit.velocity[1], 1e-6)


def test_a_long_gap_is_bridged_without_a_wild_swing(local):
    times = TIMES + 3600 * (TIMES > 15)
    fit = local.smooth(times, jittered(TRUTH, 0.01), positions=PATH, at=np.linspace(16, 3600, 50))
    assert (fit.status == Status.GAP).all()
    assert abs(fit.position).max() < 1.5
    assert abs(fit.angular_velocity).max() < 0.01


def test_poses_hold_their_positions_and_repeated_stamps_count_twice(local):
    poses = RigidTransform.from_components(PATH, jittered(TRUTH, 1))
    apart = local.smooth(TIMES, poses.rotation, positions=PATH)
    close(local.smooth(TIMES, poses).rotation, apart.pose, 1e-9)
    twice = local.smooth(TIMES.repeat(2), jittered(MOTION(TIMES.repeat(2)), 1))
    assert rms_degrees(errors(twice, MOTION(TIMES.repeat(2)))) < rms_degrees(errors(apart, TRUTH))


def test_a_sample_that_is_no_rotation_is_refused_or_missing(client):
    samples = TRUTH.as_quat()
    samples[7] = 0
    with pytest.raises(InvalidInputError, match=r"rotations\[7\]: is the zero quaternion"):
        client.smooth(TIMES, samples, **Q)
    fit = client.smooth(TIMES, samples, at=[TIMES[7], np.nan], on_invalid="flag", **Q)
    assert (fit.status.tolist(), fit.inliers.sum()) == ([Status.OK, Status.INVALID], 899)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"times": TIMES[::-1]}, r"times\[1\]: is earlier"),
        ({"times": 0 * TIMES}, "two different times"),
        ({"rotations": np.full((900, 3, 3), np.nan)}, "rotations: has 0 that are not missing"),
        ({"rotations": np.tile(np.eye(2), (900, 1, 1))}, "must be 3-D"),
        ({"positions": np.full((900, 3), np.inf)}, r"positions\[0\]: holds NaN or infinity"),
        ({"positions": np.full((900, 3), np.nan)}, "a row whose position is NaN is missing"),
        ({"symmetry": [0, 0, 0]}, "zero vector"),
        ({"noise": 0}, "noise: must be positive"),
        ({"bandwidth": np.inf}, "bandwidth: must be positive and finite"),
    ],
)
def test_bad_input_is_named(local, change, cause):
    with pytest.raises(InvalidInputError, match=cause):
        local.smooth(**{"times": TIMES, "rotations": TRUTH} | change)
