import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from tests.cli.support import GYRO, REFERENCE, command, facts, save_table
from tests.support import close, data, qz


def test_integrating_the_sample_gyro_follows_the_sample_flight():
    truth = Rotation.from_quat(
        np.loadtxt(REFERENCE, delimiter=",", skiprows=1)[:, 4:], scalar_first=True
    )
    command("integrate", GYRO, "-o", "out")
    assert (Rotation.from_quat(np.loadtxt("out")[:, 4:]).inv() * truth).magnitude().max() < 2e-3


@pytest.mark.parametrize(
    ("name", "bits", "tick", "unit", "low"),
    [
        ("time_us", 32, 1e-6, 1e-6, 0),
        ("time_us", 32, 1e-6, 1e-6, -(2**31)),
        ("time_s", 32, 1e-6, 1, 0),
        ("time_ns", 32, 1e-9, 1e-9, 0),
        ("time_ms", 16, 1e-3, 1e-3, 0),
        ("time_ms", 16, 1e-4, 1e-3, 0),
        ("time_us", 16, 1e-6, 1e-6, 0),
    ],
)
def test_a_clock_that_wraps_is_unwrapped(name, bits, tick, unit, low):
    ticks = (np.arange(2000) - 300) * round(0.01 / tick) % 2**bits + low
    save_table("imu", f"{name},gx,gy,gz", ticks * tick / unit, np.outer(np.ones(2000), [0, 0, 0.1]))
    assert f"of a {bits}-bit counter (line" in command("integrate", "imu", "-o", "out")
    found = facts("integrate", "imu", "-o", "out")
    close(found["final_xyzw"], qz(np.degrees(1.999)), 1e-9)
    assert (found["read"][0]["wraps"], found["gaps"]) == (np.sum(np.diff(ticks) < 0), [])


def test_a_clock_that_is_reset_is_no_wrap():
    save_table("imu", "time_ms,gx,gy,gz", np.arange(7000) * 10 % 60_000, np.zeros((7000, 3)))
    (reading,) = facts("inspect", "imu")["read"]
    assert (reading["wraps"], reading["restarts"]) == (0, 1)
    with pytest.raises(FileError, match="imu:6002: its clock restarts"):
        command("integrate", "imu", "-o", "out")


def test_samples_lost_where_a_counter_wraps_are_a_gap(tmp_path):
    rows = "".join(f"{k % 2**16},0,0,0.1\n" for k in (65533, 65534, 65535, 65540, 65541))
    (tmp_path / "imu").write_text("// Sample rate: 100.0Hz\nCounter,Gyr_X,Gyr_Y,Gyr_Z\n" + rows)
    assert facts("integrate", "imu", "-o", "out")["gaps"] == [6]


@pytest.mark.parametrize(
    "rate", [lambda t: np.sin(1.5 * t), lambda t: 0.5 + 0 * t, lambda t: 0.03 * t]
)
def test_a_rest_that_moves_stops_integrate(tmp_path, rate):
    t = np.arange(1000) / 100
    save_table("imu", "t,gx,gy,gz", t, np.outer(rate(t), [0, 0, 1]))
    with pytest.raises(FileError, match="the sensor was moving in the 2 s of --still"):
        command("integrate", "imu", "--still", 2, "-o", "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "name", ["euroc_V102_imu0", "broad_07_fast_rotation", "xio_fusion_sensor_data"]
)
def test_real_rests_pass_and_real_motion_does_not(name):
    found = facts("integrate", data(f"imu/{name}.csv"), "--still", 2, "-o", "out")
    assert found["ambiguous"] == []
    with pytest.raises(FileError, match="was moving"):
        command("integrate", data(f"imu/{name}.csv"), "--still", 20, "-o", "out")


def test_integrate_reports_steps_too_large():
    t = np.arange(100) / 100
    save_table("imu", "t,gx,gy,gz", t * 1000, 5 + 0 * t, 2 * np.sin(5 * t), 2 * np.cos(5 * t))
    summary = command("integrate", "imu", "--time-unit", "s", "-o", "out")
    assert "99 AMBIGUOUS steps (lines 3, 4, 5, 6, 7, ...): too large to integrate" in summary
