import os

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from tests.cli.support import ESTIMATE, REFERENCE, command, facts, save_poses
from tests.support import close, data, data_json, run, tool


@pytest.mark.parametrize(
    "name", ["kitti00_orb", "fr1_xyz_rgbdslam", "fr1_xyz_orb_mono", "euroc_v102"]
)
@pytest.mark.parametrize(("model", "key"), [("rigid", "se3"), ("similarity", "sim3")])
def test_align_reproduces_evo(name, model, key):
    case = data_json("expected.json")["trajectories"][name]
    found, expected = (
        facts("align", data(case["estimate"]), data(case["reference"]), "--model", model),
        case[key],
    )
    assert (found["matched"], found["status"]) == (case["matched_pairs"], "OK")
    close(found["rmsd"], expected["ape_translation_rmse"], 1e-9)
    for part in ("rotation", "translation", "scale"):
        close(found[part], expected[part], 1e-9)
    close(found["rotation_error_deg"]["rms"], expected["ape_rotation_rmse_deg"], 1e-6)


@pytest.mark.integration
@pytest.mark.parametrize("topic", ["ORB-SLAM", "S-PTAM"])
def test_align_on_a_bag_agrees_with_evo(tmp_path, topic):
    bag = data("logs/evo_ROS_example.bag")
    flags = "--align", "--correct_scale", "--save_results", "evo.zip"
    run(
        tool("evo_ape"),
        "bag",
        bag,
        "groundtruth",
        topic,
        *flags,
        env=os.environ | {"HOME": str(tmp_path)},
    )
    found = facts(
        "align", bag, bag, "--topic", topic, "--topic", "groundtruth", "--model", "similarity"
    )
    saved = np.load("evo.zip")
    assert found["matched"] == len(saved["error_array"])
    close(found["rmsd"], np.sqrt(np.mean(saved["error_array"] ** 2)), 1e-9)
    similarity = saved["alignment_transformation_sim3"]
    close(found["scale"] * np.array(found["rotation"]), similarity[:3, :3], 1e-9)
    close(found["translation"], similarity[:3, 3], 1e-9)


def test_an_aligned_output_needs_no_more_alignment():
    first = facts("align", ESTIMATE, REFERENCE, "--model", "similarity", "-o", "moved")
    again = facts("align", "moved", REFERENCE, "--model", "similarity")
    close(again["rotation"], np.eye(3), 1e-14)
    close(again["rotation_error_deg"]["rms"], first["rotation_error_deg"]["rms"], 1e-12)


def test_align_on_point_tables_speaks_plainly():
    np.savetxt("line", np.outer(np.arange(4), [1, 0, 0]))
    assert "AMBIGUOUS: the points lie on a line" in command("align", "line", "line")
    case = data_json("expected.json")["points"]["teaser_benchmark_6"]
    found = facts(
        "align",
        data(case["src"]),
        data(case["dst"]),
        "--model",
        "similarity",
        "--inlier-threshold",
        0.034,
    )
    assert (found["inliers"], found["outlier_lines"][0]) == (10, 18)


def test_align_warns_of_what_orientations_would_mend():
    s, level = np.linspace(0, 1, 300), Rotation.identity(300)
    source = np.column_stack([200 * s, 1.2 * s * (1 - s), 0 * s])
    save_poses("a", source, level)
    save_poses("b", source + np.outer(2 * s**2, [0, 0, 1]), level)
    summary = command("align", "a", "b")
    assert "warning: this fit leaves the orientations 59 deg off" in summary
    assert "uncertainty: 180 deg" in summary
    fit = facts("align", "a", "b", "--orientations")
    assert (fit["status"], "warning" in fit) == ("OK", False)
    assert fit["rotation_error_deg"]["max"] < 1e-3 < fit["uncertainty_deg"] < 2
    close(fit["uncertainty"], np.radians(fit["uncertainty_deg"]))
    assert (
        facts("align", "a", "b", "--orientations", "--max-uncertainty", 1e-3)["status"]
        == "AMBIGUOUS"
    )


def test_align_points_to_calibrate_for_a_turned_body():
    positions, turns = np.random.default_rng(0).normal(size=(50, 3)), Rotation.random(50, 0)
    save_poses("a", positions, turns)
    save_poses("b", positions, turns * Rotation.from_rotvec([0, 1, 0]))
    assert "`rotamend calibrate` finds that turn" in command("align", "a", "b", "--orientations")
    np.savetxt("points", positions)
    with pytest.raises(FileError, match="no columns of rotations"):
        command("align", "a", "points", "--orientations")
