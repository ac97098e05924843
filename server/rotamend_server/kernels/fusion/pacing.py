"""The time that a sample covers: its usual step, its gaps, and stamps that come in bursts.

A host that stamps each sample as it reads a packet gives one long span, and then several of nearly
nothing. The sensor sampled evenly all the same. So such spans go into a backlog, from which a
delay-locked loop pays each sample about the mean period.
"""

from typing import TypeAlias

from ..foundations.jit import helper, routine
from .state import Bursts
from .tuning import Tuning

# The fields of `Bursts`, so that a plan can follow them without changing the state.
Pace: TypeAlias = tuple[float, float, float, float, float]
_EVEN: Pace = 0.0, 0.0, 0.0, 0.0, 0.0
# A shorter step would overflow what is divided by it.
SHORTEST_STEP = 1e-9


@helper
def next_step(tuning: Tuning, step: float, span: float) -> float:
    change = min(span, 2 * tuning.gap_factor * step) - step
    return min(step + tuning.step_gain * change, tuning.longest_step)


@helper
def is_gap(tuning: Tuning, step: float, span: float) -> bool:
    return span > max(tuning.gap_factor * step, tuning.shortest_gap)


@helper
def read_pace(bursts: Bursts) -> Pace:
    return bursts.samples, bursts.crowded, bursts.seconds, bursts.squares, bursts.backlog


@helper
def write_pace(bursts: Bursts, pace: Pace) -> None:
    bursts.samples, bursts.crowded, bursts.seconds, bursts.squares, bursts.backlog = pace


@helper
def is_uneven(tuning: Tuning, samples: float, step: float, span: float) -> bool:
    """Whether these spans may belong to bursts. `samples` is that of `Bursts`."""
    return bool(samples or 0.0 < min(step, span) < tuning.crowded_share * max(step, span))


@routine
def _spread(tuning: Tuning, pace: Pace, step: float, span: float) -> tuple[float, float, Pace]:
    samples, crowded, seconds, squares, backlog = pace
    if span > tuning.longest_step:
        return span, step, pace
    kept = 1.0 - min(span / tuning.pace_time, 1.0)
    samples, seconds = kept * samples + 1.0, kept * seconds + span
    squares = kept * squares + span * span
    # A burst is as long as the span in which a random moment lies.
    period, burst = seconds / samples, squares / seconds
    crowded = kept * crowded + (span < min(tuning.crowded_share * period, tuning.crowded_span))
    is_crowded, backlog = crowded > tuning.least_crowded * samples, backlog + span
    if not is_crowded and seconds > tuning.longest_step:
        return backlog, step, _EVEN
    if not is_crowded or seconds < tuning.least_bursts * burst:
        return backlog, step, (samples, crowded, seconds, squares, 0.0)
    # The backlog swings about one burst, so that a late or a short one does not empty it.
    covered = min(period * (1.0 + (backlog - burst) / tuning.recent), backlog)
    if backlog > tuning.gap_factor * burst:
        covered += backlog - 1.5 * burst
    return covered, period, (samples, crowded, seconds, squares, backlog - covered)


@helper
def take(tuning: Tuning, pace: Pace, step: float, span: float) -> tuple[float, float, Pace]:
    """The span that a sample covers, the usual step, and what to remember."""
    span = max(span, SHORTEST_STEP)
    if is_uneven(tuning, pace[0], step, span):
        return _spread(tuning, pace, step, span)
    return span, step or min(span, tuning.longest_first_step), pace
