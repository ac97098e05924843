"""Draws the samples of RANSAC, and measures how well their transforms explain the pairs.

Each kernel serves the `chosen` ones of many problems, of which the k-th owns pairs offsets[k] to
offsets[k + 1]. Rotations, translations and scales come in the order of `chosen`.
"""

from typing import TypeAlias

from ..foundations.blocks import load_number, load_vector, store, store_padded
from ..foundations.jit import (
    CodesOut,
    Integers,
    IntegersOut,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    Stack,
    TableOut,
    helper,
    kernel,
)
from ..foundations.lanes import WIDTH, Mask, Real, counting, select, splat, totals
from ..foundations.vectors import (
    Matrix,
    Vector,
    dot,
    read_matrix,
    read_vector,
    scale,
    scale_add,
    subtract,
    transform,
)
from .tuning import ALIGNMENT

_Transform: TypeAlias = tuple[Matrix, Vector, float]


@helper
def _read_transform(rotations: Stack, translations: Rows, scales: Numbers, k: int) -> _Transform:
    return read_matrix(rotations[k]), read_vector(translations[k]), scales[k]


@helper
def _squared_residual(
    source: Rows, target: Rows, start: int, model: _Transform, threshold: float
) -> Real:
    rotation, translation, factor = model
    moved = scale_add(factor, transform(rotation, load_vector(source, start)), translation)
    residual = scale(1.0 / threshold, subtract(load_vector(target, start), moved))
    return dot(residual, residual)


@kernel
def squared_residuals(
    source: Rows,
    target: Rows,
    offsets: Integers,
    threshold: float,
    chosen: Integers,
    rotations: Stack,
    translations: Rows,
    scales: Numbers,
    errors: NumbersOut,
) -> None:
    """In units of the threshold."""
    for k, problem in enumerate(chosen):
        model, stop = _read_transform(rotations, translations, scales, k), offsets[problem + 1]
        for start in range(offsets[problem], stop, WIDTH):
            store(errors[:stop], start, _squared_residual(source, target, start, model, threshold))


@kernel
def mark_inliers(
    errors: Numbers,
    offsets: Integers,
    chosen: Integers,
    limit: float,
    marks: CodesOut,
    rows: IntegersOut,
    counts: IntegersOut,
) -> int:
    """Mark the pairs within the limit. Where that changes a mark, list their `rows` too.

    A problem that is not listed gets a count of zero. Returns the length of the list.
    """
    end = 0
    for k, problem in enumerate(chosen):
        begin, changes = end, 0
        for row in range(offsets[problem], offsets[problem + 1]):
            is_inlier = errors[row] <= limit
            changes += marks[row] != is_inlier
            marks[row], rows[end] = is_inlier, row
            end += is_inlier
        end = end if changes else begin
        counts[k] = end - begin
    return end


@kernel
def best_supported(
    source: Rows,
    target: Rows,
    offsets: Integers,
    threshold: float,
    chosen: Integers,
    rotations: Stack,
    translations: Rows,
    scales: Numbers,
    candidate_offsets: Integers,
    least_scales: Numbers,
    inliers: Numbers,
    scores: RowsOut,
    winners: TableOut,
) -> None:
    """Each problem's best candidate among its first pairs, and among those that are no `inliers`.

    A score is the count of inliers, less a fraction that grows with their residuals. The two rows
    of `scores` come as zeros.
    """
    for k, problem in enumerate(chosen):
        first = offsets[problem]
        stop = min(offsets[problem + 1], first + ALIGNMENT.preview_points)
        for candidate in range(candidate_offsets[k], candidate_offsets[k + 1]):
            if scales[candidate] < least_scales[problem]:
                continue
            model = _read_transform(rotations, translations, scales, candidate)
            overall = outside = splat(0.0)
            for start in range(first, stop, WIDTH):
                residual = _squared_residual(source, target, start, model, threshold)
                fits = (residual <= 1.0) & (counting(start) < stop)
                score = select(fits, 1.0 - residual * (0.5 / (stop - first)), 0.0)
                overall += score
                outside += select(load_number(inliers, start) > 0.0, 0.0, score)
            sums = totals(overall, outside, 0.0, 0.0)
            for kind in range(2):
                if sums[kind] > scores[kind, k]:
                    scores[kind, k], winners[kind, k] = sums[kind], candidate


@helper
def _keeps_distance(
    a: tuple[Vector, Vector], b: tuple[Vector, Vector], threshold: float, tolerance: float
) -> Mask:
    ours = scale(1.0 / threshold, subtract(a[0], b[0]))
    theirs = scale(1.0 / threshold, subtract(a[1], b[1]))
    # The difference of the two lengths, without their square roots.
    excess = dot(ours, ours) + dot(theirs, theirs) - tolerance * tolerance
    return excess * abs(excess) <= 4.0 * dot(ours, ours) * dot(theirs, theirs)


@helper
def _read_pair(source: Rows, target: Rows, row: int) -> tuple[Vector, Vector]:
    return read_vector(source[row]), read_vector(target[row])


@kernel
def draw_cliques(
    source: Rows,
    target: Rows,
    offsets: Integers,
    threshold: float,
    chosen: Integers,
    pool: int,
    tolerance: float,
    shares: Stack,
    flags: NumbersOut,
    partners: IntegersOut,
    samples: TableOut,
    counts: IntegersOut,
) -> int:
    """Samples whose points keep their distances, as no others can fit a rigid motion.

    They come from each problem's first `pool` pairs. `shares` has three random numbers under one
    for each anchor and each draw: they choose the anchor, and two of its `partners`. `flags` is
    padded. Returns the number of samples.
    """
    end, last = 0, samples.shape[1] - 1
    for k, problem in enumerate(chosen):
        first, begin = offsets[problem], end
        size = min(offsets[problem + 1] - first, pool)
        for turn in range(len(shares)):
            draws = shares[turn]
            anchor = first + int(draws[0, 0] * size)
            pair, found = _read_pair(source, target, anchor), 0
            for at in range(0, size, WIDTH):
                others = load_vector(source, first + at), load_vector(target, first + at)
                keeps = _keeps_distance(pair, others, threshold, tolerance)
                store_padded(flags, at, select(keeps, 1.0, 0.0))
            flags[anchor - first] = 0.0
            for at in range(size):
                partners[found] = first + at
                found += int(flags[at])
            for draw in range(len(draws) if found else 0):
                b, c = (
                    partners[int(draws[draw, 1] * found)],
                    partners[int(draws[draw, last] * found)],
                )
                ends = _read_pair(source, target, b), _read_pair(source, target, c)
                samples[end, 0], samples[end, 1], samples[end, last] = anchor, b, c
                end += _keeps_distance(ends[0], ends[1], threshold, tolerance)
        counts[k] = end - begin
    return end
