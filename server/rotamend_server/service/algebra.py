"""Conversion, the group operations, decomposition and random rotations."""

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.reasons import Reason
from rotamend._shared.wire import Parcel
from rotamend.v1 import algebra_pb2 as pb

from ..core.algebra import axes, decomposition, operations
from ..core.algebra.sampling import random_rotations
from ..core.algebra.unwrapping import unwrapped
from ..core.foundations.costs import NUMBER_BYTES
from ..core.foundations.items import Array, all_ok, are_finite, first_of, norms, overflows
from .call import Call
from .formats import checked_dimension, matrices_of
from .request import require_dimension, same_dimension


def convert(call: Call[pb.ConvertRequest]) -> Parcel[pb.ConvertResponse]:
    field, out = fields.ConvertRequest, fields.ConvertResponse
    given = call.stored(field.rotations)
    output = call.output(field.output, given.format)
    if call.message.unwrap and output.kind not in ("euler", "angle"):
        cause = f"needs Euler angles or an angle as the output, not {output.kind}"
        raise invalid_input("conflicting_arguments", field.unwrap, cause)
    call.admit(len(given), output)
    changes = _changes_of_axes(call.message)
    if changes:
        require_dimension(given, 3)
    rotations = call.rotations(given)
    rotations = operations.invert(rotations) if call.message.inverse else rotations
    rotations = axes.changed(rotations, *changes) if changes else rotations
    values, status = call.write(rotations, output)
    if call.message.unwrap:
        values = unwrapped(values, first_of(call.verdict(len(status)), status), output)
    reply = call.rotation_reply(out, output, values, status)
    reply.message.unwrapped = call.message.unwrap
    if changes:
        reply.message.axes_changed = True
    return reply


def _changes_of_axes(request: pb.ConvertRequest) -> tuple[Array, Array] | None:
    field = fields.ConvertRequest
    if not request.HasField(field.world_axes) and not request.HasField(field.body_axes):
        return None
    world = body = np.eye(3)
    if request.HasField(field.world_axes):
        world = axes.change("world_axes", request.world_axes.source, request.world_axes.target)
    if request.HasField(field.body_axes):
        body = axes.change("body_axes", request.body_axes.source, request.body_axes.target)
    if axes.mirrors(world) != axes.mirrors(body):
        one, other = (
            (field.world_axes, "body") if axes.mirrors(world) else (field.body_axes, "world")
        )
        cause = f"changes the handedness, so that of the {other}'s axes must change too"
        raise invalid_input("conflicting_arguments", one, cause)
    return world, body


def compose(call: Call[pb.ComposeRequest]) -> Parcel[pb.ComposeResponse]:
    field, out = fields.ComposeRequest, fields.ComposeResponse
    a, b = call.stored(field.a), call.stored(field.b)
    same_dimension(a, b)
    output = call.output(field.output, a.format)
    call.admit(call.broadcast_length({field.a: a, field.b: b}), output)
    if output.is_spatial_square and a.format == b.format == output:
        found = operations.compose_stored(a.values, b.values)
        if found is not None:
            for drifts in found[1:]:
                call.host.observe_drift(drifts)
            return call.rotation_reply(out, output, found[0], all_ok(len(found[0])))
    product = operations.compose(call.rotations(a), call.rotations(b))
    written = call.write(product, output, finite=product.translations is None)
    return call.rotation_reply(out, output, *written)


def apply(call: Call[pb.ApplyRequest]) -> Parcel[pb.ApplyResponse]:
    field, out = fields.ApplyRequest, fields.ApplyResponse
    given = call.stored(field.rotations)
    n = given.format.dimension
    vectors = call.numbers(field.vectors, n)
    count = call.broadcast_length({field.rotations: given, field.vectors: vectors})
    cost, reply_bytes = operations.apply_cost(count, n), count * (n * NUMBER_BYTES + 1)
    call.admit(0, given.format, cost, rows=count, reply_bytes=reply_bytes)
    if given.format.is_spatial_square and len(given) == count:
        found = operations.apply_stored(given.values, vectors)
        if found is not None:
            call.host.observe_drift(found[1])
            return call.reply(out, all_ok(count), {out.vectors: found[0]})
    rotations = call.rotations(given)
    moved = operations.apply(rotations, vectors)
    if len(moved) and are_finite(moved):
        return call.reply(out, all_ok(len(moved)), {out.vectors: moved})
    # A vector that is not finite shows in the result, which spares the usual call a pass.
    moved = operations.apply(rotations, call.finite(field.vectors, vectors))
    status = overflows(moved)
    call.check_results(status)
    return call.reply(out, status, {out.vectors: moved})


def power(call: Call[pb.PowerRequest]) -> Parcel[pb.PowerResponse]:
    field, out = fields.PowerRequest, fields.PowerResponse
    given, exponents = call.stored(field.rotations), call.numbers(field.exponent)
    count = call.broadcast_length({field.rotations: given, field.exponent: exponents})
    output = call.output(field.output, given.format)
    call.admit(count, output, operations.path_cost(len(given), output.dimension))
    rotations, status = operations.power(
        call.rotations(given), call.finite(field.exponent, exponents)
    )
    return call.rotation_reply(out, output, *call.write(rotations, output, status))


def distance(call: Call[pb.DistanceRequest]) -> Parcel[pb.DistanceResponse]:
    field, out = fields.DistanceRequest, fields.DistanceResponse
    a, b = call.stored(field.a), call.stored(field.b)
    same_dimension(a, b)
    count = call.broadcast_length({field.a: a, field.b: b})
    cost = operations.path_cost(count, a.format.dimension)
    call.admit(0, a.format, cost, rows=count, reply_bytes=count * (NUMBER_BYTES + 1))
    angles = operations.distance(call.rotations(a), call.rotations(b))
    return call.reply(out, all_ok(len(angles)), {out.angle: angles})


def between(call: Call[pb.BetweenRequest]) -> Parcel[pb.BetweenResponse]:
    field, out = fields.BetweenRequest, fields.BetweenResponse
    n = checked_dimension(call.message.dimension or 3, field.dimension)
    u, v = call.numbers(field.u, n), call.numbers(field.v, n)
    output = call.output(field.output, matrices_of(n))
    call.admit(call.broadcast_length({field.u: u, field.v: v}), output)
    rotations, status = operations.between(call.directions(field.u, u), call.directions(field.v, v))
    return call.rotation_reply(out, output, *call.write(rotations, output, status))


def decompose(call: Call[pb.DecomposeRequest]) -> Parcel[pb.DecomposeResponse]:
    field, out = fields.DecomposeRequest, fields.DecomposeResponse
    given, method = call.stored(field.matrices), call.choice(field.method, None)
    count, n = len(given), given.format.dimension
    # The largest reply is a basis, and an angle for every two of its columns.
    cost, angle_bytes = decomposition.cost(count, n, method), count * n * NUMBER_BYTES // 2
    call.admit(count, matrices_of(n), cost, reply_bytes=angle_bytes)
    axis = call.numbers(field.axis, 3)
    if method == "swing_twist":
        require_dimension(given, 3)
        if len(axis) != 1:
            reason: Reason = "wrong_shape" if len(axis) else "missing_argument"
            raise invalid_input(reason, field.axis, "must be three numbers for swing_twist")
        axis = call.directions(field.axis, axis, strict=True)
        axis = axis / norms(axis)
    elif len(axis):
        raise invalid_input("conflicting_arguments", field.axis, "goes only with swing_twist")
    found = decomposition.decompose(call.rotations(given), method, axis)
    call.check(field.matrices, found.status)
    figures = {
        out.angles: found.angles,
        out.basis: found.basis,
        out.skew: found.skew,
        out.shears: found.shears,
        out.swing: found.swing,
        out.twist: found.twist,
    }
    return call.reply(out, found.status, figures)


def random(call: Call[pb.RandomRequest]) -> Parcel[pb.RandomResponse]:
    field, out, message = fields.RandomRequest, fields.RandomResponse, call.message
    n = checked_dimension(message.dimension or 3, field.dimension)
    output = call.output(field.output, matrices_of(n))
    call.admit(message.count, output)
    rotations = random_rotations(
        message.count, n, message.seed if message.HasField(field.seed) else None
    )
    return call.rotation_reply(out, output, *call.write(rotations, output, finite=True))
