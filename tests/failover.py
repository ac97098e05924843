"""Three replicas behind the real Envoy, with the shipped configuration moved to loopback."""

import itertools
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import yaml

import rotamend
import rotamend_server
from tests.fleets import SETTINGS, assert_each_as_alone, devices, interleaved
from tests.servers import Server, free_port, scrape, wait_until
from tests.support import ROOT, same_bits, tool
from tools.gateway import local_config

# Envoy has noticed a change of health after this long.
_HEALTH_CHECK_SECONDS = 2.5


def gateway_container():
    deployment = next(yaml.safe_load_all((ROOT / "deploy/kubernetes/gateway.yaml").read_text()))
    return deployment["spec"]["template"]["spec"]["containers"][0]


class Cluster(ExitStack):
    """Replicas and their Envoy, started and ready. Keywords become the replicas' flags."""

    def __init__(self, count=3, origins=None, **settings):
        super().__init__()
        self._settings, self._ports = settings, [free_port() for _ in range(count)]
        self.replicas = [None] * count
        port, self.admin_port = free_port(), free_port()
        self.address = f"127.0.0.1:{port}"
        config = local_config(port, self._ports, self.admin_port, origins)
        flags = [*gateway_container()["args"], "--config-yaml", config, "-l", "error"]
        try:
            for number in range(count):
                self.start(number)
            self.envoy = self.enter_context(subprocess.Popen([tool("envoy"), *flags]))
            self.callback(self.envoy.terminate)
            wait_until(
                lambda: _answers(self.client(token=settings.get("env", {}).get("ROTAMEND_TOKEN")))
            )
        except BaseException:
            self.close()
            raise

    def start(self, number, **changes):
        server = Server(f"127.0.0.1:{self._ports[number]}", **self._settings | changes)
        self.replicas[number] = self.enter_context(server)

    channel = Server.channel

    def client(self, **options):
        return self.enter_context(rotamend.Client(self.address, **options))


def run_failover(seconds):
    """Under load, kill two replicas at once, bring one back, and restart the third.

    The callers have no retries of their own, and any failure or changed bit raises. Returns how
    many calls and stream messages were answered, and the longest wait for a call.
    """
    local = rotamend_server.embedded()
    batches = [np.random.default_rng(n).normal(size=(n, 3, 3)) for n in (1, 500, 30_000)]
    done, deadline = threading.Event(), time.monotonic() + 120 + 3 * seconds

    def running():
        return not done.is_set() and time.monotonic() < deadline

    def call(client, matrices):
        expected, waits = local.project(matrices).rotation, []
        while running():
            start = time.perf_counter()
            found = client.project(matrices).rotation
            waits.append(time.perf_counter() - start)
            same_bits(found, expected)
        return waits

    def feed(client):
        with client.integrator() as imu:
            for count in itertools.takewhile(lambda _: running(), itertools.count(1)):
                last = imu.send(count / 100, np.sin([count, 2 * count, 3])).rotation
        steps = np.arange(1, count + 1)
        rates = [np.sin([k, 2 * k, 3]) for k in steps]
        same_bits(last, local.integrate(steps / 100, rates).rotation[-1])
        return count

    with Cluster(drain_seconds=2) as cluster:
        client, pool = cluster.client(retries=0), cluster.enter_context(ThreadPoolExecutor(6))
        cluster.callback(done.set)
        callers = [pool.submit(call, client, each) for each in batches]
        feeds = [pool.submit(feed, client) for _ in range(3)]

        time.sleep(seconds)
        for replica in cluster.replicas[:2]:
            replica.process.kill()
        time.sleep(seconds + _HEALTH_CHECK_SECONDS)
        cluster.start(0)
        time.sleep(_HEALTH_CHECK_SECONDS)
        assert cluster.replicas[2].stop() == 0
        cluster.start(2)
        time.sleep(seconds)
        done.set()
        waits = [wait for each in callers for wait in each.result()]
        return len(waits), sum(each.result() for each in feeds), max(waits)


def run_freeze():
    """Stop the replica that has a feed, without closing its sockets. Returns the feed's wait."""
    times, rates = np.arange(3) / 100, np.eye(3)
    with Cluster(metrics_listen="127.0.0.1:0") as cluster, cluster.client().integrator() as imu:
        imu.send(times[:2], rates[:2])
        (holder,) = wait_until(lambda: [r for r in cluster.replicas if scrape(r, "open_streams")])
        holder.process.send_signal(signal.SIGSTOP)
        cluster.callback(holder.kill)
        start = time.perf_counter()
        last = imu.send(times[2], rates[2]).rotation
        waited = time.perf_counter() - start
    same_bits(last, rotamend_server.embedded().integrate(times, rates).rotation[-1])
    return waited


def run_fleet_failover():
    """Kill the replica that has a fleet, and then the next, in the middle of a message.

    Any failure or changed bit raises. Returns the longest wait for a table.
    """
    table, found, waits = interleaved(devices(range(200), seconds=10)), [], []
    with Cluster(metrics_listen="127.0.0.1:0") as cluster:
        alive = list(cluster.replicas)
        with cluster.client().fleet(**SETTINGS) as fleet:
            for k, part in enumerate(table.cut(4000)):
                if k in (20, 40):
                    (holder,) = wait_until(lambda: [r for r in alive if scrape(r, "fleet_devices")])
                    alive.remove(holder)
                    holder.process.send_signal(signal.SIGSTOP)
                    threading.Timer(0.1, holder.kill).start()
                start = time.perf_counter()
                found.append(part.sent(fleet))
                waits.append(time.perf_counter() - start)
            states = fleet.states()
            assert wait_until(lambda: scrape(alive[0], "fleet_devices")) == 200
    assert_each_as_alone(rotamend_server.embedded(), table, found, states)
    return max(waits)


def _answers(client):
    try:
        return client.random(1) is not None
    except rotamend.UnavailableError:
        return False
