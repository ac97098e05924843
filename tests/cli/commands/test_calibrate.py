from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from tests.cli.support import command, facts, save_poses, save_table
from tests.core.calibration.rigs import W, X, arm, motion, scaled, seen
from tests.support import close, data


def test_calibrate_moves_b_into_the_frames_of_a():
    hand, eye = (data(f"hand_eye/robot_arm_{name}.csv") for name in ("hand", "eye"))
    found = facts("calibrate", hand, eye, "-o", "moved")
    assert found["status"] == "OK"
    close(found["time_offset"], -0.017, 5e-3)
    again = facts("calibrate", hand, "moved")
    close([again["rotation"], again["world_rotation"]], [np.eye(3)] * 2, 1e-4)
    close(again["time_offset"], 0, 1e-4)


@pytest.mark.sweep
def test_calibrate_names_the_mistake():
    def turns(t):
        return Rotation.from_rotvec(0.6 * np.sin(np.outer(t, [1.3, 2.9, 0.7])))

    t, still = np.arange(1000) / 50, np.zeros((1000, 3))
    save_poses("a", still, turns(t))
    for other, diagnosis, advice in [
        (turns(t).inv(), "inverted", "inverting B fits"),
        (turns(t + 2.5), "offset_beyond_search", "2.500 s; widen the search with --max-offset 4"),
        (turns(t + 0.3 * (t >= 15)), "stretch_dropped", "left out is lines 752 to 1001"),
    ]:
        save_poses("b", still, other)
        assert advice in command("calibrate", "a", "b")
        assert facts("calibrate", "a", "b")["diagnosis"] == diagnosis
    assert "deg (95% bound)\nstatus: OK" in command("calibrate", "a", "a")


@pytest.mark.parametrize("name", ["align", "calibrate"])
def test_rows_moved_by_a_doubtful_fit_come_with_a_warning(name):
    t = np.arange(500) / 50
    waves = np.sin(np.outer(t, [1.3, 2.9, 0.7]))
    save_poses("wide", waves, Rotation.from_rotvec(waves))
    save_poses("flat", waves * [0, 0, 1], Rotation.from_rotvec(waves * [0, 0, 1]))
    assert "warning" not in command(name, "wide", "wide", "-o", "moved")
    summary = command(name, "flat", "flat", "-o", "moved")
    assert "warning: these rows were moved by a fit that is AMBIGUOUS" in summary


def test_errors_speak_of_files():
    turns = Rotation.random(5, 0)
    save_poses("a", np.zeros((5, 3)), turns)
    save_poses("b", np.zeros((5, 3)), turns, np.arange(5) / 2 + 100)
    with pytest.raises(
        FileError, match=r"b: .* --max-offset: a spans 0.0 to 0.08 s, and b 100.0 to"
    ):
        command("calibrate", "a", "b")
    save_poses("a", np.zeros((2, 3)), turns[:2])
    with pytest.raises(FileError, match="a: needs at least 3 different times"):
        command("calibrate", "a", "b")


def save_untimed(path, poses):
    save_table(path, "x,y,z,qx,qy,qz,qw", poses.translation, poses.rotation.as_quat())


@pytest.mark.sweep
def test_a_lever_arm_a_scale_and_a_drift_take_b_on_to_a():
    fast, slow = np.arange(6000) / 200, np.arange(30, 850) / 30
    on_a = slow + 0.2 + 3e-4 * (slow - slow[0])
    b = scaled(seen(motion(on_a)), 0.5)
    save_poses("a", motion(fast).translation, motion(fast).rotation, fast)
    save_poses("b", b.translation, b.rotation, slow)
    assert "--model rigid would find the lever arm" in command("calibrate", "a", "b")
    flags = "--model", "similarity", "--clock-drift", "-o", "moved", "--plot", "plot.png"
    found, moved = facts("calibrate", "a", "b", *flags), np.loadtxt("moved")
    close(
        [*found["translation"], *found["world_translation"]], [*X.translation, *W.translation], 1e-4
    )
    close([found["scale"], found["time_offset"], found["clock_drift"]], [2, 0.2, 3e-4], 2e-5)
    close(moved[:, 0], on_a, 2e-5)
    close(moved[:, 1:4], motion(on_a).translation, 1e-4)
    assert (Rotation.from_quat(moved[:, 4:]).inv() * motion(on_a).rotation).magnitude().max() < 1e-4
    assert Path("plot.png").stat().st_size > 10_000


def test_files_without_stamps_are_pairs_and_the_result_is_ready_for_ros():
    save_untimed("a", arm(12))
    save_untimed("b", seen(arm(12)))
    lines = Path("b").read_text().splitlines()
    lines[4] = "nan" + lines[4][lines[4].index(",") :]
    Path("b").write_text("\n".join(lines))
    found = facts("calibrate", "a", "b", "-o", "moved.csv", "--plot", "plot.svg")
    assert (found["status"], found["inliers"], "time_offset" in found) == ("OK", 11, False)
    close(
        np.loadtxt("moved.csv", delimiter=",", skiprows=1)[:, :3],
        np.delete(arm(12).translation, 3, 0),
        1e-9,
    )

    origin = ElementTree.fromstring(found["urdf_origin"]).attrib
    close(np.array(origin["xyz"].split(), float), X.translation, 1e-6)
    close(np.degrees(np.array(origin["rpy"].split(), float)), [40, -70, 110], 1e-6)
    words = found["static_transform_publisher"].split()[4:]
    flags = dict(zip(words[::2], words[1::2], strict=True))
    close([float(flags[f"--{axis}"]) for axis in "xyz"], X.translation, 1e-6)
    close([float(flags[f"--q{axis}"]) for axis in "xyzw"], X.rotation.as_quat(True), 1e-8)


@pytest.mark.parametrize(
    ("a", "b", "advice"),
    [
        (arm(12), scaled(seen(arm(12)), 1000), "multiplied by 0.001; see --length-unit"),
        (arm(12)[:-1], seen(arm(12))[1:], "row k of B goes with row k+1 of A"),
        (arm(12), seen(arm(12)).inv(), "inverting B fits"),
        (arm(12, turn=(0, 0, 1)), seen(arm(12, turn=(0, 0, 1))), "0.000 1.000 alone"),
    ],
)
def test_what_is_wrong_with_pairs_is_named(a, b, advice):
    save_untimed("a", a)
    save_untimed("b", b)
    said = command("calibrate", "a", "b")
    assert advice in said
    assert ("<origin" in said) == ("AMBIGUOUS" in said)


def test_pairs_need_as_many_rows_and_streams_need_stamps():
    save_untimed("a", arm(12))
    save_poses("b", arm(11).translation, arm(11).rotation)
    with pytest.raises(FileError, match="b: has 11 poses, but a has 12"):
        command("calibrate", "a", "b", "--pairs")
    with pytest.raises(FileError, match=r"a: has no time stamps; .* --pairs"):
        command("calibrate", "a", "b")


def test_both_sides_of_a_public_table_of_pairs():
    table = data("hand_eye/kuka_1_pairs.csv")
    found = facts("calibrate", table, table, "--body", "a", "--body", "b")
    close(found["translation"], [0.2577, 0.0329, -0.1031], 1e-3)


@pytest.mark.sweep
def test_a_gyro_against_its_ground_truth():
    files = data("imu/euroc_V102_imu0.csv"), data("trajectories/euroc/V102_groundtruth.csv")
    found = facts("calibrate", *files, "--gyro", "--plot", "plot.png")
    assert found["status"] == "OK"
    close(found["bias"], [-0.002156, 0.020766, 0.07581], 3e-4)
    assert "see --gyro-unit" in command(
        "calibrate", *files, "--gyro", "--angle-unit", "deg", "--angle-unit", "auto"
    )
