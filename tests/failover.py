"""Three replicas behind the real Envoy, with the shipped configuration moved to loopback."""

import itertools
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import yaml

import rotamend
import rotamend_server
from tests.servers import Server, free_port, wait_until
from tests.support import ROOT, same_bits, tool


def envoy_config(port, replicas):
    config = yaml.safe_load((ROOT / "deploy" / "envoy.yaml").read_text())
    del config["admin"]

    def address(number):
        return {"socket_address": {"address": "127.0.0.1", "port_value": number}}

    (listener,), (cluster,) = config["static_resources"].values()
    listener["address"] = address(port)
    endpoints = [{"endpoint": {"address": address(each)}} for each in replicas]
    cluster["load_assignment"]["endpoints"][0]["lb_endpoints"] = endpoints
    return yaml.safe_dump(config)


def run_failover(seconds):
    """Kill one replica and restart another under load. Any failure or changed bit raises.

    Returns how many calls and stream messages were answered, and the longest wait for a call.
    """
    ports, port, local = [free_port() for _ in range(3)], free_port(), rotamend_server.embedded()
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

    with ExitStack() as stack:

        def start(k):
            return stack.enter_context(Server(f"127.0.0.1:{ports[k]}", drain_seconds=2))

        replicas = [start(k) for k in range(3)]
        flags = ["--config-yaml", envoy_config(port, ports), "--disable-hot-restart", "-l", "error"]
        envoy = stack.enter_context(subprocess.Popen([tool("envoy"), *flags]))
        stack.callback(envoy.terminate)
        client = stack.enter_context(rotamend.Client(f"127.0.0.1:{port}"))
        wait_until(lambda: envoy.poll() is not None or _answers(client))
        pool = stack.enter_context(ThreadPoolExecutor(6))
        stack.callback(done.set)
        callers = [pool.submit(call, client, each) for each in batches]
        feeds = [pool.submit(feed, client) for _ in range(3)]

        time.sleep(seconds)
        replicas[0].kill()
        time.sleep(seconds)
        assert replicas[1].stop() == 0
        start(1)
        time.sleep(seconds)
        done.set()
        waits = [wait for each in callers for wait in each.result()]
        return len(waits), sum(each.result() for each in feeds), max(waits)


def _answers(client):
    try:
        return client.random(1) is not None
    except rotamend.UnavailableError:
        return False
