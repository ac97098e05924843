"""The steps of every calibration with a clock: acquire the offset, then track it over all data."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...foundations.items import BadInputError, Flags
from ..engine.problem import Parameters
from ..engine.result import Calibration, Diagnosis
from ..engine.solver import Fit, extend, solve
from ..engine.verdict import Hypothesis, explains_motion, is_sound, verdict
from ..tuning import MIN_PAIRS, TUNING
from .cross_correlation import Window, likely_windows
from .offset_search import Minimum, search
from .problem import TimedProblem


@dataclass(frozen=True)
class Acquisition:
    """Clocks that drift keep one offset only over a short stretch, so it is sought there.

    The stretch runs from `first` to `last`, and `reach` allows for the drift until then.
    """

    first: float
    last: float
    reach: float

    @classmethod
    def of(cls, problem: TimedProblem, max_offset: float) -> "Acquisition":
        a, b, seconds = problem.a.times, problem.b.times, TUNING.first_stretch
        overlap = max(a[0], b[0]) - max_offset, min(a[-1], b[-1]) + max_offset
        rows = problem.between(*overlap).rows
        times = problem.sampled.times[rows]
        if "clock_drift" in problem.free and len(rows) and np.ptp(times) >= 2 * seconds:
            ends = np.searchsorted(times, times + seconds)
            turned = np.append(0, np.cumsum(problem.sampled.speeds[rows]))
            # It is the stretch with the most turning, but a fixed offset holds only at the start.
            k = int((turned[ends] - turned[:-1]).argmax()) if max_offset else 0
            if ends[k] - k >= TUNING.least_stretch_pairs:
                drifted = TUNING.largest_clock_drift * max(times[k] - b[0], 0.0)
                return cls(times[k], times[k] + seconds, max_offset and max_offset + drifted)
        return cls(-math.inf, math.inf, max_offset)

    @property
    def window(self) -> Window:
        return -self.reach, self.reach

    def search(self, problem: TimedProblem) -> Minimum:
        if found := search(problem.between(self.first, self.last), self.window):
            return found
        a, b = problem.a.times, problem.b.times
        are_apart = max(a[0] - b[-1], b[0] - a[-1]) > self.reach
        cause = f"the streams share fewer than {MIN_PAIRS} steps at any offset within max_offset"
        spans = f"{problem.a.clock.description}, and {problem.b.clock.description}"
        cause += ", as they do not overlap" * bool(are_apart) + f": {spans}"
        raise BadInputError("no_overlap", "times_b", cause)

    def track(self, problem: TimedProblem, parameters: Parameters) -> Fit:
        """Fit ever longer stretches, lest a drifting clock be lost, and then all the rows."""
        start, stop, fit, is_whole = self.first, self.last, None, False
        while not is_whole:
            part = problem.between(start, stop)
            is_whole = len(part.rows) == len(problem.rows)
            if is_whole and len(part.rows) < TUNING.max_pairs:
                return solve(problem, parameters)
            part = part.thinned(parameters.offset, TUNING.max_pairs)
            if len(part.residuals(parameters)) >= MIN_PAIRS:
                fit = solve(part, parameters)
                parameters = fit.parameters
            more = (TUNING.growth - 1) / 2 * (stop - start)
            start, stop = start - more, stop + more
        return extend(problem, fit) if fit else solve(problem, parameters)

    def overshoot(self, problem: TimedProblem, fit: Fit) -> float | None:
        """The seconds by which the fit's offset has left the search, if it has."""
        since = max(self.first, problem.b.times[0]) - problem.epoch
        offset = abs(fit.parameters.offset + fit.parameters.clock_drift * since)
        return offset - self.reach if 0 < self.reach <= offset else None

    def is_poor(self, problem: TimedProblem, fit: Fit) -> bool:
        """Whether a mistake may have kept the search from the right offset."""
        is_inside = self.overshoot(problem, fit) is None
        return not (is_inside and is_sound(fit) and explains_motion(fit))

    def hypotheses(self, problem: TimedProblem, fit: Fit, is_poor: bool) -> Iterator[Hypothesis]:
        """A good fit is tried inverted too, as that nearly fits if the motion is slight."""
        problem, offset = problem.between(self.first, self.last), fit.parameters.offset
        # A·X = W·B⁻¹ is A⁻¹·W = X·B, so it does not matter which stream is inverted.
        found = search(
            replace(problem, b=problem.b.inverted()), self.window if is_poor else (offset, offset)
        )
        # Any three pairs that fit do so both ways.
        if found and len(found.fit.residuals) > MIN_PAIRS:
            yield Diagnosis("inverted"), found.fit
        for window in likely_windows(problem.a, problem.b) if is_poor else ():
            found = search(problem, window)
            # Among so many offsets, slight motion would somewhere fit by chance.
            if (
                found
                and explains_motion(fit := found.fit)
                and abs(fit.parameters.offset) > self.reach
            ):
                yield Diagnosis("offset_beyond_search", offset=fit.parameters.offset), fit

    def verdict(
        self,
        problem: TimedProblem,
        minimum: Minimum,
        fit: Fit,
        inliers: Flags,
        max_uncertainty: float | None,
        mistake: Diagnosis | None,
    ) -> Calibration:
        """`inliers` has a flag for each distinct time of B's."""
        return verdict(
            fit,
            np.append(inliers, False)[problem.b.clock.places],
            max_uncertainty,
            mistake,
            has_second_minimum=minimum.has_second,
            overshoot=self.overshoot(problem, fit),
            start=float(problem.b.times[0]) - problem.epoch,
        )
