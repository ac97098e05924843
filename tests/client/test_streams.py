import asyncio
import queue
import socket
import threading
import time

import numpy as np
import pytest

import rotamend
from rotamend import InvalidInputError
from rotamend.v1 import streams_pb2
from tests.servers import Server, free_port, wait_until
from tests.support import Q, close, qz, rz, same_bits

TIMES = np.arange(600) * 0.005
SAMPLES = np.random.default_rng(0).normal(size=(600, 3))
CHUNKS = np.split(np.arange(600), 60)
SETTINGS = {"kind": "increment", "initial": qz(30), "bias": [0, 0.1, 0], **Q}

# Written by version 1 of the state format, after turning at 0.5 rad/s about z for 1 s.
STORED_INTEGRATION = bytes.fromhex(
    "524d494e01000001000000000000f03f000000000000000000000000000000007715f3d4eeaacf3fa1ee"
    "7d9f5401ef3f00000000000000000000000000000000000000000000e03f000000000000f03f31ed86f3"
)
# The same, for a repair that ended at the quaternion (0, 0, 0, -1).
STORED_REPAIR = bytes.fromhex(
    "524d525001000000000000000000000000000000000000000000000000000000000000f0bf461d4a04"
)
# Version 2, at the same rate, at 0, 1, 3 and 1003 s with a max_gap of 1.5: a gap, and then a leap.
STORED_AFTER_A_LEAP = bytes.fromhex(
    "524d494e020000010000000000588f400000000000000000000000000000000089b26250aa77e1bf4de2"
    "4979e5cfea3f00000000000000000000000000000000000000000000e03f0000000000408f4002000000"
    "0000010000000000000840000000000000000000000000000000000e8fbf16fccfe53f1f2155c6fe69e7"
    "3f00000000000000000000000000000000000000000000e03f000000000000004001000000361f93af"
)
# Version 3, after increments of 0.5 rad about z at 0, 1, 1002 and 1003 s.
STORED_AFTER_A_PACKET = bytes.fromhex(
    "524d494e030100010000000000588f40000000000000000000000000000000000d8fbf16fccfe53f1e21"
    "55c6fe69e73f00000000000000000000000000000000000000000000e03f000000000000f03f01000000"
    "010001000000000000f03f000000000000000000000000000000007715f3d4eeaacf3fa1ee7d9f5401ef"
    "3f00000000000000000000000000000000000000000000e03f000000000000f03f000000000000000000"
    "0000000000000000000000000000000000f03f000000000000f03f2bd47af4"
)


def test_a_feed_resumes_from_a_state_stored_after_a_packet_far_ahead(client):
    with client.integrator(state=STORED_AFTER_A_PACKET, kind="increment") as imu:
        close(imu.send(4, [0, 0, 0.5]).rotation, rz(np.degrees(2)), 1e-12)


def test_a_feed_equals_one_call_in_spite_of_bad_messages(client):
    whole, parts = client.integrate(TIMES, SAMPLES, **SETTINGS), []
    with client.integrator(**SETTINGS) as imu:
        for rows in CHUNKS:
            with pytest.raises(InvalidInputError, match=r"samples\[0\]: holds NaN"):
                imu.send(TIMES[rows], SAMPLES[rows] * np.nan)
            parts.append(imu.send(TIMES[rows], SAMPLES[rows]).rotation)
        with pytest.raises(InvalidInputError, match="not later"):
            imu.send(TIMES[-1], SAMPLES[-1])
    same_bits(np.concatenate(parts), whole.rotation)
    assert imu.state == whole.state
    with pytest.raises(rotamend.RotamendError, match="closed"):
        imu.send(9, [0, 0, 0])


def test_a_feed_resumes_from_a_stored_state(client):
    with client.integrator(state=STORED_INTEGRATION) as imu:
        close(imu.send(2, [0, 0, 0.5]).rotation, rz(np.degrees(1)))
        close(imu.send(3, [0, 0, 0.5]).rotation, rz(np.degrees(1.5)))


@pytest.mark.parametrize(("time", "segment"), [(4, 1), (1004, 2)])
def test_a_feed_resumes_from_a_state_stored_after_a_leap(client, time, segment):
    with client.integrator(state=STORED_AFTER_A_LEAP) as imu:
        found = imu.send(time, [0, 0, 0.5])
    close(found.rotation, rz(np.degrees(time / 2)), 1e-12)
    assert found.segment == segment


def test_signs_stay_continuous_across_messages(client):
    smooth = qz(np.arange(0, 800, 40.0))
    with client.repairer(continuous=True, **Q) as feed:
        for k, q in enumerate(smooth):
            close(feed.send(q * 1.01 * (-1) ** k).rotation, q)
            with pytest.raises(InvalidInputError, match="zero quaternion"):
                feed.send(np.zeros(4))


def repair_message(values, **fields):
    rotations = {"format": {"kind": "KIND_QUAT_XYZW"}, "values": values}
    return streams_pb2.RepairStreamRequest(
        request={"rotations": rotations, "continuous": True, **fields}
    )


def test_the_server_keeps_the_state_of_a_plain_stream(server):
    messages = [
        repair_message(qz(0), state=STORED_REPAIR),
        repair_message([0] * 4),
        repair_message(qz(9)),
    ]
    first, refused, last = server.stub().RepairStream(iter(messages))
    close([first.response.rotation.values, last.response.rotation.values], [-qz(0), -qz(9)])
    assert (refused.error.invalid_input.field, refused.error.invalid_input.count) == (
        "rotations",
        1,
    )

    requests = [{"times": {"seconds": [t]}, "samples": [0, 0, 1]} for t in (0, 1, 1, 2)]
    replies = list(
        server.stub().IntegrateStream(
            streams_pb2.IntegrateStreamRequest(request=r) for r in requests
        )
    )
    assert [reply.WhichOneof("result") for reply in replies] == [
        "response",
        "response",
        "error",
        "response",
    ]
    close(replies[-1].response.rotation.values, rz(np.degrees(2)).ravel())


@pytest.mark.parametrize("asynchronous", [False, True])
def test_a_feed_survives_its_server_being_killed(local, asynchronous):
    address = f"127.0.0.1:{free_port()}"
    servers = [Server(address)]
    restart = threading.Thread(target=lambda: servers.append(Server(address)))

    def chunks():
        for k, rows in enumerate(CHUNKS):
            if k == 30:
                servers[0].kill()
                restart.start()
            yield TIMES[rows], SAMPLES[rows]

    async def feed():
        async with rotamend.AsyncClient(address) as client, client.integrator(**SETTINGS) as imu:
            return [await imu.send(*chunk) for chunk in chunks()]

    try:
        if asynchronous:
            parts = asyncio.run(feed())
        else:
            with rotamend.Client(address) as client, client.integrator(**SETTINGS) as imu:
                parts = [imu.send(*chunk) for chunk in chunks()]
    finally:
        if restart.ident:
            restart.join()
        for server in servers:
            server.stop()
    same_bits(
        np.concatenate([each.rotation for each in parts]),
        local.integrate(TIMES, SAMPLES, **SETTINGS).rotation,
    )


def test_an_async_repairer_reports_bad_messages_and_goes_on(server):
    async def feed():
        async with (
            rotamend.AsyncClient(server.address) as client,
            client.repairer(continuous=True, **Q) as stream,
        ):
            await stream.send(qz(0))
            with pytest.raises(InvalidInputError, match="zero quaternion"):
                await stream.send(np.zeros(4))
            return await stream.send(-qz(5))

    close(asyncio.run(feed()).rotation, qz(5))


def test_a_reader_that_stalls_stops_the_sender(server):
    message, sent = repair_message(np.tile(qz(5), 30_000)), queue.SimpleQueue()

    def messages():
        for _ in range(1000):
            sent.put(None)
            yield message

    def stalled():
        before = sent.qsize()
        time.sleep(0.5)
        return before > 0 and sent.qsize() == before

    call = server.stub().RepairStream(messages())
    wait_until(stalled)
    held = sent.qsize()
    assert held < 100
    for _ in range(held + 5):
        assert next(call).HasField("response")
    call.cancel()


def test_a_first_send_that_fails_midway_leaves_no_trace(client):
    times, samples = np.arange(40_000) / 1000, np.tile([0, 0, 0.1], (40_000, 1))
    samples[-1] = np.nan
    with client.integrator(initial=rz(10)) as imu:
        with pytest.raises(InvalidInputError, match=r"samples\[39999\]"):
            imu.send(times, samples)
        close(imu.send(0, samples[0]).rotation, rz(10))


def test_bad_settings_are_refused_on_opening(client):
    with pytest.raises(InvalidInputError, match="kind"):
        client.integrator(kind="speed")


def test_closing_ends_a_send_that_is_waiting():
    address = f"127.0.0.1:{free_port()}"
    with rotamend.Client(address) as client, client.integrator() as imu:
        threading.Timer(0.2, imu.close).start()
        with pytest.raises(rotamend.RotamendError, match="the stream is closed"):
            imu.send(0, [0, 0, 0])


@pytest.mark.parametrize("what", ["client", "stream"])
def test_closing_is_an_error_for_a_waiting_task_and_no_cancellation(what):
    async def interrupted(address):
        async with rotamend.AsyncClient(address) as client, client.integrator() as imu:
            waiting = asyncio.create_task(
                client.random(1) if what == "client" else imu.send(0, [0, 0, 0])
            )
            await asyncio.sleep(0.1)
            await (client if what == "client" else imu).close()
            await waiting

    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(rotamend.RotamendError, match=f"the {what} is closed"),
    ):
        asyncio.run(interrupted(f"127.0.0.1:{silent.getsockname()[1]}"))


def test_dropped_streams_give_up_their_place():
    async def drop(address):
        async with rotamend.AsyncClient(address, timeout=10) as client:
            return [await client.integrator().send(0, [0, 0, 0]) for _ in range(4)]

    with Server(max_streams=2) as server, server.client(timeout=10) as client:
        assert len([client.integrator().send(0, [0, 0, 0]) for _ in range(4)]) == 4
        assert len(asyncio.run(drop(server.address))) == 4
