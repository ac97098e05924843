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
    client, rows, shares = rotamend_server.embedded(threads=1), [], []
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
        shares.append(seconds["ours"] / seconds["peer"])
        sizes = (f"{count:,}" for count in (len(plain().nodes), len(edges.ends)))
        ratios = (figure(seconds["peer"] / seconds[each]) + "×" for each in ("ours", "rejecting"))
        rows.append([f"`{name}`", *sizes, duration(seconds["ours"]), *ratios])
    heads = ["Graph", "Nodes", "Edges", "Our time", "Shonan's time over ours"]
    publish("performance.md", graphs=table([*heads, "The same, with `inlier_threshold`"], rows))
    targets.at_most("reconcile: the median time over Shonan's", statistics.median(shares), 0.5)

    long = {count: graphs.trajectory(count)[1] for count in (10_000, 100_000)}
    seconds = race({n: partial(edges.reconciled, client) for n, edges in long.items()}, rounds=3)
    what = "reconcile: time for a trajectory of 100,000 poses over that for 10,000"
    targets.at_most(what, seconds[100_000] / seconds[10_000], 20, published=True)


if __name__ == "__main__":
    measure(found := Targets())
    print(f"\n{found.table()}")
