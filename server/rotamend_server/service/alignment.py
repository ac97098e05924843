"""Align and Average."""

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.field_types import Field, M
from rotamend._shared.wire import Parcel
from rotamend.v1 import alignment_pb2 as pb

from ..core.algebra.operations import directions
from ..core.alignment import averaging, estimate
from ..core.alignment.problems import Alignment, Problems, Settings
from ..core.foundations.costs import NUMBER_BYTES
from ..core.foundations.groups import checked_weights, group_reduce
from ..core.foundations.items import Array, Flags, Integers, code_where, has_faults
from ..core.foundations.rotations import Rotations
from ..kernels.foundations import codes
from . import point_sets
from .call import Call
from .formats import checked_dimension, matrices_of
from .request import Stored, require_dimension

_DIAGNOSES = fields.CalibrateResponse.diagnosis.numbers


def align(call: Call[pb.AlignRequest]) -> Parcel[pb.AlignResponse]:
    field, out = fields.AlignRequest, fields.AlignResponse
    n = checked_dimension(call.message.dimension or 3, field.dimension)
    settings = _settings(call, n)
    given = point_sets.as_given(call, n)
    orientations, offsets, rows = _orientations(call, given.source), given.offsets, given.rows
    count, output = len(offsets) - 1, call.output(field.output, matrices_of(n))
    # A translation, a weak axis, a bound, a diagnosis with two suggestions, perhaps a covariance.
    numbers = n + 3 + 1 + 3 + 3 * 3 * settings.covariance
    flags = rows * bool(settings.inlier_threshold)
    cost = estimate.cost(count, rows, n, settings, bool(orientations))
    call.admit(count, output, cost, rows=rows, reply_bytes=count * numbers * NUMBER_BYTES + flags)

    problems, is_primary = _problems(call, settings, given)
    if orientations:
        both = [call.rotations(each, offsets=offsets).matrices for each in orientations]
        problems.orientations = np.stack(both, axis=1)
    fit = estimate.align(problems, settings, call.verdict(count), is_primary)
    if has_faults(fit.status):
        if problems.starts is None:
            # The fit itself notices what is not finite, which spares the usual call a pass.
            call.finite(field.source, problems.source, offsets=offsets)
            call.finite(field.target, problems.target, offsets=offsets)
        call.check(field.source, fit.status)
    values, status = call.write(Rotations(fit.rotation, n, fit.translation), output, fit.status)
    figures = {
        out.translation: fit.translation,
        out.scale: fit.scale,
        out.rmsd: fit.rmsd,
        out.weak_axis: fit.weak_axis,
        out.covariance: fit.covariance,
        out.uncertainty: fit.uncertainty,
    }
    reply = call.rotation_reply(out, output, values, status, figures)
    reply.put(out.inliers, fit.inliers)
    _put_diagnoses(reply, fit)
    return reply


def _put_diagnoses(reply: Parcel[pb.AlignResponse], fit: Alignment) -> None:
    out, found = fields.AlignResponse, np.zeros(len(fit.status), np.uint8)
    if fit.body_turned is not None:
        found[fit.body_turned] = _DIAGNOSES["body_turned"]
    if (mistakes := fit.mistakes) and (causes := set(mistakes.causes.tolist()) - {""}):
        for cause in causes:
            found[mistakes.causes == cause] = _DIAGNOSES[cause]
        reply.put(out.suggested_scale, mistakes.scale)
        reply.put(out.suggested_shift, mistakes.shift)
    reply.put(out.diagnosis, found)


def _settings(call: Call[pb.AlignRequest], n: int) -> Settings:
    field = fields.AlignRequest
    settings = Settings(
        call.choice(field.model, "rigid"),
        call.message.covariance,
        call.amount(field.sigma, positive=True),
        call.amount(field.max_uncertainty),
        call.amount(field.inlier_threshold, positive=True),
    )
    if n != 3:
        for name, what, is_used in (
            (field.model.field, "yaw", settings.model == "yaw"),
            (field.inlier_threshold, "it", settings.inlier_threshold),
            (field.covariance, "it", settings.covariance),
            (field.source_rotations, "it", call.parcel.has(field.source_rotations)),
        ):
            if is_used:
                cause = f"{what} needs 3-D points, not {n}-D"
                raise invalid_input("unsupported_dimension", name, cause)
    if call.message.normalize and settings.model != "rotation":
        cause = f"goes with the rotation model, not with {settings.model}"
        raise invalid_input("conflicting_arguments", field.normalize, cause)
    return settings


def _orientations(call: Call[pb.AlignRequest], source: Array) -> list[Stored[pb.AlignRequest]]:
    field = fields.AlignRequest
    both = field.source_rotations, field.target_rotations
    given = [call.stored(each) for each in both if call.parcel.has(each)]
    if len(given) == 1:
        missing = both[given[0].field == both[0]]
        raise invalid_input("missing_argument", missing, f"is required with {given[0].field}")
    for each in given:
        require_dimension(each, 3)
        call.same_length({field.source: source, each.field: each})
    return given


def _problems(
    call: Call[pb.AlignRequest], settings: Settings, problems: Problems
) -> tuple[Problems, Flags | None]:
    """Also gives the rows of infinite weight, if there are any and the model takes them."""
    field = fields.AlignRequest
    if problems.starts is not None:
        is_plain = not (settings.inlier_threshold or call.message.normalize)
        if is_plain and problems.source.shape[1] <= 3 and point_sets.are_sound(problems):
            return problems, None
        problems = problems.take(np.arange(len(problems.offsets) - 1))
    source, target, offsets = problems.source, problems.target, problems.offsets
    given, is_primary = np.empty(0) if problems.weights is None else problems.weights, None
    if settings.model == "rotation" and len(given) and (given == np.inf).any():
        if settings.inlier_threshold or call.parcel.has(field.source_rotations):
            cause = "an infinite weight goes with neither inlier_threshold nor source_rotations"
            raise invalid_input("conflicting_arguments", field.weights, cause)
        given, is_primary = np.where(given == np.inf, 1.0, given), given == np.inf
    weights = _weights(call, field.weights, given, field.source, offsets)
    if call.message.normalize:
        source = directions(call.directions(field.source, source, offsets=offsets))
        target = directions(call.directions(field.target, target, offsets=offsets))
    elif settings.inlier_threshold or weights is not None:
        source = call.finite(field.source, source, offsets=offsets)
        target = call.finite(field.target, target, offsets=offsets)
    if is_primary is not None:
        counts = group_reduce(np.add, is_primary.astype(np.float64), offsets)
        call.check(field.weights, code_where(counts > 1, codes.SEVERAL_PRIMARIES))
        for name, vectors in ((field.source, source), (field.target, target)):
            is_zero = is_primary & ~vectors.any(axis=1)
            call.check(name, code_where(is_zero, codes.ZERO_VECTOR), offsets=offsets)
    return Problems(source, target, weights, offsets), is_primary


def _weights(
    call: Call[M], field: Field[M], weights: Array, grouped: Field[M], offsets: Integers
) -> Array | None:
    """Also refuses empty groups."""
    if len(offsets) != 2 or not offsets[1]:
        call.check(grouped, code_where(offsets[1:] == offsets[:-1], codes.EMPTY))
    if not len(weights):
        return None
    call.same_length({grouped: range(offsets[-1]), field: weights})
    weights, status = checked_weights(weights, offsets)
    call.check(field, status)
    return weights


def average(call: Call[pb.AverageRequest]) -> Parcel[pb.AverageResponse]:
    field, out = fields.AverageRequest, fields.AverageResponse
    given, method = call.stored(field.rotations), call.choice(field.method, "chordal")
    offsets = call.offsets(field.counts, field.rotations, len(given))
    count, output = len(offsets) - 1, call.output(field.output, given.format)
    cost = averaging.cost(count, len(given), output.dimension, method)
    call.admit(count, output, cost, reply_bytes=count * NUMBER_BYTES)

    weights = _weights(call, field.weights, call.numbers(field.weights), field.rotations, offsets)
    samples, limit = call.rotations(given, offsets=offsets), call.amount(field.max_uncertainty)
    found = averaging.average(samples, weights, offsets, method, limit)
    values, status = call.write(found.rotation, output, found.status)
    figures = {out.spread: found.spread, out.uncertainty: found.uncertainty}
    return call.rotation_reply(out, output, values, status, figures)
