"""ArduPilot's logs, old and new."""

import struct
from pathlib import Path

import numpy as np
import pytest
from pymavlink.DFReader import DFReader_binary
from scipy.spatial.transform import Rotation, Slerp

from rotamend_server.files.errors import FileError
from tests.cli.support import command, facts
from tests.files.raw.support import RAW, SWING_IN_NED, assert_turns, output, run, turns
from tests.support import close, data


def test_a_new_log():
    said = run("fuse", RAW / "ardupilot.bin", "--world", "ned")
    assert "magnetometer from MAG" in said
    assert_turns(SWING_IN_NED)
    run("convert", RAW / "ardupilot.bin", "--topic", "ATT")
    assert len(output()) == 200
    assert_turns(SWING_IN_NED, 0.02)


def attitudes_by_pymavlink(path):
    log = DFReader_binary(str(path))
    rows = [
        [m.TimeUS / 1e6, m.Yaw, m.Pitch, m.Roll]
        for m in iter(lambda: log.recv_match(type="ATT"), None)
    ]
    return np.array(rows)[:, 0], Rotation.from_euler("ZYX", np.array(rows)[:, 1:], degrees=True)


def test_a_real_log_is_read_and_fused():
    path = data("logs/ardupilot_log.bin")
    times, onboard = attitudes_by_pymavlink(path)
    run("convert", path)
    close(output()["t [s]"], times, 1e-9)
    close((turns().inv() * onboard).magnitude(), 0, 1e-12)
    said = run("fuse", path, "--world", "ned", "--smooth")
    assert "magnetometer from MAG, GNSS velocities from GPS" in said
    # ATT is of the airframe, from which the board is tilted by AHRS_TRIM_X and AHRS_TRIM_Y.
    trim = Rotation.from_euler("xy", [0.00496, 0.03745])
    ours = Slerp(output()["t [s]"], turns())(times[2:-2]) * trim.inv()
    errors = np.degrees((ours * onboard[2:-2].inv()).as_rotvec())
    assert np.sqrt(np.mean(errors[:, :2] ** 2, axis=0).sum()) < 1.5
    assert np.sqrt(np.mean(errors[:, 2] ** 2)) < 5


def test_the_fixes_of_a_real_log_agree_with_its_local_positions():
    path = data("logs/ardupilot_log.bin")
    fit = facts("align", path, path, "--topic", "POS", "--topic", "NKF1", "--interpolate")
    close(fit["rotation"], np.eye(3), 0.05)
    assert fit["rmsd"] < 0.05


def write(kinds):
    """Each kind has its format, its fields and its messages."""
    chunks = []
    for number, (name, (form, fields, rows)) in enumerate(kinds.items(), 1):
        layout = struct.Struct(
            "<" + form.translate(str.maketrans("cCN", "hHs")).replace("s", "16s")
        )
        texts = (each.encode() for each in (name, form, fields))
        chunks += [b"\xa3\x95\x80" + struct.pack("<BB4s16s64s", number, layout.size + 3, *texts)]
        chunks += [bytes([0xA3, 0x95, number]) + layout.pack(*row) for row in rows]
    Path("in.bin").write_bytes(b"".join(chunks))


def test_instances_milliseconds_and_the_compass_in_use():
    ticks = range(1000, 3000, 20)
    write(
        {
            "PARM": ("Nf", "Name,Value", [(b"COMPASS_USE", 0)]),
            "IMU": (
                "Iffffff",
                "TimeMS,GyrX,GyrY,GyrZ,AccX,AccY,AccZ",
                [(t, 0, 0, 0, 0, 0, -9.8) for t in ticks],
            ),
            "MAG": (
                "IBhhh",
                "TimeMS,I,MagX,MagY,MagZ",
                [(t, i, 200 * (1 - i), -200 * i, 400) for t in ticks for i in (0, 1)],
            ),
        }
    )
    assert "magnetometer from MAG:1" in run("fuse", "in.bin", "--world", "ned")
    close(output()["t [s]"], np.array(ticks) / 1000)
    close(turns()[-1].as_rotvec(degrees=True), [0, 0, 90], 0.1)


def test_a_log_that_is_cut_or_damaged_says_so_once(capfd):
    whole = (RAW / "ardupilot.bin").read_bytes()
    Path("in.bin").write_bytes(whole[:30_001])
    assert "cut short" in run("convert", "in.bin")
    Path("in.bin").write_bytes(whole[:20_000] + bytes(2000) + whole[22_000:])
    assert "damaged" in run("convert", "in.bin")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("seed", range(30))
def test_changed_bytes_give_a_result_or_a_cause(seed):
    rng, changed = np.random.default_rng(seed), np.fromfile(RAW / "ardupilot.bin", np.uint8)[:4000]
    changed[rng.integers(3, 700 if seed % 2 else 4000, 30)] = rng.choice([0, 0, 1, 128, 255], 30)
    changed.tofile("in.bin")
    try:
        said = command("inspect", "in.bin")
    except FileError as error:
        said = str(error)
    assert "in.bin" in said
