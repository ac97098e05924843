"""Weighted means and medians of groups of rotations."""

import itertools
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ...kernels.alignment import averaging as kernels
from ...kernels.foundations import codes
from ...kernels.foundations.lanes import WIDTH
from ..algebra.operations import compose, distance, relative_rotvecs, slerp
from ..algebra.planes import plane_work
from ..foundations import evidence
from ..foundations.cancellation import checkpoint, slices_with_checkpoints
from ..foundations.costs import NUMBER_BYTES, Cost, matrix_work
from ..foundations.groups import chosen_groups, for_each_row, group_means, shares_of
from ..foundations.items import Array, BadInputError, Codes, Flags, Integers, code_where, transposed
from ..foundations.rotations import Rotations
from ..projection.closest import closest_rotation, stretch_factor

Method: TypeAlias = Literal["chordal", "geodesic", "median"]

# A chordal cost that curves less than this is level to within float32 or six decimals.
_FLAT = 1e-5
# A wide group also descends from this many of its samples.
_RESTARTS = 16
# The 24 turns of a cube leave no rotation more than 63° from a start.
_SCATTER = np.array(
    [
        q
        for q in itertools.product((-1.0, 0.0, 1.0), repeat=4)
        if q > (0, 0, 0, 0) and q.count(0) != 1
    ]
)
_SCATTER /= np.linalg.norm(_SCATTER, axis=1, keepdims=True)
# Only a group up to this size can afford those starts too.
_FEW = 256
# Costs that differ by less than this share are equal to within rounding.
_TIE = 1e-13
# Each pass cuts the scale that far outliers give by at least their share of the samples.
_SCALE_PASSES = 8
# On Gaussian noise in d dimensions, a median's variance is about 1 + this/d times Huber's mean's.
_MEDIAN_LOSS = 0.35
# A median clings to its nearest samples, so it takes more than one from the degrees of freedom.
_MEDIAN_UNKNOWNS = 1.4
# Nanoseconds for a sample in a whole descent, and in one stage of it; and its copies as a matrix.
_DESCENT_WORK, _STAGE_WORK, _SAMPLE_COPIES = 5000, 500, 6
# Two minima are different ones if they are this many radians apart.
_APART = 1e-6
# A quarter turn, less the rounding of an angle that is one.
_WIDE = np.pi / 2 - 1e-9


@dataclass(frozen=True)
class Average:
    rotation: Rotations
    spread: Array
    uncertainty: Array
    status: Codes


def average(
    samples: Rotations,
    weights: Array | None,
    offsets: Integers,
    method: Method,
    max_uncertainty: float | None = None,
) -> Average:
    """Minimise Σ w·‖R − Rᵢ‖²_F (chordal), Σ w·θᵢ² (geodesic) or Σ w·θᵢ (median) in each group.

    Translations get their weighted mean. A group without weight gets some rotation.
    """
    n, shares = samples.dimension, shares_of(weights, offsets)
    if n > 3 and method != "chordal":
        raise BadInputError(
            "unsupported_dimension",
            "method",
            f"{method} needs 2-D or 3-D rotations; chordal takes {n}-D",
        )
    found, has_repeats = _average(samples, shares, offsets, method)
    if has_repeats.any():
        _count_repeats_once(samples, shares, offsets, method, found, np.flatnonzero(has_repeats))
    if max_uncertainty is not None:
        found.status[found.uncertainty > max_uncertainty] = codes.AMBIGUOUS
    if samples.translations is not None:
        found.rotation.translations = group_means(samples.translations, shares, offsets)
    return found


def _average(
    samples: Rotations, shares: Array, offsets: Integers, method: Method
) -> tuple[Average, Flags]:
    """Also says which groups seem to have repeats."""
    n, mean = samples.dimension, group_means(samples.matrices, shares, offsets)
    centres, gap = Rotations(closest_rotation(mean).rotation, n), None
    if method == "chordal":
        gap = np.linalg.eigvalsh(stretch_factor(mean, centres.matrices))[:, :2].sum(axis=1)
        status = code_where(gap <= _FLAT, codes.AMBIGUOUS)
    else:
        found, status = _minimise(samples.quaternions, shares, offsets, centres, method == "median")
        centres = Rotations(found, n)

    if n <= 3:
        samples = Rotations(samples.quaternions, n)
    own_centres = Rotations(
        for_each_row(centres.values if n > 3 else centres.quaternions, offsets), n
    )
    angles = distance(own_centres, samples)
    spread = np.sqrt(group_means(angles**2, shares, offsets))
    if n > 3:
        misses, (i, j) = transposed(own_centres.values) @ samples.values, np.triu_indices(n, 1)
        pulls = (misses[:, j, i] - misses[:, i, j]) / 2
    else:
        pulls = relative_rotvecs(own_centres.values, samples.values)[:, 2 * (n == 2) :]
    if gap is None:
        slope = _median_slope if method == "median" else _geodesic_slope
        pulls, curvature = slope(pulls, angles, shares, offsets)
    else:
        pulls, curvature = pulls * (1 if n > 3 else np.sinc(angles / np.pi)[:, None]), gap / 2
    size = pulls.shape[1]
    unknowns = size * (_MEDIAN_UNKNOWNS if method == "median" else 1)
    noise = evidence.noise_of(pulls, shares, shares, offsets, unknowns)
    variances = noise.variances if size == 3 else np.tile(noise.pooled[:, None], size)
    bounds = evidence.bounds(variances / curvature[:, None] ** 2, noise.freedom)
    bounds[~(curvature > _FLAT / 2)] = np.pi
    return Average(centres, spread, bounds, status), noise.has_repeats


def _geodesic_slope(
    logs: Array, angles: Array, shares: Array, offsets: Integers
) -> tuple[Array, Array]:
    """Each sample's pull on the centre, and the cost's mean curvature in each group."""
    across, size = np.cos(angles / 2) / np.sinc(angles / (2 * np.pi)), logs.shape[1]
    return logs, group_means((1 + (size - 1) * across) / size, shares, offsets)


def _median_slope(
    logs: Array, angles: Array, shares: Array, offsets: Integers
) -> tuple[Array, Array]:
    """As for Huber's mean: the median's own curvature is infinite wherever it meets a sample."""
    reach = group_means(angles, shares, offsets)
    for _ in range(_SCALE_PASSES):
        reach = group_means(np.minimum(angles, 2 * for_each_row(reach, offsets)), shares, offsets)
    kept = np.fmin(for_each_row(reach, offsets) / angles, 1.0)
    pulls = logs * kept[:, None]
    scatter = group_means(pulls[:, :, None] * pulls[:, None], shares, offsets)
    spread_over = np.trace(scatter, axis1=1, axis2=2) ** 2 / np.sum(scatter**2, axis=(1, 2))
    spread_over = np.nan_to_num(spread_over, nan=1.0)
    slopes = np.where(kept < 1, kept * (1 - 1 / for_each_row(spread_over, offsets)), 1.0)
    return pulls, group_means(slopes, shares, offsets) / np.sqrt(1 + _MEDIAN_LOSS / spread_over)


def _count_repeats_once(
    samples: Rotations,
    shares: Array,
    offsets: Integers,
    method: Method,
    found: Average,
    chosen: Integers,
) -> None:
    """An average is as good as the one without repeats, less the angle between the two."""
    (rows, within), n = chosen_groups(offsets, chosen), samples.dimension
    some = Rotations(samples.values[rows], n)
    weights = evidence.without_repeats(some.matrices.reshape(len(rows), -1), shares[rows], within)
    changed = np.logical_or.reduceat(weights != shares[rows], within[:-1])
    if changed.any():
        once, _ = _average(some, shares_of(weights, within), within, method)
        apart = distance(once.rotation, Rotations(found.rotation.values[chosen], n))
        found.uncertainty[chosen[changed]] = np.minimum(once.uncertainty + apart, np.pi)[changed]


def _minimise(
    samples: Array, shares: Array, offsets: Integers, start: Rotations, median: bool
) -> tuple[Array, Codes]:
    """Descend from the chordal mean.

    Samples within a quarter turn of it leave one minimum (Afsari 2011). Wider groups also descend
    from some of their samples, and small ones from all around: the lowest minimum wins, and a tie
    is AMBIGUOUS.
    """

    def descend(groups: Integers, centres: Array) -> tuple[Array, Array, Array, Codes]:
        (costs, radii), status = (
            np.empty((2, len(groups))),
            np.full(len(groups), codes.NOT_CONVERGED, np.uint8),
        )
        firsts, stops = offsets[groups], offsets[groups + 1]
        for part in slices_with_checkpoints(
            len(groups), _STAGE_WORK * (WIDTH + len(samples) // max(len(start), 1))
        ):
            found = centres[part], costs[part], radii[part], status[part]
            for stage in itertools.count():
                if not kernels.descend(
                    samples, shares, firsts[part], stops[part], median, stage, *found
                ):
                    break
                checkpoint()
        return centres, costs, radii, status

    def restart(groups: Integers, starts: Array) -> None:
        other, cost, _, outcome = descend(groups, starts)
        apart = distance(Rotations(other, 3), Rotations(centres[groups], 3)) > _APART
        lower = cost < costs[groups] * (1 - _TIE)
        tied[groups] = ~lower & (tied[groups] | (apart & (cost <= costs[groups] * (1 + _TIE))))
        won = groups[lower]
        centres[won], costs[won], status[won] = other[lower], cost[lower], outcome[lower]

    counts, chordal = np.diff(offsets), start.quaternions
    centres, costs, radii, status = descend(np.arange(len(start)), chordal.copy())
    wide, tied = np.flatnonzero(radii >= _WIDE), np.zeros(len(start), np.bool_)
    for attempt in range(min(_RESTARTS, counts[wide].max(initial=0))):
        groups = wide[attempt < counts[wide]]
        picks = attempt * counts[groups] // np.minimum(counts[groups], _RESTARTS)
        restart(groups, samples[offsets[groups] + picks])
    few = wide[counts[wide] <= _FEW]
    for turn in _SCATTER if len(few) else ():
        restart(few, compose(Rotations(chordal[few], 3), Rotations(turn[None], 3)).values)
    # Symmetric samples have twin minima on either side of their chordal mean.
    opposite, _ = slerp(Rotations(chordal[wide], 3), Rotations(centres[wide], 3), np.array([-1.0]))
    restart(wide, opposite.values)
    return centres, code_where(tied, codes.AMBIGUOUS, status)


def cost(count: int, rows: int, n: int, method: Method) -> Cost:
    row_work = plane_work(n) if n > 3 else 0 if method == "chordal" else _DESCENT_WORK
    return Cost(
        count * matrix_work(n) + rows * row_work, rows * _SAMPLE_COPIES * n * n * NUMBER_BYTES
    )
