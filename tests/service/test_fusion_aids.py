"""GNSS fixes and calibrations in Fuse's state, in its splits, and as bad input."""

import itertools
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rotamend import InvalidInputError, Status
from tests.flights import aircraft
from tests.imu import errors, waved
from tests.servers import Server
from tests.service.test_fusion import ARRAYS, assert_same
from tests.support import same_bits

FLIGHT = aircraft(seconds=30)
IMU = FLIGHT.imu.with_iron()
ALL = {"mag_calibration": "estimate", "declination": 0.1, "acceleration": True}
# Version 2, after the first 20 s of that flight with all of its fixes.
STORED = Path(__file__).with_name("fusion_state_2.bin")


def fixes(rows=slice(None), flight=FLIGHT):
    return {"gnss_times": flight.fix_times[rows], "gnss_velocity": flight.velocities[rows]}


def version(state):
    return state[4]


@settings(max_examples=25)
@given(
    st.lists(st.integers(0, 1500), max_size=6),
    st.sampled_from(["before", "after", "ahead", "all"]),
)
def test_any_split_gives_the_same_bits(local, cuts, way):
    """A piece gets the fixes up to its end, up to the next one's start, further ahead, or all."""
    edges, parts, sent = [0, *sorted(cuts), 1500], [], 0
    for start, stop in itertools.pairwise(edges):
        last = IMU.times[stop - 1] if stop else -1
        end = np.searchsorted(
            FLIGHT.fix_times, last + {"after": 0.02, "ahead": 2}.get(way, 0), "right"
        )
        rows, sent = slice(None) if way == "all" else slice(sent, end), end
        state = parts[-1].state if parts else None
        parts.append(IMU[start:stop].fused(local, state=state, **fixes(rows), **ALL))
    whole = IMU.fused(local, **fixes(), **ALL)
    assert_same(parts, whole)
    same_bits(np.concatenate([each.acceleration for each in parts]), whole.acceleration)


@pytest.mark.parametrize("cut", [1, 2, 251, 255])
def test_a_split_at_the_start_or_after_a_gap_gives_the_same_bits(local, cut):
    """The fixes begin long before the samples, and go on through the gap."""
    imu = IMU[IMU.during(5, 10) | IMU.during(17, 30)]
    first = imu[:cut].fused(local, **fixes(), **ALL)
    second = imu[cut:].fused(local, state=first.state, **fixes(), **ALL)
    whole = imu.fused(local, **fixes(), **ALL)
    assert_same([first, second], whole)
    assert [*first.diagnosis, *second.diagnosis] == [*whole.diagnosis]


@pytest.mark.parametrize("method", ["send", "submit"])
def test_a_feed_takes_each_fix_with_the_next_sample(client, method):
    turns, parts = np.searchsorted(IMU.times, FLIGHT.fix_times), []
    with client.fuser(world="enu", output="quat_xyzw", **ALL) as feed:
        for k in range(len(IMU.times)):
            sample = (each[k : k + 1] for each in (IMU.times, IMU.gyro, IMU.accel, IMU.mag))
            aids = fixes(turns == k) if k == 0 or k in turns else {}
            parts.append(getattr(feed, method)(*sample, **aids))
    parts = [each.result() for each in parts] if method == "submit" else parts
    assert_same(parts, IMU.fused(client, **fixes(), **ALL))


def test_a_fix_that_comes_late_is_still_used(local):
    state = None
    for start in range(0, 1500, 10):
        arrivals = FLIGHT.fix_times + 0.3 - start / 50
        found = FLIGHT.imu[start : start + 10].fused(
            local, mag=None, state=state, **fixes((arrivals >= 0) & (arrivals < 0.2))
        )
        state = found.state
    assert found.ok[-1]
    assert np.degrees(errors(found.rotation, FLIGHT.imu.truth[-10:])[0].max()) < 2


def test_a_stamp_far_ahead_blocks_no_later_fix(local):
    first = IMU[:500].fused(local, gnss_times=[1e6], gnss_velocity=[[0, 0, 0]], mag=None)
    assert IMU[500:].fused(local, state=first.state, mag=None, **fixes()).ok[-1]


def test_a_long_call_is_cut_with_the_same_bits(local):
    with Server(max_items=400) as server, server.client() as client:
        assert_same([IMU.fused(client, **fixes(), **ALL)], IMU.fused(local, **fixes(), **ALL))


def test_nanoseconds_give_the_same_attitudes(client):
    times, fix_times = (
        1_700_000_000 * 10**9 + np.round(each * 1e9).astype(np.int64)
        for each in (IMU.times, FLIGHT.fix_times)
    )
    exact = FLIGHT.but(imu=FLIGHT.imu.but(times=times), fix_times=fix_times)
    found = exact.fused(client, time_unit="ns").rotation
    np.testing.assert_allclose(found, FLIGHT.fused(client).rotation, atol=1e-8)


def test_smoothing_ends_in_the_filters_state(client):
    assert len({IMU.fused(client, smooth=s, **fixes(), **ALL).state for s in (False, True)}) == 1


def test_a_state_has_the_oldest_version_that_holds_it_and_stays_small(local):
    imu = waved(seconds=10)
    plain, with_mag = (imu.fused(local, mag=each).state for each in (None, imu.mag))
    assert (version(plain), version(with_mag)) == (1, 2)
    assert len(with_mag) < 5000
    assert len(IMU[:703].fused(local, **fixes(), **ALL).state) < 8000


def test_a_stored_state_goes_on(client):
    found = IMU[1000:].fused(client, state=STORED.read_bytes(), **fixes(), **ALL)
    assert found.ok[-1]
    assert found.tilt_uncertainty[0] < 0.15
    assert np.degrees(errors(found.rotation, IMU.truth[1000:])[0].max()) < 5


@pytest.mark.parametrize("name", ["mag_calibration", "declination"])
def test_a_setting_that_the_state_had_must_be_given_again(client, name):
    state = IMU[:100].fused(client, **ALL).state
    with pytest.raises(InvalidInputError, match=f"state: is from a call with {name}"):
        IMU[100:].fused(client, state=state, **ALL | {name: None})


def spoilt(values, value):
    values = values.copy()
    values[7] = value
    return values


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gnss_times": FLIGHT.fix_times}, "gnss_velocity: is required"),
        ({"gnss_sigma": 1}, "gnss_times: is required"),
        (fixes() | {"gnss_sigma": [1, 2]}, "gnss_sigma: has 2 items"),
        (fixes() | {"gnss_sigma": -1}, "gnss_sigma.*is negative"),
        (fixes() | {"gnss_velocity": FLIGHT.velocities[:, :2]}, "gnss_velocity: must have shape"),
        (fixes() | {"gnss_velocity": spoilt(FLIGHT.velocities, np.inf)}, r"gnss_velocity\[7\]"),
        (fixes() | {"gnss_times": spoilt(FLIGHT.fix_times, np.nan)}, r"gnss_times\[7\]"),
        (fixes() | {"gnss_times": spoilt(FLIGHT.fix_times, 0)}, r"gnss_times\[7\]: is earlier"),
        ({"declination": 13.4}, "declination: is in radians"),
        ({"declination": np.nan}, "declination: is in radians"),
        ({"mag_calibration": "auto"}, 'mag_calibration: must be "estimate"'),
        ({"mag_calibration": ([0, 0], np.eye(3))}, "mag_offset: must have shape"),
        ({"mag_calibration": ([0, 0, np.nan], np.eye(3))}, "mag_offset"),
        ({"mag_calibration": ([0, 0, 0], np.ones((3, 3)))}, "mag_matrix: is singular"),
        ({"mag_calibration": ([0, 0, 0], [1, 1, 1])}, "mag_matrix: has 3 numbers"),
    ],
)
def test_bad_input_is_named(client, options, message):
    with pytest.raises(InvalidInputError, match=message):
        IMU.fused(client, **options)


def test_an_invalid_fix_can_be_left_out(client):
    bad = fixes() | {"gnss_velocity": spoilt(FLIGHT.velocities, 1e300)}
    others = fixes(np.arange(len(FLIGHT.fix_times)) != 7)
    assert_same([IMU.fused(client, on_invalid="flag", **bad)], IMU.fused(client, **others))


@pytest.mark.parametrize("value", [np.nan, 1e300, -1.0, 0.0, 200.0])
def test_a_forged_state_is_refused_or_harmless(local, value):
    state, outcomes = IMU[:203].fused(local, **fixes(), **ALL).state, set()
    for at in range(len(state) - 12, 5, -8):
        forged = state[:at] + struct.pack("<d", value) + state[at + 8 : -4]
        forged += zlib.crc32(forged).to_bytes(4, "little")
        try:
            found = IMU[203:300].fused(local, state=forged, smooth=at % 16 < 8, **fixes(), **ALL)
        except InvalidInputError as error:
            outcomes.add(error.reason)
        else:
            assert all(np.isfinite(getattr(found, name)).all() for name in ARRAYS)
            assert set(found.status.tolist()) <= set(Status)
    assert "bad_state" in outcomes
