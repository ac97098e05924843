"""IMU fusion beside VQF: accuracy on the public recordings, speed and memory."""

import subprocess
import sys
from functools import partial

import numpy as np
import vqf

import rotamend_server
from tests.field_logs import log
from tests.imu_trials import HEADING, SETS, TOTAL, mean_rms, raw_phones, trials
from tests.support import DATA

from .harness import Targets, duration, figure, publish, race, table

# The best of a search on the same trials as ours, with one set for all.
TUNED_VQF = {
    "tauAcc": 4.8,
    "tauMag": 8.9,
    "biasClip": 5.7,
    "biasSigmaInit": 6.0,
    "biasSigmaMotion": 0.22,
    "biasVerticalForgettingFactor": 0.0012,
    "biasForgettingTime": 46.0,
}
# In degrees, causal and smoothed.
WANTED = {
    "broad": (1.55, 1.2),
    "phone": (12, 9),
    "tumvi": (0.55, 0.42),
    "euroc": (1, 0.65),
    "kitti": (3, 2.3),
}
MODES = {False: "causal", True: "smoothed"}
AN_HOUR = """
import numpy as np, rotamend_server
t, rng = np.arange(3_600_000) / 1000, np.random.default_rng(0)
gyro, accel, mag = (rng.normal(mean, 0.01, (len(t), 3)) for mean in (0, [0, 0, 9.81], [0, 1, -2]))
rotamend_server.embedded().fuse(t, gyro, accel, mag=mag, world="enu", smooth=True)
print(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
"""


def by_vqf(imu, smooth, **settings):
    """It takes one fixed step, which is here the mean."""
    step = np.ptp(imu.times) / (len(imu.times) - 1)
    if smooth:
        found = vqf.offlineVQF(imu.gyro, imu.accel, imu.mag, step, settings or None)
    else:
        found = vqf.VQF(step, **settings).updateBatch(imu.gyro, imu.accel, imu.mag)
    return found["quat6D" if imu.mag is None else "quat9D"]


def _scores(client, chosen, smooth):
    """The errors of each trial: ours, default VQF's and tuned VQF's."""
    yield [each.judged(client, smooth=smooth).errors for each in chosen]
    for settings in ({}, TUNED_VQF):
        yield [each.errors(np.roll(by_vqf(each.imu, smooth, **settings), -1, 1)) for each in chosen]


def accuracy_tables(client, targets):
    rows, heading_rows = [], []
    for name, (title, kind, _) in SETS.items():
        chosen = trials(name)
        what, heading_row = f"{title}, {'total' if kind == TOTAL else 'tilt'}", [title]
        for smooth, mode in MODES.items():
            ours, *theirs = _scores(client, chosen, smooth)
            parts = [
                [each for each, trial in zip(ours, chosen, strict=True) if trial.is_held_out == out]
                for out in (False, True)
            ]
            found = [mean_rms(each)[kind] for each in (ours, *parts, *theirs)]
            rows.append([what, mode, *(f"{each:.2f}" for each in found)])
            targets.at_most(f"fuse, {what}, {mode}", found[0], WANTED[name][smooth], "°")

            blind = _scores(client, [each.but(mag=None) for each in chosen], smooth)
            ours, *theirs = (mean_rms(each)[HEADING] for each in blind)
            heading_row += [f"{each:.1f}" for each in (ours, *theirs)]
            what_else = f"fuse without a magnetometer, {title}, {mode}: heading over VQF's"
            targets.at_most(what_else, ours / theirs[0], 1)
        heading_rows.append(heading_row)
    heads = ["Data and error", "Mode", "Ours", "Tuning trials", "Held out", "VQF", "Tuned VQF"]
    peers = [head for mode in MODES.values() for head in (f"Ours, {mode}", "VQF", "Tuned VQF")]
    return table(heads, rows), table(["Data", *peers], heading_rows)


def _timed_cases():
    for name in ("broad_01", "phone_iPhone5_Dist_AR", "euroc_MH_03"):
        yield trials(name)[0].imu, "", {}
    yield raw_phones()[0].imu, ', with `"estimate"`', {"mag_calibration": "estimate"}
    flight = log("px4_30")
    fixes = {"gnss_times": flight.gnss_times, "gnss_velocity": flight.gnss_velocity}
    yield flight.imu, ", with GNSS", {"world": "ned", **fixes}


def speed_table(client, targets):
    rows = []
    for imu, aid, options in _timed_cases():
        rate = (len(imu.times) - 1) / np.ptp(imu.times)
        what = f"{6 if imu.mag is None else 9} axes at {rate:.0f} Hz{aid}"
        for smooth, mode in MODES.items():
            ours = partial(imu.fused, client, smooth=smooth, **options)
            seconds = race({"ours": ours, "VQF": partial(by_vqf, imu, smooth)})
            ratio = seconds["VQF"] / seconds["ours"]
            rows.append(
                [what, mode, duration(seconds["ours"] / len(imu.times)), figure(ratio) + "×"]
            )
            if not aid:
                targets.at_least(f"fuse, {what}, {mode}: against VQF", ratio, 1.5 if smooth else 1)
    return table(["Sensor", "Mode", "Our time for a sample", "VQF's time over ours"], rows)


def check_scaling(client, targets):
    imu = trials("broad_01")[0].imu

    def repeated(count):
        gyro, accel, mag = (np.tile(each, (count, 1)) for each in (imu.gyro, imu.accel, imu.mag))
        times = np.arange(len(gyro)) * 0.0035
        return partial(client.fuse, times, gyro, accel, mag=mag, world="enu", smooth=True)

    seconds = race({count: repeated(count) for count in (3, 30)})
    what = "fuse, smoothed: time for 100 minutes of data over that for 10"
    targets.at_most(what, seconds[30] / seconds[3], 13)
    peak = int(subprocess.check_output([sys.executable, "-c", AN_HOUR])) * 1024 / 1e9
    what = "fuse, an hour at 1 kHz, smoothed: peak memory, with the input"
    targets.at_most(what, peak, 2, " GB", published=True)


def measure(targets):
    if not DATA.is_dir():
        print(f"fusion is not measured, as the public data is not in {DATA}")
        return
    client = rotamend_server.embedded(threads=1)
    accuracy, heading = accuracy_tables(client, targets)
    publish("fusion.md", accuracy=accuracy, heading=heading)
    publish("performance.md", fusion=speed_table(client, targets))
    check_scaling(client, targets)


if __name__ == "__main__":
    measure(found := Targets())
    print(f"\n{found.table()}")
