import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, Status
from tests.support import close, data, data_json, degrees_between, random_rotations, rz, same_bits

MODELS = ["rigid", "similarity", "rotation", "yaw"]
TETRAHEDRON = np.vstack([np.zeros(3), np.eye(3)])


def textbook(source, target, weights, model):
    """Umeyama's formulae in plain NumPy."""
    w = weights / weights.sum()
    p_mean, q_mean = (w @ each * (model != "rotation") for each in (source, target))
    p, q, n = source - p_mean, target - q_mean, source.shape[1]
    free = 2 if model == "yaw" else n
    u, s, v = np.linalg.svd(((q.T * w) @ p)[:free, :free])
    signs = np.append(np.ones(free - 1), np.sign(np.linalg.det(u @ v)))
    rotation = np.eye(n)
    rotation[:free, :free] = u * signs @ v
    scale = s @ signs / (w @ np.sum(p * p, axis=1)) if model == "similarity" else 1
    rmsd = np.sqrt(w @ np.sum((q - scale * p @ rotation.T) ** 2, axis=1))
    return rotation, q_mean - scale * rotation @ p_mean, scale, rmsd


@pytest.mark.parametrize(
    ("n", "model"), [(n, m) for n in (2, 3, 6, 64) for m in MODELS if m != "yaw" or n == 3]
)
def test_ragged_weighted_problems_match_the_textbook(client, n, model):
    rng = np.random.default_rng(n)
    sources = [rng.normal(size=(n + extra, n)) + 1 for extra in (4, 5, 13, 14, 40, 300)]
    turn = rz(70) if n == 3 else random_rotations(1, n)[0]
    targets = [1.5 * each @ turn.T + rng.normal(0, 0.01, each.shape) for each in sources]
    weights = [np.append(0, rng.uniform(0.1, 9, len(each) - 1)) for each in sources]
    fit = client.align(sources, targets, weights=weights, model=model)
    lacks_scale = n <= 3 and model in ("rigid", "yaw")
    assert (fit.status == (Status.AMBIGUOUS if lacks_scale else Status.OK)).all()
    assert (fit.diagnosis == "wrong_scale" * lacks_scale).all()
    for k, problem in enumerate(zip(sources, targets, weights, strict=True)):
        for found, expected in zip(
            (fit.rotation, fit.translation, fit.scale, fit.rmsd),
            textbook(*problem, model),
            strict=True,
        ):
            close(found[k], expected, 1e-11)
        same_bits(
            fit.rotation[k], client.align(*problem[:2], weights=problem[2], model=model).rotation
        )


@pytest.mark.parametrize("name", ["ci2_1_to_2", "ci2_1rt_to_1", "qcp_b_to_a"])
def test_published_point_sets(client, name):
    case = data_json("expected.json")["points"][name]
    source, target = (
        np.loadtxt(data(case[key]), delimiter=",", skiprows=1) for key in ("src", "dst")
    )
    fit = client.align(source, target)
    close(fit.rotation, case["rotation"], 1e-9)
    close(
        [*fit.translation, fit.rmsd],
        [*case["translation"], case["rmsd_scipy_explicit_residual"]],
        1e-9,
    )
    # The first pair are two different folds of one chain, which share no orientation.
    assert fit.status == (Status.AMBIGUOUS if name == "ci2_1_to_2" else Status.OK)
    fit, expected = client.align(source, target, model="similarity"), case["sim3_evo"]
    close(
        [*fit.translation, fit.rmsd, fit.scale],
        [*expected["translation"], expected["rmsd"], expected["scale"]],
        1e-9,
    )


def test_umeyamas_example(client):
    case = data_json("papers/umeyama_1991_example.json")
    fit, expected = client.align(case["src"], case["dst"], model="similarity"), case["computed_2d"]
    close(fit.rotation, expected["rotation"])
    close(
        [*fit.translation, fit.scale, fit.rmsd**2],
        [*expected["translation"], expected["scale"], expected["mean_squared_error"]],
    )
    assert (fit.status, fit.weak_axis) == (Status.REFLECTED, None)


def test_opposite_directions_get_an_exact_half_turn(client):
    fit = client.align([1, 3, 5], [-5, -15, -25], model="rotation")
    close(fit.rotation @ [1, 3, 5], [-1, -3, -5], 1e-14)
    close(np.trace(fit.rotation), -1)
    close(fit.weak_axis, np.array([1, 3, 5]) / 35**0.5)
    assert fit.status == Status.AMBIGUOUS


def test_rmsd_comes_from_the_residuals(client):
    fit = client.align(1000 * np.eye(3), np.diag([1000, 1000, 1000 + 1e-5]), model="rotation")
    close(fit.rmsd, 1e-5 / 3**0.5, 1e-13)


def test_a_mirror_image_is_reflected(client):
    source = np.vstack([np.diag([3, 2, 1]), -np.diag([3, 2, 1])])
    fit = client.align(source, source * [1, 1, -1])
    close(fit.rotation, np.eye(3))
    close(fit.rmsd, 2 / 3**0.5)
    assert fit.status == Status.REFLECTED
    close(client.align(source, source * [1, 1, -1], model="similarity").scale, 6 / 7)


@pytest.mark.parametrize("count", [3, 4, 5, 8, 100])
@pytest.mark.parametrize("noise", [0, 1e-3])
def test_flat_sets_are_never_reflected(local, count, noise):
    rng = np.random.default_rng(count)
    flat = rng.normal(size=(3000, count, 3)) * [1, 1, 0]
    source, target = (
        flat @ random_rotations(3000, seed=s) + rng.normal(0, noise, flat.shape) for s in (1, 2)
    )
    status = local.align(source, target, max_uncertainty=np.inf).status
    assert not (status == Status.REFLECTED).any()
    assert np.mean(status == Status.OK) > 0.98


@pytest.mark.parametrize("n", [3, 5])
def test_collinear_and_coincident_points_get_the_smallest_rotation(client, n):
    line = np.outer([0, 1, 2], np.eye(n)[0])
    quarter = np.eye(n)
    quarter[:3, :3] = rz(90).round()
    fit = client.align([line, 0 * line + 7.1], [line @ quarter.T, line])
    close(fit.rotation, [quarter, np.eye(n)])
    assert (fit.status == Status.AMBIGUOUS).all()
    assert n > 3 or fit.weak_axis[0].tolist() == [0, 1, 0]
    assert client.align(line[:, :2], line[:, 1::-1]).status == Status.OK


@pytest.mark.parametrize("count", [10, 100, 10_000])
def test_a_line_within_its_noise_is_ambiguous(local, count):
    rng = np.random.default_rng(count)
    line = np.outer(np.linspace(0, 30, count), [1, 0, 0])
    source, target = (
        each + rng.normal(0, 1e-3, (50, count, 3)) for each in (line, line @ rz(40).T)
    )
    fit = local.align(source, target, covariance=True)
    assert (fit.status == Status.AMBIGUOUS).all()
    close(fit.weak_axis - rz(40)[:, 0], 0, 1e-3)
    close(np.trace(fit.covariance, axis1=1, axis2=2), np.pi**2 / 3, 1e-6)
    width = rng.normal(0, 0.02, (count, 3))
    assert (local.align(source + width, target + width @ rz(40).T).status == Status.OK).all()


def test_a_vertical_line_leaves_yaw_open(client):
    line = np.outer([0, 1, 2], [0, 0, 1])
    fit = client.align(line, line + 5, model="yaw")
    close(fit.rotation, np.eye(3))
    assert (fit.status, fit.weak_axis.tolist()) == (Status.AMBIGUOUS, [0, 0, 1])


@pytest.mark.parametrize("size", [1e-300, 1e-8, 1e-2, 1e300])
@pytest.mark.parametrize("model", MODELS)
def test_size_does_not_matter(client, size, model):
    fit = client.align(size * TETRAHEDRON, size * TETRAHEDRON @ rz(90).T, model=model)
    close(fit.rotation, rz(90))
    close([fit.rmsd / size, fit.scale], [0, 1])
    assert fit.status == Status.OK


def test_map_coordinates_lose_nothing(client):
    origin = np.array([500_000, 5_400_000, 100])
    fit = client.align(TETRAHEDRON, TETRAHEDRON @ rz(30).T + origin)
    assert degrees_between(fit.rotation, rz(30)) < 1e-7
    close(fit.translation, origin, 1e-8)
    exact = client.align(TETRAHEDRON + origin, TETRAHEDRON @ rz(90).round().T + origin)
    close([exact.rmsd, *(exact.rotation - rz(90)).ravel()], 0)


def test_a_thin_object_keeps_its_roll(local):
    rng = np.random.default_rng(0)
    frame, turn = random_rotations(2)
    needle = rng.normal(size=(50, 3)) * [1, 1e-6, 1e-6] @ frame
    close(local.align(needle, needle @ turn.T).rotation, turn, 1e-9)


def test_length_is_weight_unless_normalized(client):
    source, target = [[1, 0, 0], [0, 100, 0]], [[1, 0, 0], 100 * rz(10)[:, 1]]
    assert degrees_between(client.align(source, target, model="rotation").rotation, rz(10)) < 0.01
    close(client.align(source, target, model="rotation", normalize=True).rotation, rz(5))
    assert (
        client.align(np.eye(3)[:2], np.diag([9.8, 50, 0])[:2], model="rotation").status == Status.OK
    )


def assert_covariance_describes(fit, truth):
    errors = (Rotation.from_matrix(fit.rotation) * Rotation.from_matrix(truth).inv()).as_rotvec()
    variances, axes = np.linalg.eigh(fit.covariance.mean(axis=0))
    known = variances > 0
    np.testing.assert_allclose(
        np.mean((errors @ axes) ** 2, axis=0)[known], variances[known], rtol=0.1
    )


@pytest.mark.parametrize("number", [1, 2, 3, 4, 6, 7])
@pytest.mark.parametrize("sigma", [1.0, None])
def test_covariance_on_markleys_cases(local, number, sigma):
    paper = data_json("papers/markley_wahba_12_cases.json")
    case, truth = paper["cases"][number - 1], np.array(paper["A_true"])
    source, noise = np.array(case["reference_vectors"]), np.array(case["sigma_rad"])
    target = (
        source @ truth.T
        + np.random.default_rng(number).normal(size=(8000, *source.shape)) * noise[:, None]
    )
    fit = local.align(
        source,
        target,
        model="rotation",
        normalize=True,
        weights=noise**-2,
        covariance=True,
        sigma=sigma,
    )
    assert_covariance_describes(fit, truth)
    rms = np.sqrt(np.trace(fit.covariance.mean(axis=0)))
    np.testing.assert_allclose(rms, case["computed_first_order_rms_angle_error_rad"], rtol=0.03)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("sigma", [0.02, None])
def test_covariance_on_point_clouds(local, model, sigma):
    rng = np.random.default_rng(0)
    source, weights = rng.normal(size=(7, 3)) * [5, 1, 0.5], rng.uniform(1, 20, 7)
    noise = rng.normal(0, 0.02, (8000, 7, 3)) / np.sqrt(weights)[:, None]
    target = (30 if model == "similarity" else 1) * source @ rz(50).T + noise
    fit = local.align(source, target, model=model, weights=weights, covariance=True, sigma=sigma)
    assert_covariance_describes(fit, rz(50))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"source": np.empty((0, 3)), "target": np.empty((0, 3)), "weights": []},
            r"source\[1\]: is empty",
        ),
        ({"target": TETRAHEDRON[:3]}, r"target\[1\]: has 3 items, but source has 4"),
        ({"target": TETRAHEDRON + [[0], [0], [np.inf], [0]]}, r"target\[1\]: its item 2 holds NaN"),  # noqa: RUF005
        ({"weights": [1, 1, -1, 1]}, r"weights\[1\]: has a negative weight"),
        ({"weights": [0, 0, 0, 0]}, r"weights\[1\]: has only zero weights"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"inlier_threshold": 0.1, "covariance": True}])
def test_invalid_problems_are_named_or_fail_alone(client, change, message, options):
    good = {"source": TETRAHEDRON, "target": TETRAHEDRON @ rz(20).T, "weights": np.ones(4)}
    given = {field: [value, (good | change)[field], value] for field, value in good.items()}
    with pytest.raises(InvalidInputError, match=message):
        client.align(**given, **options)
    fit = client.align(**given, **options, on_invalid="flag")
    assert fit.status.tolist() == [Status.OK, Status.INVALID, Status.OK]
    close(fit.rotation[::2], [rz(20)] * 2)
    assert np.isnan(fit.rmsd[1])


@pytest.mark.parametrize(
    ("n", "model"), [(2, "rigid"), (4, "rigid"), (4, "rotation"), *((3, m) for m in MODELS)]
)
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_no_coordinate_escapes_the_finite_check(local, n, model, value):
    for field, point, axis in itertools.product(("source", "target"), (0, 9), range(n)):
        given = dict(
            zip(
                ("source", "target"),
                np.random.default_rng(0).normal(size=(2, 3, 10, n)),
                strict=True,
            )
        )
        given[field][1, point, axis] = value
        with pytest.raises(InvalidInputError, match=rf"{field}\[1\]: its item {point} holds NaN"):
            local.align(**given, model=model)
        flagged = local.align(**given, model=model, on_invalid="flag").status == Status.INVALID
        assert flagged.tolist() == [False, True, False]


def test_a_distant_first_point_costs_no_accuracy(local):
    source = np.random.default_rng(0).normal(size=(100_000, 3))
    source[0] = 300
    close(local.align(source, source @ rz(20).T).rotation, rz(20))


def test_a_million_points_pass_with_default_settings(remote):
    source = np.random.default_rng(0).normal(size=(1_000_000, 3))
    close(
        remote.align(source, source @ rz(20).T, weights=np.ones(len(source))).rotation,
        rz(20),
        1e-14,
    )


def test_a_narrow_track_is_ambiguous_but_keeps_its_covariance(local):
    along = np.linspace(0, 500, 2000)
    track = np.column_stack([along, 1.75 * np.sign(np.sin(along / 20)), 0 * along])
    fit = local.align(
        track, track + np.random.default_rng(0).normal(0, 1.5, track.shape), covariance=True
    )
    assert fit.status == Status.AMBIGUOUS
    np.testing.assert_allclose(fit.covariance[0, 0], 1.5**2 / (2000 * track[:, 1].var()), rtol=0.15)


@pytest.mark.parametrize("count", [4, 5])
def test_noise_does_not_make_a_few_points_a_mirror_image(local, count):
    points, noise = np.random.default_rng(0).normal(size=(2, 10_000, count, 3))
    points *= [1, 1, 0.25]
    assert np.mean(local.align(points, points + 0.3 * noise).status == Status.REFLECTED) < 5e-4
