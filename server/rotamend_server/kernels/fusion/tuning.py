"""The tuning constants of the filter. A noise is a density, and a sigma a standard deviation.

`benchmarks/fit_fusion.py` searches for those that are marked "Fitted".
"""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ... import gaps
from ..foundations.records import array_of

GRAVITY = 9.80665


@dataclass(frozen=True)
class Tuning:
    block: float = 0.2  # s between updates. Twice as many gain little, at twice the work.
    recent: float = 2.0  # s. A hand's accelerations cancel within it.
    memory: float = 20.0  # s. An error outlasts its cause by about this long.
    active_rate: float = 0.1  # rad/s. A body that turns faster is in motion.

    # Gaps.
    gap_factor: float = gaps.GAP_FACTOR  # Usual steps, as everywhere.
    shortest_gap: float = 0.05  # s. A shorter one is bridged, as no body turns unexpectedly in it.
    step_gain: float = 0.125  # Share. The usual step is a mean of about eight, to ride out jitter.
    longest_step: float = 0.5  # s. No IMU is slower, so a longer step never becomes usual.
    longest_first_step: float = 0.1  # s. A recording may begin with a gap.
    rate_time: float = 0.3  # s. A hand's rate changes wholly in it.
    waking_time: float = 1.0  # s. A body at rest gets going in it,
    unseen_rate: float = 1.0  # rad/s. and may then turn this fast.

    # Stamps in bursts.
    crowded_share: float = 0.12  # Of the mean step. Even random stamps are seldom so close,
    crowded_span: float = 0.002  # s. and a host reads a sample in less, unlike a lossy link's.
    least_crowded: float = 0.35  # Share of the samples. Packets of two samples give a half.
    least_bursts: float = 8.0  # Fewer long spans may be dropouts.
    pace_time: float = 10.0  # s over which the period is found, so that one burst hardly moves it.

    # The gyro.
    gyro_noise: float = 0.00025  # rad/√s. The angle random walk. Fitted.
    gyro_noise_of_rate: float = 0.00043  # √s. Errors of scale that the model lacks. Fitted.
    bias_sigma: float = 0.05  # rad/s. Uncalibrated gyros are up to 6°/s off, which is two of these.
    bias_walk: float = 7e-05  # rad/s/√s. Short trials ask for less, but a warming sensor does not.
    bias_narrowing: float = 4.0  # Factor from one prior of the bias to the next,
    narrow_priors: float = 4.0  # and their count. The last is as narrow as a calibrated gyro.
    misalignment_sigma: float = 0.0034  # Share, for the errors of scale too. Fitted.
    largest_rate: float = 70.0  # rad/s. The widest range of common gyros is 4000°/s.

    # A bias that moves.
    drift_window: float = 15.0  # s. A hand's and a drone's accelerations keep one way for less.
    least_drift: float = 0.3  # NIS. A gyro that holds its bias mostly stays under it,
    drift_gate: float = 10.0  # NIS. and a walk through a bent field under this.
    least_corrections: float = 10.0  # Fewer are one shove.
    warming_walk: float = 0.0008  # rad/s/√s. It follows a bias that moves by 3°/s in a minute.
    warming_time: float = 200.0  # s. A small device has settled by then.

    # Hypotheses about the gyro's scale. Odds are against its being right, and errors are shares.
    poor_scale_sigma: float = 0.08  # Cheap gyros and clocks are up to a tenth off.
    poor_scale_odds: float = 0.01  # Higher ones let a bent field pass for a scale.
    understated_sigma: float = 0.4  # About reading half, as after a wrong choice of the range.
    understated_odds: float = 0.01  # As rare,
    reversed_odds: float = 0.01  # and so is each reversed axis.
    vehicle_error: float = -0.2  # What the public flights and drives seem to have,
    vehicle_sigma: float = 0.28  # give or take this.
    vehicle_odds: float = 0.6  # For each set of axes, enough to outweigh those drives,
    vehicle_step: float = 0.06  # rad in a block. unless the acceleration turns by more than this.
    aircraft_error: float = -0.6  # What a flying wing seems to have,
    aircraft_sigma: float = 0.12  # give or take this, which keeps it apart from a poor scale.
    aircraft_odds: float = 0.04  # It wins from an error of a quarter on.
    doubting_odds: float = 0.05  # From these posterior odds on, the 95% bounds allow for an error,
    believing_odds: float = 1.0  # and from these the filter corrects it.
    most_scale_error: float = 0.25  # More is a mistake, and no tolerance of the sensor.
    least_tilting: float = 0.015  # rad in a block. A car leans out of its bends by less.
    fitting_innovation: float = 5.0  # m²/s². A hand leaves less once the mistake is undone.

    # The accelerometer, and the velocity that stands in for "the acceleration is gravity".
    accel_bias_sigma: float = 0.04  # m/s². That of a consumer sensor from the factory.
    accel_bias_time: float = 1000.0  # s. It changes with the temperature, which is slow.
    accel_noise: float = 0.01  # m/s/√s. Vibration, and not the sensor, sets it.
    shock: float = 200.0  # m/s². Sampling catches only part of a blow this hard.
    speed_sigma: float = 1.0  # m/s. A walking pace, for the start.
    speed_time: float = 0.0  # s for which velocity is kept. A hand only moves to and fro.
    speed_noise: float = 0.1  # m/√s. The pseudo-measurement's noise in calm motion. Fitted.
    noise_of_innovation: float = 1.4  # s. The velocity's recent innovations add to it. Fitted.
    noise_of_bias_sigma: float = 100.0  # m·√s. An unconverged bias hides innovations.
    largest_speed_noise: float = 1.7  # m/√s that those two add at most, lest tilt run free. Fitted.
    excess_innovation: float = 6.0  # m²/s². No such body is faster, so the gyro must have erred.
    excess_gyro_noise: float = 0.05  # rad/√s for each further multiple, to let the tilt recover.
    excess_bias_walk: float = 0.0005  # rad/s/√s. The same for the bias.

    # Axes that clip, wrap or stick.
    least_gyro_range: float = 1.5  # rad/s. The narrowest common range is 125°/s.
    least_accel_range: float = 1.4 * GRAVITY  # m/s². The narrowest is 2 g.
    clip_level: float = 0.98  # Share of an axis's peak. A calibration moves its limit by less.
    clip_flatness: float = 5e-4  # Share for each sample. A true signal changes by more.
    clip_factor: float = 1.5  # The angles that one clipped peak after another has lost add up.
    clipping_force: float = 0.2  # m/s². An accelerometer that misses more explains an innovation.
    wrap_roughness: float = 0.25  # Share of the jump. A true rate changes by less in one sample.
    wrap_step: float = 0.03  # s. In a longer step, a runner's arm can reverse its swing.
    wrap_time: float = 0.2  # s. A peak beyond the range lasts about this long.
    stuck_innovation: float = 2.0  # m²/s². A body that is carried about mostly leaves less.
    stuck_time: float = 0.5  # s. A coarse reading may be constant for less.
    seen_scale: float = 0.2  # Share. Noise or a wrong bias seldom shows an axis's scale so well.
    swept_step: float = 0.1  # rad in a block. A body on a plane turns its acceleration by less.
    disturbing_angle: float = 0.02  # rad. A block that has missed more is DISTURBED.
    disturbing_speed: float = 0.5  # m/s. The same.

    # Starting, and starting again.
    levelling_time: float = 0.6  # s. The mean acceleration is then near the vertical.
    tilt_sigma: float = 0.5  # rad. How far off that is, at most.
    initial_sigma: float = 0.1  # rad. The caller's attitude may come from a coarse sensor.
    largest_missed_angle: float = 0.35  # rad. Beyond it an error is no longer small.
    largest_horizontal: float = 0.5  # g. No motion keeps up more for long, so the tilt is lost.
    least_upward: float = 0.4  # Share of the mean acceleration. Nor does any keep up less.

    # Rest.
    rest_rate: float = 0.02  # rad/s. The blocks' means vary by more in a hand,
    rest_acceleration: float = 0.2  # m/s². and so do these.
    rest_time: float = 1.0  # s. A turning point of a motion is briefer.
    rest_gain: float = 0.1  # Share, at least, by which the mean follows a bias that moves.
    rest_noise: float = 0.0008  # rad/√s. The bias at rest is not quite that in motion. Fitted.
    rest_gate: float = 3.0  # Sigmas. The innovation gate at rest: more is a turn, and no bias.
    rest_field: float = 0.04  # Share of the field. Noise moves it by less, and a turn by more.
    sideways_share: float = 0.95  # Of the field's change. A magnet also changes it in other ways.
    standing_rate: float = 0.002  # rad/s. Even a smoothly cruising car rocks by more.

    # The magnetometer. Fields are in units of the earth's.
    first_heading_sigma: float = 0.5  # rad. The first block's field may be disturbed,
    field_sigma: float = 0.3  # and by this much.
    field_walk: float = 0.0003  # 1/√s. The field changes from room to room.
    least_horizontal: float = 0.02  # It keeps the heading's noise finite near the poles.
    hard_iron_sigma: float = 0.0017  # What a calibration leaves. Fitted.
    hard_iron_time: float = 300.0  # s. A device's own currents change it.
    hard_iron_of_innovation: float = 0.02  # 1/√s. A magnet may have been attached. Fitted.
    delay_sigma: float = 0.05  # s. Magnetometers are slow, and filtered.
    field_noise: float = 0.013  # √s. Its noise when still and undisturbed. Fitted.
    field_noise_of_rate: float = 0.03  # √s for each rad/s, for soft iron and timing. Fitted.
    noise_of_norm_and_dip: float = 1.9  # √s. Their innovation shows a magnet. Fitted.
    noise_of_heading: float = 0.2  # √s. So does one in heading, less surely. Fitted.
    noise_of_history: float = 0.13  # √s. So do those of the last seconds. Fitted.
    norm_and_dip_factor: float = 0.45  # Their noise over the heading's. Fitted.
    heading_gate: float = 2.0  # Sigmas. A smaller innovation may be the heading's own error.
    field_gate: float = 0.2  # The magnetometer's innovation gate: more is another field.
    longest_reading: float = 1.0  # s for which one sample vouches, as fields change soon.
    candidate_time: float = 3.0  # s. Another field is averaged over it, against noise.
    least_support: float = 3.0  # s. Walking past a magnet takes less, so that never wins.
    most_support: float = 20.0  # s. However old, a wrong field must give way in the end.
    misled_bias: float = 0.003  # rad/s. A field that gave way had pulled the bias about this far.
    support_at_rest: float = 0.2  # Weight. At rest, any field is steady.
    unconfirmed: float = 0.15  # s. A field with less support was seen in one block only.

    # Hard and soft iron, in the same units.
    raw_iron_sigma: float = 10.0  # A phone's is up to ten times the earth's field.
    left_iron_sigma: float = 0.2  # A calibration that is only checked is likely nearly right.
    soft_iron_sigma: float = 0.05  # Share. Phones and drones have up to a tenth.
    iron_walk: float = 0.001  # 1/√s. A device's own currents and its warmth change the hard iron.
    level_field_walk: float = 0.02  # 1/√s. A walker meets a tenth of another field in 25 s.
    drift_time: float = 1.0  # s for which an unknown bias turns that field one way.
    iron_noise: float = 0.04  # That of a block's mean field at rest,
    iron_noise_of_rate: float = 0.08  # s. and what it gains in a turn, from the timing.
    field_jump: float = 16.0  # Noises for each NIS. A misfit is most likely steel, and no iron.
    field_unrest: float = 0.5  # The same for the recent NIS.
    iron_gate: float = 3.0  # Sigmas. One wild block must not decide the recent NIS,
    iron_time: float = 1.5  # s. which is a mean over this time.
    iron_factor: float = 1.5  # Sigmas, for 95%. The noises above are those of disturbed rooms.
    noise_of_iron: float = 0.05  # √s for each radian of the iron's bound, on the heading.
    iron_slack: float = 0.05  # The check finds this much in a calibrated sensor.
    largest_iron: float = 0.18  # More can turn a heading by 20°. The sensor is then uncalibrated,
    misleading_iron: float = 0.1  # rad. once it has turned the heading by this,
    least_iron: float = 0.14  # and until it has fallen to this.
    iron_misfit: float = 0.5  # Sigmas. An iron that is found leaves less, and other axes more.

    # GNSS.
    fix_sigma: float = 0.14  # m/s. No receiver is taken to be better, whatever it says.
    repeated_fix_sigma: float = 2.0  # m/s. A frozen fix is about this far off after a second.
    vertical_factor: float = 3.0  # The vertical velocity is worse, and often only a difference.
    fix_correlation_time: float = 1.0  # s over which a receiver filters its velocity.
    fix_jitter: float = 0.05  # s. The lag differs by this from fix to fix.
    antenna_distance: float = 0.1  # m from the IMU. In a turn, it moves at another velocity.
    scatter_time: float = 5.0  # s over which a noisy receiver shows itself.
    scatter_factor: float = 2.0  # On that variance, as few fixes give it.
    fix_gate: float = 5.0  # Sigmas. The innovation gate.
    half_nis: float = 10.0  # A fix with this NIS counts half, so that the gate has no edge.
    jump_time: float = 0.5  # s. Fixes that are rejected for longer may come back with an offset.
    least_fix_support: float = 1.0  # s. Even a new filter outlives wrong fixes for this long.
    usual_lag: float = 0.15  # s. The public logs have 0.04 to 0.32,
    lag_sigma: float = 0.1  # s. which is two of these.
    longest_lag: float = 0.8  # s. The kept accelerations reach no further.
    unknown_speed: float = 300.0  # m/s. Any aircraft's.
    rest_speed: float = 0.5  # m/s. A receiver that stands shows less.
    outage: float = 5.0  # s. Receivers give a fix each second, so a longer pause is an outage.
    coasting_tilt: float = 0.05  # rad. In an outage, the guess of the velocity takes over at this,
    coasting_tilt_of_speed: float = 0.01  # rad·s/m. or later, as it misleads a fast body.
    scale_sigma: float = 0.01  # Share. With GNSS, a gyro's errors of scale are well observable.
    accel_noise_of_force: float = 0.01  # √s. The accelerometer's errors of scale.
    nonlinear_time: float = 0.25  # s for which an error of second order keeps its direction.
    aligned_sigma: float = 0.3  # rad. From there on, the heading's error is nearly linear.
    largest_heading_sigma: float = 0.7  # rad. Beyond it, it is not, and the alignment begins again.
    steady_time: float = 4.0  # s. An IMU that is steady for longer is in no manoeuvre.
    least_phasor_growth: float = 1.1  # Factor. A smaller one is not worth two measurements.
    most_phasor_growth: float = 4.0  # Factor. A larger one at once would lose digits.
    longest_phasor: float = 1.5  # A longer one shows fixes in another unit, and gives no north.
    banking_force: float = 0.05 * GRAVITY  # m/s² beside gravity. A bank of 18° adds as much.
    linear_tilt: float = 0.15  # rad. Up to this, the field's error of second order is a degree.
    chance_odds: float = 2.5  # Nats. Noisy fixes give these against a compass, but not twice them.
    deviation_sigma: float = 0.05  # rad. A calibrated compass on a vehicle is this far off,
    deviation_walk: float = 0.005  # rad/√s. and that changes with the heading and the motors.
    declination_sigma: float = 0.12  # rad. Most people live where it is under twice this.

    # Wrong units and axes.
    fault_time: float = 10.0  # s over which their signs are averaged.
    unit_time: float = 60.0  # s, for the mean force. No fall and no steep turn lasts as long.
    least_force: float = 0.4 * GRAVITY  # m/s². No body's mean is less, but one in g is.
    most_force: float = 2.5 * GRAVITY  # m/s². No body's is more, but one in ft/s² is.
    largest_force: float = 4 * GRAVITY  # m/s². One blow must not decide that mean.
    most_divergences: float = 2.5  # More of them, close together, are no accident.
    overstatement: float = 10.0  # Factor. Rates in deg/s are 57 times the tilt's; a drone's, 7.
    aerobatic_step: float = 0.5  # rad in a block. No aircraft keeps turning so fast.
    suspect_tilt: float = 0.05  # rad. With a wider margin, a cause is looked for.
    fresh_divergence: float = 0.1  # So it is until a divergence has faded to this.
    mean_force_time: float = 6.0  # s. Over more, a bias of 6°/s scatters the force too.
    missed_force_factor: float = 2.0  # What a runner's clipped steps have lost is underestimated.
    suspect_shortfall: float = 0.1  # g. Aerobatics with such a bias reach this,
    most_shortfall: float = 0.2  # g. and no motion twice as much.
    moves_with_body: float = 0.6  # Of its change in the body. The earth's is still in the world.
    keeps_strength: float = 0.2  # Of that move. Unlike wrong axes, a magnet changes the strength.
    outweighed: float = 3.0  # Factor. If it moves more than this, a magnet is on the body.
    field_disagreement: float = 0.55  # Share of the blocks. Disturbances alone give less.
    field_axes_time: float = 6.0  # s. Most disturbances are briefer.

    # The bounds, which are set so that they hold on the public trials.
    tilt_factor: float = 2.0  # Sigmas, for 95%.
    heading_factor: float = 2.2  # Sigmas. Headings have heavier tails.
    least_tilt: float = 0.011  # rad. The accelerometer's axes are this far from the body's.
    latency: float = 0.0025  # s. Sensors lag their stamps, which errs in proportion to the rate.
    tilt_of_innovation: float = 0.009  # rad·s²/m². Some acceleration was taken for tilt.
    smooth_ride: float = 0.08  # rad/s. A body on wheels rocks by less,
    sharpest_bend: float = 1.0  # rad/s. and turns no faster, unlike one on a turntable.
    ride_tilt_of_innovation: float = 0.25  # rad·s²/m². Its acceleration passes for tilt,
    largest_ride_tilt: float = 0.25  # rad. by up to this,
    ride_memory: float = 60.0  # s. and for this long.
    unseen_speed: float = 12.0  # m/s. It may have braked steadily from this since the start.
    aided_tilt: float = 0.0  # rad. With GNSS, a margin for the sensors' unmodelled errors,
    angle_of_manoeuvre: float = 0.0  # rad·s²/m. and one for those that grow in a manoeuvre,
    largest_manoeuvre: float = 0.07  # rad. which is at most this, as in aerobatics,
    manoeuvre_time: float = 10.0  # s. and lasts this long.
    aided_heading: float = 0.07  # rad. In gentle motion, an accelerometer's bias turns it so far.
    heading_of_tilt: float = 3.0  # Factor. The heading rests on accelerations of a third of g.
    field_distortion: float = 0.012  # rad. Even a steady field is this far off indoors,
    distortion_of_scatter: float = 0.8  # and by this share of its heading's scatter.
    largest_scatter: float = 0.8  # rad. One block beside a magnet must not decide that.
    smoothed_margin_time: float = 12.0  # s. An acceleration misleads this long before it shows.
    second_order_share: float = 0.25  # Of a correction's square, as after a start in a steep turn.
    good_tilt: float = 0.1  # rad. Few users can live with more, so it is not OK.
    good_heading: float = 0.35  # rad. The same.


FREE = Tuning()
# A vehicle keeps its velocity, which turns with it. Its innovation is an acceleration, in m/s².
VEHICLE = replace(
    FREE,
    speed_sigma=10.0,  # m/s. Town traffic.
    speed_time=30.0,  # s. About the time between two stops.
    speed_noise=45.0,  # m/√s. Over that time, it is an acceleration of 1.5 m/s/√s.
    largest_speed_noise=0.0,  # That noise already allows for any driving.
    excess_innovation=30.0,  # m²/s⁴. Only emergency braking gives more.
    fitting_innovation=2.0,  # m²/s⁴. Usual driving.
    tilt_sigma=0.13,  # rad. Usual accelerations tilt the first mean by less.
    tilt_of_innovation=0.007,  # rad·s⁴/m². Set on the drives.
    ride_tilt_of_innovation=0.0,  # These two margins are for a car that was not declared.
    unseen_speed=0.0,
    tilt_factor=2.4,  # Sigmas. Set on the drives.
    largest_rate=8.0,  # rad/s. No car turns faster, so more shows a wrong unit.
    largest_horizontal=0.7,  # g. A car can keep up more than a hand.
    unseen_rate=0.05,  # rad/s. It turns slowly.
    rest_rate=0.004,  # rad/s. It can cruise more steadily than a hand can rest,
    rest_acceleration=0.06,  # m/s². in both.
)

# GNSS measures the velocity, whatever the motion. Its innovation is a NIS.
WITH_GNSS = replace(
    FREE,
    accel_bias_sigma=0.11,  # m/s². Vibration adds to it, and GNSS can tell it from a tilt.
    accel_noise=0.03,  # m/s/√s. That of a multirotor.
    bias_walk=0.0003,  # rad/s/√s. The same.
    drift_gate=15.0,  # NIS. That walk already follows a slow drift.
    reversed_odds=0.0,  # While north is sought, the filter is too far from linear to tell these,
    understated_odds=0.0,  # and the fixes soon disagree if they hold.
    vehicle_odds=0.0,  # The fixes tell an acceleration from a tilt.
    field_noise=0.026,  # √s. Motors disturb a compass.
    excess_innovation=4.0,  # A filter that fits has 1 at most.
    excess_gyro_noise=0.01,  # rad/√s. Wrong fixes are as likely a cause as the gyro.
    tilt_of_innovation=0.015,  # rad. From a NIS of 7 on, no result is OK.
    aided_tilt=0.015,  # rad. Set on the flights,
    angle_of_manoeuvre=0.008,  # rad·s²/m. whose references have errors of their own.
    ride_tilt_of_innovation=0.0,  # These two margins are for a guess of the velocity.
    unseen_speed=0.0,
)

# The filter takes two tunings: that of the motion, and the one for as long as GNSS aids it.
UNAIDED, AIDED = range(2)
Tunings = Annotated[NDArray[np.void], array_of(Tuning)]
