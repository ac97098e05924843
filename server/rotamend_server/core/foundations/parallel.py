"""Shares a batch out among threads. Items do not depend on each other, so the bits stay."""

import contextvars
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec

import numpy as np

from .cancellation import SLICE_WORK, checkpoint

# Set for the length of a call. A server leaves it at one, as its cores have other calls.
threads: contextvars.ContextVar[int] = contextvars.ContextVar("threads", default=1)

# In nanoseconds: the least work that is worth starting a thread for.
_THREAD_WORK = 1_000_000
# Each thread gets this many slices, so that a slow one delays the end but little.
_SLICES_EACH = 8

_P = ParamSpec("_P")


def share_out(count: int, item_work: int, work: Callable[[slice], object]) -> None:
    """Call `work` on slices that cover the batch, with a checkpoint before each."""
    helpers = min(threads.get(), count * item_work // _THREAD_WORK) - 1
    size = SLICE_WORK // item_work
    if helpers > 0:
        size = min(size, -(-count // (_SLICES_EACH * (helpers + 1))))
    starts, errors = iter(range(0, count, size := max(size, 1))), list[BaseException]()

    def take_slices() -> None:
        try:
            for start in starts:
                if errors:
                    return
                checkpoint()
                work(slice(start, start + size))
        except BaseException as error:
            errors.append(error)

    workers = _start(helpers, take_slices) if helpers > 0 else []
    take_slices()
    for each in workers:
        each.join()
    if errors:
        raise errors[0]


def _start(count: int, task: Callable[[], None]) -> list[threading.Thread]:
    """As many threads as the system will give, each with the caller's settings."""
    settings, workers = np.geterr(), []

    def run(context: contextvars.Context) -> None:
        context.run(threads.set, 1)
        context.run(np.errstate(**settings)(task))

    with suppress(RuntimeError):
        for _ in range(count):
            thread = threading.Thread(target=run, args=[contextvars.copy_context()], daemon=True)
            thread.start()
            workers.append(thread)
    return workers


def itemwise(
    count: int, item_work: int, kernel: Callable[_P, None], *args: _P.args, **_: _P.kwargs
) -> None:
    """Run a kernel in which each array has either `count` items or the same for all."""
    call: Callable[..., None] = kernel
    if count * item_work < 2 * _THREAD_WORK:
        return call(*args)

    def cut(each: Any, part: slice) -> Any:
        return each[part] if isinstance(each, np.ndarray) and len(each) == count else each

    return share_out(count, item_work, lambda part: call(*(cut(each, part) for each in args)))
