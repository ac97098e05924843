"""Group operations in any dimension. An operand of one item broadcasts; a pose acts as a pose."""

from collections.abc import Callable

import numpy as np

from ...kernels.algebra import operations as kernels
from ...kernels.foundations import codes
from ...kernels.foundations.quaternions import HALF_TURN_MARGIN, ONE
from ...kernels.foundations.trigonometry import LARGEST_ANGLE
from ..foundations.costs import FREE, PASS_WORK, Cost
from ..foundations.items import (
    Array,
    Codes,
    all_ok,
    blank_codes,
    code_where,
    norms,
    transposed,
    units,
)
from ..foundations.parallel import itemwise
from ..foundations.rotations import Rotations, in_space
from ..projection.drift import MATRIX_ROUNDING, accepted_drift
from ..projection.factors import polished
from .formats import Format
from .planes import Planes, plane_work, planes_of

# Nanoseconds for each entry of a matrix that is applied to a vector.
_ENTRY_WORK = 2


def _count(*operands: Rotations | Array) -> int:
    lengths = list(map(len, operands))
    return min(lengths) and max(lengths)


def _translations(rotations: Rotations) -> Array:
    return np.zeros((1, 3)) if rotations.translations is None else rotations.translations


def _rotated(rotations: Rotations, vectors: Array) -> Array:
    if rotations.dimension != 3:
        return (rotations.matrices @ vectors[:, :, None])[:, :, 0]
    result = np.empty((_count(rotations, vectors), 3))
    itemwise(len(result), PASS_WORK, kernels.apply, rotations.matrices, vectors, result)
    return result


def apply(rotations: Rotations, vectors: Array) -> Array:
    """R·v, or R·v + t for a pose."""
    rotated = _rotated(rotations, vectors)
    if rotations.translations is not None:
        rotated += rotations.translations
    return rotated


def invert(rotations: Rotations) -> Rotations:
    values = rotations.values
    values = values * (-1, -1, -1, 1) if values.ndim == 2 else transposed(values).copy()
    inverse = Rotations(values, rotations.dimension)
    if rotations.translations is None:
        return inverse
    return inverse.moved_to(0.0 - _rotated(inverse, rotations.translations))


def compose(a: Rotations, b: Rotations) -> Rotations:
    """a after b."""
    if a.dimension > 3:
        return Rotations(polished(a.matrices @ b.matrices), a.dimension)
    count, n = _count(a.values, b.values), a.dimension
    if a.values.ndim == b.values.ndim == 3:
        result = Rotations(np.empty((count, n, n)), n)
        itemwise(count, PASS_WORK, kernels.compose_matrices, a.values, b.values, result.values)
    else:
        result = Rotations(np.empty((count, 4)), n)
        itemwise(count, PASS_WORK, kernels.compose, a.quaternions, b.quaternions, result.values)
    if a.translations is None and b.translations is None:
        return result
    moved = apply(a, _translations(b))
    return result.moved_to(moved if len(moved) == count else moved.repeat(count, axis=0))


def compose_stored(a: Array, b: Array) -> tuple[Array, Array, Array] | None:
    """Check, read, compose and write 3×3 matrices or poses in one pass, with the same bits.

    Gives the products in the shape of `a`, and both drifts; or None if any item is invalid.
    """
    found = np.empty((_count(a, b), *a.shape[1:])), np.empty(len(a)), np.empty(len(b))
    return found if _all_valid(kernels.check_and_compose, a, b, *found) else None


def apply_stored(items: Array, vectors: Array) -> tuple[Array, Array] | None:
    """The same for `apply`. Gives the vectors and the drifts."""
    found = np.empty((len(items), 3)), np.empty(len(items))
    return found if _all_valid(kernels.check_and_apply, items, vectors, *found) else None


def _all_valid(kernel: Callable[..., bool], a: Array, b: Array, *outputs: Array) -> bool:
    valid: list[bool] = []

    def some(a: Array, b: Array, *outputs: Array) -> None:
        valid.append(kernel(a, b, MATRIX_ROUNDING, accepted_drift(3), *outputs))

    itemwise(len(outputs[0]), 2 * PASS_WORK, some, a, b, *outputs)
    return len(outputs[0]) > 0 and all(valid)


def _planes_between(a: Rotations, b: Rotations) -> Planes:
    return planes_of(Rotations(transposed(a.matrices) @ b.matrices, a.dimension))


def distance(a: Rotations, b: Rotations) -> Array:
    """The length of the shortest path: the angle of a⁻¹b, or the 2-norm of its plane angles."""
    if a.dimension > 3:
        return norms(_planes_between(a, b).angles)
    angles = np.empty(_count(a, b))
    itemwise(len(angles), PASS_WORK, kernels.distance, a.quaternions, b.quaternions, angles)
    return angles


def slerp(start: Rotations, end: Rotations, fractions: Array) -> tuple[Rotations, Codes]:
    """P·(PᵀQ)ᵗ. Translations move along the straight line."""
    count, n = _count(start, end, fractions), start.dimension
    if n > 3:
        planes = _planes_between(start, end)
        angles = planes.angles * fractions[:, None]
        status = code_where(np.broadcast_to(planes.has_half_turn, count), codes.AMBIGUOUS)
        angles[np.abs(angles) > LARGEST_ANGLE] = np.nan
        return Rotations(polished(start.matrices @ planes.turned(angles)), n), status
    result, status = Rotations(np.empty((count, 4)), n), blank_codes(count)
    itemwise(
        count,
        PASS_WORK,
        kernels.slerp,
        start.quaternions,
        end.quaternions,
        fractions,
        result.values,
        status,
    )
    if start.translations is None and end.translations is None:
        return result, status
    t = np.broadcast_to(fractions, count)[:, None]
    return result.moved_to((1 - t) * _translations(start) + t * _translations(end)), status


def power(rotations: Rotations, exponents: Array) -> tuple[Rotations, Codes]:
    """Rᵗ along the shortest path. A pose follows its screw, so that P² is P after P."""
    n = rotations.dimension
    identity = Rotations(np.eye(n)[None] if n > 3 else np.array([ONE]), n)
    result, status = slerp(identity, rotations.moved_to(None), exponents)
    # Both ways round a half turn end in the same place after a whole number of them.
    status[(status == codes.AMBIGUOUS) & (exponents == np.round(exponents))] = codes.OK
    if rotations.translations is None:
        return result, status
    return result.moved_to(_screw(rotations, rotations.translations, exponents[:, None])), status


def _screw(rotations: Rotations, translations: Array, t: Array) -> Array:
    """Along the axis the translation grows with t; across it, it follows the chord of a circle."""
    axis, angle = np.split(Format("axis_angle").write(rotations)[0], [3], axis=1)
    along = axis * np.sum(axis * translations, axis=1, keepdims=True)
    across, turn = translations - along, (t - 1) * angle / 2
    chord = t * np.sinc(t * angle / (2 * np.pi)) / np.sinc(angle / (2 * np.pi))
    swung = np.cos(turn) * across + np.sin(turn) * np.cross(axis, across)
    return np.asarray(t * along + chord * swung)


def between(u: Array, v: Array) -> tuple[Rotations, Codes]:
    """The shortest rotation that takes direction u to direction v. Neither may be zero."""
    count, n = _count(u, v), u.shape[1]
    if n <= 3:
        result, status = Rotations(np.empty((count, 4)), n), blank_codes(count)
        itemwise(count, PASS_WORK, kernels.between, in_space(u), in_space(v), result.values, status)
        return result, all_ok(count) if n == 2 else status
    u, v = np.broadcast_arrays(directions(u), directions(v))
    apart, together = norms(v - u), norms(v + u)
    across = _perpendicular(np.where((apart < together)[:, None], v - u, v + u), u)
    arbitrary = _perpendicular(np.eye(n)[np.abs(u).argmin(axis=1)], u)
    across = np.where(norms(across)[:, None] > HALF_TURN_MARGIN / 8, across, arbitrary)
    angles = 2 * np.arctan2(apart, together)[:, None]
    basis = np.zeros((count, n, 2))
    basis[:, :, 0], basis[:, :, 1] = u, directions(_perpendicular(across, u))
    status = code_where(together <= HALF_TURN_MARGIN, codes.AMBIGUOUS)
    return Rotations(Planes(basis, angles).turned(angles), n), status


def directions(vectors: Array) -> Array:
    scaled = vectors / units(vectors)
    return np.asarray(scaled / norms(scaled)[:, None])


def _perpendicular(vectors: Array, unit: Array) -> Array:
    return np.asarray(vectors - unit * np.sum(vectors * unit, axis=1, keepdims=True))


def relative_rotvecs(a: Array, b: Array) -> Array:
    """log(a⁻¹b) for quaternions."""
    rotvecs = np.empty((len(a), 3))
    kernels.relative_rotvecs(a, b, rotvecs)
    return rotvecs


def apply_cost(count: int, n: int) -> Cost:
    return Cost(count * n * n * _ENTRY_WORK)


def path_cost(count: int, n: int) -> Cost:
    """Beyond 3-D, a path from one rotation to another needs their planes."""
    return Cost(count * plane_work(n)) if n > 3 else FREE
