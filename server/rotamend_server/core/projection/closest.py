"""The closest rotation to any square matrix."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ...kernels.foundations import codes
from ...kernels.foundations.svd import NEGLIGIBLE, SERIES_REACH
from ...kernels.projection import closest as kernels
from ..foundations.cancellation import slices_with_checkpoints
from ..foundations.costs import FREE, Cost, matrix_work
from ..foundations.items import (
    Array,
    BadInputError,
    Codes,
    blank_codes,
    code_where,
    first_of,
    norms,
    screened,
    transposed,
    units,
)
from ..foundations.rotations import Rotations

Method: TypeAlias = Literal["auto", "svd", "polar", "quaternion"]

# Beyond this dimension, the rounding of LAPACK's singular values grows with n.
_SMALL_DIMENSION = 16


@dataclass(frozen=True)
class Projection:
    rotation: Array
    distance: Array
    status: Codes


def closest_rotation(matrices: Array, method: Method = "auto") -> Projection:
    """Minimise ‖R − M‖_F over rotations R, for each M of shape (n, n).

    The minimiser is unique unless σ[n-2] + sign(det M)·σ[n-1] = 0; such items are AMBIGUOUS.
    """
    count, n, _ = matrices.shape
    fit = Projection(np.empty(matrices.shape), np.empty(count), blank_codes(count))
    if n == 3 and method in ("auto", "svd"):
        kernels.project(matrices, method == "svd", fit.rotation, fit.distance, fit.status)
        return fit
    if n != 3 and method == "quaternion":
        raise BadInputError(
            "unsupported_dimension", "method", f"quaternion needs 3×3 matrices, not {n}×{n}"
        )
    solve = _in_plane if (method, n) == ("auto", 2) else _SOLVERS[method]
    for part in slices_with_checkpoints(count, matrix_work(n)):
        # LAPACK may never return from a matrix that is not finite.
        finite, faults = screened(matrices[part])
        rotation, status = solve(finite)
        fit.rotation[part] = rotation = polished(rotation)
        fit.distance[part] = norms(finite - rotation)
        fit.status[part] = first_of(faults, status)
    return fit


def stretch_factor(matrices: Array, rotations: Array) -> Array:
    """The symmetric S with M = R·S."""
    unit = units(matrices)
    half = transposed(rotations) @ (matrices / unit) / 2
    return (half + transposed(half)) * unit


def gram_error(matrices: Array) -> Array:
    return transposed(matrices) @ matrices - np.eye(matrices.shape[-1])


def polished(rotations: Array) -> Array:
    """One Newton–Schulz step, which takes a factorisation's few ε of drift down to rounding."""
    return rotations - rotations @ gram_error(rotations) / 2


def _verdict(major: Array, next_to_last: Array, last: Array, n: int) -> Codes:
    """The status from three singular values, of which the last has the determinant's sign."""
    level = NEGLIGIBLE * max(1.0, n / _SMALL_DIMENSION) * major
    mirrored = code_where(last < -level, codes.REFLECTED)
    return code_where(next_to_last + last <= level, codes.AMBIGUOUS, mirrored)


def _by_svd(matrices: Array) -> tuple[Array, Codes]:
    left, singular, right = np.linalg.svd(matrices / units(matrices))
    sign = np.sign(np.linalg.det(left @ right))
    left[:, :, -1] *= sign[:, None]
    status = _verdict(singular[:, 0], singular[:, -2], sign * singular[:, -1], matrices.shape[1])
    return left @ right, status


def _by_series_or_svd(matrices: Array) -> tuple[Array, Codes]:
    near = (norms(gram_error(matrices)) <= SERIES_REACH) & (np.linalg.det(matrices) > 0)
    rotations, status = np.empty(matrices.shape), code_where(near, codes.OK)
    # With the caller's last step, the drift goes 0.04, 1e-3, 1e-6, 1e-12, 1e-24.
    rotations[near] = polished(polished(polished(matrices[near])))
    rotations[~near], status[~near] = _by_svd(matrices[~near])
    return rotations, status


def _in_plane(matrices: Array) -> tuple[Array, Codes]:
    """A 2×2 matrix is a scaled rotation plus a scaled reflection, and the two are orthogonal."""
    a, b, c, d = (matrices / units(matrices)).reshape(-1, 4).T
    turn, mirror = np.hypot(a + d, c - b), np.hypot(a - d, c + b)
    cosine, sine = np.where(turn > 0, [(a + d) / turn, (c - b) / turn], [[1.0], [0.0]])
    rotations = np.stack([cosine, -sine, sine, cosine], axis=1).reshape(-1, 2, 2)
    return rotations, _verdict(turn + mirror, turn + mirror, turn - mirror, 2)


def _by_newton(matrices: Array) -> tuple[Array, Codes]:
    """The polar factor; where that is a reflection, reflected back along the weakest direction."""
    count, n, _ = matrices.shape
    scaled = matrices / units(matrices)
    factor = np.where(scaled.any(axis=(1, 2), keepdims=True), scaled, np.eye(n))
    converged = blank_codes(count)
    kernels.newton_polar(factor, np.empty((3, n, n)), converged)
    singular, axes = np.linalg.eigh(stretch_factor(scaled, factor))
    sign, weakest = np.sign(np.linalg.det(factor)), axes[:, :, :1]
    rotations = factor - (1 - sign[:, None, None]) * (factor @ weakest) @ transposed(weakest)
    status = _verdict(singular[:, -1], singular[:, 1], sign * singular[:, 0], n)
    return rotations, first_of(converged, status)


def _by_quaternion(matrices: Array) -> tuple[Array, Codes]:
    """The eigenvector of Bar-Itzhack's (2000) matrix for its algebraically largest eigenvalue."""
    m = matrices / units(matrices)
    trace = np.trace(m, axis1=1, axis2=2)
    k = np.empty((len(m), 4, 4))
    k[:, :3, :3] = m + transposed(m) - trace[:, None, None] * np.eye(3)
    k[:, 3, :3] = k[:, :3, 3] = (m - transposed(m))[:, [2, 0, 1], [1, 2, 0]]
    k[:, 3, 3] = trace
    values, vectors = np.linalg.eigh(k)
    # The top eigenvalue plus each other one is twice a signed singular value.
    last, middle, major = (values[:, 3:] + values[:, :3]).T
    rotations = Rotations(np.ascontiguousarray(vectors[:, :, 3]), 3).matrices
    return rotations, _verdict(major, middle, last, 3)


_SOLVERS: dict[Method, Callable[[Array], tuple[Array, Codes]]] = {
    "auto": _by_series_or_svd,
    "svd": _by_svd,
    "polar": _by_newton,
    "quaternion": _by_quaternion,
}


def cost(count: int, n: int, method: Method) -> Cost:
    """Beyond that of reading a matrix, which allows for `auto` and `svd`."""
    return Cost(count * matrix_work(n)) if method in ("polar", "quaternion") else FREE
