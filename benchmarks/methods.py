"""Times the catalogue. `python -m benchmarks.methods PATTERN` times only the rows that match."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import re
import sys
from functools import partial

import numpy as np

import rotamend_server

from .catalogue import SECTIONS
from .harness import Targets, duration, figure, race, table
from .rows import ITEMS


def _require_agreement(name, ours, theirs):
    if np.shape(ours)[-1:] == (4,) and np.ndim(ours) < 3:
        theirs = theirs * np.sign(np.sum(ours * theirs, axis=-1, keepdims=True))
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-8, err_msg=name)


def measure(row, client, targets):
    peers = {
        name: partial(call, client) if name.startswith("our") else call
        for name, call in row.peers.items()
    }
    if row.agrees:
        for call in peers.values():
            _require_agreement(row.name, row.ours(client), call())
    seconds = race({"ours": partial(row.ours, client), **peers}, 0.6, 4)
    ours, best = seconds.pop("ours"), min(seconds, key=seconds.get)
    if row.wanted:
        targets.at_least(f"{row.name}: against {best}", seconds[best] / ours, row.wanted)
    return [row.name, duration(ours), best, figure(seconds[best] / ours) + "×"]


def method_table(targets, pattern="", sections=SECTIONS):
    client, lines = rotamend_server.embedded(threads=1), []
    for section in sections:
        for row in section():
            if re.search(pattern, f"{section.__name__} {row.name}"):
                lines.append(measure(row, client, targets))
                missed = row.wanted and "missed" in targets.rows[-1][-1]
                print(*lines[-1], *["(missed)"] * bool(missed), sep="; ", flush=True)
    return table(["Call", "Our time", "Peer", "Its time over ours"], lines)


def check_threads(targets):
    matrices = np.random.default_rng(0).normal(size=(10 * ITEMS, 3, 3))
    calls = {
        threads: partial(rotamend_server.embedded(threads=threads).project, matrices)
        for threads in (1, 2)
    }
    assert calls[1]().rotation.tobytes() == calls[2]().rotation.tobytes()
    seconds = race(calls, 4, 10)
    name = "project 1,000,000 arbitrary matrices, embedded: two threads against one"
    targets.at_least(name, seconds[1] / seconds[2], 1.6, published=True)


if __name__ == "__main__":
    method_table(Targets(), *sys.argv[1:])
