"""How far each edge is from holding, and the torque that this puts on its nodes."""

from ..foundations.jit import Integers, Numbers, Rows, RowsOut, kernel
from ..foundations.quaternions import (
    conjugate,
    exp,
    multiply,
    read_quaternion,
    renormalized,
    vector_part,
    write_quaternion,
)
from ..foundations.vectors import dot, read_vector, scale_add, write_vector


@kernel
def errors(
    tails: Integers,
    heads: Integers,
    turns: Rows,
    weights: Numbers,
    attitudes: Rows,
    found: RowsOut,
    torques: RowsOut,
) -> float:
    """Each edge's R_i·R_ij·R_jᵀ, and the cost. A node's torque is −1/4 of the cost's gradient."""
    cost = 0.0
    torques[:] = 0.0
    for k in range(len(tails)):
        i, j = tails[k], heads[k]
        expected = multiply(read_quaternion(attitudes[i]), read_quaternion(turns[k]))
        error = multiply(expected, conjugate(read_quaternion(attitudes[j])))
        write_quaternion(found[k], error)
        axis, size = vector_part(error), 2.0 * weights[k] * error[3]
        write_vector(torques[i], scale_add(-size, axis, read_vector(torques[i])))
        write_vector(torques[j], scale_add(size, axis, read_vector(torques[j])))
        cost += 8.0 * weights[k] * dot(axis, axis)
    return cost


@kernel
def turn(steps: Rows, attitudes: Rows, turned: RowsOut) -> None:
    """By rotation vectors in the world's frame."""
    for k in range(len(steps)):
        moved = multiply(exp(read_vector(steps[k])), read_quaternion(attitudes[k]))
        write_quaternion(turned[k], renormalized(moved))
