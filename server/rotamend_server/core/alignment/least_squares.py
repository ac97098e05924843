"""Least-squares alignment of corresponding points."""

import numpy as np

from ...kernels.alignment import least_squares as kernels
from ..foundations.costs import Cost
from ..foundations.items import Array, Codes
from ..foundations.sharing import share_out
from . import higher
from .problems import Alignment, Problems, Settings
from .workings import Workings

_ALL_ONE = np.empty(0)
# Nanoseconds for each product of two coordinates, and for a problem that goes through LAPACK.
_PRODUCT_WORK, _LARGE_PROBLEM_WORK = 5, 300_000
# What the kernel really takes for a problem, and for each of its points.
_PROBLEM_WORK, _POINT_WORK = 100, 8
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
    rotation, translation = np.empty((count, 3, 3)), np.empty((count, 3))
    scale, rmsd, uncertainty = np.empty(count), np.empty(count), np.empty(count)
    weak_axis, status = np.empty((count, 3)), status.copy()
    covariance = np.empty((count * settings.covariance, 3, 3))
    kept, doubts = Workings.blank(count if keep_workings else kernels.RUN, count), []

    def solve_some(part: slice, own: Workings | None = None) -> None:
        own = own or Workings.blank(kernels.RUN, 0)
        doubtful = kernels.align(
            problems.source,
            problems.target,
            _ALL_ONE if problems.weights is None else problems.weights,
            problems.offsets[part.start : part.stop + 1],
            model != "rotation",
            model == "yaw" or n == 2,
            model == "similarity",
            settings.sigma or 0.0,
            settings.limit,
            settings.needs_noise,
            np.empty(kernels.SCRATCH_SIZE),
            np.empty((kernels.RUN, 3, 3)),
            own.summaries,
            own.singular,
            own.axes,
            own.levels,
            own.tallies,
            rotation[part],
            translation[part],
            covariance[part],
            scale[part],
            rmsd[part],
            weak_axis[part],
            uncertainty[part],
            kept.repeats[part],
            status[part],
        )
        doubts.append(doubtful)

    if keep_workings or count <= kernels.RUN:
        solve_some(slice(0, count), kept)
    else:
        share_out(count, _PROBLEM_WORK + _POINT_WORK * len(problems.source) // count, solve_some)
    kept.doubtful = sum(doubts)
    if n == 2:
        in_plane = np.empty((count, 2, 2)), np.empty((count, 2))
        kernels.keep_plane(rotation, translation, *in_plane)
        return Alignment(*in_plane, scale, rmsd, uncertainty, status), kept
    fit = Alignment(rotation, translation, scale, rmsd, uncertainty, status, weak_axis)
    fit.covariance = covariance if settings.covariance else None
    return fit, kept


def with_canonical_signs(axes: Array) -> Array:
    """Make each axis's largest component positive, in place."""
    kernels.orient(axes)
    return axes


def cost(count: int, rows: int, n: int) -> Cost:
    work = rows * n * n * _PRODUCT_WORK + (count * _LARGE_PROBLEM_WORK if n > 3 else 0)
    return Cost(work, count * _PROBLEM_BYTES)
