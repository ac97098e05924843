"""FleetStream: the one handler that remembers something between messages."""

from dataclasses import dataclass
from typing import TypeAlias, cast

import numpy as np

from rotamend import InvalidInputError, LimitError
from rotamend._shared import fields
from rotamend._shared.devices import UNKNOWN, looked_up
from rotamend._shared.errors import invalid_input, overloaded
from rotamend._shared.field_types import named
from rotamend._shared.wire import Parcel
from rotamend.v1 import fleet_pb2 as pb
from rotamend.v1 import fusion_pb2

from ..core.algebra.formats import Format
from ..core.foundations.cancellation import slices_with_checkpoints
from ..core.foundations.costs import Cost
from ..core.foundations.items import Integers
from ..core.foundations.timeline import Times
from ..core.fusion.filters import DEVICE_BYTES, State, fresh_state
from ..core.fusion.fleet import Fleet, Table
from ..core.fusion.samples import Fusion
from ..kernels.foundations import codes
from . import fusion, fusion_inputs, fusion_states
from .call import Call
from .request import Request
from .series import initial_attitude

_FIELD, _STATES = fields.FleetStreamRequest, fields.DeviceStates
_SAVED_BYTES = 2 * fusion_states.BYTES + 64  # The most for a device, with its numbers and framing.
_LARGEST_NUMBER = 2**62  # Counting on from it cannot overflow.

_Call: TypeAlias = Call[pb.FleetStreamRequest]
# The fields that a fleet shares with Fuse have the same names.
_AsFuse: TypeAlias = Call[fusion_pb2.FuseRequest]
# For each device, its state, and the last message in that state if the caller has saved it.
_Joining: TypeAlias = dict[int, tuple[State, int | None]]


@dataclass(slots=True)
class _Session:
    """A fleet, and what its first message has fixed. `clock` is a stamp in its unit."""

    fleet: Fleet
    output: Format
    flags_invalid: bool
    clock: Times
    number: int = 0


class FleetHandler:
    """One for each stream."""

    def __init__(self) -> None:
        self._session: _Session | None = None

    def __call__(self, call: _Call) -> Parcel[pb.FleetStreamResponse]:
        try:
            return self._answer(call)
        except LimitError as error:
            if call.message.replay_of:
                # The message was served once and cannot be cut, so it needs another replica.
                raise overloaded(f"overloaded: a fleet cannot resume here: {error}") from None
            raise

    def _answer(self, call: _Call) -> Parcel[pb.FleetStreamResponse]:
        session, replay_of = self._session, call.message.replay_of
        if call.parcel.has(_FIELD.settings) and not replay_of:
            session = _begin(Call(call.parcel.child(_FIELD.settings), call.host))
        if session is None:
            raise invalid_input("missing_argument", _FIELD.settings, "is required in a new stream")
        _require_numbers(_FIELD.replay_of, [replay_of])
        fleet, call.flags_invalid = session.fleet, session.flags_invalid
        table = _table(call, session.clock)
        wanted = _admit(call, session, table)
        drop, join = set(call.integers(_FIELD.drop).tolist()), _joining(call, session)
        if replay_of:
            drop = {each for each in drop if not fleet.holds(each, replay_of)}
            join = {each: join[each] for each in join if not fleet.holds(each, replay_of)}
        slots = looked_up(table.devices, fleet.slots)
        fresh = _absent(table.devices, slots, drop) - join.keys()
        count = len(fleet.slots) - sum(each in fleet.slots for each in drop)
        count += sum(each in drop or each not in fleet.slots for each in (*join, *fresh))
        call.host.keep(count, fleet.bytes_for(count))

        # Nothing has changed so far. If the work is now cut short, the caller must find no fleet.
        self._session = None
        newest = max([session.number, *(as_of or 0 for _, as_of in join.values())])
        number = replay_of or newest + 1
        session.number = max(newest, number)
        if drop or join or fresh:
            fleet.change(drop, join, sorted(fresh), number)
            slots = looked_up(table.devices, fleet.slots)
        found = fleet.fuse(table, slots, number)
        reply = Parcel(pb.FleetStreamResponse(number=number), {})
        if not replay_of:
            reply.put_child(fields.FleetStreamResponse.fusion, _results(call, session, found))
        if wanted:
            reply.put_child(fields.FleetStreamResponse.saved, _saved(fleet, wanted, number))
        reply.message.oldest_needed = fleet.oldest_unsaved(number)
        self._session = session
        return reply


def _begin(call: Call[pb.FleetSettings]) -> _Session:
    field, is_nanoseconds = fields.FleetSettings, call.message.nanoseconds
    flags_invalid, call.flags_invalid = call.choice(field.on_invalid, "flag") == "flag", False
    settings = fusion_inputs.settings(cast(_AsFuse, call), is_nanoseconds, smooth=False)
    initial, like = initial_attitude(call, field.initial, b"")
    fresh = fresh_state(settings.world, initial)
    fresh.clock["is_nanoseconds"] = is_nanoseconds
    output, clock = call.output(field.output, like).along_path, np.zeros(1, fresh.stamp().dtype)
    return _Session(Fleet(settings, fresh), output, flags_invalid, clock)


def _table(call: _Call, clock: Times) -> Table:
    as_fuse = cast(_AsFuse, call)
    devices, gnss_devices = call.integers(_FIELD.devices), call.integers(_FIELD.gnss_devices)
    samples = fusion_inputs.samples(as_fuse, clock)
    call.same_length({_FIELD.times: samples.times, _FIELD.devices: devices})
    table = Table(devices, samples, fusion_inputs.validity(as_fuse, samples))
    if fusion_inputs.has_gnss(as_fuse) or len(gnss_devices):
        table.fixes, table.is_fix_used = fusion_inputs.fixes(as_fuse, clock)
        call.same_length({_FIELD.gnss_times: table.fixes, _FIELD.gnss_devices: gnss_devices})
        table.devices = np.concatenate((devices, gnss_devices))
    return table


def _admit(call: _Call, session: _Session, table: Table) -> int:
    """Returns how many states the reply has room for, of those that are wanted."""
    fleet, count = session.fleet, len(table.samples.times)
    joining = len(call.parcel.child(_FIELD.join).message.states.values)
    wanted = min(
        0 if call.message.replay_of else call.message.states_wanted,
        len(fleet.slots) + joining + len(table.devices),
        max(call.host.limits.max_reply_bytes // (2 * _SAVED_BYTES), 1),
    )
    cost = fleet.cost(table) + Cost(fusion_states.WORK * (wanted + joining), DEVICE_BYTES * joining)
    reply_bytes = count * fusion.extra_bytes(fleet.settings) + wanted * _SAVED_BYTES
    rows = len(table.devices) + len(call.integers(_FIELD.drop))
    call.admit(count, session.output, cost, rows=rows, reply_bytes=reply_bytes)
    return wanted


def _absent(devices: Integers, slots: Integers, drop: set[int]) -> set[int]:
    """Those that have no filter once the others are dropped."""
    is_absent = slots == UNKNOWN
    if drop:
        is_absent |= np.isin(devices, list(drop))
    return set(np.unique(devices[is_absent]).tolist())


def _joining(call: _Call, session: _Session) -> _Joining:
    if not call.parcel.has(_FIELD.join):
        return {}
    given = Request(call.parcel.child(_FIELD.join))
    devices, stored = given.integers(_STATES.devices).tolist(), given.message.states.values
    as_of = given.integers(_STATES.as_of).tolist()
    _require_numbers(_STATES.as_of, as_of)
    as_of = as_of or [None] * len(devices)
    given.same_length({_STATES.devices: devices, _STATES.states: stored, _STATES.as_of: as_of})
    states = [
        _state(stored[index], index, session)
        for part in slices_with_checkpoints(len(stored), fusion_states.WORK)
        for index in range(len(stored))[part]
    ]
    return dict(zip(devices, zip(states, as_of, strict=True), strict=True))


def _state(data: bytes, index: int, session: _Session) -> State:
    try:
        state = fusion_states.read(data, session.fleet.settings)
    except InvalidInputError as error:
        raise invalid_input(named(error.reason), _STATES.states, error.cause, (index,), 1) from None
    if len(stamp := state.stamp()) and stamp.dtype != session.clock.dtype:
        cause = "has its stamps in another unit than the fleet"
        raise invalid_input("wrong_time_unit", _STATES.states, cause, (index,), 1)
    return state


def _require_numbers(field: str, numbers: list[int]) -> None:
    if not all(0 <= each < _LARGEST_NUMBER for each in numbers):
        raise invalid_input("bad_option", field, "is not the number of a message")


def _results(call: _Call, session: _Session, found: Fusion) -> Parcel[fusion_pb2.FuseResponse]:
    is_skipped = found.status == codes.SKIPPED
    if (is_empty := is_skipped | (found.status == codes.INVALID)).any():
        call.leave_out(is_empty)
    reply = fusion.reply_of(cast(_AsFuse, call), found, session.output, session.fleet.settings)
    reply.array(fields.FuseResponse.status)[is_skipped] = codes.SKIPPED
    return reply


def _saved(fleet: Fleet, most: int, number: int) -> Parcel[pb.DeviceStates]:
    devices, states = fleet.save(most)
    saved = Parcel(pb.DeviceStates(), {})
    saved.message.states.values.extend(fusion_states.write(each, fleet.settings) for each in states)
    saved.put(_STATES.devices, devices)
    saved.put(_STATES.as_of, np.full(len(devices), number))
    return saved
