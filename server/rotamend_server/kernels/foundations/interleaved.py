"""Matrices of any size in lanes, interleaved in a flat array with a block for each entry."""

from .blocks import load_padded, padded, store_padded
from .jit import Stack, StackOut, View, helper, routine
from .lanes import WIDTH, Real, fma, splat
from .squares import load_across, store_across
from .vectors import unit_of


def interleaved_size(n: int) -> int:
    return WIDTH * (padded(n * n) + WIDTH)


@helper
def get(packed: View, at: int) -> Real:
    return load_padded(packed, WIDTH * at)


@helper
def put(packed: View, at: int, value: Real) -> None:
    store_padded(packed, WIDTH * at, value)


@routine
def load_interleaved(matrices: Stack, start: int, packed: View) -> None:
    """Eight matrices by rows."""
    for at in range(0, matrices.shape[1] ** 2, WIDTH):
        store_padded(packed, WIDTH * at, load_across(matrices, start, at))


@routine
def load_in_units(matrices: Stack, start: int, packed: View) -> Real:
    """The same, with each matrix divided by the unit that is returned."""
    load_interleaved(matrices, start, packed)
    size, largest = matrices.shape[1] ** 2, splat(0.0)
    for at in range(size):
        largest = max(largest, abs(get(packed, at)))
    unit = unit_of(largest)
    shrink = 1.0 / unit
    for at in range(size):
        put(packed, at, shrink * get(packed, at))
    return unit


@routine
def store_interleaved(matrices: StackOut, start: int, packed: View) -> None:
    """For at least eight entries. The last eight may overlap those before them."""
    size = matrices.shape[1] ** 2
    for first in range(0, size, WIDTH):
        at = min(first, size - WIDTH)
        head = get(packed, at), get(packed, at + 1), get(packed, at + 2), get(packed, at + 3)
        tail = get(packed, at + 4), get(packed, at + 5), get(packed, at + 6), get(packed, at + 7)
        store_across(matrices, start, at, head + tail)


@routine
def transpose_into(source: View, target: View, n: int) -> None:
    for i in range(n):
        for j in range(n):
            put(target, j * n + i, get(source, i * n + j))


@helper
def row_dot(first: View, second: View, n: int, a: int, b: int) -> Real:
    """Row `a` of the first matrix times row `b` of the second."""
    even = odd = splat(0.0)
    for k in range(0, n - 1, 2):
        even = fma(get(first, a * n + k), get(second, b * n + k), even)
        odd = fma(get(first, a * n + k + 1), get(second, b * n + k + 1), odd)
    if n % 2:
        even = fma(get(first, a * n + n - 1), get(second, b * n + n - 1), even)
    return even + odd
