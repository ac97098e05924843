"""The public noisy tracks, scored by the rule that comes with them, and made-up ones."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from tests import imu_trials
from tests.imu import waves
from tests.support import data, data_json

# For each data set: its name in the manual, what is scored, and the error to reach in degrees.
SETS = {
    "ycbv": ("Pose detector, attitude", "attitude_rms", 6.5),
    "board": ("Camera on a board, attitude", "attitude_rms", 0.8),
    "tumvi": ("TUM-VI, rate", "rate_rms", 3.4),
    "phone": ("Phones, rate", "rate_rms", 9.5),
    "broad": ("BROAD, rate", "rate_rms", 5.2),
}
# IMU trials that are not among those tracks, so that no constant was fitted to their references.
UNSEEN = (
    *(f"broad_{number:02}" for number in (3, 5, 9, 10, 12, 18, 24, 26, 28, 30, 32, 35)),
    *("euroc", "kitti", "phone_iPhone5"),
)


def rms_degrees(errors):
    return np.degrees(np.sqrt(np.nanmean(np.square(errors))))


@dataclass
class Scored:
    """`errors`, `ok` and `bounds` are of the samples that have a reference attitude."""

    scores: dict
    others: dict
    errors: np.ndarray
    ok: np.ndarray
    bounds: np.ndarray

    def over_raw(self):
        return max(score / self.others["raw"][name] for name, score in self.scores.items())


@functools.cache
def scored(client, prefix):
    expected = data_json("tracks/expected.json")["tracks"]
    return {
        name: _scored(client, name, expected[name]) for name in expected if name.startswith(prefix)
    }


def _scored(client, name, others):
    track = dict(np.load(data(f"tracks/{name}.npz")))
    group = track.get("symmetry_wxyz")
    fit = client.smooth(
        track["t"],
        track["wxyz"],
        positions=track.get("position"),
        symmetry=group,
        format="quat_wxyz",
    )
    known, errors, turn, scores = np.zeros(len(fit.ok), bool), np.zeros(0), Rotation.identity(), {}
    if "ref_wxyz" in track:
        known = np.isfinite(track["ref_wxyz"]).all(axis=1)
        off = (
            Rotation.from_quat(track["ref_wxyz"][known], scalar_first=True).inv()
            * fit.as_scipy()[known]
        )
        turns = [turn] if group is None else Rotation.from_quat(group, scalar_first=True)
        turn = min(turns, key=lambda each: rms_degrees((off * each).magnitude()))
        errors = (off * turn).magnitude()
        scores["attitude_rms"] = rms_degrees(errors)
    rates = turn.inv().apply(fit.angular_velocity) - track["ref_rate"]
    scores["rate_rms"] = rms_degrees(np.linalg.norm(rates, axis=1))
    return Scored(
        scores, others.get("scores", others), errors, fit.ok[known], fit.uncertainty[known]
    )


def pooled(tracks):
    """The share that is OK, and of those the shares over 30° off and within their bound."""
    errors, ok, bounds = (
        np.concatenate([getattr(each, name) for each in tracks])
        for name in ("errors", "ok", "bounds")
    )
    return (
        ok.mean(),
        np.mean(errors[ok] > np.radians(30)),
        np.mean(errors[ok] <= bounds[ok]),
        np.median(bounds[ok]),
    )


def unseen_over_raw(client, hertz=np.inf):
    """For each unseen track, thinned to about this rate: our rates' error over the differences'."""
    ratios = []
    for times, turns, gyro in _unseen():
        rows = slice(None, None, max(round(1 / (hertz * np.median(np.diff(times)))), 1))
        times, turns, gyro = times[rows], turns[rows], gyro[rows]
        ours, raw = (
            rms_degrees(np.linalg.norm(rates - gyro, axis=1))
            for rates in (client.smooth(times, turns).angular_velocity, _differences(times, turns))
        )
        ratios.append(ours / raw)
    return np.array(ratios)


@functools.cache
def _unseen():
    return [_with_gyro(trial) for name in UNSEEN for trial in imu_trials.trials(name)]


def _with_gyro(trial):
    """A minute of the reference, and the gyro without the lag and the bias that fit it best."""
    imu = trial.imu
    first = imu.times[trial.scored][0]
    track = imu[trial.scored & imu.during(first, first + 60)]
    rates, misfits = _differences(track.times, track.truth), []
    for lag in np.arange(-30, 30) / 1000:
        gyro = np.column_stack([np.interp(track.times + lag, imu.times, x) for x in imu.gyro.T])
        misfits.append(gyro - rates - np.median(gyro - rates, axis=0))
    best = min(misfits, key=lambda each: np.median(np.linalg.norm(each, axis=1)))
    return track.times, track.truth, rates + best


def _differences(times, turns):
    rows = np.arange(len(times))
    before, after = np.maximum(rows - 1, 0), np.minimum(rows + 1, rows[-1])
    return (turns[before].inv() * turns[after]).as_rotvec() / (times[after] - times[before])[
        :, None
    ]


def swaying(slowest=0.5, fastest=3.0, seed=1):
    angles = waves(np.random.default_rng(seed), 0.5, slowest, fastest)[0]
    return lambda t: Rotation.from_rotvec(angles(t))


def rates_of(motion, times):
    return (motion(times - 1e-5).inv() * motion(times + 1e-5)).as_rotvec() / 2e-5


def jittered(rotations, degrees, seed=0):
    noise = np.random.default_rng(seed).normal(0, np.radians(degrees), (len(rotations), 3))
    return rotations * Rotation.from_rotvec(noise)
