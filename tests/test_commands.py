import json
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from typer.testing import CliRunner

from rotamend_server.cli.app import app
from rotamend_server.files import output
from rotamend_server.files.errors import FileError
from tests.support import (
    ROOT,
    close,
    data,
    data_json,
    poses,
    qz,
    rotamend_process,
    run,
    tool,
    transposed,
)

SAMPLES = ROOT / "examples" / "data"
ESTIMATE, REFERENCE, GYRO = (
    SAMPLES / name for name in ("estimate.txt", "reference.csv", "gyro.csv")
)
COMMANDS = [
    "serve",
    "health",
    "inspect",
    "repair",
    "convert",
    "align",
    "resample",
    "integrate",
    "calibrate",
]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(*arguments, code=0, **options):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, **options)
    assert done.exit_code == code, done.output
    return done.stdout


def cells(path):
    return np.genfromtxt(path, str)


def facts(*arguments, **options):
    return json.loads(command(*arguments, "--json", **options))


def test_kitti_is_repaired_through_a_server(server):
    path = data("trajectories/kitti/KITTI_00_gt.txt")
    assert facts("repair", path, "-o", "out", "--server", server.address)["drift_before"] > 3e-7
    before, after = cells(path), cells("out")
    assert (after[:, 3::4] == before[:, 3::4]).all()
    rotations = after.astype(float).reshape(-1, 3, 4)[:, :, :3]
    assert np.linalg.norm(transposed(rotations) @ rotations - np.eye(3), axis=(1, 2)).max() < 2e-15
    assert facts("repair", "out", "-o", "out")["changed"] == 0


def test_repair_keeps_everything_else(tmp_path):
    lines = [
        "# note\r\n",
        "t, qw, qx, qy, qz, who\r\n",
        "0.10, 1.01, 0, 0, 0, me\r\n",
        "0.20, , , , , you\r\n",
        "0.20, -1, 0, 0, 0, us",
    ]
    given = "".join(lines)
    assert "1 row with missing values (line 4): left as they are" in command(
        "repair", "-", "-o", "out", input=given
    )
    lines[2] = "0.10, 1.0, 0, 0, 0, me\r\n"
    assert (tmp_path / "out").read_bytes().decode() == "".join(lines)
    assert command("repair", "out", "-o", "-", "--continuous").endswith("0.20, 1.0, 0, 0, 0, us")


def test_an_invalid_row_stops_repair_without_a_traceback(tmp_path):
    content = "1 0 0 0 1 0 0 0 1.01\n# mirrored:\n1 0 0 0 1 0 0 0 -1\n"
    (tmp_path / "in").write_text(content)
    done = rotamend_process("repair", "in", "-o", "in", check=False)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("error: in:3: the rotation is a mirror image")
    assert (tmp_path / "in").read_text() == content
    assert facts("repair", "in", "-o", "in", "--on-invalid", "flag")["invalid"] == [3]
    assert (tmp_path / "in").read_text() == content.replace("1.01", "1.0")


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    def chunks():
        yield b"new"
        raise KeyboardInterrupt

    (tmp_path / "real").write_text("old")
    (tmp_path / "real").chmod(0o640)
    (tmp_path / "link").symlink_to("real")
    with pytest.raises(KeyboardInterrupt):
        output.save("link", chunks())
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {
        "real": "old",
        "link": "old",
    }
    output.save("link", [b"new"])
    assert ((tmp_path / "real").read_text(), (tmp_path / "real").stat().st_mode & 0o777) == (
        "new",
        0o640,
    )
    with pytest.raises(FileError, match="cannot be written"):
        output.save("absent/out", [b""])


def test_inspect_finds_each_fault_on_its_line():
    times, quaternions = np.arange(60.0), qz(np.arange(60) + 90.0 * (np.arange(60) >= 50))
    times[10], times[20], times[30:] = 9, 18.5, times[30:] + 5
    quaternions[40:] *= -1
    quaternions[3] *= 1.01
    quaternions[5], quaternions[7] = 0, np.nan
    np.savetxt("in", np.column_stack([times / 10, np.zeros((60, 3)), quaternions]))
    assert facts("inspect", "in", "--check", code=1)["findings"] == {
        "drift": [4, 6],
        "invalid": [6],
        "missing": [8],
        "duplicate_stamps": [11],
        "backward_stamps": [21],
        "gaps": [31],
        "sign_flips": [41],
        "jumps": [51],
    }
    np.save("mirror.npy", [np.eye(3), np.diag([1, 1, -1])])
    assert "1 mirror image: line 2" in command("inspect", "mirror.npy")
    command("inspect", ESTIMATE, "--check", code=1)
    command("inspect", ESTIMATE, "--check", "--ignore", "drift")


def test_conversions_round_trip():
    command("convert", ESTIMATE, "--to", "tum", "-o", "first")
    for layout in ("euroc", "csv"):
        command("convert", "first", "--to", layout, "-o", layout)
        command("convert", layout, "--to", "tum", "-o", "back")
        assert (cells("first") == cells("back")).all()
    command("convert", "first", "--to", "kitti", "-o", "kitti", "--inverse")
    with pytest.raises(FileError, match=r"no time stamps.*--times"):
        command("convert", "kitti", "--to", "tum", "-o", "last")
    command("convert", "kitti", "--to", "tum", "-o", "last", "--inverse", "--times", ESTIMATE)
    first, last = np.loadtxt("first"), np.loadtxt("last")
    close(last[:, :4], first[:, :4], 1e-14)
    close(np.abs(np.sum(last[:, 4:] * first[:, 4:], axis=1)), 1)


@pytest.mark.parametrize(
    "name", ["kitti00_orb", "fr1_xyz_rgbdslam", "fr1_xyz_orb_mono", "euroc_v102"]
)
@pytest.mark.parametrize(("model", "key"), [("rigid", "se3"), ("similarity", "sim3")])
def test_align_reproduces_evo(name, model, key):
    case = data_json("expected.json")["trajectories"][name]
    found, expected = (
        facts("align", data(case["estimate"]), data(case["reference"]), "--model", model),
        case[key],
    )
    assert (found["matched"], found["status"]) == (case["matched_pairs"], "OK")
    close(found["rmsd"], expected["ape_translation_rmse"], 1e-9)
    for part in ("rotation", "translation", "scale"):
        close(found[part], expected[part], 1e-9)
    close(found["rotation_error_deg"]["rms"], expected["ape_rotation_rmse_deg"], 1e-6)


def test_an_aligned_output_needs_no_more_alignment():
    first = facts("align", ESTIMATE, REFERENCE, "--model", "similarity", "-o", "moved")
    again = facts("align", "moved", REFERENCE, "--model", "similarity")
    close(again["rotation"], np.eye(3), 1e-14)
    close(again["rotation_error_deg"]["rms"], first["rotation_error_deg"]["rms"], 1e-12)


def test_align_on_point_tables_speaks_plainly():
    np.savetxt("line", np.outer(np.arange(4), [1, 0, 0]))
    assert "AMBIGUOUS: the points lie on a line" in command("align", "line", "line")
    case = data_json("expected.json")["points"]["teaser_benchmark_6"]
    found = facts(
        "align",
        data(case["src"]),
        data(case["dst"]),
        "--model",
        "similarity",
        "--inlier-threshold",
        0.034,
    )
    assert (found["inliers"], found["outlier_lines"][0]) == (10, 18)


def test_a_flag_given_once_goes_to_the_file_that_needs_it(tmp_path):
    command("convert", ESTIMATE, "--to", "euroc", "-o", "headed")
    (tmp_path / "bare").write_text((tmp_path / "headed").read_text().split("\n", 1)[1])
    for flags in (["wxyz"], ["auto", "--quaternion-order", "wxyz"]):
        found = facts("align", ESTIMATE, "bare", "--quaternion-order", *flags)
        assert [each["quaternion_order"] for each in found["read"]] == ["xyzw", "wxyz"]
        assert found["rotation_error_deg"]["max"] < 1e-9


def test_a_flag_given_once_spares_a_file_that_speaks_for_itself():
    found = facts("align", ESTIMATE, REFERENCE)["rotation_error_deg"]
    np.savetxt("bare", np.loadtxt(ESTIMATE))
    assert (
        facts("align", "bare", REFERENCE, "--quaternion-order", "xyzw")["rotation_error_deg"]
        == found
    )
    command("convert", ESTIMATE, "--to", "kitti", "-o", "kitti")
    close(
        facts("align", "kitti", REFERENCE, "--times", ESTIMATE)["rotation_error_deg"]["rms"],
        found["rms"],
        1e-9,
    )
    with pytest.raises(FileError, match="kitti: has no time stamps"):
        command("resample", ESTIMATE, "--at", "kitti", "-o", "out")


def test_resample_sorts_and_keeps_stamps_exact(tmp_path):
    rows = [
        f"1700000000.{t} {x} 0 0 {' '.join(map(str, qz(10.0 * x)))}"
        for t, x in ((0, 0), (4, 4), (2, 2), (2, 9))
    ]
    (tmp_path / "in").write_text("\n".join(rows))
    assert "1 duplicate stamp (line 4): rows sorted" in command(
        "resample", "in", "--rate", 10, "-o", "out"
    )
    written = cells("out")
    assert written[:, 0].tolist() == [f"1700000000.{t}" for t in range(5)]
    close(written[:, 1].astype(float), np.arange(5))
    close(written[:, 4:].astype(float), qz(np.arange(5) * 10.0))
    (tmp_path / "at").write_text("1700000000100000001\n1700000001000000000\n")
    assert facts("resample", "in", "--at", "at", "-o", "out")["extrapolated"] == 1
    assert cells("out")[0] == "1700000000.100000001"
    with pytest.raises(FileError, match="at:2: is outside in"):
        command("resample", "in", "--at", "at", "-o", "out", "--outside", "raise")


def test_integrating_the_sample_gyro_follows_the_sample_flight():
    truth = Rotation.from_quat(
        np.loadtxt(REFERENCE, delimiter=",", skiprows=1)[:, 4:], scalar_first=True
    )
    command("integrate", GYRO, "-o", "out")
    assert (Rotation.from_quat(np.loadtxt("out")[:, 4:]).inv() * truth).magnitude().max() < 2e-3


def test_calibrate_moves_b_into_the_frames_of_a():
    hand, eye = (data(f"hand_eye/robot_arm_{name}.csv") for name in ("hand", "eye"))
    found = facts("calibrate", hand, eye, "-o", "moved")
    assert found["status"] == "OK"
    close(found["time_offset"], -0.017, 5e-3)
    again = facts("calibrate", hand, "moved")
    close([again["rotation"], again["world_rotation"]], [np.eye(3)] * 2, 1e-4)
    close(again["time_offset"], 0, 1e-4)


@pytest.mark.parametrize(
    "arguments",
    [
        ["inspect", ESTIMATE],
        ["repair", ESTIMATE, "-o", "out"],
        ["align", ESTIMATE, REFERENCE],
        ["resample", ESTIMATE, "--rate", 50, "-o", "out"],
        ["calibrate", ESTIMATE, REFERENCE],
    ],
    ids=lambda arguments: arguments[0],
)
def test_plots(tmp_path, arguments):
    command(*arguments, "--plot", "a.png")
    command(*arguments, "--plot", "a.svg")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example(name):
    assert f"Example: rotamend {name}" in command(name, "--help")


@pytest.mark.parametrize("flags", [["--help"], ["--version"], ["align", "--help"]])
def test_help_does_not_load_numba(flags):
    imports = run(sys.executable, "-X", "importtime", "-m", "rotamend_server", *flags).stderr
    assert "typer" in imports
    assert "numba" not in imports


@pytest.mark.integration
@pytest.mark.parametrize("layout", ["tum", "kitti", "euroc"])
def test_evo_opens_our_output(tmp_path, layout, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    tool("evo_traj")
    from evo.tools import file_interface as files

    readers = {
        "tum": files.read_tum_trajectory_file,
        "kitti": files.read_kitti_poses_file,
        "euroc": files.read_euroc_csv_trajectory,
    }
    command("convert", ESTIMATE, "--to", layout, "-o", "out")
    opened, expected = readers[layout]("out"), np.loadtxt(ESTIMATE)
    assert opened.check()[0]
    close(
        opened.poses_se3,
        poses(Rotation.from_quat(expected[:, 4:]).as_matrix(), expected[:, 1:4]),
        1e-14,
    )


def save_table(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), "%.15g", ",", header=header, comments="")


def save_poses(path, positions, turns, times=None):
    times = np.arange(len(positions)) / 50 if times is None else times
    save_table(path, "t,x,y,z,qx,qy,qz,qw", times, positions, turns.as_quat())


def test_align_warns_of_what_orientations_would_mend():
    s, level = np.linspace(0, 1, 300), Rotation.identity(300)
    source = np.column_stack([200 * s, 1.2 * s * (1 - s), 0 * s])
    save_poses("a", source, level)
    save_poses("b", source + np.outer(2 * s**2, [0, 0, 1]), level)
    summary = command("align", "a", "b")
    assert "warning: this fit leaves the orientations 59 deg off" in summary
    assert "uncertainty: 180 deg" in summary
    fit = facts("align", "a", "b", "--orientations")
    assert (fit["status"], "warning" in fit) == ("OK", False)
    assert fit["rotation_error_deg"]["max"] < 1e-3 < fit["uncertainty_deg"] < 2
    close(fit["uncertainty"], np.radians(fit["uncertainty_deg"]))
    assert (
        facts("align", "a", "b", "--orientations", "--max-uncertainty", 1e-3)["status"]
        == "AMBIGUOUS"
    )


def test_align_points_to_calibrate_for_a_turned_body():
    positions, turns = np.random.default_rng(0).normal(size=(50, 3)), Rotation.random(50, 0)
    save_poses("a", positions, turns)
    save_poses("b", positions, turns * Rotation.from_rotvec([0, 1, 0]))
    assert "`rotamend calibrate` finds that turn" in command("align", "a", "b", "--orientations")
    np.savetxt("points", positions)
    with pytest.raises(FileError, match="no columns of rotations"):
        command("align", "a", "points", "--orientations")


def test_calibrate_names_the_mistake():
    def turns(t):
        return Rotation.from_rotvec(0.6 * np.sin(np.outer(t, [1.3, 2.9, 0.7])))

    t, still = np.arange(1000) / 50, np.zeros((1000, 3))
    save_poses("a", still, turns(t))
    for other, diagnosis, advice in [
        (turns(t).inv(), "inverted", "inverting B fits"),
        (turns(t + 2.5), "offset_beyond_search", "2.500 s; widen the search with --max-offset 4"),
        (turns(t + 0.3 * (t >= 15)), "stretch_dropped", "left out is lines 752 to 1001"),
    ]:
        save_poses("b", still, other)
        assert advice in command("calibrate", "a", "b")
        assert facts("calibrate", "a", "b")["diagnosis"] == diagnosis
    assert "deg (95% bound)\nstatus: OK" in command("calibrate", "a", "a")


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
    (reading,) = facts("integrate", "imu", "-o", "out")["read"]
    assert (reading["wraps"], reading["backward_stamps"]) == (0, 1)


def test_samples_lost_where_a_counter_wraps_are_a_gap(tmp_path):
    rows = "".join(f"{k % 2**16},0,0,0.1\n" for k in (65533, 65534, 65535, 65540, 65541))
    (tmp_path / "imu").write_text("// Sample rate: 100.0Hz\nCounter,Gyr_X,Gyr_Y,Gyr_Z\n" + rows)
    assert facts("integrate", "imu", "-o", "out")["gaps"] == [6]


def test_stamps_too_coarse_for_their_type_stop_only_what_needs_them():
    np.save(
        "poses.npy", np.column_stack([1.7e9 + np.arange(900), np.eye(7)[[6] * 900]]).astype("f4")
    )
    with pytest.raises(FileError, match=r"is float32, which near 1.7e\+09 resolves only 128"):
        command("resample", "poses.npy", "--format", "tum", "--rate", 1, "-o", "out")
    assert facts("repair", "poses.npy", "--format", "tum", "-o", "out.npy")["changed"] == 0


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
