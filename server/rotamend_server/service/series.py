"""Operations on timed sequences."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rotamend import InvalidInputError
from rotamend._wire import Parcel
from rotamend.v1 import calibration_pb2
from rotamend.v1 import series_pb2 as pb

from ..core.algebra import operations
from ..core.algebra.formats import Format
from ..core.calibration import estimate
from ..core.foundations.items import all_ok
from ..core.foundations.timeline import describe_span
from ..core.series import integration
from ..core.series.interpolation import Curve
from . import states
from .algebra import path_work
from .call import Call
from .formats import header
from .request import broadcast_length, require_dimension, same_dimension, same_length

# Estimates in nanoseconds, and in bytes, for the limits.
_KEY_WORK, _KEY_BYTES = 5000, 800
_SEARCH_WORK, _PAIR_WORK = 7_000_000_000, 20_000
# Eleven days; or a millisecond, by a caller who took the unit to be that of the stamps.
_IMPLAUSIBLE_SECONDS = 1e6


def _seconds(call: Call[Any], field: str, times_field: str) -> float | None:
    value = call.amount(field)
    in_nanoseconds = len(call.parcel.child(times_field).array("nanoseconds"))
    if value and in_nanoseconds and _IMPLAUSIBLE_SECONDS <= value < math.inf:
        raise InvalidInputError(field, f"is in seconds, also beside nanoseconds; {value:g} is not")
    return value


def _along_path(form: Format) -> Format:
    return replace(form, keep_signs=True) if form.is_quaternion else form


def interpolate(call: Call[pb.InterpolateRequest]) -> Parcel[Any]:
    given, times = call.stored("rotations"), call.times("times")
    require_dimension(given, 2, 3)
    method, outside = call.choice("method", "slerp"), call.choice("outside", "raise")
    at, output = call.times("at", times), _along_path(call.output(given.format))
    positions, derivatives = call.numbers("positions", output.dimension), call.message.derivatives
    keys = same_length(
        times=times, rotations=given, **({"positions": positions} if len(positions) else {})
    )
    if len(positions) and given.format.is_pose:
        raise InvalidInputError("positions", "cannot go with poses, which hold their own")
    reply = len(at) * 24 * (1 + 2 * derivatives)
    call.admit(len(at), output, reply=reply, work=keys * _KEY_WORK, scratch=keys * _KEY_BYTES)

    times, samples = (
        call.usable_times("times", times, strict=True),
        call.rotations(given, strict=True),
    )
    if len(positions):
        samples.translations = call.finite("positions", positions, strict=True)
    curve = Curve(times, samples, method, outside, _seconds(call, "max_gap", "times"))
    found = curve.at(call.usable_times("at", at), derivatives=derivatives)
    call.check("at", found.status, lambda _: {"span": describe_span(times)})
    return call.rotation_reply(
        pb.InterpolateResponse(),
        found.rotation,
        output,
        found.status,
        position=found.rotation.translations,
        angular_velocity=found.angular_velocity,
        angular_acceleration=found.angular_acceleration,
    )


def slerp(call: Call[pb.SlerpRequest]) -> Parcel[Any]:
    start, end, fractions = call.stored("start"), call.stored("end"), call.numbers("fraction")
    same_dimension(start, end)
    count, output = (
        broadcast_length(start=start, end=end, fraction=fractions),
        call.output(start.format),
    )
    call.admit(count, output, work=path_work(max(len(start), len(end)), output.dimension))
    rotations, status = operations.slerp(
        call.rotations(start), call.rotations(end), call.finite("fraction", fractions)
    )
    return call.rotation_reply(pb.SlerpResponse(), rotations, _along_path(output), status)


def integrate(call: Call[pb.IntegrateRequest]) -> Parcel[Any]:
    bias = call.numbers("bias", 3)
    if len(bias) > 1 or not np.isfinite(bias).all():
        raise InvalidInputError("bias", "must be three finite numbers")
    kind, frame = call.choice("kind", "rate"), call.choice("frame", "body")
    settings = integration.Settings(
        kind,
        frame,
        bias[0] if len(bias) else np.zeros(3),
        _seconds(call, "max_gap", "times"),
    )
    state, like = _starting_state(call, settings)
    times, samples, output = (
        call.times("times", state.time),
        call.numbers("samples", 3),
        call.output(like),
    )
    call.admit(same_length(times=times, samples=samples), output, reply=4 * len(times))
    found = integration.integrate(
        call.usable_times("times", times), call.finite("samples", samples), settings, state
    )
    message = pb.IntegrateResponse(state=states.write_integration(found.state, settings))
    reply = call.rotation_reply(message, found.rotation, _along_path(output), found.status)
    reply.parts["segment"] = found.segment
    return reply


def _starting_state(
    call: Call[pb.IntegrateRequest], settings: integration.Settings
) -> tuple[integration.State, Format]:
    attitude, like = np.array([0.0, 0.0, 0.0, 1.0]), Format("matrix")
    if "initial" in call.parcel.parts:
        if call.message.state:
            raise InvalidInputError("initial", "cannot go with a state, which holds the attitude")
        initial = call.stored("initial")
        require_dimension(initial, 3)
        if len(initial) != 1:
            raise InvalidInputError("initial", f"must be one rotation, not {len(initial)}")
        attitude, like = call.rotations(initial).quaternions[0], initial.format
    if call.message.state:
        return states.read_integration(call.message.state, settings), like
    return integration.State(attitude, np.empty(0), np.zeros(3)), like


def calibrate(call: Call[calibration_pb2.CalibrateRequest]) -> Parcel[Any]:
    a, b, times_a = call.stored("rotations_a"), call.stored("rotations_b"), call.times("times_a")
    times_b, max_offset = call.times("times_b", times_a), _seconds(call, "max_offset", "times_a")
    if max_offset == math.inf:
        raise InvalidInputError("max_offset", "must be finite")
    require_dimension(a, 3)
    require_dimension(b, 3)
    rows = same_length(times_a=times_a, rotations_a=a) + same_length(times_b=times_b, rotations_b=b)
    output = call.output(a.format)
    call.admit(
        2, output, reply=len(b), work=_SEARCH_WORK + rows * _PAIR_WORK, scratch=rows * _KEY_BYTES
    )
    found = estimate.calibrate(
        call.usable_times("times_a", times_a),
        call.rotations(a),
        call.usable_times("times_b", times_b),
        call.rotations(b),
        1.0 if max_offset is None else max_offset,
        call.amount("max_uncertainty"),
    )
    parts: dict[str, Any] = {
        "weak_axis": found.weak_axis,
        "covariance": found.covariance,
        "inliers": found.inliers,
    }
    for field, rotation in (("rotation", found.rotation), ("world_rotation", found.world_rotation)):
        parts[field] = Parcel(
            header(output), {"values": call.write(rotation, output, all_ok(1))[0]}
        )
    status: Any = found.status
    message = calibration_pb2.CalibrateResponse(
        time_offset=found.time_offset,
        rms_error=found.rms_error,
        status=status,
        uncertainty=found.uncertainty,
        diagnosis=found.diagnosis and f"DIAGNOSIS_{found.diagnosis.upper()}",
        suggested_offset=found.suggested_offset,
    )
    return Parcel(message, parts)
