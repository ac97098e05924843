"""The kernels' least-squares alignment, for more than three dimensions."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...kernels.alignment import least_squares as kernels
from ...kernels.alignment import points
from ...kernels.alignment.tuning import ALIGNMENT
from ...kernels.foundations import codes
from ...kernels.foundations.batch_means import EFFECTIVE_SAMPLES, REPEATS, STATISTICS_SIZE
from ...kernels.foundations.svd import NEGLIGIBLE
from ..foundations import error_bounds
from ..foundations.costs import matrix_work
from ..foundations.groups import chosen_groups, group_reduce
from ..foundations.items import EPSILON, Array, Codes, Integers, norms, transposed, units
from ..foundations.parallel import share_out
from ..projection.closest import closest_rotation
from ..projection.factors import polished, signed_svd
from .intermediates import Intermediates
from .problems import Alignment, Problems, Settings

# Nanoseconds for each coordinate of a problem.
_COORDINATE_WORK = 100


@dataclass(slots=True)
class _Sets:
    """Point sets of one size, about their centres and in their units."""

    points: Array
    unit: Array
    centre: Array

    @classmethod
    def of(cls, points: Array, weights: Array, centred: bool) -> "_Sets":
        centre = np.zeros((len(points), 1, points.shape[2]))
        if centred:
            anchor = np.take_along_axis(points, weights.argmax(axis=1)[:, None, None], axis=1)
            points = points - anchor
            offset = weights[:, None] @ points / weights.sum(axis=1)[:, None, None]
            points, centre = points - offset, anchor + offset
        unit = units(points)
        return cls(points / unit, unit.ravel(), centre[:, 0])

    @property
    def grain(self) -> Array:
        """How much larger the coordinates are than the set."""
        ratio = np.abs(self.centre).max(axis=1) / self.unit
        return np.asarray(np.minimum(ratio, points.LARGEST_PLAIN))


def solve(problems: Problems, settings: Settings, status: Codes) -> tuple[Alignment, Intermediates]:
    """Problems with equally many points of weight are solved together."""
    count, n = len(status), problems.source.shape[1]
    rotations, translations = np.tile(np.eye(n), (count, 1, 1)), np.zeros((count, n))
    scale, rmsd, uncertainty = np.ones(count), np.zeros(count), np.zeros(count)
    fit = Alignment(rotations, translations, scale, rmsd, uncertainty, status.copy())
    saved, fitted = Intermediates.blank(count, count), np.zeros(count)
    weights = problems.all_weights
    sizes = group_reduce(np.add, np.sign(weights), problems.offsets).astype(np.int64)

    def solve_some(alike: Integers, part: slice) -> None:
        rows = chosen_groups(problems.offsets, chosen := alike[part])[0]
        rows = rows[weights[rows] > 0].reshape(len(chosen), -1)
        given = (each.take(rows, axis=0) for each in (problems.source, problems.target, weights))
        fitted[chosen] = _solve_alike(*given, settings=settings, at=chosen, fit=fit, saved=saved)

    for size in np.unique(sizes[status == codes.OK]):
        alike = np.flatnonzero((sizes == size) & (status == codes.OK))
        work = matrix_work(n) + _COORDINATE_WORK * n * int(size)
        share_out(len(alike), work, partial(solve_some, alike))
    found = (saved.summaries, saved.singular, fitted, saved.levels)
    centred = settings.model != "rotation"
    limits = settings.limit, settings.needs_noise
    saved.degenerate = kernels.judge(
        *found, saved.statistics, n, centred, *limits, uncertainty, fit.status
    )
    saved.repeats[:] = saved.statistics[REPEATS, :count] > 0
    return fit, saved


def _squares(vectors: Array) -> Array:
    return np.asarray(np.square(vectors) @ np.ones(vectors.shape[-1]))


def _sums(weights: Array, values: Array) -> Array:
    return np.asarray((weights * values).sum(axis=1))


def _solve_alike(
    *given: Array, settings: Settings, at: Integers, fit: Alignment, saved: Intermediates
) -> Array:
    """From the source, the target and the weights. Returns the sums of the singular values."""
    centred, heaviest = settings.model != "rotation", given[2].max(axis=1)
    w = given[2] / heaviest[:, None]
    p, q = (_Sets.of(each, w, centred) for each in given[:2])
    cross, mass = transposed(q.points * w[:, :, None]) @ p.points, w.sum(axis=1)
    # LAPACK may never return from a matrix that is not finite.
    lost = ~np.isfinite(cross).all(axis=(1, 2))
    cross[lost], fit.status[at[lost]] = 0.0, codes.OUT_OF_RANGE
    pp, qq = _squares(p.points), _squares(q.points)
    size = _sums(w, pp)
    reach = np.sqrt(size * _sums(w, qq)) if centred else _sums(w, np.sqrt(pp * qq))
    floor = EPSILON * reach + cross.shape[1] * EPSILON**2 * p.grain * q.grain * mass
    rotation, values, axes, saved.levels[at] = _smallest_best_rotations(cross, floor)
    saved.singular[at], saved.summaries[points.REACH, at] = values[:, [0, -2, -1]], reach

    agreement = values.sum(axis=1)
    gain, scale = agreement / size, np.ones(len(at))
    if settings.model == "similarity":
        fit.scale[at] = scale = np.where(size > 0, gain * q.unit / p.unit, 1.0)
    turned = p.points @ transposed(rotation)
    errors = q.points * q.unit[:, None, None] - (scale * p.unit)[:, None, None] * turned
    fit.rmsd[at] = norms(errors * np.sqrt(w / mass[:, None])[:, :, None])
    moved = scale[:, None] * (rotation @ p.centre[:, :, None])[:, :, 0]
    fit.rotation[at], fit.translation[at] = rotation, q.centre - moved
    if settings.model == "rigid":
        most = gain / np.fmax(ALIGNMENT.least_agreement, agreement / reach) ** 2
        gain = np.minimum(np.maximum(gain, p.unit / q.unit), most)
    stated = np.square((settings.sigma or 0.0) / q.unit) / heaviest
    noise = _noise(turned @ axes, q.points @ axes, w, gain, centred, stated)
    saved.statistics[:STATISTICS_SIZE, at] = noise.statistics
    saved.statistics[EFFECTIVE_SAMPLES, at] = noise.samples
    fit.uncertainty[at] = _bounds(values, noise)
    return np.asarray(np.abs(values).sum(axis=1))


def _noise(
    p: Array, q: Array, w: Array, gain: Array, centred: bool, stated: Array
) -> error_bounds.Noise:
    """The points are given along the fit's principal axes."""
    (count, size, n), reach, width = p.shape, _squares(p), _squares(p[:, :, -2:])
    own = (gain[:, None] if centred else np.sqrt(_squares(q) / reach))[:, :, None]
    errors = (q - own * p) / np.sqrt(own)
    errors[~np.isfinite(errors)] = 0.0
    shares = w / w.sum(axis=1, keepdims=True)
    by_place = reach / _sums(w, reach)[:, None] + width / _sums(w, width)[:, None]
    influences = 0.5 * shares + 0.25 * w * by_place
    influences = np.where(np.isfinite(influences).all(axis=1, keepdims=True), influences, shares)
    return error_bounds.noise_of(
        errors.reshape(-1, n),
        w.ravel(),
        influences.ravel(),
        np.arange(count + 1) * size,
        math.comb(n, 2) + (n + 1) * centred,
        size=n if centred else n - 1,
        stated=stated / gain,
    )


def _bounds(singular: Array, noise: error_bounds.Noise) -> Array:
    first, second = (singular.take(k, axis=1) for k in np.triu_indices(singular.shape[1], 1))
    curvatures, sizes = first + second, np.abs(first) + np.abs(second)
    product = 1 + (noise.samples * noise.plain)[:, None] / (2 * curvatures)
    return error_bounds.bounds(
        noise.pooled[:, None] * sizes / curvatures**2 * product, noise.freedom
    )


def _smallest_best_rotations(cross: Array, floor: Array) -> tuple[Array, Array, Array, Array]:
    """Also the signed singular values, their axes as columns, and the level of rounding."""
    left, values, right = signed_svd(cross)
    level = floor + NEGLIGIBLE * values[:, 0]
    ranks = np.sum(np.abs(values) > level[:, None], axis=1)
    for k in np.flatnonzero(ranks < cross.shape[1] - 1):
        # The points leave a subspace free; turn it as little as possible.
        unused = left[k, :, ranks[k] :]
        unused[:] = unused @ closest_rotation((unused.T @ right[k, ranks[k] :].T)[None]).rotation[0]
    return polished(left @ right), values, left, level
