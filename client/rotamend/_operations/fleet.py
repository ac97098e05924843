"""A fleet of IMUs on one stream."""

from .. import _arguments as arguments
from .._arguments import OnInvalid, RotationsLike
from .._fleets.plans import FleetPlans, States
from .._formats import Format
from .._shared.transport import checked_timeout
from .._shared.wire import Parcel, decode, encode
from .._stamps import TimeUnit, read_stamps
from ..v1 import fleet_pb2 as pb
from .fusion import MagCalibrationLike, Motion, World, filter_settings


def fleet(
    *,
    world: World,
    states: States | None = None,
    motion: Motion = "free",
    mag_calibration: MagCalibrationLike | None = None,
    declination: float | None = None,
    acceleration: bool = False,
    initial: RotationsLike | None = None,
    time_unit: TimeUnit = "s",
    max_gap: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "flag",
    timeout: float | None = None,
) -> FleetPlans:
    """Open a stream that estimates the attitudes of many live IMUs, with a filter for each.

    After a lost connection, a call resumes on any replica until its `timeout` runs out.

    Args:
        world: "enu" for east, north, up, or "ned" for north, east, down.
        states: The state of each device that goes on from an earlier fleet or result.
        motion: "vehicle" for sustained acceleration, as in a car.
        mag_calibration: As in `fuse`, for all devices. Without it, each keeps its state's.
        declination: In radians, east positive, for all devices. Without it, likewise.
        acceleration: Whether to return the acceleration too.
        initial: The first attitude of a device without a state. By default, it is found.
        max_gap: The sample after a step of more than this many seconds is GAP.
        on_invalid: "flag" gives a sample that is not finite NaN and INVALID; "raise" fails the
            whole `send` for it.
        timeout: Seconds for each call of the fleet, in place of the client's own.

    Returns:
        send: Takes `devices`, `times`, `gyro`, `accel`, and perhaps `mag` and GNSS fixes.
            It returns what `fuse` does, in the order of the samples.
        states: Gives each device's state.
        join: Takes more `states`.
        drop: Forgets some `devices`.
        close: Ends the stream, as leaving a `with` block does.

    Example:
        >>> gyro, accel = np.zeros((3, 3)), [[0, 0, 9.81], [0, 9.81, 0], [0, 9.81, 0]]
        >>> with client.fleet(world="enu", output="rotvec") as fleet:
        ...     fit = fleet.send(["flat", "upright", "upright"], [5, 7, 7], gyro, accel)
        >>> print(fit.status, np.degrees(fit.rotation[:2, 0]).round())
        [CONVERGING, CONVERGING, SKIPPED] [ 0. 90.]
    """
    read_stamps([], "times", time_unit)
    values, arrays = filter_settings(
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
    message = arguments.request(pb.FleetSettings, nanoseconds=time_unit == "ns", **values)
    # A copy, as the settings are sent again long after the caller has let go of its arrays.
    data = encode(Parcel(message, {each.field: each.part() for each in arrays}))
    timeout = None if timeout is None else checked_timeout(timeout)
    return FleetPlans(decode(pb.FleetSettings, data), states, timeout)
