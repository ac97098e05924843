"""A clock that starts again, against rows that are only out of order."""

import numpy as np
import pytest

from rotamend_server.files.errors import FileError
from rotamend_server.files.values.restarts import restarts
from tests.cli.support import REFERENCE, command, save_table

ROWS = np.arange(300)
CLOCKS = {
    "over the same stretch": (np.r_[50:200, 50.3:200], [150]),
    "far before the first run": (np.r_[5000:5150, 0:150], [150]),
    "twice": (np.r_[0:100, 0:100, 0:100], [100, 200]),
    "after a few rows from before the reboot": (np.r_[100:104, 0:296], [4]),
    "just before the end": (np.r_[1000:1298, 0:2], [298]),
    "in a short file": (np.r_[0:8, 0:8], [8]),
    "a stamp of zero": (np.where(ROWS == 70, 0, ROWS + 900), []),
    "a stamp far ahead": (np.where(ROWS == 70, 10**6, ROWS), []),
    "a late block": (np.r_[0:100, 150:200, 100:150, 200:300], []),
    "parts joined in the wrong order": (np.r_[150:300, 0:150], []),
    "batches that overlap": (ROWS + 4 * (ROWS % 10 > 6), []),
    "shuffled": (np.random.default_rng(0).permutation(ROWS), []),
    "reversed": (ROWS[::-1], []),
}


@pytest.mark.parametrize("name", CLOCKS)
def test_clocks(name):
    ticks, expected = CLOCKS[name]
    values = np.random.default_rng(1).normal(size=(len(ticks), 3))
    assert restarts((ticks * 10**7).astype(np.int64), values).tolist() == expected


def test_rows_that_were_written_twice():
    rows = np.r_[0:200, 100:300]
    assert not len(restarts(rows * 10**7, np.random.default_rng(1).normal(size=(300, 3))[rows]))


@pytest.mark.parametrize(
    "arguments",
    [["align", REFERENCE], ["calibrate", REFERENCE], ["resample", "--rate", 5, "-o", "out"]],
    ids=lambda arguments: arguments[0],
)
def test_commands_that_compare_stamps_stop_and_others_keep_the_order(arguments):
    places = np.random.default_rng(2).normal(size=(300, 3))
    save_table("in", "t [s],x,y,z,qx,qy,qz,qw", ROWS % 150 / 10, places, np.eye(4)[ROWS % 4])
    with pytest.raises(FileError, match="in:152: its clock restarts"):
        command(arguments[0], "in", *arguments[1:])
    assert "1 restart of the clock (line 152)" in command(
        "convert", "in", "--to", "tum", "-o", "out"
    )
