"""The bytes with which a later call continues an earlier one.

Users store them, so every version must stay readable. All are little-endian:

    4 bytes   "RMRP" (repair) or "RMIN" (integration)
    uint8     version: 1
    payload   repair: the last quaternion, 4 float64 in xyzw order, or zeros
              integration: uint8 kind (0 rate, 1 increment), uint8 frame (0 body, 1 world),
                uint8 clock (0 not started, 1 float64 seconds, 2 int64 nanoseconds), 8 bytes of
                time, then float64: attitude (xyzw), last sample (xyz), seconds before that sample
    uint32    CRC-32 of all that precedes it
"""

import struct
import zlib

import numpy as np

from rotamend import InvalidInputError

from ..core.integration import Settings, State
from ..core.items import Array

_VERSION = 1
_REPAIR, _INTEGRATION = b"RMRP", b"RMIN"
_QUATERNION = struct.Struct("<4d")
_INTEGRATOR = struct.Struct("<BBB8s8d")
_KINDS, _FRAMES, _CLOCKS = ("rate", "increment"), ("body", "world"), ("<f8", "<f8", "<i8")


def _seal(magic: bytes, payload: bytes) -> bytes:
    data = magic + bytes([_VERSION]) + payload
    return data + zlib.crc32(data).to_bytes(4, "little")


def _payload(magic: bytes, data: bytes, layout: struct.Struct) -> bytes:
    if len(data) < 9 or not data.startswith(magic):
        raise InvalidInputError("state", "is not a state that this operation returned")
    if data[4] > _VERSION:
        raise InvalidInputError(
            "state", f"has version {data[4]}, from a newer Rotamend than this one"
        )
    if len(data) != layout.size + 9 or data != _seal(magic, data[5:-4]):
        raise _damaged()
    return data[5:-4]


def _damaged() -> InvalidInputError:
    return InvalidInputError("state", "is damaged")


def write_repair(quaternion: Array) -> bytes:
    return _seal(_REPAIR, _QUATERNION.pack(*quaternion))


def read_repair(data: bytes) -> Array:
    return (
        np.array(_QUATERNION.unpack(_payload(_REPAIR, data, _QUATERNION))) if data else np.zeros(4)
    )


def write_integration(state: State, settings: Settings) -> bytes:
    clock = len(state.time) * (2 if state.time.dtype == np.int64 else 1)
    codes = _KINDS.index(settings.kind), _FRAMES.index(settings.frame), clock
    time = state.time.astype(_CLOCKS[clock]).tobytes()
    return _seal(
        _INTEGRATION, _INTEGRATOR.pack(*codes, time, *state.attitude, *state.sample, state.span)
    )


def read_integration(data: bytes, settings: Settings) -> State:
    kind, frame, clock, stamp, *numbers = _INTEGRATOR.unpack(
        _payload(_INTEGRATION, data, _INTEGRATOR)
    )
    if kind > 1 or frame > 1 or clock > 2:
        raise _damaged()
    time, values = np.frombuffer(stamp, _CLOCKS[clock])[: min(clock, 1)].copy(), np.array(numbers)
    if not (np.isfinite([*values, *time]).all() and abs(np.linalg.norm(values[:4]) - 1) < 1e-9):
        raise _damaged()
    if (_KINDS[kind], _FRAMES[frame]) != (settings.kind, settings.frame):
        cause = f"is from kind {_KINDS[kind]!r} in frame {_FRAMES[frame]!r}; give the same again"
        raise InvalidInputError("state", cause)
    return State(values[:4], time, values[4:7], float(values[7]))
