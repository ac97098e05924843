"""Smooth."""

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.wire import Parcel
from rotamend.v1 import smoothing_pb2 as pb

from ..core.foundations.costs import NUMBER_BYTES, Cost
from ..core.foundations.items import Array, Flags, are_finite, norms, screened
from ..core.foundations.rotations import Rotations
from ..core.foundations.timeline import require_order
from ..core.smoothing import estimate
from ..core.smoothing.symmetry import LARGEST_GROUP, Symmetry
from ..kernels.foundations import codes
from .call import Call
from .request import Stored, require_dimension

_FIELD = fields.SmoothRequest
_FIGURES_BYTES = 9 * NUMBER_BYTES  # An angular velocity, a position and a velocity.
_LARGEST_POSITION = 1e150  # Differences of such, and their rates, stay in range.


def smooth(call: Call[pb.SmoothRequest]) -> Parcel[pb.SmoothResponse]:
    out, given, times = (
        fields.SmoothResponse,
        call.stored(_FIELD.rotations),
        call.times(_FIELD.times),
    )
    require_dimension(given, 3)
    at = call.times(_FIELD.at, times) if call.parcel.has(_FIELD.at) else times
    output, positions = (
        call.output(_FIELD.output, given.format).along_path,
        call.numbers(_FIELD.positions, 3),
    )
    count = call.same_length({_FIELD.times: times, _FIELD.rotations: given})
    if len(positions):
        call.same_length({_FIELD.times: times, _FIELD.positions: positions})
        if given.format.is_pose:
            cause = "cannot go with poses, which hold their own"
            raise invalid_input("conflicting_arguments", _FIELD.positions, cause)
    noise, bandwidth = (
        call.amount(each, positive=True) for each in (_FIELD.noise, _FIELD.bandwidth)
    )
    call.admit(
        len(at), output, estimate.cost(count, len(at)), reply_bytes=len(at) * _FIGURES_BYTES + count
    )
    settings = estimate.Settings(_symmetry(call), noise, bandwidth)
    call.afford(Cost(count * estimate.COPY_WORK * len(settings.symmetry.group)))

    require_order(call.usable_times(_FIELD.times, times, strict=True), "times")
    samples, is_present = _samples(call, given, positions)
    if len(samples) < 2:
        cause = f"has {len(samples)} that are not missing, and needs two"
        cause += "; a row whose position is NaN is missing too" * (not are_finite(positions))
        raise invalid_input("too_few_samples", _FIELD.rotations, cause)
    at = call.usable_times(_FIELD.at, at)
    found = estimate.smooth(
        times if len(samples) == count else times[is_present], samples, at, settings
    )
    figures = {
        out.angular_velocity: found.angular_velocity,
        out.position: found.rotation.translations,
        out.velocity: found.velocity,
        out.uncertainty: found.uncertainty,
    }
    reply = call.rotation_reply(
        out, output, *call.write(found.rotation, output, found.status), figures
    )
    is_present[is_present] = found.inliers
    reply.put(out.inliers, is_present)
    reply.message.noise, reply.message.bandwidth = found.noise, found.bandwidth
    return reply


def _samples(
    call: Call[pb.SmoothRequest], given: Stored[pb.SmoothRequest], positions: Array
) -> tuple[Rotations, Flags]:
    """Those that are there, and which those are."""
    is_present = np.ones(len(given), np.bool_)
    for each in given.values, positions:
        if not are_finite(each):
            is_present &= ~np.isnan(each.reshape(len(each), -1)).any(axis=1)
    # The call's own list of invalid items is for the queries.
    screening = Call(call.parcel, call.host)
    if not is_present.all():
        stand_in = given.format.write(Rotations(np.eye(4)[3:], 3))[0]
        rows = is_present.reshape(-1, *[1] * len(given.format.shape))
        given = Stored(given.field, given.format, np.where(rows, given.values, stand_in))
    samples = screening.rotations(given)
    field, moves = (
        (_FIELD.positions, positions) if len(positions) else (given.field, samples.translations)
    )
    if moves is not None:
        samples.translations, status = screened(np.ascontiguousarray(moves), _LARGEST_POSITION)
        screening.check(field, np.where(is_present, status, np.uint8(codes.OK)))
    is_present &= screening.verdict(len(given)) == codes.OK
    return samples if is_present.all() else samples[np.flatnonzero(is_present)], is_present


def _symmetry(call: Call[pb.SmoothRequest]) -> Symmetry:
    generators, axis = np.empty((0, 4)), call.numbers(_FIELD.symmetry_axis, 3)
    if call.parcel.has(_FIELD.symmetry):
        require_dimension(given := call.stored(_FIELD.symmetry), 3)
        if len(given) > LARGEST_GROUP:
            cause = f"has {len(given)} rotations, and may have {LARGEST_GROUP}"
            raise invalid_input("bad_option", _FIELD.symmetry, cause)
        generators = call.rotations(given, strict=True).quaternions
    if len(axis) > 1:
        raise invalid_input("wrong_shape", _FIELD.symmetry_axis, "must be three numbers")
    if len(axis):
        axis = call.directions(_FIELD.symmetry_axis, axis, strict=True)
    return Symmetry.of(generators, axis[0] / norms(axis) if len(axis) else np.zeros(3))
