"""Project, repair and inspect."""

import warnings
from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from .. import _arguments as arguments
from .._arguments import OnInvalid, RotationsLike
from .._batches import Batch
from .._formats import Format, output_message
from .._plans import Plan, Reply
from .._results import Inspection, Projection, Repair
from .._shared import fields
from .._shared.field_types import M
from .._shared.poses import look_like_poses
from .._shared.wire import Parcel
from ..v1 import projection_pb2 as pb

RepairMethod: TypeAlias = Literal["closest", "gram_schmidt", "bjorck"]


def project(
    matrices: RotationsLike,
    *,
    method: Literal["auto", "svd", "polar", "quaternion"] = "auto",
    stretch: bool = False,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.ProjectRequest, pb.ProjectResponse, Projection]:
    """Find the closest rotation to any matrix: the R that minimises ‖R − M‖_F.

    Args:
        matrices: Shape (..., n, n), or poses.
        method: All give the same rotation; "auto" is the fastest.
        stretch: Whether to return the symmetric factor too.

    Returns:
        rotation: R.
        distance: ‖R − M‖_F.
        stretch: The symmetric S with M = R·S, or None.
        status: REFLECTED for a negative determinant; AMBIGUOUS if R is not unique.

    Example:
        >>> fit = client.project([[0, -2], [3, 0]])
        >>> print(fit.rotation.round(), fit.distance.round(3))
        [[ 0. -1.]
         [ 1.  0.]] 2.236
    """
    field, out = fields.ProjectRequest, fields.ProjectResponse
    given = arguments.rotations(matrices, field.matrices, format, square=True)
    n = given.dimension
    _warn_of_poses(given, format)
    message = arguments.request(
        pb.ProjectRequest,
        method=arguments.choice(method, field.method),
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        stretch=arguments.switch(stretch, field.stretch),
        output=output_message(output, format, given.layout),
    )

    def read(reply: Reply[pb.ProjectResponse]) -> Projection:
        factor = reply.get(out.stretch, n, n) if stretch else None
        return Projection(
            reply.get(out.status),
            reply.rotations(out.rotation),
            reply.get(out.distance),
            factor,
            _format=reply.format(out.rotation),
        )

    return Plan(fields.Project, message, Batch(n**2, given), read, timeout)


def _warn_of_poses(given: arguments.Operand[M], format: Format) -> None:
    """Any matrix has an answer here, so a pose cannot be refused as it is elsewhere."""
    if given.dimension == 4 and format == "matrix" and look_like_poses(given.rows).any():
        advice = 'matrices holds 4×4 poses, which are taken as 4-D matrices without format="pose"'
        warnings.warn(advice, stacklevel=4)


def repair(
    rotations: RotationsLike,
    *,
    method: RepairMethod = "closest",
    tolerance: float | None = None,
    max_drift: float = 0.5,
    continuous: bool = False,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.RepairRequest, pb.RepairResponse, Repair]:
    """Remove drift from values that should be rotations. A mirror image is invalid.

    Args:
        rotations: Any batch shape.
        method: How matrices are repaired. Quaternions are always normalised.
        tolerance: Items with no more drift come back bit for bit. By default, rounding.
        max_drift: Items with more drift are invalid; `project` takes those.
        continuous: Whether to remove sign flips from quaternions, along the last batch axis.

    Returns:
        rotation: The repaired values.
        drift: Before the repair: ‖RᵀR − I‖_F, or a length's distance from 1.
        correction: The norm of the change.
        status: OK, unless a very large `max_drift` admits a nearly singular matrix.

    Example:
        >>> fit = client.repair([0, 0, 0.71, 0.71], format="quat_xyzw")
        >>> print(fit.rotation.round(4), fit.drift.round(4))
        [0.     0.     0.7071 0.7071] 0.0041
    """
    field, out = fields.RepairRequest, fields.RepairResponse
    given = arguments.rotations(rotations, field.rotations, format)
    message = arguments.request(
        pb.RepairRequest,
        method=arguments.choice(method, field.method),
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        tolerance=tolerance,
        max_drift=max_drift,
        continuous=arguments.switch(continuous, field.continuous),
        output=output_message(output, format, given.layout),
    )

    def read(reply: Reply[pb.RepairResponse]) -> Repair:
        return Repair(
            reply.get(out.status),
            reply.rotations(out.rotation),
            reply.get(out.drift),
            reply.get(out.correction),
            _format=reply.format(out.rotation),
        )

    link = _sequences_of(max((*given.shape[-1:], 1))) if continuous else None
    return Plan(fields.Repair, message, Batch(given.dimension**2, given), read, timeout, link=link)


def _sequences_of(
    length: int,
) -> Callable[[Parcel[pb.RepairRequest], int, int, pb.RepairResponse | None], None]:
    def link(
        request: Parcel[pb.RepairRequest], start: int, stop: int, previous: pb.RepairResponse | None
    ) -> None:
        if start:
            request.message.state = previous.state if previous and start % length else b""
        if start // length == (stop - 1) // length:
            return
        ends = np.arange(start - start % length + length, stop, length)
        counts = np.diff(ends, prepend=start, append=stop).astype(np.uint32)
        request.put(fields.RepairRequest.counts, counts)

    return link


def inspect(
    matrices: RotationsLike,
    *,
    tolerance: float = 1e-9,
    format: Format = "matrix",
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.InspectRequest, pb.InspectResponse, Inspection]:
    """Measure how far matrices are from being rotations.

    Args:
        matrices: Shape (..., n, n), or poses.
        tolerance: The most drift that still counts as a rotation.

    Returns:
        drift: ‖MᵀM − I‖_F.
        determinant: det M.
        is_rotation: Whether the determinant is positive and the drift within `tolerance`.
        status: REFLECTED for a negative determinant.

    Example:
        >>> print(client.inspect([np.eye(3), 1.01 * np.eye(3)]).is_rotation)
        [ True False]
    """
    field, out = fields.InspectRequest, fields.InspectResponse
    given = arguments.rotations(matrices, field.matrices, format, square=True)
    _warn_of_poses(given, format)
    message = arguments.request(
        pb.InspectRequest,
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        tolerance=tolerance,
    )

    def read(reply: Reply[pb.InspectResponse]) -> Inspection:
        return Inspection(
            reply.get(out.status),
            reply.get(out.drift),
            reply.get(out.determinant),
            reply.get(out.is_rotation),
        )

    return Plan(fields.Inspect, message, Batch(given.dimension**2, given), read, timeout)
