"""Hand-eye calibration from two streams of poses, each on its own clock."""

from dataclasses import dataclass, replace

import numpy as np

from ....kernels.foundations import codes
from ...foundations.costs import Cost
from ...foundations.items import Array, Flags, Integers
from ...foundations.rotations import Rotations
from ...foundations.timeline import Times
from ..clock.acquisition import Acquisition
from ..clock.problem import Candidate, TimedProblem, free_clock
from ..clock.stream import Stream, clocks_of
from ..engine.problem import Linearization, Parameters, Residuals
from ..engine.result import Calibration
from ..engine.verdict import best_explanation
from ..tuning import MIN_PAIRS
from . import pairs as untimed
from .initialization import best_closed_form, initial_estimate
from .model import Guesses, Model, PosePairs, centred, uncentred

_SEARCH_WORK = 7_000_000_000  # ns, at its widest and repeated for the usual mistakes.
_SAMPLE_COST = Cost(work=20_000, memory=800)


@dataclass(frozen=True)
class PoseStreams(TimedProblem):
    """The denser stream is interpolated at the times of the other."""

    model: Model

    @property
    def sampled(self) -> Stream:
        return self.a if self.b.clock.period < self.a.clock.period else self.b

    def rotations_alone(self) -> "PoseStreams":
        if self.model == "rotation":
            return self
        a, b = (Stream(each.clock, each.poses.moved_to(None)) for each in (self.a, self.b))
        return replace(self, a=a, b=b, model="rotation")

    def times_of_b(self, parameters: Parameters, rows: Integers) -> Array:
        if self.sampled is self.b:
            return self.b.times[rows]
        times, rate = self.a.times[rows] - parameters.offset, parameters.clock_drift
        return times - rate / (1 + rate) * (times - self.epoch)

    def _read(self, parameters: Parameters, rows: Integers) -> tuple[PosePairs, Flags]:
        times = self.times_of_b(parameters, rows)
        if self.sampled is self.b:
            read = self.a.curve.at(self.on_clock_of_a(times, parameters))
            a, b = read.rotation, self.b.poses[rows]
        else:
            read = self.b.curve.at(times)
            a, b = self.a.poses[rows], read.rotation
        return PosePairs(a, b, self.model, rows, self.sampled.motion[rows]), read.status == codes.OK

    def pairs(self, parameters: Parameters) -> PosePairs:
        pairs, usable = self._read(parameters, self.rows)
        return pairs if usable.all() else pairs.take(np.flatnonzero(usable))

    def residuals(self, parameters: Parameters) -> Residuals:
        return self.pairs(parameters).residuals(parameters)

    def linearize(self, parameters: Parameters) -> Linearization:
        pairs = self.pairs(parameters)

        def shifted(seconds: float) -> tuple[Array, Flags]:
            later = replace(parameters, offset=parameters.offset + seconds)
            found, usable = self._read(later, pairs.rows)
            return found.errors(Guesses.of(parameters))[0], usable

        times = self.times_of_b(parameters, pairs.rows)
        period = min(self.a.clock.period, self.b.clock.period)
        return self.with_clock_jacobian(pairs.linearize(parameters), shifted, times, period)

    def closed_form(self, offset: float) -> Candidate | None:
        if len(pairs := self.pairs(Parameters(offset=offset))) < MIN_PAIRS:
            return None
        parameters, residuals = best_closed_form(pairs, subsets=0, refits=1)
        excitation = abs(3 - np.sum(pairs.a.matrices.mean(axis=0) ** 2))
        return Candidate(replace(parameters, offset=offset), residuals, excitation)

    def for_times_of_b(self, parameters: Parameters, flags: Flags) -> Flags:
        """From a flag for each sampled time. If those are A's, the nearest is taken."""
        if self.sampled is self.b:
            return flags
        times, wanted = self.times_of_b(parameters, np.arange(len(flags))), self.b.times
        nearest = np.searchsorted((times[1:] + times[:-1]) / 2, wanted)
        return np.asarray(flags[nearest] & (np.abs(times[nearest] - wanted) <= self.a.clock.period))


def calibrate_streams(
    times_a: Times,
    a: Rotations,
    times_b: Times,
    b: Rotations,
    model: Model,
    max_offset: float,
    clock_drift: bool,
    max_uncertainty: float | None = None,
) -> Calibration:
    """Solve A(t + offset + clock_drift·t)·X = W·B(t), where t counts from B's first time."""
    clocks = clocks_of({"times_a": times_a, "times_b": times_b})
    a, centre_a = centred(a, model, "rotations_a")
    b, centre_b = centred(b, model, "rotations_b")
    streams = Stream(clocks[0], a[clocks[0].firsts]), Stream(clocks[1], b[clocks[1].firsts])
    problem = PoseStreams(*streams, free_clock(max_offset, clock_drift), np.arange(0), model)
    problem = replace(problem, rows=(originals := np.arange(len(problem.sampled.times))).copy())

    # The rotations are quicker to search. The positions help only if those leave the offset open.
    acquisition, rotations = Acquisition.of(problem, max_offset), problem.rotations_alone()
    minimum = by_rotations = acquisition.search(rotations)
    if model != "rotation" and (minimum.has_second or minimum.fit.is_unobservable("offset")):
        minimum = acquisition.search(problem)
    near = problem.between(acquisition.first, acquisition.last).pairs(minimum.fit.parameters)
    start = replace(initial_estimate(near), offset=minimum.fit.parameters.offset)
    originals[near.rows] = near.rows[near.originals()]
    problem = replace(problem, rows=np.unique(originals))
    fit = acquisition.track(problem, start)

    mistake, is_poor = None, acquisition.is_poor(problem, fit)
    if model != "rotation":
        paired = problem.pairs(fit.parameters)
        mistake = best_explanation(fit, untimed.hypotheses(paired, fit, centre_b, shifts=0))
    if not mistake and (is_poor or model == "rotation"):
        hypotheses = acquisition.hypotheses(rotations, by_rotations.fit, is_poor)
        mistake = best_explanation(by_rotations.fit, hypotheses)
    inliers = np.isin(originals, fit.residuals.rows[fit.loss.inliers])
    inliers = problem.for_times_of_b(fit.parameters, inliers)
    found = acquisition.verdict(problem, minimum, fit, inliers, max_uncertainty, mistake)
    return uncentred(found, centre_a, centre_b)


def cost(samples_a: int, samples_b: int, model: Model) -> Cost:
    pairs = untimed.cost(min(samples_a, samples_b) // (3 if model == "rotation" else 1))
    return Cost(_SEARCH_WORK) + _SAMPLE_COST * (samples_a + samples_b) + pairs
