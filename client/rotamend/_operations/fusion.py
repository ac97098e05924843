"""Fuse."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import OnInvalid, Operand, RotationsLike
from .._batches import Batch, common_shape
from .._formats import Format, output_message
from .._plans import Plan, Reply, link_by_state
from .._results import Fusion, MagCalibration, diagnoses
from .._shared import fields
from .._shared.errors import invalid_input, refuse_ignored
from .._stamps import TimeUnit
from ..v1 import fusion_pb2 as pb

World: TypeAlias = Literal["enu", "ned"]
Motion: TypeAlias = Literal["free", "vehicle"]
MagCalibrationLike: TypeAlias = (
    MagCalibration | tuple[ArrayLike, ArrayLike] | Mapping[str, Any] | Literal["estimate"]
)

# A matrix, a bias and two bounds.
_REPLY_NUMBERS = 14


def read_fusion(reply: Reply[pb.FuseResponse], acceleration: bool) -> Fusion:
    out = fields.FuseResponse
    return Fusion(
        reply.get(out.status),
        reply.rotations(out.rotation),
        reply.get(out.bias, 3),
        reply.get(out.tilt_uncertainty),
        reply.get(out.heading_uncertainty),
        reply.message.state,
        diagnoses(reply.get(out.diagnosis)) if reply.has(out.diagnosis) else None,
        reply.get(out.acceleration, 3) if acceleration else None,
        _format=reply.format(out.rotation),
    )


def imu_samples(
    times: ArrayLike,
    gyro: ArrayLike,
    accel: ArrayLike,
    mag: ArrayLike | None,
    gnss_times: ArrayLike | None,
    gnss_velocity: ArrayLike | None,
    gnss_sigma: ArrayLike | None,
    unit: TimeUnit,
) -> tuple[Operand[pb.FuseRequest], ...]:
    field = fields.FuseRequest
    found = (
        arguments.times(times, field.times, unit),
        arguments.vectors(gyro, field.gyro, 3),
        arguments.vectors(accel, field.accel, 3),
        *(() if mag is None else [arguments.vectors(mag, field.mag, 3)]),
    )
    arguments.sequence(*found)
    if gnss_times is None and gnss_velocity is None and gnss_sigma is None:
        return found
    return *found, *_fixes(gnss_times, gnss_velocity, gnss_sigma, unit)


def _fixes(
    times: ArrayLike | None, velocity: ArrayLike | None, sigma: ArrayLike | None, unit: TimeUnit
) -> list[Operand[pb.FuseRequest]]:
    field = fields.FuseRequest
    if times is None or velocity is None:
        lacking = field.gnss_times if times is None else field.gnss_velocity
        raise invalid_input("missing_argument", lacking, "is required beside the other gnss_*")
    found = [
        arguments.times(times, field.gnss_times, unit),
        arguments.vectors(velocity, field.gnss_velocity, 3),
        *(() if sigma is None else [arguments.scalars(sigma, field.gnss_sigma)]),
    ]
    arguments.sequence(*found[:2], *(each for each in found[2:] if each.shape))
    for each in found:
        each.is_aside = True
    return found


def _calibration(given: Any) -> tuple[list[Operand[pb.FuseRequest]], dict[str, Any]]:
    """Its arrays, and its other fields of the request."""
    field = fields.FuseRequest
    if given is None or (isinstance(given, str) and given == "estimate"):
        return [], {field.estimate_mag_calibration: given is not None}
    if isinstance(given, tuple | list) and len(given) == 2:
        given = {"offset": given[0], "matrix": given[1]}
    parts = given if isinstance(given, Mapping) else getattr(given, "__dict__", {})
    if "offset" not in parts:
        cause = 'must be "estimate", a result of calibrate_mag, a pair (offset, matrix), or a dict'
        raise invalid_input("bad_option", "mag_calibration", f"{cause} with those two keys")
    arrays = [arguments.vectors(parts["offset"], field.mag_offset, 3)]
    if parts.get("matrix") is not None:
        arrays.append(arguments.vectors(parts["matrix"], field.mag_matrix, 3))
    return arrays, {field.mag_uncertainty: parts.get("uncertainty")}


def filter_settings(
    world: World,
    motion: Motion,
    mag_calibration: MagCalibrationLike | None,
    declination: float | None,
    acceleration: bool,
    initial: RotationsLike | None,
    max_gap: float | None,
    format: Format,
    output: Format | None,
    on_invalid: OnInvalid,
) -> tuple[dict[str, Any], list[Operand[pb.FuseRequest]]]:
    """The plain fields and the arrays that the settings of `fuse` and of a fleet have alike."""
    field = fields.FuseRequest
    arrays = [] if initial is None else [arguments.rotations(initial, field.initial, format)]
    # Later pieces have no `initial` to take their layout from.
    layout = arrays[0].layout if arrays else None
    calibration, settings = _calibration(mag_calibration)
    settings.update(
        declination=declination,
        acceleration=arguments.switch(acceleration, field.acceleration),
        world=arguments.choice(world, field.world),
        motion=arguments.choice(motion, field.motion),
        max_gap=max_gap,
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        output=output_message(output, format, layout) or (layout.header.format if layout else None),
    )
    return settings, arrays + calibration


def fuse(
    times: ArrayLike,
    gyro: ArrayLike,
    accel: ArrayLike,
    *,
    world: World,
    mag: ArrayLike | None = None,
    mag_calibration: MagCalibrationLike | None = None,
    declination: float | None = None,
    gnss_times: ArrayLike | None = None,
    gnss_velocity: ArrayLike | None = None,
    gnss_sigma: ArrayLike | None = None,
    acceleration: bool = False,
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
        times: The samples' stamps, strictly increasing. They may be uneven, or come in bursts.
        gyro: Shape (m, 3), in rad/s: the mean rate over the interval before each time.
        accel: Shape (m, 3), in m/s². At rest it is +9.81 along the axis that points up.
        world: "enu" for east, north, up, or "ned" for north, east, down.
        mag: Shape (m, 3), in any unit, with NaN where there is no sample. Without it and
            GNSS, the yaw starts at zero.
        mag_calibration: A result of `calibrate_mag`, its `(offset, matrix)`, or "estimate" to
            learn them on the way. By default, `mag` is taken as calibrated.
        declination: In radians, east positive. It turns a compass's heading to true north.
        gnss_times: The stamps of the GNSS fixes, on the clock of `times`. Their lag is found.
        gnss_velocity: Shape (k, 3), in m/s along the axes of `world`, with true north.
            A NaN as the third number leaves out the vertical.
        gnss_sigma: The receiver's standard deviation in m/s, for all fixes or for each.
        acceleration: Whether to return the acceleration too.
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
        acceleration: If it was asked for: in m/s² along the world's axes, without gravity.
        diagnosis: What explains each status, such as "uncalibrated_mag"; or else "".
        state: A few kB, from which a later call continues. It may be stored.
        status: CONVERGING at first, GAP after a dropout, and DISTURBED by a magnet, clipping or
            sustained acceleration. WRONG_ACCEL_UNIT, WRONG_GYRO_UNIT and AXES_DISAGREE name a
            mistake in the input.

    Example:
        >>> at_rest = np.tile([[0.02, 0, -0.05], [0, 0, 9.81]], (3000, 1, 1)).swapaxes(0, 1)
        >>> fit = client.fuse(np.arange(3000) / 100, *at_rest, world="enu")
        >>> print(abs(fit.bias[-1]).round(2), fit.status[-1] == rotamend.Status.OK)
        [0.02 0.   0.05] True
    """
    field = fields.FuseRequest
    given = imu_samples(times, gyro, accel, mag, gnss_times, gnss_velocity, gnss_sigma, time_unit)
    samples = [each for each in given if not each.is_aside]
    settings, shared = filter_settings(
        world,
        motion,
        mag_calibration,
        declination,
        acceleration,
        initial,
        max_gap,
        format,
        output,
        on_invalid,
    )
    # Every piece gets all fixes, and the server skips those that it has used.
    shared += given[len(samples) :]
    message = arguments.request(
        pb.FuseRequest,
        **settings,
        smooth=arguments.switch(smooth, field.smooth),
        state=arguments.state(state, field.state),
    )

    def check(reply: pb.FuseResponse) -> None:
        if not reply.revision:
            refuse_ignored(field.gnss_velocity, gnss_velocity)
            refuse_ignored("mag_calibration", mag_calibration)
            refuse_ignored(field.declination, declination)
            refuse_ignored(field.acceleration, acceleration or None)

    def read(reply: Reply[pb.FuseResponse]) -> Fusion:
        if smooth:
            reply.shape = common_shape(*samples)
        return read_fusion(reply, acceleration)

    if smooth:
        return Plan(fields.Fuse, message, Batch(1), read, timeout, (*samples, *shared), None, check)
    batch = Batch(_REPLY_NUMBERS + 3 * bool(acceleration), *samples)
    return Plan(fields.Fuse, message, batch, read, timeout, shared, link_by_state, check)
