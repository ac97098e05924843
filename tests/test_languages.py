"""Runs the commands of docs/languages.md, against a server that sheds every first attempt."""

import json
import os
import re
from pathlib import Path

import numpy as np
import pytest

from tests.servers import Server, patched
from tests.support import ROOT, close, documented, qz, run, rz, tool

pytestmark = pytest.mark.integration

SHEDDING = """
from rotamend._shared.errors import overloaded
from rotamend_server.runtime.rpc.endpoint import Endpoint
serve = Endpoint._unary
def shed_first(self, rpc, requests, context):
    if "grpc-previous-rpc-attempts" not in dict(context.invocation_metadata()):
        self.outcomes.abort(self.host(rpc, context), overloaded("busy"))
    return serve(self, rpc, requests, context)
Endpoint._unary = shed_first
"""
SHEARED = rz(-np.degrees(np.arctan(0.25)))
WITH_FEED = {"project": SHEARED, "feed": qz(90), "burst": 100}
WITH_OPERATIONS = {
    "project": SHEARED,
    "align": rz(90),
    "translation": [1, 2, 3],
    "repair": qz(90),
    "interpolate": qz(22.5),
    "burst": 100,
}


@pytest.mark.parametrize(
    ("language", "needed", "expected"),
    [
        ("Go", "protoc-gen-go-grpc", WITH_FEED),
        ("Java", "grpc_java_plugin", WITH_FEED),
        ("C++", "grpc_cpp_plugin", WITH_OPERATIONS),
        ("Node", "npm", WITH_OPERATIONS),
    ],
)
def test_each_example_builds_and_outlasts_shedding(source, language, needed, expected):
    tool(needed)
    build, call = documented("languages.md", language)
    run("sh", "-c", build, cwd=source)
    with Server(command=patched(SHEDDING)) as server:
        text = run("sh", "-c", call.replace("127.0.0.1:50051", server.address), cwd=source).stdout
    found = dict(line.split(": ") for line in text.splitlines())
    assert found.pop("refused") == "rotations 1 zero_quaternion"
    assert found.keys() == expected.keys()
    for name, values in expected.items():
        close(np.array(found[name].split(), float), np.ravel(values), 1e-14)


def test_ci_installs_what_the_page_lists():
    listed = re.findall(r"^apt-get install (.*)", (ROOT / "docs/languages.md").read_text(), re.M)
    installed = re.findall(r"[\w+.-]+", (ROOT / ".ci/run").read_text())
    assert len(listed) == 3
    assert set(" ".join(listed).split()) <= set(installed)


def test_buf_puts_java_where_protoc_does(source):
    tool("grpc_java_plugin")
    path = f"{Path(tool('buf')).parent}:{os.environ['PATH']}"
    for command in documented("languages.md", "Stubs for your own project"):
        run("sh", "-c", command, cwd=source, env=os.environ | {"PATH": path})
    written = {each.parent.relative_to(source / "build") for each in source.glob("build/**/*.*")}
    assert written == {Path("go/rotamend/v1"), Path("java/rotamend/v1")}


@pytest.mark.parametrize("flags", ["", "--reflect-protocol grpc-v1"])
def test_the_readmes_buf_curl(server, flags):
    (command,) = re.findall(r"^\S*buf curl(?:.*\\\n)*.*", (ROOT / "README.md").read_text(), re.M)
    command = re.sub(r"^\S+", tool("buf"), command).replace("127.0.0.1:50051", server.address)
    reply = json.loads(run("sh", "-c", f"{command} {flags}").stdout)
    close(reply["rotation"]["values"], SHEARED.ravel())
    assert reply["status"] == ["STATUS_OK"]
