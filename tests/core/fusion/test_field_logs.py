"""Real flights and drives, and the phones' raw magnetometers."""

from dataclasses import replace

import numpy as np
import pytest

from rotamend import Status
from tests.field_logs import MISTAKES, NAMES, cold_starts, log
from tests.imu_trials import HEADING, TOTAL, Judged, mean_rms, raw_phones

MODES = pytest.mark.parametrize("smooth", [False, True], ids=["causal", "smoothed"])
# The live RMS tilt error, in degrees.
MOST_TILT = {"x8": 4.5, "quad106": 1.3, "quad122a": 1.6, "comma": 0.7, "px4": 0.4}


@pytest.mark.parametrize("compass", [None, "mag"])
@pytest.mark.parametrize("kind", MOST_TILT)
def test_gnss_gives_the_tilt(local, kind, compass):
    scores = [log(name).judged(local, compass) for name in NAMES if name.startswith(kind)]
    assert np.mean([each.tilt_rms for each in scores]) <= MOST_TILT[kind]


def test_the_motion_gives_the_heading(local):
    assert np.median([log(name).judged(local, smooth=True).heading_rms for name in NAMES]) <= 3.5


@MODES
@pytest.mark.parametrize("compass", [None, "mag"])
@pytest.mark.parametrize("name", NAMES)
def test_little_is_ok_and_wrong(local, name, compass, smooth):
    score = log(name).judged(local, compass, smooth=smooth)
    assert score.silent <= 0.1
    assert score.ok.mean() > 0.5


@pytest.mark.parametrize("name", ["x8", "quad106"])
def test_no_start_in_mid_flight_fails(local, name):
    assert max(each.judged(local).tilt_rms for each in cold_starts(name)) < 11


@MODES
@pytest.mark.parametrize("motion", ["free", "vehicle"])
@pytest.mark.parametrize("name", NAMES)
def test_no_unaided_log_is_accused(local, name, motion, smooth):
    for compass in (None, *log(name).compasses):
        score = log(name).judged(local, compass, aided=False, motion=motion, smooth=smooth)
        assert score.accused <= 0.01


@MODES
def test_an_unaided_aircraft_is_disturbed_with_a_bound_that_holds(local, smooth):
    score = log("x8").judged(local, aided=False, smooth=smooth)
    assert np.mean(score.status == Status.DISTURBED) > 0.95
    assert np.mean(score.diagnosis == "sustained_acceleration") > 0.95
    assert score.tilt_held > 0.9


@pytest.mark.parametrize(("smooth", "start", "most"), [(True, 0, 2.5), (False, 30, 7)])
def test_raw_phones_are_calibrated_on_the_way(local, smooth, start, most):
    parts = [
        each.scored_from(start).judged(local, mag_calibration="estimate", smooth=smooth)
        for each in raw_phones()
    ]
    assert mean_rms(each.errors for each in parts)[TOTAL] <= most
    assert Judged.joined(parts).held[HEADING] > 0.95


@pytest.mark.sweep
def test_raw_phones_are_calibrated_ahead(local):
    fits = [each.imu.mag_calibration(local) for each in raw_phones()]
    assert all(fit.ok for fit in fits)
    parts = [
        each.judged(local, mag_calibration=fit)
        for each, fit in zip(raw_phones(), fits, strict=True)
    ]
    assert mean_rms(each.errors for each in parts)[TOTAL] <= 4.5


@MODES
def test_a_raw_phone_that_is_taken_as_calibrated_is_named(local, smooth):
    for trial in raw_phones():
        found = trial.imu.fused(local, smooth=smooth)
        late = trial.imu.times > trial.imu.times[0] + 20
        assert not found.ok[late].any()
        assert np.mean(found.diagnosis[late] == "uncalibrated_mag") > 0.9
        assert np.mean(np.isin(found.status, MISTAKES)) <= 0.01


def test_gnss_does_without_a_compass_that_freezes(local):
    flight = log("x8")
    mag = flight.compasses["mag"].copy()
    mag[len(mag) // 2 :] = mag[len(mag) // 2]
    score = replace(flight, compasses={"mag": mag}).judged(local, "mag")
    assert score.ok.mean() > 0.9
    assert score.heading_rms < 6
