"""Mistakes with two tracks of one motion."""

import functools
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

from rotamend import Status
from tests import recordings as public

from .outcomes import SMALL_ANGLE, Mistake, outcome_of

# Of the track's extent. A translation has no bound of its own, so the moved points are judged.
_SMALL_SHARE = 0.05


@dataclass(frozen=True)
class Tracks:
    """`fitted` is where the source belongs, and `turn` takes it there."""

    times: np.ndarray
    source: np.ndarray
    target: np.ndarray
    fitted: np.ndarray
    turn: Rotation

    @classmethod
    def of(cls, times, source, target):
        centred = source - source.mean(axis=0)
        turn = Rotation.align_vectors(target - target.mean(axis=0), centred)[0]
        return cls(times, source, target, turn.apply(centred) + target.mean(axis=0), turn)


@functools.cache
def recordings():
    return [
        Tracks.of(estimate.times, estimate.positions, reference.positions)
        for estimate, reference in map(public.trajectory, public.TRAJECTORIES)
    ]


def judge(client, tracks, names):
    fit = client.align(tracks.source, tracks.target)
    angle = (fit.as_scipy() * tracks.turn.inv()).magnitude()
    misfit = np.linalg.norm(tracks.source @ fit.rotation.T + fit.translation - tracks.fitted)
    is_wrong = angle > max(2 * fit.uncertainty, SMALL_ANGLE)
    is_wrong |= misfit > _SMALL_SHARE * np.linalg.norm(tracks.fitted - tracks.fitted.mean(axis=0))
    is_named = str(fit.diagnosis) in names or Status(int(fit.status)).name in names
    return outcome_of(fit.ok, is_wrong, is_named)


def _of(change):
    return lambda tracks, *size: replace(tracks, source=change(tracks.source, *size))


def _geodetic(tracks, latitude):
    """The target's widest plane becomes the ground, in degrees."""
    centred = tracks.target - tracks.target.mean(axis=0)
    north, east, up = np.linalg.svd(centred, full_matrices=False)[2] @ centred.T
    metres = 111_200 * np.array([1, np.cos(np.radians(latitude))])
    degrees = [latitude, 8.4] + np.column_stack([north, east]) / metres
    return replace(tracks, target=np.column_stack([degrees, up + 115]))


def _late(tracks, seconds):
    rows = int(np.searchsorted(tracks.times, tracks.times[0] + seconds))
    return replace(
        tracks,
        source=tracks.source[:-rows],
        target=tracks.target[rows:],
        fitted=tracks.fitted[:-rows],
    )


MISTAKES = [
    Mistake("mm, feet or any scale", _of(np.multiply), ("wrong_scale",), (1e3, 3.28, 0.7, 1e-3)),
    Mistake("latitude and longitude as metres", _geodetic, ("geodetic",), (-34, 49)),
    Mistake("a left-handed track", _of(lambda points: points * [1, -1, 1]), ("REFLECTED",)),
    Mistake("reverse order", _of(np.flipud), ("rows_reversed",)),
    Mistake("one track some seconds late", _late, ("rows_shifted",), (1, 3)),
]
