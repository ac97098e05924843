"""The two passes for small problems without weights, with a problem in each lane.

Summing across lanes would cost such problems more than their points do.
"""

import math

from ..foundations import codes
from ..foundations.batch_means import BLOCKS, add_small, finish_small, start_small
from ..foundations.blocks import (
    load_matrix,
    load_number,
    load_padded,
    load_padded_vector,
    prefetch,
    store,
    store_padded,
)
from ..foundations.jit import (
    Codes,
    Integers,
    Numbers,
    NumbersOut,
    Rows,
    Stack,
    StackOut,
    View,
    helper,
    routine,
)
from ..foundations.lanes import WIDTH, Real, largest, select, splat, transposed
from ..foundations.vectors import (
    ZERO,
    Vector,
    add,
    dot,
    matrix_scale,
    outer_add,
    scale,
    subtract,
    transform,
)
from .points import (
    ANCHOR,
    GAIN,
    IS_SMALL,
    OFFSET,
    POINTS,
    REACH,
    RESIDUAL_SQUARES,
    SOURCE,
    SOURCE_SQUARES,
    TARGET,
    UNIT,
    WEIGHT,
    WEIGHT_UNIT,
    Sets,
    is_plain,
    store_rows,
)
from .residuals import COUNTED

# Each problem's room in the stage: its source's numbers, then its target's.
STAGE_SIZE = 6 * BLOCKS
_TARGETS = WIDTH * STAGE_SIZE // 2
# Points are prefetched this many blocks of problems ahead.
_AHEAD = 2


@routine
def _stage(points: Rows, starts: Integers, start: int, longest: int, stage: View) -> None:
    """Put the j-th number of eight problems into the j-th block."""
    last, n = len(starts) - 1, points.shape[1]
    for j in range(0, n * longest, WIDTH):
        rows = (
            load_number(points, n * starts[start] + j),
            load_number(points, n * starts[min(start + 1, last)] + j),
            load_number(points, n * starts[min(start + 2, last)] + j),
            load_number(points, n * starts[min(start + 3, last)] + j),
            load_number(points, n * starts[min(start + 4, last)] + j),
            load_number(points, n * starts[min(start + 5, last)] + j),
            load_number(points, n * starts[min(start + 6, last)] + j),
            load_number(points, n * starts[min(start + 7, last)] + j),
        )
        store_padded(stage, WIDTH * j, transposed(rows))


@helper
def _point(stage: View, n: int, index: int) -> Vector:
    x, y, z = load_padded_vector(stage, n * WIDTH * index)
    return x, y, z if n == 3 else splat(0.0)


@helper
def _centroid(stage: View, n: int, counts: Real, longest: int) -> tuple[Vector, Vector]:
    """As the first point and an offset from it."""
    anchor, offset = _point(stage, n, 0), (splat(0.0), splat(0.0), splat(0.0))
    for i in range(1, longest):
        offset = select(i < counts, add(offset, subtract(_point(stage, n, i), anchor)), offset)
    return anchor, scale(1.0 / counts, offset)


@helper
def _centred(
    stage: View, n: int, index: int, counts: Real, centroid: tuple[Vector, Vector]
) -> Vector:
    """Also puts it back, for the second pass."""
    point = select(
        index < counts, subtract(subtract(_point(stage, n, index), centroid[0]), centroid[1]), ZERO
    )
    if n == 3:
        store_padded(stage, 3 * WIDTH * index, point)
    else:
        store_padded(stage, 2 * WIDTH * index, (point[0], point[1]))
    return point


@routine
def moments(
    sets: Sets,
    status: Codes,
    stage: NumbersOut,
    summaries: View,
    crosses: StackOut,
) -> None:
    """Marks the problems that it has done. Those of extreme size are left to the general pass."""
    source, target, _, starts, sizes = sets
    n = source.shape[1]
    for k in range(len(status)):
        summaries[POINTS, k] = sizes[k] if status[k] == codes.OK and sizes[k] <= BLOCKS else 0
    for k in range(len(status), summaries.shape[1]):
        summaries[POINTS, k] = 0.0
    for start in range(0, len(status), WIDTH):
        counts = load_padded(summaries[POINTS], start)
        longest, ps = int(largest(counts)), stage[start * STAGE_SIZE :]
        qs = ps[_TARGETS:]
        _stage(source, starts[0], start, longest, ps)
        _stage(target, starts[1], start, longest, qs)
        p_centroid = _centroid(ps, n, counts, longest)
        q_centroid = _centroid(qs, n, counts, longest)
        pp = qq = splat(0.0)
        h = (pp, pp, pp), (pp, pp, pp), (pp, pp, pp)
        for i in range(longest):
            # Eight short streams at once are more than the processor's own prefetcher follows.
            for line in range(n * i, n * i + n):
                prefetch(source, n * starts[0][start] + WIDTH * (n * _AHEAD * longest + line))
                prefetch(target, n * starts[1][start] + WIDTH * (n * _AHEAD * longest + line))
            p, q = _centred(ps, n, i, counts, p_centroid), _centred(qs, n, i, counts, q_centroid)
            h, pp, qq = outer_add(q, p, h), pp + dot(p, p), qq + dot(q, q)
        store(crosses, start, h)
        in_range = is_plain(pp) & is_plain(qq)
        store_padded(summaries[IS_SMALL], start, select(in_range, 1.0, 0.0))
        for at, (anchor, offset) in ((SOURCE, p_centroid), (TARGET, q_centroid)):
            store_rows(summaries, at + ANCHOR, start, anchor)
            store_rows(summaries, at + OFFSET, start, offset)
            store_padded(summaries[at + UNIT], start, splat(1.0))
        store_padded(summaries[WEIGHT_UNIT], start, splat(1.0))
        store_padded(summaries[WEIGHT], start, counts)
        store_padded(summaries[SOURCE_SQUARES], start, pp)
        store_padded(summaries[REACH], start, math.sqrt(pp * qq))


@routine
def accumulate(stage: Numbers, n: int, rotations: Stack, summaries: View, statistics: View) -> None:
    """Accumulate the residuals at the scale GAIN. Other problems' columns must be rewritten."""
    for start in range(0, len(rotations), WIDTH):
        counts = load_padded(summaries[POINTS], start) * load_padded(summaries[IS_SMALL], start)
        m = matrix_scale(load_padded(summaries[GAIN], start), load_matrix(rotations, start))
        ps, sums = stage[start * STAGE_SIZE :], start_small()
        qs = ps[_TARGETS:]
        for i in range(int(largest(counts))):
            sums = add_small(
                sums, subtract(_point(qs, n, i), transform(m, _point(ps, n, i))), i == 0
            )
        squares = finish_small(sums, counts, statistics, start)
        store_padded(summaries[RESIDUAL_SQUARES], start, squares)
        store_padded(statistics[COUNTED], start, splat(1.0))
