"""Calibrate."""

import math

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.wire import Parcel
from rotamend.v1 import calibration_pb2 as pb
from rotamend.v1 import common_pb2

from ..core.calibration import estimate
from .call import Call
from .formats import as_parcel
from .request import require_dimension

# Clocks that are set by a network or by one computer rarely differ by more seconds than this.
_DEFAULT_MAX_OFFSET = 1.0


def calibrate(call: Call[pb.CalibrateRequest]) -> Parcel[pb.CalibrateResponse]:
    field, out = fields.CalibrateRequest, fields.CalibrateResponse
    a, b = call.stored(field.rotations_a), call.stored(field.rotations_b)
    times_a = call.times(field.times_a)
    times_b = call.times(field.times_b, times_a)
    max_offset = call.seconds(field.max_offset, field.times_a)
    if max_offset == math.inf:
        raise invalid_input("bad_option", field.max_offset, "must be finite")
    require_dimension(a, 3)
    require_dimension(b, 3)
    rows = call.same_length({field.times_a: times_a, field.rotations_a: a})
    rows += call.same_length({field.times_b: times_b, field.rotations_b: b})
    output = call.output(field.output, a.format)
    call.admit(2, output, estimate.cost(rows), reply_bytes=len(b))

    found = estimate.calibrate(
        call.usable_times(field.times_a, times_a),
        call.rotations(a),
        call.usable_times(field.times_b, times_b),
        call.rotations(b),
        _DEFAULT_MAX_OFFSET if max_offset is None else max_offset,
        call.amount(field.max_uncertainty),
    )
    message = pb.CalibrateResponse(
        time_offset=found.time_offset,
        rms_error=found.rms_error,
        uncertainty=found.uncertainty,
        diagnosis=out.diagnosis.numbers[found.diagnosis] if found.diagnosis else None,
        suggested_offset=found.suggested_offset,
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
    return reply
