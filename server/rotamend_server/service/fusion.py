"""Fuse."""

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend._shared.wire import Parcel
from rotamend.v1 import fusion_pb2 as pb

from ..core.algebra.formats import Format
from ..core.foundations.costs import NUMBER_BYTES, Cost
from ..core.foundations.items import BadInputError, Integers
from ..core.foundations.rotations import Rotations
from ..core.foundations.timeline import Times, refuse_where
from ..core.fusion import estimate
from ..core.fusion.filters import State, fresh_state
from ..core.fusion.passes import FIX_COST
from ..core.fusion.samples import Fixes, Fusion, Samples
from ..core.fusion.settings import Settings
from . import fusion_inputs, fusion_states, sealing
from .call import Call
from .series import initial_attitude

_VECTOR_BYTES = 3 * NUMBER_BYTES
_REVISION = 1


def fuse(call: Call[pb.FuseRequest]) -> Parcel[pb.FuseResponse]:
    field, saved = fields.FuseRequest, call.message.state
    settings = fusion_inputs.settings(call, call.has_nanoseconds(field.times), call.message.smooth)
    initial, like = initial_attitude(call, field.initial, saved)
    output = call.output(field.output, like).along_path
    state = fusion_states.read(saved, settings) if saved else fresh_state(settings.world, initial)
    samples = fusion_inputs.samples(call, state.stamp())
    count, stops, fixes = len(samples.times), _stops(call, samples.times), None
    if fusion_inputs.has_gnss(call):
        fixes = _ordered_fixes(call, samples.times if count else state.stamp())
    valid = None
    if (is_valid := fusion_inputs.validity(call, samples)) is not None:
        valid = np.flatnonzero(is_valid)
        samples, stops = samples.take(valid), np.searchsorted(valid, stops).tolist()
    schedule = _schedule(samples, settings, state, valid)
    cost = schedule.cost(settings, len(stops)) + Cost(len(stops) * fusion_states.WORK)
    cost += FIX_COST * len(fixes or ())
    state_bytes = (len(stops) + 1) * schedule.filters * fusion_states.BYTES
    call.admit(count, output, cost, reply_bytes=count * extra_bytes(settings) + state_bytes)

    found, states = estimate.fuse(samples, fixes, schedule, settings, stops)
    if saved and not found.is_sound():
        raise sealing.damaged()
    reply = reply_of(
        call, found if valid is None else found.spread_to(valid, count), output, settings
    )
    *inner, reply.message.state = [fusion_states.write(each, settings) for each in states]
    if len(call.parcel.array(field.state_wanted)):
        reply.message.states.SetInParent()
        reply.message.states.values.extend(inner)
    return reply


def extra_bytes(settings: Settings) -> int:
    """Beside the usual, each result has a diagnosis, a bias, and perhaps an acceleration."""
    return 1 + _VECTOR_BYTES * (1 + settings.acceleration)


def reply_of(
    call: Call[pb.FuseRequest], found: Fusion, output: Format, settings: Settings
) -> Parcel[pb.FuseResponse]:
    out = fields.FuseResponse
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
    return reply


def _stops(call: Call[pb.FuseRequest], times: Times) -> list[int]:
    """After how many samples a state is wanted."""
    field = fields.FuseRequest
    if not len(wanted := call.parcel.array(field.state_wanted)):
        return []
    call.same_length({field.times: times, field.state_wanted: wanted})
    stops: list[int] = (np.flatnonzero(wanted) + 1).tolist()
    return stops


def _ordered_fixes(call: Call[pb.FuseRequest], clock: Times) -> Fixes:
    fixes, is_used = fusion_inputs.fixes(call, clock)
    rows, is_early = np.flatnonzero(is_used), np.zeros(len(fixes), np.bool_)
    is_early[rows[1:]] = fixes.times[rows[1:]] < fixes.times[rows[:-1]]
    refuse_where(is_early, "times_out_of_order", "gnss_times", "is earlier than the time before it")
    return fixes[rows]


def _schedule(
    samples: Samples,
    settings: Settings,
    state: State,
    valid: Integers | None,
) -> estimate.Schedule:
    try:
        return estimate.schedule(samples.times, settings, state)
    except BadInputError as error:
        if valid is None or error.index is None:
            raise
        index = (int(valid[error.index]),)
        raise invalid_input(error.reason, error.field, error.cause, index, error.count) from None
