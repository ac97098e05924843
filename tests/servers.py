"""Real server processes on loopback, for tests and benchmarks."""

import json
import os
import socket
import subprocess
import sys
import threading
import time

import grpc

import rotamend
from rotamend.v1 import service_pb2_grpc

COMMAND = [sys.executable, "-m", "rotamend_server"]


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
