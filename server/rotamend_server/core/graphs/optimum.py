"""The global minimum of Σ w·‖R_j − R_i·R_ij‖², and the proof that it is one.

Add to the cost a multiplier for each node's R·Rᵀ = I. That changes nothing for rotations, and gives
a quadratic function of arbitrary matrices. If its Hessian is positive definite once the roots are
fixed, its minimum is a lower bound on the cost of all rotations. With the multipliers of a local
minimum, the bound meets that minimum's cost (Eriksson, Olsson, Kahl and Chin 2018).
"""

from dataclasses import dataclass

import numpy as np

from ..foundations.items import EPSILON, Array, Flags, transposed
from ..foundations.rotations import Rotations
from ..projection.closest import closest_rotation
from .graph import maxima, product, sums
from .lbfgs import minimize, turned
from .systems import MARGIN, System, adjoint
from .tuning import TUNING

# In radians on each edge. The cost of this rounding may always exceed the bound.
_LEAST_ERROR = 1024 * EPSILON
# The linear start fades with the distance from the root. This keeps it from underflowing.
_FAINT = 1e-100


@dataclass(frozen=True)
class Optimum:
    """`certified` has a flag for each component."""

    attitudes: Array
    certified: Flags


def optimum(system: System, start: Array) -> Optimum:
    """The start usually leads there. If not, the chordal one is tried, which is dearer."""
    first = minimize(system, start, TUNING.exact_step)
    if (certified := _certified(system, first)).all():
        return Optimum(first, certified)
    second = minimize(system, _chordal(system, first), TUNING.exact_step)
    is_better = _costs(system, second) < (1 - TUNING.duality_gap) * _costs(system, first)
    is_better &= ~certified
    if not is_better.any():
        return Optimum(first, certified)
    best = np.where(is_better[system.graph.forest.components, None], second, first)
    return Optimum(best, _certified(system, best))


def _per_component(system: System, of_edges: Array) -> Array:
    forest = system.graph.forest
    return sums(of_edges, forest.components[system.graph.tails], len(forest.roots))


def _costs(system: System, attitudes: Array) -> Array:
    sines = system.graph.errors(attitudes).turns[:, :3]
    return _per_component(system, 8 * system.graph.weights * np.einsum("ki,ki->k", sines, sines))


def _certified(system: System, attitudes: Array) -> Flags:
    """The Hessian is taken in the attitudes' own frames, where the candidate is the identity."""
    graph, components = system.graph, system.graph.forest.components
    blocks, count = system.blocks(graph.errors(attitudes).turns), len(graph.forest.roots)
    totals, size = system.at_nodes(blocks, adjoint(blocks)), blocks.shape[1]
    multipliers, gradient = (totals + adjoint(totals)) / 2, (totals - adjoint(totals)) / 2
    margin = MARGIN * system.weighted_degrees[:, None, None] * np.eye(size)
    try:
        factor = system.factor(multipliers - margin, blocks)
    except RuntimeError:  # A pivot is exactly zero.
        return np.zeros(count, np.bool_)
    pivots = np.where(factor.perm_r == factor.perm_c, factor.U.diagonal().real[factor.perm_c], 0)
    scales = system.laplacian.pivots
    is_flat = ~(pivots.reshape(-1, size).min(axis=1) > TUNING.least_pivot * np.abs(scales))
    is_convex = maxima(is_flat, components[system.nodes], count) == 0

    # A node whose edges are very light has no say in the cost, so its own step must be small too.
    steps = system.solve(factor, gradient)
    is_stationary = maxima(np.abs(steps).max(axis=(1, 2)), components, count) <= TUNING.rough_step
    gains = np.einsum("nij,nij->n", gradient.conj(), steps).real
    gaps = sums(gains, components, count) * (2 if graph.dimension == 2 else 1)
    rounding = _LEAST_ERROR**2 * _per_component(system, graph.weights)
    allowed = TUNING.duality_gap * _costs(system, attitudes) + rounding
    return np.asarray(is_convex & is_stationary & (gaps <= allowed))


def _chordal(system: System, attitudes: Array) -> Array:
    """The closest rotations to the best arbitrary matrices (Martinec and Pajdla 2007)."""
    graph, is_root = system.graph, (system.graph.forest.arrivals < 0)[:, None, None]
    blocks = system.blocks(graph.errors(attitudes).turns)
    diagonal = system.weighted_degrees[:, None, None] * np.eye(blocks.shape[1])
    held = system.at_nodes(blocks * is_root[graph.heads], adjoint(blocks) * is_root[graph.tails])
    found = system.solve(system.factor((1 + MARGIN) * diagonal, blocks), held + _FAINT * diagonal)
    found += is_root * np.eye(blocks.shape[1])
    if graph.dimension == 2:
        return turned(np.angle(found[:, 0]) * np.eye(3)[2], attitudes)
    corrections = closest_rotation(np.ascontiguousarray(transposed(found))).rotation
    return product(Rotations(corrections, 3).quaternions, attitudes)
