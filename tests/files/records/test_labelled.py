"""Numbers that each follow a label."""

from pathlib import Path

import numpy as np
import pytest

from rotamend_server.files.errors import FileError
from tests.cli.support import command
from tests.files.raw.support import (
    RAW,
    SWING_FROM_ZERO,
    TWELVE_PLACES,
    TWELVE_TURNS,
    assert_turns,
    assert_twelve_poses,
    output,
    run,
)
from tests.support import close

ECHO = """header:
  stamp:
    sec: {0}
    nanosec: 250000000
  frame_id: odom2
child_frame_id: base_link
pose:
  position:
    x: {1}
    y: {2}
    z: {3}
  orientation:
    x: {4}
    y: {5}
    z: {6}
    w: {7}
  covariance:
  - 0.1
  - 0.0
---
"""


def save(form, *columns, banner=""):
    rows = np.column_stack(columns).tolist()
    Path("in").write_text(banner + "".join(form.format(*row) for row in rows), encoding="utf-8")


@pytest.mark.parametrize(
    "form",
    [
        "t:{0},gyro_x(dps):{1},gyro_y(dps):{2},gyro_z(dps):{3},ax:{4},ay:{5},az:{6}\n",
        "{0}: |Gyr X:{1}, Gyr Y:{2}, Gyr Z:{3} deg/s |Acc X:{4}, Acc Y:{5}, Acc Z:{6}\n",
        "12:00:{0:06.3f} -> Gyro: X={1} Y={2} Z={3} °/s | Accel: X={4} Y={5} Z={6}\n",
        "Time: {0} s\nGyro X: {1}, Y: {2}, Z: {3} deg/s\nAccel X: {4}, Y: {5}, Z: {6} m/s^2\n\n",
    ],
    ids=range(4),
)
def test_what_a_sketch_prints_to_a_serial_port(form):
    imu = np.loadtxt(RAW / "mag_other_names.csv", delimiter=",", skiprows=1)
    save(form, imu[:, 0], np.degrees(imu[:, 1:4]), imu[:, 4:7], banner="MPU6050 found!\n")
    run("fuse", "in")
    assert_turns(SWING_FROM_ZERO)


def test_the_echo_of_a_ros_topic_is_read_and_repaired():
    save(ECHO, np.arange(12), TWELVE_PLACES, 1.001 * TWELVE_TURNS.as_quat())
    command("repair", "in", "-o", "repaired")
    run("convert", "repaired")
    close(output()[["x", "y", "z"]], TWELVE_PLACES)
    close(output()[["qx", "qy", "qz", "qw"]], TWELVE_TURNS.as_quat(), 1e-12)
    close(output()["t [s]"], np.arange(12) + 0.25)


def test_the_transforms_of_several_bodies_are_not_mixed():
    save(
        ECHO + ECHO.replace("base_link", "camera"), range(12), TWELVE_PLACES, TWELVE_TURNS.as_quat()
    )
    with pytest.raises(FileError, match=r"several bodies \(base_link, camera\)"):
        run("convert", "in")


def test_the_name_before_a_line_tells_the_bodies_apart():
    pose = "x={0} y={1} z={2} qx={3} qy={4} qz={5} qw={6}"
    other = pose.format(0, 0, 0, 0, 0, 0, 1)
    save(f"eye: {other}\nhand: {pose}\n", TWELVE_PLACES, TWELVE_TURNS.as_quat())
    with pytest.raises(FileError, match="--body"):
        run("convert", "in")
    run("convert", "in", "--body", "hand")
    assert_twelve_poses()


@pytest.mark.parametrize("start", ["", "5,", "qy:0,qz:0,qw:1\n", ".5,qz:0,qw:1\n"])
def test_a_capture_may_start_in_the_middle_of_a_line(start):
    form = "x:{},y:{},z:{},qx:{},qy:{},qz:{},qw:{}\n"
    save(form, TWELVE_PLACES, TWELVE_TURNS.as_quat(), banner=start)
    run("convert", "in")
    assert_twelve_poses()


def test_labels_that_are_cells_of_their_own_count_as_columns():
    save("x: {} y: {} z: {} qx: {} qy: {} qz: {} qw: {}\n", TWELVE_PLACES, TWELVE_TURNS.as_quat())
    for flags in [], ["--columns", "_,x,_,y,_,z,_,qx,_,qy,_,qz,_,qw"]:
        run("convert", "in", *flags)
        assert_twelve_poses()
