"""Pairs of points with a threshold: their fits, and their residuals in its unit."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...kernels.alignment import ransac as kernels
from ...kernels.alignment.tuning import ALIGNMENT
from ...kernels.foundations import codes
from ..foundations.groups import (
    distinct_rows,
    for_each_row,
    group_medians,
    rows_from,
)
from ..foundations.items import Array, Integers, code_where, norms
from . import least_squares
from .problems import Alignment, Model, Problems, Settings


class Transforms(NamedTuple):
    rotation: Array
    translation: Array
    scale: Array

    @classmethod
    def of(cls, fit: Alignment) -> "Transforms":
        return cls(fit.rotation, fit.translation, fit.scale)

    def take(self, chosen: Integers) -> "Transforms":
        return Transforms(*(each.take(chosen, axis=0) for each in self))


@dataclass(frozen=True)
class Pairs:
    """Problem k owns rows offsets[k] to offsets[k + 1]. Without `weights`, all weigh the same."""

    source: Array
    target: Array
    weights: Array | None
    offsets: Integers
    model: Model
    threshold: float

    @property
    def sample_size(self) -> int:
        """The fewest pairs that fix a transform."""
        return 2 if self.model in ("rotation", "yaw") else 3

    @cached_property
    def counts(self) -> Integers:
        return np.diff(self.offsets)

    @property
    def for_kernels(self) -> tuple[Array, Array, Integers, float]:
        return self.source, self.target, self.offsets, self.threshold

    def take(self, rows: Integers, offsets: Integers) -> "Pairs":
        """These rows, as problems that have these offsets among them."""
        source, target = self.source.take(rows, axis=0), self.target.take(rows, axis=0)
        weights = None if self.weights is None else self.weights[rows]
        return Pairs(source, target, weights, offsets, self.model, self.threshold)

    def among(self, rows: Integers) -> "Pairs":
        """The same problems with only these rows, which ascend."""
        return self.take(rows, np.searchsorted(rows, self.offsets))

    def fit(self) -> Alignment:
        problems = Problems(self.source, self.target, self.weights, self.offsets)
        status = code_where(self.counts == 0, codes.INVALID)
        return least_squares.solve(problems, Settings(self.model), status)[0]

    def errors(self, transforms: Transforms) -> Array:
        """The squared residuals, in units of the threshold."""
        errors, chosen = np.empty(len(self.source)), np.arange(len(self.counts))
        kernels.squared_residuals(*self.for_kernels, chosen, *transforms, errors)
        return errors

    def extents(self, points: Array) -> Array:
        """Of each problem's first distinct points: the median distance from their middle."""
        rows, offsets = rows_from(self.offsets[:-1], self.counts.clip(max=ALIGNMENT.preview_points))
        distinct = distinct_rows(points[rows], offsets)
        points, offsets = points[rows[distinct]], np.searchsorted(distinct, offsets)
        return group_medians(distances_from_middle(points, offsets), offsets)


def distances_from_middle(points: Array, offsets: Integers) -> Array:
    """The middle of a group has the median of each coordinate."""
    middles = np.column_stack([group_medians(each, offsets) for each in points.T])
    return norms(points - for_each_row(middles, offsets))
