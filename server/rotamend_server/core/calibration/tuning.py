"""The tuning constants of all calibrations. A ratio or a count has no unit."""

import math
from dataclasses import dataclass

# Two turns about different axes fix a mount, and they need three poses.
MIN_PAIRS = 3


@dataclass(frozen=True)
class Tuning:
    # The robust loss.
    resolution: float = 1e-6  # Share of the data's size. Smaller residuals are all as good.
    low_quantile: float = 0.3  # A first scale is read there, so that most pairs may be outliers.
    high_quantile: float = 0.8  # Of the pairs near that scale. A median beyond it is an outlier.
    half_weight: float = 4.5  # Scales. The weight is 1/(1 + (r/4.5)⁶), as few pairs spare none.
    outlier_gate: float = 6.0  # Scales. The heavy tails of real detectors end before it.
    absorbed_pairs: float = 3.0  # The fit absorbs the residuals of about so many.

    # The solver.
    max_iterations: int = 80  # A good start converges in under twenty.
    trial_iterations: int = 8  # Enough to tell whether a hypothesis fits.
    tolerance: float = 1e-3  # Standard deviations. A smaller step changes no result.
    last_step: float = 0.1  # Standard deviations. Enough at the end, if Jacobians are noisy.
    oscillation: float = 0.5  # Share of the last step. A step that takes it back is damped.
    parallel_steps: float = 0.98  # Cosine. Between such steps, only one direction is still moving.
    longest_stretch: float = 5.0  # Steps. The ratio of two is no sure guide beyond that.
    max_pairs: int = 2000  # More add little to an iteration, so only the last ones take all.

    # Observability.
    least_information: float = 4.5  # Noise in the poses gives about 1 for each pair by itself.
    least_excitation: float = 1.5  # Mean squared residuals. The same limit, for one axis.
    null_share: float = 0.03  # A parameter with more of an unobservable direction is one too.

    # The bounds.
    jackknife_parts: int = 4  # Quarters and halves show errors that depend on the pose.
    jackknife_pairs: int = 12  # With fewer, a part is too small to leave out.
    jackknife_deviations: float = 1.6  # Sigmas. With these, the public sets' halves agree.
    length_widening: float = 3.0  # Factor, at most, as one part may hold all of some motion.
    angle_widening: float = 2.0  # The same. More flags good fits, and holds no more errors.

    # The verdict.
    unexplained_share: float = 0.05  # Of the excitation. A larger squared residual is a misfit,
    largest_noise: float = math.radians(5)  # rad. unless it is under this, as at rest.
    largest_position_noise: float = 0.05  # A's unit of length. The same for positions.
    least_inliers: int = 5  # Fewer fit by chance, if some pairs may be dropped.
    ample_inliers: int = 20  # From so many on, they need not be a majority.
    long_stretch: float = 0.05  # Share of the pairs or the motion. Glitches are shorter.
    stretch_excess: int = 5  # Outliers beyond twice its inliers. Scattered ones give fewer.
    lever_errors: float = 3.0  # RMS residuals. A lever arm within them is as good as the data.

    # The usual mistakes.
    clear_gain: float = 0.9  # Nats. Undoing one must cut the squared residuals by 2.5,
    chance_gain: float = 8.0  # and by this many nats over the count, as few fit by chance.
    hopeless_loss: float = 4.6  # Nats. No mistake is undone if rotations fit ten times worse.
    largest_shift: int = 2  # Rows. A header or a dropped frame shifts by one or two.
    readings_tried: int = 6  # So many readings of the rotations tie until positions are fitted.
    target_scale_slack: float = 0.02  # Share. Printed targets are this far off without a mistake.
    target_scale_bound: float = 0.05  # Share. A printer that fits to the page is this far off.
    gyro_scale_slack: float = 1.1  # Factor. Uncalibrated gyros are up to this far off.

    # The start of a hand-eye fit.
    start_pairs: int = 200  # Enough to rank the candidates.
    subsets: int = 32  # With 40% outliers, one of them is clean 99 times in 100,
    subset_size: int = 4  # if each has one pair more than the least.
    local_refits: int = 2  # The best candidate then reaches all its inliers.
    settled_weights: float = 0.1  # If no weight changes by more, a refit gives the same start.
    weak_excitation: float = 100.0  # Mean squared residuals. Below it, positions fix a turn better.

    # Angular speed.
    speed_time: float = 0.1  # s. Over less, noise passes for speed.
    speed_window: int = 15  # Samples. A steady speed is a low one among them,
    speed_rank: int = 3  # of this rank, so that a glitch does not pass for speed.
    brisk_quantile: float = 0.75  # Of the speed in motion. Fast parts need the finer steps.

    # The clock.
    shortest_gap: float = 0.15  # s. Interpolating across less errs by under a degree, in a hand.
    least_stamps: int = 20  # Among fewer, none is taken for a stray.
    stray_share: float = 0.01  # Of the stamps at each end. Only so many may be strays,
    stray_distance: float = 1000.0  # and only at so many times the length of the rest.
    difference_time: float = 0.04  # s. A shorter central difference is mostly noise.
    difference_quantile: float = 0.1  # Of the disagreements. Low, as a glitch spoils several.
    difference_gate: float = 8.0  # Multiples of that quantile. A larger one is a glitch.
    search_pairs: int = 500  # Enough to rank the offsets.
    grid_turn: float = 0.05  # rad between two offsets. A closed form is still near its minimum.
    grid_time: float = 0.06  # s, at most. A gyro's rates change wholly within a few of these.
    least_grid: int = 41  # Offsets. Slow motion still gets a fair grid.
    largest_grid: int = 2001  # Offsets. A wide search stays within seconds.
    most_minima: int = 12  # To refine. Periodic motion has several that are nearly as good.
    score_margin: float = 1.0  # Nats. A minimum that scores worse by more is out of the race.
    search_resolution: float = 1e-3  # rad. Interpolation errs by this, differently at each offset.
    brief_overlap: float = 100.0  # Pairs. The score gains this over the count, as few fit anything.
    tie_margin: float = 0.7  # Nats. Interpolation alone can halve the noise at one of two minima.
    largest_clock_drift: float = 1e-3  # s/s. Even a poor oscillator is within it.
    first_stretch: float = 60.0  # s. Over it, that drift moves the offset by only 60 ms.
    least_stretch_pairs: int = 30  # With fewer in it, the whole recording is searched.
    growth: float = 4.0  # Factor. A fitted drift holds this far beyond its stretch.

    # The cross-correlation, which looks beyond the search.
    correlation_samples: int = 2**16  # Keeps the transforms within milliseconds.
    least_overlap: float = 0.25  # Share of the shorter stream. Less matches by chance.
    peaks: int = 3  # To try. Nearly periodic motion has several.
    peak_reach: float = 0.25  # s. Speeds are smoothed, so a peak may be this far off.

    # The gyro.
    window_time: float = 0.25  # s. Over more, the gyro's errors grow; over less, B's noise weighs.
    window_turn: float = 0.7  # rad. Over more, a window's mean rate no longer gives its turn.

    # The magnetometer. Fields are in units of the earth's.
    least_readings: int = 20  # Twice the ellipsoid's unknowns.
    wildest_reading: float = (
        1e3  # Usual readings. A glitch is cut to this, lest its square overflow.
    )
    wild_share: float = 0.001  # Of the readings at each end. They do not set the size of the grid.
    grid_cells: int = 24  # Across the readings. A cell is then about 5° wide,
    cell_readings: int = 8  # and so many readings from it average out the noise.
    flat_motion: float = 1e-3  # Share of the largest moment. The start ignores an axis with less.
    least_rate: float = 0.01  # rad/s. At rest, pairs are taken as if the body turned so fast.
    pair_time: float = 1.0  # s. Over more, a walker meets other fields; over less, noise weighs.
    vertical_time: float = 2.0  # s, to each side. Most accelerations cancel within it.
    independent_readings: float = 30.0  # A recording meets about so many different disturbances.
    hard_iron_sigma: float = 2.0  # From the start, which may be off by the whole vertical field.
    soft_iron_sigma: float = 0.05  # Share. Phones and drones have up to a tenth.
    mag_mount_sigma: float = 0.02  # rad. Chips are soldered about this straight.
    bias_sigma: float = 0.05  # rad/s. Uncalibrated gyros are up to two of these off.
    mag_delay_sigma: float = 0.05  # s. Magnetometers are slow, and filtered.
    largest_misfit: float = (
        0.3  # The most disturbed rooms leave half of it. More is no field at all.
    )
    clear_turn: float = 0.5  # rad in a pair. Neither a bias nor a straight road gives as much.
    open_iron: float = 0.25  # An axis of the hard iron with a larger sigma has not been found.
    usual_horizontal: float = 0.35  # Where the dip is not known, it is that of northern Europe.
    least_heading: float = 0.045  # rad. A field indoors is this far off, however well calibrated.


TUNING = Tuning()
