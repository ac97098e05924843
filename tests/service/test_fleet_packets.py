"""Each kind of bad packet: what becomes of it, of its device, and of the others."""

import datetime

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from rotamend import InvalidInputError, Status
from tests import flights
from tests.fleets import FIELDS, SETTINGS, Table, assert_as_alone, column, interleaved, joined
from tests.imu import errors, on_turntable, waved
from tests.support import close, same_bits

BIAS = 0.03
IMU = waved(1, seconds=40, bias=BIAS)
GOOD, NEIGHBOUR = Table.of("odd", IMU), Table.of("other", waved(2, seconds=40))
PACKETS = GOOD.cut(10)


def shifted(table, seconds):
    return table.but(times=table.times + seconds)


def served(client, packets, **options):
    """The odd device's results and state, once its neighbour is shown to be untouched.

    A second fleet takes the table cut elsewhere, and moves to a new stream at each cut.
    """
    odd = joined(packets)
    other = NEIGHBOUR.but(mag=None) if odd.mag is None else NEIGHBOUR
    table = interleaved([odd, other])
    with client.fleet(**SETTINGS | options) as fleet:
        found, states = [each.sent(fleet) for each in table.cut(1000)], fleet.states()
    assert_as_alone(found, table.devices == "other", other.fused(client, **options))
    moved, moved_states = [], {}
    for each in table.cut(70):
        with client.fleet(states=moved_states, **SETTINGS | options) as fleet:
            moved.append(each.sent(fleet))
            moved_states = fleet.states()
    for name in FIELDS:
        same_bits(column(moved, name), column(found, name))
    assert moved_states == states
    rows = table.devices == "odd"
    return {name: column(found, name)[rows] for name in FIELDS}, states["odd"]


def assert_no_trace(client, before, bad, after, status=None):
    found, state = served(client, [*before, *bad, *after])
    is_bad = np.repeat([False, True, False], [sum(map(len, each)) for each in (before, bad, after)])
    alone = joined([*before, *after]).fused(client)
    for name in FIELDS:
        same_bits(found[name][~is_bad], getattr(alone, name))
    assert state == alone.state
    if status:
        assert (found["status"][is_bad] == status).all()
        assert all(np.isnan(found[name][is_bad]).all() for name in FIELDS[1:])
    return found["status"][is_bad]


@pytest.mark.sweep
@pytest.mark.parametrize(
    "again",
    [PACKETS[299:300], PACKETS[290:291], PACKETS[:1], PACKETS[100:300], PACKETS[:20:7]],
    ids=["the last", "a recent one", "the first", "twenty seconds", "several of the first"],
)
def test_repeated_packets_are_skipped(client, again):
    assert_no_trace(client, PACKETS[:300], again, PACKETS[300:], Status.SKIPPED)


def test_a_young_device_may_repeat_all_that_it_has_sent(local):
    assert_no_trace(local, PACKETS[:45], PACKETS[:45], PACKETS[45:], Status.SKIPPED)


@pytest.mark.parametrize("uptime", [0, 1e6])
def test_a_whole_recording_that_comes_again_in_one_table_is_skipped(client, uptime):
    whole = shifted(Table.of(1, waved(seconds=80)), uptime)
    with client.fleet(**SETTINGS) as fleet:
        whole[:7900].sent(fleet)
        again = whole.sent(fleet)
        assert fleet.states() == {1: whole.fused(client).state}
    assert (again.status[:7900] == Status.SKIPPED).all()


def test_a_late_packet_is_skipped(client):
    before = PACKETS[:290] + PACKETS[291:300]
    assert_no_trace(client, before, PACKETS[290:291], PACKETS[300:], Status.SKIPPED)


def test_a_packet_that_is_stamped_far_behind_is_skipped(client):
    bad = [shifted(PACKETS[300], -1e6)]
    assert_no_trace(client, PACKETS[:300], bad, PACKETS[301:], Status.SKIPPED)


def test_a_long_run_of_old_stamps_leaves_no_trace_either(local):
    bad = [shifted(each, -1e6) for each in PACKETS[200:220]]
    assert Status.RESTARTED in assert_no_trace(local, PACKETS[:200], bad, PACKETS[220:])


@pytest.mark.parametrize("name", ["times", "gyro", "accel", "mag"])
@pytest.mark.parametrize("value", [np.inf, 1e300])
def test_a_packet_that_is_not_finite_is_invalid(local, name, value):
    bad = PACKETS[300].but(**{name: np.full_like(getattr(PACKETS[300], name), value)})
    assert_no_trace(local, PACKETS[:300], [bad], PACKETS[301:], Status.INVALID)


@pytest.mark.parametrize(
    "stamps",
    [
        np.array(["2020-01-01", "NaT", "2020-01-01"], "datetime64[ms]"),
        np.array(["2020-01-01", "2300-01-01", "2020-01-01"], "datetime64[us]"),
        np.array([5, 2**64 - 1, 5], np.uint64),
        np.ma.array([5, 5, 5], mask=[0, 1, 0]),
        pd.Series([2**60 + 1, None, 5], dtype="Int64", index=[7, 3, 0]),
        [2**60 + 1, np.nan, 5],
        [datetime.datetime(2020, 1, 1), None, datetime.datetime(2020, 1, 1)],
    ],
)
def test_a_stamp_that_is_no_nanoseconds_is_invalid(local, stamps):
    ones = np.ones((3, 3))
    fixes = {"gnss_devices": [1, 2, 3], "gnss_times": stamps, "gnss_velocity": ones}
    with local.fleet(time_unit="ns", **SETTINGS) as fleet:
        found = fleet.send([1, 2, 3], stamps, ones, ones, **fixes)
        first = {"gnss_times": stamps[:1], "gnss_velocity": ones[:1], "time_unit": "ns"}
        assert (
            fleet.states()[1]
            == local.fuse(stamps[:1], ones[:1], ones[:1], **first, **SETTINGS).state
        )
        with pytest.raises(InvalidInputError, match="times"):
            fleet.send(1, [0.5, 1.5], ones[:2], ones[:2])
    assert found.status.tolist() == [Status.CONVERGING, Status.INVALID, Status.CONVERGING]


@pytest.mark.parametrize("stamps", [[0.5, None, 2.0], np.ma.array([1, 1, 1], mask=[0, 1, 0])])
def test_a_missing_stamp_in_seconds_is_invalid(local, stamps):
    with local.fleet(**SETTINGS) as fleet:
        found = fleet.send([1, 2, 3], stamps, np.ones((3, 3)), np.ones((3, 3)))
    assert found.status.tolist() == [Status.CONVERGING, Status.INVALID, Status.CONVERGING]


def test_a_caller_may_ask_to_fail_for_it_and_then_loses_nothing(client):
    table = joined([shifted(GOOD, 50 * k) for k in range(8)])
    bad = table.but(gyro=np.where(np.arange(32_000)[:, None] == 31_000, np.nan, table.gyro))
    with client.fleet(on_invalid="raise", **SETTINGS) as fleet:
        with pytest.raises(InvalidInputError, match=r"gyro\[31000\]: holds NaN"):
            bad.sent(fleet)
        assert_as_alone([table.sent(fleet)], slice(None), table.fused(client))


@pytest.mark.sweep
@pytest.mark.parametrize("ahead", [[3600], [11], [1e9] * 5, [3600, 1e6, 1e12]])
def test_packets_far_ahead_block_nothing(client, ahead):
    bad = [shifted(PACKETS[300 + k], each) for k, each in enumerate(ahead)]
    status = assert_no_trace(client, PACKETS[:300], bad, PACKETS[300 + len(bad) :])
    assert status[0] == Status.GAP
    assert Status.OK not in status


def test_one_stamp_far_ahead_within_a_packet_blocks_nothing(local):
    assert_no_trace(local, [GOOD[:3005]], [shifted(GOOD[3005:3006], 3600)], [GOOD[3006:]])


def test_a_packet_far_ahead_soon_after_a_pause_leaves_no_trace(local):
    awake = [shifted(each, 15) for each in PACKETS[200:]]
    assert_no_trace(local, PACKETS[:200] + awake[:50], [shifted(awake[50], 1e6)], awake[51:])


def test_a_packet_of_wild_stamps_leaves_no_trace(local):
    bad = PACKETS[300].but(times=np.random.default_rng(0).uniform(-1e9, 1e9, 10))
    assert_no_trace(local, PACKETS[:300], [bad], PACKETS[301:])


def test_a_first_packet_far_ahead_blocks_half_a_second(local):
    found, _ = served(local, [shifted(PACKETS[0], 3600), *PACKETS[1:]])
    assert 45 < np.count_nonzero(found["status"] == Status.SKIPPED) < 55
    assert found["status"][-1] == Status.OK


def test_a_real_pause_is_a_gap_as_in_fuse_also_among_repeated_packets(local):
    after = [shifted(each, 3600) for each in PACKETS[200:]]
    assert_no_trace(local, PACKETS[:200] + after[:5], PACKETS[180:200], after[5:], Status.SKIPPED)


@pytest.mark.sweep
@pytest.mark.parametrize("has_compass", [False, True])
@pytest.mark.parametrize(("uptime", "origin"), [(0, 0), (5000, 3), (1.7e9, 0), (1.7e9, 1.6e9)])
def test_a_new_clock_restarts_the_attitude_and_keeps_the_bias(client, has_compass, uptime, origin):
    imu = waved(7, seconds=15, bias=BIAS)
    packets = [shifted(GOOD, uptime), shifted(Table.of("odd", imu), origin)]
    packets = packets if has_compass else [each.but(mag=None) for each in packets]
    found = {name: each[len(GOOD) :] for name, each in served(client, packets)[0].items()}
    (first,) = np.flatnonzero(found["status"] == Status.RESTARTED)
    assert 0.5 <= imu.times[first] - imu.times[0] < 0.52
    assert (found["status"][:first] == Status.SKIPPED).all()
    close(found["bias"][first:] - BIAS, 0, 2e-3)
    assert found["status"][first + 1] == Status.CONVERGING
    # A filter that knows nothing of the sensors takes longer.
    assert np.sum(found["status"] == Status.OK) > packets[1][first:].fused(client).ok.sum() + 100
    _, heading, tilt = errors(found["rotation"][first:], imu.truth[first:])
    assert (tilt <= found["tilt_uncertainty"][first:]).all()
    assert (heading <= found["heading_uncertainty"][first:]).all()
    assert max(tilt[-1], heading[-1] * has_compass) < 0.01


@pytest.mark.parametrize("turn", [[0, 0, 3], [2, 1, 0], [0, 0, 0.5]])
def test_a_device_that_was_turned_while_off_finds_north_at_rest(local, turn):
    imu = on_turntable(seconds=20, start=Rotation.from_rotvec(turn), bias=BIAS)
    found, _ = served(local, [shifted(GOOD, 1000), Table.of("odd", imu)])
    assert found["status"][-1] == Status.OK
    assert errors(found["rotation"][-1000:], imu.truth[-1000:])[0].max() < 0.03


def test_packets_from_before_a_reboot_are_skipped_after_it(local):
    old, new = shifted(GOOD, 1000), Table.of("odd", waved(7, seconds=15, bias=BIAS))
    clean, state = served(local, [old, new])
    found, same = served(local, [old, new[:30], new[20:30], new[30:200], old[-20:], new[200:]])
    assert np.count_nonzero(found["status"] == Status.SKIPPED) == 30 + np.count_nonzero(
        clean["status"] == Status.SKIPPED
    )
    assert same == state


def test_a_straggler_from_before_a_reboot_restarts_nothing_again(local):
    old, new = shifted(GOOD, 1000), Table.of("odd", waved(7, seconds=15, bias=BIAS))
    _, state = served(local, [old[:-10], new])
    found, same = served(local, [old[:-10], new[:200], old[-10:], new[200:]])
    assert np.count_nonzero(found["status"] == Status.RESTARTED) == 1
    assert same == state


@pytest.mark.parametrize("step", [0.2, 2, 25])
@pytest.mark.parametrize("is_even", [False, True])
def test_the_time_that_a_clocks_step_back_hides_is_a_gap(local, step, is_even):
    imu = on_turntable(0.8, seconds=70) if is_even else waved(3, seconds=70)
    times = imu.times + 1000 - step * (imu.times >= 35)
    table = Table.of("odd", imu.but(times=(times * 1e6).round().astype(np.int64) * 1000))
    with local.fleet(time_unit="ns", **SETTINGS) as fleet:
        found = table.sent(fleet)
    is_skipped = found.status == Status.SKIPPED
    assert abs(is_skipped.sum() / 100 - step) < 0.1 * step
    assert found.status[np.flatnonzero(is_skipped)[-1] + 1] == Status.GAP
    _, heading, tilt = errors(found.rotation[~is_skipped], imu.truth[~is_skipped])
    assert np.mean(tilt <= found.tilt_uncertainty[~is_skipped]) > 0.99
    assert np.mean(heading <= found.heading_uncertainty[~is_skipped]) > 0.99
    served(local, [table.but(times=times)])


def flown(fleet, flight, shift_of=lambda k: 0.0, spoil=lambda fixes: fixes):
    """In packets of half a second, each with its fixes."""
    found = []
    for k, packet in enumerate(Table.of(1, flight.imu).but(mag=None).cut(25)):
        due = flight.fix_times // 0.5 == k
        fixes = {"gnss_devices": 1, "gnss_times": flight.fix_times[due] + shift_of(k)}
        fixes["gnss_velocity"] = flight.velocities[due]
        found.append(shifted(packet, shift_of(k)).sent(fleet, **spoil(fixes)))
    return found


@pytest.mark.parametrize(
    ("time", "velocity", "sigma"),
    [(np.nan, 1, 1), (1e300, 1, 1), (20, np.inf, 1), (20, 1, -1), (-5, 1, 1), (1e9, 1, 1)],
)
def test_a_bad_fix_is_left_out(local, time, velocity, sigma):
    def spoil(fixes):
        times = np.append(time, fixes["gnss_times"])
        velocities = np.vstack(([velocity] * 3, fixes["gnss_velocity"]))
        sigmas = np.append(sigma, np.zeros(len(times) - 1))
        return fixes | {"gnss_times": times, "gnss_velocity": velocities, "gnss_sigma": sigmas}

    flight = flights.aircraft(seconds=30)
    with local.fleet(**SETTINGS) as fleet:
        assert_as_alone(flown(fleet, flight, spoil=spoil), slice(None), flight.fused(local))


@pytest.mark.parametrize("shift_of", [lambda k: 3600 * (k == 40), lambda k: 3600 * (k < 40)])
def test_fixes_count_again_after_a_jump_of_the_clock(local, shift_of):
    flight = flights.aircraft(seconds=90)
    with local.fleet(**SETTINGS) as fleet:
        found = flown(fleet, flight, shift_of)
    assert found[-1].ok.all()
    assert errors(found[-1].rotation, flight.imu.truth[-25:])[0].max() < 0.05


def test_random_stamps_fail_nothing(client):
    rng = np.random.default_rng(0)
    times = rng.choice([0, 1, 20, 1e3, 1e9, -1e15], 400).repeat(10) + np.arange(4000) % 130 / 20
    found, _ = served(client, [GOOD.but(times=times)])
    assert {Status.SKIPPED, Status.GAP} <= set(found["status"].tolist())
