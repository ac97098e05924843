"""One refusal is enough, and the commands that it offers work."""

from pathlib import Path

import numpy as np

from tests.cli.support import ESTIMATE, command, facts, save_table
from tests.files.support import PLACES, SAMPLES, TURNS, assert_reads_as, refusal, written

MILLISECONDS = 5000 + 20 * np.arange(4)
TO_CSV = "--to", "csv", "-o", "out"


def test_all_that_is_open_is_asked_at_once():
    wxyz = TURNS.as_quat(scalar_first=True)
    names = ",".join(f"{body}_q{k}" for body in ("arm", "leg") for k in range(4))
    save_table("my log", f"time,{names}", MILLISECONDS, wxyz, wxyz[::-1])
    message, offered = refusal("convert", "my log", *TO_CSV)
    for part in ("(arm, leg)", "arm_q0, arm_q1, arm_q2, arm_q3", "'time'", "50 Hz"):
        assert part in message
    assert len({tuple(each) for each in offered}) == 8
    for each in reversed(offered):
        command(*each)
    assert_reads_as(written("out"), MILLISECONDS / 1000, None)


def test_only_what_the_values_allow_is_offered():
    save_table("in", "yaw,pitch,roll", TURNS.as_euler("ZYX", degrees=True))
    _, (offered,) = refusal("convert", "in", *TO_CSV)
    command(*offered)
    assert_reads_as(written("out"), None, None)


def test_unnamed_columns_are_searched():
    np.savetxt("in", np.column_stack([np.arange(4) / 10, TURNS.as_quat(), PLACES * 9]))
    message, offered = refusal("convert", "in", *TO_CSV)
    assert "a quaternion in columns 2, 3, 4, 5" in message
    command(*offered[0])
    assert_reads_as(written("out"), np.arange(4) / 10, PLACES * 9)


def test_three_angles_may_be_either_kind():
    save_table("in", "x,y,z,rx,ry,rz", PLACES, TURNS.as_rotvec())
    message, offered = refusal("convert", "in", *TO_CSV)
    assert "roll, pitch and yaw in rx, ry, rz" in message
    command(*offered[0])
    assert_reads_as(written("out"))


def test_a_gyro_comes_before_what_looks_like_gravity():
    np.savetxt("in", [[k / 10, 0, 0, 9.8, 0, 0, 2] for k in range(6)])
    _, offered = refusal("integrate", "in", "-o", "out")
    assert abs(facts(*offered[0])["final_xyzw"][2] - np.sin(0.5)) < 1e-12


def test_both_files_are_asked_about_and_given_flags_stay():
    command("convert", ESTIMATE, "--to", "euroc", "-o", "headed")
    Path("a").write_text(Path("headed").read_text().split("\n", 1)[1])
    table = np.loadtxt(ESTIMATE)
    save_table("b", "t,x,y,z,q1,q2,q3,q4", table)
    message, offered = refusal("align", "a", "b", "--model", "similarity")
    assert message.count("scalar first or last") == 2
    assert len(offered) == 4
    found = facts(*offered[0])
    assert (found["model"], found["rotation_error_deg"]["max"] < 1e-9) == ("similarity", True)


def test_what_only_the_user_knows_is_left_to_fill_in():
    _, (offered,) = refusal("convert", SAMPLES / "redwood.log", "--to", "tum", "-o", "out")
    assert offered[-2:] == ["--sample-rate", "HZ"]
    assert facts(*offered[:-1], 10)["written"] == 4


def test_a_stated_rate_rules_out_units_that_disagree():
    save_table(
        "in",
        "// Update Rate: 100.0Hz\nSampleTimeFine,qx,qy,qz,qw",
        100 * np.arange(4),
        TURNS.as_quat(),
    )
    _, (offered,) = refusal("convert", "in", *TO_CSV)
    command(*offered)
    assert_reads_as(written("out"), np.arange(4) / 100, None)


def test_stamps_from_another_file_may_need_a_unit():
    np.savetxt("stamps", MILLISECONDS, "%d")
    arguments = "convert", SAMPLES / "redwood.log", "--times", "stamps", *TO_CSV
    assert "the unit of the stamps in stamps is not clear" in refusal(*arguments)[0]
    command(*arguments, "--time-unit", "ms")
    assert_reads_as(written("out"), MILLISECONDS / 1000)
