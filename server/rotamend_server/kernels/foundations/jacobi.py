"""The plane rotation that every one of Jacobi's methods is made of."""

import math

from .jit import helper
from .lanes import Mask, Real, fma, select


@helper
def annulling(aa: Real, bb: Real, ab: Real, turning: Mask) -> tuple[Real, Real, Real]:
    """The cosine and sine that make a symmetric 2×2 matrix diagonal, and what aa loses to bb."""
    spread, twice = bb - aa, ab + ab
    radius = math.sqrt(fma(spread, spread, twice * twice))
    adjacent, opposite = abs(spread) + radius, math.copysign(1.0, spread) * twice
    shrink = 1.0 / math.sqrt(2.0 * radius * adjacent)
    found = adjacent * shrink, opposite * shrink, ab * opposite / adjacent
    return select(turning, found, (1.0, 0.0, 0.0))


@helper
def turned(c: Real, s: Real, a: Real, b: Real) -> tuple[Real, Real]:
    return fma(-s, b, c * a), fma(s, a, c * b)
