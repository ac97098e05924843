"""Where logs say more than their messages' numbers."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from rotamend_server.files.errors import FileError
from rotamend_server.files.logs.ulog import ULogReader
from rotamend_server.files.tables.table import untracked
from tests.cli.support import facts
from tests.files.logs.support import ROS2, START
from tests.files.raw.support import (
    RAW,
    SWING,
    SWING_IN_NED,
    TURNTABLE,
    assert_turns,
    output,
    run,
    turns,
)
from tests.files.support import refusal
from tests.support import close, data


def test_a_magnetometer_is_turned_into_the_frame_of_the_imu():
    assert "is turned from mag_link to imu_link" in run("fuse", RAW / "mag_frame.bag")
    assert_turns(TURNTABLE)


def test_frames_that_nothing_joins_are_asked_about():
    messages = []
    for stamp in START + np.arange(200) * 10**7:
        parts = ROS2.header(stamp, "compass"), ROS2.vector([2e-5, 0, -4e-5]), np.zeros(9)
        messages.append(("/imu", stamp, ROS2.imu(stamp, [0, 0, 0, 1], [0, 0, 1e-5])))
        messages.append(("/mag", stamp, ROS2.make("sensor_msgs/MagneticField", *parts)))
    ROS2.write("bag", messages)
    said, _ = refusal("fuse", "bag", "--world", "enu", "-o", "out.csv")
    assert "/mag is in compass and /imu in map" in said
    run("fuse", "bag", "--mag-axes=-y,x,z")
    close(turns()[-1].magnitude(), 0, 1e-3)


def test_a_frame_that_ends_in_ned():
    said = run(
        "convert", RAW / "imu_link_ned.bag", "--world-axes", "ned,enu", "--body-axes", "frd,flu"
    )
    assert "world axes ned, body axes frd" in said
    assert_turns(SWING, 1e-3)


def test_a_raw_compass_of_px4():
    run("fuse", RAW / "px4_sensor_mag.ulg", "--world", "ned")
    assert_turns(SWING_IN_NED)


@pytest.mark.parametrize("name", ["field/px4_28.ulg", "logs/sample_log_small.ulg"])
def test_of_several_compasses_that_which_px4_used_comes_first(name):
    series = ULogReader(name, data(name), untracked).read(None)
    raw = [each for each in series if each.topic.startswith("sensor_mag")]
    assert max(raw, key=lambda each: each.priority).topic == "sensor_mag:1"


def test_resets_in_a_real_log():
    log = data("field/px4_28.ulg")
    said = facts("inspect", log, "--topic", "vehicle_attitude")
    assert said["read"][0]["time_source"] == "'timestamp_sample'"
    steps = []
    for choice in ("keep", "remove"):
        run("convert", log, "--topic", "vehicle_attitude", "--resets", choice)
        after = np.array(said["findings"]["resets"]) - 1
        steps.append((turns()[after - 1].inv() * turns()[after]).magnitude().max())
    assert steps[1] < steps[0] / 2


@pytest.mark.parametrize("metadata", ["kept", "lost", "damaged"])
def test_a_split_bag_of_a_newer_release(metadata):
    shutil.copytree(RAW / "split_bag", "bag")
    if metadata == "lost":
        Path("bag/metadata.yaml").unlink()
    elif metadata == "damaged":
        Path("bag/metadata.yaml").write_text("{ not: [yaml")
    run("convert", "bag")
    assert_turns(SWING, 1e-3)
    close(np.diff(output()["t [s]"]), [0.2] * 99, 1e-6)


def test_the_metadata_decides_whatever_the_names():
    shutil.copytree(RAW / "split_bag", "bag")
    text = Path("bag/metadata.yaml").read_text()
    for old, new in zip(
        sorted(Path("bag").glob("*.mcap")), ["z first.mcap", "a.mcap"], strict=True
    ):
        text = text.replace(old.name, new)
        shutil.copy(old.rename(Path("bag", new)), "bag/stray.mcap")
    Path("bag/metadata.yaml").write_text(text)
    assert "stray.mcap is of another bag" in run("convert", "bag")
    close(np.diff(output()["t [s]"]), [0.2] * 99, 1e-6)


def test_a_magnetometer_in_another_frame_is_not_joined_by_its_flag():
    bag = RAW / "mag_frame.bag"
    with pytest.raises(FileError, match="is in mag_link, and the gyro in imu_link"):
        run("fuse", bag, "--mag", bag)
    run("fuse", bag, "--mag", bag, "--mag-axes=-y,x,z")
    assert_turns(TURNTABLE)
