"""Lets long work stop when nobody waits for it any more."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar

# Set for the length of a call. It raises once the call is cancelled or past its deadline.
interrupt: ContextVar[Callable[[], None]] = ContextVar("interrupt", default=lambda: None)

# In nanoseconds: soon enough for a deadline, and too long for a checkpoint to cost anything.
SLICE_WORK = 20_000_000


def checkpoint() -> None:
    interrupt.get()()


def slices_with_checkpoints(count: int, item_work: int) -> Iterator[slice]:
    """Cut a batch into slices of some 20 ms of work, with a checkpoint before each."""
    size = max(1, SLICE_WORK // item_work)
    for start in range(0, count, size):
        checkpoint()
        yield slice(start, start + size)
