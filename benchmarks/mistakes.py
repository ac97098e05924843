"""The tables of `make trust` for the usual mistakes, and for the wrong matches of real scans."""

import functools
from collections import Counter

import numpy as np

from tests import scans
from tests.mistakes import alignment, fusion, graphs, hand_eye
from tests.mistakes.outcomes import NONE, OUTCOMES

from .harness import table

_ESTIMATORS = {"align": alignment, "reconcile": graphs, "calibrate_pairs": hand_eye}


def _counts(client, mistake, judge, recordings):
    return Counter(
        mistake.outcome(judge, client, recording, size)
        for recording in recordings
        for size in mistake.sizes
    )


def _in_words(counts):
    return ", ".join(f"{counts[each]} {each}" for each in OUTCOMES if counts[each])


def _mistake_rows(client):
    for name, module in _ESTIMATORS.items():
        for mistake in (NONE, *module.MISTAKES):
            counts = _counts(client, mistake, module.judge, module.recordings())
            yield [f"`{name}`", mistake.title, _in_words(counts)]


def _fusion_rows(client):
    whole, smoothed = fusion.recordings(), functools.partial(fusion.judge, smooth=True)
    turned = [fusion.after_the_first_turn(each) for each in whole]
    modes = (fusion.judge, whole), (fusion.judge, turned), (smoothed, whole)
    for mistake in (NONE, *fusion.MISTAKES):
        yield [mistake.title, *(_in_words(_counts(client, mistake, *each)) for each in modes)]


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
    modes = ["Mistake", "Live", "Live, after the first turn", "Smoothed"]
    pairs = ["Scans", "Pairs", "Right", "Right and `OK`", "`OK` and not right"]
    rooms = ["Graphs", "Nodes", "Right and `OK`", "Wrong, of `OK`"]
    return {
        "mistakes": table(["Estimator", "Mistake", "Outcomes"], _mistake_rows(client)),
        "imu-mistakes": table(modes, _fusion_rows(client)),
        "scans": table(pairs, _pair_rows(client)),
        "rooms": table(rooms, _room_rows(client)),
    }
