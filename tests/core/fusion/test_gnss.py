"""GNSS aiding on simulated flights, whose truth is known."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotamend import Status
from tests.field_logs import MISTAKES
from tests.flights import Flight, aircraft, car, loiter, multirotor
from tests.imu import ENU_TO_NED, UP, errors, waved
from tests.support import close

MODES = pytest.mark.parametrize("smooth", [False, True], ids=["causal", "smoothed"])
FLIGHT = aircraft()


@pytest.mark.parametrize("start", np.arange(0, 6.3, 0.7))
def test_any_heading_is_found_from_a_start_in_a_turn(local, start):
    flight = aircraft(start=start)
    causal, smoothed = (flight.fused(local, smooth=each) for each in (False, True))
    assert (flight.worst(causal, 40) < [1.5, 0.7]).all()
    assert (flight.worst(smoothed, 10) < [1.5, 1]).all()
    assert causal.ok[flight.imu.during(30, 90)].all()
    assert min(flight.held(causal), flight.held(smoothed)) > 0.95


def test_the_two_worlds_differ_only_by_their_axes(client):
    enu = Rotation.from_quat(FLIGHT.fused(client).rotation)
    ned = FLIGHT.fused(client, world="ned", gnss_velocity=ENU_TO_NED.apply(FLIGHT.velocities))
    late = FLIGHT.imu.during(20, 90)
    assert errors(ned.rotation[late], ENU_TO_NED * enu[late])[0].max() < 1e-6


@pytest.mark.parametrize("lag", [0, 0.1, 0.45])
@pytest.mark.parametrize("rate", [1, 5, 20])
def test_the_lag_is_found_at_any_rate(local, lag, rate):
    flight = aircraft(lag=lag, rate=rate)
    assert (flight.worst(flight.fused(local), 50) < [1.5, 0.7]).all()


def test_a_receiver_may_lack_the_vertical(local):
    found = FLIGHT.but(velocities=FLIGHT.velocities * [1, 1, np.nan]).fused(local)
    assert (FLIGHT.worst(found, 50) < [1.5, 0.7]).all()


@MODES
@pytest.mark.parametrize("body", [car, multirotor])
def test_a_straight_road_and_a_hover_show_no_heading(local, body, smooth):
    flight = body(seconds=300)
    found, late = flight.fused(local, smooth=smooth), flight.imu.during(30, 300)
    assert (found.heading_uncertainty == np.pi).all()
    assert (found.diagnosis[late] == "no_north").all()
    assert not found.ok.any()
    assert flight.worst(found, 30)[1] < 1


def test_one_dash_gives_the_heading_and_the_smoother_carries_it_back(local):
    flight = multirotor(dashes=[60])
    causal, smoothed = (flight.fused(local, smooth=each) for each in (False, True))
    assert (causal.heading_uncertainty[flight.imu.during(0, 55)] == np.pi).all()
    assert flight.worst(causal, 65)[0] < 4
    assert flight.worst(smoothed, 3)[0] < 5
    assert min(flight.held(causal), flight.held(smoothed)) > 0.95


def test_a_gentle_bend_is_no_rest(local):
    flight = car(turn_rate=0.02, bias=(0, 0, 0))
    assert flight.held(flight.fused(local)) > 0.95
    assert abs(flight.fused(local).bias[-1, 2]) < 0.01


@MODES
def test_a_steady_circle_shows_no_heading(local, smooth):
    assert not loiter().fused(local, smooth=smooth).ok.any()


def test_a_wrong_bank_in_a_circle_is_not_taken_for_a_hard_iron(local):
    flight = loiter(speed=50, turn_rate=0.052)
    found = flight.fused(local, mag=flight.imu.mag, declination=0.0)
    assert "uncalibrated_mag" not in found.diagnosis
    assert (flight.worst(found, 200) < [1.5, 0.7]).all()


@pytest.mark.parametrize("start", [0, 1.4, 4.2])
def test_late_fixes_free_an_aircraft_from_what_misled_it(local, start):
    flight = aircraft(150, start=start)
    found = flight.with_fixes(flight.fix_times > 70).fused(local)
    assert found.ok[flight.imu.during(100, 150)].all()
    assert "gnss_disagrees" not in found.diagnosis
    assert (flight.worst(found, 120) < [1.5, 0.7]).all()


def test_a_load_that_the_fixes_confirm_is_no_wrong_unit(local):
    flight = aircraft(200, start=1.5, speed=85)
    assert np.linalg.norm(flight.imu.accel, axis=1).mean() > 2.7 * UP[2]
    assert not np.isin(flight.fused(local).status, MISTAKES).any()


def test_the_noise_of_fixes_does_not_count_against_a_compass(local):
    imu, stamps = waved(seed=3, seconds=120), np.arange(1, 119.0)
    flight = Flight(imu, stamps, np.random.default_rng(0).normal(0, 0.1, (len(stamps), 3)))
    assert flight.fused(local, mag=imu.mag, declination=0.0).ok.mean() > 0.9


def _spoilt(fault):
    times, velocities = FLIGHT.fix_times, FLIGHT.velocities.copy()
    during, rng = (times > 50) & (times < 58), np.random.default_rng(0)
    if fault == "outage":
        return FLIGHT.with_fixes((times < 45) | (times > 75))
    if fault == "spikes":
        velocities[::17] += rng.normal(0, 20, velocities[::17].shape)
    elif fault == "noise":
        velocities += rng.normal(0, 0.7, velocities.shape)
    elif fault == "offset":
        velocities[during] += [8, -5, 0]
    else:
        velocities[during] = {"zeros": 0, "frozen": velocities[during][0], "none": np.nan}[fault]
    return FLIGHT.but(velocities=velocities)


@MODES
@pytest.mark.parametrize(
    "fault", ["outage", "spikes", "noise", "offset", "zeros", "frozen", "none"]
)
def test_outages_and_wrong_fixes_are_ridden_through(local, fault, smooth):
    found = _spoilt(fault).fused(local, smooth=smooth)
    assert (FLIGHT.worst(found, 45) < [4, 2]).all()
    assert FLIGHT.held(found) > 0.95


def test_a_stated_sigma_takes_the_weight_from_a_bad_stretch(local):
    is_bad = FLIGHT.fix_times > 60
    drift = np.outer(is_bad * (FLIGHT.fix_times - 60), [0.15, 0, 0])
    flight = FLIGHT.but(velocities=FLIGHT.velocities + drift)
    told, untold = (flight.fused(local, gnss_sigma=s) for s in (np.where(is_bad, 30, np.nan), None))
    assert flight.worst(told, 70)[1] < 0.6 * flight.worst(untold, 70)[1]


def test_after_a_long_outage_the_filter_goes_on_unaided(local):
    flight = multirotor(seconds=600, dashes=[20, 580])
    found = flight.with_fixes((flight.fix_times < 30) | (flight.fix_times > 560)).fused(local)
    assert flight.worst(found, 300, 560)[1] < 0.5
    assert flight.held(found) > 0.95
    assert flight.worst(found, 590)[0] < 5


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"velocities": 3.6 * FLIGHT.velocities}, "gnss_disagrees"),
        ({"velocities": ENU_TO_NED.apply(FLIGHT.velocities)}, "gnss_disagrees"),
        ({"fix_times": FLIGHT.fix_times + 1e9}, "no_gnss"),
    ],
)
def test_fixes_in_another_unit_frame_or_clock_are_named(local, changes, cause):
    found = FLIGHT.but(**changes).fused(local)
    assert np.mean(found.diagnosis == cause) > 0.6
    assert found.ok.mean() < 0.1


@MODES
@pytest.mark.parametrize("motion", ["free", "vehicle"])
def test_an_unaided_aircraft_is_disturbed_and_not_accused(local, motion, smooth):
    found = FLIGHT.imu.fused(local, motion=motion, smooth=smooth)
    assert not np.isin(found.status, MISTAKES).any()
    late = FLIGHT.imu.during(15, 90)
    assert np.mean(found.status[late] == Status.DISTURBED) > 0.9
    assert np.mean(found.diagnosis[late] == "sustained_acceleration") > 0.9
    assert FLIGHT.held(found) > 0.9


@MODES
@pytest.mark.parametrize("error", [0, 0.2, 1, 3])
def test_gnss_outranks_a_compass_that_points_elsewhere(local, error, smooth):
    truth = FLIGHT.imu.truth
    turned = (truth.inv() * Rotation.from_rotvec([0, 0, error]) * truth).apply(FLIGHT.imu.mag)
    found = FLIGHT.fused(local, mag=turned, smooth=smooth)
    assert (FLIGHT.worst(found, 40) < [1.5, 0.7]).all()


def test_a_compass_gives_true_north_in_a_hover(local):
    flight = multirotor()
    truth = flight.imu.truth
    mag = truth.inv().apply(Rotation.from_rotvec([0, 0, -0.3]).apply([0, 20, -44]))
    found = flight.fused(local, mag=mag, declination=0.3)
    assert found.ok[flight.imu.during(20, 120)].all()
    assert flight.worst(found, 30)[0] < 1.5


@MODES
@pytest.mark.parametrize("world", ["enu", "ned"])
def test_the_acceleration_is_in_the_world_and_without_gravity(client, world, smooth):
    turn = ENU_TO_NED if world == "ned" else Rotation.identity()
    options = {"world": world, "smooth": smooth, "gnss_velocity": turn.apply(FLIGHT.velocities)}
    found, late = FLIGHT.fused(client, acceleration=True, **options), FLIGHT.imu.during(40, 90)
    expected = turn.apply(FLIGHT.imu.truth.apply(FLIGHT.imu.accel) - UP)
    assert np.abs(expected).max() > 8
    close(found.acceleration[late], expected[late], 0.25)
    assert FLIGHT.fused(client, **options).acceleration is None
