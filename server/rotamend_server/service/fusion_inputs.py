"""Reads the settings, the samples and the GNSS fixes of Fuse. A fleet's have the same names."""

import math
from typing import Literal

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input
from rotamend.v1 import fusion_pb2 as pb

from ..core.foundations.items import Codes, Flags, are_all_ok, screened
from ..core.foundations.timeline import Times, refuse_where, screened_times
from ..core.fusion import screening
from ..core.fusion.samples import Fixes, Samples
from ..core.fusion.settings import MagCalibration, Settings
from ..kernels.foundations import codes
from .call import Call

_FIELD = fields.FuseRequest
_LARGEST_SPEED = 1e5  # m/s. Nothing that has a receiver is faster.
# A matrix of a calibration may change the unit, but not stretch one axis beyond another by more.
_LARGEST_CONDITION = 1e3


def settings(call: Call[pb.FuseRequest], is_nanoseconds: bool, smooth: bool) -> Settings:
    return Settings(
        call.choice(_FIELD.world, None),
        call.choice(_FIELD.motion, "free"),
        call.seconds_beside(_FIELD.max_gap, is_nanoseconds),
        smooth,
        _mag_calibration(call),
        _declination(call.message),
        call.message.acceleration,
    )


def _declination(message: pb.FuseRequest) -> float | None:
    if not message.HasField("declination"):
        return None
    if not abs(message.declination) <= math.pi:
        cause = f"is in radians, between −π and π; {message.declination:g} is not"
        raise invalid_input("bad_option", _FIELD.declination, cause)
    return message.declination


def _mag_calibration(call: Call[pb.FuseRequest]) -> MagCalibration | Literal["estimate"] | None:
    is_estimated = call.message.estimate_mag_calibration
    uncertainty = call.amount(_FIELD.mag_uncertainty)
    if not call.parcel.has(_FIELD.mag_offset):
        if call.parcel.has(_FIELD.mag_matrix) or uncertainty is not None:
            cause = "is required beside mag_matrix and mag_uncertainty"
            raise invalid_input("missing_argument", _FIELD.mag_offset, cause)
        return "estimate" if is_estimated else None
    if is_estimated:
        cause = "cannot go with estimate_mag_calibration"
        raise invalid_input("conflicting_arguments", _FIELD.mag_offset, cause)
    offset, matrix = call.numbers(_FIELD.mag_offset), call.numbers(_FIELD.mag_matrix)
    matrix = matrix if call.parcel.has(_FIELD.mag_matrix) else np.eye(3).ravel()
    for field, values, size in (_FIELD.mag_offset, offset, 3), (_FIELD.mag_matrix, matrix, 9):
        if len(values) != size:
            raise invalid_input("wrong_shape", field, f"has {len(values)} numbers, and not {size}")
        call.check(field, screened(values, screening.LARGEST_FIELD)[1], strict=True)
    largest, _, least = np.linalg.svd(matrix := matrix.reshape(3, 3), compute_uv=False)
    if not largest < _LARGEST_CONDITION * least:
        raise invalid_input("bad_option", _FIELD.mag_matrix, "is singular, or nearly")
    return MagCalibration(offset, matrix, min(uncertainty or 0.0, math.pi))


def samples(call: Call[pb.FuseRequest], clock: Times) -> Samples:
    times = call.times(_FIELD.times, clock)
    gyro, accel, mag = (call.numbers(each, 3) for each in (_FIELD.gyro, _FIELD.accel, _FIELD.mag))
    call.same_length({_FIELD.times: times, _FIELD.gyro: gyro, _FIELD.accel: accel})
    if len(mag):
        call.same_length({_FIELD.times: times, _FIELD.mag: mag})
    return Samples(times, gyro, accel, mag)


def validity(call: Call[pb.FuseRequest], given: Samples) -> Flags | None:
    """None if all are valid."""
    if (faults := screening.faults(given)) is None:
        return None
    for name, status in zip(
        (_FIELD.times, _FIELD.gyro, _FIELD.accel, _FIELD.mag), faults, strict=True
    ):
        call.check(name, status)
    verdict = call.verdict(len(given.times))
    return None if are_all_ok(verdict) else verdict == codes.OK


def has_gnss(call: Call[pb.FuseRequest]) -> bool:
    return any(map(call.parcel.has, (_FIELD.gnss_times, _FIELD.gnss_velocity, _FIELD.gnss_sigma)))


def fixes(call: Call[pb.FuseRequest], clock: Times) -> tuple[Fixes, Flags]:
    """All rows, and which to use: not those that are no fix, or are invalid and to be flagged."""
    times, velocity = call.times(_FIELD.gnss_times, clock), call.numbers(_FIELD.gnss_velocity, 3)
    count = call.same_length({_FIELD.gnss_times: times, _FIELD.gnss_velocity: velocity})
    values, sigma = np.zeros((count, 4)), call.numbers(_FIELD.gnss_sigma)
    if len(sigma) > 1:
        call.same_length({_FIELD.gnss_times: times, _FIELD.gnss_sigma: sigma})
    values[:, :3], values[:, 3] = velocity, sigma if len(sigma) else 0.0
    known = np.where(np.isnan(values), 0.0, values)
    is_negative = known[:, 3] < 0
    if not call.flags_invalid:
        refuse_where(is_negative, "bad_option", "gnss_sigma", "is negative")
    values[:, 3] = known[:, 3]
    # A receiver without a fix says so by a NaN, or by a sigma beyond any use.
    is_used = ~np.isnan(values[:, :2]).any(axis=1) & (values[:, 3] < _LARGEST_SPEED) & ~is_negative
    faults: dict[str, Codes] = {
        _FIELD.gnss_times: screened_times(times)[1],
        _FIELD.gnss_velocity: screened(np.ascontiguousarray(known[:, :3]), _LARGEST_SPEED)[1],
    }
    for field, status in faults.items():
        if call.flags_invalid:
            is_used &= status == codes.OK
        else:
            call.check(field, status)  # type: ignore[arg-type]
    return Fixes(times, values), is_used
