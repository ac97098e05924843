"""The commands say what to do about a mistake."""

import numpy as np
import pytest

from rotamend import Status
from rotamend_server.cli.fusion_report import _ADVICE
from rotamend_server.files.errors import FileError
from rotamend_server.kernels.foundations import codes
from tests.cli.support import command, save_table
from tests.core.alignment.test_hypotheses import TARGET, TRACK
from tests.imu import waved
from tests.mistakes import graphs


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        (1000 * TRACK, "multiplied by 0.001, or divided by 1000; give --length-unit"),
        (TRACK[::-1], "reverse order"),
        (np.vstack([TRACK[20:], TRACK[-1:].repeat(20, axis=0)]), "pair k-20 of the estimate"),
        ([0, 8, 0] + TRACK / [111_200, 111_200, 1], "latitudes and longitudes"),
    ],
)
def test_of_align(source, advice):
    save_table("a.csv", "x,y,z", source)
    save_table("b.csv", "x,y,z", TARGET)
    assert advice in " ".join(command("align", "a.csv", "b.csv").split())


def test_of_reconcile():
    edges = graphs.ring().edges
    save_table("edges.csv", "j,i,qx,qy,qz,qw", edges.ends, edges.turns)
    said = command("reconcile", "edges.csv", "-o", "out.csv")
    assert "exchange the columns i and j" in " ".join(said.split())


def test_of_fuse():
    imu = waved(seconds=30)
    imu.gyro[1000:, 1] = 0
    save_table("imu.csv", "t,gx,gy,gz,ax,ay,az", imu.times, imu.gyro, imu.accel)
    flags = "fuse", "imu.csv", "--world", "enu", "-o", "out.csv"
    with pytest.raises(FileError, match="an axis of the gyro gives one number"):
        command(*flags)
    assert "stuck_gyro" in command(*flags, "--force")


def test_each_diagnosis_of_fuse_has_advice():
    not_diagnoses = {*Status.__members__, *(name for name in dir(codes) if not name.isupper())}
    given = {name for name in dir(codes) if name not in not_diagnoses}
    assert {name.lower() for name in given if getattr(codes, name) < codes.FAULT} == set(_ADVICE)
