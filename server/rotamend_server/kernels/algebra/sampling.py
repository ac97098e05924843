"""Turns random bits into rotations. The order of every operation fixes what a seed gives."""

import math

from ..foundations.blocks import load_quaternion, store
from ..foundations.jit import Integers, NumbersOut, Rows, RowsOut, kernel
from ..foundations.lanes import WIDTH


@kernel
def shares_of_bits(bits: Integers, shares: NumbersOut) -> None:
    """The middles of 2⁵² equal parts of (0, 1), chosen by the top bits."""
    for k in range(len(bits)):
        shares[k] = (((bits[k] >> 12) & (2**52 - 1)) + 0.5) * 2.0**-52


@kernel
def normalize(normals: Rows, quaternions: RowsOut) -> None:
    for start in range(0, len(normals), WIDTH):
        x, y, z, w = load_quaternion(normals, start)
        size = math.sqrt(x * x + y * y + z * z + w * w)
        store(quaternions, start, (x / size, y / size, z / size, w / size))
