"""A server that is short of threads or of address space lives, or exits."""

import contextlib
import resource
import signal

import grpc
import numpy as np
import psutil
import pytest

import rotamend
from rotamend import Status
from rotamend.v1 import algebra_pb2
from tests.servers import Server, idle, patched, wait_until

TASK_LIMIT = """
import threading
start = threading.Thread.start
def limited(thread):
    if threading.active_count() >= 12:
        raise RuntimeError("can't start new thread")
    start(thread)
threading.Thread.start = limited
"""


@contextlib.contextmanager
def open_streams(channel, count):
    streams = [idle(channel, "RepairStream") for _ in range(count)]
    try:
        yield [call for call, _ in streams]
    finally:
        for _, feed in streams:
            feed.put(None)


def test_a_call_without_a_thread_is_shed():
    with Server(command=patched(TASK_LIMIT)) as server, server.channel() as channel:
        with open_streams(channel, 20) as streams:
            assert streams[-1].code() == grpc.StatusCode.UNAVAILABLE
            assert "grpc-retry-pushback-ms" in dict(streams[-1].trailing_metadata())
            assert server.is_serving()
            with (
                server.client(retries=0) as client,
                pytest.raises(rotamend.UnavailableError, match="no more threads"),
            ):
                client.project(np.eye(3))
        with server.client() as client:
            assert client.project(np.eye(3)).status == Status.OK
        with open_streams(channel, 20) as streams:
            streams[-1].code()
            assert server.stop() == 0
    assert len(server.events("cannot start a thread")) == 1


def test_a_real_limit_on_address_space_leaves_no_deaf_process():
    with Server() as server, server.channel() as channel:
        process = psutil.Process(server.process.pid)
        process.rlimit(resource.RLIMIT_AS, (process.memory_info().vms + 100 * 2**20,) * 2)
        with open_streams(channel, 100) as streams:
            wait_until(streams[-1].done)
            assert streams[-1].code() == grpc.StatusCode.UNAVAILABLE
            wait_until(lambda: server.process.poll() is not None or server.is_serving())
            server.process.send_signal(signal.SIGTERM)
            server.process.wait(30)


def test_a_server_whose_accepting_thread_dies_exits():
    fault = """
from rotamend_server.runtime.admission.threads import Threads
def submit(*_):
    raise MemoryError
Threads.submit = submit
"""
    with Server(command=patched(fault)) as server, server.client(retries=0) as client:
        with pytest.raises(rotamend.UnavailableError):
            client.project(np.eye(3))
        assert server.process.wait(30) == 70
        assert (
            "MemoryError" in wait_until(lambda: server.events("a thread has died"))[0]["exception"]
        )


def test_idle_threads_end():
    brief = "from rotamend_server.runtime.admission import threads; threads._IDLE_SECONDS = 0.05"
    with Server(command=patched(brief)) as server, server.channel() as channel:
        count = psutil.Process(server.process.pid).num_threads
        before = count()
        with open_streams(channel, 60):
            wait_until(lambda: count() > before + 50)
        wait_until(lambda: count() < before + 20)
        with server.client(retries=0) as client:
            assert client.project(np.eye(3)).status == Status.OK


def test_a_frozen_worker_is_replaced():
    impatient = "import rotamend_server.runtime.processes.worker_pool as p; p._SILENCE_SECONDS = 10"
    with Server(command=patched(impatient), workers=2) as server:
        frozen = server.events("serving")[0]["pid"]
        psutil.Process(frozen).suspend()
        server.wait_for("serving", 3)
        assert [each["worker"] for each in server.events("frozen")] == [frozen]


def test_work_that_outlasts_the_grace_period_does_not_hold_the_exit():
    stuck = """
import sys, time
from rotamend_server.service import algebra
algebra.random = lambda call: (print("stuck", file=sys.stderr), time.sleep(600))
"""
    with Server(command=patched(stuck), grace_seconds=0.2) as server:
        call = server.stub().Random.future(algebra_pb2.RandomRequest(count=1))
        server.wait_for("stuck")
        assert server.stop() == 0
        assert call.code() == grpc.StatusCode.UNAVAILABLE
