"""Smooth."""

from typing import Any

from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import OnInvalid, Operand, RotationsLike
from .._arrays import real_array
from .._batches import Batch
from .._formats import Format, output_message
from .._plans import Plan, Reply
from .._results import Smoothing
from .._shared import fields
from .._stamps import TimeUnit
from ..v1 import smoothing_pb2 as pb


def _symmetry(value: Any, format: Format) -> Operand[pb.SmoothRequest]:
    field = fields.SmoothRequest
    first = value[0] if isinstance(value, list | tuple) and value else value
    if not hasattr(first, "as_quat"):
        value = real_array(value, field.symmetry)
        if value.shape == (3,):
            return arguments.vectors(value, field.symmetry_axis, 3)
        if value.shape[1:] == (3, 3):
            format = "matrix"
    return arguments.rotations(value, field.symmetry, format)


def smooth(
    times: ArrayLike,
    rotations: RotationsLike,
    *,
    positions: ArrayLike | None = None,
    at: ArrayLike | None = None,
    symmetry: RotationsLike | None = None,
    noise: float | None = None,
    bandwidth: float | None = None,
    time_unit: TimeUnit = "s",
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.SmoothRequest, pb.SmoothResponse, Smoothing]:
    """Repair a noisy track: drop its glitches, and smooth the rest. It needs no setting.

    Args:
        times: The samples' stamps, never decreasing. They may be uneven, and have gaps.
        rotations: The samples, in 3-D. A row with a NaN is missing.
        positions: One for each sample, to be smoothed too.
        at: The query times, in any shape and order. By default, `times`.
        symmetry: The body's rotations g for which R·g looks like R, as `format` says or as a
            stack of matrices. Or three numbers: an axis about which any turn looks alike.
        noise: In radians about each axis. By default, it is found along the track.
        bandwidth: In hertz: the frequency of which half is kept. By default, likewise.
        on_invalid: "raise" fails the call for a sample that is no rotation, or for a bad
            query; "flag" takes such a sample as missing, and gives such a query INVALID.

    Returns:
        rotation: One for each query.
        angular_velocity: In the body frame, in rad/s.
        position: With positions or poses, one for each query; or else None.
        velocity: The same, for each second.
        inliers: For each sample, whether it was kept.
        uncertainty: The error stays under this angle 95% of the time, but for a large bias.
        noise: Its median along the track.
        bandwidth: Likewise.
        status: AMBIGUOUS where other poses than the kept ones may be right, GAP far from any
            kept sample, and EXTRAPOLATED beyond them, where the nearest pose is held.

    Example:
        >>> times = np.arange(50) / 10
        >>> turns = np.outer(times, [0, 0, 0.5])
        >>> turns[20:24, 0] = 1
        >>> fit = client.smooth(times, turns, format="rotvec")
        >>> print(np.flatnonzero(~fit.inliers), fit.angular_velocity[22, 2].round(4))
        [20 21 22 23] 0.5
    """
    field, out = fields.SmoothRequest, fields.SmoothResponse
    samples = arguments.rotations(rotations, field.rotations, format)
    given = [queries := arguments.times(times, field.times, time_unit), samples]
    if positions is not None:
        given.append(arguments.vectors(positions, field.positions, 3))
    arguments.sequence(*given)
    if at is not None:
        given.append(queries := arguments.times(at, field.at, time_unit, given[0]))
    if symmetry is not None:
        given.append(_symmetry(symmetry, format))
    message = arguments.request(
        pb.SmoothRequest,
        noise=noise,
        bandwidth=bandwidth,
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        output=output_message(output, format, samples.layout),
    )
    moves = positions is not None or samples.holds_poses

    def read(reply: Reply[pb.SmoothResponse]) -> Smoothing:
        reply.shape = queries.shape
        return Smoothing(
            reply.get(out.status),
            reply.rotations(out.rotation),
            reply.get(out.angular_velocity, 3),
            reply.get(out.position, 3) if moves else None,
            reply.get(out.velocity, 3) if moves else None,
            reply.flat(out.inliers),
            reply.get(out.uncertainty),
            reply.message.noise,
            reply.message.bandwidth,
            _format=reply.format(out.rotation),
        )

    return Plan(fields.Smooth, message, Batch(1), read, timeout, given)
