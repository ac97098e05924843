"""Fuse's state, its splits, and its bad input."""

import itertools
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rotamend import InvalidInputError, LimitError, Status
from rotamend.v1 import fusion_pb2, streams_pb2
from tests.imu import errors, on_turntable, waved
from tests.servers import Server
from tests.support import close, same_bits

ARRAYS = "status", "rotation", "bias", "tilt_uncertainty", "heading_uncertainty"
# Version 1, after the first 30 s of `waved(bias=0.05)` in "ned".
STORED = Path(__file__).with_name("fusion_state_1.bin")


def rough():
    """With a dropout, a slow magnetometer, clipping and a wild sample."""
    imu = waved(seconds=12, bias=0.05)
    imu = imu[~imu.during(5, 6)]
    imu.mag[1::3], imu.gyro[800] = np.nan, 100
    return imu.but(gyro=imu.gyro.clip(-1.6, None))


def assert_same(parts, whole):
    for name in ARRAYS:
        same_bits(np.concatenate([getattr(each, name) for each in parts]), getattr(whole, name))
    assert np.concatenate([each.diagnosis for each in parts]).tolist() == whole.diagnosis.tolist()
    assert parts[-1].state == whole.state


def in_turn(client, pieces, **options):
    found = []
    for piece in pieces:
        found.append(piece.fused(client, state=found[-1].state if found else None, **options))
    return found


@settings(max_examples=25)
@given(st.lists(st.integers(0, 1100), max_size=6), st.sampled_from(["free", "vehicle"]))
def test_any_split_gives_the_same_bits(local, cuts, motion):
    imu, edges = rough(), [0, *sorted(cuts), None]
    pieces = [imu[a:b] for a, b in itertools.pairwise(edges)]
    assert_same(in_turn(local, pieces, motion=motion), imu.fused(local, motion=motion))


def test_a_feed_moves_between_replicas_and_equals_one_call(local, remote):
    imu, parts, state = rough(), [], None
    for client, rows in ((remote, range(500)), (local, range(500, len(imu.times)))):
        with client.fuser(world="ned", output="quat_xyzw", state=state) as feed:
            for k in rows:
                if k % 100 == 50:
                    with pytest.raises(InvalidInputError, match=r"accel.*holds NaN"):
                        feed.send(imu.times[k], imu.gyro[k], [np.nan, 0, 0])
                parts.append(
                    feed.send(*(v[k : k + 1] for v in (imu.times, imu.gyro, imu.accel, imu.mag)))
                )
        state = feed.state
    assert len(state) < 5000
    assert_same(parts, imu.fused(remote, world="ned"))


def test_a_long_call_is_cut_unless_it_is_smoothed(local):
    imu = waved(seconds=30)
    with Server(max_items=1000) as server, server.client() as client:
        assert_same(
            [imu.fused(client, initial=imu.truth[0])], imu.fused(local, initial=imu.truth[0])
        )
        with pytest.raises(LimitError, match="max_items"):
            imu.fused(client, smooth=True)


def test_a_bare_stream_remembers_its_state(server, local):
    imu = on_turntable(0.3, seconds=1)

    def message(k):
        sample = {"times": {"seconds": [imu.times[k]]}, "gyro": imu.gyro[k], "accel": imu.accel[k]}
        return streams_pb2.FuseStreamRequest(request={"world": fusion_pb2.WORLD_ENU, **sample})

    *_, last = server.stub().FuseStream(map(message, range(100)))
    assert last.response.state == imu.fused(local, mag=None).state


def test_smoothing_may_start_from_a_state_and_ends_in_the_filters(client):
    imu = waved(bias=0.05)
    rest = imu[3000:].fused(client, state=imu[:3000].fused(client).state, smooth=True)
    assert rest.state == imu.fused(client).state
    assert errors(rest.rotation, imu.truth[3000:])[0].max() < 0.01


@pytest.mark.parametrize("smooth", [False, True])
@pytest.mark.parametrize("count", [1, 2, 25])
def test_a_short_call_is_converging(client, smooth, count):
    found = waved()[:count].fused(client, smooth=smooth)
    assert (found.status == Status.CONVERGING).all()
    assert found.rotation.shape == (count, 4)
    assert client.fuse(0, [0, 0, 0], [0, 0, 9.8], world="enu", smooth=smooth).bias.shape == (3,)


def test_nanoseconds_give_the_same_attitudes(client):
    imu = on_turntable(0.3, seconds=20)
    stamps = 1_700_000_000 * 10**9 + np.arange(2000) * 10**7
    found = in_turn(
        client, [imu.but(times=stamps)[:700], imu.but(times=stamps)[700:]], time_unit="ns"
    )
    close(found[-1].rotation, imu.fused(client).rotation[700:], 1e-10)
    with pytest.raises(InvalidInputError, match="must be in nanoseconds"):
        imu.fused(client, state=found[0].state)


@pytest.mark.parametrize("smooth", [False, True])
@pytest.mark.parametrize(
    ("field", "value", "reason"),
    [
        ("times", np.nan, "not_finite"),
        ("gyro", np.nan, "not_finite"),
        ("gyro", 1e200, "out_of_range"),
        ("accel", -np.inf, "not_finite"),
        ("mag", np.inf, "not_finite"),
        ("mag", 1e200, "out_of_range"),
    ],
)
def test_an_invalid_sample_is_refused_or_left_out(client, field, value, reason, smooth):
    imu, bad = waved(seconds=10), np.isin(np.arange(1000), [0, 400, 401, 999])
    getattr(imu, field)[bad] = value
    with pytest.raises(InvalidInputError) as caught:
        imu.fused(client, smooth=smooth)
    error = caught.value
    assert (error.field, error.reason, error.index, error.count) == (field, reason, (0,), 4)
    found, clean = (
        imu.fused(client, smooth=smooth, on_invalid="flag"),
        imu[~bad].fused(client, smooth=smooth),
    )
    assert (found.status[bad] == Status.INVALID).all()
    assert found.state == clean.state
    for name in ARRAYS[1:]:
        assert np.isnan(getattr(found, name)[bad]).all()
        same_bits(getattr(found, name)[~bad], getattr(clean, name))


def test_a_stamp_out_of_order_is_named_by_its_own_index(client):
    imu = waved(seconds=1)
    imu.gyro[:10], imu.times[50] = np.nan, 0
    with pytest.raises(InvalidInputError, match=r"times\[50\]: is not later"):
        imu.fused(client, on_invalid="flag")


@pytest.mark.parametrize("row", [0, 3000])
def test_one_stamp_far_ahead_does_not_stop_a_feed(client, row):
    imu = waved(seconds=70)
    imu.times[row] += 1e6
    *_, found = in_turn(client, [imu[: row + 1], imu[row + 1 :]])
    assert found.status[[0, -1]].tolist() == [Status.OK if row else Status.GAP, Status.OK]
    assert errors(found.rotation, imu.truth[row + 1 :])[0][-1] < 0.02
    with pytest.raises(InvalidInputError, match="leaps far ahead" if row else "is not later"):
        imu.fused(client)


@pytest.mark.parametrize("packets", [1, 5])
@pytest.mark.parametrize("unit", ["s", "ns"])
def test_packets_far_ahead_leave_no_trace_in_a_feed(client, packets, unit):
    imu, second = waved(seconds=20), {"s": 1, "ns": 10**9}[unit]
    imu = imu.but(times=imu.times if unit == "s" else (imu.times * second).astype(np.int64))
    pieces = [imu[k : k + 10] for k in range(0, 2000, 10)]
    wrong = range(120, 120 + packets)
    with client.fuser(world="enu", output="quat_xyzw", time_unit=unit) as feed:
        found = [
            feed.send(each.times + 3600 * second * (k in wrong), each.gyro, each.accel, each.mag)
            for k, each in enumerate(pieces)
        ]
    assert found[120].status[0] == Status.GAP
    rest = imu[~np.isin(np.arange(2000) // 10, wrong)]
    assert_same(found[:120] + found[120 + packets :], rest.fused(client, time_unit=unit))


def test_a_first_packet_far_ahead_does_not_stop_a_feed(local):
    imu = waved(seconds=40)
    *_, found = in_turn(local, [imu[:10].but(times=imu.times[:10] + 3600), imu[10:]])
    assert found.status[[0, -1]].tolist() == [Status.GAP, Status.OK]
    assert errors(found.rotation, imu.truth[10:])[0][-1] < 0.02


def test_a_pause_is_remembered_alike_in_any_split_and_then_forgotten(local):
    imu = waved(seconds=16)
    imu.times[300:] += 3600
    parts = in_turn(local, [imu[k : k + 100] for k in range(0, 1600, 100)])
    for k, each in enumerate(parts, 1):
        assert each.state == imu[: 100 * k].fused(local).state
    assert [k for k, each in enumerate(parts) if each.state[4] == 3] == list(range(3, 12))
    # A repeated packet is refused while the pause is in doubt, and one from within it afterwards.
    for state, stamp in (parts[8].state, imu.times[400]), (parts[-1].state, 3.5):
        with pytest.raises(InvalidInputError, match="is not later"):
            imu[:1].but(times=[stamp]).fused(local, state=state)


@pytest.mark.parametrize("ahead", [0, 3600])
@pytest.mark.parametrize("name", ["fusion_state_leapt.bin", "fusion_state_3.bin"])
def test_a_state_stored_after_a_leap_goes_on_from_either_side(local, name, ahead):
    """Both follow 20 s of `waved()`. The first is of version 1, and the sample after those is an
    hour ahead. In the second, ten are."""
    imu = waved()[2010:]
    found = imu.but(times=imu.times + ahead).fused(local, state=STORED.with_name(name).read_bytes())
    assert found.status[-1] == Status.OK
    assert errors(found.rotation, imu.truth)[0][-1] < 0.02


def test_the_world_is_required_and_a_state_keeps_its_settings(client):
    imu = waved(seconds=1)
    state = imu[:50].fused(client).state
    with pytest.raises(InvalidInputError, match="world: must be one of 'enu', 'ned'"):
        imu.fused(client, world=None)
    for change in ({"world": "ned"}, {"motion": "vehicle"}):
        with pytest.raises(InvalidInputError, match="is from world 'enu' and motion 'free'"):
            imu[50:].fused(client, state=state, **change)
    with pytest.raises(InvalidInputError, match="cannot go with a state"):
        imu[50:].fused(client, state=state, initial=np.eye(3))
    with pytest.raises(InvalidInputError, match="not a state that this operation"):
        imu.fused(client, state=client.integrate(0, [0, 0, 0]).state)
    with pytest.raises(InvalidInputError, match="mag: has 99 items, but times has 100"):
        imu.fused(client, mag=imu.mag[1:])


def test_a_stored_state_goes_on(client):
    imu = waved(bias=0.05)
    imu = imu[imu.times >= 30]
    found = imu.fused(client, world="ned", state=STORED.read_bytes())
    from_enu = client.convert(imu.truth, world_axes=("enu", "ned"), output="quat_xyzw").rotation
    assert client.distance(found.rotation, from_enu, format="quat_xyzw").angle.max() < 0.04
    assert (found.status == Status.OK).all()
    close(found.bias[0], [0.05] * 3, 2e-3)


@pytest.mark.parametrize("value", [np.nan, 1e300, -1e300, -1.0, 0.0, 200.0])
def test_a_forged_state_is_refused_or_harmless(local, value):
    imu = waved(seconds=3)
    state, rest, outcomes = imu[:150].fused(local).state, imu[150:], set()
    for at in range(9, len(state) - 4, 8):
        forged = state[:at] + struct.pack("<d", value) + state[at + 8 : -4]
        try:
            forged += zlib.crc32(forged).to_bytes(4, "little")
            found = rest.fused(local, state=forged, smooth=at % 16 == 1)
        except InvalidInputError as error:
            outcomes.add(error.reason)
        else:
            assert all(np.isfinite(getattr(found, name)).all() for name in ARRAYS)
            assert set(found.status.tolist()) <= set(Status)
    assert "bad_state" in outcomes
