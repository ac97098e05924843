"""Calibrate, CalibratePairs and CalibrateGyro."""

import math

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.field_types import Amount, M, Nested
from rotamend._shared.wire import Parcel
from rotamend.v1 import calibration_pb2 as pb
from rotamend.v1 import common_pb2

from ..core.algebra.formats import Format
from ..core.calibration import estimate, gyro, pairs, streams
from ..core.calibration.joint.model import Model
from ..core.calibration.result import Calibration
from ..core.foundations.costs import FREE
from .call import Call
from .formats import as_parcel
from .request import Stored, require_dimension

# Clocks that are set by a network or by one computer rarely differ by more seconds than this.
_DEFAULT_MAX_OFFSET = 1.0


def calibrate(call: Call[pb.CalibrateRequest]) -> Parcel[pb.CalibrateResponse]:
    field, drifts = fields.CalibrateRequest, call.message.clock_drift
    a, b = call.stored(field.rotations_a), call.stored(field.rotations_b)
    times_a = call.times(field.times_a)
    times_b = call.times(field.times_b, times_a)
    max_offset = _max_offset(call, field.max_offset, field.times_a)
    model: Model = call.choice(field.model, "rotation")
    _require_fitting(model, a, b)
    rows = call.same_length({field.times_a: times_a, field.rotations_a: a})
    rows += call.same_length({field.times_b: times_b, field.rotations_b: b})
    output, is_joint = call.output(field.output, a.format), drifts or model != "rotation"
    cost = estimate.cost(rows) + (pairs.cost(min(len(a), len(b))) if is_joint else FREE)
    call.admit(2, output, cost, reply_bytes=len(b))

    both = (
        call.usable_times(field.times_a, times_a),
        call.rotations(a),
        call.usable_times(field.times_b, times_b),
        call.rotations(b),
    )
    limit = call.amount(field.max_uncertainty)
    if is_joint:
        return _reply(
            call, streams.calibrate_streams(*both, model, max_offset, drifts, limit), output
        )
    return _reply(call, estimate.calibrate(*both, max_offset, limit), output)


def calibrate_pairs(call: Call[pb.CalibratePairsRequest]) -> Parcel[pb.CalibrateResponse]:
    field = fields.CalibratePairsRequest
    a, b = call.stored(field.a), call.stored(field.b)
    model: Model = call.choice(field.model, "rigid")
    _require_fitting(model, a, b)
    count, output = call.same_length({field.a: a, field.b: b}), call.output(field.output, a.format)
    call.admit(2, output, pairs.cost(count), reply_bytes=count)
    limit = call.amount(field.max_uncertainty)
    return _reply(
        call, pairs.calibrate_pairs(call.rotations(a), call.rotations(b), model, limit), output
    )


def calibrate_gyro(call: Call[pb.CalibrateGyroRequest]) -> Parcel[pb.CalibrateResponse]:
    field = fields.CalibrateGyroRequest
    times, rates, b = (
        call.times(field.times),
        call.numbers(field.gyro, 3),
        call.stored(field.rotations_b),
    )
    times_b = call.times(field.times_b, times)
    max_offset = _max_offset(call, field.max_offset, field.times)
    require_dimension(b, 3)
    rows = call.same_length({field.times: times, field.gyro: rates})
    call.same_length({field.times_b: times_b, field.rotations_b: b})
    output = call.output(field.output, b.format)
    call.admit(2, output, gyro.cost(rows, len(b)), rows=rows, reply_bytes=len(b))
    found = gyro.calibrate_gyro(
        call.usable_times(field.times, times),
        call.finite(field.gyro, rates),
        call.usable_times(field.times_b, times_b),
        call.rotations(b),
        max_offset,
        call.message.clock_drift,
        call.amount(field.max_uncertainty),
    )
    return _reply(call, found, output)


def _max_offset(call: Call[M], field: Amount[M], times: Nested[M, common_pb2.Times]) -> float:
    seconds = call.seconds(field, times)
    if seconds == math.inf:
        raise invalid_input("bad_option", field, "must be finite")
    return _DEFAULT_MAX_OFFSET if seconds is None else seconds


def _require_fitting(model: Model, *sides: Stored[M]) -> None:
    for side in sides:
        if model != "rotation" and not side.format.is_pose:
            cause = (
                f'must have the format "pose" (KIND_POSE_4X4 or KIND_POSE_3X4) for the model '
                f'"{model}"; the model "rotation" needs no positions'
            )
            raise invalid_input("bad_format", side.field, cause)
        require_dimension(side, 3)


def _reply(call: Call[M], found: Calibration, output: Format) -> Parcel[pb.CalibrateResponse]:
    out = fields.CalibrateResponse
    message = pb.CalibrateResponse(
        time_offset=found.time_offset,
        rms_error=found.rms_error,
        uncertainty=found.uncertainty,
        diagnosis=out.diagnosis.numbers[found.diagnosis] if found.diagnosis else None,
        suggested_offset=found.suggested_offset,
        suggested_scale=found.suggested_scale,
        suggested_shift=found.suggested_shift,
        time_offset_uncertainty=found.time_offset_uncertainty,
        clock_drift=found.clock_drift,
        status=common_pb2.Status.Name(found.status),
    )
    reply = Parcel(message, {})
    reply.put_child(out.rotation, as_parcel(call.write(found.rotation, output)[0], output))
    reply.put_child(
        out.world_rotation, as_parcel(call.write(found.world_rotation, output)[0], output)
    )
    reply.put(out.weak_axis, found.weak_axis)
    reply.put(out.covariance, found.covariance)
    reply.put(out.inliers, found.inliers)
    reply.put(out.bias, found.bias)
    if lever := found.lever:
        message.translation_uncertainty, message.scale = lever.uncertainty, lever.scale
        message.translation_rms_error = lever.rms_error
        reply.put(out.translation, found.rotation.translations)
        reply.put(out.world_translation, found.world_rotation.translations)
        reply.put(out.weak_translation_axis, lever.weak_axis)
    return reply
