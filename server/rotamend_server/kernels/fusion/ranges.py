"""Samples at the end of a sensor's range, which clip or wrap."""

from ..foundations.jit import helper, routine
from ..foundations.vectors import (
    Vector,
    dot,
    peak,
    write_vector,
)
from .state import Channel, State
from .tuning import Tuning


@helper
def _wraps(tuning: Tuning, channel: Channel, axis: int, value: float, span: float) -> bool:
    """Whether the signal is far smoother if it has left its range at one end, and come in again."""
    jump = abs(value - channel.last[axis])
    unwrapped = 2.0 * max(channel.peak[axis], abs(value)) - jump
    roughness = max(unwrapped, channel.slope[axis] * span)
    is_high = channel.peak[axis] > tuning.least_gyro_range and not channel.flat[axis]
    return bool(is_high and span < tuning.wrap_step and roughness < tuning.wrap_roughness * jump)


@routine
def _clipping_loss(tuning: Tuning, channel: Channel, axis: int, value: float, span: float) -> float:
    """The growth in the square of the integral that clipping has cut off.

    A signal that rose with slope s and has been flat for t has lost about s·t²/6, as a parabola
    would. A smooth peak is flat too, but it rose too slowly to count.
    """
    size, change = abs(value), abs(value - channel.last[axis])
    channel.peak[axis] = max(channel.peak[axis], size)
    if size < tuning.clip_level * channel.peak[axis] or change > tuning.clip_flatness * size:
        # The step on to the flat part is itself cut short, so the one before counts too.
        channel.slope[axis] = max(change / span, 0.5 * channel.slope[axis])
        channel.flat[axis] = 0.0
        return 0.0
    before = channel.flat[axis]
    after = channel.flat[axis] = before + (span if before else 2.0 * span)
    lost: float = (channel.slope[axis] / 6.0) ** 2 * (after**4 - before**4)
    return lost


@helper
def _cut_off(channel: Channel, axis: int) -> float:
    """That integral, of the present peak."""
    return float(channel.slope[axis] * channel.flat[axis] ** 2 / 6.0)


@helper
def check(state: State, tuning: Tuning, span: float, gyro: Vector, accel: Vector) -> None:
    """Add what a sample has missed to the variances of its block."""
    block, faults = state.block, state.faults
    if peak(gyro) > tuning.least_gyro_range:
        for axis in range(3):
            if _wraps(tuning, state.gyro, axis, gyro[axis], span):
                block.angle_variance += (state.gyro.peak[axis] * tuning.wrap_time) ** 2
                faults.has_wrapped = 1.0
            lost = _clipping_loss(tuning, state.gyro, axis, gyro[axis], span)
            block.angle_variance += lost * tuning.clip_factor**2
            if _cut_off(state.gyro, axis) * tuning.clip_factor > tuning.disturbing_angle:
                faults.has_clipped = 1.0
        if peak(gyro) > tuning.largest_rate:
            block.out_of_range = 1.0
    if peak(accel) > tuning.least_accel_range:
        for axis in range(3):
            lost = _clipping_loss(tuning, state.accel, axis, accel[axis], span)
            block.clipped_variance[axis] += lost
            if _cut_off(state.accel, axis) > tuning.disturbing_speed:
                faults.has_clipped = 1.0
        if peak(accel) > tuning.shock:
            block.velocity_variance += dot(accel, accel) * span * span
    write_vector(state.gyro.last, gyro)
    write_vector(state.accel.last, accel)


@helper
def end_block(state: State, tuning: Tuning) -> None:
    """A diagnosis must not change within a block, so only now do its faults count."""
    faults, span = state.faults, state.block.span
    faults.wrapping = max(faults.wrapping - span, faults.has_wrapped * tuning.fault_time)
    faults.clipping = max(faults.clipping - span, faults.has_clipped * tuning.fault_time)
    faults.has_wrapped = faults.has_clipped = 0.0
