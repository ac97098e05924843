"""Headers beyond the plain ones."""

from pathlib import Path

import numpy as np
import pytest

from rotamend_server.files.errors import FileError
from tests.cli.support import command, facts
from tests.files.support import PLACES, TURNS, assert_reads_as, converted
from tests.support import close

TIMES, XYZW = np.arange(4) / 10, TURNS.as_quat()
NOON = [f"12:00:0{t:.3f}" for t in TIMES]
NEW_YEAR = 1_704_067_200


def save(header, *columns, first=None):
    rows = [",".join(map(repr, row)) for row in np.column_stack(columns).tolist()]
    rows = [f"{start},{row}" for start, row in zip(first, rows, strict=True)] if first else rows
    Path("in").write_text("\n".join([*filter(None, [header]), *rows]), encoding="utf-8")


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        (
            "t,px_map_base,py_map_base,pz_map_base,qx_map_base,qy_map_base,qz_map_base,qw_map_base",
            1,
        ),
        ("t,imu1_px,imu1_py,imu1_pz,imu1_qx,imu1_qy,imu1_qz,imu1_qw", 1),
        ("t,Easting,Northing,Altitude,qx,qy,qz,qw", 1),
        ("t,utm_east [ft],utm_north [ft],height [ft],qx,qy,qz,qw", 1 / 0.3048),
        ("t,north,east,down,qx,qy,qz,qw", 1),
        (",Position (mm),,,Orientation,,,\nTime,X,Y,Z,X,Y,Z,W", 1000),
        ("Time,Position [cm],,,Quaternion\n,x,y,z,qx,qy,qz,qw", 100),
        (",wand,,,,,,\n,Position,,,Rotation,,,\nTime,X,Y,Z,X,Y,Z,W\ns,mm,mm,mm,,,,", 1000),
        ("Gyro test,,,,,,,\nt,x,y,z,qx,qy,qz,qw", 1),
        ("Units,mm\nt,x,y,z,qx,qy,qz,qw", 1000),
        ("# positions in cm\nt,x,y,z,qx,qy,qz,qw", 100),
        ("t,p_WS_W_x,p_WS_W_y,p_WS_W_z,q_WS_x,q_WS_y,q_WS_z,q_WS_w", 1),
        ("t,north,east,depth,qx,qy,qz,qw", 1),
        ("# t,x,y,z,qx,qy,qz,qw\n# camera poses given in world frame", 1),
        ("# t,x,y,z,qx,qy,qz,qw\n# min distance between keyframes 0.1", 1),
        ("# t,x,y,z,qx,qy,qz,qw\n# units in mm", 1000),
        ("# time [s], position [mm]\nt,x,y,z,qx,qy,qz,qw", 1000),
        ("# t x y z qx qy qz qw\n# [s] [ft] [ft] [ft] [-] [-] [-] [-]", 1 / 0.3048),
        ("s,mm,mm,mm,,,,\nt,x,y,z,qx,qy,qz,qw", 1000),
        ("t,x,y,z,qx,qy,qz,qw\nf,f,f,f,f,f,f,f\ns,mm,mm,mm,,,,", 1000),
        ('{"robot": "a"}\nt,x,y,z,qx,qy,qz,qw', 1),
        ("t,x [µm],y,z,qx,qy,qz,qw", 1e6),
    ],
    ids=range(22),
)
def test_names_and_units(header, scale):
    save(header, TIMES, PLACES * scale, XYZW)
    assert_reads_as(converted("in"), TIMES)
    assert_reads_as(converted("in", "--columns", "t,x,y,z,qx,qy,qz,qw"), TIMES)


def test_look_alikes_of_positions_are_listed_and_not_taken():
    for names in ("vel_east,vel_north,vel_up", "pose.linear.x,pose.linear.y,pose.linear.z"):
        save(f"t,{names},qx,qy,qz,qw", TIMES, PLACES, XYZW)
        assert f"not used: {names.replace(',', ', ')}" in command("inspect", "in")
    save(",Magnetometer,,,Quaternion,,,\nt,x,y,z,x,y,z,w", TIMES, PLACES, XYZW)
    assert converted("in")[1] is None


def test_a_position_goes_with_the_rotation_of_its_name():
    save(
        "t,hand_qx,hand_qy,hand_qz,hand_qw,head_qx,head_qy,head_qz,head_qw,head_px,head_py,head_pz",
        TIMES,
        XYZW[::-1],
        XYZW,
        PLACES,
    )
    assert_reads_as(converted("in", "--body", "head"), TIMES)
    assert_reads_as(converted("in", "--body", "hand"), TIMES, None, TURNS[::-1])


@pytest.mark.parametrize(
    ("header", "cells", "start"),
    [
        ("time", NOON, 43200),
        ("clock", [f"12:00:00:{k}00 AM" for k in range(4)], 0),
        ("time", ["23:59:59.8", "23:59:59.9", "00:00:00.0", "00:00:00.1"], 86399.8),
        ("date,time", [f"2024-01-01,{t}" for t in NOON], NEW_YEAR + 43200),
        ("Datum,Zeit", [f"02.01.2024,{t}" for t in NOON], NEW_YEAR + 86400 + 43200),
        ("when", [f"1/13/2024 {t}" for t in NOON], NEW_YEAR + 12 * 86400 + 43200),
        ("date,time", [f"01/02/2024,{t}" for t in NOON], 43200),
        ("time [min]", [repr(k / 600) for k in range(4)], 0),
    ],
    ids=range(8),
)
def test_written_times(header, cells, start):
    save(f"{header},x,y,z,qx,qy,qz,qw", PLACES, XYZW, first=cells)
    assert_reads_as(converted("in"), start + TIMES)


def test_everything_can_be_stated():
    save("Zeit,a b,c,d,e,f,g", TIMES, PLACES * 1000, TURNS.as_rotvec(degrees=True))
    flags = "--columns", "t=zeit,x=a b,y=c,z=4,rx=e,ry=f,rz=g", "--angle-unit", "deg"
    assert_reads_as(converted("in", *flags, "--length-unit", "mm"), TIMES)
    save("t,rotvec_x,rotvec_y,rotvec_z", TIMES, TURNS.as_rotvec())
    assert_reads_as(converted("in"), TIMES, None)


@pytest.mark.parametrize(
    ("unit", "rate"), [("rpm", 30 / np.pi), ("mrad/s", 1000), ("mdps", 180_000 / np.pi)]
)
def test_other_units_of_rates(unit, rate):
    save(f"t,gx [{unit}],gy [{unit}],gz [{unit}]", TIMES, [[0, 0, rate]] * 4)
    close(facts("integrate", "in", "-o", "out")["final_xyzw"], [0, 0, np.sin(0.15), np.cos(0.15)])


def test_units_of_time_and_rates_in_comments():
    save("# time unit: ms\n# gyro units: deg/s\nt,gx,gy,gz", TIMES * 1000, [[0, 0, 10]] * 4)
    close(facts("integrate", "in", "-o", "out")["final_xyzw"][2], np.sin(np.radians(1.5)))


@pytest.mark.parametrize(
    "header",
    ["t,gx,gy,gz\ns,deg/h,deg/h,deg/h", "t," + ",".join(f"gyro_{k}_deg_per_hr" for k in "xyz")],
)
def test_a_unit_that_cannot_be_read_is_not_replaced(header):
    save(header, TIMES, PLACES)
    with pytest.raises(FileError, match="are in deg/h"):
        command("integrate", "in", "-o", "out")


def test_a_coarse_clock_is_no_stamp():
    save("wall,x,y,z,qx,qy,qz,qw", PLACES, XYZW, first=["12:00:00"] * 4)
    assert_reads_as(converted("in"))


def test_the_order_of_compass_columns_is_said():
    save("t,north,east,qx,qy,qz,qw", TIMES, PLACES[:, :2], XYZW)
    assert "x, y are east, north" in command("inspect", "in")
