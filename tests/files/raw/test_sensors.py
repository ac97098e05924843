"""IMUs as loggers and phones write them."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from rotamend_server.files.hints import Hints, Needs
from rotamend_server.files.opening import open_file
from rotamend_server.files.sources import recording_of
from tests.cli.support import command, facts, save_table
from tests.files.raw.support import (
    ACCEL,
    FUSE,
    GYRO,
    MAG,
    PHONE,
    RAW,
    SWING,
    SWING_FROM_ZERO,
    TURNTABLE,
    G,
    T,
    assert_turns,
    edited,
    files,
    output,
    run,
    turns,
    with_header,
)
from tests.files.support import refusal
from tests.imu_trials import trials
from tests.support import close

READINGS = {
    "degrees": ([RAW / "gyro_degrees_no_unit.csv", "--gyro-unit", "deg/s"], TURNTABLE),
    "as before": ([RAW / "gyro_degrees_no_unit.csv", "--angle-unit", "deg"], TURNTABLE),
    "iOS": ([RAW / "ios_accel_sign.csv"], SWING_FROM_ZERO),
    "iOS, stated": ([RAW / "ios_accel_sign.csv", "--accel-axes=-x,-y,-z"], SWING_FROM_ZERO),
    "counts": (
        [RAW / "counts_2048.csv", "--gyro-unit", "16.4/deg/s", "--accel-unit", "2048/g"],
        TURNTABLE,
    ),
    "MPU-6050": (
        [RAW / "counts_mpu6050.csv", "--gyro-unit", "131/deg/s", "--accel-unit", "16384/g"],
        SWING_FROM_ZERO,
    ),
    "Bx": ([RAW / "mag_other_names.csv"], SWING),
    "other axes": ([RAW / "mag_other_axes.csv", "--mag-axes", "y,x,-z"], SWING),
    "phyphox": (files("phyphox", **PHONE), SWING),
    "MetaWear": (files("metawear", gyro="Gyroscope", accel="Accelerometer"), SWING_FROM_ZERO),
    "Sensor Logger": (files("sensor_logger", **PHONE | {"accel": "TotalAcceleration"}), SWING),
    "a compass apart": ([RAW / "mag_other_axes.csv", *files("phyphox", mag="Magnetometer")], SWING),
    "a gyro apart": ([RAW / "mag_other_names.csv", *files("phyphox", gyro="Gyroscope")], SWING),
    "MATLAB": ([RAW / "imu.mat"], SWING),
    "structured": ([RAW / "imu_named.npy"], SWING_FROM_ZERO),
    "joined runs": ([RAW / "rebooted.csv", "--sample-rate", 50], SWING_FROM_ZERO),
}


@pytest.mark.parametrize("name", READINGS)
def test_each_is_fused(name):
    arguments, expected = READINGS[name]
    assert "warning" not in run("fuse", *arguments)
    assert_turns(expected)
    assert len(output()) == 1000


def test_rates_that_would_spin_the_body_are_asked_about():
    for start in (FUSE, ("integrate", "-o", "out.csv")):
        _, commands = refusal(*start, RAW / "gyro_degrees_no_unit.csv")
        command(*commands[0])
        assert_turns(TURNTABLE)


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["broad", "phone", "tumvi", "kitti", "euroc"])
def test_real_recordings_in_si_units_raise_no_question(name):
    for trial in trials(name):
        imu = trial.imu
        np.save("imu.npy", np.column_stack([imu.times - imu.times[0], imu.gyro, imu.accel]))
        hints = Hints(columns="t,gx,gy,gz,ax,ay,az", time_unit="s")
        found = recording_of(open_file("imu.npy"), hints, Needs(("rates", "accelerations")))
        close(found.rates, imu.gyro, 0)
        assert not any("at rest" in note for note in found.notes)


def test_counts_are_not_taken_for_units():
    flags = "--angle-unit", "deg", "--accel-unit", "mg"
    said, commands = refusal(*FUSE, RAW / "counts_2048.csv", *flags)
    assert "2.05 g at rest, as mg, and are whole numbers" in said
    assert commands[0][-2:] == ["--accel-unit", "2048/g"]
    _, (first, *_) = refusal(*FUSE, RAW / "counts_mpu6050.csv")
    assert first[-4:] == ["--gyro-unit", "COUNTS/deg/s", "--accel-unit", "16384/g"]


@pytest.mark.parametrize("unit", ["", " (m/s^2)", " (g)"])
def test_an_accelerometer_without_gravity_stops(unit):
    free = ACCEL - SWING.inv().apply([0, 0, G]) + 0.1 * np.sin(9 * T + [0, 1, 2])
    save_table("accel.csv", "time," + ",".join(axis + unit for axis in "xyz"), T, free)
    with pytest.raises(FileError, match="gravity seems to have been taken out"):
        run("fuse", *files("phyphox", gyro="Gyroscope"), "--accel", "accel.csv")


@pytest.mark.parametrize(
    ("header", "columns", "expected"),
    [
        (
            "time,gFx,gFy,gFz,ax,ay,az,wx,wy,wz,Bx,By,Bz",
            [T, ACCEL / G, 0 * ACCEL, GYRO, MAG],
            SWING,
        ),
        (
            "timestamp,"
            + ",".join(
                f"{v}.{k}" for v in ("gravity", "rotationRate", "userAcceleration") for k in "xyz"
            ),
            [T, 0.3 - ACCEL / G, GYRO, 0 * ACCEL - 0.3],
            SWING_FROM_ZERO,
        ),
        (
            "loggingTime(s),gyroTimestamp_sinceReboot(s),"
            + ",".join(
                v.format(k)
                for v in (
                    "accelerometerAcceleration{}(G)",
                    "gyroRotation{}(rad/s)",
                    "magnetometer{}(µT)",
                )
                for k in "XYZ"
            ),
            [T.round(), T, -ACCEL / G, GYRO, MAG],
            SWING,
        ),
        ("time,xgyro,ygyro,zgyro,xacc,yacc,zacc,xmag,ymag,zmag", [T, GYRO, ACCEL, MAG], SWING),
    ],
    ids=["Physics Toolbox", "Core Motion", "SensorLog", "MAVLink"],
)
def test_headings_of_other_loggers(header, columns, expected):
    save_table("in.csv", header, *columns)
    run("fuse", "in.csv")
    assert_turns(expected)


def test_a_sign_that_may_be_that_of_ios_is_pointed_out():
    name = with_header("ios_accel_sign.csv", "t,ax (g),ay (g),az (g),gx,gy,gz")
    assert "--accel-axes=-x,-y,-z" in run("fuse", name)


@pytest.mark.parametrize("names", ["Hx,Hy,Hz", "feld_1,feld_2,feld_3"])
def test_a_vector_that_may_be_a_magnetometer_is_pointed_out(names):
    name = with_header("mag_other_names.csv", f"t,gx,gy,gz,ax,ay,az,{names}")
    flag = run("fuse", name).partition("may be a magnetometer; if so, give ")[2].split()[:2]
    run("fuse", name, *flag)
    assert_turns(SWING)
    assert "warning" not in run("fuse", name, "--no-mag")


def test_advice_for_a_file_without_a_header_accounts_for_each_column():
    said, commands = refusal(*FUSE, with_header("mag_other_names.csv", ""))
    assert "not used: columns 8, 9, 10" in said
    command(*commands[0])
    assert_turns(SWING)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (files("phyphox", gyro="Accelerometer", accel="Gyroscope"), "holds no gyro.*--accel"),
        (
            [*files("phyphox", gyro="Gyroscope"), *files("metawear", accel="Accelerometer")],
            "shares no time",
        ),
        ([RAW / "phyphox/Gyroscope.csv"], "give --gyro FILE --accel FILE"),
        ([RAW / "metawear/Gyroscope.csv"], "give --gyro FILE --accel FILE"),
        ([RAW / "sensor_logger/Gyroscope.csv"], "give --gyro FILE --accel FILE"),
        ([RAW / "imu.mat", "--gnss", RAW / "latlon.csv"], "positions alone do not serve"),
        ([RAW / "rebooted.csv"], r"rebooted.csv:502: its clock restarts, from 10.48 s to 0.507 s"),
    ],
    ids=range(7),
)
def test_refusals(arguments, cause):
    with pytest.raises(FileError, match=cause):
        run("fuse", *arguments)
    assert not Path("out.csv").exists()


@pytest.mark.parametrize(
    "flags",
    [
        [],
        ["--gyro", "gyro.csv"],
        ["imu.csv", "--gyro-unit", "0/deg/s"],
        ["imu.csv", "--accel-unit", "16384"],
        ["imu.csv", "--mag-axes", "x,x,z"],
        ["imu.csv", "--mag", "mag.csv", "--no-mag"],
    ],
)
def test_flags_that_cannot_be_meant(flags):
    command(*FUSE, *flags, code=2)


def test_matlab_variables_in_structures_and_by_rows():
    imu = {"gyr": GYRO.T, "acc": ACCEL.T, "mag": MAG.T, "fs": 50}
    savemat("in.mat", {"imu": imu, "events": [1, 2], "who": "me"}, do_compression=True)
    assert "not used, as their lengths differ: events" in run("fuse", "in.mat")
    assert_turns(SWING)
    Path("in.mat").write_bytes(Path("in.mat").read_bytes()[:300])
    with pytest.raises(FileError, match="not a readable MATLAB file"):
        run("fuse", "in.mat")


def test_whole_stamps_in_a_structured_array_stay_exact():
    rows = np.zeros(3, [("t", "i8"), ("label", "U3"), ("q", [(k, "f4") for k in "xyzw"])])
    rows["t"], rows["q"]["w"] = 1_767_225_600_000_000_001 + np.arange(3) * 10**7, 1
    np.save("in.npy", rows)
    run("convert", "in.npy")
    assert "1767225600.020000001," in Path("out.csv").read_text()


@pytest.mark.parametrize("mark", [",", ".", "\u202f"])
def test_counts_in_groups_of_thousands(mark):
    def grouped(text):
        return re.sub(r"\d+", lambda n: f"{int(n[0]):,}".replace(",", mark), text.replace(",", ";"))

    run("fuse", edited("counts_mpu6050.csv", grouped), *READINGS["MPU-6050"][0][1:])
    assert_turns(SWING_FROM_ZERO)


@pytest.mark.parametrize(
    "change", [str.lower, lambda text: re.sub("(?<=[a-z])(?=[A-Z])", " ", text)]
)
def test_the_headings_of_ios_in_other_spellings(change):
    run("fuse", edited("ios_accel_sign.csv", change))
    assert_turns(SWING_FROM_ZERO)


def test_a_row_of_units_holds_beside_units_that_are_not_known():
    names = ",".join(
        f"S1_{sensor}_{k}_CAL" for sensor in ("Gyro", "Accel_LN", "Mag") for k in "XYZ"
    )
    units = ",".join(np.repeat(["deg/s", "m/(s^2)", "local_flux"], 3))
    save_table(
        "in.csv", f"S1_Timestamp,{names}\nms,{units}", 1000 * T, np.degrees(GYRO), ACCEL, MAG
    )
    run("fuse", "in.csv")
    assert_turns(SWING)


def test_labels_among_the_numbers():
    labels = ["time_ms", "AcX", "AcY", "AcZ", "Tmp", "GyX", "GyY", "GyZ"]
    rows = (line.split(",") for line in (RAW / "counts_mpu6050.csv").read_text().split()[1:])
    lines = (" | ".join(map(" = ".join, zip(labels, row, strict=True))) for row in rows)
    Path("in").write_text("\n".join(lines))
    run("fuse", "in", *READINGS["MPU-6050"][0][1:])
    assert_turns(SWING_FROM_ZERO)


def test_counts_without_a_header_are_told_apart_by_gravity():
    counts = np.loadtxt(RAW / "counts_mpu6050.csv", delimiter=",", skiprows=1)
    save_table("in", "", counts[:, [1, 2, 3, 5, 6, 7]])
    _, (first, *_) = refusal(*FUSE, "in")
    assert "gx=4,gy=5,gz=6,ax=1,ay=2,az=3" in first


def test_a_resting_gyro_in_degrees_is_asked_about():
    rng = np.random.default_rng(0)
    rates, forces = (
        rng.normal([0.4, -0.7, 0.1], 0.05, (1000, 3)),
        rng.normal([0, 0, G], 0.02, (1000, 3)),
    )
    save_table("in.csv", "t,gx,gy,gz,ax,ay,az", T, rates, forces)
    said, (first, _) = refusal(*FUSE, "in.csv")
    assert ("while it rests" in said, first[-1]) == (True, "deg/s")


def test_imus_whose_rows_take_turns():
    rows = np.repeat(np.hstack([T, 0 * T, GYRO, ACCEL]), 2, axis=0)
    rows[::2, :5] += [7e-6, 1, 0.1, 0, 0]
    save_table("in.csv", "t,I,gx,gy,gz,ax,ay,az", rows)
    assert "those of 1 are read" in run("fuse", "in.csv", "--body", 1, "--force")
    assert "those of 0 are read" in run("fuse", "in.csv")
    assert_turns(SWING_FROM_ZERO)


def test_the_angles_of_core_motion_agree_with_its_gravity():
    """Its pitch is about x, and its roll about y."""
    roll, pitch, yaw = 1.5, -0.7, 0.6
    gravity = [np.cos(pitch) * np.sin(roll), -np.sin(pitch), -np.cos(pitch) * np.cos(roll)]
    vectors = ("gravity", "rotationRate", "userAcceleration")
    header = "attitude.roll,attitude.pitch,attitude.yaw," + ",".join(
        f"{v}.{k}" for v in vectors for k in "xyz"
    )
    save_table("in.csv", header, [[roll, pitch, yaw, *gravity, *[0.1] * 6]])
    run("convert", "in.csv")
    close(turns().inv().apply([0, 0, -1]), [gravity], 1e-12)


def test_a_magnetometer_of_a_phone_is_calibrated_alone():
    directions = Rotation.random(500, 0).apply([0, 0, 50])
    save_table(
        "in.csv",
        "time,seconds_elapsed,z,y,x",
        T[:500],
        T[:500],
        (directions + np.array([1, 2, 3]))[:, ::-1],
    )
    close(facts("calibrate-mag", "in.csv", "-o", "out.json")["offset"], [1, 2, 3], 1e-3)


def test_the_position_of_a_pose_is_no_magnetometer():
    with pytest.raises(FileError, match="no magnetometer was recognised"):
        command("calibrate-mag", RAW / "reference_motion.csv", "-o", "out.json")


def test_an_array_with_a_damaged_header():
    Path("in.npy").write_bytes((RAW / "imu_named.npy").read_bytes().replace(b"]", b" ", 1))
    with pytest.raises(FileError, match=r"is not a readable \.npy file"):
        run("fuse", "in.npy")


def test_a_plain_array_gets_the_right_advice():
    np.save("in.npy", np.hstack([T, GYRO, ACCEL]))
    said, (only,) = refusal(*FUSE, "in.npy")
    assert "--gyro-unit" not in said
    command(*only)
    assert_turns(SWING_FROM_ZERO)


@pytest.mark.parametrize(
    ("header", "ticks"),
    [
        (
            "DeviceTag:,1\nSampleTimeFine,Acc_X,Acc_Y,Acc_Z,Gyr_X,Gyr_Y,Gyr_Z,Euler_X,Euler_Y,Euler_Z",
            1e6,
        ),
        (
            "t,AccX,AccY,AccZ,AsX(°/s),AsY(°/s),AsZ(°/s),AngleX(°),AngleY(°),AngleZ(°)",
            1,
        ),
    ],
    ids=["Xsens DOT", "WitMotion"],
)
def test_wearables_with_rates_and_angles_in_degrees(header, ticks):
    angles = SWING.as_euler("xyz", degrees=True)
    save_table("in.csv", header, ticks * T, ACCEL, np.degrees(GYRO), angles)
    run("convert", "in.csv")
    assert_turns(SWING, 1e-6)
    run("fuse", "in.csv")
    assert_turns(SWING_FROM_ZERO)


def test_zeros_before_the_sensor_answers_are_missing():
    upside_down, rows = np.array([1, -1, -1]), np.arange(len(T))[:, None] >= 3
    columns = rows * upside_down * GYRO, rows * upside_down * ACCEL
    save_table("in.csv", "t,gx,gy,gz,ax,ay,az", T, *columns)
    assert "3 rows with missing values" in run("fuse", "in.csv")
    assert_turns((SWING_FROM_ZERO * Rotation.from_quat([1, 0, 0, 0]))[3:])


def test_a_body_that_turns_in_free_fall_loses_no_rows():
    is_falling = abs(T - 10) < 0.2
    save_table("in.csv", "t,gx,gy,gz,ax,ay,az", T, GYRO, ~is_falling * ACCEL)
    run("fuse", "in.csv")
    assert len(output()) == len(T)


def test_a_gyro_too_noisy_for_radians_is_warned_of():
    rng = np.random.default_rng(0)
    forces = rng.normal([0, 0, G], 0.02, (1000, 3))
    for noise, is_warned_of in (0.05, True), (0.005, False):
        save_table("in.csv", "t,gx,gy,gz,ax,ay,az", T, rng.normal(0, noise, (1000, 3)), forces)
        assert ("would jitter" in run("fuse", "in.csv")) == is_warned_of


def test_advice_goes_by_the_names_of_the_sensors():
    vectors = (f"{name} {k}" for name in ("Gravity", "Accelerometer", "Magnetic") for k in "xyz")
    header = f"t,Yaw rate,Pitch rate,Roll rate,{','.join(vectors)}"
    save_table("in.csv", header, T, GYRO[:, ::-1], SWING.inv().apply([0, 0, G]), ACCEL, MAG)
    _, (first, _) = refusal(*FUSE, "in.csv")
    assert first[-1] == "t=1,gx=4,gy=3,gz=2,ax=8,ay=9,az=10,mx=11,my=12,mz=13"
    command(*first)
    assert_turns(SWING)


def test_a_warning_prefers_the_magnetometer_that_is_named():
    header = "t,gx,gy,gz,ax,ay,az,PositionX,PositionY,PositionZ,MagX,MagY,MagZ"
    save_table("in.csv", header, T, GYRO, ACCEL, 0 * MAG, MAG)
    said = run("fuse", "in.csv", "--columns", "t,gx,gy,gz,ax,ay,az")
    assert "MagX, MagY, MagZ may be a magnetometer" in said
