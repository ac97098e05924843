"""The commands say what to do about a mistake."""

import numpy as np
import pytest

from tests.cli.support import command, save_table
from tests.core.alignment.test_hypotheses import TARGET, TRACK
from tests.mistakes import graphs


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        (1000 * TRACK, "multiplied by 0.001; check the units"),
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
