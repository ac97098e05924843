"""The form in which operations see rotations, whatever format they came in."""

from dataclasses import dataclass

import numpy as np

from ...kernels.algebra import conversion
from ...kernels.foundations import codes
from .costs import PASS_WORK
from .items import Array, Codes, Integers, are_finite, first_of, has_faults, overflows
from .parallel import itemwise


@dataclass(slots=True)
class Rotations:
    """A batch of exact rotations, held in whichever of two forms its source gave most cheaply.

    `values` is (count, n, n) matrices or (count, 4) unit xyzw quaternions. Rotations of the plane
    have quaternions too, about z, so that two and three dimensions share their kernels.
    """

    values: Array
    dimension: int
    translations: Array | None = None

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, items: slice | Integers) -> "Rotations":
        moved = None if self.translations is None else self.translations[items]
        return Rotations(self.values[items], self.dimension, moved)

    @property
    def quaternions(self) -> Array:
        if self.values.ndim == 2:
            return self.values
        quaternions = np.empty((len(self.values), 4))
        itemwise(len(quaternions), PASS_WORK, conversion.from_matrices, self.values, quaternions)
        return quaternions

    @property
    def matrices(self) -> Array:
        if self.values.ndim == 3:
            return self.values
        matrices = np.empty((len(self.values), self.dimension, self.dimension))
        itemwise(len(matrices), PASS_WORK, conversion.to_matrices, self.values, matrices)
        return matrices

    def clear_overflows(self) -> Codes | None:
        """Find the results that have overflowed, if any, and put the identity in their place."""
        if are_finite(self.values) and (self.translations is None or are_finite(self.translations)):
            return None
        status = overflows(self.values)
        if has_faults(status):
            identity = np.eye(self.dimension) if self.values.ndim == 3 else np.eye(4)[3]
            self.values[status != codes.OK] = identity
        return (
            status if self.translations is None else first_of(status, overflows(self.translations))
        )

    def moved_to(self, translations: Array | None) -> "Rotations":
        return Rotations(self.values, self.dimension, translations)


def in_space(vectors: Array) -> Array:
    """Vectors of the plane with z = 0 added; 3-vectors as they are."""
    return np.pad(vectors, ((0, 0), (0, 1))) if vectors.shape[1] == 2 else vectors
