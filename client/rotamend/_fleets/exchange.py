"""One call to a fleet, without any I/O. If the stream was lost, the journal is replayed first."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from .._exchange import Exchange, Piece
from .._plans import Plan, Result
from .._shared import fields
from .._shared.errors import InvalidInputError, LimitError, RotamendError, UnavailableError
from .._shared.transport import Policy
from .journal import Journal, Request, Response

# Pieces go one at a time, so each costs a round trip. A full server sheds larger ones first.
_PIECE_BYTES = 2_000_000
_STATES_AT_ONCE = 128  # They make a message of up to about 1 MiB.
_FIELD, _STATES = fields.FleetStreamRequest, fields.DeviceStates


class FleetExchange(Exchange[Any, Any, Result]):
    """With `saves_all`, it goes on until the journal has every device's state as it is now."""

    def __init__(
        self,
        plan: Plan[Any, Any, Result],
        policy: Policy,
        journal: Journal,
        blame: Callable[[InvalidInputError, int], InvalidInputError],
        saves_all: bool,
    ) -> None:
        super().__init__(plan, replace(policy, piece_bytes=max(policy.piece_bytes, _PIECE_BYTES)))
        self.window, self._journal, self._blame, self._saves_all = 1, journal, blame, saves_all
        self._states_at_once = _STATES_AT_ONCE
        self._replay: Iterator[Request] | None = None

    def take(self) -> Piece[Any]:
        if self._journal.is_lost:
            self._replay = self._replay or self._journal.replay(self._states_at_once)
            if request := next(self._replay, None):
                return Piece(0, 0, request)
            self._journal.is_lost, self._replay = False, None
        piece = super().take()
        wanted = self._states_at_once if self._saves_all else self._journal.states_due
        piece.request.message.states_wanted = wanted
        return piece

    def accept(self, piece: Piece[Any], reply: Response) -> None:
        if self._replay:
            return
        super().accept(piece, reply.child(fields.FleetStreamResponse.fusion))
        self._journal.note(piece.request, reply)
        if self._saves_all and reply.message.oldest_needed <= reply.message.number:
            self.waiting.append((0, 0))

    def recover(self, piece: Piece[Any], error: RotamendError) -> float:
        was_replay, self._replay = self._replay is not None, None
        if isinstance(error, InvalidInputError) and error.field == _STATES.states and error.index:
            devices = piece.request.child(_FIELD.join).array(_STATES.devices)
            raise self._blame(error, int(devices[error.index[0]])) from None
        if isinstance(error, LimitError) and error.setting == "max_devices":
            raise error
        # A stream that was hung up between two messages, as for a fork, opens again by itself.
        is_new_stream = isinstance(error, InvalidInputError) and error.field == _FIELD.settings
        self._journal.is_lost |= is_new_stream or isinstance(error, UnavailableError)
        has_states = piece.request.has(_FIELD.join) if was_replay else self._saves_all
        if isinstance(error, LimitError) and has_states and self._states_at_once > 1:
            self._states_at_once //= 2
        elif not (is_new_stream or isinstance(error, UnavailableError)):
            if was_replay:
                raise error
            return super().recover(piece, error)
        if not was_replay:
            self.waiting.appendleft((piece.start, piece.stop))
        return self._wait_after(error) if isinstance(error, UnavailableError) else 0.0
