"""Changes of axes, each named by three letters that say where x, y and z point."""

import numpy as np

from ..foundations.items import Argument, Array, BadInputError
from ..foundations.rotations import Rotations

# Each letter stands beside its opposite, and the first of each pair makes a right-handed frame.
_ALPHABETS = ("ewnsud", "fblrud")


def _axes(name: str, alphabet: str) -> Array | None:
    """The axes as columns, if the name is three perpendicular directions of this alphabet."""
    places = [alphabet.find(letter) for letter in name]
    if sorted(place // 2 for place in places) != [0, 1, 2]:
        return None
    return np.column_stack([np.eye(3)[place // 2] * (-1) ** place for place in places])


def change(field: Argument, source: str, target: str) -> Array:
    """The matrix that takes coordinates on the source's axes to those on the target's."""
    for name in (source, target):
        if all(_axes(name.lower(), alphabet) is None for alphabet in _ALPHABETS):
            cause = (
                f"{name!r:.20} does not name three axes: take one letter each from e/w, n/s and"
                " u/d, or from f/b, l/r and u/d"
            )
            raise BadInputError("bad_option", field, cause)
    for alphabet in _ALPHABETS:
        old, new = _axes(source.lower(), alphabet), _axes(target.lower(), alphabet)
        if old is not None and new is not None:
            return new.T @ old
    cause = (
        f"{source!r} and {target!r} cannot be compared, as forward may be east or north:"
        " name both by the compass, or both by forward, left and up"
    )
    raise BadInputError("bad_option", field, cause)


def mirrors(matrix: Array) -> bool:
    return bool(np.linalg.det(matrix) < 0)


def changed(rotations: Rotations, world: Array, body: Array) -> Rotations:
    """W·R·Bᵀ and W·t. Numbers only change places and signs, so this is exact."""
    rows, columns = np.abs(world).argmax(axis=1), np.abs(body).argmax(axis=1)
    signs = np.outer(world.sum(axis=1), body.sum(axis=1))
    matrices = np.ascontiguousarray(rotations.matrices[:, rows[:, None], columns] * signs + 0.0)
    if rotations.translations is None:
        return Rotations(matrices, 3)
    moved = rotations.translations[:, rows] * world.sum(axis=1) + 0.0
    return Rotations(matrices, 3, np.ascontiguousarray(moved))
