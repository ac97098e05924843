from pathlib import Path

import numpy as np
import pandas
import pytest
from pyulog import ULog
from scipy.spatial.transform import Rotation, Slerp

from rotamend_server.files.errors import FileError
from tests.cli.support import REFERENCE, SAMPLES, command, facts, save_table
from tests.files.logs.support import ROS2, START
from tests.imu import errors, on_turntable, waved
from tests.support import close, data

IMU = waved(seconds=20)
NAMES = "t,gx,gy,gz,ax,ay,az,mx,my,mz"


def fused(path, *flags, world="enu"):
    command("fuse", path, "--world", world, "-o", "out.csv", *flags)
    return pandas.read_csv("out.csv")


def turns(table):
    return table[["qx", "qy", "qz", "qw"]].to_numpy()


def test_the_sample_flight_is_followed_and_the_result_reads_back():
    table = fused(SAMPLES / "imu.csv", "--smooth", "--plot", "plot.png")
    truth = np.loadtxt(REFERENCE, delimiter=",", skiprows=1)[::2, 4:]
    total, _, tilt = errors(turns(table)[::5], Rotation.from_quat(truth, scalar_first=True))
    assert total.max() < 0.1
    assert np.mean(tilt < table["tilt_uncertainty [rad]"][::5]) > 0.85
    assert Path("plot.png").stat().st_size > 20_000
    command("convert", "out.csv", "--to", "tum", "-o", "again.txt")
    close(np.loadtxt("again.txt")[:, 4:], turns(table), 1e-14)


@pytest.mark.parametrize(
    ("header", "accel_unit"),
    [
        (NAMES, 1),
        ("t," + ",".join(f"{s}_{k}" for s in ("Gyr", "Acc", "Mag") for k in "XYZ"), 1),
        (
            "t,gx,gy,gz,"
            + ",".join(f"{s}_{k}_{u}" for s, u in (("acc", "g"), ("mag", "uT")) for k in "xyz"),
            9.80665,
        ),
        ("t,gx,gy,gz,ax [mg],ay [mg],az [mg],mx,my,mz", 9.80665e-3),
        ("t,gx,gy,gz,ax (m/s²),ay (m/s²),az (m/s²),mx,my,mz", 1),
        ("t,gx,gy,gz,ax_g,ay_g,az_g,mx_uT,my_uT,mz_uT", 9.80665),
        ("t,gx,gy,gz,ax_m_s2,ay_m_s2,az_m_s2,mx,my,mz", 1),
        (
            "t,"
            + ",".join(
                f"{s}.{k}"
                for s in ("angular_velocity", "linear_acceleration", "magnetic_field")
                for k in "xyz"
            ),
            1,
        ),
        (
            "t,"
            + ",".join(
                f"{s}[{k}]"
                for s in ("gyro_rad", "accelerometer_m_s2", "magnetometer_ga")
                for k in "012"
            ),
            1,
        ),
    ],
)
def test_named_columns_give_what_the_client_does(local, header, accel_unit):
    save_table("imu.csv", header, IMU.times, IMU.gyro, IMU.accel / accel_unit, IMU.mag)
    table, expected = fused("imu.csv", "--time-unit", "s"), IMU.fused(local)
    close(turns(table), expected.rotation, 1e-6)
    close(table["heading_uncertainty [rad]"], expected.heading_uncertainty, 1e-6)
    assert table["status"].iloc[[0, -1]].tolist() == ["CONVERGING", "OK"]


def test_a_row_needs_its_accelerometer_but_not_its_magnetometer(local):
    accel, mag = IMU.accel.copy(), np.where(np.arange(2000)[:, None] % 10 == 3, IMU.mag, np.nan)
    accel[7] = np.nan
    save_table("imu.csv", NAMES, IMU.times, IMU.gyro, accel, mag)
    Path("imu.csv").write_text(Path("imu.csv").read_text().replace("nan", ""))
    kept = IMU.but(mag=mag)[np.arange(2000) != 7]
    close(turns(fused("imu.csv", "--time-unit", "s")), kept.fused(local).rotation, 1e-6)
    blind = fused("imu.csv", "--time-unit", "s", "--no-mag")
    close(turns(blind), kept.fused(local, mag=None).rotation, 1e-6)


def test_each_of_several_imus_keeps_its_own_sensors(local):
    other = on_turntable(seconds=20)
    names = [f"{s}_{imu}_{k}" for imu in ("left", "right") for s in ("gyr", "acc") for k in "xyz"]
    columns = other.gyro, other.accel, IMU.gyro, IMU.accel
    save_table("imu.csv", ",".join(["t [s]", *names]), IMU.times, *columns)
    close(turns(fused("imu.csv", "--body", "right")), IMU.fused(local, mag=None).rotation, 1e-6)


def test_unnamed_columns_are_asked_about_once():
    save_table("imu.csv", "", IMU.times + 1.7e9, IMU.accel, IMU.gyro)
    with pytest.raises(FileError, match="--columns t=1,gx=5,gy=6,gz=7,ax=2,ay=3,az=4"):
        fused("imu.csv")
    with pytest.raises(FileError, match="no accelerometer was recognised"):
        fused(SAMPLES / "gyro.csv")


@pytest.mark.parametrize(
    ("change", "cause", "cure"),
    [
        ({"accel": IMU.accel / 9.81}, "0.108 g at rest", ["--accel-unit", "g"]),
        ({"mag": IMU.mag[:, [1, 0, 2]]}, "AXES_DISAGREE", ["--no-mag"]),
        ({"mag": IMU.mag[:, [1, 0, 2]]}, "AXES_DISAGREE", ["--mag-axes", "y,x,z"]),
        (
            {
                "gyro": np.degrees(waved(seconds=20, turn=0.1).gyro),
                "accel": waved(seconds=20, turn=0.1).accel,
            },
            "WRONG_GYRO_UNIT",
            ["--gyro-unit", "deg/s"],
        ),
    ],
)
def test_a_mistake_stops_the_command_and_its_advice_works(change, cause, cure):
    imu = IMU.but(**change)
    names = NAMES.replace("t", "t [s]").replace("gx", "gx [rad/s]")
    save_table("imu.csv", names, imu.times, imu.gyro, imu.accel, imu.mag)
    with pytest.raises(FileError, match=f"{cause}.*{cure[0]}"):
        fused("imu.csv")
    assert not Path("out.csv").exists()
    if cause != "WRONG_GYRO_UNIT":
        assert fused("imu.csv", *cure)["status"].iloc[-1] == "OK"


def test_a_bag_with_its_magnetometer_on_another_topic(local):
    imu, messages = on_turntable(0.2, seconds=5, start=Rotation.from_rotvec([0, 0, 1]), noise=0), []
    for k, stamp in enumerate(START + np.arange(500) * 10**7):
        messages.append(("/imu", stamp, ROS2.imu(stamp, [0, 0, 0, 1], imu.gyro[k])))
        for topic, field in (("/mag", imu.mag[k]), ("/other", -imu.mag[k])) * (k % 5 == 0):
            parts = ROS2.header(stamp + 2 * 10**6), ROS2.vector(field * 1e-6), np.zeros(9)
            messages.append((topic, stamp, ROS2.make("sensor_msgs/MagneticField", *parts)))
    ROS2.write("two", messages)
    ROS2.write("one", [each for each in messages if each[0] != "/other"])
    with pytest.raises(FileError, match="2 magnetometers; settle it with --mag-topic"):
        fused("two")
    for table in (fused("one"), fused("two", "--mag-topic", "/mag")):
        assert errors(turns(table), imu.truth)[0].max() < 1e-6
    close(turns(fused("two", "--no-mag"))[0], [0, 0, 0, 1])


@pytest.mark.parametrize("flags", [[], ["--smooth"]])
def test_tilt_agrees_with_a_flight_controller(flags):
    log = data("logs/sample_log_small.ulg")
    table, theirs = (
        fused(log, *flags, world="ned"),
        ULog(str(log)).get_dataset("vehicle_attitude").data,
    )
    stamps, rows = np.unique(theirs["timestamp"], return_index=True)
    attitudes = Rotation.from_quat(np.column_stack([theirs[f"q[{k}]"][rows] for k in (1, 2, 3, 0)]))
    table = table[table["t [s]"].between(stamps[0] / 1e6, stamps[-1] / 1e6)]
    tilt = np.degrees(errors(turns(table), Slerp(stamps / 1e6, attitudes)(table["t [s]"]))[2])
    assert len(tilt) > 1000
    assert tilt.max() < 1


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("imu/xio_fusion_sensor_data.csv", []),
        ("imu/euroc_V102_imu0.csv", []),
        ("imu/broad_07_fast_rotation.csv", ["--time-unit", "s"]),
        ("imu/xsens_gyro_quat.txt", ["--no-mag"]),
        ("logs/husky_test1.bag", []),
    ],
)
def test_public_files_are_fused(name, flags):
    found = facts("fuse", data(name), "--world", "enu", "--smooth", "-o", "out", *flags)
    assert found["statuses"]["OK"] > 0.6 * found["written"]
    assert found["median_tilt_uncertainty"] < 0.07
