from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from pyulog import ULog

from rotamend_server.files.errors import FileError
from rotamend_server.files.hints import Hints, Needs
from rotamend_server.files.opening import open_file
from tests.cli.support import command, facts
from tests.files.support import converted
from tests.support import close, data, data_json, same_bits

LOGS = [
    "husky_test1.bag",
    "sparkfun_razor.bag",
    "evo_ROS_example.bag",
    "tf_example/tf_example.db3",
    "gps_nav/bag_0.db3",
    "nav2_turtlebot.mcap",
    "sample_log_small.ulg",
    "esc_status_log.ulg",
]


def stamp_of(message):
    if "timestamp_us" in message:
        return message["timestamp_us"] * 1000
    return int(Decimal(message["stamp"]).scaleb(9)) or message["log_time_ns"]


@pytest.mark.sweep
@pytest.mark.parametrize("name", LOGS)
def test_every_series_is_reproduced(name):
    log = open_file(str(data(f"logs/{name}")))
    for topic, expected in data_json("logs/expected.json")[name]["series"].items():
        hints, ends = Hints(topic=topic.replace("->", ":")), (expected["first"], expected["last"])
        for key, part in (
            ("position", "positions"),
            ("xyzw", "rotations"),
            ("gyro_rad_s", "rates"),
        ):
            if key not in ends[0]:
                continue
            if (name, part) == ("sparkfun_razor.bag", "rotations"):
                assert log.recording(hints, Needs()).rotations is None
                continue
            found = log.recording(hints, Needs((part,)))
            assert len(found.rows) == expected["count"]
            assert found.times()[[0, -1]].tolist() == list(map(stamp_of, ends))
            same_bits(found.require(part)[[0, -1]], [end[key] for end in ends])


def test_a_flight_log_needs_no_topic_for_its_attitude_or_its_gyro():
    path = data("logs/esc_status_log.ulg")
    for arguments, topic in (
        (["convert", "--to", "tum"], "vehicle_attitude"),
        (["integrate"], "sensor_combined"),
    ):
        assert facts(*arguments, path, "-o", "out")["read"][0]["topic"] == topic
    times, positions, turns = converted(path, "--topic", "vehicle_local_position")
    own = ULog(str(path)).get_dataset("vehicle_local_position").data
    same_bits(positions, np.column_stack([own[k] for k in "xyz"]).astype(float))
    close(times, own["timestamp"] / 1e6, 1e-9)
    close(turns.as_euler("ZYX")[:, 0], own["yaw"], 0.02)


def test_a_flight_log_cut_short_gives_what_it_holds():
    path = data("logs/esc_status_log.ulg")
    whole, times = path.read_bytes(), converted(path)[0]
    assert "warning" not in command("inspect", path)
    for size in (300_001, 450_003, len(whole) - 5):
        Path("cut").write_bytes(whole[:size])
        part = converted("cut")[0]
        assert len(part) > 0.9 * (size - 50_000) / len(whole) * len(times)
        same_bits(part, times[: len(part)])
        assert "warning: the log is cut short" in command("inspect", "cut")
    Path("cut").write_bytes(whole[:12])
    with pytest.raises(FileError, match="cut short"):
        converted("cut")


@pytest.mark.sweep
def test_the_axes_of_ros_and_px4_are_known_to_differ():
    logs = data("logs/esc_status_log.ulg"), data("logs/nav2_turtlebot.mcap")
    found = facts("calibrate", *logs, "--topic", "/amcl_pose", "--max-offset", 4200)
    assert "--world-axes ned enu --body-axes frd flu" in found["axes_warning"]
