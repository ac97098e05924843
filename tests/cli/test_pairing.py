"""`align` between the reference's stamps, and across two clocks."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import FileError
from tests.cli.support import command, facts, save_poses, save_table
from tests.support import close, data

TURN = Rotation.from_rotvec([0.2, -0.1, 1.0])


def path(times):
    return np.column_stack([np.sin(0.5 * times), np.cos(0.31 * times), 0.2 * np.sin(0.83 * times)])


def attitude(times):
    return Rotation.from_euler("z", 0.3 * times[:, None])


def save_pair(offset=0.0, path=path):
    """The reference has a gap from 30 s to 35 s."""
    ours, theirs = np.arange(0.037, 60, 0.1), np.r_[5:30:0.02, 35:55:0.02]
    save_poses(
        "estimate",
        TURN.inv().apply(path(ours) - 3),
        TURN.inv() * attitude(ours),
        100 + ours - offset,
    )
    save_poses("reference", path(theirs), attitude(theirs), 100 + theirs)


def test_the_reference_is_interpolated_but_not_across_gaps():
    save_pair()
    fit = facts("align", "estimate", "reference", "--interpolate", "--orientations")
    assert fit["matched"] == 450
    assert fit["rmsd"] < 2e-5 < 1e-4 < facts("align", "estimate", "reference")["rmsd"]
    close(fit["rotation"], TURN.as_matrix(), 1e-5)
    assert fit["rotation_error_deg"]["max"] < 1e-3


@pytest.mark.sweep
@pytest.mark.parametrize(("offset", "reach"), [(0.2345, 1), (-7.5, 10), (18, 1000)])
@pytest.mark.parametrize("flags", [[], ["--model", "similarity"]])
def test_the_clock_offset_is_found(offset, reach, flags):
    save_pair(offset)
    fit = facts("align", "estimate", "reference", "--max-offset", reach, "-o", "moved", *flags)
    close(fit["time_offset"], offset, 1e-4)
    assert "time_offset_warning" not in fit
    moved = np.loadtxt("moved")
    close(moved[:, 1:4], path(moved[:, 0] - 100), 1e-4)


def test_an_offset_that_the_data_do_not_fix_is_warned_of():
    save_pair(3.0)
    assert "may lie beyond --max-offset" in command(
        "align", "estimate", "reference", "--max-offset", 1
    )
    save_pair(0.2, lambda times: np.column_stack([np.sin(times), np.cos(times), 0 * times]))
    fit = facts("align", "estimate", "reference", "--max-offset", 1)
    assert np.ptp(fit["time_offset_range"]) > 1.5
    assert "time_offset_warning" in fit


def test_tracks_that_never_meet():
    save_pair(500)
    with pytest.raises(FileError, match="at any offset within --max-offset; estimate spans"):
        command("align", "estimate", "reference", "--max-offset", 10)


def test_the_offset_of_real_tracks_follows_a_shift_of_their_stamps():
    estimate, reference = (
        data(f"trajectories/tum/freiburg1_xyz-{name}.txt") for name in ("rgbdslam", "groundtruth")
    )
    rows = np.loadtxt(estimate)
    np.savetxt("late.txt", rows + 0.75 * np.eye(8)[0], "%.6f")
    fits = [facts("align", each, reference, "--max-offset", 2) for each in (estimate, "late.txt")]
    close(fits[0]["time_offset"] - fits[1]["time_offset"], 0.75, 1e-3)
    assert fits[1]["rmsd"] <= facts("align", estimate, reference, "--interpolate")["rmsd"]


def test_glitches_do_not_move_the_offset():
    save_pair(0.4)
    rows = np.loadtxt("estimate", delimiter=",", skiprows=1)[:, :4]
    rows[::8, 1:] += np.random.default_rng(0).normal(0, 5, (75, 3))
    save_table("estimate", "t,x,y,z", rows)
    fit = facts("align", "estimate", "reference", "--max-offset", 2, "--inlier-threshold", 0.01)
    close(fit["time_offset"], 0.4, 1e-3)


def test_tracks_in_the_plane():
    times = np.arange(0, 60, 0.05)
    save_table("estimate", "t,x,y", times[::3] + 0.5, path(times[::3] + 0.01)[:, :2])
    save_table("reference", "t,x,y", times, path(times)[:, :2])
    close(facts("align", "estimate", "reference", "--max-offset", 1)["time_offset"], -0.49, 1e-3)
