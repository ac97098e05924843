"""95% bounds on a fit's unknowns."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ....kernels.foundations.evidence import LINEAR_REACH
from ...foundations import evidence
from ...foundations.items import Array, transposed
from .model import Unknown
from .solver import Fit

# Lengths and times are given to `evidence.bounds` as angles of this size, where it is linear.
_SMALL = 1e-6
# A fit absorbs errors that depend on the pose, and only fitting parts of the data apart shows them.
# So each of this many stretches, and each half, is left out in turn, if there are this many pairs.
_STRETCHES, _LEAST_PAIRS = 4, 12
# The bound is this many of that jackknife's standard deviations. If one stretch holds all of some
# motion, the jackknife is far too wide, so it may widen the bound by no more than this factor.
_DEVIATIONS, _MOST_WIDENING = 1.6, 3.0
# In units of the whole fit's information, a part with less says nothing.
_LEAST_INFORMATION = 1e-6


@dataclass(frozen=True)
class Bounds:
    """`covariance` allows for correlated errors, and rests on `freedom` degrees of freedom.

    `effects` has the step of the unknowns that each inlier asks for, and `shares` their weights.
    Each of the `jackknives` has a row for each part that was left out.
    """

    fit: Fit
    covariance: Array
    freedom: Array
    effects: Array
    shares: Array
    jackknives: list[Array]

    @classmethod
    def of(cls, fit: Fit) -> "Bounds":
        rows = np.flatnonzero(fit.loss.inliers)
        jacobian, values = fit.jacobian[rows], fit.residuals.values[rows]
        shares = fit.loss.weights[rows] / fit.loss.weights[rows].sum()
        # How much each residual moves the unknowns.
        pulls = jacobian / fit.variances[:, None, None] @ fit.inverse
        leverages = shares * np.einsum("nkip,nkip->n", pulls, jacobian)
        influences = (shares + leverages / leverages.sum()) / 2 if leverages.any() else shares
        covariance, freedoms, offsets = np.zeros_like(fit.inverse), [], np.array([0, len(rows)])
        for kind, size in enumerate(fit.residuals.sizes):
            own = values[:, kind] / size
            noise = evidence.noise_of(own, shares, influences, offsets, fit.leverages[kind])
            parts = transposed(pulls[:, kind]) @ (size**2 * noise.covariance) @ pulls[:, kind]
            covariance += np.tensordot(shares, parts, 1)
            freedoms.append(noise.freedom)
        effects = np.einsum("nkip,nki->np", pulls, values)
        jackknives = _jackknives(fit, jacobian, pulls, effects, shares, influences)
        return cls(fit, covariance, np.min(freedoms, axis=0), effects, shares, jackknives)

    def _part(self, name: Unknown) -> Array:
        at = self.fit.places[name]
        return self.covariance[at, at]

    def angle(self, name: Unknown) -> float:
        size = self.size(name)
        return size if size < LINEAR_REACH else math.pi

    def size(self, name: Unknown) -> float:
        """In the unknown's own unit. It is infinite if nothing is known."""
        if self.fit.is_open(name) or not np.isfinite(self._part(name)).all():
            return math.inf
        bound = _bound(np.asarray(np.linalg.eigvalsh(self._part(name)), np.float64), self.freedom)
        return self._widened(bound, np.eye(len(self.covariance))[self.fit.places[name]])

    def offset_at(self, time: float) -> float:
        """That of the offset at this time of B's.

        The rate changes its sign all the time, so that a slow error hardly moves the offset. Its
        noise is therefore read from what each pair asks of it, and not from the residuals.
        """
        if self.fit.is_open("offset") or self.fit.is_open("drift") or not self.freedom[0]:
            return math.inf
        slopes = np.zeros((1, len(self.covariance)))
        for name, at in self.fit.places.items():
            slopes[0, at] = {"offset": 1.0, "drift": time}.get(name, 0.0)
        asked, offsets = self.effects @ slopes.T, np.array([0, len(self.shares)])
        noise = evidence.noise_of(asked, self.shares, self.shares, offsets, 1)
        return self._widened(_bound(noise.variances[0, :1], noise.freedom), slopes)

    def _widened(self, bound: float, slopes: Array) -> float:
        spreads = [float(np.linalg.norm(each @ slopes.T)) for each in self.jackknives]
        return max([bound, *(min(_DEVIATIONS * each, _MOST_WIDENING * bound) for each in spreads)])

    def weak_axis(self, name: Unknown) -> Array:
        if self.fit.is_open(name):
            return np.asarray(self.fit.openness(name)[0])
        return np.asarray(np.linalg.eigh(np.nan_to_num(self._part(name)))[1][:, -1])


def _bound(variances: Array, freedom: Array) -> float:
    if not freedom[0]:
        return math.inf
    if (largest := variances.max()) <= 0:
        return 0.0
    found = evidence.bounds(variances[None] / largest * _SMALL**2, freedom)[0]
    return float(found / _SMALL * math.sqrt(largest)) if found < LINEAR_REACH else math.inf


def _jackknives(
    fit: Fit, jacobian: Array, pulls: Array, effects: Array, shares: Array, influences: Array
) -> list[Array]:
    """One Gauss–Newton step for each part, scaled so that the squares add up to a variance."""
    if len(shares) < _LEAST_PAIRS:
        return []
    size, units = len(fit.inverse), np.sqrt(np.diag(fit.inverse).clip(0))
    units[units == 0] = 1
    marks = np.searchsorted(np.cumsum(influences), np.arange(1, _STRETCHES) / _STRETCHES)
    own_shares, own_effects = [], []
    for start, stop in itertools.pairwise([0, *marks.tolist(), len(shares)]):
        weighted = pulls[start:stop] * shares[start:stop, None, None, None]
        share = weighted.reshape(-1, size).T @ jacobian[start:stop].reshape(-1, size)
        own_shares.append(share * np.outer(1 / units, units))
        own_effects.append(shares[start:stop] @ effects[start:stop] / units)
    found = []
    for parts in (2, _STRETCHES):
        left = np.eye(size) - np.reshape(own_shares, (parts, -1, size, size)).sum(axis=1)
        asked = np.reshape(own_effects, (parts, -1, size)).sum(axis=1)
        steps = np.linalg.solve(left + _LEAST_INFORMATION * np.eye(size), asked[:, :, None])
        found.append(math.sqrt((parts - 1) / parts) * steps[:, :, 0] * units)
    return found


def plain_covariance(fit: Fit) -> Array:
    """Of the mount, for independent errors."""
    at, unknown = fit.places["mount"], fit.openness("mount")
    found = fit.inverse[at, at] / fit.loss.weights.sum()
    return np.asarray((found + found.T) / 2 + evidence.UNKNOWN_VARIANCE * unknown.T @ unknown)
