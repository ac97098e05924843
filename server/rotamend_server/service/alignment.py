"""Align and Average."""

from dataclasses import replace
from typing import Any

import numpy as np

from rotamend import InvalidInputError
from rotamend._wire import Parcel
from rotamend.v1 import alignment_pb2 as pb
from rotamend.v1.common_pb2 import DIAGNOSIS_BODY_TURNED

from ..core.algebra.formats import Format
from ..core.algebra.operations import directions
from ..core.algebra.planes import plane_work
from ..core.alignment import averaging
from ..core.alignment.consensus import align_robustly
from ..core.alignment.primary import align_with_primaries
from ..core.alignment.problems import Problems, Settings
from ..core.alignment.review import reviewed_fit
from ..core.foundations.costs import matrix_work
from ..core.foundations.groups import checked_weights, group_reduce
from ..core.foundations.items import Array, Flags, Integers, code_where, has_faults
from ..core.foundations.rotations import Rotations
from ..kernels.foundations import codes
from .call import Call
from .request import Stored, require_dimension, same_length

# Estimates in nanoseconds, and in bytes, for the limits.
_POINT_WORK, _SEARCH_WORK, _SEARCH_POINT_WORK, _DESCENT_WORK = 5, 2_000_000, 20_000, 5000
_LARGE_PROBLEM_WORK, _PROBLEM_BYTES = 300_000, 800
_POSE_WORK, _POSE_BYTES, _POSE_PROBLEM_WORK = 1000, 1000, 30_000


def _weights(call: Call[Any], field: str, offsets: Integers, weights: Array) -> Array | None:
    """Also refuses empty groups."""
    call.check(field, code_where(offsets[1:] == offsets[:-1], codes.EMPTY))
    if not len(weights):
        return None
    same_length(**{field: range(offsets[-1]), "weights": weights})
    weights, status = checked_weights(weights, offsets)
    call.check("weights", status)
    return weights


def _settings(call: Call[pb.AlignRequest], n: int) -> Settings:
    settings = Settings(
        call.choice("model", "rigid"),
        call.message.covariance,
        call.amount("sigma", positive=True),
        call.amount("max_uncertainty"),
        call.amount("inlier_threshold", positive=True),
    )
    model = settings.model
    for field, used in (
        ("model", model == "yaw"),
        ("inlier_threshold", settings.inlier_threshold),
        ("covariance", settings.covariance),
        ("source_rotations", "source_rotations" in call.parcel.parts),
    ):
        if used and n != 3:
            raise InvalidInputError(
                field, f"{model if field == 'model' else 'it'} needs 3-D points, not {n}-D"
            )
    if call.message.normalize and model != "rotation":
        raise InvalidInputError("normalize", f"goes with the rotation model, not with {model}")
    return settings


def _orientations(call: Call[pb.AlignRequest], source: Array) -> list[Stored]:
    fields = "source_rotations", "target_rotations"
    given = [call.stored(field) for field in fields if field in call.parcel.parts]
    if len(given) == 1:
        missing = fields[given[0].field == fields[0]]
        raise InvalidInputError(missing, f"is required with {given[0].field}")
    for each in given:
        require_dimension(each, 3)
        same_length(source=source, **{each.field: each})
    return given


def _primaries(call: Call[pb.AlignRequest], settings: Settings, weights: Array) -> Flags | None:
    """The rows of infinite weight, if there are any and the model takes them."""
    if settings.model != "rotation" or not (is_primary := weights == np.inf).any():
        return None
    if settings.inlier_threshold or "source_rotations" in call.parcel.parts:
        cause = "an infinite weight goes with neither inlier_threshold nor source_rotations"
        raise InvalidInputError("weights", cause)
    return np.asarray(is_primary)


def _check_primaries(call: Call[pb.AlignRequest], problems: Problems, is_primary: Flags) -> None:
    counts = group_reduce(np.add, is_primary.astype(np.float64), problems.offsets)
    call.check("weights", code_where(counts > 1, codes.SEVERAL_PRIMARIES))
    for field, vectors in (("source", problems.source), ("target", problems.target)):
        is_zero = is_primary & ~vectors.any(axis=1)
        call.check(field, code_where(is_zero, codes.ZERO_VECTOR), offsets=problems.offsets)


def align(call: Call[pb.AlignRequest]) -> Parcel[Any]:
    n = call.dimension()
    settings, source, target = (
        _settings(call, n),
        call.numbers("source", n),
        call.numbers("target", n),
    )
    rows, orientations = same_length(source=source, target=target), _orientations(call, source)
    offsets, output = call.offsets("source", rows), call.output(Format("matrix", n))
    count, threshold = len(offsets) - 1, settings.inlier_threshold
    work = rows * n * n * _POINT_WORK + (count * _LARGE_PROBLEM_WORK if n > 3 else 0)
    scratch = count * _PROBLEM_BYTES
    if threshold:
        work += count * _SEARCH_WORK + rows * _SEARCH_POINT_WORK
    if orientations:
        work += count * _POSE_PROBLEM_WORK + rows * _POSE_WORK
        scratch += (count + rows) * _POSE_BYTES
    reply = count * 8 * (n + 4 + 9 * settings.covariance) + rows * bool(threshold)
    call.admit(count, output, rows=rows, reply=reply, work=work, scratch=scratch)

    given = call.numbers("weights")
    is_primary = _primaries(call, settings, given)
    weights = _weights(
        call, "source", offsets, given if is_primary is None else np.where(is_primary, 1.0, given)
    )
    if call.message.normalize:
        source = directions(call.directions("source", source, offsets=offsets))
        target = directions(call.directions("target", target, offsets=offsets))
    elif threshold or weights is not None:
        source = call.finite("source", source, offsets=offsets)
        target = call.finite("target", target, offsets=offsets)
    problems = Problems(source, target, weights, offsets)
    if orientations:
        both = [call.rotations(each, offsets=offsets).matrices for each in orientations]
        problems = replace(problems, orientations=np.stack(both, axis=1))
    if is_primary is not None:
        _check_primaries(call, problems, is_primary)
        fit = align_with_primaries(problems, settings, call.verdict(count), is_primary)
    else:
        fit = (align_robustly if threshold else reviewed_fit)(
            problems, settings, call.verdict(count)
        )
    if has_faults(fit.status):
        # The fit itself notices what is not finite, which spares the usual call a pass.
        call.finite("source", source, offsets=offsets)
        call.finite("target", target, offsets=offsets)
        call.check("source", fit.status)
    reply_parcel = call.rotation_reply(
        pb.AlignResponse(),
        Rotations(fit.rotation, n, fit.translation),
        output,
        fit.status,
        translation=fit.translation,
        scale=fit.scale,
        rmsd=fit.rmsd,
        weak_axis=fit.weak_axis,
        covariance=fit.covariance,
        uncertainty=fit.uncertainty,
    )
    reply_parcel.parts["inliers"] = fit.inliers
    if fit.body_turned is not None:
        reply_parcel.parts["diagnosis"] = code_where(fit.body_turned, DIAGNOSIS_BODY_TURNED, 0)
    return reply_parcel


def average(call: Call[pb.AverageRequest]) -> Parcel[Any]:
    given, method = call.stored("rotations"), call.choice("method", "chordal")
    offsets, output = call.offsets("rotations", len(given)), call.output(given.format)
    count, n = len(offsets) - 1, output.dimension
    row_work = plane_work(n) if n > 3 else 0 if method == "chordal" else _DESCENT_WORK
    call.admit(
        count,
        output,
        work=count * matrix_work(n) + len(given) * row_work,
        scratch=len(given) * 48 * n * n,
        reply=8 * count,
    )
    weights = _weights(call, "rotations", offsets, call.numbers("weights"))
    samples, limit = call.rotations(given, offsets=offsets), call.amount("max_uncertainty")
    found = averaging.average(samples, weights, offsets, method, limit)
    return call.rotation_reply(
        pb.AverageResponse(),
        found.rotation,
        output,
        found.status,
        spread=found.spread,
        uncertainty=found.uncertainty,
    )
