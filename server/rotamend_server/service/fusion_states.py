"""The state of Fuse. Inside what `sealing.py` adds, the payload of "RMFU" begins with:

uint8      world (0 enu, 1 ned)
uint8      motion (0 free, 1 vehicle)
uint8      clock (0 float64 seconds, 1 int64 nanoseconds)
uint8      how many of the two stamps are in use
16 bytes   the last stamp, and in states of earlier releases the one before it if it leapt
float64    the seconds before the last stamp

The filter's numbers are the lower triangle of the covariance by rows, and then the other fields of
`State` in `kernels/fusion/state.py`, in their order. Of the iron's covariance too, only the lower
triangle counts. Version 2 goes on with:

uint8      1 if a GNSS fix has been used
uint8      how many fixes wait
8 bytes    for each of those, the used one first: its stamp
32 bytes   for each that waits: its velocity and sigma, as float64
bits       one for each of the filter's numbers, highest first: whether it is other than zero
float64    those that are

Version 1 goes on with all of the numbers instead, but only of the states in `_FIRST_STATES` and of
the fields up to `health`. It is written whenever it can hold the state, for older replicas.

Version 3 is for the seconds in which the stamps are in doubt. It wraps states of those versions:

uint8      1 if a run of skipped samples has begun
8 bytes    its last stamp
float64    the step before that
float64    its seconds
float64    the seconds of samples since a jump
uint32     the length of the state
bytes      the state, and after a jump the state before it, both sealed
"""

import math
import struct

import numpy as np

from rotamend._shared import fields
from rotamend._shared.errors import invalid_input

from ..core.foundations.costs import NUMBER_BYTES
from ..core.foundations.items import Array, Integers, are_finite
from ..core.fusion.filters import CLOCK, FILTER, NUMBERS, State, record_of
from ..core.fusion.settings import Record, Settings
from ..kernels.fusion import packing
from ..kernels.fusion.clocks import FIX_NUMBERS, MOST_WAITING, checksum_of
from ..kernels.fusion.state import DEVIATION, IRON_PADDED, IRON_STATES, PADDED, STATES, VELOCITY
from .sealing import LENGTH_TOLERANCE, damaged, seal, unseal, version_of

_MAGIC, _HEAD, _DOUBT = b"RMFU", struct.Struct("<BBBBqqd"), struct.Struct("<BqdddI")
_RUN = ["has_stray", "stray", "stray_step", "stray_seconds"]
_WORLDS, _MOTIONS, _CLOCKS = ("enu", "ned"), ("free", "vehicle"), (np.float64, np.int64)
_PADDING = STATES  # A number of the first row that is always zero.
# Version 1 had no vertical velocity, and none of the other states for GNSS.
_FIRST_STATES = np.delete(np.arange(DEVIATION), VELOCITY + 2)


def _start(name: str, record: np.dtype[np.void] = FILTER) -> int:
    assert record.fields
    return int(record.fields[name][1]) // NUMBER_BYTES


def _triangle(start: int, states: Integers, width: int) -> tuple[Integers, Integers]:
    """The lower triangle of a covariance that starts at this number, and its mirror image."""
    row, column = (states[each] for each in np.tril_indices(len(states)))
    return start + row * width + column, start + column * width + row


def _layout(states: Integers, end: int) -> tuple[Integers, Integers]:
    """Which of the filter's numbers are stored, and for each number its place among those.

    A number that is not stored has the place after the last, which holds a zero.
    """
    others = np.arange(STATES * PADDED, end)
    for name in ("estimate", "prior_shift"):
        at = _start(name) - STATES * PADDED
        others[at : at + PADDED] = np.append(_start(name) + states, [_PADDING] * PADDED)[:PADDED]
    lower, upper = _triangle(0, states, PADDED)
    iron = _start("iron") + _start("covariance", FILTER["iron"])
    iron_lower, iron_upper = _triangle(iron, np.arange(IRON_STATES), IRON_PADDED)
    is_redundant = (iron <= others) & (others < iron + IRON_STATES * IRON_PADDED)
    stored = np.concatenate((lower, others[~is_redundant | np.isin(others, iron_lower)]))
    places = np.full(NUMBERS, len(stored))
    places[stored] = np.arange(len(stored))
    places[upper], places[iron_upper] = places[lower], places[iron_lower]
    places[_PADDING] = len(stored)
    return stored, places


_STORED_1, _PLACES_1 = _layout(_FIRST_STATES, _start("declination"))
_STORED_2, _PLACES_2 = _layout(np.arange(STATES), NUMBERS)
_BEYOND_1 = np.setdiff1d(_STORED_2, _STORED_1)
_MASK_BYTES = math.ceil(len(_STORED_2) / 8)
_LEAST_2 = _HEAD.size + 2 + _MASK_BYTES
_MOST_2 = _LEAST_2 + NUMBER_BYTES * (len(_STORED_2) + 1 + MOST_WAITING * (1 + FIX_NUMBERS))
_SIZES = {1: (_HEAD.size + NUMBER_BYTES * len(_STORED_1),), 2: range(_LEAST_2, _MOST_2 + 1, 8)}
BYTES = len(seal(_MAGIC, 2, bytes(_MOST_2)))  # The most for one filter.
_SIZES_WITH_DOUBT = {**_SIZES, 3: range(_DOUBT.size, _DOUBT.size + 2 * BYTES + 1)}
WORK = 40_000  # ns to write or to read one state.


def write(state: State, settings: Settings) -> bytes:
    clock, data = state.clock[0], _write_filter(state, settings)
    if not (state.earlier or clock["has_stray"]):
        return data
    stray = state.clock[_RUN].item() if clock["has_stray"] else (0, 0, 0.0, 0.0)
    head = _DOUBT.pack(*stray, clock["since_jump"] if state.earlier else 0.0, len(data))
    earlier = _write_filter(state.earlier, settings) if state.earlier else b""
    return seal(_MAGIC, 3, head + data + earlier)


def _write_filter(state: State, settings: Settings) -> bytes:
    codes = _WORLDS.index(settings.world), _MOTIONS.index(settings.motion)
    clock, kept = state.clock[0], np.empty(len(_STORED_2))
    count, used, waiting = clock["has_stamp"], clock["has_used"], clock["waiting"]
    unit = clock["is_nanoseconds"] if count or waiting else 0
    head = _HEAD.pack(*codes, unit, count, clock["stamp"], 0, clock["span"])
    if not waiting and packing.gather_if_enough(state.numbers, _STORED_1, _BEYOND_1, kept):
        return seal(_MAGIC, 1, head + kept[: len(_STORED_1)].data)
    head += bytes([used, waiting])
    if used or waiting:
        fixes = state.clock["used"][:used], clock["fix_stamps"][:waiting], clock["fixes"][:waiting]
        head += b"".join(each.tobytes() for each in fixes)
    mask = np.empty(_MASK_BYTES, np.uint8)
    length = packing.gather_sparse(state.numbers, _STORED_2, mask, kept)
    return seal(_MAGIC, 2, head + mask.data + kept[:length].data)


def read(data: bytes, settings: Settings) -> State:
    payload = unseal(_MAGIC, data, _SIZES_WITH_DOUBT)
    if version_of(data) < 3:
        return _read_filter(version_of(data), payload, settings)
    *run, since_jump, size = _DOUBT.unpack_from(payload)
    parts = payload[_DOUBT.size :][:size], payload[_DOUBT.size + size :]
    if not parts[0] or any(each[4:5] > b"\2" for each in parts):
        raise damaged()
    state, *earlier = (read(each, settings) for each in parts if each)
    state.clock[_RUN] = tuple(run)
    stamps = [each.stamp() for each in (state, *earlier) if each.clock["has_stamp"]]
    if len(stamps) <= len(earlier) or stamps[0].dtype != stamps[-1].dtype or run[0] > 1:
        raise damaged()
    numbers = *run[2:], since_jump, state.clock["stray"].view(stamps[0].dtype).item()
    if (
        not all(map(math.isfinite, numbers))
        or min(run[2:]) < 0
        or any(each.earlier for each in (state, *earlier))
    ):
        raise damaged()
    return _after_jump(state, earlier[0], since_jump) if earlier else state


def _after_jump(state: State, earlier: State, seconds: float) -> State:
    state.clock[["has_earlier", "earlier", "since_jump"]] = 1, earlier.clock[0]["stamp"], seconds
    state.earlier = earlier
    return state


def _read_filter(version: int, payload: bytes, settings: Settings) -> State:
    world, motion, unit, count, stamp, before, span = _HEAD.unpack_from(payload)
    if max(world, motion, unit) > 1 or count > 2 or not 0 <= span < math.inf:
        raise damaged()
    if (_WORLDS[world], _MOTIONS[motion]) != (settings.world, settings.motion):
        was = f"world {_WORLDS[world]!r} and motion {_MOTIONS[motion]!r}"
        cause = f"is from {was}; give the same again"
        raise invalid_input("state_mismatch", fields.FuseRequest.state, cause)
    clock = np.zeros(1, CLOCK)
    own = clock[0]
    own["is_nanoseconds"], own["has_stamp"] = unit, count > 0
    own["stamp"], own["span"] = (stamp, span) if count else (0, 0.0)
    if version == 1:
        numbers = np.frombuffer(payload[_HEAD.size :] + bytes(NUMBER_BYTES)).take(_PLACES_1)
    else:
        numbers = _read_second(payload[_HEAD.size :], clock)
    record = record_of(numbers)[0]
    own["checksum"] = checksum_of(record["gyro"]["last"], record["accel"]["last"])
    length = math.hypot(*record["attitude"].tolist())
    is_unit = not count or abs(length - 1) < LENGTH_TOLERANCE
    stamps = np.frombuffer(payload, _CLOCKS[unit], count, 4).tolist()
    if not (is_unit and are_finite(numbers) and all(map(math.isfinite, stamps))):
        raise damaged()
    state = State(numbers, clock)
    if count < 2:
        return state
    # Such a state kept no filter from before its leap, so the one after it stands in.
    earlier = state.copy()
    earlier.clock[["stamp", "span"]] = before, 0.0
    return _after_jump(state, earlier, 0.0)


def _read_second(body: bytes, clock: Record) -> Array:
    """The filter's numbers. The fixes go into the clock."""
    used, waiting = body[:2]
    values_at = 2 + NUMBER_BYTES * (used + waiting)
    mask_at = values_at + NUMBER_BYTES * FIX_NUMBERS * waiting
    mask, kept = body[mask_at : mask_at + _MASK_BYTES], body[mask_at + _MASK_BYTES :]
    # The one more is the zero of `_layout`.
    is_kept = np.unpackbits(np.frombuffer(mask + b"\0", np.uint8), count=len(_STORED_2) + 1) > 0
    is_whole = len(mask) == _MASK_BYTES and len(kept) == NUMBER_BYTES * np.count_nonzero(is_kept)
    if used > 1 or waiting > MOST_WAITING or not is_whole:
        raise damaged()
    stored = np.zeros(len(is_kept))
    stored[is_kept] = np.frombuffer(kept)
    if used + waiting:
        own, bits = clock[0], np.frombuffer(body[2:values_at], np.int64)
        times = bits.view(_CLOCKS[own["is_nanoseconds"]])
        if not (np.isfinite(times).all() and (times[1:] > times[:-1]).all()):
            raise damaged()
        own["has_used"], own["used"], own["waiting"] = used, bits[0], waiting
        own["fix_stamps"][:waiting] = bits[used:]
        own["fixes"][:waiting] = np.frombuffer(body[values_at:mask_at]).reshape(-1, FIX_NUMBERS)
    return stored.take(_PLACES_2)
