"""Lets long work stop when nobody waits for it any more."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar

# Set for the length of a call. It raises once the call is cancelled or past its deadline.
interrupt: ContextVar[Callable[[], None]] = ContextVar("interrupt", default=lambda: None)

_STEP_WORK = 20_000_000


def checkpoint() -> None:
    interrupt.get()()


def matrix_work(dimension: int) -> int:
    """Roughly the nanoseconds that one dense factorisation of this size takes."""
    return 5000 + 20 * dimension**3


def steps(count: int, item_work: int) -> Iterator[slice]:
    """Cut a batch into slices of some 20 ms of work, with a checkpoint before each."""
    size = max(1, _STEP_WORK // item_work)
    for start in range(0, count, size):
        checkpoint()
        yield slice(start, start + size)
