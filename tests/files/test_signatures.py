"""Files in the shapes that other programs write, and as editors and spreadsheets save them."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from tests.cli.support import command, facts
from tests.files.support import PLACES, SAMPLES, TURNS, assert_reads_as, converted
from tests.support import close

ROW = np.arange(4)
ONE = {"turns": TURNS[:1]}
CASES = {
    "pose_4x4.txt": ([], ONE | {"positions": [[0.3, 0.8, 0.5]]}),
    "pose_4x4_near_origin.txt": ([], ONE | {"positions": [[0.03, 0.02, 0.05]]}),
    "redwood.log": ([], {}),
    "colmap_images.txt": ([], {}),
    "colmap_nopoints.txt": ([], {}),
    "transforms.json": ([], {}),
    "vicon.csv": ([], {"times": ROW / 100}),
    "vicon_units_minimal.csv": (
        [],
        {
            "positions": [[1, 2, 0.5], [1.1, 2, 0.5]],
            "turns": Rotation.from_rotvec([[0.1, 0.2, 0.3]] * 2),
        },
    ),
    "qualisys.tsv": (["--body", "A"], {"times": ROW / 100}),
    "opensim.sto": (["--body", "torso_imu"], {"times": ROW / 100, "positions": None}),
    "bagpy_odom.csv": ([], {"times": 1.7e9 + ROW / 10}),
    "aria.csv": ([], {"times": 5 + ROW / 1000}),
    "witmotion.csv": (
        ["--quaternion-order", "wxyz"],
        {"times": 43201 + ROW / 10, "positions": None},
    ),
    "ardupilot_att.csv": ([], {"times": 5 + ROW / 10, "positions": None}),
    "px4_attitude.csv": ([], {"times": 5 + ROW / 200, "positions": None}),
}


def separated(text, separator):
    if "\t" in text:
        return text.replace("\t", separator)
    return text.replace("," if "," in text.splitlines()[-2] else " ", separator)


def padded(text):
    rows = [line.split(",") for line in separated(text, ",").splitlines()]
    return "".join(",".join(row + [""] * (max(map(len, rows)) - len(row))) + "\n" for row in rows)


# These never change a meaning.
RESAVED = {
    "as it is": lambda text: text.encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "blank lines after": lambda text: (text + "\n\n").encode(),
}
# These may break a format, which must then be said.
RESEPARATED = {
    "commas": lambda text: separated(text, ","),
    "semicolons": lambda text: separated(text, ";"),
    "tabs": lambda text: separated(text, "\t"),
    "spaces": lambda text: separated(text, " "),
    "decimal commas": lambda text: re.sub(r"(?<=\d)\.(?=\d)", ",", separated(text, ";")),
    "padded by a spreadsheet": padded,
}
BROKEN = {
    ("transforms.json", "commas"): "not valid JSON",
    ("transforms.json", "semicolons"): "not valid JSON",
    ("transforms.json", "decimal commas"): "not valid JSON",
    ("transforms.json", "padded by a spreadsheet"): "not valid JSON",
    ("colmap_images.txt", "decimal commas"): "decimal points",
    ("colmap_nopoints.txt", "decimal commas"): "decimal points",
    ("opensim.sto", "decimal commas"): "decimal points",
    # Their headings have spaces of their own.
    ("vicon.csv", "spaces"): "nothing in it says",
    ("vicon_units_minimal.csv", "spaces"): "nothing in it says",
    ("witmotion.csv", "spaces"): "nothing in it says",
}


def text_of(name):
    return (SAMPLES / name).read_text(encoding="utf-8-sig")


@pytest.mark.parametrize("how", RESAVED)
@pytest.mark.parametrize("name", CASES)
def test_each_format_is_read(name, how):
    Path(name).write_bytes(RESAVED[how](text_of(name)))
    flags, expected = CASES[name]
    assert_reads_as(converted(name, *flags), **expected)


@pytest.mark.parametrize("how", RESEPARATED)
@pytest.mark.parametrize("name", CASES)
def test_other_separators_give_the_same_or_a_cause(name, how):
    Path(name).write_text(RESEPARATED[how](text_of(name)), encoding="utf-8")
    flags, expected = CASES[name]
    if (name, how) in BROKEN:
        with pytest.raises(FileError, match=BROKEN[name, how]):
            converted(name, *flags)
    else:
        assert_reads_as(converted(name, *flags), **expected)


@pytest.mark.sweep
@pytest.mark.parametrize("name", CASES)
def test_repair_changes_no_pose_and_nothing_else(name):
    flags, expected = CASES[name]
    command("repair", SAMPLES / name, "-o", "repaired", *flags)
    assert_reads_as(converted("repaired", *flags), **expected)
    before, after = (
        re.sub(rb"[\d.e-]+", b"", path.read_bytes()) for path in (SAMPLES / name, Path("repaired"))
    )
    assert before == after
    assert facts("inspect", "repaired", *flags)["max_drift"] < 1e-15


def test_colmap_is_inverted_once_and_says_so():
    path = SAMPLES / "colmap_nopoints.txt"
    assert "inverted" in command("inspect", path)
    assert_reads_as(converted(path, "--inverse"))
    assert_reads_as(converted(path, "--inverse", "--columns", "_,qw,qx,qy,qz,x,y,z"))
    Path("bare").write_text(text_of("colmap_images.txt").split("\n", 3)[3])
    assert_reads_as(converted("bare"))


def test_stated_units_outlast_columns():
    found = converted(SAMPLES / "vicon.csv", "--columns", "_,_,rx,ry,rz,x,y,z")
    assert_reads_as(found, ROW / 100)
    by_columns = "x,y,z,_,_,_,_,r11,r21,r31,r12,r22,r32,r13,r23,r33"
    assert_reads_as(converted(SAMPLES / "qualisys.tsv", "--columns", by_columns), ROW / 100)


def test_other_bodies():
    assert_reads_as(
        converted(SAMPLES / "qualisys.tsv", "--body", "b"), ROW / 100, turns=TURNS.inv()
    )
    found = converted(SAMPLES / "opensim.sto", "--body", "pelvis")
    assert_reads_as(found, ROW / 100, None, TURNS[::-1])
    assert_reads_as(converted(SAMPLES / "vicon.csv", "--body", "body"), ROW / 100)
    found = converted(SAMPLES / "ardupilot_att.csv", "--body", "Des")
    close(found[2].as_euler("ZYX", degrees=True), [[45, 0, 0]] * 4, 1e-12)
    with pytest.raises(FileError, match="no body called 'C'; its bodies are A, B"):
        converted(SAMPLES / "qualisys.tsv", "--body", "C")


def test_qualisys_with_frames_and_times():
    lines = text_of("qualisys.tsv").splitlines()
    rows = [f"{k + 1}\t{k / 50}\t{line}" for k, line in enumerate(lines[11:])]
    Path("in").write_text("\n".join([*lines[:10], f"Frame\tTime\tA{lines[10]}", *rows]))
    assert_reads_as(converted("in", "--body", "A"), ROW / 50)


def test_gyros_of_flight_logs_are_in_radians():
    Path("px4").write_text("timestamp,gyro_rad[0],gyro_rad[1],gyro_rad[2]\n0,0,0,40\n5000,0,0,40\n")
    Path("ardu").write_text("TimeUS,GyrX,GyrY,GyrZ,AccX\n0,0,0,40,0\n5000,0,0,40,0\n")
    for name in ("px4", "ardu"):
        close(facts("integrate", name, "-o", "out")["final_xyzw"], [0, 0, np.sin(0.1), np.cos(0.1)])


def test_check_looks_at_gyros_and_fails_on_nothing():
    assert facts("inspect", SAMPLES / "gyro_nan.csv", "--check", code=1)["findings"] == {
        "missing": [3]
    }
    Path("in").write_text("t,qw,qx,qy,qz,gx,gy,gz\n0.1,1,0,0,0,90,0,0\n0.2,1,0,0,0,,0,0\n")
    assert facts("inspect", "in", "--check", code=1)["findings"] == {"missing": [3]}
    for arguments in (["inspect", "--check"], ["convert", "--to", "tum", "-o", "out"]):
        with pytest.raises(FileError, match="qz is empty"):
            command(*arguments, SAMPLES / "empty_qz.csv")
    Path("in").write_text("time,a,b\n0.1,5,6\n0.2,7,8\n")
    with pytest.raises(FileError, match="time, a, b"):
        command("inspect", "in", "--check")
    Path("stamps").write_text("0.1\n0.2\n0.3\n")
    assert facts("inspect", "stamps", "--check")["ok"]


def test_a_change_of_axes_moves_positions_too():
    Path("ned").write_text("x,y,z,yaw [deg],pitch [deg],roll [deg]\n1,2,3,30,10,-4\n")
    expected = Rotation.from_euler("ZYX", [[60, -10, -4]], degrees=True)
    for flags in (
        "--world-axes ned enu --body-axes frd flu",
        "--world-axes=ned,enu --body-axes frd:flu",
    ):
        assert_reads_as(converted("ned", *flags.split()), None, [[2, 1, -3]], expected)
    Path("unity").write_text("x,y,z,yaw [deg],pitch [deg],roll [deg]\n1,2,3,0,30,0\n")
    found = converted("unity", "--world-axes", "ruf", "flu", "--body-axes", "ruf", "flu")
    assert_reads_as(found, None, [[3, -1, 2]], Rotation.from_euler("z", [[-30]], degrees=True))
    command("convert", "unity", "--to", "csv", "-o", "no", "--world-axes", "ruf", "flu", code=2)
    assert not Path("no").exists()


def test_axes_that_are_known_to_differ_are_warned_of():
    found = facts("align", SAMPLES / "colmap_images.txt", SAMPLES / "transforms.json")
    assert "--body-axes rdf rub" in found["axes_warning"]
    assert "axes_warning" not in facts(
        "align", SAMPLES / "redwood.log", SAMPLES / "transforms.json"
    )
    flags = "--to", "csv", "-o", "out", "--world-axes", "enu", "ned"
    assert "are ned" in facts("convert", SAMPLES / "px4_attitude.csv", *flags)["axes_warning"]
    close(
        PLACES[0], converted(SAMPLES / "colmap_images.txt", "--body-axes", "rdf", "flu")[1][0], 1e-7
    )


def test_a_look_alike_of_colmap_is_not_inverted():
    rows = np.column_stack([PLACES, TURNS.as_quat()]).tolist()
    text = "".join(f"{k} {' '.join(map(repr, row))} 0 a.png\n" for k, row in enumerate(rows))
    for header in ("", "# timestamp tx ty tz qx qy qz qw cam image\n"):
        Path("in").write_text(header + text)
        assert_reads_as(converted("in", "--format", "tum"), ROW)


def test_stamps_that_were_rescaled_outweigh_the_format():
    Path("in").write_text(re.sub(r"\n5(\d{6})", r"\n5.\1", text_of("px4_attitude.csv")))
    assert_reads_as(converted("in"), 5 + ROW / 200, None)
