"""`submit` gives what `send` would have, however the samples come to share messages."""

import asyncio
import sys
import threading

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import rotamend
from rotamend import Client, InvalidInputError, _backlog
from rotamend._shared.transport import Pending, client_over
from rotamend_server.service.embedded import InProcess
from tests.servers import Server, free_port, wait_until
from tests.support import poses, random_rotations

RNG = np.random.default_rng(0)


def gyro_script():
    """Good samples, singly and in runs, among every kind of bad or suspect one."""
    script, t = [(1e9, [0, 0, 1])], 0.0
    for k in range(300):
        t += 5.0 if k == 200 else 0.01
        script.append((t, RNG.normal(size=3)))
        if k % 37 == 5:
            script.append((t + np.array([0.002, 0.004]), RNG.normal(size=(2, 3))))
        script += {
            20: [(t, [1, 2, 3])],
            50: [(t + 0.001, [np.nan, 0, 0]), (t - 1, [0, 0, 0])],
            80: [(t + 1e6, [0.1, 0, 0])],
            110: [(t + 0.001, [1, 2])],
            140: [([], np.empty((0, 3)))],
            170: [([t + 0.001, t + 0.002], [[0, 0, 1], [0, np.inf, 0]])],
            230: [([t + 0.001], [900, 0, 0]), (t + 0.002, [0, 900, 0])],
        }.get(k, [])
    return [*script, (t + 1e5, [0, 0, 1])]


def imu_script():
    """The same, and only some samples have a magnetometer's."""
    script = []
    for k, (times, gyro) in enumerate(gyro_script()):
        accel = np.broadcast_to([0.1, 0, 9.8], (*np.shape(times), 3))
        script.append((times, gyro, accel, *[accel[..., ::-1]] * (k % 11 < 4)))
    return script


def quaternion_script():
    q = Rotation.from_rotvec(np.cumsum(RNG.normal(0, 0.3, (120, 3)), axis=0)).as_quat()
    q *= RNG.choice([-1.001, 0.999], (120, 1))
    odd = [np.zeros(4), q[:6].reshape(2, 3, 4), q[:3], Rotation.random(2, 0), np.ones(3)]
    return [(each,) for k in range(120) for each in (q[k], *odd[k // 20 :][: k % 20 == 7])]


def pose_script():
    whole = poses(random_rotations(60).round(3), RNG.normal(size=(60, 3)))
    return [(each[: 3 + k // 7 % 2] * (1 + (k == 30)),) for k, each in enumerate(whole)]


CASES = {
    "rates": ("integrator", {"output": "quat_xyzw", "max_gap": 1}, gyro_script()),
    "increments": ("integrator", {"kind": "increment", "initial": np.eye(3)}, gyro_script()),
    "imu": ("fuser", {"world": "ned", "initial": np.eye(3)}, imu_script()),
    "flagged imu": ("fuser", {"world": "enu", "on_invalid": "flag"}, imu_script()),
    "signs": ("repairer", {"format": "quat_wxyz", "continuous": True}, quaternion_script()),
    "flagged": ("repairer", {"format": "quat_xyzw", "on_invalid": "flag"}, quaternion_script()),
    "poses": ("repairer", {"format": "pose"}, pose_script()),
}


def outcome(get, *arguments):
    try:
        fields = vars(get(*arguments)).items()
    except InvalidInputError as error:
        return error.reason, str(error)
    return {name: (type(each), np.shape(each), np.asarray(each).tobytes()) for name, each in fields}


def sent(client, case):
    kind, settings, script = CASES[case]
    with getattr(client, kind)(**settings) as feed:
        found = [outcome(feed.send, *each) for each in script]
    assert {type(each) for each in found} == {tuple, dict}
    return found


def submitted(client, case):
    kind, settings, script = CASES[case]
    with getattr(client, kind)(**settings) as feed:
        futures = [feed.submit(*each) for each in script]
    return [outcome(each.result, 0) for each in futures]


class Gated(InProcess):
    """Counts messages, holds them until `open` is set, and may act as an older server."""

    def __init__(self, *, old=False):
        super().__init__(threads=1)
        self.open, self.messages, self.old = threading.Event(), 0, old

    def stream(self):
        return self

    def start(self, *arguments):
        self.open.wait()
        self.messages += 1
        reply = super().start(*arguments).result()
        if self.old:
            reply.message.ClearField("states")
        return Pending(lambda: reply)


@pytest.mark.parametrize("case", CASES)
def test_results_and_errors_are_those_of_send(client, case):
    assert submitted(client, case) == sent(client, case)


@pytest.mark.parametrize("case", CASES)
def test_so_are_those_of_asyncio(server, local, case):
    kind, settings, script = CASES[case]

    async def main():
        async with rotamend.AsyncClient(server.address) as client:
            async with getattr(client, kind)(**settings) as feed:
                futures = [feed.submit(*each) for each in script]
            return [outcome(each.result) for each in futures]

    assert asyncio.run(main()) == sent(local, case)


@pytest.mark.parametrize("old", [False, True])
def test_samples_that_wait_share_a_message_unless_the_server_is_too_old(local, old):
    server, rate = Gated(old=old), np.zeros(3)
    with client_over(Client, server).integrator() as imu, local.integrator() as twin:
        futures, expected = [], []
        for k in range(100):
            rate[:] = k / 100
            futures.append(imu.submit(k / 100, rate))
            expected.append(outcome(twin.send, k / 100, rate))
        assert not any(each.done() or each.cancel() for each in futures)
        server.open.set()
        assert outcome(imu.send, 1.0, rate) == outcome(twin.send, 1.0, rate)
        assert [outcome(each.result, 0) for each in futures] == expected
    assert server.messages > 100 if old else server.messages <= 3


def test_a_server_with_small_limits_changes_nothing(local):
    with Server(max_items=7) as server, server.client() as client:
        assert submitted(client, "rates") == sent(local, "rates")


def test_a_restart_loses_and_repeats_nothing(local):
    address, times, rates = (
        f"127.0.0.1:{free_port()}",
        np.arange(6000) / 1000,
        RNG.random((6000, 3)),
    )
    with Server(address) as first, rotamend.Client(address) as client, client.integrator() as imu:
        futures = [imu.submit(*each) for each in zip(times[:3000], rates, strict=False)]
        futures[10].result()
        first.kill()
        futures += [imu.submit(*each) for each in zip(times[3000:], rates[3000:], strict=True)]
        with Server(address):
            found = np.array([each.result().rotation for each in futures])
    expected = local.integrate(times, rates)
    assert (found.tobytes(), imu.state) == (expected.rotation.tobytes(), expected.state)


def test_without_a_server_every_future_fails_and_the_state_stays():
    client = rotamend.Client(f"127.0.0.1:{free_port()}")
    with client.integrator(timeout=0.2) as imu:
        futures = [imu.submit(k, [0, 0, 1]) for k in range(50)]
    kinds = {type(each.exception(0)) for each in futures}
    assert kinds <= {rotamend.UnavailableError, rotamend.DeadlineError}
    assert imu.state is None
    with pytest.raises(rotamend.RotamendError, match="closed"):
        imu.submit(50, [0, 0, 1])


def test_a_full_queue_holds_a_thread_up(monkeypatch):
    monkeypatch.setattr(_backlog, "MOST_WAITING", 10)
    server, futures = Gated(), []
    with client_over(Client, server).repairer() as feed:
        sensor = threading.Thread(
            target=lambda: futures.extend(feed.submit(np.eye(3)) for _ in range(30))
        )
        sensor.start()
        sensor.join(0.3)
        assert len(futures) <= 10
        server.open.set()
        sensor.join()
    assert [each.result(0).drift for each in futures] == [0] * 30


def test_a_full_queue_refuses_a_task_and_a_cancelled_sample_still_counts(server, monkeypatch):
    monkeypatch.setattr(_backlog, "MOST_WAITING", 3)

    async def main():
        async with (
            rotamend.AsyncClient(server.address) as client,
            client.integrator(output="rotvec") as imu,
        ):
            futures = [imu.submit(t, [0, 0, rate]) for t, rate in enumerate([0, 1, 0])]
            with pytest.raises(rotamend.RotamendError) as refusal:
                imu.submit(3, [0, 0, 0])
            futures[1].cancel()
            return refusal.value.reason, (await imu.send(3, [0, 0, 0])).rotation[2]

    assert asyncio.run(main()) == ("queue_full", pytest.approx(1))


def test_a_callback_may_use_its_feed_or_exit():
    server, later = Gated(), []
    imu = client_over(Client, server).integrator()
    futures = [imu.submit([[], 0, 1, 2][k], np.zeros((min(k, 1), 3))) for k in range(4)]
    futures[0].add_done_callback(lambda _: later.extend([imu.send(3, [0, 0, 0]), imu.close()]))
    futures[1].add_done_callback(sys.exit)
    server.open.set()
    wait_until(lambda: later)
    assert [each.exception(0) for each in futures] == [None] * 4


def test_closing_without_a_server_waits_for_one_timeout_only():
    class Dead(Gated):
        def start(self, *arguments):
            super().start(*arguments)
            raise rotamend.DeadlineError("no answer")

    server = Dead()
    with client_over(Client, server).repairer() as feed:
        futures = [feed.submit(np.eye(3)) for _ in range(9000)]
        threading.Timer(0.2, server.open.set).start()
    assert all(isinstance(each.exception(0), rotamend.DeadlineError) for each in futures)
    assert server.messages <= 2


def test_ctrl_c_does_not_wait_for_the_backlog():
    server = Gated()
    feed = client_over(Client, server).repairer()
    future = feed.submit(np.eye(3))
    with pytest.raises(KeyboardInterrupt), feed:
        raise KeyboardInterrupt
    server.open.set()
    assert future.exception(10).reason == "closed"


def test_tasks_keep_their_order_and_no_future_outlives_its_sender(server):
    async def main():
        async with rotamend.AsyncClient(server.address) as client, client.integrator() as imu:
            imu.submit(0, [0, 0, 1])
            sending = asyncio.create_task(imu.send(1, [0, 0, 1]))
            await asyncio.sleep(0)
            await asyncio.gather(sending, imu.submit(2, [0, 0, 1]))
            await asyncio.sleep(0.01)
            future = imu.submit(3, [0, 0, 1])
            for task in asyncio.all_tasks() - {asyncio.current_task()}:
                task.cancel()
            await asyncio.wait([future], timeout=10)
            return future.cancelled()

    assert asyncio.run(main())
