"""How the command line and calibration grow with their input."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from tests.servers import COMMAND

from .harness import race

_EVO = """
import sys
from evo.tools import file_interface as files
files.write_tum_trajectory_file(sys.argv[2], files.read_tum_trajectory_file(sys.argv[1]))
"""
_PEAK = """
import os, resource, sys
code = os.spawnv(os.P_WAIT, sys.argv[1], sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(code)
"""


def run_twice(*command, **options):
    """The least seconds of two runs, and the peak bytes."""
    runs = []
    for _ in range(2):
        start = time.perf_counter()
        # A child's peak memory starts from its parent's, so a small process stands between.
        done = subprocess.run(
            [sys.executable, "-c", _PEAK, *command], check=True, capture_output=True, **options
        )
        runs.append((time.perf_counter() - start, int(done.stdout.split()[-1]) * 1024))
    return min(runs)


def check_files(targets):
    with tempfile.TemporaryDirectory() as folder:
        given, output, measured = Path(folder, "in"), Path(folder, "out"), {}
        for rows in (100, 100_000, 1_000_000):
            positions = np.random.default_rng(0).normal(0, 10, (rows, 3))
            np.savetxt(
                given,
                np.column_stack(
                    [1.7e9 + np.arange(rows) / 100, positions, Rotation.random(rows, 0).as_quat()]
                ),
                "%.6f",
            )
            measured[rows] = run_twice(*COMMAND, "repair", given, "-o", output)
        evo, _ = run_twice(
            sys.executable, "-c", _EVO, given, output, env=os.environ | {"HOME": folder}
        )
    (small, _), (medium, _), (large, memory) = measured.values()
    targets.at_most("`rotamend repair`, 100 rows", small, 3, " s")
    targets.at_most(
        "`rotamend repair`, 1,000,000 rows: time over evo's to read and write",
        large / evo,
        1,
        published=True,
    )
    targets.at_most(
        "`rotamend repair`, 1,000,000 rows: peak memory", memory / 1e9, 1, " GB", published=True
    )
    targets.at_most(
        "`rotamend repair`: time for ten times the rows, less start-up",
        (large - small) / (medium - small),
        12,
    )


def check_calibration(client, targets):
    def stream(seconds, rate, offset):
        times = np.arange(seconds * rate) / rate
        noise = np.random.default_rng(rate).normal(0, 3e-3, (len(times), 3))
        return times, Rotation.from_rotvec(
            np.sin(np.outer(times + offset, [0.9, 1.3, 2.2])) + noise
        ).as_quat()

    runs = race(
        {
            s: partial(
                client.calibrate, *stream(s, 200, 0), *stream(s, 30, 0.3), format="quat_xyzw"
            )
            for s in (600, 6000)
        },
        rounds=3,
    )
    targets.at_most(
        "calibrate: time for 100 minutes of data over that for 10",
        runs[6000] / runs[600],
        12,
    )
