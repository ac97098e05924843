"""The search for the offset, and the refinement of all the unknowns."""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from ..algebra.formats import Format
from ..algebra.operations import compose
from ..foundations.cancellation import checkpoint
from ..foundations.evidence import UNKNOWN_VARIANCE
from ..foundations.items import Array, Flags
from ..foundations.rotations import Rotations
from ..projection.closest import closest_rotation
from .loss import Guess, Loss
from .pairing import MIN_PAIRS, Pairing, Pairs

# The lowest and the highest offset allowed. If they are equal, the offset is fixed.
Window: TypeAlias = tuple[float, float]

# The search compares offsets on about this many pairs.
SEARCH_PAIRS = 1000
# The sensors turn by about this many radians from one offset of the grid to the next.
_GRID_TURN = 0.05
# Slow motion still gets a fair grid, and a wide search stays within seconds.
_LEAST_GRID, _LARGEST_GRID = 41, 2001
# This many of the grid's minima are refined, to see whether one rivals the best.
_RIVALS = 3
# A good start converges in under ten.
_MAX_STEPS = 50
# A refinement has converged once a step is this share of the error.
_SETTLED = 1e-4
# An axis must swing by more than this many times the squared error, which noise alone nearly gives.
LEAST_SWING = 1.5
# Two estimates of the angular velocity must agree by this many standard deviations of chance, or,
# among few pairs, by this correlation.
_RATE_DEVIATIONS, _RATE_CORRELATION = 6, 0.9
# Angles, swings and squared rates under these are rounding.
_ROUNDING, _LEAST_SIGNAL = 1e-14, 1e-16


@dataclass(frozen=True)
class Fit:
    """`swings` says how far each of `axes` swings, as a variance, in ascending order.

    The offset's own error moves the mount by `offset_lever` times the noise.
    """

    guess: Guess
    pairs: Pairs
    residuals: Array
    loss: Loss
    swings: Array
    axes: Array
    covariance: Array
    offset_lever: Array
    offset_known: bool
    converged: bool = False
    rivalled: bool = False

    @property
    def has_still_axis(self) -> bool:
        return bool(_is_still(self.swings, self.loss.rms)[0])


def best_fit(pairing: Pairing, window: Window) -> Fit:
    """A grid of offsets, each with X and W in closed form, gives the start. Gauss–Newton steps on a
    Geman–McClure loss then refine all three.
    """
    thinned = replace(pairing, limit=SEARCH_PAIRS)
    starts, step = _search(thinned, window)
    refined = (_refine(thinned, start, window, step) for start in starts)
    winner, *others = sorted(refined, key=lambda fit: fit.loss.score)
    fit = winner if pairing.limit else _refine(pairing, winner.guess, window, step)
    rivalled = any(
        other.loss.rivals(winner.loss) and abs(other.guess.offset - fit.guess.offset) > 2 * step
        for other in others
    )
    return replace(fit, rivalled=rivalled)


def _is_still(swings: Array, rms: float) -> Flags:
    """Which axes swing no more than the noise, so that the mount's turn about them is unknown."""
    return swings <= LEAST_SWING * rms**2 + _ROUNDING


def quick_fit(pairs: Pairs, offset: float) -> tuple[Guess, Loss]:
    """The closed form, and again with the weights that it gives."""
    weights = np.ones(len(pairs.times))
    for _ in range(2):
        guess = Guess(*closed_form(pairs.dense, pairs.sparse, weights), offset)
        loss = Loss.of(guess.residuals(pairs), pairs)
        weights = loss.weights
    return guess, loss


def _search(pairing: Pairing, window: Window) -> tuple[list[Guess], float]:
    """The best few local minima on a grid fine enough for the motion, and the grid's step."""
    low, high = pairing.offset_range(*window)
    wanted = (high - low) * pairing.typical_speed / _GRID_TURN
    size = int(np.clip(wanted, _LEAST_GRID, _LARGEST_GRID)) if high > low else 1
    offsets, guesses, scores = np.linspace(low, high, size), {}, np.full(size + 2, np.inf)
    for k, offset in enumerate(offsets.tolist()):
        checkpoint()
        pairs = pairing.at(offset)
        if len(pairs.times) >= MIN_PAIRS:
            guesses[k], loss = quick_fit(pairs, offset)
            scores[k + 1] = loss.score
    if not guesses:
        raise pairing.refusal(f"share fewer than {MIN_PAIRS} samples")
    minima = [k for k in guesses if scores[k + 1] <= min(scores[k], scores[k + 2])]
    minima.sort(key=lambda k: (round(scores[k + 1], 9), abs(offsets[k])))
    return [guesses[k] for k in minima[:_RIVALS]], (high - low) / max(size - 1, 1)


def closed_form(
    side_a: Rotations, side_b: Rotations, weights: Array
) -> tuple[Rotations, Rotations]:
    """X and W that maximise Σ w·⟨A·X, W·B⟩, from its leading singular vectors (Shah 2013).

    Turning about one axis leaves three of them tied, so each is tried, with both signs, and
    improved by taking W and X in turn as the chordal mean that the other implies.
    """
    a, b = side_a.matrices.reshape(-1, 9), side_b.matrices.reshape(-1, 9)
    coupling = ((a.T * weights) @ b).reshape(3, 3, 3, 3).transpose(0, 2, 1, 3).reshape(9, 9)
    leading = np.linalg.svd(coupling)[2][:3]

    def closest(rows: Array) -> Array:
        return closest_rotation(rows.reshape(-1, 3, 3)).rotation.reshape(-1, 9)

    mounts = closest(np.vstack([leading, -leading]))
    for _ in range(2):
        mounts = closest(closest(mounts @ coupling.T) @ coupling)
    worlds = closest(mounts @ coupling.T)
    best = np.sum((worlds @ coupling) * mounts, axis=1).argmax()
    return Rotations(mounts[best].reshape(1, 3, 3), 3), Rotations(worlds[best].reshape(1, 3, 3), 3)


def _refine(pairing: Pairing, guess: Guess, window: Window, stride: float) -> Fit:
    """`stride` bounds each change of the offset, and halves whenever the change turns back."""
    previous = 0.0
    for _ in range(_MAX_STEPS):
        checkpoint()
        fit, turn_mount, turn_world, shift = _step(pairing, guess, window, stride)
        stride = min(stride, abs(previous)) / 2 if shift * previous < 0 else stride
        previous = shift
        change = max(
            np.abs(turn_mount).max(), np.abs(turn_world).max(), abs(shift) * pairing.typical_speed
        )
        if change <= _SETTLED * fit.loss.rms + _ROUNDING:
            return replace(fit, converged=True)
        if len(pairing.at(guess.offset + shift).times) < MIN_PAIRS:
            break
        turns = Format("rotvec").read(np.stack([turn_mount, turn_world]))
        guess = Guess(
            compose(turns[:1], guess.mount), compose(turns[1:], guess.world), guess.offset + shift
        )
    return fit


def _step(
    pairing: Pairing, guess: Guess, window: Window, stride: float
) -> tuple[Fit, Array, Array, float]:
    """Judge a guess, and find the change in X, W and the offset that improves it.

    A residual changes by A·x − w + ω·τ. Removing weighted means eliminates w.
    """
    pairs = pairing.at(guess.offset)
    residuals = guess.residuals(pairs)
    loss = Loss.of(residuals, pairs)
    weights, rms = loss.weights, loss.rms
    shares, attitudes = weights / weights.sum(), pairs.dense.matrices
    mean_attitude = np.tensordot(shares, attitudes, 1)
    levers = (attitudes - mean_attitude).reshape(-1, 3)
    weighted_levers = levers.T * np.repeat(shares, 3)
    swings, axes = np.linalg.eigh(weighted_levers @ levers)
    still = _is_still(swings, rms)
    inverse = (axes * np.where(still, 0.0, 1 / np.maximum(swings, _ROUNDING))) @ axes.T

    def explain(values: Array) -> tuple[Array, Array, Array]:
        """The x and w with A·x − w closest to the values, and what they leave."""
        mean = shares @ values
        x = inverse @ (weighted_levers @ values.ravel())
        return x, mean_attitude @ x - mean, values - mean - (levers @ x).reshape(-1, 3)

    def mean_dot(u: Array, v: Array) -> float:
        return float(shares @ np.einsum("ij,ij->i", u, v))

    x, w, left = explain(residuals)
    variance = rms**2 / 3 / weights.sum()
    covariance = variance * inverse + UNKNOWN_VARIANCE * (axes * still) @ axes.T
    shift, known, lever = 0.0, False, np.zeros(3)
    if window[0] < window[1]:
        # Noise in one estimate of ω would pass for motion, and pull the offset towards the middle
        # between samples. The product of two estimates from other samples does neither.
        near, far = pairing.world_rates(pairs, guess.offset)
        (x_rate, w_rate, near), (_, _, far) = explain(near), explain(far)
        signal, power = mean_dot(near, far), np.sqrt(mean_dot(near, near) * mean_dot(far, far))
        known = (
            signal > min(_RATE_DEVIATIONS / np.sqrt(len(weights)), _RATE_CORRELATION) * power
            and signal > rms**2 + _LEAST_SIGNAL
        )
        if known:
            wanted = np.clip(-mean_dot(far, left) / signal, -stride, stride)
            shift = float(np.clip(guess.offset + wanted, *window) - guess.offset)
            x, w = x + shift * x_rate, w + shift * w_rate
            lever = np.sqrt(mean_dot(far, far)) / signal * x_rate
            covariance += variance * np.outer(lever, lever)
    fit = Fit(guess, pairs, residuals, loss, swings, axes, covariance, lever, bool(known))
    return fit, -x, -w, shift
