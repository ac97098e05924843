"""Group operations on unit quaternions and small matrices. An operand of one item broadcasts."""

import math

from ..foundations import codes
from ..foundations.blocks import load_matrix, load_number, load_quaternion, load_vector, store
from ..foundations.jit import CodesOut, Numbers, NumbersOut, Rows, RowsOut, Stack, StackOut, kernel
from ..foundations.lanes import WIDTH, select
from ..foundations.quaternions import (
    HALF_TURN_MARGIN,
    conjugate,
    exp,
    is_half_turn,
    join,
    log,
    multiply,
    renormalized,
    vector_part,
)
from ..foundations.squares import load_small, store_small
from ..foundations.svd import polished
from ..foundations.trigonometry import arctan2
from ..foundations.vectors import (
    add,
    common_normal,
    direction,
    length,
    product,
    scale,
    subtract,
    transform,
)


@kernel
def compose(a: Rows, b: Rows, result: RowsOut) -> None:
    for start in range(0, len(result), WIDTH):
        q = multiply(load_quaternion(a, start), load_quaternion(b, start))
        store(result, start, renormalized(q))


@kernel
def compose_matrices(a: Stack, b: Stack, result: StackOut) -> None:
    for start in range(0, len(result), WIDTH):
        store_small(result, start, polished(product(load_small(a, start), load_small(b, start))))


@kernel
def apply(matrices: Stack, vectors: Rows, result: RowsOut) -> None:
    m = load_matrix(matrices, 0)
    for start in range(0, len(result), WIDTH):
        if len(matrices) > 1:
            m = load_matrix(matrices, start)
        store(result, start, transform(m, load_vector(vectors, start)))


@kernel
def distance(a: Rows, b: Rows, angles: NumbersOut) -> None:
    for start in range(0, len(angles), WIDTH):
        q = multiply(conjugate(load_quaternion(a, start)), load_quaternion(b, start))
        store(angles, start, 2.0 * arctan2(length(vector_part(q)), abs(q[3])))


@kernel
def slerp(a: Rows, b: Rows, fractions: Numbers, result: RowsOut, status: CodesOut) -> None:
    """a·(a⁻¹b)ᵗ, which is AMBIGUOUS where a and b are a half turn apart."""
    for start in range(0, len(result), WIDTH):
        origin = load_quaternion(a, start)
        step = multiply(conjugate(origin), load_quaternion(b, start))
        q = multiply(origin, exp(scale(load_number(fractions, start), log(step))))
        store(result, start, renormalized(q))
        store(status, start, select(is_half_turn(step), codes.AMBIGUOUS, codes.OK))


@kernel
def between(sources: Rows, targets: Rows, result: RowsOut, status: CodesOut) -> None:
    for start in range(0, len(result), WIDTH):
        u, v = direction(load_vector(sources, start)), direction(load_vector(targets, start))
        # Twice the sine and cosine of half the angle, each accurate where it is small.
        sine, cosine = length(subtract(u, v)), length(add(u, v))
        size = math.sqrt(sine * sine + cosine * cosine)
        store(result, start, join(scale(sine / size, common_normal(u, v)), cosine / size))
        store(status, start, select(cosine <= HALF_TURN_MARGIN, codes.AMBIGUOUS, codes.OK))


@kernel
def relative_rotvecs(a: Rows, b: Rows, rotvecs: RowsOut) -> None:
    """log(a⁻¹b)."""
    for start in range(0, len(rotvecs), WIDTH):
        step = multiply(conjugate(load_quaternion(a, start)), load_quaternion(b, start))
        store(rotvecs, start, log(step))
