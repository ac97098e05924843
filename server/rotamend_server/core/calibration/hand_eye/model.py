"""The residuals and the Jacobian of the hand-eye fit, A·X = W·B, for poses in pairs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from ...algebra.operations import apply, compose, invert, relative_rotvecs
from ...foundations.error_bounds import without_repeats
from ...foundations.items import Argument, Array, Integers
from ...foundations.rotations import Rotations
from ...foundations.timeline import refuse_where
from ..engine.problem import ROTATION, TRANSLATION, Linearization, Parameter, Parameters, Residuals
from ..engine.result import Calibration
from ..tuning import MIN_PAIRS

Model: TypeAlias = Literal["rotation", "rigid", "similarity"]

# Positions that are all zero still need a size, for their rounding.
_LEAST_SIZE = 1e-30
# The squares of larger positions, and their products, would overflow.
_LARGEST_POSITION = 1e30


def positions(poses: Rotations) -> Array:
    assert poses.translations is not None
    return poses.translations


def centred(poses: Rotations, model: Model, field: Argument) -> tuple[Rotations, Array]:
    """As quaternions, and with positions about their median if the model has any."""
    if model == "rotation":
        return Rotations(poses.quaternions, 3), np.zeros(3)
    points = positions(poses)
    is_far = np.abs(points).max(axis=1) > _LARGEST_POSITION
    refuse_where(is_far, "out_of_range", field, "has a position too large to compute with")
    centre = np.median(points, axis=0) if len(points) else np.zeros(3)
    return Rotations(poses.quaternions, 3, points - centre), centre


def uncentred(found: Calibration, centre_a: Array, centre_b: Array) -> Calibration:
    if found.lever is None:
        return found
    world = found.world_rotation
    moved = found.lever.scale * apply(world.moved_to(None), centre_b[None])
    return replace(found, world_rotation=world.moved_to(positions(world) + centre_a - moved))


@dataclass(frozen=True)
class PosePairs:
    """A and B hold quaternions, and translations unless the model is "rotation"."""

    a: Rotations
    b: Rotations
    model: Model
    rows: Integers
    motion: Array

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, chosen: Integers) -> "PosePairs":
        a, b = self.a[chosen], self.b[chosen]
        return PosePairs(a, b, self.model, self.rows[chosen], self.motion[chosen])

    def thinned(self, count: int) -> "PosePairs":
        return self.take(np.arange(0, len(self), 1 + len(self) // count))

    def originals(self) -> Integers:
        """For each pair, the first that equals it. An exact repeat is no new evidence."""
        parts = self.a.values, self.a.translations, self.b.values, self.b.translations
        numbers = np.hstack([part for part in parts if part is not None])
        if not without_repeats(numbers, np.ones(len(self)), np.array([0, len(self)])).all():
            _, firsts, copies = np.unique(numbers, True, True, axis=0)
            if len(firsts) >= MIN_PAIRS:
                return np.asarray(firsts[copies.ravel()])
        return np.arange(len(self))

    def errors(self, parameters: Parameters) -> Array:
        """A·X against W·B, in A's world."""
        seen = compose(self.a.moved_to(None), parameters.mount)
        expected = compose(parameters.world, self.b.moved_to(None))
        rotation = relative_rotvecs(invert(seen).values, invert(expected).values)
        if self.model == "rotation":
            return rotation[:, None]
        translation = apply(self.a, parameters.lever[None]) - self._turned_b(parameters)
        return np.stack([rotation, translation - parameters.origin], axis=1)

    def residuals(self, parameters: Parameters) -> Residuals:
        sizes = [1.0]
        if self.model != "rotation":
            extent = self._extents[0] + abs(parameters.scale) * self._extents[1]
            sizes.append(max(extent + np.abs(parameters.lever).max(), _LEAST_SIZE))
        return Residuals(self.errors(parameters), self.rows, np.array(sizes), self.motion)

    def linearize(self, parameters: Parameters) -> Linearization:
        """The Jacobian of the hand-eye fit. The model chooses which parameters have one."""
        residuals, attitudes = self.residuals(parameters), self.a.matrices

        def jacobian(block: int, values: Array) -> Array:
            found = np.zeros((*residuals.values.shape, values.shape[-1]))
            found[:, block] = values
            return found

        jacobians: dict[Parameter, Array] = {
            "mount": jacobian(ROTATION, attitudes),
            "world": jacobian(ROTATION, -np.eye(3)),
        }
        if self.model == "rotation":
            return Linearization(residuals, jacobians)
        turned = self._turned_b(parameters)
        jacobians["world"][:, TRANSLATION] = np.cross(np.eye(3), turned[:, None])
        jacobians["lever"] = jacobian(TRANSLATION, attitudes)
        jacobians["origin"] = jacobian(TRANSLATION, -np.eye(3))
        by_scale = jacobian(TRANSLATION, -turned[:, :, None])
        if self.model == "rigid":
            return Linearization(residuals, jacobians, held_scale=by_scale[..., 0])
        return Linearization(residuals, jacobians | {"scale": by_scale})

    def _turned_b(self, parameters: Parameters) -> Array:
        return parameters.scale * apply(parameters.world, positions(self.b))

    @cached_property
    def _extents(self) -> list[float]:
        sizes = (np.abs(positions(each)).max(axis=1) for each in (self.a, self.b))
        return [float(np.median(each)) if len(each) else 0.0 for each in sizes]
