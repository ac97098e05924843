import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import DeadlineError, Status
from tests.support import close, data, data_json, degrees_between, random_rotations, rz, same_bits

MODELS = ["rigid", "similarity", "rotation", "yaw"]


def test_one_moved_corner_is_an_outlier(client):
    cube = np.indices((2, 2, 2)).reshape(3, -1).T
    moved = np.vstack([cube[:-1], [-10, 10, 1]])
    fit = client.align([cube, cube[:5]], [moved, moved[:5]], inlier_threshold=0.1)
    close(fit.rotation, [np.eye(3)] * 2)
    assert [each.tolist() for each in fit.inliers] == [[True] * 7 + [False], [True] * 5]
    assert (fit.status == Status.OK).all()


@pytest.mark.parametrize("name", ["teaser_benchmark_4", "teaser_benchmark_6"])
def test_teaser_sets(client, name):
    case = data_json("expected.json")["points"][name]
    source, target = (np.loadtxt(data(case[key]), skiprows=7) for key in ("src", "dst"))
    fit = client.align(source, target, model="similarity", inlier_threshold=case["noise_bound"])
    assert np.flatnonzero(fit.inliers).tolist() == case["inlier_indices"]
    assert degrees_between(fit.rotation, case["truth"]["rotation"]) < 0.5
    assert fit.status == Status.OK


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("count", [100, 30_000])
def test_ninety_percent_outliers(local, remote, model, count):
    rng = np.random.default_rng(count)
    source, target = rng.uniform(-1, 1, (2, count, 3))
    good = rng.permutation(count) < count // 10
    target[good] = source[good] @ rz(130).T + rng.normal(0, 0.002, (count // 10, 3))
    fit = local.align(source, target, model=model, inlier_threshold=0.012)
    assert fit.status == Status.OK
    assert fit.inliers[good].all()
    assert fit.inliers[~good].sum() <= 1
    assert degrees_between(fit.rotation, rz(130)) < 0.3
    same_bits(
        remote.align(source, target, model=model, inlier_threshold=0.012).rotation, fit.rotation
    )


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("count", "threshold"), [(4, 0.01), (20, 0.2), (300, 0.3), (5000, 0.05)])
def test_unrelated_points_are_no_consensus(local, model, count, threshold):
    source, target = np.random.default_rng(count).uniform(-1, 1, (2, count, 3))
    assert (
        local.align(source, target, model=model, inlier_threshold=threshold).status
        == Status.NOT_CONVERGED
    )


def test_the_search_stops_at_the_deadline(client):
    source, target = np.random.default_rng(0).uniform(-1, 1, (2, 500, 1000, 3))
    with pytest.raises(DeadlineError):
        client.align(source, target, inlier_threshold=1e-6, timeout=0.2)


@pytest.mark.parametrize("seed", range(6))
def test_neighbours_and_repeats_are_no_evidence(local, seed):
    steps = np.random.default_rng(seed).normal(size=(2, 200, 3))
    assert local.align(*steps.cumsum(axis=1), inlier_threshold=2).status != Status.OK
    assert local.align(*steps[:, :20].repeat(5, axis=1), inlier_threshold=0.3).status != Status.OK


def test_a_third_of_a_trajectory_is_a_consensus(local):
    rng = np.random.default_rng(0)
    source, target = rng.normal(size=(2, 900, 3)).cumsum(axis=1)
    target[:300] = source[:300] @ rz(40).T + rng.normal(0, 0.1, (300, 3))
    assert local.align(source, target, inlier_threshold=0.5).status == Status.OK


def test_two_equal_motions_are_ambiguous(local):
    source = np.random.default_rng(0).uniform(-1, 1, (100, 3))
    for split, status in ((50, Status.AMBIGUOUS), (60, Status.OK)):
        target = np.vstack([source[:split] @ rz(40).T, source[split:] + 3])
        assert local.align(source, target, inlier_threshold=0.01).status == status


@pytest.mark.parametrize("model", ["rigid", "similarity"])
def test_targets_written_as_zeros_are_outliers(local, model):
    source = np.random.default_rng(0).uniform(-1, 1, (100, 3))
    good = np.arange(100) < 40
    fit = local.align(source, source @ rz(40).T * good[:, None], model=model, inlier_threshold=0.02)
    assert (fit.status, fit.inliers.tolist()) == (Status.OK, good.tolist())


@pytest.mark.parametrize("jitter", [0, 0.003])
@pytest.mark.parametrize("repeats", [110, 3000])
def test_repeats_do_not_outvote_a_consensus(client, jitter, repeats):
    rng, turn = np.random.default_rng(0), Rotation.from_euler("y", 10, degrees=True)
    source, target = rng.normal(0, jitter, (2, 100 + repeats, 3))
    source[:100] = rng.uniform(-1, 1, (100, 3))
    target[:100] = turn.apply(source[:100]) + rng.normal((0.2, 0, 0.05), 0.003, (100, 3))
    fit = client.align(source, target, inlier_threshold=0.02)
    assert fit.status == Status.OK
    assert degrees_between(fit.rotation, turn.as_matrix()) < 0.2
    assert fit.inliers.tolist() == [True] * 100 + [False] * repeats


def test_tiny_weights_do_not_outvote_a_consensus(local):
    source, heavy = np.random.default_rng(0).uniform(-1, 1, (1000, 3)), np.arange(1000) < 12
    target = np.where(heavy[:, None], source @ rz(40).T, source)
    fit = local.align(source, target, weights=np.where(heavy, 1, 1e-9), inlier_threshold=0.01)
    close(fit.rotation, rz(40), 1e-9)
    assert (fit.status, fit.inliers[heavy].all()) == (Status.OK, True)


@pytest.mark.parametrize("seed", range(4))
def test_a_small_dense_object_is_no_crowd(local, seed):
    rng, turn = np.random.default_rng(seed), random_rotations(1)[0]
    body, background = rng.uniform(0, 0.3, (1000, 3)), rng.uniform(5, 15, (60, 3))
    pairs = np.vstack([body, background]), np.vstack([body @ turn.T, background])
    for threshold in (0.1, 0.7):
        fit = local.align(
            pairs[0], pairs[1] + 40 * (np.arange(1060) >= 1000)[:, None], inlier_threshold=threshold
        )
        close(fit.rotation, turn, 1e-12)
        assert (fit.status, fit.inliers.sum()) == (Status.OK, 1000)


def test_a_dense_track_with_scattered_outliers_is_a_consensus(local):
    rng, s = np.random.default_rng(0), np.linspace(0, 12, 20_000)
    source = np.column_stack([np.cos(s), np.sin(s), s / 6])
    target, wrong = source @ rz(40).T + rng.normal(0, 0.01, source.shape), rng.random(len(s)) < 0.3
    target[wrong] = rng.uniform(-20, 20, (wrong.sum(), 3))
    fit = local.align(source, target, inlier_threshold=0.1)
    assert fit.status == Status.OK
    assert degrees_between(fit.rotation, rz(40)) < 0.1


def test_one_heavy_pair_does_not_silence_the_others(local):
    rng = np.random.default_rng(0)
    source, weights = rng.normal(size=(40, 3)), np.r_[1e9, np.ones(39)]
    target = source + np.r_[np.zeros((30, 3)), rng.normal(size=(10, 3))]
    fit = local.align(source, target, weights=weights, inlier_threshold=0.01)
    assert (fit.status, fit.inliers.tolist()) == (Status.OK, [True] * 30 + [False] * 10)


@pytest.mark.parametrize("model", MODELS)
def test_a_problem_has_the_same_result_in_any_batch(local, model):
    """They need from no round of the search to many, and one has a cluster."""
    rng, sources, targets = np.random.default_rng(0), [], []
    for count, wrong in [(100, 0.3), (3, 0), (40, 0), (1500, 0.8), (60, 1), (9, 0.3), (200, 0.2)]:
        sources.append(rng.normal(size=(count, 3)))
        target = sources[-1] @ rz(count).T + rng.normal(0, 0.003, (count, 3))
        targets.append(np.where(rng.random((count, 1)) < wrong, target[::-1] + 0.5, target))
    sources[-1][60:], targets[-1][60:] = rng.normal(0, 0.003, (2, 140, 3))
    together = local.align(sources, targets, model=model, inlier_threshold=0.02)
    assert together.ok[:6].tolist() == [True] * 4 + [False, True]
    for k, pairs in enumerate(zip(sources, targets, strict=True)):
        alone = local.align(*pairs, model=model, inlier_threshold=0.02)
        assert (alone.status, alone.inliers.tolist()) == (
            together.status[k],
            together.inliers[k].tolist(),
        )
        same_bits(alone.rotation, together.rotation[k])
        same_bits(alone.uncertainty, together.uncertainty[k])


def test_invalid_problems_leave_the_search_of_the_others_alone(client):
    source = np.random.default_rng(0).normal(size=(20, 3))
    target, spoilt = source @ rz(20).T + (np.arange(20) < 5)[:, None] * source[::-1], source.copy()
    spoilt[3] = np.nan
    options = {"model": "similarity", "inlier_threshold": 0.01, "on_invalid": "flag"}
    found = client.align([spoilt, source, source[:0]], [target, target, target[:0]], **options)
    assert found.status.tolist() == [Status.INVALID, Status.OK, Status.INVALID]
    assert [each.sum() for each in found.inliers] == [0, 15, 0]
    assert client.align(spoilt, target, **options).status == Status.INVALID
