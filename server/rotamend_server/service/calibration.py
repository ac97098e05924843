"""Calibrate, CalibratePairs, CalibrateGyro and CalibrateMag."""

import math

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.field_types import Amount, M, Nested
from rotamend._shared.wire import Parcel
from rotamend.v1 import calibration_pb2 as pb
from rotamend.v1 import common_pb2

from ..core.algebra.formats import Format
from ..core.calibration.engine.result import Calibration
from ..core.calibration.gyro import estimate as gyro
from ..core.calibration.hand_eye import pairs, streams
from ..core.calibration.hand_eye.model import Model
from ..core.calibration.magnetometer import estimate as magnetometer
from .call import Call
from .formats import as_parcel
from .request import Stored, require_dimension

# Clocks that are set by a network or by one computer rarely differ by more seconds than this.
_DEFAULT_MAX_OFFSET = 1.0


def calibrate(call: Call[pb.CalibrateRequest]) -> Parcel[pb.CalibrateResponse]:
    field = fields.CalibrateRequest
    a, b = call.stored(field.rotations_a), call.stored(field.rotations_b)
    times_a = call.times(field.times_a)
    times_b = call.times(field.times_b, times_a)
    max_offset = _max_offset(call, field.max_offset, field.times_a)
    model: Model = call.choice(field.model, "rotation")
    _require_fitting(model, a, b)
    call.same_length({field.times_a: times_a, field.rotations_a: a})
    call.same_length({field.times_b: times_b, field.rotations_b: b})
    output = call.output(field.output, a.format)
    call.admit(2, output, streams.cost(len(a), len(b), model), reply_bytes=len(b))
    found = streams.calibrate_streams(
        call.usable_times(field.times_a, times_a),
        call.rotations(a),
        call.usable_times(field.times_b, times_b),
        call.rotations(b),
        model,
        max_offset,
        call.message.clock_drift,
        call.amount(field.max_uncertainty),
    )
    return _reply(call, found, output)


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
    times = call.times(field.times)
    rates = call.numbers(field.gyro, 3)
    b = call.stored(field.rotations_b)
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


def calibrate_mag(call: Call[pb.CalibrateMagRequest]) -> Parcel[pb.CalibrateMagResponse]:
    field, out = fields.CalibrateMagRequest, fields.CalibrateMagResponse
    mag, times = call.numbers(field.mag, 3), call.times(field.times)
    rates, accel = call.numbers(field.gyro, 3), call.numbers(field.accel, 3)
    if len(rates) and not len(times):
        raise invalid_input("missing_argument", field.times, "is required beside gyro")
    given = {field.times: times, field.gyro: rates, field.accel: accel}
    count = call.same_length({field.mag: mag} | {k: v for k, v in given.items() if len(v)})
    call.admit(1, Format("matrix"), magnetometer.cost(count), rows=count)
    call.finite(field.mag, np.where(np.isnan(mag), 0.0, mag))
    found = magnetometer.calibrate_mag(
        mag,
        call.usable_times(field.times, times) if len(rates) else None,
        call.finite(field.gyro, rates) if len(rates) else None,
        call.finite(field.accel, accel) if len(accel) else None,
    )
    message = pb.CalibrateMagResponse(
        uncertainty=found.uncertainty,
        field_strength=found.field_strength,
        rms_error=found.rms_error,
        diagnosis=out.diagnosis.numbers[found.diagnosis] if found.diagnosis else None,
        suggested_axes=found.axes,
        status=common_pb2.Status.Name(found.status),
    )
    reply = Parcel(message, {})
    reply.put(out.offset, found.offset)
    reply.put(out.matrix, found.matrix)
    reply.put(out.weak_axis, found.weak_axis)
    return reply


def _max_offset(call: Call[M], field: Amount[M], times: Nested[M, common_pb2.Times]) -> float:
    seconds = call.seconds(field, times)
    if seconds == math.inf:
        raise invalid_input("bad_option", field, "must be finite")
    return _DEFAULT_MAX_OFFSET if seconds is None else seconds


def _require_fitting(model: Model, *streams: Stored[M]) -> None:
    for poses in streams:
        if model != "rotation" and not poses.format.is_pose:
            cause = (
                f'must have the format "pose" (KIND_POSE_4X4 or KIND_POSE_3X4) for the model '
                f'"{model}"; the model "rotation" needs no positions'
            )
            raise invalid_input("bad_format", poses.field, cause)
        require_dimension(poses, 3)


def _reply(call: Call[M], found: Calibration, output: Format) -> Parcel[pb.CalibrateResponse]:
    out = fields.CalibrateResponse
    message = pb.CalibrateResponse(
        time_offset=found.time_offset,
        rms_error=found.rms_error,
        uncertainty=found.uncertainty,
        time_offset_uncertainty=found.time_offset_uncertainty,
        clock_drift=found.clock_drift,
        status=common_pb2.Status.Name(found.status),
    )
    if diagnosis := found.diagnosis:
        message.MergeFrom(
            pb.CalibrateResponse(
                diagnosis=out.diagnosis.numbers[diagnosis.cause],
                suggested_offset=diagnosis.offset,
                suggested_scale=diagnosis.scale,
                suggested_shift=diagnosis.shift,
                suggested_reading=diagnosis.reading,
            )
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
    elif output.is_pose:
        # A pose must hold some translation. This says that its zeros are no estimate.
        message.translation_uncertainty = math.inf
    return reply
