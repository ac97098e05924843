"""Messages that have not been admitted count against a bound."""

from collections import Counter

import grpc
import numpy as np
import pytest

from rotamend import Status
from rotamend_server.runtime.settings import Settings
from tests.flood import flood, manifest
from tests.servers import Server, idle, memory_of, patched, scrape, wait_until

MEBIBYTE = 2**20


def test_the_manifests_settings_fit_its_limit():
    env, limit = manifest()
    names = "max_bytes_in_flight", "max_unread_bytes"
    settings = Settings(**{name: int(env[f"ROTAMEND_{name.upper()}"]) for name in names})
    assert "ROTAMEND_WORKERS" not in env
    assert settings.most_memory() <= limit


@pytest.mark.integration
def test_the_manifests_settings_hold_its_limit_under_a_flood():
    env, limit = manifest()
    with Server(env=env) as server:
        codes = Counter(call.code().name for call in flood(server, 100, 60_000_000))
        assert memory_of(server.process.pid) < limit
    assert codes.keys() == {"OK", "UNAVAILABLE"}


def test_large_senders_are_shed_and_feeds_are_not():
    room = {"max_bytes_in_flight": 128 * MEBIBYTE, "max_unread_bytes": 64 * MEBIBYTE}
    with (
        Server(metrics_listen="127.0.0.1:0", **room) as server,
        server.client() as client,
        client.repairer() as feed,
    ):
        feed.send(np.eye(3))
        calls = flood(server, 150, 10_000_000)
        assert memory_of(server.process.pid) < Settings(**room).most_memory()
        shed = [call for call in calls if call.code() != grpc.StatusCode.OK]
        assert 0 < len(shed) < len(calls)
        assert {call.code() for call in shed} == {grpc.StatusCode.UNAVAILABLE}
        assert all("--max-unread-bytes" in call.details() for call in shed)
        assert scrape(server, "calls_total", code="UNAVAILABLE") == len(shed)
        wait_until(lambda: scrape(server, "bytes_in_flight") == 0)
        wait_until(lambda: scrape(server, "open_streams") == 1)
        assert feed.send(np.eye(3)).status == Status.OK
        assert [call.code() for call in flood(server, 2, 10_000_000)] == [grpc.StatusCode.OK] * 2


def test_a_stream_that_ends_while_it_is_chosen_does_not_count_as_shed():
    slow_choice = """
import time
from rotamend_server.runtime.admission.load_shedding import LoadShedder
from rotamend_server.runtime.telemetry import logs
def choose(self, senders):
    if senders:
        logs.event(30, "chosen")
        while any(each.context.is_active() for each in senders):
            time.sleep(0.01)
    return list(senders)
LoadShedder.calls_to_shed = choose
"""
    with (
        Server(command=patched(slow_choice), metrics_listen="127.0.0.1:0") as server,
        server.channel() as channel,
    ):
        call, feed = idle(channel, "RepairStream")
        server.wait_for("chosen")
        feed.put(None)
        assert call.code() == grpc.StatusCode.OK
        # The next choice shows that the first round is over.
        idle_call, _ = idle(channel, "RepairStream")
        server.wait_for("chosen", 2)
        assert scrape(server, "calls_total", code="UNAVAILABLE") == 0
        idle_call.cancel()


def test_settings_beyond_a_cgroups_limit_are_warned_of():
    small = "from rotamend_server import machine; machine.memory_limit = lambda: 2**30"
    with Server(command=patched(small)) as server:
        assert server.events("the settings allow 4096 MiB, but the cgroup only 1024")
