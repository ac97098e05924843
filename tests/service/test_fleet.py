"""A fleet gives each device the bits of `fuse`, and lets devices come and go."""

import struct
import zlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rotamend import Euler, InvalidInputError, Status
from rotamend.v1 import fleet_pb2
from tests import flights
from tests.fleets import (
    SETTINGS,
    Table,
    assert_as_alone,
    assert_each_as_alone,
    devices,
    interleaved,
    joined,
)
from tests.imu import HARD_IRON, SOFT_IRON, waved
from tests.service.test_fusion import STORED, rough
from tests.support import qz, same_bits

CALIBRATION = HARD_IRON, np.linalg.inv(SOFT_IRON)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"world": "ned", "motion": "vehicle", "acceleration": True},
        {"mag_calibration": "estimate", "declination": 0.1, "output": "matrix"},
        {"mag_calibration": CALIBRATION, "max_gap": 0.012},
        {"initial": qz(30), "format": "quat_xyzw", "output": None},
        {"time_unit": "ns", "max_gap": 0.012, "output": Euler("zyx", intrinsic=True)},
    ],
)
def test_interleaved_devices_get_the_bits_of_fuse(client, options):
    table = interleaved([*devices(range(70), seconds=2), Table.of(-5, rough())])
    if "time_unit" in options:
        table.times = (table.times * 1e9).astype(np.int64) + 1_700_000_000 * 10**9
    with client.fleet(**SETTINGS | options) as fleet:
        found = [each.sent(fleet) for each in table.cut(1500)]
        assert_each_as_alone(client, table, found, fleet.states(), **options)


@settings(max_examples=15)
@given(st.integers(1, 400), st.integers(0, 99))
def test_any_split_gives_the_same_bits(local, size, seed):
    table = interleaved([*devices(["a", "b"], seconds=1), Table.of("c", rough()[450:600])], seed)
    table = table.but(mag=None) if seed % 2 else table
    with local.fleet(**SETTINGS) as fleet:
        found = [each.sent(fleet) for each in table.cut(size)]
        assert_each_as_alone(local, table, found, fleet.states())


def test_a_table_larger_than_a_message_goes_in_pieces(remote, local):
    table = interleaved(devices(range(3), seconds=300))
    with remote.fleet(**SETTINGS) as fleet:
        assert_each_as_alone(local, table, [table.sent(fleet)], fleet.states())


@pytest.mark.parametrize("world", ["enu", "ned"])
@pytest.mark.parametrize("seconds", [0.25, 7, 40])
def test_devices_with_gnss_get_the_bits_of_fuse(client, world, seconds):
    trips = {"plane": flights.aircraft(seconds=40), "car": flights.car(seconds=40)}
    trips["waiting"] = trips["car"].with_fixes(slice(0))
    table = joined([Table.of(name, each.imu) for name, each in trips.items()])
    table = table[np.argsort(table.times, kind="stable")]
    fixes = pd.concat(
        pd.DataFrame(each.velocities).assign(device=name, time=each.fix_times, sigma=0.1 + k)
        for k, (name, each) in enumerate(trips.items())
    ).sample(frac=1, random_state=0)

    def as_arguments(rows):
        velocity = rows[[0, 1, 2]].to_numpy()
        return {"gnss_times": rows.time, "gnss_velocity": velocity, "gnss_sigma": rows.sigma}

    with client.fleet(**SETTINGS | {"world": world}) as fleet:
        found = []
        for k in range(round(np.ceil(40 / seconds))):
            due = fixes[fixes.time // seconds == k]
            part = table[table.times // seconds == k]
            found.append(part.sent(fleet, gnss_devices=due.device, **as_arguments(due)))
        states = fleet.states()
    for name in trips:
        own = as_arguments(fixes[fixes.device == name].sort_values("time"))
        alone = table[table.devices == name].fused(client, world=world, **own)
        assert_as_alone(found, table.devices == name, alone)
        assert states[name] == alone.state


def test_states_move_between_fuse_and_fleets(client):
    table = interleaved(devices(["a", "b", "c"]))
    first, second, third = table.cut(len(table) // 3 + 1)
    states = {name: first[first.devices == name].fused(client).state for name in "abc"}
    late = {"c": states.pop("c")}
    with client.fleet(states=states, **SETTINGS) as fleet:
        assert fleet.states() == states
        fleet.join(late)
        second.sent(fleet)
        states = fleet.states()
    for name in "abc":
        found = third[third.devices == name].fused(client, state=states[name])
        assert found.state == table[table.devices == name].fused(client).state


def test_a_stored_state_joins(client):
    imu = waved(bias=0.05)
    table, options = Table.of(1, imu[imu.times >= 30]), {"world": "ned"}
    with client.fleet(states={1: STORED.read_bytes()}, **SETTINGS | options) as fleet:
        alone = table.fused(client, state=STORED.read_bytes(), **options)
        assert_as_alone([table.sent(fleet)], slice(None), alone)


def test_each_device_keeps_the_settings_of_its_own_state(client):
    table = interleaved(devices("abc"))
    own = {
        "a": {"mag_calibration": CALIBRATION},
        "b": {"declination": -0.2, "initial": qz(40), "format": "quat_xyzw"},
        "c": {"mag_calibration": "estimate"},
    }
    states = {name: client.fuse([], [], [], **SETTINGS, **own[name]).state for name in own}
    with client.fleet(states=states, **SETTINGS) as fleet:
        found = [table.sent(fleet)]
    for name, options in own.items():
        rows = table.devices == name
        assert_as_alone(found, rows, table[rows].fused(client, **options))


def test_a_dropped_device_is_forgotten_and_starts_afresh(client):
    a, b, c = devices("abc")
    with client.fleet(**SETTINGS) as fleet:
        joined([a, b[:100]]).sent(fleet)
        fleet.drop(["a", "never seen"])
        assert fleet.states().keys() == {"b"}
        table = interleaved([a, c])
        assert_each_as_alone(client, table, [table.sent(fleet)])
        b[100:].sent(fleet)
        fleet.drop("a")
        assert fleet.states() == {"b": b.fused(client).state, "c": c.fused(client).state}


def test_joining_replaces_a_state(local):
    (a,) = devices("a")
    with local.fleet(**SETTINGS) as fleet:
        a.sent(fleet)
        fleet.join({"a": a[:100].fused(local).state})
        same_bits(a[100:].sent(fleet).rotation, a.fused(local).rotation[100:])


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda c, a: a.fused(c).state[:-1], "bad_state"),
        (lambda c, a: "text", "bad_state"),
        (lambda c, a: a.fused(c, world="ned").state, "state_mismatch"),
        (lambda c, a: a[:1].but(times=[5]).fused(c, time_unit="ns").state, "wrong_time_unit"),
    ],
)
def test_a_bad_state_is_refused_by_its_devices_name(client, change, reason):
    a, b = devices("ab")
    states = {"b": b.fused(client).state, "odd": change(client, a)}
    with client.fleet(**SETTINGS) as fleet:
        a.sent(fleet)
        with pytest.raises(InvalidInputError, match="states: that of device 'odd' ") as refusal:
            fleet.join(states)
        assert (refusal.value.reason, fleet.states().keys()) == (reason, {"a"})
    with pytest.raises(InvalidInputError, match="device 'odd'"):
        client.fleet(states=states, **SETTINGS).states()


def test_the_bad_states_of_a_new_fleet_can_be_dropped(client):
    (a,) = devices("a")
    state = a.fused(client).state
    with client.fleet(states={"x": state[:-1], "a": state, "y": state[1:]}, **SETTINGS) as fleet:
        with pytest.raises(InvalidInputError, match="device 'y'"):
            fleet.drop(["x"])
        fleet.drop(["y"])
        assert fleet.states() == {"a": state}


@pytest.mark.parametrize("value", [1e300, -1.0, 200.0])
def test_a_forged_state_harms_no_other_device(local, value):
    a, b = devices([0, 1], seconds=2)
    state, forged = a[:150].fused(local).state, {}
    for at in range(33, len(state) - 4, 8):
        body = state[:at] + struct.pack("<d", value) + state[at + 8 : -4]
        forged[at] = body + zlib.crc32(body).to_bytes(4, "little")
    with local.fleet(**SETTINGS) as fleet:
        for device in forged:
            try:
                fleet.join({device: forged[device]})
            except InvalidInputError as error:
                assert error.reason == "bad_state"  # noqa: PT017
        rest = [a[150:].but(devices=np.full(50, device)) for device in forged]
        found = joined([b, *rest]).sent(fleet)
        states = fleet.states()
    assert_as_alone([found], slice(len(b)), b.fused(local))
    assert (np.isfinite(found.rotation).all(axis=1) == (found.status != Status.INVALID)).all()
    assert set(found.status.tolist()) <= set(Status)
    assert len(states) == len(forged) + 1


@pytest.mark.parametrize(
    "names",
    [
        [1, "1", 2**70],
        np.array([2**64 - 1, 0, 7], np.uint64),
        np.array(["a", "bb", "é"]),
        pd.Series(["a", "b", "c"], dtype="category"),
        pd.Series(["a", "b", "c"], dtype="string"),
        pd.Series([4, 5, 6], dtype="Int64"),
        (np.int32(1), np.str_("x"), 3),
        range(3),
        np.array([1.0, 2.0, 3.0]),
    ],
)
def test_devices_are_integers_or_strings_in_any_container(local, names):
    with local.fleet(**SETTINGS) as fleet:
        for status in Status.CONVERGING, Status.SKIPPED:
            found = fleet.send(names, [0, 0, 0], np.zeros((3, 3)), np.ones((3, 3)))
            assert (found.status == status).all()
        assert list(fleet.states()) == list(names)
        assert {type(each) for each in fleet.states()} <= {int, str}


def test_one_device_stands_for_a_whole_packet_and_none_for_an_empty_one(client):
    (a,) = devices(["ab"])
    with client.fleet(**SETTINGS) as fleet:
        assert fleet.send([], [], [], []).rotation.shape == (0, 4)
        assert fleet.send("ab", a.times[0], a.gyro[0], a.accel[0]).rotation.shape == (4,)
        a[1:].but(devices="ab", mag=None).sent(fleet)
        assert fleet.states() == {"ab": a.but(mag=None).fused(client).state}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"devices": [1, None]}, r"devices\[1\]: must be an integer or a string, not None"),
        ({"devices": np.array([1.5, 2])}, r"devices\[0\]: must be an integer or a string"),
        ({"devices": pd.Series([1, None], dtype="Int64")}, r"devices\[1\]: must be"),
        ({"devices": [[1], [2]]}, "must be an integer or a string"),
        ({"devices": pd.Series(["a", None], dtype="string")}, r"devices\[1\]: must be"),
        ({"devices": np.ones((2, 1), int)}, "must be one sequence"),
        ({"devices": [1, 2, 3]}, "devices: has 3 items, but times has 2"),
        ({"gnss_times": [0], "gnss_velocity": [[0, 0, 0]]}, "gnss_devices: is required"),
        ({"gnss_devices": [1]}, "gnss_times: is required"),
    ],
)
def test_a_malformed_table_is_refused_and_leaves_nothing(local, change, cause):
    good = {"devices": [1, 2], "times": [0, 0], "gyro": np.zeros((2, 3)), "accel": np.ones((2, 3))}
    with local.fleet(**SETTINGS) as fleet:
        with pytest.raises(InvalidInputError, match=cause):
            fleet.send(**good | change)
        assert fleet.states() == {}


def test_the_steps_of_the_manual_resume_a_plain_stream(server, local):
    """As a caller in another language would, with states of different moments."""
    table = interleaved(devices(range(5)))
    begin = fleet_pb2.FleetStreamRequest(settings={"world": "WORLD_ENU"})
    requests = [
        fleet_pb2.FleetStreamRequest(
            devices=each.devices.tolist(),
            times={"seconds": each.times},
            gyro=each.gyro.ravel(),
            accel=each.accel.ravel(),
            states_wanted=1,
        )
        for each in table.cut(200)
    ]
    stub, states, kept = server.stub(), {}, []
    _, *replies = stub.FleetStream(iter([begin, *requests[:8]]))
    for request, reply in zip(requests, replies, strict=False):
        states |= dict.fromkeys(reply.saved.devices, reply.saved)
        request.replay_of = reply.number
        kept = [each for each in [*kept, request] if each.replay_of >= reply.oldest_needed]
    assert (len(states), len(kept)) == (5, 4)
    joins = [fleet_pb2.FleetStreamRequest(join=each) for each in states.values()]
    replies += list(stub.FleetStream(iter([begin, *joins, *kept, *requests[8:]])))[10:]
    found = np.concatenate([each.fusion.rotation.values for each in replies]).reshape(-1, 3, 3)
    for device in range(5):
        alone = table[table.devices == device].but(mag=None).fused(local, output="matrix")
        same_bits(found[table.devices == device], alone.rotation)
    (refused,) = stub.FleetStream(iter(requests[-1:]))
    assert refused.error.invalid_input.field == "settings"
