"""What a client keeps so that its fleet can go on at another server. There is no I/O here.

It has each device's last saved state, and the messages since the oldest of those. Each message asks
for a few more states, so that those messages stay few, and no reply has to hold all states at once.
"""

import itertools
from collections import deque
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from .._shared import fields
from .._shared.wire import Parcel, decode, encode
from ..v1 import fleet_pb2 as pb

Request: TypeAlias = Parcel[pb.FleetStreamRequest]
Response: TypeAlias = Parcel[pb.FleetStreamResponse]

# A state is asked for after so many bytes of messages, which is about what a device's share of
# them comes to. More would make states a smaller part of the traffic, and the journal larger.
BYTES_FOR_A_STATE = 16_384
_MESSAGE_BYTES = 128  # What Python adds to a message that it keeps.
_FIELD, _STATES = fields.FleetStreamRequest, fields.DeviceStates


def joining(devices: Any, states: list[bytes], as_of: Any = None) -> Parcel[pb.DeviceStates]:
    message = pb.DeviceStates()
    message.states.values.extend(states)
    return Parcel(message, {_STATES.devices: devices, _STATES.as_of: as_of})


class Journal:
    """What `note` is told counts only from `commit` on, so that no call takes effect in part."""

    def __init__(self, settings: Parcel[pb.FleetSettings], states: dict[int, bytes]) -> None:
        self._settings = settings
        # For each device, its state and the number of the last message in it.
        self.states = {device: (state, 0) for device, state in states.items()}
        self._messages: deque[tuple[int, bytes]] = deque()
        self._noted: list[tuple[bytes, Response]] = []
        self._unpaid_bytes = 0
        # Whether the server's fleet may be other than the journal says.
        self.is_lost = True
        self.has_begun = False

    @property
    def states_due(self) -> int:
        return self._unpaid_bytes // BYTES_FOR_A_STATE

    def note(self, request: Request, reply: Response) -> None:
        data = encode(request)
        self._noted.append((data, reply))
        self._unpaid_bytes = self._unpaid_bytes % BYTES_FOR_A_STATE + len(data) + _MESSAGE_BYTES
        reply.parts.pop(fields.FleetStreamResponse.fusion, None)

    def commit(self) -> None:
        for data, reply in self._noted:
            number, saved = reply.message.number, reply.child(fields.FleetStreamResponse.saved)
            states = zip(saved.message.states.values, itertools.repeat(number))
            self.states.update(zip(saved.array(_STATES.devices).tolist(), states, strict=True))
            self._messages.append((number, data))
            while self._messages and self._messages[0][0] < reply.message.oldest_needed:
                self._messages.popleft()
        self._noted.clear()
        self.has_begun = True

    def roll_back(self, *, was_refused: bool) -> None:
        """A message that `was_refused` has changed nothing. Any other may have."""
        self.is_lost |= bool(self._noted) or not was_refused
        self._noted.clear()

    def replay(self, states_at_once: int) -> Iterator[Request]:
        """The messages that bring a new stream to where the last one was."""
        yield Parcel(pb.FleetStreamRequest(), {_FIELD.settings: self._settings})
        entries = iter(self.states.items())
        while part := dict(itertools.islice(entries, states_at_once)):
            states, as_of = zip(*part.values(), strict=True)
            join = joining(np.array(list(part)), list(states), np.array(as_of))
            yield Parcel(pb.FleetStreamRequest(), {_FIELD.join: join})
        noted = ((reply.message.number, data) for data, reply in self._noted)
        for number, data in itertools.chain(self._messages, noted):
            request = decode(pb.FleetStreamRequest, data)
            request.message.replay_of = number
            yield request
