"""What the filter remembers.

It works in a level frame with z up, which `State.heading` turns into the world's. A correction of
the heading then changes one number, and no other estimate has to turn with it.

`State` is a stored format: a change to it needs a new version in `service/fusion_states.py`.
"""

from typing import Annotated, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..foundations.jit import View
from ..foundations.lanes import WIDTH
from ..foundations.records import array_of

# Where each error state stands in the estimate and in the covariance.
TILT = 0  # About the level frame's x and y.
HEADING = 2
# Along the level frame's x and y. With GNSS it also has a z, and is turned by the heading.
VELOCITY = 3
BIAS = 6
MISALIGNMENT = 9  # The 3×3 matrix D in: rate = (I + D)·(gyro − bias).
ACCEL_BIAS = 18
IRON = 21
DELAY = 24
FIELD = 25  # The earth's, to the north and up.
# The rest are zero without GNSS.
DEVIATION = 27  # The turn from magnetic north to where the compass points.
PHASOR = 28  # The cosine and sine of the turn from true north to the filter's. See `gnss/`.
LAG = 30
STATES = 31
# Only the states before the bias have dynamics in which others take part.
DYNAMIC = BIAS
PADDED = 4 * WIDTH
# Three each of the velocity, of rest and of the field.
MOST_MEASUREMENTS = 9
# The same for the filter of the iron: the field in the level frame, and what the calibration has
# left of the hard iron and of the soft iron.
LEVEL_FIELD, HARD_IRON, SOFT_IRON, IRON_STATES = 0, 3, 6, 11
IRON_PADDED = 2 * WIDTH
# Where a calibration comes from.
ASSUMED, GIVEN, ESTIMATED = range(3)
# Blocks whose acceleration is kept, to reach back to a fix that lags.
HISTORY = 6

Triple: TypeAlias = Annotated[View, 3]
Attitude: TypeAlias = Annotated[View, 4]
Row: TypeAlias = Annotated[View, PADDED]
Square: TypeAlias = Annotated[View, STATES, PADDED]


class Block:
    """The preintegrated samples since the last update. R takes the body to the level frame."""

    # The seconds that have passed, and those of them that samples cover.
    span: float
    covered: float
    # Integrals over time: of R, of R times each axis of the rate, and of R·acceleration.
    rotation: Annotated[View, 3, 3]
    rotation_by_rate: Annotated[View, 3, 3, 3]
    delta_velocity: Triple
    # Of the raw samples, of the rate's square, and of the acceleration's length.
    gyro: Triple
    accel: Triple
    rate_squared: float
    force_norm: float
    # The variances of what the samples have missed: of the angle, of the velocity in any direction,
    # and of the velocity along each of the body's axes.
    angle_variance: float
    velocity_variance: float
    clipped_variance: Triple
    # 1 if a rate was beyond any gyro's range.
    out_of_range: float
    # Sums over the magnetometer's samples: of 1, of their time in the block, of R, of the raw
    # field and its square, of R·field, and of R·(rate × field).
    readings: float
    reading_time: float
    reading_rotation: Annotated[View, 3, 3]
    mag: Triple
    mag_squared: float
    field: Triple
    field_lag: Triple


class Channel:
    """The last sample of the gyro or the accelerometer, and each axis's signs of clipping."""

    last: Triple
    peak: Triple
    # How steeply the axis rose, and for how many seconds it has been flat since.
    slope: Triple
    flat: Triple


class Rest:
    """The stretch in which the blocks' means have been steady."""

    span: float
    gyro: Triple
    gyro_variance: float
    accel: Triple
    # The first field of the stretch, and the seconds since.
    mag: Triple
    mag_age: float
    # 1 once the stretch has been taken for a rest.
    was_measured: float


class Compass:
    # 1 once a magnetometer was given, and 1 once it has set the heading.
    expected: float
    known: float
    # Seconds since its last sample, and the weighted seconds for which the earth's field was seen.
    since_reading: float
    support: float
    # The candidate: another steady field, in the world's frame, and the same measure of it.
    candidate: Triple
    candidate_support: float
    # The recent mean square of the innovation, in units of the horizontal field.
    mean_innovation: float
    # The same of the heading's innovation alone, in radians.
    heading_scatter: float
    # The last block's field in both frames, and its strength.
    mag: Triple
    field: Triple
    strength: float
    # The recent share of the blocks in which those changed as they would with wrong axes.
    disagreement: float


class Health:
    # Seconds since the start, and since the last new start.
    age: float
    since_reset: float
    # Running means: of the acceleration in the level frame, and of its length, briefly and long.
    mean_force: Triple
    force_norm: float
    long_force_norm: float
    # How much of the recent acceleration the samples have missed, in m/s².
    missed_force: float
    # The recent mean square of the velocity's innovation, and its fading peak. That innovation is
    # the speed, or a vehicle's acceleration.
    innovation: float
    peak_innovation: float
    # A fading count of the times that the filter diverged.
    divergences: float
    # The recent mean square of the rate about horizontal axes, and the margin that a low one adds.
    tilt_rate_squared: float
    ride_margin: float
    # 1 once the body has stood still, since the last start.
    has_stood: float
    # The last block's direction of the acceleration, and its raw turn.
    up: Triple
    turn: Triple
    # The mean squares of that direction's steps, as the gyro predicts them and as observed.
    predicted_step: float
    observed_step: float
    # The recent mean square of the acceleration without gravity, while GNSS aids the filter.
    manoeuvre: float
    # 1 until the bounds have first been good, and 1 if the last block was disturbed.
    converging: float
    disturbed: float
    # The squares of the two bounds, and the status, as of the last update.
    squared_tilt_bound: float
    squared_heading_bound: float
    status: float


class Iron:
    """The magnetometer's calibration, and the filter that checks or learns it."""

    # Unless it is ASSUMED, the field is matrix·(mag − offset).
    source: float
    offset: Triple
    matrix: Annotated[View, 3, 3]
    # The 95% bound on the heading's error that it leaves.
    uncertainty: float
    # The covariance is in units of the earth's field, whose strength is `scale`.
    covariance: Annotated[View, IRON_STATES, IRON_PADDED]
    field: Triple
    hard_iron: Triple
    scale: float
    # The recent mean square of the innovation, over its variance in those units.
    mean_innovation: float
    # 1 while the motion shows a hard iron that the calibration lacks.
    is_wrong: float


class Agreement:
    # The mean specific force as the raw gyro would carry it, in the level frame.
    force: Triple
    # The recent share of gravity that its length has lacked.
    shortfall: float


class Gnss:
    # 1 once velocities were offered, 1 while they aid the filter, and 1 while they give north.
    expected: float
    is_aiding: float
    is_aligned: float
    # 1 if the last fix has found north, for the next update to take over.
    has_found_north: float
    # Seconds since the last fix, and since the last that fitted; and that one's speed.
    since_fix: float
    since_accepted: float
    speed: float
    # Seconds of fixes that fitted, less those of fixes that did not.
    support: float
    # 1 if the fixes have long been rejected, so that their error may have jumped.
    has_jumped: float
    # The last fix, the last innovation, and the variance of the innovations' white part.
    last_fix: Annotated[View, 2]
    innovation: Triple
    scatter: float
    # Sums over the block's fixes, each times its weight: of 1, of its time in the block, and of
    # its velocity. The vertical velocity has its own weight, as a fix may lack it.
    fixes: float
    weight: float
    time: float
    velocity: Triple
    vertical_weight: float
    # The seconds and the mean specific force of each of the last blocks, newest first.
    spans: Annotated[View, HISTORY]
    forces: Annotated[View, HISTORY, 3]
    # The last update's correction of the tilt.
    tilt_correction: Triple


class Faults:
    """All but `mag` are zero while the sensors are sound."""

    # For each sensor's axes, the seconds in which it has not changed and should have.
    stuck: Annotated[View, 3, 3]
    # The last block's mean field, as it was read.
    mag: Triple
    # 1 if that has happened in this block.
    has_wrapped: float
    has_clipped: float
    # The seconds for which each of these still explains a status.
    wrapping: float
    clipping: float
    disturbed_field: float


class Bursts:
    """All are zero while the stamps are even."""

    # Fading sums over the samples: of 1, of 1 for a span of nearly none, of it, and of its square.
    samples: float
    crowded: float
    seconds: float
    squares: float
    # The seconds that the stamps are ahead of what the samples have covered.
    backlog: float


class Drift:
    # A fading sum of the bias's corrections, each in sigmas, and the square that chance gives it.
    total: Triple
    count: float
    # The seconds for which the gyro is still taken to be warming.
    warming: float


class State:
    covariance: Square
    # Its first three numbers are unused: the attitude and the heading hold those.
    estimate: Row
    attitude: Attitude
    heading: float
    # The correction that gives the estimate without the mixtures of `priors/`.
    prior_shift: Row
    # The last result, whose sign the next one follows.
    output: Attitude
    # 1 if the world is north, east, down.
    is_ned: float
    # The usual seconds between samples.
    step: float
    gyro: Channel
    accel: Channel
    block: Block
    rest: Rest
    compass: Compass
    health: Health
    # The turn from true north to magnetic north, east positive, and 1 if the caller gave it.
    declination: float
    has_declination: float
    agreement: Agreement
    iron: Iron
    gnss: Gnss
    faults: Faults
    bursts: Bursts
    drift: Drift


class Mixture:
    """The effect of a prior on three states, in the form in which `step_back` takes evidence."""

    adjoint: Triple
    information: Annotated[View, 3, 3]


class Update:
    """The working memory of one update, which is also all that the smoother needs of it."""

    # Errors went through I + `transition`, in the dynamic rows, and were then scaled by `decay`.
    transition: Annotated[View, DYNAMIC, PADDED]
    decay: Row
    # For each measurement: its row of the Jacobian, its gain, and its innovation and 1, both over
    # the innovation's variance.
    measurements: float
    jacobian: Annotated[View, MOST_MEASUREMENTS, PADDED]
    gain: Annotated[View, MOST_MEASUREMENTS, PADDED]
    weighted_innovation: Annotated[View, MOST_MEASUREMENTS]
    precision: Annotated[View, MOST_MEASUREMENTS]
    row: Row
    correction: Row
    iron_rows: Annotated[View, 5, IRON_PADDED]
    # Afterwards: the covariance's rows of the attitude and of the bias, and the estimates.
    attitude_rows: Annotated[View, 3, PADDED]
    bias_rows: Annotated[View, 3, PADDED]
    attitude: Attitude
    heading: float
    bias: Triple
    # Of those, `State.prior_shift`.
    attitude_prior_shift: Triple
    bias_prior_shift: Triple
    bias_prior: Mixture
    scale_prior: Mixture
    # The attitude in the world before it.
    before: Attitude
    # The block's seconds, and the first sample whose result follows this update.
    span: float
    sample: float
    # The seconds in which the body turned.
    active_span: float
    # 1 if the tilt came from levelling; if the past attitude was given up; and if the heading was
    # set by a field that replaced none, or none that was trusted.
    levelled: float
    restarted: float
    north_found: float
    # What adds to the squares of the bounds, beside the covariance.
    tilt_margin: float
    heading_margin: float
    # As in `Compass`, `Gnss` and `Health`.
    is_aligned: float
    is_north_known: float
    disturbed: float
    status: float
    diagnosis: float
    # The status of a mistake in the input, or else OK; and 1 unless that spoils the tilt.
    fault: float
    is_tilt_valid: float


States = Annotated[NDArray[np.void], array_of(State)]
Updates = Annotated[NDArray[np.void], array_of(Update)]
