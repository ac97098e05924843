"""The tables of `make trust` for the usual mistakes, and for the wrong matches of real scans."""

from collections import Counter

import numpy as np

from tests import scans
from tests.mistakes import alignment, fusion, graphs, hand_eye
from tests.mistakes.outcomes import NONE, OUTCOMES

from .harness import table

_ESTIMATORS = {"align": alignment, "reconcile": graphs, "calibrate_pairs": hand_eye, "fuse": fusion}


def _mistake_rows(client):
    for name, module in _ESTIMATORS.items():
        for mistake in (NONE, *module.MISTAKES):
            counts = Counter(
                mistake.outcome(module.judge, client, recording, size)
                for recording in module.recordings()
                for size in mistake.sizes
            )
            yield [f"`{name}`", mistake.title, *(counts[each] or "" for each in OUTCOMES)]


def _pair_rows(client):
    for title, prefix in (
        ("A kitchen", "pair_kitchen"),
        ("Streets", "pair_street"),
        ("Different places", "apart"),
    ):
        right, ok = np.transpose([scans.registered(client, each) for each in scans.paths(prefix)])
        yield [title, len(ok), right.sum(), (right & ok).sum(), (ok & ~right).sum()]


def _room_rows(client):
    for title, families in (
        ("All real rooms", scans.REAL_ROOMS),
        ("Of those, registered by 3DMatch", ["3dmatch"]),
        ("A rendered room", ["icl"]),
    ):
        nodes = scans.nodes_of(client, *families)
        yield [title, nodes.total, nodes.right, f"{nodes.wrong / nodes.ok:.1%} of {nodes.ok}"]


def tables(client):
    outcomes = [each.capitalize() for each in OUTCOMES]
    pairs = ["Scans", "Pairs", "Right", "Right and `OK`", "`OK` and not right"]
    rooms = ["Graphs", "Nodes", "Right and `OK`", "Wrong, of `OK`"]
    return {
        "mistakes": table(["Estimator", "Mistake", *outcomes], _mistake_rows(client)),
        "scans": table(pairs, _pair_rows(client)),
        "rooms": table(rooms, _room_rows(client)),
    }
