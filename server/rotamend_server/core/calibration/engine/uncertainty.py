"""95% bounds on the parameters, from a sandwich covariance and a block jackknife."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ....kernels.foundations.error_bounds import LINEAR_REACH
from ...foundations import error_bounds
from ...foundations.items import Array, transposed
from ..tuning import TUNING
from .problem import Parameter
from .solver import Fit

# Lengths and times are given to `error_bounds.bounds` as angles this small, where it is linear.
_SMALL_ANGLE = 1e-6
# Of the whole fit's information. It keeps the jackknife solvable if one part holds all of some.
_RIDGE = 1e-6


@dataclass(frozen=True)
class Bounds:
    """`covariance` allows for correlated errors, and rests on `freedom` degrees of freedom.

    `steps` has each inlier's influence function on the parameters, and `shares` their weights.
    Each of the `jackknives` has a row for each part that was left out.
    """

    fit: Fit
    covariance: Array
    freedom: Array
    steps: Array
    shares: Array
    jackknives: list[Array]

    @classmethod
    def of(cls, fit: Fit) -> "Bounds":
        rows = np.flatnonzero(fit.loss.inliers)
        jacobian, values = fit.jacobian[rows], fit.residuals.values[rows]
        shares, gains = fit.loss.shares[rows], jacobian / fit.variances[:, None, None] @ fit.inverse
        leverages = shares * np.einsum("nkip,nkip->n", gains, jacobian)
        influences = (shares + leverages / leverages.sum()) / 2 if leverages.any() else shares
        covariance = fit.prior_errors @ fit.prior_errors.T
        freedoms, offsets = [], np.array([0, len(rows)])
        for block, size in enumerate(fit.residuals.sizes):
            own = values[:, block] / size
            noise = error_bounds.noise_of(own, shares, influences, offsets, fit.leverages[block])
            parts = transposed(gains[:, block]) @ (size**2 * noise.covariance) @ gains[:, block]
            covariance += np.tensordot(shares, parts, 1)
            freedoms.append(noise.freedom)
        steps = np.einsum("nkip,nki->np", gains, values)
        jackknives = _jackknives(fit, jacobian, gains, steps, shares, influences)
        return cls(fit, covariance, np.min(freedoms, axis=0), steps, shares, jackknives)

    def marginal(self, name: Parameter) -> Array:
        at = self.fit.columns[name]
        return self.covariance[at, at]

    def angle(self, name: Parameter) -> float:
        size = self.size(name, TUNING.angle_widening)
        return size if size < LINEAR_REACH else math.pi

    def size(self, name: Parameter, widening: float = TUNING.length_widening) -> float:
        """In the parameter's own unit. It is infinite if nothing is known."""
        if self.fit.is_unobservable(name) or not np.isfinite(self.marginal(name)).all():
            return math.inf
        variances = np.asarray(np.linalg.eigvalsh(self.marginal(name)), np.float64)
        selection = np.eye(len(self.covariance))[self.fit.columns[name]]
        return self._widened(_bound(variances, self.freedom), selection, widening)

    def norm_of(self, selection: Array) -> float:
        """That of selection·error."""
        variance = np.sum(selection @ self.covariance * selection)
        bound = _bound(np.array([variance]), self.freedom) if np.isfinite(variance) else math.inf
        return self._widened(bound, selection, TUNING.length_widening)

    def offset_at(self, time: float) -> float:
        """That of the offset at this time of B's.

        The rate changes its sign all the time, so that a slow error hardly moves the offset. Its
        noise is therefore read from the influence functions, and not from the residuals.
        """
        fit = self.fit
        if fit.is_unobservable("offset") or fit.is_unobservable("clock_drift"):
            return math.inf
        selection = np.zeros((1, len(self.covariance)))
        for name, at in fit.columns.items():
            selection[0, at] = {"offset": 1.0, "clock_drift": time}.get(name, 0.0)
        bound = self._of_influence(self.steps @ selection.T)
        return self._widened(bound, selection, TUNING.length_widening)

    def lever(self) -> float:
        return math.hypot(self.size("lever"), self._lever_error_of_scale())

    def _lever_error_of_scale(self) -> float:
        """A consider analysis of a scale that the model holds at one.

        A target of the wrong size moves the lever arm. What the pairs show of that size counts as
        far as it is beyond their noise, and a prior stands in for what they cannot show.
        """
        fit, rows = self.fit, self.fit.loss.inliers
        if fit.held_scale is None:
            return 0.0
        jacobian, by_scale = fit.jacobian[rows], fit.held_scale[rows]
        precisions = 1 / fit.variances[:, None]
        weighted = by_scale * precisions * self.shares[:, None, None]
        moves = fit.inverse @ np.einsum("nkip,nki->p", jacobian, weighted)
        left = by_scale - jacobian @ moves
        information = self.shares @ np.sum(left**2 * precisions, axis=(1, 2))
        error = prior = TUNING.target_scale_bound
        if information > TUNING.least_information:
            influence = np.sum(left * precisions * fit.residuals.values[rows], axis=(1, 2))
            found = float(self.shares @ influence / information)
            bound = self._of_influence((influence / information - found)[:, None])
            seen = prior**2 / (prior**2 + bound**2)
            error = math.hypot(seen * max(abs(found) - bound, 0.0), (1 - seen) * prior)
        return error * float(np.linalg.norm(moves[fit.columns["lever"]]))

    def _of_influence(self, influence: Array) -> float:
        """That of one number, from a column with its influence function."""
        offsets = np.array([0, len(self.shares)])
        noise = error_bounds.noise_of(influence, self.shares, self.shares, offsets, 1)
        return _bound(noise.variances[0, :1], noise.freedom * (self.freedom > 0))

    def _widened(self, bound: float, selection: Array, most: float) -> float:
        """A fit absorbs errors that depend on the pose, which only the jackknife shows."""
        spread = max((np.linalg.norm(each @ selection.T) for each in self.jackknives), default=0)
        return float(np.clip(TUNING.jackknife_deviations * spread, bound, most * bound))

    def weak_axis(self, name: Parameter) -> Array:
        if self.fit.is_unobservable(name):
            return np.asarray(self.fit.unobservable_directions(name)[0])
        if "world" in self.fit.columns and "lever" not in self.fit.columns:
            # Orientations alone fix the mount, so the remedy is to move the least excited axis.
            return np.asarray(np.linalg.eigh(self.fit.motion_moments)[1][:, 0])
        return np.asarray(np.linalg.eigh(np.nan_to_num(self.marginal(name)))[1][:, -1])


def _bound(variances: Array, freedom: Array) -> float:
    if not freedom[0]:
        return math.inf
    if (largest := variances.max()) <= 0:
        return 0.0
    found = error_bounds.bounds(variances[None] / largest * _SMALL_ANGLE**2, freedom)[0]
    return float(found / _SMALL_ANGLE * math.sqrt(largest)) if found < LINEAR_REACH else math.inf


def _jackknives(
    fit: Fit, jacobian: Array, gains: Array, steps: Array, shares: Array, influences: Array
) -> list[Array]:
    """One Gauss–Newton step without each part, scaled so that the squares add up to a variance."""
    if len(shares) < TUNING.jackknife_pairs:
        return []
    size, units = len(fit.inverse), np.sqrt(np.diag(fit.inverse).clip(0))
    units[units == 0] = 1
    marks = np.arange(1, TUNING.jackknife_parts) / TUNING.jackknife_parts
    cuts = np.searchsorted(np.cumsum(influences), marks)
    own_information, own_steps = [], []
    for start, stop in itertools.pairwise([0, *cuts.tolist(), len(shares)]):
        weighted = gains[start:stop] * shares[start:stop, None, None, None]
        information = weighted.reshape(-1, size).T @ jacobian[start:stop].reshape(-1, size)
        own_information.append(information * np.outer(1 / units, units))
        own_steps.append(shares[start:stop] @ steps[start:stop] / units)
    found = []
    for parts in (2, TUNING.jackknife_parts):
        left = np.eye(size) - np.reshape(own_information, (parts, -1, size, size)).sum(axis=1)
        influence = np.reshape(own_steps, (parts, -1, size)).sum(axis=1)
        moves = np.linalg.solve(left + _RIDGE * np.eye(size), influence[:, :, None])
        found.append(math.sqrt((parts - 1) / parts) * moves[:, :, 0] * units)
    return found


def independent_covariance(fit: Fit) -> Array:
    """Of the mount, if the errors are independent."""
    at, unknown = fit.columns["mount"], fit.unobservable_directions("mount")
    found = fit.inverse[at, at] / fit.loss.weights.sum()
    return np.asarray((found + found.T) / 2 + error_bounds.UNKNOWN_VARIANCE * unknown.T @ unknown)
