"""One sensor's poses on its own clock: its rhythm, its gaps and its angular speed."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .... import gaps
from ...algebra.operations import invert, relative_rotvecs
from ...foundations.items import Argument, Array, BadInputError, Integers, norms
from ...foundations.rotations import Rotations
from ...foundations.timeline import Times, describe_span, elapsed, require_order, ticks_per_second
from ...series.interpolation import Curve
from ..tuning import MIN_PAIRS, TUNING

# Added to weights of motion, so that at rest all samples weigh the same.
_LEAST_MOTION = 1e-30


@dataclass(frozen=True)
class Clock:
    """The distinct `times` of a stream, in seconds from the earliest start of all streams.

    `firsts` has the first of the given rows at each time, and `places` the time of each given row.
    A row with a stray stamp has the place after the last.
    """

    times: Array
    firsts: Integers
    places: Integers
    description: str

    @cached_property
    def longest_step(self) -> float:
        """A longer one is a gap."""
        return max(gaps.longest_usual_step(np.diff(self.times)), TUNING.shortest_gap)

    @cached_property
    def period(self) -> float:
        steps = np.diff(self.times)
        return float(steps[steps <= self.longest_step].mean())


def clocks_of(stamps: dict[Argument, Times]) -> list[Clock]:
    for name, times in stamps.items():
        require_order(times, name)
    sound = {name: _without_strays(times) for name, times in stamps.items()}
    starts, clocks = np.concatenate([stamps[name][rows][:1] for name, rows in sound.items()]), []
    for name, rows in sound.items():
        times = stamps[name][rows]
        ticks = elapsed(times, starts.min(keepdims=True)) if len(times) else np.empty(0)
        seconds, firsts, own_places = np.unique(ticks / ticks_per_second(times), True, True)
        if len(seconds) < MIN_PAIRS:
            cause = f"needs at least {MIN_PAIRS} different times"
            raise BadInputError("too_few_samples", name, cause)
        places = np.full(len(stamps[name]), len(seconds))
        places[rows] = own_places
        description = f"{name} spans {describe_span(times)}"
        clocks.append(Clock(seconds, firsts + rows.start, places, description))
    return clocks


def _without_strays(times: Times) -> slice:
    """The rows without those far before or after the recording, as where a clock was not set."""
    distinct = np.unique(times)
    if len(distinct) < TUNING.least_stamps:
        return slice(0, len(times))
    cut, values = math.ceil(TUNING.stray_share * len(distinct)), distinct.astype(np.float64)
    reach = TUNING.stray_distance * (values[-1 - cut] - values[cut])
    near = distinct[(values[cut] - reach <= values) & (values <= values[-1 - cut] + reach)]
    return slice(
        int(np.searchsorted(times, near[0])), int(np.searchsorted(times, near[-1], "right"))
    )


@dataclass(frozen=True)
class Stream:
    """`poses` has a quaternion, and perhaps a position, for each of the clock's times."""

    clock: Clock
    poses: Rotations

    @property
    def times(self) -> Array:
        return self.clock.times

    @cached_property
    def curve(self) -> Curve:
        return Curve(self.times, self.poses, "slerp", "clamp", self.clock.longest_step)

    @cached_property
    def raw_speeds(self) -> Array:
        times, quaternions = self.times, self.poses.values
        lag = int(np.clip(TUNING.speed_time / self.clock.period, 1, len(times) // 2))
        angles = norms(relative_rotvecs(quaternions[:-lag], quaternions[lag:]))
        return np.pad(angles / (times[lag:] - times[:-lag]), (lag // 2, (lag + 1) // 2), "reflect")

    @cached_property
    def speeds(self) -> Array:
        """Through a rank filter, which removes the glitches."""
        padded = np.pad(self.raw_speeds, TUNING.speed_window // 2, "reflect")
        windows = np.lib.stride_tricks.sliding_window_view(padded, TUNING.speed_window)
        return np.partition(windows, TUNING.speed_rank)[:, TUNING.speed_rank].copy()

    @cached_property
    def motion(self) -> Array:
        """Weights under which a long rest cannot outvote the motion."""
        return self.speeds**2 + _LEAST_MOTION

    @cached_property
    def brisk_speed(self) -> float:
        order = np.argsort(self.speeds)
        moved = np.cumsum(self.motion[order])
        return float(self.speeds[order[np.searchsorted(moved, TUNING.brisk_quantile * moved[-1])]])

    def inverted(self) -> "Stream":
        return replace(self, poses=invert(self.poses))
