"""The passes of an average before and after the search for its centre."""

import math

from ..foundations.batch_means import add_samples, finish_batches, start_batches
from ..foundations.blocks import load_number, load_quaternion, store
from ..foundations.jit import (
    Integers,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    StackOut,
    helper,
    kernel,
)
from ..foundations.lanes import WIDTH, fma, select, splat, total, totals
from ..foundations.quaternions import Quaternion, read_quaternion, times, vector_part
from ..foundations.vectors import dot, frobenius, norm, outer_add, scale, scale_add, write_matrix
from .points import sum_lanes
from .samples import Group, load_offsets, load_shares
from .tuning import AVERAGING

# Samples that are all as far from the centre then lie within their reach.
_BEYOND_ROUNDING = 1.0 + 1e-9


@kernel
def mean_matrices(samples: Rows, shares: Numbers, offsets: Integers, means: StackOut) -> None:
    """A matrix is quadratic in its quaternion, so ten moments give the mean."""
    for k in range(len(means)):
        first, stop, zero = offsets[k], offsets[k + 1], splat(0.0)
        by_x = by_y = by_w = zero, zero, zero
        last = zero
        for start in range(first, stop, WIDTH):
            q = load_quaternion(samples, start)
            x, y, z, w = times(load_shares((samples, shares, first, stop), start), q)
            by_x, by_w = scale_add(x, vector_part(q), by_x), scale_add(w, vector_part(q), by_w)
            by_y = fma(y, q[1], by_y[0]), fma(y, q[2], by_y[1]), fma(z, q[2], by_y[2])
            last = fma(w, q[3], last)
        (xx, xy, xz), (yy, yz, zz) = sum_lanes(by_x), sum_lanes(by_y)
        wx, wy, wz, ww = totals(by_w[0], by_w[1], by_w[2], last)
        mean = (
            ((ww + xx) - (yy + zz), 2.0 * (xy - wz), 2.0 * (xz + wy)),
            (2.0 * (xy + wz), (ww + yy) - (xx + zz), 2.0 * (yz - wx)),
            (2.0 * (xz - wy), 2.0 * (yz + wx), (ww + zz) - (xx + yy)),
        )
        write_matrix(means[k], mean)


@helper
def _mean_curvature(group: Group, centre: Quaternion, axes: int) -> float:
    """Of Σ w·θ²/2. It is one along a sample's offset, and θ/2·cot(θ/2) across it."""
    across = splat(0.0)
    for start in range(group[2], group[3], WIDTH):
        q, offset = load_offsets(group, centre, start)
        v = vector_part(q)
        own = select(dot(v, v) > 0.0, 0.5 * abs(q[3] * dot(v, offset)) / dot(v, v), 1.0)
        across = fma(load_shares(group, start), own, across)
    return float(1.0 + (axes - 1) * total(across)) / axes


@helper
def _huber_reach(group: Group, centre: Quaternion, angles: NumbersOut) -> float:
    """The mean angle, where none counts for more than twice that."""
    first, stop, reach = group[2], group[3], math.inf
    for start in range(first, stop, WIDTH):
        store(angles, start, norm(load_offsets(group, centre, start)[1]))
    for _ in range(1 + AVERAGING.scale_passes):
        mean = splat(0.0)
        for start in range(first, stop, WIDTH):
            mean = fma(
                load_shares(group, start), min(load_number(angles, start), 2.0 * reach), mean
            )
        reach = total(mean)
    return reach * _BEYOND_ROUNDING


@helper
def _median_curvature(group: Group, centre: Quaternion, reach: float) -> float:
    """As for Huber's mean: the median's own curvature is infinite wherever it meets a sample."""
    near = far = zero = splat(0.0)
    scatter = (zero, zero, zero), (zero, zero, zero), (zero, zero, zero)
    for start in range(group[2], group[3], WIDTH):
        w, offset = load_shares(group, start), load_offsets(group, centre, start)[1]
        is_far = norm(offset) > reach
        kept = select(is_far, reach / norm(offset), 1.0)
        near, far = select(is_far, (near, fma(w, kept, far)), (near + w, far))
        scatter = outer_add(scale(w * kept * kept, offset), offset, scatter)
    summed = sum_lanes(scatter[0]), sum_lanes(scatter[1]), sum_lanes(scatter[2])
    size = frobenius(summed)
    axes = ((summed[0][0] + summed[1][1] + summed[2][2]) / size) ** 2 if size > 0.0 else 1.0
    curvature = total(near) + total(far) * (1.0 - 1.0 / axes)
    return float(curvature / math.sqrt(1.0 + AVERAGING.median_inefficiency / axes))


@kernel
def curvatures(
    samples: Rows,
    shares: Numbers,
    offsets: Integers,
    centres: Rows,
    median: bool,
    axes: int,
    angles: NumbersOut,
    reaches: NumbersOut,
    found: NumbersOut,
) -> None:
    """Of the cost of a geodesic mean or a median, on average over the axes of a rotation.

    No sample pulls harder than one at its group's reach. `angles` is scratch for each sample.
    """
    for k in range(len(centres)):
        group, centre = (samples, shares, offsets[k], offsets[k + 1]), read_quaternion(centres[k])
        if median:
            reaches[k] = _huber_reach(group, centre, angles)
            found[k] = _median_curvature(group, centre, reaches[k])
        else:
            reaches[k], found[k] = math.inf, _mean_curvature(group, centre, axes)


@kernel
def accumulate_scores(
    samples: Rows,
    shares: Numbers,
    offsets: Integers,
    centres: Rows,
    reaches: Numbers,
    state: NumbersOut,
    statistics: RowsOut,
    squares: NumbersOut,
) -> None:
    """A score is a sample's term in the gradient: its axis times its angle, up to the reach.

    Without `reaches` the cost is chordal, and the angle's sine counts. `squares` gets Σ w·θ².
    """
    for k in range(len(centres)):
        first, stop, stats = offsets[k], offsets[k + 1], statistics[:, k]
        group, centre = (samples, shares, first, stop), read_quaternion(centres[k])
        count = float(stop - first)
        for row in range(first, stop if len(shares) else first):
            count -= shares[row] == 0.0
        batches, angles = start_batches(count, state, stats), splat(0.0)
        for start in range(first, stop, WIDTH):
            w, (q, score) = load_shares(group, start), load_offsets(group, centre, start)
            angles = fma(w, dot(score, score), angles)
            if not len(reaches):
                score = scale(2.0 * q[3], vector_part(q))
            elif reaches[k] < math.inf:
                score = scale(
                    select(norm(score) > reaches[k], reaches[k] / norm(score), 1.0), score
                )
            batches = add_samples(batches, w, score, w, w, state, stats)
        finish_batches(batches, state, stats)
        squares[k] = total(angles)
