"""Piecewise cubic curves of rotations, origin·exp(θ(u)), and of positions, origin + θ(u).

A piece's coefficients are the rows of a matrix: θ(u) = c₀·u + c₁·u² + c₂·u³. With `curved`, θ is a
rotation vector, and its rate maps to the body's angular velocity through the Jacobian of exp.
"""

import math

from ..foundations import codes
from ..foundations.blocks import (
    gather_matrix,
    gather_number,
    gather_quaternion,
    gather_vector,
    load_number,
    load_vector,
    store,
)
from ..foundations.jit import (
    CodesOut,
    Integers,
    Numbers,
    Rows,
    RowsOut,
    Stack,
    StackOut,
    helper,
    kernel,
    routine,
)
from ..foundations.lanes import WIDTH, Real, select
from ..foundations.quaternions import exp, multiply
from ..foundations.trigonometry import polynomial, sincos
from ..foundations.vectors import (
    IDENTITY,
    ZERO,
    Matrix,
    Vector,
    add,
    combine_rows,
    cross,
    dot,
    inverse,
    matrix_scale,
    matrix_scale_add,
    norm,
    outer_add,
    product,
    read_matrix,
    read_vector,
    scale,
    scale_add,
    subtract,
    transform,
    write_matrix,
    write_vector,
)

# Rates that still change after this many rounds are NOT_CONVERGED.
_MAX_SPLINE_STEPS = 60
_MOST_BENDING = 10.0  # In a sample's own steps. One wild step must not make the spline diverge.
_CONVERGED = 1e-14  # Share of a rate. A smaller change is rounding.


def _series(offset: int, *, slope: bool) -> tuple[float, ...]:
    """In powers of θ²: Σ (−θ²)ᵏ/(2k + offset)!, or its derivative in θ divided by θ."""
    terms = range(9, 0 if slope else -1, -1)
    return tuple(
        (-1) ** k * (2 * k if slope else 1) / math.factorial(2 * k + offset) for k in terms
    )


_A, _B = _series(2, slope=False), _series(3, slope=False)
_A_SLOPE, _B_SLOPE = _series(2, slope=True), _series(3, slope=True)


@routine
def _jacobian_terms(squared: Real) -> tuple[Real, Real, Real, Real]:
    """a and b of J = I − a·[θ]× + b·[θ]×², and their derivatives in |θ| divided by |θ|."""
    angle = math.sqrt(squared)
    sine, cosine = sincos(angle)
    a, b = (1.0 - cosine) / squared, (1.0 - sine / angle) / squared
    closed = a, b, (sine / angle - 2.0 * a) / squared, (a - 3.0 * b) / squared
    series = (
        polynomial(_A, squared),
        polynomial(_B, squared),
        polynomial(_A_SLOPE, squared),
        polynomial(_B_SLOPE, squared),
    )
    return select(squared < 1.0, series, closed)


@helper
def _jacobian(theta: Vector, terms: tuple[Real, Real, Real, Real]) -> Matrix:
    x, y, z = scale(terms[0], theta)
    d = 1.0 - terms[1] * dot(theta, theta)
    return outer_add(scale(terms[1], theta), theta, ((d, z, -y), (-z, d, x), (y, -x, d)))


@helper
def _bending(theta: Vector, rate: Vector, terms: tuple[Real, Real, Real, Real]) -> Vector:
    """(dJ/dt)·θ′: the angular acceleration that remains when θ″ is zero."""
    _, b, a_slope, b_slope = terms
    side = cross(theta, rate)
    radial = scale_add(b_slope, cross(theta, side), scale(-a_slope, side))
    return scale_add(dot(theta, rate), radial, scale(b, cross(rate, side)))


@kernel
def hermite(steps: Rows, spans: Numbers, rates: Rows, curved: bool, coefficients: StackOut) -> None:
    """The cubics that cover each step with the given rate at each sample."""
    for start in range(0, len(steps), WIDTH):
        step, span = load_vector(steps, start), load_number(spans, start)
        leaving = scale(span, load_vector(rates, start))
        arriving = scale(span, load_vector(rates, start + 1))
        if curved:
            jacobian = _jacobian(step, _jacobian_terms(dot(step, step)))
            arriving = transform(inverse(jacobian), arriving)
        early, late = subtract(leaving, step), subtract(arriving, step)
        cubic = add(early, late)
        store(coefficients, start, (leaving, scale(-1.0, add(early, cubic)), cubic))


@kernel
def spline_rates(
    steps: Rows,
    spans: Numbers,
    curved: bool,
    rates: RowsOut,
    matrices: StackOut,
    scratch: RowsOut,
    status: CodesOut,
) -> None:
    """The inner rates that make acceleration continuous (Kang and Park 1999).

    `rates` comes in with the two end rates set and the others zero. The block tridiagonal system is
    factored once, and its small quadratic term is iterated. `matrices` holds three for each step,
    and `scratch` seven numbers for each sample.
    """
    count = len(steps)
    lower, upper, pivots = matrices[:count], matrices[count : 2 * count], matrices[2 * count :]
    for i in range(count):
        step = read_vector(steps[i]) if curved else ZERO
        terms = scratch[i, 3], scratch[i, 4], scratch[i, 5], scratch[i, 6] = _jacobian_terms(
            dot(step, step)
        )
        write_matrix(lower[i], matrix_scale(2.0 / spans[i], _jacobian(step, terms)))
        write_matrix(upper[i], matrix_scale(2.0 / spans[i], inverse(_jacobian(step, terms))))
    for i in range(1, count):
        pivot = matrix_scale(4.0 / spans[i - 1] + 4.0 / spans[i], IDENTITY)
        if i > 1:
            carried = product(read_matrix(pivots[i - 1]), read_matrix(upper[i - 1]))
            pivot = matrix_scale_add(-1.0, product(read_matrix(lower[i - 1]), carried), pivot)
        write_matrix(pivots[i], inverse(pivot))

    for _ in range(_MAX_SPLINE_STEPS):
        forward = read_vector(rates[0])
        for i in range(1, count):
            before, after = spans[i - 1], spans[i]
            step = read_vector(steps[i - 1])
            load = scale_add(6.0 / before**2, step, scale(6.0 / after**2, read_vector(steps[i])))
            status[i] = codes.OK
            if curved:
                rate = scale(
                    0.5 * before, transform(read_matrix(upper[i - 1]), read_vector(rates[i]))
                )
                row = scratch[i - 1]
                bending = _bending(step, rate, (row[3], row[4], row[5], row[6]))
                excess = norm(bending) / (_MOST_BENDING * (1.0 / before + 1.0 / after) ** 2)
                status[i] = codes.OK if excess <= 1.0 else codes.NOT_CONVERGED
                load = scale_add(-1.0 / max(excess, 1.0), bending, load)
            load = subtract(load, transform(read_matrix(lower[i - 1]), forward))
            forward = transform(read_matrix(pivots[i]), load)
            write_vector(scratch[i], forward)

        converged = True
        for i in range(count - 1, 0, -1):
            ahead = transform(read_matrix(upper[i]), read_vector(rates[i + 1]))
            rate = subtract(read_vector(scratch[i]), transform(read_matrix(pivots[i]), ahead))
            change = norm(subtract(rate, read_vector(rates[i])))
            size = norm(rate) + 1.0 / max(spans[i - 1], spans[i])
            if curved and not change <= _CONVERGED * size:
                status[i], converged = codes.NOT_CONVERGED, False
            write_vector(rates[i], rate)
        if converged:
            break


@helper
def _cubic(c: Matrix, u: Real) -> Vector:
    return scale(u, scale_add(u, scale_add(u, c[2], c[1]), c[0]))


@kernel
def rotations_at(
    origins: Rows, coefficients: Stack, pieces: Integers, fractions: Numbers, result: RowsOut
) -> None:
    """`coefficients` holds one row for each piece if the curve is linear, and otherwise three."""
    for start in range(0, len(result), WIDTH):
        u = load_number(fractions, start)
        if coefficients.shape[1] == 1:
            theta = scale(u, gather_vector(coefficients, pieces, start))
        else:
            theta = _cubic(gather_matrix(coefficients, pieces, start), u)
        store(result, start, multiply(gather_quaternion(origins, pieces, start), exp(theta)))


@kernel
def positions_at(
    origins: Rows, coefficients: Stack, pieces: Integers, fractions: Numbers, result: RowsOut
) -> None:
    for start in range(0, len(result), WIDTH):
        theta = _cubic(gather_matrix(coefficients, pieces, start), load_number(fractions, start))
        store(result, start, add(gather_vector(origins, pieces, start), theta))


@kernel
def derivatives_at(
    coefficients: Stack,
    spans: Numbers,
    pieces: Integers,
    fractions: Numbers,
    velocities: RowsOut,
    accelerations: RowsOut,
) -> None:
    for start in range(0, len(velocities), WIDTH):
        c, u = gather_matrix(coefficients, pieces, start), load_number(fractions, start)
        pace = 1.0 / gather_number(spans, pieces, start)
        theta = _cubic(c, u)
        rate = scale(pace, scale_add(u, scale_add(3.0 * u, c[2], scale(2.0, c[1])), c[0]))
        second = scale(pace * pace, combine_rows((0.0, 2.0, 6.0 * u), c))
        terms = _jacobian_terms(dot(theta, theta))
        jacobian = _jacobian(theta, terms)
        store(velocities, start, transform(jacobian, rate))
        store(accelerations, start, add(transform(jacobian, second), _bending(theta, rate, terms)))
