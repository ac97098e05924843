"""Calibrate."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import RotationsLike
from .._batches import Batch
from .._formats import Format, output_message
from .._plans import Plan, Reply
from .._results import Calibration, diagnoses
from .._shared import fields
from .._shared.errors import refuse_ignored
from .._stamps import TimeUnit
from ..v1 import calibration_pb2 as pb


def calibrate(
    times_a: ArrayLike,
    rotations_a: RotationsLike,
    times_b: ArrayLike,
    rotations_b: RotationsLike,
    *,
    time_unit: TimeUnit = "s",
    max_offset: float = 1.0,
    max_uncertainty: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    timeout: float | None = None,
) -> Plan[pb.CalibrateRequest, pb.CalibrateResponse, Calibration]:
    """Find the mount and the clock offset between two rigidly joined orientation sensors.

    It solves R_a(t + time_offset)·X = W·R_b(t). The motion must turn about two axes.

    Args:
        times_a: The stamps of A, on its own clock.
        rotations_a: R_a, from A's body frame to A's world frame.
        times_b: The stamps of B. Its rate may differ.
        rotations_b: R_b, likewise.
        max_offset: The offset is sought within ± this many seconds. Zero fixes it.
        max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.

    Returns:
        rotation: X, from B's body frame to A's.
        world_rotation: W, from B's world frame to A's.
        time_offset: The seconds to add to B's stamps.
        rms_error: Of the inliers, in radians.
        uncertainty: The angle, in radians, that X's error stays under 95% of the time.
        weak_axis: The axis, in A's body frame, about which X is least certain.
        covariance: Of X's error, if the samples' errors are independent.
        inliers: Which of B's samples were used.
        diagnosis: What explains a failure: "inverted", "offset_beyond_search",
            "stretch_dropped" or "too_few_inliers"; or else "".
        suggested_offset: With "offset_beyond_search", the offset that fits.
        status: AMBIGUOUS if the motion does not fix the result; NOT_CONVERGED if nothing
            fits.

    Example:
        >>> t = np.arange(500) / 50
        >>> a = np.sin(np.outer(t, [1.3, 2.9, 0.7]))
        >>> fit = client.calibrate(t, a, t - 0.2, a, format="rotvec")
        >>> print(fit.time_offset.round(3), fit.status == rotamend.Status.OK)
        0.2 True
    """
    field, out = fields.CalibrateRequest, fields.CalibrateResponse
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
        max_offset=max_offset,
        max_uncertainty=max_uncertainty,
        output=output_message(output, format, a[1].layout),
    )

    def read(reply: Reply[pb.CalibrateResponse]) -> Calibration:
        found = reply.message
        status: Any = np.uint8(found.status)
        fit = Calibration(
            status,
            reply.rotations(out.rotation),
            reply.rotations(out.world_rotation),
            np.float64(found.time_offset),
            np.float64(found.rms_error),
            reply.get(out.weak_axis, 3),
            reply.get(out.covariance, 3, 3),
        )
        if not found.HasField(out.uncertainty):
            refuse_ignored(field.max_uncertainty, max_uncertainty)
            return fit
        has_offset = found.HasField(out.suggested_offset)
        return replace(
            fit,
            uncertainty=np.float64(found.uncertainty),
            inliers=reply.flat(out.inliers),
            diagnosis=str(diagnoses(np.uint8(found.diagnosis))),
            suggested_offset=np.float64(found.suggested_offset) if has_offset else None,
        )

    return Plan(fields.Calibrate, message, Batch(1), read, timeout, (*a, *b))
