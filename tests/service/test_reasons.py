"""Each reason is reached, arrives over the wire, and is in the manual."""

import pickle
import re
import typing

import grpc
import numpy as np
import pytest

import rotamend
from rotamend._shared.errors import from_detail
from rotamend._shared.reasons import Reason
from rotamend._shared.wire import ERROR_TRAILER, SERVICE
from rotamend.v1 import common_pb2
from tests.support import ROOT, Q, poses, rz

EYE, STILL, TURNS = np.eye(3), np.zeros((4, 3)), rz(np.arange(3.0))


def state_of(client):
    return client.integrate(0, [0, 0, 0]).state


CALLS = {
    "bad_format": lambda c: c.project([0, 0, 0, 1], **Q),
    "bad_last_row": lambda c: c.repair(2 * np.eye(4), format="pose"),
    "bad_option": lambda c: c.repair(EYE, tolerance=-1),
    "bad_stamp": lambda c: c.integrate(0.5, [0, 0, 0], time_unit="ns"),
    "bad_state": lambda c: c.integrate(1, [0, 0, 0], state=b"junk"),
    "coarse_stamps": lambda c: c.integrate(np.float32(1e9), [0, 0, 0]),
    "conflicting_arguments": lambda c: c.align(EYE, EYE, normalize=True),
    "dimension_mismatch": lambda c: c.compose(EYE, np.eye(2)),
    "drift_too_large": lambda c: c.convert([EYE, 1.1 * EYE]),
    "duplicate_time": lambda c: c.interpolate([0, 1, 1], TURNS, 0),
    "empty": lambda c: c.average([TURNS, []]),
    "half_turn": lambda c: c.convert([1, 0, 0, 0], output="gibbs", **Q),
    "length_mismatch": lambda c: c.align([EYE, STILL], [EYE, EYE[:2]]),
    "mirrored": lambda c: c.repair(-EYE),
    "missing_argument": lambda c: c.align(EYE, EYE, source_rotations=TURNS),
    "negative_weight": lambda c: c.average(TURNS, weights=[1, -1, 1]),
    "no_overlap": lambda c: c.calibrate([0, 1, 2], TURNS, [7, 8, 9], TURNS),
    "no_weight": lambda c: c.average(TURNS, weights=[0, 0, 0]),
    "not_finite": lambda c: c.project(EYE * np.nan),
    "not_skew": lambda c: c.convert(EYE, format="log"),
    "out_of_range": lambda c: c.convert(1e13, format="angle"),
    "outside_samples": lambda c: c.interpolate([0, 1, 2], TURNS, 3),
    "pose_as_rotation": lambda c: c.repair(poses(EYE, [1, 0, 0])),
    "self_loop": lambda c: c.reconcile([1, 1], EYE),
    "several_infinite_weights": lambda c: c.align(EYE, EYE, model="rotation", weights=[np.inf] * 3),
    "singular": lambda c: c.repair(np.diag([1, 1, 0]), max_drift=9),
    "state_mismatch": lambda c: c.integrate(1, [0, 0, 0], state=state_of(c), frame="world"),
    "state_too_new": lambda c: c.integrate(1, [0, 0, 0], state=b"RMIN\xff" + state_of(c)[5:]),
    "time_leap": lambda c: c.integrate([0, 1, 1e6, 2], STILL),
    "times_out_of_order": lambda c: c.integrate([0, 1, 3, 2], STILL),
    "too_few_samples": lambda c: c.calibrate([0, 1], TURNS[:2], [0, 1, 2], TURNS),
    "unsupported_dimension": lambda c: c.project(np.eye(4), method="quaternion"),
    "wrong_shape": lambda c: c.project(STILL),
    "wrong_time_unit": lambda c: c.integrate(1.7e18, [0, 0, 0]),
    "wrong_type": lambda c: c.project(1j * EYE),
    "zero_quaternion": lambda c: c.repair([0, 0, 0, 0], **Q),
    "zero_vector": lambda c: c.between([0, 0, 0], [1, 0, 0]),
}


@pytest.mark.parametrize("reason", CALLS)
def test_invalid_input_carries_its_reason(client, reason):
    with pytest.raises(rotamend.InvalidInputError) as refusal:
        CALLS[reason](client)
    assert refusal.value.reason == pickle.loads(pickle.dumps(refusal.value)).reason == reason


def test_a_feed_carries_it_too(client):
    with client.repairer() as feed, pytest.raises(rotamend.InvalidInputError) as refusal:
        feed.send(-EYE)
    assert refusal.value.reason == "mirrored"
    with pytest.raises(rotamend.RotamendError) as refusal:
        feed.send(EYE)
    assert refusal.value.reason == "closed"


@pytest.mark.parametrize(
    ("data", "kind", "reason"),
    [
        (b"\xff", "invalid_input", "malformed_request"),
        (b"\x08\xff\xff\xff\x7f", "limit_exceeded", "limit_exceeded"),
    ],
)
def test_other_languages_find_it_in_the_trailer(server, data, kind, reason):
    with pytest.raises(grpc.RpcError) as refusal:
        server.channel().unary_unary(f"/{SERVICE}/Random")(data)
    detail = common_pb2.Error.FromString(dict(refusal.value.trailing_metadata())[ERROR_TRAILER])
    assert getattr(detail, kind).reason == from_detail(detail).reason == reason


@pytest.mark.parametrize(("sent", "seen"), [("", "unspecified"), ("newer", "newer")])
def test_other_releases_reasons_pass(sent, seen):
    assert from_detail(common_pb2.Error(invalid_input={"reason": sent})).reason == seen


def test_the_manual_lists_every_reason():
    page = (ROOT / "docs" / "errors.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `([a-z_]+)` \|", page.partition("## Invalid input")[2], re.MULTILINE)
    assert set(listed) == set(typing.get_args(Reason)) == {*CALLS, "malformed_request"}
    for error in rotamend.RotamendError.__subclasses__():
        assert f"`{error.reason}`" in page
