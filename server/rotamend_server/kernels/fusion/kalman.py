"""The algebra of a Kalman filter and its smoother, on rows that are padded to four `Lanes`.

Every change to a symmetric matrix is symmetric to the bit, so that its triangle can be stored.
"""

import math
from typing import TypeAlias

from ..foundations.blocks import load_padded_four, store_padded
from ..foundations.jit import View, helper, routine
from ..foundations.lanes import Real, fma, splat, total
from .records import DRIVEN, PADDED, UNKNOWNS, Update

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
def plus_times(base: Wide, k: float, a: Wide) -> Wide:
    return (
        fma(k, a[0], base[0]),
        fma(k, a[1], base[1]),
        fma(k, a[2], base[2]),
        fma(k, a[3], base[3]),
    )


@helper
def wide_dot(a: Wide, b: Wide) -> float:
    found: float = total(fma(a[0], b[0], a[1] * b[1]) + fma(a[2], b[2], a[3] * b[3]))
    return found


@helper
def combination(weights: View, rows: View) -> Wide:
    found = filled(0.0)
    for i in range(UNKNOWNS):
        found = plus_times(found, weights[i], load(rows, i))
    return found


@routine
def _scale_both_ways(matrix: View, factors: View) -> None:
    f = load(factors)
    for i in range(UNKNOWNS):
        k, m = factors[i], load(matrix, i)
        save(matrix, i, (k * f[0] * m[0], k * f[1] * m[1], k * f[2] * m[2], k * f[3] * m[3]))


@routine
def propagate(covariance: View, update: Update) -> None:
    """P becomes (I + E)·P·(I + E)ᵀ for the coupling E. The rows of `gain` serve as scratch."""
    product, correction = update.gain, load(update.correction)
    for i in range(DRIVEN):
        update.correction[i] += wide_dot(load(update.coupling, i), correction)
        save(product, i, combination(update.coupling[i], covariance))
    for i in range(DRIVEN):
        for j in range(i + 1):
            both = wide_dot(load(product, i), load(update.coupling, j))
            covariance[i, j] += product[i, j] + product[j, i] + both
            covariance[j, i] = covariance[i, j]
        for j in range(DRIVEN, UNKNOWNS):
            covariance[i, j] += product[i, j]
            covariance[j, i] = covariance[i, j]


@routine
def shrink(covariance: View, update: Update, at: int, kept: float, noise: float) -> None:
    """One unknown keeps this share of its error, and gains this variance."""
    update.kept[at] *= kept
    update.correction[at] *= kept
    own = fma(kept * kept, covariance[at, at], noise)
    for j in range(UNKNOWNS):
        covariance[at, j] *= kept
        covariance[j, at] = covariance[at, j]
    covariance[at, at] = own


@helper
def forget(covariance: View, update: Update, first: int, count: int, spread: float) -> None:
    for at in range(first, first + count):
        shrink(covariance, update, at, 0.0, spread * spread)


@routine
def measure(covariance: View, update: Update, residual: float, variance: float) -> None:
    """Add to the correction, by a measurement whose row of the Jacobian is `update.row`.

    The residual is that of the estimate before any correction.
    """
    at = int(update.measurements)
    jacobian, spread = load(update.row), combination(update.row, covariance)
    save(update.jacobian, at, jacobian)
    precision = 1.0 / (max(wide_dot(jacobian, spread), 0.0) + variance)
    surprise = precision * (residual - wide_dot(jacobian, load(update.correction)))
    save(update.correction, 0, plus_times(load(update.correction), surprise, spread))

    root = plus_times(filled(0.0), math.sqrt(precision), spread)
    save(update.gain, at, root)
    for i in range(UNKNOWNS):
        save(covariance, i, plus_times(load(covariance, i), -update.gain[at, i], root))
    save(update.gain, at, plus_times(filled(0.0), precision, spread))
    update.surprise[at], update.precision[at] = surprise, precision
    update.measurements += 1.0


@routine
def measure_one(
    covariance: View, update: Update, at: int, residual: float, variance: float
) -> None:
    """A measurement of one unknown alone."""
    save(update.row, 0, filled(0.0))
    update.row[at] = 1.0
    measure(covariance, update, residual, variance)


@routine
def _add_both_ways(matrix: View, a: View, b: View) -> None:
    wide_a, wide_b = load(a), load(b)
    for i in range(UNKNOWNS):
        save(matrix, i, plus_times(plus_times(load(matrix, i), a[i], wide_b), b[i], wide_a))


@routine
def step_back(update: Update, pull: View, information: View, scratch: View) -> None:
    """Carry what later measurements say from after this update to after the one before it.

    With the covariance P there, the smoothed error is P·pull, and its covariance is
    P − P·information·P. This form of Bryson and Frazier's smoother inverts nothing (Bierman 1973).
    """
    for at in range(int(update.measurements) - 1, -1, -1):
        jacobian, gain = load(update.jacobian, at), load(update.gain, at)
        weight = update.surprise[at] - wide_dot(gain, load(pull))
        save(pull, 0, plus_times(load(pull), weight, jacobian))
        felt = combination(update.gain[at], information)
        half = 0.5 * (wide_dot(gain, felt) + update.precision[at])
        save(scratch, 0, plus_times(plus_times(filled(0.0), -1.0, felt), half, jacobian))
        _add_both_ways(information, update.jacobian[at], scratch[0])

    _scale_both_ways(information, update.kept)
    for i in range(UNKNOWNS):
        pull[i] *= update.kept[i]
    pulled = load(pull)
    for i in range(DRIVEN):
        pulled = plus_times(pulled, pull[i], load(update.coupling, i))
        row = load(information, i)
        for j in range(DRIVEN):
            row = plus_times(row, 0.5 * information[i, j], load(update.coupling, j))
        save(scratch, i, row)
    save(pull, 0, pulled)
    for i in range(DRIVEN):
        _add_both_ways(information, update.coupling[i], scratch[i])
