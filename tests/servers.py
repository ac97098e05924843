"""Real server processes on loopback, for tests and benchmarks."""

import json
import os
import queue
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from pathlib import Path

import grpc
import psutil
from grpc_health.v1 import health_pb2, health_pb2_grpc
from prometheus_client.parser import text_string_to_metric_families

import rotamend
from rotamend._shared.wire import SERVICE
from rotamend.v1 import service_pb2_grpc

COMMAND = [sys.executable, "-m", "rotamend_server"]


def patched(code):
    """The command, in a process that has run this code first."""
    return [sys.executable, "-c", f"{code}\nfrom rotamend_server.cli.main import main; main()"]


def memory_of(pid, field="VmHWM"):
    """Resident bytes: at their peak, or now with "VmRSS"."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(field))


def samples(server):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://{server.events('metrics')[0]['address']}/metrics") as page:
        families = text_string_to_metric_families(page.read().decode())
        return [sample for family in families for sample in family.samples]


def scrape(server, name, **labels):
    return sum(
        each.value
        for each in samples(server)
        if each.name == f"rotamend_{name}" and labels.items() <= each.labels.items()
    )


def idle(channel, rpc, **options):
    """A call that has started but sends nothing, and the queue that feeds it."""
    feed = queue.SimpleQueue()
    return channel.stream_stream(f"/{SERVICE}/{rpc}")(iter(feed.get, None), **options), feed


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return found


class Server:
    """`rotamend serve`, started and ready. Keywords become its flags."""

    def __init__(self, listen="127.0.0.1:0", env=None, command=COMMAND, ready=True, **settings):
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
        self.process = subprocess.Popen(
            [*command, "serve", f"--listen={listen}", *flags],
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | (env or {}),
        )
        self.log = []
        threading.Thread(target=lambda: self.log.extend(self.process.stderr), daemon=True).start()
        self.address = listen
        if ready:
            try:
                self.address = self.wait_for("serving", settings.get("workers", 1))[0]["address"]
            except BaseException:
                self.stop()
                raise

    def events(self, message):
        entries = [json.loads(line) for line in list(self.log) if line.startswith("{")]
        return [entry for entry in entries if message in entry["message"]]

    def wait_for(self, message, count=1):
        wait_until(
            lambda: len(self.events(message)) >= count or self.process.poll() is not None, 300
        )
        assert len(self.events(message)) >= count, "".join(self.log)
        return self.events(message)

    def wait_for_children(self, word, recursive=False):
        """Those of the server's processes that have this word in their command."""
        children = psutil.Process(self.process.pid).children
        return wait_until(
            lambda: [each for each in children(recursive) if word in str(each.cmdline())]
        )

    def is_serving(self):
        with self.channel() as channel:
            check = health_pb2_grpc.HealthStub(channel).Check
            call = check.future(health_pb2.HealthCheckRequest(), timeout=10)
            return not call.exception() and call.result().status == call.result().SERVING

    def client(self, **options):
        return rotamend.Client(self.address, **options)

    def channel(self, *options):
        local = [("grpc.use_local_subchannel_pool", 1), ("grpc.max_receive_message_length", -1)]
        return grpc.insecure_channel(self.address, [*local, *options])

    def stub(self):
        return service_pb2_grpc.RotationServiceStub(self.channel())

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        try:
            return self.process.wait(30)
        finally:
            self.kill()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
