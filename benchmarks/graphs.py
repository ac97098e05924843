"""Reconcile beside GTSAM's Shonan averaging, and its growth with the size of a graph."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics
from functools import partial

import gtsam
import numpy as np

import rotamend_server
from tests import graphs

from .harness import Targets, duration, figure, publish, race, table

CALLS = "`reconcile`", "`reconcile` with `inlier_threshold`"


def shonan(edges):
    noise, factors, measured = gtsam.noiseModel.Unit.Create(3), gtsam.NonlinearFactorGraph(), []
    for (i, j), (x, y, z, w) in zip(edges.ends.tolist(), edges.turns, strict=True):
        turn = gtsam.Rot3.Quaternion(w, x, y, z)
        factors.add(gtsam.BetweenFactorRot3(i, j, turn, noise))
        measured.append(gtsam.BinaryMeasurementRot3(i, j, turn, noise))
    steps = gtsam.LevenbergMarquardtParams.CeresDefaults()
    parameters = gtsam.ShonanAveragingParameters3(steps, "CHOLESKY")
    parameters.setKarcherWeight(0)
    averaging = gtsam.ShonanAveraging3(measured, parameters)
    return lambda: averaging.run(gtsam.fastSyncRot3(factors), 3, 10)


def measure(targets):
    client, rows, leads = rotamend_server.embedded(threads=1), [], []
    for name in graphs.NAMES:
        edges = graphs.public(name)
        plain = partial(client.reconcile, edges.ends, edges.turns, format="quat_xyzw")
        threshold = np.radians(graphs.THRESHOLDS[name] if name != "smallGrid3D" else 45)
        contenders = {
            "ours": plain,
            "peer": shonan(edges),
            "rejecting": partial(plain, inlier_threshold=threshold),
        }
        seconds = race(contenders, rounds=3)
        leads.append([seconds["peer"] / seconds[each] for each in ("ours", "rejecting")])
        sizes = (f"{count:,}" for count in (len(plain().nodes), len(edges.ends)))
        ratios = (figure(each) + "×" for each in leads[-1])
        rows.append([f"`{name}`", *sizes, duration(seconds["ours"]), *ratios])
    heads = ["Graph", "Nodes", "Edges", "Our time", "Shonan's time over ours"]
    print("\n" + table([*heads, "The same, with `inlier_threshold`"], rows))
    summary = []
    for what, own, wanted in zip(CALLS, zip(*leads, strict=True), (2, 1), strict=True):
        targets.at_least(f"{what}: against Shonan, in the median", statistics.median(own), wanted)
        summary.append([what, *(figure(f(own)) + "×" for f in (min, statistics.median, max))])
    publish("performance.md", graphs=table(["Call", "Least", "Median", "Most"], summary))
    check_growth(client, targets)


def check_growth(client, targets):
    long = {count: graphs.trajectory(count)[1] for count in (10_000, 100_000)}
    seconds = race({n: partial(edges.reconciled, client) for n, edges in long.items()}, rounds=3)
    what = "`reconcile`: time for a trajectory of 100,000 poses over that for 10,000"
    targets.at_most(what, seconds[100_000] / seconds[10_000], 20)

    # A quarter of the edges close loops.
    spoilt = {count: edges.spoilt(0.2, 0)[0] for count, edges in long.items()}
    calls = {count: partial(edges.reconciled, client, 5) for count, edges in spoilt.items()}
    seconds = race(calls, rounds=3)
    what = "`reconcile`, 5% wrong edges: time for 100,000 poses over that for 10,000"
    targets.at_most(what, seconds[100_000] / seconds[10_000], 14, published=True)

    edges = graphs.trajectory(3000)[1]
    seconds = race({degrees: partial(edges.reconciled, client, degrees) for degrees in (5, 1, 0.5)})
    what = "`reconcile`: time with a threshold within the noise over that with a wide one"
    targets.at_most(what, max(seconds[1], seconds[0.5]) / seconds[5], 5)


if __name__ == "__main__":
    measure(found := Targets())
    print(f"\n{found.table()}")
