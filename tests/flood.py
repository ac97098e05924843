"""Many streams that each send one large message at once."""

import contextlib
import time
from concurrent.futures import ThreadPoolExecutor

import grpc
import numpy as np
import yaml

from rotamend._shared.wire import SERVICE
from rotamend.v1 import streams_pb2
from tests.support import ROOT


def manifest():
    """The variables and the limit on memory that the Kubernetes manifest gives a replica."""
    deployment = next(yaml.safe_load_all((ROOT / "deploy/kubernetes/rotamend.yaml").read_text()))
    (container,) = deployment["spec"]["template"]["spec"]["containers"]
    env = {each["name"]: each["value"] for each in container["env"]}
    env |= {"ROTAMEND_METRICS_LISTEN": "127.0.0.1:0", "ROTAMEND_DRAIN_SECONDS": "0"}
    return env, int(container["resources"]["limits"]["memory"].removesuffix("Gi")) * 2**30


def flood(server, streams, size, connections=8):
    """The finished calls. Replies are not read until every message has left or is refused."""
    matrices = np.tile(np.eye(3).ravel(), size // 72)
    request = {"rotations": {"format": {"kind": "KIND_MATRIX"}, "values": matrices}}
    message = streams_pb2.RepairStreamRequest(request=request).SerializeToString()
    channels, sent = [server.channel() for _ in range(connections)], set()

    def once(number):
        yield message
        sent.add(number)

    calls = [
        channels[k % connections].stream_stream(f"/{SERVICE}/RepairStream")(once(k), timeout=300)
        for k in range(streams)
    ]
    while not all(k in sent or call.done() for k, call in enumerate(calls)):
        time.sleep(0.05)
    with ThreadPoolExecutor(streams) as pool:
        list(pool.map(_read, calls))
    for channel in channels:
        channel.close()
    return calls


def _read(call):
    with contextlib.suppress(grpc.RpcError):
        for reply in call:
            assert len(reply) > 1000, streams_pb2.RepairStreamResponse.FromString(reply).error
