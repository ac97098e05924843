"""Fuse."""

from typing import Literal, TypeAlias

from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import OnInvalid, RotationsLike
from .._batches import Batch, common_shape
from .._formats import Format, output_message
from .._plans import Plan, Reply, link_by_state
from .._results import Fusion
from .._shared import fields
from .._stamps import TimeUnit
from ..v1 import fusion_pb2 as pb

World: TypeAlias = Literal["enu", "ned"]
Motion: TypeAlias = Literal["free", "vehicle"]

# A matrix, a bias and two bounds.
_REPLY_NUMBERS = 14


def imu_samples(
    times: ArrayLike, gyro: ArrayLike, accel: ArrayLike, mag: ArrayLike | None, unit: TimeUnit
) -> tuple[arguments.Operand[pb.FuseRequest], ...]:
    field = fields.FuseRequest
    found = (
        arguments.times(times, field.times, unit),
        arguments.vectors(gyro, field.gyro, 3),
        arguments.vectors(accel, field.accel, 3),
        *(() if mag is None else [arguments.vectors(mag, field.mag, 3)]),
    )
    arguments.sequence(*found)
    return found


def fuse(
    times: ArrayLike,
    gyro: ArrayLike,
    accel: ArrayLike,
    *,
    world: World,
    mag: ArrayLike | None = None,
    smooth: bool = False,
    motion: Motion = "free",
    initial: RotationsLike | None = None,
    state: bytes | None = None,
    time_unit: TimeUnit = "s",
    max_gap: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.FuseRequest, pb.FuseResponse, Fusion]:
    """Estimate the attitude from an IMU, whose sensors share one right-handed set of axes.

    Args:
        times: The samples' stamps, strictly increasing. They may be uneven.
        gyro: Shape (m, 3), in rad/s: the mean rate over the interval before each time.
        accel: Shape (m, 3), in m/s². At rest it is +9.81 along the axis that points up.
        world: "enu" for east, north, up, or "ned" for north, east, down. North is magnetic.
        mag: Shape (m, 3), in any unit, with NaN where there is no sample. Without it, the yaw
            starts at zero.
        smooth: Whether each result also uses the later samples. All then go in one message.
        motion: "vehicle" for sustained acceleration, as in a car.
        initial: The attitude at the first time. By default, it is found from the sensors.
        state: That of an earlier result, to continue from. Give the other settings again.
        max_gap: The sample after a step of more than this many seconds is GAP. By default,
            2.5 usual steps and at least 0.05 s.
        on_invalid: "raise" fails the call for a sample that is not finite; "flag" leaves it
            out, and gives it NaN and INVALID.

    Returns:
        rotation: The attitude at each time, from the body's frame to the world's.
        bias: What the gyro reads at rest, in rad/s.
        tilt_uncertainty: The error of the vertical stays under this angle 95% of the time.
        heading_uncertainty: The same for the heading: from north, or else from the start.
        state: Under 5 kB, from which a later call continues. It may be stored.
        status: CONVERGING at first, GAP after a dropout, and DISTURBED by a magnet, clipping or
            sustained acceleration. WRONG_ACCEL_UNIT, WRONG_GYRO_UNIT and AXES_DISAGREE name a
            mistake in the input.

    Example:
        >>> at_rest = np.tile([[0.02, 0, -0.05], [0, 0, 9.81]], (3000, 1, 1)).swapaxes(0, 1)
        >>> fit = client.fuse(np.arange(3000) / 100, *at_rest, world="enu")
        >>> print(abs(fit.bias[-1]).round(2), fit.status[-1] == rotamend.Status.OK)
        [0.02 0.   0.05] True
    """
    field, out = fields.FuseRequest, fields.FuseResponse
    samples = imu_samples(times, gyro, accel, mag, time_unit)
    shared = [] if initial is None else [arguments.rotations(initial, field.initial, format)]
    # Later pieces have no `initial` to take their layout from.
    layout = shared[0].layout if shared else None
    message = arguments.request(
        pb.FuseRequest,
        world=arguments.choice(world, field.world),
        motion=arguments.choice(motion, field.motion),
        smooth=arguments.switch(smooth, field.smooth),
        state=arguments.state(state, field.state),
        max_gap=max_gap,
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        output=output_message(output, format, layout) or (layout.header.format if layout else None),
    )

    def read(reply: Reply[pb.FuseResponse]) -> Fusion:
        if smooth:
            reply.shape = common_shape(*samples)
        return Fusion(
            reply.get(out.status),
            reply.rotations(out.rotation),
            reply.get(out.bias, 3),
            reply.get(out.tilt_uncertainty),
            reply.get(out.heading_uncertainty),
            reply.message.state,
            _format=reply.format(out.rotation),
        )

    if smooth:
        return Plan(fields.Fuse, message, Batch(1), read, timeout, (*samples, *shared))
    batch = Batch(_REPLY_NUMBERS, *samples)
    return Plan(fields.Fuse, message, batch, read, timeout, shared, link_by_state)
