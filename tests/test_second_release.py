"""The client and the server of the second release, each with today's other half."""

import base64
import json
import os
import sys

import numpy as np
import pytest

from rotamend import RotamendError
from tests.imu import waved
from tests.servers import Server
from tests.support import ROOT, checkout, close, run

pytestmark = pytest.mark.integration

RELEASE = "85cb9d6"
# Any client from that release on can run this. It makes the calls that the first one lacked.
PROGRAM = """
import base64, dataclasses, json, sys
import numpy as np, rotamend
from tests import graphs, imu
from tests.core.calibration.rigs import arm, motion, seen
hand, times, sensor = arm(20), np.arange(400) / 40, imu.waved(seconds=20)
moving, edges = motion(times), graphs.trajectory(60)[1].spoilt(0.2, 0)[0]
rates = (motion(times - 1e-5).rotation.inv() * motion(times + 1e-5).rotation).as_rotvec() / 2e-5
camera = seen(motion(times + 0.2), 0.002, 0.001)
with rotamend.Client(sys.argv[1]) as c:
    found = {
        "fuse": sensor.fused(c, smooth=True),
        "pairs": c.calibrate_pairs(hand, seen(hand, 0.002, 0.001)),
        "rigid": c.calibrate(times, moving, times, camera, model="rigid", clock_drift=True),
        "gyro": c.calibrate_gyro(times, rates, times, camera.rotation),
        "reconcile": edges.reconciled(c, 10),
        "align": c.align(hand.translation, hand.translation + 1, inlier_threshold=0.1),
    }
    with c.fuser(world="enu", output="quat_xyzw") as feed:
        feed.send(sensor.times[:500], sensor.gyro[:500], sensor.accel[:500], sensor.mag[:500])
print(json.dumps([rotamend.__file__, base64.b64encode(feed.state).decode(), {
    f"{name}.{field}": np.asarray(value).tolist()
    for name, each in found.items()
    for field, value in dataclasses.asdict(each).items()
    if value is not None and field != "state"
}]))
"""


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    return checkout(RELEASE, tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="module")
def old_server(released):
    with Server(env=released) as running:
        yield running


def results(server, env):
    done = run(sys.executable, "-c", PROGRAM, server.address, env=os.environ | env, cwd=ROOT)
    module, state, found = json.loads(done.stdout)
    assert module.startswith(env.get("PYTHONPATH", str(ROOT)).split(":")[0])
    return base64.b64decode(state), found


@pytest.fixture(scope="module")
def as_released(old_server, released):
    return results(old_server, released)


@pytest.mark.parametrize("old_half", ["client", "server"])
def test_either_half_may_be_the_old_one(server, old_server, released, as_released, old_half):
    _, found = results(server, released) if old_half == "client" else results(old_server, {})
    for name, value in as_released[1].items():
        if np.asarray(value).dtype.kind != "f":
            assert found[name] == value, name
        elif not name.endswith("axis"):
            # A hundredth of the noise, as iterations start elsewhere and end at their tolerance.
            np.testing.assert_allclose(found[name], value, rtol=0, atol=2e-5, err_msg=name)


def test_its_fusion_state_goes_on(remote, old_server, as_released):
    imu = waved(seconds=20)
    with old_server.client() as old:
        found = imu[500:].fused(remote, state=as_released[0])
        close(found.rotation, imu.fused(old).rotation[500:], 1e-12)


def test_a_feed_without_a_magnetometer_moves_in_both_directions(remote, old_server):
    imu, state = waved(seconds=20).but(mag=None), None
    with old_server.client() as old:
        whole = imu.fused(old)
        for client, start in ((old, 0), (remote, 500), (old, 1000), (remote, 1500)):
            part = imu[start : start + 500].fused(client, state=state)
            close(part.rotation, whole.rotation[start : start + 500], 1e-12)
            state = part.state


def test_its_server_does_not_ignore_an_aid_in_silence(old_server):
    with old_server.client() as old, pytest.raises(RotamendError, match="too old to know gnss"):
        waved(seconds=1).fused(old, gnss_times=[0.5], gnss_velocity=[[0, 0, 0]])
