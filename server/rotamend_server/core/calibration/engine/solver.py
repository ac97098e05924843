"""Gauss–Newton with iteratively reweighted least squares, along the observable directions only."""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...foundations.cancellation import checkpoint
from ...foundations.items import EPSILON, Array
from ..tuning import MIN_PAIRS, TUNING
from .loss import Loss
from .problem import (
    NUISANCES,
    ROTATION,
    TRANSLATION,
    Linearization,
    Parameter,
    Parameters,
    Problem,
    Residuals,
)

_NEGLIGIBLE = 1e-15  # Of the largest eigenvalue. A smaller one is rounding.


@dataclass(frozen=True)
class Fit:
    """The problem, linearised at `parameters`. Each free one has its `columns` of the `jacobian`.

    `variances` are those of one number of each block. `inverse` inverts the information of an
    average pair, but for its `null_space`. `leverages` count the parameters that each block fixes.
    Each column of `prior_errors` is the error if one parameter is a sigma from its prior's mean.
    """

    parameters: Parameters
    residuals: Residuals
    loss: Loss
    jacobian: Array
    columns: dict[Parameter, slice]
    variances: Array
    inverse: Array
    null_space: Array
    leverages: Array
    prior_errors: Array
    held_scale: Array | None
    converged: bool = False

    def unobservable_directions(self, name: Parameter) -> Array:
        """As orthonormal rows."""
        if name not in self.columns:
            return np.empty((0, 1))
        directions, shares, _ = np.linalg.svd(self.null_space[self.columns[name]], False)
        return np.asarray(directions.T[shares > TUNING.null_share])

    def is_unobservable(self, name: Parameter) -> bool:
        return len(self.unobservable_directions(name)) > 0

    @cached_property
    def rms(self) -> Array:
        """Of each block, over the inliers."""
        return np.asarray(np.sqrt(self.residuals.squares[self.loss.inliers].mean(axis=0)))

    @cached_property
    def motion_moments(self) -> Array:
        """The quadratic form that gives how far the motion moves an axis of A's body, squared."""
        jacobian, shares = self.jacobian[:, ROTATION, :, self.columns["mount"]], self.loss.shares
        if "world" in self.columns:
            jacobian = jacobian - np.tensordot(shares, jacobian, 1)
        weighted = jacobian * shares[:, None, None]
        return weighted.reshape(-1, 3).T @ jacobian.reshape(-1, 3)

    @property
    def excitation(self) -> Array:
        """The principal `motion_moments`, ascending."""
        return np.asarray(np.linalg.eigvalsh(self.motion_moments), np.float64)


def solve(problem: Problem, parameters: Parameters, iterations: int = TUNING.max_iterations) -> Fit:
    """What is unobservable stays as it is in `parameters`."""
    leverages, previous, damping = None, np.zeros(1), 1.0
    for count in range(iterations):
        checkpoint()
        linearization = problem.linearize(parameters)
        if count and len(linearization.residuals) < MIN_PAIRS:
            break  # The offset has moved the streams apart.
        fit, step, size = _gauss_newton_step(linearization, parameters, leverages)
        fit = replace(fit, converged=size * damping < TUNING.last_step)
        if size * damping < TUNING.tolerance:
            break
        # A pair that goes in and out of the overlap, or of the inliers, can make steps oscillate.
        scaled = step / np.sqrt(np.diag(fit.inverse) + np.finfo(float).tiny)
        if (scaled * previous).sum() < -TUNING.oscillation * (previous @ previous):
            damping /= 2
        stretch = _extrapolation(scaled, previous) if damping == 1 else 1.0
        leverages, previous = fit.leverages, scaled * (stretch == 1)
        step *= stretch * damping
        parameters = parameters.retract({k: step[at] for k, at in fit.columns.items()})
    return fit


def _extrapolation(step: Array, previous: Array) -> float:
    """Reweighting gives parallel steps that shrink by a steady ratio, so they sum up (Aitken)."""
    along, before = float((step * previous).sum()), float(previous @ previous)
    if not TUNING.parallel_steps * math.sqrt(before * (step @ step)) < along < before:
        return 1.0
    return min(before / (before - along), TUNING.longest_stretch)


def extend(problem: Problem, part: Fit) -> Fit:
    """From a fit to part of the problem. If that has failed, the whole is only evaluated."""
    return solve(problem, part.parameters, TUNING.max_iterations if part.converged else 1)


def _variance_components(residuals: Residuals, loss: Loss, leverages: Array | None) -> Array:
    """Each block's variance, with the degrees of freedom that the fit leaves it (Helmert 1907)."""
    if leverages is None:
        return loss.squared_scales / 3
    freedom, floor = 3 * loss.weights.sum() - leverages, (TUNING.resolution * residuals.sizes) ** 2
    return np.asarray(loss.weights @ residuals.squares / np.maximum(freedom, 1.0) + floor)


def _gauss_newton_step(
    linearization: Linearization, parameters: Parameters, leverages: Array | None
) -> tuple[Fit, Array, float]:
    """The fit at these parameters, the step from there, and its size in standard deviations."""
    residuals, jacobians = linearization.residuals, linearization.jacobians
    loss, names = Loss.of(residuals), sorted(jacobians, key=NUISANCES.__contains__)
    variances = _variance_components(residuals, loss, leverages)
    sizes = [jacobians[name].shape[-1] for name in names]
    ends = itertools.pairwise(itertools.accumulate(sizes, initial=0))
    columns = {name: slice(*each) for name, each in zip(names, ends, strict=True)}
    jacobian = np.concatenate([jacobians[name] for name in names], axis=-1)

    size = sum(sizes)
    information, gradient = np.empty((len(variances), size, size)), np.zeros(size)
    for block, variance in enumerate(variances):
        rows = jacobian[:, block].reshape(-1, size)
        weighted = rows.T * np.repeat(loss.shares / variance, 3)
        information[block] = weighted @ rows
        gradient += weighted @ residuals.values[:, block].ravel()
    total, prior_gains = information.sum(axis=0), np.zeros(size)
    if prior := linearization.prior:
        sigmas = np.repeat([prior.sigmas[name] for name in names], sizes)
        precisions = 1 / (prior.independent * sigmas**2)
        total, prior_gains = total + np.diag(precisions), precisions * sigmas
        gradient += precisions * np.concatenate([prior.deviations[name] for name in names])
    units = np.repeat([_unit(name, linearization, variances) for name in names], sizes)
    wanted = max(at.stop for name, at in columns.items() if name not in NUISANCES)
    scaling = np.outer(units, units)
    inverse, null_space = _observable_inverse(total * scaling, wanted)
    inverse *= scaling
    leverages, step = np.einsum("kij,ij->k", information, inverse), -inverse @ gradient
    found = variances, inverse, null_space, leverages, inverse * prior_gains
    fit = Fit(parameters, residuals, loss, jacobian, columns, *found, linearization.held_scale)
    return fit, step, float(np.sqrt(abs(step @ gradient) * len(residuals)))


def _unit(name: Parameter, linearization: Linearization, variances: Array) -> float:
    """In this unit, the noise in a parameter's Jacobian gives an information of about one."""
    if prior := linearization.prior:
        # The prior alone then passes for observable.
        return TUNING.least_information * prior.sigmas[name] * math.sqrt(prior.independent)
    if name in ("lever", "origin"):
        return float(np.sqrt(variances[TRANSLATION] / variances[ROTATION]))
    if linearization.rate_variances is None or name not in ("offset", "clock_drift"):
        return 1.0
    noise = np.sqrt((linearization.rate_variances / variances).sum())
    seconds = 1 / max(noise, TUNING.resolution)
    return float(seconds if name == "offset" else seconds / linearization.duration)


def _observable_inverse(information: Array, wanted: int) -> tuple[Array, Array]:
    """The observability analysis, on the Schur complement of the first `wanted` parameters.

    Returns the truncated inverse, and the directions with no more information than noise gives.
    """
    own, shared = information[:wanted, :wanted], information[wanted:, :wanted]
    nuisance = information[wanted:, wanted:]
    nuisance_inverse = _pseudo_inverse(nuisance)
    lift = np.vstack([np.eye(wanted), -nuisance_inverse @ shared])
    values, directions = np.linalg.eigh(own + shared.T @ lift[wanted:])
    is_null = values <= TUNING.least_information + len(information) * EPSILON * np.abs(own).max()
    observable = lift @ directions[:, ~is_null]
    inverse = observable / values[~is_null] @ observable.T
    inverse[wanted:, wanted:] += nuisance_inverse
    return inverse, directions[:, is_null]


def _pseudo_inverse(information: Array) -> Array:
    """For parameters of any units. NumPy's own takes four times as long on so small a matrix."""
    units = 1 / np.sqrt(information.diagonal())[:, None]
    values, directions = np.linalg.eigh(information * units * units.T)
    is_seen = np.abs(values) > _NEGLIGIBLE * np.abs(values).max(initial=0.0)
    directions = units * directions[:, is_seen]
    return np.asarray(directions / values[is_seen] @ directions.T)
