"""Least-squares alignment of points in space, in three stages: moments, rotation, residuals.

The stages that walk over points put eight points in the lanes; the middle one, eight problems.
Problem k owns points offsets[k] to offsets[k + 1]. Empty `weights` mean that all are one.
"""

import math
from typing import Any

from . import codes
from .blocks import load_matrix, load_number, load_vector, store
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
    kernel,
    routine,
)
from .lanes import WIDTH, Real, counting, fma, largest, select, splat, total
from .quaternions import exp, to_matrix
from .svd import NEGLIGIBLE, from_svd, polished
from .vectors import (
    EPSILON,
    ZERO,
    Matrix,
    Vector,
    add,
    combine_rows,
    cross,
    dot,
    matrix_peak,
    matrix_scale,
    outer_add,
    peak,
    poison,
    product,
    read_matrix,
    read_vector,
    scale,
    scale_add,
    subtract,
    transform,
    unit_of,
    write_matrix,
    write_vector,
)

# The columns of a problem's summary. Each centroid is held as a point of the set plus a small
# offset, which keeps every digit of coordinates far from the origin. Sums are taken after
# dividing by the three units, which are powers of two.
SOURCE_ANCHOR, SOURCE_OFFSET, TARGET_ANCHOR, TARGET_OFFSET = 0, 3, 6, 9
SOURCE_UNIT, TARGET_UNIT, WEIGHT_UNIT = 12, 13, 14
WEIGHT, POINTS, SOURCE_SQUARES, REACH = 15, 16, 17, 18
RESIDUAL_SQUARES, CROSSWISE_SQUARES, RESIDUAL_UNIT = 19, 20, 21
SUMMARY_SIZE = 22

# Moments square the aspect ratio. Below this ratio of singular values, residuals restore it.
_THIN = 1e-2


@helper
def sum_lanes(v: Vector) -> Vector:
    return total(v[0]), total(v[1]), total(v[2])


@helper
def load_weights(weights: Numbers, shrink: float, start: int, stop: int) -> Real:
    """Zero in the lanes past `stop`."""
    w = shrink * load_number(weights, start) if len(weights) else splat(1.0)
    return select(counting(start) < stop, w, 0.0)


@helper
def _centred(
    source: Rows, target: Rows, summary: Any, start: int, w: Real, units: tuple[float, float]
) -> tuple[Vector, Vector]:
    p = subtract(load_vector(source, start), read_vector(summary[SOURCE_ANCHOR:]))
    q = subtract(load_vector(target, start), read_vector(summary[TARGET_ANCHOR:]))
    p = scale(1.0 / units[0], subtract(p, read_vector(summary[SOURCE_OFFSET:])))
    q = scale(1.0 / units[1], subtract(q, read_vector(summary[TARGET_OFFSET:])))
    return select(w > 0.0, (p, q), (ZERO, ZERO))


@helper
def _locate(
    source: Rows, target: Rows, weights: Numbers, first: int, stop: int, centred: bool, row: Any
) -> bool:
    """Fill in the centroids and the units. False if the coordinates overflow."""
    heaviest, points = first, stop - first
    for i in range(first, stop if len(weights) else first):
        heaviest = i if weights[i] > weights[heaviest] else heaviest
        points -= weights[i] == 0.0
    row[WEIGHT_UNIT] = unit_of(weights[heaviest]) if len(weights) else 1.0
    source_anchor = read_vector(source[heaviest]) if centred else ZERO
    target_anchor = read_vector(target[heaviest]) if centred else ZERO

    weight = source_peak = target_peak = splat(0.0)
    source_sum = target_sum = (weight, weight, weight)
    for start in range(first, stop, WIDTH):
        w = load_weights(weights, 1.0 / row[WEIGHT_UNIT], start, stop)
        p = subtract(load_vector(source, start), source_anchor)
        q = subtract(load_vector(target, start), target_anchor)
        p, q = select(w > 0.0, (p, q), (ZERO, ZERO))
        source_sum, target_sum = scale_add(w, p, source_sum), scale_add(w, q, target_sum)
        source_peak, target_peak = max(source_peak, peak(p)), max(target_peak, peak(q))
        weight += w

    row[WEIGHT], row[POINTS] = total(weight), points
    row[SOURCE_UNIT], row[TARGET_UNIT] = (
        unit_of(largest(source_peak)),
        unit_of(largest(target_peak)),
    )
    share = 1.0 / row[WEIGHT] if centred else 0.0
    source_offset = scale(share, sum_lanes(source_sum))
    target_offset = scale(share, sum_lanes(target_sum))
    write_vector(row[SOURCE_ANCHOR:], source_anchor)
    write_vector(row[TARGET_ANCHOR:], target_anchor)
    write_vector(row[SOURCE_OFFSET:], source_offset)
    write_vector(row[TARGET_OFFSET:], target_offset)
    return bool(poison(source_offset) + poison(target_offset) == 0.0)


@kernel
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
    """Σ w·q·pᵀ over centred points, and how much of it the coordinates' own rounding could be."""
    for problem in range(len(status)):
        first, stop, row = offsets[problem], offsets[problem + 1], summaries[problem]
        if status[problem] == codes.OK and not _locate(
            source, target, weights, first, stop, centred, row
        ):
            status[problem] = codes.OUT_OF_RANGE
        if status[problem] != codes.OK:
            write_matrix(crosses[problem], (ZERO, ZERO, ZERO))
            noise[problem] = 0.0
            continue

        units = row[SOURCE_UNIT], row[TARGET_UNIT]
        pp = qq = pq = splat(0.0)
        h = (pp, pp, pp), (pp, pp, pp), (pp, pp, pp)
        for start in range(first, stop, WIDTH):
            w = load_weights(weights, 1.0 / row[WEIGHT_UNIT], start, stop)
            p, q = _centred(source, target, row, start, w, units)
            if planar:
                p, q = (p[0], p[1], splat(0.0)), (q[0], q[1], splat(0.0))
            h = outer_add(scale(w, q), p, h)
            pp, qq = fma(w, dot(p, p), pp), fma(w, dot(q, q), qq)
            if not centred:
                pq = fma(w, math.sqrt(dot(p, p) * dot(q, q)), pq)
        write_matrix(crosses[problem], (sum_lanes(h[0]), sum_lanes(h[1]), sum_lanes(h[2])))
        row[SOURCE_SQUARES] = total(pp)
        row[REACH] = math.sqrt(total(pp) * total(qq)) if centred else total(pq)
        source_grain = EPSILON * min(peak(read_vector(row[SOURCE_ANCHOR:])) / units[0], 1e100)
        target_grain = EPSILON * min(peak(read_vector(row[TARGET_ANCHOR:])) / units[1], 1e100)
        noise[problem] = fma(2.0 * source_grain * target_grain, row[WEIGHT], EPSILON * row[REACH])


@helper
def _about_z(h: Matrix, noise: Real) -> tuple[Matrix, Vector, Matrix, Real]:
    """As `from_svd`, for the plane. The singular values are given as (first, first, second)."""
    c, s = h[0][0] + h[1][1], h[1][0] - h[0][1]
    a, b = h[0][0] - h[1][1], h[1][0] + h[0][1]
    turn, mirror = math.sqrt(c * c + s * s), math.sqrt(a * a + b * b)
    major, zero, one = 0.5 * (turn + mirror), splat(0.0), splat(1.0)
    level = fma(NEGLIGIBLE, major, noise)
    c, s = select(turn > level, (c / turn, s / turn + 0.0), (1.0, 0.0))
    rotation = (c, 0.0 - s, zero), (s, c, zero), (zero, zero, one)
    axes = (zero, zero, one), (one, zero, zero), (zero, one, zero)
    return rotation, (major, major, 0.5 * (turn - mirror)), axes, level


@kernel
def solve(
    crosses: Stack,
    planar: bool,
    noise: NumbersOut,
    rotations: StackOut,
    singular: RowsOut,
    axes: StackOut,
) -> None:
    """`axes` holds the target-frame axes of the fit, weakest first. `noise` gains the rounding."""
    for start in range(0, len(crosses), WIDTH):
        h = load_matrix(crosses, start)
        unit = unit_of(matrix_peak(h))
        h, floor = matrix_scale(1.0 / unit, h), load_number(noise, start) / unit
        rotation, values, left, level = _about_z(h, floor) if planar else from_svd(h, floor)
        store(rotations, start, rotation)
        store(singular, start, scale(unit, values))
        store(axes, start, left)
        store(noise, start, unit * level)


@helper
def _verdict(
    singular: Any, fitted: float, reach: float, level: float, points: float, freedom: float
) -> int:
    """Judge a fit by its first, next-to-last and last singular values.

    `fitted` is the sum of the magnitudes of them all, and `reach` is what that would be without
    noise. So `variance` is the noise of the best fit with any scale, mirrored or not.
    """
    major, gap, last = singular[0], singular[1] + singular[2], singular[2]
    variance = 2.0 * max(reach - fitted, 0.0) / max(freedom, 1.0)
    # Unrelated points reach a gap of variance·√N by chance. A line must be wider than its noise.
    needed = max(4.0 * math.sqrt(points), 2.0 * points if gap < 0.1 * major else 0.0)
    if gap <= level or gap <= needed * variance:
        return codes.AMBIGUOUS
    if last >= -level:
        return codes.OK
    # The mirror must halve the error. A thin set needs more, as few points judge noise poorly.
    doubt = 4.0 * 1e4 ** (3.0 / max(freedom, 1.0)) if -last < 0.01 * major else 8.0
    return codes.REFLECTED if -last > (0.75 * points + doubt) * variance else codes.OK


@kernel
def judge(
    summaries: Rows,
    singular: Rows,
    fitted: Numbers,
    noise: Numbers,
    dimension: int,
    centred: bool,
    status: CodesOut,
) -> None:
    n = dimension
    for k in range(len(status)):
        if status[k] == codes.OK:
            points = summaries[k, POINTS]
            freedom = (n * (points - 1) - 1 if centred else (n - 1) * points) - n * (n - 1) // 2
            status[k] = _verdict(
                singular[k], fitted[k], summaries[k, REACH], noise[k], points, freedom
            )


@routine
def _refined(
    source: Rows,
    target: Rows,
    weights: Numbers,
    first: int,
    stop: int,
    row: Any,
    rotation: Matrix,
    singular: Vector,
    axes: Matrix,
) -> Matrix:
    """One Newton step on the rotation, driven by the torque of the residuals."""
    gain = (singular[0] + singular[1] + singular[2]) / row[SOURCE_SQUARES]
    torque = splat(0.0), splat(0.0), splat(0.0)
    for start in range(first, stop, WIDTH):
        w = load_weights(weights, 1.0 / row[WEIGHT_UNIT], start, stop)
        p, q = _centred(source, target, row, start, w, (row[SOURCE_UNIT], row[TARGET_UNIT]))
        p = transform(rotation, p)
        torque = scale_add(w, cross(p, scale_add(-gain, p, q)), torque)
    x, y, z = transform(axes, sum_lanes(torque))
    first_value, second, third = singular
    step = x / (second + third), y / (first_value + third), z / (first_value + second)
    return polished(product(to_matrix(exp(combine_rows(step, axes))), rotation))


@kernel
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
            continue
        first, stop, row = offsets[problem], offsets[problem + 1], summaries[problem]
        rotation, values = read_matrix(rotations[problem]), read_vector(singular[problem])
        if not planar and status[problem] == codes.OK and values[1] + values[2] < _THIN * values[0]:
            frame = read_matrix(axes[problem])
            for _ in range(2):
                rotation = _refined(
                    source, target, weights, first, stop, row, rotation, values, frame
                )
            write_matrix(rotations[problem], rotation)

        unit = max(row[SOURCE_UNIT], row[TARGET_UNIT])
        units, gain = (unit, unit), 1.0
        if scaled and row[SOURCE_SQUARES] > 0.0:
            units = row[SOURCE_UNIT], row[TARGET_UNIT]
            gain = ((0.0 if planar else values[0]) + values[1] + values[2]) / row[SOURCE_SQUARES]
        squares = crosswise = splat(0.0)
        for start in range(first, stop, WIDTH):
            w = load_weights(weights, 1.0 / row[WEIGHT_UNIT], start, stop)
            p, q = _centred(source, target, row, start, w, units)
            p = transform(rotation, p)
            miss = scale_add(-gain, p, q)
            squares = fma(w, dot(miss, miss), squares)
            if not centred:
                across = cross(p, miss)
                crosswise += select(dot(p, p) > 0.0, w * dot(across, across) / dot(p, p), 0.0)

        row[RESIDUAL_SQUARES], row[RESIDUAL_UNIT] = total(squares), units[1]
        row[CROSSWISE_SQUARES] = total(crosswise)
        rmsd[problem] = units[1] * math.sqrt(row[RESIDUAL_SQUARES] / row[WEIGHT])
        scales[problem] = factor = gain * (units[1] / units[0])
        anchor = transform(rotation, read_vector(row[SOURCE_ANCHOR:]))
        offset = transform(rotation, read_vector(row[SOURCE_OFFSET:]))
        anchor = scale_add(-factor, anchor, read_vector(row[TARGET_ANCHOR:]))
        offset = scale_add(-factor, offset, read_vector(row[TARGET_OFFSET:]))
        write_vector(translations[problem], add(anchor, offset))
