"""The drift, the determinant, the polish and the SVD of finite square matrices of any size."""

from dataclasses import dataclass

import numpy as np

from ...kernels.foundations.interleaved import interleaved_size
from ...kernels.projection import larger as kernels
from ..foundations.items import Array, blank_codes, norms, transposed, units

_LARGEST_FOR_JACOBI = 16  # Rows. Beyond them, LAPACK's SVD is quicker,
_LARGEST_IN_LANES = 32  # and beyond these, NumPy's products.


@dataclass(slots=True)
class Measures:
    """`drift` is ‖MᵀM − I‖_F. `sign` is the determinant's, and survives its underflow."""

    drift: Array
    determinant: Array
    sign: Array


def measures_of(matrices: Array) -> Measures:
    count, n, _ = matrices.shape
    if n > _LARGEST_IN_LANES:
        unit, gram = units(matrices), transposed(matrices) @ matrices
        gram.reshape(count, n * n)[:, :: n + 1] -= 1
        drift, volume = np.fmin(norms(gram), np.inf), np.linalg.det(matrices / unit)
        unit, sign = unit.ravel(), np.sign(volume)
    else:
        (drift, volume, unit, sign), work = np.empty((4, count)), np.empty((2, interleaved_size(n)))
        kernels.measure(np.ascontiguousarray(matrices), work, drift, volume, unit, sign)
    return Measures(drift, np.ldexp(volume, n * (np.frexp(unit)[1] - 1)), sign)


def gram_error(matrices: Array) -> Array:
    # For a matrix and its own transpose, NumPy picks a routine that is slow on small ones.
    return transposed(matrices).copy() @ matrices - np.eye(matrices.shape[-1])


def polished(rotations: Array) -> Array:
    """One Newton–Schulz step, which takes a factorisation's few ε of drift down to rounding."""
    n = rotations.shape[-1]
    if not 3 < n <= _LARGEST_IN_LANES:
        return rotations - rotations @ gram_error(rotations) / 2
    result = np.empty(rotations.shape)
    kernels.polish(np.ascontiguousarray(rotations), np.empty((3, interleaved_size(n))), result)
    return result


def signed_svd(matrices: Array) -> tuple[Array, Array, Array]:
    """M = left·diag(values)·right, for n of at least 3, where left·right is a rotation.

    The values descend in magnitude, and the last has the determinant's sign.
    """
    left, values, right = _svd(matrices)
    sign = measures_of(left @ right).sign
    left[:, :, -1] *= sign[:, None]
    values[:, -1] *= sign
    return left, values, right


def _svd(matrices: Array) -> tuple[Array, Array, Array]:
    count, n, _ = matrices.shape
    if n > _LARGEST_FOR_JACOBI:
        return np.linalg.svd(matrices)
    (left, right), values = np.empty((2, count, n, n)), np.empty((n, count))
    work, found = np.empty((2, interleaved_size(n))), blank_codes(count)
    kernels.jacobi_svd(matrices, work, left, values, right, found)
    rows = np.argsort(-values.T, axis=1, kind="stable") + n * np.arange(count)[:, None]
    left, right = (each.reshape(-1, n).take(rows, axis=0) for each in (left, right))
    left, values = transposed(left).copy(), values.T.ravel()[rows]
    if len(rest := np.flatnonzero(found == 0)):
        left[rest], values[rest], right[rest] = np.linalg.svd(matrices[rest])
    return left, values, right
