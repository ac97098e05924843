"""The tables of `make trust` for logs from the field: GNSS aiding, and raw magnetometers."""

import numpy as np

from rotamend import Status
from tests.field_logs import HELD_OUT, NAMES, cold_starts, log
from tests.imu_trials import HEADING, TOTAL, Judged, mean_rms, raw_phones, trials

from .harness import table


def _name(name):
    return f"`{name}`" + ", held out" * (name in HELD_OUT)


def _aided_rows(client):
    for name in NAMES:
        live, smoothed = (log(name).judged(client, smooth=each) for each in (False, True))
        compass = log(name).judged(client, "mag")
        starts = [each.judged(client).tilt_rms for each in cold_starts(name, step=5)]
        yield [
            _name(name),
            f"{live.tilt_rms:.2f}°",
            f"{compass.tilt_rms:.2f}°",
            f"{max(starts):.1f}° of {len(starts)}" if starts else "too short",
            f"{smoothed.heading_rms:.1f}°",
            f"{live.ok.mean():.0%}",
            f"{live.tilt_held:.0%}",
            f"{live.heading_held:.0%}, {smoothed.heading_held:.0%}",
            f"{max(each.silent for each in (live, smoothed, compass)):.0%}",
        ]


def _unaided_rows(client):
    for name in NAMES:
        cells, accused = [], 0.0
        for motion in ("free", "vehicle"):
            live, smoothed = (
                log(name).judged(client, "mag", aided=False, motion=motion, smooth=each)
                for each in (False, True)
            )
            cells += [f"{live.tilt_rms:.1f}°", f"{live.ok.mean():.0%}", f"{live.tilt_held:.0%}"]
            accused = max(accused, live.accused, smoothed.accused)
        yield [_name(name), *cells, f"{accused:.0%}"]


def _raw_rows(client):
    raw = raw_phones()
    fits = [each.imu.mag_calibration(client) for each in raw]
    late, estimate = [each.scored_from(30) for each in raw], ["estimate"] * len(raw)
    for title, chosen, calibrations, smooth in (
        ("Raw, taken as calibrated, live", raw, [None] * len(raw), False),
        ("The phones' own calibration, live", trials("phone"), [None] * len(raw), False),
        ("After `calibrate_mag`, live", raw, fits, False),
        ("After `calibrate_mag`, smoothed", raw, fits, True),
        ('`"estimate"`, live, from 30 s on', late, estimate, False),
        ('`"estimate"`, smoothed', raw, estimate, True),
    ):
        parts = [
            each.judged(client, mag_calibration=calibration, smooth=smooth)
            for each, calibration in zip(chosen, calibrations, strict=True)
        ]
        held_out = [part for part, each in zip(parts, chosen, strict=True) if each.is_held_out]
        errors = (mean_rms(part.errors for part in each)[TOTAL] for each in (parts, held_out))
        found = Judged.joined(parts)
        shares = np.mean(found.status == Status.OK), found.held[HEADING]
        yield [title, *(f"{each:.1f}°" for each in errors), *(f"{each:.0%}" for each in shares)]


def _calibration_rows(client):
    for title, calibrate in (
        ("With the gyro", lambda imu: imu.mag_calibration(client)),
        ("An ellipsoid", lambda imu: client.calibrate_mag(imu.mag)),
    ):
        fits = [(each, calibrate(each.imu)) for each in raw_phones()]
        bounds, held = [], []
        for trial, fit in (each for each in fits if each[1].ok):
            errors = trial.judged(client, mag_calibration=fit, smooth=True).errors[HEADING]
            bounds.append(np.degrees(fit.uncertainty))
            held.append(np.mean(errors <= bounds[-1]))
        cells = f"{np.median(bounds):.1f}°", f"{np.mean(held):.0%}"
        yield [title, f"{len(bounds)} of {len(fits)}", *cells]


def tables(client):
    aided = ["Log", "Tilt", "With a compass", "Worst start in motion", "Smoothed heading", "`OK`"]
    aided += ["Tilt bound holds", "Heading bound holds, live and smoothed", "`OK` and wrong"]
    unaided = [
        head
        for motion in ("free", "vehicle")
        for head in (f"Tilt, `{motion}`", "`OK`", "Bound holds")
    ]
    raw = ["Magnetometer", "Total error", "Held out", "`OK`", "Heading bound holds"]
    return {
        "aided": table(aided, _aided_rows(client)),
        "unaided": table(["Log", *unaided, "Accused"], _unaided_rows(client)),
        "raw": table(raw, _raw_rows(client)),
        "iron": table(["Fit", "`OK`", "Median bound", "It holds"], _calibration_rows(client)),
    }
