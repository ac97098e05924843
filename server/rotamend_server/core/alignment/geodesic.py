"""The search for geodesic means and medians."""

import itertools

import numpy as np

from ...kernels.alignment import averaging as kernels
from ...kernels.alignment.tuning import AVERAGING
from ...kernels.foundations import codes
from ...kernels.foundations.lanes import WIDTH
from ..algebra.operations import compose, distance, slerp
from ..foundations.cancellation import checkpoint, slices_with_checkpoints
from ..foundations.items import Array, Codes, Integers, code_where
from ..foundations.rotations import Rotations

# The 24 turns of a cube leave no rotation more than 63° from a start.
_CUBE_TURNS = np.array(
    [
        q
        for q in itertools.product((-1.0, 0.0, 1.0), repeat=4)
        if q > (0, 0, 0, 0) and q.count(0) != 1
    ]
)
_CUBE_TURNS /= np.linalg.norm(_CUBE_TURNS, axis=1, keepdims=True)
# Costs that differ by less than this share are equal to within rounding.
_TIE = 1e-13
# Nanoseconds for a sample in one stage of a descent.
_STAGE_WORK = 500
# A quarter turn, less the rounding of an angle that is one.
_WIDE = np.pi / 2 - 1e-9


def minimise(
    samples: Array, shares: Array, offsets: Integers, start: Rotations, median: bool
) -> tuple[Array, Codes]:
    """Descend from the chordal mean.

    Samples within a quarter turn of it leave one minimum (Afsari 2011). Wider groups also descend
    from all around: the lowest minimum wins, and a tie is AMBIGUOUS.
    """

    def descend(groups: Integers, centres: Array) -> tuple[Array, Array, Array, Codes]:
        (costs, radii) = np.empty((2, len(groups)))
        status = np.full(len(groups), codes.NOT_CONVERGED, np.uint8)
        firsts, stops = offsets[groups], offsets[groups + 1]
        for part in slices_with_checkpoints(
            len(groups), _STAGE_WORK * (WIDTH + len(samples) // max(len(start), 1))
        ):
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
        angles = distance(Rotations(other, 3), Rotations(centres[groups], 3))
        apart = angles > AVERAGING.distinct_minima
        lower = cost < costs[groups] * (1 - _TIE)
        tied[groups] = ~lower & (tied[groups] | (apart & (cost <= costs[groups] * (1 + _TIE))))
        won = groups[lower]
        centres[won], costs[won], status[won] = other[lower], cost[lower], outcome[lower]

    chordal = start.quaternions
    centres, costs, radii, status = descend(np.arange(len(start)), chordal.copy())
    wide, tied = np.flatnonzero(radii >= _WIDE), np.zeros(len(start), np.bool_)
    if not len(wide):
        return centres, status
    for turn in _CUBE_TURNS:
        restart(wide, compose(Rotations(chordal[wide], 3), Rotations(turn[None], 3)).values)
    # Symmetric samples have twin minima on either side of their chordal mean.
    opposite, _ = slerp(Rotations(chordal[wide], 3), Rotations(centres[wide], 3), np.array([-1.0]))
    restart(wide, opposite.values)
    return centres, code_where(tied, codes.AMBIGUOUS, status)
