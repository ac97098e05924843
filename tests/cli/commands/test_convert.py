import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from tests.cli.support import ESTIMATE, cells, command
from tests.support import close, poses, tool


def test_conversions_round_trip():
    command("convert", ESTIMATE, "--to", "tum", "-o", "first")
    for layout in ("euroc", "csv"):
        command("convert", "first", "--to", layout, "-o", layout)
        command("convert", layout, "--to", "tum", "-o", "back")
        assert (cells("first") == cells("back")).all()
    command("convert", "first", "--to", "kitti", "-o", "kitti", "--inverse")
    with pytest.raises(FileError, match=r"no time stamps.*--times"):
        command("convert", "kitti", "--to", "tum", "-o", "last")
    command("convert", "kitti", "--to", "tum", "-o", "last", "--inverse", "--times", ESTIMATE)
    first, last = np.loadtxt("first"), np.loadtxt("last")
    close(last[:, :4], first[:, :4], 1e-14)
    close(np.abs(np.sum(last[:, 4:] * first[:, 4:], axis=1)), 1)


@pytest.mark.integration
@pytest.mark.parametrize("layout", ["tum", "kitti", "euroc"])
def test_evo_opens_our_output(tmp_path, layout, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    tool("evo_traj")
    from evo.tools import file_interface as files

    readers = {
        "tum": files.read_tum_trajectory_file,
        "kitti": files.read_kitti_poses_file,
        "euroc": files.read_euroc_csv_trajectory,
    }
    command("convert", ESTIMATE, "--to", layout, "-o", "out")
    opened, expected = readers[layout]("out"), np.loadtxt(ESTIMATE)
    assert opened.check()[0]
    close(
        opened.poses_se3,
        poses(Rotation.from_quat(expected[:, 4:]).as_matrix(), expected[:, 1:4]),
        1e-14,
    )
