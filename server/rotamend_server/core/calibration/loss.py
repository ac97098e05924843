"""A guess at the calibration, and how well it fits."""

import math
from dataclasses import dataclass

import numpy as np

from ..algebra.operations import compose, invert, relative_rotvecs
from ..foundations.items import Array, Flags
from ..foundations.rotations import Rotations
from .pairing import MIN_PAIRS, Pairs, quantile_in_motion

# The usual squared error is read at this quantile, which even many glitches leave alone.
_LOW_QUANTILE = 0.3
# The median of χ² with three degrees of freedom, over that quantile.
_MEDIAN_OVER_LOW = 1.66
# A pair's weight falls to a quarter at this many usual errors; Gaussian ones keep most of theirs.
_WEIGHT_SCALE = 4.0
# A pair beyond this many usual errors is a glitch.
_GLITCH = 5.0
# Errors below this many radians are rounding, so that exact data has no glitches.
_ROUNDING = 2.5e-14
# Residuals below this many radians count as equally good when offsets are compared.
_RESOLUTION = 1e-3
# An overlap of this many pairs scores worse by a factor e, as few pairs fit anything.
_BRIEF_OVERLAP = 100
# Another offset fits as well if its error is within this share, plus three standard deviations.
_RIVAL_MARGIN = 0.05


@dataclass(frozen=True)
class Guess:
    """X, W and the offset in dense(t + offset)·X = W·sparse(t)."""

    mount: Rotations
    world: Rotations
    offset: float

    def residuals(self, pairs: Pairs) -> Array:
        """As rotation vectors in the dense stream's world frame."""
        seen, expected = compose(pairs.dense, self.mount), compose(self.world, pairs.sparse)
        return relative_rotvecs(invert(seen).values, invert(expected).values)


@dataclass(frozen=True)
class Loss:
    """Geman–McClure weights. `error` and `motion` are logarithms of squared angles."""

    weights: Array
    inliers: Flags
    rms: float
    error: float
    motion: float

    @classmethod
    def of(cls, residuals: Array, pairs: Pairs) -> "Loss":
        squares = np.einsum("ij,ij->i", residuals, residuals)
        # Some three pairs fit by chance, so the quantile is taken among the others.
        rank = MIN_PAIRS - 1 + math.ceil(_LOW_QUANTILE * (len(squares) - MIN_PAIRS))
        low = float(np.partition(squares, rank)[rank])
        low = max(low, quantile_in_motion(squares, pairs.speeds, _LOW_QUANTILE))
        usual = _MEDIAN_OVER_LOW * low + _ROUNDING**2
        weights, inliers = (
            (1 + squares / (_WEIGHT_SCALE**2 * usual)) ** -2,
            squares <= _GLITCH**2 * usual,
        )
        mean_attitude = np.tensordot(weights / weights.sum(), pairs.dense.matrices, 1)
        motion = np.log(abs(3 - np.sum(mean_attitude**2)) + _RESOLUTION**2)
        rms, error = np.sqrt(np.mean(squares[inliers])), np.mean(np.log(squares + _RESOLUTION**2))
        return cls(weights, inliers, float(rms), float(error), float(motion))

    @property
    def score(self) -> float:
        """Lower is better. An overlap that is brief or still fits anything, so it scores badly."""
        return self.error - self.motion + _BRIEF_OVERLAP / len(self.weights)

    def rivals(self, best: "Loss") -> bool:
        margin = _RIVAL_MARGIN + 3 / np.sqrt(len(best.weights))
        return bool(self.error < best.error + margin and self.score < best.score + 1)
