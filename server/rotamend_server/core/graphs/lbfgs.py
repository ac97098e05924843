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
from .tuning import TUNING

# Of the cost. It can hide the gain of a step.
_ROUNDING = 1024 * EPSILON


def turned(steps: Array, attitudes: Array) -> Array:
    found = np.empty_like(attitudes)
    edges.turn(steps, attitudes, found)
    return found


def minimize(system: System, attitudes: Array, tolerance: float) -> Array:
    graph, errors = system.graph, system.graph.errors(attitudes)
    history: deque[tuple[Array, Array, float]] = deque(maxlen=TUNING.history)
    floor = 64 * EPSILON**2 * graph.weights.sum()
    for _ in range(TUNING.max_iterations):
        checkpoint()
        step = _direction(system, errors.torques, history)
        longest, slope = np.abs(step).max(), 4 * _dot(step, errors.torques)
        if longest <= tolerance or slope <= floor + EPSILON**2 * errors.cost:
            return turned(step, attitudes) if longest <= TUNING.rough_step else attitudes
        allowed = errors.cost + _ROUNDING * (
            errors.cost + np.sqrt(errors.cost * graph.weights.sum())
        )
        for share in 0.5 ** np.arange(TUNING.max_halvings):
            moved = turned(share * step, attitudes)
            after = graph.errors(moved)
            if after.cost <= allowed - TUNING.sufficient_decrease * share * slope:
                break
        else:
            break
        step, change = share * step, errors.torques - after.torques
        if (curvature := _dot(step, change)) > 0:
            history.append((step, change, curvature))
        attitudes, errors = moved, after
    return attitudes


def _direction(system: System, torques: Array, history: deque[tuple[Array, Array, float]]) -> Array:
    """The two-loop recursion (Nocedal 1980)."""
    torques, shares = torques.copy(), []
    for step, change, curvature in reversed(history):
        shares.append(_dot(step, torques) / curvature)
        torques -= shares[-1] * change
    found = system.laplacian.solve(torques)
    for (step, change, curvature), share in zip(history, reversed(shares), strict=True):
        found += (share - _dot(change, found) / curvature) * step
    return found


def _dot(a: Array, b: Array) -> float:
    # Not by BLAS, whose threads would cost more than the sum, and change its last bits.
    return float(np.einsum("ij,ij->", a, b))
