"""Draws the samples of RANSAC, and measures how well their transforms explain the points."""

from ..foundations.blocks import load_vector, store
from ..foundations.jit import (
    Integers,
    IntegersOut,
    Numbers,
    NumbersOut,
    Rows,
    Stack,
    TableOut,
    helper,
    kernel,
)
from ..foundations.lanes import WIDTH, Real, counting, select, splat, total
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


@helper
def _squared_residual(
    source: Rows, target: Rows, start: int, model: tuple[Matrix, Vector, float], threshold: float
) -> Real:
    rotation, translation, factor = model
    moved = scale_add(factor, transform(rotation, load_vector(source, start)), translation)
    residual = scale(1.0 / threshold, subtract(load_vector(target, start), moved))
    return dot(residual, residual)


@kernel
def squared_residuals(
    source: Rows,
    target: Rows,
    rotation: Rows,
    translation: Numbers,
    factor: float,
    threshold: float,
    errors: NumbersOut,
) -> None:
    """Each point's squared residual, in units of the threshold."""
    model = read_matrix(rotation), read_vector(translation), factor
    for start in range(0, len(source), WIDTH):
        store(errors, start, _squared_residual(source, target, start, model, threshold))


@kernel
def support(
    source: Rows,
    target: Rows,
    rotations: Stack,
    translations: Rows,
    scales: Numbers,
    threshold: float,
    scores: NumbersOut,
) -> None:
    """For each candidate, its inlier count less a fraction that grows with their residuals."""
    for k in range(len(scores)):
        model = read_matrix(rotations[k]), read_vector(translations[k]), scales[k]
        score = splat(0.0)
        for start in range(0, len(source), WIDTH):
            residual = _squared_residual(source, target, start, model, threshold)
            inside = (residual <= 1.0) & (counting(start) < len(source))
            score += select(inside, 1.0 - residual * (0.5 / len(source)), 0.0)
        scores[k] = total(score)


@helper
def _keeps_distance(source: Rows, target: Rows, a: int, b: int, tolerance: float) -> bool:
    ours = subtract(read_vector(source[a]), read_vector(source[b]))
    theirs = subtract(read_vector(target[a]), read_vector(target[b]))
    # The difference of the two lengths, without their square roots.
    excess = dot(ours, ours) + dot(theirs, theirs) - tolerance * tolerance
    return bool(excess * abs(excess) <= 4.0 * dot(ours, ours) * dot(theirs, theirs))


@kernel
def draw_cliques(
    source: Rows,
    target: Rows,
    tolerance: float,
    anchors: Integers,
    partners: IntegersOut,
    samples: TableOut,
) -> int:
    """Samples whose points keep their distances, as no others can fit a rigid motion.

    `samples` comes with random numbers, in equally many rows for each anchor. They choose among
    that anchor's `partners`. The cliques are moved to the front, and counted.
    """
    count, size, draws = 0, samples.shape[1], len(samples) // len(anchors)
    for turn, anchor in enumerate(anchors):
        found = 0
        for other in range(len(source)):
            partners[found] = other
            found += _keeps_distance(source, target, anchor, other, tolerance) & (other != anchor)
        for k in range(turn * draws, (turn + 1) * draws if found else 0):
            b, c = partners[samples[k, 1] % found], partners[samples[k, size - 1] % found]
            if _keeps_distance(source, target, b, c, tolerance):
                samples[count, 0], samples[count, 1], samples[count, size - 1] = anchor, b, c
                count += 1
    return count
