"""Pose graphs beyond plain g2o."""

from pathlib import Path

import numpy as np
import pytest

from rotamend_server.files.errors import FileError
from tests.cli.support import command
from tests.files.raw.support import RAW, TWELVE_TURNS, edited, output, run, turns
from tests.support import close


def assert_relative_turns():
    found = turns()
    close(
        ((found[0].inv() * found).inv() * TWELVE_TURNS[0].inv() * TWELVE_TURNS).magnitude(), 0, 1e-6
    )


@pytest.mark.parametrize("name", ["toro_3d.graph", "no_information.g2o", "decimal_commas.g2o"])
@pytest.mark.parametrize(
    "change",
    [str, str.lower, lambda text: text.replace(" ", ";"), lambda text: "My graph\n\n" + text],
    ids=["as it is", "lower case", "semicolons", "title"],
)
def test_in_space(name, change):
    assert "14 edges among 12 nodes" in run("reconcile", edited(name, change))
    assert_relative_turns()


def test_toro_in_the_plane():
    run("reconcile", RAW / "toro_2d.graph", "--information")
    close(np.degrees(output()["angle [rad]"].iloc[11] - output()["angle [rad]"][0]), 60.29, 0.005)


def test_toro_has_the_information_of_its_angle_in_fourth_place():
    Path("in").write_text("EDGE2 0 1 0 0 0.0 1 0 1 3 0 9\nEDGE2 0 1 0 0 0.004 1 0 1 1 0 9\n")
    run("reconcile", "in", "--information")
    close(np.diff(output()["angle [rad]"]), 0.001, 1e-8)


def test_decimal_commas_are_written_again_as_g2o_reads_them():
    command("reconcile", RAW / "decimal_commas.g2o", "-o", "out.g2o")
    assert "," not in Path("out.g2o").read_text()
    run("reconcile", "out.g2o")
    assert_relative_turns()


def test_what_a_file_cannot_give():
    with pytest.raises(FileError, match="has no information matrices"):
        run("reconcile", RAW / "no_information.g2o", "--information")
    with pytest.raises(FileError, match="g2o, from g2o"):
        command("reconcile", RAW / "toro_3d.graph", "-o", "out.g2o")
