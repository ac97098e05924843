"""What fleets hold of a server, and what its metrics tell of them."""

import numpy as np
import pytest

from rotamend import LimitError, UnavailableError
from tests.fleets import SETTINGS
from tests.servers import Server, memory_of, scrape, wait_until

MEBIBYTE = 2**20


def send(fleet, devices, times=0.0):
    still = np.tile([0, 0, 9.81], (len(devices), 1))
    return fleet.send(devices, times + np.zeros(len(devices)), 0 * still, still)


def test_the_limit_on_devices_holds_for_all_of_a_workers_fleets():
    with (
        Server(max_devices=10, metrics_listen="127.0.0.1:0") as server,
        server.client() as client,
        client.fleet(timeout=1, **SETTINGS) as second,
    ):
        with client.fleet(**SETTINGS) as first:
            send(first, range(10))
            with pytest.raises(LimitError, match=r"needs 11, .*--max-devices") as refusal:
                send(first, range(11), 1)
            assert (refusal.value.setting, refusal.value.allowed) == ("max_devices", 10)
            first.drop(range(3))
            assert not np.isnan(send(first, range(3, 11), 1).rotation).any()
            wait_until(lambda: scrape(server, "fleet_devices") == 8)
            with pytest.raises(UnavailableError, match="at the limit max_devices = 10"):
                send(second, range(3))
        assert len(send(second, range(10)).status) == 10


def test_filters_count_against_the_memory_limit():
    with (
        Server(max_bytes_in_flight=128 * MEBIBYTE, metrics_listen="127.0.0.1:0") as server,
        server.client() as client,
    ):
        with client.fleet(**SETTINGS) as fleet:
            send(fleet, [0])
            before = memory_of(server.process.pid, "VmRSS")
            # After a leap, each device also has a copy of its filter.
            for times in 0, 3600:
                send(fleet, range(4000), times)
            grown = memory_of(server.process.pid, "VmRSS") - before
            wait_until(lambda: scrape(server, "fleet_devices") == 4000)
            assert 0.8 * grown < scrape(server, "bytes_in_flight") < 1.5 * grown
            with pytest.raises(LimitError, match="--max-bytes-in-flight"):
                send(fleet, range(6000), 3601)
            assert len(fleet.states()) == 4000
        wait_until(
            lambda: scrape(server, "bytes_in_flight") == scrape(server, "fleet_devices") == 0
        )


def test_a_message_does_not_wait_for_memory_that_another_fleet_keeps():
    with (
        Server(max_bytes_in_flight=64 * MEBIBYTE) as server,
        server.client(timeout=20) as client,
        client.fleet(**SETTINGS) as first,
        client.fleet(**SETTINGS) as second,
    ):
        for fleet in first, second:
            send(fleet, range(1100))
        found = send(first, np.arange(1100).repeat(20), np.tile(np.arange(1, 21), 1100) / 100)
    assert np.isfinite(found.rotation).all()


def test_metrics_count_skipped_samples_and_restarts():
    with (
        Server(metrics_listen="127.0.0.1:0") as server,
        server.client() as client,
        client.fleet(**SETTINGS) as fleet,
    ):
        send(fleet, [1, 1, 1], 5000)
        send(fleet, [1] * 20, np.arange(20) / 32)
        counts = [
            scrape(server, "items_total", rpc="FleetStream", status=each)
            for each in ("SKIPPED", "RESTARTED")
        ]
    assert counts == [2 + 16, 1]
