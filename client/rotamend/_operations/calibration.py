"""The calibrations."""

from dataclasses import replace
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import RotationsLike
from .._batches import Batch
from .._formats import Format, output_message
from .._plans import Plan, Reply
from .._result_bases import Array
from .._results import Calibration, MagCalibration, diagnoses
from .._shared import fields
from .._shared.errors import refuse_ignored
from .._shared.field_types import Packed
from .._stamps import TimeUnit
from ..v1 import calibration_pb2 as pb

CalibrationModel: TypeAlias = Literal["rotation", "rigid", "similarity"]


def calibrate(
    times_a: ArrayLike,
    rotations_a: RotationsLike,
    times_b: ArrayLike,
    rotations_b: RotationsLike,
    *,
    model: CalibrationModel = "rotation",
    clock_drift: bool = False,
    time_unit: TimeUnit = "s",
    max_offset: float = 1.0,
    max_uncertainty: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    timeout: float | None = None,
) -> Plan[pb.CalibrateRequest, pb.CalibrateResponse, Calibration]:
    """Find the mount and the clock offset between two sensors (extrinsic calibration).

    It solves A(t + time_offset)·X = W·B(t). The motion must turn about two axes.

    Args:
        times_a: The stamps of A, on its own clock.
        rotations_a: A, from A's body frame to A's world frame.
        times_b: The stamps of B. Its rate may differ.
        rotations_b: B, likewise.
        model: "rotation" estimates no lever arm, even from poses. "rigid" takes poses and
            finds it, and "similarity" also finds a scale for B's positions.
        clock_drift: Whether to fit a rate between the clocks too.
        max_offset: The offset is sought within ± this many seconds. Zero fixes it.
        max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.

    Returns:
        rotation: X, from B's body frame to A's. As a pose, it holds zeros for a lever arm that
            was not estimated, and `translation_uncertainty` is then infinite.
        world_rotation: W, from B's world frame to A's.
        translation: The lever arm, which is B's origin in A's body frame; or None.
        world_translation: The origin of B's world in A's.
        scale: What B's positions were multiplied by.
        time_offset: The seconds to add to B's stamps; with a drift, to the first of them.
        clock_drift: The seconds that the offset gains in each second.
        rms_error: Of the inliers, in radians.
        translation_rms_error: The same for their positions.
        uncertainty: The angle, in radians, that X's error stays under 95% of the time.
        translation_uncertainty: The same for the lever arm, as a length.
        time_offset_uncertainty: The same for the offset, in seconds.
        weak_axis: The axis, in A's body frame, about which X is least certain.
        weak_translation_axis: The one along which the lever arm is.
        covariance: Of X's error, if the samples' errors are independent.
        inliers: Which of B's samples were used.
        diagnosis: What explains the status, such as "inverted" or "one_axis"; or else "".
        suggested_offset: With "offset_beyond_search", the offset that fits.
        suggested_scale: With "wrong_scale", the factor for B's positions that fits.
        status: AMBIGUOUS if the motion does not fix the result; NOT_CONVERGED if nothing
            fits.

    Example:
        >>> t = np.arange(500) / 50
        >>> a = np.sin(np.outer(t, [1.3, 2.9, 0.7]))
        >>> fit = client.calibrate(t, a, t - 0.2, a, format="rotvec")
        >>> print(fit.time_offset.round(3), fit.status == rotamend.Status.OK)
        0.2 True
    """
    field = fields.CalibrateRequest
    a = (
        arguments.times(times_a, field.times_a, time_unit),
        arguments.rotations(rotations_a, field.rotations_a, format),
    )
    arguments.sequence(*a)
    b = (
        arguments.times(times_b, field.times_b, time_unit),
        arguments.rotations(rotations_b, field.rotations_b, format),
    )
    arguments.sequence(*b)
    message = arguments.request(
        pb.CalibrateRequest,
        model=None if model == "rotation" else arguments.choice(model, field.model),
        clock_drift=arguments.switch(clock_drift, field.clock_drift),
        max_offset=max_offset,
        max_uncertainty=max_uncertainty,
        output=output_message(output, format, a[1].layout),
    )

    def read(reply: Reply[pb.CalibrateResponse]) -> Calibration:
        found = _read(reply)
        if not reply.message.HasField(fields.CalibrateResponse.uncertainty):
            refuse_ignored(field.max_uncertainty, max_uncertainty)
        if found.translation is None and model != "rotation":
            refuse_ignored(field.model.field, model)
        if found.clock_drift is None and clock_drift:
            refuse_ignored(field.clock_drift, clock_drift)
        return found

    return Plan(fields.Calibrate, message, Batch(1), read, timeout, (*a, *b))


def calibrate_pairs(
    a: RotationsLike,
    b: RotationsLike,
    *,
    model: CalibrationModel = "rigid",
    max_uncertainty: float | None = None,
    format: Format = "pose",
    output: Format | None = None,
    timeout: float | None = None,
) -> Plan[pb.CalibratePairsRequest, pb.CalibrateResponse, Calibration]:
    """Hand-eye calibration: the mount and the lever arm, from three or more pairs of poses.

    It solves A·X = W·B, and leaves out the pairs that do not fit. The motion must turn about
    two axes.

    Args:
        a: A, such as an arm's hand in its base's frame, in the order in which they were taken.
        b: B, such as the camera on that hand in its target's frame. One for each of A.
        model: "similarity" also finds a scale for B's positions, and "rotation" ignores them.
        max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.

    Returns:
        rotation: X, from B's body frame to A's. As a pose, it holds the lever arm.
        world_rotation: W, from B's world frame to A's.
        translation: The lever arm, which is B's origin in A's body frame.
        world_translation: The origin of B's world in A's.
        scale: What B's positions were multiplied by.
        rms_error: Of the inliers, in radians.
        translation_rms_error: The same for their positions.
        uncertainty: The angle, in radians, that X's error stays under 95% of the time.
        translation_uncertainty: The same for the lever arm, as a length.
        weak_axis: The axis, in A's body frame, about which X is least certain.
        weak_translation_axis: The one along which the lever arm is.
        covariance: Of X's error, if the pairs' errors are independent.
        inliers: Which pairs were used.
        diagnosis: What explains the status, such as "inverted" or "one_axis"; or else "".
        suggested_scale: With "wrong_scale", the factor for B's positions that fits.
        suggested_shift: With "rows_shifted", B's row k goes with A's row k plus this.
        suggested_reading: With "misread_rotations" or "quaternion_order", what fits, in words.
        status: AMBIGUOUS if the motion does not fix the result; NOT_CONVERGED if nothing
            fits.

    Example:
        >>> hand = client.random(20, seed=0, output="pose").rotation
        >>> mount = [[1, 0, 0, 0.1], [0, 1, 0, 0.2], [0, 0, 1, 0.3], [0, 0, 0, 1]]
        >>> print(client.calibrate_pairs(hand, hand @ mount).translation.round(6))
        [0.1 0.2 0.3]
    """
    field = fields.CalibratePairsRequest
    poses = arguments.rotations(a, field.a, format), arguments.rotations(b, field.b, format)
    arguments.sequence(*poses)
    message = arguments.request(
        pb.CalibratePairsRequest,
        model=arguments.choice(model, field.model),
        max_uncertainty=max_uncertainty,
        output=output_message(output, format, poses[0].layout),
    )
    return Plan(fields.CalibratePairs, message, Batch(1), _read, timeout, poses)


def calibrate_gyro(
    times: ArrayLike,
    gyro: ArrayLike,
    times_b: ArrayLike,
    rotations_b: RotationsLike,
    *,
    clock_drift: bool = False,
    time_unit: TimeUnit = "s",
    max_offset: float = 1.0,
    max_uncertainty: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    timeout: float | None = None,
) -> Plan[pb.CalibrateGyroRequest, pb.CalibrateResponse, Calibration]:
    """Find a gyro's mount, clock offset and bias, against attitudes or poses of the same body.

    The motion must turn about two axes, at a changing rate.

    Args:
        times: The gyro's stamps, on its own clock.
        gyro: Shape (m, 3), in rad/s: the raw rate at each time.
        times_b: The stamps of B. Its rate may differ.
        rotations_b: From B's body frame to its world frame.
        clock_drift: Whether to fit a rate between the clocks too.
        max_offset: The offset is sought within ± this many seconds. Zero fixes it.
        max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.

    Returns:
        rotation: X, from B's body frame to the gyro's.
        time_offset: The seconds to add to B's stamps; with a drift, to the first of them.
        clock_drift: The seconds that the offset gains in each second.
        bias: What the gyro reads at rest, in rad/s.
        rms_error: Of the turns over about a quarter of a second, in radians.
        uncertainty: The angle, in radians, that X's error stays under 95% of the time.
        time_offset_uncertainty: The same for the offset, in seconds.
        weak_axis: The axis, in the gyro's frame, about which X is least certain.
        covariance: Of X's error, if the errors of those turns are independent.
        inliers: Which of B's samples were used.
        diagnosis: What explains the status, such as "inverted" or "one_axis"; or else "".
        suggested_offset: With "offset_beyond_search", the offset that fits.
        suggested_scale: With "wrong_scale", the factor for the gyro that fits.
        status: AMBIGUOUS if the motion does not fix the result; NOT_CONVERGED if nothing
            fits.

    Example:
        >>> t = np.arange(2000) / 100
        >>> rates = np.sin(np.outer(t, [1.3, 2.9, 0.7]))
        >>> turns = client.integrate(t, rates).rotation
        >>> fit = client.calibrate_gyro(t, rates + [0.01, 0.02, 0.03], t - 0.2, turns)
        >>> print(fit.time_offset.round(3), fit.bias.round(3))
        0.2 [0.01 0.02 0.03]
    """
    field = fields.CalibrateGyroRequest
    a = arguments.times(times, field.times, time_unit), arguments.vectors(gyro, field.gyro, 3)
    arguments.sequence(*a)
    b = (
        arguments.times(times_b, field.times_b, time_unit),
        arguments.rotations(rotations_b, field.rotations_b, format),
    )
    arguments.sequence(*b)
    message = arguments.request(
        pb.CalibrateGyroRequest,
        clock_drift=arguments.switch(clock_drift, field.clock_drift),
        max_offset=max_offset,
        max_uncertainty=max_uncertainty,
        output=output_message(output, format, b[1].layout),
    )
    return Plan(fields.CalibrateGyro, message, Batch(1), _read, timeout, (*a, *b))


def calibrate_mag(
    mag: ArrayLike,
    *,
    times: ArrayLike | None = None,
    gyro: ArrayLike | None = None,
    accel: ArrayLike | None = None,
    time_unit: TimeUnit = "s",
    timeout: float | None = None,
) -> Plan[pb.CalibrateMagRequest, pb.CalibrateMagResponse, MagCalibration]:
    """Find a magnetometer's hard and soft iron, which `fuse` can then remove.

    With a gyro, ordinary motion is enough. Without one it fits an ellipsoid, which needs a
    tumble through most directions.

    Args:
        mag: Shape (m, 3), in any unit, with NaN where there is no reading.
        times: The samples' stamps. The gyro needs them.
        gyro: Shape (m, 3), in rad/s, on the same axes. Its bias need not be removed.
        accel: Shape (m, 3). It shows the vertical, for the bound on the heading.

    Returns:
        offset: The hard iron. The field is matrix·(mag − offset).
        matrix: It undoes the soft iron, and a small turn against the gyro.
        uncertainty: The heading error that these leave stays under this angle 95% of the time,
            in attitudes like those of the recording.
        weak_axis: The axis along which `offset` is least certain.
        field_strength: In the unit of `mag`. The earth's is 25 to 65 µT.
        rms_error: The misfit of the readings, in the same unit.
        diagnosis: What explains the status: "one_axis", "no_turns", "other_axes" or "".
        suggested_axes: With "other_axes", those that are the gyro's, such as "y,x,-z".
        status: AMBIGUOUS if the motion leaves the hard iron open; NOT_CONVERGED if nothing
            fits.

    Example:
        >>> tumble = client.random(500, seed=1).rotation
        >>> fit = client.calibrate_mag(tumble @ [0, 20, -44] + [100, -50, 400])
        >>> print(fit.status, fit.offset.round())
        OK [100. -50. 400.]
    """
    field, out = fields.CalibrateMagRequest, fields.CalibrateMagResponse
    samples = [
        arguments.vectors(mag, field.mag, 3),
        *([] if times is None else [arguments.times(times, field.times, time_unit)]),
        *([] if gyro is None else [arguments.vectors(gyro, field.gyro, 3)]),
        *([] if accel is None else [arguments.vectors(accel, field.accel, 3)]),
    ]
    arguments.sequence(*samples)

    def read(reply: Reply[pb.CalibrateMagResponse]) -> MagCalibration:
        found = reply.message
        status: Any = np.uint8(found.status)
        return MagCalibration(
            status,
            reply.get(out.offset, 3),
            reply.get(out.matrix, 3, 3),
            np.float64(found.uncertainty),
            reply.get(out.weak_axis, 3),
            np.float64(found.field_strength),
            np.float64(found.rms_error),
            str(diagnoses(np.uint8(found.diagnosis))),
            found.suggested_axes or None,
        )

    return Plan(fields.CalibrateMag, pb.CalibrateMagRequest(), Batch(1), read, timeout, samples)


def _read(reply: Reply[pb.CalibrateResponse]) -> Calibration:
    out, found = fields.CalibrateResponse, reply.message

    def number(name: Any) -> np.float64 | None:
        return np.float64(getattr(found, name)) if found.HasField(name) else None

    def vector(field: Packed[pb.CalibrateResponse, np.float64]) -> Array | None:
        return values if len(values := reply.flat(field)) else None

    status: Any = np.uint8(found.status)
    fit = Calibration(
        status,
        reply.rotations(out.rotation),
        reply.rotations(out.world_rotation),
        np.float64(found.time_offset),
        np.float64(found.rms_error),
        reply.get(out.weak_axis, 3),
        reply.get(out.covariance, 3, 3),
        suggested_offset=number(out.suggested_offset),
        suggested_scale=number(out.suggested_scale),
        suggested_shift=found.suggested_shift or None,
        suggested_reading=found.suggested_reading or None,
        time_offset_uncertainty=number(out.time_offset_uncertainty),
        clock_drift=number(out.clock_drift),
        translation=vector(out.translation),
        world_translation=vector(out.world_translation),
        translation_uncertainty=number(out.translation_uncertainty),
        weak_translation_axis=vector(out.weak_translation_axis),
        translation_rms_error=number(out.translation_rms_error),
        scale=number(out.scale),
        bias=vector(out.bias),
        _format=reply.format(out.rotation),
    )
    if not found.HasField(out.uncertainty):
        return fit
    return replace(
        fit,
        uncertainty=np.float64(found.uncertainty),
        inliers=reply.flat(out.inliers),
        diagnosis=str(diagnoses(np.uint8(found.diagnosis))),
    )
