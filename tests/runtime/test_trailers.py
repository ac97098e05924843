"""gRPC's standard details, and the retries that the shipped service config gives."""

import time

import grpc
import pytest
from google.rpc import error_details_pb2 as standard
from google.rpc import status_pb2

from rotamend.v1 import algebra_pb2, projection_pb2, service_pb2_grpc
from tests.servers import Server, idle, scrape, wait_until
from tests.support import ROOT


def refusal(method, request, **options):
    """The trailers, and the standard details by type."""
    with pytest.raises(grpc.RpcError) as caught:
        method(request, **options)
    trailers = dict(caught.value.trailing_metadata())
    status = status_pb2.Status.FromString(trailers["grpc-status-details-bin"])
    # gRPC's libraries drop the details unless these agree.
    assert (status.code, status.message) == (caught.value.code().value[0], caught.value.details())
    found = {each.TypeName().rpartition(".")[2]: each.value for each in status.details}
    return trailers, {
        name: getattr(standard, name).FromString(data) for name, data in found.items()
    }


def test_invalid_input_and_limits_have_standard_details_beside_ours(server):
    given = {"format": {"kind": "KIND_QUAT_XYZW"}, "values": [0, 0, 0, 1] + [0] * 8}
    trailers, found = refusal(server.stub().Repair, projection_pb2.RepairRequest(rotations=given))
    assert "rotamend-error-bin" in trailers
    facts = {"field": "rotations", "index": "1", "count": "2"}
    assert found["ErrorInfo"] == standard.ErrorInfo(
        reason="zero_quaternion", domain="rotamend", metadata=facts
    )
    (violation,) = found["BadRequest"].field_violations
    assert (violation.field, violation.description[:22]) == ("rotations", "is the zero quaternion")
    _, found = refusal(server.stub().Random, algebra_pb2.RandomRequest(count=10**8))
    assert list(found) == ["ErrorInfo"]
    assert (found["ErrorInfo"].reason, found["ErrorInfo"].metadata["setting"]) == (
        "limit_exceeded",
        "max_items",
    )


def test_a_callers_long_text_does_not_swell_the_trailers(server):
    long, turns = "é" * 50_000, {"format": {"kind": "KIND_ROTVEC"}}
    for request in (
        {"output": {"kind": "KIND_EULER", "euler": {"axes": long, "intrinsic": True}}},
        {"body_axes": {"source": long, "target": long}},
    ):
        trailers, found = refusal(
            server.stub().Convert, algebra_pb2.ConvertRequest(rotations=turns, **request)
        )
        assert "BadRequest" in found
        assert sum(map(len, trailers.values())) < 2000


def test_the_service_configs_retries_outlast_a_busy_spell():
    config = ("grpc.service_config", (ROOT / "deploy" / "service_config.json").read_text())
    with Server(max_calls=1, metrics_listen="127.0.0.1:0") as server, server.channel(config) as way:
        _, holding = idle(way, "Random")
        wait_until(lambda: scrape(server, "calls_in_flight"))
        request = algebra_pb2.RandomRequest(count=1)
        found = refusal(server.stub().Random, request)[1]
        assert found["ErrorInfo"].reason == "unavailable"
        assert 0 < found["RetryInfo"].retry_delay.ToMilliseconds() < 100
        call = service_pb2_grpc.RotationServiceStub(way).Random.future(request, timeout=60)
        # Longer than five attempts would span, if each came after the first one's delay.
        time.sleep(0.6)
        holding.put(None)
        assert len(call.result().status) == 1
