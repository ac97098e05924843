"""Sensors that each have their own file, or their own stamps."""

import re

import numpy as np
import pytest

from rotamend_server.files.errors import FileError
from tests.cli.support import facts, save_table
from tests.files.raw.support import (
    ACCEL,
    FUSE,
    GYRO,
    PHONE,
    RAW,
    SWING_FROM_ZERO,
    T,
    assert_turns,
    edited,
    files,
    output,
    run,
)


def test_sensors_in_files_without_headers_on_any_axes():
    save_table("gyro", "", T, GYRO[:, [1, 2, 0]])
    save_table("accel", "", T, -ACCEL)
    run(
        "fuse",
        "--gyro",
        "gyro",
        "--accel",
        "accel",
        "--gyro-axes",
        "z,x,y",
        "--accel-axes",
        "-x,-y,-z",
    )
    assert_turns(SWING_FROM_ZERO)


def test_a_fast_accelerometer_does_not_alias():
    times = np.arange(5000) / 250
    slow = np.column_stack([np.interp(times, T[:, 0], axis) for axis in ACCEL.T])
    save_table(
        "accel",
        "t,x,y,z",
        times,
        slow + np.outer(np.cos(2 * np.pi * 50 * times), [2, 0, 0]) * (times > 0)[:, None],
    )
    run("fuse", *files("phyphox", gyro="Gyroscope"), "--accel", "accel", "--smooth")
    assert_turns(SWING_FROM_ZERO)


def test_rows_that_the_accelerometer_does_not_reach_are_counted():
    save_table("accel", "t,x,y,z", T[:900], ACCEL[:900])
    said = run("fuse", *files("phyphox", gyro="Gyroscope"), "--accel", "accel")
    assert "no sample near 98 of the gyro's" in said


@pytest.mark.parametrize(
    "header",
    [
        '"Time (s)","Latitude (°)","Longitude (°)","Velocity (m/s)","Direction (°)"',
        "time,latitude,longitude,speed,bearing",
    ],
)
def test_a_file_of_gnss_fixes(header):
    save_table("gnss.csv", header, np.arange(20.0) + 0.5, [[48, 11, 0.01, 90]] * 20)
    read = facts(*FUSE, *files("phyphox", **PHONE), "--gnss", "gnss.csv")["read"]
    assert (read[0]["gnss"], read[0]["fixes"]) == ("from gnss.csv", 20)


def test_a_sensor_that_lacks_an_axis_is_not_completed():
    def without_last(text):
        return re.sub(r",[^,\n]*$", "", text, flags=re.MULTILINE)

    accel = edited("sensor_logger/TotalAcceleration.csv", without_last)
    with pytest.raises(FileError, match="no accelerometer was recognised"):
        run("fuse", *files("sensor_logger", gyro="Gyroscope"), "--accel", accel)
    emptied = edited("mag_other_names.csv", lambda text: re.sub(r"[-\d.]+\n", "\n", text))
    assert "warning: no row has all of Bx" in run("fuse", emptied)


def test_fixes_without_a_course_say_so():
    save_table("gnss.csv", "time,speed,bearing", np.arange(20.0) + 0.5, [[1.2, -1]] * 20)
    with pytest.raises(FileError, match=r"no valid GNSS velocity.*leave --gnss out"):
        run("fuse", RAW / "imu.mat", "--gnss", "gnss.csv")


def test_an_accelerometer_that_is_stamped_in_bursts_costs_no_rows():
    save_table("gyro.csv", "t,x,y,z", T, GYRO)
    save_table("accel.csv", "t,x,y,z", np.repeat(T[4::10], 10) + np.arange(1000) % 10 * 1e-4, ACCEL)
    run("fuse", "--gyro", "gyro.csv", "--accel", "accel.csv")
    assert len(output()) == 1000
    assert_turns(SWING_FROM_ZERO, 2)


def test_a_sensor_with_other_stamps_in_the_same_table_is_pointed_out():
    header = "gyro_time,gyro_x,gyro_y,gyro_z,acc_time,acc_x,acc_y,acc_z"
    save_table("in.csv", header, T[:-10], GYRO[:-10], T[10:], ACCEL[10:])
    assert "other stamps in acc_time; to use those, give this file as --accel" in run(
        "fuse", "in.csv"
    )
    assert "time from 'acc_time'" in run("fuse", "in.csv", "--accel", "in.csv")
