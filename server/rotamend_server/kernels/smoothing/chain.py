"""The chain of samples that most plausibly follow one another, by dynamic programming."""

from ..foundations.jit import CodesOut, Integers, Numbers, Rows, RowsOut, View, helper, kernel
from ..foundations.quaternions import (
    ONE,
    Quaternion,
    conjugate,
    multiply,
    read_quaternion,
    renormalized,
    write_quaternion,
)
from ..foundations.vectors import norm, read_vector, subtract
from .poses import closest_copy, distance
from .steps import likely_end
from .tuning import Tuning, Tunings

# The columns of what a sample's steps may be: regardless of their time, and for each unit of it.
# The last is for the step from the row before, if the steps beside that one go its way.
ALLOWANCE, SPEED, CONTINUED = 0, 1, 2
# Those of the table by lag: how far the track usually moves, and how far it may move for nothing.
USUAL, FREE = 0, 1
# Those of the working memory. The least cost of a chain that ends at this row, and of any up to it.
_COST, _LEAST = 0, 1
# That chain's row before, and whether a jump follows it.
_SOURCE, _IS_JUMP = 2, 3
# The track without its jumps, from its steps in the body's frame and in the world's; and the sum of
# what the motion may have been during those jumps.
_BY_BODY, _BY_WORLD, _SLACK = 4, 8, 12
# Whether the step to this row is longer than it may be.
_IS_LONG, WORK_COLUMNS = 13, 14
_TIE = 1e-6  # Samples. Among chains of one cost, rounding must not choose.


@helper
def _allowed(
    limits: Rows, by_lag: Rows, i: int, j: int, time: float, reach: float
) -> tuple[float, float]:
    """How far the track may go between these rows for nothing, and how far it usually goes."""
    row = int(min(time, len(by_lag) - 1))
    moved = max(max(limits[i, SPEED], limits[j, SPEED]) * min(time, reach), by_lag[row, FREE])
    moved = max(moved, limits[j, CONTINUED]) if j == i + 1 else moved
    return max(limits[i, ALLOWANCE], limits[j, ALLOWANCE]) + moved, by_lag[row, USUAL]


@helper
def _follow_motion(before: View, after: View, a: Quaternion, b: Quaternion, slack: float) -> None:
    """Add the motion from a to b, which is known to within the `slack`."""
    by_body, by_world = read_quaternion(before[_BY_BODY:]), read_quaternion(before[_BY_WORLD:])
    by_body = renormalized(multiply(by_body, multiply(conjugate(a), b)))
    by_world = renormalized(multiply(multiply(b, conjugate(a)), by_world))
    write_quaternion(after[_BY_BODY:], by_body)
    write_quaternion(after[_BY_WORLD:], by_world)
    after[_SLACK] = before[_SLACK] + slack


@helper
def _net_jump(
    first: View, last: View, a: Quaternion, b: Quaternion, group: Rows, axis: Numbers
) -> float:
    """What the jumps between two rows add up to. A run of wrong poses still shows the true motion,
    in one of the two frames."""
    by_body = multiply(
        conjugate(read_quaternion(first[_BY_BODY:])), read_quaternion(last[_BY_BODY:])
    )
    by_world = multiply(
        read_quaternion(last[_BY_WORLD:]), conjugate(read_quaternion(first[_BY_WORLD:]))
    )
    return min(
        distance(multiply(a, by_body), b, group, axis),
        distance(multiply(by_world, a), b, group, axis),
    )


@helper
def _unseen_motion(work: RowsOut, limits: Rows, i: int, j: int, time: float) -> float:
    """Between a jump in and a jump out, the poses may be frozen while the body moves on."""
    is_run = work[i + 1, _IS_LONG] and work[j, _IS_LONG]
    return float(time * max(limits[i, SPEED], limits[j, SPEED])) if is_run else 0.0


@kernel
def extend_chains(
    stamps: Numbers,
    attitudes: Rows,
    group: Rows,
    axis: Numbers,
    turn_limits: Rows,
    turns_by_lag: Rows,
    surprises: Numbers,
    positions: Rows,
    move_limits: Rows,
    moves_by_lag: Rows,
    tunings: Tunings,
    lags: Integers,
    start: int,
    stop: int,
    work: RowsOut,
) -> None:
    """Find the cheapest chain that ends at each of these rows. A kept sample is worth 1.

    Only these `lags` between kept rows are tried. `surprises` weigh the steps that do not suit
    their neighbours, as usual turns would. `positions` may be empty.
    """
    tuning: Tuning = tunings[0]
    write_quaternion(work[0, _BY_BODY:], ONE)
    write_quaternion(work[0, _BY_WORLD:], ONE)
    work[0, _SLACK], reach = 0.0, tuning.speed_reach
    for j in range(start, stop):
        best, source, is_jump, b = 0.0, -1, False, read_quaternion(attitudes[j])
        for lag in lags:
            i = j - lag
            if i < 0 or (lag > 1 and work[i, _LEAST] >= best):
                break
            base = work[i, _COST] + tuning.break_cost * (lag > 1)
            if lag > 1 and base >= best:
                continue
            time, a = stamps[j] - stamps[i], read_quaternion(attitudes[i])
            allowed, usual = _allowed(turn_limits, turns_by_lag, i, j, time, reach)
            angle = distance(a, b, group, axis)
            turn = max(angle - allowed, 0.0) / usual
            certainty = 1.0 / (1.0 + tuning.gap_relief * max(time - lag, 0.0))
            if lag == 1:
                end, slack = closest_copy(b, a, group, axis)[1], 0.0
                if turn:
                    end, slack = a, tuning.slack_share * allowed + (1.0 - certainty) * angle
                if surprises[j]:
                    likely, doubt = likely_end(stamps, attitudes, j)
                    if not turn or doubt < slack:
                        end, slack = likely, doubt
                work[j, _IS_LONG], turn = turn > 0, max(turn, surprises[j])
                _follow_motion(work[i], work[j], a, end, slack)
            else:
                # The jumps that are skipped bound what is unexplained, from above and from below.
                net = _net_jump(work[i], work[j], a, b, group, axis)
                slack = work[j, _SLACK] - work[i, _SLACK]
                unseen = _unseen_motion(work, turn_limits, i, j, time)
                unit = min(turns_by_lag[1, USUAL], tuning.least_glitch + slack)
                least = (net - slack - unseen) / (unit + tuning.slack_doubt * slack)
                turn = max(min(turn, (net + slack) / usual), least)
            cost = tuning.turn_cost * turn * turn
            if len(positions):
                move = norm(subtract(read_vector(positions[i]), read_vector(positions[j])))
                allowed, usual = _allowed(move_limits, moves_by_lag, i, j, time, reach)
                cost += tuning.move_cost * (max(move - allowed, 0.0) / usual) ** 2
            cost = min(cost * certainty, tuning.jump_cost)
            if base + cost < best - _TIE:
                best, source, is_jump = base + cost, i, cost == tuning.jump_cost
        work[j, _COST], work[j, _SOURCE], work[j, _IS_JUMP] = best - 1.0, source, is_jump
        work[j, _LEAST] = min(best - 1.0, work[j - 1, _LEAST] if j else 0.0)


@kernel
def mark_cheapest(work: Rows, links: CodesOut) -> None:
    """1 for each sample of the cheapest chain, or 2 if a jump leads to it."""
    last = 0
    for j in range(len(work)):
        last = j if work[j, _COST] < work[last, _COST] - _TIE else last
    while last >= 0:
        links[last], last = 1 + int(work[last, _IS_JUMP]), int(work[last, _SOURCE])
