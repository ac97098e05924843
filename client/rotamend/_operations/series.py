"""Operations on timed sequences."""

from dataclasses import replace
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as arguments
from .._arguments import OnInvalid, RotationsLike
from .._batches import Batch
from .._errors import InvalidInputError, refuse_ignored
from .._exchange import Plan, Reply
from .._formats import Format, output_message
from .._results import Calibration, Integration, Interpolation, RotationResult, diagnoses
from .._stamps import TimeUnit
from .._wire import Parcel
from ..v1 import calibration_pb2
from ..v1 import series_pb2 as pb
from .algebra import read_rotations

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
) -> Plan[Interpolation]:
    """Evaluate a timed sequence at the times `at`, which may have any shape and order.

    "cubic" has continuous angular velocity and no overshoot; "spline" has continuous acceleration.
    `max_gap` is in seconds, whatever the `time_unit`. `on_invalid` applies to the queries.
    """
    samples = arguments.rotations(rotations, "rotations", format)
    keys, n = (
        {"times": arguments.times(times, "times", time_unit), "rotations": samples},
        samples.dimension,
    )
    if positions is not None:
        keys["positions"] = arguments.vectors(positions, "positions", n)
    arguments.sequence(**keys)
    message = arguments.settings(
        pb.InterpolateRequest,
        {"method": method, "outside": outside, "on_invalid": on_invalid},
        max_gap=max_gap,
        derivatives=arguments.switch(derivatives, "derivatives"),
        output=output_message(output, format, samples.layout),
    )
    moves = positions is not None or samples.holds_poses

    def read(reply: Reply) -> Interpolation:
        return Interpolation(
            reply.get("status"),
            reply.rotations(),
            reply.get("position", n) if moves else None,
            reply.get("angular_velocity", 3) if derivatives else None,
            reply.get("angular_acceleration", 3) if derivatives else None,
        )

    batch = Batch(n**2, at=arguments.times(at, "at", time_unit, keys["times"]))
    return Plan("Interpolate", message, batch, read, timeout, _whole(keys))


def _whole(operands: dict[str, arguments.Operand]) -> dict[str, Any]:
    return {field: operand.part() for field, operand in operands.items()}


def slerp(
    start: RotationsLike,
    end: RotationsLike,
    fraction: ArrayLike,
    *,
    format: Format = "matrix",
    output: Format | None = None,
    on_invalid: OnInvalid = "raise",
    timeout: float | None = None,
) -> Plan[RotationResult]:
    """P·(PᵀQ)ᵗ: the `fraction` t of the short way from `start` to `end`. Batch shapes broadcast."""
    given = arguments.rotations(start, "start", format)
    batch = Batch(
        given.dimension**2,
        start=given,
        end=arguments.rotations(end, "end", format),
        fraction=arguments.scalars(fraction, "fraction"),
    )
    message = arguments.settings(
        pb.SlerpRequest,
        {"on_invalid": on_invalid},
        output=output_message(output, format, given.layout),
    )
    return Plan("Slerp", message, batch, read_rotations, timeout)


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
) -> Plan[Integration]:
    """The attitude at each time, from gyro `samples` of shape (m, 3), with coning correction.

    A "rate" is in rad/s at its time; an "increment" is the angle vector over the interval that ends
    at its time. Start from `initial` (by default the identity), or continue from the `state` of an
    earlier result, giving the settings again. `bias` is in rad/s and `max_gap` in seconds.
    """
    stamps, rates = (
        arguments.times(times, "times", time_unit),
        arguments.vectors(samples, "samples", 3),
    )
    arguments.sequence(times=stamps, samples=rates)
    shared = {}
    if initial is not None:
        shared["initial"] = arguments.rotations(initial, "initial", format)
    if bias is not None:
        shared["bias"] = arguments.vectors(bias, "bias", 3)
    if state is not None and not (isinstance(state, bytes | bytearray | memoryview) and len(state)):
        raise InvalidInputError("state", "must be the bytes of an earlier result's state")
    # Later pieces have no `initial` to take their layout from.
    layout = shared["initial"].layout if initial is not None else None
    wanted = output_message(output, format, layout) or (layout and layout.header.format)
    message = arguments.settings(
        pb.IntegrateRequest,
        {"kind": kind, "frame": frame},
        state=state and bytes(state),
        max_gap=max_gap,
        output=wanted,
    )

    def link(request: Parcel[Any], start: int, stop: int, previous: Any) -> None:
        if previous:
            request.message.state = previous.state
            request.parts.pop("initial", None)

    def read(reply: Reply) -> Integration:
        segment = reply.get("segment") if reply.has("segment") else None
        return Integration(reply.get("status"), reply.rotations(), reply.message.state, segment)

    batch = Batch(9, times=stamps, samples=rates)
    return Plan("Integrate", message, batch, read, timeout, _whole(shared), link)


def calibrate(
    times_a: ArrayLike,
    rotations_a: RotationsLike,
    times_b: ArrayLike,
    rotations_b: RotationsLike,
    *,
    time_unit: TimeUnit = "s",
    max_offset: float = 1.0,
    max_uncertainty: float | None = None,
    format: Format = "matrix",
    output: Format | None = None,
    timeout: float | None = None,
) -> Plan[Calibration]:
    """Solve R_a(t + time_offset)·X = W·R_b(t) for two rigidly joined orientation sensors.

    The offset is sought within ±`max_offset` seconds, whatever the `time_unit`; zero fixes it.
    A fit whose `uncertainty` passes `max_uncertainty` (in radians; by default 20°) is AMBIGUOUS.
    """
    streams: dict[str, arguments.Operand] = {}
    for side, stamps, values in (("a", times_a, rotations_a), ("b", times_b, rotations_b)):
        stream = {
            f"times_{side}": arguments.times(stamps, f"times_{side}", time_unit),
            f"rotations_{side}": arguments.rotations(values, f"rotations_{side}", format),
        }
        arguments.sequence(**stream)
        streams |= stream
    message = arguments.settings(
        calibration_pb2.CalibrateRequest,
        {},
        max_offset=max_offset,
        max_uncertainty=max_uncertainty,
        output=output_message(output, format, streams["rotations_a"].layout),
    )

    def read(reply: Reply) -> Calibration:
        found = reply.message
        status: Any = np.uint8(found.status)
        fit = Calibration(
            status,
            reply.rotations(),
            reply.rotations("world_rotation"),
            np.float64(found.time_offset),
            np.float64(found.rms_error),
            reply.get("weak_axis", 3),
            reply.get("covariance", 3, 3),
        )
        if not found.HasField("uncertainty"):
            refuse_ignored(max_uncertainty=max_uncertainty)
            return fit
        has_offset = found.HasField("suggested_offset")
        return replace(
            fit,
            uncertainty=np.float64(found.uncertainty),
            inliers=reply.flat("inliers"),
            diagnosis=str(diagnoses(found.diagnosis)),
            suggested_offset=np.float64(found.suggested_offset) if has_offset else None,
        )

    return Plan("Calibrate", message, Batch(1), read, timeout, _whole(streams))
