"""The two walks over the points of an alignment: moments before the fit, residuals after it.

Eight points share the lanes. Problem k owns points offsets[k] to offsets[k + 1], and empty
`weights` mean that all are one.
"""

import math
from typing import Any, TypeAlias

from . import codes
from .blocks import load_number, load_vector
from .jit import (
    Codes,
    CodesOut,
    Integers,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    Stack,
    StackOut,
    helper,
    routine,
)
from .lanes import WIDTH, Real, counting, fma, largest, select, splat, total, totals
from .quaternions import exp, to_matrix
from .svd import polished
from .vectors import (
    EPSILON,
    ZERO,
    Matrix,
    Vector,
    add,
    combine_rows,
    cross,
    dot,
    matrix_scale,
    outer_add,
    peak,
    product,
    read_matrix,
    read_vector,
    scale,
    scale_add,
    subtract,
    transform,
    transpose,
    unit_of,
    write_matrix,
    write_vector,
)

# The columns of a problem's summary. Each centroid is held as a point of the set plus a small
# offset, which keeps every digit of coordinates far from the origin. Sums are taken after
# dividing by the three units, which are powers of two.
SOURCE, TARGET = 0, 7
ANCHOR, OFFSET, UNIT = 0, 3, 6
WEIGHT_UNIT, WEIGHT, POINTS, SOURCE_SQUARES, REACH = 14, 15, 16, 17, 18
RESIDUAL_SQUARES, RESIDUAL_UNIT = 19, 20
SUMMARY_SIZE = 21

# Moments square the aspect ratio. Below this ratio of singular values, residuals restore it.
_THIN = 1e-2

# Source, target, weights, and the problem's first and last-plus-one index.
_Points: TypeAlias = tuple[Rows, Rows, Numbers, int, int]
# A set's anchor, offset and unit.
_Frame: TypeAlias = tuple[Vector, Vector, float]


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
def _read_frame(row: Any, at: int) -> _Frame:
    return read_vector(row, at + ANCHOR), read_vector(row, at + OFFSET), row[at + UNIT]


@helper
def _write_frame(row: Any, at: int, frame: _Frame, further: Vector) -> None:
    write_vector(row, frame[0], at + ANCHOR)
    write_vector(row, scale_add(frame[2], further, frame[1]), at + OFFSET)
    row[at + UNIT] = frame[2]


@helper
def _load(
    points: _Points, start: int, p: _Frame, q: _Frame, weight_unit: float
) -> tuple[Real, Vector, Vector]:
    """Weights, and both sets in their frames; all zero where the weight is."""
    source, target, weights, _, stop = points
    w = load_weights(weights, 1.0 / weight_unit, start, stop)
    a = scale(1.0 / p[2], subtract(subtract(load_vector(source, start), p[0]), p[1]))
    b = scale(1.0 / q[2], subtract(subtract(load_vector(target, start), q[0]), q[1]))
    return select(w > 0.0, (w, a, b), (0.0, ZERO, ZERO))


@routine
def _survey(points: _Points, centred: bool) -> tuple[_Frame, _Frame, float, int]:
    """Frames at the centroids and to scale, the unit of weight, and how many points have weight."""
    source, target, weights, first, stop = points
    heaviest, count = first, stop - first
    for i in range(first, stop if len(weights) else first):
        heaviest = i if weights[i] > weights[heaviest] else heaviest
        count -= weights[i] == 0.0
    weight_unit = unit_of(weights[heaviest]) if len(weights) else 1.0
    p_frame = read_vector(source[heaviest]) if centred else ZERO, ZERO, 1.0
    q_frame = read_vector(target[heaviest]) if centred else ZERO, ZERO, 1.0

    weight = p_peak = q_peak = splat(0.0)
    p_sum = q_sum = (weight, weight, weight)
    for start in range(first, stop, WIDTH):
        w, p, q = _load(points, start, p_frame, q_frame, weight_unit)
        weight, p_sum, q_sum = weight + w, scale_add(w, p, p_sum), scale_add(w, q, q_sum)
        p_peak, q_peak = max(p_peak, peak(p)), max(q_peak, peak(q))
    share = 1.0 / total(weight)
    p_offset, q_offset = scale(share, sum_lanes(p_sum)), scale(share, sum_lanes(q_sum))
    p_frame = p_frame[0], p_offset if centred else ZERO, unit_of(largest(p_peak))
    q_frame = q_frame[0], q_offset if centred else ZERO, unit_of(largest(q_peak))
    return p_frame, q_frame, weight_unit, count


@helper
def _moments(
    points: _Points,
    p_frame: _Frame,
    q_frame: _Frame,
    weight_unit: float,
    centred: bool,
    planar: bool,
    row: Any,
) -> tuple[Matrix, bool]:
    """Σ w·q·pᵀ about the centroids, and whether these frames were fit to compute it in."""
    weight = pp = qq = pq = splat(0.0)
    p_sum = q_sum = (weight, weight, weight)
    h = p_sum, p_sum, p_sum
    for start in range(points[3], points[4], WIDTH):
        w, p, q = _load(points, start, p_frame, q_frame, weight_unit)
        weight, p_sum, q_sum = weight + w, scale_add(w, p, p_sum), scale_add(w, q, q_sum)
        if planar:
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
    if planar:
        p_mean, q_mean = (p_mean[0], p_mean[1], 0.0), (q_mean[0], q_mean[1], 0.0)
    p_shift, q_shift = mass * dot(p_mean, p_mean), mass * dot(q_mean, q_mean)
    p_squares, q_squares = abs(p_squares - p_shift), abs(q_squares - q_shift)
    row[WEIGHT_UNIT], row[SOURCE_SQUARES] = weight_unit, p_squares
    row[REACH] = math.sqrt(p_squares * q_squares) if centred else lengths
    in_range = 1e-100 < p_squares < 1e100 and 1e-100 < q_squares < 1e100
    sound = in_range and p_shift <= 4.0 * p_squares and q_shift <= 4.0 * q_squares
    return outer_add(scale(-mass, q_mean), p_mean, summed), sound


@routine
def moments(
    source: Rows,
    target: Rows,
    weights: Numbers,
    offsets: Integers,
    centred: bool,
    planar: bool,
    summaries: RowsOut,
    crosses: StackOut,
    noise: NumbersOut,
    status: CodesOut,
) -> None:
    """`noise` is how much of the moments the coordinates' own rounding could account for.

    Most sets need no survey: their first point is near enough to the centroid, and they are of
    ordinary size. A set with a number that is not finite comes out as OUT_OF_RANGE.
    """
    for problem in range(len(status)):
        first, stop, row = offsets[problem], offsets[problem + 1], summaries[problem]
        points, h, sound = (source, target, weights, first, stop), (ZERO, ZERO, ZERO), False
        if status[problem] == codes.OK and not (len(weights) or planar):
            p_frame = read_vector(source[first]) if centred else ZERO, ZERO, 1.0
            q_frame = read_vector(target[first]) if centred else ZERO, ZERO, 1.0
            row[POINTS] = stop - first
            h, sound = _moments(points, p_frame, q_frame, 1.0, centred, False, row)
        if status[problem] == codes.OK and not sound:
            p_frame, q_frame, weight_unit, row[POINTS] = _survey(points, centred)
            h, _ = _moments(points, p_frame, q_frame, weight_unit, centred, planar, row)
            if not math.isfinite(row[REACH] + row[SOURCE + OFFSET + 2] + row[TARGET + OFFSET + 2]):
                h, status[problem] = (ZERO, ZERO, ZERO), codes.OUT_OF_RANGE
        write_matrix(crosses[problem], h)
        noise[problem] = 0.0
        if status[problem] == codes.OK:
            p_frame, q_frame = _read_frame(row, SOURCE), _read_frame(row, TARGET)
            grain = min(peak(p_frame[0]) / p_frame[2], 1e100) * min(
                peak(q_frame[0]) / q_frame[2], 1e100
            )
            noise[problem] = EPSILON * fma(2.0 * EPSILON * grain, row[WEIGHT], row[REACH])


@routine
def _refined(points: _Points, row: Any, rotation: Matrix, singular: Vector, axes: Matrix) -> Matrix:
    """One Newton step on the rotation, driven by the torque of the residuals."""
    major, middle, minor = singular
    gain = (major + middle + minor) / row[SOURCE_SQUARES]
    p_frame, q_frame = _read_frame(row, SOURCE), _read_frame(row, TARGET)
    torque = splat(0.0), splat(0.0), splat(0.0)
    for start in range(points[3], points[4], WIDTH):
        w, p, q = _load(points, start, p_frame, q_frame, row[WEIGHT_UNIT])
        p = transform(rotation, p)
        torque = scale_add(w, cross(p, scale_add(-gain, p, q)), torque)
    x, y, z = transform(axes, sum_lanes(torque))
    step = x / (middle + minor), y / (major + minor), z / (major + middle)
    return polished(product(to_matrix(exp(combine_rows(step, axes))), rotation))


@helper
def _residual_squares(
    points: _Points, p_frame: _Frame, q_frame: _Frame, weight_unit: float, m: Matrix
) -> Real:
    """Σ w·‖q − M·p‖². The two offsets are applied as one, which saves a third of the work."""
    source, target, weights, first, stop = points
    p_shrink, q_shrink = 1.0 / p_frame[2], 1.0 / q_frame[2]
    shift = scale_add(-q_shrink, q_frame[1], transform(m, scale(p_shrink, p_frame[1])))
    x, y, z = transpose(matrix_scale(-1.0, m))
    squares = splat(0.0)
    for start in range(first, stop, WIDTH):
        w = load_weights(weights, 1.0 / weight_unit, start, stop)
        p = scale(p_shrink, subtract(load_vector(source, start), p_frame[0]))
        q = scale_add(q_shrink, subtract(load_vector(target, start), q_frame[0]), shift)
        miss = scale_add(p[0], x, scale_add(p[1], y, scale_add(p[2], z, q)))
        squares = select(w > 0.0, fma(w, dot(miss, miss), squares), squares)
    return total(squares)


@routine
def _crosswise_squares(
    points: _Points, p_frame: _Frame, q_frame: _Frame, weight_unit: float, rotation: Matrix
) -> Real:
    """Only the part of a residual across its vector says anything about a pure rotation."""
    squares = splat(0.0)
    for start in range(points[3], points[4], WIDTH):
        w, p, q = _load(points, start, p_frame, q_frame, weight_unit)
        p = transform(rotation, p)
        across = cross(p, subtract(q, p))
        squares += select(dot(p, p) > 0.0, w * dot(across, across) / dot(p, p), 0.0)
    return total(squares)


@routine
def residuals(
    source: Rows,
    target: Rows,
    weights: Numbers,
    offsets: Integers,
    centred: bool,
    planar: bool,
    scaled: bool,
    singular: Rows,
    axes: Stack,
    status: Codes,
    summaries: RowsOut,
    rotations: StackOut,
    translations: RowsOut,
    scales: NumbersOut,
    rmsd: NumbersOut,
) -> None:
    for problem in range(len(status)):
        if status[problem] >= codes.INVALID:
            write_vector(translations[problem], ZERO)
            scales[problem] = rmsd[problem] = math.nan
            continue
        points, row = (
            (source, target, weights, offsets[problem], offsets[problem + 1]),
            summaries[problem],
        )
        rotation, values = read_matrix(rotations[problem]), read_vector(singular[problem])
        if not planar and status[problem] == codes.OK and values[1] + values[2] < _THIN * values[0]:
            for _ in range(2):
                rotation = _refined(points, row, rotation, values, read_matrix(axes[problem]))
            write_matrix(rotations[problem], rotation)

        p_frame, q_frame = _read_frame(row, SOURCE), _read_frame(row, TARGET)
        gain = factor = 1.0
        if scaled and row[SOURCE_SQUARES] > 0.0:
            gain = ((0.0 if planar else values[0]) + values[1] + values[2]) / row[SOURCE_SQUARES]
            factor = gain * (q_frame[2] / p_frame[2])
        else:
            unit = max(p_frame[2], q_frame[2])
            p_frame, q_frame = (p_frame[0], p_frame[1], unit), (q_frame[0], q_frame[1], unit)
        squares = _residual_squares(
            points, p_frame, q_frame, row[WEIGHT_UNIT], matrix_scale(gain, rotation)
        )
        row[RESIDUAL_SQUARES], row[RESIDUAL_UNIT] = squares, q_frame[2]
        if not centred:
            row[RESIDUAL_SQUARES] = _crosswise_squares(
                points, p_frame, q_frame, row[WEIGHT_UNIT], rotation
            )
        scales[problem], rmsd[problem] = factor, q_frame[2] * math.sqrt(squares / row[WEIGHT])
        anchor = scale_add(-factor, transform(rotation, p_frame[0]), q_frame[0])
        offset = scale_add(-factor, transform(rotation, p_frame[1]), q_frame[1])
        write_vector(translations[problem], add(anchor, offset))
