import asyncio
import inspect
import pickle
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import rotamend
from rotamend import InvalidInputError, Status
from rotamend.v1 import common_pb2
from rotamend_server.kernels.foundations import codes
from tests.servers import Server, free_port
from tests.support import Q, close, random_rotations, rz, same_bits

TURNS = random_rotations(6)
TIMES = np.arange(6.0)
POINTS = np.random.default_rng(0).normal(size=(6, 3))
CALLS = {
    "project": ([2 * TURNS], {"stretch": True}),
    "repair": ([TURNS.round(3)], {}),
    "inspect": ([TURNS], {}),
    "align": ([POINTS, POINTS @ TURNS[0]], {"covariance": True, "inlier_threshold": 0.1}),
    "average": ([TURNS], {"method": "median"}),
    "convert": ([TURNS], {"output": "rotvec"}),
    "compose": ([TURNS, TURNS[0]], {}),
    "apply": ([TURNS, POINTS], {}),
    "power": ([TURNS, 0.3], {}),
    "distance": ([TURNS, TURNS[0]], {}),
    "between": ([POINTS, POINTS[0]], {}),
    "decompose": ([TURNS], {"method": "planes"}),
    "random": ([6], {"seed": 1}),
    "interpolate": ([TIMES, TURNS, TIMES / 2], {"positions": POINTS, "derivatives": True}),
    "slerp": ([TURNS, TURNS[0], 0.3], {}),
    "integrate": ([TIMES, POINTS], {}),
    "fuse": ([TIMES, POINTS, POINTS], {"world": "ned"}),
    "calibrate": ([TIMES, TURNS, TIMES, TURNS @ TURNS[0]], {"max_offset": 0}),
    "reconcile": ([[[k, (k + 1) % 6] for k in range(6)], TURNS], {"inlier_threshold": 1}),
    "calibrate_pairs": ([TURNS, TURNS @ TURNS[0]], {"model": "rotation", "format": "matrix"}),
    "calibrate_mag": ([Rotation.random(50, 0).apply([0, 1, -2])], {}),
    "calibrate_gyro": ([TIMES, POINTS, TIMES, TURNS], {"max_offset": 0}),
}


@pytest.mark.parametrize("name", CALLS)
def test_embedded_blocking_and_async_give_the_same_bits(local, remote, server, name):
    args, options = CALLS[name]

    async def call():
        async with rotamend.AsyncClient(server.address) as client:
            return await getattr(client, name)(*args, **options)

    expected = getattr(local, name)(*args, **options)
    for result in (getattr(remote, name)(*args, **options), asyncio.run(call())):
        for field, value in vars(expected).items():
            found = getattr(result, field)
            assert type(found) is type(value)
            assert value is None or np.asarray(found).tobytes() == np.asarray(value).tobytes()
            assert not isinstance(found, np.ndarray) or (
                found.flags.writeable and found.flags.aligned
            )


@pytest.mark.parametrize(
    "name", [name for name in sorted(CALLS) if name[:9] not in ("calibrate", "reconcile")]
)
def test_an_empty_batch_gives_an_empty_result(client, name):
    args, options = CALLS[name]
    if name in ("align", "average"):
        args = [each[None][:0] for each in args]
    else:
        cut = (
            slice(2, 3)
            if name == "interpolate"
            else slice(0, {"integrate": 2, "apply": 2, "fuse": 3}.get(name, 1))
        )
        args = list(args)
        args[cut] = [0 if name == "random" else each[:0] for each in args[cut]]
    result = getattr(client, name)(*args, **options)
    assert result.status.shape == (0,)
    assert all(len(each) == 0 for each in vars(result).values() if isinstance(each, np.ndarray))


def test_results_keep_the_batch_shape(client):
    assert client.project(TURNS.reshape(2, 1, 3, 3, 3)).distance.shape == (2, 1, 3)
    single = client.project(TURNS[0], output="quat_xyzw")
    assert (single.rotation.shape, single.distance.shape, single.status.shape) == ((4,), (), ())
    assert client.project([]).rotation.shape == (0, 3, 3)


def test_any_array_like_will_do(client):
    matrices = np.arange(36).reshape(4, 3, 3) % 7
    expected = client.project(matrices.astype(float)).rotation
    for given in (
        matrices,
        matrices.tolist(),
        matrices.astype("f4"),
        matrices.astype(">f8"),
        matrices.astype(object),
        np.asfortranarray(matrices, float),
        matrices.repeat(2, 0).astype(float)[::2],
        np.frombuffer(b"\0" + matrices.astype(float).tobytes(), offset=1).reshape(4, 3, 3),
    ):
        same_bits(client.project(given).rotation, expected)
    turns = Rotation.from_matrix(TURNS)
    for given in (turns, list(turns)):
        close(client.project(given).rotation, TURNS)
        close(client.repair(given, format="rotvec").rotation, turns.as_rotvec())
    masked = np.ma.masked_equal(matrices, 6)
    assert (client.project(masked, on_invalid="flag").status == Status.INVALID).all()


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        (
            np.ones((5, 4)),
            {},
            r"rotations: format 'matrix' needs shape \(..., n, n\).*not \(5, 4\)",
        ),
        (np.eye(65), {}, "n from 2 to 64"),
        (np.eye(3), {"format": "pose"}, r"\(..., 3, 4\) or \(..., 4, 4\)"),
        (1.0, Q, r"needs shape \(..., 4\)"),
        ([[1, 0], [0]], {}, "not a rectangular array"),
        (np.eye(3) * 1j, {}, "real numbers, not complex"),
        ([["1", "0"], ["0", "1"]], {}, "real numbers"),
        (None, {}, "real numbers"),
        (np.eye(3), {"method": "best"}, "method: must be one of 'closest'"),
        (np.eye(3), {"output": "euler"}, "output: must be one of"),
        (np.eye(3), {"tolerance": -1}, "tolerance: must be zero or more"),
        (np.eye(3), {"max_drift": np.nan}, "max_drift: must be zero or more"),
        (np.eye(3), {"max_drift": "much"}, "max_drift: cannot be 'much'"),
        (np.eye(3), {"timeout": -1}, "timeout: must be a number of seconds"),
    ],
)
def test_bad_arguments_name_their_cause(client, given, options, message):
    with pytest.raises(InvalidInputError, match=message) as refusal:
        client.repair(given, **options)
    assert isinstance(refusal.value, ValueError)
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


def test_a_large_batch_is_split_and_its_errors_keep_their_place(local, remote, server):
    matrices = np.random.default_rng(0).normal(size=(3, 100_000, 3, 3))
    expected = local.project(matrices).rotation
    same_bits(remote.project(matrices).rotation, expected)

    async def call():
        async with rotamend.AsyncClient(server.address) as client:
            return await client.project(matrices)

    same_bits(asyncio.run(call()).rotation, expected)
    matrices[1, 77_777], matrices[2, -1], matrices[2, 5] = np.nan, np.inf, np.inf
    for project in (
        lambda: local.project(matrices),
        lambda: remote.project(matrices),
        lambda: asyncio.run(call()),
    ):
        with pytest.raises(
            InvalidInputError, match=r"matrices\[1, 77777\]: .*\(3 items"
        ) as refusal:
            project()
        assert (refusal.value.index, refusal.value.count) == ((1, 77_777), 3)


def test_ragged_problems_are_split_between_problems(local, remote):
    rng = np.random.default_rng(0)
    sources = [rng.normal(size=(count, 3)) for count in rng.integers(4, 3000, 40)]
    targets = [each @ rz(10).T for each in sources]
    for each in targets:
        each[len(each) // 2] += 9
    fit = remote.align(sources, targets, inlier_threshold=0.1)
    assert [np.flatnonzero(~each).tolist() for each in fit.inliers] == [
        [len(each) // 2] for each in sources
    ]
    targets[33][0] = np.nan
    with pytest.raises(InvalidInputError, match=r"target\[33\]"):
        remote.align(sources, targets)


def test_repr_shows_items_that_are_not_ok(local):
    assert "status=<1 OK, 1 REFLECTED>" in repr(local.project([np.eye(3), np.diag([3, 2, -1])]))


def test_statuses_agree_everywhere():
    for status in Status:
        assert (
            status
            == getattr(codes, status.name)
            == common_pb2.Status.Value(f"STATUS_{status.name}")
        )
    assert len(common_pb2.Status.keys()) == len(Status) + 1


def test_methods_have_real_signatures_and_documentation():
    for name in CALLS:
        blocking, awaitable = (
            getattr(kind, name) for kind in (rotamend.Client, rotamend.AsyncClient)
        )
        assert inspect.signature(blocking) == inspect.signature(awaitable)
        assert inspect.iscoroutinefunction(awaitable)
        assert "timeout" in inspect.signature(blocking).parameters
        assert blocking.__doc__


def test_threads_share_a_client(client):
    batches = np.random.default_rng(0).normal(size=(16, 9000, 3, 3))
    with ThreadPoolExecutor(4) as pool:
        found = [fit.rotation for fit in pool.map(client.project, batches)]
    same_bits(found, client.project(batches).rotation)


def test_a_refused_connection_says_what_to_check():
    address = f"127.0.0.1:{free_port()}"
    advice = rf"{address} is unavailable: check that `rotamend serve`"
    with (
        rotamend.Client(address, retries=1) as client,
        pytest.raises(rotamend.UnavailableError, match=advice),
    ):
        client.project(TURNS)

    async def call():
        async with rotamend.AsyncClient(address, retries=1) as client:
            await client.project(TURNS)

    with pytest.raises(rotamend.UnavailableError, match=advice):
        asyncio.run(call())
    with pytest.raises(rotamend.RotamendError, match="closed"):
        client.project(TURNS)


def test_a_dead_address_is_skipped(server):
    with rotamend.Client([f"127.0.0.1:{free_port()}", server.address], retries=0) as client:
        for count in (1, 1, 60_000):
            assert (client.project(np.tile(np.eye(3), (count, 1, 1))).status == Status.OK).all()


def test_retries_outlast_a_late_start():
    address, started = f"127.0.0.1:{free_port()}", []
    starter = threading.Thread(target=lambda: (time.sleep(0.3), started.append(Server(address))))
    starter.start()
    try:
        with rotamend.Client(address, retries=100) as client:
            assert client.project(np.eye(3)).status == Status.OK
    finally:
        starter.join()
        started[0].stop()


def test_a_proxy_setting_does_not_capture_loopback(server, monkeypatch):
    monkeypatch.setenv("grpc_proxy", f"http://127.0.0.1:{free_port()}")
    monkeypatch.setenv("no_grpc_proxy", "")
    with server.client(retries=0) as client:
        assert client.project(np.eye(3)).status == Status.OK


def test_an_async_client_serves_one_event_loop_after_another(server):
    client = rotamend.AsyncClient(server.address)
    assert [asyncio.run(client.project(np.eye(3))).status for _ in range(2)] == [Status.OK] * 2


@pytest.mark.parametrize(
    "options", [{"address": None}, {"token": b"abc"}, {"retries": "3"}, {"tls": True}]
)
def test_bad_connection_options_are_named(options):
    with pytest.raises(InvalidInputError, match=next(iter(options))):
        rotamend.Client(**options)


def test_odd_switches_and_masked_times_are_refused(local):
    with pytest.raises(InvalidInputError, match="covariance: must be True or False"):
        local.align(POINTS, POINTS, covariance=np.eye(3))
    with pytest.raises(InvalidInputError, match="times: has masked"):
        local.integrate(np.ma.masked_equal(TIMES, 2), POINTS)
