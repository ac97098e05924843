"""How long a client keeps trying, and how it stops."""

import asyncio
import contextlib
import itertools
import time
from concurrent.futures import ThreadPoolExecutor

import grpc
import numpy as np
import pytest

import rotamend
from rotamend import Status
from rotamend._shared.wire import SERVICE
from rotamend.v1 import algebra_pb2
from tests.servers import Server, free_port

OVERLOADED = grpc.StatusCode.UNAVAILABLE


@contextlib.contextmanager
def refusing(times, text, pushback=None):
    """A server that refuses Random this often, and the times at which it was asked."""
    asked = []

    def answer(_, context):
        asked.append(time.monotonic())
        if len(asked) > times:
            return algebra_pb2.RandomResponse(rotation={"format": {"kind": 1}}).SerializeToString()
        context.set_trailing_metadata([("grpc-retry-pushback-ms", pushback)] if pushback else [])
        return context.abort(OVERLOADED, text)

    handlers = {"Random": grpc.unary_unary_rpc_method_handler(answer)}
    server = grpc.server(
        ThreadPoolExecutor(1), [grpc.method_handlers_generic_handler(SERVICE, handlers)]
    )
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    yield f"127.0.0.1:{port}", asked
    server.stop(None)


def test_more_calls_than_the_server_admits_all_succeed():
    source, target = np.random.default_rng(0).normal(size=(2, 200, 3))
    with Server(max_calls=2) as server, server.client(retries=1) as client:
        with ThreadPoolExecutor(40) as pool:
            fits = pool.map(lambda _: client.align(source, target, inlier_threshold=0.5), range(40))
            assert len({fit.rotation.tobytes() for fit in fits}) == 1
        stub, slow = server.stub(), algebra_pb2.RandomRequest(count=300, dimension=64)
        calls = [stub.Random.future(slow) for _ in range(12)]
        shed = [call for call in calls if call.code() == OVERLOADED]
    pushbacks = [int(dict(call.trailing_metadata())["grpc-retry-pushback-ms"]) for call in shed]
    assert 25 <= min(pushbacks) < max(pushbacks) <= 1500


def test_the_client_waits_as_long_as_it_is_told():
    with refusing(3, "busy", "300") as (address, asked):
        rotamend.Client(address, retries=1).random(0)
    assert [later - earlier >= 0.3 for earlier, later in itertools.pairwise(asked)] == [True] * 3


@pytest.mark.parametrize("text", ["overloaded: at the limit max_calls = 32", "envoy overloaded"])
def test_overload_without_a_pushback_is_waited_out_beside_a_dead_address(text):
    with refusing(4, text) as (address, asked):
        rotamend.Client([f"127.0.0.1:{free_port()}", address], retries=1).random(0)
    assert len(asked) == 5


@pytest.mark.parametrize(
    ("pushback", "retries", "attempts"), [("1", 0, 1), (None, 2, 3), ("-1", 2, 3), ("x", 2, 3)]
)
def test_without_retries_or_a_pushback_the_count_holds(pushback, retries, attempts):
    with (
        refusing(99, "busy", pushback) as (address, asked),
        pytest.raises(rotamend.UnavailableError, match="busy"),
    ):
        rotamend.Client(address, retries=retries).random(0)
    assert len(asked) == attempts


def test_lasting_overload_ends_at_the_timeout_with_its_cause():
    with (
        refusing(99, "busy", "60000") as (address, _),
        pytest.raises(rotamend.UnavailableError, match="busy"),
    ):
        rotamend.Client(address).random(0, timeout=30)


SLOW = np.tile(np.eye(3), (400_000, 1, 1))


@pytest.mark.parametrize("what", ["call", "feed"])
@pytest.mark.parametrize("steps", [1, 2, 3, 5, 20])
@pytest.mark.parametrize("cancelled", [True, False])
def test_a_cancelled_task_is_cancelled_and_another_hears_of_the_close(
    server, what, steps, cancelled
):
    async def main():
        client = rotamend.AsyncClient(server.address)
        feed = client.repairer()
        task = asyncio.create_task(client.repair(SLOW) if what == "call" else feed.send(SLOW))
        for _ in range(steps):
            await asyncio.sleep(0)
        if cancelled:
            task.cancel()
        await feed.close()
        await client.close()
        await asyncio.wait([task])
        return task

    task = asyncio.run(main())
    assert task.cancelled() if cancelled else task.exception().reason == "closed"


def test_a_feed_goes_on_after_a_cancelled_send(server):
    async def main():
        async with rotamend.AsyncClient(server.address) as client, client.repairer() as feed:
            for _ in range(5):
                with pytest.raises(asyncio.TimeoutError):
                    await asyncio.wait_for(feed.send(SLOW), 0.002)
                assert (await feed.send(1.001 * np.eye(3))).drift > 0
            return await feed.send(np.eye(3))

    assert asyncio.run(main()).status == Status.OK
