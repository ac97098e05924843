"""Packaging and deployment. These need more than Python."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import grpc
import pytest

from rotamend._shared.wire import SERVICE
from tests.failover import Cluster, gateway_container, run_failover, run_fleet_failover, run_freeze
from tests.flood import flood, manifest
from tests.forking import CASES
from tests.servers import COMMAND, Server, idle, memory_of, patched, scrape, wait_until
from tests.support import ROOT, blocks, data, lacking, run, tool

pytestmark = pytest.mark.integration

USE_CLIENT = """
import asyncio, importlib.util, sys
import numpy as np, rotamend
from rotamend.v1 import service_pb2_grpc
assert not any(map(importlib.util.find_spec, ["numba", "scipy", "rotamend_server"]))
with rotamend.Client(sys.argv[1]) as client:
    assert (client.project(np.tile(2 * np.eye(3), (50000, 1, 1))).rotation == np.eye(3)).all()
    sets = [np.eye(3), np.eye(3)[:2]]
    assert client.align(sets, sets, inlier_threshold=1).inliers[1].all()
    try:
        client.repair([0, 0, 0, 0], format="quat_xyzw")
        sys.exit("not refused")
    except rotamend.InvalidInputError as error:
        print(error.field)
async def feed():
    async with rotamend.AsyncClient(sys.argv[1]) as client, client.integrator() as imu:
        print(await imu.send([0, 1], np.ones((2, 3))))
asyncio.run(feed())
"""


def install(folder, *requirements, python=sys.executable):
    run(tool("uv"), "venv", "--python", python, folder)
    run(tool("uv"), "pip", "install", "--python", folder / "bin" / "python", *requirements)
    return folder / "bin"


def assert_serves_and_repairs(command, folder, env=None):
    (folder / "in").write_text("0 0 0 0 0 0 0 1.01\n")
    with Server(command=[command], env=env) as server:
        run(command, "health", "--server", server.address)
        done = run(command, "repair", "in", "-o", "-", "--server", server.address, cwd=folder)
    assert done.stdout == "0 0 0 0 0 0 0 1.0\n"
    return server


def assert_follows_the_guide(scripts, source, folder, *, has_extras):
    """Away from the source, with only its sample files."""
    shutil.copytree(source / "examples" / "data", folder / "examples" / "data")
    shutil.rmtree(source)
    server = assert_serves_and_repairs(scripts / "rotamend", folder)
    assert not server.events("compil")
    program = "\n".join(blocks("guide.md", "python"))
    printed = run(scripts / "python", "-c", program, cwd=folder).stdout
    assert all(promised in printed for promised in re.findall(r"print\(.*  # (.*)", program))
    for command in re.findall(r"^rotamend (.*)", "".join(blocks("guide.md", "sh")), re.MULTILINE):
        if not has_extras and "--plot" in command:
            done = run(scripts / "rotamend", *shlex.split(command), cwd=folder, check=False)
            assert "`plot` extra" in done.stderr
            command = re.sub(r"--plot \S+", "", command)
        run(scripts / "rotamend", *shlex.split(command), cwd=folder)
    done = run(scripts / "rotamend", "inspect", data("logs/evo_ROS_example.bag"), check=False)
    assert (done.returncode == 0, "logs]" in done.stderr) == (has_extras, not has_extras)


@pytest.mark.parametrize("extras", ["", "[logs,plot]"])
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_it_installs_and_follows_the_guide(source, tmp_path, origin, extras):
    url = f"git+{source.as_uri()}"
    if origin == "wheel":
        run(tool("uv"), "build", source, "--out-dir", tmp_path)
        (wheel,) = tmp_path.glob("*.whl")
        url, shipped = wheel.as_uri(), zipfile.ZipFile(wheel).namelist()
        assert {"rotamend/py.typed", "rotamend/proto/rotamend/v1/service.proto"} <= set(shipped)
    scripts = install(tmp_path / "env", f"rotamend{extras} @ {url}")
    run(scripts / "rotamend", "compile")
    assert_follows_the_guide(scripts, source, tmp_path, has_extras=bool(extras))


@pytest.mark.parametrize(
    ("python", "pins"),
    [("3.10", ["protobuf==4.25.*", "numpy==1.26.*", "grpcio==1.62.*"]), (">=3.11", [])],
)
def test_the_client_installs_alone(source, server, tmp_path, python, pins):
    found = find_python(python)
    scripts = install(tmp_path / "env", source / "client", *pins, python=found)
    assert run(
        scripts / "python", "-c", USE_CLIENT, server.address, cwd=tmp_path
    ).stdout.startswith("rotations\nIntegration(")
    for case, expected in CASES.items():
        done = run(scripts / "python", source / "tests" / "forking.py", server.address, case)
        assert done.stdout.split() == expected


def find_python(wanted):
    """The newest installed interpreter of this version."""
    folders = sorted(
        Path(os.environ.get("PYENV_ROOT", "~/.pyenv")).expanduser().glob("versions/*/bin")
    )
    path = os.pathsep.join([*map(str, folders), os.environ["PATH"]])
    listed = run(
        tool("uv"),
        "python",
        "list",
        "--only-installed",
        "--output-format=json",
        wanted,
        env=os.environ | {"PATH": path},
    )
    return next((each["path"] for each in json.loads(listed.stdout)), None) or lacking(
        f"Python {wanted}"
    )


def test_kubernetes_manifests_are_valid():
    done = run(
        tool("kubernetes-validate"), "--strict", *(ROOT / "deploy" / "kubernetes").glob("*.yaml")
    )
    assert (done.stdout + done.stderr).count("passed for resource") == 7


def test_envoy_accepts_its_configuration_as_shipped():
    done = run(tool("envoy"), "--mode", "validate", "-c", ROOT / "deploy" / "envoy.yaml")
    assert "deprecated" not in done.stderr.lower()


def test_losing_replicas_behind_envoy_loses_no_call():
    calls, messages, _ = run_failover(2)
    assert min(calls, messages) > 100


def test_a_replica_that_dies_in_the_middle_of_a_reply_loses_no_call():
    dying = """
import os, time
from grpc._server import _Context
begin = _Context.send_initial_metadata
def begin_and_die(*arguments):
    begin(*arguments)
    time.sleep(0.2)
    os._exit(1)
_Context.send_initial_metadata = begin_and_die
"""
    with Cluster(2, command=patched(dying)) as cluster:
        cluster.replicas[1].stop()
        cluster.start(1, command=COMMAND)
        time.sleep(2.5)  # For Envoy's health check.
        client = cluster.client(retries=0)
        while cluster.replicas[0].process.poll() is None:
            assert len(client.random(27_000).status) == 27_000
        # One that is too large to hold still passes.
        assert len(client.random(300_000).status) == 300_000


def test_a_fleet_has_the_bits_of_fuse_across_killed_replicas():
    assert run_fleet_failover() > 0


def test_a_feed_leaves_a_frozen_replica():
    # Without Envoy's own pings, the feed would raise at its timeout.
    assert run_freeze() > 0


def test_the_gateway_holds_its_limit_under_a_flood():
    assert gateway_container()["resources"]["limits"]["memory"] == "1Gi"
    with Cluster(1, env=manifest()[0]) as cluster:
        codes = {call.code().name for call in flood(cluster, 100, 20_000_000, connections=50)}
        assert memory_of(cluster.envoy.pid) < 2**30
    assert "OK" in codes <= {"OK", "UNAVAILABLE"}


def test_the_gateways_prestop_drains_it():
    with (
        Cluster(1, metrics_listen="127.0.0.1:0") as cluster,
        grpc.insecure_channel(cluster.address) as way,
    ):
        call, request = idle(way, "Random")
        wait_until(lambda: scrape(cluster.replicas[0], "calls_in_flight"))
        *shell, script = gateway_container()["lifecycle"]["preStop"]["exec"]["command"]
        script = script.replace("9901", str(cluster.admin_port))
        with subprocess.Popen([*shell, script], stdout=subprocess.PIPE, text=True) as hook:
            assert hook.stdout.readline().startswith("HTTP/1.1 200")
            # A reply now tells its caller to leave, and the channel becomes idle.
            with grpc.insecure_channel(
                cluster.address, [("grpc.use_local_subchannel_pool", 1)]
            ) as other:
                states = []
                other.subscribe(lambda state: states.append(state.name))
                other.unary_unary(f"/{SERVICE}/Random")(b"")
                wait_until(lambda: "IDLE" in states[1:])
            with pytest.raises(subprocess.TimeoutExpired):
                hook.wait(2.5)
            request.put(b"")
            request.put(None)
            assert len(list(call)) == 1
            assert hook.wait(15) == 0


def test_systemd_accepts_the_unit(tmp_path):
    unit = (ROOT / "deploy" / "rotamend.service").read_text()
    (tmp_path / "r.service").write_text(
        unit.replace("/opt/rotamend/bin/rotamend", tool("rotamend"))
    )
    assert run(tool("systemd-analyze"), "verify", tmp_path / "r.service").stderr == ""
    assert "LoadCredential=rotamend.key" in unit
