"""One call from start to end, without any I/O: pieces, retries, errors and the joined reply."""

import math
import random
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._batches import Batch
from ._errors import InvalidInputError, LimitError, RotamendError, UnavailableError, timed_out
from ._formats import item_shape
from ._wire import Parcel

R = TypeVar("R")

_FIRST_DELAY, _LONGEST_DELAY, _LEAST_ATTEMPT = 0.05, 1.0, 0.1
# The fields of a reply that the first release did not send.
_NEWER_FIELDS = {"uncertainty", "segment"}


class Reply:
    """The replies to all pieces, joined, and shaped as the caller's batch."""

    def __init__(
        self, last: Parcel[Any], arrays: dict[str, NDArray[Any]], shape: tuple[int, ...]
    ) -> None:
        self.message, self._last, self._arrays, self.shape = last.message, last, arrays, shape

    def flat(self, name: str) -> Any:
        found = self._arrays.get(name)
        return self._last.array(name) if found is None else found

    def has(self, name: str) -> bool:
        """False if a server that does not know this field answered any piece."""
        return name in self._arrays or not math.prod(self.shape)

    def get(self, name: str, *item: int) -> Any:
        return self.flat(name).reshape(self.shape + item)[()]

    def rotations(self, name: str = "rotation") -> Any:
        item = item_shape(self._last.child(name).message.format)
        return self._arrays.get(name, np.empty(0)).reshape(self.shape + item)[()]


@dataclass(slots=True)
class Plan(Generic[R]):
    """How to ask for one operation, and how to read the answer.

    `shared` goes into every piece. If each piece needs the reply before it, `link` completes the
    request for items `start` to `stop` from that reply.
    """

    rpc: str
    message: Any
    batch: Batch
    read: Callable[[Reply], R]
    timeout: float | None
    shared: dict[str, Any] = field(default_factory=dict)
    link: Callable[[Parcel[Any], int, int, Any], None] | None = None


@dataclass(frozen=True)
class Policy:
    """`retries` counts waits: each of the `addresses` is tried before one. None sets no bound."""

    piece_bytes: int
    window: int
    timeout: float | None
    retries: int | None = 0
    addresses: int = 1


@dataclass(slots=True)
class Piece:
    start: int
    stop: int
    request: Parcel[Any]


def _bytes_of(parts: dict[str, Any]) -> int:
    return sum(
        _bytes_of(part.parts) if isinstance(part, Parcel) else getattr(part, "nbytes", 0)
        for part in parts.values()
    )


class Exchange(Generic[R]):
    """The driver sends what `take` gives, and reports each outcome to `accept` or `recover`."""

    def __init__(self, plan: Plan[R], policy: Policy) -> None:
        self._plan, self._policy, self._batch = plan, policy, plan.batch
        self.window = 1 if plan.link else policy.window
        self.waiting = deque([(0, plan.batch.count)])
        # What every piece repeats should be a small part of it.
        self._budget = max(policy.piece_bytes, 4 * _bytes_of(plan.shared) if plan.shared else 0)
        timeout = policy.timeout if plan.timeout is None else checked_timeout(plan.timeout)
        self._deadline = None if timeout is None or timeout > 1e8 else time.monotonic() + timeout
        self._arrays: dict[str, NDArray[Any]] = {}
        self._last: Parcel[Any] | None = None
        self._uneven: set[str] = set()
        self._failures = 0
        self._invalid: list[tuple[int, InvalidInputError]] = []
        self._refused: dict[tuple[int, str], int] = {}

    def time_left(self) -> float | None:
        if self._deadline is None:
            return None
        left = self._deadline - time.monotonic()
        if left <= 0:
            raise timed_out()
        return left

    def take(self) -> Piece:
        start, end = self.waiting.popleft()
        stop = min(self._batch.reach(start, self._budget), end)
        if stop < end:
            self.waiting.appendleft((stop, end))
        plan = self._plan
        request = Parcel(plan.message, self._batch.parts(start, stop) | plan.shared)
        if plan.link:
            request.message = type(plan.message)()
            request.message.CopyFrom(plan.message)
            plan.link(request, start, stop, self._last and self._last.message)
        return Piece(start, stop, request)

    def accept(self, piece: Piece, reply: Parcel[Any]) -> None:
        if self._last is not None:
            # Replicas of two releases may share a batch. A field counts only if all have sent it.
            self._uneven |= reply.parts.keys() ^ self._last.parts.keys()
        self._failures, self._last = 0, reply
        whole = piece.stop - piece.start == self._batch.count
        for name, part in reply.parts.items():
            if part is None:
                continue
            values = part.array("values") if isinstance(part, Parcel) else part.reshape(-1)
            if whole:
                self._arrays[name] = values if values.flags.writeable else values.copy()
            elif values.size:
                first, last, total = self._batch.rows(name, piece.start, piece.stop)
                width = values.size // (last - first)
                if name not in self._arrays:
                    self._arrays[name] = np.empty(total * width, values.dtype)
                self._arrays[name][first * width : last * width] = values

    def recover(self, piece: Piece, error: RotamendError) -> float:
        """Raise the error, or arrange to go on and say how many seconds to wait first."""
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
        return self._back_off(error) if isinstance(error, UnavailableError) else 0.0

    def result(self) -> R:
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
        return InvalidInputError(error.field, error.cause, index, -(-count // copies))

    def _shrink(self, piece: Piece, error: LimitError) -> None:
        """Cut smaller pieces, unless doing so has already failed to help."""
        key = piece.start, error.setting
        if piece.stop - piece.start <= 1 or error.requested >= self._refused.get(key, math.inf):
            raise error
        self._refused[key] = error.requested
        share = min(0.9 * error.allowed / max(error.requested, 1), 0.5)
        self._budget = min(self._budget, int(share * self._batch.size(piece.start, piece.stop)))

    def _back_off(self, error: UnavailableError) -> float:
        self._failures += 1
        # Pieces in flight fail together, so from here on they go one at a time.
        self.window = 1 if self._failures >= self._policy.addresses else self.window
        waits, untried = divmod(self._failures, self._policy.addresses)
        if untried:
            return 0.0
        delay = min(_FIRST_DELAY * 2 ** min(waits - 1, 10), _LONGEST_DELAY) * random.uniform(
            0.7, 1.3
        )
        # A last attempt with no time to succeed would hide this cause behind a timeout.
        next_attempt_ends = time.monotonic() + delay + _LEAST_ATTEMPT
        out_of_time = self._deadline is not None and next_attempt_ends >= self._deadline
        if out_of_time or (self._policy.retries is not None and waits > self._policy.retries):
            raise error
        return delay


def checked_timeout(timeout: Any) -> float:
    if not isinstance(timeout, int | float | np.floating | np.integer) or not timeout >= 0:
        raise InvalidInputError("timeout", f"must be a number of seconds, not {timeout!r}")
    return float(timeout)
