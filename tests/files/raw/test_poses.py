"""Positions are read or asked about, and never replaced by zeros."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from rotamend_server.files.errors import FileError
from tests.cli.support import command, facts, save_table
from tests.files.raw.support import (
    PLACES,
    RAW,
    SWING,
    TIMES,
    TWELVE_PLACES,
    TWELVE_TURNS,
    assert_swing_poses,
    assert_twelve_poses,
    edited,
    output,
    run,
    turns,
)
from tests.files.support import SAMPLES, refusal
from tests.support import close

TO_TUM = "convert", "--to", "tum", "-o", "out.txt"


@pytest.mark.parametrize("kind", ["thousands", "units_in_cells", "unit_twice", "suffix_names"])
def test_positions_as_people_write_them(kind):
    run("convert", RAW / f"position_{kind}.csv")
    assert_swing_poses()


def in_german(text):
    rows = csv.reader(text.splitlines())
    return "\n".join(";".join(row) for row in rows).translate(str.maketrans(",.", ".,"))


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("thousands", in_german),
        ("unit_twice", lambda text: text.replace("qw\n", "qw\ns,mm,mm,mm,-,-,-,-\n")),
        ("thousands", lambda text: text.replace('"1,', '"1 ').replace('"2,', '"2\u202f')),
        ("units_in_cells", lambda text: text.replace(",", " ")),
        ("units_in_cells", lambda text: text.replace(" mm", "MM")),
    ],
    ids=range(5),
)
def test_in_other_notations(name, change):
    run("convert", edited(f"position_{name}.csv", change))
    assert_swing_poses()


def test_whole_thousands_beside_decimal_points():
    with open("in.csv", "w") as file:
        file.write('t,x [mm],y [mm],z [mm],qx,qy,qz,qw\n0.5,"1,500",-600,"12,100",0,0,0.6,0.8\n')
    run("convert", "in.csv")
    close(output()[["x", "y", "z"]], [[1.5, -0.6, 12.1]])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1548.0 mm", "1.548 m", "in.txt:3: column 2 holds '1.548 m', but other rows another unit"),
        (" mm", " cubits", "in.txt:2: column 2 holds '1500.0 cubits', which is not a number"),
    ],
)
def test_cells_that_cannot_be_read_are_not_called_empty(old, new, cause):
    with pytest.raises(FileError, match=cause):
        run("convert", edited("position_units_in_cells.csv", lambda text: text.replace(old, new)))


@pytest.mark.parametrize("names", ["lage_x,lage_y,lage_z", "surge [m],sway [m],heave [m]"])
def test_columns_that_may_be_a_position_do_not_become_zeros(names):
    save_table("in.csv", f"t,qx,qy,qz,qw,{names}", TIMES[::10], SWING[::10].as_quat(), PLACES[::10])
    for start in (("resample", "--rate", 5, "-o", "out.txt"), TO_TUM):
        _, (with_them, without) = refusal(*start, "in.csv")
    command(*with_them)
    close(np.loadtxt("out.txt")[:, 1:4], PLACES[::10])
    assert "with positions of zero" in command(*without)
    assert "may be a position" in run("convert", "in.csv")


def test_advice_for_a_file_without_a_header_accounts_for_each_column():
    said, commands = refusal(
        "convert", RAW / "headerless_poses.txt", "--to", "csv", "-o", "out.csv"
    )
    assert "not used: columns 1, 10" in said
    command(*commands[0])
    assert_swing_poses()
    close(output()["t [s]"], 1767225600 + TIMES[::10], 1e-6)


def test_a_file_without_numeric_columns():
    with pytest.raises(FileError, match="has no column that holds numbers"):
        command("inspect", RAW / "no_numeric_column.txt")


@pytest.mark.parametrize("flags", [[], ["--inverse"]])
def test_colmap_frames_are_inverted_once(flags):
    run("convert", RAW / "colmap_frames.txt", *flags)
    assert_twelve_poses()
    more_sensors = edited(
        "colmap_frames.txt", lambda text: text.replace("1 CAMERA 1 2\n", "2 CAMERA 1 2 IMU 1 7\n")
    )
    run("convert", more_sensors, *flags)
    assert_twelve_poses()


def test_a_body_that_qualisys_has_lost_is_missing():
    lines = (SAMPLES / "qualisys.tsv").read_text().splitlines()
    lines[-2] = re.sub(r"-?[\d.]+", "0.000", lines[-2])
    with open("in.tsv", "w") as file:
        file.write("\n".join(lines))
    assert facts("inspect", "in.tsv", "--body", "A")["findings"]["missing"] == [len(lines) - 1]


def test_millimetres_against_metres():
    files = RAW / "track_mm.csv", RAW / "track_m.txt"
    said = command("align", *files)
    assert "divided by 1000; give --length-unit" in said
    assert "status: OK" not in said
    assert "in metres move at" in run("convert", files[0])
    fit = facts("align", *files, "--length-unit", "mm", "--length-unit", "m")
    close(fit["rotation"], np.eye(3), 1e-4)
    assert fit["rmsd"] < 1e-4


def assert_turned_by_30_degrees(fit):
    c, s = np.cos(np.pi / 6), np.sin(np.pi / 6)
    close(fit["rotation"], [[c, -s, 0], [s, c, 0], [0, 0, 1]], 1e-4)
    close(fit["translation"], 0, 0.01)
    assert fit["rmsd"] < 0.01


def test_latitudes_and_longitudes_are_read_as_enu():
    assert_turned_by_30_degrees(facts("align", RAW / "latlon_local.txt", RAW / "latlon.csv"))
    for name in ("latlon_poses.csv", "latlon.csv"):
        run("convert", RAW / name)
        close(output()[["x", "y", "z"]].iloc[[0, -1]], [[0, 0, 0], [-26.92, -112.22, 37.62]], 0.01)


def test_degrees_without_a_header_are_pointed_out():
    files = RAW / "latlon_local.txt", RAW / "latlon_headerless.txt"
    said = command("align", *files)
    flag = said.partition("columns 2 and 3 may be latitude and longitude; if so, give ")[2].split()[
        :2
    ]
    assert_turned_by_30_degrees(facts("align", *files, "--columns", "auto", *flag))


def test_two_geodetic_tracks_share_their_origin():
    later = edited("latlon.csv", lambda text: "\n".join(np.delete(text.split("\n"), range(1, 30))))
    close(facts("align", later, RAW / "latlon.csv")["translation"], 0, 1e-6)


def test_fixes_as_autopilots_write_them():
    fixes = np.loadtxt(RAW / "latlon.csv", delimiter=",", skiprows=1) * [1, 1e7, 1e7, 1e3]
    fixes[:, 1:], fixes[-1, 1:] = fixes[:, 1:].round(), 0
    save_table("in.csv", "t,lat,lon,alt", fixes)
    _, commands = refusal("align", RAW / "latlon_local.txt", "in.csv")
    fit = facts(*commands[0])
    assert (fit["matched"], fit["rmsd"] < 0.01) == (99, True)


def test_a_receiver_without_a_fix_costs_no_attitudes():
    save_table("in.csv", "t,qx,qy,qz,qw,lat,lon", TIMES, SWING.as_quat(), np.zeros((1000, 2)))
    assert "have no fix in 1000 rows" in run("convert", "in.csv")
    assert len(turns()) == 1000


def test_a_reset_of_px4_is_named_and_can_be_removed():
    name = RAW / "px4_reset_vehicle_attitude_0.csv"
    assert facts("inspect", name)["findings"] == {"resets": [102]}
    for flags, yaw in (([], 5), (["--resets", "remove"], -20)):
        assert "1 reset of the estimator (line 102)" in run("convert", name, *flags)
        close(turns()[-1].as_euler("ZYX", degrees=True), [yaw, 5, 20], 1e-3)


def test_a_reset_of_positions_and_the_time_of_a_sample():
    header = "timestamp,timestamp_sample,x,y,z,xy_reset_counter,delta_xy[0],delta_xy[1]"
    rows = [[5020, 5000, 1, 1, 1, 255, 9, 9], [6030, 6000, 3, 4, 1, 0, 2, 3]]
    save_table("in.csv", header, rows)
    run("convert", "in.csv", "--resets", "remove")
    close(output(), [[0.005, 1, 1, 1], [0.006, 1, 1, 1]])


def test_positions_of_px4_have_no_quaternion():
    name = RAW / "px4_vehicle_local_position_0.csv"
    said = facts("inspect", name)
    assert (said["findings"], said["read"][0]["world_axes"]) == ({}, "ned")
    run("convert", name)
    assert (list(output()), len(output())) == (["t [s]", "x", "y", "z"], 560)
    close(output().iloc[0, 1:], [-0.6, 1.5, -1.1])


@pytest.mark.parametrize("clock", ["2026/01/01 00:00:{:06.3f}", "2399 {:.3f}"])
def test_a_solution_of_rtklib(clock):
    fixes = np.loadtxt(RAW / "latlon.csv", delimiter=",", skiprows=1)
    lines = [
        "% program : RTKPOST",
        "%  GPST   latitude(deg) longitude(deg)  height(m)   Q  ns   sdn(m)",
    ]
    lines += [f"{clock.format(t)}  {lat} {lon} {height} 1 19 0.01" for t, lat, lon, height in fixes]
    with open("in.pos", "w") as file:
        file.write("\n".join(lines))
    run("convert", "in.pos")
    close(output()[["x", "y", "z"]].iloc[-1], [-26.92, -112.22, 37.62], 0.01)
    close(np.diff(output()["t [s]"]), 0.2, 1e-6)


def test_the_yaw_of_a_navigator_is_warned_of():
    save_table("in.csv", "lat,lon,roll [deg],pitch [deg],yaw [deg]", [[48, 11, 0, 0, 0]])
    assert "clockwise from north" in run("convert", "in.csv")


def test_advice_does_not_take_a_sensor_for_a_position():
    header = "Euler_X,Euler_Y,Euler_Z,Acc_X,Acc_Y,Acc_Z,Temp"
    save_table("in.csv", header, [[2, 1, 14, 0.1, 0.4, 9.8, 21]] * 2)
    assert "a position" not in refusal(*TO_TUM, "in.csv")[0]


def test_a_point_in_a_title_does_not_turn_decimal_commas_into_thousands():
    with open("in.csv", "w") as file:
        file.write("Logger;2.1\nx;y;z\n1,172;5,226;3,675\n2,172;5,226;3,675\n")
    run("convert", "in.csv")
    close(output().iloc[0], [1.172, 5.226, 3.675])


@pytest.mark.parametrize("flags", ["M", "ms", "LR"])
def test_a_column_of_flags_is_neither_a_unit_nor_a_body(flags):
    def flagged(text):
        return "\n".join(
            f"{line} {flags[k % len(flags)]}" for k, line in enumerate(text.splitlines())
        )

    run("convert", edited("track_m.txt", flagged))
    assert_swing_poses()


@pytest.mark.parametrize("count", [1, 3, 4, 12])
def test_poses_as_matlab_stacks_them(count):
    poses = np.tile(np.eye(4), (count, 1, 1))
    poses[:, :3] = np.dstack([TWELVE_TURNS.as_matrix(), TWELVE_PLACES])[:count]
    savemat("in.mat", {"T": np.moveaxis(poses, 0, 2)})
    run("convert", "in.mat")
    close(turns().as_matrix(), poses[:, :3, :3], 1e-12)
    close(output()[["x", "y", "z"]], TWELVE_PLACES[:count])


def test_advice_does_not_take_sensors_at_rest_for_a_quaternion():
    header = "AccX(g),AccY(g),AccZ(g),p(°/s),q(°/s),r(°/s),AngleX(°),AngleY(°),AngleZ(°),HX(uT)"
    save_table("in.csv", header, [[0, 0, 1, 0, 0, 0, 1, 2, 60, 18]] * 2)
    _, commands = refusal("convert", "in.csv", "--to", "csv", "-o", "out.csv")
    assert [each[-1] for each in commands] == ["roll=7,pitch=8,yaw=9", "rx=7,ry=8,rz=9"]


def test_two_columns_of_degrees_are_pointed_out():
    save_table("in.csv", "", np.loadtxt(RAW / "latlon.csv", delimiter=",", skiprows=1)[:, 1:3])
    assert "if so, give --columns lat=1,lon=2" in command("align", "in.csv", "in.csv")


@pytest.mark.parametrize("in_minutes", [False, True])
@pytest.mark.parametrize("start", [12 * 3600 + 50, 86_390])
def test_fixes_as_nmea_has_them(in_minutes, start):
    times, *angles, heights = abs(np.loadtxt(RAW / "latlon.csv", delimiter=",", skiprows=1).T)
    if in_minutes:
        angles = [100 * (each // 1) + 60 * (each % 1) for each in angles]
    seconds = (start + times - times[0]).round(1) % 86_400
    packed = 10_000 * (seconds // 3600) + 100 * (seconds // 60 % 60) + seconds % 60
    rows = zip(packed, *angles, heights, strict=True)
    lines = [f"{t:09.2f},{lat},S,{lon},W,{height}" for t, lat, lon, height in rows]
    Path("in.csv").write_text("\n".join(["time,lat,ns,lon,ew,alt", *lines]))
    assert "time unit hhmmss" in run("convert", "in.csv")
    close(output()[["x", "y", "z"]].iloc[-1], [-26.92, 112.22, 37.62], 0.01)
    close(output()["t [s]"], start + times - times[0], 1e-6)


def test_seconds_with_a_gap_are_not_taken_for_hhmmss():
    times = np.r_[0:30:0.5, 100:130:0.5]
    save_table("in.csv", "t,qx,qy,qz,qw", times, SWING[:120].as_quat())
    run("convert", "in.csv")
    close(output()["t [s]"], times)


@pytest.mark.parametrize(
    ("header", "other", "clock"),
    [
        ("T(°C),time", 20 + TIMES, TIMES),
        ("T(°),time", 20 + TIMES, TIMES),
        ("T,time", 20 + np.sin(50 * TIMES), TIMES),
        ("header.idle_time,time", 0 * TIMES + 68, TIMES),
        ("GPS Week,GPS TOW (s)", 0 * TIMES + 2032, TIMES),
        ("t_s,t_us", TIMES + 7, 1e6 * TIMES),
        ("t_s,t_us", TIMES[:20] + 7, 1e6 * TIMES[:20]),
    ],
    ids=range(7),
)
def test_the_clock_is_the_column_that_runs_and_the_summary_names_it(header, other, clock):
    save_table("in.csv", f"{header},qx,qy,qz,qw", other, clock, SWING[: len(clock)].as_quat())
    unused, used = header.split(",")
    said = run("convert", "in.csv")
    assert (f"time from '{used}'" in said, f"not used: {unused}" in said) == (True, True)
    close(output()["t [s]"], TIMES[: len(clock)], 1e-9)


@pytest.mark.parametrize("heading", ["t [UTC]", "t (epoch)"])
def test_a_clock_may_have_a_remark_in_place_of_its_unit(heading):
    save_table("in.csv", f"{heading},qx,qy,qz,qw", 1.7e9 + TIMES, SWING.as_quat())
    run("convert", "in.csv", "--time-unit", "s")
    close(output()["t [s]"], 1.7e9 + TIMES, 1e-6)


def test_the_unit_of_an_arm_that_mostly_rests_is_doubted():
    places = np.outer(np.clip(TIMES - 13, 0, None), [200, 0, 0])
    save_table("in.csv", "t,x,y,z,qx,qy,qz,qw", TIMES, places, SWING.as_quat())
    said = run("convert", "in.csv")
    assert ("in m (assumed" in said, "move at 200 m/s" in said) == (True, True)


def test_two_resets_between_two_rows_cannot_both_be_removed():
    header = "timestamp,timestamp_sample,x,y,z,xy_reset_counter,delta_xy[0],delta_xy[1]"
    for counter, is_warned_of in (0, False), (1, True):
        save_table("in.csv", header, [[1, 1, 1, 1, 1, 255, 9, 9], [2, 2, 3, 4, 1, counter, 2, 3]])
        assert (
            "a jump may remain" in run("convert", "in.csv", "--resets", "remove")
        ) == is_warned_of
