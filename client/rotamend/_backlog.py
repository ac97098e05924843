"""The samples that a feed has been given and has not yet answered, without any I/O."""

from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, Protocol

from ._feeds import Feed, Sample
from ._plans import Plan, Result
from ._shared.errors import DeadlineError, InvalidInputError, LimitError, UnavailableError

MOST_WAITING = 100_000  # Items. At 1 kHz this outlasts the default timeout.
_NUMBERS_IN_AN_ITEM = 16  # A pose has so many. A larger item counts as several.
# More in one message would gain no speed, and would delay the first of them.
_MOST_JOINED = 2048


class Promise(Protocol):
    """A future of either kind."""

    def done(self) -> bool: ...

    def cancel(self) -> bool: ...

    def set_result(self, result: Any, /) -> None: ...

    def set_exception(self, error: BaseException, /) -> None: ...


@dataclass(slots=True)
class Submission:
    """One without a sample only marks its place in the queue."""

    sample: Sample
    future: Promise
    weight: int = 0

    @classmethod
    def of(cls, sample: Sample, future: Promise) -> "Submission":
        # The caller may use its buffers again at once.
        for each in sample:
            each.rows = each.rows.copy()
        rows = sample[0].rows
        return cls(sample, future, max(len(rows), rows.size // _NUMBERS_IN_AN_ITEM, 1))

    def joins(self, other: "Submission") -> bool:
        """Whether both are sequences of the same arguments and layout, with samples but no fix."""
        if not (self.sample and other.sample) or self.sample[-1].is_aside:
            return False
        a, b = self.sample[-1], other.sample[-1]
        are_sequences = len(a.shape) <= 1 >= len(b.shape) and len(a.rows) > 0 < len(b.rows)
        return are_sequences and a.field == b.field and a.layout == b.layout


class Backlog(Generic[Result]):
    """The driver carries out the `plan` of each group that it `take`s, and reports the outcome."""

    def __init__(self, feed: Feed[Result]) -> None:
        self._feed = feed
        self._waiting: deque[Submission] = deque()
        self._again: deque[list[Submission]] = deque()
        # Of all that is not yet settled, the group under way included.
        self.weight = 0

    def has_room(self, submission: Submission) -> bool:
        return not self.weight or self.weight + submission.weight <= MOST_WAITING

    def add(self, submission: Submission) -> None:
        self._waiting.append(submission)
        self.weight += submission.weight

    def take(self) -> list[Submission]:
        """Empty if nothing waits."""
        if self._again or not self._waiting:
            return self._again.popleft() if self._again else []
        group = [first := self._waiting.popleft()]
        room = _MOST_JOINED - first.weight
        while self._waiting and self._waiting[0].weight <= room and first.joins(self._waiting[0]):
            group.append(self._waiting.popleft())
            room -= group[-1].weight
        return group

    def plan(self, group: list[Submission]) -> Plan[Any, Any, Any]:
        if len(group) == 1:
            return self._feed.plan(group[0].sample)
        return self._feed.joint_plan([each.sample for each in group])

    def tries_apart(self, group: list[Submission], error: BaseException) -> bool:
        """Whether the error may be that of one sample, so that the group is taken up again."""
        if len(group) == 1:
            return False
        if getattr(error, "reason", None) == "server_too_old":
            self._again.extendleft([each] for each in reversed(group))
        elif isinstance(error, InvalidInputError | LimitError):
            self._again.extendleft([group[len(group) // 2 :], group[: len(group) // 2]])
        else:
            return False
        return True

    def given_up(self, error: object) -> list[Submission]:
        """For a feed that is closing: all that waits, if this error shows that nobody answers."""
        return self.take_all() if isinstance(error, DeadlineError | UnavailableError) else []

    def take_all(self) -> list[Submission]:
        return [each for group in iter(self.take, []) for each in group]

    def remove(self, group: list[Submission]) -> None:
        self.weight -= sum(each.weight for each in group)


def settle(group: list[Submission], outcome: Any) -> None:
    """With an error, or with what the group's plan has read."""
    for k, each in enumerate(group):
        if each.future.done():
            continue
        # A callback that calls `sys.exit` must not leave the other futures waiting.
        with suppress(SystemExit, KeyboardInterrupt):
            if not each.sample:
                each.future.set_result(None)
            elif isinstance(outcome, BaseException):
                each.future.set_exception(outcome)
            else:
                each.future.set_result(outcome[k] if len(group) > 1 else outcome)
