"""Bounds, and the statuses that rest on them."""

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from rotamend import InvalidInputError, Status
from rotamend_server.core.foundations import error_bounds
from tests import recordings
from tests.support import close, random_rotations, rz, same_bits

MODELS = ["rigid", "similarity", "rotation", "yaw"]


def coverage(client, result):
    """The share of errors that the bound holds, where the truth is the identity."""
    errors = client.distance(result.rotation, np.eye(result.rotation.shape[-1])).angle
    return np.mean(errors <= result.uncertainty)


def noisy_pairs(count, shape=(1, 1, 1), noise=0.003, problems=3000):
    rng = np.random.default_rng(count)
    source = rng.normal(size=(problems, count, len(shape))) * shape
    return source, source + rng.normal(size=source.shape) * noise


@pytest.mark.parametrize("axes", [1, 2, 3, 10])
@pytest.mark.parametrize("freedom", [2, 3, 10, 100, 1e8])
def test_the_quantile_is_that_of_fishers_distribution(axes, freedom):
    (bound,) = error_bounds.bounds(np.full((1, axes), 1e-6), np.array([freedom], float))
    close(stats.f.cdf(bound**2 / 1e-6 / axes, axes, freedom), 0.95, 0.003)


def test_kitti_windows_are_right_or_flagged(local):
    found = recordings.aligned_windows(local, "KITTI 00")
    assert found.badly_wrong.mean() <= 0.03
    assert found.needlessly_flagged.mean() <= 0.2
    assert found.held(over=2).mean() >= 0.9


def test_other_recordings_are_right_or_flagged(local):
    parts = (recordings.aligned_windows(local, name) for name in recordings.TRAJECTORIES[1:])
    found = recordings.Outcomes.joined(parts)
    assert found.badly_wrong.mean() <= 0.03
    assert found.needlessly_flagged.mean() <= 0.2
    assert found.held(over=2).mean() >= 0.9


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("count", [3, 5, 16, 40, 300])
def test_gaussian_noise_is_held_as_often_as_promised(local, model, count):
    assert 0.93 <= coverage(local, local.align(*noisy_pairs(count), model=model)) <= 0.99


@pytest.mark.parametrize(
    ("shape", "noise"),
    [
        ((5, 1, 0.2), 0.003),
        ((1, 1, 0.1), (0.0006, 0.0006, 0.003)),
        ((1, 1), 0.003),
        ((3, 0.3), (0.0003, 0.003)),
        ((1,) * 5, 0.003),
    ],
)
def test_other_shapes_of_set_and_noise_are_held(local, shape, noise):
    assert 0.93 <= coverage(local, local.align(*noisy_pairs(30, shape, noise, 1500))) <= 0.99


def test_weights_and_sigma_describe_the_noise(local):
    weights = np.random.default_rng(0).uniform(0.1, 9, (3000, 6))
    pairs = noisy_pairs(6, noise=0.003 / np.sqrt(weights)[:, :, None])
    free, told, flattered = (
        local.align(*pairs, weights=weights, sigma=sigma) for sigma in (None, 0.003, 1e-5)
    )
    assert all(0.93 <= coverage(local, fit) <= 0.99 for fit in (free, told, flattered))
    assert told.uncertainty.mean() < free.uncertainty.mean()


@pytest.mark.parametrize("correlation", [0.5, 0.9, 0.99, 1])
def test_correlated_noise_is_held(local, correlation):
    rng = np.random.default_rng(0)
    path = rng.normal(size=(500, 300, 3)).cumsum(axis=1)
    trend = lfilter([0.01], [1, -correlation], rng.normal(size=path.shape), axis=1)
    jitter = rng.normal(0, 0.03, path.shape)
    assert coverage(local, local.align(path, path + trend)) >= 0.92
    assert coverage(local, local.align(path, path + trend + jitter)) >= 0.92
    assert coverage(local, local.average(trend / 10, format="rotvec", output="matrix")) >= (
        0.9 if correlation < 1 else 0.8
    )


@pytest.mark.parametrize("method", ["chordal", "geodesic", "median"])
@pytest.mark.parametrize("count", [4, 10, 100])
@pytest.mark.parametrize("noise", [0.01, 0.15])
def test_averages_are_held_as_often_as_promised(local, method, count, noise):
    samples = np.random.default_rng(count).normal(0, noise, (2000, count, 3))
    for values, form in ((samples, "rotvec"), (samples[:, :, 0], "angle")):
        found = local.average(values, method=method, format=form, output="matrix")
        assert 0.93 <= coverage(local, found) <= 0.99


def test_an_average_in_five_dimensions_is_held(local):
    noise = np.random.default_rng(0).normal(0, 0.01, (500, 8, 5, 5))
    found = local.average(noise - noise.swapaxes(2, 3), format="log", output="matrix")
    assert 0.93 <= coverage(local, found) <= 0.99


def test_outliers_do_not_widen_a_medians_bound_much(local):
    samples = np.random.default_rng(0).normal(0, 0.01, (500, 40, 3))
    clean = local.average(samples, method="median", format="rotvec", output="matrix")
    samples[:, ::7] *= 50
    found = local.average(samples, method="median", format="rotvec", output="matrix")
    assert coverage(local, found) >= 0.93
    assert np.median(found.uncertainty / clean.uncertainty) < 1.5


def test_the_limit_decides_the_status(client):
    source, target = noisy_pairs(6, noise=0.1, problems=200)
    for limit in (None, 0.1, np.inf):
        fit = client.align(source, target, max_uncertainty=limit)
        passes = fit.uncertainty > (np.radians(20) if limit is None else limit)
        assert (fit.status[passes] == Status.AMBIGUOUS).all()
        assert np.mean(fit.status[~passes] == Status.OK) > 0.95
    pair = rz(np.array([10.0, 20]))
    assert client.average(pair).status == Status.OK
    assert client.average(pair, max_uncertainty=0.1).status == Status.AMBIGUOUS
    with pytest.raises(InvalidInputError, match="max_uncertainty: must be zero or more"):
        client.align(source, target, max_uncertainty=np.nan)


def test_without_a_residual_nothing_is_known(client):
    two = [[0, 0], [1, 0]], [[0, 0], [0, 2]]
    fit = client.align(*two, model="similarity")
    assert (fit.status, fit.uncertainty) == (Status.OK, np.pi)
    assert client.align(*two, model="similarity", max_uncertainty=1).status == Status.AMBIGUOUS
    told = client.align(*two, model="similarity", sigma=0.01)
    close(told.uncertainty, 1.96 * 0.01 / 2**0.5, 1e-5)
    assert client.average([rz(10)]).uncertainty == np.pi


@pytest.mark.parametrize("size", [1e-200, 1e200])
@pytest.mark.parametrize("count", [10, 100])
def test_the_bound_depends_on_neither_units_nor_frames_nor_neighbours(local, size, count):
    source, target = noisy_pairs(count, problems=11)
    fit, turn = local.align(source, target), random_rotations(1)[0]
    for other in (
        local.align(source * size, target * size),
        local.align(source + 5, target @ turn),
        local.align(source, target, weights=np.full(count, size)),
    ):
        np.testing.assert_allclose(other.uncertainty, fit.uncertainty, rtol=1e-9)
    mixed = local.align(
        [source[0, :3], source[9], source[1] * size], [target[0, :3], target[9], target[1]]
    )
    same_bits(mixed.uncertainty[1], fit.uncertainty[9])
    same_bits(mixed.rotation[1], fit.rotation[9])


def test_a_bend_that_is_only_drift_does_not_fix_the_roll(client):
    s = np.linspace(0, 1, 300)
    source = np.column_stack([200 * s, 1.2 * s * (1 - s), 0 * s])
    fit = client.align(source, source + np.outer(2 * s**2, [0, 0, 1]))
    assert fit.status == Status.AMBIGUOUS
    close(fit.weak_axis, [1, 0, 0], 0.02)


@pytest.mark.parametrize(("n", "model"), [*((3, m) for m in MODELS), (2, "rigid"), (4, "rigid")])
def test_unrelated_walks_are_not_ok(local, n, model):
    walks = np.random.default_rng(0).normal(size=(2, 400, 300, n)).cumsum(axis=2)
    assert np.mean(local.align(*walks, model=model).status == Status.OK) <= 0.05


@pytest.mark.parametrize("related", [True, False])
@pytest.mark.parametrize("n", [3, 4])
def test_tiny_weights_are_as_good_as_none(local, related, n):
    rng = np.random.default_rng(0)
    source, target = rng.normal(size=(2, 50, 1000, n))
    heavy = rng.permutation(1000) < 12
    if related:
        target[:, heavy] = source[:, heavy] + rng.normal(0, 0.01, (50, 12, n))
    tiny, none = (
        local.align(source, target, weights=np.where(heavy, 1, w), covariance=n == 3)
        for w in (1e-9, 0)
    )
    assert (tiny.status == none.status).all()
    assert (tiny.status == (Status.OK if related else Status.AMBIGUOUS)).all()
    np.testing.assert_allclose(tiny.uncertainty, none.uncertainty, rtol=0.01)
    if n == 3:
        close(tiny.covariance, none.covariance, 0.01 * np.abs(none.covariance).max())


def test_tiny_weights_do_not_tighten_an_average(local):
    samples, heavy = np.random.default_rng(0).normal(0, 0.01, (1000, 3)), np.arange(1000) < 12
    weighted = local.average(samples, weights=np.where(heavy, 1, 1e-9), format="rotvec")
    close(weighted.uncertainty, local.average(samples[heavy], format="rotvec").uncertainty, 1e-7)


def test_a_light_vector_counts_where_it_alone_fixes_the_roll(local):
    noise = np.array([1e-6, 0.01])
    target = np.eye(3)[:2] + np.random.default_rng(0).normal(size=(3000, 2, 3)) * noise[:, None]
    fit = local.align(np.eye(3)[:2], target, model="rotation", weights=noise**-2, sigma=1)
    assert 0.93 <= coverage(local, fit) <= 0.99


@pytest.mark.parametrize("noisy_source", [False, True])
@pytest.mark.parametrize("rest", ["noisy", "held"])
def test_a_long_rest_does_not_hide_the_motion(local, noisy_source, rest):
    s = np.append(np.zeros(3000), np.linspace(0, 2 * np.pi, 300))
    path = np.column_stack([2 * np.sin(s / 2), 0.25 * np.sin(s), 0 * s])
    noise = np.random.default_rng(0).normal(0, 0.08, (2, 40, *path.shape))
    if rest == "held":
        noise[:, :, :3000] = noise[:, :, :1]
    fit = local.align(path + noisy_source * noise[0], path + noise[1])
    assert np.mean(fit.status == Status.OK) >= 0.95
    assert coverage(local, fit) >= 0.9


@pytest.mark.parametrize("copies", [2, 50])
@pytest.mark.parametrize("order", [np.repeat, np.tile])
@pytest.mark.parametrize("n", [2, 3, 4])
def test_repeats_are_one_piece_of_evidence(local, copies, order, n):
    source, target = noisy_pairs(8, (1,) * n, problems=20)
    rows = order(np.arange(8), copies)
    once, again = local.align(source, target), local.align(source[:, rows], target[:, rows])
    np.testing.assert_allclose(again.uncertainty, once.uncertainty, rtol=1e-6)
    turns = local.project(
        np.eye(n) + (target - source)[:, :, None] * source[:, :, :, None]
    ).rotation
    once, again = local.average(turns), local.average(turns[:, rows])
    np.testing.assert_allclose(again.uncertainty, once.uncertainty, rtol=1e-6)


def test_a_mirror_image_has_the_bound_of_its_noise(local):
    source, target = noisy_pairs(20, (3, 2, 0.5), problems=1)
    fit, mirrored = (
        local.align(source[0], target[0]),
        local.align(source[0], target[0] * [1, 1, -1]),
    )
    assert mirrored.status == Status.REFLECTED
    assert fit.uncertainty < mirrored.uncertainty < 1.2 * fit.uncertainty


@pytest.mark.parametrize("deviations", [2, 2.5, 5])
def test_a_threshold_that_cuts_into_the_noise_widens_the_bound(local, deviations):
    fit = local.align(*noisy_pairs(200, problems=400), inlier_threshold=0.003 * deviations)
    assert 0.93 <= coverage(local, fit) <= 0.995


@pytest.mark.parametrize("count", [30, 200])
def test_very_unequal_weights_are_held(local, count):
    weights = np.random.default_rng(1).lognormal(0, 2, (2000, count))
    pairs = noisy_pairs(count, noise=0.003 / np.sqrt(weights)[:, :, None], problems=2000)
    assert 0.93 <= coverage(local, local.align(*pairs, weights=weights)) <= 0.99


@pytest.mark.parametrize("count", [30, 200])
def test_heavy_points_that_are_no_more_precise_decide_the_bound(local, count):
    weights = np.where(np.arange(count) % (count // 5), 1, 100)
    assert coverage(local, local.align(*noisy_pairs(count), weights=weights)) >= 0.93
