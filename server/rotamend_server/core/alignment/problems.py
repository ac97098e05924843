"""What an alignment takes, and what it gives."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..foundations.diagnoses import Cause
from ..foundations.error_bounds import DEFAULT_MAX_UNCERTAINTY
from ..foundations.groups import (
    chosen_groups,
    for_each_row,
    group_means,
    group_reduce,
    rows_from,
    shares_of,
)
from ..foundations.items import Array, Codes, Flags, Integers, units

Model: TypeAlias = Literal["rigid", "similarity", "rotation", "yaw"]


@dataclass(slots=True)
class Settings:
    model: Model
    covariance: bool = False
    sigma: float | None = None
    max_uncertainty: float | None = None
    inlier_threshold: float | None = None

    @property
    def limit(self) -> float:
        return DEFAULT_MAX_UNCERTAINTY if self.max_uncertainty is None else self.max_uncertainty

    @property
    def needs_noise(self) -> bool:
        """Whether the limit also holds for so few points that any of them would fit exactly."""
        return self.max_uncertainty is not None


@dataclass(slots=True)
class Problems:
    """Problem k owns rows offsets[k] to offsets[k + 1].

    `orientations` holds the source's and the target's matrix for each row. If problems share rows,
    `starts` says where each one's begin in the source, the target and the weights. Only plain
    least squares takes such problems as they are.
    """

    source: Array
    target: Array
    weights: Array | None
    offsets: Integers
    orientations: Array | None = None
    starts: tuple[Integers, Integers, Integers] | None = None

    @property
    def rows(self) -> int:
        """Of all problems together, whether they share them or not."""
        return int(self.offsets.item(-1))

    @property
    def all_weights(self) -> Array:
        return np.ones(len(self.source)) if self.weights is None else self.weights

    def take(self, chosen: Integers) -> "Problems":
        """Each with rows of its own."""
        rows, offsets = chosen_groups(self.offsets, chosen)
        p, q, w = (
            (rows_from(each[chosen], np.diff(offsets))[0] for each in self.starts)
            if self.starts
            else (rows,) * 3
        )
        source, target = self.source.take(p, axis=0), self.target.take(q, axis=0)
        weights = None if self.weights is None else self.weights[w]
        orientations = None if self.orientations is None else self.orientations[rows]
        return Problems(source, target, weights, offsets, orientations)

    def weighted(self, weights: Array) -> "Problems":
        return replace(self, weights=weights)


@dataclass(slots=True)
class Mistakes:
    """For each problem: its diagnosis or "", and what would undo it."""

    causes: NDArray[np.object_]
    scale: Array
    shift: Integers

    @classmethod
    def none(cls, count: int) -> "Mistakes":
        return cls(np.full(count, "", object), np.full(count, np.nan), np.zeros(count, np.int64))

    def name(self, chosen: Integers | Flags, cause: Cause) -> None:
        self.causes[chosen] = cause


@dataclass(slots=True)
class Alignment:
    """`misfits` marks the problems whose residuals may show a mistake, if there are any."""

    rotation: Array
    translation: Array
    scale: Array
    rmsd: Array
    uncertainty: Array
    status: Codes
    weak_axis: Array | None = None
    covariance: Array | None = None
    inliers: Flags | None = None
    body_turned: Flags | None = None
    misfits: Flags | None = None
    mistakes: Mistakes | None = None


def fit_around(problems: Problems, rotations: Array, model: Model) -> tuple[Array, Array, Array]:
    """The best translation and scale for rotations that are given, and the RMS residual."""
    offsets, shares = problems.offsets, shares_of(problems.weights, problems.offsets)

    def in_own_unit(points: Array) -> tuple[Array, Array]:
        points = points * (shares > 0)[:, None]
        unit = group_reduce(np.maximum, units(points) * points.any(axis=1, keepdims=True), offsets)
        unit[unit == 0] = 1.0
        return points / for_each_row(unit, offsets), unit

    def centred(points: Array) -> tuple[Array, Array]:
        mean = np.zeros((len(rotations), points.shape[1]))
        # The second pass removes what the first one rounded.
        for _ in range(0 if model == "rotation" else 2):
            step = group_means(points, shares, offsets)
            points, mean = points - for_each_row(step, offsets), mean + step
        return points, mean

    def mean_dot(a: Array, b: Array) -> Array:
        return group_means(np.sum(a * b, axis=1, keepdims=True), shares, offsets)

    (p, p_mean), (q, q_mean) = centred(problems.source), centred(problems.target)
    p = np.einsum("kij,kj->ki", for_each_row(rotations, offsets), p)
    scale = np.ones((len(p_mean), 1))
    if model == "similarity":
        (a, a_unit), (b, b_unit) = in_own_unit(p), in_own_unit(q)
        best = np.maximum(mean_dot(a, b), 0.0) / mean_dot(a, a) * (b_unit / a_unit)
        scale = np.where(mean_dot(a, a) > 0, best, 1.0)
    errors, unit = in_own_unit(q - for_each_row(scale, offsets) * p)
    translation = q_mean - scale * np.einsum("kij,kj->ki", rotations, p_mean)
    return translation, scale[:, 0], (unit * np.sqrt(mean_dot(errors, errors)))[:, 0]
