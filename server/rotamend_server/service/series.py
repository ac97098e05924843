"""Interpolate, Slerp and Integrate."""

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.field_types import M, Nested
from rotamend._shared.wire import Parcel
from rotamend.v1 import common_pb2
from rotamend.v1 import series_pb2 as pb

from ..core.algebra import operations
from ..core.algebra.formats import Format
from ..core.foundations.costs import NUMBER_BYTES, Cost
from ..core.foundations.items import Array, are_finite
from ..core.foundations.timeline import describe_span
from ..core.series import integration, interpolation
from . import states
from .call import Call
from .request import require_dimension, same_dimension

_SEGMENT_BYTES = 4
# A state in memory, with its arrays.
_STATE_OBJECT_BYTES = 800
_NO_BIAS, _IDENTITY, _MATRIX = np.zeros(3), np.eye(4)[3], Format("matrix")


def interpolate(call: Call[pb.InterpolateRequest]) -> Parcel[pb.InterpolateResponse]:
    field, out = fields.InterpolateRequest, fields.InterpolateResponse
    given, times = call.stored(field.rotations), call.times(field.times)
    require_dimension(given, 2, 3)
    method, outside = call.choice(field.method, "slerp"), call.choice(field.outside, "raise")
    at, output = call.times(field.at, times), call.output(field.output, given.format).along_path
    positions = call.numbers(field.positions, output.dimension)
    derivatives = call.message.derivatives
    keys = call.same_length({field.times: times, field.rotations: given})
    if len(positions):
        call.same_length({field.times: times, field.positions: positions})
        if given.format.is_pose:
            cause = "cannot go with poses, which hold their own"
            raise invalid_input("conflicting_arguments", field.positions, cause)
    vectors = len(at) * (1 + 2 * derivatives)
    call.admit(len(at), output, interpolation.cost(keys), reply_bytes=vectors * 3 * NUMBER_BYTES)

    times = call.usable_times(field.times, times, strict=True)
    samples = call.rotations(given, strict=True)
    if len(positions):
        samples.translations = call.finite(field.positions, positions, strict=True)
    max_gap = call.seconds(field.max_gap, field.times)
    curve = interpolation.Curve(times, samples, method, outside, max_gap)
    found = curve.at(call.usable_times(field.at, at), derivatives=derivatives)
    call.check(field.at, found.status, lambda _: {"span": describe_span(times)})
    values, status = call.write(found.rotation, output, found.status)
    figures = {
        out.position: found.rotation.translations,
        out.angular_velocity: found.angular_velocity,
        out.angular_acceleration: found.angular_acceleration,
    }
    return call.rotation_reply(out, output, values, status, figures)


def slerp(call: Call[pb.SlerpRequest]) -> Parcel[pb.SlerpResponse]:
    field, out = fields.SlerpRequest, fields.SlerpResponse
    start = call.stored(field.start)
    end = call.stored(field.end)
    fractions = call.numbers(field.fraction)
    same_dimension(start, end)
    count = call.broadcast_length({field.start: start, field.end: end, field.fraction: fractions})
    output = call.output(field.output, start.format).along_path
    call.admit(count, output, operations.path_cost(max(len(start), len(end)), output.dimension))
    rotations, status = operations.slerp(
        call.rotations(start), call.rotations(end), call.finite(field.fraction, fractions)
    )
    return call.rotation_reply(out, output, *call.write(rotations, output, status))


def integrate(call: Call[pb.IntegrateRequest]) -> Parcel[pb.IntegrateResponse]:
    field, out = fields.IntegrateRequest, fields.IntegrateResponse
    bias = call.numbers(field.bias, 3)
    if len(bias) > 1 or (len(bias) and not are_finite(bias)):
        cause = "must be three finite numbers"
        raise invalid_input("wrong_shape" if len(bias) > 1 else "not_finite", field.bias, cause)
    settings = integration.Settings(
        call.choice(field.kind, "rate"),
        call.choice(field.frame, "body"),
        bias[0] if len(bias) else _NO_BIAS,
        call.seconds(field.max_gap, field.times),
    )
    state, like = _starting_state(call, settings)
    times, samples = call.times(field.times, state.time), call.numbers(field.samples, 3)
    output = call.output(field.output, like).along_path
    count = call.same_length({field.times: times, field.samples: samples})
    wanted, stop_count = call.parcel.array(field.state_wanted), 0
    if len(wanted):
        call.same_length({field.times: times, field.state_wanted: wanted})
        stop_count = int(np.count_nonzero(wanted))
    reply_bytes = count * _SEGMENT_BYTES + stop_count * states.LONGEST_BYTES
    cost = Cost(stop_count * states.WRITING_WORK, stop_count * _STATE_OBJECT_BYTES)
    call.admit(count, output, cost, reply_bytes=reply_bytes)

    times, samples = call.usable_times(field.times, times), call.finite(field.samples, samples)
    stops = np.flatnonzero(wanted).tolist() if stop_count else []
    found = integration.integrate(times, samples, settings, state, stops)
    written = call.write(found.rotation, output, found.status, finite=True)
    reply = call.rotation_reply(out, output, *written)
    reply.put(out.segment, found.segment)
    reply.message.state = states.write_integration(found.state, settings)
    if len(wanted):
        reply.message.states.SetInParent()
        reply.message.states.values.extend(
            [states.write_integration(each, settings) for each in found.inner_states]
        )
    return reply


def _starting_state(
    call: Call[pb.IntegrateRequest], settings: integration.Settings
) -> tuple[integration.State, Format]:
    attitude, like = initial_attitude(call, fields.IntegrateRequest.initial, call.message.state)
    if call.message.state:
        return states.read_integration(call.message.state, settings), like
    attitude = _IDENTITY if attitude is None else attitude
    return integration.State(attitude, np.empty(0), np.zeros(3)), like


def initial_attitude(
    call: Call[M], field: Nested[M, common_pb2.Rotations], state: bytes
) -> tuple[Array | None, Format]:
    """As a quaternion, if one is given, and the format that the results have by default."""
    if not call.parcel.has(field):
        return None, _MATRIX
    if state:
        cause = "cannot go with a state, which holds the attitude"
        raise invalid_input("conflicting_arguments", field, cause)
    initial = call.stored(field)
    require_dimension(initial, 3)
    if len(initial) != 1:
        raise invalid_input("wrong_shape", field, f"must be one rotation, not {len(initial)}")
    return call.rotations(initial).quaternions[0], initial.format
