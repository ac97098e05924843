"""A program that forks: forking.py ADDRESS CASE. It needs only the client, of any supported age."""

import asyncio
import contextlib
import gc
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import grpc.aio
import numpy as np

import rotamend

# What each of two children prints.
CASES = {
    "idle": ["works", "works"],
    "open_feed": ["works", "works"],
    "open_fleet": ["works", "works"],
    "running_feed": ["works", "works"],
    "pool": ["works", "works"],
    "asyncio_closed": ["works", "works"],
    "asyncio_ending": ["works", "works"],
    "shutting_down": ["works", "works"],
    "long_call": ["works", "works"],
    "asyncio_open": ["forked", "forked"],
    "asyncio_error_kept": ["forked", "forked"],
    "others_asyncio": ["forked", "forked"],
    "others_asyncio_after_closing": ["works", "works"],
    "only_imported": ["works", "works"],
}
LARGE = np.tile(np.eye(3), (50_000, 1, 1))


def fork_twice(work, leave=sys.exit):
    for _ in range(2):
        if not (child := os.fork()):
            signal.alarm(30)
            try:
                work()
                print("works", flush=True)
            except rotamend.RotamendError as error:
                print(error.reason, flush=True)
            # By default with all of Python's cleaning up, which must spare the parent's calls.
            leave(0)
        status = os.waitpid(child, 0)[1]
        assert status == 0, f"the child ended with {os.waitstatus_to_exitcode(status)}"


def use(*_):
    assert (client.project(LARGE).rotation == LARGE).all()
    assert (rotamend.Client(address).project(LARGE[0]).rotation == LARGE[0]).all()
    return "works"


def idle():
    use()
    fork_twice(use)
    use()


def open_feed():
    imu = client.integrator(output="rotvec")
    imu.send([0, 1], [[0, 0, 0.5]] * 2)

    def go_on():
        assert np.allclose(imu.send(2, [0, 0, 0.5]).rotation, [0, 0, 1])
        use()

    fork_twice(go_on)
    go_on()


def open_fleet():
    fleet, times, still = client.fleet(world="enu"), np.arange(20) / 100, np.ones((20, 3))
    fleet.send("a", times[:10], still[:10], still[:10])

    def go_on():
        fleet.send("a", times[10:], still[10:], still[10:])
        assert fleet.states() == {"a": client.fuse(times, still, still, world="enu").state}
        use()

    fork_twice(go_on)
    go_on()


def running_feed():
    feed, stop, sent = client.repairer(), threading.Event(), threading.Semaphore(0)

    def send():
        while not stop.is_set():
            feed.send(LARGE[0])
            sent.release()

    (sender := threading.Thread(target=send)).start()
    sent.acquire()
    fork_twice(lambda: feed.send(LARGE[0]))
    assert sender.is_alive()
    stop.set()


def pool():
    with client.repairer() as feed:
        feed.send(LARGE[0])
        with multiprocessing.get_context("fork").Pool(2) as workers:
            print(*workers.map(use, range(2), 1))
        feed.send(LARGE[0])


def long_call():
    """Through a relay that holds up all traffic until both forks are over."""
    with socket.create_server(("127.0.0.1", 0)) as relay, ThreadPoolExecutor(1) as thread:
        waiting = rotamend.Client(f"127.0.0.1:{relay.getsockname()[1]}", retries=0)
        call = thread.submit(waiting.project, LARGE)
        held = relay.accept()
        fork_twice(use, os._exit)
        assert not call.done()
        threading.Thread(target=pass_on, args=[relay], daemon=True).start()
        assert (call.result().rotation == LARGE).all()
        held[0].close()


def pass_on(relay):
    def copy(source, target):
        with contextlib.suppress(OSError):
            while data := source.recv(2**16):
                target.sendall(data)

    while True:
        ends = relay.accept()[0], socket.create_connection(address.split(":"))
        for pair in (ends, ends[::-1]):
            threading.Thread(target=copy, args=pair, daemon=True).start()


async def call():
    async with rotamend.AsyncClient(address) as own:
        await own.project(LARGE[0])
        with contextlib.suppress(rotamend.InvalidInputError):
            await own.repair(2 * LARGE[0])


def asyncio_closed():
    asyncio.run(call())
    fork_twice(lambda: asyncio.run(call()))


def asyncio_ending():
    """The thread that polled for a closed client is slow to end, as on a busy machine."""
    run = threading.Thread.run

    def linger(thread):
        run(thread)
        time.sleep(0.3 * ("_poll_wrapper" in thread.name))

    threading.Thread.run = linger
    asyncio_closed()


def shutting_down():
    """A stand-in for the native thread in which gRPC winds down, as that one is too quick."""
    named, lock = threading.Event(), threading.Lock()

    def wind_down():
        with lock:
            with open(f"/proc/self/task/{threading.get_native_id()}/comm", "w") as name:
                name.write("grpc_shutdown")
            named.set()
            time.sleep(0.3)

    def take_the_lock():
        assert lock.acquire(blocking=False)

    threading.Thread(target=wind_down).start()
    named.wait()
    fork_twice(take_the_lock)


def asyncio_open():
    kept = rotamend.AsyncClient(address)
    asyncio.run(kept.project(LARGE[0]))
    fork_twice(use)
    asyncio.run(kept.project(LARGE[0]))


def asyncio_error_kept():
    """Its traceback holds objects of grpc.aio, although every client is closed."""

    async def fail():
        async with rotamend.AsyncClient(address) as own:
            try:
                await own.repair(2 * LARGE[0])
            except rotamend.InvalidInputError as error:
                return error

    client.close()
    kept = asyncio.run(fail())
    fork_twice(lambda: asyncio.run(call()))
    assert kept.reason == "drift_too_large"


def fork_beside_others_asyncio(work):
    """The program has a channel of its own, which a fork must not wait for."""

    def refuse(*_):
        print("waited", flush=True)

    async def fork_with_channel():
        async with grpc.aio.insecure_channel(address):
            time.sleep = threading.Thread.join = gc.collect = refuse
            fork_twice(work, os._exit)
            os._exit(0)

    asyncio.run(fork_with_channel())


def others_asyncio():
    fork_beside_others_asyncio(use)


def others_asyncio_after_closing():
    use()
    client.close()
    if not os.fork():  # Only the first fork waits for gRPC to finish with the client.
        os._exit(0)
    fork_beside_others_asyncio(lambda: None)


def only_imported():
    fork_beside_others_asyncio(lambda: None)


if __name__ == "__main__":
    signal.alarm(120)
    _, address, case = sys.argv
    client = None if case == "only_imported" else rotamend.Client(address)
    globals()[case]()
