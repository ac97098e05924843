"""The robust loss: a redescending M-estimator with an outlier gate, and the scale for both."""

import math
from dataclasses import dataclass

import numpy as np

from ...foundations.items import Array, Flags
from ..tuning import MIN_PAIRS, TUNING
from .problem import Residuals

# The median of χ² with three degrees of freedom, over its `low_quantile`.
_MEDIAN_OVER_LOW = 1.66


@dataclass(frozen=True)
class Loss:
    """`squared_scales` has the median squared residual of each block."""

    squared_scales: Array
    weights: Array
    inliers: Flags

    @classmethod
    def of(cls, residuals: Residuals) -> "Loss":
        inflation = 1 + TUNING.absorbed_pairs / max(len(residuals) - MIN_PAIRS, 1)
        gate, floors = TUNING.outlier_gate**2, (TUNING.resolution * residuals.sizes) ** 2
        blocks = zip(residuals.squares.T, floors, strict=True)
        scales = np.array(
            [_squared_scale(*each, residuals.motion, gate * inflation) for each in blocks]
        )
        worst = (residuals.squares / scales).max(axis=1) / inflation
        inliers = worst <= gate
        weights = inliers / (1 + (np.minimum(worst, gate) / TUNING.half_weight**2) ** 3)
        return cls(scales, weights, inliers)

    @property
    def shares(self) -> Array:
        return np.asarray(self.weights / self.weights.sum())


def _squared_scale(squares: Array, floor: float, motion: Array, gate: float) -> float:
    """The median, unless so many are outliers that it is one of them."""
    order = squares.argsort()
    ranked, moved = squares[order], motion[order].cumsum()

    def quantile(share: float, count: int) -> float:
        # Some three pairs fit by chance, and a rest fits better than motion. Neither may decide.
        by_count = min(MIN_PAIRS + math.floor(share * (count - MIN_PAIRS)), count - 1)
        by_motion = int(moved.searchsorted(share * moved[count - 1]))
        return float(ranked[max(by_count, by_motion)] + floor)

    rough = _MEDIAN_OVER_LOW * quantile(TUNING.low_quantile, len(ranked))
    near = int(ranked.searchsorted(gate * rough, "right"))
    return min(quantile(0.5, len(ranked)), quantile(TUNING.high_quantile, near))


def cost(residuals: Residuals, floors: Array) -> float:
    """The mean logarithm of the squared residuals. It compares fits whatever their noise."""
    return float(costs(residuals.squares, floors))


def costs(squares: Array, floors: Array) -> Array:
    """The same for several fits, from squares of shape (..., pairs, blocks)."""
    return np.asarray(np.log(squares + floors**2).sum(axis=(-2, -1)) / squares.shape[-2])
