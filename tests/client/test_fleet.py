"""A fleet goes on from its journal, whatever happens to its stream."""

import asyncio
import gc
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import rotamend
from rotamend import DeadlineError, LimitError, Status
from rotamend._fleets.journal import BYTES_FOR_A_STATE
from tests.fleets import SETTINGS, assert_each_as_alone, devices, interleaved, joined
from tests.servers import Server, scrape, wait_until

TABLE = interleaved(devices([f"imu-{k}" for k in range(20)], seconds=8))

# It goes on from the first 500 rows, and takes many messages.
LARGE = joined([TABLE[500:].but(times=TABLE.times[500:] + 9 * k) for k in range(40)])


def hang_up(fleet):
    """As a fork does: the next message finds a new stream, and no error tells of it."""
    fleet._transport._before_fork(cut_off=False)


@pytest.mark.parametrize("asynchronous", [False, True])
def test_a_fleet_moves_on_when_its_server_is_killed(local, asynchronous):
    with Server(metrics_listen="127.0.0.1:0") as a, Server(metrics_listen="127.0.0.1:0") as b:
        addresses = [a.address, b.address]

        def parts():
            for k, part in enumerate(TABLE.cut(500)):
                if k == 25:
                    (holder,) = wait_until(
                        lambda: [s for s in (a, b) if scrape(s, "fleet_devices")]
                    )
                    holder.kill()
                yield part

        async def drive():
            async with rotamend.AsyncClient(addresses) as client, client.fleet(**SETTINGS) as fleet:
                return [await each.sent(fleet) for each in parts()], await fleet.states()

        if asynchronous:
            found, states = asyncio.run(drive())
        else:
            with rotamend.Client(addresses) as client, client.fleet(**SETTINGS) as fleet:
                found, states = [each.sent(fleet) for each in parts()], fleet.states()
        (survivor,) = (each for each in (a, b) if each.process.poll() is None)
        assert scrape(survivor, "items_total") == len(TABLE) - 25 * 500
    assert_each_as_alone(local, TABLE, found, states)


@pytest.mark.parametrize("seed", range(4))
def test_lost_streams_change_nothing_among_joins_drops_and_bad_packets(remote, local, seed):
    def history(client, may_hang_up):
        rng, found, saved = np.random.default_rng(seed), [], {}
        with client.fleet(**SETTINGS) as fleet:
            for k, part in enumerate(parts := TABLE.cut(250)):
                name, draw = f"imu-{rng.integers(20)}", rng.integers(12)
                if rng.random() < 0.3 and may_hang_up:
                    hang_up(fleet)
                if draw == 0:
                    saved = fleet.states()
                elif draw == 1:
                    fleet.drop([name])
                elif draw == 2 and name in saved:
                    fleet.join({name: saved[name]})
                elif draw == 3:
                    part = parts[rng.integers(k + 1)]
                elif draw == 4:
                    part = part.but(times=part.times + 3600 * (part.devices == name))
                part = part.but(times=part.times - 3000 * (part.devices == "imu-3") * (k > 30))
                found.append(part.sent(fleet).rotation.tobytes())
            return found, fleet.states()

    assert history(remote, True) == history(local, False)


def test_a_call_that_runs_out_of_time_takes_no_effect(client, local, monkeypatch):
    with client.fleet(**SETTINGS) as fleet:
        found = [TABLE[:500].sent(fleet)]
        before = fleet.states()
        with monkeypatch.context() as patch:
            patch.setattr(fleet._plans, "_timeout", 0.05)
            with pytest.raises(DeadlineError):
                LARGE.sent(fleet)
        assert fleet.states() == before
        found.append(TABLE[500:].sent(fleet))
    assert_each_as_alone(local, TABLE, found)


def test_a_cancelled_call_takes_no_effect(server, local):
    async def drive():
        async with (
            rotamend.AsyncClient(server.address) as client,
            client.fleet(**SETTINGS) as fleet,
        ):
            found = [await TABLE[:500].sent(fleet)]
            sending = asyncio.ensure_future(LARGE.sent(fleet))
            while not fleet._plans._journal._noted:
                await asyncio.sleep(0)
            sending.cancel()
            found.append(await TABLE[500:].sent(fleet))
            await fleet.join({"copy": (await fleet.states())["imu-0"]})
            await fleet.drop("copy")
            return sending.cancelled(), found, await fleet.states()

    was_cancelled, found, states = asyncio.run(drive())
    assert was_cancelled
    assert_each_as_alone(local, TABLE, found, states)


def test_the_caller_may_use_its_buffers_again(remote, local):
    buffer = TABLE[np.arange(100)]
    with remote.fleet(**SETTINGS) as fleet:
        buffer.sent(fleet)
        buffer.gyro[:] = 1
        hang_up(fleet)
        TABLE[100:].sent(fleet)
        assert fleet.states()["imu-0"] == TABLE[TABLE.devices == "imu-0"].fused(local).state


@pytest.mark.parametrize("count", [1, 50])
def test_the_journal_stays_bounded_also_beside_a_silent_device(remote, count):
    names, still = np.arange(count).repeat(10), np.tile([0, 0, 9.81], (10 * count, 1))
    with remote.fleet(**SETTINGS) as fleet:
        fleet.send("silent", 0, still[0], still[0])
        tracemalloc.start()
        try:
            for k in range(500):
                fleet.send(names, (np.arange(10 * count) % 10 + 10 * k) / 200, 0 * still, still)
            gc.collect()
            held = tracemalloc.get_traced_memory()[0]
        finally:
            tracemalloc.stop()
    # Beside the journal, there are the last messages and Python's caches.
    assert held < (count + 1) * (BYTES_FOR_A_STATE + 8000) + 200_000


def test_small_limits_only_make_more_messages(local):
    with (
        Server(max_message_bytes=20_000, max_reply_bytes=50_000) as server,
        server.client() as client,
        client.fleet(**SETTINGS) as fleet,
    ):
        found = [TABLE[:9000].sent(fleet)]
        fleet.join(fleet.states())
        hang_up(fleet)
        found.append(TABLE[9000:].sent(fleet))
        assert_each_as_alone(local, TABLE, found, fleet.states())


def test_a_fleet_passes_over_a_replica_that_cannot_take_its_replay(local):
    with (
        Server() as large,
        Server(max_items=500) as small,
        rotamend.Client([large.address, small.address]) as client,
        client.fleet(**SETTINGS) as fleet,
    ):
        found = []
        for part in TABLE.cut(5000):
            found.append(part.sent(fleet))
            hang_up(fleet)
        assert_each_as_alone(local, TABLE, found, fleet.states())


def test_a_refused_table_takes_no_effect_even_in_its_first_pieces(local):
    crowded = joined([LARGE[:50_000], *devices(["one too many"])])
    with (
        Server(max_devices=20) as server,
        server.client() as client,
        client.fleet(**SETTINGS) as fleet,
    ):
        with pytest.raises(LimitError):
            crowded.sent(fleet)
        assert_each_as_alone(local, TABLE, [TABLE.sent(fleet)], fleet.states())


def test_threads_may_share_a_fleet(client):
    tables = devices(range(4))
    with client.fleet(**SETTINGS) as fleet, ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda table: [each.sent(fleet) for each in table.cut(20)], tables)
        assert_each_as_alone(client, joined(tables), sum(found, []))  # noqa: RUF017


def test_a_closed_fleet_says_so(client):
    with client.fleet(**SETTINGS) as fleet:
        assert TABLE[:1].sent(fleet).status == Status.CONVERGING
    with pytest.raises(rotamend.RotamendError, match="stream is closed"):
        fleet.states()


@pytest.mark.parametrize(
    "change", [{"world": "up"}, {"time_unit": "ms"}, {"states": [b""]}, {"timeout": "soon"}]
)
def test_a_mistake_in_the_settings_does_not_wait_for_a_message(local, change):
    with pytest.raises(rotamend.InvalidInputError, match=next(iter(change))):
        local.fleet(**SETTINGS | change)
