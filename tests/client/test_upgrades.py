"""This client, with servers of the first release."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import grpc
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import Client, RotamendError, Status
from rotamend._results import diagnoses
from rotamend._shared.transport import Pending, Policy, client_over
from rotamend_server.service.embedded import InProcess
from tests.support import close, poses, rz

POINTS, TURNS = np.vstack([np.zeros(3), np.eye(3)]), Rotation.random(4, 0)


class Replicas(InProcess):
    """Takes turns among servers, of which the old ones leave out what they do not know."""

    policy = Policy(piece_bytes=1, window=1, timeout=None)

    def __init__(self, *are_old):
        super().__init__(threads=1)
        self.are_old = itertools.cycle(are_old)

    def start(self, rpc, *arguments):
        reply = super().start(rpc, *arguments).result()
        if next(self.are_old):
            for field in ("uncertainty", "diagnosis", "segment"):
                reply.parts.pop(field, None)
            if rpc == "Calibrate":
                reply.message.ClearField("uncertainty")
                reply.message.ClearField("clock_drift")
                reply.parts.pop("translation", None)
            if rpc == "Fuse":
                reply.message.ClearField("revision")
            if rpc == "Convert":
                reply.message.ClearField("axes_changed")
                reply.message.ClearField("unwrapped")
        return Pending(lambda: reply)


@pytest.fixture(params=[(True,), (True, False), (False, True)])
def client(request):
    return client_over(Client, Replicas(*request.param))


def test_old_calls_work_and_say_that_nothing_is_known(client):
    fit = client.align([POINTS] * 2, POINTS @ rz(30).T)
    close(fit.rotation, [rz(30)] * 2)
    assert fit.uncertainty.tolist() == [np.pi] * 2
    assert client.average([TURNS] * 2).uncertainty.tolist() == [np.pi] * 2
    assert client.integrate([0, 1], np.zeros((2, 3))).segment is None


def test_an_argument_that_was_ignored_fails_the_call(client):
    for options in ({"max_uncertainty": 1}, {"source_rotations": TURNS, "target_rotations": TURNS}):
        with pytest.raises(RotamendError, match=f"too old to know {next(iter(options))}"):
            client.align([POINTS] * 2, POINTS, **options)
    with pytest.raises(RotamendError, match="too old to know unwrap"):
        client_over(Client, Replicas(True)).convert([0.0, 4.0], format="angle", unwrap=True)
    with pytest.raises(RotamendError, match="too old to know body_axes"):
        client.convert(TURNS, body_axes=("frd", "flu"))
    with pytest.raises(RotamendError, match="too old to know max_uncertainty"):
        client.average([TURNS] * 2, max_uncertainty=1)


def test_fusion_on_a_server_of_the_second_release(client):
    samples = [0, 1], np.zeros((2, 3)), [[0, 0, 9.8]] * 2
    assert client.fuse(*samples, world="enu").diagnosis is None
    for options in (
        {"gnss_velocity": [0, 0, 0], "gnss_times": 0},
        {"mag_calibration": "estimate"},
        {"declination": 0},
        {"acceleration": True},
    ):
        with pytest.raises(RotamendError, match=f"too old to know {next(iter(options))}"):
            client.fuse(*samples, world="enu", **options)


def test_calibration_on_an_old_server():
    client, streams = client_over(Client, Replicas(True)), (range(4), TURNS) * 2
    fit = client.calibrate(*streams, max_offset=0)
    assert (fit.status, fit.uncertainty, fit.inliers) == (Status.OK, np.pi, None)
    with pytest.raises(RotamendError, match="too old to know max_uncertainty"):
        client.calibrate(*streams, max_offset=0, max_uncertainty=1)


def test_a_newer_servers_diagnosis_is_no_error():
    assert diagnoses(np.array([0, 2, 99])).tolist() == ["", "inverted", "other"]


def test_a_call_that_the_server_lacks_says_so():
    server = grpc.server(ThreadPoolExecutor(1))
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    sample = 0, [0, 0, 0], [0, 0, 9.8]
    with Client(f"127.0.0.1:{port}") as client, client.fuser(world="enu") as feed:
        for call in (lambda: client.fuse(*sample, world="enu"), lambda: feed.send(*sample)):
            with pytest.raises(RotamendError, match="does not know this call") as caught:
                call()
            assert caught.value.reason == "server_too_old"
    server.stop(0)


@pytest.mark.parametrize("option", [{"model": "rigid"}, {"clock_drift": True}])
def test_a_lever_arm_or_a_drift_that_was_ignored_fails_the_call(option):
    stream = np.arange(4), poses(TURNS.as_matrix(), POINTS)
    with pytest.raises(RotamendError, match=f"too old to know {next(iter(option))}"):
        client_over(Client, Replicas(True)).calibrate(*stream, *stream, format="pose", **option)
