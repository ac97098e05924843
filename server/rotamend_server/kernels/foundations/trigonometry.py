"""Sine, cosine and arctangent as polynomials, since the C library's do not take `Lanes`."""

import math

from .jit import helper
from .lanes import Real, floor, fma, select

# Past this, neighbouring floats are 1e-4 rad apart: such a number no longer names a rotation.
LARGEST_ANGLE = 1e12

# Taylor coefficients, highest first, to the term that falls below ε/10 on the reduced range.
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(8, 0, -1))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(8, 0, -1))
_ARCTANGENT = tuple((-1) ** k / (2 * k + 1) for k in range(20, 0, -1))
_ARCTANGENT_HALVES = _ARCTANGENT[::2], _ARCTANGENT[1::2]
# The series holds up to this tangent, which is that of π/8.
ARCTANGENT_REACH = math.sqrt(2.0) - 1.0
_HALF_PI = math.pi / 2
_HALF_PI_REST = math.cos(_HALF_PI)


@helper
def polynomial(coefficients: tuple[float, ...], x: Real) -> Real:
    value = fma(coefficients[0], x, coefficients[1])
    for k in range(2, len(coefficients)):
        value = fma(value, x, coefficients[k])
    return value


@helper
def sincos(angle: Real) -> tuple[Real, Real]:
    """Both are NaN beyond LARGEST_ANGLE."""
    quarters = floor(fma(angle, 2 / math.pi, 0.5))
    x = fma(quarters, -_HALF_PI_REST, fma(quarters, -_HALF_PI, angle))
    x = select(abs(angle) <= LARGEST_ANGLE, x, math.nan)
    xx = x * x
    sine, cosine = fma(x * xx, polynomial(_SINE, xx), x), fma(xx, polynomial(_COSINE, xx), 1.0)
    quadrant = quarters - 4.0 * floor(0.25 * quarters)
    sine, cosine = select((quadrant == 1.0) | (quadrant == 3.0), (cosine, -sine), (sine, cosine))
    return select(quadrant >= 2.0, (-sine, -cosine), (sine, cosine))


@helper
def arctan_ratio(tt: Real) -> Real:
    """arctan(t)/t from t², within ARCTANGENT_REACH. The series' two halves run side by side."""
    high, low = _ARCTANGENT_HALVES
    return fma(tt, fma(tt, polynomial(high, tt * tt), polynomial(low, tt * tt)), 1.0)


@helper
def arctan2(y: Real, x: Real) -> Real:
    """The angle of (x, y) in (−π, π]; zero at the origin."""
    low, high = min(abs(x), abs(y)), max(abs(x), abs(y))
    shifted = low > ARCTANGENT_REACH * high
    t = select(shifted, low - high, low) / select(shifted, low + high, max(high, 5e-324))
    angle = fma(t * t * t, polynomial(_ARCTANGENT, t * t), t)
    angle = select(shifted, (angle + _HALF_PI_REST / 2) + _HALF_PI / 2, angle)
    angle = select(abs(y) > abs(x), _HALF_PI - (angle - _HALF_PI_REST), angle)
    angle = select(x < 0.0, math.pi - (angle - 2 * _HALF_PI_REST), angle)
    return select((y < 0.0) & (angle < math.pi), -angle, angle)
