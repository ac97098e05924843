"""One call from start to end, without any I/O: pieces, retries, errors and the joined reply."""

import math
import random
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._forks import CutOffError
from ._plans import Plan, Reply, Result
from ._shared import fields
from ._shared.errors import (
    InvalidInputError,
    LimitError,
    RotamendError,
    UnavailableError,
    pushback_of,
    timed_out,
    with_index,
)
from ._shared.field_types import Request, Response, named
from ._shared.transport import Policy, checked_timeout
from ._shared.wire import Parcel, Part

_FIRST_DELAY = 0.05  # s. The waits between attempts double from this.
_LONGEST_DELAY = 1.0  # s. A restart takes about this long.
_LEAST_ATTEMPT = 0.1  # s. With less time left, an attempt cannot succeed.
_JITTER = 0.3  # Share of each wait, lest many clients come back together.
_MOST_DOUBLINGS = math.ceil(math.log2(_LONGEST_DELAY / _FIRST_DELAY))
# A timeout beyond this many seconds is none; gRPC's clock would overflow.
_LONGEST_TIMEOUT = 1e8
# What every piece repeats should be a small part of it.
_PIECE_OVER_SHARED = 4
# A piece that was too large is cut to this share of the limit, and at least in half.
_SAFE_SHARE = 0.9
_VALUES = named(fields.Rotations.values)
# The fields of a reply that an earlier release did not send.
_NEWER_FIELDS = {
    fields.AlignResponse.uncertainty,
    fields.AlignResponse.diagnosis,
    fields.IntegrateResponse.segment,
    fields.FuseResponse.diagnosis,
}


@dataclass(slots=True)
class Piece(Generic[Request]):
    start: int
    stop: int
    request: Parcel[Request]


class Exchange(Generic[Request, Response, Result]):
    """The driver sends what `take` gives, and reports each outcome to `accept` or `recover`."""

    def __init__(self, plan: Plan[Request, Response, Result], policy: Policy) -> None:
        self._plan, self._policy, self._batch = plan, policy, plan.batch
        self.window = 1 if plan.link else policy.window
        self.waiting = deque([(0, plan.batch.count)])
        self._shared: dict[str, Part] = {}
        shared_bytes = plan.batch.repeated_bytes
        for each in plan.shared:
            self._shared[each.field], shared_bytes = each.part(), shared_bytes + each.rows.nbytes
        self._budget = max(policy.piece_bytes, _PIECE_OVER_SHARED * shared_bytes)
        timeout = policy.timeout if plan.timeout is None else checked_timeout(plan.timeout)
        self._deadline = (
            None if timeout is None or timeout > _LONGEST_TIMEOUT else time.monotonic() + timeout
        )
        self._arrays: dict[str, NDArray[Any]] = {}
        self._last: Parcel[Response] | None = None
        self._uneven: set[str] = set()
        # Attempts since the last success, and since the last sign of life from a server.
        self._failures = self._unanswered = 0
        self._invalid: list[tuple[int, InvalidInputError]] = []
        self._refused: dict[tuple[int, str], int] = {}

    def time_left(self) -> float | None:
        if self._deadline is None:
            return None
        left = self._deadline - time.monotonic()
        if left <= 0:
            raise timed_out()
        return left

    def take(self) -> Piece[Request]:
        start, end = self.waiting.popleft()
        stop = min(self._batch.reach(start, self._budget), end)
        if stop < end:
            self.waiting.appendleft((stop, end))
        plan = self._plan
        request = Parcel(plan.message, self._batch.parts(start, stop) | self._shared)
        if plan.link:
            # A link changes the message of every piece but the first.
            if start:
                request.message = type(plan.message)()
                request.message.CopyFrom(plan.message)
            plan.link(request, start, stop, self._last.message if self._last else None)
        return Piece(start, stop, request)

    def accept(self, piece: Piece[Request], reply: Parcel[Response]) -> None:
        if self._plan.check:
            self._plan.check(reply.message)
        if self._last is not None:
            # Replicas of two releases may share a batch. A field counts only if all have sent it.
            self._uneven |= reply.parts.keys() ^ self._last.parts.keys()
        self._failures, self._unanswered, self._last = 0, 0, reply
        whole = piece.stop - piece.start == self._batch.count
        for name, part in reply.parts.items():
            if part is None:
                continue
            values = part.array(_VALUES) if isinstance(part, Parcel) else part
            if whole:
                self._arrays[name] = values if values.flags.writeable else values.copy()
            elif values.size:
                values = values.reshape(-1)
                first, last, total = self._batch.rows(name, piece.start, piece.stop)
                width = values.size // (last - first)
                if name not in self._arrays:
                    self._arrays[name] = np.empty(total * width, values.dtype)
                self._arrays[name][first * width : last * width] = values

    def recover(self, piece: Piece[Request], error: RotamendError) -> float:
        """Raise the error, or arrange to go on and say how many seconds to wait first."""
        if isinstance(error, InvalidInputError) and self._batch.falls_back(
            piece.request.parts, error
        ):
            self.waiting.appendleft((piece.start, piece.stop))
            return 0.0
        if isinstance(error, InvalidInputError) and error.index:
            if not self._batch.is_cut(error.field):
                raise self._placed(error, error.index[0], error.count) from None
            # The other pieces still go, so that the first index and the count are the batch's own.
            self._invalid.append((piece.start + error.index[0], error))
            return 0.0
        if isinstance(error, LimitError):
            self._shrink(piece, error)
        elif not isinstance(error, UnavailableError):
            raise error
        self.waiting.appendleft((piece.start, piece.stop))
        return self._wait_after(error)

    def _wait_after(self, error: RotamendError) -> float:
        return 0.0 if isinstance(error, LimitError | CutOffError) else self._back_off(error)

    def result(self) -> Result:
        if self._invalid:
            item, first = min(self._invalid, key=lambda found: found[0])
            count = sum(error.count for _, error in self._invalid if error.field == first.field)
            raise self._placed(first, item, count)
        assert self._last is not None
        for name in self._uneven & _NEWER_FIELDS:
            del self._arrays[name]
        return self._plan.read(Reply(self._last, self._arrays, self._batch.shape))

    def _placed(self, error: InvalidInputError, item: int, count: int) -> InvalidInputError:
        index, copies = self._batch.index(error.field, item), self._batch.copies(error.field)
        return with_index(error, index, -(-count // copies))

    def _shrink(self, piece: Piece[Request], error: LimitError) -> None:
        """Cut smaller pieces, unless doing so has already failed to help."""
        key = piece.start, error.setting
        if piece.stop - piece.start <= 1 or error.requested >= self._refused.get(key, math.inf):
            raise error
        self._refused[key] = error.requested
        share = min(_SAFE_SHARE * error.allowed / max(error.requested, 1), 0.5)
        self._budget = min(self._budget, int(share * self._batch.size(piece.start, piece.stop)))

    def _back_off(self, error: RotamendError) -> float:
        pushback, addresses = pushback_of(error), self._policy.addresses
        self._failures += 1
        self._unanswered = self._unanswered + 1 if pushback is None else 0
        # Pieces in flight fail together, so from here on they go one at a time.
        self.window = 1 if self._failures >= addresses else self.window
        waits, untried = divmod(self._failures, addresses)
        if untried:
            return 0.0
        delay = min(_FIRST_DELAY * 2 ** min(waits - 1, _MOST_DOUBLINGS), _LONGEST_DELAY)
        delay = max(delay * random.uniform(1 - _JITTER, 1 + _JITTER), pushback or 0.0)
        # A last attempt with no time to succeed would hide this cause behind a timeout.
        next_attempt_ends = time.monotonic() + delay + _LEAST_ATTEMPT
        out_of_time = self._deadline is not None and next_attempt_ends >= self._deadline
        # Overload passes, so it uses up no retries, unless the caller wants none at all.
        retries = math.inf if self._policy.retries is None else self._policy.retries
        if out_of_time or not retries or self._unanswered // addresses > retries:
            raise error
        return delay


# Makes the exchange for a plan.
Opener: TypeAlias = Callable[[Plan[Any, Any, Any], Policy], Exchange[Any, Any, Any]]
