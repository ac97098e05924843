"""The smoother's constants. A step is the usual time between two samples."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ..foundations.records import array_of


@dataclass(frozen=True)
class Tuning:
    # A logger that is faster than its sensor repeats samples.
    longest_hold: int = 16  # Samples. A longer run of equal ones is a rest.
    held_share: float = 0.2  # Of the samples. Fewer repeats are chance, or brief rests.

    # The chain, whose costs are in dropped samples.
    usual_quantile: float = 0.3  # Share. So many pairs are good even in a poor track.
    neighbours: int = 16  # Samples. Their median step shows the local jitter.
    allowed_steps: float = 2.0  # Local median steps, which jitter seldom exceeds,
    largest_allowance: float = math.radians(8)  # rad. but among glitches that median means nothing.
    largest_move: float = 3.0  # Median steps of the whole track. The same for positions.
    least_glitch: float = math.radians(0.5)  # rad. Smaller ones are left to the residuals.
    steady_overlap: float = 0.2  # Of a step along a longer neighbour. That of jitter is negative.
    steady_window: int = 7  # Samples. Glitches seldom keep a direction for so many,
    steady_share: float = 0.8  # of which this share must, as motion turns back now and then.
    speed_factor: float = 1.5  # A body that moves steadily may speed up so much,
    speed_reach: float = 5.0  # Steps. It is taken to keep its speed for so many.
    growth_factor: float = 3.0  # A step of a sudden motion may be so many times its neighbour,
    continuing_cosine: float = 0.8  # if they point so nearly one way, which glitches seldom do,
    largest_continued: float = math.radians(30)  # rad. and if it is no larger than this.
    excess_window: int = 32  # Steps. Their median excess over their neighbours shows the jitter,
    excess_factor: float = 4.0  # and that of normal noise is hardly ever so many times as large.
    excess_weight: float = 2.0  # Usual turns, for each time that an excess is this large again.
    most_surprise: float = 5.0  # Usual turns. It limits what a wrong pairing costs.
    undone_share: float = 0.25  # Of a jump. The jump out of a run leaves no more of it.
    echo_share: float = 1 / 3  # Of a neighbour's excess. A smaller one is only its echo.
    free_moves: float = 1.25  # Usual moves. Any body may go so far for nothing.
    turn_cost: float = 2.0  # Samples for each squared usual turn beyond that.
    move_cost: float = 1.0  # The same for positions.
    break_cost: float = 2.0  # Samples. Glitches come in runs, so a lone sample among them is one.
    jump_cost: float = 200.0  # Samples. What stays longer on both sides of a jump is kept.
    slack_share: float = 0.4  # Of the largest step that is no jump. A jump may hide so much motion.
    slack_doubt: float = 0.3  # Of that. The more is skipped, the less a net jump proves.
    gap_relief: float = 1.0  # For each missing row. Tracks are lost when they move fast.

    # The bandwidth, in radians for each step.
    lowest: float = 0.004  # rad. It averages several hundred samples.
    highest: float = 100.0  # rad. It passes through them.
    block: int = 24  # Samples that share a bandwidth and a noise. Fewer show neither.
    change_cost: float = 8.0  # Log-likelihood for each half octave, so that chance changes none.
    largest_change: float = 28.0  # The same for any change, so that a short burst gets its own.
    quintic_share: float = 0.69  # Of the likeliest, which takes correlated errors for motion.
    cubic_share: float = 0.9  # The same for a cubic spline at 1 rad.
    share_exponent: float = 0.35  # The more samples it averages, the more their correlation counts.
    cubic_margin: float = 0.1  # Log-likelihood for each sample. Bursts of noise favour a cubic.
    corner_factor: float = 4.0  # A corner changes the velocity so many times as much as any
    corner_reach: int = 15  # Samples. of these on either side. Noise and upsampling never do.

    # The weights.
    degrees_of_freedom: float = 4.0  # Of Student's t. Real jitter has tails about this heavy.
    scale_window: int = 128  # Samples whose median misfit is the local scale. Bursts last longer.
    gate: float = 6.0  # Scales. A sample beyond it is dropped,
    readmission: float = 3.0  # and one that the chain has dropped comes back within this.
    least_share_of_step: float = 0.25  # A sample that is off by less may be at a sharp turn,
    ringing: int = 15  # Samples. around which the spline rings for about so many.

    # The bounds and the statuses.
    bound_factor: float = 5.0  # Median residuals. A detector's errors outlast any averaging.
    bridge_factor: float = 10.0  # Sigmas of a gap's bridge, whose ends are uncertain too.
    harmless_gap: float = math.radians(1)  # rad. A gap that adds less to the bound is no GAP.
    largest_bound: float = math.radians(90)  # rad. Samples that scatter so widely show no pose.
    far_angle: float = math.radians(30)  # rad. A sample so far from the fit shows another pose.
    far_share: float = 0.2  # Of the samples nearby. With more, the other pose may be the right one.
    main_share: float = 2 / 3  # Of the samples. So many between two jumps outvote the others.
    far_window: int = 600  # Samples. A detector can be steadily wrong for many seconds.


TUNING = Tuning()
Tunings = Annotated[NDArray[np.void], array_of(Tuning)]
