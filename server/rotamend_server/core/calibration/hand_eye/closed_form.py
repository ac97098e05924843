"""Shah's closed form for A·X = W·B (2013), for many weightings of the pairs at once."""

from dataclasses import dataclass, replace

import numpy as np

from ...algebra.formats import Format
from ...algebra.operations import compose
from ...foundations.items import EPSILON, Array, Flags, transposed
from ...foundations.rotations import Rotations
from ...projection.closest import closest_rotation
from ..tuning import TUNING
from .model import Guesses, PosePairs, positions

# On normal equations of about unit size. It keeps them solvable, and hides their rounding.
_RIDGE = 64 * EPSILON


def closed_forms(pairs: PosePairs, weights: Array) -> Guesses:
    """A guess from the rotations for each row of `weights`. Where those fix a turn of the world
    poorly, the positions give further guesses."""
    shares = weights / weights.sum(axis=1, keepdims=True)
    start = shah(kronecker_sums(pairs, shares))
    if pairs.model == "rotation":
        return start
    errors = replace(pairs, model="rotation").errors(start)
    noise = np.einsum("kn,knbi,knbi->k", shares, errors, errors) + TUNING.resolution**2
    fit = _TranslationFit.of(pairs, shares, noise)
    is_weak = fit.excitation < TUNING.weak_excitation * noise[:, None]
    found = [fit.completed(start)]
    if (still := is_weak[:, -1]).any():
        found.append(fit.take(still).with_any_turn(start.take(still)))
    if (hinged := is_weak[:, 0] & fit.gains.any(axis=1)).any():
        found.append(fit.take(hinged).with_turn_about_hinge(start.take(hinged)))
    return Guesses(*map(np.concatenate, zip(*found, strict=True))) if found[1:] else found[0]


def kronecker_sums(pairs: PosePairs, weights: Array) -> Array:
    """Σ w·A ⊗ B, for each row of `weights`."""
    a, b = pairs.a.matrices.reshape(-1, 9), pairs.b.matrices.reshape(-1, 9)
    sums = (a.T * weights[:, None]) @ b
    return np.asarray(sums.reshape(-1, 3, 3, 3, 3).swapaxes(2, 3).reshape(-1, 9, 9))


def shah(sums: Array) -> Guesses:
    """X and W that maximise Σ w·⟨A·X, W·B⟩, from the leading singular vectors of each sum.

    Turning about one axis leaves three of them tied, so each is tried, with both signs, and
    improved by taking W and X in turn as the chordal mean that the other implies.
    """

    def closest(rows: Array) -> Array:
        return closest_rotation(np.ascontiguousarray(rows).reshape(-1, 3, 3)).rotation.reshape(
            rows.shape
        )

    leading = transposed(np.linalg.eigh(transposed(sums) @ sums)[1])[:, :-4:-1]
    mounts = closest(np.concatenate([leading, -leading], axis=1))
    for _ in range(2):
        mounts = closest(closest(mounts @ transposed(sums)) @ sums)
    worlds = closest(mounts @ transposed(sums))
    best = np.arange(len(sums)), np.einsum("kci,kci->kc", worlds @ sums, mounts).argmax(axis=1)
    return Guesses.turning(
        *(Rotations(each[best].reshape(-1, 3, 3), 3) for each in (mounts, worlds))
    )


@dataclass(frozen=True)
class _TranslationFit:
    """The linear fit of the translations, for each row of `shares`.

    The columns of the lever arm's `jacobian` are orthogonal, as they go with the `axes` of the
    `excitation`. `gains` inverts that where it is more than noise.
    """

    pairs: PosePairs
    shares: Array
    mean_attitude: Array
    excitation: Array
    axes: Array
    gains: Array
    jacobian: Array

    @classmethod
    def of(cls, pairs: PosePairs, shares: Array, noise: Array) -> "_TranslationFit":
        attitudes = pairs.a.matrices
        mean = (shares @ attitudes.reshape(-1, 9)).reshape(-1, 3, 3)
        excitation, axes = np.linalg.eigh(np.eye(3) - transposed(mean) @ mean)
        is_seen = excitation > TUNING.least_excitation * noise[:, None]
        gains = is_seen / np.where(is_seen, excitation, 1.0)
        jacobian = (attitudes - mean[:, None]).reshape(len(shares), -1, 3) @ axes
        return cls(pairs, shares, mean, excitation, axes, gains, jacobian)

    def take(self, chosen: Flags) -> "_TranslationFit":
        parts = (
            self.shares,
            self.mean_attitude,
            self.excitation,
            self.axes,
            self.gains,
            self.jacobian,
        )
        return _TranslationFit(self.pairs, *(each[chosen] for each in parts))

    def completed(self, guesses: Guesses) -> Guesses:
        """With the translations and the scale that suit their rotations."""
        (a, a_mean), (b, b_mean) = self._centred(positions(self.pairs.a)), self._turned_b(guesses)
        scales = np.ones(len(a))
        if self.pairs.model == "similarity":
            scales = self._factors(b[..., None], a)[:, 0]
            scales[scales == 0] = 1.0
        wanted = (scales[:, None, None] * b - a).reshape(len(a), -1, 1)
        levers = self.axes @ self._along_axes(wanted)
        origins = (self.mean_attitude @ levers)[..., 0] + a_mean - scales[:, None] * b_mean
        return guesses._replace(levers=levers[..., 0], origins=origins, scales=scales)

    def with_any_turn(self, guesses: Guesses) -> Guesses:
        a, b = self._centred(positions(self.pairs.a))[0], self._turned_b(guesses)[0]
        turns = closest_rotation(transposed(a * self.shares[..., None]) @ b).rotation
        return self._turned(guesses, Rotations(turns, 3))

    def with_turn_about_hinge(self, guesses: Guesses) -> Guesses:
        a, b = self._centred(positions(self.pairs.a))[0], self._turned_b(guesses)[0]
        hinge = transposed(self.mean_attitude @ self.axes[..., :1])
        hinge /= np.linalg.norm(hinge, axis=2, keepdims=True)
        along = b @ transposed(hinge) * hinge
        parts = np.stack([b - along, np.cross(hinge, b), along], axis=-1)
        cosines, sines, _ = self._factors(parts, a).T
        turns = Format("rotvec").read(np.arctan2(sines, cosines)[:, None] * hinge[:, 0])
        return self._turned(guesses, turns)

    def _turned(self, guesses: Guesses, turns: Rotations) -> Guesses:
        """With the world turned so, and the mount following it at A's mean attitude."""
        attitudes = closest_rotation(self.mean_attitude).rotation
        own = Rotations(transposed(attitudes) @ turns.matrices @ attitudes, 3)
        mounts, worlds = Rotations(guesses.mounts, 3), Rotations(guesses.worlds, 3)
        return self.completed(Guesses.turning(compose(own, mounts), compose(turns, worlds)))

    def _centred(self, points: Array) -> tuple[Array, Array]:
        mean = self.shares[:, None] @ points
        return points - mean, mean[:, 0]

    def _turned_b(self, guesses: Guesses) -> tuple[Array, Array]:
        worlds = Rotations(guesses.worlds, 3).matrices
        return self._centred(positions(self.pairs.b) @ transposed(worlds))

    def _products(self, left: Array, right: Array) -> Array:
        """The weighted inner products of columns that have three rows for each pair."""
        return np.asarray(transposed(left) @ (right * self.shares.repeat(3, axis=1)[..., None]))

    def _along_axes(self, columns: Array) -> Array:
        """The lever arm that best explains each column."""
        return np.asarray(self.gains[..., None] * self._products(self.jacobian, columns))

    def _factors(self, parts: Array, wanted: Array) -> Array:
        """By which the `parts` best give the points `wanted`, with the help of a lever arm."""
        parts, wanted = (
            parts.reshape(len(parts), -1, parts.shape[-1]),
            wanted.reshape(len(parts), -1, 1),
        )
        sizes = np.sqrt(np.diagonal(self._products(parts, parts), 0, 1, 2))
        sizes = np.where(sizes > 0, sizes, 1.0)
        rest = (parts - self.jacobian @ self._along_axes(parts)) / sizes[:, None]
        normal = self._products(rest, rest) + _RIDGE * np.eye(parts.shape[-1])
        return np.asarray(np.linalg.solve(normal, self._products(rest, wanted))[..., 0] / sizes)
