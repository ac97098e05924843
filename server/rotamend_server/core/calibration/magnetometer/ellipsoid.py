"""The model without a gyro: the field's strength is constant, so the readings form an ellipsoid."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...foundations.items import Array, Integers, norms
from ..engine.loss import Loss
from ..engine.problem import Linearization, Parameter, Parameters, Residuals
from ..tuning import TUNING
from .iron import Iron, prior

IRON: tuple[Parameter, ...] = "hard_iron", "soft_iron", "scale"
_TINY = np.finfo(float).tiny


@dataclass(frozen=True)
class Ellipsoid:
    """A residual is the Sampson distance, along the normal."""

    readings: Array
    rows: Integers
    start: Parameters = field(default_factory=Parameters)

    @classmethod
    def of(cls, readings: Array) -> "Ellipsoid":
        """A few readings from each cell of a grid, so that a rest weighs no more than a pass."""
        low, high = np.quantile(readings, [TUNING.wild_share, 1 - TUNING.wild_share], axis=0)
        cells = (readings.clip(low, high) - low) * (
            TUNING.grid_cells / ((high - low).max() + _TINY)
        )
        keys = cells.astype(np.int64) @ (TUNING.grid_cells + 1) ** np.arange(3)
        order = np.argsort(keys, kind="stable")
        _, places, counts = np.unique(keys[order], return_inverse=True, return_counts=True)
        every = -(-counts // TUNING.cell_readings)
        rows = np.sort(order[np.arange(len(order)) % every[places] == 0])
        return cls(readings, rows[:: -(-len(rows) // TUNING.max_pairs)])

    def starting_at(self, start: Parameters, strength: float) -> "Ellipsoid":
        """In units of a field of this strength."""
        start = replace(start, hard_iron=start.hard_iron / strength)
        return replace(self, readings=self.readings / strength, start=start)

    def _residuals(self, values: Array) -> Residuals:
        return Residuals(values[:, None], self.rows, np.ones(1), np.ones(len(values)))

    def linearize(self, parameters: Parameters) -> Linearization:
        iron = Iron(parameters)
        fields = iron.fields(self.readings[self.rows])
        lengths = norms(fields)[:, None] + _TINY
        gradients = fields / lengths @ iron.correction
        slopes = norms(gradients)[:, None] + _TINY
        normals = gradients / slopes
        along = normals[:, :, None] * normals[:, None]
        jacobians = {
            name: -(along @ each)[:, None]
            for name, each in iron.jacobians(fields / lengths, IRON).items()
        }
        residuals = self._residuals((lengths - 1) / slopes * normals)
        return Linearization(
            residuals, jacobians, prior=prior(parameters, self.start, TUNING.independent_readings)
        )

    def residuals(self, parameters: Parameters) -> Residuals:
        return self.linearize(parameters).residuals

    def closed_form(self) -> Parameters:
        """A sphere, reweighted. The centre of a ring stays in the ring's plane."""
        readings, weights = self.readings[self.rows], np.ones(len(self.rows))
        middle = np.median(readings, axis=0)
        weights = Loss.of(self._residuals(readings - middle)).weights
        for _ in range(1 + TUNING.local_refits):
            shares = weights / weights.sum()
            centred = readings - (mean := shares @ readings)
            weighted = centred.T * shares
            moments = np.linalg.pinv(weighted @ centred, TUNING.flat_motion, hermitian=True)
            centre = mean + moments @ weighted @ np.sum(centred**2, axis=1) / 2
            distances = norms(readings - centre)
            radius = float(shares @ distances)
            weights = Loss.of(self._residuals(np.outer(distances - radius, [1, 0, 0]))).weights
        return Parameters(hard_iron=centre)
