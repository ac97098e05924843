"""The client and the server of the first release, each with today's other half."""

import base64
import json
import os
import sys

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, RotamendError
from rotamend.v1 import projection_pb2
from tests.servers import Server
from tests.support import ROOT, checkout, close, poses, random_rotations, run

pytestmark = pytest.mark.integration

RELEASE = "4bcf249"
TURNS, TIMES = random_rotations(40), np.arange(40) / 10
POINTS = np.random.default_rng(0).normal(size=(40, 3))
SMOOTH = Rotation.from_rotvec(np.sin(np.outer(TIMES, [0.9, 1.3, 2.2]))).as_matrix()

# Any client can run this. It prints all that the first release's results have.
PROGRAM = """
import base64, dataclasses, json, sys
import grpc, numpy as np, rotamend
from rotamend.v1 import projection_pb2, service_pb2_grpc
from scipy.spatial.transform import Rotation
turns, times = Rotation.random(40, 0).as_matrix(), np.arange(40) / 10
points = np.random.default_rng(0).normal(size=(40, 3))
smooth = Rotation.from_rotvec(np.sin(np.outer(times, [0.9, 1.3, 2.2]))).as_matrix()
noise = Rotation.from_rotvec(points / 500).as_matrix()
with rotamend.Client(sys.argv[1]) as c:
    found = {
        "project": c.project(turns + points[:, None], stretch=True),
        "repair": c.repair(turns.round(3)),
        "inspect": c.inspect(turns.round(3)),
        "align": c.align(points, points @ turns[0] + 0.01 * points[::-1], covariance=True),
        "average": c.average(smooth[:5]),
        "convert": c.convert(turns, output="rotvec"),
        "compose": c.compose(turns, turns[0]),
        "apply": c.apply(turns, points),
        "power": c.power(turns, 0.3),
        "distance": c.distance(turns, turns[0]),
        "between": c.between(points, points[::-1]),
        "decompose": c.decompose(turns, method="givens"),
        "random": c.random(5, seed=1),
        "interpolate": c.interpolate(times, smooth, times[:-1] + 0.03, method="spline"),
        "slerp": c.slerp(turns, turns[0], 0.2),
        "integrate": c.integrate(times, points / 10),
        "calibrate": c.calibrate(times, smooth, times + 0.2, smooth @ turns[0] @ noise),
    }
    with c.integrator() as gyro, c.repairer(format="quat_xyzw", continuous=True) as repairer:
        found["gyro"] = gyro.send(times[:20], points[:20] / 10)
        found["repairer"] = repairer.send([0, 0, 0.6, -0.8])
        states = [gyro.state]
    turned = {"format": {"kind": "KIND_QUAT_XYZW"}, "values": [0, 0, 0.6, -0.8]}
    stub = service_pb2_grpc.RotationServiceStub(grpc.insecure_channel(sys.argv[1]))
    request = projection_pb2.RepairRequest(rotations=turned, continuous=True)
    states.append(stub.Repair(request).state)
    try:
        c.repair([[0, 0, 0, 1], [0, 0, 0, 0]], format="quat_xyzw")
    except rotamend.InvalidInputError as error:
        assert (error.field, error.index) == ("rotations", (1,))
    else:
        sys.exit("not refused")
print(json.dumps([rotamend.__file__, [base64.b64encode(each).decode() for each in states], {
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
    module, *found = json.loads(
        run(sys.executable, "-c", PROGRAM, server.address, env=os.environ | env).stdout
    )
    assert module.startswith(env.get("PYTHONPATH", str(ROOT)).split(":")[0])
    return found


@pytest.fixture(scope="module")
def as_released(old_server, released):
    return results(old_server, released)


@pytest.mark.parametrize("old_half", ["client", "server"])
def test_either_half_may_be_the_old_one(server, old_server, released, as_released, old_half):
    _, found = results(server, released) if old_half == "client" else results(old_server, {})
    changed = {
        name
        for name, value in as_released[1].items()
        if not np.allclose(found[name], value, rtol=0, atol=1e-12)
    }
    # That release's calibration had another robust loss, so it weighs the same pairs differently.
    standard_error = np.sqrt(np.trace(as_released[1]["calibrate.covariance"]))
    assert {name.partition(".")[0] for name in changed} <= {"calibrate"}
    for name in changed - {"calibrate.weak_axis"}:
        close(found[name], as_released[1][name], standard_error / 10)
    turned = np.cross(found["calibrate.weak_axis"], as_released[1]["calibrate.weak_axis"])
    assert np.linalg.norm(turned) < np.radians(1)


def test_states_resume_in_both_directions(server, remote, old_server, as_released):
    gyro, repairer = map(base64.b64decode, as_released[0])
    with remote.integrator(state=gyro) as feed:
        later = feed.send(TIMES[20:30], POINTS[20:30] / 10)
    with old_server.client() as old, old.integrator(state=later.state) as feed:
        last = feed.submit(TIMES[30:], POINTS[30:] / 10).result()
    close(
        np.vstack([later.rotation, last.rotation]), as_released[1]["integrate.rotation"][20:], 1e-14
    )
    turned = {"format": {"kind": "KIND_QUAT_XYZW"}, "values": [0, 0, -0.6, 0.8]}
    request = projection_pb2.RepairRequest(rotations=turned, continuous=True, state=repairer)
    close(server.stub().Repair(request).rotation.values, [0, 0, 0.6, -0.8])


STREAMS = (TIMES, poses(SMOOTH, POINTS)) * 2
NEWER = [
    ("align", [POINTS, POINTS], {"max_uncertainty": 1}),
    ("align", [POINTS, POINTS], {"source_rotations": TURNS, "target_rotations": TURNS}),
    ("average", [TURNS], {"max_uncertainty": 1}),
    ("convert", [TURNS], {"world_axes": ("ned", "enu")}),
    ("convert", [TURNS], {"body_axes": ("frd", "flu")}),
    ("convert", [TURNS], {"output": "rotvec", "unwrap": True}),
    ("calibrate", STREAMS, {"format": "pose", "max_uncertainty": 1}),
    ("calibrate", STREAMS, {"format": "pose", "model": "rigid"}),
    ("calibrate", STREAMS, {"format": "pose", "clock_drift": True}),
    ("calibrate_pairs", STREAMS[1::2], {}),
    ("calibrate_gyro", [TIMES, POINTS, TIMES, SMOOTH], {}),
    ("fuse", [TIMES, POINTS, POINTS], {"world": "enu"}),
    ("reconcile", [[0, 1], TURNS[0]], {}),
]


@pytest.mark.parametrize(("method", "arguments", "options"), NEWER)
def test_what_the_old_server_lacks_is_a_clear_error(old_server, method, arguments, options):
    with old_server.client() as old, pytest.raises(RotamendError, match="upgrade it") as caught:
        getattr(old, method)(*arguments, **options)
    assert caught.value.reason == "server_too_old"


def test_the_old_server_refuses_an_exact_vector_and_does_not_misread_it(old_server):
    with old_server.client() as old, pytest.raises(InvalidInputError, match="weights"):
        old.align(POINTS[:2], POINTS[:2], model="rotation", weights=[np.inf, 1])


def test_the_old_server_refuses_a_format_or_a_method_that_it_lacks(old_server):
    with old_server.client() as old:
        with pytest.raises(InvalidInputError, match="output"):
            old.convert(TURNS, output="mrp")
        with pytest.raises(InvalidInputError, match="method"):
            old.decompose(TURNS, method="swing_twist", axis=[0, 0, 1])


def test_the_old_server_gets_a_copy_of_shared_points_for_each_problem(remote, old_server):
    shapes, weights = POINTS @ TURNS + TURNS[:, :1] ** 2 * POINTS / 100, np.arange(1, 41)
    with old_server.client() as old:
        found = [each.align(shapes[:, None], shapes, weights=weights) for each in (old, remote)]
    close(found[0].rmsd, found[1].rmsd, 1e-14)


def test_each_new_field_of_an_old_request_is_tried_above(released):
    listing = """
from rotamend.v1 import service_pb2
methods = service_pb2.DESCRIPTOR.services_by_name["RotationService"].methods
waiting = [each.input_type for each in methods]
for message in waiting:
    for field in message.fields:
        for each in (field, *getattr(field.enum_type, "values", [])):
            print(f"{message.name}.{each.name}")
        waiting += [field.message_type] * bool(field.message_type)
"""
    old, new = (
        set(run(sys.executable, "-c", listing, env=os.environ | env).stdout.split())
        for env in (released, {})
    )
    messages = {each.partition(".")[0] for each in old}
    added = {each for each in new - old if each.partition(".")[0] in messages}
    tried = {f"{method.title()}Request.{name}" for method, _, options in NEWER for name in options}
    untried = {each for each in added - tried if "CALIBRATION_MODEL" not in each}
    # These have tests of their own. `submit` does without the first, as that of the states shows.
    assert untried == {
        "IntegrateRequest.state_wanted",
        "Format.KIND_MRP",
        "DecomposeRequest.DECOMPOSE_METHOD_SWING_TWIST",
        "DecomposeRequest.axis",
        "AlignRequest.source_starts",
        "AlignRequest.target_starts",
        "AlignRequest.weight_starts",
    }
