"""The bytes with which a later call continues an earlier one.

Users store them, so every version must stay readable. All are little-endian:

    4 bytes   "RMRP" (repair) or "RMIN" (integration)
    uint8     version: 1, or for integration 2
    payload   repair: the last quaternion, 4 float64 in xyzw order, or zeros
              integration 1: uint8 kind (0 rate, 1 increment), uint8 frame (0 body, 1 world),
                uint8 clock (0 not started, 1 float64 seconds, 2 int64 nanoseconds), 8 bytes of
                time, then float64: attitude (xyzw), last sample (xyz), seconds before that sample
              integration 2: the same, and uint32 segment. After a leap, both again, as they were
                before it.
    uint32    CRC-32 of all that precedes it

The oldest version that can hold a state is written, so that old replicas can read most of them.
"""

import math
import struct
import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rotamend import InvalidInputError
from rotamend._shared import fields
from rotamend._shared.errors import invalid_input

from ..core.series.integration import Settings, State

_FIELD = fields.IntegrateRequest.state
_REPAIR, _INTEGRATION = b"RMRP", b"RMIN"
# The size of the longest state, and the nanoseconds to write one.
LONGEST_BYTES, WRITING_WORK = 170, 20_000
_QUATERNION = struct.Struct("<4d")
_INTEGRATOR, _SEGMENT = struct.Struct("<BBB8s8d"), struct.Struct("<I")
_RECORD_SIZE = _INTEGRATOR.size + _SEGMENT.size
_KINDS, _FRAMES, _CLOCKS = ("rate", "increment"), ("body", "world"), ("<d", "<d", "<q")
# For each version, the sizes that its payload can have.
_SIZES: dict[bytes, dict[int, tuple[int, ...]]] = {
    _REPAIR: {1: (_QUATERNION.size,)},
    _INTEGRATION: {1: (_INTEGRATOR.size,), 2: (_RECORD_SIZE, 2 * _RECORD_SIZE)},
}
# A stored attitude's length is 1 to rounding; one that is further off than this was tampered with.
_LENGTH_TOLERANCE = 1e-9


def _seal(magic: bytes, version: int, payload: bytes) -> bytes:
    data = magic + bytes([version]) + payload
    return data + zlib.crc32(data).to_bytes(4, "little")


def _payload(magic: bytes, data: bytes) -> bytes:
    if len(data) < 9 or not data.startswith(magic):
        raise invalid_input("bad_state", _FIELD, "is not a state that this operation returned")
    version, payload = data[4], data[5:-4]
    if version > max(_SIZES[magic]):
        cause = f"has version {version}, from a newer Rotamend than this one"
        raise invalid_input("state_too_new", _FIELD, cause)
    if len(payload) not in _SIZES[magic].get(version, ()) or data != _seal(magic, version, payload):
        raise _damaged()
    return payload


def _damaged() -> InvalidInputError:
    return invalid_input("bad_state", _FIELD, "is damaged")


def write_repair(quaternion: Sequence[float]) -> bytes:
    return _seal(_REPAIR, 1, _QUATERNION.pack(*quaternion))


def read_repair(data: bytes) -> tuple[float, ...]:
    return _QUATERNION.unpack(_payload(_REPAIR, data)) if data else (0.0,) * 4


def write_integration(state: State, settings: Settings) -> bytes:
    if not (state.segment or state.before_leap):
        return _seal(_INTEGRATION, 1, _pack(state, settings))
    records = (
        _pack(each, settings) + _SEGMENT.pack(each.segment)
        for each in (state, state.before_leap)
        if each
    )
    return _seal(_INTEGRATION, 2, b"".join(records))


def _pack(state: State, settings: Settings) -> bytes:
    clock = len(state.time) * (2 if state.time.dtype.kind == "i" else 1)
    codes = _KINDS.index(settings.kind), _FRAMES.index(settings.frame), clock
    time = struct.pack(_CLOCKS[clock], state.time.item()) if clock else b""
    numbers = *state.attitude.tolist(), *state.sample.tolist(), state.span
    return _INTEGRATOR.pack(*codes, time, *numbers)


def read_integration(data: bytes, settings: Settings) -> State:
    payload = _payload(_INTEGRATION, data)
    state = _unpack(payload[:_RECORD_SIZE], settings)
    if len(payload) <= _RECORD_SIZE:
        return state
    before = _unpack(payload[_RECORD_SIZE:], settings)
    if not len(before.time) == len(state.time) == 1 or before.time.dtype != state.time.dtype:
        raise _damaged()
    return replace(state, before_leap=before)


def _unpack(record: bytes, settings: Settings) -> State:
    kind, frame, clock, stamp, *numbers = _INTEGRATOR.unpack_from(record)
    if kind > 1 or frame > 1 or clock > 2:
        raise _damaged()
    time = struct.unpack(_CLOCKS[clock], stamp) if clock else ()
    is_unit = abs(math.hypot(*numbers[:4]) - 1) < _LENGTH_TOLERANCE
    if not (is_unit and all(map(math.isfinite, (*numbers, *time)))):
        raise _damaged()
    if (_KINDS[kind], _FRAMES[frame]) != (settings.kind, settings.frame):
        cause = f"is from kind {_KINDS[kind]!r} in frame {_FRAMES[frame]!r}; give the same again"
        raise invalid_input("state_mismatch", _FIELD, cause)
    segment = int.from_bytes(record[_INTEGRATOR.size :], "little")
    values, times = np.array(numbers), np.array(time, np.int64 if clock == 2 else np.float64)
    return State(values[:4], times, values[4:7], numbers[7], segment)
