"""Where the offset between two clocks is sought, and how a fit grows from there to all the data."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...foundations.items import Array
from ..pairing import MIN_PAIRS
from .model import Guess, Problem, Unknown
from .solver import Fit, finished, refined

# Even a poor oscillator is right within this share, which over this many seconds is 60 ms.
_LARGEST_DRIFT, _FIRST_SECONDS = 1e-3, 60.0
_GROWTH = 4.0


class TimedProblem(Problem, Protocol):
    @property
    def times(self) -> Array: ...

    @property
    def speeds(self) -> Array: ...

    @property
    def origin(self) -> float: ...

    @property
    def free(self) -> tuple[Unknown, ...]: ...

    def within(self, start: float, stop: float, count: int) -> "TimedProblem": ...


def _liveliest(times: Array, speeds: Array) -> tuple[float, float]:
    """The stretch with the most turning, or all time if that is not much longer."""
    if np.ptp(times) < 2 * _FIRST_SECONDS:
        return -math.inf, math.inf
    turned, ends = np.append(0, np.cumsum(speeds)), np.searchsorted(times, times + _FIRST_SECONDS)
    first = int((turned[ends] - turned[:-1]).argmax())
    if ends[first] - first < 10 * MIN_PAIRS:
        return -math.inf, math.inf
    return float(times[first]), float(times[first]) + _FIRST_SECONDS


def grown(problem: TimedProblem, guess: Guess, search: "Search", count: int) -> Fit:
    """In steps, lest a drifting clock be lost. All but the last take about `count` pairs."""
    times, start, stop, fit = problem.times, search.first, search.last, None
    while True:
        is_whole = start <= times[0] and times[-1] < stop
        if is_whole and len(times) < count:
            return refined(problem, guess)
        part = problem.within(start, stop, count)
        if len(part.residuals(guess).rows) >= MIN_PAIRS:
            fit = refined(part, guess)
            guess = fit.guess
        if is_whole:
            return finished(problem, fit) if fit else refined(problem, guess)
        more = (_GROWTH - 1) / 2 * (stop - start)
        start, stop = start - more, stop + more


def origin_of(times_b: Array, free: tuple[Unknown, ...]) -> float:
    """The time of B's from which the drift is counted. A fixed offset holds at the first."""
    return float(times_b[0] + times_b[-1]) / 2 if "offset" in free else float(times_b[0])


def free_clock(max_offset: float, clock_drift: bool) -> tuple[Unknown, ...]:
    offset: tuple[Unknown, ...] = ("offset",) if max_offset else ()
    return (*offset, "drift") if clock_drift else offset


@dataclass(frozen=True)
class Search:
    """Clocks that drift keep one offset only over a short stretch, so it is sought there.

    The stretch runs from `first` to `last`, and `reach` allows for the drift since B's `start`.
    """

    origin: float
    start: float
    first: float
    last: float
    reach: float

    @classmethod
    def of(cls, problem: TimedProblem, start: float, max_offset: float) -> "Search":
        first, last = -math.inf, math.inf
        if "drift" in problem.free:
            # A fixed offset is known only at the start.
            speeds = problem.speeds if max_offset else np.zeros(len(problem.times))
            first, last = _liveliest(problem.times, speeds)
        reach = max_offset and max_offset + _LARGEST_DRIFT * max(first - start, 0.0)
        return cls(problem.origin, start, first, last, reach)

    @property
    def window(self) -> tuple[float, float]:
        return -self.reach, self.reach

    def is_left_by(self, guess: Guess) -> bool:
        offset = guess.offset + guess.drift * (max(self.first, self.start) - self.origin)
        return 0 < self.reach <= abs(offset)
