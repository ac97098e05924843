"""Alignment in space: from the moments of corresponding points to a rotation and a verdict."""

import math
from typing import Any

from . import codes
from .blocks import load_matrix, load_number, load_vector, store
from .jit import (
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
from .lanes import WIDTH, Real, fma, select, splat
from .points import POINTS, REACH, moments, residuals
from .svd import NEGLIGIBLE, from_svd
from .vectors import (
    ZERO,
    Matrix,
    Vector,
    matrix_peak,
    matrix_scale,
    read_vector,
    scale,
    scale_add,
    unit_of,
    write_vector,
)

# Problems pass through all stages in runs this long, so that their points are still in the cache.
RUN = 4 * WIDTH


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


@routine
def _solve(
    crosses: Stack,
    planar: bool,
    noise: NumbersOut,
    rotations: StackOut,
    singular: RowsOut,
    fitted: NumbersOut,
    axes: StackOut,
) -> None:
    """`axes` holds the target-frame axes of the fit, weakest first. `noise` gains the rounding.

    `fitted` is the sum of the singular values' magnitudes.
    """
    for start in range(0, len(crosses), WIDTH):
        h = load_matrix(crosses, start)
        unit = unit_of(matrix_peak(h))
        h, floor = matrix_scale(1.0 / unit, h), load_number(noise, start) / unit
        rotation, values, left, level = _about_z(h, floor) if planar else from_svd(h, floor)
        store(rotations, start, rotation)
        store(singular, start, scale(unit, values))
        store(
            fitted,
            start,
            unit * ((0.0 if planar else 1.0) * values[0] + values[1] + abs(values[2])),
        )
        store(axes, start, left)
        store(noise, start, unit * level)


@helper
def _verdict(
    singular: Any, fitted: float, reach: float, level: float, points: float, freedom: float
) -> int:
    """Judge a fit by its first, next-to-last and last singular values.

    `reach` is what `fitted` would be without noise. So `variance` is the noise of the best fit with
    any scale, mirrored or not.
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


@routine
def _judge(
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
    _judge(summaries, singular, fitted, noise, dimension, centred, status)


@kernel
def align(
    source: Rows,
    target: Rows,
    weights: Numbers,
    offsets: Integers,
    centred: bool,
    planar: bool,
    scaled: bool,
    scratch: StackOut,
    summaries: RowsOut,
    singular: RowsOut,
    axes: StackOut,
    noise: NumbersOut,
    rotations: StackOut,
    translations: RowsOut,
    scales: NumbersOut,
    rmsd: NumbersOut,
    weak_axes: RowsOut,
    status: CodesOut,
) -> None:
    """Solve the problems whose status is OK.

    `scratch` holds RUN matrices. The four arrays after it have a row for each problem, or, if the
    caller has no use for them, RUN rows.
    """
    for a in range(0, len(status), RUN):
        b = min(a + RUN, len(status))
        at = a % len(noise)
        kept = slice(at, at + b - a)
        rows, values, frames, levels = summaries[kept], singular[kept], axes[kept], noise[kept]
        bounds, crosses, verdicts = offsets[a : b + 1], scratch[: b - a], status[a:b]
        fitted = rmsd[a:b]  # Borrowed until the residuals are known.
        moments(source, target, weights, bounds, centred, planar, rows, crosses, levels, verdicts)
        _solve(crosses, planar, levels, rotations[a:b], values, fitted, frames)
        _judge(rows, values, fitted, levels, 2 if planar else 3, centred, verdicts)
        residuals(
            source,
            target,
            weights,
            bounds,
            centred,
            planar,
            scaled,
            values,
            frames,
            verdicts,
            rows,
            rotations[a:b],
            translations[a:b],
            scales[a:b],
            rmsd[a:b],
        )
        for k in range(b - a):
            write_vector(weak_axes[a + k], read_vector(frames[k, 0]))


@kernel
def orient(axes: RowsOut) -> None:
    """Make each axis's largest component positive."""
    for start in range(0, len(axes), WIDTH):
        x, y, z = axis = load_vector(axes, start)
        ahead = max(max(x, y), z) + min(min(x, y), z)
        store(axes, start, scale_add(math.copysign(1.0, ahead), axis, ZERO))
