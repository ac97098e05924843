"""The pass over the points of an alignment before its fit, which takes their moments.

Eight points share the lanes. Empty `weights` mean that all are one. Points of the plane get a z of
zero.
"""

import math
from typing import TypeAlias

from ..foundations import codes
from ..foundations.blocks import load_number, load_padded, load_pair, load_vector, store_padded
from ..foundations.jit import CodesOut, Integers, Numbers, Rows, StackOut, View, helper, routine
from ..foundations.lanes import (
    WIDTH,
    Mask,
    Real,
    counting,
    fma,
    largest,
    select,
    splat,
    total,
    totals,
)
from ..foundations.vectors import (
    EPSILON,
    ZERO,
    Matrix,
    Vector,
    dot,
    outer_add,
    peak,
    read_vector,
    scale,
    scale_add,
    subtract,
    unit_of,
    write_matrix,
    write_vector,
)

# The rows of an array of summaries, which has a column for each problem and is padded to whole
# blocks. Each centroid is held as a point of the set plus a small offset, which keeps every digit
# of coordinates far from the origin. Sums are taken after dividing by the three units, which are
# powers of two.
SOURCE, TARGET = 0, 7
ANCHOR, OFFSET, UNIT = 0, 3, 6
WEIGHT_UNIT, WEIGHT, POINTS, SOURCE_SQUARES, REACH = 14, 15, 16, 17, 18
# BEST_GAIN is the best scale between the two frames, and GAIN the one at which to judge them.
# IS_SMALL is 1 for a problem that `small_sets.py` takes.
GAIN, BEST_GAIN, IS_SMALL = 19, 20, 21
# The squared residuals, their unit, and the part of them that tells of the rotation.
RESIDUAL_SQUARES, RESIDUAL_UNIT, TELLING_SQUARES = 22, 23, 24
SUMMARY_SIZE = 25

# Source, target and weights; where each problem starts in each of them; and its number of points.
Sets: TypeAlias = tuple[Rows, Rows, Numbers, tuple[Integers, Integers, Integers], Integers]
# The same for one problem, which starts at their first rows.
Points: TypeAlias = tuple[Rows, Rows, Numbers, int]
# A set's anchor, offset and unit.
Frame: TypeAlias = tuple[Vector, Vector, float]

# Sums of squares between the inverse of this and this can be multiplied without leaving the range.
LARGEST_PLAIN = 1e100
# Moments about a point lose at most a few bits if the centroid is within two radii of it.
_LARGEST_SHIFT = 4.0


@helper
def points_of(sets: Sets, k: int) -> Points:
    source, target, weights, starts, counts = sets
    return source[starts[0][k] :], target[starts[1][k] :], weights[starts[2][k] :], counts[k]


@helper
def is_plain(squares: Real) -> Mask:
    return (squares > 1.0 / LARGEST_PLAIN) & (squares < LARGEST_PLAIN)


@helper
def sum_lanes(v: Vector) -> Vector:
    x, y, z, _ = totals(v[0], v[1], v[2], 0.0)
    return x, y, z


@helper
def load_weights(weights: Numbers, shrink: float, start: int, stop: int) -> Real:
    """Zero in the lanes past `stop`."""
    w = shrink * load_number(weights, start) if len(weights) else splat(1.0)
    return select(counting(start) < stop, w, 0.0)


@helper
def _read_point(points: Rows, index: int) -> Vector:
    return points[index, 0], points[index, 1], points[index, 2] if points.shape[1] == 3 else 0.0


@helper
def _load_point(points: Rows, start: int) -> Vector:
    if points.shape[1] == 3:
        return load_vector(points, start)  # type: ignore[no-any-return]
    x, y = load_pair(points, start)
    return x, y, splat(0.0)


@helper
def read_frame(row: View, at: int) -> Frame:
    return read_vector(row, at + ANCHOR), read_vector(row, at + OFFSET), row[at + UNIT]


@helper
def load_rows(summaries: View, at: int, start: int) -> Vector:
    x, y = load_padded(summaries[at], start), load_padded(summaries[at + 1], start)
    return x, y, load_padded(summaries[at + 2], start)


@helper
def store_rows(summaries: View, at: int, start: int, v: Vector) -> None:
    for k in range(3):
        store_padded(summaries[at + k], start, v[k])


@helper
def load_frame(summaries: View, at: int, start: int) -> Frame:
    anchor = load_rows(summaries, at + ANCHOR, start)
    offset = load_rows(summaries, at + OFFSET, start)
    return anchor, offset, load_padded(summaries[at + UNIT], start)


@helper
def _write_frame(row: View, at: int, frame: Frame, further: Vector) -> None:
    write_vector(row, frame[0], at + ANCHOR)
    write_vector(row, scale_add(frame[2], further, frame[1]), at + OFFSET)
    row[at + UNIT] = frame[2]


@helper
def _in_frame(point: Vector, frame: Frame) -> Vector:
    anchor, offset, unit = frame
    return scale_add(1.0 / unit, subtract(point, anchor), scale(-1.0 / unit, offset))


@helper
def load_points(
    points: Points, start: int, p: Frame, q: Frame, weight_unit: float
) -> tuple[Real, Vector, Vector]:
    """Weights, and both sets in their frames; all zero where the weight is."""
    source, target, weights, stop = points
    w = load_weights(weights, 1.0 / weight_unit, start, stop)
    a, b = _in_frame(_load_point(source, start), p), _in_frame(_load_point(target, start), q)
    return select(w > 0.0, (w, a, b), (0.0, ZERO, ZERO))


@routine
def _costs(points: Points, centred: bool) -> tuple[Frame, Frame, float, int]:
    """Frames at the centroids and to scale, the unit of weight, and how many points have weight."""
    source, target, weights, stop = points
    heaviest, count = 0, stop
    for i in range(stop if len(weights) else 0):
        heaviest = i if weights[i] > weights[heaviest] else heaviest
        count -= weights[i] == 0.0
    weight_unit = unit_of(weights[heaviest]) if len(weights) else 1.0
    p_frame = _read_point(source, heaviest) if centred else ZERO, ZERO, 1.0
    q_frame = _read_point(target, heaviest) if centred else ZERO, ZERO, 1.0

    weight = p_peak = q_peak = splat(0.0)
    p_sum = q_sum = (weight, weight, weight)
    for start in range(0, stop, WIDTH):
        w, p, q = load_points(points, start, p_frame, q_frame, weight_unit)
        weight, p_sum, q_sum = weight + w, scale_add(w, p, p_sum), scale_add(w, q, q_sum)
        p_peak, q_peak = max(p_peak, peak(p)), max(q_peak, peak(q))
    share = 1.0 / total(weight)
    p_offset, q_offset = scale(share, sum_lanes(p_sum)), scale(share, sum_lanes(q_sum))
    p_frame = p_frame[0], p_offset if centred else ZERO, unit_of(largest(p_peak))
    q_frame = q_frame[0], q_offset if centred else ZERO, unit_of(largest(q_peak))
    return p_frame, q_frame, weight_unit, count


@helper
def _moments(
    points: Points,
    p_frame: Frame,
    q_frame: Frame,
    weight_unit: float,
    centred: bool,
    flattened: bool,
    row: View,
) -> tuple[Matrix, bool]:
    """Σ w·q·pᵀ about the centroids, and whether these frames were fit to compute it in."""
    weight = pp = qq = pq = splat(0.0)
    p_sum = q_sum = (weight, weight, weight)
    h = p_sum, p_sum, p_sum
    for start in range(0, points[3], WIDTH):
        w, p, q = load_points(points, start, p_frame, q_frame, weight_unit)
        weight, p_sum, q_sum = weight + w, scale_add(w, p, p_sum), scale_add(w, q, q_sum)
        if flattened:
            p, q = (p[0], p[1], splat(0.0)), (q[0], q[1], splat(0.0))
        h = outer_add(scale(w, q), p, h)
        pp, qq = fma(w, dot(p, p), pp), fma(w, dot(q, q), qq)
        if not centred:
            pq = fma(w, math.sqrt(dot(p, p) * dot(q, q)), pq)

    px, py, pz, mass = totals(p_sum[0], p_sum[1], p_sum[2], weight)
    qx, qy, qz, lengths = totals(q_sum[0], q_sum[1], q_sum[2], pq)
    xx, xy, xz, p_squares = totals(h[0][0], h[0][1], h[0][2], pp)
    yx, yy, yz, q_squares = totals(h[1][0], h[1][1], h[1][2], qq)
    summed, row[WEIGHT] = ((xx, xy, xz), (yx, yy, yz), sum_lanes(h[2])), mass
    p_mean, q_mean = scale(centred / mass, (px, py, pz)), scale(centred / mass, (qx, qy, qz))
    _write_frame(row, SOURCE, p_frame, p_mean)
    _write_frame(row, TARGET, q_frame, q_mean)
    if flattened:
        p_mean, q_mean = (p_mean[0], p_mean[1], 0.0), (q_mean[0], q_mean[1], 0.0)
    p_shift, q_shift = mass * dot(p_mean, p_mean), mass * dot(q_mean, q_mean)
    p_squares, q_squares = abs(p_squares - p_shift), abs(q_squares - q_shift)
    row[WEIGHT_UNIT], row[SOURCE_SQUARES] = weight_unit, p_squares
    row[REACH] = math.sqrt(p_squares * q_squares) if centred else lengths
    in_range = is_plain(p_squares) and is_plain(q_squares)
    sound = (
        in_range and p_shift <= _LARGEST_SHIFT * p_squares and q_shift <= _LARGEST_SHIFT * q_squares
    )
    return outer_add(scale(-mass, q_mean), p_mean, summed), sound


@routine
def moments(
    sets: Sets,
    centred: bool,
    flattened: bool,
    summaries: View,
    crosses: StackOut,
    status: CodesOut,
) -> None:
    """Most sets need no survey: their first point is near enough to the centroid, and they are of
    ordinary size. A set with a number that is not finite comes out as OUT_OF_RANGE. If
    `flattened`, heights have no part in the moments.
    """
    for problem in range(len(status)):
        row = summaries[:, problem]
        if row[IS_SMALL]:
            continue
        points, h, sound = points_of(sets, problem), (ZERO, ZERO, ZERO), False
        source, target, weights, count = points
        if status[problem] == codes.OK and not (len(weights) or flattened):
            p_frame = _read_point(source, 0) if centred else ZERO, ZERO, 1.0
            q_frame = _read_point(target, 0) if centred else ZERO, ZERO, 1.0
            row[POINTS] = count
            h, sound = _moments(points, p_frame, q_frame, 1.0, centred, False, row)
        if status[problem] == codes.OK and not sound:
            p_frame, q_frame, weight_unit, row[POINTS] = _costs(points, centred)
            h, _ = _moments(points, p_frame, q_frame, weight_unit, centred, flattened, row)
            if not math.isfinite(row[REACH] + row[SOURCE + OFFSET + 2] + row[TARGET + OFFSET + 2]):
                h, status[problem] = (ZERO, ZERO, ZERO), codes.OUT_OF_RANGE
        write_matrix(crosses[problem], h)
        if status[problem] != codes.OK:
            for at in range(GAIN):
                row[at] = 1.0


@helper
def rounding_floor(summaries: View, start: int) -> Real:
    """How much of the moments the coordinates' own rounding could account for."""
    p, q = load_frame(summaries, SOURCE, start), load_frame(summaries, TARGET, start)
    grain = min(peak(p[0]) / p[2], LARGEST_PLAIN) * min(peak(q[0]) / q[2], LARGEST_PLAIN)
    weight, reach = load_padded(summaries[WEIGHT], start), load_padded(summaries[REACH], start)
    return EPSILON * fma(2.0 * EPSILON * grain, weight, reach)
