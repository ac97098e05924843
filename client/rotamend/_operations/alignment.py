"""Align and average."""

from collections.abc import Sequence
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _arguments as arguments
from .._arguments import OnInvalid, RotationsLike
from .._formats import Format, output_message
from .._groups import column, group
from .._plans import Plan, Reply
from .._result_bases import Array, Flags
from .._results import Alignment, Average, diagnoses
from .._shared import fields
from .._shared.errors import invalid_input, refuse_ignored
from .._shared.field_types import Packed, Response
from ..v1 import alignment_pb2 as pb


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
) -> Plan[pb.AlignRequest, pb.AlignResponse, Alignment]:
    """Fit one set of points to another: minimise Σ wᵢ‖targetᵢ − (s·R·sourceᵢ + t)‖².

    Args:
        source: Shape (..., m, n), or a list of arrays that differ in m. Give the points in the
            order in which they were measured.
        target: The corresponding points. The leading axes broadcast, so `shapes[:, None]` and
            `shapes` give all pairs.
        model: "rigid" fits R and t, "similarity" also s, "rotation" only R, and "yaw" a
            turn about z and t.
        weights: Shape (..., m). In the "rotation" model one may be infinite, which aligns
            that vector exactly.
        normalize: For the "rotation" model, whether to ignore lengths, which else act as
            weights.
        inlier_threshold: Rejects pairs with a larger residual, in the target's unit.
        covariance: Whether to return the covariance too.
        sigma: The noise along each axis at weight 1, if it is known.
        source_rotations: The body's orientation at each source point, to be fitted too.
        target_rotations: The same at each target point.
        max_uncertainty: A fit with a wider bound is AMBIGUOUS. In radians; by default 20°.
        format: How the orientations are written, such as "quat_xyzw".
        output: How to write R. By default, as a matrix.

    Returns:
        rotation: R.
        translation: t.
        scale: s.
        rmsd: The weighted root mean square of the residuals.
        uncertainty: The angle, in radians, that R's error stays under 95% of the time.
        weak_axis: In 3-D, the axis in the target's frame about which R is least certain.
        covariance: Of R's error, if the points' errors are independent; or None.
        inliers: With `inlier_threshold`, which pairs were used.
        diagnosis: The mistake that explains the status, such as "wrong_scale"; or else "".
        suggested_scale: With "wrong_scale", the factor that the source needs.
        suggested_shift: With "rows_shifted", target row k goes with source row k plus this.
        status: AMBIGUOUS if the points do not fix R; REFLECTED if a mirror fits clearly
            better; NOT_CONVERGED if outlier rejection finds no consensus.

    Example:
        >>> corners = np.array([[0, 0], [2, 0], [0, 1]])
        >>> fit = client.align(corners, [[5, 5], [5, 7], [4, 5]], output="angle")
        >>> print(np.degrees(fit.rotation).round(), fit.translation.round())
        90.0 [5. 5.]
    """
    field, out = fields.AlignRequest, fields.AlignResponse
    columns = [
        column(source, field.source, arguments.vectors),
        column(target, field.target, arguments.vectors),
    ]
    if weights is not None:
        columns.append(column(weights, field.weights, arguments.scalars))
    orientations = (
        (field.source_rotations, source_rotations),
        (field.target_rotations, target_rotations),
    )
    for name, value in orientations:
        if value is not None:
            columns.append(column(value, name, partial(arguments.rotations, format=format)))
    starts: dict[str, str] = {}
    if source_rotations is None and target_rotations is None:
        starts = {
            field.source: field.source_starts,
            field.target: field.target_starts,
            field.weights: field.weight_starts,
        }
    problems = group(field.counts, columns, flag=on_invalid == "flag", starts=starts)
    n, m = problems.operands[field.source].dimension, problems.operands[field.target].dimension
    if n != m:
        cause = f"has points of {m} numbers, but source has {n}"
        raise invalid_input("dimension_mismatch", field.target, cause)
    message = arguments.request(
        pb.AlignRequest,
        model=arguments.choice(model, field.model),
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        dimension=n,
        normalize=arguments.switch(normalize, field.normalize),
        inlier_threshold=inlier_threshold,
        covariance=arguments.switch(covariance, field.covariance),
        sigma=sigma,
        max_uncertainty=max_uncertainty,
        output=output_message(output, "matrix", None),
    )

    def read(reply: Reply[pb.AlignResponse]) -> Alignment:
        inliers: Flags | list[Flags] | None = None
        if inlier_threshold is not None and problems.length is None:
            inliers = np.split(reply.flat(out.inliers), problems.offsets[1:-1])
        elif inlier_threshold is not None:
            inliers = reply.get(out.inliers, problems.length or 0)
        newer = (field.max_uncertainty, max_uncertainty), *orientations
        return Alignment(
            reply.get(out.status),
            reply.rotations(out.rotation),
            reply.get(out.translation, n),
            reply.get(out.scale),
            reply.get(out.rmsd),
            reply.get(out.weak_axis, 3) if n == 3 else None,
            reply.get(out.covariance, 3, 3) if covariance else None,
            inliers,
            _uncertainty(reply, out.uncertainty, *newer),
            *_diagnosis(reply),
            _format=reply.format(out.rotation),
        )

    return Plan(fields.Align, message, problems, read, timeout)


def _diagnosis(
    reply: Reply[pb.AlignResponse],
) -> tuple[NDArray[np.str_] | None, Array | None, NDArray[np.int64] | None]:
    """Only the pieces of a batch that have a diagnosis bring suggestions."""
    out = fields.AlignResponse
    if not reply.has(out.diagnosis):
        return None, None, None
    names = diagnoses(codes := reply.get(out.diagnosis))
    scale = shift = None
    if np.count_nonzero(codes):
        if np.any(chosen := names == "wrong_scale"):
            scale = np.where(chosen, reply.get(out.suggested_scale), np.nan)[()]
        if np.any(chosen := names == "rows_shifted"):
            shift = np.where(chosen, reply.get(out.suggested_shift), 0)[()]
    return names, scale, shift


def _uncertainty(
    reply: Reply[Response], field: Packed[Response, np.float64], *newer: tuple[str, object]
) -> Array:
    """A server that sends none has also ignored the `newer` arguments."""
    if reply.has(field):
        return reply.get(field)
    for name, value in newer:
        refuse_ignored(name, value)
    return np.full(reply.shape, np.pi)[()]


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
) -> Plan[pb.AverageRequest, pb.AverageResponse, Average]:
    """Find the mean or the median of rotations. The signs of quaternions do not matter.

    Args:
        rotations: Averaged along the last batch axis, or within each array of a list.
        method: "chordal" minimises Σ wᵢ‖R − Rᵢ‖²_F, "geodesic" Σ wᵢθᵢ², and "median" Σ wᵢθᵢ,
            where θᵢ is the angle from R to Rᵢ.
        weights: One for each rotation.
        max_uncertainty: An average with a wider bound is AMBIGUOUS. In radians; by default
            there is no limit.

    Returns:
        rotation: R.
        spread: The weighted root mean square of θᵢ, in radians.
        uncertainty: The angle, in radians, that R's error stays under 95% of the time.
        status: AMBIGUOUS if R is not unique; NOT_CONVERGED if it was not reached.

    Example:
        >>> headings = np.radians([350, 0, 20])
        >>> mean = client.average(headings, format="angle", method="geodesic")
        >>> print(np.degrees(mean.rotation).round(2))
        3.33
    """
    field, out = fields.AverageRequest, fields.AverageResponse
    columns = [column(rotations, field.rotations, partial(arguments.rotations, format=format))]
    if weights is not None:
        columns.append(column(weights, field.weights, arguments.scalars))
    groups = group(field.counts, columns, flag=on_invalid == "flag")
    message = arguments.request(
        pb.AverageRequest,
        method=arguments.choice(method, field.method),
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        max_uncertainty=max_uncertainty,
        output=output_message(output, format, groups.operands[field.rotations].layout),
    )

    def read(reply: Reply[pb.AverageResponse]) -> Average:
        bound = _uncertainty(reply, out.uncertainty, (field.max_uncertainty, max_uncertainty))
        return Average(
            reply.get(out.status),
            reply.rotations(out.rotation),
            reply.get(out.spread),
            bound,
            _format=reply.format(out.rotation),
        )

    return Plan(fields.Average, message, groups, read, timeout)
