import numpy as np
import pytest

from rotamend_server.files.errors import FileError
from tests.cli.support import ESTIMATE, REFERENCE, command, facts
from tests.support import close


def test_a_flag_given_once_goes_to_the_file_that_needs_it(tmp_path):
    command("convert", ESTIMATE, "--to", "euroc", "-o", "headed")
    (tmp_path / "bare").write_text((tmp_path / "headed").read_text().split("\n", 1)[1])
    for flags in (["wxyz"], ["auto", "--quaternion-order", "wxyz"]):
        found = facts("align", ESTIMATE, "bare", "--quaternion-order", *flags)
        assert [each["quaternion_order"] for each in found["read"]] == ["xyzw", "wxyz"]
        assert found["rotation_error_deg"]["max"] < 1e-9


def test_a_flag_given_once_spares_a_file_that_speaks_for_itself():
    found = facts("align", ESTIMATE, REFERENCE)["rotation_error_deg"]
    np.savetxt("bare", np.loadtxt(ESTIMATE))
    assert (
        facts("align", "bare", REFERENCE, "--quaternion-order", "xyzw")["rotation_error_deg"]
        == found
    )
    command("convert", ESTIMATE, "--to", "kitti", "-o", "kitti")
    close(
        facts("align", "kitti", REFERENCE, "--times", ESTIMATE)["rotation_error_deg"]["rms"],
        found["rms"],
        1e-9,
    )
    with pytest.raises(FileError, match="kitti: has no time stamps"):
        command("resample", ESTIMATE, "--at", "kitti", "-o", "out")


def test_stamps_too_coarse_for_their_type_stop_only_what_needs_them():
    np.save(
        "poses.npy", np.column_stack([1.7e9 + np.arange(900), np.eye(7)[[6] * 900]]).astype("f4")
    )
    with pytest.raises(FileError, match=r"is float32, which near 1.7e\+09 resolves only 128"):
        command("resample", "poses.npy", "--format", "tum", "--rate", 1, "-o", "out")
    assert facts("repair", "poses.npy", "--format", "tum", "-o", "out.npy")["changed"] == 0
