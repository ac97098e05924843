"""Single rotation averaging: the chordal L2 mean, the geodesic (Karcher) mean and the L1 median.

They minimise Σ w·‖R − Rᵢ‖²_F, Σ w·θᵢ² and Σ w·θᵢ (Hartley, Trumpf, Dai and Li 2013).
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ...kernels.alignment import scores as kernels
from ...kernels.alignment.tuning import AVERAGING
from ...kernels.foundations import codes
from ...kernels.foundations.batch_means import BATCH_STATE_SIZE, STATISTICS_SIZE
from ...kernels.foundations.blocks import aligned_scratch, padded
from ...kernels.foundations.eigen import principal_axes
from ..algebra.operations import distance
from ..algebra.planes import plane_work
from ..foundations import error_bounds
from ..foundations.costs import NUMBER_BYTES, Cost, matrix_work
from ..foundations.groups import (
    chosen_groups,
    for_each_row,
    group_means,
    shares_of,
    without_repeats,
)
from ..foundations.items import Array, BadInputError, Codes, Flags, Integers, code_where, transposed
from ..foundations.rotations import Rotations
from ..projection.closest import closest_rotation
from .geodesic import minimise

Method: TypeAlias = Literal["chordal", "geodesic", "median"]

_DESCENT_WORK = 5000  # ns for a sample in a whole descent.
_SAMPLE_COPIES = 6  # As a matrix.
_NONE = np.empty(0)


@dataclass(frozen=True)
class Average:
    rotation: Rotations
    spread: Array
    uncertainty: Array
    status: Codes


class _Fit(NamedTuple):
    centres: Rotations
    status: Codes
    spread: Array
    noise: error_bounds.Noise
    curvature: Array


def average(
    samples: Rotations,
    weights: Array | None,
    offsets: Integers,
    method: Method,
    max_uncertainty: float | None = None,
) -> Average:
    """Translations get their weighted mean. A group without weight gets some rotation."""
    n, shares = samples.dimension, None if weights is None else shares_of(weights, offsets)
    if n > 3 and method != "chordal":
        raise BadInputError(
            "unsupported_dimension",
            "method",
            f"{method} needs 2-D or 3-D rotations; chordal takes {n}-D",
        )
    found, has_repeats = _average(samples, shares, offsets, method)
    if shares is None and (has_repeats.any() or samples.translations is not None):
        shares = shares_of(None, offsets)
    if shares is not None and has_repeats.any():
        _count_repeats_once(samples, shares, offsets, method, found, np.flatnonzero(has_repeats))
    if max_uncertainty is not None:
        found.status[found.uncertainty > max_uncertainty] = codes.AMBIGUOUS
    if shares is not None and samples.translations is not None:
        found.rotation.translations = group_means(samples.translations, shares, offsets)
    return found


def _average(
    samples: Rotations, shares: Array | None, offsets: Integers, method: Method
) -> tuple[Average, Flags]:
    """Also says which groups seem to have repeats."""
    n = samples.dimension
    if n <= 3:
        fit = _in_space(
            samples.quaternions, n, _NONE if shares is None else shares, offsets, method
        )
    else:
        shares = shares_of(None, offsets) if shares is None else shares
        fit = _chordal_beyond_space(samples, shares, offsets)
    centres, status, spread, noise, curvature = fit
    variances = noise.variances if n == 3 else np.tile(noise.pooled[:, None], n * (n - 1) // 2)
    bounds = error_bounds.bounds(variances / curvature[:, None] ** 2, noise.freedom)
    bounds[~(curvature > AVERAGING.flat_curvature / 2)] = np.pi
    return Average(centres, spread, bounds, status), noise.has_repeats


def _mean_matrices(quaternions: Array, n: int, shares: Array, offsets: Integers) -> Array:
    means = np.empty((len(offsets) - 1, 3, 3))
    kernels.mean_matrices(quaternions, shares, offsets, means)
    return np.ascontiguousarray(means[:, :n, :n])


def _chordal_centres(means: Array) -> tuple[Rotations, Codes, Array]:
    """Also the least curvature of the cost."""
    (count, n, _), fit = means.shape, closest_rotation(means, stretch=True)
    assert fit.stretch is not None
    if n == 3:
        principal_axes(fit.stretch, values := np.empty((count, 3)), np.empty((count, 3, 3)))
        gap = values[:, 1] + values[:, 2]
    else:
        gap = np.linalg.eigvalsh(fit.stretch)[:, :2].sum(axis=1)
    status = code_where(gap <= AVERAGING.flat_curvature, codes.AMBIGUOUS)
    return Rotations(fit.rotation, n), status, gap / 2


def _in_space(quaternions: Array, n: int, shares: Array, offsets: Integers, method: Method) -> _Fit:
    """Or in the plane. Empty `shares` are even."""
    centres, status, curvature = _chordal_centres(_mean_matrices(quaternions, n, shares, offsets))
    groups, count, size = (quaternions, shares, offsets), len(status), n * (n - 1) // 2
    reaches = _NONE
    if method != "chordal":
        found, status = minimise(*groups, centres, is_median := method == "median")
        centres, reaches, angles = Rotations(found, n), np.empty(count), np.empty(len(quaternions))
        kernels.curvatures(*groups, found, is_median, size, angles, reaches, curvature)
    statistics, squares = np.zeros((STATISTICS_SIZE, padded(count))), np.empty(count)
    state = aligned_scratch(BATCH_STATE_SIZE)
    kernels.accumulate_scores(*groups, centres.quaternions, reaches, state, statistics, squares)
    noise = error_bounds.noise_from(statistics, count, size, size, 0.0, has_axes=n == 3)
    return _Fit(centres, status, np.sqrt(squares), noise, curvature)


def _chordal_beyond_space(samples: Rotations, shares: Array, offsets: Integers) -> _Fit:
    n = samples.dimension
    centres, status, curvature = _chordal_centres(group_means(samples.values, shares, offsets))
    own_centres = Rotations(for_each_row(centres.values, offsets), n)
    spread = np.sqrt(group_means(distance(own_centres, samples) ** 2, shares, offsets))
    errors, (i, j) = transposed(own_centres.values) @ samples.values, np.triu_indices(n, 1)
    scores = (errors[:, j, i] - errors[:, i, j]) / 2
    noise = error_bounds.noise_of(scores, shares, shares, offsets, len(i))
    return _Fit(centres, status, spread, noise, curvature)


def _count_repeats_once(
    samples: Rotations,
    shares: Array,
    offsets: Integers,
    method: Method,
    found: Average,
    chosen: Integers,
) -> None:
    """The bound is that of the average without repeats, plus the angle between the two."""
    (rows, within), n = chosen_groups(offsets, chosen), samples.dimension
    some = Rotations(samples.values[rows], n)
    entries = some.matrices.reshape(len(rows), -1)
    weights = without_repeats(entries, shares[rows], within)
    changed = np.logical_or.reduceat(weights != shares[rows], within[:-1])
    if changed.any():
        once, _ = _average(some, shares_of(weights, within), within, method)
        apart = distance(once.rotation, Rotations(found.rotation.values[chosen], n))
        found.uncertainty[chosen[changed]] = np.minimum(once.uncertainty + apart, np.pi)[changed]


def cost(count: int, rows: int, n: int, method: Method) -> Cost:
    row_work = plane_work(n) if n > 3 else 0 if method == "chordal" else _DESCENT_WORK
    return Cost(
        count * matrix_work(n) + rows * row_work, rows * _SAMPLE_COPIES * n * n * NUMBER_BYTES
    )
