"""The speed of calibrations with a lever arm, a gyro or a magnetometer, beside their peers."""

from functools import partial

import cv2
import numpy as np
from scipy.optimize import least_squares

import rotamend_server
from tests import hand_eye
from tests.core.calibration import rigs
from tests.imu import waved
from tests.recordings import hand_and_eye
from tests.support import DATA

from .harness import Targets, duration, figure, publish, race, table, timed


def _parts(poses):
    return list(poses[:, :3, :3]), list(poses[:, :3, 3])


def park(a, b):
    turn, lever = cv2.calibrateHandEye(
        *_parts(a), *_parts(np.linalg.inv(b)), method=cv2.CALIB_HAND_EYE_PARK
    )
    return turn, lever.ravel()


def shah(a, b):
    return cv2.calibrateRobotWorldHandEye(*_parts(np.linalg.inv(b)), *_parts(np.linalg.inv(a)))


def _pair_rows(client, name, a, b):
    ours = partial(client.calibrate_pairs, a, b)
    found, calls = [], {"ours": ours, "Shah": partial(shah, a, b)}
    once = timed(lambda: found.append(park(a, b)))
    # It takes half a minute on the long set, so there it runs only once.
    seconds = {"Park": once} | race(calls | ({"Park": partial(park, a, b)} if once < 1 else {}))
    assert np.linalg.norm(found[0][1] - ours().translation) < 0.01
    what, ratios = (
        f"`calibrate_pairs`, {name}",
        {k: seconds[k] / seconds["ours"] for k in ("Park", "Shah")},
    )
    return [
        [what, duration(seconds["ours"]), f"OpenCV, {k}", figure(v) + "×"]
        for k, v in ratios.items()
    ], ratios


def _ellipsoid_by_scipy(mag):
    def misfits(x):
        matrix = x[[3, 6, 7, 6, 4, 8, 7, 8, 5]].reshape(3, 3)
        return np.linalg.norm((mag - x[:3]) @ matrix, axis=1) - 1

    start = np.r_[mag.mean(axis=0), [1 / np.linalg.norm(mag.std(axis=0))] * 3, 0, 0, 0]
    return least_squares(misfits, start, loss="cauchy", f_scale=0.05, x_scale="jac").x


def _magnetometer_rows(client):
    imu = waved(seconds=120, turn=1.2).with_iron()
    peer = "SciPy's `least_squares`, a robust ellipsoid", partial(_ellipsoid_by_scipy, imu.mag)
    return [
        _against("`calibrate_mag` of 120 s at 100 Hz", partial(imu.mag_calibration, client), *peer),
        _against("The same without the gyro", partial(client.calibrate_mag, imu.mag), *peer),
    ]


def _against(what, ours, peer, theirs):
    seconds = race({"ours": ours, "theirs": theirs}, rounds=3)
    return [
        what,
        duration(seconds["ours"]),
        peer,
        figure(seconds["theirs"] / seconds["ours"]) + "×",
    ]


def measure(targets):
    if not DATA.is_dir():
        print(f"calibration is not measured, as the public data is not in {DATA}")
        return
    cv2.setNumThreads(1)
    client, (hand, eye, known) = rotamend_server.embedded(threads=1), hand_and_eye("robot arm")
    inside = eye.between(hand.times[0] + 0.3, hand.times[-1] - 0.3)
    a, b = (
        hand_eye.as_poses(hand.at(inside.times + known["time_offset_s"])),
        hand_eye.as_poses(inside),
    )
    rows, ratios = _pair_rows(client, "30 pairs", *hand_eye.pairs("kuka_1"))
    targets.at_least("calibrate 30 pairs: against OpenCV's Park", ratios["Park"], 0.4)
    long_rows, ratios = _pair_rows(client, f"{len(a):,} pairs", a, b)
    targets.at_least(f"calibrate {len(a):,} pairs: against OpenCV's Park", ratios["Park"], 50)
    heads = ["Call", "Our time", "Peer", "Its time over ours"]
    publish("performance.md", calibration=table(heads, rows + long_rows))

    streams = hand.times, hand_eye.as_poses(hand), eye.times, hand_eye.as_poses(eye)
    turns, peer = partial(client.calibrate, *streams, format="pose"), "our call for the rotation"
    others = []
    for name, options in {
        "`rigid`": {"model": "rigid"},
        "`similarity`": {"model": "similarity"},
        "`rigid` with `clock_drift`": {"model": "rigid", "clock_drift": True},
    }.items():
        others.append(
            _against(f"`calibrate` of 56 s, {name}", partial(turns, **options), peer, turns)
        )
    times, rates, times_b, wxyz, bias = hand_eye.euroc()
    options = {"format": "quat_wxyz", "time_unit": "ns"}
    integrated = client.integrate(times, rates, bias=bias, **options).rotation
    others.append(
        _against(
            "`calibrate_gyro` of 58 s at 200 Hz",
            partial(client.calibrate_gyro, times, rates, times_b, wxyz, **options),
            "our `calibrate`, with the bias known",
            partial(client.calibrate, times, integrated, times_b, wxyz, **options),
        )
    )
    print("\n" + table(heads, others + _magnetometer_rows(client)))

    arms = {count: rigs.arm(count) for count in (10_000, 100_000)}
    seconds = race(
        {n: partial(client.calibrate_pairs, a, rigs.seen(a, 2e-3, 1e-3)) for n, a in arms.items()},
        rounds=3,
    )
    what = "calibrate pairs: time for 100,000 over that for 10,000"
    targets.at_most(what, seconds[100_000] / seconds[10_000], 13)


if __name__ == "__main__":
    measure(found := Targets())
    print(f"\n{found.table()}")
