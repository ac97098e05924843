"""What a least-squares alignment finds on its way, for the steps that build on it."""

from dataclasses import dataclass

import numpy as np

from ...kernels.alignment import points, residuals
from ...kernels.foundations.blocks import padded
from ..foundations.items import Array, Codes


@dataclass(slots=True)
class Workings:
    """`singular` and `axes` decompose the moments; a singular value under `levels` is rounding.

    `doubtful` counts the reasons for a second look: problems that seem mirrored, or have `repeats`.
    `summaries` and `tallies` have a column for each problem, and some to spare.
    """

    summaries: Array
    singular: Array
    axes: Array
    levels: Array
    tallies: Array
    repeats: Codes
    doubtful: int = 0

    @classmethod
    def blank(cls, kept: int, count: int) -> "Workings":
        """With `repeats` for all of `count` problems, and the rest for `kept` of them."""
        return cls(
            np.empty((points.SUMMARY_SIZE, padded(kept))),
            np.empty((kept, 3)),
            np.empty((kept, 3, 3)),
            np.empty(kept),
            np.empty((residuals.TALLY_ROWS, padded(kept))),
            np.empty(count, np.uint8),
        )

    @property
    def curvatures(self) -> Array:
        """Of the cost, about each of `axes`."""
        return np.asarray(self.singular[:, [1, 0, 0]] + self.singular[:, [2, 2, 1]])
