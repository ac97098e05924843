import json
import os
import queue
import re
import signal
import socket

import grpc
import numpy as np
import psutil
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2, reflection_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

import rotamend
from rotamend import Status
from rotamend._shared.wire import SERVICE
from rotamend.v1 import algebra_pb2
from tests.servers import Server, free_port, wait_until
from tests.support import ROOT, rotamend_process

HEALTH = health_pb2.HealthCheckResponse


def test_health_and_reflection(server):
    assert rotamend_process("health", "--server", server.address).stdout == "SERVING\n"
    absent = rotamend_process("health", "--server", f"127.0.0.1:{free_port()}", check=False)
    assert absent.returncode == 1
    assert "check that `rotamend serve` is running" in absent.stderr
    with server.channel() as channel:
        described = ProtoReflectionDescriptorDatabase(channel)
        assert SERVICE in described.get_services()
        assert described.FindFileContainingSymbol(SERVICE).service[0].method[0].name == "Project"


def test_both_versions_of_reflection_list_and_describe_each_service(server):
    def ask(version, **question):
        path = f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo"
        request = reflection_pb2.ServerReflectionRequest(**question).SerializeToString()
        (reply,) = channel.stream_stream(path)(iter([request]))
        return reflection_pb2.ServerReflectionResponse.FromString(reply)

    with server.channel() as channel:
        for version in ("v1", "v1alpha"):
            names = [
                each.name for each in ask(version, list_services="").list_services_response.service
            ]
            assert {SERVICE, f"grpc.reflection.{version}.ServerReflection"} <= set(names)
            members = f"{SERVICE}.Fuse", "grpc.health.v1.Health.Check", "rotamend.v1.Format.kind"
            for name in (*names, *members):
                assert ask(version, file_containing_symbol=name).HasField(
                    "file_descriptor_response"
                )
            assert ask(version, file_containing_symbol=f"{SERVICE}.Fuze").HasField("error_response")


def test_a_cold_server_says_so_and_is_not_serving_yet(tmp_path):
    address = f"127.0.0.1:{free_port()}"
    with Server(address, cache_dir=tmp_path, ready=False) as server:
        server.wait_for("compiling kernels")
        with server.channel() as channel:
            reply = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest())
        assert reply.status == HEALTH.NOT_SERVING
        compilers = server.wait_for_children("spawn_main")
        assert server.stop() == 0
        assert not any(each.is_running() for each in compilers)


def test_an_unwritable_cache_only_slows_the_start(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "in.txt").write_text("0 0 0 0 0 0 0 1.01\n")
    done = rotamend_process(
        "repair",
        tmp_path / "in.txt",
        "-o",
        "-",
        env=os.environ | {"ROTAMEND_CACHE_DIR": str(tmp_path / "file")},
    )
    assert "set ROTAMEND_CACHE_DIR" in done.stderr
    assert done.stdout.split()[-1] == "1.0"


@pytest.mark.parametrize("workers", [1, 2])
def test_a_taken_port_is_a_clear_error(server, workers):
    done = rotamend_process("serve", "--listen", server.address, "--workers", workers, check=False)
    unit = (ROOT / "deploy" / "rotamend.service").read_text()
    assert (done.returncode, re.findall("RestartPreventExitStatus=(.*)", unit)) == (75, ["2"])
    assert done.stderr.startswith(f"error: {server.address} is already in use")


def test_unix_socket(tmp_path):
    address = f"unix:{tmp_path / 's'}"
    with socket.socket(socket.AF_UNIX) as stale:
        stale.bind(str(tmp_path / "s"))
    with Server(address) as server, server.client() as client:
        assert (
            "already in use" in rotamend_process("serve", "--listen", address, check=False).stderr
        )
        assert client.project(np.eye(3)).status == Status.OK


def test_sigterm_finishes_calls_and_lets_idle_peers_go():
    with (
        Server(grace_seconds=600, drain_seconds=0.3) as server,
        server.channel() as channel,
        server.client() as client,
    ):
        watch = health_pb2_grpc.HealthStub(channel).Watch(health_pb2.HealthCheckRequest())
        assert next(watch).status == HEALTH.SERVING
        questions = queue.SimpleQueue()
        questions.put(reflection_pb2.ServerReflectionRequest(list_services=""))
        reflecting = reflection_pb2_grpc.ServerReflectionStub(channel).ServerReflectionInfo(
            iter(questions.get, None)
        )
        assert next(reflecting).list_services_response.service
        with client.repairer() as feed:
            feed.send(np.eye(3))
            slow = server.stub().Random.future(
                algebra_pb2.RandomRequest(count=500, dimension=64, output={"kind": "KIND_LOG"})
            )
            server.process.send_signal(signal.SIGTERM)
            assert next(watch).status == HEALTH.NOT_SERVING
            assert len(slow.result().status) == 500
            assert server.process.wait(60) == 0
        questions.put(None)
        with pytest.raises(grpc.RpcError):
            next(watch)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("end", [signal.SIGTERM, signal.SIGKILL])
def test_a_dead_worker_is_replaced_and_none_outlives_the_parent(end):
    with Server(workers=2) as server, server.client() as client:
        client.project(np.eye(3))
        os.kill(server.events("serving")[0]["pid"], signal.SIGKILL)
        assert client.project(np.eye(3)).status == Status.OK
        workers = [entry["pid"] for entry in server.wait_for("serving", 3)]
        assert [is_gone(pid) for pid in workers] == [True, False, False]
        server.process.send_signal(end)
        assert server.process.wait(60) == (0 if end == signal.SIGTERM else -end)
        wait_until(lambda: all(map(is_gone, workers)))


def test_callers_text_stays_text_in_the_log(server, remote):
    with pytest.raises(rotamend.InvalidInputError):
        remote.convert([0, 0, 0], format=rotamend.Euler('"}\n{"%s', intrinsic=True))
    (entry,) = wait_until(
        lambda: [each for each in server.events("refused") if "%s" in each["cause"]]
    )
    assert (entry["rpc"], entry["code"]) == ("Convert", "INVALID_ARGUMENT")
    assert all("level" in json.loads(line) for line in server.log)
