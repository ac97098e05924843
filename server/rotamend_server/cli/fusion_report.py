"""What `fuse` says of its statuses, their causes, and its estimates."""

import numpy as np

import rotamend
from rotamend import Status

from ..files.errors import FileError
from ..files.recording import Recording
from .report import Report, at_lines, count_of, format_numbers

_REMARKS = {
    Status.CONVERGING: "the bounds have not been good yet",
    Status.GAP: "after a dropout",
    Status.DISTURBED: "by a magnet, clipping or lasting acceleration",
}
_MISTAKES = {
    Status.WRONG_ACCEL_UNIT: "the accelerometer does not read gravity in m/s²; give --accel-unit "
    "if it is in g or mg, and the raw readings if gravity was taken out",
    Status.WRONG_GYRO_UNIT: "the gyro turns far more or far less than the accelerometer; if it is "
    "in deg/s or in counts, give --gyro-unit",
    Status.AXES_DISAGREE: "the sensors do not turn together; put all on the same axes with "
    "--accel-axes and --mag-axes, or give --no-mag if only the magnetometer differs",
}
_ADVICE = {
    "wrong_scale": "the gyro's rates are far off; give --gyro-unit deg/s if they are so, or "
    "else check the range that it was set to, and the unit of the stamps",
    "reversed_axis": "the sensors agree if an axis of the gyro has the other sign; turn the body "
    "anticlockwise about each axis, which must give a positive rate, and see --gyro-axes",
    "sensors_disagree": "the gyro and the accelerometer do not turn together; put them on the "
    "same axes with --accel-axes, and check the gyro's scale",
    "stuck_gyro": "an axis of the gyro gives one number while the body moves; check the sensor "
    "and its driver",
    "stuck_accel": "an axis of the accelerometer gives one number while the body turns; check the "
    "sensor and its driver",
    "stuck_mag": "an axis of the magnetometer gives one number while the body turns; check the "
    "sensor, or give --no-mag",
    "gyro_wraps": "the rate jumps from one end of the gyro's range to the other; set a wider range",
    "clipping": "the gyro or the accelerometer stays at the end of its range; set a wider one",
    "disturbed_field": "the field has changed, as near steel or a magnet; if it does so "
    "everywhere, give --mag-calibration estimate",
    "other_axes": "the magnetometer is on other axes; `rotamend calibrate-mag` names them for "
    "--mag-axes, and --no-mag does without it",
    "uncalibrated_mag": "the magnetometer has a hard iron; give --mag-calibration estimate, or the "
    "file that `rotamend calibrate-mag` writes",
    "sustained_acceleration": "a lasting acceleration hides the vertical; give GNSS velocities, "
    "or for a car or a long flight of a multirotor --motion vehicle",
    "no_north": "the motion has not shown north yet; --smooth carries it back from later",
    "no_gnss": "there is no GNSS fix",
    "gnss_disagrees": "the GNSS velocities do not fit the IMU; check their axes, unit and clock, "
    "or give --no-gnss",
}
# A mistake that shows in a greater share of the rows spoils the whole result.
_MOST_MISTAKEN = 0.2


def _advice_for(found: rotamend.Fusion, status: Status) -> str:
    """That of its commonest diagnosis, which an old server lacks."""
    if found.diagnosis is None:
        return _MISTAKES[status]
    causes, counts = np.unique(found.diagnosis[found.status == status], return_counts=True)
    return _ADVICE.get(causes[counts.argmax()], _MISTAKES[status])


def refuse_mistakes(recording: Recording, found: rotamend.Fusion) -> None:
    shares = {each: np.mean(found.status == each) for each in _MISTAKES}
    if sum(shares.values()) > _MOST_MISTAKEN:
        worst = max(shares, key=shares.__getitem__)
        cause = f"{worst.name}: {_advice_for(found, worst)}; --force goes on regardless"
        raise FileError(recording.name, cause)


def say_statuses(report: Report, recording: Recording, found: rotamend.Fusion) -> None:
    def say(name: str, chosen: np.ndarray, remark: str | None) -> int:
        text = f"{name}: {count_of(count := int(chosen.sum()), 'row*')}"
        if remark:
            starts = recording.lines[chosen & ~np.concatenate(([False], chosen[:-1]))]
            text += f", from {at_lines(starts, recording.place)}: {remark}"
        report.say(text)
        return count

    remarks, statuses = _REMARKS | _MISTAKES, map(Status, np.unique(found.status).tolist())
    counts = {
        each.name: say(each.name, found.status == each, remarks.get(each)) for each in statuses
    }
    report.say(statuses=counts)
    if found.diagnosis is not None:
        causes = np.unique(found.diagnosis[found.diagnosis != ""]).tolist()
        counts = {
            each: say(f"  {each}", found.diagnosis == each, _ADVICE.get(each)) for each in causes
        }
        report.say(diagnoses=counts)


def say_estimates(report: Report, found: rotamend.Fusion, origin: str) -> None:
    """`origin` is what the heading counts from."""
    report.say(heading_from=origin)
    for key, title, bounds in (
        ("tilt_uncertainty", "tilt", found.tilt_uncertainty),
        ("heading_uncertainty", f"heading from {origin}", found.heading_uncertainty),
    ):
        median, final = np.median(bounds), bounds[-1]
        report.say(
            f"{title}: within {np.degrees(median):.3g} deg as a rule, and "
            f"{np.degrees(final):.3g} deg at the end (95% bounds)",
            **{f"median_{key}": median, f"final_{key}": final},
        )
    report.say(f"final bias: {format_numbers(found.bias[-1], '.3g')} rad/s", bias=found.bias[-1])
    report.say(
        f"final attitude (xyzw): {format_numbers(found.rotation[-1], '.9f')}",
        final_xyzw=found.rotation[-1],
    )
