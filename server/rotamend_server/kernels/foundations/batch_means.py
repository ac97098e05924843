"""The method of batch means: residuals are summed, in order, into blocks of equal influence.

The blocks' scatter allows for autocorrelation. A long rest, or many tiny weights, fill few blocks.
"""

import math
from typing import TypeAlias

from .blocks import load_number, load_padded, load_padded_four, load_vector, store_padded
from .jit import Integers, Numbers, NumbersOut, Rows, RowsOut, View, helper, kernel, routine
from .lanes import (
    WIDTH,
    Real,
    any_lane,
    counting,
    floor,
    fma,
    largest,
    preceding,
    running_total,
    select,
    splat,
    total,
    totals,
    transposed,
)
from .vectors import ZERO, Vector, add, component_sum, dot, read_vector, scale, write_vector

# More blocks would take a brief correlation for a trend; fewer would judge the noise poorly.
BLOCKS = 32
# A sample with less than this share of the average influence is no evidence.
_NEGLIGIBLE_INFLUENCE = 1e-3
# Samples are searched for repeats if this share of them equals a neighbour.
_NOTABLE_REPEATS = 1 / 16

# The rows of an array of statistics, which has a column for each fit and is padded to whole blocks.
# A scatter is Σ w·r·rᵀ, as xx, yy, zz, xy, xz, yz. LAG sums the products of neighbouring blocks.
# EFFECTIVE_SAMPLES is the effective sample size over which the fit's weakest curvature is spread.
# REPEATS is positive if they are likely.
SAMPLES = 0
SCATTER = 1
BLOCK_COUNT = 7
BLOCK_SCATTER = 8
LAG = 14
EFFECTIVE_SAMPLES = 15
REPEATS = 16
STATISTICS_SIZE = 17

# A block's sums are w·r, w, w², curvature, samples and influence, and so fill the lanes. The state
# holds the open block's sums, the last closed block, and the numbers named here. Progress is the
# influence so far, in blocks. Masses are the closed blocks' typical weights.
_OPEN, _PREVIOUS = 0, WIDTH
_PROGRESS, _PACE, _LEAST, _PROBE, _WAITING, _CURVATURE, _MASSES, _SQUARED_MASSES = range(11, 19)
# For eight samples, it has whether the block goes on after each, and then the progress there. Last
# come the sums of the closed blocks that wait.
_GOES_ON, _CLOSED = 3 * WIDTH, 5 * WIDTH
BATCH_STATE_SIZE = _CLOSED + WIDTH * (BLOCKS + 2 * WIDTH)

Sums: TypeAlias = tuple[Real, ...]
Scatter: TypeAlias = tuple[Vector, Vector]
# In lanes: the open block's sums, the scatter, and the last keys with two counts of their matches.
Batches: TypeAlias = tuple[Sums, Scatter, Vector]
# In lanes: the scatter, the last residuals, and the lag with the first key and its matches.
SmallSums: TypeAlias = tuple[Scatter, Vector, Vector]

# Progress runs this much ahead, so that rounding does not leave a full block open.
_ROUNDING_LEAD = 1.0 + 1e-9


@helper
def _scatter_add(a: Vector, b: Vector, base: Scatter) -> Scatter:
    (xx, yy, zz), (xy, xz, yz) = base
    return (
        (fma(a[0], b[0], xx), fma(a[1], b[1], yy), fma(a[2], b[2], zz)),
        (fma(a[0], b[1], xy), fma(a[0], b[2], xz), fma(a[1], b[2], yz)),
    )


@helper
def _write_scatter(stats: View, at: int, scatter: Scatter) -> None:
    write_vector(stats, scatter[0], at)
    write_vector(stats, scatter[1], at + 3)


@helper
def _add_to(row: View, at: int, v: Vector) -> None:
    write_vector(row, add(read_vector(row, at), v), at)


@helper
def _preceding(last: Vector, v: Vector) -> Vector:
    return preceding(last[0], v[0]), preceding(last[1], v[1]), preceding(last[2], v[2])


@helper
def _zeros() -> Vector:
    return splat(0.0), splat(0.0), splat(0.0)


@helper
def start_small() -> SmallSums:
    """A quicker way, with a fit in each lane, for at most BLOCKS samples of weight one."""
    return (_zeros(), _zeros()), _zeros(), _zeros()


@helper
def add_small(sums: SmallSums, r: Vector, is_first: bool) -> SmallSums:
    """One more sample, which is a block of its own. `r` is zero past the end."""
    scatter, last, (lag, probe, matches) = sums
    key = component_sum(r)
    matches += select(((key == component_sum(last)) | (key == probe)) & (abs(key) > 0.0), 1.0, 0.0)
    return _scatter_add(r, r, scatter), r, (lag + dot(last, r), key if is_first else probe, matches)


@helper
def finish_small(sums: SmallSums, counts: Real, statistics: View, start: int) -> Real:
    """Returns the sum of squares."""
    (diagonal, mixed), _, (lag, _, matches) = sums
    for at in (SCATTER, BLOCK_SCATTER):
        for k in range(3):
            store_padded(statistics[at + k], start, diagonal[k])
            store_padded(statistics[at + 3 + k], start, mixed[k])
    for at in (SAMPLES, BLOCK_COUNT, EFFECTIVE_SAMPLES):
        store_padded(statistics[at], start, counts)
    store_padded(statistics[LAG], start, lag)
    store_padded(statistics[REPEATS], start, matches)
    return component_sum(diagonal)


@helper
def start_batches(count: float, state: NumbersOut, stats: View) -> Batches:
    """`count` is the number of samples with weight. Their influences must add up to one."""
    for at in range(_GOES_ON):
        state[at] = 0.0
    for at in range(STATISTICS_SIZE):
        stats[at] = 0.0
    # Half of the influence goes by weight, so that few samples of equal weight get a block each.
    state[_PACE] = (2.0 if count <= BLOCKS else 1.0) * BLOCKS * _ROUNDING_LEAD
    state[_LEAST], state[_PROBE] = _NEGLIGIBLE_INFLUENCE / count, -1.0
    return _no_sums(), (_zeros(), _zeros()), _zeros()


@helper
def _no_sums() -> Sums:
    zero = splat(0.0)
    return zero, zero, zero, zero, zero, zero, zero, zero


@helper
def _add_sums(a: Sums, b: Sums) -> Sums:
    x, y, z = add((a[0], a[1], a[2]), (b[0], b[1], b[2]))
    return x, y, z, a[3] + b[3], a[4] + b[4], a[5] + b[5], a[6] + b[6], a[7] + b[7]


@helper
def _load_closed(state: NumbersOut, start: int) -> Sums:
    at = _CLOSED + WIDTH * start
    blocks = (*load_padded_four(state, at), *load_padded_four(state, at + 4 * WIDTH))
    return transposed(blocks)  # type: ignore[no-any-return]


@helper
def _block_of(sums: Sums | View) -> Vector:
    """Σ w·r/√Σ w, which has the variance of a sample of weight one, times the root of its mass.

    The mass is Σ w²/Σ w. Heavy samples decide the fit, so their noise must decide the bound.
    """
    return scale(math.sqrt(sums[4]) / sums[3], (sums[0], sums[1], sums[2]))


@routine
def _fold_closed_blocks(state: NumbersOut, stats: View) -> None:
    count, (x, y, z) = int(state[_WAITING]), read_vector(state, _PREVIOUS)
    last = (splat(x), splat(y), splat(z))
    scatter = (_zeros(), _zeros())
    counts = _zeros()
    masses = _zeros()
    for start in range(0, count, WIDTH):
        sums = _load_closed(state, start)
        _, _, _, weight, squared_weights, curvature, samples, _ = sums
        terms = samples, curvature, curvature * curvature / samples
        block, terms, mass = select(
            counting(start) < count,
            (_block_of(sums), terms, squared_weights / weight),
            (ZERO, ZERO, 0.0),
        )
        masses = add(masses, (mass, mass * mass, dot(block, _preceding(last, block))))
        last, scatter, counts = block, _scatter_add(block, block, scatter), add(counts, terms)
    xx, yy, zz, mass = totals(scatter[0][0], scatter[0][1], scatter[0][2], masses[0])
    xy, xz, yz, squared_mass = totals(scatter[1][0], scatter[1][1], scatter[1][2], masses[1])
    counted, curvatures, squares, products = totals(counts[0], counts[1], counts[2], masses[2])
    _add_to(stats, BLOCK_SCATTER, (xx, yy, zz))
    _add_to(stats, BLOCK_SCATTER + 3, (xy, xz, yz))
    _add_to(state, _CURVATURE, (curvatures, mass, squared_mass))
    stats[LAG] += products
    stats[SAMPLES] += counted
    stats[EFFECTIVE_SAMPLES] += squares
    state[_WAITING] = 0.0
    if count:
        write_vector(state, _block_of(state[_CLOSED + WIDTH * (count - 1) :]), _PREVIOUS)


@helper
def _open_block(block: Sums, state: NumbersOut) -> Real:
    """Its sums so far, one in each lane."""
    if not any_lane(block[6] > 0.0):
        return load_padded(state, _OPEN)
    a, b, c, d, e, f, g, h = transposed(block)
    return load_padded(state, _OPEN) + (((a + b) + (c + d)) + ((e + f) + (g + h)))


@helper
def _add_singly(sums: Real, terms: Sums, state: NumbersOut, stats: View) -> None:
    progress = state[_PROGRESS] + running_total(terms[7])
    ends = floor(progress) > floor(preceding(splat(state[_PROGRESS]), progress))
    store_padded(state, _GOES_ON, (select(ends, 0.0, 1.0), progress))
    samples, waiting, kept = transposed(terms), int(state[_WAITING]), 1.0
    for k in range(WIDTH):
        sums, kept = fma(sums, kept, samples[k]), state[_GOES_ON + k]
        # Written each time and kept only at a block's end, which no branch would predict.
        store_padded(state, _CLOSED + WIDTH * waiting, sums)
        waiting += kept < 1.0
    store_padded(state, _OPEN, kept * sums)
    state[_PROGRESS], state[_WAITING] = state[_CLOSED - 1], waiting
    if waiting > BLOCKS:
        _fold_closed_blocks(state, stats)


@helper
def add_samples(
    batches: Batches,
    w: Real,
    r: Vector,
    influence: Real,
    curvature: Real,
    state: NumbersOut,
    stats: View,
) -> Batches:
    """Eight more samples. They are taken one by one only if a block ends among them."""
    block, scatter, (last_key, like_neighbour, like_probe) = batches
    counted = influence > state[_LEAST]
    w, influence, curvature, ones = select(
        counted, (w, influence, curvature, 1.0), (0.0, 0.0, 0.0, 0.0)
    )
    weighted, key = scale(w, r), select(counted, abs(component_sum(r)), -1.0)
    if state[_PROBE] < 0.0:
        state[_PROBE] = largest(key)
    like_neighbour += select(key == preceding(last_key, key), ones, 0.0)
    like_probe += select(key == state[_PROBE], ones, 0.0)
    influence = state[_PACE] * influence
    terms = (*weighted, w, w * w, curvature, ones, influence)
    reached = state[_PROGRESS] + total(influence)
    if floor(reached) <= state[_PROGRESS]:
        state[_PROGRESS], block = reached, _add_sums(block, terms)
    else:
        _add_singly(_open_block(block, state), terms, state, stats)
        block = _no_sums()
    return block, _scatter_add(weighted, r, scatter), (key, like_neighbour, like_probe)


@helper
def finish_batches(batches: Batches, state: NumbersOut, stats: View) -> None:
    block, (diagonal, mixed), (_, like_neighbour, like_probe) = batches
    last = _CLOSED + WIDTH * int(state[_WAITING])
    store_padded(state, last, _open_block(block, state))
    state[_WAITING] += state[last + 3] > 0.0
    _fold_closed_blocks(state, stats)
    # Blocks of unequal mass are worth fewer of equal mass (Kish 1965).
    inverse_mass = state[_MASSES] / state[_SQUARED_MASSES] if state[_SQUARED_MASSES] > 0.0 else 0.0
    stats[BLOCK_COUNT] = state[_MASSES] * inverse_mass
    for at in range(BLOCK_SCATTER, LAG + 1):
        stats[at] *= inverse_mass
    xx, yy, zz, neighbours = totals(diagonal[0], diagonal[1], diagonal[2], like_neighbour)
    xy, xz, yz, probes = totals(mixed[0], mixed[1], mixed[2], like_probe)
    _write_scatter(stats, SCATTER, ((xx, yy, zz), (xy, xz, yz)))
    squares = stats[EFFECTIVE_SAMPLES]
    effective = state[_CURVATURE] ** 2 / squares if squares > 0.0 else 0.0
    stats[EFFECTIVE_SAMPLES] = min(max(effective, BLOCKS), stats[SAMPLES])
    stats[REPEATS] = probes > 1.0 or neighbours > _NOTABLE_REPEATS * stats[SAMPLES]


@kernel
def accumulate_groups(
    residuals: Rows,
    weights: Numbers,
    influences: Numbers,
    offsets: Integers,
    state: NumbersOut,
    statistics: RowsOut,
) -> None:
    for k in range(len(offsets) - 1):
        first, stop, stats, count = offsets[k], offsets[k + 1], statistics[:, k], 0.0
        for row in range(first, stop):
            count += weights[row] > 0.0
        batches = start_batches(count, state, stats)
        for start in range(first, stop, WIDTH):
            w, r = load_number(weights, start), load_vector(residuals, start)
            influence, r = select(
                counting(start) < stop, (load_number(influences, start), r), (0.0, _zeros())
            )
            batches = add_samples(batches, w, r, influence, influence, state, stats)
        finish_batches(batches, state, stats)
