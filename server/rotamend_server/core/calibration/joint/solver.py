"""Gauss–Newton steps on all the unknowns at once, with a robust loss and a noise for each kind."""

from dataclasses import dataclass, replace

import numpy as np

from ...foundations.cancellation import checkpoint
from ...foundations.items import EPSILON, Array, Flags
from ..pairing import MIN_PAIRS, quantile_in_motion
from .model import MOVES, NUISANCES, TURNS, Guess, Linearized, Problem, Residuals, Unknown

# An error under this share of the numbers' size counts as that much, so exact data has no glitches
# and neither kind outweighs the other by more than rounding allows.
_RESOLUTION = 1e-6
# A pair's weight falls to a half at the first of these many usual errors, and at the second it is a
# glitch. Below the first the weights are nearly even, as few pairs have none to spare.
_HALF_WEIGHT, _GLITCH = 4.5, 6.0
# The fit absorbs much of a few pairs' errors, as if this many of them had none.
_ABSORBED_PAIRS = 3.0
# Noise in the poses passes for motion. In units in which that is about 1 for each pair, an unknown
# needs this much to count as determined.
_LEAST_SIGNAL = 4.5
# In seconds. A motion that takes longer to stand out from the noise fixes no clock.
_LONGEST_UNIT = 1.0
# It is undetermined if it has this share in a direction that is.
_LEAK = 0.03
# With fewer degrees of freedom than this, a kind's noise could shrink to nothing while the other's
# grew. It is then estimated only in this many steps.
_AMPLE_FREEDOM, _FIRST_STEPS = 6.0, 2
# A good start converges in under twenty. A step has settled once it is this share of the noise.
_MAX_STEPS, _SETTLED = 80, 1e-3
# A step that takes back this share of the last one swings.
_SWING = 0.5
# Exact data goes on to this many more steps, to reach rounding.
_POLISHING_STEPS = 2


@dataclass(frozen=True)
class Loss:
    """`usual` is a robust mean square of each kind's residuals."""

    usual: Array
    weights: Array
    inliers: Flags

    @classmethod
    def of(cls, residuals: Residuals) -> "Loss":
        squares, count = squares_of(residuals), len(residuals.rows)
        # Three pairs can be fitted by chance, so the median is taken among the others.
        rank = min((count + MIN_PAIRS) // 2, count - 1)
        usual = np.partition(squares, rank, axis=0)[rank]
        if np.ptp(residuals.speeds):
            moving = [quantile_in_motion(each, residuals.speeds, 0.5) for each in squares.T]
            usual = np.maximum(usual, moving)
        usual = usual + (_RESOLUTION * residuals.sizes) ** 2
        worst = (squares / usual).max(axis=1) / (1 + _ABSORBED_PAIRS / max(count - MIN_PAIRS, 1))
        inliers = worst <= _GLITCH**2
        return cls(
            usual, inliers / (1 + (np.minimum(worst, _GLITCH**2) / _HALF_WEIGHT**2) ** 3), inliers
        )

    @property
    def score(self) -> float:
        """Lower is better."""
        return float(np.log(self.usual).sum())


def squares_of(residuals: Residuals) -> Array:
    return np.asarray(np.einsum("nki,nki->nk", residuals.values, residuals.values))


@dataclass(frozen=True)
class Fit:
    """A guess, judged. `jacobian` has a column for each number of each unknown, at its `places`.

    `variances` are those of one number of each kind. With weights that add up to 1, the covariance
    of the unknowns is `inverse` over the number of pairs. `open_directions` are unit columns, in
    `units`, along which the data say nothing. `leverages` count the unknowns that each kind fixes.
    """

    guess: Guess
    residuals: Residuals
    loss: Loss
    jacobian: Array
    places: dict[Unknown, slice]
    variances: Array
    inverse: Array
    open_directions: Array
    leverages: Array
    converged: bool = False

    def openness(self, name: Unknown) -> Array:
        """An orthonormal row for each direction in which this unknown is undetermined."""
        if name not in self.places:
            return np.empty((0, 1))
        directions, shares, _ = np.linalg.svd(self.open_directions[self.places[name]], False)
        return np.asarray(directions.T[shares > _LEAK])

    def is_open(self, name: Unknown) -> bool:
        return len(self.openness(name)) > 0

    @property
    def rms(self) -> Array:
        """Of each kind, over the inliers."""
        return np.asarray(np.sqrt(squares_of(self.residuals)[self.loss.inliers].mean(axis=0)))


def refined(problem: Problem, guess: Guess, steps: int = _MAX_STEPS) -> Fit:
    """What the data leave open stays as it is in `guess`."""
    variances, settled, previous, damping = None, 0, np.zeros(1), 1.0
    for count in range(steps):
        checkpoint()
        fit, step, size = _step(problem.linearized(guess), guess, variances)
        is_exact = (fit.rms < _RESOLUTION * fit.residuals.sizes).any()
        settled += size * damping < _SETTLED
        if settled > _POLISHING_STEPS * is_exact:
            return replace(fit, converged=True)
        # A pair that goes in and out of the overlap, or of the inliers, can make the steps swing.
        scaled = step / np.sqrt(np.diag(fit.inverse) + np.finfo(float).tiny)
        if size < 1 and np.sum(scaled * previous) < -_SWING * np.sum(previous**2):
            damping /= 2
        freedom = 3 * fit.loss.weights.sum() - fit.leverages
        if count < _FIRST_STEPS or freedom.min() > _AMPLE_FREEDOM:
            variances = _balanced(fit, freedom)
        previous = scaled
        moved = guess.moved({name: damping * step[at] for name, at in fit.places.items()})
        if "offset" in fit.places and len(problem.residuals(moved).rows) < MIN_PAIRS:
            break
        guess = moved
    return fit


def finished(problem: Problem, part: Fit) -> Fit:
    """From a fit to part of the problem. If that has failed, the whole is only judged."""
    return refined(problem, part.guess) if part.converged else refined(problem, part.guess, 1)


def _balanced(fit: Fit, freedom: Array) -> Array:
    """Each kind's variance, with the degrees of freedom that the fit leaves it (Helmert 1907)."""
    weights, freedom = fit.loss.weights, np.maximum(freedom, 1.0)
    floor = (_RESOLUTION * fit.residuals.sizes) ** 2
    return np.asarray(weights @ squares_of(fit.residuals) / freedom + floor)


def _step(linear: Linearized, guess: Guess, variances: Array | None) -> tuple[Fit, Array, float]:
    """Judge a guess. Gives the step that improves it, and its size in units of the noise."""
    residuals, loss = linear.residuals, Loss.of(linear.residuals)
    variances = loss.usual / 3 if variances is None else variances
    names = sorted(linear.slopes, key=NUISANCES.__contains__)
    edges = np.cumsum([0, *(linear.slopes[name].shape[-1] for name in names)]).tolist()
    places = {name: slice(*edges[k : k + 2]) for k, name in enumerate(names)}
    jacobian = np.concatenate([linear.slopes[name] for name in names], axis=-1)

    shares, size = loss.weights / loss.weights.sum(), edges[-1]
    normals, gradient = np.empty((len(variances), size, size)), np.zeros(size)
    for kind, variance in enumerate(variances):
        rows = jacobian[:, kind].reshape(-1, size)
        weighted = rows.T * np.repeat(shares / variance, 3)
        normals[kind] = weighted @ rows
        gradient += weighted @ residuals.values[:, kind].ravel()
    units = np.concatenate(
        [np.full(at.stop - at.start, _unit(name, linear, variances)) for name, at in places.items()]
    )
    wanted = sum(at.stop - at.start for name, at in places.items() if name not in NUISANCES)
    inverse, open_directions = _inverted(normals.sum(axis=0) * np.outer(units, units), wanted)
    inverse *= np.outer(units, units)
    leverages, step = np.einsum("kij,ij->k", normals, inverse), -inverse @ gradient
    fit = Fit(
        guess, residuals, loss, jacobian, places, variances, inverse, open_directions, leverages
    )
    return fit, step, float(np.sqrt(abs(step @ gradient) * len(shares)))


def _unit(name: Unknown, linear: Linearized, variances: Array) -> float:
    """A step of this size turns the noise in the slopes into about as much as the noise itself."""
    if name in ("lever", "origin"):
        return float(np.sqrt(variances[MOVES] / variances[TURNS]))
    if linear.rate_noises is None or name not in ("offset", "drift"):
        return 1.0
    seconds = 1 / max(np.sqrt((linear.rate_noises / variances).sum()), 1 / _LONGEST_UNIT)
    return float(seconds if name == "offset" else seconds / linear.duration)


def _inverted(normal: Array, wanted: int) -> tuple[Array, Array]:
    """The inverse, without the directions of the first `wanted` unknowns that noise alone gives."""
    own, shared, rest = normal[:wanted, :wanted], normal[wanted:, :wanted], normal[wanted:, wanted:]
    scales = 1 / np.sqrt(np.diag(rest))
    rest_inverse = np.linalg.pinv(rest * np.outer(scales, scales), hermitian=True)
    rest_inverse *= np.outer(scales, scales)
    following = np.vstack([np.eye(wanted), -rest_inverse @ shared])
    signals, directions = np.linalg.eigh(own + shared.T @ following[wanted:])
    is_open = signals <= _LEAST_SIGNAL + len(normal) * EPSILON * np.abs(own).max()
    known = following @ directions[:, ~is_open]
    inverse = known / signals[~is_open] @ known.T
    inverse[wanted:, wanted:] += rest_inverse
    return inverse, directions[:, is_open]
