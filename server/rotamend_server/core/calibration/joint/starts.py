"""A first guess for pairs of poses, from closed forms on all of them and on sampled subsets."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...algebra.formats import Format
from ...algebra.operations import apply, compose
from ...foundations.cancellation import checkpoint
from ...foundations.items import Array
from ...foundations.rotations import Rotations
from ...projection.closest import closest_rotation
from ..fitting import LEAST_SWING, closed_form
from .model import Guess
from .poses import PosePairs, positions
from .solver import Loss

# Guesses are compared on about this many pairs.
START_PAIRS = 200
# With 40% of the pairs wrong, one of this many subsets of this size is right 99 times in 100.
_SUBSETS, _SUBSET_SIZE = 32, 4
# The subset that is best so far is widened to its inliers this many times.
_WIDENINGS = 2
# An axis is weak if it swings by less than this many times the squared error. The turn about it is
# then worth finding from the positions.
_WEAK_SWING = 100.0
_ROUNDING = 1e-12


def best_start(pairs: PosePairs, *, subsets: int = _SUBSETS) -> tuple[Guess, Loss]:
    """The same for the same pairs."""
    pairs, rng = pairs.thinned(START_PAIRS), np.random.default_rng(0)

    def judged(part: PosePairs, weights: Array) -> Iterator[tuple[Guess, Loss]]:
        for guess in _closed_forms(part, weights):
            yield guess, Loss.of(pairs.residuals(guess))

    found = list(judged(pairs, np.ones(len(pairs))))
    for _ in range(subsets if len(pairs) > _SUBSET_SIZE + 1 else 0):
        checkpoint()
        chosen = rng.choice(len(pairs), _SUBSET_SIZE, replace=False)
        found += judged(pairs.take(chosen), np.ones(_SUBSET_SIZE))
    best = min(found, key=lambda each: each[1].score)
    for _ in range(_WIDENINGS):
        best = min(judged(pairs, best[1].weights), key=lambda each: each[1].score)
    return best


def _closed_forms(pairs: PosePairs, weights: Array) -> Iterator[Guess]:
    """From the rotations. Where those fix a turn of the world poorly, the positions give more."""
    shares, attitudes = weights / weights.sum(), pairs.a.matrices
    guess = Guess(*closed_form(pairs.a, pairs.b, weights))
    if pairs.model == "rotation":
        yield guess
        return
    turns = replace(pairs, model="rotation").differences(guess)[:, 0]
    mean = np.tensordot(shares, attitudes, 1)
    swings, axes = np.linalg.eigh(np.eye(3) - mean.T @ mean)
    noise = shares @ np.sum(turns**2, axis=1) + _ROUNDING
    levers = (attitudes - mean) @ axes[:, swings > LEAST_SWING * noise]
    yield _placed(pairs, guess, shares, levers, axes)

    a, b = (positions(each) - shares @ positions(each) for each in (pairs.a, pairs.b))
    b = apply(guess.world, b)
    if swings[-1] < _WEAK_SWING * noise:
        turn = Rotations(closest_rotation(((a.T * shares) @ b)[None]).rotation, 3)
        yield _placed(pairs, _turned(guess, turn, mean), shares, levers, axes)
    if swings[0] < _WEAK_SWING * noise and swings[-1] > LEAST_SWING * noise:
        axis = mean @ axes[:, 0] / np.linalg.norm(mean @ axes[:, 0])
        along = np.outer(b @ axis, axis)
        parts = np.stack([b - along, np.cross(axis, b), along], axis=2)
        cosine, sine, _ = _solved(np.concatenate([parts, -levers], axis=2), a, shares)[:3]
        turn = Format("rotvec").read(np.arctan2(sine, cosine) * axis[None])
        yield _placed(pairs, _turned(guess, turn, mean), shares, levers, axes)


def _turned(guess: Guess, turn: Rotations, attitude: Array) -> Guess:
    """With the world turned so, and the mount following it at this mean attitude of A."""
    usual = closest_rotation(attitude[None]).rotation
    own = Rotations(usual.swapaxes(1, 2) @ turn.matrices @ usual, 3)
    return Guess(compose(own, guess.mount), compose(turn, guess.world))


def _placed(pairs: PosePairs, guess: Guess, shares: Array, levers: Array, axes: Array) -> Guess:
    """With the translations that fit these rotations. `levers` has the last of the `axes` only."""
    a, b = positions(pairs.a), apply(guess.world, positions(pairs.b))
    a_apart, b_apart, scale = a - shares @ a, b - shares @ b, 1.0
    if pairs.model == "similarity":
        scale = _solved(np.concatenate([b_apart[:, :, None], -levers], axis=2), a_apart, shares)[0]
        scale = float(scale) or 1.0
    along = _solved(levers, scale * b_apart - a_apart, shares)
    lever = axes[:, 3 - len(along) :] @ along
    origin = shares @ (apply(pairs.a, lever[None]) - scale * b)
    return replace(guess, lever=lever, origin=origin, scale=scale)


def _solved(design: Array, wanted: Array, shares: Array) -> Array:
    """Weighted least squares, for columns of any sizes."""
    roots = np.sqrt(shares)[:, None]
    columns = (design * roots[:, :, None]).reshape(wanted.size, design.shape[2])
    sizes = np.linalg.norm(columns, axis=0)
    sizes[sizes == 0] = 1
    return np.asarray(
        np.linalg.lstsq(columns / sizes, (wanted * roots).ravel(), rcond=1e-9)[0] / sizes
    )
