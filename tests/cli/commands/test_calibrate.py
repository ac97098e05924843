import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from tests.cli.support import command, facts, save_poses
from tests.support import close, data


def test_calibrate_moves_b_into_the_frames_of_a():
    hand, eye = (data(f"hand_eye/robot_arm_{name}.csv") for name in ("hand", "eye"))
    found = facts("calibrate", hand, eye, "-o", "moved")
    assert found["status"] == "OK"
    close(found["time_offset"], -0.017, 5e-3)
    again = facts("calibrate", hand, "moved")
    close([again["rotation"], again["world_rotation"]], [np.eye(3)] * 2, 1e-4)
    close(again["time_offset"], 0, 1e-4)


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
