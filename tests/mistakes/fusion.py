"""Mistakes with an IMU. A channel that fails does so after a third of the recording."""

import numpy as np

from rotamend import Status
from tests import imu_trials
from tests.imu import GRAVITY, errors

from .outcomes import FLAGGED, NAMED, RIGHT, SILENT, Mistake

# Undisturbed, so that a mistake is the only cause of an error.
NAMES = "broad_01", "broad_03", "broad_06", "broad_09", "broad_12", "broad_15"


def recordings():
    return [imu_trials.trials(name)[0] for name in NAMES]


def judge(client, trial, names, *, smooth=False):
    """Silent if over 2% of the samples are, named if a tenth are, and right if half are OK."""
    found, scored = trial.imu.fused(client, smooth=smooth), trial.scored
    _, heading, tilt = errors(found.rotation[scored], trial.imu.truth[scored])
    is_wrong = tilt > np.maximum(2 * found.tilt_uncertainty[scored], np.radians(5))
    is_wrong |= heading > np.maximum(2 * found.heading_uncertainty[scored], np.radians(10))
    if np.mean(is_wrong & found.ok[scored]) > 0.02:
        return SILENT
    statuses = [each for each in Status if each.name in names]
    if np.mean((np.isin(found.status, statuses) | np.isin(found.diagnosis, names))[scored]) > 0.1:
        return NAMED
    return RIGHT if found.ok[scored].mean() > 0.5 else FLAGGED


def after_the_first_turn(trial):
    """No sensor can be checked before it."""
    truth = trial.imu.truth
    angles = (truth * truth[np.argmax(trial.scored)].inv()).magnitude()
    first = np.argmax(trial.scored & (angles > np.radians(30)))
    return trial.scored_from(trial.imu.times[first] - trial.imu.times[0])


def _of(sensor, change):
    return lambda trial, *size: trial.but(**{sensor: change(getattr(trial.imu, sensor), *size)})


def _is_late(values):
    return (np.arange(len(values)) >= len(values) // 3)[:, None]


def _beyond_range(change):
    """A recording that stays within the range has no such mistake."""

    def spoil(trial, degrees):
        rates, limit = trial.imu.gyro, np.radians(degrees)
        return trial.but(gyro=change(rates, limit)) if np.abs(rates).max() > limit else None

    return spoil


def _wrapped(rates, limit):
    return (rates + limit) % (2 * limit) - limit


def _clipped(rates, limit):
    return rates.clip(-limit, limit)


def _warming(trial, degrees):
    minutes = (trial.imu.times - trial.imu.times[0]) / 60
    bias = np.radians(degrees) * np.outer(np.minimum(minutes, 1), [0.6, -0.48, 0.64])
    return trial.but(gyro=trial.imu.gyro + bias)


def _frozen(values):
    return np.where(_is_late(values), values[len(values) // 3], values)


def _dead(values, axis):
    return np.where(_is_late(values) & (np.arange(3) == axis), 0.0, values)


def _reversed(values, axis):
    return np.where(np.arange(3) == axis, -values, values)


def _reordered(values, order):
    return values[:, order]


def _without_gravity(trial):
    gravity = trial.imu.truth.inv().apply([0, 0, GRAVITY])
    return trial.but(accel=(trial.imu.accel - gravity) * trial.scored[:, None])


def _hard_iron(mag, share):
    return mag + share * np.nanmedian(np.linalg.norm(mag, axis=1)) * np.array([0.6, -0.64, 0.48])


def _soft_iron(mag, share):
    return mag @ (np.eye(3) + share * np.array([[0.7, 0.5, 0], [0.5, -0.7, 0.4], [0, 0.4, 0]]))


def _in_bursts(times, size):
    """Each sample is stamped as its packet is read."""
    rows = np.arange(len(times))
    last = np.minimum(rows // size * size + size - 1, rows[-1])
    return times[last] - 2e-5 * (last - rows)


def _with_losses(trial, size):
    packets = np.arange(len(trial.scored)) // size
    return trial.take(np.random.default_rng(0).random(packets[-1] + 1)[packets] > 0.01)


_AXES = ("sensors_disagree",)
MISTAKES = [
    Mistake("gyro, scale off by a tenth", _of("gyro", np.multiply), (), (0.9, 1.1)),
    Mistake("gyro, scale off by two", _of("gyro", np.multiply), ("wrong_scale", *_AXES), (0.5, 2)),
    Mistake("gyro, in deg/s", _of("gyro", np.degrees), ("wrong_scale",)),
    Mistake("gyro, wraps", _beyond_range(_wrapped), ("gyro_wraps",), (125, 250)),
    Mistake("gyro, clips", _beyond_range(_clipped), ("clipping",), (125, 250)),
    Mistake("gyro, bias moves as it warms", _warming, (), (1, 3)),
    Mistake(
        "gyro, one axis reversed", _of("gyro", _reversed), ("reversed_axis", *_AXES), (0, 1, 2)
    ),
    Mistake("gyro, one axis dies", _of("gyro", _dead), ("stuck_gyro",), (0, 1, 2)),
    Mistake("gyro, freezes", _of("gyro", _frozen), ("stuck_gyro",)),
    Mistake("accelerometer, in g", _of("accel", np.divide), ("WRONG_ACCEL_UNIT",), (GRAVITY,)),
    Mistake("accelerometer, axes swapped", _of("accel", _reordered), _AXES, ([1, 0, 2], [0, 2, 1])),
    Mistake("accelerometer, gravity removed", _without_gravity, ("WRONG_ACCEL_UNIT",)),
    Mistake("accelerometer, freezes", _of("accel", _frozen), ("stuck_accel",)),
    Mistake("magnetometer, hard iron", _of("mag", _hard_iron), ("uncalibrated_mag",), (0.25, 3)),
    Mistake("magnetometer, soft iron", _of("mag", _soft_iron), ("uncalibrated_mag",), (0.2,)),
    Mistake(
        "magnetometer, other axes", _of("mag", _reordered), ("other_axes",), ([1, 0, 2], [1, 2, 0])
    ),
    Mistake("magnetometer, freezes", _of("mag", _frozen), ("stuck_mag",)),
    Mistake("stamps, a clock that is 10% off", _of("times", np.multiply), (), (0.9, 1.1)),
    Mistake("stamps, in bursts", _of("times", _in_bursts), (), (4, 10)),
    Mistake("stamps, a packet in a hundred lost", _with_losses, (), (1, 5)),
]
