from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from tests.cli.support import command, facts
from tests.core.smoothing.test_smooth import MOTION, PATH, TIMES, TRUTH, spoilt
from tests.support import rotamend_process
from tests.tracks import jittered, rates_of, rms_degrees


def save(quaternions):
    np.savetxt("in.txt", np.column_stack([TIMES, PATH, quaternions]))


def test_smooth_writes_a_clean_track_with_its_velocities():
    samples, is_bad = spoilt()
    save(np.where(np.arange(900)[:, None] == 3, 0, samples.as_quat()))
    said = facts("smooth", "in.txt", "-o", "out.csv", "--plot", "plot.png")
    assert said["invalid"] == [4]
    assert set(np.flatnonzero(is_bad) + 1) <= set(said["dropped"])
    found = pd.read_csv("out.csv")
    assert (
        rms_degrees((TRUTH.inv() * Rotation.from_quat(found[["qx", "qy", "qz", "qw"]])).magnitude())
        < 1.7
    )
    assert rms_degrees(found[["wx", "wy", "wz"]] - rates_of(MOTION, TIMES)) < 8
    assert found["inlier"].sum() == 899 - len(said["dropped"])
    assert Path("plot.png").stat().st_size > 10_000
    assert "nothing found" in command("inspect", "out.csv")


@pytest.mark.parametrize(("symmetry", "dropped"), [("z", 0), ("Z4", 0), ("x2, z2", 0), ("x", 100)])
def test_a_symmetry_is_named_by_its_axes(symmetry, dropped):
    flips = Rotation.from_rotvec(np.outer(np.arange(900) % 9 == 4, [0, 0, np.pi]))
    save((jittered(TRUTH, 0.3) * flips).as_quat())
    assert (
        len(facts("smooth", "in.txt", "-o", "out.txt", "--symmetry", symmetry)["dropped"])
        == dropped
    )


@pytest.mark.parametrize("symmetry", ["z0", "x,z2"])
def test_an_unclear_symmetry_is_refused(symmetry):
    save(TRUTH.as_quat())
    done = rotamend_process("smooth", "in.txt", "-o", "o", "--symmetry", symmetry, check=False)
    assert (done.returncode, "must be one axis" in done.stderr) == (2, True)


def test_inspect_finds_the_jumps_of_a_track_that_has_many():
    samples, rng = jittered(TRUTH, 0.3), np.random.default_rng(0)
    is_bad = rng.random(900) < 0.35
    samples[is_bad] = Rotation.random(is_bad.sum(), rng=rng)
    save(samples.as_quat())
    jumps = np.flatnonzero(is_bad[1:] | is_bad[:-1]) + 2
    found = facts("inspect", "in.txt")["findings"]["jumps"]
    assert len(set(found) ^ set(jumps)) < 0.03 * len(jumps)
    assert "`rotamend smooth`" in command("inspect", "in.txt")
