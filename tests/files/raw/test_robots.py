"""The poses of robot arms, and of the cameras on them."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from tests.cli.support import command, facts, save_table
from tests.files.raw.support import (
    RAW,
    TWELVE_PLACES,
    TWELVE_TURNS,
    assert_twelve_poses,
    edited,
    output,
    run,
    turns,
)
from tests.files.support import refusal
from tests.support import close

TABLES = {
    "kuka_xyzabc.csv": "kuka",
    "fanuc_xyzwpr.csv": "fanuc",
    "abb_quaternions.csv": "abb",
    "ur_rotvec_plain.txt": "ur",
}
PROGRAMS = {
    "kuka_points.dat": "kuka",
    "fanuc_program.ls": "fanuc",
    "abb_targets.mod": "abb",
    "ur_rotvec.txt": "ur",
}
CONVERT = "convert", "--to", "csv", "-o", "out.csv"
MILLIMETRES, ROLL_PITCH_YAW = 1000 * TWELVE_PLACES, TWELVE_TURNS.as_euler("xyz", degrees=True)


@pytest.mark.parametrize(("name", "robot"), (TABLES | PROGRAMS).items())
def test_each_maker(name, robot):
    run("convert", RAW / name, "--robot", robot)
    assert_twelve_poses()


@pytest.mark.parametrize("name", [*PROGRAMS, "opencv_poses.yml"])
def test_a_format_of_its_own_needs_no_flag_and_survives_a_repair(name):
    command("repair", RAW / name, "-o", "repaired")
    for path in (RAW / name, "repaired"):
        run("convert", path)
        assert_twelve_poses()


@pytest.mark.parametrize("name", TABLES)
def test_the_first_advice_is_the_maker(name):
    _, commands = refusal(*CONVERT, RAW / name)
    assert commands[0][-2:] == ["--robot", TABLES[name]]


@pytest.mark.parametrize(
    ("header", "robot", "columns"),
    [
        ("X,Y,Z,Rx,Ry,Rz", "yaskawa", [MILLIMETRES, ROLL_PITCH_YAW]),
        ("", "fanuc", [np.arange(12), MILLIMETRES, ROLL_PITCH_YAW]),
        (
            "No,tcp_x,tcp_y,tcp_z,tcp_c,tcp_b,tcp_a,E1",
            "kuka",
            [range(12), MILLIMETRES, ROLL_PITCH_YAW, range(12)],
        ),
        (
            "X [m],Y [m],Z [m],W [rad],P [rad],R [rad]",
            "fanuc",
            [TWELVE_PLACES, np.radians(ROLL_PITCH_YAW)],
        ),
        ("x,y,z,roll,pitch,yaw", "kuka", [MILLIMETRES, ROLL_PITCH_YAW]),
        ("X (mm),Y (mm),Z (mm),RX,RY,RZ", "ur", [MILLIMETRES, TWELVE_TURNS.as_rotvec()]),
        (
            ",".join(f"actual_TCP_pose_{k}" for k in range(6)),
            "ur",
            [TWELVE_PLACES, TWELVE_TURNS.as_rotvec()],
        ),
    ],
    ids=range(7),
)
def test_names_and_units_of_a_header_win(header, robot, columns):
    save_table("in.csv", header, *columns)
    run("convert", "in.csv", "--robot", robot)
    assert_twelve_poses()


def test_units_that_the_values_contradict_are_asked_about():
    save_table("in.csv", "X,Y,Z,W,P,R", TWELVE_PLACES, np.radians(ROLL_PITCH_YAW))
    _, commands = refusal(*CONVERT, "in.csv", "--robot", "fanuc")
    command(*commands[0])
    assert_twelve_poses()


@pytest.mark.parametrize(
    ("name", "robot"),
    [("kuka_xyzabc.csv", "fanuc"), ("fanuc_xyzwpr.csv", "kuka"), ("kuka_points.dat", "abb")],
)
def test_another_maker_is_refused(name, robot):
    with pytest.raises(FileError, match="--robot"):
        run("convert", RAW / name, "--robot", robot)


def test_a_job_of_yaskawa():
    rows = np.hstack([MILLIMETRES, ROLL_PITCH_YAW])
    points = [f"C{k:05}=" + ",".join(f"{value:.4f}" for value in row) for k, row in enumerate(rows)]
    lines = [
        "/JOB",
        "//POS",
        "///POSTYPE ROBOT",
        "///RECTAN",
        *points,
        "///PULSE",
        "C00012=1,2,3,4,5,6",
    ]
    Path("in.jbi").write_text("\n".join(lines))
    assert "(line 18): ignored" in run("convert", "in.jbi")
    assert_twelve_poses()


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("kuka_points.dat", ";DECL E6POS XP0={X 1,Y 2,Z 3,A 4,B 5,C 6}"),
        ("kuka_points.dat", "TOOL_DATA[1]={X 1,Y 2,Z 3,A 4,B 5,C 6}"),
        (
            "abb_targets.mod",
            "PERS tooldata t:=[TRUE,[[0,0,9],[1,0,0,0]],[1,[0,0,1],[1,0,0,0],0,0,0]];",
        ),
        ("kuka_points.dat", "LIN_REL {X 0,Y 0,Z 90,A 0,B 0,C 0}"),
        ("ur_rotvec.txt", "next = pose_trans(here, p[0,0,0.1,0,0,0])"),
        ("ur_rotvec.txt", "set_tcp(p[0,0,0.1,0,0,0])"),
        ("fanuc_program.ls", "P[13]{ GP1: J1= 0.000 deg, J2= 1.000 deg };"),
    ],
)
def test_tools_comments_and_joints_are_no_poses(name, line):
    run("convert", edited(name, lambda text: f"{line}\n{text}"))
    assert_twelve_poses()


@pytest.mark.parametrize(
    "title", ["TCP p[0,0,0.1,0,0,0]", "# tool {X 0, Y 0, Z 100, A 0, B 0, C 0}"]
)
def test_a_pose_in_a_title_makes_no_program(title):
    def with_images(text):
        return f"{title}\nimage," + "\nleft.png,".join(text.splitlines())

    run("convert", edited("reference_poses.csv", with_images))
    assert_twelve_poses()


def test_stamps_before_the_poses_are_kept():
    lines = (RAW / "ur_rotvec.txt").read_text().splitlines()
    Path("in").write_text("\n".join(f"{k / 4}, {line}" for k, line in enumerate(lines)))
    run("convert", "in")
    close(output()["t [s]"], np.arange(12) / 4)


def matrix(key, values):
    rows, columns = values.shape
    shape = f"  rows: {rows}\n  cols: {columns}\n  dt: d"
    return f"{key}: !!opencv-matrix\n{shape}\n  data: {values.ravel().tolist()}\n"


def test_opencv_vectors_and_bodies():
    text = "%YAML:1.0\n" + matrix("camera_matrix", np.diag([500.0, 500, 1]))
    for k, (place, turn) in enumerate(zip(TWELVE_PLACES, TWELVE_TURNS, strict=True)):
        text += matrix(f"rvec_board_{k}", turn.as_rotvec()[:, None]) + matrix(
            f"tvec_board_{k}", place[:, None]
        )
    Path("in.yml").write_text(text)
    assert "(line 2): ignored" in run("convert", "in.yml")
    assert_twelve_poses()
    poses = np.dstack([TWELVE_TURNS.as_matrix(), TWELVE_PLACES])
    Path("in.yml").write_text(
        "".join(matrix(f"T1_{k}", poses[0]) + matrix(f"T2_{k}", poses[k]) for k in range(12))
    )
    run("convert", "in.yml", "--body", "T2")
    assert_twelve_poses()


def test_each_side_of_a_calibration():
    mount, lever = Rotation.from_rotvec([0.1, -0.2, 1.5]), [0.03, -0.02, 0.1]
    places = TWELVE_PLACES + TWELVE_TURNS.apply(lever)
    save_table("eye.csv", "x,y,z,qx,qy,qz,qw", places, (TWELVE_TURNS * mount).as_quat())
    save_table("ur.txt", "", places, (TWELVE_TURNS * mount).as_rotvec())
    for files, robots in (
        ((RAW / "kuka_xyzabc.csv", "eye.csv"), ["kuka"]),
        ((RAW / "kuka_points.dat", "eye.csv"), ["kuka"]),
        ((RAW / "abb_quaternions.csv", "eye.csv"), ["abb"]),
        ((RAW / "fanuc_xyzwpr.csv", "ur.txt"), ["fanuc", "ur"]),
    ):
        fit = facts("calibrate", *files, *(f"--robot={robot}" for robot in robots))
        close(fit["rotation"], mount.as_matrix(), 1e-5)
        close(fit["translation"], lever, 1e-5)
    command("calibrate", "eye.csv", "eye.csv", "--robot", "abb", code=2)


def test_poses_in_several_frames_are_warned_of():
    frames = "DECL FDAT F1={TOOL_NO 1,BASE_NO 3}\nDECL FDAT F2={TOOL_NO 1,BASE_NO 1}\n"
    assert "several frames (BASE_NO 3; BASE_NO 1)" in run(
        "convert", edited("kuka_points.dat", frames.__add__)
    )
    assert "warning" not in run("convert", RAW / "fanuc_program.ls")


def test_a_name_after_the_headings_and_flags_beside_them():
    header = ",".join(f"{k}_RIst" for k in "XYZABC") + ",i1,i2,i3,i4"
    save_table("in.csv", header, MILLIMETRES, ROLL_PITCH_YAW[:, ::-1], np.ones((12, 4)))
    command(*refusal(*CONVERT, "in.csv")[1][0])
    assert_twelve_poses()


@pytest.mark.parametrize("form", ["pos: {1}", "pose{0}: {1}", "  - {1}"])
def test_lists_in_brackets(form):
    rows = np.hstack([MILLIMETRES, TWELVE_TURNS.as_rotvec()]).tolist()
    lines = [form.format(*each).replace(", ", ",\n   ", 1) for each in enumerate(rows)]
    Path("in").write_text("\n".join(["distance_unit: mm", *lines]))
    run("convert", "in", "--robot", "ur")
    assert_twelve_poses()


def test_poses_of_two_bodies_that_take_turns():
    ours = np.hstack([MILLIMETRES, ROLL_PITCH_YAW])
    Path("rows").write_text(
        "".join(f"hand,{','.join(map(str, row))}\neye,1,2,3,4,5,6\n" for row in ours)
    )
    poses = np.dstack([TWELVE_TURNS.as_matrix(), TWELVE_PLACES])
    blocks = ("\n".join(" ".join(map(str, row)) for row in pose) for pose in poses)
    Path("blocks").write_text(
        "".join(f"Hand pose:\n{b}\nEye pose:\n1 0 0 0\n0 1 0 0\n0 0 1 0\n" for b in blocks)
    )
    for arguments in (["rows", "--robot", "fanuc"], ["blocks"]):
        assert "take turns" in refusal(*CONVERT, *arguments)[0]
        run("convert", *arguments, "--body", "hand")
        assert_twelve_poses()


def test_the_views_of_a_camera_calibration_in_millimetres():
    views = np.hstack([TWELVE_TURNS.as_rotvec(), MILLIMETRES])
    Path("in.yml").write_text(
        matrix("Camera_Matrix", np.eye(3)) + matrix("Extrinsic_Parameters", views)
    )
    assert "the positions name no unit" in run("convert", "in.yml")
    run("convert", "in.yml", "--length-unit", "mm")
    assert_twelve_poses()


def test_opencv_vectors_are_joined_by_their_numbers():
    rvecs = [matrix(f"rvec_{k}", TWELVE_TURNS[k].as_rotvec()[None]) for k in range(12) if k != 2]
    tvecs = [matrix(f"tvec_{k}", TWELVE_PLACES[k][None]) for k in range(12) if k != 9]
    Path("in.yml").write_text("".join(rvecs + sorted(tvecs)))
    assert "2 rows with missing values" in run("convert", "in.yml")
    close(output()[["x", "y", "z"]], np.delete(TWELVE_PLACES, [2, 9], axis=0))
    close(turns().as_matrix(), np.delete(TWELVE_TURNS.as_matrix(), [2, 9], axis=0), 1e-12)


def test_a_robot_that_is_named_once_does_not_settle_the_camera():
    save_table("eye.txt", "", MILLIMETRES, TWELVE_TURNS.as_quat())
    command("calibrate", RAW / "abb_quaternions.csv", "eye.txt", "--robot", "abb", code=2)
    command(
        "calibrate",
        RAW / "kuka_points.dat",
        RAW / "reference_poses.csv",
        "--robot",
        "fanuc",
        code=2,
    )


def test_a_target_with_a_constant_in_it_is_reported():
    line = "CONST robtarget p:=[[left,0,30],[0,1,0,0],[-1,0,0,0],[9E9,9E9,9E9,9E9,9E9,9E9]];"
    assert "(line 1): ignored" in run("convert", edited("abb_targets.mod", f"{line}\n".__add__))
    assert_twelve_poses()


def test_targets_in_a_frame_are_read_and_the_frame_is_not():
    targets = (RAW / "ur_rotvec.txt").read_text().splitlines()
    moves = [f"movel(pose_trans(ref_frame, {each}), a=1.2, v=0.25)" for each in targets]
    Path("in").write_text("\n".join(["ref_frame = p[0.6, -0.5, 0, 0, 0, 0]", *moves]))
    assert "(line 1): ignored" in run("convert", "in")
    assert_twelve_poses()
