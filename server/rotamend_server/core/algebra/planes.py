"""A rotation in any dimension as turns in mutually perpendicular planes."""

from dataclasses import dataclass

import numpy as np

from ...kernels.foundations.quaternions import HALF_TURN_MARGIN
from ..foundations.cancellation import slices_with_checkpoints
from ..foundations.costs import matrix_work
from ..foundations.items import Array, Flags, transposed
from ..projection.closest import polished

# The nanoseconds of one call to SciPy's Schur form, and of reading its blocks in Python.
_SCHUR_CALL_WORK = 60_000


@dataclass(frozen=True)
class Planes:
    """Turn k takes column 2k of `basis` towards column 2k + 1, by `angles[k]`.

    The angles ascend within [0, π]. In an odd dimension the last column is the fixed axis.
    """

    basis: Array
    angles: Array

    @property
    def margin(self) -> float:
        """How closely the angles are known."""
        return HALF_TURN_MARGIN * int(self.basis.shape[1])

    @property
    def has_half_turn(self) -> Flags:
        return self.angles[:, -1] >= np.pi - self.margin

    def skew(self, rates: Array) -> Array:
        """The skew-symmetric matrices that turn each plane at its rate."""
        first, second = self._columns()
        half = (second * rates[:, None]) @ transposed(first)
        return half - transposed(half)

    def turned(self, angles: Array) -> Array:
        """The rotations that turn these planes by other angles."""
        matrices = np.eye(self.basis.shape[1]) + self.skew(np.sin(angles))
        for columns in self._columns():
            matrices -= (columns * 2 * np.sin(angles / 2)[:, None] ** 2) @ transposed(columns)
        return polished(matrices)

    def _columns(self) -> tuple[Array, Array]:
        paired = 2 * self.angles.shape[1]
        return self.basis[:, :, 0:paired:2], self.basis[:, :, 1:paired:2]


def plane_work(dimension: int) -> int:
    return _SCHUR_CALL_WORK + matrix_work(dimension)


def planes_of(rotations: Array) -> Planes:
    """From the real Schur form, which for a rotation is block diagonal."""
    from scipy.linalg import schur  # Slow to import, and most calls never come here.

    count, n, _ = rotations.shape
    planes = Planes(np.empty((count, n, n)), np.empty((count, n // 2)))
    for part in slices_with_checkpoints(count, plane_work(n)):
        for item in range(count)[part]:
            blocks, vectors = schur(rotations[item], check_finite=False)
            order, planes.angles[item] = _pair_columns(np.asarray(blocks, np.float64))
            planes.basis[item] = vectors[:, order]
    return planes


def _pair_columns(blocks: Array) -> tuple[list[int], list[float]]:
    turns: list[tuple[float, int, int]] = []
    kept: list[int] = []
    reversed_: list[int] = []
    i = 0
    while i < len(blocks):
        if i + 1 < len(blocks) and blocks[i + 1, i] != 0:
            (a, b), (c, d) = blocks[i : i + 2, i : i + 2]
            angle = float(np.arctan2(abs(c - b), a + d))
            turns.append((angle, i, i + 1) if c > b else (angle, i + 1, i))
            i += 2
        else:
            (kept if blocks[i, i] > 0 else reversed_).append(i)
            i += 1
    for angle, columns in ((0.0, kept), (np.pi, reversed_)):
        while len(columns) > 1:
            turns.append((angle, columns.pop(0), columns.pop(0)))
    turns.sort()
    return [column for turn in turns for column in turn[1:]] + kept, [turn[0] for turn in turns]


def from_skew(matrices: Array, *, cayley: bool) -> Array:
    """exp(S), or the Cayley transform (I + S)(I − S)⁻¹, from the eigenvectors of iS."""
    rotations = np.empty(matrices.shape)
    for part in slices_with_checkpoints(len(matrices), 4 * matrix_work(matrices.shape[1])):
        rates, vectors = np.linalg.eigh(1j * matrices[part])
        # They come in pairs ±λ. Making that exact keeps the result real.
        rates = (rates - rates[:, ::-1]) / 2
        change = np.expm1(-1j * (2 * np.arctan(rates) if cayley else rates))
        turned = ((vectors * change[:, None]) @ np.conj(np.swapaxes(vectors, 1, 2))).real
        rotations[part] = polished(polished(np.eye(matrices.shape[1]) + turned))
    return rotations
