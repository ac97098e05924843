"""What the log and the metrics tell of calls."""

import json
import socket

import grpc
import numpy as np
import pytest
import trustme

import rotamend
from rotamend._shared.wire import SERVICE
from tests.servers import Server, idle, samples, scrape, wait_until


def test_shed_and_unauthenticated_calls_are_not_fast_calls():
    with (
        Server(env={"ROTAMEND_TOKEN": "t"}, max_calls=1, metrics_listen="127.0.0.1:0") as server,
        server.channel() as channel,
    ):
        _, feed = idle(channel, "Repair", metadata=[("authorization", "Bearer t")])
        wait_until(lambda: scrape(server, "calls_in_flight"))
        for token in ("t", "wrong"):
            with (
                server.client(token=token, retries=0) as client,
                pytest.raises(rotamend.RotamendError),
            ):
                client.project(np.eye(3))
        codes = "UNAVAILABLE", "UNAUTHENTICATED"
        assert [scrape(server, "calls_total", rpc="Project", code=each) for each in codes] == [1, 1]
        assert scrape(server, "call_seconds_count") == 0
        feed.put(None)


@pytest.mark.parametrize(("workers", "labels"), [(1, {"0"}), (2, {"0", "1", "parent"})])
def test_series_exist_before_anything_happens(workers, labels):
    with Server(workers=workers, metrics_listen="127.0.0.1:0") as server:
        page = samples(server)

    def found(name, **wanted):
        return [s for s in page if s.name == name and wanted.items() <= s.labels.items()]

    for name, wanted in [
        ("rotamend_calls_total", {"code": "INTERNAL"}),
        ("rotamend_calls_total", {"code": "UNAVAILABLE"}),
        ("rotamend_items_total", {"status": "AMBIGUOUS"}),
        ("rotamend_call_seconds_count", {}),
    ]:
        assert [each.value for each in found(name, rpc="Align", **wanted)] == [0]
    (build,) = found("rotamend_build_info")
    assert build.labels["version"] == rotamend.__version__
    for name in ("cpu_seconds_total", "resident_memory_bytes", "start_time_seconds", "open_fds"):
        assert {each.labels["worker"] for each in found(f"process_{name}") if each.value} == labels


@pytest.mark.parametrize("token", ["t", "wrong"])
def test_a_line_carries_the_callers_ids_as_bounded_text(token):
    parent, forged = f"00-{'a' * 32}-{'b' * 16}-01", '"}{"level": "%s' + "x" * 4000
    ids = [("x-request-id", forged), ("traceparent", parent), ("authorization", f"Bearer {token}")]
    with Server(env={"ROTAMEND_TOKEN": "t"}) as server, server.channel() as channel:
        with pytest.raises(grpc.RpcError):
            channel.unary_unary(f"/{SERVICE}/Project")(b"\xff", metadata=ids)
        (entry,) = server.wait_for("refused")
    assert (entry["request_id"], entry["traceparent"]) == (forged[:128], parent)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failed_handshake_is_a_json_line(tmp_path, workers):
    trustme.CA().issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(
        both := tmp_path / "pem"
    )
    with Server(tls_cert=both, tls_key=both, workers=workers) as server:
        host, port = server.address.split(":")
        with socket.create_connection((host, port)) as plain:
            plain.sendall(b"GET / HTTP/1.1\r\n\r\n")
            server.wait_for("andshake")
    assert all("level" in json.loads(line) for line in server.log)
