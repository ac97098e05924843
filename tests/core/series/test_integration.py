import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation, Slerp

from rotamend import InvalidInputError, Status
from tests.support import EPS, Q, close, data, degrees_between, orthogonality, rz, same_bits


def test_body_and_world_rates(client):
    start = Rotation.from_rotvec([np.pi / 2, 0, 0])
    for frame, expected in (("body", [0.5, -0.5, 0.5, 0.5]), ("world", [0.5] * 4)):
        found = client.integrate([0, 1], [[0, 0, np.pi / 2]] * 2, initial=start, frame=frame, **Q)
        close(found.rotation, [start.as_quat(), expected])


def test_a_constant_rate_is_exact(client):
    times = np.arange(101) * 10_000_000
    close(
        client.integrate(times, [[0, 0, np.radians(1000)]] * 101, time_unit="ns").rotation[-1],
        rz(-80),
        1e-14,
    )
    uneven, rate, bias = (
        np.cumsum(np.random.default_rng(0).uniform(0.01, 0.3, 30)),
        np.array([1, -2, 3]),
        [0.1, 0, -1],
    )
    expected = Rotation.from_rotvec(np.outer(uneven - uneven[0], rate)).as_matrix()
    close(client.integrate(uneven, [rate + bias] * 30, bias=bias).rotation, expected, 1e-14)
    increments = np.outer(np.diff(uneven, prepend=99), rate + bias)
    close(
        client.integrate(uneven, increments, kind="increment", bias=bias).rotation, expected, 1e-14
    )


@pytest.mark.parametrize("frame", ["body", "world"])
def test_coning_is_corrected(client, frame):
    times, cone, pace = np.arange(101) / 100, np.radians(5), 2 * np.pi * 10
    truth = Rotation.from_rotvec(
        cone * np.column_stack([np.cos(pace * times), np.sin(pace * times), 0 * times])
    )
    drift = (np.cos(cone) - 1) * (1 if frame == "body" else -1)
    turned = np.column_stack(
        [
            np.sin(cone) * np.cos(pace * times),
            np.sin(cone) * np.sin(pace * times),
            drift * pace * times,
        ]
    )
    found = client.integrate(
        times, np.diff(turned, axis=0, prepend=0), kind="increment", frame=frame, initial=truth[0]
    )
    assert degrees_between(found.rotation[-1], truth[-1].as_matrix()) < 0.1


@pytest.mark.parametrize("kind", ["rate", "increment"])
def test_a_changing_rate_matches_an_ode_solver(local, kind):
    times = np.append(
        [0, 0.005], 0.005 + np.cumsum(np.random.default_rng(0).uniform(0.005, 0.015, 100))
    )
    a, b = np.array([1.0, 0, 2]), np.array([0, 5.0, -1])

    def slope(t, matrix):
        return np.cross(matrix.reshape(3, 3), a + b * t).ravel()

    truth = solve_ivp(slope, times[[0, -1]], np.eye(3).ravel(), rtol=1e-12, atol=1e-12).y[:, -1]
    samples = (
        a + np.outer(times, b)
        if kind == "rate"
        else np.diff(np.outer(times, a) + np.outer(times**2 / 2, b), axis=0, prepend=0)
    )
    # Without the coning term the error is 1e-4.
    close(local.integrate(times, samples, kind=kind).rotation[-1].ravel(), truth, 3e-7)


@pytest.mark.parametrize("kind", ["rate", "increment"])
@pytest.mark.parametrize("unit", ["s", "ns"])
def test_any_split_gives_the_same_bits(local, remote, kind, unit):
    rng = np.random.default_rng(0)
    times, samples = (
        np.cumsum(rng.integers(1, 9, 30_000)) * (0.01 if unit == "s" else 10**7),
        rng.normal(size=(30_000, 3)),
    )
    settings = {"kind": kind, "time_unit": unit, "bias": [0.1, 0, 0], "output": "quat_wxyz"}
    whole = local.integrate(times, samples, initial=rz(40), **settings)
    start, parts = {"initial": rz(40)}, []
    for k, rows in enumerate(np.split(np.arange(30_000), [0, 1, 2, 2, 13])):
        parts.append(
            (local, remote)[k % 2].integrate(times[rows], samples[rows], **start, **settings)
        )
        start = {"state": parts[-1].state}
    same_bits(np.concatenate([each.rotation for each in parts]), whole.rotation)
    assert parts[-1].state == whole.state


def test_ten_million_steps_stay_a_rotation(local):
    samples, state = np.random.default_rng(0).normal(0, 5, (500_000, 3)), None
    for k in range(20):
        found = local.integrate((np.arange(500_000) + 500_000 * k) * 0.005, samples, state=state)
        state = found.state
        assert orthogonality(found.rotation[::97]) <= 8 * EPS
    assert orthogonality(found.rotation) <= 8 * EPS


def test_euroc_ends_near_its_reference(client):
    def load(name):
        return np.loadtxt(data(name), np.int64, delimiter=",", usecols=0), np.loadtxt(
            data(name), delimiter=","
        )

    (times, imu), (stamps, truth) = (
        load("imu/euroc_V102_imu0.csv"),
        load("trajectories/euroc/V102_groundtruth.csv"),
    )
    covered = (times >= stamps[0]) & (times <= stamps[-1])
    start, end = Slerp(stamps - stamps[0], Rotation.from_quat(truth[:, 4:8], scalar_first=True))(
        times[covered][[0, -1]] - stamps[0]
    )
    found = client.integrate(
        times[covered], imu[covered, 1:4], time_unit="ns", initial=start, bias=truth[0, 11:14]
    )
    assert degrees_between(found.rotation[-1], end.as_matrix()) < 1


def test_broad_ends_near_its_reference(client):
    log = np.loadtxt(data("imu/broad_07_fast_rotation.csv"), delimiter=",", skiprows=1)
    start, end = Rotation.from_quat(log[[0, -1], 10:14], scalar_first=True)
    found = client.integrate(
        log[:, 0], log[:, 1:4], initial=start, bias=log[:1000, 1:4].mean(axis=0)
    )
    assert degrees_between(found.rotation[-1], end.as_matrix()) < 1


def test_long_steps_are_gaps(client):
    found = client.integrate([0, 0.1, 2, 2.1], np.zeros((4, 3)), max_gap=0.5)
    assert found.status.tolist() == [Status.OK, Status.OK, Status.GAP, Status.OK]
    assert client.integrate(9, [0, 0, 0], state=found.state, max_gap=0.5).status == Status.GAP


def test_what_cannot_continue_is_refused(client):
    state = client.integrate([0, 1], np.ones((2, 3))).state
    for change, cause in [
        ({"times": [1]}, r"times\[0\]: is not later"),
        ({"samples": [[0, np.nan, 0]]}, r"samples\[0\]: holds NaN"),
        ({"samples": [[0, 1e200, 0]]}, r"samples\[0\]: turns by an angle too large"),
        ({"initial": np.eye(3)}, "cannot go with a state"),
        ({"frame": "world"}, "give the same again"),
        ({"time_unit": "ns"}, "must be in seconds"),
        ({"state": state[:-1]}, "damaged"),
        ({"state": state[:20] + bytes([state[20] ^ 1]) + state[21:]}, "damaged"),
        ({"state": state[:4] + b"\x04" + state[5:]}, "newer Rotamend"),
        ({"state": b""}, "must be the bytes"),
    ]:
        with pytest.raises(InvalidInputError, match=cause):
            client.integrate(**{"times": [2], "samples": [[0, 0, 0]], "state": state} | change)


@pytest.mark.parametrize("kind", ["rate", "increment"])
@pytest.mark.parametrize(("time_factor", "rate_factor"), [(1, 1), (1000, 1), (1, 180 / np.pi)])
def test_large_steps_about_a_changing_axis_are_ambiguous(client, kind, time_factor, rate_factor):
    t = np.arange(200) / 100
    rates = np.column_stack([5 + 0 * t, 2 * np.sin(5 * t), 2 * np.cos(5 * t)]) * rate_factor
    found = client.integrate(
        t * time_factor, rates * (1 if kind == "rate" else time_factor / 100), kind=kind
    )
    is_meant = time_factor == rate_factor
    assert (found.status[2:] == (Status.OK if is_meant else Status.AMBIGUOUS)).all()
    assert (found.segment[-1] == 0) == is_meant


def test_large_steps_about_one_axis_are_ok(local):
    rates = np.outer(np.linspace(100, 900, 50), [0.6, 0, 0.8])
    assert (local.integrate(np.arange(50) / 10, rates).status == Status.OK).all()


def test_a_dropout_starts_a_segment_that_the_state_carries(client):
    times = np.arange(300) / 100 + 2 * (np.arange(300) >= 100)
    rates = np.column_stack([np.sin(times), np.cos(times), times])
    whole = client.integrate(times, rates, max_gap=0.05)
    assert whole.segment.tolist() == [0] * 100 + [1] * 200
    with client.integrator(max_gap=0.05) as imu:
        parts = [imu.send(times[rows], rates[rows]) for rows in np.split(np.arange(300), 6)]
    assert np.concatenate([each.segment for each in parts]).tolist() == whole.segment.tolist()
    assert imu.state == whole.state
    assert [each.state[4] for each in parts] == [1, 1, 2, 2, 2, 2]


@pytest.mark.parametrize("kind", ["rate", "increment"])
@pytest.mark.parametrize("max_gap", [None, 0.05])
@pytest.mark.parametrize(("unit", "second"), [("s", 1), ("ns", 10**9)])
def test_a_feed_recovers_from_one_stamp_far_in_the_future(client, kind, max_gap, unit, second):
    times, settings = (
        np.arange(30) * second / 100,
        {"kind": kind, "max_gap": max_gap, "time_unit": unit},
    )
    samples = np.outer(np.ones(30), [0.1, 0.2, 0.3]) * (1 if kind == "rate" else 0.01)
    wrong = np.where(np.arange(30) == 10, 1e6 * second, times)
    with client.integrator(**settings) as imu:
        parts = [imu.send(*each) for each in zip(wrong, samples, strict=True)]
    assert [k for k, each in enumerate(parts) if each.status != Status.OK or each.segment] == [10]
    close(parts[-1].rotation, client.integrate(times, samples, **settings).rotation[-1], 1e-14)
    assert imu.state[4] == 1
    with pytest.raises(InvalidInputError, match=r"times\[10\]: leaps far ahead"):
        client.integrate(wrong, samples, **settings)
    with pytest.raises(InvalidInputError, match="not later"):
        client.integrate(times[9], samples[9], state=parts[10].state, **settings)


@pytest.mark.parametrize("kind", ["rate", "increment"])
@pytest.mark.parametrize("packets", [1, 3])
def test_a_feed_recovers_from_packets_far_in_the_future(client, kind, packets):
    times, rows = np.arange(100) / 100, np.arange(100).reshape(-1, 10)
    samples = np.outer(np.ones(100), [0.1, 0.2, 0.3]) * (1 if kind == "rate" else 0.01)
    wrong = times + 3600 * np.isin(np.arange(100), rows[2 : 2 + packets])
    with client.integrator(kind=kind) as imu:
        parts = [imu.send(wrong[each], samples[each]) for each in rows]
    close(parts[-1].rotation, client.integrate(times, samples, kind=kind).rotation[-10:], 1e-14)
    assert (parts[-1].segment[-1], parts[2].state[4], imu.state[4]) == (0, 3, 1)


def test_a_wrong_stamp_soon_after_a_pause_loses_no_sample(local):
    times = np.arange(600) / 100 + 15 * (np.arange(600) >= 100)
    rates = np.outer(np.sin(times), [1, 2, 3])
    with local.integrator() as imu:
        imu.send(times[:500], rates[:500])
        imu.send(1e6, [0, 0, 0])
        found = imu.send(times[500:], rates[500:])
    same_bits(found.rotation, local.integrate(times, rates).rotation[500:])


def test_a_leap_is_remembered_alike_in_any_split(local):
    times = np.concatenate([np.arange(2500) / 200 + start for start in (0, 100, 200)])[:-1000]
    samples = np.random.default_rng(0).normal(size=(len(times), 3))
    with local.integrator() as imu:
        futures = [imu.submit(times[k : k + 50], samples[k : k + 50]) for k in range(0, 6500, 50)]
    for k, each in enumerate(futures, 1):
        assert each.result().state == local.integrate(times[: 50 * k], samples[: 50 * k]).state
    assert [each.result().state[4] for each in futures[49::25]] == [1, 3, 2, 3]


def test_a_leap_that_later_stamps_confirm_is_a_gap(local):
    with local.integrator() as imu:
        found = [imu.send(t, [0, 0, 0]) for t in (0, 0.01, 500, 500.01)]
        with pytest.raises(InvalidInputError, match="not later"):
            imu.send(500, [0, 0, 0])
        imu.send(510, [0, 0, 0])
        with pytest.raises(InvalidInputError, match="not later"):
            imu.send(0.02, [0, 0, 0])
    assert [each.segment for each in found] == [0, 0, 1, 1]


@pytest.mark.parametrize("times", [[1e9, 0, 0.01, 0.02], [0, 5000, 0.01, 0.02]])
def test_a_feed_recovers_from_a_wrong_stamp_at_its_start(local, times):
    with local.integrator(output="rotvec") as imu:
        last = [imu.send(t, [0, 0, 1]) for t in times][-1]
    close(last.rotation, [0, 0, 0.02])
    assert (last.status, last.segment) == (Status.OK, 0)


def test_a_long_step_that_the_caller_means_is_no_gap(local):
    for times, max_gap in (([0, 0.01, 0.02, 15], 60), ([0, 3600, 7200, 10_800], None)):
        found = local.integrate(times, np.full((4, 3), 1e-5), max_gap=max_gap)
        assert ((found.status == Status.OK).all(), found.state[4]) == (True, 1)
