"""How much evidence a fit's residuals hold, and the bound that follows from it.

Residuals are summed, in their order, into blocks of equal influence on the fit, so that a long rest
or a crowd of tiny weights fills few blocks. The blocks' scatter is the noise that did not average
out. If neighbouring blocks still agree, the error is a drift as long as the data, most of which the
fit has absorbed, and all the blocks together count as less than one sample.
"""

import math
from typing import Any, TypeAlias

from .blocks import load_matrix, load_number, load_padded, load_vector, store, store_padded
from .jit import Integers, Numbers, NumbersOut, Rows, RowsOut, Stack, helper, kernel, routine
from .lanes import (
    WIDTH,
    Real,
    counting,
    floor,
    fma,
    largest,
    preceding,
    select,
    splat,
    total,
    totals,
)
from .vectors import (
    ZERO,
    Matrix,
    Vector,
    add,
    dot,
    read_vector,
    scale,
    subtract,
    transform,
    write_vector,
)

# More blocks would take a brief correlation for a drift; fewer would judge the noise poorly.
BLOCKS = 32
# A sample with less than this share of the average influence is no evidence.
_NEGLIGIBLE_INFLUENCE = 1e-3
# How many times the residuals' drift the fit is taken to have absorbed, as a variance. This is the
# one constant set from real data: see `make trust`.
_ABSORBED_DRIFT = 2.0
# Each axis's noise leans towards the mean of all axes, as if by this many more samples.
_POOLING = 2.0
# Samples are searched for repeats if this share of them equals a neighbour.
_NOTABLE_REPEATS = 1 / 16
# A first-order bound beyond this many radians means nothing, and becomes π.
LINEAR_REACH = 1.0

# The rows of an array of tallies, which has a column for each fit and is padded to whole blocks.
# A scatter is Σ w·r·rᵀ, as xx, yy, zz, xy, xz, yz. LAG sums the products of neighbouring blocks.
# CARRIERS is the number of samples over which the fit's weakest curvature is spread.
# REPEATS is positive if they are likely.
SAMPLES, SCATTER, BLOCK_COUNT, BLOCK_SCATTER, LAG, CARRIERS, REPEATS = 0, 1, 7, 8, 14, 15, 16
TALLY_SIZE = 17

# A walk's state. A block's sums are w·r, w, curvature and samples. Eight samples' terms are spilled
# to be added singly, and the sums of closed blocks wait to be tallied eight at a time. Progress is
# the influence so far, in blocks.
_SUMS = 6
_OPEN, _PREVIOUS, _PROGRESS, _PACE, _LEAST, _CURVATURE, _PROBE, _WAITING = (
    0,
    6,
    9,
    10,
    11,
    12,
    13,
    14,
)
_SPILLED, _ROOM = 16, BLOCKS + 2 * WIDTH
_CLOSED = _SPILLED + (_SUMS + 1) * WIDTH
WALK_SIZE = _CLOSED + _SUMS * _ROOM

Scatter: TypeAlias = tuple[Vector, Vector]
# In lanes: the open block's sums, the scatter, and the last keys with two counts of their matches.
Walk: TypeAlias = tuple[tuple[Vector, Vector], Scatter, Vector]
# In lanes: the scatter, the last residuals, and the lag with the first key and its matches.
Few: TypeAlias = tuple[Scatter, Vector, Vector]


@helper
def _scatter_add(a: Vector, b: Vector, base: Scatter) -> Scatter:
    (xx, yy, zz), (xy, xz, yz) = base
    return (
        (fma(a[0], b[0], xx), fma(a[1], b[1], yy), fma(a[2], b[2], zz)),
        (fma(a[0], b[1], xy), fma(a[0], b[2], xz), fma(a[1], b[2], yz)),
    )


@helper
def _write_scatter(tally: Any, at: int, scatter: Scatter) -> None:
    write_vector(tally, scatter[0], at)
    write_vector(tally, scatter[1], at + 3)


@helper
def _add_to(row: Any, at: int, v: Vector) -> None:
    write_vector(row, add(read_vector(row, at), v), at)


@helper
def _preceding(last: Vector, v: Vector) -> Vector:
    return preceding(last[0], v[0]), preceding(last[1], v[1]), preceding(last[2], v[2])


@helper
def _sum(v: Vector) -> Real:
    return v[0] + v[1] + v[2]


@helper
def _zeros() -> Vector:
    return splat(0.0), splat(0.0), splat(0.0)


@helper
def start_few() -> Few:
    """A quicker way, with a fit in each lane, for at most BLOCKS samples of weight one."""
    return (_zeros(), _zeros()), _zeros(), _zeros()


@helper
def add_few(sums: Few, r: Vector, is_first: bool) -> Few:
    """One more sample, which is a block of its own. `r` is zero past the end."""
    scatter, last, (lag, probe, matches) = sums
    key = _sum(r)
    matches += select(((key == _sum(last)) | (key == probe)) & (abs(key) > 0.0), 1.0, 0.0)
    return _scatter_add(r, r, scatter), r, (lag + dot(last, r), key if is_first else probe, matches)


@helper
def finish_few(sums: Few, counts: Real, tallies: Any, start: int) -> Real:
    """Returns the sum of squares."""
    (diagonal, mixed), _, (lag, _, matches) = sums
    for at in (SCATTER, BLOCK_SCATTER):
        for k in range(3):
            store_padded(tallies[at + k], start, diagonal[k])
            store_padded(tallies[at + 3 + k], start, mixed[k])
    for at in (SAMPLES, BLOCK_COUNT, CARRIERS):
        store_padded(tallies[at], start, counts)
    store_padded(tallies[LAG], start, lag)
    store_padded(tallies[REPEATS], start, matches)
    return _sum(diagonal)


@helper
def start_walk(count: float, state: NumbersOut, tally: Any) -> Walk:
    """`count` is the number of samples with weight. Their influences must add up to one."""
    for at in range(_SPILLED):
        state[at] = 0.0
    for at in range(TALLY_SIZE):
        tally[at] = 0.0
    # Half of the influence goes by weight, so that few samples of equal weight get a block each.
    state[_PACE] = (2.0 if count <= BLOCKS else 1.0) * BLOCKS * (1.0 + 1e-9)
    state[_LEAST], state[_PROBE] = _NEGLIGIBLE_INFLUENCE / count, -1.0
    return (_zeros(), _zeros()), (_zeros(), _zeros()), _zeros()


@helper
def _load_three(state: NumbersOut, at: int, apart: int) -> Vector:
    return (
        load_padded(state, at),
        load_padded(state, at + apart),
        load_padded(state, at + 2 * apart),
    )


@routine
def _tally_closed_blocks(state: NumbersOut, tally: Any) -> None:
    count, (x, y, z) = int(state[_WAITING]), read_vector(state, _PREVIOUS)
    last, scatter, sums = (splat(x), splat(y), splat(z)), (_zeros(), _zeros()), _zeros()
    lag = splat(0.0)
    for start in range(0, count, WIDTH):
        weighted = _load_three(state, _CLOSED + start, _ROOM)
        weight, curvature, samples = _load_three(state, _CLOSED + 3 * _ROOM + start, _ROOM)
        block, terms = select(
            counting(start) < count,
            (
                scale(1.0 / math.sqrt(weight), weighted),
                (samples, curvature, curvature * curvature / samples),
            ),
            (ZERO, ZERO),
        )
        lag += dot(block, _preceding(last, block))
        last, scatter, sums = block, _scatter_add(block, block, scatter), add(sums, terms)
    xx, yy, zz, products = totals(scatter[0][0], scatter[0][1], scatter[0][2], lag)
    xy, xz, yz, _ = totals(scatter[1][0], scatter[1][1], scatter[1][2], 0.0)
    counted, curvatures, squares, _ = totals(sums[0], sums[1], sums[2], 0.0)
    _add_to(tally, BLOCK_SCATTER, (xx, yy, zz))
    _add_to(tally, BLOCK_SCATTER + 3, (xy, xz, yz))
    tally[LAG] += products
    tally[BLOCK_COUNT] += count
    tally[SAMPLES] += counted
    tally[CARRIERS] += squares
    state[_CURVATURE] += curvatures
    state[_WAITING] = 0.0
    if count:
        at = _CLOSED + count - 1
        newest = state[at], state[at + _ROOM], state[at + 2 * _ROOM]
        write_vector(state, scale(1.0 / math.sqrt(state[at + 3 * _ROOM]), newest), _PREVIOUS)


@helper
def _write_closed(state: NumbersOut, index: int, a: Vector, b: Vector) -> None:
    for k in range(3):
        state[_CLOSED + k * _ROOM + index] = a[k]
        state[_CLOSED + (k + 3) * _ROOM + index] = b[k]


@routine
def _walk_singly(state: NumbersOut, tally: Any) -> None:
    a, b = read_vector(state, _OPEN), read_vector(state, _OPEN + 3)
    progress, waiting = state[_PROGRESS], int(state[_WAITING])
    for at in range(_SPILLED, _SPILLED + WIDTH):
        a = add(a, (state[at], state[at + WIDTH], state[at + 2 * WIDTH]))
        b = add(b, (state[at + 3 * WIDTH], state[at + 4 * WIDTH], state[at + 5 * WIDTH]))
        before, progress = progress, progress + state[at + 6 * WIDTH]
        # Written each time and kept only at a block's end, which no branch would predict.
        _write_closed(state, waiting, a, b)
        ends = floor(progress) > before
        waiting += ends
        a, b = select(ends, (ZERO, ZERO), (a, b))
    write_vector(state, a, _OPEN)
    write_vector(state, b, _OPEN + 3)
    state[_PROGRESS], state[_WAITING] = progress, waiting
    if waiting > BLOCKS:
        _tally_closed_blocks(state, tally)


@helper
def _spill_open_block(sums: tuple[Vector, Vector], state: NumbersOut) -> None:
    x, y, z, weight = totals(sums[0][0], sums[0][1], sums[0][2], sums[1][0])
    curvature, samples, _, _ = totals(sums[1][1], sums[1][2], 0.0, 0.0)
    _add_to(state, _OPEN, (x, y, z))
    _add_to(state, _OPEN + 3, (weight, curvature, samples))


@helper
def add_to_walk(
    walk: Walk, w: Real, r: Vector, influence: Real, curvature: Real, state: NumbersOut, tally: Any
) -> Walk:
    """Eight more samples. They are taken one by one only if a block ends among them."""
    block, scatter, (last_key, like_neighbour, like_probe) = walk
    counted = influence > state[_LEAST]
    w, influence, curvature, ones = select(
        counted, (w, influence, curvature, 1.0), (0.0, 0.0, 0.0, 0.0)
    )
    weighted, key = scale(w, r), select(counted, dot(r, r), -1.0)
    if state[_PROBE] < 0.0:
        state[_PROBE] = largest(key)
    like_neighbour += select(key == preceding(last_key, key), ones, 0.0)
    like_probe += select(key == state[_PROBE], ones, 0.0)
    influence = state[_PACE] * influence
    reached = state[_PROGRESS] + total(influence)
    if floor(reached) <= state[_PROGRESS]:
        state[_PROGRESS] = reached
        block = add(block[0], weighted), add(block[1], (w, curvature, ones))
    else:
        _spill_open_block(block, state)
        store_padded(state, _SPILLED, (weighted, w, curvature, ones, influence))
        _walk_singly(state, tally)
        block = _zeros(), _zeros()
    return block, _scatter_add(weighted, r, scatter), (key, like_neighbour, like_probe)


@helper
def finish_walk(walk: Walk, state: NumbersOut, tally: Any) -> None:
    block, (diagonal, mixed), (_, like_neighbour, like_probe) = walk
    _spill_open_block(block, state)
    _write_closed(
        state, int(state[_WAITING]), read_vector(state, _OPEN), read_vector(state, _OPEN + 3)
    )
    state[_WAITING] += state[_OPEN + 3] > 0.0
    _tally_closed_blocks(state, tally)
    xx, yy, zz, neighbours = totals(diagonal[0], diagonal[1], diagonal[2], like_neighbour)
    xy, xz, yz, probes = totals(mixed[0], mixed[1], mixed[2], like_probe)
    _write_scatter(tally, SCATTER, ((xx, yy, zz), (xy, xz, yz)))
    carriers = state[_CURVATURE] ** 2 / tally[CARRIERS] if tally[CARRIERS] > 0.0 else 0.0
    tally[CARRIERS] = min(max(carriers, BLOCKS), tally[SAMPLES])
    tally[REPEATS] = probes > 1.0 or neighbours > _NOTABLE_REPEATS * tally[SAMPLES]


@kernel
def tally_groups(
    residuals: Rows,
    weights: Numbers,
    influences: Numbers,
    offsets: Integers,
    state: NumbersOut,
    tallies: RowsOut,
) -> None:
    for k in range(len(offsets) - 1):
        first, stop, tally, count = offsets[k], offsets[k + 1], tallies[:, k], 0.0
        for row in range(first, stop):
            count += weights[row] > 0.0
        walk = start_walk(count, state, tally)
        for start in range(first, stop, WIDTH):
            w, r = load_number(weights, start), load_vector(residuals, start)
            influence, r = select(
                counting(start) < stop, (load_number(influences, start), r), (0.0, _zeros())
            )
            walk = add_to_walk(walk, w, r, influence, influence, state, tally)
        finish_walk(walk, state, tally)


@helper
def _load_scatter(tallies: Any, at: int, start: int) -> Matrix:
    xx, yy = load_padded(tallies[at], start), load_padded(tallies[at + 1], start)
    zz, xy = load_padded(tallies[at + 2], start), load_padded(tallies[at + 3], start)
    xz, yz = load_padded(tallies[at + 4], start), load_padded(tallies[at + 5], start)
    return (xx, xy, xz), (xy, yy, yz), (xz, yz, zz)


@helper
def _trace(m: Matrix) -> Real:
    return m[0][0] + m[1][1] + m[2][2]


@helper
def noise_of(
    tallies: Any, start: int, axes: Matrix, sizes: Vector, absorbed: Vector, stated: Real
) -> tuple[Vector, Real, Real]:
    """The variance along each axis that independent samples of weight one would need to have, to
    cause this fit's error; its degrees of freedom; and the residuals' plain variance.

    An axis stands for `sizes` numbers of each residual, and has lost `absorbed` degrees of freedom
    to the fit. Unless its size is 0 or 1, all axes get the same variance. `stated` is the caller's
    own variance, or zero. It is believed unless the residuals are clearly larger.
    """
    samples, blocks = load_padded(tallies[SAMPLES], start), load_padded(tallies[BLOCK_COUNT], start)
    scatter = _load_scatter(tallies, SCATTER, start)
    block_scatter = _load_scatter(tallies, BLOCK_SCATTER, start)
    size, unknowns, block_squares = _sum(sizes), _sum(absorbed), _trace(block_scatter)
    freedom, block_freedom = fma(size, samples, -unknowns), fma(size, blocks, -unknowns)
    plain = select(freedom > 0.5, _trace(scatter) / freedom, 0.0)
    # Errors that swing within a block cancel in it, so the blocks alone could flatter them.
    count, freedom, pooled, scatter = select(
        (block_freedom > 0.5) & (block_squares > plain * block_freedom),
        (blocks, block_freedom, block_squares / block_freedom, block_scatter),
        (samples, freedom, plain, scatter),
    )
    x, y, z = axes
    along = (
        dot(x, transform(scatter, x)),
        dot(y, transform(scatter, y)),
        dot(z, transform(scatter, z)),
    )
    prior, left = _POOLING * pooled, subtract(scale(count, sizes), absorbed)
    variances = (
        sizes[0] * (along[0] + prior) / (left[0] + _POOLING),
        sizes[1] * (along[1] + prior) / (left[1] + _POOLING),
        sizes[2] * (along[2] + prior) / (left[2] + _POOLING),
    )
    # Noise that keeps to one axis has shown itself in a third as many numbers.
    evenness = _sum(variances) * _sum(variances) / (size * dot(variances, variances))
    variances, evenness = select(
        (pooled > 0.0) & (sizes[2] == 1.0), (variances, evenness), ((pooled, pooled, pooled), 1.0)
    )
    # About the 99th percentile of χ².
    believed = pooled * freedom < stated * (freedom + 3.3 * (math.sqrt(abs(freedom)) + 1.0))
    variances, freedom = select(
        believed | ((stated > 0.0) & (freedom < 0.5)),
        ((stated, stated, stated), math.inf),
        (variances, select(freedom > 0.5, max(freedom * evenness, min(freedom, 2.0)), 0.0)),
    )
    # Independent noise gives a correlation of this size by chance, so only the excess counts.
    chance = 1.0 / math.sqrt(size * blocks)
    correlation = load_padded(tallies[LAG], start) * blocks / (block_squares * (blocks - 1.0))
    shared = min((correlation - chance) / (1.0 - chance), 1.0)
    drift = select(shared > 0.0, _ABSORBED_DRIFT * blocks * shared * shared * pooled, 0.0)
    return add(variances, (drift, drift, drift)), freedom, plain


@helper
def bound_of(variances: Vector, freedom: Real) -> Real:
    """The length that an error with these variances, themselves estimated, stays under 95% of the
    time.

    It takes the error as spread evenly over k axes (Satterthwaite 1946). The quantile of
    F(k, freedom) has a closed form for k = 2, and two lines in 1/√k fit it to k = 1 and 3.
    """
    variance = _sum(variances)
    inverse_root_k = math.sqrt(dot(variances, variances)) / variance
    # (eˣ − 1)/x: a series for x/8, and three doublings.
    x = math.log(20.0) / 4.0 / (freedom * fma(0.5, inverse_root_k, 0.646))
    correction = fma(x, fma(x, fma(x, 1.0 / 24.0, 1.0 / 6.0), 0.5), 1.0)
    for _ in range(3):
        correction, x = correction * fma(0.5 * x, correction, 1.0), x + x
    bound = math.sqrt(variance * fma(2.84, inverse_root_k, 1.0) * correction)
    bound = select(variance == 0.0, 0.0, bound)
    return select((bound < LINEAR_REACH) & (freedom > 0.0), bound, math.pi)


@kernel
def noises(
    tallies: Rows,
    axes: Stack,
    sizes: Numbers,
    absorbed: Numbers,
    stated: Numbers,
    variances: RowsOut,
    freedom: NumbersOut,
    plain: NumbersOut,
) -> None:
    for start in range(0, len(freedom), WIDTH):
        frame, own = load_matrix(axes, start), load_number(stated, start)
        found = noise_of(tallies, start, frame, read_vector(sizes), read_vector(absorbed), own)
        store(variances, start, found[0])
        store(freedom, start, found[1])
        store(plain, start, found[2])


@kernel
def bounds(variances: Rows, freedom: Numbers, result: NumbersOut) -> None:
    for start in range(0, len(result), WIDTH):
        store(result, start, bound_of(load_vector(variances, start), load_number(freedom, start)))
