"""Every constant of the filter's model. A noise is a density, for each root of a second.

Those marked "fitted" come from a search on the tuning trials of `tests/imu_trials.py`.
"""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ..foundations.records import array_of

GRAVITY = 9.80665


@dataclass(frozen=True)
class Tuning:
    # s. The filter updates once in this time. Twice as often gains little, at twice the work.
    block: float = 0.2

    # The gyro.
    # rad/√s, and the share of the rate that adds to it. Fitted.
    gyro_noise: float = 0.00025
    gyro_noise_of_rate: float = 0.00043
    # rad/s. Uncalibrated gyros are up to 6°/s off, which is two of these.
    bias_spread: float = 0.05
    # rad/s/√s. Trials of minutes ask for less, but a sensor that warms up does not.
    bias_walk: float = 7e-05
    # The errors of scale and of alignment, as shares. Fitted.
    distortion_spread: float = 0.0034
    # rad/s. The widest range of common gyros is 4000°/s.
    largest_rate: float = 70.0

    # The accelerometer, and the motion that it feels.
    # m/s², and the seconds over which the bias changes.
    accel_bias_spread: float = 0.04
    accel_bias_time: float = 1000.0
    # m/s/√s.
    accel_noise: float = 0.01
    # m/s², or 20 g. Sampling catches only part of a blow as hard as this.
    shock: float = 200.0
    # m/s. How fast the body may be going at the start.
    speed_spread: float = 1.0
    # s. How long the body keeps its velocity. With zero, it only moves to and fro.
    speed_time: float = 0.0
    # m/√s. The velocity's noise, and the most that strain adds to it, at these seconds for each
    # unit. Strain is the recent mean square of the speed. Fitted.
    speed_noise: float = 0.1
    strain_noise: float = 1.7
    noise_of_strain: float = 1.4
    # What each rad/s of doubt about the bias adds to that noise, in motion.
    noise_of_open_bias: float = 100.0
    # Each further multiple of this strain adds these to the gyro's noise and its bias's walk.
    overstrain: float = 6.0
    overstrain_turn: float = 0.05
    overstrain_walk: float = 0.0005
    # s. How long an acceleration, or the speed that it left, counts as recent.
    recent: float = 2.0

    # Starting, and starting again.
    # s. Until then the tilt is that of the mean acceleration, and then it is this far off, in rad.
    levelling_time: float = 0.6
    tilt_spread: float = 0.5
    # rad. How far off the caller's initial attitude may be.
    initial_spread: float = 0.1
    # rad. Beyond this an error is no longer small, and the filter starts again.
    largest_slip: float = 0.35
    # In units of gravity. A recent horizontal acceleration of this size shows that tilt is lost.
    largest_push: float = 0.5
    # rad/s. How fast the body may turn unseen, in a long dropout.
    unseen_rate: float = 1.0

    # Rest.
    # rad/s and m/s². At rest, the means of the blocks stay this steady for this many seconds.
    rest_rate: float = 0.02
    rest_acceleration: float = 0.2
    rest_time: float = 1.0
    # rad/√s. Fitted. It is above a gyro's noise, as the bias at rest is not that in motion.
    rest_noise: float = 0.0008

    # The magnetometer. Fields are in units of the earth's.
    # How far the first block's field may be from the earth's, and how fast that changes, in 1/√s.
    field_spread: float = 0.3
    field_walk: float = 0.0003
    # The offset that turns with the sensor, the seconds over which it changes, and how much of an
    # unexplained field may become such an offset, in 1/√s. Fitted.
    iron_spread: float = 0.0017
    iron_time: float = 300.0
    iron_of_misfit: float = 0.02
    # s. How long the magnetometer may lag the gyro.
    delay_spread: float = 0.05
    # √s, and what each rad/s adds to it. Fitted.
    field_noise: float = 0.013
    field_noise_of_rate: float = 0.03
    # √s. What a misfit adds to that, if it is in strength or dip, and if it is in heading. Fitted.
    noise_of_misfit: float = 1.9
    noise_of_swing: float = 0.2
    # √s. What the misfit of the last seconds adds. Fitted.
    noise_of_memory: float = 0.13
    # Strength and dip vary this many times as much as the heading says. Fitted.
    strength_noise_factor: float = 0.45
    # Two fields that differ by less are the same.
    field_tolerance: float = 0.2
    # s, in motion. A new field is believed after as long as the old one was seen, within these.
    least_trust: float = 3.0
    most_trust: float = 20.0

    # The bounds, which are set so that they hold on the public trials.
    # A bound is this many times the filter's own RMS error, before the terms below add to it.
    tilt_factor: float = 2.0
    heading_factor: float = 2.2
    # rad. Even at rest, the accelerometer's axes are this far from the body's.
    least_tilt: float = 0.011
    # s. Sensors lag their stamps, which is an error in proportion to the rate.
    latency: float = 0.0025
    # rad for each unit of strain, which shows an acceleration that was taken for tilt.
    tilt_of_strain: float = 0.009
    # The same, for a body that does not rock.
    tilt_of_smooth_strain: float = 0.25
    # m/s. How much speed such a body may have lost or gained steadily since the start.
    unseen_speed: float = 12.0
    # rad. How far even a steady field is bent indoors.
    bend: float = 0.012
    # How much of the scatter of the field's heading adds to that, with each block's up to this.
    bend_of_scatter: float = 0.8
    largest_scatter: float = 0.8
    # s. How long the cause of a doubt is remembered.
    memory: float = 20.0
    # rad. An attitude with a wider bound is not OK.
    good_tilt: float = 0.1
    good_heading: float = 0.35


FREE = Tuning()
# A vehicle keeps its velocity, which turns with it. Its noise is then an acceleration of
# 1.5 m/s/√s. It turns slowly, and can cruise more steadily than a hand can rest.
VEHICLE = replace(
    FREE,
    speed_spread=10.0,
    speed_time=30.0,
    speed_noise=45.0,
    strain_noise=0.0,
    overstrain=30.0,
    tilt_spread=0.13,
    tilt_of_strain=0.007,
    tilt_of_smooth_strain=0.0,
    unseen_speed=0.0,
    tilt_factor=2.4,
    largest_rate=8.0,
    largest_push=0.7,
    unseen_rate=0.05,
    rest_rate=0.004,
    rest_acceleration=0.06,
)

Tunings = Annotated[NDArray[np.void], array_of(Tuning)]
