"""Least-squares alignment of corresponding points."""

import numpy as np

from ...kernels.alignment import least_squares as kernels
from ...kernels.alignment import points, residuals
from ...kernels.foundations import codes
from ...kernels.foundations.tallies import SAMPLES
from ..foundations.costs import Cost
from ..foundations.evidence import UNKNOWN_VARIANCE
from ..foundations.items import Array, Codes, transposed
from ..foundations.rotations import in_space
from . import higher
from .problems import Alignment, Problems, Settings
from .workings import Workings

_ALL_ONE = np.empty(0)
# Nanoseconds for each product of two coordinates, and for a problem that goes through LAPACK.
_PRODUCT_WORK, _LARGE_PROBLEM_WORK = 5, 300_000
# A problem's workings and results.
_PROBLEM_BYTES = 800


def solve(
    problems: Problems, settings: Settings, status: Codes, *, keep_workings: bool = False
) -> tuple[Alignment, Workings]:
    """Minimise Σ w·‖target − (s·R·source + t)‖² (Kabsch 1976, Umeyama 1991).

    Only the problems whose `status` is OK are solved, and these must have some positive weight.
    One with a weighted point that is not finite comes out as OUT_OF_RANGE.
    """
    count, n, model = len(status), problems.source.shape[1], settings.model
    if n > 3:
        return higher.solve(problems, settings, status)
    kept = Workings.blank(count if keep_workings or settings.covariance else kernels.RUN, count)
    rotation, translation = np.empty((count, 3, 3)), np.empty((count, 3))
    scale, rmsd, uncertainty = np.empty(count), np.empty(count), np.empty(count)
    weak_axis, status = np.empty((count, 3)), status.copy()
    kept.doubtful = kernels.align(
        in_space(problems.source),
        in_space(problems.target),
        _ALL_ONE if problems.weights is None else problems.weights,
        problems.offsets,
        model != "rotation",
        model == "yaw" or n == 2,
        model == "similarity",
        settings.sigma or 0.0,
        settings.limit,
        settings.needs_noise,
        np.empty(kernels.SCRATCH_SIZE),
        np.empty((kernels.RUN, 3, 3)),
        kept.summaries,
        kept.singular,
        kept.axes,
        kept.levels,
        kept.tallies,
        rotation,
        translation,
        scale,
        rmsd,
        weak_axis,
        uncertainty,
        kept.repeats,
        status,
    )
    if n == 2:
        in_plane = rotation[:, :2, :2].copy(), translation[:, :2].copy()
        return Alignment(*in_plane, scale, rmsd, uncertainty, status), kept
    fit = Alignment(rotation, translation, scale, rmsd, uncertainty, status, weak_axis)
    if settings.covariance:
        fit.covariance = _covariance(settings, kept, fit)
    return fit, kept


def with_canonical_signs(axes: Array) -> Array:
    """Make each axis's largest component positive, in place."""
    kernels.orient(axes)
    return axes


def _covariance(settings: Settings, kept: Workings, fit: Alignment) -> Array:
    """The noise variance over the curvature of the cost about each axis (Markley 1988)."""
    column, tallies = kept.summaries[:, : len(fit.status)], kept.tallies[:, : len(fit.status)]
    counted = tallies[SAMPLES]
    if settings.sigma is not None:
        variance, unit = 1 / column[points.WEIGHT_UNIT], np.full(len(counted), settings.sigma)
    else:
        squares = column[points.TELLING_SQUARES] * tallies[residuals.COUNTED]
        per_point, unknowns = {"rigid": (3, 6), "similarity": (3, 7), "yaw": (3, 4)}.get(
            settings.model, (2, 3)
        )
        freedom = per_point * counted - unknowns
        variance, unit = (
            np.where(freedom > 0, squares / freedom, np.nan),
            column[points.RESIDUAL_UNIT],
        )
    variance = variance * (unit / column[points.TARGET + points.UNIT])
    variance *= unit / (fit.scale * column[points.SOURCE + points.UNIT])
    curvature = kept.curvatures
    about_axes = np.where(
        curvature > kept.levels[:, None], variance[:, None] / curvature, UNKNOWN_VARIANCE
    )
    # Noise alone gives a curvature that would pass for a variance of 1/√N.
    by_chance = ~(about_axes[:, 0] < 1 / (8 * np.sqrt(counted)))
    about_axes[(fit.status == codes.AMBIGUOUS) & by_chance, 0] = UNKNOWN_VARIANCE
    if settings.model == "yaw":
        about_axes[:, 1:] = 0.0
    half = transposed(kept.axes) @ (kept.axes * about_axes[:, :, None]) / 2
    return half + transposed(half)


def cost(count: int, rows: int, n: int) -> Cost:
    work = rows * n * n * _PRODUCT_WORK + (count * _LARGE_PROBLEM_WORK if n > 3 else 0)
    return Cost(work, count * _PROBLEM_BYTES)
