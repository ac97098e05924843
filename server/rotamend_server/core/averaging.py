"""Weighted means and medians of groups of rotations."""

import itertools
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ..kernels import averaging as kernels
from ..kernels import codes
from .algebra import compose, distance, slerp
from .groups import group_reduce
from .items import Array, BadInputError, Codes, Integers, code_where
from .pacing import checkpoint, steps
from .projection import closest_rotation, stretch_factor
from .rotations import Rotations

Method: TypeAlias = Literal["chordal", "geodesic", "median"]

# A chordal cost that curves less than this is level to within float32 or six decimals.
_FLAT = 1e-5
_RESTARTS = 16
# The 24 turns of a cube leave no rotation more than 63° from a start.
_SCATTER = np.array(
    [
        q
        for q in itertools.product((-1.0, 0.0, 1.0), repeat=4)
        if q > (0, 0, 0, 0) and q.count(0) != 1
    ]
)
_SCATTER /= np.linalg.norm(_SCATTER, axis=1, keepdims=True)
_FEW = 256
_TIE = 1e-13


@dataclass(frozen=True)
class Average:
    rotation: Rotations
    spread: Array
    status: Codes


def average(
    samples: Rotations, weights: Array | None, offsets: Integers, method: Method
) -> Average:
    """Minimise Σ w·‖R − Rᵢ‖²_F (chordal), Σ w·θᵢ² (geodesic) or Σ w·θᵢ (median) in each group.

    Translations get their weighted mean. A group without weight gets some rotation.
    """
    n, counts = samples.dimension, np.diff(offsets)
    if n > 3 and method != "chordal":
        raise BadInputError("method", f"{method} needs 2-D or 3-D rotations; chordal takes {n}-D")
    shares = np.ones(len(samples)) if weights is None else weights
    for combine in (np.maximum, np.add):
        size = group_reduce(combine, shares, offsets)
        shares = shares / np.repeat(np.where(size > 0, size, 1.0), counts)

    mean = group_reduce(np.add, samples.matrices * shares[:, None, None], offsets)
    centres = Rotations(closest_rotation(mean).rotation, n)
    if method == "chordal":
        gap = np.linalg.eigvalsh(stretch_factor(mean, centres.matrices))[:, :2].sum(axis=1)
        status = code_where(gap <= _FLAT, codes.AMBIGUOUS)
    else:
        found, status = _minimise(samples.quaternions, shares, offsets, centres, method == "median")
        centres = Rotations(found, n)

    angles = distance(Rotations(np.repeat(centres.values, counts, axis=0), n), samples)
    spread = np.sqrt(group_reduce(np.add, shares * angles**2, offsets))
    if samples.translations is not None:
        centres.translations = group_reduce(np.add, samples.translations * shares[:, None], offsets)
    return Average(centres, spread, status)


def _minimise(
    samples: Array, shares: Array, offsets: Integers, start: Rotations, median: bool
) -> tuple[Array, Codes]:
    """Descend from the chordal mean.

    Samples within a quarter turn of it leave one minimum (Afsari 2011). Wider groups also descend
    from some of their samples, and small ones from all around: the lowest minimum wins, and a tie
    is AMBIGUOUS.
    """

    def descend(groups: Integers, centres: Array) -> tuple[Array, Array, Array, Codes]:
        (costs, radii), status = (
            np.empty((2, len(groups))),
            np.full(len(groups), codes.NOT_CONVERGED, np.uint8),
        )
        firsts, stops = offsets[groups], offsets[groups + 1]
        for part in steps(len(groups), 500 * (8 + len(samples) // max(len(start), 1))):
            found = centres[part], costs[part], radii[part], status[part]
            for stage in itertools.count():
                if not kernels.descend(
                    samples, shares, firsts[part], stops[part], median, stage, *found
                ):
                    break
                checkpoint()
        return centres, costs, radii, status

    def restart(groups: Integers, starts: Array) -> None:
        other, cost, _, outcome = descend(groups, starts)
        apart = distance(Rotations(other, 3), Rotations(centres[groups], 3)) > 1e-6
        lower = cost < costs[groups] * (1 - _TIE)
        tied[groups] = ~lower & (tied[groups] | (apart & (cost <= costs[groups] * (1 + _TIE))))
        won = groups[lower]
        centres[won], costs[won], status[won] = other[lower], cost[lower], outcome[lower]

    counts, chordal = np.diff(offsets), start.quaternions
    centres, costs, radii, status = descend(np.arange(len(start)), chordal.copy())
    wide, tied = np.flatnonzero(radii >= np.pi / 2 - 1e-9), np.zeros(len(start), np.bool_)
    for attempt in range(min(_RESTARTS, counts[wide].max(initial=0))):
        groups = wide[attempt < counts[wide]]
        picks = attempt * counts[groups] // np.minimum(counts[groups], _RESTARTS)
        restart(groups, samples[offsets[groups] + picks])
    few = wide[counts[wide] <= _FEW]
    for turn in _SCATTER if len(few) else ():
        restart(few, compose(Rotations(chordal[few], 3), Rotations(turn[None], 3)).values)
    # Symmetric samples have twin minima on either side of their chordal mean.
    opposite, _ = slerp(Rotations(chordal[wide], 3), Rotations(centres[wide], 3), np.array([-1.0]))
    restart(wide, opposite.values)
    return centres, code_where(tied, codes.AMBIGUOUS, status)
