"""The made-up files in samples/raw/, in the shapes of real ones, and the motions that they hold.

Angles are yaw, pitch and roll in degrees, in ENU and FLU unless NED is said.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial.transform import Rotation

from tests.cli.support import command
from tests.files.support import SAMPLES
from tests.support import close

RAW = SAMPLES / "raw"
_MOTION, _POSES = (
    np.loadtxt(RAW / f"reference_{name}.csv", delimiter=",", skiprows=1)
    for name in ("motion", "poses")
)
# The swing rests at (40, 10, −15), swings about all axes, and rests at (110, −5, 20).
TIMES, PLACES, SWING = _MOTION[:, 0], _MOTION[:, 1:4], Rotation.from_quat(_MOTION[:, 4:])
# Without a magnetometer, the yaw starts at zero.
SWING_FROM_ZERO = Rotation.from_euler("z", -40, degrees=True) * SWING
SWING_IN_NED = Rotation.from_quat([1, 1, 0, 0]) * SWING * Rotation.from_quat([1, 0, 0, 0])
# The turntable stays level, and turns from 0° at 5 s to 90° at 15 s.
_SHARE = np.clip((TIMES - 5) / 10, 0, 1)
TURNTABLE = Rotation.from_euler("z", 90 * (_SHARE**2 * (3 - 2 * _SHARE))[:, None], degrees=True)
TWELVE_PLACES, TWELVE_TURNS = _POSES[:, :3], Rotation.from_quat(_POSES[:, 3:])

# The swing's stamps, gyro, accelerometer and magnetometer.
T, GYRO, ACCEL, MAG = np.split(
    np.loadtxt(RAW / "mag_other_names.csv", delimiter=",", skiprows=1), [1, 4, 7], axis=1
)
G = 9.80665
FUSE = "fuse", "--world", "enu", "-o", "out.csv"
PHONE = {"gyro": "Gyroscope", "accel": "Accelerometer", "mag": "Magnetometer"}


def files(folder, **names):
    return [
        word for flag, name in names.items() for word in (f"--{flag}", RAW / folder / f"{name}.csv")
    ]


def output():
    return pd.read_csv("out.csv")


def turns():
    return Rotation.from_quat(output()[["qx", "qy", "qz", "qw"]].to_numpy(copy=True))


def run(*arguments):
    """The summary of a command that writes out.csv."""
    flags = {"convert": ["--to", "csv"], "fuse": ["--world", "enu"]}.get(arguments[0], [])
    return command(arguments[0], *flags, *arguments[1:], "-o", "out.csv")


def assert_turns(expected, degrees=1.0):
    """A log may start at any time, and have any even rate."""
    found = turns()
    if "t [s]" in output():
        times = output()["t [s]"]
        assert times.iloc[-1] - times[0] > 19.7
        expected = expected[np.round((times - times[0]) * 50).to_numpy(int, copy=True)]
    close(np.degrees((found.inv() * expected).magnitude()), 0, degrees)


def assert_swing_poses():
    assert_turns(SWING, 1e-3)
    close(output()[["x", "y", "z"]], PLACES[::10], 1e-9)


def assert_twelve_poses():
    assert_turns(TWELVE_TURNS, 1e-3)
    close(output()[["x", "y", "z"]], TWELVE_PLACES, 1e-6)


def edited(name, change, target="in.txt"):
    Path(target).write_text(change((RAW / name).read_text(encoding="utf-8")), encoding="utf-8")
    return target


def with_header(name, header):
    return edited(name, lambda text: f"{header}\n" * bool(header) + text.partition("\n")[2])
