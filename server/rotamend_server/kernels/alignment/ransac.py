"""Measures how well candidate transforms explain a set of corresponding points."""

from ..foundations.blocks import load_vector, store
from ..foundations.jit import Numbers, NumbersOut, Rows, Stack, helper, kernel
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
