"""The kernels' least-squares alignment, for more than three dimensions."""

import math

import numpy as np

from ...kernels.alignment import least_squares as kernels
from ...kernels.alignment import points
from ...kernels.alignment.residuals import LEAST_AGREEMENT
from ...kernels.foundations import codes
from ...kernels.foundations.svd import NEGLIGIBLE
from ...kernels.foundations.tallies import CARRIERS, REPEATS, SAMPLES, TALLY_SIZE
from ..foundations import evidence
from ..foundations.cancellation import checkpoint
from ..foundations.items import EPSILON, Array, Codes, norms, units
from ..projection.closest import closest_rotation, polished
from .problems import Alignment, Problems, Settings
from .workings import Workings


def solve(problems: Problems, settings: Settings, status: Codes) -> tuple[Alignment, Workings]:
    count, n = len(status), problems.source.shape[1]
    rotations, translations = np.tile(np.eye(n), (count, 1, 1)), np.zeros((count, n))
    scale, rmsd, uncertainty = np.ones(count), np.zeros(count), np.zeros(count)
    fit = Alignment(rotations, translations, scale, rmsd, uncertainty, status.copy())
    kept, fitted = Workings.blank(count, count), np.zeros(count)
    centred, weights = settings.model != "rotation", problems.all_weights
    for k in np.flatnonzero(status == codes.OK):
        checkpoint()
        rows = slice(*problems.offsets[k : k + 2])
        used, heaviest = weights[rows] > 0, weights[rows].max()
        w = weights[rows][used] / heaviest
        p, p_unit, p_mean = _centre(problems.source[rows][used], w, centred)
        q, q_unit, q_mean = _centre(problems.target[rows][used], w, centred)
        cross = (q.T * w) @ p
        if not np.isfinite(cross).all():
            fit.status[k] = codes.OUT_OF_RANGE
            continue
        pp, qq = np.sum(p * p, axis=1), np.sum(q * q, axis=1)
        reach = np.sqrt((w @ pp) * (w @ qq)) if centred else w @ np.sqrt(pp * qq)
        grains = [
            min(np.abs(mean).max() / unit, points.LARGEST_PLAIN)
            for mean, unit in ((p_mean, p_unit), (q_mean, q_unit))
        ]
        floor = EPSILON * reach + n * EPSILON**2 * grains[0] * grains[1] * w.sum()
        rotation, values, axes, kept.levels[k] = _smallest_best_rotation(cross, floor)
        kept.singular[k], fitted[k] = values[[0, -2, -1]], np.abs(values).sum()
        kept.summaries[points.REACH, k] = reach

        if settings.model == "similarity" and w @ pp > 0:
            fit.scale[k] = values.sum() / (w @ pp) * q_unit / p_unit
        turned = p @ rotation.T
        misses = q * q_unit - fit.scale[k] * p_unit * turned
        fit.rmsd[k] = norms((misses * np.sqrt(w / w.sum())[:, None])[None])[0]
        fit.rotation[k], fit.translation[k] = rotation, q_mean - fit.scale[k] * rotation @ p_mean
        stated = np.square((settings.sigma or 0.0) / q_unit) / heaviest
        gain = values.sum() / (w @ pp)
        if settings.model == "rigid":
            gain = min(
                max(gain, p_unit / q_unit), gain / max(LEAST_AGREEMENT, values.sum() / reach) ** 2
            )
        fit.uncertainty[k] = _bound(
            turned @ axes, q @ axes, w, values, gain, centred, stated, kept.tallies[:, k]
        )
    found = kept.summaries, kept.singular, fitted, kept.levels, kept.tallies
    kept.doubtful = kernels.judge(
        *found, n, centred, settings.limit, settings.needs_noise, fit.uncertainty, fit.status
    )
    kept.repeats[:] = kept.tallies[REPEATS, :count] > 0
    return fit, kept


def _bound(
    p: Array,
    q: Array,
    w: Array,
    singular: Array,
    gain: float,
    centred: bool,
    stated: float,
    tally: Array,
) -> float:
    """The points are given along the fit's principal axes. Also fills in the tally."""
    n, reach, width = p.shape[1], np.sum(p * p, axis=1), np.sum(p[:, -2:] ** 2, axis=1)
    own = np.full(len(w), gain) if centred else np.sqrt(np.sum(q * q, axis=1) / reach)
    misses = np.nan_to_num((q - own[:, None] * p) / np.sqrt(own)[:, None], posinf=0.0, neginf=0.0)
    influences = w * (0.5 / w.sum() + 0.25 * reach / (w @ reach) + 0.25 * width / (w @ width))
    noise = evidence.noise_of(
        misses,
        w,
        influences if np.isfinite(influences).all() else w / w.sum(),
        np.array([0, len(w)]),
        math.comb(n, 2) + (n + 1) * centred,
        size=n if centred else n - 1,
        stated=stated / gain,
    )
    tally[:TALLY_SIZE] = noise.tallies[:, 0]
    tally[CARRIERS] = tally[SAMPLES]
    i, j = np.triu_indices(n, 1)
    curvatures, sizes = singular[i] + singular[j], np.abs(singular[i]) + np.abs(singular[j])
    product = 1 + tally[SAMPLES] * noise.plain[0] / (2 * curvatures)
    variances = noise.pooled[0] * sizes / curvatures**2 * product
    return float(evidence.bounds(variances[None], noise.freedom)[0])


def _centre(rows: Array, weights: Array, centred: bool) -> tuple[Array, float, Array]:
    mean = np.zeros(rows.shape[1])
    if centred:
        anchor = rows[weights.argmax()]
        offset = weights @ (rows - anchor) / weights.sum()
        rows, mean = rows - anchor - offset, anchor + offset
    unit = units(rows[None]).item()
    return rows / unit, unit, mean


def _smallest_best_rotation(cross: Array, floor: float) -> tuple[Array, Array, Array, float]:
    """Also the signed singular values, their axes as columns, and the level of rounding."""
    left, values, right = np.linalg.svd(cross)
    sign = np.sign(np.linalg.det(left @ right))
    left[:, -1], values[-1] = sign * left[:, -1], sign * values[-1]
    level = floor + NEGLIGIBLE * values[0]
    rank = int(np.sum(np.abs(values) > level))
    if rank < len(cross) - 1:
        # The points leave a subspace free; turn it as little as possible.
        free = left[:, rank:].T @ right[rank:].T
        left[:, rank:] = left[:, rank:] @ closest_rotation(free[None]).rotation[0]
    return polished(left @ right), values, left, level
