"""Matrices of any size in lanes. A sheet is a flat working array with a block for each entry."""

from .blocks import load_padded, padded, store_padded
from .jit import Stack, StackOut, View, helper, routine
from .lanes import WIDTH, Real, fma, splat
from .squares import load_across, store_across
from .vectors import unit_of


def sheet_size(n: int) -> int:
    return WIDTH * (padded(n * n) + WIDTH)


@helper
def get(sheet: View, at: int) -> Real:
    return load_padded(sheet, WIDTH * at)


@helper
def put(sheet: View, at: int, value: Real) -> None:
    store_padded(sheet, WIDTH * at, value)


@routine
def load_sheet(matrices: Stack, start: int, sheet: View) -> None:
    """Eight matrices by rows."""
    for at in range(0, matrices.shape[1] ** 2, WIDTH):
        store_padded(sheet, WIDTH * at, load_across(matrices, start, at))


@routine
def load_in_units(matrices: Stack, start: int, sheet: View) -> Real:
    """The same, with each matrix divided by the unit that is returned."""
    load_sheet(matrices, start, sheet)
    size, largest = matrices.shape[1] ** 2, splat(0.0)
    for at in range(size):
        largest = max(largest, abs(get(sheet, at)))
    unit = unit_of(largest)
    shrink = 1.0 / unit
    for at in range(size):
        put(sheet, at, shrink * get(sheet, at))
    return unit


@routine
def store_sheet(matrices: StackOut, start: int, sheet: View) -> None:
    """For at least eight entries. The last eight may overlap those before them."""
    size = matrices.shape[1] ** 2
    for first in range(0, size, WIDTH):
        at = min(first, size - WIDTH)
        head = get(sheet, at), get(sheet, at + 1), get(sheet, at + 2), get(sheet, at + 3)
        tail = get(sheet, at + 4), get(sheet, at + 5), get(sheet, at + 6), get(sheet, at + 7)
        store_across(matrices, start, at, head + tail)


@routine
def transpose_into(source: View, target: View, n: int) -> None:
    for i in range(n):
        for j in range(n):
            put(target, j * n + i, get(source, i * n + j))


@helper
def row_dot(first: View, second: View, n: int, a: int, b: int) -> Real:
    """Row `a` of the first sheet times row `b` of the second."""
    even = odd = splat(0.0)
    for k in range(0, n - 1, 2):
        even = fma(get(first, a * n + k), get(second, b * n + k), even)
        odd = fma(get(first, a * n + k + 1), get(second, b * n + k + 1), odd)
    if n % 2:
        even = fma(get(first, a * n + n - 1), get(second, b * n + n - 1), even)
    return even + odd
