import json

import numpy as np
from typer.testing import CliRunner

from rotamend_server.cli.app import application
from tests.support import (
    ROOT,
)

app = application()
SAMPLES = ROOT / "examples" / "data"
ESTIMATE, REFERENCE, GYRO = (
    SAMPLES / name for name in ("estimate.txt", "reference.csv", "gyro.csv")
)


def command(*arguments, code=0, **options):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, **options)
    assert done.exit_code == code, done.output
    return done.stdout


def cells(path):
    return np.genfromtxt(path, str)


def facts(*arguments, **options):
    return json.loads(command(*arguments, "--json", **options))


def save_table(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), "%.15g", ",", header=header, comments="")


def save_poses(path, positions, turns, times=None):
    times = np.arange(len(positions)) / 50 if times is None else times
    save_table(path, "t,x,y,z,qx,qy,qz,qw", times, positions, turns.as_quat())
