"""The made-up files in samples/, and what they hold."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend_server.files.errors import AmbiguousFileError
from tests.cli.support import command
from tests.support import close

SAMPLES = Path(__file__).parent / "samples"
_ROW = np.arange(4)[:, None]
TURNS = Rotation.from_euler("ZYX", [40, 20, 10] + _ROW * [5, -2, 3], degrees=True)
PLACES = [1, 2, 0.5] + _ROW * [0.1, -0.05, 0.02]


def converted(path, *flags):
    """The stamps, positions and rotations that `convert` writes. None for what is absent."""
    command("convert", path, "--to", "csv", "-o", "out.csv", *flags)
    return written("out.csv")


def written(path):
    names = Path(path).read_text().partition("\n")[0].split(",")
    values = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)
    positions = values[:, names.index("x") :][:, :3] if "x" in names else None
    return values[:, 0] if "t [s]" in names else None, positions, Rotation.from_quat(values[:, -4:])


def assert_reads_as(found, times=None, positions=PLACES, turns=TURNS):
    for actual, expected in zip(found, (times, positions), strict=False):
        assert (actual is None) == (expected is None)
        if expected is not None:
            close(actual, expected, 1e-6)
    assert len(found[2]) == len(turns)
    close((found[2].inv() * turns).magnitude(), 0, 1e-7)


def refusal(*arguments):
    """The message, and the arguments of each command that it offers."""
    with pytest.raises(AmbiguousFileError) as error:
        command(*arguments)
    lines = [line for line in str(error.value).splitlines() if line.startswith("  rotamend ")]
    return str(error.value), [shlex.split(line, comments=True)[1:] for line in lines]
