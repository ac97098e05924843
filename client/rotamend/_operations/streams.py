"""Live feeds."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import OnInvalid, Operand, RotationsLike
from .._feeds import Feed, Sample
from .._formats import Format
from .._plans import Plan, Result
from .._results import Fusion, Integration, Repair
from .._shared import fields
from .._stamps import TimeUnit
from .fusion import MagCalibrationLike, Motion, World, fuse, imu_samples
from .projection import RepairMethod, repair
from .series import Frame, SampleKind, gyro_samples, integrate

_Operation = Callable[..., Plan[Any, Any, Result]]


def integrator(
    *,
    kind: SampleKind = "rate",
    frame: Frame = "body",
    initial: RotationsLike | None = None,
    state: bytes | None = None,
    bias: ArrayLike | None = None,
    time_unit: TimeUnit = "s",
    max_gap: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    timeout: float | None = None,
) -> Feed[Integration]:
    """Open a stream that integrates a live gyro feed.

    After a lost connection, `send` resumes from the last state until its `timeout` runs out.

    Args:
        kind: A "rate" is in rad/s at its time. An "increment" is the angle vector over the
            interval that ends at its time.
        frame: The axes along which the samples are given.
        initial: The attitude at the first time. By default, the identity.
        state: That of an earlier feed or result, to continue from.
        bias: Three numbers in rad/s, which are subtracted from the rate.
        max_gap: The attitude after a step of more than this many seconds is GAP.
        timeout: Seconds for each `send`, in place of the client's own.

    Returns:
        send: Takes `times` and `samples`, and returns what `integrate` does.
        submit: The same, but it returns a future at once.
        state: Where the last good message ended.
        close: Ends the stream, as leaving a `with` block does.

    Example:
        >>> with client.integrator(output="rotvec") as imu:
        ...     for t in (0, 1, 2):
        ...         attitude = imu.send(t, [0, 0, 0.1]).rotation
        >>> print(attitude)
        [0.  0.  0.2]
    """
    operation: _Operation[Integration] = partial(integrate, **locals())
    operation([], [])  # A mistake in the settings should not wait for the first message.
    return Feed(operation, partial(gyro_samples, unit=time_unit), state)


def fuser(
    *,
    world: World,
    motion: Motion = "free",
    mag_calibration: MagCalibrationLike | None = None,
    declination: float | None = None,
    acceleration: bool = False,
    initial: RotationsLike | None = None,
    state: bytes | None = None,
    time_unit: TimeUnit = "s",
    max_gap: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Feed[Fusion]:
    """Open a stream that estimates the attitude from a live IMU.

    After a lost connection, `send` resumes from the last state until its `timeout` runs out.

    Args:
        world: "enu" for east, north, up, or "ned" for north, east, down.
        motion: "vehicle" for sustained acceleration, as in a car.
        mag_calibration: As in `fuse`.
        declination: In radians, east positive. It turns a compass's heading to true north.
        acceleration: Whether to return the acceleration too.
        initial: The attitude at the first time. By default, it is found from the sensors.
        state: That of an earlier feed or result, to continue from.
        max_gap: The sample after a step of more than this many seconds is GAP.
        timeout: Seconds for each `send`, in place of the client's own.

    Returns:
        send: Takes `times`, `gyro`, `accel`, and perhaps `mag` and the GNSS fixes that have
            come since the last call. It returns what `fuse` does.
        submit: The same, but it returns a future at once.
        state: Where the last good message ended.
        close: Ends the stream, as leaving a `with` block does.

    Example:
        >>> with client.fuser(world="enu", output="rotvec") as imu:
        ...     for k in range(100):
        ...         attitude = imu.send(k / 100, [0, 0, 0], [0, 9.81, 0]).rotation
        >>> print(np.degrees(attitude[0]).round())
        90.0
    """
    settings: _Operation[Fusion] = partial(fuse, **locals())

    def operation(*sample: Operand[Any]) -> Plan[Any, Any, Fusion]:
        # The arguments of `fuse` are named as their fields are.
        return settings(**{each.field: each for each in sample})

    settings([], [], [])
    return Feed(operation, partial(imu_samples, unit=time_unit), state)


def repairer(
    *,
    method: RepairMethod = "closest",
    tolerance: float | None = None,
    max_drift: float = 0.5,
    continuous: bool = False,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Feed[Repair]:
    """Open a stream that repairs a live feed.

    Args:
        method: How matrices are repaired. Quaternions are always normalised.
        tolerance: Items with no more drift come back bit for bit. By default, rounding.
        max_drift: Items with more drift are invalid.
        continuous: Whether to remove sign flips from quaternions, also across messages.
        timeout: Seconds for each `send`, in place of the client's own.

    Returns:
        send: Takes `rotations`, and returns what `repair` does.
        submit: The same, but it returns a future at once.
        close: Ends the stream, as leaving a `with` block does.

    Example:
        >>> with client.repairer(format="quat_xyzw", continuous=True) as feed:
        ...     print([float(feed.send([0, 0, 0, w]).rotation[3]) for w in (1.01, -0.99)])
        [1.0, 1.0]
    """
    operation: _Operation[Repair] = partial(repair, **locals())
    operation([])

    def read(rotations: RotationsLike) -> Sample:
        return (arguments.rotations(rotations, fields.RepairRequest.rotations, format),)

    return Feed(operation, read)
