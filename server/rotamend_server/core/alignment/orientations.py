"""Alignment of poses, where orientations fix the turns that positions leave open."""

from dataclasses import dataclass

import numpy as np

from ...kernels.alignment import points, residuals
from ...kernels.alignment.tuning import ALIGNMENT
from ...kernels.foundations import codes
from ...kernels.foundations.batch_means import SAMPLES
from ..algebra.operations import between, distance, relative_rotvecs
from ..foundations import error_bounds
from ..foundations.costs import Cost
from ..foundations.groups import for_each_row, group_means, shares_of
from ..foundations.items import Array, Flags, Integers, code_where, norms, transposed
from ..foundations.rotations import Rotations
from ..projection.closest import closest_rotation
from .intermediates import Intermediates
from .least_squares import with_canonical_signs
from .problems import Alignment, Problems, Settings, fit_around

_PROBLEM_COST = Cost(work=30_000, memory=1000)
_POSE_COST = Cost(work=1000, memory=1000)
# Information under this share of the largest is rounding.
_NO_INFORMATION = 1e-15


@dataclass(frozen=True)
class _Likelihood:
    """One kind of data: it adds ⟨R, `moments`⟩ to the log-likelihood.

    `information` is the curvature of that, `scatter` the covariance of its gradient, and
    `plain_scatter` the same if errors were independent.
    """

    moments: Array
    information: Array
    scatter: Array
    plain_scatter: Array
    freedom: Array


def join(problems: Problems, settings: Settings, fit: Alignment, saved: Intermediates) -> None:
    """Refit, in place, with each kind of residual weighed by its own effective noise."""
    fit.body_turned = np.zeros(len(fit.status), np.bool_)
    chosen = np.flatnonzero(fit.status < codes.INVALID)
    some, yaw = problems.take(chosen), settings.model == "yaw"
    assert some.orientations is not None
    source, target = some.orientations[:, 0], some.orientations[:, 1]
    shares, free = shares_of(some.weights, some.offsets), slice(2 if yaw else 0, 3)

    def best(moments: Array) -> Array:
        if not yaw:
            return closest_rotation(moments).rotation
        rotations = np.tile(np.eye(3), (len(moments), 1, 1))
        rotations[:, :2, :2] = closest_rotation(moments[:, :2, :2].copy()).rotation
        return rotations

    turns = target @ transposed(source)
    mean_turn = group_means(turns, shares, some.offsets)
    by_turns = best(mean_turn)
    of_turns, has_repeats = _orientations_likelihood(turns, mean_turn, by_turns, shares, some, free)
    terms = _positions_likelihood(saved, fit.rotation, chosen, free), of_turns
    rotation = best(terms[0].moments + terms[1].moments)
    inverse = np.linalg.pinv(
        terms[0].information + terms[1].information, _NO_INFORMATION, hermitian=True
    )
    variances, axes = np.linalg.eigh(inverse @ (terms[0].scatter + terms[1].scatter) @ inverse)
    freedom = np.minimum(np.where(terms[0].freedom > 0, terms[0].freedom, np.inf), of_turns.freedom)
    bound = error_bounds.bounds(variances, freedom)

    # Positions alone, with the orientations as a vague hint for the turns that they leave open.
    by_points = best(terms[0].moments + by_turns / (2 * ALIGNMENT.notable_turn**2))
    difference = relative_rotvecs(
        *(Rotations(transposed(each).copy(), 3).quaternions for each in (by_points, by_turns))
    )
    parts, bounds = _principal_differences(difference[:, free], *terms, freedom)
    bound += norms(parts * (parts > bounds))
    clear_parts = parts * (parts > ALIGNMENT.clear_disagreement * bounds)
    disagree = norms(clear_parts) > ALIGNMENT.notable_turn
    contradicted, insisted = _contradictions(fit, chosen, by_turns, terms[0], of_turns, freedom)
    by_points[contradicted] = insisted[contradicted]
    bound = np.maximum(bound, contradicted * _angle(by_points, by_turns))
    disagree |= contradicted
    is_ok = (fit.status[chosen] == codes.OK)[:, None, None]
    alone = np.where(is_ok, fit.rotation[chosen], by_points)
    mounts = transposed(for_each_row(alone, some.offsets) @ source) @ target
    turned, mount_angle = _body_turns(
        group_means(mounts, shares, some.offsets), mean_turn, disagree
    )
    rotation[turned], bound[turned] = alone[turned], np.maximum(bound, mount_angle)[turned]

    fit.rotation[chosen], fit.uncertainty[chosen] = rotation, np.minimum(bound, np.pi)
    fit.translation[chosen], fit.scale[chosen], fit.rmsd[chosen] = fit_around(
        some, rotation, settings.model
    )
    passes = (fit.uncertainty[chosen] > settings.limit) & (settings.needs_noise | (freedom > 0))
    mirrored = fit.status[chosen] == codes.REFLECTED
    fit.body_turned[chosen] = turned & ~mirrored
    fit.status[chosen] = code_where(
        mirrored, codes.REFLECTED, code_where(passes | turned, codes.AMBIGUOUS)
    )
    saved.repeats[chosen] |= has_repeats
    saved.degenerate += int(has_repeats.sum())
    if fit.weak_axis is not None and not yaw:
        fit.weak_axis[chosen] = with_canonical_signs(axes[:, :, -1].copy())
    if fit.covariance is not None:
        half = inverse @ (terms[0].plain_scatter + terms[1].plain_scatter) @ inverse / 2
        half[freedom == 0] = np.nan
        fit.covariance[chosen, free, free] = half + transposed(half)


def _angle(a: Array, b: Array) -> Array:
    return distance(Rotations(a, 3), Rotations(b, 3))


def _positions_likelihood(
    saved: Intermediates, rotations: Array, chosen: Integers, free: slice
) -> _Likelihood:
    singular = saved.singular[chosen]
    axes = saved.axes[chosen]
    statistics = saved.statistics[:, chosen]
    noise = np.maximum(statistics[residuals.NOISE], ALIGNMENT.least_variance * singular[:, 0])
    usable = (statistics[residuals.FREEDOM] > 0) & (singular[:, 0] > saved.levels[chosen])
    usable &= np.isfinite(1 / noise) & np.isfinite(noise)

    def along_axes(values: Array) -> Array:
        values = np.where(usable[:, None], values / noise[:, None], 0.0)
        return transposed(axes) @ (axes * values[:, :, None])

    information = along_axes(saved.curvatures[chosen])[:, free, free]
    # If both sets are noisy, the product of their noises adds a torque of at most this much.
    product = statistics[SAMPLES] * statistics[residuals.PLAIN_NOISE] / 2
    # The caller's own variance, where there is one, stands in for that of the residuals.
    stated = statistics[residuals.STATED] / saved.summaries[points.GAIN, chosen]
    plain = np.where(
        usable, np.where(stated > 0, stated, statistics[residuals.PLAIN_NOISE]) / noise, 0
    )
    return _Likelihood(
        along_axes(singular) @ rotations[chosen],
        information,
        along_axes(saved.curvatures[chosen] + product[:, None])[:, free, free],
        information * plain[:, None, None],
        np.where(usable, statistics[residuals.FREEDOM], 0.0),
    )


def _orientations_likelihood(
    turns: Array, mean: Array, centre: Array, shares: Array, problems: Problems, free: slice
) -> tuple[_Likelihood, Flags]:
    """Also says which problems seem to have repeats."""
    errors = turns @ transposed(for_each_row(centre, problems.offsets))
    sines = (errors - transposed(errors))[:, [2, 0, 1], [1, 2, 0]][:, free] / 2
    size = sines.shape[1]
    noise = error_bounds.noise_of(sines, shares, shares, problems.offsets, size)
    stretch = mean @ transposed(centre)
    curvature = np.trace(stretch, axis1=1, axis2=2)[:, None, None] * np.eye(3) - stretch
    curvature = (curvature + transposed(curvature))[:, free, free] / 4
    pooled = np.minimum(noise.pooled, noise.plain * noise.samples / ALIGNMENT.least_orientations)
    pooled = np.where(noise.freedom > 0, np.maximum(pooled, ALIGNMENT.least_variance), 1.0)
    weight = (np.trace(curvature, axis1=1, axis2=2) / size / pooled)[:, None, None]
    term = _Likelihood(
        weight * mean / 2,
        weight * curvature,
        weight**2 * noise.covariance[:, :size, :size],
        weight**2 * noise.plain[:, None, None] * np.eye(size),
        noise.freedom,
    )
    return term, noise.has_repeats


def _principal_differences(
    difference: Array, positions: _Likelihood, turns: _Likelihood, freedom: Array
) -> tuple[Array, Array]:
    """The parts of the turn between the two kinds' fits, and their bounds if both are sound."""
    hint = np.eye(positions.information.shape[1]) / ALIGNMENT.notable_turn**2
    inverse = np.linalg.inv(positions.information + hint)
    gain = inverse @ positions.information @ np.linalg.pinv(turns.information, hermitian=True)
    covariance = inverse @ positions.scatter @ inverse + gain @ turns.scatter @ transposed(gain)
    variances, axes = np.linalg.eigh(covariance)
    bounds = error_bounds.bounds(variances.reshape(-1, 1), np.repeat(freedom, variances.shape[1]))
    return np.abs(np.einsum("kij,ki->kj", axes, difference)), bounds.reshape(variances.shape)


def _contradictions(
    fit: Alignment,
    chosen: Integers,
    by_turns: Array,
    positions: _Likelihood,
    turns: _Likelihood,
    freedom: Array,
) -> tuple[Flags, Array]:
    """Where the positions' own fit rules the orientations' out, and the nearest rotation that it
    allows. This holds up to a half turn, where a hint would have hidden the difference.
    """
    assert fit.weak_axis is not None
    own, axis = fit.rotation[chosen], fit.weak_axis[chosen]
    seen = np.einsum("kij,klj,kl->ki", by_turns, own, axis)
    swing = between(seen, axis)[0].matrices @ by_turns

    def variances(term: _Likelihood) -> Array:
        inverse = np.linalg.pinv(term.information, hermitian=True)
        return np.asarray(np.linalg.eigvalsh(inverse @ term.scatter @ inverse))

    slack = error_bounds.bounds(variances(turns), freedom)
    swing_bound = error_bounds.bounds(variances(positions)[:, :-1], positions.freedom)
    # An axis without any information is the weak one, but has no variance here.
    is_line = np.linalg.matrix_rank(positions.information) < positions.information.shape[1]
    swing_bound[is_line] = error_bounds.bounds(variances(positions), positions.freedom)[is_line]

    def is_clear(angle: Array, bound: Array) -> Flags:
        least = ALIGNMENT.clear_disagreement * (bound + slack)
        return angle > np.maximum(least, ALIGNMENT.notable_turn)

    is_twisted = is_clear(_angle(own, swing), fit.uncertainty[chosen])
    contradicted = is_twisted | is_clear(_angle(swing, by_turns), swing_bound)
    return contradicted, np.where(is_twisted[:, None, None], own, swing)


def _body_turns(mean_mount: Array, mean_turn: Array, disagree: Flags) -> tuple[Flags, Array]:
    """Where one X in target = R·source·X explains the orientations, and its angle."""

    def scatter(mean: Array) -> Array:
        """About the mean squared angle from the closest rotation."""
        return np.asarray(3 - np.sum(closest_rotation(mean).rotation * mean, axis=(1, 2)))

    angle = _angle(closest_rotation(mean_mount).rotation, np.eye(3)[None])
    is_steady = scatter(mean_mount) < (angle / 2) ** 2
    fits_better = scatter(mean_mount) + ALIGNMENT.least_variance < scatter(mean_turn) / 4
    return (angle > ALIGNMENT.notable_turn) & is_steady & (disagree | fits_better), angle


def cost(count: int, rows: int) -> Cost:
    return _PROBLEM_COST * count + _POSE_COST * rows
