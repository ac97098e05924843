"""The points and the weights of an Align request, which its problems may share."""

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.field_types import Field, Packed
from rotamend.v1.alignment_pb2 import AlignRequest

from ..core.alignment.problems import Problems
from ..core.foundations.items import Array, Integers, are_finite, offsets_of
from .request import Request

_FIELD = fields.AlignRequest
_STARTS = _FIELD.source_starts, _FIELD.target_starts, _FIELD.weight_starts


def as_given(request: Request[AlignRequest], n: int) -> Problems:
    """Only their lengths are checked."""
    source, target = request.numbers(_FIELD.source, n), request.numbers(_FIELD.target, n)
    weights = request.numbers(_FIELD.weights)
    given = source, target, weights if len(weights) else None
    if not any(len(request.parcel.array(each)) for each in _STARTS):
        rows = request.same_length({_FIELD.source: source, _FIELD.target: target})
        return Problems(*given, request.offsets(_FIELD.counts, _FIELD.source, rows))
    for each in (_FIELD.source_rotations, _FIELD.target_rotations):
        if request.parcel.has(each):
            raise invalid_input("conflicting_arguments", each, "does not go with shared points")
    offsets = offsets_of(request.parcel.array(_FIELD.counts).astype(np.int64))
    has_weights = len(weights) or len(request.parcel.array(_FIELD.weight_starts))
    starts = (
        _starts(request, _FIELD.source_starts, _FIELD.source, source, offsets),
        _starts(request, _FIELD.target_starts, _FIELD.target, target, offsets),
        _starts(request, _FIELD.weight_starts, _FIELD.weights, weights, offsets)
        if has_weights
        else np.zeros(len(offsets) - 1, np.int64),
    )
    return Problems(*given, offsets, starts=starts)


def _starts(
    request: Request[AlignRequest],
    field: Packed[AlignRequest, np.uint32],
    shared: Field[AlignRequest],
    rows: Array,
    offsets: Integers,
) -> Integers:
    starts, counts = request.parcel.array(field).astype(np.int64), np.diff(offsets)
    if not len(starts):
        return request.offsets(_FIELD.counts, shared, len(rows))[:-1]
    request.same_length({_FIELD.counts: counts, field: starts})
    if len(beyond := np.flatnonzero(starts + counts > len(rows))):
        cause = f"leaves too few of the {len(rows)} items of {shared} for {counts[beyond[0]]}"
        raise invalid_input("length_mismatch", field, cause, (int(beyond[0]),), len(beyond))
    return starts


def are_sound(problems: Problems) -> bool:
    """Whether problems that share their rows have no fault to report."""
    assert problems.starts is not None
    counts, weights = np.diff(problems.offsets), problems.weights
    if not (counts.all() and are_finite(problems.source) and are_finite(problems.target)):
        return False
    if weights is None:
        return True
    before, starts = offsets_of((weights > 0).astype(np.int64)), problems.starts[2]
    has_weight = before[starts + counts] > before[starts]
    return bool(are_finite(weights) and weights.min() >= 0 and has_weight.all())
