"""Project, repair and inspect."""

import warnings
from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np

from .. import _arguments as arguments
from .._arguments import OnInvalid, RotationsLike
from .._batches import Batch
from .._exchange import Plan, Reply
from .._formats import Format, output_message
from .._poses import look_like_poses
from .._results import Inspection, Projection, Repair
from .._wire import Parcel
from ..v1 import projection_pb2 as pb

RepairMethod: TypeAlias = Literal["closest", "gram_schmidt", "bjorck"]


def _warn_of_poses(given: arguments.Operand, format: Format) -> None:
    """Any matrix has an answer here, so a pose cannot be refused as it is elsewhere."""
    if given.dimension == 4 and format == "matrix" and look_like_poses(given.rows).any():
        advice = 'matrices holds 4×4 poses, which are taken as 4-D matrices without format="pose"'
        warnings.warn(advice, stacklevel=4)


def project(
    matrices: RotationsLike,
    *,
    method: Literal["auto", "svd", "polar", "quaternion"] = "auto",
    stretch: bool = False,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[Projection]:
    """Minimise ‖R − M‖_F over rotations R, for each M of shape (..., n, n), or each pose.

    A negative determinant is REFLECTED, and a minimiser that is not unique is AMBIGUOUS. With
    `stretch`, the result also holds the symmetric S with M = R·S.
    """
    given = arguments.rotations(matrices, "matrices", format, square=True)
    n = given.dimension
    _warn_of_poses(given, format)
    message = arguments.settings(
        pb.ProjectRequest,
        {"method": method, "on_invalid": on_invalid},
        stretch=arguments.switch(stretch, "stretch"),
        output=output_message(output, format, given.layout),
    )

    def read(reply: Reply) -> Projection:
        factor = reply.get("stretch", n, n) if stretch else None
        return Projection(reply.get("status"), reply.rotations(), reply.get("distance"), factor)

    return Plan("Project", message, Batch(n**2, matrices=given), read, timeout)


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
) -> Plan[Repair]:
    """Remove drift from values that should be rotations.

    Items within `tolerance` (by default, rounding) come back bit for bit. A mirror image, or drift
    beyond `max_drift`, is invalid: `project` takes those. `continuous` removes sign flips from
    quaternions along the last batch axis.
    """
    given = arguments.rotations(rotations, "rotations", format)
    message = arguments.settings(
        pb.RepairRequest,
        {"method": method, "on_invalid": on_invalid},
        tolerance=tolerance,
        max_drift=max_drift,
        continuous=arguments.switch(continuous, "continuous"),
        output=output_message(output, format, given.layout),
    )

    def read(reply: Reply) -> Repair:
        return Repair(
            reply.get("status"), reply.rotations(), reply.get("drift"), reply.get("correction")
        )

    link = _sequences_of(max((*given.shape[-1:], 1))) if continuous else None
    return Plan(
        "Repair", message, Batch(given.dimension**2, rotations=given), read, timeout, link=link
    )


def _sequences_of(length: int) -> Callable[[Parcel[Any], int, int, Any], None]:
    def link(request: Parcel[Any], start: int, stop: int, previous: Any) -> None:
        if start:
            request.message.state = previous.state if previous and start % length else b""
        ends = np.arange(start - start % length + length, stop, length)
        request.parts["counts"] = np.diff(ends, prepend=start, append=stop).astype(np.uint32)

    return link


def inspect(
    matrices: RotationsLike,
    *,
    tolerance: float = 1e-9,
    format: Format = "matrix",
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[Inspection]:
    """Measure ‖MᵀM − I‖_F and det M, for each M of shape (..., n, n), or each pose.

    M is a rotation if its determinant is positive and its drift is within `tolerance`.
    """
    given = arguments.rotations(matrices, "matrices", format, square=True)
    _warn_of_poses(given, format)
    message = arguments.settings(pb.InspectRequest, {"on_invalid": on_invalid}, tolerance=tolerance)

    def read(reply: Reply) -> Inspection:
        return Inspection(*map(reply.get, ("status", "drift", "determinant", "is_rotation")))

    return Plan("Inspect", message, Batch(given.dimension**2, matrices=given), read, timeout)
