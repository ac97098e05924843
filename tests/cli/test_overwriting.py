"""No command replaces a recording with something else."""

import shutil
import sys
from pathlib import Path

import pytest

from rotamend_server.cli import overwriting
from rotamend_server.files.errors import FileError
from tests.cli.support import ESTIMATE, GYRO, REFERENCE, SAMPLES, cells, command, save_table
from tests.files.raw.support import RAW as MADE_UP

RAW = "raw.csv"
COMMANDS = {
    "fuse": (SAMPLES / "imu.csv", ["fuse", RAW, "--world", "enu"]),
    "smooth": (ESTIMATE, ["smooth", RAW]),
    "integrate": (GYRO, ["integrate", RAW]),
    "calibrate-mag": (SAMPLES / "flight.csv", ["calibrate-mag", RAW]),
    "calibrate A": (REFERENCE, ["calibrate", RAW, ESTIMATE]),
    "calibrate B": (ESTIMATE, ["calibrate", REFERENCE, RAW]),
    "the reference of align": (REFERENCE, ["align", ESTIMATE, RAW]),
    "resample --at": (REFERENCE, ["resample", ESTIMATE, "--at", RAW]),
    "--times": (ESTIMATE, ["convert", ESTIMATE, "--to", "tum", "--times", RAW]),
    "reconcile": (SAMPLES / "edges.csv", ["reconcile", RAW]),
}


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.parametrize("output", [RAW, "link", f"{RAW}/", f"absent/../{RAW}"])
def test_an_input_is_no_output(name, output):
    source, arguments = COMMANDS[name]
    shutil.copy(source, RAW)
    Path("link").symlink_to(RAW)
    with pytest.raises(FileError, match="is an input, and would be lost"):
        command(*arguments, "-o", output)
    assert Path(RAW).read_bytes() == source.read_bytes()


def test_the_file_behind_the_standard_input_is_no_output(monkeypatch):
    shutil.copy(GYRO, RAW)
    with open(RAW) as given:
        monkeypatch.setattr(sys, "stdin", given)
        with pytest.raises(FileError, match="is an input, and would be lost"):
            overwriting.refuse(["-"], RAW)


def test_a_part_of_a_bag_is_no_output():
    shutil.copytree(MADE_UP / "split_bag", "bag")
    with pytest.raises(FileError, match="holds more than would be written"):
        command("convert", "bag", "--to", "csv", "-o", "bag/metadata.yaml")


def test_a_trajectory_is_rewritten_in_place_unless_columns_would_be_lost():
    shutil.copy(ESTIMATE, RAW)
    command("convert", RAW, "--to", "kitti", "-o", RAW)
    assert cells(RAW).shape[1] == 12
    save_table(RAW, "t,qx,qy,qz,qw,temperature", [0.5], [[0, 0, 0, 1]], [21.5])
    with pytest.raises(FileError, match="holds more than would be written"):
        command("convert", RAW, "--to", "csv", "-o", RAW)
    assert "21.5" in Path(RAW).read_text()


@pytest.mark.parametrize(
    "name", ["ardupilot.bin", "latlon_poses.csv", "kuka_points.dat", "colmap_frames.txt"]
)
def test_a_file_that_holds_more_than_poses_is_not_rewritten(name):
    shutil.copy(MADE_UP / name, name)
    with pytest.raises(FileError, match="holds more than would be written"):
        command("convert", name, "--to", "csv", "-o", name)


@pytest.mark.parametrize("flags", [[], ["--body", "hand"]])
def test_text_and_other_rows_are_not_lost_in_place(flags):
    labels = ["hand", "eye"] * 2 if flags else ["a.png", "b.png", "c.png", "d.png"]
    Path(RAW).write_text("name,qx,qy,qz,qw\n" + "".join(f"{each},0,0,0,1\n" for each in labels))
    with pytest.raises(FileError, match="holds more than would be written"):
        command("convert", RAW, "--to", "csv", "-o", RAW, *flags)
