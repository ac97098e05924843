"""The mounting rotation and clock offset between two rigidly joined orientation sensors."""

from dataclasses import dataclass, replace

import numpy as np

from ..kernels import codes
from .algebra import compose, invert
from .alignment import UNKNOWN_VARIANCE, signed
from .formats import Format
from .interpolation import relative_rotvecs
from .items import Array, Flags
from .pacing import checkpoint
from .pairing import MIN_PAIRS, Pairing, Pairs, quantile_in_motion
from .projection import closest_rotation
from .rotations import Rotations
from .timeline import Times

MAX_GRID = 2001
SEARCH_PAIRS = 1000
MAX_STEPS = 50
_RIVALS = 3
# Residuals below this many radians count as equally good when offsets are compared.
_RESOLUTION = 1e-3


@dataclass(frozen=True)
class Calibration:
    rotation: Rotations
    world_rotation: Rotations
    time_offset: float
    rms_error: float
    weak_axis: Array
    covariance: Array
    status: int


@dataclass(frozen=True)
class _Guess:
    """X, W and the offset in dense(t + offset)·X = W·sparse(t)."""

    mount: Rotations
    world: Rotations
    offset: float

    def residuals(self, pairs: Pairs) -> Array:
        """As rotation vectors in the dense stream's world frame."""
        seen, expected = compose(pairs.dense, self.mount), compose(self.world, pairs.sparse)
        return relative_rotvecs(invert(seen).values, invert(expected).values)


@dataclass(frozen=True)
class _Loss:
    """How well a guess fits. `error` and `motion` are logarithms of squared angles."""

    weights: Array
    rms: float
    error: float
    motion: float

    @classmethod
    def of(cls, residuals: Array, pairs: Pairs) -> "_Loss":
        squares = np.einsum("ij,ij->i", residuals, residuals)
        # The median of Gaussian errors, from a lower quantile that more glitches leave alone.
        low = max(float(np.quantile(squares, 0.3)), quantile_in_motion(squares, pairs.speeds, 0.3))
        usual = 1.66 * low
        weights = (1 + squares / (16 * usual + 1e-26)) ** -2
        mean_attitude = np.tensordot(weights / weights.sum(), pairs.dense.matrices, 1)
        motion = np.log(abs(3 - np.sum(mean_attitude**2)) + _RESOLUTION**2)
        rms = np.sqrt(np.mean(squares[squares <= 25 * usual]))
        return cls(
            weights, float(rms), float(np.mean(np.log(squares + _RESOLUTION**2))), float(motion)
        )

    @property
    def score(self) -> float:
        """Lower is better. An overlap that is brief or still fits anything, so it scores badly."""
        return self.error - self.motion + 100 / len(self.weights)

    def rivals(self, best: "_Loss") -> bool:
        margin = 0.05 + 3 / np.sqrt(len(best.weights))
        return bool(self.error < best.error + margin and self.score < best.score + 1)


@dataclass(frozen=True)
class _Fit:
    guess: _Guess
    loss: _Loss
    spread: Array  # How far each of `axes` swings, as a variance; ascending.
    axes: Array
    covariance: Array
    offset_known: bool
    converged: bool


def calibrate(
    times_a: Times, a: Rotations, times_b: Times, b: Rotations, max_offset: float
) -> Calibration:
    """Solve R_a(t + offset)·X = W·R_b(t) for X, W and an offset within ±max_offset seconds.

    A grid of offsets, each with X and W in closed form, gives the start. Gauss–Newton steps on a
    Geman–McClure loss then refine all three.
    """
    pairing = Pairing.of(times_a, a, times_b, b)
    thinned = replace(pairing, limit=SEARCH_PAIRS)
    starts, step = _search(thinned, max_offset)
    refined = (_refine(thinned, start, max_offset, step) for start in starts)
    winner, *others = sorted(refined, key=lambda fit: fit.loss.score)
    fit = _refine(pairing, winner.guess, max_offset, step)
    rivalled = any(
        other.loss.rivals(winner.loss) and abs(other.guess.offset - fit.guess.offset) > 2 * step
        for other in others
    )

    at_edge = max_offset > 0 and abs(fit.guess.offset) >= max_offset
    unexplained = fit.loss.rms**2 > 0.05 * fit.spread[-1]
    status = codes.NOT_CONVERGED if at_edge or unexplained or not fit.converged else codes.OK
    if _is_still(fit.spread, fit.loss.rms)[0] or (
        max_offset > 0 and (rivalled or not fit.offset_known)
    ):
        status = codes.AMBIGUOUS

    guess, axis, covariance = fit.guess, fit.axes[:, 0], fit.covariance
    if pairing.swapped:
        guess = _Guess(invert(guess.mount), invert(guess.world), -guess.offset)
        into_a = guess.mount.matrices[0]
        axis, covariance = into_a @ axis, into_a @ covariance @ into_a.T
    weak_axis, covariance = signed(axis[None].copy())[0], (covariance + covariance.T) / 2
    return Calibration(
        guess.mount, guess.world, guess.offset + 0.0, fit.loss.rms, weak_axis, covariance, status
    )


def _is_still(spread: Array, rms: float) -> Flags:
    """Which axes swing no more than the noise, so that the mount's turn about them is unknown."""
    return spread <= 1.5 * rms**2 + 1e-14


def _search(pairing: Pairing, max_offset: float) -> tuple[list[_Guess], float]:
    """The best few local minima on a grid fine enough for the motion, and the grid's step."""
    low, high = pairing.offset_range(max_offset)
    size = (
        int(np.clip((high - low) * pairing.typical_speed / 0.05, 41, MAX_GRID)) if high > low else 1
    )
    offsets, guesses, scores = np.linspace(low, high, size), {}, np.full(size + 2, np.inf)
    for k, offset in enumerate(offsets.tolist()):
        checkpoint()
        pairs = pairing.at(offset)
        weights = np.ones(len(pairs.times))
        for _ in range(2 if len(weights) >= MIN_PAIRS else 0):
            guesses[k] = _Guess(*_closed_form(pairs, weights), offset)
            loss = _Loss.of(guesses[k].residuals(pairs), pairs)
            weights, scores[k + 1] = loss.weights, loss.score
    if not guesses:
        raise pairing.refusal(f"share fewer than {MIN_PAIRS} samples")
    minima = [k for k in guesses if scores[k + 1] <= min(scores[k], scores[k + 2])]
    minima.sort(key=lambda k: (round(scores[k + 1], 9), abs(offsets[k])))
    return [guesses[k] for k in minima[:_RIVALS]], (high - low) / max(size - 1, 1)


def _closed_form(pairs: Pairs, weights: Array) -> tuple[Rotations, Rotations]:
    """X and W that maximise Σ w·⟨A·X, W·B⟩, from its leading singular vectors (Shah 2013).

    Turning about one axis leaves three of them tied, so each is tried, with both signs, and
    improved by taking W and X in turn as the chordal mean that the other implies.
    """
    a, b = pairs.dense.matrices.reshape(-1, 9), pairs.sparse.matrices.reshape(-1, 9)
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


def _refine(pairing: Pairing, guess: _Guess, max_offset: float, stride: float) -> _Fit:
    """`stride` bounds each change of the offset, and halves whenever the change turns back."""
    previous = 0.0
    for _ in range(MAX_STEPS):
        checkpoint()
        fit, turn_mount, turn_world, shift = _step(pairing, guess, max_offset, stride)
        stride = min(stride, abs(previous)) / 2 if shift * previous < 0 else stride
        previous = shift
        change = max(
            np.abs(turn_mount).max(), np.abs(turn_world).max(), abs(shift) * pairing.typical_speed
        )
        if change <= 1e-4 * fit.loss.rms + 1e-14:
            return replace(fit, converged=True)
        if len(pairing.at(guess.offset + shift).times) < MIN_PAIRS:
            break
        turns = Format("rotvec").read(np.stack([turn_mount, turn_world]))
        guess = _Guess(
            compose(turns[:1], guess.mount), compose(turns[1:], guess.world), guess.offset + shift
        )
    return fit


def _step(
    pairing: Pairing, guess: _Guess, max_offset: float, stride: float
) -> tuple[_Fit, Array, Array, float]:
    """Judge a guess, and find the change in X, W and the offset that improves it.

    A residual changes by A·x − w + ω·τ. Removing weighted means eliminates w.
    """
    pairs = pairing.at(guess.offset)
    residuals = guess.residuals(pairs)
    loss = _Loss.of(residuals, pairs)
    weights, rms = loss.weights, loss.rms
    shares, attitudes = weights / weights.sum(), pairs.dense.matrices
    mean_attitude = np.tensordot(shares, attitudes, 1)
    levers = (attitudes - mean_attitude).reshape(-1, 3)
    weighted_levers = levers.T * np.repeat(shares, 3)
    spread, axes = np.linalg.eigh(weighted_levers @ levers)
    still = _is_still(spread, rms)
    inverse = (axes * np.where(still, 0.0, 1 / np.maximum(spread, 1e-14))) @ axes.T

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
    shift, known = 0.0, False
    if max_offset > 0:
        # Noise in one estimate of ω would pass for motion, and pull the offset towards the middle
        # between samples. The product of two estimates from other samples does neither.
        near, far = pairing.world_rates(pairs, guess.offset)
        (x_rate, w_rate, near), (_, _, far) = explain(near), explain(far)
        signal, power = mean_dot(near, far), np.sqrt(mean_dot(near, near) * mean_dot(far, far))
        known = signal > min(6 / np.sqrt(len(weights)), 0.9) * power and signal > rms**2 + 1e-16
        if known:
            wanted = np.clip(-mean_dot(far, left) / signal, -stride, stride)
            shift = float(np.clip(guess.offset + wanted, -max_offset, max_offset) - guess.offset)
            x, w = x + shift * x_rate, w + shift * w_rate
            covariance += variance * mean_dot(far, far) / signal**2 * np.outer(x_rate, x_rate)
    return _Fit(guess, loss, spread, axes, covariance, known, False), -x, -w, shift
