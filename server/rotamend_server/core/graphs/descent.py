"""The nearest minimum of the cost, by L-BFGS.

With small errors the Hessian is the graph's scalar Laplacian for each axis, whatever the attitudes.
So one factorisation serves every step, and L-BFGS learns the little that is left.
"""

from collections import deque

import numpy as np

from ...kernels.graphs import edges
from ..foundations.cancellation import checkpoint
from ..foundations.items import EPSILON, Array
from .systems import System

# In radians: no node would move further than this in another step.
EXACT, ROUGH = 1e-11, 1e-6
# Graphs of SLAM take under twenty steps, and those with many wrong edges under a hundred.
_MAX_STEPS, _MEMORY, _MAX_HALVINGS = 500, 8, 30
# A step must gain this share of what its slope promises, unless rounding hides that.
_LEAST_GAIN, _ROUNDING = 1e-4, 1024 * EPSILON
# The longest step, in radians. Beyond it an edge pulls ever less.
_LONGEST_STEP = 1.5


def turned(steps: Array, attitudes: Array) -> Array:
    found = np.empty_like(attitudes)
    edges.turn(steps, attitudes, found)
    return found


def descended(system: System, attitudes: Array, tolerance: float) -> Array:
    graph, errors = system.graph, system.graph.errors(attitudes)
    history: deque[tuple[Array, Array, float]] = deque(maxlen=_MEMORY)
    floor = 64 * EPSILON**2 * graph.weights.sum()
    for _ in range(_MAX_STEPS):
        checkpoint()
        step = _direction(system, errors.pulls, history)
        longest, slope = np.abs(step).max(), 4 * _dot(step, errors.pulls)
        if longest <= tolerance or slope <= floor + EPSILON**2 * errors.cost:
            return turned(step, attitudes) if longest <= ROUGH else attitudes
        allowed = errors.cost + _ROUNDING * (
            errors.cost + np.sqrt(errors.cost * graph.weights.sum())
        )
        for share in min(_LONGEST_STEP / longest, 1.0) * 0.5 ** np.arange(_MAX_HALVINGS):
            moved = turned(share * step, attitudes)
            if (after := graph.errors(moved)).cost <= allowed - _LEAST_GAIN * share * slope:
                break
        else:
            break
        step, change = share * step, errors.pulls - after.pulls
        if (curvature := _dot(step, change)) > 0:
            history.append((step, change, curvature))
        attitudes, errors = moved, after
    return attitudes


def _direction(system: System, pulls: Array, history: deque[tuple[Array, Array, float]]) -> Array:
    """The two-loop recursion (Nocedal 1980)."""
    pulls, shares = pulls.copy(), []
    for step, change, curvature in reversed(history):
        shares.append(_dot(step, pulls) / curvature)
        pulls -= shares[-1] * change
    found = system.potentials(pulls)
    for (step, change, curvature), share in zip(history, reversed(shares), strict=True):
        found += (share - _dot(change, found) / curvature) * step
    return found


def _dot(a: Array, b: Array) -> float:
    # Not by BLAS, whose threads would cost more than the sum, and change its last bits.
    return float(np.einsum("ij,ij->", a, b))
