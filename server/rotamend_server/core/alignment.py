"""Least-squares alignment of corresponding points."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ..kernels import alignment as kernels
from ..kernels import codes, points
from ..kernels.svd import NEGLIGIBLE
from .items import EPSILON, Array, Codes, Flags, Integers, norms, transposed, units
from .pacing import checkpoint
from .projection import closest_rotation, polished
from .rotations import in_space

Model: TypeAlias = Literal["rigid", "similarity", "rotation", "yaw"]

# The variance of an angle about which nothing is known.
UNKNOWN_VARIANCE = np.pi**2 / 3
_ALL_ONE = np.empty(0)


@dataclass(frozen=True)
class Problems:
    """Problem k owns rows offsets[k] to offsets[k + 1]."""

    source: Array
    target: Array
    weights: Array | None
    offsets: Integers


@dataclass(frozen=True)
class Alignment:
    rotation: Array
    translation: Array
    scale: Array
    rmsd: Array
    status: Codes
    weak_axis: Array | None = None
    covariance: Array | None = None
    inliers: Flags | None = None


def align(
    problems: Problems,
    model: Model,
    status: Codes,
    *,
    covariance: bool = False,
    sigma: float | None = None,
) -> Alignment:
    """Minimise Σ w·‖target − (s·R·source + t)‖² (Kabsch 1976, Umeyama 1991).

    Only the problems whose `status` is OK are solved, and these must have some positive weight.
    One with a weighted point that is not finite comes out as OUT_OF_RANGE.
    """
    count, n = len(status), problems.source.shape[1]
    if n > 3:
        return _align_each(problems, model, status.copy())
    centred, planar = model != "rotation", model == "yaw" or n == 2
    weights = _ALL_ONE if problems.weights is None else problems.weights
    sets = in_space(problems.source), in_space(problems.target), weights, problems.offsets
    kept = count if covariance else kernels.RUN
    summaries, singular = np.empty((kept, points.SUMMARY_SIZE)), np.empty((kept, 3))
    axes, noise = np.empty((kept, 3, 3)), np.empty(kept)
    rotation, translation, weak_axis = (
        np.empty((count, 3, 3)),
        np.empty((count, 3)),
        np.empty((count, 3)),
    )
    scale, rmsd, status = np.empty(count), np.empty(count), status.copy()
    flags = centred, planar, model == "similarity"
    workings = np.empty((kernels.RUN, 3, 3)), summaries, singular, axes, noise
    kernels.align(*sets, *flags, *workings, rotation, translation, scale, rmsd, weak_axis, status)
    if n == 2:
        return Alignment(rotation[:, :2, :2].copy(), translation[:, :2].copy(), scale, rmsd, status)
    spread = None
    if covariance:
        spread = _covariance(model, summaries, singular, axes, scale, noise, status, sigma)
    return Alignment(rotation, translation, scale, rmsd, status, signed(weak_axis), spread)


def signed(axes: Array) -> Array:
    """Make each axis's largest component positive, in place."""
    kernels.orient(axes)
    return axes


def _covariance(
    model: Model,
    summaries: Array,
    singular: Array,
    axes: Array,
    scale: Array,
    noise: Array,
    status: Codes,
    sigma: float | None,
) -> Array:
    """The noise variance over the curvature of the cost about each axis (Markley 1988)."""
    column = summaries.T
    if sigma is not None:
        variance, unit = 1 / column[points.WEIGHT_UNIT], np.full(len(status), sigma)
    else:
        squares = column[points.RESIDUAL_SQUARES]
        per_point, unknowns = {"rigid": (3, 6), "similarity": (3, 7), "yaw": (3, 4)}.get(
            model, (2, 3)
        )
        freedom = per_point * column[points.POINTS] - unknowns
        variance, unit = (
            np.where(freedom > 0, squares / freedom, np.nan),
            column[points.RESIDUAL_UNIT],
        )
    variance = variance * (unit / column[points.TARGET + points.UNIT])
    variance *= unit / (scale * column[points.SOURCE + points.UNIT])
    curvature = singular[:, [1, 0, 0]] + singular[:, [2, 2, 1]]
    about_axes = np.where(
        curvature > noise[:, None], variance[:, None] / curvature, UNKNOWN_VARIANCE
    )
    # Noise alone gives a curvature that would pass for a variance of 1/√N.
    by_chance = ~(about_axes[:, 0] < 1 / (8 * np.sqrt(column[points.POINTS])))
    about_axes[(status == codes.AMBIGUOUS) & by_chance, 0] = UNKNOWN_VARIANCE
    if model == "yaw":
        about_axes[:, 1:] = 0.0
    half = transposed(axes) @ (axes * about_axes[:, :, None]) / 2
    return half + transposed(half)


def _align_each(problems: Problems, model: Model, status: Codes) -> Alignment:
    """The same method as the kernels', for more than three dimensions."""
    count, n = len(status), problems.source.shape[1]
    fit = Alignment(
        np.tile(np.eye(n), (count, 1, 1)),
        np.zeros((count, n)),
        np.ones(count),
        np.zeros(count),
        status,
    )
    summaries = np.zeros((count, points.SUMMARY_SIZE))
    singular, (fitted, noise) = np.zeros((count, 3)), np.zeros((2, count))
    centred = model != "rotation"
    for k in np.flatnonzero(status == codes.OK):
        checkpoint()
        rows = slice(*problems.offsets[k : k + 2])
        w = np.ones(rows.stop - rows.start) if problems.weights is None else problems.weights[rows]
        used, w = w > 0, w[w > 0] / w.max()
        p, p_unit, p_mean = _centre(problems.source[rows][used], w, centred)
        q, q_unit, q_mean = _centre(problems.target[rows][used], w, centred)
        cross = (q.T * w) @ p
        if not np.isfinite(cross).all():
            status[k] = codes.OUT_OF_RANGE
            continue
        pp, qq = np.sum(p * p, axis=1), np.sum(q * q, axis=1)
        reach = np.sqrt((w @ pp) * (w @ qq)) if centred else w @ np.sqrt(pp * qq)
        grains = [
            min(np.abs(mean).max() / unit, 1e100)
            for mean, unit in ((p_mean, p_unit), (q_mean, q_unit))
        ]
        floor = EPSILON * reach + n * EPSILON**2 * grains[0] * grains[1] * w.sum()
        rotation, values, noise[k] = _smallest_best_rotation(cross, floor)
        singular[k], fitted[k] = values[[0, -2, -1]], np.abs(values).sum()
        summaries[k, [points.POINTS, points.REACH]] = len(w), reach

        if model == "similarity" and w @ pp > 0:
            fit.scale[k] = values.sum() / (w @ pp) * q_unit / p_unit
        misses = q * q_unit - fit.scale[k] * p_unit * p @ rotation.T
        fit.rmsd[k] = norms((misses * np.sqrt(w / w.sum())[:, None])[None])[0]
        fit.rotation[k], fit.translation[k] = rotation, q_mean - fit.scale[k] * rotation @ p_mean
    kernels.judge(summaries, singular, fitted, noise, n, centred, status)
    return fit


def _centre(rows: Array, weights: Array, centred: bool) -> tuple[Array, float, Array]:
    mean = np.zeros(rows.shape[1])
    if centred:
        anchor = rows[weights.argmax()]
        offset = weights @ (rows - anchor) / weights.sum()
        rows, mean = rows - anchor - offset, anchor + offset
    unit = units(rows[None]).item()
    return rows / unit, unit, mean


def _smallest_best_rotation(cross: Array, floor: float) -> tuple[Array, Array, float]:
    left, values, right = np.linalg.svd(cross)
    sign = np.sign(np.linalg.det(left @ right))
    left[:, -1], values[-1] = sign * left[:, -1], sign * values[-1]
    level = floor + NEGLIGIBLE * values[0]
    rank = int(np.sum(np.abs(values) > level))
    if rank < len(cross) - 1:
        # The points leave a subspace free; turn it as little as possible.
        free = left[:, rank:].T @ right[rank:].T
        left[:, rank:] = left[:, rank:] @ closest_rotation(free[None]).rotation[0]
    return polished(left @ right), values, level
