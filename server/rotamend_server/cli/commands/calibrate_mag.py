"""`calibrate-mag`: a magnetometer's hard and soft iron."""

from dataclasses import asdict

import numpy as np

import rotamend
from rotamend import Status

from ...files import mag_calibration
from ...files.errors import FileError
from ...files.hints import INERTIAL, Needs
from .. import describing, loading, overwriting, questions
from ..options import File, Imu, Json, Output, Plot, Reading, Remote
from ..report import Report, format_numbers

_ADVICE = {
    "other_axes": "the magnetometer's axes are not the gyro's{axes}",
    "no_turns": "the body hardly turns, or the field is too disturbed; turn it about two axes",
    "one_axis": "the body turns about {axis} alone, so the hard iron along that axis is unknown; "
    "tilt it too",
}
_REMARKS = {
    Status.AMBIGUOUS: "the motion leaves much open; turn the body further, and away from steel",
    Status.NOT_CONVERGED: "the field does not turn as the gyro does; check the gyro's unit",
}


def calibrate_mag(
    imu_file: File,
    output: Output,
    sensors: Imu,
    reading: Reading,
    remote: Remote,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Find a magnetometer's hard and soft iron, for `fuse --mag-calibration`.

    With a gyro in the file, ordinary motion is enough. Without one, tumble the sensor.

    Example: rotamend calibrate-mag imu.csv -o compass.json
    """
    overwriting.refuse(reading.inputs(imu_file), output)
    report = Report(as_json, output)
    needs = Needs(("magnetic_fields",), extras=INERTIAL)
    (recording,) = questions.read([imu_file], reading, needs, own=asdict(sensors))
    has_gyro = recording.rates is not None
    describing.describe(report, recording, stamp_faults=describing.SORTED if has_gyro else "")
    recording = recording.in_time_order() if has_gyro else recording
    with remote.client() as client, loading.errors_with_lines(recording):
        found = client.calibrate_mag(
            recording.require("magnetic_fields"),
            times=recording.times() if has_gyro else None,
            gyro=recording.rates,
            accel=recording.accelerations,
            time_unit="ns",
        )
    remark = _say(report, found, has_gyro=has_gyro)
    if plot:
        from .. import plots

        plots.mag_calibration(plot, recording, found)
    if found.status == Status.NOT_CONVERGED or found.diagnosis == "no_turns":
        raise FileError(recording.name, f"no calibration was found: {remark}")
    mag_calibration.write(output, found)
    report.say(f"wrote the calibration to {output}", output=output)
    report.finish()


def _say(report: Report, found: rotamend.MagCalibration, *, has_gyro: bool) -> str:
    """Returns the remark on the status."""
    method = "gyro" if has_gyro else "ellipsoid"
    report.say(f"fitted {'against the gyro' if has_gyro else 'an ellipsoid'}", method=method)
    report.say(f"offset (hard iron): {format_numbers(found.offset)}", offset=found.offset)
    report.matrix("matrix (undoes the soft iron)", found.matrix)
    report.say(
        f"field strength: {found.field_strength:.4g}, with an rms error of {found.rms_error:.3g}",
        matrix=found.matrix,
        field_strength=found.field_strength,
        rms_error=found.rms_error,
    )
    bound, status = np.degrees(found.uncertainty), Status(int(found.status))
    report.say(
        f"heading error that is left: {bound:.3g} deg (95% bound)",
        uncertainty=found.uncertainty,
        uncertainty_deg=bound,
    )
    remark = (_ADVICE.get(found.diagnosis) or _REMARKS.get(status, "")).format(
        axis=format_numbers(found.weak_axis, ".3f"),
        axes=f"; its {found.suggested_axes} are the gyro's x,y,z, as --mag-axes takes them"
        if found.suggested_axes
        else "",
    )
    report.say(
        f"status: {status.name}" + f": {remark}" * bool(remark),
        status=status.name,
        diagnosis=found.diagnosis or None,
        suggested_axes=found.suggested_axes,
        weak_axis=found.weak_axis,
    )
    return remark
