"""Reconcile."""

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.wire import Parcel
from rotamend.v1 import graphs_pb2 as pb

from ..core.foundations.costs import NUMBER_BYTES
from ..core.foundations.items import Array, code_where, first_of, screened
from ..core.graphs import budget, estimate
from ..kernels.foundations import codes
from .call import Call
from .formats import matrices_of
from .request import require_dimension

# For an edge: its residual and its flag, and the ids and components of two nodes.
_EDGE_REPLY_BYTES = NUMBER_BYTES + 1 + 2 * (NUMBER_BYTES + 4)
# The cost of heavier edges could overflow.
_LARGEST_WEIGHT = 1e290


def reconcile(call: Call[pb.ReconcileRequest]) -> Parcel[pb.ReconcileResponse]:
    field, out = fields.ReconcileRequest, fields.ReconcileResponse
    edges, given = call.integers(field.edges, 2), call.stored(field.rotations)
    require_dimension(given, 2, 3)
    count = call.same_length({field.edges: edges, field.rotations: given})
    weights, trusted = call.numbers(field.weights), call.parcel.array(field.trusted)
    weights = weights if len(weights) else np.ones(count)
    trusted = trusted.astype(np.uint8) > 0 if len(trusted) else np.zeros(count, np.bool_)
    call.same_length({field.edges: edges, field.weights: weights, field.trusted: trusted})
    threshold = call.amount(field.inlier_threshold, positive=True)
    output = call.output(field.output, matrices_of(3) if given.format.is_pose else given.format)
    if output.is_pose:
        raise invalid_input("bad_format", field.output, "cannot be a pose: no positions are found")
    cost = budget.cost(count, rejects=threshold is not None)
    # A connected graph has at most one node more than edges.
    call.admit(count + 1, output, cost, reply_bytes=count * _EDGE_REPLY_BYTES)

    call.check(field.edges, code_where(edges[:, 0] == edges[:, 1], codes.SELF_LOOP))
    rotations = call.rotations(given)
    _check_weights(call, weights)
    found = estimate.reconcile(edges, rotations, weights, trusted, threshold, call.afford)
    values, status = call.write(found.rotation, output, found.status, finite=True)
    reply = call.rotation_reply(out, output, values, status, {out.residual: found.residual})
    reply.put(out.nodes, found.nodes)
    reply.put(out.component, found.component.astype(np.uint32))
    reply.put(out.inliers, found.inliers)
    reply.message.cost, reply.message.certified = found.cost, found.certified
    if found.diagnosis:
        number = out.diagnosis.numbers[found.diagnosis]
        reply.message.MergeFrom(pb.ReconcileResponse(diagnosis=number))
    return reply


def _check_weights(call: Call[pb.ReconcileRequest], weights: Array) -> None:
    field, status = fields.ReconcileRequest.weights, screened(weights, _LARGEST_WEIGHT)[1]
    call.check(field, first_of(status, code_where(weights < 0, codes.NEGATIVE_WEIGHT)))
    if len(weights) and not weights.any():
        raise invalid_input("no_weight", field, "are all zero")
