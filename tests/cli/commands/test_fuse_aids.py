"""GNSS velocities and raw compasses, in `fuse` and `calibrate-mag`."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from rotamend_server.files.hints import Hints, Needs
from rotamend_server.files.opening import open_file
from tests.cli.commands.test_fuse import NAMES, fused, turns
from tests.cli.support import command, facts, save_table
from tests.field_logs import log, rms
from tests.files.logs.support import ROS1, ROS2, START
from tests.flights import aircraft
from tests.imu import ENU_TO_NED, FIELD, HARD_IRON, errors, on_turntable, waved
from tests.support import close, data

FLIGHT = aircraft(seconds=40)
RAW = waved(seconds=40).with_iron()
TIMED = NAMES.replace("t", "t [s]")
# The first version of the file, which must stay readable.
STORED = """{"version": 1, "offset": [100.0, -250.0, 350.0], "uncertainty": 0.05, "status": "OK",
"matrix": [[0.93, -0.04, 0.03], [-0.04, 1.07, -0.05], [0.03, -0.05, 1.0]]}"""


def save_imu(imu, header=TIMED, *more):
    save_table("imu.csv", header, imu.times, imu.gyro, imu.accel, imu.mag, *more)


def save_flight(header, convert, *, repeats=False):
    """Each fix stands in the row after its stamp, and perhaps in those that follow."""
    values, imu = convert(*FLIGHT.velocities.T), FLIGHT.imu
    rows = np.searchsorted(imu.times, FLIGHT.fix_times)
    cells = np.full((len(imu.times), len(values)), np.nan)
    for shift in range(10 if repeats else 1):
        cells[(rows + shift).clip(max=len(cells) - 1)] = np.column_stack(values)
    save_imu(imu, f"{TIMED},{header}", cells)


def final_error(table, truth=FLIGHT.imu.truth):
    return np.degrees(errors(turns(table), truth)[0][-100:].max())


@pytest.mark.sweep
@pytest.mark.parametrize("repeats", [False, True])
@pytest.mark.parametrize(
    ("header", "convert"),
    [
        ("vn,ve,vd", lambda e, n, u: (n, e, -u)),
        ("Vel_E,Vel_N,Vel_U", lambda *enu: enu),
        ("vel_n_m_s,vel_e_m_s,vel_d_m_s,s_variance_m_s", lambda e, n, u: (n, e, -u, 0.2 + 0 * n)),
        ("GPS velN (cm/s),GPS velE (cm/s)", lambda e, n, u: (100 * n, 100 * e)),
        ("velN [mm/s],velE [mm/s],sAcc", lambda e, n, u: (1000 * n, 1000 * e, 200 + 0 * n)),
        (
            "speed (km/hr),cog [cdeg]",
            lambda e, n, u: (3.6 * np.hypot(e, n), np.degrees(np.arctan2(e, n)) % 360 * 100),
        ),
        ("north_velocity,east_velocity,gnss_vn,gnss_ve", lambda e, n, u: (-n, -e, n, e)),
        (
            "Speed [km/h],Course",
            lambda e, n, u: (3.6 * np.hypot(e, n), np.degrees(np.arctan2(e, n)) % 360),
        ),
    ],
)
def test_a_table_gives_its_velocities(header, convert, repeats):
    save_flight(header, convert, repeats=repeats)
    said = facts("fuse", "imu.csv", "--world", "enu", "--no-mag", "-o", "out.csv")
    assert (said["read"][0]["fixes"], said["heading_from"]) == (200, "true north")
    assert final_error(fused("imu.csv", "--no-mag")) < 2


def test_the_flags_of_gnss():
    save_flight("a,b,c", lambda e, n, u: (n, e, -u))
    assert final_error(fused("imu.csv")) > 10
    named = "--columns", NAMES + ",vn,ve,vd"
    assert final_error(fused("imu.csv", *named, world="ned"), ENU_TO_NED * FLIGHT.imu.truth) < 2
    said = command("fuse", "imu.csv", "--world", "enu", "-o", "out.csv", *named, "--no-gnss")
    assert "sustained_acceleration" in said
    assert "give GNSS velocities" in said
    table = fused("imu.csv", *named, "--acceleration")
    expected = FLIGHT.imu.truth.apply(FLIGHT.imu.accel)
    close(table["acceleration_x [m/s2]"][-100:], expected[-100:, 0], 0.3)


@pytest.mark.parametrize(
    ("header", "scale", "reason"),
    [
        ("speed [rpm],bearing", 1, 'the unit "rpm" is not known'),
        ("Vn [V],Ve [V]", 1, 'the unit "v" is not known'),
        ("speed,course [mil]", 1, 'the unit "mil" is not known'),
        ("velN,velE", 1000, "too large for m/s"),
    ],
)
def test_columns_in_a_foreign_unit_are_left_out_with_a_warning(header, scale, reason):
    save_flight(header, lambda e, n, u: (scale * n, scale * e))
    said = command("fuse", "imu.csv", "--world", "enu", "-o", "out.csv")
    assert reason in said
    assert "true north" not in said


def test_an_assumed_unit_is_reported():
    save_flight("vn,ve", lambda e, n, u: (n, e))
    assert "(assumed in m/s)" in command("fuse", "imu.csv", "--world", "enu", "-o", "out.csv")


@pytest.mark.parametrize("ros", [ROS1, ROS2], ids=["ros1", "ros2"])
def test_a_bag_gives_a_receivers_velocities_and_no_others(ros):
    imu, messages, none = FLIGHT.imu, [], np.zeros(9)
    for time, gyro, accel in zip(imu.times, imu.gyro, imu.accel, strict=True):
        stamp = START + round(time * 1e9)
        parts = ros.quaternion([0, 0, 0, 1]), none, ros.vector(gyro), none, ros.vector(accel), none
        messages.append(("/imu", stamp, ros.make("sensor_msgs/Imu", ros.header(stamp), *parts)))
    for time, velocity in zip(FLIGHT.fix_times, FLIGHT.velocities, strict=True):
        stamp = START + round(time * 1e9)
        twist = ros.make("geometry_msgs/Twist", ros.vector(velocity), ros.vector([0, 0, 0]))
        for topic, frame in (("/cmd_vel", "map"), ("/oxts/gps/vel", "imu_link")):
            message = ros.make("geometry_msgs/TwistStamped", ros.header(stamp, frame), twist)
            messages.append((topic, stamp, message))
        stated = ros.make("geometry_msgs/TwistWithCovariance", twist, 0.04 * np.eye(6).ravel())
        message = ros.make("geometry_msgs/TwistWithCovarianceStamped", ros.header(stamp), stated)
        messages.append(("/ublox/fix_velocity", stamp, message))
    ros.write("all.bag", sorted(messages, key=lambda each: each[1]))
    ros.write("none.bag", [each for each in messages if "ublox" not in each[0]])
    said = command("fuse", "all.bag", "--world", "enu", "-o", "out.csv")
    assert "GNSS velocities from /ublox/fix_velocity" in said
    assert final_error(fused("all.bag")) < 2
    assert final_error(fused("none.bag")) > 10
    assert final_error(fused("none.bag", "--gnss-topic", "/cmd_vel")) < 2
    assert [each.topic for each in open_file("all.bag").series()] == ["/imu"]


def test_one_command_takes_a_px4_log_to_true_north():
    said = command("fuse", data("field/px4_28.ulg"), "--world", "ned", "-o", "out.csv")
    assert "GNSS velocities from vehicle_gps_position" in said
    assert "heading from true north" in said
    reference = log("px4_28")
    for flags in ([], ["--no-mag", "--smooth"]):
        table = fused(data("field/px4_28.ulg"), *flags, world="ned")
        _, heading, tilt = np.degrees(errors(turns(table), reference.imu.truth))
        assert rms(tilt[reference.moving]) < 0.4
        assert rms(heading[reference.trusted]) < 3


def test_a_raw_px4_compass_is_turned_by_its_mounting():
    source = open_file(str(data("field/px4_28.ulg")))
    needs = Needs(("rates", "accelerations"), extras=("magnetic_fields",))
    found = source.recording(Hints(mag_topic="sensor_mag:1"), needs).magnetic_fields
    found, expected = (
        each[np.isfinite(each[:, 0])] for each in (1e6 * found, log("px4_28").compasses["mag_raw"])
    )
    close(found[-40:], expected[-40:], 1e-3)


def test_a_px4_log_with_only_a_raw_compass():
    table = fused(data("raw/px4_sensor_mag.ulg"), world="ned")
    angles = Rotation.from_quat(turns(table)[[0, -1]]).as_euler("ZYX", degrees=True)
    close(angles, [[50, -10, -15], [-20, 5, 20]], 0.5)


@pytest.mark.sweep
def test_a_raw_compass_is_named_and_then_calibrated():
    save_imu(RAW)
    assert "--mag-calibration estimate" in command("fuse", "imu.csv", "--world", "enu", "-o", "o")
    assert fused("imu.csv")["diagnosis"].iloc[-1] == "uncalibrated_mag"
    said = facts("calibrate-mag", "imu.csv", "-o", "mag.json", "--plot", "plot.png")
    assert (said["method"], said["status"]) == ("gyro", "OK")
    close(json.loads(Path("mag.json").read_text())["offset"], HARD_IRON, 0.5)
    assert Path("plot.png").stat().st_size > 20_000
    Path("stored.json").write_text(STORED)
    for calibration in ("mag.json", "estimate", "stored.json"):
        assert final_error(fused("imu.csv", "--mag-calibration", calibration), RAW.truth) < 2
    east = Rotation.from_euler("z", -12, degrees=True) * RAW.truth
    table = fused("imu.csv", "--mag-calibration", "mag.json", "--declination", "12")
    assert final_error(table, east) < 2


@pytest.mark.sweep
@pytest.mark.parametrize("header", ["", "x,y,z", "Mag_X,Mag_Y,Mag_Z"])
def test_a_magnetometer_alone_gets_an_ellipsoid(header):
    save_table("mag.csv", header, Rotation.random(200, 0).apply(FIELD) + HARD_IRON)
    said = facts("calibrate-mag", "mag.csv", "-o", "mag.json", "--plot", "plot.svg")
    assert said["method"] == "ellipsoid"
    close(said["offset"], HARD_IRON, 1e-6)


@pytest.mark.parametrize(
    ("imu", "cause"),
    [
        (on_turntable(seconds=10), "hardly turns"),
        (RAW.but(mag=RAW.mag[:, [1, 0, 2]] * [1, 1, -1]), "its y,x,-z are the gyro's x,y,z"),
    ],
)
def test_a_calibration_that_failed_is_not_written(imu, cause):
    save_imu(imu)
    with pytest.raises(FileError, match=cause):
        command("calibrate-mag", "imu.csv", "-o", "mag.json")
    assert not Path("mag.json").exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2 3", "is no calibration"),
        ('{"offset": [1, 2]}', "its offset must be 3 finite numbers"),
        ('{"offset": [1, 2, 3], "matrix": "unit"}', "its matrix must be 9"),
        ('{"offset": [1, 2, 3], "version": 2}', "from a newer Rotamend"),
    ],
)
def test_a_bad_calibration_file_is_named(text, cause):
    save_imu(RAW[:100])
    Path("mag.json").write_text(text)
    with pytest.raises(FileError, match=f"mag.json: .*{cause}"):
        fused("imu.csv", "--mag-calibration", "mag.json")


def test_force_goes_on_after_a_mistake():
    save_imu(RAW.but(accel=RAW.accel / 9.81))
    with pytest.raises(FileError, match="--force"):
        fused("imu.csv")
    assert fused("imu.csv", "--force")["status"].iloc[-1] == "WRONG_ACCEL_UNIT"
