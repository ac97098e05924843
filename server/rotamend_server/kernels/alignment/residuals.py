"""The pass over the points of an alignment after its fit, which measures what the fit leaves."""

import math

from ..foundations import codes
from ..foundations.batch_means import (
    SAMPLES,
    SCATTER,
    STATISTICS_SIZE,
    add_samples,
    finish_batches,
    start_batches,
)
from ..foundations.blocks import load_matrix, load_padded, load_vector, store, store_padded
from ..foundations.jit import (
    Codes,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    Stack,
    StackOut,
    View,
    helper,
    routine,
)
from ..foundations.lanes import WIDTH, Real, fma, select, splat, total
from ..foundations.quaternions import exp, to_matrix
from ..foundations.svd import polished
from ..foundations.vectors import (
    ZERO,
    Matrix,
    Vector,
    add,
    combine_rows,
    cross,
    dot,
    product,
    read_matrix,
    read_vector,
    scale,
    scale_add,
    subtract,
    transform,
    write_matrix,
)
from .points import (
    BEST_GAIN,
    GAIN,
    IS_SMALL,
    POINTS,
    REACH,
    RESIDUAL_SQUARES,
    RESIDUAL_UNIT,
    SOURCE,
    SOURCE_SQUARES,
    TARGET,
    TELLING_SQUARES,
    WEIGHT,
    WEIGHT_UNIT,
    Frame,
    Points,
    Sets,
    load_frame,
    load_points,
    points_of,
    read_frame,
    sum_lanes,
)
from .tuning import ALIGNMENT

# The rows that follow a problem's statistics. STATED is the caller's variance in the target's
# frame, and COUNTED the share of the squared residuals from points that count. The last three are
# those of `error_bounds.noise_of`, averaged over the axes and in the unit of the moments.
STATED, COUNTED, NOISE, FREEDOM, PLAIN_NOISE = range(STATISTICS_SIZE, STATISTICS_SIZE + 5)
STATISTICS_ROWS = PLAIN_NOISE + 1


@routine
def _refined(points: Points, row: View, rotation: Matrix, singular: Vector, axes: Matrix) -> Matrix:
    """One Newton step on the rotation, driven by the torque of the residuals."""
    major, middle, minor = singular
    gain = (major + middle + minor) / row[SOURCE_SQUARES]
    p_frame, q_frame = read_frame(row, SOURCE), read_frame(row, TARGET)
    torque = splat(0.0), splat(0.0), splat(0.0)
    for start in range(0, points[3], WIDTH):
        w, p, q = load_points(points, start, p_frame, q_frame, row[WEIGHT_UNIT])
        p = transform(rotation, p)
        torque = scale_add(w, cross(p, scale_add(-gain, p, q)), torque)
    x, y, z = transform(axes, sum_lanes(torque))
    step = x / (middle + minor), y / (major + minor), z / (major + middle)
    return polished(product(to_matrix(exp(combine_rows(step, axes))), rotation))


@routine
def _residual_squares(
    points: Points, p_frame: Frame, q_frame: Frame, weight_unit: float, m: Matrix
) -> Real:
    """Σ w·‖q − M·p‖²."""
    squares = splat(0.0)
    for start in range(0, points[3], WIDTH):
        w, p, q = load_points(points, start, p_frame, q_frame, weight_unit)
        residual = subtract(q, transform(m, p))
        squares = fma(w, dot(residual, residual), squares)
    return total(squares)


@routine
def _crosswise_squares(
    points: Points, p_frame: Frame, q_frame: Frame, weight_unit: float, rotation: Matrix
) -> Real:
    """Only the part of a residual across its vector says anything about a pure rotation."""
    squares = splat(0.0)
    for start in range(0, points[3], WIDTH):
        w, p, q = load_points(points, start, p_frame, q_frame, weight_unit)
        p = transform(rotation, p)
        across = cross(p, subtract(q, p))
        squares += select(dot(p, p) > 0.0, w * dot(across, across) / dot(p, p), 0.0)
    return total(squares)


@helper
def _accumulate(
    points: Points,
    row: View,
    rotation: Matrix,
    gain: float,
    weak_axis: Vector,
    gap: float,
    centred: bool,
    flattened: bool,
    batch_state: NumbersOut,
    stats: View,
) -> tuple[Real, Real]:
    """Accumulate the residuals at the scale `gain`, and return the sum of their squares. For
    vectors, the second sum is that at a scale of one, in the unit of the residuals.

    Half of the influence goes by weight, a quarter by the distance from the centre, and a quarter
    by that from the weak axis. Vectors are each given their own best scale.
    """
    p_frame, q_frame = read_frame(row, SOURCE), read_frame(row, TARGET)
    by_weight, by_reach = 0.5 / row[WEIGHT], 0.25 / row[SOURCE_SQUARES]
    by_width = 0.25 * gain / gap
    if not 0.0 < by_reach * by_width < math.inf:
        by_weight, by_reach, by_width = 1.0 / row[WEIGHT], 0.0, 0.0
    p_share, q_share = p_frame[2] / row[RESIDUAL_UNIT], q_frame[2] / row[RESIDUAL_UNIT]
    batches = start_batches(row[POINTS], batch_state, stats)
    squares = unscaled = splat(0.0)
    for start in range(0, points[3], WIDTH):
        w, p, q = load_points(points, start, p_frame, q_frame, row[WEIGHT_UNIT])
        p = transform(rotation, p)
        if flattened:
            p, q = (p[0], p[1], splat(0.0)), (q[0], q[1], splat(0.0))
        reach, residual = dot(p, p), scale_add(-gain, p, q)
        if not centred:
            residual = scale_add(-p_share, p, scale(q_share, q))
            unscaled = fma(w, dot(residual, residual), unscaled)
            inverse = 1.0 / math.sqrt(reach * dot(q, q))
            own = dot(q, q) * inverse
            residual = scale(math.sqrt(gain * reach * inverse), scale_add(-own, p, q))
            w, residual = select(inverse < math.inf, (w, residual), (0.0, ZERO))
        squares = fma(w, dot(residual, residual), squares)
        along = dot(weak_axis, p)
        width = max(fma(-along, along, reach), 0.0)
        influence = w * fma(by_width, width, fma(by_reach, reach, by_weight))
        curvature = w * fma(-along, dot(weak_axis, q), dot(p, q))
        batches = add_samples(batches, w, residual, influence, curvature, batch_state, stats)
    finish_batches(batches, batch_state, stats)
    return total(squares), total(unscaled)


@routine
def refine_thin_sets(
    sets: Sets, summaries: View, singular: Rows, axes: Stack, levels: Numbers, rotations: StackOut
) -> None:
    for problem in range(len(rotations)):
        values = read_vector(singular[problem])
        if levels[problem] < values[1] + values[2] < ALIGNMENT.thin_share * values[0]:
            rotation, frame = read_matrix(rotations[problem]), read_matrix(axes[problem])
            for _ in range(2):
                rotation = _refined(
                    points_of(sets, problem), summaries[:, problem], rotation, values, frame
                )
            write_matrix(rotations[problem], rotation)


@routine
def place(
    singular: Rows,
    rotations: Stack,
    centred: bool,
    planar: bool,
    scaled: bool,
    summaries: View,
    scales: NumbersOut,
    translations: RowsOut,
) -> None:
    """The scale and the translation that go with each rotation."""
    for start in range(0, len(scales), WIDTH):
        p, q = load_frame(summaries, SOURCE, start), load_frame(summaries, TARGET, start)
        rotation = load_matrix(rotations, start)
        (first, second, third) = load_vector(singular, start)
        size = load_padded(summaries[SOURCE_SQUARES], start)
        fitted = select(planar, 0.0, first) + second + third
        gain = judged = select(size > 0.0, fitted / size, 0.0)
        if centred and not scaled:
            # Noise in the source shrinks the best scale, and so leaves a trend in the residuals.
            # The true one lies between that and the inverse of the best scale backwards.
            agreement = max(
                ALIGNMENT.least_agreement, fitted / load_padded(summaries[REACH], start)
            )
            judged = min(max(gain, p[2] / q[2]), gain / (agreement * agreement))
        store_padded(summaries[BEST_GAIN], start, gain)
        store_padded(summaries[GAIN], start, judged)
        is_scaled = (size > 0.0) & scaled
        factor, unit = select(is_scaled, (gain * (q[2] / p[2]), q[2]), (1.0, max(p[2], q[2])))
        store_padded(summaries[RESIDUAL_UNIT], start, unit)
        anchor = scale_add(-factor, transform(rotation, p[0]), q[0])
        store(translations, start, add(anchor, scale_add(-factor, transform(rotation, p[1]), q[1])))
        store(scales, start, factor)


@routine
def accumulate_problems(
    sets: Sets,
    centred: bool,
    flattened: bool,
    has_covariance: bool,
    singular: Rows,
    axes: Stack,
    rotations: Stack,
    status: Codes,
    batch_state: NumbersOut,
    summaries: View,
    statistics: View,
) -> None:
    """The squared residuals of points that are not `flattened` are left at the scale GAIN."""
    for problem in range(len(status)):
        row, stats = summaries[:, problem], statistics[:, problem]
        if status[problem] != codes.OK or row[IS_SMALL]:
            continue
        points = points_of(sets, problem)
        rotation, weak_axis = read_matrix(rotations[problem]), read_vector(axes[problem, 0])
        gain, gap = row[GAIN], singular[problem, 1] + singular[problem, 2]
        given = points, row, rotation, gain, weak_axis, gap, centred, flattened, batch_state, stats
        in_space = points[0].shape[1] == points[1].shape[1] == 3 and not flattened
        # The usual case gets a copy of its own, from which the compiler drops the other branches.
        is_usual = in_space and not len(points[2])
        squares, unscaled = _accumulate(*given) if is_usual else _accumulate(*given)  # noqa: RUF034
        xx, yy, zz = read_vector(stats, SCATTER)
        has_uncounted = stats[SAMPLES] < row[POINTS] and squares > 0.0
        stats[COUNTED] = (xx + yy + zz) / squares if has_uncounted else 1.0
        row[RESIDUAL_SQUARES] = squares if centred else unscaled
        if flattened or (has_covariance and not centred):
            p, q, unit = read_frame(row, SOURCE), read_frame(row, TARGET), row[RESIDUAL_UNIT]
            in_unit = points, (p[0], p[1], unit), (q[0], q[1], unit), row[WEIGHT_UNIT], rotation
            if flattened:
                row[RESIDUAL_SQUARES] = _residual_squares(*in_unit)
            else:
                row[TELLING_SQUARES] = _crosswise_squares(*in_unit)


@routine
def conclude(
    centred: bool,
    flattened: bool,
    scaled: bool,
    sigma: float,
    summaries: View,
    statistics: View,
    rmsd: NumbersOut,
) -> None:
    for start in range(0, len(rmsd), WIDTH):
        p_unit = load_frame(summaries, SOURCE, start)[2]
        q_unit = load_frame(summaries, TARGET, start)[2]
        squares = load_padded(summaries[RESIDUAL_SQUARES], start)
        unit = load_padded(summaries[RESIDUAL_UNIT], start)
        size = load_padded(summaries[SOURCE_SQUARES], start)
        if centred and not flattened:
            # The residuals at the best scale are perpendicular to a change of scale.
            p_share, q_share = p_unit / unit, q_unit / unit
            best = load_padded(summaries[BEST_GAIN], start) * q_share
            judged = load_padded(summaries[GAIN], start) * q_share
            change = abs((p_share - judged) * ((p_share - best) + (judged - best)))
            squares = select(
                (size > 0.0) & scaled, squares, fma(change, size, squares * q_share * q_share)
            )
        if centred:
            store_padded(summaries[TELLING_SQUARES], start, squares)
        store(rmsd, start, unit * math.sqrt(squares / load_padded(summaries[WEIGHT], start)))
        stated = splat(0.0)
        if sigma:
            stated = (
                (sigma / q_unit) * (sigma / q_unit) / load_padded(summaries[WEIGHT_UNIT], start)
            )
        store_padded(statistics[STATED], start, stated)
