"""Interpolate, slerp and integrate."""

from typing import Literal, TypeAlias

from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import OnInvalid, RotationsLike
from .._batches import Batch
from .._formats import Format, output_message
from .._plans import Plan, Reply, link_by_state
from .._results import Integration, Interpolation, RotationResult
from .._shared import fields
from .._stamps import TimeUnit
from ..v1 import series_pb2 as pb

SampleKind: TypeAlias = Literal["rate", "increment"]
Frame: TypeAlias = Literal["body", "world"]


def interpolate(
    times: ArrayLike,
    rotations: RotationsLike,
    at: ArrayLike,
    *,
    method: Literal["slerp", "cubic", "spline"] = "slerp",
    time_unit: TimeUnit = "s",
    outside: Literal["raise", "clamp", "extrapolate"] = "raise",
    max_gap: float | None = None,
    positions: ArrayLike | None = None,
    derivatives: bool = False,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.InterpolateRequest, pb.InterpolateResponse, Interpolation]:
    """Evaluate a timed sequence of rotations at other times.

    Args:
        times: The samples' stamps, never decreasing.
        rotations: The samples, in 2-D or 3-D.
        at: The query times, in any shape and order.
        method: "slerp" turns evenly between samples. "cubic" has a continuous angular
            velocity and no overshoot. "spline" has a continuous acceleration.
        outside: What a query before the first sample or after the last one gets.
        max_gap: Queries between samples more than this many seconds apart are GAP.
        positions: One for each sample, to be interpolated too.
        derivatives: Whether to return the angular velocity and acceleration.
        on_invalid: "raise" fails the call for a bad query; "flag" gives it NaN and INVALID.

    Returns:
        rotation: One for each query.
        position: With positions or poses, one for each query; or else None.
        angular_velocity: In the body frame, in rad/s; or None.
        angular_acceleration: In the body frame, in rad/s²; or None.
        status: EXTRAPOLATED, GAP, OVERSHOOT, NOT_CONVERGED for a spline that is not smooth,
            or AMBIGUOUS between samples a half turn apart.

    Example:
        >>> print(client.interpolate([0, 10], [0.0, 1.0], [2, 5], format="angle").rotation)
        [0.2 0.5]
    """
    field, out = fields.InterpolateRequest, fields.InterpolateResponse
    samples = arguments.rotations(rotations, field.rotations, format)
    keys, n = [arguments.times(times, field.times, time_unit), samples], samples.dimension
    if positions is not None:
        keys.append(arguments.vectors(positions, field.positions, n))
    arguments.sequence(*keys)
    message = arguments.request(
        pb.InterpolateRequest,
        method=arguments.choice(method, field.method),
        outside=arguments.choice(outside, field.outside),
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        max_gap=max_gap,
        derivatives=arguments.switch(derivatives, field.derivatives),
        output=output_message(output, format, samples.layout),
    )
    moves = positions is not None or samples.holds_poses

    def read(reply: Reply[pb.InterpolateResponse]) -> Interpolation:
        return Interpolation(
            reply.get(out.status),
            reply.rotations(out.rotation),
            reply.get(out.position, n) if moves else None,
            reply.get(out.angular_velocity, 3) if derivatives else None,
            reply.get(out.angular_acceleration, 3) if derivatives else None,
            _format=reply.format(out.rotation),
        )

    batch = Batch(n**2, arguments.times(at, field.at, time_unit, keys[0]))
    return Plan(fields.Interpolate, message, batch, read, timeout, keys)


def slerp(
    start: RotationsLike,
    end: RotationsLike,
    fraction: ArrayLike,
    *,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[pb.SlerpRequest, pb.SlerpResponse, RotationResult]:
    """Go part of the short way from one rotation to another. Batch shapes broadcast.

    Args:
        start: P, in any dimension.
        end: Q.
        fraction: t, which is 0 at the start and 1 at the end.

    Returns:
        rotation: P·(PᵀQ)ᵗ.
        status: AMBIGUOUS if the two are a half turn apart.

    Example:
        >>> print(client.slerp([0, 0, 0], [0, 0, 2], 0.25, format="rotvec").rotation)
        [0.  0.  0.5]
    """
    field, out = fields.SlerpRequest, fields.SlerpResponse
    given = arguments.rotations(start, field.start, format)
    others = (
        arguments.rotations(end, field.end, format),
        arguments.scalars(fraction, field.fraction),
    )
    batch = Batch(given.dimension**2, given, *others)
    message = arguments.request(
        pb.SlerpRequest,
        on_invalid=arguments.choice(on_invalid, field.on_invalid),
        output=output_message(output, format, given.layout),
    )
    return Plan(fields.Slerp, message, batch, lambda reply: reply.rotation_result(out), timeout)


def gyro_samples(
    times: ArrayLike, samples: ArrayLike, unit: TimeUnit
) -> tuple[arguments.Operand[pb.IntegrateRequest], ...]:
    field = fields.IntegrateRequest
    both = arguments.times(times, field.times, unit), arguments.vectors(samples, field.samples, 3)
    arguments.sequence(*both)
    return both


def integrate(
    times: ArrayLike,
    samples: ArrayLike,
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
) -> Plan[pb.IntegrateRequest, pb.IntegrateResponse, Integration]:
    """Turn gyro samples into attitudes, with coning correction.

    Args:
        times: The samples' stamps, strictly increasing.
        samples: Shape (m, 3).
        kind: A "rate" is in rad/s at its time. An "increment" is the angle vector over the
            interval that ends at its time.
        frame: The axes along which the samples are given.
        initial: The attitude at the first time. By default, the identity.
        state: That of an earlier result, to continue from. Give the other settings again.
        bias: Three numbers in rad/s, which are subtracted from the rate.
        max_gap: The attitude after a step of more than this many seconds is GAP.

    Returns:
        rotation: The attitude at each time, from the body's frame to the world's.
        segment: The number of GAP and AMBIGUOUS steps so far. Only attitudes of one segment
            are known relative to each other.
        state: A few bytes from which a later call continues. They may be stored.
        status: GAP after a dropout; AMBIGUOUS after a large step about a changing axis.

    Example:
        >>> print(client.integrate([0, 1, 2], [[0, 0, 0.1]] * 3, output="rotvec").rotation[-1])
        [0.  0.  0.2]
    """
    field, out = fields.IntegrateRequest, fields.IntegrateResponse
    stamps, rates = gyro_samples(times, samples, time_unit)
    shared = [] if initial is None else [arguments.rotations(initial, field.initial, format)]
    # Later pieces have no `initial` to take their layout from.
    layout = shared[0].layout if shared else None
    if bias is not None:
        shared.append(arguments.vectors(bias, field.bias, 3))
    message = arguments.request(
        pb.IntegrateRequest,
        kind=arguments.choice(kind, field.kind),
        frame=arguments.choice(frame, field.frame),
        state=arguments.state(state, field.state),
        max_gap=max_gap,
        output=output_message(output, format, layout) or (layout.header.format if layout else None),
    )

    def read(reply: Reply[pb.IntegrateResponse]) -> Integration:
        segment = reply.get(out.segment) if reply.has(out.segment) else None
        return Integration(
            reply.get(out.status),
            reply.rotations(out.rotation),
            reply.message.state,
            segment,
            _format=reply.format(out.rotation),
        )

    batch = Batch(9, stamps, rates)
    return Plan(fields.Integrate, message, batch, read, timeout, shared, link_by_state)
