import numpy as np
import pytest

from rotamend_server.files.errors import FileError
from tests.cli.support import cells, command, facts
from tests.support import data, rotamend_process, transposed


def test_kitti_is_repaired_through_a_server(server):
    path = data("trajectories/kitti/KITTI_00_gt.txt")
    assert facts("repair", path, "-o", "out", "--server", server.address)["drift_before"] > 3e-7
    before, after = cells(path), cells("out")
    assert (after[:, 3::4] == before[:, 3::4]).all()
    rotations = after.astype(float).reshape(-1, 3, 4)[:, :, :3]
    assert np.linalg.norm(transposed(rotations) @ rotations - np.eye(3), axis=(1, 2)).max() < 2e-15
    assert facts("repair", "out", "-o", "out")["changed"] == 0


def test_repair_keeps_everything_else(tmp_path):
    lines = [
        "# note\r\n",
        "t, qw, qx, qy, qz, who\r\n",
        "0.10, 1.01, 0, 0, 0, me\r\n",
        "0.20, , , , , you\r\n",
        "0.20, -1, 0, 0, 0, us",
    ]
    given = "".join(lines)
    assert "1 row with missing values (line 4): left as they are" in command(
        "repair", "-", "-o", "out", input=given
    )
    lines[2] = "0.10, 1.0, 0, 0, 0, me\r\n"
    assert (tmp_path / "out").read_bytes().decode() == "".join(lines)
    assert command("repair", "out", "-o", "-", "--continuous").endswith("0.20, 1.0, 0, 0, 0, us")


def test_an_invalid_row_stops_repair_without_a_traceback(tmp_path):
    content = "1 0 0 0 1 0 0 0 1.01\n# mirrored:\n1 0 0 0 1 0 0 0 -1\n"
    (tmp_path / "in").write_text(content)
    done = rotamend_process("repair", "in", "-o", "in", check=False)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("error: in:3: the rotation is a mirror image")
    assert (tmp_path / "in").read_text() == content
    assert facts("repair", "in", "-o", "in", "--on-invalid", "flag")["invalid"] == [3]
    assert (tmp_path / "in").read_text() == content.replace("1.01", "1.0")


def test_too_much_drift_is_worded_with_the_flag(tmp_path):
    (tmp_path / "in").write_text("0 0 0 0 0 0 0 1\n1 0 0 0 0 0 0 1.01\n")
    with pytest.raises(
        FileError, match=r"in:2: the rotation has a drift of 0.01, beyond --max-drift = 0.001;"
    ):
        command("repair", "in", "-o", "out", "--max-drift", 0.001)
