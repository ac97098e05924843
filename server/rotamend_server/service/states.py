"""The states of Repair and Integrate. These are their payloads, inside what `sealing.py` adds:

    "RMRP" 1   the last quaternion, 4 float64 in xyzw order, or zeros
    "RMIN" 1   uint8 kind (0 rate, 1 increment), uint8 frame (0 body, 1 world),
               uint8 clock (0 not started, 1 float64 seconds, 2 int64 nanoseconds), 8 bytes of
               time, then float64: attitude (xyzw), last sample (xyz), seconds before that sample
    "RMIN" 2   the same, and uint32 segment. After a leap, both again, as they were before it.
    "RMIN" 3   those two, and then float64: the sum of the samples since the leap (xyz), and their
               seconds. Version 2 serves while the leap is the last step.

The oldest version that can hold a state is written, so that old replicas can read most of them.
"""

import math
import struct
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input

from ..core.series.integration import Leap, Settings, State
from .sealing import LENGTH_TOLERANCE, damaged, seal, unseal

_FIELD = fields.IntegrateRequest.state
_REPAIR, _INTEGRATION = b"RMRP", b"RMIN"
LONGEST_BYTES = 202
WRITING_WORK = 20_000  # ns for one state.
_QUATERNION = struct.Struct("<4d")
_INTEGRATOR, _SEGMENT = struct.Struct("<BBB8s8d"), struct.Struct("<I")
_SINCE = struct.Struct("<4d")
_RECORD_SIZE = _INTEGRATOR.size + _SEGMENT.size
_KINDS, _FRAMES, _CLOCKS = ("rate", "increment"), ("body", "world"), ("<d", "<d", "<q")
_REPAIR_SIZES = {1: (_QUATERNION.size,)}
_INTEGRATION_SIZES = {
    1: (_INTEGRATOR.size,),
    2: (_RECORD_SIZE, 2 * _RECORD_SIZE),
    3: (2 * _RECORD_SIZE + _SINCE.size,),
}


def write_repair(quaternion: Sequence[float]) -> bytes:
    return seal(_REPAIR, 1, _QUATERNION.pack(*quaternion))


def read_repair(data: bytes) -> tuple[float, ...]:
    return _QUATERNION.unpack(unseal(_REPAIR, data, _REPAIR_SIZES)) if data else (0.0,) * 4


def write_integration(state: State, settings: Settings) -> bytes:
    if not (state.segment or state.leap):
        return seal(_INTEGRATION, 1, _pack(state, settings))
    leap = state.leap
    records = b"".join(
        _pack(each, settings) + _SEGMENT.pack(each.segment)
        for each in (state, leap and leap.before)
        if each
    )
    if leap is None or leap.since.tolist() == [*state.sample.tolist(), 0.0]:
        return seal(_INTEGRATION, 2, records)
    return seal(_INTEGRATION, 3, records + _SINCE.pack(*leap.since.tolist()))


def _pack(state: State, settings: Settings) -> bytes:
    clock = len(state.time) * (2 if state.time.dtype.kind == "i" else 1)
    codes = _KINDS.index(settings.kind), _FRAMES.index(settings.frame), clock
    time = struct.pack(_CLOCKS[clock], state.time.item()) if clock else b""
    numbers = *state.attitude.tolist(), *state.sample.tolist(), state.span
    return _INTEGRATOR.pack(*codes, time, *numbers)


def read_integration(data: bytes, settings: Settings) -> State:
    payload = unseal(_INTEGRATION, data, _INTEGRATION_SIZES)
    state = _unpack(payload[:_RECORD_SIZE], settings)
    if len(payload) <= _RECORD_SIZE:
        return state
    before = _unpack(payload[_RECORD_SIZE : 2 * _RECORD_SIZE], settings)
    if not len(before.time) == len(state.time) == 1 or before.time.dtype != state.time.dtype:
        raise damaged()
    since = np.frombuffer(payload[2 * _RECORD_SIZE :])
    if np.isnan(since).any():
        raise damaged()
    since = since if len(since) else np.append(state.sample, 0.0)
    return replace(state, leap=Leap(before, since))


def _unpack(record: bytes, settings: Settings) -> State:
    kind, frame, clock, stamp, *numbers = _INTEGRATOR.unpack_from(record)
    if kind > 1 or frame > 1 or clock > 2:
        raise damaged()
    time = struct.unpack(_CLOCKS[clock], stamp) if clock else ()
    is_unit = abs(math.hypot(*numbers[:4]) - 1) < LENGTH_TOLERANCE
    if not (is_unit and all(map(math.isfinite, (*numbers, *time)))):
        raise damaged()
    if (_KINDS[kind], _FRAMES[frame]) != (settings.kind, settings.frame):
        cause = f"is from kind {_KINDS[kind]!r} in frame {_FRAMES[frame]!r}; give the same again"
        raise invalid_input("state_mismatch", _FIELD, cause)
    segment = int.from_bytes(record[_INTEGRATOR.size :], "little")
    values, times = np.array(numbers), np.array(time, np.int64 if clock == 2 else np.float64)
    return State(values[:4], times, values[4:7], numbers[7], segment)
