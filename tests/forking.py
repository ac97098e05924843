"""A program that forks: forking.py ADDRESS CASE. It needs only the client, of any supported age."""

import asyncio
import multiprocessing
import os
import signal
import sys
import threading

import numpy as np

import rotamend

# What each of two children prints.
CASES = {
    "idle": ["works", "works"],
    "open_feed": ["works", "works"],
    "running_feed": ["works", "works"],
    "pool": ["works", "works"],
    "asyncio_closed": ["works", "works"],
    "asyncio_open": ["forked", "forked"],
}
LARGE = np.tile(np.eye(3), (50_000, 1, 1))


def fork_twice(work):
    for _ in range(2):
        if not (child := os.fork()):
            signal.alarm(30)
            try:
                work()
                print("works", flush=True)
            except rotamend.RotamendError as error:
                print(error.reason, flush=True)
            # With all of Python's cleaning up, which must not touch the parent's calls.
            sys.exit()
        assert os.waitpid(child, 0)[1] == 0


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


async def call():
    async with rotamend.AsyncClient(address) as own:
        await own.project(LARGE[0])


def asyncio_closed():
    asyncio.run(call())
    fork_twice(lambda: asyncio.run(call()))


def asyncio_open():
    kept = rotamend.AsyncClient(address)
    asyncio.run(kept.project(LARGE[0]))
    fork_twice(lambda: asyncio.run(call()))
    asyncio.run(kept.project(LARGE[0]))


if __name__ == "__main__":
    signal.alarm(120)
    _, address, case = sys.argv
    client = rotamend.Client(address)
    globals()[case]()
