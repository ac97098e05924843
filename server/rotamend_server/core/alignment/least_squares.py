"""Least-squares alignment of corresponding points."""

import numpy as np

from ...kernels.alignment import least_squares as kernels
from ...kernels.foundations.blocks import aligned_scratch
from ..foundations.costs import Cost
from ..foundations.items import Array, Codes
from ..foundations.parallel import share_out
from . import higher_dimensions
from .intermediates import Intermediates
from .problems import Alignment, Problems, Settings

_ALL_ONE = np.empty(0)
_PRODUCT_WORK = 5  # ns for each product of two coordinates,
_LARGE_PROBLEM_WORK = 300_000  # and for a problem that goes through LAPACK.
_PROBLEM_WORK = 100  # ns that the kernel really takes for a problem,
_POINT_WORK = 8  # and for each of its points.
# A problem's intermediates and results.
_PROBLEM_BYTES = 800


def solve(
    problems: Problems, settings: Settings, status: Codes, *, keep_all: bool = False
) -> tuple[Alignment, Intermediates]:
    """Solve the problems whose `status` is OK, which must have some positive weight.

    One with a weighted point that is not finite comes out as OUT_OF_RANGE.
    """
    count, n, model = len(status), problems.source.shape[1], settings.model
    if n > 3:
        return higher_dimensions.solve(problems, settings, status)
    rotation, translation = np.empty((count, 3, 3)), np.empty((count, 3))
    scale, rmsd, uncertainty = np.empty(count), np.empty(count), np.empty(count)
    weak_axis, status = np.empty((count, 3)), status.copy()
    covariance = np.empty((count * settings.covariance, 3, 3))
    saved = Intermediates.blank(count if keep_all else kernels.RUN, count)
    degenerate_counts, offsets = [], problems.offsets
    starts, counts = problems.starts or (offsets[:-1],) * 3, offsets[1:] - offsets[:-1]

    def solve_some(part: slice, own: Intermediates | None = None) -> None:
        own = own or Intermediates.blank(kernels.RUN, 0)
        degenerate = kernels.align(
            problems.source,
            problems.target,
            _ALL_ONE if problems.weights is None else problems.weights,
            starts[0][part],
            starts[1][part],
            starts[2][part],
            counts[part],
            model != "rotation",
            model == "yaw" or n == 2,
            model == "similarity",
            settings.sigma or 0.0,
            settings.limit,
            settings.needs_noise,
            aligned_scratch(kernels.SCRATCH_SIZE),
            np.empty((kernels.RUN, 3, 3)),
            own.summaries,
            own.singular,
            own.axes,
            own.levels,
            own.statistics,
            rotation[part],
            translation[part],
            covariance[part],
            scale[part],
            rmsd[part],
            weak_axis[part],
            uncertainty[part],
            saved.repeats[part],
            saved.misfits[part],
            status[part],
        )
        degenerate_counts.append(degenerate)

    if keep_all or count <= kernels.RUN:
        solve_some(slice(0, count), saved)
    else:
        share_out(count, _PROBLEM_WORK + _POINT_WORK * problems.rows // count, solve_some)
    saved.degenerate = sum(degenerate_counts)
    if n == 2:
        in_plane = np.empty((count, 2, 2)), np.empty((count, 2))
        kernels.keep_plane(rotation, translation, *in_plane)
        return Alignment(*in_plane, scale, rmsd, uncertainty, status), saved
    fit = Alignment(rotation, translation, scale, rmsd, uncertainty, status, weak_axis)
    fit.covariance = covariance if settings.covariance else None
    return fit, saved


def with_canonical_signs(axes: Array) -> Array:
    """Make each axis's largest component positive, in place."""
    kernels.orient(axes)
    return axes


def cost(count: int, rows: int, n: int) -> Cost:
    work = rows * n * n * _PRODUCT_WORK + (count * _LARGE_PROBLEM_WORK if n > 3 else 0)
    return Cost(work, count * _PROBLEM_BYTES)
