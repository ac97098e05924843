"""Projection on to SO(n): the rotation R that minimises ‖R − M‖_F, the special Procrustes problem.

The methods are the SVD, Newton's iteration for the polar decomposition (Higham 1986), and the
quaternion eigenvector of Bar-Itzhack (2000).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ...kernels.foundations import codes
from ...kernels.foundations.blocks import padded
from ...kernels.foundations.svd import NEGLIGIBLE, SERIES_REACH
from ...kernels.projection import closest as kernels
from ...kernels.projection.newton import newton_polar
from ..foundations.costs import FREE, SOLVER_WORK, Cost, matrix_work
from ..foundations.items import (
    Array,
    BadInputError,
    Codes,
    all_ok,
    blank_codes,
    code_where,
    first_of,
    norms,
    screened,
    transposed,
    units,
)
from ..foundations.parallel import itemwise, share_out
from .factors import measures_of, polished, signed_svd

Method: TypeAlias = Literal["auto", "svd", "polar", "quaternion"]

# Beyond this dimension, the rounding of LAPACK's singular values grows with n.
_SMALL_DIMENSION = 16
# A matrix of a better condition than this is far from having several closest rotations.
_REGULAR = 1e10
_METHODS: dict[Method, int] = {
    "auto": kernels.AUTO,
    "svd": kernels.SVD,
    "polar": kernels.POLAR,
    "quaternion": kernels.QUATERNION,
}
_NO_STRETCH = np.empty((0, 3, 3))


@dataclass(slots=True)
class Projection:
    rotation: Array
    distance: Array
    status: Codes
    stretch: Array | None


def closest_rotation(
    matrices: Array, method: Method = "auto", *, stretch: bool = False, are_poses: bool = False
) -> Projection:
    """Minimise ‖R − M‖_F over rotations R, for each M of shape (n, n) or in a pose.

    The minimiser is unique unless σ[n-2] + sign(det M)·σ[n-1] = 0; such items are AMBIGUOUS.
    """
    count, n = len(matrices), 3 if are_poses else matrices.shape[1]
    if n != 3 and method == "quaternion":
        raise BadInputError(
            "unsupported_dimension", "method", f"quaternion needs 3×3 matrices, not {n}×{n}"
        )
    rotation, distance, status = np.empty(matrices.shape), np.empty(count), blank_codes(count)
    factors = np.empty((count, n, n)) if stretch else _NO_STRETCH
    if n <= 3:
        found = rotation, distance, factors, status
        itemwise(count, SOLVER_WORK, kernels.project, matrices, _METHODS[method], *found)
        return Projection(rotation, distance, status, factors if stretch else None)

    def solve(part: slice) -> None:
        # LAPACK may never return from a matrix that is not finite.
        finite, faults = screened(matrices[part])
        rough, remarks = _SOLVERS[method](finite)
        rotation[part], status[part] = polished(rough), first_of(faults, remarks)
        distance[part] = norms(finite - rotation[part])
        if stretch:
            factors[part] = stretch_factor(finite, rotation[part])

    share_out(count, matrix_work(n), solve)
    return Projection(rotation, distance, status, factors if stretch else None)


def stretch_factor(matrices: Array, rotations: Array) -> Array:
    """The symmetric S with M = R·S."""
    unit = units(matrices)
    half = transposed(rotations) @ (matrices / unit) / 2
    return (half + transposed(half)) * unit


def _verdict(major: Array, next_to_last: Array, last: Array, n: int) -> Codes:
    """The status from three singular values, of which the last has the determinant's sign."""
    level = NEGLIGIBLE * max(1.0, n / _SMALL_DIMENSION) * major
    mirrored = code_where(last < -level, codes.REFLECTED)
    return code_where(next_to_last + last <= level, codes.AMBIGUOUS, mirrored)


def _by_svd(matrices: Array) -> tuple[Array, Codes]:
    left, singular, right = signed_svd(matrices / units(matrices))
    status = _verdict(singular[:, 0], singular[:, -2], singular[:, -1], matrices.shape[1])
    return left @ right, status


def _by_series_or_svd(matrices: Array) -> tuple[Array, Codes]:
    # The first column alone rules out most matrices that are not near a rotation.
    near = np.abs(norms(matrices[:, :, 0]) - 1) <= SERIES_REACH
    found = measures_of(matrices[near])
    near[near] = (found.drift <= SERIES_REACH) & (found.sign > 0)
    if not near.any():
        return _by_svd(matrices)
    rotations, status = np.empty(matrices.shape), all_ok(len(matrices))
    # With the caller's last step, the drift goes 0.04, 1e-3, 1e-6, 1e-12, 1e-24.
    rotations[near] = polished(polished(polished(matrices[near])))
    rotations[~near], status[~near] = _by_svd(matrices[~near])
    return rotations, status


def _by_newton(matrices: Array) -> tuple[Array, Codes]:
    """The polar factor; where that is a reflection, reflected back along the weakest direction."""
    count, n, _ = matrices.shape
    scaled = matrices / units(matrices)
    factor = np.where(scaled.any(axis=(1, 2), keepdims=True), scaled, np.eye(n))
    conditions, converged, status = np.empty(count), blank_codes(count), all_ok(count)
    newton_polar(factor, np.empty((3, n, padded(n))), np.empty(n, np.int64), conditions, converged)
    sign = measures_of(factor).sign
    open_ = (sign <= 0) | ~(conditions < _REGULAR) | ~scaled.any(axis=(1, 2))
    singular, axes = np.linalg.eigh(stretch_factor(scaled[open_], factor[open_]))
    sign, weakest = sign[open_], axes[:, :, :1]
    factor[open_] -= (1 - sign[:, None, None]) * (factor[open_] @ weakest) @ transposed(weakest)
    status[open_] = _verdict(singular[:, -1], singular[:, 1], sign * singular[:, 0], n)
    return factor, first_of(converged, status)


_SOLVERS: dict[Method, Callable[[Array], tuple[Array, Codes]]] = {
    "auto": _by_series_or_svd,
    "svd": _by_svd,
    "polar": _by_newton,
}


def cost(count: int, n: int, method: Method) -> Cost:
    """Beyond that of reading a matrix, which allows for the tuned paths and for `svd`."""
    return Cost(count * matrix_work(n)) if method == "polar" and n > 3 else FREE
