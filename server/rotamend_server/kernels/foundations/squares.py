"""Moves the rotations of eight items that are 3×3 matrices, 2×2 ones, or 3×4 or 4×4 poses.

The array's shape says which. A 2×2 matrix is held as the 3×3 one that also keeps z.
"""

from typing import TypeAlias

from . import codes
from .blocks import load_matrix, load_number, load_quaternion, store
from .jit import Stack, StackOut, helper, routine
from .lanes import WIDTH, Real, select, splat, transposed
from .quaternions import ONE, Quaternion, vector_part
from .vectors import ZERO, Matrix, Vector, peak, poison

# A pose that was inverted or multiplied in float32 has this much in its last row.
_LAST_ROW_TOLERANCE = 1e-6

# The rotation, the translation and the last row.
Pose: TypeAlias = tuple[Matrix, Vector, Quaternion]


@helper
def load_across(items: Stack, start: int, at: int) -> tuple[Real, ...]:
    """The numbers `at` to `at` + 7 of each item."""
    size, last = items.shape[1] * items.shape[2], len(items) - 1
    rows = (
        load_number(items, size * start + at),
        load_number(items, size * min(start + 1, last) + at),
        load_number(items, size * min(start + 2, last) + at),
        load_number(items, size * min(start + 3, last) + at),
        load_number(items, size * min(start + 4, last) + at),
        load_number(items, size * min(start + 5, last) + at),
        load_number(items, size * min(start + 6, last) + at),
        load_number(items, size * min(start + 7, last) + at),
    )
    return transposed(rows)  # type: ignore[no-any-return]


@helper
def store_across(items: StackOut, start: int, at: int, numbers: tuple[Real, ...]) -> None:
    size, rows = items.shape[1] * items.shape[2], transposed(numbers)
    for lane in range(WIDTH):
        store(items, size * (start + lane) + at, rows[lane])


@routine
def load_pose(poses: Stack, start: int) -> Pose:
    a, b = load_across(poses, start, 0), load_across(poses, start, 4 * poses.shape[1] - WIDTH)
    third, last = (b[0], b[1], b[2], b[3]), (b[4], b[5], b[6], b[7])
    if poses.shape[1] == 3:
        third, last = last, (splat(0.0), splat(0.0), splat(0.0), splat(1.0))
    rotation = (a[0], a[1], a[2]), (a[4], a[5], a[6]), vector_part(third)
    return rotation, (a[3], a[7], third[3]), last


@routine
def store_pose(poses: StackOut, start: int, pose: Pose) -> None:
    (x, y, z), shift, last = pose
    second, third = (*y, shift[1]), (*z, shift[2])
    store_across(poses, start, 0, (*x, shift[0], *second))
    ending = (*second, *third) if poses.shape[1] == 3 else (*third, *last)
    store_across(poses, start, 4 * poses.shape[1] - WIDTH, ending)


@helper
def exact_last_row() -> Quaternion:
    return splat(ONE[0]), splat(ONE[1]), splat(ONE[2]), splat(ONE[3])


@helper
def pose_fault(pose: Pose, otherwise: Real) -> Real:
    """The fault in anything but the rotation."""
    _, shift, last = pose
    stray = max(peak(vector_part(last)), abs(last[3] - 1.0)) + poison(vector_part(last))
    usual = stray + 0.0 * last[3] <= _LAST_ROW_TOLERANCE
    code = select(usual, otherwise, codes.BAD_LAST_ROW)
    return select(poison(shift) == 0.0, code, codes.NOT_FINITE)


@helper
def load_small(matrices: Stack, start: int) -> Matrix:
    """From 3×3 or 2×2 matrices."""
    if matrices.shape[2] == 3:
        return load_matrix(matrices, start)  # type: ignore[no-any-return]
    (a, b, c, d), zero = load_quaternion(matrices, start), splat(0.0)
    return (a, b, zero), (c, d, zero), (zero, zero, splat(1.0))


@helper
def store_small(matrices: StackOut, start: int, m: Matrix) -> None:
    if matrices.shape[2] == 3:
        store(matrices, start, m)
    else:
        store(matrices, start, (m[0][0], m[0][1], m[1][0], m[1][1]))


@helper
def load_as_pose(items: Stack, start: int) -> Pose:
    if items.shape[2] == 4:
        return load_pose(items, start)
    return load_small(items, start), (splat(0.0), splat(0.0), splat(0.0)), exact_last_row()


@helper
def store_as_given(
    results: StackOut, start: int, pose: Pose, m: Matrix, last_row: Quaternion, code: Real
) -> Real:
    """Store the items with these rotations, and return the codes with the poses' own faults."""
    if results.shape[2] != 4:
        store_small(results, start, m)
        return code
    store_pose(results, start, (m, select(poison(pose[1]) == 0.0, pose[1], ZERO), last_row))
    return pose_fault(pose, code)
