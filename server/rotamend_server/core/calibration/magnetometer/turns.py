"""The model with a gyro: between two readings, the field turns against the body."""

import itertools
from dataclasses import dataclass, field, replace

import numpy as np

from ...foundations.items import Array, Integers, norms, transposed
from ...foundations.rotations import Rotations
from ...series.interpolation import Curve
from ..engine.loss import Loss
from ..engine.problem import Linearization, Parameter, Parameters, Residuals
from ..gyro.model import Gyro
from ..tuning import TUNING
from .iron import Iron, prior

IRON: tuple[Parameter, ...] = "hard_iron", "soft_iron", "mount"
# The right-handed signed permutations, the identity first. A mirror image is one of them times −1,
# and fits as that does.
AXES = np.array(
    [
        matrix
        for order in itertools.permutations(np.eye(3))
        for signs in itertools.product((1, -1), repeat=3)
        if np.linalg.det(matrix := np.array(order) * signs) > 0
    ]
)


def _times(matrices: Array, vectors: Array) -> Array:
    return np.asarray(np.einsum("nij,nj->ni", matrices, vectors))


@dataclass(frozen=True)
class Turns:
    """Pair k runs from reading `rows[k]` to `ends[k]`. `samples` has the gyro's at each reading."""

    readings: Array
    rows: Integers
    ends: Integers
    gyro: Gyro
    samples: Integers
    start: Parameters = field(default_factory=Parameters)

    @classmethod
    def of(cls, readings: Array, gyro: Gyro, samples: Integers) -> "Turns":
        """The pairs are spread evenly over the motion, so that a long rest takes few of them."""
        times, changes = gyro.clock.times[samples], gyro.rates - np.median(gyro.rates, axis=0)
        travel = gyro.integrals(norms(changes) + TUNING.least_rate)[samples, 0]
        marks = np.linspace(travel[0], travel[-1], TUNING.max_pairs)
        rows = np.unique(np.searchsorted(travel, marks).clip(0, len(times) - 1))
        ends = np.searchsorted(times, times[rows] + TUNING.pair_time)
        rows, ends = rows[ends < len(times)], ends[ends < len(times)]
        is_covered = gyro.covers(times[rows], times[ends])
        return cls(readings, rows[is_covered], ends[is_covered], gyro, samples)

    def starting_at(self, start: Parameters, strength: float) -> "Turns":
        """In units of a field of this strength."""
        start = replace(start, hard_iron=start.hard_iron / strength)
        return replace(self, readings=self.readings / strength, start=start)

    def _stamps(self, parameters: Parameters) -> list[Array]:
        """When the two readings of each pair were really taken."""
        times = self.gyro.clock.times
        return [times[self.samples[each]] - parameters.offset for each in (self.rows, self.ends)]

    def _attitudes(self, parameters: Parameters) -> tuple[Rotations, Array, Array]:
        attitudes = self.gyro.attitudes(parameters.bias)
        curve = Curve(self.gyro.clock.times, attitudes, "slerp", "clamp")
        first, last = (curve.at(each).rotation.matrices for each in self._stamps(parameters))
        return attitudes, first, last

    def _residuals(self, values: Array) -> Residuals:
        return Residuals(values[:, None], self.rows, np.ones(1), np.ones(len(values)))

    def linearize(self, parameters: Parameters) -> Linearization:
        iron, (attitudes, first, last) = Iron(parameters), self._attitudes(parameters)
        turns, before = transposed(last) @ first, iron.fields(self.readings[self.rows])
        after = _times(turns, before)
        carried = iron.distortion @ turns @ iron.correction
        early, late = iron.jacobians(before, IRON), iron.jacobians(after, IRON)
        jacobians = {name: carried @ early[name] - late[name] for name in IRON}

        swept = self.gyro.between(
            self.gyro.integrals(attitudes.matrices), *self._stamps(parameters)
        )
        swept = transposed(last) @ swept.reshape(-1, 3, 3)
        jacobians["bias"] = iron.distortion @ np.cross(after[:, :, None], swept, axis=1)
        start, stop = (self.gyro.rates[self.samples[each]] for each in (self.rows, self.ends))
        start, stop = start - parameters.bias, stop - parameters.bias
        by_delay = _times(turns, np.cross(start, before)) - np.cross(stop, after)
        jacobians["offset"] = (by_delay @ iron.distortion.T)[:, :, None]

        values = self.readings[self.ends] - parameters.hard_iron - after @ iron.distortion.T
        jacobians = {name: each[:, None] for name, each in jacobians.items()}
        return Linearization(
            self._residuals(values),
            jacobians,
            prior=prior(parameters, self.start, TUNING.independent_readings),
        )

    def residuals(self, parameters: Parameters) -> Residuals:
        return self.linearize(parameters).residuals

    def closed_forms(self) -> list[tuple[Parameters, Residuals]]:
        """For each of the `AXES`, the hard iron alone, by reweighted linear least squares."""
        part = np.arange(0, len(self.rows), -(-len(self.rows) // TUNING.start_pairs))
        few, found = replace(self, rows=self.rows[part], ends=self.ends[part]), []
        _, first, last = few._attitudes(Parameters())
        # Along an axis that the motion leaves open, the field is taken to have no part.
        centred = self.readings - (middle := np.median(self.readings, axis=0))
        for axes in AXES:
            turns, weights = axes @ transposed(last) @ first @ axes.T, np.ones(len(part))
            design = np.eye(3) - turns
            steps = centred[few.ends] - _times(turns, centred[few.rows])
            for _ in range(1 + TUNING.local_refits):
                weighted = transposed(design * weights[:, None, None])
                inverse = np.linalg.pinv(
                    (weighted @ design).sum(axis=0), TUNING.flat_motion, hermitian=True
                )
                iron = inverse @ _times(weighted, steps).sum(axis=0)
                residuals = few._residuals(steps - design @ iron)
                weights = Loss.of(residuals).weights
            found.append((Parameters(Rotations(axes[None], 3), hard_iron=middle + iron), residuals))
        return found

    def verticals(self, parameters: Parameters, accel: Array) -> Array:
        """At each pair's first reading: the mean specific force, as the gyro carries it there."""
        attitudes, first, _ = self._attitudes(parameters)
        sums, times = (
            self.gyro.integrals(_times(attitudes.matrices, accel)),
            self._stamps(parameters)[0],
        )
        mean = self.gyro.between(sums, times - TUNING.vertical_time, times + TUNING.vertical_time)
        return _times(transposed(first), mean)
