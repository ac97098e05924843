"""Descends to the geodesic mean or median of groups of unit quaternions."""

import math

from ..foundations import codes
from ..foundations.jit import (
    CodesOut,
    Integers,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    helper,
    kernel,
    routine,
)
from ..foundations.lanes import WIDTH, counting, fma, largest, select, splat, total
from ..foundations.quaternions import (
    Quaternion,
    conjugate,
    exp,
    log,
    multiply,
    read_quaternion,
    renormalized,
    write_quaternion,
)
from ..foundations.vectors import (
    EPSILON,
    IDENTITY,
    Matrix,
    Vector,
    determinant,
    inverse,
    matrix_scale,
    matrix_scale_add,
    norm,
    outer_add,
    scale,
    scale_add,
    transform,
)
from .points import sum_lanes
from .samples import Group, load_offsets, load_shares
from .tuning import AVERAGING

# A kernel returns after visiting about this many samples, so that its call can be cancelled.
_STAGE_SAMPLES = 1_000_000
# Angles and costs that differ by less are equal to within rounding.
_SAME = 8 * EPSILON

_FLAT = 1e-13  # Of the Hessian's trace cubed. A smaller determinant is rounding: one geodesic.
_BALANCED = 1e-9  # Samples on it balance if their weights on both sides differ by less.


@helper
def _moved(centre: Quaternion, step: Vector) -> Quaternion:
    return renormalized(multiply(centre, exp(step)))


@routine
def _costs(group: Group, centre: Quaternion) -> tuple[float, float, Vector, float]:
    """Σ w·θ, Σ w·θ², the mean rotation vector from the centre, and the largest θ."""
    linear = squares = farthest = splat(0.0)
    downhill = linear, linear, linear
    for start in range(group[2], group[3], WIDTH):
        w, offset = load_shares(group, start), load_offsets(group, centre, start)[1]
        angle = norm(offset)
        linear, squares = fma(w, angle, linear), fma(w * angle, angle, squares)
        downhill = scale_add(w, offset, downhill)
        farthest = max(farthest, select(w > 0.0, angle, 0.0))
    return total(linear), total(squares), sum_lanes(downhill), largest(farthest)


@routine
def _derivatives(
    group: Group, centre: Quaternion
) -> tuple[float, Vector, float, float, Matrix, int]:
    """Σ w·θ, its downhill direction, the weight at the centre itself, Σ w/θ, the Hessian, and the
    nearest other sample."""
    cost = held = closeness = bend = nearest = splat(0.0)
    least, downhill = splat(math.inf), (held, held, held)
    along = downhill, downhill, downhill
    for start in range(group[2], group[3], WIDTH):
        w, (q, offset) = load_shares(group, start), load_offsets(group, centre, start)
        angle = norm(offset)
        cost, held = fma(w, angle, cost), held + select(angle <= _SAME, w, 0.0)
        w, angle = select(angle <= _SAME, (0.0, 1.0), (w, angle))
        nearness = 1.0 / angle
        axis = scale(nearness, offset)
        curvature = 0.5 * w * abs(q[3]) / max(norm((q[0], q[1], q[2])), EPSILON)
        downhill, closeness = scale_add(w, axis, downhill), fma(w, nearness, closeness)
        bend, along = bend + curvature, outer_add(scale(curvature, axis), axis, along)
        least, nearest = select(
            (w > 0.0) & (angle < least), (angle, counting(start)), (least, nearest)
        )
    summed = sum_lanes(along[0]), sum_lanes(along[1]), sum_lanes(along[2])
    hessian = matrix_scale_add(-1.0, summed, matrix_scale(total(bend), IDENTITY))
    index = int(largest(select(least == -largest(-least), nearest, 0.0)))
    return (
        total(cost),
        sum_lanes(downhill),
        total(held),
        total(closeness),
        hessian,
        max(index, group[2]),
    )


@helper
def _mean(group: Group, centre: Quaternion, steps: int) -> tuple[Quaternion, int]:
    for _ in range(steps):
        downhill = _costs(group, centre)[2]
        centre = _moved(centre, downhill)
        if norm(downhill) <= _SAME:
            return centre, codes.OK
    return centre, codes.NOT_CONVERGED


@helper
def _is_no_worse(cost: float, other: float) -> bool:
    return cost <= other + _SAME * (1.0 + other)


@helper
def _median(group: Group, centre: Quaternion, steps: int) -> tuple[Quaternion, int]:
    """Newton's step, or else the best of that and of Weiszfeld's, as mended by Vardi and Zhang
    (2000)."""
    for _ in range(steps):
        present, downhill, held, closeness, hessian, nearest = _derivatives(group, centre)
        excess, slack = norm(downhill) - held, _SAME * (8.0 + closeness)
        trace = hessian[0][0] + hessian[1][1] + hessian[2][2]
        on_one_geodesic = determinant(hessian) <= _FLAT * trace**3
        if excess <= slack:
            level = on_one_geodesic and closeness > 0.0 and excess >= -min(slack, _BALANCED)
            return centre, codes.AMBIGUOUS if level else codes.OK

        sample = read_quaternion(group[0][nearest])
        newton, newton_cost = centre, math.inf
        if held == 0.0 and not on_one_geodesic:
            step = transform(inverse(hessian), downhill)
            newton = _moved(centre, step)
            newton_cost = _costs(group, newton)[0]
            # Away from every sample, the cost is smooth.
            is_smooth = 2.0 * norm(step) < norm(log(multiply(conjugate(centre), sample)))
            if is_smooth and _is_no_worse(newton_cost, present):
                centre = newton
                continue

        step = scale(excess / (norm(downhill) * closeness), downhill)
        best = _moved(centre, step)
        cost = _costs(group, best)[0]
        while norm(step) < 1.0:
            step = scale(2.0, step)
            further = _costs(group, _moved(centre, step))[0]
            if further >= cost:
                break
            best, cost = _moved(centre, step), further
        if _is_no_worse(newton_cost, cost):
            best, cost = newton, newton_cost
        # The median is often a sample, which smooth steps only approach.
        centre = sample if _costs(group, sample)[0] <= cost else best
    return centre, codes.NOT_CONVERGED


@kernel
def descend(
    samples: Rows,
    weights: Numbers,
    firsts: Integers,
    stops: Integers,
    median: bool,
    stage: int,
    centres: RowsOut,
    costs: NumbersOut,
    radii: NumbersOut,
    status: CodesOut,
) -> bool:
    """Move each NOT_CONVERGED centre towards its local minimum. Returns whether to go on.

    A large group takes several stages, so that the caller can stop between them. A radius is the
    angle to the farthest sample.
    """
    unfinished = False
    for k in range(len(centres)):
        steps = min(max(_STAGE_SAMPLES // (stops[k] - firsts[k] + 1), 1), AVERAGING.max_steps)
        if status[k] != codes.NOT_CONVERGED or stage * steps >= AVERAGING.max_steps:
            continue
        group, centre = (samples, weights, firsts[k], stops[k]), read_quaternion(centres[k])
        centre, status[k] = _median(group, centre, steps) if median else _mean(group, centre, steps)
        linear, squares, _, radii[k] = _costs(group, centre)
        costs[k] = linear if median else squares
        write_quaternion(centres[k], centre)
        unfinished |= status[k] == codes.NOT_CONVERGED
    return unfinished
