"""GNSS fixes: which sample each goes with, and which of them wait for a later call."""

from dataclasses import dataclass

import numpy as np

from ...kernels.fusion.gnss import measurement as gnss
from ..foundations.costs import Cost
from ..foundations.items import Array, Flags, Integers
from ..foundations.timeline import Times, elapsed, ticks_per_second

# Over a second and a half at 10 Hz. It keeps the state small if all fixes come with the first call.
MOST_WAITING = 16
# Seconds. The filter keeps the acceleration for about this long, so an older fix is of no use.
_OLDEST = 1.0
FIX_COST = Cost(work=500, memory=256)
# Turns north, east, down into the filter's axes, which have z up.
_FROM_NED = np.array([1.0, -1.0, -1.0])


@dataclass(slots=True)
class Fixes:
    """Each row of `values` is a velocity in the world's axes, and its sigma or zero."""

    times: Times
    values: Array

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, rows: slice | Flags) -> "Fixes":
        return Fixes(self.times[rows], self.values[rows])


NO_FIXES = Fixes(np.empty(0), np.empty((0, 4)))


@dataclass(slots=True)
class Queue:
    """`used` holds the stamp of the last fix that has had its turn, or none."""

    used: Times
    waiting: Fixes

    def extended(self, new: Fixes) -> "Queue":
        """New fixes replace those that wait from their first stamp on, so no wrong stamp blocks."""
        if len(new) and len(self.used):
            new = new[new.times > self.used[0]]
        if not len(new):
            return self
        new = new[np.append(True, new.times[1:] > new.times[:-1])]
        kept = self.waiting[self.waiting.times < new.times[0]]
        times = np.concatenate((kept.times.astype(new.times.dtype), new.times))
        return Queue(self.used, Fixes(times, np.concatenate((kept.values, new.values))))

    def after(self, count: int) -> "Queue":
        """Once so many fixes have had their turn."""
        used = self.waiting.times[count - 1 : count] if count else self.used
        return Queue(used, self.waiting[count : count + MOST_WAITING])


EMPTY_QUEUE = Queue(np.empty(0), NO_FIXES)


def turns(fixes: Fixes, times: Times) -> Integers:
    """For each fix, the first sample that is not earlier."""
    return np.searchsorted(times, fixes.times)


def kernel_rows(fixes: Fixes, samples: Integers, times: Times, is_ned: bool) -> Array:
    """Of the fixes whose turn comes at these `samples`."""
    count = int(np.searchsorted(samples, len(times)))
    fixes, samples, rows = fixes[:count], samples[:count], np.empty((count, gnss.FIX_COLUMNS))
    rows[:, gnss.SAMPLE] = samples
    if count:
        rows[:, gnss.AGE] = elapsed(times[samples], fixes.times) / ticks_per_second(times)
    rows[:, gnss.FIX_VELOCITY :] = fixes.values
    rows[:, gnss.FIX_VELOCITY : gnss.SIGMA] *= _FROM_NED if is_ned else 1.0
    return np.asarray(rows[rows[:, gnss.AGE] <= _OLDEST])
