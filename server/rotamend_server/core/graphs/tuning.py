"""The tuning constants of rotation averaging. A ratio or a count has no unit."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # L-BFGS.
    exact_step: float = 1e-11  # rad. A smaller step is near the rounding of a long chain.
    rough_step: float = 1e-6  # rad. Enough to judge edges by, and to call a node stationary.
    max_iterations: int = 500  # SLAM graphs take under twenty, and spoilt ones under a hundred.
    history: int = 8  # Steps. The preconditioner leaves little to learn.
    max_halvings: int = 30  # A step that still gains nothing is lost in rounding.
    sufficient_decrease: float = 1e-4  # Armijo's usual constant.

    # The certificate.
    duality_gap: float = 1e-10  # Share of the cost. Rounding leaves less on the largest graphs.
    least_pivot: float = 1e-7  # Share of the Laplacian's. Less is a tie between two optima.

    # Cycle consistency. In each round, a cycle counts if a wrong edge would close it so well with
    # at most this probability. In the plane, chance is far more generous.
    space_p_values: tuple[float, ...] = (1e-4, 1e-3, 1e-3, 0.01, 0.01, 0.1)
    plane_p_values: tuple[float, ...] = (0.01, 0.01, 0.03, 0.03, 0.1)
    confirming_angle: float = math.radians(30)  # rad. Under 1% of random rotations are smaller.

    # Leave-one-out residuals.
    probe_rounds: int = 6  # Of eight probes each. A redundancy is then good to about a fifth.
    low_leverage: float = 0.25  # Well under a half, which is the least that an edge in a chain has.
    outlier_gate: float = 6.0  # Medians of the studentised residuals. Noise stays within it.

    # Outlier rejection.
    worst_share: float = 0.7  # Of the largest residual. Smaller ones may only echo that edge.
    hysteresis: float = 1.25  # Factor between dropping and admitting, lest an edge go in and out.
    loop_reach: float = 4.0  # Times the shortest loop. Longer ones hide outliers, and wait,
    loop_growth: float = 1.25  # and this factor for each step gives them their turn.
    admitting_steps: int = 30  # Then edges are only dropped, so that the search ends.
    tie: float = 1e-3  # Share. Residuals within it are equal, as along a chain.

    # A threshold within the noise.
    least_threshold: float = 2.0  # Medians of the studentised residuals. Less rejects right edges.
    noise_spread: float = 3.0  # The same medians. If no residual is larger, none is an outlier.
    telling_cycles: int = 20  # Fewer give no median to go by.

    # Other consensus sets.
    consensus_rounds: int = 4  # They take over at most this often, so that the search ends.
    kept_votes: int = 2  # The capacity of a kept edge in the minimum cut.
    rejected_votes: int = 3  # That of a rejected one, so two thirds as many raise a doubt.
    sets_tried: int = 32  # In each component. Each costs a minimum cut, and the likeliest suffice.
    distinct_turn: float = 2.0  # Thresholds. Less is the same answer, a little turned.

    # Model selection.
    truncation: float = 0.35  # Of the outlier gate. The residual at which costs truncate.
    truncation_margin: float = 3.0  # Factor. A choice that this much reverses is a close one.
    most_disputed: float = 0.25  # Share of the nodes. With more, the rest are no sound majority.

    # Other readings of the edges.
    reading_edges: int = 48  # Their cycles tell the readings apart, at a cost that does not grow.
    reading_resolution: float = 1e-6  # rad. Cycles that close better are all as good.
    clear_gain: float = 0.9  # Nats. Another reading must cut the squared misclosures by 2.5,
    chance_gain: float = 8.0  # and by this many nats over the count, as few close by chance.

    # Aliasing.
    closing_p_value: float = 1e-3  # A triangle of real registrations closes at least so well.
    lucky_share: float = 0.01  # Of random wrong edges. So many lie on such a cycle by chance.
    least_aliasing: float = 0.01  # Share of the edges. With less, one cycle still confirms an edge.
    aliased_cut_chance: float = 1e-6  # So small, as aliased edges come in groups. Set on the scans.
    most_cuts: int = 256  # Each costs a maximum flow. The nodes that are left stay in doubt.

    # The verdict.
    gross_error: float = math.radians(60)  # rad. No noise gives an edge more.
    noticeable_move: float = math.radians(1)  # rad. A gross edge that moves no node so far is moot.
    many_cycles: int = 10  # So many show the noise,
    usual_residual: float = 0.5  # and a residual within this share of its gate is then no luck.
    most_doubted: int = 64  # Edges. Each costs a solve, so with more the whole component is.


TUNING = Tuning()
