"""Each mistake is survived or named, in one of the recordings. `make trust` takes them all."""

import functools

import pytest

from . import alignment, fusion, graphs, hand_eye
from .outcomes import NAMED, NONE, RIGHT


def outcomes(client, module, mistake, recording):
    return {mistake.outcome(module.judge, client, recording, size) for size in mistake.sizes}


@pytest.mark.parametrize("mistake", [NONE, *alignment.MISTAKES], ids=str)
def test_of_tracks(client, mistake):
    found = outcomes(client, alignment, mistake, alignment.recordings()[2])
    assert found == {RIGHT if mistake is NONE else NAMED}


@pytest.mark.parametrize("threshold", [None, 5])
@pytest.mark.parametrize("mistake", [NONE, *graphs.MISTAKES], ids=str)
def test_of_a_ring_with_one_chord(client, mistake, threshold):
    for seed in range(3):
        found = outcomes(client, graphs, mistake, graphs.ring(seed, threshold))
        assert found == {RIGHT if mistake is NONE else NAMED}


@pytest.mark.sweep
@pytest.mark.parametrize("mistake", hand_eye.MISTAKES, ids=str)
def test_of_an_arm_and_its_camera(local, mistake):
    assert outcomes(local, hand_eye, mistake, hand_eye.recordings()[0]) <= {RIGHT, NAMED}


@pytest.mark.sweep
@pytest.mark.parametrize("smooth", [False, True], ids=["live", "smoothed"])
@pytest.mark.parametrize("mistake", [NONE, *fusion.MISTAKES], ids=str)
def test_of_an_imu(local, mistake, smooth):
    trial, judge = fusion.recordings()[1], functools.partial(fusion.judge, smooth=smooth)
    trial = trial if smooth else fusion.after_the_first_turn(trial)
    found = {mistake.outcome(judge, local, trial, size) for size in mistake.sizes}
    assert found <= {RIGHT, NAMED}
