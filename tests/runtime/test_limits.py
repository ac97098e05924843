import grpc
import numpy as np
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

import rotamend
from rotamend import LimitError, Status
from rotamend.v1 import algebra_pb2, projection_pb2, streams_pb2
from tests.servers import Server, idle, scrape, wait_until
from tests.support import same_bits

MATRICES = np.random.default_rng(0).normal(size=(20_000, 3, 3))


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("max_message_bytes", 50_000),
        ("max_reply_bytes", 50_000),
        ("max_items", 700),
        ("max_work", 200_000),
        ("max_bytes_in_flight", 900_000),
    ],
)
def test_a_limit_is_named_and_the_client_splits_under_it(local, setting, value):
    with (
        Server(env={f"ROTAMEND_{setting.upper()}": str(value)}) as server,
        server.client() as client,
    ):
        request = projection_pb2.ProjectRequest(
            matrices={"format": {"kind": 1}, "values": MATRICES.ravel()}
        )
        with pytest.raises(grpc.RpcError) as refusal:
            server.stub().Project(request)
        assert refusal.value.code() == grpc.StatusCode.RESOURCE_EXHAUSTED
        assert f"{setting} = {value}" in refusal.value.details()
        assert f"--{setting.replace('_', '-')}" in refusal.value.details()

        same_bits(client.project(MATRICES).rotation, local.project(MATRICES).rotation)
        times, samples = np.arange(20_000), MATRICES[:, 0]
        with client.integrator() as imu:
            same_bits(imu.send(times, samples).rotation, local.integrate(times, samples).rotation)
        with pytest.raises(LimitError) as limit:
            client.interpolate(
                times, local.project(MATRICES).rotation, np.zeros(10**5)
            ) if setting != "max_reply_bytes" else client.random(10**4)
        assert (limit.value.setting, limit.value.allowed) == (setting, value)


def test_dimension_and_far_too_large_messages():
    with Server(max_dimension=8, max_message_bytes=1000) as server, server.client() as client:
        with pytest.raises(LimitError, match="max_dimension = 8"):
            client.random(1, dimension=9)
        with pytest.raises(LimitError, match="--max-message-bytes"):
            client.align(np.ones((10**6, 3)), np.ones((10**6, 3)))


def test_a_small_request_cannot_buy_much(server):
    one = {"format": {"kind": "KIND_MATRIX", "dimension": 64}, "values": np.eye(64).ravel()}
    for call in (
        lambda stub: stub.Power(algebra_pb2.PowerRequest(rotations=one, exponent=np.ones(50_000))),
        lambda stub: stub.Random(algebra_pb2.RandomRequest(count=2**64 - 1)),
    ):
        with pytest.raises(grpc.RpcError) as refusal:
            call(server.stub())
        assert refusal.value.code() == grpc.StatusCode.RESOURCE_EXHAUSTED


def test_overload_is_shed_while_health_answers():
    with (
        Server(max_calls=2, max_streams=1, metrics_listen="127.0.0.1:0") as server,
        server.channel() as channel,
    ):
        held = [idle(channel, rpc) for rpc in ("Project", "Project", "RepairStream")]
        wait_until(
            lambda: (scrape(server, "calls_in_flight"), scrape(server, "open_streams")) == (2, 1)
        )
        with server.client(retries=0) as client:
            with pytest.raises(rotamend.UnavailableError, match=r"overloaded.*max_calls = 2"):
                client.project(np.eye(3))
            with (
                client.repairer(timeout=0.5) as feed,
                pytest.raises(rotamend.UnavailableError, match="max_streams = 1"),
            ):
                feed.send(np.eye(3))
        health = health_pb2_grpc.HealthStub(channel).Check(
            health_pb2.HealthCheckRequest(), timeout=10
        )
        assert health.status == health.SERVING
        for call, feed in held:
            call.cancel()
            feed.put(None)
        with server.client() as client:
            assert client.project(np.eye(3)).status == Status.OK
        wait_until(
            lambda: (
                not sum(
                    scrape(server, name)
                    for name in ("calls_in_flight", "open_streams", "bytes_in_flight")
                )
            )
        )


def test_idle_streams_leave_room_for_calls(server, remote):
    with server.channel() as channel:
        streams = [idle(channel, "RepairStream") for _ in range(200)]
        for call, feed in streams:
            feed.put(b"")
            assert streams_pb2.RepairStreamResponse.FromString(next(call)).HasField("error")
        assert remote.project(np.eye(3), timeout=10).status == Status.OK
        for _, feed in streams:
            feed.put(None)


def test_abandoned_work_stops():
    with Server(metrics_listen="127.0.0.1:0") as server:
        request = algebra_pb2.RandomRequest(count=4000, dimension=64, output={"kind": "KIND_LOG"})
        call = server.stub().Random.future(request)
        wait_until(lambda: scrape(server, "calls_in_flight"))
        call.cancel()
        with pytest.raises(grpc.RpcError):
            server.stub().Random(request, timeout=0.3)
        wait_until(lambda: scrape(server, "calls_total", rpc="Random") == 2)
        assert not scrape(server, "calls_total", code="OK")


def test_metrics_add_up_across_workers():
    with Server(workers=2, metrics_listen="127.0.0.1:0") as server:
        for _ in range(20):
            with server.client() as client:
                client.repair([np.eye(3), 1.001 * np.eye(3), 2 * np.eye(3)], on_invalid="flag")
        with server.client() as client, pytest.raises(rotamend.InvalidInputError):
            client.convert(2 * np.eye(3))
        assert scrape(server, "calls_total", rpc="Repair", code="OK") == 20
        assert scrape(server, "calls_total", rpc="Convert", code="INVALID_ARGUMENT") == 1
        assert scrape(server, "call_seconds_count") == 21
        assert [scrape(server, "items_total", status=name) for name in ("OK", "INVALID")] == [
            40,
            20,
        ]
        buckets = [
            scrape(server, "input_drift_bucket", rpc="Repair", le=le)
            for le in ("0.001", "0.01", "+Inf")
        ]
        assert buckets == [20, 40, 60]
        assert scrape(server, "input_drift_count", rpc="Convert") == 1


def test_a_stalled_request_loses_its_place():
    with Server(max_calls=1, max_receive_seconds=0.3) as server, server.channel() as channel:
        call, feed = idle(channel, "Project")
        assert call.code() == grpc.StatusCode.CANCELLED
        feed.put(None)
        with server.client() as client:
            assert client.project(np.eye(3)).status == Status.OK


def test_work_beyond_its_estimate_is_stopped():
    source, target = np.random.default_rng(0).normal(size=(2, 500, 3))
    with Server(max_work=20_000_000) as server, server.client() as client:
        assert client.align(source, source, inlier_threshold=1e-6).status == Status.OK
        with pytest.raises(LimitError, match="max_work"):
            client.align(source, target, model="similarity", inlier_threshold=1e-6)


def test_many_points_in_many_dimensions_fit_the_default_limits(remote):
    points = np.random.default_rng(0).normal(size=(35_000, 64))
    assert remote.align(points, points).status == Status.OK


def test_long_calls_take_turns_with_others(server, remote):
    request = algebra_pb2.RandomRequest(count=3500, dimension=64, output={"kind": "KIND_LOG"})
    stub = server.stub()
    long_calls = [stub.Random.future(request) for _ in range(3)]
    try:
        for _ in range(5):
            assert len(remote.project(MATRICES).status) == len(MATRICES)
        assert not any(call.done() for call in long_calls)
    finally:
        for call in long_calls:
            call.cancel()
