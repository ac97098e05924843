"""A call's arrays are freed when it ends, and do not wait for a garbage collection."""

import signal
import sys
from contextlib import suppress

import grpc
import pytest

from rotamend._shared.rpcs import METHODS
from rotamend._shared.wire import SERVICE
from tests.servers import Server, scrape, wait_until
from tests.service.test_malformed import Composer

# A server that never collects, and on a signal logs what of its own is held only by cycles.
WATCHED = """
import gc, runpy, signal, sys, types

def origin(each):
    if isinstance(each, types.FrameType):
        return f"{each.f_globals.get('__name__')}.{each.f_code.co_name}"
    named = each if isinstance(each, types.FunctionType) else type(each)
    return f"{named.__module__}.{named.__qualname__}"

def report(*_):
    gc.set_debug(gc.DEBUG_SAVEALL)
    gc.collect()
    ours = sorted({name for name in map(origin, gc.garbage) if name.startswith("rotamend")})
    gc.set_debug(0)
    gc.garbage.clear()
    gc.collect()
    print("garbage:", *ours, file=sys.stderr, flush=True)

gc.disable()
signal.signal(signal.SIGUSR1, report)
runpy.run_module("rotamend_server", run_name="__main__")
"""

pytestmark = pytest.mark.xdist_group("watched")


@pytest.fixture(scope="module")
def watched():
    with Server(command=[sys.executable, "-c", WATCHED], metrics_listen="127.0.0.1:0") as server:
        yield server


def garbage_of(server):
    wait_until(lambda: not (scrape(server, "calls_in_flight") or scrape(server, "open_streams")))
    count = len(server.events("garbage")) + 1
    server.process.send_signal(signal.SIGUSR1)
    return server.wait_for("garbage", count)[-1]["message"].split()[1:]


@pytest.mark.sweep
@pytest.mark.parametrize("rpc", METHODS)
def test_answers_and_refusals_leave_no_cycles(watched, local, rpc):
    garbage_of(watched)
    request_type, path = METHODS[rpc].request, f"/{SERVICE}/{rpc}"
    with watched.channel() as channel:
        for seed in range(40):
            composer = Composer(local, seed, likes_poses="Calibrate" in rpc and seed % 4 > 0)
            data = request_type(**composer.fields(request_type.DESCRIPTOR)).SerializeToString()
            with suppress(grpc.RpcError):
                list(channel.stream_stream(path)(iter([data]), timeout=60))
    assert garbage_of(watched) == []


def test_a_feed_that_its_client_leaves_leaves_no_cycles(watched):
    garbage_of(watched)
    with watched.client() as client, client.integrator() as feed:
        feed.send([0.0, 0.01], [[0, 0, 1]] * 2)
    assert garbage_of(watched) == []
