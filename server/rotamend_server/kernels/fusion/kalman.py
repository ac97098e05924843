"""The Kalman filter's and the smoother's algebra, on rows that are padded to four `Lanes`.

Every change to a symmetric matrix is exactly symmetric, so that its triangle can be stored.
Rows whose factor is zero are skipped, so that the states of an absent sensor cost nothing.
"""

import math
from typing import TypeAlias

from ..foundations.blocks import load_padded_four, store_padded
from ..foundations.jit import View, helper, routine
from ..foundations.lanes import Real, fma, splat, total
from ..foundations.vectors import plus_times
from .state import DYNAMIC, PADDED, STATES, Update

Wide: TypeAlias = tuple[Real, Real, Real, Real]


@helper
def load(rows: View, row: int = 0) -> Wide:
    wide: Wide = load_padded_four(rows, row * PADDED)
    return wide


@helper
def save(rows: View, row: int, wide: Wide) -> None:
    store_padded(rows, row * PADDED, wide)


@helper
def filled(value: float) -> Wide:
    return splat(value), splat(value), splat(value), splat(value)


@helper
def wide_dot(a: Wide, b: Wide) -> float:
    found: float = total(fma(a[0], b[0], a[1] * b[1]) + fma(a[2], b[2], a[3] * b[3]))
    return found


@helper
def combination(weights: View, rows: View) -> Wide:
    found = filled(0.0)
    for i in range(STATES):
        if weights[i]:
            found = plus_times(found, weights[i], load(rows, i))
    return found


@routine
def _scale_both_ways(matrix: View, factors: View) -> None:
    f = load(factors)
    for i in range(STATES):
        if matrix[i, i]:
            k, m = factors[i], load(matrix, i)
            save(matrix, i, (k * f[0] * m[0], k * f[1] * m[1], k * f[2] * m[2], k * f[3] * m[3]))


@routine
def propagate(covariance: View, update: Update) -> None:
    """P becomes (I + E)·P·(I + E)ᵀ, where E is `transition`. `gain` serves as scratch."""
    product, correction = update.gain, load(update.correction)
    for i in range(DYNAMIC):
        update.correction[i] += wide_dot(load(update.transition, i), correction)
        save(product, i, combination(update.transition[i], covariance))
    for i in range(DYNAMIC):
        for j in range(i + 1):
            both = wide_dot(load(product, i), load(update.transition, j))
            covariance[i, j] += product[i, j] + product[j, i] + both
            covariance[j, i] = covariance[i, j]
        for j in range(DYNAMIC, STATES):
            covariance[i, j] += product[i, j]
            covariance[j, i] = covariance[i, j]


@routine
def decay_state(covariance: View, update: Update, at: int, decay: float, noise: float) -> None:
    """One state keeps this share of its error, and gains this variance."""
    update.decay[at] *= decay
    update.correction[at] *= decay
    own = fma(decay * decay, covariance[at, at], noise)
    save(covariance, at, plus_times(filled(0.0), decay, load(covariance, at)))
    for j in range(STATES):
        covariance[j, at] = covariance[at, j]
    covariance[at, at] = own


@helper
def reset_states(covariance: View, update: Update, first: int, count: int, sigma: float) -> None:
    for at in range(first, first + count):
        decay_state(covariance, update, at, 0.0, sigma * sigma)


@routine
def variance_along(covariance: View, row: View) -> float:
    return wide_dot(load(row), combination(row, covariance))


@routine
def measure(covariance: View, update: Update, residual: float, variance: float) -> None:
    """Add to the correction, by a measurement whose row of the Jacobian is `update.row`.

    The residual is that before any correction, and the innovation what is now left of it. A
    negative variance takes a measurement back.
    """
    at = int(update.measurements)
    jacobian, cross = load(update.row), combination(update.row, covariance)
    save(update.jacobian, at, jacobian)
    precision = 1.0 / (max(wide_dot(jacobian, cross), 0.0) + variance)
    weighted_innovation = precision * (residual - wide_dot(jacobian, load(update.correction)))
    save(update.correction, 0, plus_times(load(update.correction), weighted_innovation, cross))

    root, sign = (
        plus_times(filled(0.0), math.sqrt(abs(precision)), cross),
        math.copysign(1, precision),
    )
    save(update.gain, at, root)
    for i in range(STATES):
        if update.gain[at, i]:
            save(covariance, i, plus_times(load(covariance, i), -sign * update.gain[at, i], root))
    save(update.gain, at, plus_times(filled(0.0), precision, cross))
    update.weighted_innovation[at], update.precision[at] = weighted_innovation, precision
    update.measurements += 1.0


@routine
def measure_one(
    covariance: View, update: Update, at: int, residual: float, variance: float
) -> None:
    """A measurement of one state alone."""
    save(update.row, 0, filled(0.0))
    update.row[at] = 1.0
    measure(covariance, update, residual, variance)


@routine
def _add_both_ways(matrix: View, a: View, b: View) -> None:
    wide_a, wide_b = load(a), load(b)
    for i in range(STATES):
        if a[i] or b[i]:
            save(matrix, i, plus_times(plus_times(load(matrix, i), a[i], wide_b), b[i], wide_a))


@routine
def step_back(update: Update, adjoint: View, information: View, scratch: View) -> None:
    """Carry what later measurements say from after this update to after the one before it.

    With the covariance P there, the smoothed error is P·adjoint, and its covariance is
    P − P·information·P. This form of Bryson and Frazier's smoother inverts nothing (Bierman 1973).
    """
    for at in range(int(update.measurements) - 1, -1, -1):
        jacobian, gain = load(update.jacobian, at), load(update.gain, at)
        weight = update.weighted_innovation[at] - wide_dot(gain, load(adjoint))
        save(adjoint, 0, plus_times(load(adjoint), weight, jacobian))
        projected = combination(update.gain[at], information)
        half = 0.5 * (wide_dot(gain, projected) + update.precision[at])
        save(scratch, 0, plus_times(plus_times(filled(0.0), -1.0, projected), half, jacobian))
        _add_both_ways(information, update.jacobian[at], scratch[0])

    _scale_both_ways(information, update.decay)
    for i in range(STATES):
        adjoint[i] *= update.decay[i]
    carried = load(adjoint)
    for i in range(DYNAMIC):
        carried = plus_times(carried, adjoint[i], load(update.transition, i))
        row = load(information, i)
        for j in range(DYNAMIC):
            row = plus_times(row, 0.5 * information[i, j], load(update.transition, j))
        save(scratch, i, row)
    save(adjoint, 0, carried)
    for i in range(DYNAMIC):
        _add_both_ways(information, update.transition[i], scratch[i])
