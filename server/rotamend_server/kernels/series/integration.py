"""Turns gyro samples into steps, and chains the steps into attitudes."""

import math

import numpy as np

from ..foundations import codes
from ..foundations.blocks import load_number, load_vector, store
from ..foundations.jit import CodesOut, Integers, Numbers, NumbersOut, Rows, RowsOut, kernel
from ..foundations.lanes import WIDTH, any_lane, fma, select
from ..foundations.quaternions import exp, multiply, read_quaternion, write_quaternion
from ..foundations.vectors import ZERO, add, cross, dot, read_vector, scale, scale_add, subtract

# After a step this many times shorter, the last increment says too little about the present one.
_CONING_REACH = 4.0
# In radians. The neglected terms reach this where a step of 1 rad turns its axis by 4°, or one
# of 0.3 rad by a right angle. What the rate does between the samples then matters far more.
_LARGEST_NEGLECT = 1e-4


@kernel
def steps(
    samples: Rows,
    spans: Numbers,
    bias: Numbers,
    increments: bool,
    world: bool,
    result: RowsOut,
    status: CodesOut,
) -> None:
    """Step k leads from sample k to sample k + 1, and takes spans[k + 1] seconds.

    Each is the two-term Magnus series for a rate that changes linearly: the angle vector plus a
    coning term. Increments estimate that change from the one before, unless its span is zero.
    A status becomes AMBIGUOUS if the series' next terms, θ×(θ×(θ×Δ))/720 and Δ×(Δ×θ)/240 for an
    angle θ that changes by Δ, are not small.
    """
    offset, handedness = read_vector(bias), -1.0 if world else 1.0
    for start in range(0, len(result), WIDTH):
        earlier, later = load_vector(samples, start), load_vector(samples, start + 1)
        before, span = load_number(spans, start), load_number(spans, start + 1)
        if increments:
            earlier, later = scale_add(-before, offset, earlier), scale_add(-span, offset, later)
            angle, coning = later, span * span / (6.0 * before * (before + span))
            coning = select(span < _CONING_REACH * before, coning, 0.0)
            change = scale_add(-span / before, earlier, later)
            change = select(span < _CONING_REACH * before, change, ZERO)
        else:
            earlier, later = subtract(earlier, offset), subtract(later, offset)
            angle, coning = scale(0.5 * span, add(earlier, later)), span * span / 12.0
            change = scale(span, subtract(later, earlier))
        bend, size = cross(angle, change), dot(angle, angle)
        neglected = dot(bend, bend) * fma(size, size, 9.0 * dot(change, change))
        is_open = neglected > (720.0 * _LARGEST_NEGLECT) ** 2
        if any_lane(is_open):
            store(status, start, select(is_open, codes.AMBIGUOUS, codes.OK))
        store(result, start, exp(scale_add(handedness * coning, cross(earlier, later), angle)))


@kernel
def chain(initial: Numbers, world: bool, attitudes: RowsOut) -> None:
    """Replace each step by the attitude after it."""
    q = read_quaternion(initial)
    for row in attitudes:
        step = read_quaternion(row)
        # Correcting the length for the last step's rounding need not wait for this step.
        k = 0.5 - 0.5 * (fma(q[0], q[0], q[1] * q[1]) + fma(q[2], q[2], q[3] * q[3]))
        x, y, z, w = multiply(step, q) if world else multiply(q, step)
        q = fma(k, x, x), fma(k, y, y), fma(k, z, z), fma(k, w, w)
        write_quaternion(row, q)


@kernel
def spans_of_seconds(times: Numbers, spans: NumbersOut) -> float:
    """Fills in spans[1:]. Returns the longest, or infinity if some time does not advance."""
    longest = 0.0
    for k in range(1, len(times)):
        spans[k] = times[k] - times[k - 1]
        longest = max(longest, spans[k] if times[k] > times[k - 1] else math.inf)
    return longest


@kernel
def spans_of_nanoseconds(times: Integers, spans: NumbersOut) -> float:
    longest = 0.0
    for k in range(1, len(times)):
        spans[k] = float(np.uint64(times[k]) - np.uint64(times[k - 1])) / 1e9
        longest = max(longest, spans[k] if times[k] > times[k - 1] else math.inf)
    return longest
