"""Align and Average."""

from typing import Any

from rotamend import InvalidInputError
from rotamend._wire import Parcel
from rotamend.v1 import alignment_pb2 as pb

from ..core import alignment, averaging, consensus
from ..core.algebra import directions
from ..core.formats import Format
from ..core.groups import checked_weights
from ..core.items import Array, Integers, code_where, has_faults
from ..core.pacing import matrix_work
from ..core.planes import plane_work
from ..core.rotations import Rotations
from ..kernels import codes
from .call import Call
from .request import same_length

# Estimates in nanoseconds, and in bytes, for the limits.
_POINT_WORK, _SEARCH_WORK, _SEARCH_POINT_WORK, _DESCENT_WORK = 5, 2_000_000, 20_000, 5000
_LARGE_PROBLEM_WORK, _PROBLEM_BYTES = 300_000, 500


def _weights(call: Call[Any], field: str, offsets: Integers) -> Array | None:
    """Also refuses empty groups."""
    call.check(field, code_where(offsets[1:] == offsets[:-1], codes.EMPTY))
    weights = call.numbers("weights")
    if not len(weights):
        return None
    same_length(**{field: range(offsets[-1]), "weights": weights})
    weights, status = checked_weights(weights, offsets)
    call.check("weights", status)
    return weights


def align(call: Call[pb.AlignRequest]) -> Parcel[Any]:
    n, model, wants_covariance = (
        call.dimension(),
        call.choice("model", "rigid"),
        call.message.covariance,
    )
    threshold, sigma = (
        call.amount("inlier_threshold", positive=True),
        call.amount("sigma", positive=True),
    )
    for field, used in (
        ("model", model == "yaw"),
        ("inlier_threshold", threshold),
        ("covariance", wants_covariance),
    ):
        if used and n != 3:
            raise InvalidInputError(
                field, f"{model if field == 'model' else 'it'} needs 3-D points, not {n}-D"
            )
    if call.message.normalize and model != "rotation":
        raise InvalidInputError("normalize", f"goes with the rotation model, not with {model}")
    source, target = call.numbers("source", n), call.numbers("target", n)
    rows = same_length(source=source, target=target)
    offsets, output = call.offsets("source", rows), call.output(Format("matrix", n))
    count = len(offsets) - 1
    work = rows * n * n * _POINT_WORK + (count * _LARGE_PROBLEM_WORK if n > 3 else 0)
    if threshold:
        work += count * _SEARCH_WORK + rows * _SEARCH_POINT_WORK
    reply = count * 8 * (n + 3 + 9 * wants_covariance) + rows * bool(threshold)
    call.admit(count, output, rows=rows, reply=reply, work=work, scratch=count * _PROBLEM_BYTES)

    weights = _weights(call, "source", offsets)
    if call.message.normalize:
        source = directions(call.directions("source", source, offsets=offsets))
        target = directions(call.directions("target", target, offsets=offsets))
    elif threshold or weights is not None:
        source = call.finite("source", source, offsets=offsets)
        target = call.finite("target", target, offsets=offsets)
    problems, usable = alignment.Problems(source, target, weights, offsets), call.verdict(count)
    if threshold:
        fit = consensus.align_robustly(
            problems, model, usable, threshold, covariance=wants_covariance, sigma=sigma
        )
    else:
        fit = alignment.align(problems, model, usable, covariance=wants_covariance, sigma=sigma)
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
    )
    reply_parcel.parts["inliers"] = fit.inliers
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
        scratch=len(given) * 24 * n * n,
    )
    weights = _weights(call, "rotations", offsets)
    found = averaging.average(call.rotations(given, offsets=offsets), weights, offsets, method)
    return call.rotation_reply(
        pb.AverageResponse(), found.rotation, output, found.status, spread=found.spread
    )
