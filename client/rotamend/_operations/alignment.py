"""Align and average."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import OnInvalid, RotationsLike
from .._batches import group
from .._errors import InvalidInputError, refuse_ignored
from .._exchange import Plan, Reply
from .._formats import Format, output_message
from .._results import Alignment, Average, diagnoses
from ..v1 import alignment_pb2 as pb


def _uncertainty(reply: Reply, **newer_arguments: object) -> Any:
    if reply.has("uncertainty"):
        return reply.get("uncertainty")
    refuse_ignored(**newer_arguments)
    return np.full(reply.shape, np.pi)[()]


def align(
    source: ArrayLike | Sequence[ArrayLike],
    target: ArrayLike | Sequence[ArrayLike],
    *,
    model: Literal["rigid", "similarity", "rotation", "yaw"] = "rigid",
    weights: ArrayLike | Sequence[ArrayLike] | None = None,
    normalize: bool = False,
    inlier_threshold: float | None = None,
    covariance: bool = False,
    sigma: float | None = None,
    source_rotations: RotationsLike | Sequence[RotationsLike] | None = None,
    target_rotations: RotationsLike | Sequence[RotationsLike] | None = None,
    max_uncertainty: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[Alignment]:
    """Minimise Σ wᵢ‖targetᵢ − (s·R·sourceᵢ + t)‖² for each problem.

    Points have shape (..., m, n) and weights (..., m), or are lists of arrays that differ in m. In
    the "rotation" model a vector's length acts as a weight, unless `normalize` is set, and one
    weight may be infinite, which aligns that vector exactly. `inlier_threshold` turns on outlier
    rejection. `sigma` is the noise along each axis at weight 1, if it is known.

    `source_rotations` and `target_rotations` are the orientations at the points, in the `format`;
    the result is a matrix unless `output` says otherwise. A fit whose `uncertainty` passes
    `max_uncertainty` (in radians; by default 20°) is AMBIGUOUS.
    """
    given: dict[str, Any] = {
        "source": (source, arguments.vectors),
        "target": (target, arguments.vectors),
        "weights": (weights, arguments.scalars),
    }
    orientations = {"source_rotations": source_rotations, "target_rotations": target_rotations}
    for field, value in orientations.items():
        if value is not None:
            given[field] = value, partial(arguments.rotations, format=format)
    has_orientations = not given.keys().isdisjoint(orientations)
    problems = group(given, flag=on_invalid == "flag")
    n, m = problems.operands["source"].dimension, problems.operands["target"].dimension
    if n != m:
        raise InvalidInputError("target", f"has points of {m} numbers, but source has {n}")
    message = arguments.settings(
        pb.AlignRequest,
        {"model": model, "on_invalid": on_invalid},
        dimension=n,
        normalize=arguments.switch(normalize, "normalize"),
        inlier_threshold=inlier_threshold,
        covariance=arguments.switch(covariance, "covariance"),
        sigma=sigma,
        max_uncertainty=max_uncertainty,
        output=output_message(output, "matrix", None),
    )

    def read(reply: Reply) -> Alignment:
        inliers = None
        if inlier_threshold is not None and problems.length is None:
            inliers = np.split(reply.flat("inliers"), problems.offsets[1:-1])
        elif inlier_threshold is not None:
            inliers = reply.get("inliers", problems.length or 0)
        return Alignment(
            reply.get("status"),
            reply.rotations(),
            reply.get("translation", n),
            reply.get("scale"),
            reply.get("rmsd"),
            reply.get("weak_axis", 3) if n == 3 else None,
            reply.get("covariance", 3, 3) if covariance else None,
            inliers,
            _uncertainty(reply, max_uncertainty=max_uncertainty, **orientations),
            diagnoses(reply.get("diagnosis")) if has_orientations else None,
        )

    return Plan("Align", message, problems, read, timeout)


def average(
    rotations: RotationsLike | Sequence[RotationsLike],
    *,
    method: Literal["chordal", "geodesic", "median"] = "chordal",
    weights: ArrayLike | Sequence[ArrayLike] | None = None,
    max_uncertainty: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[Average]:
    """Minimise Σ wᵢ‖R − Rᵢ‖²_F (chordal), Σ wᵢθᵢ² (geodesic) or Σ wᵢθᵢ (median).

    The sum runs over the last batch axis, or over each array of a list. Signs do not matter. An
    average whose `uncertainty` passes `max_uncertainty` (in radians; by default none) is AMBIGUOUS.
    """
    given: dict[str, Any] = {
        "rotations": (rotations, partial(arguments.rotations, format=format)),
        "weights": (weights, arguments.scalars),
    }
    groups = group(given, flag=on_invalid == "flag")
    message = arguments.settings(
        pb.AverageRequest,
        {"method": method, "on_invalid": on_invalid},
        max_uncertainty=max_uncertainty,
        output=output_message(output, format, groups.operands["rotations"].layout),
    )

    def read(reply: Reply) -> Average:
        bound = _uncertainty(reply, max_uncertainty=max_uncertainty)
        return Average(reply.get("status"), reply.rotations(), reply.get("spread"), bound)

    return Plan("Average", message, groups, read, timeout)
