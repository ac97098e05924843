"""Fuse."""

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.wire import Parcel
from rotamend.v1 import fusion_pb2 as pb

from ..core.foundations.costs import NUMBER_BYTES, Cost
from ..core.foundations.items import BadInputError, Integers, are_all_ok
from ..core.foundations.rotations import Rotations
from ..core.fusion import estimate, screening
from ..core.fusion.fixes import FIX_COST, NO_FIXES
from ..core.fusion.settings import Settings
from ..kernels.foundations import codes
from . import fusion_inputs, fusion_states, sealing
from .call import Call
from .series import initial_attitude

# Beside a rotation, a status and two numbers, each sample has a diagnosis, a bias, and perhaps an
# acceleration.
_VECTOR_BYTES = 3 * NUMBER_BYTES
_REVISION = 1


def fuse(call: Call[pb.FuseRequest]) -> Parcel[pb.FuseResponse]:
    field, out, saved = fields.FuseRequest, fields.FuseResponse, call.message.state
    settings = fusion_inputs.settings(call)
    initial, like = initial_attitude(call, field.initial, saved)
    output = call.output(field.output, like).along_path
    if saved:
        state = fusion_states.read(saved, settings)
    else:
        state = estimate.fresh_state(settings.world, initial)
    samples = estimate.Samples(
        call.times(field.times, state.clock),
        call.numbers(field.gyro, 3),
        call.numbers(field.accel, 3),
        call.numbers(field.mag, 3),
    )
    count, stops = _count_and_stops(call, samples)
    fixes = NO_FIXES
    if settings.has_gnss:
        fixes = fusion_inputs.fixes(call, samples.times if count else state.clock)
    valid = _valid_rows(call, samples)
    if valid is not None:
        samples, stops = samples.take(valid), np.searchsorted(valid, stops).tolist()
    schedule = _schedule(samples, settings, state, valid)
    cost = schedule.cost(settings, len(stops)) + Cost(len(stops) * fusion_states.WRITING_WORK)
    cost += FIX_COST * len(fixes)
    reply_bytes = count * (1 + _VECTOR_BYTES * (1 + settings.acceleration))
    reply_bytes += (len(stops) + 1) * fusion_states.BYTES
    call.admit(count, output, cost, reply_bytes=reply_bytes)

    found, states = estimate.fuse(samples, fixes, schedule, settings, state, stops)
    if saved and not found.is_sound():
        raise sealing.damaged()
    if valid is not None:
        found = found.spread_to(valid, count)
    figures = {
        out.bias: found.bias,
        out.tilt_uncertainty: found.tilt_uncertainty,
        out.heading_uncertainty: found.heading_uncertainty,
        out.acceleration: found.acceleration if settings.acceleration else None,
    }
    written = call.write(Rotations(found.attitudes, 3), output, found.status, finite=True)
    reply = call.rotation_reply(out, output, *written, figures)
    reply.put(out.diagnosis, found.diagnosis)
    reply.message.revision = _REVISION
    *inner, reply.message.state = [fusion_states.write(each, settings) for each in states]
    if len(call.parcel.array(field.state_wanted)):
        reply.message.states.SetInParent()
        reply.message.states.values.extend(inner)
    return reply


def _count_and_stops(
    call: Call[pb.FuseRequest], samples: estimate.Samples
) -> tuple[int, list[int]]:
    """How many samples there are, and after how many of them a state is wanted."""
    field, times = fields.FuseRequest, samples.times
    count = call.same_length(
        {field.times: times, field.gyro: samples.gyro, field.accel: samples.accel}
    )
    if len(samples.mag):
        call.same_length({field.times: times, field.mag: samples.mag})
    if not len(wanted := call.parcel.array(field.state_wanted)):
        return count, []
    call.same_length({field.times: times, field.state_wanted: wanted})
    return count, (np.flatnonzero(wanted) + 1).tolist()


def _valid_rows(call: Call[pb.FuseRequest], samples: estimate.Samples) -> Integers | None:
    """None if all are valid."""
    field = fields.FuseRequest
    if (faults := screening.faults(samples)) is None:
        return None
    for name, status in zip((field.times, field.gyro, field.accel, field.mag), faults, strict=True):
        call.check(name, status)
    verdict = call.verdict(len(samples.times))
    return None if are_all_ok(verdict) else np.flatnonzero(verdict == codes.OK)


def _schedule(
    samples: estimate.Samples,
    settings: Settings,
    state: estimate.State,
    valid: Integers | None,
) -> estimate.Schedule:
    try:
        return estimate.schedule(samples.times, settings, state)
    except BadInputError as error:
        if valid is None or error.index is None:
            raise
        index = (int(valid[error.index]),)
        raise invalid_input(error.reason, error.field, error.cause, index, error.count) from None
