"""Threads change no bit, and hide no error."""

import threading

import numpy as np
import pytest

import rotamend
import rotamend_server
from rotamend_server.core.foundations import parallel
from tests.support import poses, random_rotations

RNG = np.random.default_rng(0)
MATRICES, TURNS = RNG.normal(size=(1003, 3, 3)), random_rotations(1003)
POSES, POINTS = poses(TURNS.round(4), MATRICES[:, 0]), RNG.normal(size=(2, 301, 9, 4))
MATRICES[500] = POSES[700, 0, 3] = POINTS[0, 100, 0, 0] = np.nan
CALLS = [
    ("project", [MATRICES], {"method": "polar", "stretch": True, "output": "rotvec"}),
    ("project", [POINTS[0, :, :4]], {}),
    ("repair", [POSES], {"format": "pose", "method": "bjorck"}),
    ("inspect", [MATRICES], {}),
    ("compose", [POSES, POSES[3]], {"format": "pose"}),
    ("apply", [TURNS[0], MATRICES[:, 1]], {}),
    ("slerp", [TURNS, TURNS[0], 0.3], {}),
    ("decompose", [TURNS], {"method": "planes"}),
    ("align", POINTS[..., :3], {"covariance": True}),
    ("align", POINTS[..., :2], {}),
    ("align", POINTS, {}),
]


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(parallel, "_THREAD_WORK", 100)


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize(("name", "arguments", "options"), CALLS)
def test_any_number_of_threads_gives_the_same_bits(remote, name, arguments, options):
    def bits(client):
        result = getattr(client, name)(*arguments, on_invalid="flag", **options)
        return [each is None or np.asarray(each).tobytes() for each in vars(result).values()]

    expected = bits(remote)
    for threads in (1, 2, 7):
        assert bits(rotamend_server.embedded(threads=threads)) == expected


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("threads", [1, 3])
def test_the_limit_on_threads_holds(monkeypatch, threads):
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda each: (started.append(each), start(each)))
    rotamend_server.embedded(threads=threads).project(TURNS)
    assert len(started) == threads - 1


def test_a_timeout_stops_all_threads():
    before = threading.active_count()
    with pytest.raises(rotamend.DeadlineError):
        rotamend_server.embedded(threads=3).project(RNG.normal(size=(2000, 64, 64)), timeout=0.02)
    assert threading.active_count() <= before


@pytest.mark.parametrize("threads", [0, -1, 1.5, "2"])
def test_a_bad_number_of_threads_is_named(threads):
    with pytest.raises(rotamend.InvalidInputError, match="threads"):
        rotamend_server.embedded(threads=threads)
