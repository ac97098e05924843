"""The tuning constants of alignment and of averaging. A ratio or a count has no unit.

They are named tuples, which kernels read as constants.
"""

import math
from typing import NamedTuple


class AlignmentTuning(NamedTuple):
    # Degeneracy. The gap is σ₂ + σ₃ of the cross-covariance, v the variance of the noise, and N the
    # number of points, which for a line's width is the effective sample size.
    beyond_chance: float = 4.0  # v·√N. Unrelated points reach a gap of about one of these.
    line_share: float = 0.1  # Of σ₁. A set with a smaller gap is a line,
    noise_width: float = 2.0  # v·N. and must be wider than noise, which gives this gap.
    mirror_gain: float = 0.75  # v·N. A mirror that gains this halves the squared error.
    mirror_margin: float = 8.0  # v. It must gain this too, which chance rarely gives.
    flat_share: float = 0.01  # Of σ₁. A set with less in σ₃ is flat, and mirrors easily,
    flat_margin: float = 4.0  # v. so its margin starts from this,
    flat_odds: float = 1e4  # times this to the power of 3 over the degrees of freedom.
    thin_share: float = 1e-2  # Of σ₁. Below it, the moments lose digits that residuals restore.
    least_agreement: float = 0.5  # Correlation. Below it, sets are unrelated at any scale.
    primary_weight: float = 1e5  # Factor. More would round nearly parallel vectors away.

    # The usual mistakes. A misfit is the RMS residual over the extent of the target.
    notable_misfit: float = 0.05  # A smaller one hardly moves the points, whatever its cause.
    sound_misfit: float = 0.3  # With the mistake undone, even a poor sensor stays under it.
    clear_gain: float = 2.0  # Factor by which undoing one must cut the misfit,
    chance_gain: float = 4.0  # and by this many nats over the count, as few points fit by chance.
    least_gain: float = 1.2  # Factor. Another mistake that fits no better is the wrong scale.
    scale_slack: float = 1.2  # Factor. Stretches of real odometry are this far off.
    least_track: int = 30  # Rows. Fewer fit in other orders by chance.
    track_inflation: float = 4.0  # Factor on the variance. Independent errors seldom show as much.
    track_step: float = 0.5  # Of the extent. Points in no order are 1.4 apart.
    track_rows: int = 48  # Enough to compare the hypotheses, at a cost that does not grow.
    largest_shift: float = 0.25  # Share of the rows. A shorter overlap fits by chance.
    shifts_tried: int = 64  # In each round. The first then misses no bend of a usual track.

    # RANSAC.
    max_trials: int = 131_072  # Enough for some 99% outliers, or for 95% with a free scale.
    max_cliques: int = 20_000  # Each is far likelier to be clean than a trial, so fewer suffice.
    failure_chance: float = 1e-6  # Of missing a better consensus. Easy problems pay little for it.
    anchors: int = 64  # In a round. Each costs a pass over the pool,
    pool_points: int = 8192  # which has at most so many, so that this cost does not grow.
    most_draws: int = 128  # For each anchor. They double from one, so an easy problem ends soon.
    preview_points: int = 1024  # Enough to rank the trials, at a cost that does not grow.
    max_refits: int = 20  # Inliers converge in a few, or else alternate for ever.
    loose_threshold: float = 3.0  # Thresholds. A minimal sample fits its inliers only loosely.
    second_share: float = 0.9  # Of the best consensus. A second one as large is AMBIGUOUS.
    least_lead: float = 1.6  # Factor. Among scans, a wrong pose leads the next by up to this.
    lead_sigmas: float = 2.0  # Scans of different places lead by under 1.5 of these.
    false_alarm: float = 1e-3  # A consensus must be less likely than this among unrelated points,
    pairings: int = 20_000  # which so many random pairings measure well enough.
    least_vote: float = 1e-6  # Share of an ordinary weight. Less has no effect on the fit.
    ordinary_rank: int = 4  # The fourth largest weight is ordinary, as a few may be far larger.
    most_clusters: int = 4  # Each costs another search.
    shell: float = 0.2  # Thresholds. Residuals this near the threshold show the noise it cuts.

    # Orientations.
    least_variance: float = 1e-14  # rad². So that both kinds of data count if both are exact.
    least_orientations: float = 2.0  # Effective samples. The fit hides only their mean error.
    notable_turn: float = math.radians(5)  # rad. Real mounts that are called equal differ by 2°.
    clear_disagreement: float = 3.0  # Bounds. Less is not blamed on the mount, as bounds can err.


class AveragingTuning(NamedTuple):
    flat_curvature: float = 1e-5  # A cost that curves less is level within float32.
    max_steps: int = 200  # Only a cost that is nearly level takes more.
    distinct_minima: float = 1e-6  # rad. Two descents to one minimum end closer.
    scale_passes: int = 8  # Each cuts the share of far outliers in the median's scale.
    median_inefficiency: float = 0.35  # In d axes, its variance is 1 + this/d times Huber's.


ALIGNMENT = AlignmentTuning()
AVERAGING = AveragingTuning()
