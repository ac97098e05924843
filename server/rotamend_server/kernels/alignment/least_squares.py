"""Alignment in 2-D and 3-D: from the moments of points to a rotation and a verdict."""

import math

from ..foundations import codes, error_bounds
from ..foundations.batch_means import BATCH_STATE_SIZE, EFFECTIVE_SAMPLES, REPEATS, SAMPLES
from ..foundations.blocks import load_matrix, load_padded, load_vector, store, store_padded
from ..foundations.jit import (
    CodesOut,
    Integers,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    Stack,
    StackOut,
    View,
    helper,
    kernel,
    routine,
)
from ..foundations.lanes import WIDTH, Real, fma, select, splat
from ..foundations.squares import store_small
from ..foundations.svd import NEGLIGIBLE, from_svd
from ..foundations.vectors import (
    ZERO,
    Matrix,
    Vector,
    matrix_peak,
    matrix_scale,
    scale,
    scale_add,
    unit_of,
)
from . import residuals, small_sets
from .covariance import covariances
from .points import (
    GAIN,
    IS_SMALL,
    REACH,
    SOURCE,
    SOURCE_SQUARES,
    TARGET,
    UNIT,
    moments,
    rounding_floor,
)
from .residuals import FREEDOM, NOISE, PLAIN_NOISE, STATED
from .tuning import ALIGNMENT

# Problems pass through all stages in runs this long, so that their points are still in the cache.
RUN = 4 * WIDTH
SCRATCH_SIZE = RUN + BATCH_STATE_SIZE + RUN * small_sets.STAGE_SIZE
# A bound below this many radians is rounding.
_EXACT = 1e-12
# Two directions that cancel to within this are opposite.
_OPPOSITE = 1e-6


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
    # The set's long axis lies halfway between the directions (c, s) and (a, b).
    x, y = fma(mirror, c, a), fma(mirror, s, b)
    size = math.sqrt(x * x + y * y)
    x, y = select(size > _OPPOSITE * mirror, (x / size, y / size), (0.0 - s, c))
    axes = (zero, zero, one), (x, y, zero), (0.0 - y, x, zero)
    return rotation, (major, major, 0.5 * (turn - mirror)), axes, level


@helper
def _oriented(axis: Vector) -> Vector:
    x, y, z = axis
    return scale_add(math.copysign(1.0, max(max(x, y), z) + min(min(x, y), z)), axis, ZERO)


@routine
def _solve(
    crosses: Stack,
    summaries: View,
    planar: bool,
    levels: NumbersOut,
    rotations: StackOut,
    singular: RowsOut,
    fitted: NumbersOut,
    axes: StackOut,
    weak_axes: RowsOut,
) -> None:
    """`axes` holds the target-frame axes of the fit, weakest first.

    A singular value under `levels` is rounding. `fitted` is the sum of the singular
    values' magnitudes.
    """
    for start in range(0, len(crosses), WIDTH):
        h = load_matrix(crosses, start)
        unit = unit_of(matrix_peak(h))
        h, floor = matrix_scale(1.0 / unit, h), rounding_floor(summaries, start) / unit
        rotation, values, left, level = _about_z(h, floor) if planar else from_svd(h, floor)
        store(rotations, start, rotation)
        store(singular, start, scale(unit, values))
        store(
            fitted,
            start,
            unit * ((0.0 if planar else 1.0) * values[0] + values[1] + abs(values[2])),
        )
        store(axes, start, left)
        store(weak_axes, start, _oriented(left[0]))
        store(levels, start, unit * level)


@routine
def _bound(
    summaries: View,
    singular: Rows,
    axes: Stack,
    centred: bool,
    planar: bool,
    statistics: View,
    uncertainty: NumbersOut,
) -> None:
    """The error about each axis is the noise across it, over the curvature of the cost."""
    for start in range(0, len(uncertainty), WIDTH):
        first, second, third = load_vector(singular, start)
        a, b, c = first, second, abs(third)
        u, v, w = 1.0 / (second + third), 1.0 / (first + third), 1.0 / (first + second)
        one, share = splat(1.0), splat(1.0 / 3.0)
        # Each axis gives up a shift, and its part in the scale and in two turns.
        ab, ac, bc, whole = b * w, min(0.5, c * v), min(0.5, c * u), 1.0 / (a + b + c)
        sizes = one, one, one
        absorbed = (
            fma(a, whole, 1.0 + ab + ac),
            fma(b, whole, 2.0 - ab + bc),
            fma(c, whole, 3.0 - ac - bc),
        )
        if planar and centred:
            sizes, absorbed = (splat(0.0), one, one), (splat(0.0), one + one, one + one)
        elif planar:
            sizes = absorbed = share, share, share
        elif not centred:
            sizes, absorbed = (share + share, share + share, share + share), sizes
        stated = load_padded(statistics[STATED], start)
        shrink = 1.0 / load_padded(summaries[GAIN], start)
        noise, freedom, plain = error_bounds.noise_of(
            statistics, start, load_matrix(axes, start), sizes, absorbed, stated
        )
        x, y, z = scale(shrink, noise)
        plain = shrink * plain
        # If both sets are noisy, the product of their noises adds a torque of at most this much.
        product = 0.5 * plain * load_padded(statistics[SAMPLES], start)
        v, w = select(planar, (0.0, 0.0), (v, w))
        variances = (
            fma(b, z, c * y) * u * u * fma(product, u, 1.0),
            fma(a, z, c * x) * v * v * fma(product, v, 1.0),
            fma(a, y, b * x) * w * w * fma(product, w, 1.0),
        )
        store(uncertainty, start, error_bounds.bound_of(variances, freedom))
        store_padded(statistics[NOISE], start, select(planar, 0.5 * (y + z), (x + y + z) * share))
        store_padded(statistics[FREEDOM], start, freedom)
        store_padded(statistics[PLAIN_NOISE], start, plain)


@helper
def _is_mirrored(
    singular: View, level: float, variance: float, points: float, freedom: float
) -> bool:
    major, last = singular[0], singular[2]
    if last >= -level:
        return False
    margin = ALIGNMENT.mirror_margin
    if -last < ALIGNMENT.flat_share * major:
        margin = ALIGNMENT.flat_margin * ALIGNMENT.flat_odds ** (3.0 / max(freedom, 1.0))
    return bool(-last > (ALIGNMENT.mirror_gain * points + margin) * variance)


@routine
def _judge(
    summaries: View,
    singular: Rows,
    fitted: Numbers,
    levels: Numbers,
    statistics: View,
    dimension: int,
    centred: bool,
    limit: float,
    needs_noise: bool,
    uncertainty: NumbersOut,
    status: CodesOut,
) -> int:
    """Judge each fit by its first, next-to-last and last singular values, and by its bound.

    Returns how many fits need a second look, as they seem mirrored or to have repeats. A summary's
    reach is what `fitted` would be without noise, so `variance` is the noise of the best fit with
    any scale, mirrored or not.
    """
    n, degenerate = dimension, 0
    for k in range(len(status)):
        if status[k] != codes.OK:
            uncertainty[k], statistics[REPEATS, k] = math.pi, 0.0
            continue
        points = statistics[SAMPLES, k]
        major = singular[k, 0]
        gap = singular[k, 1] + singular[k, 2]
        freedom = (n * (points - 1) - 1 if centred else (n - 1) * points) - n * (n - 1) // 2
        variance = 2.0 * max(summaries[REACH, k] - fitted[k], 0.0) / max(freedom, 1.0)
        noise_gap = ALIGNMENT.noise_width * statistics[EFFECTIVE_SAMPLES, k] * variance
        if gap <= levels[k] or gap <= ALIGNMENT.beyond_chance * math.sqrt(points) * variance:
            status[k], uncertainty[k] = codes.AMBIGUOUS, math.pi
        elif gap < ALIGNMENT.line_share * major and gap <= noise_gap:
            status[k] = codes.AMBIGUOUS
        elif _is_mirrored(singular[k], levels[k], variance, points, freedom):
            status[k], degenerate = codes.REFLECTED, degenerate + 1
        elif uncertainty[k] > limit and (needs_noise or freedom > 0.0):
            status[k] = codes.AMBIGUOUS
        # Exact points share their residuals without being repeats.
        if uncertainty[k] < _EXACT or gap <= levels[k]:
            statistics[REPEATS, k] = 0.0
        degenerate += statistics[REPEATS, k] > 0.0
    return degenerate


@helper
def _misfits(summary: View, statistics: View, fitted: float, scaled: bool) -> bool:
    """Whether two like shapes differ in size, or a large residual runs along the rows."""
    is_close = fitted > (1.0 - 0.5 * ALIGNMENT.notable_misfit**2) * summary[REACH]
    is_sound = fitted > (1.0 - ALIGNMENT.sound_misfit**2) * summary[REACH]
    source, target = (
        summary[SOURCE_SQUARES] * summary[SOURCE + UNIT],
        fitted * summary[TARGET + UNIT],
    )
    is_resized = max(source, target) > ALIGNMENT.scale_slack * min(source, target)
    is_correlated = statistics[NOISE] > ALIGNMENT.track_inflation * statistics[PLAIN_NOISE]
    is_track = is_correlated and statistics[SAMPLES] >= ALIGNMENT.least_track
    return bool((is_resized and is_sound and not scaled) or (is_track and not is_close))


@kernel
def judge(
    summaries: Rows,
    singular: Rows,
    fitted: Numbers,
    levels: Numbers,
    statistics: RowsOut,
    dimension: int,
    centred: bool,
    limit: float,
    needs_noise: bool,
    uncertainty: NumbersOut,
    status: CodesOut,
) -> int:
    found = summaries, singular, fitted, levels, statistics
    return _judge(*found, dimension, centred, limit, needs_noise, uncertainty, status)


@kernel
def align(
    source: Rows,
    target: Rows,
    weights: Numbers,
    source_starts: Integers,
    target_starts: Integers,
    weight_starts: Integers,
    counts: Integers,
    centred: bool,
    planar: bool,
    scaled: bool,
    sigma: float,
    limit: float,
    needs_noise: bool,
    scratch: NumbersOut,
    crosses: StackOut,
    summaries: RowsOut,
    singular: RowsOut,
    axes: StackOut,
    levels: NumbersOut,
    statistics: RowsOut,
    rotations: StackOut,
    translations: RowsOut,
    covariance: StackOut,
    scales: NumbersOut,
    rmsd: NumbersOut,
    weak_axes: RowsOut,
    uncertainty: NumbersOut,
    repeats: CodesOut,
    misfits: CodesOut,
    status: CodesOut,
) -> int:
    """Solve the problems whose status is OK, and return how many need a second look.

    `scratch` holds SCRATCH_SIZE numbers, and `crosses` RUN matrices. The five arrays after them
    have an entry for each problem, or, if the caller has no use for them, RUN entries. The
    summaries and statistics are padded. `covariance` may be empty.
    """
    batch_state, stage, degenerate = scratch[RUN:], scratch[RUN + BATCH_STATE_SIZE :], 0
    n, flattened = 2 if planar else 3, planar and source.shape[1] == 3
    is_plain = centred and not flattened and not len(weights)
    for a in range(0, len(status), RUN):
        b = min(a + RUN, len(status))
        at = a % len(levels)
        kept, run, turns, verdicts = slice(at, at + b - a), slice(a, b), rotations[a:b], status[a:b]
        starts = source_starts[run], target_starts[run], weight_starts[run]
        sets = source, target, weights, starts, counts[run]
        sums = summaries[:, at : at + RUN]
        run_stats = statistics[:, at : at + RUN]
        values, frames, floors, fitted = singular[kept], axes[kept], levels[kept], scratch[: b - a]
        if is_plain:
            small_sets.moments(sets, verdicts, stage, sums, crosses)
        else:
            for k in range(b - a):
                sums[IS_SMALL, k] = 0.0
        moments(sets, centred, flattened, sums, crosses, verdicts)
        _solve(
            crosses[: b - a], sums, planar, floors, turns, values, fitted, frames, weak_axes[run]
        )
        if not planar:
            residuals.refine_thin_sets(sets, sums, values, frames, floors, turns)
        residuals.place(
            values, turns, centred, planar, scaled, sums, scales[run], translations[run]
        )
        if is_plain:
            small_sets.accumulate(stage, n, turns, sums, run_stats)
        residuals.accumulate_problems(
            sets,
            centred,
            flattened,
            len(covariance) > 0,
            values,
            frames,
            turns,
            verdicts,
            batch_state,
            sums,
            run_stats,
        )
        residuals.conclude(centred, flattened, scaled, sigma, sums, run_stats, rmsd[run])
        _bound(sums, values, frames, centred, planar, run_stats, uncertainty[run])
        degenerate += _judge(
            sums,
            values,
            fitted,
            floors,
            run_stats,
            n,
            centred,
            limit,
            needs_noise,
            uncertainty[run],
            verdicts,
        )
        if len(covariance):
            found = sums, run_stats, values, frames, floors, scales[run], verdicts
            covariances((centred, planar, scaled), sigma, *found, covariance[run])
        for k in range(b - a):
            repeats[a + k] = run_stats[REPEATS, k] > 0.0
            if centred and verdicts[k] < codes.INVALID:
                misfits[a + k] = _misfits(sums[:, k], run_stats[:, k], fitted[k], scaled)
                degenerate += misfits[a + k]
    return degenerate


@kernel
def orient(axes: RowsOut) -> None:
    """Make each axis's largest component positive."""
    for start in range(0, len(axes), WIDTH):
        store(axes, start, _oriented(load_vector(axes, start)))


@kernel
def keep_plane(rotations: Stack, translations: Rows, turns: StackOut, shifts: RowsOut) -> None:
    for start in range(0, len(rotations), WIDTH):
        x, y, _ = load_vector(translations, start)
        store_small(turns, start, load_matrix(rotations, start))
        store(shifts, start, (x, y))
