"""Reconcile."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import Operand, RotationsLike
from .._arrays import as_array, integer_array
from .._batches import Batch
from .._formats import Format, output_message
from .._plans import Plan, Reply
from .._results import Reconciliation, diagnoses
from .._shared import fields
from .._shared.errors import invalid_input
from ..v1 import graphs_pb2 as pb


def reconcile(
    edges: ArrayLike,
    rotations: RotationsLike,
    *,
    weights: ArrayLike | None = None,
    trusted: ArrayLike | None = None,
    inlier_threshold: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    timeout: float | None = None,
) -> Plan[pb.ReconcileRequest, pb.ReconcileResponse, Reconciliation]:
    """Find the attitudes that agree best with relative rotations, in 2-D or 3-D.

    This minimises Σ w·‖R_j − R_i·R_ij‖², with no initial guess. The graph goes in one message.

    Args:
        edges: Shape (m, 2): the ids i and j, which are any integers. Edges may repeat.
        rotations: R_ij for each edge, so that R_j ≈ R_i·R_ij. Of poses, only the rotations are
            read, and the result is then matrices by default.
        weights: One for each edge, at best the inverse of its variance. Zero leaves it out.
        trusted: True or False for each edge. A trusted one, as of odometry, is never rejected.
        inlier_threshold: Rejects wrong edges, so that no other has a residual of more radians.

    Returns:
        nodes: The ids, in ascending order.
        rotation: Each node's attitude. The lowest node of each component has the identity.
        component: Each node's, counted from 0. Nothing relates two components.
        residual: For each edge, the angle in radians between R_j and R_i·R_ij.
        inliers: Which edges were kept.
        cost: The sum that was minimised, over those.
        certified: Whether this is proved to be the one global optimum for those edges.
        diagnosis: Why no node is OK, such as "inverted" or "quaternion_order"; or else "".
        status: For each node. NOT_CONVERGED without the proof. AMBIGUOUS if it may lie
            elsewhere, as when it hangs on an edge that no cycle confirms.

    Example:
        >>> fit = client.reconcile([[0, 1], [1, 2], [2, 0]], [0.5, 0.5, -0.7], format="angle")
        >>> print(fit.rotation.round(3), fit.certified)
        [0.  0.4 0.8] True
    """
    field, out = fields.ReconcileRequest, fields.ReconcileResponse
    turns = arguments.rotations(rotations, field.rotations, format)
    given = [_ends(edges), turns]
    given += [] if weights is None else [arguments.scalars(weights, field.weights)]
    given += [] if trusted is None else [_flags(trusted)]
    arguments.sequence(*given)
    is_default = output is None and turns.holds_poses
    message = arguments.request(
        pb.ReconcileRequest,
        inlier_threshold=inlier_threshold,
        output=None if is_default else output_message(output, format, turns.layout),
    )

    def read(reply: Reply[pb.ReconcileResponse]) -> Reconciliation:
        nodes = reply.flat(out.nodes)
        reply.shape = nodes.shape
        return Reconciliation(
            reply.get(out.status),
            nodes,
            reply.rotations(out.rotation),
            reply.get(out.component),
            reply.flat(out.residual),
            reply.flat(out.inliers),
            np.float64(reply.message.cost),
            reply.message.certified,
            str(diagnoses(np.uint8(reply.message.diagnosis))),
            _format=reply.format(out.rotation),
        )

    return Plan(fields.Reconcile, message, Batch(1), read, timeout, given)


def _ends(edges: ArrayLike) -> Operand[pb.ReconcileRequest]:
    field = fields.ReconcileRequest.edges
    ids = integer_array(edges, field)
    if ids.shape not in ((0,), (2,)) and ids.shape[1:] != (2,):
        raise invalid_input("wrong_shape", field, f"must have shape (m, 2), not {ids.shape}")
    return Operand(field, ids.reshape(-1, 2), (ids.size // 2,))


def _flags(trusted: ArrayLike) -> Operand[pb.ReconcileRequest]:
    field = fields.ReconcileRequest.trusted
    flags = as_array(trusted, field)
    if flags.dtype.kind not in "biuf" or not np.isin(flags, (0, 1)).all():
        raise invalid_input("wrong_type", field, "must be True or False for each edge, not indices")
    return Operand(field, flags.astype(np.bool_).reshape(-1), flags.shape)
