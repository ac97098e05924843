"""A·X = W·B, for poses in pairs or on two clocks."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....kernels.foundations import codes
from ...algebra.operations import apply, compose, invert, relative_rotvecs
from ...foundations.items import Array, Flags, Integers
from ...foundations.rotations import Rotations
from ...series.interpolation import Curve
from .clocks import clock_slopes
from .model import MOVES, TURNS, Guess, Linearized, Model, Residuals, Unknown

# Positions that are all zero still need a size, for their rounding.
_LEAST_SIZE = 1e-30


def taken(poses: Rotations, rows: Integers) -> Rotations:
    moves = None if poses.translations is None else poses.translations[rows]
    return Rotations(poses.values[rows], 3, moves)


def positions(poses: Rotations) -> Array:
    assert poses.translations is not None
    return poses.translations


def cross_matrices(vectors: Array) -> Array:
    """The matrices that take u to v × u."""
    return np.asarray(np.cross(np.eye(3), vectors[:, None]))


@dataclass(frozen=True)
class PosePairs:
    """Both sides hold quaternions, and translations unless the model is "rotation"."""

    a: Rotations
    b: Rotations
    model: Model
    rows: Integers
    speeds: Array

    @classmethod
    def of(cls, a: Rotations, b: Rotations, model: Model) -> "PosePairs":
        return cls(a, b, model, np.arange(len(a)), np.ones(len(a)))

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, chosen: Integers) -> "PosePairs":
        sides = taken(self.a, chosen), taken(self.b, chosen)
        return PosePairs(*sides, self.model, self.rows[chosen], self.speeds[chosen])

    def thinned(self, count: int) -> "PosePairs":
        return self.take(np.arange(0, len(self), 1 + len(self) // count))

    @cached_property
    def _reaches(self) -> tuple[float, float]:
        a, b = (float(np.median(np.abs(positions(each)).max(axis=1))) for each in (self.a, self.b))
        return a, b

    def differences(self, guess: Guess) -> Array:
        """A·X against W·B, in A's world."""
        turns_a, turns_b = self.a.moved_to(None), self.b.moved_to(None)
        seen, expected = compose(turns_a, guess.mount), compose(guess.world, turns_b)
        turns = relative_rotvecs(invert(seen).values, invert(expected).values)
        if self.model == "rotation":
            return turns[:, None]
        moves = apply(self.a, guess.lever[None]) - self._moved_b(guess) - guess.origin
        return np.stack([turns, moves], axis=1)

    def _moved_b(self, guess: Guess) -> Array:
        return guess.scale * apply(guess.world, positions(self.b))

    def residuals(self, guess: Guess) -> Residuals:
        sizes = [1.0]
        if self.model != "rotation":
            reach = self._reaches[0] + abs(guess.scale) * self._reaches[1]
            sizes.append(max(reach + np.abs(guess.lever).max(), _LEAST_SIZE))
        return Residuals(self.differences(guess), self.rows, np.array(sizes), self.speeds)

    def linearized(self, guess: Guess) -> Linearized:
        residuals, attitudes = self.residuals(guess), self.a.matrices

        def slope(kind: int, values: Array) -> Array:
            found = np.zeros((*residuals.values.shape, values.shape[-1]))
            found[:, kind] = values
            return found

        slopes: dict[Unknown, Array] = {
            "mount": slope(TURNS, attitudes),
            "world": slope(TURNS, -np.eye(3)),
        }
        if self.model != "rotation":
            moved = self._moved_b(guess)
            slopes["world"][:, MOVES] = cross_matrices(moved)
            slopes |= {"lever": slope(MOVES, attitudes), "origin": slope(MOVES, -np.eye(3))}
            if self.model == "similarity":
                slopes["scale"] = slope(MOVES, -moved[:, :, None])
        return Linearized(residuals, slopes)


@dataclass(frozen=True)
class PoseStreams:
    """One stream as a `curve`, read at the `times` of the `others`, on whose clock those are.

    `swapped` says that the curve is B. `period` is its usual step. The clocks' drift counts from
    B's time `origin`.
    """

    curve: Curve
    period: float
    times: Array
    others: Rotations
    speeds: Array
    swapped: bool
    model: Model
    free: tuple[Unknown, ...]
    origin: float
    rows: Integers

    def within(self, start: float, stop: float, count: int) -> "PoseStreams":
        """About so many of the pairs between these times."""
        rows = np.arange(*np.searchsorted(self.times, [start, stop]))
        return replace(self, rows=rows[:: 1 + len(rows) // count])

    def times_of_b(self, guess: Guess, rows: Integers) -> Array:
        if not self.swapped:
            return self.times[rows]
        times = self.times[rows] - guess.offset
        return times - guess.drift / (1 + guess.drift) * (times - self.origin)

    def _read(self, guess: Guess, rows: Integers) -> tuple[PosePairs, Flags]:
        times = self.times_of_b(guess, rows)
        if not self.swapped:
            times = times + guess.offset + guess.drift * (times - self.origin)
        found = self.curve.at(times)
        a, b = found.rotation, taken(self.others, rows)
        a, b = (b, a) if self.swapped else (a, b)
        return PosePairs(a, b, self.model, rows, self.speeds[rows]), found.status == codes.OK

    def pairs(self, guess: Guess) -> PosePairs:
        pairs, usable = self._read(guess, self.rows)
        return pairs if usable.all() else pairs.take(np.flatnonzero(usable))

    def residuals(self, guess: Guess) -> Residuals:
        pairs = self.pairs(guess)
        if len(pairs):
            return pairs.residuals(guess)
        return Residuals(np.empty((0, 1, 3)), pairs.rows, np.ones(1), pairs.speeds)

    def linearized(self, guess: Guess) -> Linearized:
        pairs = self.pairs(guess)

        def later(seconds: float) -> tuple[Array, Flags]:
            shifted, usable = self._read(replace(guess, offset=guess.offset + seconds), pairs.rows)
            return shifted.differences(guess), usable

        times = self.times_of_b(guess, pairs.rows) - self.origin
        return clock_slopes(pairs.linearized(guess), later, times, self.period, self.free)
