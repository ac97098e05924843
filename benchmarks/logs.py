"""Reading one topic from a robot log."""

import tempfile
from pathlib import Path

import numpy as np
from pymavlink.DFReader import DFReader_binary
from rosbags.highlevel import AnyReader
from scipy.spatial.transform import Rotation

from rotamend_server.files.hints import Hints, Needs
from rotamend_server.files.opening import open_file
from tests.files.logs.support import ROS1, ROS2, START
from tests.servers import COMMAND

from .harness import Targets, race
from .scaling import run_twice

# Images of 640×480 in colour at 10 Hz, with an IMU at 200 Hz, come to 1 GB in 110 s.
_IMAGES, _SAMPLES_PER_IMAGE, _STEP = 1100, 20, 5_000_000
_ARDUPILOT = Path(__file__).parents[1] / "tests/files/samples/raw/ardupilot.bin"
_ARDUPILOT_COPIES = 500
_KINDS = {".bag": (ROS1, None), ".db3": (ROS2, "SQLITE3"), ".mcap": (ROS2, "MCAP")}


def _messages(ros):
    pixels = np.random.default_rng(0).integers(0, 256, 640 * 480 * 3, np.uint8)
    for k, xyzw in enumerate(Rotation.random(_IMAGES * _SAMPLES_PER_IMAGE, 0).as_quat()):
        stamp = START + k * _STEP
        yield "/imu", stamp, ros.imu(stamp, xyzw)
        if k % _SAMPLES_PER_IMAGE == 0:
            shape = 480, 640, "rgb8", 0, 640 * 3
            yield "/image", stamp, ros.make("sensor_msgs/Image", ros.header(stamp), *shape, pixels)


def _bare_loop(path):
    with AnyReader([path]) as reader:
        wanted = [each for each in reader.connections if each.topic == "/imu"]
        for connection, _, data in reader.messages(wanted):
            last = reader.deserialize(data, connection.msgtype)
    return last.orientation.w


def _ours(path):
    return open_file(str(path)).recording(Hints(topic="/imu"), Needs()).rotations[-1, 3]


def _check_ardupilot(targets):
    def bare_loop(path):
        log = DFReader_binary(str(path))
        return [message.GyrX for message in iter(lambda: log.recv_match(type="IMU"), None)]

    def ours(path):
        return open_file(str(path)).recording(Hints(topic="IMU"), Needs()).rates[:, 0]

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.bin")
        path.write_bytes(_ARDUPILOT.read_bytes() * _ARDUPILOT_COPIES)
        assert ours(path).tolist() == bare_loop(path)
        seconds = race({"ours": lambda: ours(path), "bare": lambda: bare_loop(path)})
    what = "an ArduPilot log of 22 MB: time to read its IMU over a bare `pymavlink` loop's"
    targets.at_most(what, seconds["ours"] / seconds["bare"], 1.0)


def check(targets):
    _check_ardupilot(targets)
    for suffix, (ros, storage) in _KINDS.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "log.bag" if ros is ROS1 else "log")
            ros.write(path, _messages(ros), storage)
            assert _ours(path) == _bare_loop(path)
            seconds = race({"ours": lambda p=path: _ours(p), "bare": lambda p=path: _bare_loop(p)})
            flags = "--topic", "/imu", "--to", "tum", "-o", Path(folder, "out")
            _, memory = run_twice(*COMMAND, "convert", path, *flags)
        what, ratio = f"a `{suffix}` of 1 GB, mostly images", seconds["ours"] / seconds["bare"]
        targets.at_most(f"{what}: time to read its IMU over a bare `rosbags` loop's", ratio, 1.5)
        targets.at_most(f"{what}: peak memory of `rotamend convert`", memory / 1e6, 500, " MB")


if __name__ == "__main__":
    check(found := Targets())
    print(found.table())
