"""What a least-squares alignment finds on its way, for the steps that build on it."""

from dataclasses import dataclass

import numpy as np

from ...kernels.alignment import points, residuals
from ...kernels.foundations.blocks import padded
from ..foundations.items import Array, Codes


@dataclass(slots=True)
class Intermediates:
    """`singular` and `axes` decompose the moments; a singular value under `levels` is rounding.

    `degenerate` counts the problems that seem mirrored, have `repeats`, or are `misfits`.
    `summaries` and `statistics` have a column for each problem, and some to spare.
    """

    summaries: Array
    singular: Array
    axes: Array
    levels: Array
    statistics: Array
    repeats: Codes
    misfits: Codes
    degenerate: int = 0

    @classmethod
    def blank(cls, kept: int, count: int) -> "Intermediates":
        """With the two flags for all of `count` problems, and the rest for `kept` of them."""
        return cls(
            np.empty((points.SUMMARY_SIZE, padded(kept))),
            np.empty((kept, 3)),
            np.empty((kept, 3, 3)),
            np.empty(kept),
            np.empty((residuals.STATISTICS_ROWS, padded(kept))),
            np.empty(count, np.uint8),
            np.zeros(count, np.uint8),
        )

    @property
    def curvatures(self) -> Array:
        """Of the cost, about each of `axes`."""
        return np.asarray(self.singular[:, [1, 0, 0]] + self.singular[:, [2, 2, 1]])
