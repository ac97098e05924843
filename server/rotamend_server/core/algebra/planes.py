"""A rotation in any dimension as turns in mutually perpendicular planes."""

from dataclasses import dataclass

import numpy as np

from ...kernels.algebra import conversion
from ...kernels.algebra.schur import pair_columns
from ...kernels.foundations.quaternions import HALF_TURN_MARGIN
from ..foundations.cancellation import slices_with_checkpoints
from ..foundations.costs import PASS_WORK, matrix_work
from ..foundations.items import Array, Flags, transposed
from ..foundations.parallel import itemwise
from ..foundations.rotations import Rotations
from ..projection.factors import polished

# The nanoseconds of one call to LAPACK's Schur form, from Python.
_SCHUR_CALL_WORK = 20_000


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


def planes_of(rotations: Rotations) -> Planes:
    """Beyond 3-D, from the real Schur form, which for a rotation is block diagonal."""
    count, n = len(rotations), rotations.dimension
    planes = Planes(np.empty((count, n, n)), np.empty((count, n // 2)))
    if n <= 3:
        found = planes.basis, planes.angles
        itemwise(count, PASS_WORK, conversion.to_planes, rotations.quaternions, n == 2, *found)
        return planes
    from scipy.linalg.lapack import dgees  # Slow to import, and most calls never come here.

    for part in slices_with_checkpoints(count, plane_work(n)):
        forms = [dgees(_unsorted, each) for each in rotations.matrices[part]]
        if any(each[-1] for each in forms):
            raise np.linalg.LinAlgError("the Schur form was not found")
        blocks, vectors = (np.array([each[k] for each in forms], order="C") for k in (0, 4))
        order = np.empty(n, np.int64)
        pair_columns(blocks, vectors, order, planes.basis[part], planes.angles[part])
    return planes


def _unsorted(*_: float) -> int:
    return 0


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
