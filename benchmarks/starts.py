"""How soon calls, commands and servers start, and what code for a whole level costs in speed."""

import functools
import os
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from llvmlite import binding

from tests.servers import COMMAND, Server
from tests.support import ROOT, run

from .harness import timed
from .service import SPAWN

ROUNDS = 150
IMPORTS = "import grpc, numpy, numba, scipy.linalg"
FIRST_CALL = "import rotamend_server as r; r.embedded().repair([[1, 0.1, 0], [0, 1, 0], [0, 0, 1]])"


def processor_seconds(env, *command):
    """Of the command and its children."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run(*command, env=env)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])


def check_start_up(targets):
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode.
        env = os.environ | {"ROTAMEND_CACHE_DIR": folder, "PYTHONPYCACHEPREFIX": folder}
        env.pop("PYTHONDONTWRITEBYTECODE", None)
        poses = ROOT / "examples" / "data" / "estimate.txt"
        commands = [
            [sys.executable, "-c", IMPORTS],
            [sys.executable, "-c", FIRST_CALL],
            [*COMMAND, "repair", poses, "-o", os.devnull],
        ]
        processor_seconds(env, *commands[0])
        compiling = processor_seconds(env, *COMMAND, "compile")
        rounds = [[processor_seconds(env, *each) for each in commands] for _ in range(15)]
    imports, call, command = np.median(rounds, axis=0)
    for what, seconds, wanted in (
        ("the first embedded call", call, 1.4),
        ("`rotamend repair` of a small file", command, 1.7),
        ("compiling all kernels", compiling, 120),
    ):
        what += ": processor time over that of the imports"
        targets.at_most(what, seconds / imports, wanted, published=True)


def check_starts(targets):
    with tempfile.TemporaryDirectory() as cache:
        for state, wanted in (("an empty", 60), ("a warm", 3)):
            start = time.perf_counter()
            with Server(cache_dir=cache):
                seconds = time.perf_counter() - start
            targets.at_most(f"server ready, with {state} cache", seconds, wanted, " s", True)


@functools.cache
def _kernels():
    # Imported only now, as Numba reads its target once.
    from .workloads import WORKLOADS

    return {name: workload(20_000, None)[2]["kernel"] for name, workload in WORKLOADS.items()}


def _compile_for(processor):
    if processor:
        os.environ["NUMBA_CPU_NAME"] = processor


def _results():
    return [np.asarray(call()).tobytes() for call in _kernels().values()]


def _seconds():
    return [min(timed(call) for _ in range(5)) for call in _kernels().values()]


def level_over_processor():
    """For each operation, the time of the level's code over that of this processor's own."""
    with (
        ProcessPoolExecutor(1, SPAWN, _compile_for, [None]) as level,
        ProcessPoolExecutor(1, SPAWN, _compile_for, [binding.get_host_cpu_name()]) as own,
    ):
        assert level.submit(_results).result() == own.submit(_results).result()
        rounds = [[each.submit(_seconds).result() for each in (level, own)] for _ in range(ROUNDS)]
    return np.divide(*np.min(rounds, axis=0))


def check(targets):
    check_start_up(targets)
    check_starts(targets)
    targets.at_most(
        "kernels compiled for the level: the worst time over that for this processor",
        level_over_processor().max(),
        1.05,
    )
