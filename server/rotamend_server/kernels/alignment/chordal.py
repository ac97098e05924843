"""The two passes of a chordal mean over groups of unit quaternions.

`shares` add up to one in each group. If there are none, a group's samples all weigh the same.
"""

from ..foundations.batch_means import add_samples, finish_batches, start_batches
from ..foundations.blocks import load_quaternion
from ..foundations.jit import Integers, Numbers, NumbersOut, Rows, RowsOut, StackOut, helper, kernel
from ..foundations.lanes import WIDTH, Real, any_lane, fma, select, splat, total, totals
from ..foundations.quaternions import (
    Quaternion,
    conjugate,
    multiply,
    read_quaternion,
    times,
    vector_part,
)
from ..foundations.trigonometry import ARCTANGENT_REACH, arctan2, squared_arctan
from ..foundations.vectors import dot, norm, scale, scale_add, write_matrix
from .points import load_weights, sum_lanes


@helper
def _load_shares(shares: Numbers, start: int, first: int, stop: int) -> Real:
    return load_weights(shares, 1.0, start, stop) * (1.0 if len(shares) else 1.0 / (stop - first))


@kernel
def mean_matrices(samples: Rows, shares: Numbers, offsets: Integers, means: StackOut) -> None:
    """A matrix is quadratic in its quaternion, so ten moments give the mean."""
    for k in range(len(means)):
        first, stop, zero = offsets[k], offsets[k + 1], splat(0.0)
        by_x = by_y = by_w = zero, zero, zero
        last = zero
        for start in range(first, stop, WIDTH):
            q = load_quaternion(samples, start)
            x, y, z, w = times(_load_shares(shares, start, first, stop), q)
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
def _squared_angle(q: Quaternion) -> Real:
    """Up to a quarter turn, the tangent of a quarter of the angle gives it without a root."""
    v, w = vector_part(q), abs(q[3])
    tt = dot(v, v) / ((1.0 + w) * (1.0 + w))
    squared, is_wide = 16.0 * squared_arctan(tt), tt > ARCTANGENT_REACH**2
    if any_lane(is_wide):
        angle = 2.0 * arctan2(norm(v), w)
        squared = select(is_wide, angle * angle, squared)
    return squared


@kernel
def accumulate_scores(
    samples: Rows,
    shares: Numbers,
    offsets: Integers,
    centres: Rows,
    state: NumbersOut,
    statistics: RowsOut,
    squares: NumbersOut,
) -> None:
    """A score is the axis times the sine of its angle. `squares` gets Σ w·θ²."""
    for k in range(len(centres)):
        first, stop, stats = offsets[k], offsets[k + 1], statistics[:, k]
        count, back = float(stop - first), conjugate(read_quaternion(centres[k]))
        for row in range(first, stop if len(shares) else first):
            count -= shares[row] == 0.0
        batches, angles = start_batches(count, state, stats), splat(0.0)
        for start in range(first, stop, WIDTH):
            w = _load_shares(shares, start, first, stop)
            q = multiply(back, load_quaternion(samples, start))
            angles = fma(w, _squared_angle(q), angles)
            batches = add_samples(batches, w, scale(2.0 * q[3], vector_part(q)), w, w, state, stats)
        finish_batches(batches, state, stats)
        squares[k] = total(angles)
