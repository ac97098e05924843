"""The residuals and the Jacobian of the hand-eye fit, A·X = W·B, for poses in pairs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ....kernels.calibration import hand_eye as kernels
from ...algebra.operations import apply
from ...foundations.groups import distinct_rows
from ...foundations.items import Argument, Array, Flags, Integers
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
_NO_POSITIONS = np.empty((0, 3))
# v @ _CROSS is the matrix, flattened, that takes the cross product with v from the left.
_CROSS = np.cross(np.eye(3), np.eye(3)[:, None]).reshape(3, 9)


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


class Guesses(NamedTuple):
    """The `Parameters` of several hand-eye fits, with quaternions for the rotations."""

    mounts: Array
    worlds: Array
    levers: Array
    origins: Array
    scales: Array

    @classmethod
    def of(cls, one: Parameters) -> "Guesses":
        turns = one.mount.quaternions, one.world.quaternions
        return cls(*turns, one.lever[None], one.origin[None], np.array([one.scale]))

    @classmethod
    def turning(cls, mounts: Rotations, worlds: Rotations) -> "Guesses":
        """With no translations."""
        zeros = np.zeros((len(mounts), 3))
        return cls(mounts.quaternions, worlds.quaternions, zeros, zeros, np.ones(len(mounts)))

    def take(self, chosen: Flags) -> "Guesses":
        return Guesses(*(each[chosen] for each in self))

    def one(self, k: int) -> Parameters:
        mount, world = (Rotations(each[k : k + 1], 3) for each in (self.mounts, self.worlds))
        return Parameters(mount, world, self.levers[k], self.origins[k], float(self.scales[k]))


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
        step = 1 + len(self) // count
        return self if step == 1 else self.take(np.arange(0, len(self), step))

    def originals(self) -> Integers:
        """For each pair, the first that equals it. An exact repeat is no new evidence."""
        parts = self.a.values, self.a.translations, self.b.values, self.b.translations
        numbers = np.hstack([part for part in parts if part is not None])
        if len(distinct_rows(numbers, np.array([0, len(self)]))) < len(self):
            _, firsts, copies = np.unique(numbers, True, True, axis=0)
            if len(firsts) >= MIN_PAIRS:
                return np.asarray(firsts[copies.ravel()])
        return np.arange(len(self))

    def errors(self, guesses: Guesses) -> Array:
        """A·X against W·B, in A's world, with the shape (guesses, pairs, blocks, 3)."""
        blocks = 1 if self.model == "rotation" else 2
        found = np.empty((len(guesses.scales), len(self), 3 * blocks))
        a, b = (_NO_POSITIONS if blocks == 1 else positions(each) for each in (self.a, self.b))
        kernels.errors(self.a.values, self.b.values, a, b, *guesses, found)
        return found.reshape(len(found), len(self), blocks, 3)

    def sizes(self, parameters: Parameters) -> Array:
        if self.model == "rotation":
            return np.ones(1)
        extent = self._extents[0] + abs(parameters.scale) * self._extents[1]
        return np.array([1.0, max(extent + np.abs(parameters.lever).max(), _LEAST_SIZE)])

    def residuals(self, parameters: Parameters) -> Residuals:
        errors = self.errors(Guesses.of(parameters))[0]
        return Residuals(errors, self.rows, self.sizes(parameters), self.motion)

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
        turned = parameters.scale * apply(parameters.world, positions(self.b))
        jacobians["world"][:, TRANSLATION] = (turned @ _CROSS).reshape(-1, 3, 3)
        jacobians["lever"] = jacobian(TRANSLATION, attitudes)
        jacobians["origin"] = jacobian(TRANSLATION, -np.eye(3))
        by_scale = jacobian(TRANSLATION, -turned[:, :, None])
        if self.model == "rigid":
            return Linearization(residuals, jacobians, held_scale=by_scale[..., 0])
        return Linearization(residuals, jacobians | {"scale": by_scale})

    @cached_property
    def _extents(self) -> list[float]:
        sizes = (np.abs(positions(each)).max(axis=1) for each in (self.a, self.b))
        return [float(np.median(each)) if len(each) else 0.0 for each in sizes]
