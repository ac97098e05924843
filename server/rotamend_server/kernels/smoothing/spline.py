"""Smoothing splines of four channels, by a Kalman filter and smoother (Wahba 1978, de Jong 1989).

The state is a value and two derivatives. White noise drives the acceleration of a cubic spline, and
the jerk of a quintic one. The channels share one covariance, so no axis is preferred. Time is in
usual steps, and variances are in units of a good sample's.
"""

import math
from typing import TypeAlias

from ..foundations.blocks import load_padded, store_padded
from ..foundations.jit import (
    Integers,
    Numbers,
    NumbersOut,
    Rows,
    RowsOut,
    Stack,
    StackOut,
    helper,
    kernel,
)
from ..foundations.lanes import WIDTH, Real, fma, splat
from ..foundations.quaternions import (
    inner,
    read_quaternion,
    times,
    write_quaternion,
)
from ..foundations.vectors import Four, plus_times

Mean: TypeAlias = tuple[Four, Four, Four]
# The upper triangle of a symmetric 3×3 matrix, by rows.
Covariance: TypeAlias = tuple[Real, Real, Real, Real, Real, Real]

GROUP = 4  # Samples whose innovation variances are multiplied, so that few logarithms are needed.
STARTING_SAMPLES = 3  # They only fix the state, and say nothing of the noise.
_LEFT_OUT = 0.2  # Of a bend that a bridge leaves out, as a sigma, so that its bound covers it.
_DIFFUSE = 1e7  # The first state's variance, over that of one step. More would cost digits.


@helper
def _start(first: Four, density: Real, is_quintic: bool) -> tuple[Mean, Covariance]:
    zero, wide = 0.0 * density, _DIFFUSE * (1.0 + density)
    still = zero, zero, zero, zero
    return (plus_times(still, 1.0 + zero, first), still, still), (
        (wide, zero, zero, wide, zero, wide if is_quintic else zero)
    )


@helper
def _predict(
    m: Mean, p: Covariance, h: float, q: Real, is_quintic: bool
) -> tuple[Mean, Covariance]:
    half, cube = 0.5 * h * h, h * h * h
    if is_quintic:
        noise = cube * half / 10.0, 0.5 * half * half, cube / 6.0, cube / 3.0, half, h
    else:
        noise = cube / 3.0, half, 0.0, h, 0.0, 0.0
    a = fma(half, p[2], fma(h, p[1], p[0]))
    b = fma(half, p[4], fma(h, p[3], p[1]))
    c = fma(half, p[5], fma(h, p[4], p[2]))
    d, e = fma(h, p[4], p[3]), fma(h, p[5], p[4])
    return (plus_times(plus_times(m[0], h, m[1]), half, m[2]), plus_times(m[1], h, m[2]), m[2]), (
        fma(q, noise[0], fma(half, c, fma(h, b, a))),
        fma(q, noise[1], fma(h, c, b)),
        fma(q, noise[2], c),
        fma(q, noise[3], fma(h, e, d)),
        fma(q, noise[4], e),
        fma(q, noise[5], p[5]),
    )


@helper
def _update(
    m: Mean, p: Covariance, sample: Four, noise: float
) -> tuple[Mean, Covariance, Four, Real]:
    """Also gives the innovation, and the inverse of its variance."""
    precision = 1.0 / (max(p[0], 0.0) + noise)
    innovation = sample[0] - m[0][0], sample[1] - m[0][1], sample[2] - m[0][2], sample[3] - m[0][3]
    k0, k1, k2 = p[0] * precision, p[1] * precision, p[2] * precision
    mean = (
        plus_times(m[0], k0, innovation),
        plus_times(m[1], k1, innovation),
        plus_times(m[2], k2, innovation),
    )
    rest = fma(-k1, p[1], p[3]), fma(-k1, p[2], p[4]), fma(-k2, p[2], p[5])
    return (
        mean,
        (noise * k0, noise * k1, noise * k2, rest[0], rest[1], rest[2]),
        innovation,
        precision,
    )


@kernel
def innovations(
    steps: Numbers,
    samples: Rows,
    noises: Numbers,
    impulses: Numbers,
    densities: Numbers,
    is_quintic: bool,
    energies: RowsOut,
    precisions: RowsOut,
) -> None:
    """For each group of samples and each of eight densities of the process noise: the sum of the
    squared normalised innovations, and the product of their precisions. Each step's impulse is
    added to those densities."""
    q = load_padded(densities, 0)
    m, p = _start(read_quaternion(samples[0]), q, is_quintic)
    energy, product = splat(0.0), splat(1.0)
    for k in range(STARTING_SAMPLES + GROUP * len(energies)):
        m, p = _predict(m, p, steps[k], q + impulses[k], is_quintic)
        m, p, innovation, precision = _update(m, p, read_quaternion(samples[k]), noises[k])
        counted = k + 1 - STARTING_SAMPLES
        if counted > 0:
            energy, product = (
                fma(inner(innovation, innovation), precision, energy),
                product * precision,
            )
            if counted % GROUP == 0:
                store_padded(energies, (counted // GROUP - 1) * WIDTH, (energy,))
                store_padded(precisions, (counted // GROUP - 1) * WIDTH, (product,))
                energy, product = splat(0.0), splat(1.0)


@kernel
def smooth(
    steps: Numbers,
    samples: Rows,
    noises: Numbers,
    densities: Numbers,
    is_quintic: bool,
    work: RowsOut,
    states: StackOut,
    misfits: NumbersOut,
    precisions: NumbersOut,
) -> None:
    """Each sample's state, and how it fits the spline through all the others: the square of that
    residual over its variance, and the inverse of the variance."""
    m, p = _start(read_quaternion(samples[0]), densities[0], is_quintic)
    for k in range(len(steps)):
        m, p = _predict(m, p, steps[k], densities[k], is_quintic)
        m, p, innovation, precision = _update(m, p, read_quaternion(samples[k]), noises[k])
        write_quaternion(states[k, 0], m[0])
        write_quaternion(states[k, 1], m[1])
        write_quaternion(states[k, 2], m[2])
        write_quaternion(work[k], times(precision, innovation))
        work[k, 4], work[k, 5], work[k, 6], work[k, 7], work[k, 8], work[k, 9] = p
        precisions[k] = precision

    # The adjoint of the state, and its information matrix.
    x = v = a = 0.0, 0.0, 0.0, 0.0
    n0 = n1 = n2 = n3 = n4 = n5 = 0.0
    for k in range(len(steps) - 1, -1, -1):
        p0, p1, p2, p3, p4, p5 = (
            work[k, 4],
            work[k, 5],
            work[k, 6],
            work[k, 7],
            work[k, 8],
            work[k, 9],
        )
        state = states[k]
        write_quaternion(
            state[0],
            plus_times(plus_times(plus_times(read_quaternion(state[0]), p0, x), p1, v), p2, a),
        )
        write_quaternion(
            state[1],
            plus_times(plus_times(plus_times(read_quaternion(state[1]), p1, x), p3, v), p4, a),
        )
        write_quaternion(
            state[2],
            plus_times(plus_times(plus_times(read_quaternion(state[2]), p2, x), p4, v), p5, a),
        )
        k0, k1, k2 = p0 / noises[k], p1 / noises[k], p2 / noises[k]
        residual = plus_times(
            plus_times(plus_times(read_quaternion(work[k]), -k0, x), -k1, v), -k2, a
        )
        g0, g1, g2 = (
            n0 * k0 + n1 * k1 + n2 * k2,
            n1 * k0 + n3 * k1 + n4 * k2,
            n2 * k0 + n4 * k1 + n5 * k2,
        )
        precision = precisions[k] + max(k0 * g0 + k1 * g1 + k2 * g2, 0.0)
        misfits[k], precisions[k] = inner(residual, residual) / precision, precision
        x, n0, n1, n2 = plus_times(x, 1.0, residual), n0 - 2.0 * g0 + precision, n1 - g1, n2 - g2

        h = steps[k]
        half = 0.5 * h * h
        v, a = plus_times(v, h, x), plus_times(plus_times(a, h, v), half, x)
        b, c, d = h * n0 + n1, half * n0 + h * n1 + n2, half * n1 + h * n3 + n4
        n5 = half * c + h * d + half * n2 + h * n4 + n5
        n1, n2, n3, n4 = b, c, h * b + h * n1 + n3, h * c + d


@kernel
def evaluate(
    knots: Numbers,
    states: Stack,
    densities: Numbers,
    is_quintic: bool,
    spread: float,
    pieces: Integers,
    at: Numbers,
    values: RowsOut,
    rates: RowsOut,
    variances: NumbersOut,
) -> None:
    """The spline, which is Hermite's between two states, and the variance that its bridge adds.

    Each of the `pieces` is the last knot at or before its time. The ends are held. Where the
    variance or the square of the bridge's swing nears `spread`, which is the square of the track's
    own size, the bridge becomes a straight line.
    """
    for i in range(len(at)):
        k = pieces[i]
        first = states[max(k, 0)]
        if k < 0 or k == len(knots) - 1 or at[i] == knots[k]:
            write_quaternion(values[i], read_quaternion(first[0]))
            is_inside = at[i] == knots[max(k, 0)]
            write_quaternion(rates[i], times(1.0 if is_inside else 0.0, read_quaternion(first[1])))
            variances[i] = 0.0
            continue
        last, h = states[k + 1], knots[k + 1] - knots[k]
        s = (at[i] - knots[k]) / h
        r = 1.0 - s
        chord = times(
            1.0 / h, plus_times(read_quaternion(last[0]), -1.0, read_quaternion(first[0]))
        )
        leaving = plus_times(read_quaternion(first[1]), -1.0, chord)
        arriving = plus_times(read_quaternion(last[1]), -1.0, chord)
        if is_quintic:
            weights = (
                s * r**3 * (1 + 3 * s),
                -r * s**3 * (1 + 3 * r),
                s * s * r**3 / 2,
                r * r * s**3 / 2,
            )
            slopes = (
                r * r * (1 + 2 * s - 15 * s * s),
                s * s * (1 + 2 * r - 15 * r * r),
                s * r * r * (1 - 2.5 * s),
                -r * s * s * (1 - 2.5 * r),
            )
            size, share = densities[k + 1] * h**5 / 20.0, (s * r) ** 5
            largest = size / 4.0**5
        else:
            weights, slopes = (
                (s * r * r, -r * s * s, 0.0, 0.0),
                (r * (1 - 3 * s), s * (1 - 3 * r), 0.0, 0.0),
            )
            size, share = densities[k + 1] * h**3 / 3.0, (s * r) ** 3
            largest = size / 4.0**3
        bend, rate = (0.0, 0.0, 0.0, 0.0), chord
        terms = (
            leaving,
            arriving,
            times(h, read_quaternion(first[2])),
            times(h, read_quaternion(last[2])),
        )
        swing = inner(terms[0], terms[0]) + inner(terms[1], terms[1])
        swing += (inner(terms[2], terms[2]) + inner(terms[3], terms[3])) / 64.0
        swing *= h * h / 64.0
        kept = 1.0 / (1.0 + largest / spread + (swing / spread) ** 2) if spread else 0.0
        for j in range(4):
            bend = plus_times(bend, h * weights[j], terms[j])
            rate = plus_times(rate, kept * slopes[j], terms[j])
        write_quaternion(
            values[i], plus_times(plus_times(read_quaternion(first[0]), s * h, chord), kept, bend)
        )
        write_quaternion(rates[i], rate)
        variances[i] = size * share + (_LEFT_OUT * (1.0 - kept)) ** 2 * inner(bend, bend)


@kernel
def cheapest_path(
    costs: Rows, penalty: float, cap: float, totals: RowsOut, path: NumbersOut
) -> float:
    """Viterbi's choice of a column in each row. Each step sideways costs the `penalty`, but no
    change more than the `cap`."""
    count, width = costs.shape
    least = 0.0
    for k in range(count):
        for j in range(width):
            totals[k, j] = min(totals[k - 1, j], least + cap) if k else 0.0
        for j in range(1, width):
            totals[k, j] = min(totals[k, j], totals[k, j - 1] + penalty)
        for j in range(width - 2, -1, -1):
            totals[k, j] = min(totals[k, j], totals[k, j + 1] + penalty)
        least = math.inf
        for j in range(width):
            totals[k, j] += costs[k, j]
            least = min(least, totals[k, j])
    best = 0
    for k in range(count - 1, -1, -1):
        later, slope, lowest = best, penalty if k < count - 1 else 0.0, math.inf
        for j in range(width):
            total = totals[k, j] + min(slope * abs(j - later), cap)
            if total < lowest:
                best, lowest = j, total
        path[k] = best
    return least
