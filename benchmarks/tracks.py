"""`smooth` on the public noisy tracks, and its time beside SciPy's filters."""

import numpy as np
from scipy import ndimage, signal

from tests import tracks
from tests.imu import waved

from .harness import duration, figure, publish, race, table

SAMPLES, RATE = 1_000_000, 200


def tables(client):
    rows, bounds = [], []
    for prefix, (name, score, _) in tracks.SETS.items():
        found = tracks.scored(client, prefix).values()
        others = (
            np.median([each.others[method][score] for each in found])
            for method in ("raw", "medoid_butterworth_tuned", "no_setting_smoother")
        )
        ours, unit = (
            np.median([each.scores[score] for each in found]),
            "°/s" if "rate" in score else "°",
        )
        worst = max(each.over_raw() for each in found)
        rows.append(
            [name, len(found), *(figure(each) + unit for each in (*others, ours)), f"{worst:.2f}×"]
        )
        if "attitude" in score:
            *shares, width = tracks.pooled(found)
            bounds.append(
                [
                    name.split(",")[0],
                    *(f"{each:.0%}" for each in shares),
                    f"{np.degrees(width):.1f}°",
                ]
            )
    heads = [
        "Data",
        "Tracks",
        "Raw",
        "Tuned filter",
        "Kalman smoother",
        "Ours",
        "Our worst, over raw",
    ]
    bound_heads = ["Data", "`OK`", "Of those, over 30° off", "Bound holds", "Its median"]
    return {
        "tracks": table(heads, rows),
        "track_bounds": table(bound_heads, bounds),
        "unseen_tracks": _unseen_table(client),
    }


def _unseen_table(client):
    rows = []
    for hertz in np.inf, 50, 30, 15:
        ratios = tracks.unseen_over_raw(client, hertz)
        name = "As recorded" if np.isinf(hertz) else f"Thinned to about {hertz} Hz"
        worse = f"{np.sum(ratios > 1.2)} of {len(ratios)}"
        rows.append([name, f"{np.median(ratios):.2f}×", f"{ratios.max():.2f}×", worse])
    return table(["Samples", "Median, over raw", "Worst", "Tracks over 1.2×"], rows)


def measure(client, targets):
    times, rng = np.arange(SAMPLES) / RATE, np.random.default_rng(0)
    quaternions = tracks.jittered(tracks.swaying()(times), 1).as_quat()
    positions = np.sin(np.outer(times, [0.3, 0.5, 0.7])) + rng.normal(0, 0.01, (SAMPLES, 3))
    imu = waved(seconds=SAMPLES // RATE, rate=RATE)
    lowpass = signal.butter(2, 3, fs=RATE, output="sos")

    def smooth(count, **more):
        return lambda: client.smooth(times[:count], quaternions[:count], format="quat_xyzw", **more)

    calls = {
        "`smooth`": smooth(SAMPLES),
        "`smooth`, with positions": smooth(SAMPLES, positions=positions),
        "Our smoothed `fuse`, 9 axes": lambda: imu.fused(client, smooth=True),
        "SciPy's Savitzky–Golay filter, and its derivative": lambda: [
            signal.savgol_filter(quaternions, 31, 3, order, axis=0) for order in (0, 1)
        ],
        "SciPy's median filter, and then its Butterworth filter": lambda: signal.sosfiltfilt(
            lowpass, [ndimage.median_filter(each, 9) for each in quaternions.T]
        ),
    }
    seconds = race(calls | {"a tenth": smooth(SAMPLES // 10)}, rounds=3)
    ours, with_positions, fused, *_ = seconds.values()
    targets.at_most(
        "smooth, with positions: time over smoothed `fuse`'s", with_positions / fused, 10
    )
    targets.at_most("smooth: time for ten times the samples", ours / seconds["a tenth"], 13)
    rows = [[name, duration(seconds[name]), figure(seconds[name] / ours) + "×"] for name in calls]
    publish("performance.md", tracks=table(["Call", "Time", "Over `smooth`'s"], rows))
