"""Poses in pairs: simulated with a known answer, and public ones beside OpenCV's scores."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, Status
from tests import hand_eye
from tests.core.calibration.rigs import W, X, arm, errors, noisy, pose, scaled, seen
from tests.support import close, same_bits

SETS = pytest.mark.parametrize("name", hand_eye.SETS)


@pytest.mark.parametrize("count", [3, 4, 20, 3000])
def test_exact_pairs_give_both_transforms(client, count):
    fit = client.calibrate_pairs(arm(count), seen(arm(count)))
    close([fit.rotation, fit.world_rotation], [X.as_matrix(), W.as_matrix()], 1e-12)
    close([fit.translation, fit.world_translation], [X.translation, W.translation], 1e-12)
    assert (fit.status, fit.diagnosis, fit.scale, fit.inliers.all()) == (Status.OK, "", 1, True)
    assert max(fit.uncertainty, fit.translation_uncertainty, fit.translation_rms_error) < 1e-11
    assert fit.time_offset_uncertainty is fit.clock_drift is fit.bias is None


@pytest.mark.parametrize("turn", [[np.pi, 0, 0], [0, 0, np.pi], [0, 0, 0]])
def test_a_mount_of_a_half_turn_or_none(local, turn):
    mount = pose([0, 0, 0], Rotation.from_rotvec(turn))
    close(
        local.calibrate_pairs(arm(8), seen(arm(8), mount=mount)).rotation, mount.as_matrix(), 1e-12
    )


@pytest.mark.parametrize("unit", [1e-9, 1e3, 1e9])
def test_the_unit_of_length_does_not_matter(local, unit):
    a, b = arm(20), seen(arm(20), 0.002, 0.001)
    fit, other = (
        local.calibrate_pairs(a, b),
        local.calibrate_pairs(scaled(a, unit), scaled(b, unit)),
    )
    close(other.translation / unit, fit.translation, 1e-9)
    close(other.translation_uncertainty / unit, fit.translation_uncertainty, 1e-9)
    assert other.status == Status.OK


def test_positions_far_from_the_origin(local):
    far = pose([500_000, 5_400_000, 100], Rotation.identity())
    fit = local.calibrate_pairs(far * arm(20), far * seen(arm(20)))
    assert max(errors(fit)) < 1e-8
    close(
        (far * arm(20)).as_matrix() @ fit.rotation,
        fit.world_rotation @ (far * seen(arm(20))).as_matrix(),
        1e-7,
    )


@pytest.mark.parametrize("factor", [0.37, 1e-6, 1e6])
def test_a_similarity_finds_the_scale(client, factor):
    fit = client.calibrate_pairs(arm(10), scaled(seen(arm(10)), factor), model="similarity")
    close(fit.scale * factor, 1, 1e-12)
    close([fit.rotation, fit.world_rotation], [X.as_matrix(), W.as_matrix()], 1e-11)


def test_rotations_alone(client):
    a, b = arm(10).rotation.as_quat(), seen(arm(10)).rotation.as_quat()
    fit = client.calibrate_pairs(a, b, model="rotation", format="quat_xyzw")
    close(fit.rotation, X.rotation.as_quat(True), 1e-12)
    assert (fit.status, fit.translation, fit.scale) == (Status.OK, None, None)


@pytest.mark.parametrize(("count", "wrong"), [(8, 1), (20, 2), (40, 15)])
@pytest.mark.parametrize(("angle", "length"), [(0.5, 0.1), (0, 0.1), (0.3, 0)])
def test_wrong_pairs_are_left_out(local, count, wrong, angle, length):
    a, bad = arm(count), np.random.default_rng(0).permutation(count) < wrong
    b = seen(a, 0.002, 0.001)
    mixed = np.where(bad[:, None, None], noisy(b, angle, length, 1).as_matrix(), b.as_matrix())
    fit, clean = local.calibrate_pairs(a, mixed), local.calibrate_pairs(a[~bad], b[~bad])
    assert (fit.status, fit.inliers.tolist()) == (Status.OK, (~bad).tolist())
    close(fit.rotation, clean.rotation, 1e-4)


def test_repeats_of_a_pair_are_no_evidence(local):
    a, b = arm(10).as_matrix(), seen(arm(10), 0.002, 0.001).as_matrix()
    rows = np.r_[np.arange(10), np.zeros(200, int), np.arange(10)]
    once, often = local.calibrate_pairs(a, b), local.calibrate_pairs(a[rows], b[rows])
    close(often.translation_uncertainty, once.translation_uncertainty, 1e-9)
    assert often.inliers.shape == (220,)


@pytest.mark.sweep
def test_the_bounds_hold_on_gaussian_noise(local):
    held = []
    for seed in range(120):
        a = arm((5, 10, 25)[seed % 3], seed)
        fit = local.calibrate_pairs(a, seen(a, 0.003, 0.002, seed))
        assert fit.status == Status.OK
        held.append(np.divide(errors(fit), [fit.uncertainty, fit.translation_uncertainty]))
    assert (np.mean(np.less(held, 1), axis=0) > 0.92).all()
    assert (np.median(held, axis=0) > 1 / 3).all()


@pytest.mark.parametrize("noise", [0, 1])
@pytest.mark.parametrize("model", ["rigid", "similarity"])
@pytest.mark.parametrize("move", [(0.3, 0.3, 0.1), (5, 5, 0)], ids=["scara", "car"])
def test_one_axis_leaves_only_the_lever_arm_along_it(local, noise, model, move):
    a = arm(30, turn=(0, 0, 1), move=move)
    fit = local.calibrate_pairs(
        noisy(a, noise * 1e-3, noise * 5e-4, 1), seen(a, noise * 2e-3, noise * 1e-3), model=model
    )
    assert (fit.status, fit.diagnosis) == (Status.AMBIGUOUS, "one_axis")
    close([fit.weak_axis, fit.weak_translation_axis], [[0, 0, 1]] * 2, 1e-3)
    close(fit.translation, X.translation * [1, 1, 0], 1e-12 + noise * 1e-3)
    assert errors(fit)[0] < fit.uncertainty + 1e-12 < 0.003
    assert fit.translation_uncertainty == np.inf


@pytest.mark.parametrize(
    ("turn", "move", "diagnosis", "has_mount"),
    [
        ((0, 0, 1), (0, 0, 0), "one_axis", False),
        ((0, 0, 0), (1, 1, 1), "no_turns", True),
        ((0, 0, 0), (1, 0, 0), "no_turns", False),
        ((0, 0, 0), (0, 0, 0), "no_turns", False),
    ],
)
@pytest.mark.parametrize("noise", [0, 1])
def test_poorer_motions_give_what_they_can(local, turn, move, diagnosis, has_mount, noise):
    a = arm(30, turn=turn, move=move)
    fit = local.calibrate_pairs(
        noisy(a, noise * 1e-3, noise * 5e-4, 1), seen(a, noise * 2e-3, noise * 1e-3)
    )
    assert (fit.status, fit.diagnosis, fit.translation_uncertainty) == (
        Status.AMBIGUOUS,
        diagnosis,
        np.inf,
    )
    assert errors(fit)[0] < fit.uncertainty + 1e-12
    assert (fit.uncertainty < 0.01) == has_mount


def test_a_body_that_only_turns_has_a_lever_arm_but_no_scale(local):
    a = arm(30, move=(0, 0, 0))
    b = seen(a, 0.002, 0.001)
    assert local.calibrate_pairs(a, b).status == Status.OK
    fit = local.calibrate_pairs(a, b, model="similarity")
    assert (fit.status, fit.translation_uncertainty) == (Status.AMBIGUOUS, np.inf)


@pytest.mark.sweep
@pytest.mark.parametrize("count", [3, 4, 6, 20])
def test_unrelated_poses_do_not_fit(local, count):
    for seed in range(5):
        fit = local.calibrate_pairs(arm(count, seed), arm(count, seed + 99))
        assert (fit.status, fit.uncertainty) == (Status.NOT_CONVERGED, np.pi)


def test_mirrored_positions_are_no_scale(local):
    b = scaled(seen(arm(10)), -1)
    assert local.calibrate_pairs(arm(10), b, model="similarity").status == Status.NOT_CONVERGED


def test_a_stricter_limit(client):
    fit = client.calibrate_pairs(arm(10), seen(arm(10), 0.01, 0.01), max_uncertainty=1e-3)
    assert (fit.status, fit.diagnosis) == (Status.AMBIGUOUS, "")


def test_bad_input_is_named(client):
    a = arm(5).as_matrix()
    blank, far = a.copy(), a.copy()
    blank[3, 0, 3], far[2, 0, 3] = np.nan, 1e200
    for sides, options, message in [
        ((a[:2], a[:2]), {}, "a: has 2 poses, and at least 3 pairs are needed"),
        ((a[:0], a[:0]), {}, "a: has 0 poses"),
        ((a, a[:4]), {}, "b: has 4 items, but a has 5"),
        ((a, blank), {}, r"b\[3\]: holds NaN"),
        ((far, a), {}, r"a\[2\]: has a position too large"),
        ((a[:, :3, :3],) * 2, {"format": "matrix"}, 'a: must have the format "pose"'),
        ((a, a), {"model": "affine"}, "model: must be one of"),
    ]:
        with pytest.raises(InvalidInputError, match=message):
            client.calibrate_pairs(*sides, **options)


@pytest.mark.sweep
@SETS
def test_held_out_errors_match_the_best_of_opencv_and_survive_corruption(local, name):
    clean = hand_eye.held_out_errors(local, name)
    assert (clean / hand_eye.best_of_opencv(name) <= [1.25, 1.02]).all()
    assert (hand_eye.corrupted_errors(local, name) / clean <= 1.25).all()


@SETS
def test_the_halves_agree_within_their_bounds(local, name):
    first, second = hand_eye.halves(local, name)
    allowed = np.hypot(first.translation_uncertainty, second.translation_uncertainty)
    assert np.linalg.norm(first.translation - second.translation) <= allowed
    whole = local.calibrate_pairs(*hand_eye.pairs(name))
    is_weak = name.startswith("wise")
    assert whole.status == (Status.AMBIGUOUS if is_weak else Status.OK)
    assert whole.translation_uncertainty > 0.1 if is_weak else whole.translation_uncertainty < 0.04
    same_bits(whole.rotation, local.calibrate_pairs(*hand_eye.pairs(name)).rotation)


@pytest.mark.sweep
@SETS
@pytest.mark.parametrize("seed", [None, 0], ids=["clean", "corrupted"])
def test_the_usual_mistakes_are_named(local, name, seed):
    a, b = hand_eye.pairs(name)
    b = b if seed is None else hand_eye.corrupted(b, seed)[0]
    in_millimetres = np.diag([1000, 1000, 1000, 1]) @ b @ np.diag([1e-3, 1e-3, 1e-3, 1])
    for sides, diagnosis, shift in [
        ((a, np.linalg.inv(b)), "inverted", None),
        ((np.linalg.inv(a), b), "inverted", None),
        ((a[:-1], b[1:]), "rows_shifted", 1),
        ((a[2:], b[:-2]), "rows_shifted", -2),
        ((a, in_millimetres), "wrong_scale", None),
    ]:
        fit = local.calibrate_pairs(*sides)
        assert (fit.status, fit.diagnosis, fit.suggested_shift) == (
            Status.NOT_CONVERGED,
            diagnosis,
            shift,
        )
    close(fit.suggested_scale, 1e-3, 6e-5)


def test_a_target_that_is_one_percent_off_is_no_mistake(local):
    fit = local.calibrate_pairs(arm(20), scaled(seen(arm(20), 1e-4, 1e-4), 1.01))
    assert (fit.status, fit.diagnosis) == (Status.OK, "")


def test_a_lever_arm_is_found_if_b_turns_on_the_spot(local):
    b = arm(30, move=(0, 0, 0))
    assert local.calibrate_pairs(W * b * X.inv(), noisy(b, 0.002, 0.001)).status == Status.OK
