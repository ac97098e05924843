"""Uniformly random rotations."""

import math

import numpy as np

from ...kernels.algebra import sampling as kernels
from ..foundations.cancellation import slices_with_checkpoints
from ..foundations.costs import TUNED_WORK, matrix_work
from ..foundations.items import Array, transposed
from ..foundations.rotations import Rotations

# Slices this many times shorter than usual stay in the cache.
_CACHED_SHARE = 10


def random_rotations(count: int, dimension: int, seed: int | None) -> Rotations:
    """Draw from the Haar measure. For one seed, a longer batch starts with the shorter one."""
    source, n = np.random.PCG64(seed), dimension
    values = np.empty((count, 4) if n == 3 else (count, n, n))
    for part in slices_with_checkpoints(
        count, _CACHED_SHARE * TUNED_WORK if n == 3 else matrix_work(n)
    ):
        normal = _normal(source, values[part].shape)
        if n == 3:
            kernels.normalize(normal, values[part])
            continue
        # Mezzadri (2007): QR is uniform once the diagonal of the triangle is made positive.
        q, triangle = np.linalg.qr(normal)
        signs = np.copysign(1.0, np.diagonal(triangle, axis1=1, axis2=2))
        # Q is a product of n − 1 reflections, so its determinant is known.
        signs[:, 0] = (-1) ** (n - 1) * signs[:, 1:].prod(axis=1)
        q *= signs[:, None]
        # Spelled out, so that no tuning of `polished` can change what a seed gives.
        values[part] = q - q @ (transposed(q) @ q - np.eye(n)) / 2
    return Rotations(values, n)


def _normal(source: np.random.PCG64, shape: tuple[int, ...]) -> Array:
    """By inversion of raw bits: NumPy keeps those stable across versions, but not its samplers."""
    from scipy.special import ndtri  # Slow to import, and most calls never come here.

    shares = np.empty(math.prod(shape))
    kernels.shares_of_bits(source.random_raw(len(shares)).view(np.int64), shares)
    return np.asarray(ndtri(shares, out=shares)).reshape(shape)
